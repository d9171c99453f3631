#!/usr/bin/env python3
"""Conversion points of P-S waves on a dipping reflector (Tang, Chang and Liou, 2010).

Output: depth x offset, holding the signed distance from the source to the conversion point. Depth
is that of the point itself, and offset is receiver minus source. The grid comes from n1= o1= d1=
n2= o2= d2=. Without n1= it comes from the first two axes of the input, whose values are not used.

A point is unphysical unless its reflector lies below both stations. Such points are counted on
standard error and hold NaN, or the value of fill=.

Split an input grid along axis 1 or 2, and join the parts along the same axis.
"""

import math
from dataclasses import replace

import numpy as np

from slantwave import Axis, Field, InputError, rsf
from slantwave.common.arrays import Floats
from slantwave.common.checks import require_choice, require_memory, require_vpvs
from slantwave.common.fields import as_field
from slantwave.common.grids import Grid
from slantwave.common.progress import track
from slantwave.common.threads import shares
from slantwave.common.units import length_unit
from slantwave.conversion import Overburden, conversion_points
from slantwave.conversion.equations import percent_error
from slantwave.conversion.straight_rays import METHODS
from slantwave.rsf.locations import is_idle, is_regular

BLOCK_POINTS = 1 << 18


@rsf.program
def main(par: rsf.Par) -> None:
    """Write the conversion points of a grid."""
    vpvs = par.string("vpvs", None)  # Vp/Vs, a number; or give vp= and vs=
    vp = par.string("vp", None)  # P velocity: a number, or a file of v(z)
    vs = par.string("vs", None)  # S velocity, likewise
    sz = par.float("sz", 0.0)  # depth of the source
    rz = par.float("rz", 0.0)  # depth of the receiver; Vs may be zero above it
    dip = par.string("dip", None)
    # degrees, positive where the reflector deepens toward +x: a number, or a file over z
    slope = par.string("slope", None)  # the dip as dz/dx
    theta = par.float("theta", None)  # the dip as the paper has it, positive where it rises
    method = par.string("method", "dacp")
    # [exact,dacp,adacp,acp] Snell's law, the quadratic, the linear, or the flat-layer asymptote
    error = par.bool("error", False)  # write the error against exact, in percent of that distance
    fill = par.float("fill", None)  # what unphysical points hold, in place of NaN
    n1 = par.int("n1", None)  # number of depths
    o1 = par.float("o1", None)  # first depth; by default the input's, or 0
    d1 = par.float("d1", None)  # depth step; by default the input's, or 1
    n2 = par.int("n2", None)  # number of offsets; by default the input's, or 1
    o2 = par.float("o2", None)  # first offset; by default the input's, or 0
    d2 = par.float("d2", None)  # offset step; by default the input's, or 1
    unit = par.string("unit", None)  # unit of length, for the header
    verb = par.bool("verb", None)  # show progress; by default only for long work at a terminal
    rsf.show_progress(verb)

    require_choice("method", method, METHODS)
    if sum(given is not None for given in (dip, slope, theta)) > 1:
        raise InputError("the dip is given more than once; keep one of dip=, slope= and theta=")
    degrees = rsf.field("dip", dip) if theta is None else as_field(-theta, "theta")
    tangent = rsf.field("slope", slope)
    down, up = velocities(vpvs, vp, vs)
    medium = Overburden(down, up, sz, rz)

    grids = Grid("1", "Depth", n1, o1, d1), Grid("2", "Offset", n2, o2, d2)
    z, offsets = (
        grid.filled(axis.n, axis.o, axis.d).axis(unit or axis.unit)
        for grid, axis in zip(grids, input_grid() if n1 is None else [Axis(1)] * 2, strict=True)
    )
    unit = length_unit(z, offsets, down, up, degrees, tangent) or unit or ""
    require_memory(f"a column of {z.n} depths", 250 * z.n, "lower n1=")
    depths = z.values

    def points_at(run: slice, method: str) -> Floats:
        offset = offsets.window(run.start, run.stop - run.start).values
        return conversion_points(depths, offset, medium, dip=degrees, slope=tangent, method=method)

    points_at(slice(0, 1), method)  # refuses a bad model before anything is written
    points = rsf.Output()
    label = {"label": "Error", "unit": "%"} if error else {"label": "Distance", "unit": unit}
    axes = replace(z, unit=unit), replace(offsets, unit=unit)
    points.start((), axes, keys=label, allow_nan=True)
    runs = shares(offsets.n, math.ceil(z.n * offsets.n / BLOCK_POINTS))
    unphysical = 0
    for run in track(runs, len(runs), "block"):
        values = points_at(run, method)
        if error:
            values = percent_error(values, points_at(run, "exact"))
        missing = np.isnan(values)
        unphysical += int(missing.sum())
        points.write(values if fill is None else np.where(missing, fill, values))
    if unphysical:
        rsf.note(
            f"{unphysical} of {z.n * offsets.n} points are unphysical (a station is not above the "
            f"reflector){' or have an exact distance of zero' if error else ''} and hold "
            + ("NaN; fill= sets another value" if fill is None else f"{fill:g}")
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
