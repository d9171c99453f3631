"""The flat layers between the stations and a reflector."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.checks import require_velocity_pair
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field

_FEWEST_STEPS = 128
"""A coarser model is resampled, so that two nodes can describe a gradient."""

_ROUNDING = 1e-4
"""Depths closer than this fraction of a step are one depth."""


class Layers(NamedTuple):
    """Layers of constant ``slowness`` under a station; ``depths`` holds their tops and the base."""

    depths: Floats
    slowness: Floats

    def holding(self, z: Floats) -> Integers:
        """The layer through which a ray comes down to each depth: on a boundary, the upper."""
        return np.searchsorted(self.depths[1:-1] + _ROUNDING * np.diff(self.depths)[1:], z)


@dataclass(frozen=True)
class Overburden:
    """The velocities above a reflector, and the depths of the stations within them.

    Parameters
    ----------
    vp
        Velocity of the wave that goes down: a number, or a `Field` of depth alone.
    vs
        Velocity of the wave that comes up. It may be zero above the receivers, as in water.
        Give ``vp`` again for P-P waves.
    sz, rz
        Depth of the sources and of the receivers.
    """

    vp: float | Field
    vs: float | Field
    sz: float = 0.0
    rz: float = 0.0

    def __post_init__(self) -> None:
        if not (math.isfinite(self.sz) and math.isfinite(self.rz)):
            raise InputError(f"sz={self.sz:g} and rz={self.rz:g}; give finite depths")

    @property
    def datum(self) -> float:
        """The depth of the deeper stations; a reflection comes from below it."""
        return max(self.sz, self.rz)


def legs_of(overburden: Overburden, deepest: float) -> tuple[Layers, Layers]:
    """What the P leg and the S leg cross on their way to ``deepest``, below the datum."""
    vp, vs = as_field(overburden.vp, "vp"), as_field(overburden.vs, "vs")
    down = _cut(vp, overburden.sz, deepest, under_water=False)
    up = _cut(vs, overburden.rz, deepest, under_water=True)
    z = np.union1d(down.depths, up.depths)
    z = z[z > overburden.datum]
    require_velocity_pair(vp.profile(z), vs.profile(z), z=z)
    return down, up


def _cut(velocity: Field, top: float, base: float, under_water: bool) -> Layers:
    """The steps of the model from ``top`` to ``base``, each with the mean slowness of its ends."""
    velocity.profile([top, base])  # refuses a model that varies sideways or stops short
    if velocity.is_constant:
        if velocity.bounds[0] <= 0:
            raise InputError(f"{velocity.name} is {velocity.bounds[0]:g}; it must be above zero")
        return Layers(np.array([top, base]), np.array([1 / velocity.bounds[0]]))

    model = velocity.z.ascending()
    first = math.floor((top - model.o) / model.d + _ROUNDING)
    last = max(math.ceil((base - model.o) / model.d - _ROUNDING), first + 1)
    nodes = model.o + model.d * np.arange(first, last + 1)
    values = velocity.profile(nodes, extend=True)
    if under_water and values[0] == 0:  # the sea floor lies somewhere in the first step
        values[0] = values[1]
    if (stopped := np.flatnonzero(values <= 0)).size:
        at = stopped[-1] if under_water and values[0] == 0 else stopped[0]
        remedy = "it must be above zero"
        if under_water and values[at] == 0:
            remedy = "fill the gap or, if that is water, put the receivers under it with rz="
        raise InputError(
            f"{velocity.name} is {values[at]:g} at z={nodes[at]:g}, where rays need it; {remedy}"
        )

    pieces = math.ceil(_FEWEST_STEPS / model.n)
    depths = np.linspace(nodes[0], nodes[-1], (last - first) * pieces + 1)
    slowness = 1 / np.interp(depths, nodes, values)
    whole = Layers(depths, (slowness[:-1] + slowness[1:]) / 2)
    upper, lower = whole.holding(np.array([top + 2 * _ROUNDING * model.d / pieces, base]))
    lower = max(lower, upper)
    return Layers(
        np.r_[top, depths[upper + 1 : lower + 1], base], whole.slowness[upper : lower + 1]
    )
