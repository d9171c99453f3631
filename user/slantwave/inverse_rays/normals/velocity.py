"""The layer's velocity, from the picks.

The paper fits it to each gather. Curvature of the reflector passes for a change of velocity there,
so that is only a start. The survey's velocity is the one at which near and far offsets, and
crossing lines, put the reflector in the same place.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError, warn
from slantwave.inverse_rays.normals.calibration import Sample
from slantwave.inverse_rays.normals.facets import Facets
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import Gathers
from slantwave.inverse_rays.sorting.t2x2 import FitSettings, Moveouts

_USELESS = 0.2
"""A velocity whose relative error is larger than this is no estimate."""

_STEP = 1e-3  # the relative change of velocity over which the misfit is differenced
_LONGEST_STEP = 0.15  # of Newton's method, whose parabola does not hold farther
_NEW_RELIEF = 3e-3  # a step that bends the feet enough for the relief to be fitted again
_CONVERGED = 1e-7  # a step as small as the rounding of times in single precision
_MOST_STEPS = 10  # enough to cross a factor of two at the longest step, and settle
_SIGNIFICANT = 3.0  # standard errors by which the picks must differ from a given velocity
_WIDE = 10.0  # 1 / cos² of an incidence of 72°, past which curvature hardly biases the moveout
_HARMFUL = 0.03  # the share of the depth by which a given velocity may put it wrong there
_FEWEST_FEET = 8  # with fewer, the quartiles say nothing of the error


class Estimate(NamedTuple):
    """A velocity, and its standard error as a share of it; infinite where there is none."""

    vel: float
    error: float


def from_moveouts(moveouts: Moveouts) -> Estimate:
    """The weighted median of the velocities that the paper's fit gives each branch."""
    slownesses, weights = moveouts.squared_slownesses()
    slowness, error = _median(slownesses, weights)
    if not slowness > 0:
        return Estimate(math.nan, math.inf)
    return Estimate(slowness**-0.5, max(error, weights.sum() ** -0.5) / (2 * slowness))


def of_each_gather(moveouts: Moveouts, branches: Branches) -> Floats:
    """For each branch the paper's fit to its gather; NaN where that gives no velocity."""
    slowness, weight = moveouts.squared_slownesses()
    total = np.bincount(branches.gather, weight)[branches.gather]
    mean = np.bincount(branches.gather, weight * slowness)[branches.gather] / total
    # The relative error of a velocity is half that of 1/V², which is 1 / (mean √total).
    vel: Floats = np.where(2 * _USELESS * mean * np.sqrt(total) > 1, mean, np.nan) ** -0.5
    if np.isnan(vel).all():
        require_estimate(Estimate(math.nan, math.inf))
    low, high = np.nanquantile(vel, [0.25, 0.75])
    if high > 1.05 * low:  # more than a homogeneous layer can vary
        warn(
            f"half of the gathers have velocities outside {low:.4g} to {high:.4g}, which noise or "
            "a curved reflector would cause; give vel=, or share one by fit=survey"
        )
    return vel


def from_overlaps(facets: Facets, sample: Sample, roll: Floats, start: float) -> Estimate:
    """The velocity at which the feet of ``sample`` agree best with their partners.

    Each of them has a best velocity of its own, found by Newton's method. Their median is the next
    guess, so a fault or a wrong branch here and there does not count.
    """
    # A wrong velocity bends every branch, so none is taken as straight.
    terms = np.maximum(facets.moveouts.at_velocity(start).terms, 3)

    def at(vel: float) -> Sample:
        settings = FitSettings(np.full(len(terms), vel), terms)
        return sample.moved(facets.feet(settings, roll[sample.facets], sample.facets))

    vel, relief = start, sample.relief
    for _ in range(_MOST_STEPS):
        solved = [at(vel * (1 + k * _STEP)).solutions(relief) for k in (-1, 0, 1)]
        slow, here, fast = (each.chi_squared for each in solved)
        curvature = slow + fast - 2 * here
        usable = (curvature > 0) & (here > 0) & (solved[0].freedom > 0)
        if usable.sum() < _FEWEST_FEET:
            return Estimate(start, math.inf)
        shifts = (slow - fast)[usable] / (2 * curvature[usable]) * _STEP
        shift, error = _median(shifts, curvature[usable] / (here[usable] + 1))
        vel *= 1 + min(max(shift, -_LONGEST_STEP), _LONGEST_STEP)
        if abs(shift) < max(error / 3, _CONVERGED):
            break
        if abs(shift) > _NEW_RELIEF:
            sample = at(vel)
            relief = sample.relief
    else:
        error = max(error, abs(shift))
    # The error is doubled, since the feet share their partners.
    return Estimate(vel, math.hypot(2 * error, rounding_error(facets.gathers)))


def rounding_error(gathers: Gathers) -> float:
    """What picking on whole samples adds to the relative error of a velocity.

    Over a flat floor every gather is rounded alike, and their number is no help. So this is one
    time's share of the moveout, which goes as 1 / V², averaged over the samples that relief spans.
    """
    if not gathers.interval:
        return 0.0
    early, late = (
        way.reduceat(gathers.time, gathers.starts[:-1]) for way in (np.minimum, np.maximum)
    )
    moveout = max(float(np.median(late - early)), gathers.interval)
    samples = 1 + np.ptp(np.quantile(early, [0.05, 0.95])) / gathers.interval
    return gathers.interval / math.sqrt(12 * samples) / (2 * moveout)


def better_of(fitted: Estimate, overlapping: Estimate) -> Estimate:
    """The overlaps' velocity, which curvature does not bias, unless a sharper fit agrees."""
    agree = abs(fitted.vel / overlapping.vel - 1) <= overlapping.error
    return fitted if agree and fitted.error < overlapping.error else overlapping


def require_estimate(estimate: Estimate, worst: float = _USELESS) -> float:
    """The velocity, unless its relative error is over ``worst``."""
    if not estimate.error < worst:
        raise InputError(
            "the picks do not determine the velocity, which on short spreads trades off against "
            "the dip; give vel="
        )
    return estimate.vel


def require_same_units(vel: float, estimate: Estimate) -> None:
    """Refuse a given velocity that is nowhere near that of the moveout.

    A dome can lower the moveout's velocity by √2 at most, but a bowl can raise it a long way.
    The limits leave room for both, and still catch feet for metres (3.28) or kilometres (1000).
    """
    if estimate.error < _USELESS and not 1 / 30 < vel / estimate.vel < 2.8:
        raise InputError(
            f"vel={vel:g}, but the moveout of the picks says about {estimate.vel:.3g}; give vel= "
            "in the coordinates' unit of length per second, and check that the times are in "
            "seconds (or give tunit=ms) and that the coordinates are not degrees"
        )


def overrules(fitted: Estimate, vel: float, gathers: Gathers) -> bool:
    """Whether wide angles need the ``fitted`` velocity, and not the given one; if so, say that.

    Far offsets in shallow water time the velocity almost as a direct wave does, and multiply any
    error in it by 1 / cos² of their incidence.
    """
    squared, time = gathers.offsets_and_times()
    widening = 1 / max(float(np.median(1 - squared / (fitted.vel * time) ** 2)), 1e-9)
    miss = abs(vel / fitted.vel - 1)
    if not (
        widening > _WIDE and max(_SIGNIFICANT * fitted.error, _HARMFUL / widening) < miss < 0.05
    ):
        return False
    warn(
        f"at these wide angles vel={vel:g} would ruin the depths, so the picks' own "
        f"{fitted.vel:.6g} is used; to keep vel=, leave out the far offsets with maxoffset="
    )
    return True


def error_of_given(vel: float, estimate: Estimate, is_uniform: bool) -> float:
    """The share by which the picks show a given velocity to be wrong. Past 2%, it is said."""
    miss = abs(vel / estimate.vel - 1)
    if miss > max(0.02, 5 * estimate.error):
        warn(
            f"the picks agree best at a velocity of {estimate.vel:.4g}, not vel={vel:g}; "
            "check it, or leave it out to have it fitted"
            if is_uniform
            else f"the picks agree best at {estimate.vel / vel:.3g} times the velocities of vel=; "
            "check them, and any interfaces"
        )
    return math.sqrt(max(miss**2 - (_SIGNIFICANT * estimate.error) ** 2, 0.0)) if miss > 0 else 0.0


def _median(values: Floats, weights: Floats) -> tuple[float, float]:
    """The weighted median, and its standard error from the scatter.

    Weights are capped at their 90th percentile, so that a few cannot decide. The error of a median
    is 1.253 σ / √n and the quartiles of normal values are 1.349 σ apart, which gives the 0.93.
    """
    if not weights.sum() > 0:
        return math.nan, math.inf
    weights = np.minimum(weights, np.quantile(weights[weights > 0], 0.9))
    order = np.argsort(values)
    weights = weights[order] / weights.sum()
    ranks = np.cumsum(weights) - weights / 2
    low, middle, high = np.interp([0.25, 0.5, 0.75], ranks, values[order])
    return float(middle), 0.93 * float(high - low) * math.sqrt(np.sum(weights**2))
