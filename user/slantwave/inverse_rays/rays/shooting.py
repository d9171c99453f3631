"""Inverse rays between stations at any depths, through any velocity model.

A pick gives the time of a ray, and the fit of its neighbours the slope of that time along the
spread. With the roll of the reflector's normal, those fix the ray. Its two legs are shot down from
the stations, refracting at each interface, and aimed by Newton's method until they meet so.
"""

import math

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Floats
from slantwave.inverse_rays.rays.elimination import solve_in_place
from slantwave.inverse_rays.rays.velocity_model import (
    PackedModel,
    descend,
    interface_at,
    slowness_at,
)
from slantwave.inverse_rays.records import Record, Records, record_type

_PAIR = (np.float64, (2, 3))
_VECTOR = (np.float64, 3)

RAY = record_type(
    *("time", "slope", "roll", "hx", "hy", "speed", "cosine"),
    **{"ends": _PAIR, "moves": _PAIR, "takeoff": _PAIR, "point": _VECTOR, "normal": _VECTOR},
    follows=np.bool_,
    off_grid=np.bool_,
)
"""What is known of a ray, and what is found.

Known are its ``ends``, the source and the receiver; its ``time``; the ``slope`` of that as the ends
make their ``moves``; and the ``roll``, which is the normal's component to the left of ``hx, hy``.
If it ``follows`` its neighbour closely, the search starts from that one.

Found are the ``point``, which is NaN if there is none; the ``normal``; the ``speed`` and the
``cosine`` of incidence there; the slowness vectors at ``takeoff``; and whether it has crossed an
interface ``off_grid``."""

_LEG = record_type(
    *("x", "y", "time", "px", "py", "pz", "ax", "ay", "az", "floor"), off_grid=np.bool_
)
"""A leg at some depth: its place, time and slowness vector there; the slowness vector with which it
set out; and the depth of its last interface."""

_UNKNOWNS = 5  # dx/dz and dy/dz at the source, the same at the receiver, and the point's depth
_MOST_STEPS = 40  # with room for steps that are halved
_NUDGE = 1e-6  # by which an unknown is differenced, relative to its scale
_SETTLED = 1e-4  # a step after which the next would be its square
_MET = 1e-6  # the residual, as a share of the path, past which a settled ray is false
_STEEPEST = 0.5  # the most that a step may change a tangent, as a share of 1 + its size


@kernel
def aim(model: PackedModel, rays: Records) -> None:
    """Find what a `RAY` does not know."""
    # Each end has a leg as it is aimed, and one with each of its three unknowns nudged.
    legs, system = np.empty((2, 4), _LEG), np.empty((_UNKNOWNS, _UNKNOWNS + 1))
    unknown, step, found = np.empty(_UNKNOWNS), np.zeros(_UNKNOWNS), False
    for ray in rays:
        warm, found = found and ray.follows, False
        for attempt in range(0 if warm else 1, 2):
            if attempt:
                _guess(model, ray, unknown)
            path, settled = ray.time / model.slowness[0], False
            step.fill(0.0)
            for _ in range(_MOST_STEPS):
                for leg in range(2 if settled else 8):
                    end, nudged = leg % 2, leg // 2
                    a = unknown[2 * end] + _NUDGE * (nudged == 1)
                    b = unknown[2 * end + 1] + _NUDGE * (nudged == 2)
                    z = unknown[4] + _NUDGE * path * (nudged == 3)
                    _shoot(model, ray, end, a, b, z, legs[end, nudged])
                misfit = _linearise(ray, legs, path, system, 0 if settled else _UNKNOWNS)
                if settled:
                    found = misfit < _MET
                    break
                if math.isfinite(misfit):
                    solve_in_place(system, _UNKNOWNS)
                    settled = _damp(system, unknown, path, step) < _SETTLED
                else:  # a leg has turned back, or ended above its station
                    for k in range(_UNKNOWNS):
                        unknown[k] -= step[k]
                        step[k] /= 2
                for k in range(_UNKNOWNS):
                    unknown[k] += step[k]
            if found:
                break
        _finish(ray, legs[0, 0], legs[1, 0], unknown[4] if found else np.nan)


@inlined
def _guess(model: PackedModel, ray: Record, unknown: Floats) -> None:
    """Aim at a flat reflector, steeply enough to pass the fastest layer."""
    ends, first, least = ray.ends, model.slowness[0], model.slowness[0]
    for slowness in model.slowness:
        least = min(least, slowness)
    dx, dy = ends[1, 0] - ends[0, 0], ends[1, 1] - ends[0, 1]
    path = ray.time / (least if len(model.grids) else slowness_at(model, 0, ends[0, 2]))
    drop = math.sqrt(max(path**2 - dx * dx - dy * dy, (1e-3 * path) ** 2))
    unknown[4] = max((ends[0, 2] + ends[1, 2] + drop) / 2, max(ends[0, 2], ends[1, 2]) + drop / 100)
    ratio = least / first
    scale = ratio / math.sqrt(drop**2 + (1 - ratio**2) * (dx * dx + dy * dy))
    unknown[0], unknown[1], unknown[2], unknown[3] = (
        dx * scale,
        dy * scale,
        -dx * scale,
        -dy * scale,
    )


@inlined
def _shoot(
    model: PackedModel, ray: Record, end: int, a: float, b: float, depth: float, leg: Record
) -> None:
    """Follow a leg from an ``end`` of the ray, with the tangents ``a`` and ``b``, to a ``depth``.

    It passes every interface that lies under its station, and its last run may be backward.
    """
    x, y, z = ray.ends[end, 0], ray.ends[end, 1], ray.ends[end, 2]
    last, started, time, px, py = len(model.grids), False, 0.0, 0.0, 0.0
    leg.floor, leg.off_grid = z, False
    for layer in range(last + 1):
        if not started:
            leg.az = slowness_at(model, layer, z) / math.sqrt(1 + a * a + b * b)
            leg.ax, leg.ay = px, py = a * leg.az, b * leg.az
        squared, lower = px * px + py * py, depth if layer == last else z
        reach = lapse = pz = p = q = 0.0
        inside = True
        for _ in range(_MOST_STEPS):
            reach, lapse = descend(model, layer, squared, z, lower)
            pz = np.sqrt(slowness_at(model, layer, lower) ** 2 - squared)
            if layer == last:
                break
            base, p, q, _, _, _, inside = interface_at(model, layer, x + px * reach, y + py * reach)
            buried = not started and lower == z and base <= z
            if buried or not abs(base - lower) > 1e-12 * (abs(base) + abs(z)):
                break
            lower += (base - lower) / max(1 - (p * px + q * py) / pz, 0.1)
        if layer < last and not started and lower == z:
            continue  # the station is on this interface, or under it
        x, y, z, time, started = x + px * reach, y + py * reach, lower, time + lapse, True
        if layer < last:  # Snell's law changes the slowness along the normal alone
            leg.floor, leg.off_grid = z, leg.off_grid or not inside
            norm, along = 1 + p * p + q * q, pz - p * px - q * py
            gain = model.slowness[layer + 1] ** 2 - squared - pz * pz
            change = (np.sqrt(along * along + gain * norm) - along) / norm
            px, py = px - change * p, py - change * q
            time = time if pz + change > 0 else np.nan
        leg.pz = pz
    leg.x, leg.y, leg.px, leg.py = x, y, px, py
    leg.time = time if depth > ray.ends[end, 2] else np.nan


@inlined
def _linearise(ray: Record, legs: Records, path: float, system: Floats, unknowns: int) -> float:
    """Put the residuals in the last column of ``system``, and their derivatives before them.

    They say that the legs meet, in x and in y, and have the ray's time, slope and roll. All are
    pure numbers. Returns the sum of their sizes.
    """
    moves, total = ray.moves, 0.0
    for column in range(-1, unknowns):
        down = legs[0, 3 if column == 4 else column + 1 if column < 2 else 0]
        up = legs[1, 3 if column == 4 else column - 1 if column >= 2 else 0]
        gx, gy, gz = down.px + up.px, down.py + up.py, down.pz + up.pz
        slope = -(down.ax * moves[0, 0] + down.ay * moves[0, 1] + down.az * moves[0, 2])
        slope -= up.ax * moves[1, 0] + up.ay * moves[1, 1] + up.az * moves[1, 2]
        residuals = (
            (down.x - up.x) / path,
            (down.y - up.y) / path,
            (down.time + up.time) / ray.time - 1,
            (slope - ray.slope) * path / ray.time,
            (gy * ray.hx - gx * ray.hy) / math.sqrt(gx * gx + gy * gy + gz * gz) - ray.roll,
        )
        for row in range(_UNKNOWNS):
            if column < 0:
                system[row, _UNKNOWNS] = residuals[row]
            else:
                system[row, column] = (residuals[row] - system[row, _UNKNOWNS]) / _NUDGE
            total += abs(residuals[row])
    return total


@inlined
def _damp(system: Floats, unknown: Floats, path: float, step: Floats) -> float:
    """Fill ``step`` with Newton's, shortened if it is long. Returns its size before that."""
    size = abs(system[4, _UNKNOWNS])
    for k in range(4):
        size = max(size, abs(system[k, _UNKNOWNS]) / (1 + abs(unknown[k])))
    for k in range(_UNKNOWNS):
        step[k] = -system[k, _UNKNOWNS] / max(size / _STEEPEST, 1.0) * (path if k == 4 else 1.0)
    return float(size)


@inlined
def _finish(ray: Record, down: Record, up: Record, depth: float) -> None:
    gx, gy, gz = down.px + up.px, down.py + up.py, down.pz + up.pz
    size = math.sqrt(gx * gx + gy * gy + gz * gz)
    ray.normal[0], ray.normal[1], ray.normal[2] = gx / size, gy / size, gz / size
    ray.speed = 1 / math.sqrt(down.px**2 + down.py**2 + down.pz**2)
    ray.cosine = size * ray.speed / 2
    ray.off_grid = depth == depth and (down.off_grid or up.off_grid)
    usable = depth > max(down.floor, up.floor) and not ray.off_grid
    ray.point[0], ray.point[1], ray.point[2] = down.x, down.y, depth if usable else np.nan
    ray.takeoff[0, 0], ray.takeoff[0, 1], ray.takeoff[0, 2] = down.ax, down.ay, down.az
    ray.takeoff[1, 0], ray.takeoff[1, 1], ray.takeoff[1, 2] = up.ax, up.ay, up.az
