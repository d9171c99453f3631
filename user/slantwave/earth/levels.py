"""Whether a survey's sources lie at one depth and its receivers at one, and at which."""

from typing import NamedTuple

import numpy as np

from slantwave.common.axes import Axis
from slantwave.earth.model import MODES, Earth
from slantwave.surveys.survey import Survey, bounds_of, live_geometry

LEVEL_RELIEF = 0.01
"""Stations count as level up to this `relief`. A shift of a hundredth of a sample changes a wave of
ten samples to the period by 0.6% of its peak, about as much as the stack's two engines differ."""


class Levels(NamedTuple):
    """The depth ``sz`` of all the sources, and the depth ``rz`` of all the receivers."""

    sz: float
    rz: float

    @property
    def datum(self) -> float:
        """The depth of the deeper stations; a reflection comes from below it."""
        return max(self)


def relief(survey: Survey, earth: Earth, t: Axis) -> float:
    """The most by which the stations' unequal depths can shift a reflection, in samples of ``t``.

    It is the vertical time of P waves across the sources' range of depths, plus that of S waves
    across the receivers' range. The ``earth`` must not vary sideways.
    """
    bounds = bounds_of(survey)
    times = (
        np.ptp(ends) * earth.station_slowness(mode, ends, np.zeros(2)).max()
        for mode, ends in zip(MODES, (bounds.sz, bounds.gz), strict=True)
        if np.ptp(ends)
    )
    return float(sum(times)) / abs(t.d)


def levels_of(survey: Survey) -> Levels:
    """The median depths of the live traces' stations, which a few stray ones do not move."""
    bounds = bounds_of(survey)
    if not np.ptp([bounds.sz, bounds.gz], axis=1).any():
        return Levels(float(bounds.sz[0]), float(bounds.gz[0]))
    depths = np.hstack([(at.sz, at.gz) for at in live_geometry(survey)])
    return Levels(*np.median(depths, axis=1).tolist())
