"""Conversion points, times and angles of rays that bend through flat isotropic layers.

`newton.find_point` could serve here too, but its tables are too coarse for rays near grazing. Just
under the top of a fast layer it can miss an exact point by 0.4 m, and one of the law of tangents by
300 m. So `sfdacp` and the stack's table use these rays wherever the earth allows.
"""

import math

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.machine.threads import shares, thread_count, threaded_each
from slantwave.conversion.equations import adacp, incidence
from slantwave.conversion.points.laws import LAWS, LINEAR, excess
from slantwave.earth import Earth
from slantwave.earth.legs import ray_legs
from slantwave.earth.levels import Levels
from slantwave.earth.rays import FlatLeg, arrival, normal_ray, shoot_fan

RAY = np.dtype(
    [(name, float) for name in ("distance", "time", "time_dip", "sine", "stretch", "cosine")]
)
"""What `trace_rays` finds: the signed distance from source to conversion point; the time; its
rate of change as the reflector slides toward +x; the sine of the signed angle between the legs; how
much longer than at normal incidence a wavelet becomes, as a fraction; the cosine of P incidence."""

_TOLERANCE = 1e-7
"""A point is found when its step is under this share of depth plus offset: single precision."""


def trace_rays(
    method: str,
    earth: Earth,
    levels: Levels,
    offsets: Floats,
    z: Floats,
    slopes: Floats,
    step: float = 0.0,
) -> Array:
    """Trace the ray of each offset to each depth ``z[i]``, for each of its ``slopes[i]``.

    Returns a `RAY` by offset, depth and slope; the distance is NaN where no ray is physical.
    The approximations place the conversion point by their own rule, and the rest is measured along
    the true rays from that point to the stations. Offsets in order are quickest. Beds that are
    thinner than ``step`` are averaged over it.
    """
    rays = np.zeros((offsets.size, *slopes.shape), RAY)
    rays["distance"] = np.nan
    buried = np.flatnonzero(z > levels.datum)
    if not buried.size:
        return rays
    down, up = (FlatLeg.through(leg, z) for leg in ray_legs(earth, *levels, float(z.max()), step))
    offsets = np.array(offsets, np.float64)
    slopes = np.zeros(slopes.shape) if method == "acp" else np.array(slopes, np.float64, order="C")

    def trace(share: slice) -> None:
        _trace(rays, LAWS[method], offsets, slopes, buried[share], down, up)

    threaded_each(trace, shares(buried.size, 16 * thread_count()))
    return rays


@kernel
def _trace(
    rays: Array,
    law: int,
    offsets: Floats,
    slopes: Floats,
    rows: Integers,
    down: FlatLeg,
    up: FlatLeg,
) -> None:
    """Fill the ``rays`` of the depths ``rows``. Each offset's search starts from the last's."""
    ray_p = ray_s = 0
    for row in rows:
        fan_p, fan_s = shoot_fan(down, row), shoot_fan(up, row)
        local_p, local_s = fan_p.local, fan_s.local
        height = down.ends[row] - min(down.tops[0], up.tops[0])
        for column in range(slopes.shape[1]):
            slope = slopes[row, column]
            reach_p, spread_p = normal_ray(down, row, slope)
            reach_s, spread_s = normal_ray(up, row, slope)
            correction, rate = 0.0, 1 / height
            for index in range(offsets.size):
                offset = offsets[index]
                # From the normal ray, the legs share any further offset as their spreads do.
                linear = adacp(offset + reach_p - reach_s, 0.0, 0.0, spread_p / spread_s) - reach_p
                if math.isnan(linear):
                    if law == LINEAR:
                        continue
                    linear = offset / 2

                # The secant method, halving the bracket whenever it falters.
                point, low, high = linear + correction, -math.inf, math.inf
                step, stride, before, solved = 0.0, math.inf, 0.0, False
                size = height + abs(offset)
                for attempt in range(100):
                    tan_p, time_p, ray_p = arrival(fan_p, point, ray_p)
                    tan_s, time_s, ray_s = arrival(fan_s, offset - point, ray_s)
                    sin_p, cos_p = incidence(tan_p, 1.0, -slope)
                    sin_s, cos_s = incidence(tan_s, 1.0, slope)
                    miss = excess(law, local_s / local_p, sin_p, cos_p, sin_s, cos_s)
                    if attempt and (miss - before) * step > 0:
                        rate = (miss - before) / step
                    change = -miss / rate
                    solved = law == LINEAR or (attempt > 0 and abs(change) <= _TOLERANCE * size)
                    if solved or abs(point) > 1e4 * size:
                        break
                    low, high = (low, point) if miss > 0 else (point, high)
                    if high - low == math.inf:
                        change = math.copysign(min(abs(change), size + abs(point)), change)
                    elif not low <= point + change <= high or abs(change) > stride / 2:
                        change = (low + high) / 2 - point
                    stride = abs(step) if attempt > 2 else math.inf
                    point, step, before = point + change, change, miss

                if not (solved and cos_p > 0 and cos_s > 0):
                    correction, rate = 0.0, 1 / height
                    continue
                correction = point - linear
                vertical = local_p / math.sqrt(1 + tan_p**2) + local_s / math.sqrt(1 + tan_s**2)
                normal = local_p * cos_p + local_s * cos_s
                found = rays[index, row, column]
                found["distance"] = point if law == LINEAR else point + change
                found["time"] = time_p + time_s
                found["time_dip"] = -slope * vertical
                found["sine"] = sin_p * cos_s + cos_p * sin_s
                found["stretch"] = (local_p + local_s) / normal - 1
                found["cosine"] = cos_p
