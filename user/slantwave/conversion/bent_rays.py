"""Conversion points, times and angles of rays that bend through flat layers.

At each depth a fan of rays is shot up to either kind of station. A ray is named by u, the tangent
of its angle in the fastest layer: its reach is then smooth and nearly linear in u right up to the
critical angle, and exactly linear where there is one layer.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from slantwave.common.arrays import Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.common.threads import shares, thread_count, threaded_each
from slantwave.conversion.equations import incidence, tangent_law
from slantwave.conversion.overburden import Layers, Overburden, legs_of
from slantwave.conversion.straight_rays import rising_sine

DISTANCE, TIME, MOVEOUT, APERTURE_SINE, STRETCH = range(5)
"""What `trace_rays` finds: the signed distance from source to conversion point; the time; its
rate of change as the reflector slides toward +x; the sine of the signed angle between the legs; and
how much longer than at normal incidence a wavelet becomes, as a fraction."""

_SNELL, _TANGENTS, _LINEAR = range(3)
_LAWS = {"exact": _SNELL, "dacp": _TANGENTS, "adacp": _LINEAR, "acp": _LINEAR}

_FAN = np.sinh(0.1 * np.arange(96))
_SECANTS = np.hypot(1, _FAN)
_SINES = _FAN / _SECANTS
_REACH, _TIME, _SPREAD = range(3)
_TOLERANCE = 1e-7


def trace_rays(
    method: str,
    overburden: Overburden,
    offsets: Floats,
    z: Floats,
    slopes: Floats,
    dtype: DTypeLike = np.float64,
) -> Floats:
    """Trace the ray of each offset to each depth ``z[i]``, for each of its ``slopes[i]``.

    Returns shape ``(offsets, depths, slopes, 5)``; the distance is NaN where no ray is physical.
    The approximations place the conversion point by their own rule, and the rest is measured along
    the true rays from that point to the stations. Offsets in order are quickest.
    """
    rays = np.zeros((offsets.size, *slopes.shape, 5), dtype)
    rays[..., DISTANCE] = np.nan
    buried = np.flatnonzero(z > overburden.datum)
    if not buried.size:
        return rays
    down, up = legs_of(overburden, float(z.max()))
    offsets = np.ascontiguousarray(offsets, np.float64)
    slopes = np.zeros(slopes.shape) if method == "acp" else np.array(slopes, np.float64)

    last_down, last_up = down.holding(z), up.holding(z)

    def trace(share: slice) -> None:
        rows = buried[share]
        found = np.zeros((offsets.size, rows.size, slopes.shape[1], 5))
        ends = z[rows], last_down[rows], last_up[rows]
        _trace(found, _LAWS[method], offsets, slopes[rows], down, up, *ends)
        rays[:, rows] = found

    threaded_each(trace, shares(buried.size, 16 * thread_count()))
    return rays


@inlined
def _shoot_fan(fan: Floats, layers: Layers, last: int, depth: float) -> float:
    """Fill in the reach, the time and d(reach)/du of each ray; return the least slowness met."""
    least = layers.slowness[0]
    for layer in range(last + 1):
        least = min(least, layers.slowness[layer])
    fan.fill(0.0)
    for layer in range(last + 1):
        thickness = (depth if layer == last else layers.depths[layer + 1]) - layers.depths[layer]
        slowness = layers.slowness[layer]
        ratio = least / slowness
        bending = (slowness - least) * (slowness + least) / slowness**2
        for ray in range(_FAN.size):
            root = 1 / math.sqrt(1 + bending * _FAN[ray] ** 2)
            fan[_REACH, ray] += thickness * ratio * root * _FAN[ray]
            fan[_TIME, ray] += thickness * slowness * root * _SECANTS[ray]
            fan[_SPREAD, ray] += thickness * ratio * root**3
    return float(least)


@inlined
def _hermite(part: float, start: float, end: float, rise_start: float, rise_end: float) -> float:
    """The cubic between two values; the rises are its derivatives times the interval."""
    chord = end - start
    bulge = (1 - part) * (rise_start - chord) + part * (chord - rise_end)
    return start + part * (chord + (1 - part) * bulge)


@inlined
def _arrive(
    fan: Floats, least: float, local: float, reach: float, ray: int
) -> tuple[Any, float, int]:
    """The tangent at the reflector and the time of the ray of a signed ``reach``.

    The search starts at ``ray``, and the ray at which it ends is returned for the next one.
    """
    distance = abs(reach)
    while ray > 0 and fan[_REACH, ray] > distance:
        ray -= 1
    while ray < _FAN.size - 1 and fan[_REACH, ray + 1] <= distance:
        ray += 1
    beyond = distance - fan[_REACH, ray]
    if ray == _FAN.size - 1:
        u = _FAN[ray] + beyond / fan[_SPREAD, ray]
        time = fan[_TIME, ray] + beyond * least
    else:
        gap = fan[_REACH, ray + 1] - fan[_REACH, ray]
        rises = gap / fan[_SPREAD, ray], gap / fan[_SPREAD, ray + 1]
        u = _hermite(beyond / gap, _FAN[ray], _FAN[ray + 1], *rises)
        rises = gap * least * _SINES[ray], gap * least * _SINES[ray + 1]
        time = _hermite(beyond / gap, fan[_TIME, ray], fan[_TIME, ray + 1], *rises)
    tangent = least * u / math.sqrt(local**2 + u**2 * (local - least) * (local + least))
    return math.copysign(tangent, reach), time, ray


@inlined
def _normal_ray(layers: Layers, last: int, depth: float, slope: float) -> tuple[float, float]:
    """The reach and d(reach)/dp of the ray along a reflector's normal; NaN if it turns back."""
    p = layers.slowness[last] * slope / math.sqrt(1 + slope**2)
    reach = spread = 0.0
    for layer in range(last + 1):
        thickness = (depth if layer == last else layers.depths[layer + 1]) - layers.depths[layer]
        squared = layers.slowness[layer] ** 2 - p**2
        if squared <= 0:
            return math.nan, math.nan
        reach += thickness * p / math.sqrt(squared)
        spread += thickness * layers.slowness[layer] ** 2 / (squared * math.sqrt(squared))
    return reach, spread


@inlined
def _excess(law: int, vpvs: float, sin_p: Any, cos_p: Any, sin_s: Any, cos_s: Any) -> float:
    """By how much the P angle is too large for the S angle."""
    if law == _SNELL:
        return float(rising_sine(sin_p, cos_p) - vpvs * rising_sine(sin_s, cos_s))
    due = tangent_law(sin_s, cos_s, vpvs)
    return float(rising_sine(sin_p, cos_p) - rising_sine(due, cos_s))


@kernel
def _trace(
    found: Floats,
    law: int,
    offsets: Floats,
    slopes: Floats,
    down: Layers,
    up: Layers,
    z: Floats,
    last_down: Integers,
    last_up: Integers,
) -> None:
    fan_p, fan_s = np.empty((3, _FAN.size)), np.empty((3, _FAN.size))
    ray_p = ray_s = 0
    for row in range(z.size):
        least_p = _shoot_fan(fan_p, down, last_down[row], z[row])
        least_s = _shoot_fan(fan_s, up, last_up[row], z[row])
        local_p, local_s = down.slowness[last_down[row]], up.slowness[last_up[row]]
        height = z[row] - min(down.depths[0], up.depths[0])
        for column in range(slopes.shape[1]):
            slope = slopes[row, column]
            reach_p, spread_p = _normal_ray(down, last_down[row], z[row], slope)
            reach_s, spread_s = _normal_ray(up, last_up[row], z[row], slope)
            correction, rate = 0.0, 1 / height
            for index in range(offsets.size):
                offset = offsets[index]
                # Tang et al. (2010), eq. 13, as the tangent to the exact curve at the normal ray
                linear = (offset + reach_p - reach_s) * spread_p / (spread_p + spread_s) - reach_p
                if math.isnan(linear):
                    if law == _LINEAR:
                        found[index, row, column, DISTANCE] = math.nan
                        continue
                    linear = offset / 2

                # The secant method, halving the bracket whenever it falters.
                point, low, high = linear + correction, -math.inf, math.inf
                step, stride, before, solved = 0.0, math.inf, 0.0, False
                size = height + abs(offset)
                for attempt in range(100):
                    tan_p, time_p, ray_p = _arrive(fan_p, least_p, local_p, point, ray_p)
                    tan_s, time_s, ray_s = _arrive(fan_s, least_s, local_s, offset - point, ray_s)
                    sin_p, cos_p = incidence(tan_p, 1.0, -slope)
                    sin_s, cos_s = incidence(tan_s, 1.0, slope)
                    excess = _excess(law, local_s / local_p, sin_p, cos_p, sin_s, cos_s)
                    if attempt and (excess - before) * step > 0:
                        rate = (excess - before) / step
                    change = -excess / rate
                    solved = law == _LINEAR or (attempt > 0 and abs(change) <= _TOLERANCE * size)
                    if solved or abs(point) > 1e4 * size:
                        break
                    low, high = (low, point) if excess > 0 else (point, high)
                    if high - low == math.inf:
                        change = math.copysign(min(abs(change), size + abs(point)), change)
                    elif not low <= point + change <= high or abs(change) > stride / 2:
                        change = (low + high) / 2 - point
                    stride = abs(step) if attempt > 2 else math.inf
                    point, step, before = point + change, change, excess

                if not (solved and cos_p > 0 and cos_s > 0):
                    found[index, row, column, DISTANCE] = math.nan
                    correction, rate = 0.0, 1 / height
                    continue
                correction = point - linear
                vertical = local_p / math.sqrt(1 + tan_p**2) + local_s / math.sqrt(1 + tan_s**2)
                normal = local_p * cos_p + local_s * cos_s
                found[index, row, column, DISTANCE] = point if law == _LINEAR else point + change
                found[index, row, column, TIME] = time_p + time_s
                found[index, row, column, MOVEOUT] = -slope * vertical
                found[index, row, column, APERTURE_SINE] = sin_p * cos_s + cos_p * sin_s
                found[index, row, column, STRETCH] = (local_p + local_s) / normal - 1
