"""The lengths that govern a survey's imaging, from its own picks."""

import math
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError, warn
from slantwave.inverse_rays.normals.calibration import line_gap
from slantwave.inverse_rays.normals.tracing import Tracer
from slantwave.inverse_rays.rays.overburden import Cover
from slantwave.inverse_rays.records import named
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import EXTRAS, Gathers

_USUAL_MISTIE = 2e-3  # seconds, which is 1.5 m of tide
_MOST_MISTIE = 0.02  # the share of the time that is expected instead, in shallow water or by radar
_ABSURD_MISTIE = 0.2  # a share that only milliseconds, taken for seconds, would give
_TRACK_IN_MISTIES = 20.0  # lines this far apart turn a mis-tie into only 4° of dip,
_TRACK_IN_SCATTERS = 8.0  # and navigation never parts one track from itself by this much

_ASIDE = (1e-3, 3e-2)
"""How far, in line spacings, receivers may lie beside the heading through their source before the
normals need a second pass, and a third."""

_OFF_DATUM = (1e-2, 1e-1)
"""The same for how far, in depths, stations may lie from the datum."""


class Sizes(NamedTuple):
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
    ) -> "Sizes":
        """Those of a survey, unless they are given.

        The depth is that of a flat reflector under each gather's first, middle and last pick. The
        spacing is at most half the radius, so that a search reaches past the next line, and at
        least a tenth of the depth, so that facets keep some length.
        """
        squared, time = _offsets_and_times(gathers)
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
        gap = line_gap(gathers, branches, max(depth / 20, track))
        gap = gap if gap < math.inf else 0.0
        reach = max(6 * depth, 2 * math.sqrt(np.median(squared.max(axis=0))))
        if shots.single.any():
            _require_pings_near_depth(gathers, depth)
            reach = max(reach, 4 * gap)  # there is no spread to set a scale
        radius = float(radius or reach)
        return cls(depth, max(min(gap, radius / 2), depth / 10), radius, track, float(mistie))


def _offsets_and_times(gathers: Gathers) -> tuple[Floats, Floats]:
    """The squared offset and the time of each gather's first, middle and last pick."""
    first, last = gathers.starts[:-1], gathers.starts[1:] - 1
    picks = np.array([first, (first + last) // 2, last])
    if gathers.extras.size:
        extras = named(gathers.extras[picks], EXTRAS)
        return extras.ox**2 + extras.oy**2, gathers.time[picks]
    return gathers.along[picks] ** 2 + gathers.across[picks] ** 2, gathers.time[picks]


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


def tracer_for(gathers: Gathers, cover: Cover, vel: float, depth: float) -> Tracer:
    """The tracer whose datum is level with the stations, as they look from the reflector.

    It must also be above all of the reflector, so it is at most half way down to the shallowest.
    """
    ends = named(gathers.extras[gathers.starts[:-1]], EXTRAS)
    tops, (squared, time) = (ends.sz + ends.rz) / 2, _offsets_and_times(gathers)
    drops = np.sqrt(np.maximum(np.median((vel * time) ** 2 - squared, axis=0), 0)) / 2
    reflector, _, height = cover.flattened(float(np.median(tops)), 2 * depth / vel)
    cover.require_profile_to(reflector)
    return Tracer(cover.strata, vel, min(reflector - height, float(np.min(tops + drops / 2))))


def passes_needed(gathers: Gathers, cover: Cover, tracer: Tracer | None, sizes: Sizes) -> int:
    """How often the normals must be found, where a station's place depends on its own roll."""
    across = np.add.reduceat(np.abs(gathers.across), gathers.starts[:-1])[~gathers.shots.single]
    aside = float(across.sum()) / len(gathers.across) / sizes.spacing
    extra = sum(aside > limit for limit in _ASIDE)
    if tracer is not None:
        lever = float(np.abs(gathers.extras[:, :2] - tracer.datum).mean()) / sizes.depth
        bent = 2 if cover.interfaces else cover.profile is not None
        extra = max(extra, bent, sum(lever > limit for limit in _OFF_DATUM))
    return 1 + extra


def widening(gathers: Gathers, vel: float) -> float:
    """The typical 1 / cos² of incidence, by which an error in velocity grows in the depth."""
    squared, time = _offsets_and_times(gathers)
    return 1 / max(float(np.median(1 - squared / (vel * time) ** 2)), 1e-9)
