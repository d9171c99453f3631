#!/usr/bin/env python3
"""Conversion points of P-S waves on a dipping reflector (Tang, Chang and Liou, 2010).

Output: depth x offset, holding the signed distance from the source to the conversion point. Depth
is that of the point itself, and offset is receiver minus source. The grid comes from n1= o1= d1=
n2= o2= d2=. Without n1= it comes from the first two axes of the input, whose values are not used.

A point is unphysical unless its reflector lies below both stations. Such points are counted on
standard error and hold NaN, or the value of fill=. Give fill=0 for a plot, since sfgrey and
sfcontour cannot handle NaN.

With head= the traces are those of a survey in 3-D, and there is no input. Output: depth x 2 x
trace, holding the east and the north of each point. fold= counts the points in the bins of a map,
depth x x x y, where x is east and y north unless azimuth=, east= and north= turn and move the grid.

Split an input grid along axis 1 or 2, and join the parts along the same axis.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.conversion.dacp import dacp
from slantwave.programs.parameters import anisotropy_parameters, header_parameters


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.dacp`."""
    par.string("vpvs", None)  # Vp/Vs as a number, in place of vp= and vs=
    par.string("vp", None)  # P velocity: a number, or a file of v(z)
    par.string("vs", None)  # S velocity: a number, a file of v(z), or mudrock
    anisotropy_parameters(par)
    par.float("sz", 0.0)  # depth of the source
    par.float("rz", 0.0)  # depth of the receiver; Vs may be zero above it
    par.string("dip", None)
    # dip in degrees, positive where the reflector deepens toward +x: a number, or a file over z
    par.string("slope", None)  # the dip as dz/dx, in place of dip=
    par.float("theta", None)
    # the dip in degrees as Tang et al. have it, positive where the reflector rises toward +x
    par.string("method", "dacp")
    # [exact,dacp,adacp,acp] conversion rule: Snell's law, quadratic, linear, or flat asymptote
    par.bool("error", False)
    # write the error against method=exact, in percent of the exact distance
    par.float("fill", None)  # what unphysical points hold, in place of NaN; 0 suits a plot
    par.int("n1", None)  # number of depths; by default the input's n1
    par.float("o1", None)  # first depth; by default the input's o1, or 0
    par.float("d1", None)  # depth step; by default the input's d1, or 1
    par.int("n2", None)  # number of offsets; by default the input's n2, or 1
    par.float("o2", None)  # first offset, as receiver minus source; by default the input's o2, or 0
    par.float("d2", None)  # offset step; by default the input's d2, or 1
    par.string("head", None)
    # a survey's trace headers: from sfsegyread tfile=, a SEG-Y file, or a table of sx, sy, gx, gy
    par.string("dipaz", None)
    # with head=, the direction of deepening in degrees clockwise from north; by default +x
    par.float("maxangle", None)
    # with head=, leave out points whose P incidence is over this many degrees
    par.string("fold", None)  # file to write the fold to, with head=
    par.int("nx", None)  # number of the fold's bins in x; by default enough to cover the stations
    par.float("ox", None)
    # x of the fold's first bin; by default 0 with nx=, else at the first station
    par.float("dx", None)  # size of the fold's bins in x
    par.int("ny", None)  # number of the fold's bins in y; by default enough to cover the stations
    par.float("oy", None)
    # y of the fold's first bin; by default 0 with ny=, else at the first station
    par.float("dy", None)  # size of the fold's bins in y; by default dx
    par.float("azimuth", None)
    # with head=, the direction of +x in degrees clockwise from north; by default 90
    par.float("east", None)  # with head=, the easting of the point x=0, y=0; by default 0
    par.float("north", None)  # with head=, the northing of the point x=0, y=0; by default 0
    header_parameters(par)
    par.bool("double", None)
    # with head=, write doubles; by default only if the coordinates need them, as UTM does
    par.string("unit", None)  # unit of length, for the header
    par.bool("verb", None)  # show progress; by default only for long work at a terminal

    run(dacp, par)


if __name__ == "__main__":
    main()
