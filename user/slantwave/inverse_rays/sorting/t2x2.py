"""The T²–X² fit of each branch, V²T² = 4h² − 4hx cos α + x², after Wang (2002).

Over a plane F = V²T² − x² is a straight line, which gives the distance h from the source to the
reflector and the apparent dip. Over a curved reflector F bends, and its tangent at a receiver
gives the same two of the plane that touches the reflector where that ray does.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.machine.threads import shares, threaded_each
from slantwave.inverse_rays.equations import Real
from slantwave.inverse_rays.records import Record, Records, named
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import EXTRAS, Gathers
from slantwave.inverse_rays.sorting.polynomials import absorb, orthogonal_terms

TERMS = 6
"""The most terms of a fit: two more than found the branch, whose ends a cubic only just fits."""

_QUANTITIES = ("squared_time", "squared_offset", "across", "time")
_SQUARED_TIME, _SQUARED_OFFSET, _ACROSS, _TIME, _EXTRAS = range(TERMS, TERMS + 5)
"""The columns of a fit that hold its quantities, and the first of any `EXTRAS`. They are fitted
alike, so a crooked spread does no harm."""

_SIGNIFICANT = 3.0
"""Standard deviations by which a branch must bend to be taken as curved."""


class FitSettings(NamedTuple):
    """How each branch's fit is read: at what velocity, and to how many terms (2 for a plane)."""

    vel: Floats
    terms: Integers


class Fitted(NamedTuple):
    """A branch's fit at one place along its spread, or the derivatives there.

    ``f`` is V²T² − x², ``across`` is how far the spread lies to the left of its heading, and
    ``variance`` is that of ``squared_time``.
    """

    f: float
    squared_time: float
    across: float
    variance: float


class Moveouts(NamedTuple):
    """For each branch a fit of `polynomials`, the span of its receivers, and its number of picks.

    The fit is over the position ``(along − span.middle) / span.half``, which runs from −1 to 1.
    ``single`` marks the pieces of single-channel lines.
    """

    fits: Floats
    spans: Records
    pick_counts: Integers
    single: Mask

    def earlier(self, shifts: Floats) -> "Moveouts":
        """The fits that each branch would have with its shift taken from its times."""
        fits, shift = self.fits.copy(), shifts[:, None]
        fits[:, :, _SQUARED_TIME] -= 2 * shift * fits[:, :, _TIME]
        fits[:, 0, _SQUARED_TIME] += shifts**2
        fits[:, 0, _TIME] -= shifts
        return self._replace(fits=fits)

    def squared_slownesses(self) -> tuple[Floats, Floats]:
        """The 1/V² that makes each branch a plane's, and its weight: the inverse variance."""
        parabola = self.fits[:, 2]
        offset = parabola[:, _SQUARED_OFFSET]
        with np.errstate(divide="ignore", invalid="ignore"):
            slowness = np.nan_to_num(parabola[:, _SQUARED_TIME] / offset, posinf=0, neginf=0)
        return slowness, np.where(self.single, 0, parabola[:, 2] * offset**2)

    def terms_needed(self, vel: Floats) -> Integers:
        """The terms that the picks of each branch call for at its velocity: 2 for a plane."""
        counts = np.full(len(vel), 2)
        for term in range(2, TERMS):
            row = self.fits[:, term]
            bend = row[:, _SQUARED_TIME] - row[:, _SQUARED_OFFSET] / vel**2
            affordable = (
                self.pick_counts > 2 * term - 2
            )  # each term past the parabola takes two picks
            counts[(bend**2 * row[:, term] > _SIGNIFICANT**2) & affordable] = term + 1
        return counts

    def at_velocity(self, vel: float | Floats) -> FitSettings:
        """The settings for this velocity, which give no fit more terms than it needs."""
        vel = np.full(len(self.pick_counts), vel, np.float64)
        is_traced = self.fits.shape[2] > _EXTRAS  # a traced ray takes T² itself, which is no line
        least = 2 + (is_traced & (self.pick_counts > 2) & (self.fits[:, 2, 2] > 0))
        return FitSettings(vel, np.maximum(self.terms_needed(vel), least))


def fit_moveouts(gathers: Gathers, branches: Branches) -> Moveouts:
    """Fit T², x² and the spread's sideways drift along every branch."""
    spans = gathers.spans(branches.picks, branches.starts)
    fits = np.zeros((len(spans), TERMS, _EXTRAS + gathers.extras.shape[1]))
    single = gathers.shots.single[branches.gather]
    moveouts = Moveouts(fits, spans, np.diff(branches.starts), single)
    parts = shares(len(spans))
    threaded_each(lambda part: _fit(gathers, branches, part.start, part.stop, moveouts), parts)
    return moveouts


@kernel
def _fit(gathers: Gathers, branches: Branches, begin: int, end: int, moveouts: Moveouts) -> None:
    sample = np.empty(moveouts.fits.shape[2])
    for branch in range(begin, end):
        fit, span = moveouts.fits[branch], moveouts.spans[branch]
        noise = gathers.shots[branches.gather[branch]].noise
        for k in branches.picks[branches.starts[branch] : branches.starts[branch + 1]]:
            along, across, time = gathers.along[k], gathers.across[k], gathers.time[k]
            sample[_SQUARED_TIME], sample[_ACROSS], sample[_TIME] = time**2, across, time
            sample[_SQUARED_OFFSET] = along**2 + across**2
            for extra in range(gathers.extras.shape[1]):
                sample[_EXTRAS + extra] = gathers.extras[k, extra]
            if moveouts.single[branch]:  # the last two extras are its offset
                sample[_SQUARED_OFFSET] = sample[-2] ** 2 + sample[-1] ** 2
            absorb(fit, (along - span.middle) / span.half, sample, 1 / (2 * time * noise) ** 2)


def fitted_columns(
    moveouts: Moveouts, settings: FitSettings, branch: Integers, along: Floats
) -> tuple[Records, Records]:
    """Every quantity of some fits, and the ``variance`` of T², ``along`` them; and their slopes."""
    names = (*_QUANTITIES, *EXTRAS, "variance")
    results = np.zeros((2, len(branch), len(names)))
    _evaluate_all(moveouts, settings.terms, branch, np.ascontiguousarray(along), results)
    return named(results[0], names), named(results[1], names)


@kernel
def _evaluate_all(
    moveouts: Moveouts, counts: Integers, branches: Integers, along: Floats, results: Floats
) -> None:
    fits, terms = moveouts.fits, np.empty((2, TERMS))
    for index, branch in enumerate(branches):
        span = moveouts.spans[branch]
        orthogonal_terms(
            fits[branch], counts[branch], (along[index] - span.middle) / span.half, terms
        )
        for order in range(2):
            for term in range(counts[branch]):
                basis = terms[order, term] / (span.half if order else 1.0)
                for column in range(TERMS, fits.shape[2]):
                    results[order, index, column - TERMS] += basis * fits[branch, term, column]
                results[order, index, -1] += basis * basis / fits[branch, term, term]


@inlined
def evaluate(
    fit: Floats, span: Record, count: int, vel: float, along: float, terms: Floats
) -> tuple[Fitted, Fitted]:
    """The first ``count`` terms of a fit at ``along``, and their slopes. ``terms`` is scratch."""
    orthogonal_terms(fit, count, (along - span.middle) / span.half, terms)
    return _sum(fit, count, vel, terms, 0, 1.0), _sum(fit, count, vel, terms, 1, 1 / span.half)


@inlined
def _sum(fit: Floats, count: int, vel: float, terms: Floats, order: int, scale: float) -> Fitted:
    time = offset = across = variance = 0.0
    for term in range(count):
        basis = terms[order, term] * scale
        time += basis * fit[term, _SQUARED_TIME]
        offset += basis * fit[term, _SQUARED_OFFSET]
        across += basis * fit[term, _ACROSS]
        variance += basis * basis / fit[term, term]
    return Fitted(vel**2 * time - offset, time, across, variance)


@inlined
def heading_error(value: Real, slope: Real, scatter: float, noise: Real) -> Real:
    """The standard error of a spread's direction, in radians, where its places ``scatter``.

    They are fitted as its times are, whose standard deviation is ``noise``.
    """
    return scatter / noise * np.sqrt(slope.variance / (4 * np.abs(value.squared_time)))


@inlined
def touching_plane(
    f: float, slope: float, along: float, across: float, roll: float
) -> tuple[float, float]:
    """The distance h from the source to the plane, and cos α; NaN if there is no such plane.

    ``f`` is V²T² − x² at a receiver, and ``slope`` its derivative along the spread there. The
    receiver lies ``along`` that direction from the source, and ``across`` it. ``roll`` is the
    normal's component across, which matters only where the spread does not point at the source.
    """
    lean = across * roll
    discriminant = lean * lean + f - along * slope
    h = (lean + np.sqrt(discriminant)) / 2 if discriminant >= 0 else np.nan
    return h, -slope / (4 * h)
