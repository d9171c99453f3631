"""Following each trace's conversion point down through the depths, and binning its samples there.

The point moves smoothly wherever the earth and the dip do. So it is found at a few depths, the
knots, and taken to move in a straight line between them. The time along that line is a cubic that
has the true gradient at its ends, so a point slightly off the true path still has its own time.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.strips import WIDTH, clipped, load, whole_strips
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.conversion.points.newton import Bins, Point, Search, find_point, first_aim, no_point
from slantwave.conversion.stack.binning import Pass, Ray, bins_near, exchange, unmuted
from slantwave.earth.traveltimes import Q, Stations, station_of
from slantwave.signals.interpolation import hermite

SLAB = 64
"""The search starts afresh every so many depths, so its result is the same on any threads."""

X, Y, TIME, MOVEOUT_X, MOVEOUT_Y, SINE, MUTE = COLUMNS = range(7)
"""Those of a path: the point less the source; the time, and its change sideways for the reflectors
through other points at that depth; and the rest as in a `Point`."""

_ROUGH = 0.004
"""Between knots, the logarithm of slowness and the slope stay within this of a straight line."""

_SPAN = 0.2
"""Knots are at most this share of their height under the stations apart."""

_SPAN_OVER_FOLDS = 4
"""And at most this many depths, where the dip varies sideways."""

_JUMP = 4.0
"""A point that moves sideways by this many times its descent may have changed branches."""


class Rays(NamedTuple):
    """The two legs' tables, the ``slopes`` of `slope_grid`, and the next ``knot`` by depth."""

    downward: Array
    upward: Array
    slopes: Array
    knot: Integers


def next_knots(downward: Array, upward: Array, slopes: Array) -> Integers:
    """For each depth, the next at which the point must be found anew."""
    depths, oblique = len(slopes), downward.shape[3] // 4
    slowness = [table[:, :, :, [0, oblique], Q].reshape(depths, -1) for table in (downward, upward)]
    smooth = np.log(np.maximum(np.hstack(slowness), 1e-30)), slopes.reshape(depths, -1)
    is_folded = slopes.shape[1] * slopes.shape[2] > 1
    knots = np.arange(1, depths + 1)

    def split(top: int, base: int) -> None:
        part = np.linspace(0, 1, base - top + 1, dtype=np.float32)[:, None]
        misses = (
            each[top : base + 1] - each[top] - part * (each[base] - each[top]) for each in smooth
        )
        if base - top < 2 or all(np.abs(miss).max() < _ROUGH for miss in misses):
            knots[top:base] = base
        else:
            split(top, (top + base) // 2)
            split((top + base) // 2, base)

    longest = _SPAN_OVER_FOLDS if is_folded else SLAB
    for top in range(0, depths - 1, longest):
        split(top, min(top + longest, depths - 1))
    return knots


@kernel
def follow(
    search: Search,
    bins: Bins,
    rays: Rays,
    sources: Stations,
    receivers: Stations,
    top: int,
    paths: Floats,
) -> None:
    """Fill ``paths``, by trace, column and depth, from the depth ``top`` on."""
    downward, upward, slopes, knot = rays
    stop = top + paths.shape[2]
    for trace in range(paths.shape[0]):
        source, receiver = station_of(sources, trace), station_of(receivers, trace)
        datum, path = max(source.z, receiver.z), paths[trace]
        path[MUTE] = math.nan
        depth = top
        while depth < min(stop, bins.z.size) and bins.z[depth] <= datum:
            depth += 1
        last, above, careful, turn = no_point(), depth, 0, (0.0, 0.0)
        while depth < bins.z.size and above < stop:
            aim = first_aim(bins, slopes, depth, source, receiver)
            if not math.isnan(last.mute):  # the guess errs as it did, and its error drifts
                aim = aim[0] + turn[0], aim[1] + turn[1]
            point = find_point(search, bins, downward, upward, slopes, depth, source, receiver, aim)
            if depth > above + 1:
                height = bins.z[depth] - bins.z[above]
                aside = abs(point.x - last.x) + abs(point.y - last.y)
                if math.isnan(last.mute) != math.isnan(point.mute) or aside > _JUMP * height:
                    depth, careful = above + 1, depth
                    continue
                _fill(path, above - top, depth - top, height, last, point)
            elif depth < stop:
                _fill(path, depth - top, depth - top + 1, 0.0, point, point)
            guess = first_aim(bins, slopes, depth, source, receiver)
            last, above, turn = point, depth, (point.aim[0] - guess[0], point.aim[1] - guess[1])
            depth += 1
            reach = bins.z[above] + _SPAN * (bins.z[above] - datum)
            while careful <= above and depth < knot[above] and bins.z[depth + 1] <= reach:
                depth += 1


@inlined
def _fill(path: Floats, first: int, last: int, height: float, one: Point, other: Point) -> None:
    """The depths from ``first`` to ``last``, or to the path's end, between two points."""
    dx, dy, rate = other.x - one.x, other.y - one.y, 1 / (last - first)
    rise = one.px * dx + one.py * dy + one.q * height
    next_rise = other.px * dx + other.py * dy + other.q * height
    for step in range(min(last + (height > 0), path.shape[1]) - first):
        at, part = np.uintp(first + step), step * rate
        path[X, at], path[Y, at] = one.x + part * dx, one.y + part * dy
        path[TIME, at] = hermite(part, one.time, other.time, rise, next_rise)
        path[MOVEOUT_X, at] = -one.mx * one.q + part * (one.mx * one.q - other.mx * other.q)
        path[MOVEOUT_Y, at] = -one.my * one.q + part * (one.my * one.q - other.my * other.q)
        path[SINE, at] = one.sine + part * (other.sine - one.sine)
        path[MUTE, at] = one.mute + part * (other.mute - one.mute)


class Members(NamedTuple):
    """Traces: their sources, ``row`` in a block, the ``gather`` that they feed, and ``delay``."""

    x: Floats
    y: Floats
    row: Integers
    gather: Integers
    delay: Floats


@kernel
def bin_along(
    job: Pass,
    top: int,
    bins: Bins,
    members: Members,
    paths: Floats,
    traces: Floats,
    image: Floats,
    fold: Floats,
) -> None:
    """Carry the samples on ``paths``, which begin at the depth ``top``.

    A row of ``image`` or ``fold`` has the depths of each gather of each y in turn.
    """
    per_x, per_y, per_t = 1 / bins.dx, 1 / bins.dy, 1 / bins.dt
    along, across = bins.dx * per_t, bins.dy * per_t if bins.dy < math.inf else 0.0
    depths, columns = whole_strips(bins.z.size), image.shape[1] // bins.ny
    for trace in range(paths.shape[0]):
        row, start = members.row[trace], bins.ot + members.delay[trace]
        sx, sy = (members.x[trace] - bins.ox) * per_x, (members.y[trace] - bins.oy) * per_y
        origin, first = np.floor(sy), members.gather[trace] * depths + top
        for step in range(0, paths.shape[2], WIDTH):
            x, y = load(paths, (trace, X, step)) * per_x, load(paths, (trace, Y, step)) * per_y
            time = (load(paths, (trace, TIME, step)) - start) * per_t
            moveout = load(paths, (trace, MOVEOUT_X, step)) * along
            crosswise = load(paths, (trace, MOVEOUT_Y, step)) * across
            sine, mute = load(paths, (trace, SINE, step)), load(paths, (trace, MUTE, step))
            points, kept = y + (sy - origin), unmuted(mute)
            south, stop = bins_near(origin, points, kept, bins.ny)
            for north in range(south, stop):
                aside = (north - origin) - points
                share = kept * clipped(1 - abs(aside), 0, 1)
                rays = Ray(x, time + aside * crosswise, moveout, sine, mute)
                column = north * columns + first + step
                exchange(job, traces, image, fold, row, sx, column, share, rays)
