"""Two-point reflections from a surface under one homogeneous layer, by Fermat's principle.

A reflection is where the length of the path is stationary. A quadtree of bounds on the surface's
depth and slopes rules out the blocks that can hold no such point, and Newton's method starts from
every cell that is left. So rays from out of the plane and later branches are found too.
"""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.checks import require_choice, require_memory, require_positive
from slantwave.common.errors import InputError
from slantwave.common.kernels import inlined, kernel
from slantwave.common.progress import track
from slantwave.common.threads import shares, threaded_map
from slantwave.inverse_rays.surfaces import Surface, on_grid, spline_at
from slantwave.inverse_rays.surveys import as_table

_MOST_ARRIVALS = 32
_TRACES_AT_ONCE = 8192

_Tree: TypeAlias = tuple[Floats, Array]
"""For each block the least and greatest z, dz/dx and dz/dy; for each level, from the cells up,
its first block and its numbers of rows and columns."""

_Grid: TypeAlias = tuple[Floats, float, float]
"""The spline's coefficients, and the steps in x and y."""


@dataclass(frozen=True, eq=False)
class Reflections:
    """Modelled rays, a row each.

    ``picks`` holds line, sx, sy, rx, ry and the time. ``points`` holds x, y, z and the unit normal,
    pointing down. ``traces`` holds the row of the survey that each belongs to.
    """

    picks: Floats
    points: Floats
    traces: Integers


def model_picks(
    surface: Surface, survey: ArrayLike, vel: float, *, arrivals: str = "first"
) -> Reflections:
    """The reflection times and points of a survey at depth zero.

    Parameters
    ----------
    surface
        The reflector. A ray that would meet it off its grid, or pass under it, is left out.
    survey
        A row of line, sx, sy, rx, ry for each trace.
    vel
        The velocity above the reflector.
    arrivals
        Each trace's ``"first"`` reflection, or ``"all"`` of them (the earliest 32), in order.
    """
    require_positive("vel", vel)
    require_choice("arrivals", arrivals, ("first", "all"))
    traces = as_table("the survey", survey, ("line", "sx", "sy", "rx", "ry"))
    x, y = surface.x, surface.y
    size = 250 * surface.depth.size + 300 * len(traces)
    require_memory("tracing these rays", size, "window the surface or the survey")
    grid = (surface._coefficients, x.d, y.d)
    tree, most = _quadtree(grid), 1 if arrivals == "first" else _MOST_ARRIVALS

    def trace(part: slice) -> tuple[Integers, Floats]:
        ends = traces[part, 1:] - [x.o, y.o, x.o, y.o]
        rays, counts = np.empty((len(ends), most, 7)), np.empty(len(ends), np.int64)
        _trace(grid, tree, ends, rays, counts)
        return counts, rays[np.arange(most) < counts[:, None]]

    parts = shares(len(traces), 1 + len(traces) // _TRACES_AT_ONCE)
    blocks = list(track(threaded_map(trace, parts), len(parts), "block"))
    counts, rays = (np.concatenate(columns) for columns in zip(*blocks, strict=True))
    if not len(rays):
        raise InputError(
            f"no ray reflects within the surface, which covers x from {x.o:.9g} to {x.last:.9g} "
            f"and y from {y.o:.9g} to {y.last:.9g}; put the lines over it, in the same units"
        )
    rows = np.repeat(np.arange(len(traces)), counts)
    picks = np.column_stack([traces[rows], rays[:, 0] / vel])
    return Reflections(picks, rays[:, 1:] + [x.o, y.o, 0, 0, 0, 0], rows)


def _quadtree(grid: _Grid) -> _Tree:
    """Bounds from the coefficients, between which a B-spline and its slopes must lie."""
    coefficients, dx, dy = grid
    rows, columns = (size - 3 for size in coefficients.shape)
    level = np.empty((rows, columns, 6))
    nets = (coefficients, np.diff(coefficients, axis=1) / dx, np.diff(coefficients, axis=0) / dy)
    for index, net in enumerate(nets):
        for column, extreme in enumerate((np.minimum, np.maximum), 2 * index):
            down = extreme.reduce([net[k : k + rows] for k in range(len(net) - rows + 1)])
            shifts = range(net.shape[1] - columns + 1)
            level[..., column] = extreme.reduce([down[:, k : k + columns] for k in shifts])
    levels = [level]
    while level.shape[:2] != (1, 1):
        for axis in (0, 1):
            pairs = np.arange(0, level.shape[axis], 2)
            low, high = (way.reduceat(level, pairs, axis) for way in (np.minimum, np.maximum))
            level = np.where(np.arange(6) % 2, high, low)
        levels.append(level)
    shapes = np.array([level.shape[:2] for level in levels])
    firsts = np.cumsum(shapes.prod(axis=1)) - shapes.prod(axis=1)
    return np.concatenate([level.reshape(-1, 6) for level in levels]), np.c_[firsts, shapes]


@kernel
def _trace(grid: _Grid, tree: _Tree, ends: Floats, rays: Floats, counts: Array) -> None:
    """Fill ``rays`` with each trace's shortest: their length, point and normal."""
    (_, dx, dy), (bounds, levels) = grid, tree
    stack, ray = np.empty((4 * len(levels), 3), np.int64), np.empty(7)
    for trace in range(len(ends)):
        pair, found, count = ends[trace], rays[trace], 0
        stack[0, 0], stack[0, 1], stack[0, 2], height = len(levels) - 1, 0, 0, 1
        while height:
            height -= 1
            level, row, column = stack[height, 0], stack[height, 1], stack[height, 2]
            side = 1 << level
            x, y = (column + 0.5) * side * dx, (row + 0.5) * side * dy
            block = bounds[levels[level, 0] + row * levels[level, 2] + column]
            longest = found[count - 1, 0] if count == len(found) else np.inf
            if not _may_reflect(pair, x, y, side * side * (dx * dx + dy * dy), block, longest):
                continue
            if level:
                for j in range(2 * row, min(2 * row + 2, levels[level - 1, 1])):
                    for i in range(2 * column, min(2 * column + 2, levels[level - 1, 2])):
                        stack[height, 0], stack[height, 1], stack[height, 2] = level - 1, j, i
                        height += 1
                continue
            # Where cells are large beside the depth, one may hold more than one reflection.
            starts = min(1 + int(4 * max(dx, dy) / max(block[0], 1e-3 * dx)), 8)
            for start in range(starts * starts):
                u, v = (start % starts + 0.5) / starts - 0.5, (start // starts + 0.5) / starts - 0.5
                if (
                    _converge(grid, pair, x + u * dx, y + v * dy, ray)
                    and ray[0] < longest
                    and _is_new(ray, found[:count], 1e-4 * min(dx, dy, ray[3]))
                    and _is_lit(grid, bounds[-1], pair, ray)
                ):
                    count = _insert(ray, found, count)
                    longest = found[count - 1, 0] if count == len(found) else np.inf
        counts[trace] = count


@inlined
def _may_reflect(
    pair: Floats, x: float, y: float, diagonal: float, block: Floats, longest: float
) -> bool:
    """Whether a block, with this middle and squared diagonal, may reflect a short enough ray."""
    z = (block[0] + block[1]) / 2
    reach = math.sqrt(diagonal + (block[1] - block[0]) ** 2) / 2
    down = math.sqrt((x - pair[0]) ** 2 + (y - pair[1]) ** 2 + z * z)
    up = math.sqrt((x - pair[2]) ** 2 + (y - pair[3]) ** 2 + z * z)
    if down + up - 2 * reach > longest:
        return False
    if min(down, up) <= reach:
        return True
    # The sum of the legs' unit vectors is normal to the reflector; this is how far it can swing.
    swing = reach / math.sqrt(down * (down - reach)) + reach / math.sqrt(up * (up - reach))
    az = z / down + z / up
    ax = (x - pair[0]) / down + (x - pair[2]) / up
    ay = (y - pair[1]) / down + (y - pair[3]) / up
    return _may_vanish(ax, az, block[2], block[3], swing) and _may_vanish(
        ay, az, block[4], block[5], swing
    )


@inlined
def _may_vanish(sideways: float, downward: float, low: float, high: float, swing: float) -> bool:
    slack = swing * math.sqrt(1 + max(low * low, high * high))
    return sideways + downward * low <= slack and sideways + downward * high >= -slack


@inlined
def _converge(grid: _Grid, pair: Floats, x: float, y: float, ray: Floats) -> bool:
    """Fill ``ray`` with the stationary path within a cell or so of (x, y), if there is one."""
    coefficients, dx, dy = grid
    x0, y0 = x, y
    for _ in range(25):
        z, p, q, zxx, zxy, zyy = spline_at(coefficients, x / dx, y / dy)
        p, q = p / dx, q / dy
        length = gx = gy = hxx = hxy = hyy = 0.0
        for end in (0, 2):
            ex, ey = x - pair[end], y - pair[end + 1]
            leg = math.sqrt(ex * ex + ey * ey + z * z)
            lx, ly = (ex + z * p) / leg, (ey + z * q) / leg
            length, gx, gy = length + leg, gx + lx, gy + ly
            hxx += (1 + p * p + z * zxx / (dx * dx) - lx * lx) / leg
            hxy += (p * q + z * zxy / (dx * dy) - lx * ly) / leg
            hyy += (1 + q * q + z * zyy / (dy * dy) - ly * ly) / leg
        if gx * gx + gy * gy < 1e-20:
            nz = 1 / math.sqrt(1 + p * p + q * q)
            ray[0], ray[1], ray[2], ray[3] = length, x, y, z
            ray[4], ray[5], ray[6] = -p * nz, -q * nz, nz
            return z > 0 and on_grid(coefficients, x / dx, y / dy)
        determinant = hxx * hyy - hxy * hxy
        sx, sy = (hyy * gx - hxy * gy) / determinant, (hxx * gy - hxy * gx) / determinant
        damping = max(1.0, 2 * abs(sx) / dx, 2 * abs(sy) / dy)
        x, y = x - sx / damping, y - sy / damping
        if not (abs(x - x0) < 0.95 * dx and abs(y - y0) < 0.95 * dy):
            break
    return False


@inlined
def _is_new(ray: Floats, found: Floats, tolerance: float) -> bool:
    repeats = 0
    for k in range(len(found)):
        repeats += abs(found[k, 1] - ray[1]) + abs(found[k, 2] - ray[2]) < tolerance
    return repeats == 0


@inlined
def _is_lit(grid: _Grid, whole: Floats, pair: Floats, ray: Floats) -> bool:
    """Whether both legs stay above the surface, whose bounds are ``whole``."""
    coefficients, dx, dy = grid
    x, y, z = ray[1], ray[2], ray[3]
    for end in (0, 2):
        ex, ey = pair[end] - x, pair[end + 1] - y
        if ex * ray[4] + ey * ray[5] >= z * ray[6]:
            return False
        if min(ex * whole[2], ex * whole[3]) + min(ey * whole[4], ey * whole[5]) > -z:
            continue  # the leg rises faster than any part of the surface
        step = 0.5 / max(abs(ex) / dx, abs(ey) / dy, 1.0)
        for k in range(1, int(min(1 - whole[0] / z, 1.0) / step) + 1):
            column, row = (x + k * step * ex) / dx, (y + k * step * ey) / dy
            if not on_grid(coefficients, column, row):
                break
            if spline_at(coefficients, column, row)[0] < z * (1 - k * step):
                return False
    return True


@inlined
def _insert(ray: Floats, found: Floats, count: int) -> int:
    """Put ``ray`` among the ``count`` found, shortest first; the longest may drop out."""
    place = min(count, len(found) - 1)
    while place and found[place - 1, 0] > ray[0]:
        for column in range(7):
            found[place, column] = found[place - 1, column]
        place -= 1
    for column in range(7):
        found[place, column] = ray[column]
    return min(count + 1, len(found))
