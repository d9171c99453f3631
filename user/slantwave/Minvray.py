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

import math
import os
from dataclasses import asdict, replace

import numpy as np

from slantwave import Axis, InputError, rsf
from slantwave.common.errors import warn
from slantwave.inverse_rays import Criteria, Image, image_picks, map_points
from slantwave.inverse_rays.maps import covering_axis
from slantwave.rsf.runner import current
from slantwave.tables.reading import read_table
from slantwave.tables.table import PICKS, Table, in_seconds, needs_double, warn_if_rounded
from slantwave.tables.writing import CsvOutput

_ROWS_AT_ONCE = 1 << 16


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
    if not depth and any(key in par for key in ("mindensity", "maxspread", "maxzerror")):
        raise InputError("the masks act on the depth map alone; give depth=, or leave them out")

    picks, stored = _read_picks(text)
    picks = in_seconds(picks, tunit, unit)
    named = {"depth": depth, "density": density, "spread": spread, "zerror": zerror}
    maps = {name: rsf.Output(name) for name, path in named.items() if path}
    table = CsvOutput("csv", csv, current.get()) if csv else None
    points = None
    if not ((table or maps) and os.isatty(1)):
        points = rsf.Output()

    image = image_picks(picks.values, vel, fit=fit, criteria=criteria)
    typical = float(np.mean(image["z"]))
    if stored == np.float32:
        warn_if_rounded(picks.values[:, 1:5], typical)
    if maps:
        step = image.report.spacing / 10
        x = covering_axis(image["x"], (nx, ox, dx), None if dy is None else abs(dy), step)
        y = covering_axis(image["y"], (ny, oy, dy), abs(x.d), step)
        grid = (replace(x, label="x", unit=picks.unit), replace(y, label="y", unit=picks.unit))
        most = (math.inf if limit is None else limit for limit in (maxspread, maxzerror))
        _write_maps(maps, image, grid, (mindensity, *most), empty)
    if points is not None:
        if double is None:
            double = stored == np.float64 or needs_double(
                image.points[:, :2], typical, image["line"], image["pick"]
            )
        _write_points(points, image, picks, np.float64 if double else np.float32)
    if table is not None:
        table.write(image.columns, image.points, picks.names)
    if verb is not False:
        for line in str(image).splitlines():
            rsf.note(line)


def _read_picks(text: str | None) -> tuple[Table, np.dtype[np.generic] | None]:
    """The picks, and the type of their samples if they came as RSF."""
    if text is not None and not text.endswith(".rsf"):
        return read_table("picks", text, PICKS, current.get().inputs), None
    if text is None:  # noqa: SIM108 (the manual looks for this form)
        picks = rsf.Input()
    else:
        picks = rsf.Input("picks")
    width = picks.axes[0].n
    if width != len(PICKS):
        raise InputError(
            f"{picks.name} has n1={width}; give n1=6, a row of {', '.join(PICKS)} for each pick "
            "(sftransp turns columns into rows)"
        )
    values = picks.read((picks.size // width, width), np.float64)
    return Table.from_rsf(values, picks.keys), picks.dtype


def _write_points(points: rsf.Output, image: Image, picks: Table, dtype: type) -> None:
    report = asdict(image.report)
    keys = {"label": "", "unit": picks.unit, "columns": ",".join(image.columns)}
    axes = (Axis(len(image.columns), label="Column"), Axis(len(image.points), label="Point"))
    points.start(axes, dtype=dtype, keys=keys | report.pop("criteria") | report | picks.keys)
    for first in range(0, len(image.points), _ROWS_AT_ONCE):
        points.write(image.points[first : first + _ROWS_AT_ONCE])


def _write_maps(
    outputs: dict[str, rsf.Output],
    image: Image,
    grid: tuple[Axis, Axis],
    masks: tuple[float, ...],
    empty: float,
) -> None:
    x, y = grid
    maps = map_points(image.points, x.ascending(), y.ascending())
    if not maps.density.any():
        raise InputError(
            f"no point is on the map: they lie about x={np.median(image['x']):.9g} and "
            f"y={np.median(image['y']):.9g}; move it with ox= and oy=, or leave those out"
        )
    trusted = maps.trusted(*masks)
    if not trusted.any():
        warn(
            f"the masks empty the whole depth map; the density reaches {maps.density.max():.3g}, "
            f"and the spread and error fall to {np.nanmin(maps.spread):.3g} and "
            f"{np.nanmin(maps.zerror):.3g}"
        )
    layers = {
        "depth": ("Depth", x.unit, np.where(trusted, maps.depth, empty)),
        "density": ("Point density", x.unit and f"1/{x.unit}^2", maps.density),
        "spread": ("Depth spread", x.unit, np.nan_to_num(maps.spread, nan=empty)),
        "zerror": ("Depth error", x.unit, np.nan_to_num(maps.zerror, nan=empty)),
    }
    for name, output in outputs.items():
        label, unit, values = layers[name]
        blank = 0.0 if name == "density" else empty
        output.start(grid, keys={"label": label, "unit": unit, "empty": blank, "columns": ""})
        output.write(values)


if __name__ == "__main__":
    main()
