"""The axes of time on which a gather's events are straight, whatever the velocities.

A ray pair's event bends in depth wherever the velocity changes. Against the pair's own intercept
time, τ = ∫ (qP + qS) dz, it is a straight line whose slope is twice the ray parameter. That axis
changes slowly with the ray parameter, so a few of them serve all angles, each blending two.
"""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from slantwave.angles.equations import flat_incidence
from slantwave.common.arrays import Floats, single
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.stretch import running_sum, time_step

_STEEPEST_SINE = 0.95
"""Past this a P ray is near to critical, and its rate is held."""

_WIDEST_SINE = 0.75
"""In the slowest rock, the last reference is at this sine. Wider rays share its axis."""

_CHANGE, _MOST_REFERENCES = 0.04, 4
"""A reference is added for each such change in the logarithm of a velocity, up to so many."""


class TimeAxis(NamedTuple):
    """The time of each depth and the depth of each time, in samples; and dτ/dz at each depth."""

    times: Floats
    depths: Floats
    rate: Floats

    @classmethod
    def of(cls, rate: Floats) -> "TimeAxis":
        """The axis that grows with depth at this ``rate``, in any unit."""
        rate = rate / time_step(rate)
        times = running_sum(rate)
        depths = np.interp(np.arange(math.ceil(times[-1]) + 1), times, np.arange(len(times)))
        return cls(times, depths, rate.astype(single))

    def mean_rate(self, radius: int) -> Floats:
        """The rate averaged over ``radius`` samples of depth on either side."""
        radius = min(radius, len(self.rate))
        sums = np.cumsum(np.pad(self.rate, (radius + 1, radius), "symmetric"), dtype=float)
        return np.asarray(
            (sums[2 * radius + 1 :] - sums[: len(self.rate)]) / (2 * radius + 1), single
        )


def intercept_rate(p: float | Floats, vp: Floats, vpvs: Floats) -> Floats:
    """dτ/dz of the pair with the ray parameter ``p``, over flat layers."""
    sine = np.minimum(np.abs(p) * vp, _STEEPEST_SINE)
    return np.asarray((vertical_slowness(1.0, sine) + vertical_slowness(vpvs, sine)) / vp)


def largest_change(values: Floats, span: int) -> float:
    """The most that the logarithm of ``values`` changes over ``span`` samples of a row."""
    count = values.shape[-1]
    span = min(span, count - 1)
    ratios = values[..., span:] / values[..., : count - span]
    return float(max(np.log(ratios.max()), -np.log(ratios.min())))


def time_axes(
    slopes: Floats, vp: Floats, vpvs: Floats, span: int
) -> Iterator[tuple[TimeAxis, Floats | single]]:
    """Each reference axis, with its share in the events of these ``slopes`` dz/dh, by depth.

    A stack crosses about ``span`` samples of depth.
    """
    change = max(largest_change(velocity, span) for velocity in (vp, vp / vpvs))
    count = min(1 + int(change / _CHANGE), _MOST_REFERENCES)
    if count == 1:
        yield TimeAxis.of(intercept_rate(0.5 / vp.mean(), vp, vpvs)), single(1)
        return
    references = np.linspace(0, _WIDEST_SINE / vp.min(), count + 1)[1:]
    squares = (
        flat_incidence(slopes, vpvs.astype(single)[:, None]) / vp.astype(single)[:, None]
    ) ** 2
    rising: Floats | single = single(1)
    for p, following in zip_longest(references.tolist(), references[1:].tolist()):
        falling = (
            np.clip((squares - p**2) / (following**2 - p**2), 0, 1) if following else single(0)
        )
        yield TimeAxis.of(intercept_rate(p, vp, vpvs)), rising - falling
        rising = falling
