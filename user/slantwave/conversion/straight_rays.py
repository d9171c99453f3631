"""Conversion points under constant velocities: the paper's equations, in NumPy alone.

Depth is that of the conversion point, below the stations. The paper's θ is minus our dip.
"""

import numpy as np

from slantwave.common.arrays import Array, Floats
from slantwave.common.kernels import inlined

METHODS = ("exact", "dacp", "adacp", "acp")

_TOLERANCE = 1e-12


def straight_points(
    method: str, offset: Floats, depth: Floats, slope: Floats, vpvs: float
) -> Floats:
    """The signed distance from source to conversion point, or NaN where that is unphysical."""
    offset, depth, slope = np.broadcast_arrays(offset, depth, 0.0 if method == "acp" else slope)
    buried = depth > 0
    offset, depth, slope = offset[buried], depth[buried], slope[buried]
    if method in ("acp", "adacp"):
        found = vpvs / (1 + vpvs) * offset - depth * slope  # Tang et al. (2010), eqs. 1 and 13
    else:
        found = _quadratic_root(offset, depth, slope, vpvs)
    if method == "exact":
        found = _snell_root(found, offset, depth, slope, vpvs)
    stations_above = (depth - slope * found > 0) & (depth + slope * (offset - found) > 0)
    points = np.full(buried.shape, np.nan)
    points[buried] = np.where(stations_above, found, np.nan)
    return points


@inlined
def incidence(tangent: Array, slope: Array) -> tuple[Array, Array]:
    """Sine and cosine of the angle from a reflector's normal, for a ray that comes down to it.

    Tang et al. (2010), eq. 7. ``tangent`` is dx/dz along the ray. For the leg that goes up, take
    the distance gained toward +x per unit of rise, and change the sign of ``slope``.
    """
    scale = 1 / np.sqrt((1 + tangent**2) * (1 + slope**2))
    return (tangent + slope) * scale, (1 - tangent * slope) * scale


@inlined
def rising_sine(sine: Array, cosine: Array) -> Array:
    """The sine, made to go on rising past grazing, so that Snell's law has one root and no more."""
    rising: Array = sine + 2 * (cosine < 0) * (np.sign(sine) - sine)
    return rising


def _quadratic_root(offset: Floats, depth: Floats, slope: Floats, vpvs: float) -> Floats:
    """Tang et al. (2010), eq. 11, rationalised so that it holds at zero dip and on both sides."""
    contrast = (vpvs - 1) / (vpvs + 1)
    tilt = -slope / (1 + slope**2) * offset
    root = np.sqrt(depth**2 + 2 * depth * contrast * tilt + tilt**2)
    shift: Floats = offset * (2 * depth * contrast + tilt) / (2 * (depth + root))
    return offset / 2 - depth * slope + shift


def _snell_root(guess: Floats, offset: Floats, depth: Floats, slope: Floats, vpvs: float) -> Floats:
    """Newton's method, halving the bracket between the two normal rays whenever it falters."""
    points = guess / depth
    spread = offset / depth
    low, high = np.minimum(spread, 0) - slope, np.maximum(spread, 0) - slope
    stride = high - low
    pending = np.arange(points.size)
    while pending.size:
        down = points[pending]
        up = spread - down
        sin_p, cos_p = incidence(down, slope)
        sin_s, cos_s = incidence(up, -slope)
        excess = rising_sine(sin_p, cos_p) - vpvs * rising_sine(sin_s, cos_s)
        rate = np.abs(cos_p) / (1 + down**2) + vpvs * np.abs(cos_s) / (1 + up**2)
        low, high = np.where(excess < 0, down, low), np.where(excess > 0, down, high)
        newton = down - excess / np.maximum(rate, np.finfo(np.float32).tiny)
        sound = (low <= newton) & (newton <= high) & (np.abs(newton - down) <= stride / 2)
        points[pending] = better = np.where(sound, newton, (low + high) / 2)
        stride = np.abs(better - down)
        moving = stride > _TOLERANCE * (np.abs(spread) + np.abs(slope))
        pending, spread, slope, low, high, stride = (
            values[moving] for values in (pending, spread, slope, low, high, stride)
        )
    return points * depth
