"""Contrasts of velocity, which bend events, and the axes of time on which those are straight.

A ray pair's event bends in depth wherever the velocity changes. Against the pair's own intercept
time it is a straight line, whose slope is twice the ray parameter. That axis changes slowly with
the ray parameter, so a few reference axes serve all angles, each of which blends two.
"""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from slantwave.angles.equations import flat_incidence
from slantwave.angles.transform.slant_stack import depth_span
from slantwave.common.arrays import Floats, single
from slantwave.common.axes import Axis
from slantwave.common.fields import Field
from slantwave.common.machine.threads import shares
from slantwave.earth.intercept_time import TimeAxis, intercept_rate

_CONTRAST = 0.1
"""A step of this size in a velocity's logarithm turns a straight stack enough to spoil a pick."""

_STEEPEST_SINE = 0.95
"""Past this a P ray is near to critical, and its dτ/dz is held."""

_WIDEST_SINE = 0.75
"""In the slowest rock, the last reference is at this sine. Wider rays share its axis."""

_CHANGE, _MOST_REFERENCES = 0.04, 4
"""A reference is added for each such change in the logarithm of a velocity, up to so many."""

_COLUMNS_AT_ONCE = 64


def has_contrast(field: Field, z: Axis, h: Axis) -> bool:
    """Whether ``field`` changes abruptly within the depths that a stack over offsets ``h`` spans.

    The field's own columns are taken, so that every part of a split line gets one answer.
    """
    if field.is_constant:
        return False
    runs = shares(field.x.n, 1 + field.x.n // _COLUMNS_AT_ONCE)
    blocks = (field.sample(z.values, field.x.values[run], extend=True) for run in runs)
    return any(_largest_change(block, depth_span(z, h)) > _CONTRAST for block in blocks)


def time_axes(
    dzdh: Floats, vp: Floats, vpvs: Floats, span: int
) -> Iterator[tuple[TimeAxis, Floats | single]]:
    """Each reference axis, with its share in the events of slope ``dzdh``, by depth and angle.

    A stack crosses about ``span`` samples of depth.
    """

    def axis_of(p: float) -> TimeAxis:
        return TimeAxis.of(intercept_rate(1.0, vpvs, np.minimum(p * vp, _STEEPEST_SINE)) / vp)

    change = max(_largest_change(velocity, span) for velocity in (vp, vp / vpvs))
    count = min(1 + int(change / _CHANGE), _MOST_REFERENCES)
    if count == 1:
        yield axis_of(0.5 / vp.mean()), single(1)
        return
    references = np.linspace(0, _WIDEST_SINE / vp.min(), count + 1)[1:]
    squares = (flat_incidence(dzdh, vpvs.astype(single)[:, None]) / vp.astype(single)[:, None]) ** 2
    rising: Floats | single = single(1)
    for p, next_p in zip_longest(references.tolist(), references[1:].tolist()):
        falling = np.clip((squares - p**2) / (next_p**2 - p**2), 0, 1) if next_p else single(0)
        yield axis_of(p), rising - falling
        rising = falling


def _largest_change(values: Floats, span: int) -> float:
    """The most that the logarithm of ``values`` changes over ``span`` samples of a row."""
    count = values.shape[-1]
    span = min(span, count - 1)
    ratios = values[..., span:] / values[..., : count - span]
    return float(max(np.log(ratios.max()), -np.log(ratios.min())))
