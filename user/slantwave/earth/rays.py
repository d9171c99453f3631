"""Rays between a station and a depth, through flat layers, for kernels to call.

A fan of rays is shot once for each depth, and any other ray is interpolated within it. A ray is
named by u, the tangent of its angle in the fastest layer: its reach is then smooth and nearly
linear in u right up to the critical angle, and exactly linear where there is one layer.

`traveltimes` serves any earth, but its tables are linear between directions, in single precision.
These fans are cubic and in double precision, so they stay true for rays near grazing.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats, Integers
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.interpolation import hermite

_TANGENTS = np.sinh(0.1 * np.arange(96))
"""The u of a fan's rays: 0.1 apart near the vertical, and 10% apart out to 0.01° from grazing."""

_SECANTS = np.hypot(1, _TANGENTS)
_SINES = _TANGENTS / _SECANTS


class FlatLeg(NamedTuple):
    """A leg's `Layers` for kernels, with its possible ``ends`` and the ``last`` layer to each."""

    tops: Floats
    slowness: Floats
    ends: Floats
    last: Integers

    @classmethod
    def through(cls, layers: Layers, ends: Floats) -> "FlatLeg":
        """The leg from the top of ``layers`` to each of the depths ``ends``."""
        return cls(layers.depths, layers.reference, ends, layers.holding(ends))


class Fan(NamedTuple):
    """Each ray's sideways ``reach``, its ``time``, and its ``spread``, which is d(reach)/du.

    ``least`` is the slowness of the fastest layer that the rays cross, and ``local`` of the last.
    """

    reach: Floats
    time: Floats
    spread: Floats
    least: float
    local: float


@inlined
def _crossed(leg: FlatLeg, end: int, layer: int) -> float:
    """How much of a layer lies above the depth ``end``."""
    base = leg.ends[end] if layer == leg.last[end] else leg.tops[layer + 1]
    return float(base - leg.tops[layer])


@inlined
def shoot_fan(leg: FlatLeg, end: int) -> Fan:
    """The fan between the station and the depth number ``end``."""
    least, rays = leg.slowness[0], _TANGENTS.size
    for layer in range(leg.last[end] + 1):
        least = min(least, leg.slowness[layer])
    reach, time, spread = np.zeros(rays), np.zeros(rays), np.zeros(rays)
    for layer in range(leg.last[end] + 1):
        thickness, slowness = _crossed(leg, end, layer), leg.slowness[layer]
        ratio = least / slowness
        bending = (vertical_slowness(slowness, least) / slowness) ** 2
        for ray in range(rays):
            root = 1 / math.sqrt(1 + bending * _TANGENTS[ray] ** 2)
            reach[ray] += thickness * ratio * root * _TANGENTS[ray]
            time[ray] += thickness * slowness * root * _SECANTS[ray]
            spread[ray] += thickness * ratio * root**3
    return Fan(reach, time, spread, least, leg.slowness[leg.last[end]])


@inlined
def arrival(fan: Fan, reach: float, ray: int) -> tuple[Any, float, int]:
    """The tangent at depth, and the time, of the ray of a signed ``reach``.

    The search starts at ``ray``, and the ray at which it ends is returned for the next one.
    """
    distance, least, local = abs(reach), fan.least, fan.local
    while ray > 0 and fan.reach[ray] > distance:
        ray -= 1
    while ray < _TANGENTS.size - 1 and fan.reach[ray + 1] <= distance:
        ray += 1
    beyond = distance - fan.reach[ray]
    if ray == _TANGENTS.size - 1:
        u = _TANGENTS[ray] + beyond / fan.spread[ray]
        time = fan.time[ray] + beyond * least
    else:
        gap = fan.reach[ray + 1] - fan.reach[ray]
        rises = gap / fan.spread[ray], gap / fan.spread[ray + 1]
        u = hermite(beyond / gap, _TANGENTS[ray], _TANGENTS[ray + 1], *rises)
        rises = gap * least * _SINES[ray], gap * least * _SINES[ray + 1]
        time = hermite(beyond / gap, fan.time[ray], fan.time[ray + 1], *rises)
    tangent = least * u / math.sqrt(local**2 + u**2 * (local - least) * (local + least))
    return math.copysign(tangent, reach), time, ray


@inlined
def normal_ray(leg: FlatLeg, end: int, slope: float) -> tuple[float, float]:
    """The reach and d(reach)/dp of the ray along a reflector's normal; NaN if it turns back."""
    p = leg.slowness[leg.last[end]] * slope / math.sqrt(1 + slope**2)
    reach = spread = 0.0
    for layer in range(leg.last[end] + 1):
        thickness, slowness = _crossed(leg, end, layer), leg.slowness[layer]
        vertical = vertical_slowness(slowness, p)
        if vertical == 0:
            return math.nan, math.nan
        reach += thickness * p / vertical
        spread += thickness * slowness**2 / vertical**3
    return reach, spread
