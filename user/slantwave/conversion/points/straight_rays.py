"""Conversion points under constant velocities: the four methods, in NumPy alone.

Depth is that of the conversion point, below the stations. The paper's θ is minus our dip.
"""

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.conversion.equations import adacp, dacp, incidence
from slantwave.conversion.points.laws import LAWS, LINEAR, SNELL, excess

METHODS = tuple(LAWS)

_TOLERANCE = 1e-12
"""A root is found when its step is under this share of its size, near double precision."""


def straight_points(
    method: str, offset: Floats, depth: Floats, slope: Floats, vpvs: float
) -> Floats:
    """The signed distance from source to conversion point, or NaN where that is unphysical."""
    offset, depth, slope = np.broadcast_arrays(offset, depth, 0.0 if method == "acp" else slope)
    buried = depth > 0
    offset, depth, slope = offset[buried], depth[buried], slope[buried]
    found = (adacp if LAWS[method] == LINEAR else dacp)(offset, depth, -slope, vpvs)
    if LAWS[method] == SNELL:
        found = snell_root(found, offset, depth, slope, vpvs)
    stations_above = (depth - slope * found > 0) & (depth + slope * (offset - found) > 0)
    points = np.full(buried.shape, np.nan)
    points[buried] = np.where(stations_above, found, np.nan)
    return points


def snell_root(guess: Floats, offset: Floats, depth: Floats, slope: Floats, vpvs: float) -> Floats:
    """Newton's method, halving the bracket between the two normal rays whenever it falters."""
    points = guess / depth
    spread = offset / depth
    low, high = np.minimum(spread, 0) - slope, np.maximum(spread, 0) - slope
    stride = high - low
    pending = np.arange(points.size)
    while pending.size:
        down = points[pending]
        up = spread - down
        sin_p, cos_p = incidence(down, 1.0, -slope)
        sin_s, cos_s = incidence(up, 1.0, slope)
        miss = excess(SNELL, vpvs, sin_p, cos_p, sin_s, cos_s)
        rate = np.abs(cos_p) / (1 + down**2) + vpvs * np.abs(cos_s) / (1 + up**2)
        low, high = np.where(miss < 0, down, low), np.where(miss > 0, down, high)
        newton = down - miss / np.maximum(rate, np.finfo(np.float32).tiny)
        sound = (low <= newton) & (newton <= high) & (np.abs(newton - down) <= stride / 2)
        points[pending] = better = np.where(sound, newton, (low + high) / 2)
        stride = np.abs(better - down)
        moving = stride > _TOLERANCE * (np.abs(spread) + np.abs(slope))
        pending, spread, slope, low, high, stride = (
            values[moving] for values in (pending, spread, slope, low, high, stride)
        )
    return points * depth
