"""The layers that the two legs of a reflection cross: P from the sources, S to the receivers."""

import math

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.units import length_unit
from slantwave.earth.layers import ROUNDING, Layers
from slantwave.earth.model import MODES, Earth, Mode, velocity_pair

_FEWEST_STEPS = 128
"""For rays a coarser model is resampled, so that two nodes can describe a gradient."""

_SAME_SPEED = 1e-6
"""Velocities that differ by this share differ only by the rounding of a file."""


def require_image_below(earth: Earth, sz: float, rz: float, z: Axis, x: Axis) -> None:
    """Refuse an image that is not under the stations, or that the model does not reach."""
    vp, vs = earth.velocity("P"), earth.velocity("S")
    length_unit(z, x, *earth.fields)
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
    for mode, leg in zip(MODES, wave_legs(earth, sz, rz, z, x.o), strict=True):
        earth.moduli(mode, leg, np.array([x.o]))  # refuses anisotropy that no rock has


def ray_legs(
    earth: Earth, sz: float, rz: float, base: float, step: float = 0.0
) -> tuple[Layers, Layers]:
    """A `ray_leg` from either station to ``base``, through an earth of flat isotropic layers."""
    if not earth.is_isotropic:
        raise InputError("these rays are isotropic; leave out eps and delta")
    for mode, top in zip(MODES, (sz, rz), strict=True):
        earth.velocity(mode).profile([top, base])  # refuses a model that varies sideways
        earth.station_slowness(mode, np.array([top]), np.zeros(1))
    down, up = ray_leg(earth, "P", sz, base, step=step), ray_leg(earth, "S", rz, base, step=step)
    z = np.union1d(down.depths, up.depths)
    velocity_pair(earth, z[z > max(sz, rz)], np.zeros(1))
    return down, up


def ray_leg(
    earth: Earth, mode: Mode, top: float, base: float, x: ArrayLike = 0.0, step: float = 0.0
) -> Layers:
    """The model's own steps from ``top`` to ``base``, with a column for each of ``x``.

    Beds that are thinner than an image's ``step``, as a log's are, are averaged over it. Otherwise
    the one at a reflector would aim its rays, and a fast streak would block them.
    """
    velocity = earth.velocity(mode)
    velocity.sample([top, base], velocity.x.o)  # refuses a model that stops short
    shaping = [velocity, *(() if earth.is_isotropic else earth.fields)]
    grids = [field.z.ascending() for field in shaping if field.z.n > 1 and not field.is_constant]
    model = min(grids, key=lambda z: z.d, default=Axis(_FEWEST_STEPS, top, base - top))
    first = math.floor((top - model.o) / model.d + ROUNDING)
    last = max(math.ceil((base - model.o) / model.d - ROUNDING), first + 1)
    pieces = math.ceil(_FEWEST_STEPS / model.n)
    depths = model.o + model.d * np.linspace(first, last, (last - first) * pieces + 1)
    slowness = earth.slowness(mode, depths, x, extend=True)
    if _shortest_cycle(depths, slowness.mean(axis=1)) < 2 * step:
        depths = np.linspace(top, base, max(math.ceil((base - top) / step - ROUNDING), 1) + 1)
        slowness = earth.slowness(mode, depths, x, extend=True)
    whole = Layers.between(depths, np.broadcast_to(slowness, (depths.size, np.size(x))))
    upper, lower = whole.holding(np.array([top + 2 * ROUNDING * model.d / pieces, base]))
    crossed = whole[upper : max(lower, upper) + 1]
    return Layers(np.r_[top, crossed.depths[1:-1], base], crossed.slowness)


def _shortest_cycle(depths: Floats, slowness: Floats) -> float:
    """The least distance between two peaks of ``slowness``, or two troughs."""
    changes = np.flatnonzero(~np.isclose(slowness[1:], slowness[:-1], _SAME_SPEED, 0))
    turns = depths[changes[1:][np.diff(np.diff(slowness)[changes] > 0)]]
    return float((turns[2:] - turns[:-2]).min(initial=np.inf))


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
