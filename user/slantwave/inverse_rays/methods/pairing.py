"""Which two gathers see one plane, by the first two criteria of Wang and Chang (2005).

A *source* is a `FOOT` that stands for one smooth run of a gather. Its *partners* are the sources on
other lines, within the radius, with which it passes.
"""

import math
from collections.abc import Iterator

import numpy as np
import scipy

from slantwave.common.arrays import Floats, Integers
from slantwave.common.checks import require_memory
from slantwave.common.machine.progress import track
from slantwave.inverse_rays import equations
from slantwave.inverse_rays.normals.partners import (
    ACCEPTED,
    BY_DISTANCE,
    BY_NORMAL,
    UNFITTED,
    UNPAIRED,
    is_off_track,
)
from slantwave.inverse_rays.records import Records, evenly, record_type
from slantwave.inverse_rays.results import Criteria

PAIR = record_type("nx", "ny", "nz", "miss", "tilt", "apart", own=np.int64, verdict=np.int64)
"""The normal under the source ``own`` and another that is ``apart`` from it; the pair's misfits
under the two criteria, as a length and in radians; and the verdict on it."""

ATOL = 3.0
"""The default of ``atol``, in degrees; also the apparent dip that is zero on parallel lines."""

_OBLIQUE = math.sin(math.radians(10))  # short of this, eq. A4 multiplies errors by over six
_CANDIDATES = (32, 256, 2048)  # the nearest sources that are tried, until one passes
_PAIRS_AT_ONCE = 1 << 16  # which take about 35 MB to judge
_TRIAL_SOURCES = 64  # whose partners foretell the size of the image, before the long search
_BYTES_PER_POINT = 260  # its row, a call's copy of that, and the sums for the maps


class Pairing:
    """The search among some ``sources``, of which those on one ``track`` are not paired.

    Each search returns its `PAIR`, in the order of their sources, and sets the ``verdicts``. That
    on a source with no partner is the one on its nearest pair.
    """

    def __init__(self, sources: Records, used: Criteria, track: float) -> None:
        self._sources, self._used, self._track = sources, used, track
        self.verdicts = np.where(sources.h > 0, UNPAIRED, UNFITTED)
        self._fitted = np.flatnonzero(self.verdicts == UNPAIRED)
        self._places = np.column_stack([sources.x, sources.y])
        self._tree = scipy.spatial.KDTree(self._places[self._fitted])
        self._radius = used.radius or math.inf

    def nearest(self) -> Records:
        """Each source with its nearest partner."""
        waiting, found = self._fitted, np.recarray(len(self.verdicts), PAIR)
        for count in np.unique(np.minimum(_CANDIDATES, len(waiting))) if len(waiting) else ():
            for part in _blocks(waiting, count):
                found[part] = self._settle(self._pairs(part, count))
            waiting = waiting[self.verdicts[waiting] != ACCEPTED]
        return found[self.verdicts == ACCEPTED]

    def all(self, pick_counts: Integers) -> Records:
        """Each source with every partner, unless the points of its picks would not fit."""
        trial = evenly(self._fitted, _TRIAL_SOURCES)
        sample = _joined(list(self._accepted(trial)))
        points = pick_counts[sample.own].sum() * len(self._fitted) / max(len(trial), 1)
        remedy = self._remedy(sample)
        _require_room(points, remedy)
        pairs = _joined(list(self._accepted(self._fitted)))
        _require_room(pick_counts[pairs.own].sum(), remedy)
        return pairs

    def _accepted(self, own: Integers) -> Iterator[Records]:
        """The pairs within the radius that pass, for a block of these sources at a time."""
        near = self._tree.query_ball_point(self._places[own], self._radius, return_length=True)
        blocks = _blocks(np.arange(len(own)), int(np.max(near, initial=0)))
        for part in track(blocks, len(blocks), "block"):
            pairs = self._pairs(own[part], int(near[part].max()))
            self._settle(pairs)
            yield pairs[pairs.verdict == ACCEPTED]

    def _pairs(self, own: Integers, count: int) -> Records:
        """A row for each of these sources, of its pairs with the ``count`` nearest, in order."""
        pairs = np.recarray((len(own), count), PAIR)
        pairs.apart, nearest = self._tree.query(self._places[own], np.arange(1, count + 1))
        i, j = self._sources.take(own[:, None]), self._sources.take(self._fitted[nearest])
        N, (pairs.miss, pairs.tilt), verdicts = _judge(i, j, self._used)
        verdicts[(pairs.apart > self._radius) | ~is_off_track(i, j, self._track)] = UNPAIRED
        (pairs.nx, pairs.ny, pairs.nz), pairs.own, pairs.verdict = N, own[:, None], verdicts
        return pairs

    def _settle(self, pairs: Records) -> Records:
        """Judge each row's source by its first pair that passes, or else the first that failed."""
        merit = 2 * (pairs.verdict == ACCEPTED) + (pairs.verdict != UNPAIRED)
        best = pairs[np.arange(len(pairs)), np.argmax(merit, axis=1)]
        self.verdicts[best.own] = best.verdict
        return best

    def _remedy(self, sample: Records) -> str:
        """How to get fewer points than a ``sample`` of the pairs foretells, and keep most picks."""
        if len(sample):
            nearest = sample.apart[np.unique(sample.own, return_index=True)[1]]
            # Shots may coincide, but a radius cannot be zero; and it is rounded in print.
            radius = 1.01 * max(np.quantile(nearest, 0.9), sample.apart.max() / 1000)
            if (share := np.mean(sample.apart <= radius)) < 0.5:
                return (
                    f"give partners=nearest, or lower radius={self._radius:.3g}: at "
                    f"radius={radius:.3g} most gathers still have a partner, and the points are "
                    f"about {1 / share:.0f} times fewer"
                )
        return "give partners=nearest, or split the survey"


def _require_room(points: float, remedy: str) -> None:
    require_memory(f"an image of about {points:.2g} points", _BYTES_PER_POINT * points, remedy)


def _blocks(sources: Integers, count: int) -> list[Integers]:
    """The ``sources`` in blocks that are small enough to pair each with ``count`` others."""
    size = max(_PAIRS_AT_ONCE // max(count, 1), 1)
    return [sources[first : first + size] for first in range(0, len(sources), size)]


def _joined(parts: list[Records]) -> Records:
    return np.concatenate([np.empty(0, PAIR), *parts]).view(np.recarray)


def _judge(i: Records, j: Records, used: Criteria) -> tuple[Floats, Floats, Integers]:
    """The normal of each pair, its misfits under the first two criteria, and the verdict."""
    atol = math.radians(used.atol or ATOL)
    star_i, star_j = np.arctan2(i.hy, i.hx), np.arctan2(j.hy, j.hx)
    S_iS_j = np.array([j.x - i.x, j.y - i.y, np.zeros(j.shape)])
    oblique = np.abs(np.sin(star_j - star_i)) > _OBLIQUE
    along_strike = np.maximum(np.abs(i.cosine), np.abs(j.cosine)) < math.sin(atol)
    with np.errstate(all="ignore"):  # each formula fails where the other applies
        X_perp = equations.across_profile(star_i)
        parallel = equations.parallel_normal(
            equations.parallel_dip(i.h, j.h, S_iS_j, X_perp), X_perp
        )
        N = np.where(
            oblique, equations.oblique_normal(i.cosine, j.cosine, star_i, star_j), parallel
        )
        miss = np.abs(equations.distance_difference(S_iS_j, N) - (i.h - j.h))
        X = np.array([i.hx, i.hy, np.zeros(i.shape)])
        B_iS_i, S_i_S_j = equations.reflector_vectors(S_iS_j, i.h, j.h, i.cosine, X, N)
        # Where the apparent dip is zero the cone is a cylinder, and X itself lies in the reflector.
        cross = np.cross(np.where(np.abs(i.cosine) < 1e-9, X, B_iS_i), S_i_S_j, axis=0)
        sine = np.linalg.norm(np.cross(cross, N, axis=0), axis=0) / np.linalg.norm(cross, axis=0)
        tilt = np.nan_to_num(np.arcsin(np.minimum(sine, 1)))
    failures = [~(oblique | along_strike), ~(miss <= used.htol), ~((tilt <= atol) & (N[2] > 0))]
    verdicts = np.select(failures, [UNPAIRED, BY_DISTANCE, BY_NORMAL], ACCEPTED)
    return N, np.array([miss, tilt]), verdicts
