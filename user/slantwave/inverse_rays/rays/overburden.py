"""What lies over the reflector: a top layer whose velocity may vary with depth, then interfaces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats
from slantwave.common.checks import require_positive
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.inverse_rays.rays.surfaces import Surface, on_grid, spline_at
from slantwave.inverse_rays.records import Records, named

Velocity: TypeAlias = float | Field | Sequence[float | Field]
"""One layer's velocity, or that of each from the top. The first may be a function of depth."""

_NODES = 4096  # of the top layer's table, between which its velocity is as good as constant
_GRID = ("x", "y", "dx", "dy", "rows", "columns")


class Strata(NamedTuple):
    """A `Cover` as kernels take it.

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
class Cover:
    """The ``speeds`` of the layers, their ``interfaces``, and any ``profile`` of the first."""

    speeds: tuple[float, ...]
    interfaces: tuple[Surface, ...] = ()
    profile: Field | None = None

    @classmethod
    def of(cls, vel: Velocity, above: Sequence[Surface]) -> "Cover":
        """The cover that a caller describes."""
        layers = list(vel) if isinstance(vel, Sequence) or np.ndim(vel) else [vel]  # type: ignore[arg-type]
        if len(layers) != len(above) + 1:
            raise InputError(
                f"the count of velocities is {len(layers)} and that of interfaces {len(above)}; "
                "give vel= one value more than above= has files, the top layer's first"
            )
        speeds = []
        for number, layer in enumerate(layers):
            low, high = layer.bounds if isinstance(layer, Field) else (float(layer),) * 2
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
        top = layers[0]
        profile = top if isinstance(top, Field) and not top.is_constant else None
        return cls(tuple(speeds), tuple(above), profile)

    @property
    def is_uniform(self) -> bool:
        """Whether rays are straight."""
        return not self.interfaces and self.profile is None

    @cached_property
    def strata(self) -> Strata:
        """The cover for kernels."""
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
        return Strata(slowness, coefficients, named(grids, _GRID), column, top, step)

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
def slowness_at(strata: Strata, layer: int, z: float) -> float:
    """The slowness of a layer at the depth ``z``."""
    column = strata.column
    if layer or not len(column):
        return float(strata.slowness[layer])
    # Each step's slowness belongs to its middle, and is interpolated between those.
    place = min(max((z - strata.top) / strata.step - 0.5, 0.0), len(column) - 2.0)
    node = min(int(place), len(column) - 3) if place > 0 else 0
    upper, lower = column[node + 1, 0] - column[node, 0], column[node + 2, 0] - column[node + 1, 0]
    return float((upper + (place - node) * (lower - upper)) / strata.step)


@inlined
def _integrals(strata: Strata, z: float) -> tuple[float, float, float, float]:
    column, place = strata.column, (z - strata.top) / strata.step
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
    strata: Strata, layer: int, squared: float, upper: float, lower: float
) -> tuple[float, float]:
    """The reach over p, and the time, of a ray between two depths, where p² is ``squared``.

    Both are integrals over vertical time of functions of v². Two-point Gaussian quadrature under
    the profile's own moments gives them at a fixed cost, with an error of the fourth order in the
    variation of v. They are NaN for a ray that turns back.
    """
    slowness = strata.slowness[layer]
    if layer or not len(strata.column):
        reach = (lower - upper) / np.sqrt(slowness**2 - squared)
        return reach, reach * slowness**2
    above, below = _integrals(strata, upper), _integrals(strata, lower)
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
    strata: Strata, number: int, x: float, y: float
) -> tuple[float, float, float, float, float, float, bool]:
    """An interface's z, its derivatives by x, y, xx, xy and yy, and whether that is on its grid.

    Off the grid it runs straight on, so that a search can find its way back.
    """
    grid = strata.grids[number]
    coefficients = strata.coefficients[number, : int(grid.rows), : int(grid.columns)]
    column, row = (x - grid.x) / grid.dx, (y - grid.y) / grid.dy
    i = min(column, grid.columns - 3) if column > 0 else 0.0
    j = min(row, grid.rows - 3) if row > 0 else 0.0
    z, p, q, zxx, zxy, zyy = spline_at(coefficients, i, j)
    z += p * (column - i) + q * (row - j)
    dx, dy, inside = grid.dx, grid.dy, on_grid(coefficients, column, row)
    return z, p / dx, q / dy, zxx / dx**2, zxy / (dx * dy), zyy / dy**2, inside


@inlined
def solve_in_place(system: Floats, size: int) -> None:
    """Solve ``size`` linear equations, whose right side, and then solution, is the last column."""
    last = system.shape[1] - 1
    for k in range(size):
        best = k
        for row in range(k + 1, size):
            if abs(system[row, k]) > abs(system[best, k]):
                best = row
        for column in range(k, last + 1):
            system[k, column], system[best, column] = system[best, column], system[k, column]
        for row in range(size):
            factor = system[row, k] / system[k, k]
            if row != k and factor != 0:
                for column in range(k, last + 1):
                    system[row, column] -= factor * system[k, column]
    for k in range(size):
        system[k, last] /= system[k, k]
