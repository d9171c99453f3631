"""Whether velocities, lengths and times can share their units."""

import numpy as np

from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.earth.model import MODES, Earth
from slantwave.surveys.survey import Survey, bounds_of, live_geometry

_MOST_OUT_OF_REACH = 0.75
"""A record cut short may miss its far offsets, but not this share of them."""


def vertical_times(earth: Earth, survey: Survey, z: Axis) -> tuple[float, float]:
    """Roughly the times, in seconds, of zero-offset reflections from either end of ``z``."""
    bounds, times = bounds_of(survey), np.zeros(2)
    for mode, (top, _), x in zip(
        MODES, (bounds.sz, bounds.gz), (bounds.sx, bounds.gx), strict=True
    ):
        for end, base in enumerate(np.maximum([z.o, z.last], top)):
            slowness = earth.slowness(mode, np.linspace(top, base, 33), x.mean(), extend=True)
            times[end] += (base - top) * slowness.mean()
    return times[0], times[1]


def warn_of_scales(earth: Earth, survey: Survey, t: Axis, z: Axis, is_empty: bool) -> None:
    """Say so if an image takes no time to cross, or its offsets take more than the record.

    If neither is so but it ``is_empty``, say which part of the record it looked at.
    """
    first, deepest = vertical_times(earth, survey, z)
    fastest, late = earth.velocity("P").bounds[1], bounds_of(survey).delay[1]
    lengths = [at.distance for at in live_geometry(survey)]
    beyond = sum(np.count_nonzero(run > fastest * (t.last + late)) for run in lengths)
    remedy = "check that velocities, depths and coordinates share one unit of length"
    if deepest < 2 * t.d:
        warn(f"the whole image reflects within {deepest:.3g} s, or two samples of time; {remedy}")
    elif beyond > _MOST_OUT_OF_REACH * sum(map(len, lengths)):
        warn(
            f"offsets reach {max(map(np.max, lengths)):g}, and at Vp={fastest:g} no wave comes to "
            f"{beyond} of the receivers before the record ends at {t.last + late:g} s; {remedy}"
        )
    elif is_empty:
        warn(
            f"the image is empty, though the traces are not: its depths reflect from about "
            f"{first:.3g} to {deepest:.3g} s, in a record from {t.o:g} to {t.last:g} s; move it "
            f"onto the events, or {remedy}"
        )
