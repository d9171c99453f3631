#!/usr/bin/env python3
"""Make plane-wave sections from shots, for sfslantfd.

Input: a cube of traces, time x offset x shot unless its labels or sort= say otherwise; or, with
head= or segy=, traces in any order. Offset is receiver minus source. Output: time x receiver
position x ray parameter. With adj=n the two change places. Further axes are taken one by one.

Each section is what the receivers would record if every shot were fired with the delay p*x. Its
time is t - p*x. The header says so with lmo=y, and gives the stations' depths, so that sfslantfd
needs to be told neither. p is sin(angle)/v, positive toward +x. P-P and P-S traces are taken alike.

Every shot counts for the length of line that it stands for, so the spacing need not be even. A
grid that is not given is taken from the input header, where the run in the other direction
recorded it.

Split the shots and add the parts: sfomp sfplanewave split=3 join=0, or with head= split=2. Each
part finds the whole survey in its header. With adj=n, split position or p, and add.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.parameters import placement_parameters, time_parameters, trace_parameters
from slantwave.programs.slant_frames.planewave import planewave


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.planewave`."""
    par.int("np", None)  # number of ray parameters
    par.float("op", None)  # first ray parameter; by default the ray parameters are centred on zero
    par.float("dp", None)  # step in ray parameter, in seconds per unit length
    par.int("nx", None)
    # number of receiver positions in a section; by default enough to span the stations
    par.float("ox", None)  # first receiver position of a section; by default at the first station
    par.float("dx", None)
    # step between a section's positions; by default the step between receivers
    par.float("taper", 0.15)  # the share of each receiver's shots to fade out at either end
    par.bool("antialias", True)
    # leave out, for each p, the frequencies that the step between shots cannot carry
    par.bool("rho", True)  # give a reflection the wavelet that it has in the shots
    par.float("fmin", 0.0)  # lowest frequency, in Hz
    par.float("fmax", None)  # highest frequency, in Hz; by default Nyquist
    par.float("sz", 0.0)  # depth of the sources
    par.float("rz", 0.0)  # depth of the receivers
    par.string("vel", None)
    # P velocity, a number or a file, to bring sources at different depths to their mean depth
    par.bool("adj", True)  # y stacks shots into plane waves; n spreads those back to shots
    time_parameters(par)
    par.int("nh", None)  # with adj=n, number of receivers in a shot
    par.float("oh", None)  # with adj=n, offset of a shot's first receiver; by default 0
    par.float("dh", None)  # with adj=n, step between a shot's receivers
    par.int("ns", None)  # with adj=n or part=y, number of shots in the whole survey
    par.float("os", None)  # with adj=n or part=y, position of the survey's first shot; by default 0
    par.float("ds", None)  # with adj=n or part=y, step between shots
    trace_parameters(par)
    placement_parameters(par)
    par.bool("part", False)
    # the input is a window of the survey of ns= os= ds= or head=; a split job needs no part=y
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(planewave, par)


if __name__ == "__main__":
    main()
