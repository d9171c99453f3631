#!/usr/bin/env python3
"""Model reflection times from a gridded surface, along any lines, for sfinvray.

Input: the reflector's depth, with x on axis 1 and y on axis 2. A bicubic spline joins the nodes.
The layer above is homogeneous, and sources and receivers are at depth zero. Rays may leave the
vertical plane of their line. One that would reflect off the grid, or pass under the surface, gives
no pick.

Give lines= with ds= nh= oh= dh=, or else survey=. Either is a text table with headings, or an RSF
file of rows whose name ends in .rsf.

Output: a row for each reflection (n1=6: line, sx, sy, rx, ry, t). points= has the same rows
(n1=6: x, y, z, nx, ny, nz), with the true points and their normals, pointing down.

No axis of the input may be split, since a ray may reflect anywhere. The program runs on threads;
to go past one machine, give each run some of the lines and join the outputs on axis 2.
"""

import numpy as np

from slantwave import Axis, InputError, rsf
from slantwave.common.precision import needs_double
from slantwave.common.units import length_unit
from slantwave.inverse_rays import Surface, model_picks, shoot_lines
from slantwave.inverse_rays.modelling import POINT_COLUMNS
from slantwave.inverse_rays.surveys import LINE_COLUMNS, TRACE_COLUMNS, require_two_points
from slantwave.rsf.reader import flip_descending
from slantwave.rsf.rows import csv_output, read_rows, write_rows
from slantwave.tables.table import PICKS


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the surface and the survey, and write the picks."""
    vel = par.float("vel")  # velocity of the layer
    lines = par.string("lines", None)  # table of line, x, y: each line's ends and bends, in order
    survey = par.string("survey", None)  # table of line, sx, sy, rx, ry: a row for each trace
    ds = par.float("ds", None)  # distance between shots; needed with lines=
    nh = par.int("nh", None)  # number of receivers; needed with lines=
    dh = par.float("dh", None)  # offset step; needed with lines=
    oh = par.float("oh", 0.0)  # first offset; positive toward the line's last point
    feather = par.float("feather", 0.0)  # degrees by which spreads turn, from +x toward +y
    arrivals = par.string("arrivals", "first")  # [first,all] which reflections of each trace
    noise = par.float("noise", 0.0)  # standard deviation of normal noise on the times, in seconds
    seed = par.int("seed", 0)  # seed of that noise
    points = par.string("points", None)  # write the true reflection points to this file
    csv = par.string("csv", None)  # also write the picks to this CSV file
    double = par.bool("double", None)
    # write doubles; by default only if the coordinates need them, as UTM does
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)
    if noise < 0 or seed < 0:
        raise InputError("noise= or seed= is negative; give zero or more")

    depth = rsf.Input()
    x, y = depth.leading(2)
    if depth.size > x.n * y.n:
        raise InputError("the input has more than two axes; give one surface (sfwindow n3=1)")
    nodes = flip_descending(depth.read((y.n, x.n), np.float64), (x, y))
    surface = Surface(nodes, x.ascending(), y.ascending())
    if lines and ds is not None and nh is not None and dh is not None and not survey:
        table, _ = read_rows("lines", lines, LINE_COLUMNS)
        require_two_points(table.values, table.line_of)
        traces = shoot_lines(table.values, ds, Axis(nh, oh, dh, "offset"), feather)
    elif survey and not any(key in par for key in ("lines", "ds", "nh", "dh", "oh", "feather")):
        table, _ = read_rows("survey", survey, TRACE_COLUMNS, spare=1)  # picks will do
        traces = table.values
    else:
        raise InputError(
            "the geometry is incomplete or given twice; "
            "give lines= with ds=, nh= and dh=, or else survey= with none of them"
        )
    stated = {"depth": depth.keys.get("unit", ""), "survey's": table.unit}
    unit = length_unit(x, y, *(Axis(1, label=name, unit=unit) for name, unit in stated.items()))
    truth = rsf.Output("points") if points else None
    listing = csv_output("csv", csv)
    picks = rsf.Output()

    rays = model_picks(surface, traces, vel, arrivals=arrivals)
    rays.picks[:, -1] += noise * np.random.default_rng(seed).standard_normal(len(rays.picks))
    if double is None:
        double = needs_double(traces[:, 1:], nodes.mean(), traces[:, 0])
    keys = {"unit": unit} | table.keys
    if truth is not None:
        write_rows(truth, "Pick", POINT_COLUMNS, rays.points, double, keys)
    write_rows(picks, "Pick", PICKS, rays.picks, double, keys)
    if listing is not None:
        listing.write(PICKS, rays.picks, table.names)
    if missing := len(traces) - 1 - np.count_nonzero(np.diff(rays.traces)):
        rsf.note(f"{missing} of {len(traces)} traces have no reflection on the grid, and no pick")


if __name__ == "__main__":
    main()
