"""Mis-ties: the time by which each line is late, from tide, draught, delay or the phase picked.

Every foot is set against what its partners predict. That residual is linear in the shifts of
their lines, which a robust regression finds. The shifts are taken to be drawn from one normal
distribution, whose width the same residuals give. So a shift that the geometry cannot tell from
the reflector's dip stays at zero, with an error as large as a typical shift.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.inverse_rays.equations import in_profile_frame
from slantwave.inverse_rays.normals.calibration import Sample
from slantwave.inverse_rays.normals.facets import Facets
from slantwave.inverse_rays.normals.kriging import Relief
from slantwave.inverse_rays.normals.roll import RollFinder
from slantwave.inverse_rays.records import Records
from slantwave.inverse_rays.sorting.t2x2 import FitSettings

_FEET, _PER_LINE = 2000, 30  # the fewest that are tested in all, and for each line
_MOST_LINES = 1500  # that are solved for, since the cost grows with their cube
_WIDEST = 0.1  # the largest mis-tie that is looked for, as a share of the depth
_DROPPED = 3.0  # a partner is dropped if it misses by the largest shift and this many expected ones
_ODD = 6.0  # deviations, of the lines' shifts, past which one is no chance draw
_ROUNDS = 4  # each of which fits the relief again, to times that tie better
_REWEIGHTINGS = 8  # of the robust regression, in each round
_CAUCHY = 3.0  # deviations at which a residual has half its weight
_COUNTED = 3.0  # how often the residuals repeat what one foot's noise says
_SIGNIFICANT = 16.0  # the fall in deviance for which lines are shifted
_LOOSE = 0.01  # the relative error of the velocity, which must not pass for mis-ties
_NUDGE = 1e-5  # the share of the time, or of the velocity, over which feet are differenced


class Misties(NamedTuple):
    """For each segment of track, the ``shift`` by which it is late, and its standard ``error``.

    ``datum_error`` is that of the shift that all of them share. All are in seconds.
    """

    shift: Floats
    error: Floats
    datum_error: float


def shifted(facets: Facets, misties: Misties) -> Facets:
    """The ``facets`` with these ``misties`` taken from their times, in place of any others."""
    shots = facets.gathers.shots.copy()
    segment = shots.segment.astype(np.intp)
    change = (misties.shift[segment] - shots.shift)[facets.branches.gather]
    shots.shift, shots.shift_error = misties.shift[segment], misties.error[segment]
    moveouts = facets.moveouts.earlier(change) if change.any() else facets.moveouts
    return facets._replace(gathers=facets.gathers._replace(shots=shots), moveouts=moveouts)


def solve_misties(
    finder: RollFinder, settings: FitSettings, roll: Floats, expected: float
) -> Misties:
    """The shifts of the segments, whose size before any evidence is ``expected``.

    Their mean is left at zero, since a delay that all share passes for a change of velocity.
    """
    shots = finder.facets.gathers.shots
    count = int(shots.segment.max()) + 1
    misties = Misties(np.zeros(count), np.zeros(count), 0.0)
    if not expected:
        return misties
    facets = shifted(finder.facets, misties)
    feet = facets.feet(settings, roll)
    pool, small, limits = finder.prepare(feet, serving := finder.serving(feet))
    limits = limits._replace(distance=_WIDEST * float(np.median(feet.h[serving])))
    tested = serving[np.isin(serving, pool.facets)]
    large = Sample.of(feet, tested, pool, limits, max(_FEET, _PER_LINE * count))
    segment = large.feet.segment.astype(np.intp)
    effects = _effects(facets, settings, roll[large.facets], large)
    per_second, tolerance = float(np.median(effects[0, 0])), limits.distance
    for _ in range(_ROUNDS):
        # A partner that misses by far more than any shift does is across a fault, and is dropped.
        trial = replace(large, partners=large.partners.copy())
        trial.solutions(small.relief, limits._replace(distance=tolerance))
        system = _regress(trial, small.relief, effects, segment, misties.shift, expected)
        last, (misties, significant) = misties, _posterior(system, count, expected)
        if not significant:
            return misties._replace(
                shift=np.zeros(count), error=np.hypot(misties.error, misties.shift)
            )
        if last.shift.any() and np.mean((misties.shift - last.shift) ** 2) < np.mean(
            misties.error**2
        ):
            break
        tolerance = per_second * (np.abs(misties.shift).max() + _DROPPED * expected)
        tied = shifted(facets, misties._replace(error=0 * misties.error))
        small, large = (
            replace(_with_new_feet(each, tied, settings, roll), guess=small.relief)
            for each in (small, large)
        )
    return misties


def _with_new_feet(sample: Sample, facets: Facets, settings: FitSettings, roll: Floats) -> Sample:
    feet = facets.feet(settings, roll[sample.facets], sample.facets)
    lost = ~(feet.h > 0)
    feet[lost] = sample.feet[lost]
    return replace(sample, feet=feet)


def _effects(facets: Facets, settings: FitSettings, roll: Floats, sample: Sample) -> Floats:
    """The derivatives of each foot's h and cos α by a delay, and then by log velocity."""
    here, delay = sample.feet, _NUDGE * float(facets.gathers.time[0])
    later = facets._replace(moveouts=facets.moveouts.earlier(np.full(len(settings.vel), -delay)))
    faster = settings._replace(vel=settings.vel * (1 + _NUDGE))

    def change(there: Records, cause: float) -> Floats:
        along, across = in_profile_frame(there.x - here.x, there.y - here.y, here.hx, here.hy)
        rise = there.h - here.h + along * here.cosine + across * roll
        return np.array(
            [np.nan_to_num(each) / cause for each in (rise, there.cosine - here.cosine)]
        )

    by_delay = change(later.feet(settings, roll, sample.facets), delay)
    return np.array([by_delay, change(facets.feet(faster, roll, sample.facets), _NUDGE)])


class _System(NamedTuple):
    """Normal equations for the shifts of some ``lines``, and then the velocity's relative error."""

    lines: Integers
    matrix: Floats
    right: Floats

    def solved(self, width: float) -> Floats:
        """The unknowns, for shifts of this ``width``."""
        prior = np.append(np.full(len(self.lines), width), _LOOSE)
        return np.linalg.solve(self.matrix + np.diag(prior**-2), self.right)

    def for_shifts(self) -> tuple[Floats, Floats]:
        """The matrix and the right side, less what an error in velocity could explain."""
        link = self.matrix[:-1, -1]
        gain = link / (self.matrix[-1, -1] + _LOOSE**-2)
        return self.matrix[:-1, :-1] - np.outer(gain, link), self.right[:-1] - gain * self.right[-1]


def _regress(
    sample: Sample,
    relief: Relief,
    effects: Floats,
    segment: Integers,
    taken: Floats,
    expected: float,
) -> _System:
    """The equations of a ``sample`` whose times have had shifts ``taken``, robustly weighted."""
    solved = sample.solutions(relief)
    usable = np.isfinite(solved.residual) & (solved.freedom > 0)
    sites = np.column_stack([sample.own, sample.partners])[usable]
    by_delay, by_velocity = np.einsum("nks,ekns->ens", solved.weights[usable], effects[:, :, sites])
    residual = solved.residual[usable] + np.sum(by_delay * taken[segment[sites]], axis=1)

    # The best tied lines each have a column, then the velocity, and any other lines share the last.
    strength = np.bincount(segment[sites].ravel(), by_delay.ravel() ** 2, len(taken))
    lines = np.sort(np.argsort(-strength)[: min(_MOST_LINES, np.count_nonzero(strength))])
    column, size = np.full(len(taken), len(lines) + 1), len(lines) + 2
    column[lines] = np.arange(len(lines))
    columns = np.column_stack([column[segment[sites]], np.full(len(sites), len(lines))])
    design = np.column_stack([by_delay, by_velocity.sum(axis=1)])
    pairs = (columns[:, :, None] * size + columns[:, None, :]).ravel()

    def weighted(weight: Floats) -> _System:
        rows = weight[:, None] * design
        matrix = np.bincount(pairs, (rows[:, :, None] * design[:, None, :]).ravel(), size**2)
        right = np.bincount(columns.ravel(), (rows * residual[:, None]).ravel(), size)
        return _System(
            lines, matrix.reshape(size, size)[:-1, :-1] / _COUNTED, right[:-1] / _COUNTED
        )

    system, width = weighted(np.ones(len(residual))), expected
    for _ in range(_REWEIGHTINGS if len(lines) else 0):
        unknowns = system.solved(width)
        left = residual - np.sum(design * np.append(unknowns, 0)[columns], axis=1)
        # The relief was fitted so that residuals are about 1, unless the picks are exact.
        deviation = max(1.4826 * float(np.median(np.abs(left))), 0.5)
        system = weighted(1 / (deviation**2 + (left / _CAUCHY) ** 2))
        width = max(expected, float(np.std(unknowns[:-1])))
    return system


def _posterior(system: _System, count: int, expected: float) -> tuple[Misties, bool]:
    """The mis-ties of ``count`` segments, and whether their shifts are surely not all zero."""
    if not len(system.lines):
        return Misties(np.zeros(count), np.full(count, expected), 0.0), False
    matrix, right = system.for_shifts()
    values, modes = np.linalg.eigh(matrix)
    values, seen = np.maximum(values, 0), modes.T @ right
    width, gain = _width(values, seen, expected)
    variances = 1 / (values + width**-2)
    found = modes @ (variances * seen)
    # A line that is far out of step with the rest has no say in the datum.
    off = np.abs(found - np.median(found))
    usual = off <= _ODD * max(1.4826 * float(np.median(off)), math.sqrt(variances.min()))
    modes = modes - modes[usual].mean(axis=0)
    shift, error = np.zeros(count), np.full(count, width)
    shift[system.lines] = modes @ (variances * seen)
    error[system.lines] = np.sqrt(modes**2 @ variances)
    if not usual.all():
        width = math.sqrt(np.mean((shift**2 + error**2)[system.lines[usual]]))
    return Misties(shift, error, width / math.sqrt(usual.sum())), gain > _SIGNIFICANT


def _width(values: Floats, seen: Floats, expected: float) -> tuple[float, float]:
    """The standard deviation of the shifts, and by how much it lowers the deviance.

    ``values`` are the precisions of the shifts' independent modes, and ``seen`` their estimates
    times those. The result is the posterior's median, under a half-Cauchy prior.
    """
    widths = expected * 2.0 ** np.arange(-12, 8, 0.125)
    ratios = 1 + widths[:, None] ** 2 * values
    deviance = np.sum(np.log(ratios) - (widths[:, None] * seen) ** 2 / ratios, axis=1)
    chance = np.exp((deviance.min() - deviance) / 2) * widths / (expected**2 + widths**2)
    median = np.interp(0.5, np.cumsum(chance) / chance.sum(), widths)
    return float(median), -float(deviance.min())
