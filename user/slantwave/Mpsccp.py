#!/usr/bin/env python3
"""Stack P-S data at their conversion points on dipping reflectors.

Input: a cube of traces, time x offset x shot unless its labels or sort= say otherwise; or, with
head= or segy=, traces in any order. Offset is receiver minus source. Output: z x x, or with ny=
z x x x y. gathers=y puts an axis of offset after z, and naz= one of azimuth after that. With adj=n
input and output change places. Further axes, such as components, are stacked one by one.

Each sample is moved out along rays that bend through the model, binned where it converted, and
divided by the fold. A grid that is not given is taken from the input's header, where the run in
the other direction recorded it.

On a 2-D line with headers, x is the distance along the straight line that best fits the stations.
In 3-D, x is east and y is north, unless azimuth=, east= and north= turn and move the grid.

The in-line component needs polarity=y, and the radial one polarity=n.

Split the shots and add the parts: sfomp sfpsccp split=3 join=0, or with head= split=2. Each part
finds the whole survey, and so its fold, in its header. With adj=n, split the image and add.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.conversion.psccp import psccp
from slantwave.programs.parameters import (
    anisotropy_parameters,
    placement_parameters,
    solver_parameters,
    time_parameters,
    trace_parameters,
)


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.psccp`."""
    par.string("vp")  # P velocity: a number, or a file over z or, on a 2-D line, z and x
    par.string("vs")  # S velocity: a number, mudrock, or a file over z or, on a 2-D line, z and x
    anisotropy_parameters(par)
    par.float("sz", 0.0)  # depth of the sources
    par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    par.string("dip", None)
    # dip in degrees, positive deepening toward +x: a number, a file over z, x and y, or auto
    par.string("slope", None)  # the dip as dz/dx, in place of dip=
    par.string("dipaz", None)
    # in 3-D, the direction of deepening, clockwise from north: a number or a file; by default +x
    par.string("dipout", None)  # file to write the dips of dip=auto to
    par.int("rectz", 12)  # radius in depth samples of the window that dip=auto measures in
    par.int("rectx", 6)  # radius in bins of the window that dip=auto measures in
    par.string("method", "exact")
    # [exact,dacp,adacp,acp] how the conversion point is found, as in sfdacp
    par.bool("polarity", False)
    # reverse samples whose angle of incidence is negative, as the component along x needs
    par.float("stretch", 0.5)  # mute where a wavelet lengthens by more than this fraction
    par.float("maxangle", None)  # mute where P incidence is over this many degrees
    par.bool("norm", True)  # divide the stack by its fold
    par.bool("skipzero", None)
    # leave all-zero traces out of the fold, which is not linear; by default only a sort's padding
    par.bool("gathers", False)  # keep the offsets apart, as gathers, and do not stack them
    par.int("naz", None)  # in 3-D, keep this many sectors of azimuth apart
    par.float("oaz", None)
    # middle of the first sector of azimuth, in degrees clockwise from north; by default 0
    par.float("daz", None)
    # width of a sector of azimuth, in degrees; by default the sectors fill the circle
    par.string("fold", None)  # file to write the fold to, on the axes of the image
    par.bool("adj", True)  # y stacks data into an image; n models data from an image
    par.int("nz", None)  # number of depths in the image; by default as many as a vp= file has
    par.float("oz", None)  # first depth of the image; by default 0
    par.float("dz", None)  # depth step of the image
    par.int("nx", None)  # number of bins in x; by default enough to cover the stations
    par.float("ox", None)  # x of the first bin; by default 0 with nx=, else at the first station
    par.float("dx", None)  # bin size in x; by default the step between offsets
    par.int("ny", None)  # number of bins in y; any of ny=, oy= and dy= makes the image 3-D
    par.float("oy", None)  # y of the first bin; by default 0 with ny=, else at the first station
    par.float("dy", None)  # bin size in y; by default dx
    time_parameters(par)
    par.int("nh", None)
    # number of offsets that adj=n models, or of the offset bins of gathers=y with head=
    par.float("oh", None)
    # first offset that adj=n models, or first offset bin of gathers=y; by default 0
    par.float("dh", None)
    # step between the offsets that adj=n models, or between the offset bins of gathers=y
    par.int("ns", None)  # with adj=n or part=y, number of shots or midpoints in the whole survey
    par.float("os", None)
    # with adj=n or part=y, position of the survey's first shot or midpoint; by default 0
    par.float("ds", None)  # with adj=n or part=y, step between shots or midpoints
    par.bool("cmp", None)  # the cube holds midpoint gathers, as sort=cmp says too
    par.bool("part", False)
    # the input is a window of the survey of ns= os= ds= or head=; a split job needs no part=y
    trace_parameters(par)
    placement_parameters(par)
    par.string("unit", "")  # unit of length, for the header, where no input states one
    solver_parameters(par)
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(psccp, par)


if __name__ == "__main__":
    main()
