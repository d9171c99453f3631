"""Reflections under layers that refract, by bending straight rays until their time is stationary.

A path is a chain of nodes: the source, one on each interface on the way down, the reflection point,
one on each interface on the way up, and the receiver. Newton's method slides the inner nodes along
their surfaces. Snell's law appears nowhere, so these times remain a check on the imaging.
"""

import math

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Floats, Integers
from slantwave.inverse_rays.rays.elimination import solve_in_place
from slantwave.inverse_rays.rays.velocity_model import (
    PackedModel,
    descend,
    interface_at,
    slowness_at,
)
from slantwave.inverse_rays.records import Records, record_type

_NODE = record_type(
    *("x", "y", "z", "p", "q", "zxx", "zxy", "zyy"), surface=np.int64, inside=np.bool_
)
"""A node: its place, the derivatives of its surface there, the number of that or −1 at a station,
and whether it is on that surface's grid."""

_MOST_STEPS = 60  # a start may be far from its ray, and steps are limited
_STATIONARY = 1e-10  # the step, as a share of the path, that counts as none
_LONGEST = 0.3  # the longest step of a node, as a share of its distance from the nearer neighbour


@kernel
def bend(model: PackedModel, traces: Records, rows: Integers, rays: Records) -> None:
    """Bend straight ``rays``, of these ``rows`` of ``traces``. The last interface is the reflector.

    Each then has its time as its length, or NaN if it has left a grid or found no path.
    """
    last = len(model.grids) - 1
    nodes, system = np.empty(2 * last + 3, _NODE), np.empty((4 * last + 2, 4 * last + 3))
    for index, ray in enumerate(rays):
        trace = traces[rows[index]]
        ends = ((trace.sx, trace.sy, trace.sz), (trace.rx, trace.ry, trace.rz))
        count = middle = 0
        for end in range(2):
            x, y, z = ends[end]
            for k in range(last + 1):  # the station and the interfaces under it, in the ray's order
                surface = last - 1 - k if end else k - 1
                node, base = nodes[count], z
                if surface >= 0:
                    base = interface_at(model, surface, x, y)[0]
                if surface < 0 or base > z + 1e-9 * abs(z):
                    share = min((base - z) / (ray.z - z), 0.9 + 0.09 * surface / (last + 1))
                    node.x, node.y, node.z = x + share * (ray.x - x), y + share * (ray.y - y), z
                    node.surface, node.inside = surface, True
                    node.p = node.q = node.zxx = node.zxy = node.zyy = 0.0
                    count += 1
            if not end:
                nodes[count].x, nodes[count].y, nodes[count].surface = ray.x, ray.y, last
                middle, count = count, count + 1
        time, path = _relax(model, nodes[:count], middle, system), nodes[:count]
        point = path[middle]
        nz = 1 / math.sqrt(1 + point.p**2 + point.q**2)
        ray.x, ray.y, ray.z = point.x, point.y, point.z
        ray.nx, ray.ny, ray.nz = -point.p * nz, -point.q * nz, nz
        ray.length = time if _is_real(path, middle) else np.nan


@inlined
def _relax(model: PackedModel, path: Records, middle: int, system: Floats) -> float:
    """Slide the inner nodes until the time is stationary, and return that; NaN if it never is."""
    size = 2 * len(path) - 4
    for _ in range(_MOST_STEPS):
        for node in path[1:-1]:
            node.z, node.p, node.q, node.zxx, node.zxy, node.zyy, node.inside = interface_at(
                model, node.surface, node.x, node.y
            )
        system.fill(0.0)
        time = total = 0.0
        for k in range(len(path) - 1):
            # A run lies in the layer over the surface of its lower node.
            time += _add_run(model, path, k, path[k + (k < middle)].surface, system)
            total += _apart(path, k)
        solve_in_place(system, size)
        damping, longest = 1.0, 0.0
        for k in range(1, len(path) - 1):
            step = math.hypot(system[2 * k - 2, -1], system[2 * k - 1, -1])
            room = max(_LONGEST * min(_apart(path, k - 1), _apart(path, k)), 0.01 * total)
            damping, longest = max(damping, step / room), longest + step
        if not longest > _STATIONARY * total:
            return time if longest == longest else np.nan
        for k in range(1, len(path) - 1):
            path[k].x -= system[2 * k - 2, -1] / damping
            path[k].y -= system[2 * k - 1, -1] / damping
    return np.nan


@inlined
def _apart(path: Records, k: int) -> float:
    a, b = path[k], path[k + 1]
    return math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2 + (b.z - a.z) ** 2)


@inlined
def _add_run(model: PackedModel, path: Records, k: int, layer: int, system: Floats) -> float:
    """The time from node ``k`` to the next, whose gradient and Hessian are added to ``system``.

    The Hessian is that of a straight run, which in a gradient only slows the convergence.
    """
    a, b, length = path[k], path[k + 1], _apart(path, k)
    dx, dy, dz = b.x - a.x, b.y - a.y, b.z - a.z
    time, p = length * model.slowness[layer], model.slowness[layer] / length
    if not layer and len(model.column):
        time, p = _through_profile(model, math.hypot(dx, dy), min(a.z, b.z), max(a.z, b.z))
    stiffness = time / length**2
    for i in range(max(k, 1), min(k + 2, len(path) - 1)):
        one, sign = path[i], 1.0 if i > k else -1.0
        vertical = slowness_at(model, layer, one.z) ** 2 - p * p * (dx * dx + dy * dy)
        pz = (
            math.copysign(1.0, dz) * np.sqrt(vertical)
            if not layer and len(model.column)
            else p * dz
        )
        for u in range(2):
            row, rise = 2 * i - 2 + u, one.q if u else one.p
            system[row, -1] += sign * (p * (dy if u else dx) + pz * rise)
            system[row, 2 * i - 2] += sign * pz * (one.zxy if u else one.zxx)
            system[row, 2 * i - 1] += sign * pz * (one.zyy if u else one.zxy)
            for j in range(max(k, 1), min(k + 2, len(path) - 1)):
                for v in range(2):
                    other = path[j].q if v else path[j].p
                    along = ((dy if u else dx) + dz * rise) * ((dy if v else dx) + dz * other)
                    across = (u == v) + rise * other - along / length**2
                    system[row, 2 * j - 2 + v] += stiffness * (across if i == j else -across)
    return float(time)


@inlined
def _through_profile(
    model: PackedModel, reach: float, upper: float, lower: float
) -> tuple[float, float]:
    """The time of the ray with this ``reach`` between two depths, and its p over that reach.

    Scaling the ray's tangent by its shortfall converges at once where the velocity is constant.
    """
    slowness = min(slowness_at(model, 0, upper), slowness_at(model, 0, lower))
    tangent = reach / (lower - upper) if lower > upper else np.nan
    for _ in range(_MOST_STEPS):
        p = slowness * tangent / math.sqrt(1 + tangent**2)
        per_p, time = descend(model, 0, p * p, upper, lower)
        if abs(p * per_p - reach) <= 1e-12 * (reach + lower - upper):
            return time, 1 / per_p
        tangent *= reach / (p * per_p) if per_p == per_p else 0.8
    return np.nan, np.nan


@inlined
def _is_real(path: Records, middle: int) -> bool:
    """Whether every node is on its grid, and the ray crosses each surface in its own direction."""
    for k in range(1, len(path) - 1):
        node = path[k]
        for side in (-1, 1):
            other = path[k + side]
            above = node.z + node.p * (other.x - node.x) + node.q * (other.y - node.y) > other.z
            if not node.inside or above != (k == middle or (k < middle) == (side < 0)):
                return False
    return True
