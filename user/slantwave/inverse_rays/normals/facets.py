"""Facets: parts of a branch, short enough to be paired as the paper pairs whole gathers.

The *normal ray* of a facet rises along the normal at its reflection point, and meets the surface at
its *foot*. A shot there would record the reflector at a known distance and apparent dip, so feet
stand in for the paper's sources. That holds exactly on a curved reflector, at any offset.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.inverse_rays.equations import in_profile_frame, in_survey_frame, reflection_point
from slantwave.inverse_rays.normals.tracing import Tracer
from slantwave.inverse_rays.records import Records, record_type
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import Gathers
from slantwave.inverse_rays.sorting.grouping import FEWEST_PICKS
from slantwave.inverse_rays.sorting.t2x2 import (
    TERMS,
    FitSettings,
    Moveouts,
    evaluate,
    heading_error,
    touching_plane,
)

FOOT = record_type(
    *("x", "y", "hx", "hy", "h", "cosine", "h_error", "cosine_error", "heading_error"),
    *("segment", "segment_error"),
    off_grid=np.bool_,
)
"""The foot of a normal ray: where it is, the heading of its spread, the distance h to the
reflector, cos α, and the standard errors of the last three; its segment of track, and the error in
h that it shares with all of that. Pairing and kriging need nothing else of a gather. One that is
``off_grid`` has no h, because its ray left the map of an interface."""

START, MIDDLE, END = range(3)
"""The places in a facet at which the normal is found."""

_LENGTH = 0.7
"""The most reflector that a facet covers, in line spacings."""

_PIECE = 0.25
"""The most that it covers on one channel, where no other gather's feet fall between its own."""

_DITHER = 1e-3
"""The share of a facet's half length by which its foot may be moved. On a regular survey
feet would otherwise tie in distance, and rounding would choose between them."""


class Facets(NamedTuple):
    """Facet ``f`` of ``branch[f]`` holds ``branches.picks[starts[f]:starts[f + 1]]``.

    It belongs to ``gather[f]``, and ``spans`` are its `Gathers.spans`. It ``is_late`` if most of
    its picks follow another at the same receiver. ``ranked`` lists every facet in the order of
    `Gathers.ranking`. The ``tracer`` is None where the paper's closed forms hold.
    """

    gathers: Gathers
    branches: Branches
    moveouts: Moveouts
    starts: Integers
    branch: Integers
    gather: Integers
    spans: Records
    is_late: Mask
    ranked: Integers
    tracer: Tracer | None

    def feet(
        self,
        settings: FitSettings,
        roll: Floats,
        chosen: Integers | None = None,
        place: float | Floats = MIDDLE,
    ) -> Records:
        """The feet at a ``place`` in the ``chosen`` facets, by default in all of them.

        ``roll`` is the normal's component across the spread at each, as far as it is known.
        Where no plane fits, h is NaN.
        """
        chosen = np.arange(len(self.branch)) if chosen is None else chosen
        along = self.spans.middle[chosen] + (place - MIDDLE) * self.spans.half[chosen]
        feet = np.zeros(len(chosen), FOOT).view(np.recarray)
        if self.tracer is None:
            _place(self, settings, chosen, along, np.ascontiguousarray(roll), feet)
        else:
            where = (self.gather[chosen], self.branch[chosen], along)
            self.tracer.place_feet((self.moveouts, settings), self.gathers, where, roll, feet)
        return feet


def cut_into_facets(
    gathers: Gathers, branches: Branches, moveouts: Moveouts, spacing: float, tracer: Tracer | None
) -> Facets:
    """Cut each branch evenly, into a near and a far facet at least."""
    # A spread lights half its length of reflector. The small allowance keeps rounding from
    # deciding the count on a regular one.
    length = spacing * np.where(moveouts.single, _PIECE / 2, _LENGTH)
    wanted = np.ceil(moveouts.spans.half / length - 1e-6)
    counts = np.minimum(np.maximum(wanted, 2), moveouts.pick_counts // FEWEST_PICKS).astype(
        np.int64
    )
    branch, firsts = branches.cut(counts)
    starts, gather = np.append(firsts, len(branches.picks)), branches.gather[branch]
    ranked = gathers.ranking(branches.picks[firsts], gather)
    spans = gathers.spans(branches.picks, starts)
    # sin(k^1.5) has no period for a survey's pattern to match and, unlike the numbers of a random
    # generator, is the same in every version of NumPy.
    spans.middle[ranked] += _DITHER * spans.half[ranked] * np.sin(np.arange(len(ranked)) ** 1.5)
    follows = np.append(False, np.diff(gathers.along) == 0)
    follows[gathers.starts[:-1]] = False
    is_late = 2 * np.add.reduceat(follows[branches.picks], firsts, dtype=np.int64) > np.diff(starts)
    is_late &= ~moveouts.single[branch]  # whose pings may share a fix of the navigation
    return Facets(
        gathers, branches, moveouts, starts, branch, gather, spans, is_late, ranked, tracer
    )


@kernel
def _place(
    facets: Facets,
    settings: FitSettings,
    chosen: Integers,
    along: Floats,
    roll: Floats,
    feet: Records,
) -> None:
    """Fill ``feet`` with those of the rays that arrive ``along`` the ``chosen`` facets."""
    shots, (fits, spans), terms = facets.gathers.shots, facets.moveouts[:2], np.empty((2, TERMS))
    for index, facet in enumerate(chosen):
        foot, shot, u = feet[index], shots[facets.gather[facet]], along[index]
        branch = facets.branch[facet]
        vel = settings.vel[branch]
        value, slope = evaluate(fits[branch], spans[branch], settings.terms[branch], vel, u, terms)
        cos = 1 / math.sqrt(1 + slope.across**2)  # of the spread's turn from the heading
        sin = cos * slope.across
        ahead, aside = in_profile_frame(u, value.across, cos, sin)
        h, foot.cosine = touching_plane(value.f, slope.f * cos, ahead, aside, roll[index])
        H = value.f / (4 * h)  # since V²T² − x² = 4 h H
        # The normal at the reflection point divides SR as that point divides S*R*.
        share = reflection_point(0.0, 1.0, h, H)
        dx, dy = in_survey_frame(share * u, share * value.across, shot.hx, shot.hy)
        foot.x, foot.y, foot.segment = shot.x + dx, shot.y + dy, shot.segment
        foot.hx, foot.hy = in_survey_frame(cos, sin, shot.hx, shot.hy)
        distance = 2 * share * H
        foot.h = distance if value.f > 0 and abs(foot.cosine) < 1 else np.nan
        per_squared_time = vel**2 * distance / (2 * value.f)
        foot.h_error = per_squared_time * math.sqrt(value.variance)
        foot.segment_error = per_squared_time * 2 * np.sqrt(value.squared_time) * shot.shift_error
        foot.cosine_error = vel**2 * math.sqrt(slope.variance) / (4 * h)
        foot.heading_error = heading_error(value, slope, facets.gathers.scatter, shot.noise)
