"""The P and the S velocity, as the two legs of a converted wave meet them on the way down."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory, require_velocity_pair
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.common.units import length_unit

_ROUNDING = 1e-4
"""Depths closer than this fraction of a step are one depth."""


class Descent(NamedTuple):
    """The way from a station down through the depths of an image.

    ``depths`` begins with the station's, and step i ends at the image's depth number ``first + i``,
    which is negative above the image. ``slowness`` has a row for each depth.
    """

    first: int
    depths: Floats
    slowness: Floats

    @property
    def step_slowness(self) -> Floats:
        """The mean over each step."""
        return (self.slowness[:-1] + self.slowness[1:]) / 2


@dataclass(frozen=True, eq=False)
class Medium:
    """Velocities under sources at depth ``sz`` and receivers at ``rz``, for an image on ``z``."""

    vp: Field
    vs: Field
    z: Axis
    sz: float
    rz: float

    @classmethod
    def checked(
        cls, vp: float | Field, vs: float | Field, z: Axis, x: Axis, sz: float, rz: float
    ) -> "Medium":
        """The medium, once it is known to cover the image and the way down to it."""
        medium = cls(as_field(vp, "vp"), as_field(vs, "vs"), z, sz, rz)
        length_unit(z, x, medium.vp, medium.vs)
        if not (math.isfinite(sz) and math.isfinite(rz) and max(sz, rz) < z.last):
            raise InputError(
                f"the image ends at z={z.last:g}, not below sz={sz:g} and rz={rz:g}; "
                "deepen it, or check those depths"
            )
        if (z.last - min(sz, rz)) / z.d > 1e6:
            raise InputError(
                f"the image ends over a million steps of {z.d:g} under the stations; "
                "check the depth axis, sz= and rz="
            )
        for velocity, top in ((medium.vp, sz), (medium.vs, rz)):
            for end in (x.o, x.last):
                velocity.sample([top, z.last], end)
        medium.descents(x.o)
        return medium

    @property
    def is_layered(self) -> bool:
        """Whether both velocities depend on depth alone."""
        return self.vp.is_layered and self.vs.is_layered

    def descents(self, x: ArrayLike) -> tuple[Descent, Descent]:
        """The P leg and the S leg, with a column for each ``x``. The model's edges hold outside."""
        x = np.atleast_1d(x)
        p, s = self._descent(self.vp, self.sz, x), self._descent(self.vs, self.rz, x)
        shared = min(len(p.depths), len(s.depths)) - 1
        vp, vs = 1 / p.slowness[-shared:], 1 / s.slowness[-shared:]
        require_velocity_pair(vp, vs, z=p.depths[-shared:, None], x=x)
        return p, s

    def _descent(self, velocity: Field, top: float, x: Floats) -> Descent:
        z, model = self.z, velocity.z.ascending()
        first = math.ceil((top - z.o) / z.d - _ROUNDING)
        depths = np.maximum(np.r_[top, z.o + z.d * np.arange(first, z.n)], top)
        values = velocity.sample(depths, x, extend=True)
        # Under a node of zero the sea floor lies somewhere in the step, and the next node holds.
        above = model.o + model.d * math.floor((top - model.o) / model.d + _ROUNDING)
        water, floor = velocity.sample([above, above + model.d], x, extend=True).T[..., None]
        values = np.where((water == 0) & (depths < above + model.d), floor, values)
        if values.min() <= 0:
            row, column = np.argwhere(values.T <= 0)[0]
            remedy = "it must be above zero"
            if velocity is self.vs and values[column, row] == 0:
                remedy = "fill the gap or, if that is water, put the receivers under it with rz="
            raise InputError(
                f"{velocity.name} is {values[column, row]:g} at z={depths[row]:g}, "
                f"x={x[column]:g}, where waves need it; {remedy}"
            )
        return Descent(first, depths, np.ascontiguousarray(1 / values.T))


@dataclass(frozen=True)
class _Quotient:
    vp: Field
    vs: Field
    z: Axis
    x: Axis

    @property
    def shape(self) -> tuple[int, int]:
        return self.x.n, self.z.n

    def __getitem__(self, columns: slice, /) -> Array:
        grid = self.z.values, self.x.o + self.x.d * np.arange(*columns.indices(self.x.n))
        p, s = self.vp.sample(*grid), self.vs.sample(*grid)
        require_velocity_pair(p, s, z=grid[0], x=grid[1][:, None])
        if p.min() <= 0 or s.min() < 0 or not s[:, -1].all():
            raise InputError(
                f"{self.vp.name} or {self.vs.name} is not above zero; only Vs may be zero, "
                "in water above the last depth"
            )
        solid = np.where(s > 0, np.arange(self.z.n), self.z.n)
        below = np.minimum.accumulate(solid[:, ::-1], axis=1)[:, ::-1]
        return np.maximum(np.take_along_axis(p / np.where(s > 0, s, 1), below, axis=1), 1)


def velocity_ratio(vp: Field, vs: Field, z: Axis, x: Axis) -> Field:
    """Vp/Vs on the grid of an image, computed as it is needed. Water takes the sea floor's."""
    length_unit(z, x, vp, vs)
    require_memory("the velocity ratio", 64 * z.n, "check the depth axis")
    x = x.window(0, 1) if vp.is_layered and vs.is_layered else x
    return Field(_Quotient(vp, vs, z, x), z, x, "vp/vs")
