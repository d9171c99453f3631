"""The reflector's normal under every facet.

A gather fixes the normal but for its *roll* about the line. That is found twice. First among the
stations, by the paper's equations for the distance h. But h has a crease wherever the nearest
point of the reflector jumps from one crest to the next, though the reflector itself is smooth. So
facets still in doubt are paired again among their reflection points, and rolled until they touch
the surface through their partners.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.errors import InputError
from slantwave.common.progress import track
from slantwave.common.threads import shares, threaded_map
from slantwave.inverse_rays.calibration import NO_LIMITS, Sample, sharpest_bend
from slantwave.inverse_rays.facets import (
    COSINE,
    COSINE_ERROR,
    DISTANCE,
    DISTANCE_ERROR,
    HEADING_X,
    HEADING_Y,
    Facets,
    X,
    Y,
)
from slantwave.inverse_rays.kriging import ERROR, Relief, cross_slopes
from slantwave.inverse_rays.moveout import Layer
from slantwave.inverse_rays.pairing import (
    ACCEPTED,
    BY_NORMAL,
    UNFITTED,
    Limits,
    Pool,
    nearby_first,
)

_FACETS_AT_ONCE = 2048
_ROUNDS = 4  # of pairing among reflection points
_STEEPEST = 0.95  # the largest roll, as a share of what the apparent dip leaves room for
_LOOSEST = 0.3  # a roll less certain than this is no answer, and none moves farther in one round
_FOCUS = 0.4  # the least convexity trusted: near a focus, every roll touches the reflector


@dataclass(frozen=True, eq=False)
class Normals:
    """For each facet: its ``roll`` at its start, middle and end; the ``error`` of that; its fate.

    A roll that is wrong by e lifts a point by ``convexity`` · h e² / 2, which is 1 for a plane.
    """

    stations: Floats
    roll: Floats
    error: Floats
    convexity: Floats
    fates: Integers

    @classmethod
    def unknown(cls, stations: Floats) -> "Normals":
        """Before any pairing."""
        ones = np.ones(len(stations))
        return cls(
            stations, np.zeros((len(ones), 3)), np.inf * ones, ones, np.full(len(ones), UNFITTED)
        )


@dataclass(frozen=True, eq=False)
class Pairing:
    """A survey's facets, the typical distance between its lines, and the pairing radius."""

    facets: Facets
    spacing: float
    radius: float

    def loose_sample(self, stations: Floats) -> Sample:
        """A sample with partners that need meet no criterion, as when the velocity is in doubt."""
        usable = self._earliest(self._usable(stations))
        pool = Pool.of(stations, usable, self.spacing)
        return Sample.of(stations, usable, pool, NO_LIMITS._replace(radius=self.radius))

    def among_stations(
        self, layer: Layer, roll: Floats, htol: float | None, atol: float | None
    ) -> tuple[Normals, Sample, Limits]:
        """The normals from the distances, given the ``roll`` as far as it is known."""
        stations = self.facets.stations(layer, roll)
        usable = self._usable(stations)
        early = self._earliest(usable)
        pool, sample, lenient = self._prepare(stations, early)
        sample = sample.pruned(sample.pruned(sample.guess).relief)
        distance, cosine = sample.tolerances()
        cosine = math.radians(atol) if atol else cosine
        limits = lenient._replace(distance=htol or distance, cosine=cosine)

        # First arrivals keep to themselves: they make one function h, and later ones do not.
        groups = [(early, pool)]
        if len(early) < len(usable):
            late = usable[self.facets.is_late[usable]]
            groups.append((late, Pool.of(stations, usable, self.spacing)))
        normals = Normals.unknown(stations)
        for group, pool in groups:
            chosen = nearby_first(stations, group, self.spacing)
            middle, known = stations[chosen], np.repeat(roll[chosen, None], 3, axis=1)
            start, end = self._ends(layer, chosen, middle, known)
            wanted = np.stack([place[:, : Y + 1] for place in (start, middle, middle, end)], axis=1)
            slopes, normals.fates[chosen] = _solve(middle, wanted, pool, sample.relief, limits)
            normals.roll[chosen] = _possible(slopes[:, [0, 1, 3]], middle)
            normals.error[chosen] = slopes[:, ERROR]
        return normals, sample, limits

    def among_points(self, layer: Layer, normals: Normals, limits: Limits, relief: Relief) -> None:
        """Improve the ``normals`` that are rejected, or too unsure for the noise of their picks."""
        stations, ranked = normals.stations, self.facets.ranked
        doubt, paired = 2 * normals.error, np.isfinite(normals.error)
        doubt[self.facets.is_late] = np.maximum(doubt[self.facets.is_late], _LOOSEST)
        first, floor = normals.roll[:, 1].copy(), relief.roughness / 2
        for _ in range(_ROUNDS):
            lift = stations[:, DISTANCE] * normals.convexity * doubt**2
            unsure = (lift > 2 * stations[:, DISTANCE_ERROR]) | (normals.fates != ACCEPTED)
            serving = ranked[normals.fates[ranked] == ACCEPTED]
            if not len(serving) or not (unsure & paired).any():
                break
            points = _points_under(stations, normals.roll[:, 1])
            # A wrong roll lifts a point, and slides it to where the dip along the line is another.
            error = np.where(paired, 1.5 * normals.error, 0)
            slide = error * normals.convexity
            lift = stations[:, DISTANCE] * error * slide
            points[:, DISTANCE_ERROR] = np.hypot(points[:, DISTANCE_ERROR], lift)
            points[:, COSINE_ERROR] = np.hypot(points[:, COSINE_ERROR], 0.7 * slide)
            pool, sample, lenient = self._prepare(points, serving)
            # Points that are all unsure would pass for a plane, which h shows that they are not.
            sample = replace(sample, guess=relief, least_roughness=floor)
            relief, limits = sample.relief, limits._replace(bend=lenient.bend)
            chosen = nearby_first(points, np.flatnonzero(unsure & paired), self.spacing)
            doubt[chosen] = self._roll(
                layer, normals, chosen, points[chosen], (pool, relief, limits)
            )
        normals.error[:] = np.maximum(normals.error, doubt / 2)
        normals.fates[(normals.fates == ACCEPTED) & ~(normals.error < _LOOSEST)] = BY_NORMAL
        # At the lip of a scarp the reflector has the crease, and the first roll was right.
        normals.error[:] = np.hypot(normals.error, (normals.roll[:, 1] - first) / 2)

    def _roll(
        self,
        layer: Layer,
        normals: Normals,
        chosen: Integers,
        points: Floats,
        partners: tuple[Pool, Relief, Limits],
    ) -> Floats:
        """One step of Newton's method for the ``chosen`` facets. Returns how far each moved."""
        roll, middle = normals.roll[chosen], normals.stations[chosen]
        start, end = self._ends(layer, chosen, middle, roll)
        reach = 0.03 * self.spacing
        left = reach * np.column_stack([-points[:, HEADING_Y], points[:, HEADING_X]])
        first, last = _points_under(start, roll[:, 0]), _points_under(end, roll[:, 2])
        here = points[:, : Y + 1]
        wanted = np.stack([first[:, : Y + 1], here - left, here + left, last[:, : Y + 1]], axis=1)
        slopes, fates = _solve(points, wanted, *partners)

        cosine = np.column_stack([place[:, COSINE] for place in (start, middle, middle, end)])
        there = slopes[:, :4] * np.sqrt((1 - cosine**2) / (1 + slopes[:, :4] ** 2))
        convexity = 1 - middle[:, DISTANCE] * (there[:, 2] - there[:, 1]) / (2 * reach)
        trusted = np.maximum(np.abs(convexity), _FOCUS)
        there[:, 1] = (there[:, 1] + there[:, 2]) / 2
        step = (there[:, [0, 1, 3]] - roll) * (convexity / trusted**2)[:, None]
        solved = np.isfinite(slopes[:, ERROR]) & np.isfinite(step).all(axis=1)
        step = np.where(solved[:, None], step, 0).clip(-_LOOSEST, _LOOSEST)
        normals.roll[chosen] = _possible(roll + step, middle)
        normals.stations[chosen] = self._or(middle, layer, normals.roll[chosen, 1], chosen, 0)
        normals.error[chosen[solved]] = (slopes[:, ERROR] / trusted)[solved]
        normals.convexity[chosen[solved]] = trusted[solved]
        normals.fates[chosen[solved]] = fates[solved]
        moved: Floats = np.abs(step).max(axis=1)
        return moved

    def _usable(self, stations: Floats) -> Integers:
        ranked = self.facets.ranked
        usable: Integers = ranked[stations[ranked, DISTANCE] > 0]
        if not len(usable):
            raise InputError(
                "no gather fits a reflector below the surface; check the velocity or give vel=, "
                "and check that the times are two-way, in seconds, with no moveout correction"
            )
        return usable

    def _earliest(self, facets: Integers) -> Integers:
        early: Integers = facets[~self.facets.is_late[facets]]
        return early if len(early) else facets

    def _prepare(self, stations: Floats, serving: Integers) -> tuple[Pool, Sample, Limits]:
        """The pool of partners, a sample, and the limits that drew it, which bar only the worst."""
        pool = Pool.of(stations, serving, self.spacing)
        depth = float(np.median(stations[serving, DISTANCE]))
        lenient = Limits(self.radius, depth / 50, 0.1, sharpest_bend(stations, self.facets.branch))
        return pool, Sample.of(stations, self._earliest(serving), pool, lenient), lenient

    def _ends(
        self, layer: Layer, chosen: Integers, middle: Floats, roll: Floats
    ) -> tuple[Floats, Floats]:
        return (
            self._or(middle, layer, roll[:, 0], chosen, -1),
            self._or(middle, layer, roll[:, 2], chosen, 1),
        )

    def _or(
        self, spare: Floats, layer: Layer, roll: Floats, chosen: Integers, place: int
    ) -> Floats:
        """The stations at a place in these facets, or the ``spare`` ones where no plane fits."""
        stations = self.facets.stations(layer, roll, chosen, place)
        return np.where(stations[:, DISTANCE, None] > 0, stations, spare)


def _possible(roll: Floats, stations: Floats) -> Floats:
    most = _STEEPEST * np.sqrt(1 - stations[:, COSINE, None] ** 2)
    return np.clip(np.nan_to_num(roll), -most, most)


def _points_under(stations: Floats, roll: Floats) -> Floats:
    """The reflection points of eq. 1, in a table like that of stations.

    The depth stands for h. So that minus its slope is still in that column, cos α is over Nz.
    """
    h, cosine = stations[:, DISTANCE], stations[:, COSINE]
    hx, hy = stations[:, HEADING_X], stations[:, HEADING_Y]
    nz = np.sqrt(np.maximum(1 - cosine**2 - roll**2, 1e-4))
    points = stations.copy()
    points[:, X] += h * (cosine * hx - roll * hy)
    points[:, Y] += h * (cosine * hy + roll * hx)
    points[:, DISTANCE], points[:, COSINE] = h * nz, cosine / nz
    return points


def _solve(
    stations: Floats, wanted: Floats, pool: Pool, relief: Relief, limits: Limits
) -> tuple[Floats, Integers]:
    def solve(part: slice) -> tuple[Floats, Integers]:
        partners, fates = pool.partners(stations[part], limits)
        sites = (stations[part], wanted[part], pool.stations, partners)
        return cross_slopes(sites, fates, relief, limits), fates

    parts = shares(len(stations), 2 + len(stations) // _FACETS_AT_ONCE)
    slopes, fates = zip(*track(threaded_map(solve, parts), len(parts), "block"), strict=True)
    return np.concatenate(slopes), np.concatenate(fates)
