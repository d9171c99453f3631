"""The conversion point of one trace, followed down through the depths by Newton's method.

This needs one-way tables alone, so it serves what a table by offset cannot: stations at their own
depths, a survey in 3-D, anisotropy, and velocities that vary sideways.

A reflector whose depth has the gradient m converts where the slownesses along it balance:
Σ (p + m q) = 0 over both legs, each taken from its station toward the point. That is Snell's law,
and it puts both rays in one plane with the normal. The unknown is the aim of the S leg.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.conversion.bent_rays import LINEAR, TANGENTS
from slantwave.conversion.binning import KINK, LOCATE, Pass, Ray, exchange
from slantwave.earth.traveltimes import Arrival, P, Q, Stations, arrival_at, tabulated

SLAB = 32
"""The search starts afresh every so many depths, so its result is the same on any threads."""

_CHUNK = 512
"""Traces that go down together. Their samples and their rays stay in the cache."""

_ATTEMPTS = 30

Pair: TypeAlias = tuple[float, float]
Matrix: TypeAlias = tuple[float, float, float, float]
"""By rows."""


class Search(NamedTuple):
    """The ``law`` to solve, until a step is under ``tolerance`` times the depth; and the mutes."""

    law: int
    tolerance: float
    stretch: float
    maxangle: float


class Bins(NamedTuple):
    """The grid. Across a 2-D line there is one bin, of infinite ``dy``."""

    z: Floats
    ox: float
    dx: float
    oy: float
    dy: float
    ny: int
    ot: float
    dt: float


class Members(NamedTuple):
    """Traces: their ``row`` in a block, the ``gather`` that they feed, and their ``delay``."""

    sources: Stations
    receivers: Stations
    row: Integers
    gather: Integers
    delay: Floats


class _Plane(NamedTuple):
    """A reflector's gradient, and that gradient's derivatives by x and y."""

    mx: float
    my: float
    curvature: Matrix


@inlined
def _radial(ex: float, ey: float, along: float, across: float) -> Matrix:
    """The map that stretches by ``along`` toward ``(ex, ey)``, and by ``across`` across that."""
    excess = along - across
    return across + excess * ex * ex, excess * ex * ey, excess * ex * ey, across + excess * ey * ey


@inlined
def _plus(a: Matrix, factor: float, b: Matrix) -> Matrix:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]


@inlined
def _outer(x: float, y: float, u: float, v: float) -> Matrix:
    return x * u, x * v, y * u, y * v


@inlined
def _apply(a: Matrix, x: float, y: float) -> Pair:
    return a[0] * x + a[1] * y, a[2] * x + a[3] * y


@inlined
def _product(a: Matrix, b: Matrix) -> Matrix:
    left, right = _apply(a, b[0], b[2]), _apply(a, b[1], b[3])
    return left[0], right[0], left[1], right[1]


@inlined
def _determinant(a: Matrix) -> float:
    return a[0] * a[3] - a[1] * a[2]


@inlined
def _cell(place: float, count: int) -> tuple[int, int, float, float]:
    """The nodes around a place, how far it is between them, and 1 unless it is off their axis."""
    held = min(max(place, 0.0), count - 1.0)
    return int(held), min(int(held) + 1, count - 1), held - int(held), float(held == place)


@inlined
def _plane(slopes: Array, bins: Bins, depth: int, x: float, y: float) -> _Plane:
    """``slopes`` is by depth, y, x and component, with one y or x if it does not vary that way."""
    if slopes.shape[1] * slopes.shape[2] == 1:
        return _Plane(
            float(slopes[depth, 0, 0, 0]), float(slopes[depth, 0, 0, 1]), (0.0, 0.0, 0.0, 0.0)
        )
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
    low, high = float(a[depth, south, west, k]), float(a[depth, north, west, k])
    low_rise, high_rise = a[depth, south, east, k] - low, a[depth, north, east, k] - high
    low, high = low + u * low_rise, high + u * high_rise
    return low + v * (high - low), float(low_rise + v * (high_rise - low_rise)), high - low


@inlined
def _normal(ray: Arrival, m: _Plane) -> float:
    """The slowness along the reflector's normal, times the secant of its dip."""
    return ray.q - ray.p * (m.mx * ray.ex + m.my * ray.ey)


@inlined
def _balance(
    law: int, table: Array, depth: int, anchor: int, height: float, ray: Arrival, m: _Plane
) -> tuple[float, float, Matrix]:
    """A leg's term in the law, and its derivative by the leg's aim."""
    if law == LINEAR:  # Tang et al. (2010), eq. 13: the tangent to Snell's term at the normal ray
        steep = math.sqrt(m.mx**2 + m.my**2) + 1e-9
        ex, ey = -(m.mx + 1e-9) / steep, -m.my / steep
        side, nodes = int(ex < 0) * (table.shape[2] - 1), table.shape[3]
        low, high = 0, nodes - 1
        while high - low > 1:
            middle = (low + high) // 2
            at = tabulated(table, depth, anchor, side, middle)
            low, high = (middle, high) if at[P] < steep * at[Q] else (low, middle)
        one, other = (
            tabulated(table, depth, anchor, side, low),
            tabulated(table, depth, anchor, side, high),
        )
        short, past = steep * one[Q] - one[P], other[P] - steep * other[Q]
        place = low + short / (short + past)
        r = height * place / (nodes - place)
        along = (other[P] - one[P]) * (nodes - place) ** 2 / (nodes * height)
        across = (one[P] + (place - low) * (other[P] - one[P])) / r if low else along
        spread = _radial(ex, ey, along, across)
        tx, ty = _apply(spread, ray.r * ray.ex - r * ex, ray.r * ray.ey - r * ey)
        return tx, ty, spread
    tx, ty = ray.p * ray.ex + m.mx * ray.q, ray.p * ray.ey + m.my * ray.q
    spread = _radial(ray.ex, ray.ey, ray.dp, abs(ray.p) / ray.r)
    rate = _plus(spread, ray.dq, _outer(m.mx, m.my, ray.ex, ray.ey))
    if law == TANGENTS:  # Tang et al. (2010), eq. 4: each sine is divided by its cosine
        size = math.sqrt(ray.p**2 + ray.q**2)
        normal = max(_normal(ray, m), 0.01 * size)
        nx, ny = _apply(spread, m.mx, m.my)
        turning = _outer(tx, ty, nx - ray.dq * ray.ex, ny - ray.dq * ray.ey)
        rate = _plus(rate, (normal > 0.01 * size) / normal, turning)
        return tx * size / normal, ty * size / normal, _plus(rate, size / normal - 1, rate)
    return tx, ty, rate


@inlined
def _newton(fx: float, fy: float, rate: Matrix, bending: Matrix, least: float) -> Pair:
    """The step that cancels ``(fx, fy)``. Near a focus, the reflector's ``bending`` is left out."""
    full = _plus(rate, 1.0, bending)
    if full[0] + full[3] > 0 and _determinant(full) > 0.1 * _determinant(rate):
        rate = full
    if rate[0] + rate[3] <= 0 or _determinant(rate) <= least * least:
        return -fx / least, -fy / least
    scale = 1 / _determinant(rate)
    return (rate[1] * fy - rate[3] * fx) * scale, (rate[2] * fx - rate[0] * fy) * scale


@inlined
def _measured(search: Search, down: Arrival, up: Arrival, m: _Plane) -> Pair:
    """The signed sine of the angle between the legs, seen along y, and the `Ray.mute` or NaN."""
    cosine = 1 / math.sqrt(1 + m.mx**2 + m.my**2)
    normal_p, normal_s = cosine * _normal(down, m), cosine * _normal(up, m)
    if not (normal_p > 0 and normal_s > 0):
        return 0.0, math.nan
    size_p, size_s = math.sqrt(down.p**2 + down.q**2), math.sqrt(up.p**2 + up.q**2)
    along_p, along_s = down.p * down.ex + m.mx * down.q, up.p * up.ex + m.mx * up.q
    sine = cosine * (along_p * normal_s - along_s * normal_p) / (size_p * size_s)
    mute = ((size_p + size_s) / (normal_p + normal_s) - 1) / search.stretch
    if search.maxangle < math.inf:
        mute = max(mute, math.acos(min(normal_p / size_p, 1.0)) / search.maxangle)
    return sine, mute


@kernel
def follow(
    job: Pass,
    search: Search,
    bins: Bins,
    members: Members,
    downward: Array,
    upward: Array,
    slopes: Array,
    traces: Floats,
    image: Floats,
    fold: Floats,
) -> None:
    """Carry the samples of the members in the ``job``'s groups, at its depths.

    ``image`` and ``fold`` have a row for each y of each depth of each gather. To `LOCATE`, a trace
    takes four values for each depth: the point less the source in x and y, the time and the mute.
    """
    sources, receivers = members.sources, members.receivers
    state = np.empty((_CHUNK, 5))  # the last aim, its last change, and how many depths were solved
    for first in range(job.first_group, job.last_group, _CHUNK):
        for depth in range(job.first_depth, job.last_depth):
            for member in range(first, min(first + _CHUNK, job.last_group)):
                slot = member - first
                solved = state[slot, 4] if depth % SLAB else 0.0
                state[slot, 4] = 0
                above_p, above_s = (
                    bins.z[depth] - sources.z[member],
                    bins.z[depth] - receivers.z[member],
                )
                if above_p <= 0 or above_s <= 0:
                    continue
                gx, gy = receivers.x[member], receivers.y[member]
                hx, hy = gx - sources.x[member], gy - sources.y[member]
                if solved:
                    ax, ay = state[slot, 0] + state[slot, 2], state[slot, 1] + state[slot, 3]
                else:
                    share = above_s / math.sqrt((2 * above_p + 2 * above_s) ** 2 + hx**2 + hy**2)
                    m = _plane(slopes, bins, depth, gx - share * hx, gy - share * hy)
                    ax, ay = -share * hx - above_s * m.mx, -share * hy - above_s * m.my

                radius, before, found = above_s + abs(ax) + abs(ay), (0.0, 0.0), False
                for _ in range(_ATTEMPTS):
                    anchor_p, anchor_s = sources.anchor[member], receivers.anchor[member]
                    up = arrival_at(
                        upward, depth, anchor_s, receivers.weight[member], ax, ay, above_s
                    )
                    cx, cy = ax + up.shift * up.ex, ay + up.shift * up.ey
                    down = arrival_at(
                        downward, depth, anchor_p, sources.weight[member], cx + hx, cy + hy, above_p
                    )
                    m = _plane(slopes, bins, depth, gx + cx, gy + cy)
                    px, py, rate_p = _balance(
                        search.law, downward, depth, anchor_p, above_p, down, m
                    )
                    sx, sy, rate_s = _balance(search.law, upward, depth, anchor_s, above_s, up, m)
                    moves = _radial(up.ex, up.ey, 1 + up.dshift, 1 + up.shift / up.r)
                    rate, vertical = _plus(rate_s, 1.0, _product(rate_p, moves)), down.q + up.q
                    bending = _plus((0.0, 0.0, 0.0, 0.0), vertical, m.curvature)
                    step = _newton(px + sx, py + sy, rate, bending, 1e-4 * up.q / above_s)
                    length = abs(step[0]) + abs(step[1])
                    found = length <= search.tolerance * (above_s + up.r)
                    if found:
                        break
                    if step[0] * before[0] + step[1] * before[1] < 0:  # so it closes in, at worst
                        radius = (abs(before[0]) + abs(before[1])) / 2
                    before = step[0] * min(radius / length, 1), step[1] * min(radius / length, 1)
                    ax, ay = ax + before[0], ay + before[1]
                if not found:
                    continue

                ax, ay = ax + step[0], ay + step[1]
                state[slot, 2] = ax - state[slot, 0] if solved else 0.0
                state[slot, 3] = ay - state[slot, 1] if solved else 0.0
                state[slot, 0], state[slot, 1], state[slot, 4] = ax, ay, 1
                sine, mute = _measured(search, down, up, m)
                if math.isnan(mute) or (mute >= 1 and job.action != LOCATE):
                    continue
                # The last step is not traced. Its time is by the mean of the gradients at its ends.
                dx, dy = _apply(moves, step[0], step[1])
                time = down.time + up.time + (down.p * down.ex + up.p * up.ex - (px + sx) / 2) * dx
                time += (down.p * down.ey + up.p * up.ey - (py + sy) / 2) * dy - members.delay[
                    member
                ]
                cx, cy, row = cx + dx, cy + dy, members.row[member]
                if job.action == LOCATE:
                    traces[row, 4 * depth], traces[row, 4 * depth + 1] = cx + hx, cy + hy
                    traces[row, 4 * depth + 2], traces[row, 4 * depth + 3] = time, mute
                    continue

                x, y = (gx + cx - bins.ox) / bins.dx, (gy + cy - bins.oy) / bins.dy
                if not (-1 < x < image.shape[1] and -1 < y < bins.ny) or _is_kinked(m, bins):
                    continue
                left, south = int(x + 1) - 1, int(y + 1) - 1
                for north in range(max(south, 0), min(south + 2, bins.ny)):
                    late = -m.my * vertical * (north - y) * bins.dy if bins.dy < math.inf else 0.0
                    moveout = -m.mx * vertical * bins.dx / bins.dt
                    ray = Ray(x, (time + late - bins.ot) / bins.dt, moveout, sine, mute)
                    panel = (members.gather[member] * bins.z.size + depth) * bins.ny + north
                    share = 1 - abs(north - y)
                    exchange(job, traces, image, fold, row, 0.0, panel, left, x - left, share, ray)


@inlined
def _is_kinked(m: _Plane, bins: Bins) -> bool:
    """Whether the dip turns by more than `KINK` from one bin to the next."""
    across = abs(m.curvature[3]) * bins.dy if bins.dy < math.inf else 0.0
    turn = max(abs(m.curvature[0]) * bins.dx, across)
    return turn > math.radians(KINK) * (1 + m.mx**2 + m.my**2)
