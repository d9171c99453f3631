"""The conversion point of one trace at one depth, by Newton's method.

This needs one-way tables alone, so it serves what a table by offset cannot: stations at their own
depths, a survey in 3-D, anisotropy, and velocities that vary sideways.

The point is where the two legs' terms in one of the `laws` cancel, each leg being taken from its
station toward the point. That puts both rays in one plane with the reflector's normal. The unknown
is the aim of the S leg.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Array, Floats
from slantwave.conversion.mutes import KINK
from slantwave.conversion.points.laws import leg_term, normal_slowness
from slantwave.conversion.points.matrices import (
    ZERO,
    Matrix,
    Pair,
    apply,
    determinant,
    plus,
    product,
    radial,
)
from slantwave.earth.arrivals import Arrival, Station, arrival_at

_ATTEMPTS = 30
"""A search that has not ended after so many steps is taken to have no point to find."""


class Search(NamedTuple):
    """The ``law`` to solve, until a step is under ``tolerance`` times the depth; and the mutes."""

    law: int
    tolerance: float
    stretch: float
    maxangle: float


class Bins(NamedTuple):
    """The image's grid and the time axis. Across a 2-D line is one bin, of infinite ``dy``."""

    z: Floats
    ox: float
    dx: float
    oy: float
    dy: float
    ny: int
    ot: float
    dt: float


class Point(NamedTuple):
    """Where a trace converts, from its source, and the S leg's aim, from its receiver.

    The ``time`` has the gradient ``px``, ``py`` and ``q`` there, and the reflector ``mx`` and
    ``my``. ``sine`` is that of the signed angle between the legs, seen along y. ``mute`` reaches 1
    where the sample is left out, and is NaN if there is no point.
    """

    x: float
    y: float
    aim: Pair
    time: float
    px: float
    py: float
    q: float
    mx: float
    my: float
    sine: float
    mute: float


class _Plane(NamedTuple):
    """A reflector's gradient, and that gradient's derivatives by x and y."""

    mx: float
    my: float
    curvature: Matrix


@inlined
def _cell(place: float, count: int) -> tuple[int, int, float, float]:
    """The nodes around a place, how far it is between them, and 1 unless it is off their axis."""
    held = min(max(place, 0.0), count - 1.0)
    return int(held), min(int(held) + 1, count - 1), held - int(held), 1.0 * (held == place)


@inlined
def _plane(slopes: Array, bins: Bins, depth: int, x: float, y: float) -> _Plane:
    """The reflector at a place, from the ``slopes`` that `slope_grid` gives."""
    if slopes.shape[1] * slopes.shape[2] == 1:
        return _Plane(np.float64(slopes[depth, 0, 0, 0]), np.float64(slopes[depth, 0, 0, 1]), ZERO)
    west, east, u, on_x = _cell((x - bins.ox) / bins.dx, slopes.shape[2])
    south, north, v, on_y = _cell((y - bins.oy) / bins.dy, slopes.shape[1])
    mx, xx, xy = _bilinear(slopes, depth, south, north, west, east, 0, u, v)
    my, yx, yy = _bilinear(slopes, depth, south, north, west, east, 1, u, v)
    on_x, on_y = on_x / bins.dx, on_y / bins.dy
    return _Plane(mx, my, (xx * on_x, xy * on_y, yx * on_x, yy * on_y))


@inlined
def _bilinear(
    a: Array, depth: int, south: int, north: int, west: int, east: int, k: int, u: float, v: float
) -> tuple[float, float, float]:
    """Component ``k`` of ``a`` within a cell, and its changes across the cell in x and in y."""
    low, high = np.float64(a[depth, south, west, k]), np.float64(a[depth, north, west, k])
    low_rise, high_rise = a[depth, south, east, k] - low, a[depth, north, east, k] - high
    low, high = low + u * low_rise, high + u * high_rise
    return low + v * (high - low), float(low_rise + v * (high_rise - low_rise)), high - low


@inlined
def _newton(fx: float, fy: float, rate: Matrix, bending: Matrix, least: float) -> Pair:
    """The step that cancels ``(fx, fy)``. Near a focus, the reflector's ``bending`` is left out."""
    full = plus(rate, 1.0, bending)
    if full[0] + full[3] > 0 and determinant(full) > 0.1 * determinant(rate):
        rate = full
    if rate[0] + rate[3] <= 0 or determinant(rate) <= least * least:
        return -fx / least, -fy / least
    scale = 1 / determinant(rate)
    return (rate[1] * fy - rate[3] * fx) * scale, (rate[2] * fx - rate[0] * fy) * scale


@inlined
def _measured(search: Search, down: Arrival, up: Arrival, m: _Plane) -> Pair:
    """The ``sine`` and the ``mute`` of the `Point` at which two legs meet a reflector."""
    slope, cosine = (m.mx, m.my), 1 / math.sqrt(1 + m.mx**2 + m.my**2)
    normal_p, normal_s = cosine * normal_slowness(down, slope), cosine * normal_slowness(up, slope)
    if not (normal_p > 0 and normal_s > 0):
        return 0.0, math.nan
    size_p, size_s = math.sqrt(down.p**2 + down.q**2), math.sqrt(up.p**2 + up.q**2)
    along_p, along_s = down.p * down.ex + m.mx * down.q, up.p * up.ex + m.mx * up.q
    sine = cosine * (along_p * normal_s - along_s * normal_p) / (size_p * size_s)
    mute = ((size_p + size_s) / (normal_p + normal_s) - 1) / search.stretch
    if search.maxangle < math.inf:
        mute = max(mute, math.acos(min(normal_p / size_p, 1.0)) / search.maxangle)
    return sine, mute


@inlined
def _is_kinked(m: _Plane, bins: Bins) -> bool:
    """Whether the dip turns by more than `KINK` from one bin to the next."""
    across = abs(m.curvature[3]) * bins.dy if bins.dy < math.inf else 0.0
    turn = max(abs(m.curvature[0]) * bins.dx, across)
    return turn > math.radians(KINK) * (1 + m.mx**2 + m.my**2)


@inlined
def no_point() -> Point:
    """What stands for a point that does not exist."""
    return Point(0.0, 0.0, (0.0, 0.0), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, math.nan)


@inlined
def first_aim(bins: Bins, slopes: Array, depth: int, source: Station, receiver: Station) -> Pair:
    """A guess at the S leg's aim, from straight rays and a Vp/Vs of 2."""
    above_p, above_s = bins.z[depth] - source.z, bins.z[depth] - receiver.z
    hx, hy = receiver.x - source.x, receiver.y - source.y
    share = above_s / math.sqrt((2 * above_p + above_s) ** 2 + 0.75 * (hx**2 + hy**2))
    m = _plane(slopes, bins, depth, receiver.x - share * hx, receiver.y - share * hy)
    return -share * hx - above_s * m.mx, -share * hy - above_s * m.my


@inlined
def find_point(
    search: Search,
    bins: Bins,
    downward: Array,
    upward: Array,
    slopes: Array,
    depth: int,
    source: Station,
    receiver: Station,
    aim: Pair,
) -> Point:
    """The point at a ``depth`` under both stations, from the legs' tables and a first ``aim``."""
    above_p, above_s = bins.z[depth] - source.z, bins.z[depth] - receiver.z
    hx, hy, (ax, ay) = receiver.x - source.x, receiver.y - source.y, aim
    radius, before = above_s + abs(ax) + abs(ay), (0.0, 0.0)
    for _ in range(_ATTEMPTS):
        up = arrival_at(upward, depth, receiver, ax, ay, above_s)
        cx, cy = ax + up.shift * up.ex, ay + up.shift * up.ey
        down = arrival_at(downward, depth, source, cx + hx, cy + hy, above_p)
        m = _plane(slopes, bins, depth, receiver.x + cx, receiver.y + cy)
        law, slope = search.law, (m.mx, m.my)
        px, py, rate_p = leg_term(law, downward, depth, source.anchor, above_p, down, slope)
        sx, sy, rate_s = leg_term(law, upward, depth, receiver.anchor, above_s, up, slope)
        moves = radial(up.ex, up.ey, 1 + up.dshift, 1 + up.shift / up.r)
        rate, q = plus(rate_s, 1.0, product(rate_p, moves)), down.q + up.q
        step = _newton(px + sx, py + sy, rate, plus(ZERO, q, m.curvature), 1e-4 * up.q / above_s)
        length = abs(step[0]) + abs(step[1])
        if length <= search.tolerance * (above_s + up.r):
            break
        if step[0] * before[0] + step[1] * before[1] < 0:  # so it closes in, at worst
            radius = (abs(before[0]) + abs(before[1])) / 2
        before = step[0] * min(radius / length, 1), step[1] * min(radius / length, 1)
        ax, ay = ax + before[0], ay + before[1]
    else:
        return no_point()

    # The last step is not traced. Its time is by the mean of the gradients at its ends.
    dx, dy = apply(moves, step[0], step[1])
    gx, gy = down.p * down.ex + up.p * up.ex, down.p * down.ey + up.p * up.ey
    time = down.time + up.time + (gx - (px + sx) / 2) * dx + (gy - (py + sy) / 2) * dy
    sine, mute = _measured(search, down, up, m)
    mute = math.nan if _is_kinked(m, bins) else mute
    aim = ax + step[0], ay + step[1]
    return Point(cx + dx + hx, cy + dy + hy, aim, time, gx, gy, q, m.mx, m.my, sine, mute)
