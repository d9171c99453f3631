#!/usr/bin/env python3
"""Migrate P-S shots to subsurface-offset gathers, by one-way wave equation.

Input: a cube of traces, time x offset x shot unless its labels or sort= say otherwise; or, with
head= or segy=, traces in any order. Offset is receiver minus source, and events are zero-phase.
Output: depth x subsurface offset x position, for sfpsadcig; the subsurface offset is half of
receiver minus source. With adj=n the two change places. Further axes are imaged one by one.

The two sides of an in-line spread cancel at zero subsurface offset. So for an image, with nlag=1,
give polarity=y or radial data. For angle gathers, leave that to sfpsadcig.

Traces with headers are migrated by shots, or by receivers where those are fewer, as with
ocean-bottom nodes. The image is the same. x is the distance along the line that best fits the
stations.

The source goes down at vp and the data at vs: by phase shift where they vary with depth alone, and
by split steps between several reference velocities where they vary sideways. The sides absorb.
For P-P data give vp again as vs.

The wavefields are sampled every dlag. To write gathers at chosen positions only, give nx, ox and
a dx that is a multiple of dlag: they are the same as in the whole image. A grid that is not given
is taken from the input header, where the run in the other direction recorded it.

Split the shots and add the parts: sfomp sfpssrmig split=3 join=0, or with head= split=2. Each part
finds the whole survey in its header. With adj=n, split the gathers along position and add.
"""

from slantwave import rsf
from slantwave.programs.angles.pssrmig import pssrmig
from slantwave.programs.commands import run
from slantwave.programs.parameters import (
    anisotropy_parameters,
    placement_parameters,
    solver_parameters,
    time_parameters,
    trace_parameters,
)


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.pssrmig`."""
    par.string("vp")  # P velocity: a number, or a file over z or z and x
    par.string("vs")  # S velocity: a number, mudrock, or a file over z or z and x
    anisotropy_parameters(par)
    par.float("sz", 0.0)  # depth of the sources
    par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    par.int("nz", None)  # number of depths; by default to the end of a vp= file
    par.float("oz", None)  # first depth; by default the top of a vp= file, or 0
    par.float("dz", None)  # depth step; by default the depth step of a vp= file
    par.int("nx", None)
    # number of gathers; by default enough to span a model that varies sideways, or the stations
    par.float("ox", None)
    # x of the first gather; by default the start of a model that varies sideways, or the stations
    par.float("dx", None)  # step between gathers; by default dlag, or else the step between traces
    par.int("nlag", None)  # number of subsurface offsets; by default 41, while 1 gives an image
    par.float("olag", None)
    # first subsurface offset; by default the subsurface offsets are centred on zero
    par.float("dlag", None)
    # subsurface offset step; by default the largest divisor of dx within the step between traces
    par.float("fmin", 0.0)  # lowest frequency, in Hz
    par.float("fmax", None)
    # highest frequency, in Hz; by default the highest that dz carries at the mean slowness
    par.int("nref", 5)  # the most reference velocities in a depth step
    par.float("margin", None)
    # how far past its stations a shot is imaged; by default as far as the image is deep
    par.bool("polarity", False)  # reverse the sign of the traces at negative offsets
    par.bool("adj", True)  # y migrates shots to gathers; n models shots from gathers
    time_parameters(par)
    par.int("nh", None)  # with adj=n, number of receivers in a shot
    par.float("oh", None)  # with adj=n, offset of a shot's first receiver; by default 0
    par.float("dh", None)  # with adj=n, step between a shot's receivers
    par.int("ns", None)  # with adj=n, number of shots
    par.float("os", None)  # with adj=n, position of the first shot; by default 0
    par.float("ds", None)  # with adj=n, step between shots
    trace_parameters(par)
    placement_parameters(par)
    par.bool("part", False)
    # the input is a window of the traces that head= lists; a split job needs no part=y
    par.string("by", None)
    # [shot,receiver] the gathers to migrate; by default a cube's own, or else whichever are fewer
    solver_parameters(par)
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(pssrmig, par)


if __name__ == "__main__":
    main()
