"""The layers that the two legs of a reflection cross: P from the sources, S to the receivers."""

import math

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.units import length_unit
from slantwave.earth.layers import ROUNDING, Layers
from slantwave.earth.model import Earth, Mode, velocity_pair

_FEWEST_STEPS = 128
"""For rays a coarser model is resampled, so that two nodes can describe a gradient."""


def require_image_below(earth: Earth, sz: float, rz: float, z: Axis, x: Axis) -> None:
    """Refuse an image that is not under the stations, or that the model does not reach."""
    vp, vs = earth.velocity("P"), earth.velocity("S")
    length_unit(z, x, vp, vs)
    if not (math.isfinite(sz) and math.isfinite(rz) and max(sz, rz) < z.last):
        raise InputError(
            f"the image ends at z={z.last:g}, not below the stations at sz={sz:g} and rz={rz:g}; "
            "deepen it with nz=, or check those depths"
        )
    if (z.last - min(sz, rz)) / z.d > 1e6:
        raise InputError(
            f"the image ends over a million steps of {z.d:g} under the stations; "
            "check the depth axis, sz= and rz="
        )
    for end in (x.o, x.last):
        vp.sample([sz, z.last], end)
        vs.sample([rz, z.last], end)
    wave_legs(earth, sz, rz, z, x.o)


def ray_legs(earth: Earth, sz: float, rz: float, base: float) -> tuple[Layers, Layers]:
    """The model's own steps, from either station to ``base``. It must not vary sideways."""
    down, up = _ray_leg(earth, "P", sz, base), _ray_leg(earth, "S", rz, base)
    z = np.union1d(down.depths, up.depths)
    velocity_pair(earth, z[z > max(sz, rz)], np.zeros(1))
    return down, up


def _ray_leg(earth: Earth, mode: Mode, top: float, base: float) -> Layers:
    velocity = earth.velocity(mode)
    velocity.profile([top, base])  # refuses a model that varies sideways or stops short
    at_station = earth.station_slowness(mode, np.array([top]), np.zeros(1))
    if velocity.is_constant:
        return Layers(np.array([top, base]), at_station[:, None])
    model = velocity.z.ascending()
    first = math.floor((top - model.o) / model.d + ROUNDING)
    last = max(math.ceil((base - model.o) / model.d - ROUNDING), first + 1)
    pieces = math.ceil(_FEWEST_STEPS / model.n)
    depths = model.o + model.d * np.linspace(first, last, (last - first) * pieces + 1)
    whole = Layers.between(depths, earth.slowness(mode, depths, extend=True))
    upper, lower = whole.holding(np.array([top + 2 * ROUNDING * model.d / pieces, base]))
    crossed = whole[upper : max(lower, upper) + 1]
    return Layers(np.r_[top, crossed.depths[1:-1], base], crossed.slowness)


def wave_legs(earth: Earth, sz: float, rz: float, z: Axis, x: ArrayLike) -> tuple[Layers, Layers]:
    """The steps of an image on ``z``, from either station down. The model's edges hold outside."""
    down, up = levels_below(sz, z), levels_below(rz, z)
    p, s = earth.slowness("P", down, x, extend=True), earth.slowness("S", up, x, extend=True)
    columns = np.ravel(x)[: max(p.shape[1], s.shape[1])]
    velocity_pair(earth, min(down, up, key=len)[1:], columns)
    return Layers.between(down, p), Layers.between(up, s)


def levels_below(top: float, z: Axis) -> Floats:
    """``top``, and then the depths of ``z`` from there down, continued upward if need be."""
    first = math.ceil((top - z.o) / z.d - ROUNDING)
    return np.asarray(np.maximum(np.r_[top, z.o + z.d * np.arange(first, z.n)], top))
