"""Two-point reflections from a surface, by Fermat's principle.

A reflection is where the length of the path is stationary. A quadtree of bounds on the surface's
depth and slopes rules out the blocks that can hold no such point, and Newton's method starts from
every cell that is left. So rays from out of the plane and later branches are found too.
Under layers that refract, each of those straight rays is then bent.

It uses none of the paper's equations, so that its picks remain a check on the imaging.
"""

import math
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import shares, threaded_map
from slantwave.inverse_rays.modelling.bending import bend
from slantwave.inverse_rays.modelling.lines import TRACE_COLUMNS
from slantwave.inverse_rays.picks import DEPTH_COLUMNS
from slantwave.inverse_rays.rays.surfaces import Spline, Surface, on_grid, spline_at
from slantwave.inverse_rays.rays.velocity_model import VelocityModel
from slantwave.inverse_rays.records import Record, Records, named, record_type

POINT_COLUMNS = ("x", "y", "z", "nx", "ny", "nz")

_RAY = (*POINT_COLUMNS, "length")
_RAY_TYPE = record_type(*_RAY)

_BOUNDS = ("z_low", "z_high", "p_low", "p_high", "q_low", "q_high")
"""What is known of a block of the surface: the least and greatest z, p = dz/dx and q = dz/dy."""

MOST_ARRIVALS = 32  # of one trace, for which room is made beforehand
_TRACES_AT_ONCE = 8192  # a block for one thread, and one step of the progress bar
_STARTS_PER_DEPTH = 4  # Newton's method starts at least every quarter of the depth,
_MOST_STARTS = 8  # but no more often than this along a cell's side
_MOST_STEPS = 25  # it doubles its digits at each step, so more would mean that it is lost
_WANDER = 0.95  # cells that it may move: a ray farther away is found from another start
_STATIONARY = 1e-10  # the gradient of the path's length that counts as zero
_SAME_RAY = 1e-4  # the share of a cell, or of the depth, within which two points are one

_Ends: TypeAlias = tuple[tuple[float, float, float], tuple[float, float, float]]
"""A source and its receiver, with x and y from the grid's first node."""


def find_reflections(
    surface: Surface, model: VelocityModel, traces: Floats, depths: Floats, wanted: int
) -> tuple[Integers, Floats]:
    """The earliest ``wanted`` reflections of ``traces``, whose stations are at these ``depths``.

    Returns the count of each trace's rays, and for each ray the `POINT_COLUMNS` and its time.
    """
    x, y, spline = surface.x, surface.y, surface._spline
    most = wanted if model.is_uniform else MOST_ARRIVALS  # bending may change their order
    bounds, levels = _quadtree(spline)
    interfaces = (*model.interfaces, surface)
    packed = None if model.is_uniform else replace(model, interfaces=interfaces).packed

    def trace(part: slice) -> tuple[Integers, Floats]:
        stations, columns = np.c_[traces[part], depths[part]], (*TRACE_COLUMNS, *DEPTH_COLUMNS)
        local = named(stations - [0, x.o, y.o, x.o, y.o, 0, 0], columns)
        found = np.empty((len(local), most, len(_RAY)))
        counts = _trace(spline, bounds, levels, local, named(found, _RAY))
        rays = found[np.arange(most) < counts[:, None]] + [x.o, y.o, 0, 0, 0, 0, 0]
        if packed is None:
            rays[:, -1] /= model.speeds[0]
            return counts, rays
        rows = np.repeat(np.arange(len(local)), counts)
        bend(packed, named(stations, columns), rows, named(rays, _RAY))
        kept = _earliest(rows, named(rays, _RAY), wanted, _SAME_RAY * min(x.d, y.d))
        return np.bincount(rows[kept], minlength=len(local)), rays[kept]

    parts = shares(len(traces), 1 + len(traces) // _TRACES_AT_ONCE)
    blocks = list(track(threaded_map(trace, parts), len(parts), "block"))
    counts, rays = (np.concatenate(columns) for columns in zip(*blocks, strict=True))
    return counts, rays


def _earliest(rows: Integers, rays: Records, wanted: int, tolerance: float) -> Integers:
    """The first ``wanted`` of each row's bent rays, of which several may have become one."""
    order = np.lexsort((rays.length, rows))
    order = order[np.isfinite(rays.length[order])]
    moved = np.hypot(*(np.diff(rays[axis][order], prepend=np.inf) for axis in "xy")) > tolerance
    order = order[moved | (np.diff(rows[order], prepend=-1) > 0)]
    rank = np.arange(len(order)) - np.searchsorted(rows[order], rows[order])
    return np.asarray(order[rank < wanted])


def _quadtree(spline: Spline) -> tuple[Records, Records]:
    """The `_BOUNDS` of every block, and the first block and the size of each level, cells first.

    The bounds come from the coefficients, between which a B-spline and its slopes must lie.
    """
    coefficients, dx, dy = spline
    nets = (coefficients, np.diff(coefficients, axis=1) / dx, np.diff(coefficients, axis=0) / dy)
    # A cell's depth rests on 4 by 4 coefficients, and its slopes on their differences.
    windows = map(sliding_window_view, nets, [(4, 4), (4, 3), (3, 4)])
    level = np.stack([way(each, (2, 3)) for each in windows for way in (np.min, np.max)], axis=-1)
    levels = [level]
    while level.shape[:2] != (1, 1):
        for axis in (0, 1):
            pairs = np.arange(0, level.shape[axis], 2)
            low, high = (way.reduceat(level, pairs, axis) for way in (np.minimum, np.maximum))
            level = np.where(np.arange(len(_BOUNDS)) % 2, high, low)
        levels.append(level)
    shapes = np.array([level.shape[:2] for level in levels])
    firsts = np.cumsum(shapes.prod(axis=1)) - shapes.prod(axis=1)
    bounds = np.concatenate([level.reshape(-1, len(_BOUNDS)) for level in levels])
    return named(bounds, _BOUNDS), named(np.c_[firsts, shapes], ("first", "rows", "columns"))


@kernel
def _trace(
    spline: Spline, bounds: Records, levels: Records, traces: Records, rays: Records
) -> Array:
    """Fill a row of ``rays`` with the shortest of each trace, and return how many it has."""
    dx, dy, counts = spline.dx, spline.dy, np.empty(len(traces), np.int64)
    # The stack holds the level, row and column of each block that is still to be searched.
    stack, ray = np.empty((4 * len(levels), 3), np.int64), np.empty(1, _RAY_TYPE)[0]
    for index, trace in enumerate(traces):
        ends, found = ((trace.sx, trace.sy, trace.sz), (trace.rx, trace.ry, trace.rz)), rays[index]
        count, longest = 0, np.inf
        stack[0, 0], stack[0, 1], stack[0, 2], height = len(levels) - 1, 0, 0, 1
        while height:
            height -= 1
            level, row, column = stack[height, 0], stack[height, 1], stack[height, 2]
            side = 1 << level
            x, y = (column + 0.5) * side * dx, (row + 0.5) * side * dy
            block = bounds[levels[level].first + row * levels[level].columns + column]
            if not _may_reflect(ends, x, y, side * side * (dx * dx + dy * dy), block, longest):
                continue
            if level:
                for j in range(2 * row, min(2 * row + 2, levels[level - 1].rows)):
                    for i in range(2 * column, min(2 * column + 2, levels[level - 1].columns)):
                        stack[height, 0], stack[height, 1], stack[height, 2] = level - 1, j, i
                        height += 1
                continue
            # Where cells are large beside the depth, one may hold more than one reflection.
            clearance = block.z_low - max(trace.sz, trace.rz)
            needed = _STARTS_PER_DEPTH * max(dx, dy) / clearance if clearance > 0 else np.inf
            starts = int(min(1 + needed, _MOST_STARTS))
            for start in range(starts * starts):
                u, v = (start % starts + 0.5) / starts - 0.5, (start // starts + 0.5) / starts - 0.5
                if (
                    _converge(spline, ends, x + u * dx, y + v * dy, ray)
                    and ray.length < longest
                    and _is_new(ray, found[:count], _SAME_RAY * min(dx, dy, ray.z))
                    and _is_lit(spline, bounds[-1], ends, ray)
                ):
                    count = _insert(ray, found, count)
                    longest = found[count - 1].length if count == len(found) else np.inf
        counts[index] = count
    return counts


@inlined
def _may_reflect(
    ends: _Ends, x: float, y: float, diagonal: float, block: Record, longest: float
) -> bool:
    """Whether a block, with this middle and squared diagonal, may reflect a short enough ray."""
    ((sx, sy, sz), (rx, ry, rz)), z = ends, (block.z_low + block.z_high) / 2
    reach = math.sqrt(diagonal + (block.z_high - block.z_low) ** 2) / 2
    down = math.sqrt((x - sx) ** 2 + (y - sy) ** 2 + (z - sz) ** 2)
    up = math.sqrt((x - rx) ** 2 + (y - ry) ** 2 + (z - rz) ** 2)
    if down + up - 2 * reach > longest:
        return False
    if min(down, up) <= reach:
        return True
    # The sum of the legs' unit vectors is normal to the reflector; this is how far it can swing.
    swing = reach / math.sqrt(down * (down - reach)) + reach / math.sqrt(up * (up - reach))
    ax, ay = (x - sx) / down + (x - rx) / up, (y - sy) / down + (y - ry) / up
    az = (z - sz) / down + (z - rz) / up
    in_x = _may_vanish(ax, az, block.p_low, block.p_high, swing)
    return in_x and _may_vanish(ay, az, block.q_low, block.q_high, swing)


@inlined
def _may_vanish(sideways: float, downward: float, low: float, high: float, swing: float) -> bool:
    """Whether the path's length may be stationary along a slope between ``low`` and ``high``."""
    slack = swing * math.sqrt(1 + max(low * low, high * high))
    one, other = sideways + downward * low, sideways + downward * high
    return min(one, other) <= slack and max(one, other) >= -slack


@inlined
def _converge(spline: Spline, ends: _Ends, x: float, y: float, ray: Record) -> bool:
    """Fill ``ray`` with the stationary path within a cell or so of (x, y), if there is one."""
    coefficients, dx, dy = spline
    x0, y0 = x, y
    for _ in range(_MOST_STEPS):
        z, p, q, zxx, zxy, zyy = spline_at(coefficients, x / dx, y / dy)
        p, q = p / dx, q / dy
        length = gx = gy = hxx = hxy = hyy = 0.0  # with its gradient and its Hessian
        for end_x, end_y, end_z in ends:
            ex, ey, ez = x - end_x, y - end_y, z - end_z
            leg = math.sqrt(ex * ex + ey * ey + ez * ez)
            lx, ly = (ex + ez * p) / leg, (ey + ez * q) / leg
            length, gx, gy = length + leg, gx + lx, gy + ly
            hxx += (1 + p * p + ez * zxx / (dx * dx) - lx * lx) / leg
            hxy += (p * q + ez * zxy / (dx * dy) - lx * ly) / leg
            hyy += (1 + q * q + ez * zyy / (dy * dy) - ly * ly) / leg
        if gx * gx + gy * gy < _STATIONARY**2:
            nz = 1 / math.sqrt(1 + p * p + q * q)
            ray.length, ray.x, ray.y, ray.z = length, x, y, z
            ray.nx, ray.ny, ray.nz = -p * nz, -q * nz, nz
            return bool(z > 0 and on_grid(coefficients, x / dx, y / dy))
        determinant = hxx * hyy - hxy * hxy
        sx, sy = (hyy * gx - hxy * gy) / determinant, (hxx * gy - hxy * gx) / determinant
        damping = max(1.0, 2 * abs(sx) / dx, 2 * abs(sy) / dy)  # to half a cell at most
        x, y = x - sx / damping, y - sy / damping
        if not (abs(x - x0) < _WANDER * dx and abs(y - y0) < _WANDER * dy):
            break
    return False


@inlined
def _is_new(ray: Record, found: Records, tolerance: float) -> bool:
    return not (np.abs(found["x"] - ray.x) + np.abs(found["y"] - ray.y) < tolerance).any()


@inlined
def _is_lit(spline: Spline, whole: Record, ends: _Ends, ray: Record) -> bool:
    """Whether both legs stay above the surface, whose bounds are ``whole``."""
    coefficients, dx, dy = spline
    x, y, z = ray.x, ray.y, ray.z
    for end_x, end_y, end_z in ends:
        ex, ey, rise = end_x - x, end_y - y, z - end_z
        if ex * ray.nx + ey * ray.ny >= rise * ray.nz:
            return False
        steepest = min(ex * whole.p_low, ex * whole.p_high) + min(
            ey * whole.q_low, ey * whole.q_high
        )
        if steepest > -rise:
            continue  # the leg rises faster than any part of the surface
        step = 0.5 / max(abs(ex) / dx, abs(ey) / dy, 1.0)  # half a cell, as a share of the leg
        share = min((z - whole.z_low) / rise, 1.0) if rise > 0 else 1.0  # that is not above it all
        for k in range(1, int(share / step) + 1):
            column, row = (x + k * step * ex) / dx, (y + k * step * ey) / dy
            if not on_grid(coefficients, column, row):
                break
            if spline_at(coefficients, column, row)[0] < z - rise * k * step:
                return False
    return True


@inlined
def _insert(ray: Record, found: Records, count: int) -> int:
    """Put ``ray`` among the ``count`` found, shortest first; the longest may drop out."""
    place = min(count, len(found) - 1)
    while place and found[place - 1].length > ray.length:
        found[place] = found[place - 1]
        place -= 1
    found[place] = ray
    return min(count + 1, len(found))
