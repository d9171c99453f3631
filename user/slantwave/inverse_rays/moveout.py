"""The fit of each branch, V²T² = 4h² − 4hx cos α + x², after Wang (2002).

Over a plane F = V²T² − x² is a straight line, which gives the distance h from the source to the
reflector and the apparent dip. Over a curved reflector F bends, and its tangent at a receiver
gives the same two of the plane that touches the reflector where that ray does.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.common.threads import shares, threaded_each
from slantwave.inverse_rays.branches import Branches
from slantwave.inverse_rays.gathers import Gathers
from slantwave.inverse_rays.polynomials import absorb, clear, orthogonal_terms

TERMS = 6
"""The most terms of a fit: two more than found the branch, whose ends a cubic only just fits."""

SQUARED_TIME, SQUARED_OFFSET, ACROSS, VARIANCE = range(4)
"""What `evaluate` gives. The first three are fitted alike, so a crooked spread does no harm."""

_SIGNIFICANT = 3.0
"""Standard deviations by which a branch must bend to be taken as curved."""


class Layer(NamedTuple):
    """For each branch its velocity, and the terms that its fit then needs: 2 for a plane."""

    vel: Floats
    terms: Integers


@dataclass(frozen=True, eq=False)
class Moveouts:
    """For each branch a fit of `polynomials`, over the position ``(along − middle) / half``."""

    fits: Floats
    spans: Floats  # middle and half
    sizes: Integers

    def squared_slownesses(self) -> tuple[Floats, Floats]:
        """The 1/V² that makes each branch a plane's, and its weight: the inverse variance."""
        parabola = self.fits[:, 2]
        offset = parabola[:, TERMS + SQUARED_OFFSET]
        with np.errstate(divide="ignore", invalid="ignore"):
            slowness = np.nan_to_num(parabola[:, TERMS + SQUARED_TIME] / offset, posinf=0, neginf=0)
        return slowness, parabola[:, 2] * offset**2

    def layer(self, vel: float | Floats) -> Layer:
        """The fits at this velocity, each with no more terms than its picks call for."""
        vel = np.full(len(self.sizes), vel, np.float64)
        counts = np.full(len(vel), 2)
        for term in range(2, TERMS):
            row = self.fits[:, term]
            bend = row[:, TERMS + SQUARED_TIME] - row[:, TERMS + SQUARED_OFFSET] / vel**2
            counts[(bend**2 * row[:, term] > _SIGNIFICANT**2) & (self.sizes > 2 * term - 2)] = (
                term + 1
            )
        return Layer(vel, counts)


def fit_moveouts(gathers: Gathers, branches: Branches) -> Moveouts:
    """Fit every branch."""
    fits, spans = np.empty((len(branches), TERMS, TERMS + 3)), np.empty((len(branches), 2))
    noise = gathers.noise[branches.gather]
    spread = (gathers.along, gathers.across, gathers.time)

    def fit(part: slice) -> None:
        starts = branches.starts[part.start : part.stop + 1]
        _fit(starts, branches.picks, spread, noise[part], fits[part], spans[part])

    threaded_each(fit, shares(len(branches)))
    return Moveouts(fits, spans, np.diff(branches.starts))


@kernel
def _fit(
    starts: Array,
    picks: Array,
    spread: tuple[Floats, Floats, Floats],
    noise: Floats,
    fits: Floats,
    spans: Floats,
) -> None:
    along, across, time = spread
    sample = np.empty(TERMS + 3)
    for branch in range(len(fits)):
        members, fit = picks[starts[branch] : starts[branch + 1]], fits[branch]
        half = (along[members[-1]] - along[members[0]]) / 2
        middle = along[members[0]] + half
        spans[branch, 0], spans[branch, 1] = middle, half
        clear(fit)
        for k in members:
            sample[TERMS + SQUARED_TIME] = time[k] ** 2
            sample[TERMS + SQUARED_OFFSET] = along[k] ** 2 + across[k] ** 2
            sample[TERMS + ACROSS] = across[k]
            absorb(fit, (along[k] - middle) / half, sample, 1 / (2 * time[k] * noise[branch]) ** 2)


@inlined
def evaluate(
    fit: Floats, span: Floats, count: int, along: float, terms: Floats, curves: Floats
) -> None:
    """Fill ``curves`` with the fitted quantities (row 0) and their slopes (row 1) at ``along``.

    The `VARIANCE` is that of T² and of its slope. ``terms`` is scratch.
    """
    orthogonal_terms(fit, count, (along - span[0]) / span[1], terms)
    for order in range(2):
        scale = 1 / span[1] if order else 1.0
        time = offset = across = variance = 0.0
        for term in range(count):
            basis = terms[order, term] * scale
            time += basis * fit[term, TERMS + SQUARED_TIME]
            offset += basis * fit[term, TERMS + SQUARED_OFFSET]
            across += basis * fit[term, TERMS + ACROSS]
            variance += basis * basis / fit[term, term]
        curves[order, SQUARED_TIME], curves[order, SQUARED_OFFSET] = time, offset
        curves[order, ACROSS], curves[order, VARIANCE] = across, variance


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
    h = (lean + np.sqrt(lean * lean + f - along * slope)) / 2
    return h, -slope / (4 * h)
