#!/usr/bin/env python3
"""Model reflection times from a gridded surface, along any lines, for sfinvray.

Input: the reflector's depth, with x on axis 1 and y on axis 2. A bicubic spline joins the nodes.
Rays refract at each interface of above=, and may leave the vertical plane of their line. One that
would reflect or refract off a grid, or pass under the surface, gives no pick.

Give lines= with ds= nh= oh= dh=, or else survey=. Either is a text table with headings, or an RSF
file of rows whose name ends in .rsf. nh=1 gives a single channel, at the offset oh=.

Output: a row for each reflection (n1=6: line, sx, sy, rx, ry, t), with sz and rz after those if a
station is not at depth zero. points= has the same rows (n1=6: x, y, z, nx, ny, nz), with the true
points and their normals, pointing down.

No axis of the input may be split, since a ray may reflect anywhere. The program runs on threads;
to go past one machine, give each run some of the lines and join the outputs on axis 2.
"""

from slantwave import rsf
from slantwave.programs.commands import run
from slantwave.programs.inverse_rays.invraymod import invraymod


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the parameters, and call `slantwave.invraymod`."""
    par.string("vel")  # velocity: a number or a file over z, then a number for each layer of above=
    par.string("above", None)
    # depth maps of the interfaces over the reflector, top first, parted by commas
    par.string("lines", None)  # table of line, x, y: each line's ends and bends, in order
    par.string("survey", None)  # table of line, sx, sy, rx, ry: a row for each trace
    par.string("columns", None)  # the cells of a text table in order, as line,-,x,y; - skips one
    par.float("ds", None)  # distance between shots; needed with lines=
    par.int("nh", None)  # number of receivers in a shot; needed with lines=
    par.float("dh", None)  # step between a shot's receivers; needed with lines= unless nh=1
    par.float("oh", 0.0)  # offset of a shot's first receiver, positive toward the line's last point
    par.float("feather", 0.0)
    # degrees by which each spread of receivers turns off its line, from +x toward +y
    par.float("sz", None)  # depth of the sources, if no column gives it; by default 0
    par.float("rz", None)  # depth of the receivers, if no column gives it; by default 0
    par.string("arrivals", "first")
    # [first,all] keep the first reflection of each trace, or all of them
    par.float("noise", 0.0)  # standard deviation of normal noise on the times, in seconds
    par.int("seed", 0)  # seed of the random numbers of noise=
    par.string("points", None)  # file to write the true reflection points to
    par.string("csv", None)  # CSV file to write the picks to
    par.bool("double", None)
    # write doubles; by default only if the coordinates need them, as UTM does
    par.bool("verb", None)  # y shows progress; n silences the note on doubles

    run(invraymod, par)


if __name__ == "__main__":
    main()
