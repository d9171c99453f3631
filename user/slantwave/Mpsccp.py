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

Split the shots and add the parts: sfomp sfpsccp split=3 join=0 part=y ns= os= ds=, or with head=,
split=2 join=0 part=y. With adj=n, split the image along x and add.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.conversion.psccp import psccp
from slantwave.programs.parameters import (
    anisotropy_parameters,
    placement_parameters,
    solver_parameters,
    trace_parameters,
)


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.psccp`."""
    par.string("vp")  # P velocity: a number, or a file over z or, on a 2-D line, z and x
    par.string("vs")  # S velocity: a number, or a file over z or, on a 2-D line, z and x
    anisotropy_parameters(par)
    par.float("sz", 0.0)  # depth of the sources
    par.float("rz", 0.0)  # depth of the receivers; Vs may be zero above it
    par.string("dip", None)
    # degrees, positive where reflectors deepen toward +x: a number, a file over z, x and y, or auto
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
    par.bool("norm", True)  # divide by the fold
    par.bool("skipzero", None)
    # take all-zero traces to be dead, which is not linear; by default only a stock sort's padding
    par.bool("gathers", False)  # keep the offsets apart
    par.int("naz", None)  # in 3-D, keep this many sectors of azimuth apart
    par.float("oaz", None)  # middle of the first sector, clockwise from north; by default 0
    par.float("daz", None)  # width of a sector of azimuth; by default they fill the circle
    par.string("fold", None)  # file to write the fold to, on the axes of the image
    par.bool("adj", True)  # y stacks data into an image; n models data from an image
    par.int("nz", None)  # number of depths; by default that of a vp= file
    par.float("oz", None)  # first depth; by default 0
    par.float("dz", None)  # depth step
    par.int("nx", None)  # number of bins; by default enough to cover the stations
    par.float("ox", None)  # first bin; by default 0 with nx=, else at the first station
    par.float("dx", None)  # bin size; by default the offset step
    par.int("ny", None)  # number of bins in y; this, oy= or dy= makes the image 3-D
    par.float("oy", None)  # first bin in y; by default 0 with ny=, else at the first station
    par.float("dy", None)  # bin size in y; by default dx
    par.int("nt", None)  # number of time samples: to model with adj=n, or to overrule segy=
    par.float("ot", None)  # first time in seconds: to model with adj=n, or to overrule segy=
    par.float("dt", None)  # time step in seconds: to model with adj=n, or to overrule segy=
    par.int("nh", None)  # number of offsets, for adj=n; with head=, of the gathers' bins
    par.float("oh", None)  # first offset; by default 0
    par.float("dh", None)  # offset step
    par.int("ns", None)  # number of shots or midpoints, for adj=n or part=y
    par.float("os", None)  # first shot or midpoint; by default 0
    par.float("ds", None)  # shot or midpoint step
    par.bool("cmp", None)  # the same as sort=cmp
    par.bool("part", False)
    # the input is part of the survey of ns= os= ds= or head=; divide by the whole survey's fold
    trace_parameters(par)
    placement_parameters(par)
    par.string("unit", "")  # unit of length, for the header, where no input states one
    solver_parameters(par)
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(psccp, par)


if __name__ == "__main__":
    main()
