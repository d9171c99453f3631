"""What goes into a point's standard errors, beside the noise of its own branch."""

from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats
from slantwave.inverse_rays.equations import Real, in_profile_frame
from slantwave.inverse_rays.normals.facets import END, MIDDLE, START, Facets
from slantwave.inverse_rays.normals.partners import ACCEPTED
from slantwave.inverse_rays.normals.roll import Normals
from slantwave.inverse_rays.records import evenly
from slantwave.inverse_rays.sorting.t2x2 import FitSettings

_MODEL_ERROR = 0.3
"""What the polynomial of a curved branch may leave of its true times, in units of their noise."""

_OVERLAPS = 1500  # pairs of gathers on which their scatter is measured
_FEWEST_OVERLAPS = 30  # with fewer, a variance is not known to a quarter
_SAME_PLACE = 0.03  # line spacings within which two feet are compared with no regard to relief
_WILD = 12.0  # the χ² at which a pair counts as a blunder, and weighs no more
_WORTHWHILE = 10.0  # the fall in deviance for which scatter is believed


class Biases(NamedTuple):
    """The sizes of the systematic errors, which a branch's own picks do not show.

    ``timing`` is, for each branch, the variance of what all its times share. ``vel`` is the
    velocity's relative error. Gathers miss one another along the normal with the variance
    ``level + sloping · sin²(dip)``, as errors of navigation make them do.
    """

    timing: Floats
    vel: float
    level: float
    sloping: float


@inlined
def standard_errors(
    biases: Biases, distance: Real, nz: Real, tilt: Real, convexity: Real, timing: Real
) -> tuple[Real, Real]:
    """A point's errors in depth and along the reflector, from the variances of its tilt and time.

    ``timing`` has been made a distance. A normal that is wrong by e slides the point along the
    reflector, and lifts it by a multiple of e² / 2, whose mean square is 3/4 of (var e)².
    """
    lift = 0.75 * (distance * tilt * convexity) ** 2
    scatter = biases.level + biases.sloping * (1 - nz * nz)
    return np.sqrt(timing + lift + scatter) / nz, np.sqrt(distance**2 * tilt + biases.sloping)


def shared_timing(facets: Facets, settings: FitSettings, datum_error: float) -> Floats:
    """The variance in s² that each branch's times share. All may be off by ``datum_error``."""
    gathers, branches = facets.gathers, facets.branches
    shots = gathers.shots.take(branches.gather)
    # Along one channel even a plane makes T² a parabola.
    is_curved = facets.moveouts.terms_needed(settings.vel) > 2 + shots.single
    variance = shots.shift_error**2 + datum_error**2 + is_curved * (_MODEL_ERROR * shots.noise) ** 2
    if gathers.interval:
        # Rounding averages out over the samples that a branch crosses, and not over its picks.
        time = gathers.time[branches.picks]
        early, late = (way.reduceat(time, branches.starts[:-1]) for way in (np.minimum, np.maximum))
        variance += gathers.interval**2 / 12 / (1 + (late - early) / gathers.interval)
    return np.asarray(variance)


def scatter_of_gathers(
    facets: Facets, settings: FitSettings, normals: Normals, spacing: float
) -> tuple[float, float] | None:
    """The variances ``level`` and ``sloping`` between gathers; None unless those of a line overlap.

    Each of some feet is set against that of another gather at the same place.
    """
    feet, usable = normals.feet, facets.ranked
    usable = usable[(normals.verdicts[usable] == ACCEPTED) & ~facets.is_late[usable]]
    pool = feet.take(usable)
    own, partner = evenly(np.arange(len(usable)), _OVERLAPS), []
    for segment in np.unique(pool.segment[own]):
        others, chosen = np.flatnonzero(pool.segment == segment), own[pool.segment[own] == segment]
        apart = np.hypot(*(pool[axis][others] - pool[axis][chosen, None] for axis in "xy"))
        apart[facets.gather[usable[others]] == facets.gather[usable[chosen, None]]] = np.inf
        partner.append((chosen, others[np.argmin(apart.round(6), axis=1)]))
    if not partner:
        return None
    one, other = usable[np.concatenate(partner, axis=1)]
    here, there, roll = feet.take(one), feet.take(other), normals.roll[other, MIDDLE]
    # A foot moves half as far as its receiver.
    ahead = in_profile_frame(here.x - there.x, here.y - there.y, there.hx, there.hy)[0]
    half = facets.spans.half[other]
    place = np.clip(MIDDLE + 2 * ahead / np.where(half > 0, half, np.inf), START, END)
    there = facets.feet(settings, roll, other, place)
    dx, dy = there.x - here.x, there.y - here.y
    miss = there.h - here.h
    for end, end_roll in (here, normals.roll[one, MIDDLE]), (there, roll):
        along, across = in_profile_frame(dx, dy, end.hx, end.hy)
        miss += (along * end.cosine + across * end_roll) / 2
    near = np.isfinite(miss) & (np.hypot(dx, dy) < _SAME_PLACE * spacing)
    near &= facets.gather[one] != facets.gather[other]
    if near.sum() < _FEWEST_OVERLAPS:
        return None
    known, sine = here.h_error**2 + there.h_error**2, here.cosine**2 + roll**2
    return _likeliest(miss[near] ** 2 / 2, known[near] / 2, sine[near])


def _likeliest(squares: Floats, known: Floats, sine: Floats) -> tuple[float, float]:
    """The a and b under which ``squares`` are likeliest, with the variances known + a + b sine."""
    trials = np.append(0, np.quantile(squares, 0.7) * 2.0 ** np.arange(-5, 2.5, 0.5))
    level, sloping = np.meshgrid(trials, trials / max(float(sine.mean()), 1e-3))
    variance = known + level[..., None] + sloping[..., None] * sine
    deviance = np.sum(np.log(variance) + np.minimum(squares / variance, _WILD), axis=-1)
    deviance += _WORTHWHILE * ((level > 0) * 1.0 + (sloping > 0))
    best = np.argmin(deviance)
    return float(level.flat[best]), float(sloping.flat[best])
