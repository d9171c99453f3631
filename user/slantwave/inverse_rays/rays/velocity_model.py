"""What lies over the reflector: a top layer whose velocity may vary with depth, then interfaces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats
from slantwave.common.checks import require_positive
from slantwave.common.cubes import as_cube
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.earth.arguments import require_isotropic
from slantwave.earth.model import AnyEarth, as_earth, is_earth, station_depths
from slantwave.inverse_rays.rays.surfaces import Surface, on_grid, spline_at
from slantwave.inverse_rays.records import Records, named

Velocity: TypeAlias = AnyEarth | Sequence[AnyEarth]
"""One layer's velocity, or that of each from the top. The first may be a function of depth."""

_NODES = 4096  # of the top layer's table, between which its velocity is as good as constant
_GRID = ("x", "y", "dx", "dy", "rows", "columns")


class PackedModel(NamedTuple):
    """A `VelocityModel` as kernels take it.

    Layer ``k`` has ``slowness[k]``, and ends on the spline of ``coefficients[k]`` and ``grids[k]``.
    If the top one varies, ``column`` has a row for each ``step`` of depth from ``top``: the
    integrals over vertical time of 1, w, w² and w³, where w = (v · slowness[0])² − 1.
    """

    slowness: Floats
    coefficients: Floats
    grids: Records
    column: Floats
    top: float
    step: float


@dataclass(frozen=True, eq=False)
class VelocityModel:
    """The ``speeds`` of the layers from the top, and the ``interfaces`` between them.

    If the top layer has a ``profile`` over depth, its speed is the middle of that one's range.
    """

    speeds: tuple[float, ...]
    interfaces: tuple[Surface, ...] = ()
    profile: Field | None = None

    @classmethod
    def of(cls, layers: Sequence[Field], above: Sequence[Surface]) -> "VelocityModel":
        """The model with these velocities between these interfaces, once they are checked."""
        if len(layers) != len(above) + 1:
            raise InputError(
                f"the count of velocities is {len(layers)} and that of interfaces {len(above)}; "
                "give vel= one value more than above= has files, the top layer's first"
            )
        speeds = []
        for number, layer in enumerate(layers):
            low, high = layer.bounds
            require_positive("vel", low)
            if number and high > low:
                raise InputError(
                    f"the velocity of layer {number + 1} varies; give a number for each layer but "
                    "the top one"
                )
            speeds.append((low + high) / 2)
        if max(speeds) > 30 * min(speeds):  # more than air against ice, or than any rock
            raise InputError(
                f"vel= has both {min(speeds):g} and {max(speeds):g}; give them in one unit"
            )
        require_in_order(above)
        return cls(tuple(speeds), tuple(above), None if layers[0].is_constant else layers[0])

    @property
    def is_uniform(self) -> bool:
        """Whether rays are straight."""
        return not self.interfaces and self.profile is None

    @cached_property
    def packed(self) -> PackedModel:
        """The model as arrays, which kernels can take."""
        splines = [surface._spline.coefficients for surface in self.interfaces]
        largest = np.max([(1, 1), *(each.shape for each in splines)], axis=0)
        coefficients, grids = np.zeros((len(splines), *largest)), np.zeros((len(splines), 6))
        for k, (surface, each) in enumerate(zip(self.interfaces, splines, strict=True)):
            coefficients[k, : each.shape[0], : each.shape[1]] = each
            grids[k] = surface.x.o, surface.y.o, surface.x.d, surface.y.d, *each.shape
        column, top, step = np.zeros((0, 4)), 0.0, 1.0
        if self.profile is not None:
            z = self.profile.z.ascending()
            top, step = z.o, (z.last - z.o) / _NODES
            # A node beyond each end carries on the end's velocity, which holds from there.
            v = self.profile.profile(top + step * (np.arange(_NODES + 2) - 0.5), extend=True)
            w = (v / self.speeds[0]) ** 2 - 1
            terms = step / v[:, None] * w[:, None] ** np.arange(4)
            column, top = np.vstack([np.zeros(4), np.cumsum(terms, axis=0)]), top - step
        slowness = 1 / np.array(self.speeds)
        return PackedModel(slowness, coefficients, named(grids, _GRID), column, top, step)

    def flattened(self, top: float, time: float) -> tuple[float, float, float]:
        """With each interface at its median depth, where a two-way ``time`` from ``top`` reaches.

        Returns that depth, the root-mean-square velocity above it, and the height from which a
        straight ray in the last layer would arrive with a wavefront as curved as the true one.
        """
        bases = [float(np.median(surface.depth)) for surface in self.interfaces]
        steps, z, weighted = 200, top, 0.0
        for _ in range(steps):
            speed = self.speeds[layer := sum(z >= base for base in bases)]
            if not layer and self.profile is not None:
                speed = float(self.profile.profile(z, extend=True)[0])
            z += speed * time / (2 * steps)
            weighted += speed**2 * time / (2 * steps)
        return z, math.sqrt(2 * weighted / time), weighted / speed

    def require_profile_to(self, depth: float) -> None:
        """Refuse a profile that ends well above ``depth``, as one in other units would."""
        if self.profile is not None:
            base = float(np.median(self.interfaces[0].depth)) if self.interfaces else depth
            self.profile.profile(0.9 * base)


def as_layers(vel: Velocity) -> tuple[list[Field], tuple[float, float]]:
    """The P velocity of each of a caller's layers, and any sz and rz that come with them."""
    given: Any = vel
    is_list = isinstance(vel, list | tuple) or (as_cube(vel) is None and np.ndim(given) > 0)
    layers = list(given) if is_list else [given]
    depths = {station_depths(layer) for layer in layers} - {(0.0, 0.0)}
    if len(depths) > 1:
        raise InputError("the layers of vel= come with different sz or rz; give those only once")
    return [_p_velocity(layer) for layer in layers], next(iter(depths), (0.0, 0.0))


def _p_velocity(layer: Any) -> Field:
    if not is_earth(layer):
        return as_field(layer, "vel")
    require_isotropic(earth := as_earth(layer), "the tracing of inverse rays")
    return earth.velocity("P")


def require_in_order(surfaces: Sequence[Surface]) -> None:
    """Refuse a surface that is mostly above the one before it."""
    for number, (upper, lower) in enumerate(pairwise(surfaces), 1):
        gaps = lower.depth_at(upper.x.values, upper.y.values[:, None]) - upper.depth
        if np.sum(gaps < 0) > np.sum(gaps >= 0):
            raise InputError(
                f"interface {number} is deeper than the surface after it; "
                "list above= top first, and only what lies over the reflector"
            )


@inlined
def slowness_at(model: PackedModel, layer: int, z: float) -> float:
    """The slowness of a layer at the depth ``z``."""
    column = model.column
    if layer or not len(column):
        return float(model.slowness[layer])
    # Each step's slowness belongs to its middle, and is interpolated between those.
    place = min(max((z - model.top) / model.step - 0.5, 0.0), len(column) - 2.0)
    node = min(int(place), len(column) - 3) if place > 0 else 0
    upper, lower = column[node + 1, 0] - column[node, 0], column[node + 2, 0] - column[node + 1, 0]
    return float((upper + (place - node) * (lower - upper)) / model.step)


@inlined
def _integrals(model: PackedModel, z: float) -> tuple[float, float, float, float]:
    column, place = model.column, (z - model.top) / model.step
    k = int(min(place, len(column) - 2.0)) if place > 0 else 0
    b, a = place - k, 1 - place + k
    return (
        a * column[k, 0] + b * column[k + 1, 0],
        a * column[k, 1] + b * column[k + 1, 1],
        a * column[k, 2] + b * column[k + 1, 2],
        a * column[k, 3] + b * column[k + 1, 3],
    )


@inlined
def descend(
    model: PackedModel, layer: int, squared: float, upper: float, lower: float
) -> tuple[float, float]:
    """A ray's horizontal reach over its ray parameter p, and its time, between two depths.

    ``squared`` is p². Both are integrals over vertical time of functions of v². Two-point Gaussian
    quadrature under the profile's own moments gives them at a fixed cost, with an error of the
    fourth order in the variation of v. They are NaN for a ray that turns back.
    """
    slowness = model.slowness[layer]
    if layer or not len(model.column):
        reach = (lower - upper) / np.sqrt(slowness**2 - squared)
        return reach, reach * slowness**2
    above, below = _integrals(model, upper), _integrals(model, lower)
    time = below[0] - above[0]
    if time == 0:
        return 0.0, 0.0
    mean = (below[1] - above[1]) / time
    variance = max((below[2] - above[2]) / time - mean**2, 0.0)
    third = (below[3] - above[3]) / time - mean * (3 * variance + mean**2)
    lean = third / (2 * variance) if variance > 1e-9 else 0.0  # below that it is all rounding
    gap = math.sqrt(lean**2 + variance)
    share = 0.5 - lean / (2 * gap) if gap > 0 else 0.5
    fast, slow = (1 + mean + lean + gap) / slowness**2, (1 + mean + lean - gap) / slowness**2
    in_fast = time * share / np.sqrt(1 - squared * fast)
    in_slow = time * (1 - share) / np.sqrt(1 - squared * slow)
    return in_fast * fast + in_slow * slow, in_fast + in_slow


@inlined
def interface_at(
    model: PackedModel, number: int, x: float, y: float
) -> tuple[float, float, float, float, float, float, bool]:
    """An interface's z, its derivatives by x, y, xx, xy and yy, and whether that is on its grid.

    Off the grid it runs straight on, so that a search can find its way back.
    """
    grid = model.grids[number]
    coefficients = model.coefficients[number, : int(grid.rows), : int(grid.columns)]
    column, row = (x - grid.x) / grid.dx, (y - grid.y) / grid.dy
    i = min(column, grid.columns - 3) if column > 0 else 0.0
    j = min(row, grid.rows - 3) if row > 0 else 0.0
    z, p, q, zxx, zxy, zyy = spline_at(coefficients, i, j)
    z += p * (column - i) + q * (row - j)
    dx, dy, inside = grid.dx, grid.dy, on_grid(coefficients, column, row)
    return z, p / dx, q / dy, zxx / dx**2, zxy / (dx * dy), zyy / dy**2, inside
