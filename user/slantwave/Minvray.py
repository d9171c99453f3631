#!/usr/bin/env python3
"""Image a 3-D reflector by inverse rays, from times picked on 2-D lines.

Input: a row for each pick, with its two-way time; further axes are more rows.
    n1=6  line, sx, sy, rx, ry, t
    n1=8  the same, then the depths sz and rz
    n1=4  line, x, y, t, at zero offset
Or picks= names a text table with such headings, which may have longitudes and latitudes instead,
and columns for the shot, the horizon and scalco. Picks with no gathers need vel=.

Output: a row for each pick that is imaged, in their order (n1=12):
    x y z     the reflection point
    nx ny nz  the reflector's unit normal, pointing down
    misfit    the pick's time less that of its ray, in seconds
    zerror    the standard error of the reflector's depth there
    xyerror   the standard error of the point's place on the reflector
    vel line  the velocity and the line; the header names the lines, as in line3=EW-12
    pick      the pick's row, counted from 0

The default method finds each normal by kriging all the lines nearby, and solves for a time shift
of each line. method=pairs is that of Wang and Chang (2005), with a plane under each two gathers.

Maps have x on axis 1 and y on axis 2. A report on standard error, repeated in the header, gives
the mis-ties, and says how many gathers each of the paper's criteria rejected.

No axis may be split, since every line needs its neighbours. The program runs on threads.
"""

import os
from dataclasses import asdict

import numpy as np

from slantwave import InputError, rsf
from slantwave.common.grids import Grid
from slantwave.inverse_rays import Criteria, Surface, image_picks
from slantwave.inverse_rays.maps.binned import covering_axes, labelled_maps
from slantwave.inverse_rays.results import describe
from slantwave.programs.precision import IN_DOUBLES, needs_double, warn_if_rounded
from slantwave.recordings import interfaces
from slantwave.recordings.picks import in_seconds, read_picks, shot_numbers, within_offset
from slantwave.recordings.stations import DEPTHS, ENDS, Stated
from slantwave.rsf.rows import csv_output, write_rows
from slantwave.tables.table import PICKS


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the picks, image them, and write the points and the maps."""
    text = par.string("picks", None)  # a text table of picks, to read instead of the input
    tunit = par.string("tunit", None)  # [s,ms,us,ns] unit of the times, if no heading gives it
    unit = par.string("unit", None)  # unit of the coordinates, if no heading gives it; deg projects
    crs = par.string("crs", None)  # projection of degrees, as EPSG:32631; by default their UTM zone
    null = par.float("null", None)  # a value that marks a row as having no pick
    horizon = par.string("horizon", None)  # take the rows with this name in the horizon column
    maxoffset = par.float("maxoffset", None)  # leave out the picks at longer offsets
    sz = par.float("sz", None)  # depth of the sources, if no column gives it; by default 0
    rz = par.float("rz", None)  # depth of the receivers, likewise
    vel = par.string("vel", None)
    # velocity: a number or a file over z, then a number for each layer of above=; by default fitted
    above = par.string("above", None)  # maps of the interfaces over the reflector, top first
    velerror = par.float("velerror", 0.0)  # standard error of vel=, as a share of it
    fit = par.string("fit", "survey")  # [survey,gather] what shares a fitted velocity
    method = par.string("method", "kriging")  # [kriging,pairs] ours, or the paper's
    mistie = par.float("mistie", None)
    # time shift expected of a line, in seconds; by default 2 ms or 2% of the time; 0 solves none
    radius = par.float("radius", None)
    # how far apart paired gathers may be; by default six depths, or twice the longest offset
    htol = par.float("htol", None)
    # criterion 1: largest misfit of the distance to the reflector; by default from the survey
    atol = par.float("atol", None)
    # criterion 2: largest misfit of the apparent dip, in degrees; by default from the survey
    ttol = par.float("ttol", None)
    # criterion 3: largest misfit of a time, in seconds; by default four times the picks' noise
    csv = par.string("csv", None)  # also write the points to this CSV file
    shifts = par.string("shifts", None)  # write each line's time shift to this CSV file
    double = par.bool("double", None)
    # write doubles; by default if the input has them, or the coordinates need them, as UTM does
    surface = par.string("surface", None)  # write a map of depth with no holes to this file
    surferror = par.string("surferror", None)  # write the map of its standard error
    depth = par.string("depth", None)  # write the mean depth of the points in each cell
    density = par.string("density", None)  # write the map of points per unit area to this file
    spread = par.string("spread", None)  # write the map of the depths' standard deviation
    zerror = par.string("zerror", None)  # write the map of the depths' standard error
    nx = par.int("nx", None)  # number of map cells in x; by default enough for the points
    ox = par.float("ox", None)  # x of the first cell's centre
    dx = par.float("dx", None)  # cell size in x; by default dy, or a tenth of the line spacing
    ny = par.int("ny", None)  # number of map cells in y
    oy = par.float("oy", None)  # y of the first cell's centre
    dy = par.float("dy", None)  # cell size in y; by default as in x
    mindensity = par.float("mindensity", 0.0)  # empty the depth map where the density is lower
    maxspread = par.float("maxspread", None)  # empty the depth map where the spread is larger
    maxzerror = par.float("maxzerror", None)  # empty the depth map where that error is larger
    empty = par.float("empty", -1.0)  # what an empty cell holds, except in the density map
    verb = par.bool("verb", None)  # y shows progress; n silences the report
    rsf.show_progress(verb)
    criteria = Criteria(radius, htol, atol, ttol)
    limits = {"mindensity": mindensity, "maxspread": maxspread, "maxzerror": maxzerror}
    masks = {key: limit for key, limit in limits.items() if key in par and limit is not None}
    if masks and not depth:
        raise InputError("the masks act on the depth map alone; give depth=, or leave them out")

    source = rsf.Input() if text is None else text
    layers, known = interfaces.read_velocities("vel", vel), interfaces.read_maps("above", above)
    stated = Stated(unit or "", interfaces.shared_crs(known, crs), sz, rz, null)
    picks = read_picks(source, stated, horizon)
    picks = within_offset(in_seconds(picks, tunit, layers[0].bounds[0] if layers else 0), maxoffset)
    keys = picks.keys | {"unit": interfaces.shared_unit(known, layers, picks.unit)}
    names = ("surface", "surferror", "depth", "density", "spread", "zerror")
    paths = zip(names, (surface, surferror, depth, density, spread, zerror), strict=True)
    maps = {name: rsf.Output(name) for name, path in paths if path}
    listing, ties = csv_output("csv", csv), csv_output("shifts", shifts)
    points = rsf.Output() if not ((listing or ties or maps) and os.isatty(1)) else None

    image = image_picks(
        picks.stacked(*PICKS, *(name for name in DEPTHS if name in picks.columns)),
        layers or None,
        fit=fit,
        criteria=criteria,
        method=method,
        above=[Surface(*each.nodes) for each in known],
        shots=shot_numbers(picks),
        mistie=mistie,
        velerror=velerror,
    )
    notes, imaged = describe(image, picks.table.names).splitlines(), image["pick"].astype(np.intp)
    image["pick"][:] = picks.rows[imaged]
    typical = float(np.mean(np.abs(image["z"])))
    if picks.stored == np.float32:
        warn_if_rounded(picks.stacked(*ENDS), typical)
    if maps:
        grids = Grid("x", "x", nx, ox, dx), Grid("y", "y", ny, oy, dy)
        # As an interface of above=, a surface must reach as far as the stations.
        ends = picks.stacked(*ENDS)[imaged] if surface or surferror else None
        x, y = covering_axes(image, *grids, keys["unit"], ends)
        for name, (values, labels) in labelled_maps(image, x, y, maps, masks, empty).items():
            maps[name].start((x, y), keys=labels | ({"crs": picks.crs} if picks.crs else {}))
            maps[name].write(values)
    if points is not None:
        if double is None:
            is_wide = needs_double(image.points[:, :2], typical, image["line"], image["pick"])
            double = picks.stored == np.float64 or is_wide
        report = asdict(image.report)
        keys |= report.pop("criteria") | report
        write_rows(points, "Point", image.columns, image.points, double, keys)
        if double:
            notes.append(IN_DOUBLES)
    if listing is not None:
        listing.write(image.columns, image.points, picks.table.names)
    if ties is not None:
        ties.write(image.shift_columns, image.shifts, picks.table.names)
    if picks.crs:
        notes.append(f"x and y are in {picks.crs}")
    if verb is not False:
        for line in notes:
            rsf.note(line)


if __name__ == "__main__":
    main()
