"""Whether the word ``offset`` bears out the stations: trace by source or receiver by x or y."""

import math

import numpy as np

from slantwave.common.arrays import Floats, Mask

SLACK, _SHARE = 1.5, 0.05
"""``offset`` is a whole number, and often the planned one, so it may be out by this and by this
share of the typical offset."""


def lengths_of(stations: Floats) -> Floats:
    """The distance from each source to its receiver."""
    return np.asarray(np.hypot(*(stations[:, 1] - stations[:, 0]).T))


def agree(stations: Floats, offset: Floats, typical: Mask | slice = slice(None)) -> Mask:
    """Whether each trace's ``offset`` is its stations' distance. Its sign is often left out."""
    slack = SLACK + _SHARE * np.abs(offset[typical]).mean()
    return np.asarray(np.abs(lengths_of(stations) - np.abs(offset)) <= slack)


def ratio_of(stations: Floats, offset: Floats) -> float:
    """The typical distance between the stations, over ``offset``; NaN if they are not in step."""
    far = np.abs(offset) >= np.quantile(np.abs(offset), 0.75)
    if not offset[far].all():
        return math.nan
    low, middle, high = np.quantile(
        lengths_of(stations[far]) / np.abs(offset[far]), [0.1, 0.5, 0.9]
    )
    return float(middle) if 0 < high < 1.2 * low else math.nan
