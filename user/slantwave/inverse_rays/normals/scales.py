"""A survey's typical depth, line spacing and mis-tie, and the radii that follow from those."""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave.common.errors import InputError, warn
from slantwave.common.machine.threads import threaded_map
from slantwave.inverse_rays.equations import in_profile_frame, in_survey_frame
from slantwave.inverse_rays.records import Records, evenly
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import Gathers

_USUAL_MISTIE = 2e-3  # seconds, which is 1.5 m of tide
_MOST_MISTIE = 0.02  # the share of the time that is expected instead, in shallow water or by radar
_ABSURD_MISTIE = 0.2  # a share that only milliseconds, taken for seconds, would give
_TRACK_IN_MISTIES = 20.0  # lines this far apart turn a mis-tie into only 4° of dip,
_TRACK_IN_SCATTERS = 8.0  # and navigation never parts one track from itself by this much

_GAP_SAMPLE = 101  # midpoints whose gap is measured; an odd number has a true median
_PICKS_PER_MIDPOINT = 8  # neighbouring midpoints would only repeat one another
_AHEAD = 5.0  # a distance along a line counts this many times one across, so crossings count little


class Scales(NamedTuple):
    """The typical ``depth`` under the stations and ``spacing`` of lines; the pairing ``radius``.

    Lines within ``track`` of one another are one track. ``mistie`` is the shift that is expected of
    a line, in seconds.
    """

    depth: float
    spacing: float
    radius: float
    track: float
    mistie: float

    @classmethod
    def of(
        cls,
        gathers: Gathers,
        branches: Branches,
        vel: float,
        radius: float | None,
        mistie: float | None,
    ) -> "Scales":
        """Measure a survey's scales. A ``radius`` or a ``mistie`` that is given is kept.

        The depth is that of a flat reflector under each gather's first, middle and last pick. The
        spacing is at most half the radius, so that a search reaches past the next line, and at
        least a tenth of the depth, so that facets keep some length.
        """
        squared, time = gathers.offsets_and_times()
        squared_depth = float(np.median((vel * time) ** 2 - squared)) / 4
        if not squared_depth > 0:
            raise InputError(
                f"at a velocity of {vel:g} most picks come before the direct wave; give vel= in "
                "the coordinates' unit of length per second, and two-way times with no moveout "
                "correction"
            )
        depth, shots = math.sqrt(squared_depth), gathers.shots
        if mistie is None:
            usual = min(_USUAL_MISTIE, _MOST_MISTIE * 2 * depth / vel)
            mistie = max(usual, float(np.median(shots.noise)))
        elif mistie > _ABSURD_MISTIE * 2 * depth / vel:
            raise InputError(f"mistie={mistie:g} is a large part of the times; give it in seconds")
        track = max(_TRACK_IN_MISTIES * mistie * vel / 2, _TRACK_IN_SCATTERS * gathers.scatter)
        gap = _line_gap(gathers, branches, max(depth / 20, track))
        gap = gap if gap < math.inf else 0.0
        reach = max(6 * depth, 2 * math.sqrt(np.median(squared.max(axis=0))))
        if shots.single.any():
            _require_pings_near_depth(gathers, depth)
            reach = max(reach, 4 * gap)  # there is no spread to set a scale
        radius = float(radius or reach)
        return cls(depth, max(min(gap, radius / 2), depth / 10), radius, track, float(mistie))


def _require_pings_near_depth(gathers: Gathers, depth: float) -> None:
    """One channel has no moveout to check the units by, but is not shot far sparser than deep."""
    first, last = (
        ends[gathers.shots.single] for ends in (gathers.starts[:-1], gathers.starts[1:] - 1)
    )
    step = np.median((gathers.along[last] - gathers.along[first]) / np.maximum(last - first, 1))
    message = (
        f"the picks are {step:.3g} apart but the reflector is only {depth:.3g} deep; give vel= in "
        "the coordinates' unit of length per second, whatever the unit of the times"
    )
    if step > 100 * depth:
        raise InputError(message)
    if step > 3 * depth:
        warn(message)


def _line_gap(gathers: Gathers, branches: Branches, least: float) -> float:
    """How far it is sideways to another line: the median over a sample of midpoints.

    Lines that run within ``least`` of one another are one track, shot twice. Where there is no
    other track the gap is infinite.
    """
    branch, firsts = branches.cut(-(-np.diff(branches.starts) // _PICKS_PER_MIDPOINT))
    pick, gather = branches.picks[firsts], branches.gather[branch]
    midpoints = gathers.shots.take(gather)
    dx, dy = in_survey_frame(gathers.along[pick], gathers.across[pick], midpoints.hx, midpoints.hy)
    midpoints.x, midpoints.y = midpoints.x + dx / 2, midpoints.y + dy / 2
    sample = midpoints[evenly(gathers.ranking(pick, gather), _GAP_SAMPLE)]
    gaps = threaded_map(lambda k: _gap(sample, k, midpoints, least), range(len(sample)))
    return float(np.median(list(gaps)))


@kernel
def _gap(sample: Records, k: int, midpoints: Records, least: float) -> float:
    """The distance from ``sample[k]`` to the nearest midpoint that is on another track."""
    own, shortest = sample[k], np.inf
    for other in midpoints:
        along, across = in_profile_frame(other.x - own.x, other.y - own.y, own.hx, own.hy)
        squared = across * across + _AHEAD**2 * along * along
        if squared < shortest and other.segment != own.segment and abs(across) > least:
            shortest = squared
    return math.sqrt(shortest)
