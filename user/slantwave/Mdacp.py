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

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from slantwave import Axis, Field, InputError, rsf
from slantwave.common.arrays import Floats, Integers
from slantwave.common.checks import require_choice, require_memory, require_vpvs
from slantwave.common.fields import as_field
from slantwave.common.grids import Grid
from slantwave.common.progress import track
from slantwave.common.threads import shares
from slantwave.common.units import length_unit
from slantwave.conversion import Overburden, SurveyPoints, conversion_points
from slantwave.conversion.equations import percent_error
from slantwave.conversion.points.grid import blocked_depths
from slantwave.conversion.points.straight_rays import METHODS
from slantwave.conversion.points.survey import FoldMap
from slantwave.earth.dips import sections_of
from slantwave.earth.model import as_earth
from slantwave.programs.conversion.stack_grids import covering
from slantwave.programs.precision import needs_double
from slantwave.rsf.locations import is_idle, is_regular
from slantwave.rsf.streams import volume
from slantwave.surveys.survey import bounds_of

if TYPE_CHECKING:  # the readers of surveys are loaded for head= alone, as they take a while
    from slantwave.recordings import Traces

BLOCK_POINTS = 1 << 18
OF_SURVEYS = ["dipaz", "maxangle", "fold", "nx", "ox", "dx", "ny", "oy", "dy", "double"]
OF_SURVEYS += ["azimuth", "east", "north", "trid", "scalco", "elev", "datum"]


@rsf.program
def main(par: rsf.Par) -> None:
    """Write the conversion points of a grid."""
    vpvs = par.string("vpvs", None)  # Vp/Vs, a number; or give vp= and vs=
    vp = par.string("vp", None)  # P velocity: a number, or a file of v(z)
    vs = par.string("vs", None)  # S velocity, likewise
    eps = par.string("eps", "0")  # Thomsen's epsilon, likewise; the velocities are then vertical
    delta = par.string("delta", "0")  # Thomsen's delta, likewise
    sz = par.float("sz", 0.0)  # depth of the source
    rz = par.float("rz", 0.0)  # depth of the receiver; Vs may be zero above it
    dip = par.string("dip", None)
    # degrees, positive where the reflector deepens toward +x: a number, or a file over z
    slope = par.string("slope", None)  # the dip as dz/dx
    theta = par.float("theta", None)  # the dip as the paper has it, positive where it rises
    method = par.string("method", "dacp")
    # [exact,dacp,adacp,acp] Snell's law, the quadratic, the linear, or the flat-layer asymptote
    error = par.bool("error", False)  # write the error against exact, in percent of that distance
    fill = par.float("fill", None)  # what unphysical points hold, in place of NaN; 0 suits a plot
    n1 = par.int("n1", None)  # number of depths
    o1 = par.float("o1", None)  # first depth; by default the input's, or 0
    d1 = par.float("d1", None)  # depth step; by default the input's, or 1
    n2 = par.int("n2", None)  # number of offsets; by default the input's, or 1
    o2 = par.float("o2", None)  # first offset; by default the input's, or 0
    d2 = par.float("d2", None)  # offset step; by default the input's, or 1
    head = par.string("head", None)
    # a survey: the headers of sfsegyread tfile=, a SEG-Y file, or a table of sx, sy, gx and gy
    dipaz = par.string("dipaz", None)
    # with head=, the direction of deepening in degrees clockwise from north; by default that of +x
    maxangle = par.float("maxangle", None)  # with head=, leave out wider angles of P incidence
    fold = par.string("fold", None)  # with head=, the file to write the fold to
    nx = par.int("nx", None)  # number of its bins in x; by default enough to cover the stations
    ox = par.float("ox", None)  # first bin; by default 0 with nx=, else at the first station
    dx = par.float("dx", None)  # bin size
    ny = par.int("ny", None)  # number of its bins in y, likewise
    oy = par.float("oy", None)  # first bin in y
    dy = par.float("dy", None)  # bin size in y; by default dx
    azimuth = par.float("azimuth", None)  # direction of +x, clockwise from north; by default 90
    east = par.float("east", None)  # the easting of x=0 and y=0; by default 0
    north = par.float("north", None)  # their northing
    trid = par.int("trid", None)  # the component to take, by its trace identification code
    scalco = par.float("scalco", None)  # a scalar of the coordinates, to overrule the headers
    elev = par.bool("elev", None)
    # put stations at the depths in their headers, plus sz and rz; n ignores those with no warning
    datum = par.float("datum", None)  # with elev=y, the elevation of z=0; by default 0
    double = par.bool("double", None)
    # with head=, write doubles; by default only if the coordinates need them, as UTM does
    unit = par.string("unit", None)  # unit of length, for the header
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    require_choice("method", method, METHODS)
    if sum(given is not None for given in (dip, slope, theta)) > 1:
        raise InputError("the dip is given more than once; keep one of dip=, slope= and theta=")
    read = volume if head else rsf.field
    dips: dict[str, Any] = {"slope": read("slope", slope)}
    dips["dip"] = read("dip", dip) if theta is None else as_field(-theta, "theta")
    down, up = velocities(vpvs, vp, vs)
    medium = Overburden(down, up, sz, rz, rsf.field("eps", eps), rsf.field("delta", delta))
    stated = *as_earth(medium).fields, *map(sections_of, dips.values())
    grids = Grid("1", "Depth", n1, o1, d1), Grid("2", "Offset", n2, o2, d2)
    if head:
        from slantwave.recordings import Recording
        from slantwave.recordings.headers.files import read_headers

        if error or grids[1].is_given:
            raise InputError("head= gives the offsets; leave out n2=, o2=, d2= and error=")
        recording = Recording(
            sz=sz, rz=rz, head=head, trid=trid, scalco=scalco, elev=elev, datum=datum,
            azimuth=azimuth, east=east, north=north, areal=True,
        )  # fmt: skip
        traces, z = recording.listed(read_headers(head), None, {}), grids[0].axis(unit or "")
        z = replace(z, unit=traces.length_unit(z, *stated))
        dips |= {"dipaz": volume("dipaz", dipaz), "method": method, "maxangle": maxangle}
        found = SurveyPoints(traces.survey, as_earth(medium), z.values, **dips)
        bins = Grid("x", "X", nx, ox, dx), Grid("y", "Y", ny, oy, dy).filled(None, None, dx)
        if not fold and any(grid.is_given for grid in bins):
            raise InputError("bins are given but no file for their fold; name one with fold=")
        write_survey(found, traces, z, bins if fold else None, double, fill)
        return
    if given := [key for key in OF_SURVEYS if key in par]:
        raise InputError(f"{given[0]}= describes a survey; give head= too, or leave it out")

    z, offsets = (
        grid.filled(axis.n, axis.o, axis.d).axis(unit or axis.unit)
        for grid, axis in zip(grids, input_grid() if n1 is None else [Axis(1)] * 2, strict=True)
    )
    unit = length_unit(z, offsets, *stated) or unit or ""
    require_memory(f"a column of {z.n} depths", 250 * z.n, "lower n1=")
    depths = z.values

    def points_at(run: slice, method: str) -> Floats:
        offset = offsets.window(run.start, run.stop - run.start).values
        return conversion_points(depths, offset, medium, **dips, method=method)

    points_at(slice(0, 1), method)  # refuses a bad model before anything is written
    points = rsf.Output()
    label = {"label": "Error", "unit": "%"} if error else {"label": "Distance", "unit": unit}
    axes = replace(z, unit=unit), replace(offsets, unit=unit)
    points.start((), axes, keys=label, allow_nan=True)
    runs, missing = shares(offsets.n, math.ceil(z.n * offsets.n / BLOCK_POINTS)), np.zeros(z.n, int)
    for run in track(runs, len(runs), "block"):
        values = points_at(run, method)
        if error:
            values = percent_error(values, points_at(run, "exact"))
        missing += np.isnan(values).sum(axis=0)
        points.write(values if fill is None else np.where(np.isnan(values), fill, values))
    blocked = np.zeros(z.n, int)
    if missing.any():
        blocked = missing * blocked_depths(
            depths, medium, **dips, method="exact" if error else method
        )
    cause = "unphysical (a station is not above the reflector)"
    cause += " or have an exact distance of zero" * error
    report(z, offsets.n, missing, blocked, cause, fill)


def write_survey(
    found: SurveyPoints,
    traces: "Traces",
    z: Axis,
    bins: tuple[Grid, Grid] | None,
    double: bool | None,
    fill: float | None,
) -> None:
    """Write the points of a survey in map coordinates, and their fold in any ``bins``."""
    bounds, tally = bounds_of(traces.survey), None
    if bins:
        x, y = covering(bins[0], bounds.sx, bounds.gx), covering(bins[1], bounds.sy, bounds.gy)
        tally, fold = FoldMap(x, y, z.n), rsf.Output("fold")
        axes = [replace(axis, unit=z.unit) for axis in (z, x, y)]
        fold.start((), axes, keys={"label": "Fold", "unit": "", **traces.keys})
    if double is None:
        corners = traces.on_map(
            np.array([[np.r_[bounds.sx, bounds.gx], np.r_[bounds.sy, bounds.gy]]])
        )
        double = needs_double(corners, float(np.abs(z.values).max()))
    points, (missing, blocked), done = rsf.Output(), np.zeros((2, z.n), int), 0
    axes = [z, Axis(2, label="East, north"), *traces.layout]
    keys = {"label": "Position", "unit": z.unit}
    points.start((), axes, dtype=np.float64 if double else np.float32, keys=keys, allow_nan=True)
    for block in found.stream():
        if tally:
            tally.add(block)
        values = traces.on_map(block)
        run, done = slice(done, done + len(block)), done + len(block)
        if (is_missing := np.isnan(block[:, 0])).any():
            missing += is_missing.sum(axis=0)
            blocked += (is_missing & found.blocked(run)).sum(axis=0)
        points.write(values if fill is None else np.nan_to_num(values, nan=fill))
    if tally:
        if not tally.counts.any():
            raise InputError(
                f"no point falls in the bins, which cover x={x.o:.7g} to {x.last:.7g} and "
                f"y={y.o:.7g} to {y.last:.7g}; leave out nx=, ox=, ny= and oy="
            )
        fold.write(tally.counts)
    if double:
        rsf.note("the points are in double precision; stock programs need double=n")
    report(z, traces.survey.count, missing, blocked, "dead, past maxangle= or unphysical", fill)


def report(
    z: Axis, traces: int, missing: Integers, blocked: Integers, cause: str, fill: float | None
) -> None:
    """Count the points that are ``missing`` at each depth: those ``blocked``, and the rest."""
    advice = "NaN, which breaks sfgrey and sfcontour; to plot them give fill=0, or another value"
    total, held = z.n * traces, advice if fill is None else f"{fill:g}"
    if others := missing.sum() - blocked.sum():
        rsf.note(f"{others} of {total} points are {cause} and hold {held}")
    if blocked.any():
        rsf.note(
            f"{blocked.sum()} of {total} points, from z={z.values[blocked > 0].min():g} down, have "
            f"no ray (at this dip a faster layer above blocks it) and hold {held}"
        )


def velocities(vpvs: str | None, vp: str | None, vs: str | None) -> tuple[Field, Field]:
    """Vp and Vs, or any two numbers in their ratio."""
    if vpvs is None and vp is not None and vs is not None:
        return rsf.field("vp", vp), rsf.field("vs", vs)
    if vpvs is None or vp is not None or vs is not None:
        raise InputError("the velocities are missing or given twice; give vpvs=, or vp= and vs=")
    ratio = rsf.field("vpvs", vpvs)
    if not ratio.is_constant:
        raise InputError(f"{ratio.name} varies, and a ratio alone bends no ray; give vp= and vs=")
    require_vpvs("vpvs", ratio.bounds[0])
    return as_field(ratio.bounds[0], "vpvs"), as_field(1.0, "vs")


def input_grid() -> tuple[Axis, ...]:
    """The first two axes of the input. A pipe is read to its end, so that its writer succeeds."""
    if is_idle(0):
        raise InputError("there is no grid; give n1= o1= d1= n2= o2= d2=, or a file as < grid.rsf")
    grid = rsf.Input()
    if not is_regular(0):
        for first in range(0, grid.size, BLOCK_POINTS):
            grid.read_raw([min(BLOCK_POINTS, grid.size - first)])
    return grid.leading(2)


if __name__ == "__main__":
    main()
