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

import numpy as np

from slantwave import Axis, InputError, rsf
from slantwave.inverse_rays import Surface, model_picks, shoot_lines
from slantwave.inverse_rays.modelling.fermat import POINT_COLUMNS
from slantwave.inverse_rays.modelling.lines import TRACE_COLUMNS, require_two_points
from slantwave.programs.precision import IN_DOUBLES, needs_double
from slantwave.recordings import interfaces
from slantwave.recordings.picks import read_lines, read_survey
from slantwave.recordings.stations import DEPTHS, Stated
from slantwave.rsf.rows import csv_output, write_rows
from slantwave.tables.table import PICKS


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the surface and the survey, and write the picks."""
    vel = par.string("vel")
    # velocity: a number or a file over z, then a number for each layer of above=
    above = par.string("above", None)  # maps of the interfaces over the reflector, top first
    lines = par.string("lines", None)  # table of line, x, y: each line's ends and bends, in order
    survey = par.string("survey", None)  # table of line, sx, sy, rx, ry: a row for each trace
    ds = par.float("ds", None)  # distance between shots; needed with lines=
    nh = par.int("nh", None)  # number of receivers; needed with lines=
    dh = par.float("dh", None)  # offset step; needed with lines= unless nh=1
    oh = par.float("oh", 0.0)  # first offset; positive toward the line's last point
    feather = par.float("feather", 0.0)  # degrees by which spreads turn, from +x toward +y
    sz = par.float("sz", None)  # depth of the sources, if no column gives it; by default 0
    rz = par.float("rz", None)  # depth of the receivers, likewise
    arrivals = par.string("arrivals", "first")  # [first,all] which reflections of each trace
    noise = par.float("noise", 0.0)  # standard deviation of normal noise on the times, in seconds
    seed = par.int("seed", 0)  # seed of that noise
    points = par.string("points", None)  # write the true reflection points to this file
    csv = par.string("csv", None)  # also write the picks to this CSV file
    double = par.bool("double", None)
    # write doubles; by default only if the coordinates need them, as UTM does
    verb = par.bool("verb", None)  # y shows progress; n silences the note on doubles
    rsf.show_progress(verb)
    if noise < 0 or seed < 0:
        raise InputError("noise= or seed= is negative; give zero or more")

    maps = [*interfaces.read_maps("above", above), interfaces.read_map(rsf.Input())]
    *known, surface = (Surface(*each.nodes) for each in maps)
    layers, crs = interfaces.read_velocities("vel", vel), interfaces.shared_crs(maps, None)
    if lines and ds is not None and nh is not None and (dh is not None or nh == 1) and not survey:
        given = read_lines(lines, Stated(crs=crs))
        if any(given.columns[name].any() for name in DEPTHS if name in given.columns):
            raise InputError("lines= has depths; give them as sz= and rz=, or in survey=")
        tracks = given.stacked("line", "sx", "sy")
        require_two_points(tracks, lambda row: given.table.line_of(given.rows[row]))
        traces = shoot_lines(tracks, ds, Axis(nh, oh, 1 if dh is None else dh, "offset"), feather)
    elif survey and not any(key in par for key in ("lines", "ds", "nh", "dh", "oh", "feather")):
        given = read_survey(survey, Stated(crs=crs, sz=sz, rz=rz))
        traces = given.stacked(*TRACE_COLUMNS)
    else:
        raise InputError(
            "the geometry is incomplete or given twice; "
            "give lines= with ds=, nh= and dh=, or else survey= with none of them"
        )
    keys = given.keys | {"unit": interfaces.shared_unit(maps, layers, given.unit)}
    truth = rsf.Output("points") if points else None
    listing = csv_output("csv", csv)
    picks = rsf.Output()

    depths = {"sz": sz or 0.0, "rz": rz or 0.0} if lines else given.columns
    shot, heard = (depths.get(name, 0.0) for name in DEPTHS)
    rays = model_picks(surface, traces, layers, arrivals=arrivals, above=known, sz=shot, rz=heard)
    columns = (*PICKS, *DEPTHS)[: rays.picks.shape[1]]
    rays.picks[:, 5] += noise * np.random.default_rng(seed).standard_normal(len(rays.picks))
    if double is None:
        double = needs_double(traces[:, 1:], surface.depth.mean(), traces[:, 0])
    if truth is not None:
        write_rows(truth, "Pick", POINT_COLUMNS, rays.points, double, keys)
    write_rows(picks, "Pick", columns, rays.picks, double, keys)
    if listing is not None:
        listing.write(columns, rays.picks, given.table.names)
    if double and verb is not False:
        rsf.note(IN_DOUBLES)
    if missing := len(traces) - 1 - np.count_nonzero(np.diff(rays.traces)):
        rsf.note(f"{missing} of {len(traces)} traces have no reflection on the grid, and no pick")


if __name__ == "__main__":
    main()
