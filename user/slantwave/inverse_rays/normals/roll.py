"""The roll of each facet's normal about its line, which completes that normal.

A gather fixes the normal but for its *roll* about the line. That is found twice. First among the
feet of the normal rays, by the paper's equations for the distance h. But h has a crease wherever
the nearest point of the reflector jumps from one crest to the next, though the reflector itself is
smooth. So facets that are still uncertain are paired again among their reflection points, and
rolled until they touch the surface through their partners.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Complexes, Floats, Integers
from slantwave.common.errors import InputError
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import shares, threaded_map
from slantwave.inverse_rays import equations
from slantwave.inverse_rays.cells import sort_into_cells
from slantwave.inverse_rays.equations import in_survey_frame, vertical_component
from slantwave.inverse_rays.normals.calibration import NO_LIMITS, Sample, sharpest_bend
from slantwave.inverse_rays.normals.facets import END, MIDDLE, START, Facets
from slantwave.inverse_rays.normals.kriging import Relief, cross_slopes
from slantwave.inverse_rays.normals.partners import ACCEPTED, BY_NORMAL, UNFITTED, Limits, Pool
from slantwave.inverse_rays.records import Records
from slantwave.inverse_rays.sorting.t2x2 import FitSettings

OFF_GRID = "crosses an interface off its map; give above= maps that reach past the lines"

# These two set only the speed.
_FACETS_AT_ONCE = 2048  # a block for one thread, and one step of the progress bar
_BLOCK = 4  # line spacings: facets are solved in squares this wide, which share cached partners

# A roll is a component of a unit normal, so a small error in it is an angle in radians.
_LOOSEST = 0.3
"""A roll that is unsure by this much, 17°, may put its point a third of the depth aside, which is
no answer. Nor does a roll move farther in one round, since Newton's step assumes a small angle."""

_STEEPEST = 0.95
"""The largest roll, as a share of what the apparent dip leaves room for. That is 72° about the
line, and keeps the normal from the horizontal, where a point would rise to the surface."""

_LEAST_NZ = 0.01
"""The least vertical component that is divided by, so that no slope is over 100."""

_LENIENT_HTOL, _LENIENT_COSINE = 1 / 50, 0.1
"""The criteria that choose the sample from which the survey's own are then measured: a share of the
depth, and about 6°. They are far beyond any noise, so they bar only another reflector."""

# The rest govern the pairing among reflection points.
_ROUNDS = 4
"""Of Newton's method. Three of the longest steps take a roll from zero to about the steepest."""

_REACH = 0.03
"""The line spacings to either side of a point between which the curvature is differenced. That is
short beside any relief that the lines can sample."""

_FOCUS = 0.4
"""The least convexity that is trusted. A step is a misfit over the convexity, which vanishes at the
focus of a hollow, where every roll touches the reflector. Below this the step shrinks instead."""

_CAUTION = 1.5
"""The factor on the error of a partner's roll. Partners draw on the same feet and so err together,
though kriging takes them as independent. No theory gives the value."""

_TWIST = 0.7
"""A wrong roll slides a point across its line, to where the dip along the line is another. That
twist is not measured, so it is taken as this share of the curvature across, which is a guess."""


class Normals(NamedTuple):
    """For each facet its foot, its ``roll`` at `START`, `MIDDLE` and `END`, and its verdict.

    The roll is the unit normal's horizontal component to the left of the spread's heading, and
    has a standard ``error``. One that is wrong by e lifts a point by ``convexity`` · h e² / 2. The
    convexity of a plane is 1, that of a hill is more, and that of a hollow less.
    """

    feet: Records
    roll: Floats
    error: Floats
    convexity: Floats
    verdicts: Integers


@dataclass(frozen=True, eq=False)
class RollFinder:
    """Finds the rolls of a survey's ``facets``, each from partners within the ``radius``.

    ``spacing`` is the typical distance between lines. Those within ``track`` are one track.
    """

    facets: Facets
    spacing: float
    radius: float
    track: float

    def serving(self, feet: Records) -> Integers:
        """The facets whose feet make one function h: first arrivals that a plane fits."""
        return self._first_arrivals(self._usable(feet))

    def loose_sample(self, feet: Records) -> Sample:
        """A sample with partners that need meet no criterion, for a velocity that is uncertain."""
        usable = self.serving(feet)
        pool = Pool.of(feet, usable, self.spacing)
        return Sample.of(feet, usable, pool, NO_LIMITS._replace(radius=self.radius))

    def among_feet(
        self, settings: FitSettings, roll: Floats, htol: float | None, atol: float | None
    ) -> tuple[Normals, Sample, Limits]:
        """The normals from the distances h, given the ``roll`` as far as it is known."""
        feet = self.facets.feet(settings, roll)
        usable = self._usable(feet)
        early = self._first_arrivals(usable)
        pool, sample, lenient = self.prepare(feet, early)
        sample = sample.pruned(sample.pruned(sample.guess).relief)
        distance, cosine = sample.tolerances()
        cosine = math.radians(atol) if atol else cosine
        limits = lenient._replace(distance=float(htol or distance), cosine=cosine)

        # First arrivals keep to themselves: they make one function h, and later ones do not.
        groups = [(early, pool)]
        if len(early) < len(usable):
            late = usable[self.facets.is_late[usable]]
            groups.append((late, Pool.of(feet, usable, self.spacing)))
        ones, verdicts = np.ones(len(feet)), np.full(len(feet), UNFITTED)
        normals = Normals(feet, np.zeros((len(ones), 3)), np.inf * ones, ones, verdicts)
        for group, pool in groups:
            chosen = group[sort_into_cells(feet, group, _BLOCK * self.spacing)[0]]
            middle = feet.take(chosen)
            start, end = (
                self._moved(middle, settings, roll[chosen], chosen, k) for k in (START, END)
            )
            wanted = [_places(each) for each in (start, middle, middle, end)]
            solved = _solve(middle, wanted, pool, sample.relief, limits)
            normals.roll[chosen] = _feasible(_along_facet(solved.slopes), middle)
            normals.error[chosen], normals.verdicts[chosen] = solved.error, solved.verdict
        return normals, sample, limits

    def among_points(
        self, settings: FitSettings, normals: Normals, limits: Limits, relief: Relief
    ) -> None:
        """Improve the ``normals`` that are rejected, or too unsure for the noise of their picks."""
        feet, ranked, late = normals.feet, self.facets.ranked, self.facets.is_late
        # How far each roll may still be wrong: two standard errors at first, then its last step.
        bound, paired = 2 * normals.error, np.isfinite(normals.error)
        bound[late] = np.maximum(bound[late], _LOOSEST)
        first, floor = normals.roll[:, MIDDLE].copy(), relief.roughness / 2
        for _ in range(_ROUNDS):
            lift = feet.h * normals.convexity * bound**2 / 2
            unsure = (lift > feet.h_error) | (normals.verdicts != ACCEPTED)
            serving, redone = (
                ranked[normals.verdicts[ranked] == ACCEPTED],
                np.flatnonzero(unsure & paired),
            )
            if not len(serving) or not len(redone):
                break
            points = _points_under(feet, normals.roll[:, MIDDLE])
            # A wrong roll lifts a point, and slides it to where the dip along the line is another.
            error = np.where(paired, _CAUTION * normals.error, 0)
            slide = error * normals.convexity
            points.h_error = np.hypot(points.h_error, feet.h * error * slide)
            points.cosine_error = np.hypot(points.cosine_error, _TWIST * slide)
            pool, sample, lenient = self.prepare(points, serving)
            # Points that are all unsure would pass for a plane, which h shows that they are not.
            sample = replace(sample, guess=relief, least_roughness=floor)
            relief, limits = sample.relief, limits._replace(bend=lenient.bend)
            chosen = redone[sort_into_cells(points, redone, _BLOCK * self.spacing)[0]]
            partners = (pool, relief, limits)
            bound[chosen] = self._roll(settings, normals, chosen, points.take(chosen), partners)
        normals.error[:] = np.maximum(normals.error, bound / 2)
        normals.verdicts[(normals.verdicts == ACCEPTED) & ~(normals.error < _LOOSEST)] = BY_NORMAL
        # At the lip of a scarp the reflector has the crease, and the first roll was right.
        normals.error[:] = np.hypot(normals.error, (normals.roll[:, MIDDLE] - first) / 2)

    def _roll(
        self,
        settings: FitSettings,
        normals: Normals,
        chosen: Integers,
        points: Records,
        partners: tuple[Pool, Relief, Limits],
    ) -> Floats:
        """One step of Newton's method for the ``chosen`` facets. Returns how far each moved."""
        roll, middle = normals.roll[chosen], normals.feet.take(chosen)
        start, end = (self._moved(middle, settings, roll[:, k], chosen, k) for k in (START, END))
        first, last = _points_under(start, roll[:, START]), _points_under(end, roll[:, END])
        reach = _REACH * self.spacing
        here, aside = _places(points), reach * (1j * points.hx - points.hy)
        wanted = [_places(first), here - aside, here + aside, _places(last)]
        solved = _solve(points, wanted, *partners)

        # These are the rolls of the surface through the partners, at the places wanted.
        cosine = np.column_stack([each.cosine for each in (start, middle, middle, end)])
        there = solved.slopes * np.sqrt((1 - cosine**2) / (1 + solved.slopes**2))
        _, right, left, _ = there.T
        convexity = 1 - middle.h * (left - right) / (2 * reach)
        trusted = np.maximum(np.abs(convexity), _FOCUS)
        step = (_along_facet(there) - roll) * (convexity / trusted**2)[:, None]
        good = np.isfinite(solved.error) & np.isfinite(step).all(axis=1)
        step = np.where(good[:, None], step, 0).clip(-_LOOSEST, _LOOSEST)
        normals.roll[chosen] = roll = _feasible(roll + step, middle)
        normals.feet[chosen] = self._moved(middle, settings, roll[:, MIDDLE], chosen, MIDDLE)
        normals.error[chosen[good]] = (solved.error / trusted)[good]
        normals.convexity[chosen[good]] = trusted[good]
        normals.verdicts[chosen[good]] = solved.verdict[good]
        moved: Floats = np.abs(step).max(axis=1)
        return moved

    def _usable(self, feet: Records) -> Integers:
        """The facets that a plane fits, in their ranked order."""
        ranked = self.facets.ranked
        usable: Integers = ranked[feet.h[ranked] > 0]
        if not len(usable) and feet.off_grid.any():
            raise InputError(f"every ray {OFF_GRID}")
        if not len(usable):
            raise InputError(
                "no gather fits a reflector below the surface; check the velocity or give vel=, "
                "and check that the times are two-way, in seconds, with no moveout correction, "
                "and later than those of any interface above"
            )
        return usable

    def _first_arrivals(self, facets: Integers) -> Integers:
        """Those of ``facets`` that are not late, or all of them if every one is."""
        early: Integers = facets[~self.facets.is_late[facets]]
        return early if len(early) else facets

    def prepare(self, feet: Records, serving: Integers) -> tuple[Pool, Sample, Limits]:
        """The pool of partners, a sample, and the limits that drew it, which bar only the worst."""
        pool = Pool.of(feet, serving, self.spacing)
        htol = _LENIENT_HTOL * float(np.median(feet.h[serving]))
        bend = sharpest_bend(feet, self.facets.branch)
        lenient = Limits(self.radius, htol, _LENIENT_COSINE, bend, self.track)
        return pool, Sample.of(feet, self._first_arrivals(serving), pool, lenient), lenient

    def _moved(
        self, feet: Records, settings: FitSettings, roll: Floats, chosen: Integers, place: int
    ) -> Records:
        """The ``feet`` of the ``chosen`` facets, moved to a ``place`` if a plane fits there."""
        moved = self.facets.feet(settings, roll, chosen, place)
        unfitted = ~(moved.h > 0)
        moved[unfitted] = feet[unfitted]
        return moved


def _places(feet: Records) -> Complexes:
    places: Complexes = feet.x + 1j * feet.y
    return places


def _along_facet(wanted: Floats) -> Floats:
    """The values at a facet's start, middle and end, from those at its four places wanted."""
    start, right, left, end = wanted.T
    return np.column_stack([start, (right + left) / 2, end])


def _feasible(roll: Floats, feet: Records) -> Floats:
    """The ``roll``, limited so that with cos α it leaves the normal pointing down."""
    most = _STEEPEST * vertical_component(feet.cosine, 0.0)[:, None]
    return np.clip(np.nan_to_num(roll), -most, most)


def _points_under(feet: Records, roll: Floats) -> Records:
    """The reflection points under ``feet``, in a table of the same kind.

    The depth takes the place of h. As cos α is minus the slope of h along the line, so its place is
    taken by minus the slope of the depth, which is cos α / Nz.
    """
    nx, ny = in_survey_frame(feet.cosine, roll, feet.hx, feet.hy)
    nz = np.maximum(vertical_component(feet.cosine, roll), _LEAST_NZ)
    points = feet.copy()
    points.x, points.y = equations.foot(feet.x, feet.h, nx), equations.foot(feet.y, feet.h, ny)
    points.h, points.cosine = equations.foot(0.0, feet.h, nz), feet.cosine / nz
    return points


def _solve(
    feet: Records, wanted: list[Complexes], pool: Pool, relief: Relief, limits: Limits
) -> Records:
    """Pair the ``feet``, and krige their cross slopes at the places ``wanted``."""
    places = np.column_stack(wanted)

    def solve(part: slice) -> Records:
        partners, verdicts = pool.partners(feet[part], limits)
        around = (feet[part], places[part], pool.feet, partners, verdicts)
        return cross_slopes(around, relief, limits)

    parts = shares(len(feet), 2 + len(feet) // _FACETS_AT_ONCE)
    blocks = list(track(threaded_map(solve, parts), len(parts), "block"))
    return np.concatenate(blocks).view(np.recarray)
