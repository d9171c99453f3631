#!/usr/bin/env python3
"""Image a 3-D reflector by inverse rays, from times picked on the shot gathers of 2-D lines.

Input: a row for each pick (n1=6: line, sx, sy, rx, ry, t), in any order; further axes are more
rows. Or picks= names a text table with those headings. Times are two-way, under one homogeneous
layer, with sources and receivers at depth zero.

Output: a row for each pick that is imaged, in their order (n1=12):
    x y z     the reflection point
    nx ny nz  the reflector's unit normal, pointing down
    misfit    the pick's time less that of its ray, in seconds
    zerror    the standard error of the reflector's depth there
    xyerror   the standard error of the point's place on the reflector
    vel line  the velocity and the line; the header names the lines, as in line3=EW-12
    pick      the pick's row, counted from 0

Maps have x on axis 1 and y on axis 2. A report on standard error, repeated in the header, says how
many gathers each criterion of Wang and Chang (2005) rejected.

No axis may be split, since every line needs its neighbours. The program runs on threads.
"""

import os
from dataclasses import asdict

import numpy as np

from slantwave import InputError, rsf
from slantwave.common.grids import Grid
from slantwave.common.precision import needs_double, warn_if_rounded
from slantwave.inverse_rays import Criteria, image_picks
from slantwave.inverse_rays.maps import covering_axes, labelled_maps
from slantwave.rsf.rows import csv_output, read_rows, write_rows
from slantwave.tables.table import PICKS, in_seconds


@rsf.program
def main(par: rsf.Par) -> None:
    """Read the picks, image them, and write the points and the maps."""
    text = par.string("picks", None)  # a text table of picks, to read instead of the input
    tunit = par.string("tunit", None)  # [s,ms] unit of the times, if no heading gives it
    unit = par.string("unit", None)  # unit of the coordinates, if no heading gives it
    vel = par.float("vel", None)  # velocity of the layer; by default it is fitted
    fit = par.string("fit", "survey")  # [survey,gather] what shares a fitted velocity
    radius = par.float("radius", None)
    # how far apart paired gathers may be; by default six depths, or twice the longest offset
    htol = par.float("htol", None)
    # criterion 1: largest misfit of the distance to the reflector; by default from the survey
    atol = par.float("atol", None)
    # criterion 2: largest misfit of the apparent dip, in degrees; by default from the survey
    ttol = par.float("ttol", None)
    # criterion 3: largest misfit of a time, in seconds; by default four times the picks' noise
    csv = par.string("csv", None)  # also write the points to this CSV file
    double = par.bool("double", None)
    # write doubles; by default if the input has them, or the coordinates need them, as UTM does
    depth = par.string("depth", None)  # write the map of mean depth to this file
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

    picks = rsf.Input() if text is None else text
    table, stored = read_rows("picks", picks, PICKS)
    table = in_seconds(table, tunit, unit)
    paths = {"depth": depth, "density": density, "spread": spread, "zerror": zerror}
    maps = {name: rsf.Output(name) for name, path in paths.items() if path}
    listing = csv_output("csv", csv)
    points = rsf.Output() if not ((listing or maps) and os.isatty(1)) else None

    image = image_picks(table.values, vel, fit=fit, criteria=criteria)
    typical = float(np.mean(image["z"]))
    if stored == np.float32:
        warn_if_rounded(table.values[:, 1:-1], typical)
    if maps:
        grids = Grid("x", "x", nx, ox, dx), Grid("y", "y", ny, oy, dy)
        x, y = covering_axes(image, *grids, table.unit)
        layers = labelled_maps(image, x, y, masks, empty)
        for name, output in maps.items():
            values, keys = layers[name]
            output.start((x, y), keys=keys)
            output.write(values)
    if points is not None:
        if double is None:
            counts = image["line"], image["pick"]
            double = stored == np.float64 or needs_double(image.points[:, :2], typical, *counts)
        report = asdict(image.report)
        keys = {"unit": table.unit} | report.pop("criteria") | report | table.keys
        write_rows(points, "Point", image.columns, image.points, double, keys)
    if listing is not None:
        listing.write(image.columns, image.points, table.names)
    if verb is not False:
        for line in str(image).splitlines():
            rsf.note(line)


if __name__ == "__main__":
    main()
