"""What a survey says of itself: its line spacing, the relief of its reflector, its tolerances.

All of it is measured on a sample of stations, which is the same in any frame of coordinates.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave.common.arrays import Integers
from slantwave.common.threads import threaded_map
from slantwave.inverse_rays.equations import in_profile_frame, in_survey_frame
from slantwave.inverse_rays.normals.kriging import WANTED, Relief, cross_slopes
from slantwave.inverse_rays.normals.pairing import PARTNERS, UNPAIRED, Limits, Pool
from slantwave.inverse_rays.records import Record, Records
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import Gathers

NO_LIMITS = Limits(math.inf, math.inf, math.inf, 0.0)

_SAMPLE = 160  # stations: enough for a quartile, and few enough to solve for each trial relief
_GAP_SAMPLE = 101  # midpoints whose gap is measured; an odd number has a true median
_PICKS_PER_MIDPOINT = 8  # neighbouring midpoints would only repeat one another
_AHEAD = 5.0  # a distance along a line counts this many times one across, so crossings count little

# The relief is searched for in half octaves of its smoothness, roughness and mistie.
_GUESS = (1.0, 2**-3, 2**-10)  # gentle hills a few lines wide, and gathers that nearly tie
_HIGHEST = (3, 2, -6)
_LEAST_SMOOTHNESS, _LEAST_MISTIE = -8, -28
_WORTHWHILE = 10.0  # the fall in deviance for which the search moves; less may be chance
_UNSOLVED = 1e3  # the deviance of a station whose covariance is singular, far above any other's
_STUDENT = 4.0  # the degrees of freedom of the roughness from place to place

_MARGIN = 8.0  # a default tolerance, in upper quartiles of the misfits, whose tails are long
_LEAST_HTOL = 1 / 400  # of the depth: exact picks must not tighten the criteria to nothing
_LEAST_ATOL = math.radians(3)  # likewise


def evenly(items: Integers, count: int = _SAMPLE) -> Integers:
    """At most ``count`` of ``items``, at even steps."""
    count = min(count, len(items))
    return items[(2 * np.arange(count) + 1) * len(items) // (2 * count)]


def line_gap(gathers: Gathers, branches: Branches, least: float) -> float:
    """How far it is sideways to another line: the median over a sample of midpoints.

    Lines that run within ``least`` of one another are one track, shot twice. Where there is no
    other track the gap is infinite.
    """
    branch, firsts = branches.cut(-(-np.diff(branches.starts) // _PICKS_PER_MIDPOINT))
    pick, gather = branches.picks[firsts], branches.gather[branch]
    midpoints = gathers.shots.take(gather)
    dx, dy = in_survey_frame(gathers.along[pick], gathers.across[pick], midpoints.hx, midpoints.hy)
    midpoints.x, midpoints.y = midpoints.x + dx / 2, midpoints.y + dy / 2
    sample = midpoints[evenly(gathers.ranking(pick, gather), _GAP_SAMPLE)]
    return float(np.median(list(threaded_map(lambda own: _gap(own, midpoints, least), sample))))


@kernel
def _gap(own: Record, midpoints: Records, least: float) -> float:
    """The distance from one midpoint to the nearest that is on another track."""
    shortest = np.inf
    for other in midpoints:
        along, across = in_profile_frame(other.x - own.x, other.y - own.y, own.hx, own.hy)
        squared = across * across + _AHEAD**2 * along * along
        if squared < shortest and other.leg != own.leg and abs(across) > least:
            shortest = squared
    return math.sqrt(shortest)


def sharpest_bend(stations: Records, branch: Integers) -> float:
    """A generous bound on the reflector's curvature, from successive facets of each branch.

    It is twice the 95th percentile of the change in cos α per unit length, with two standard
    errors added to each change.
    """
    near, far = stations[:-1], stations[1:]
    turn = np.abs(far.cosine - near.cosine) + 2 * near.cosine_error
    apart = np.hypot(far.x - near.x, far.y - near.y)
    usable = (branch[1:] == branch[:-1]) & (near.h + far.h > 0) & (apart > 0)
    if not usable.any():
        return math.inf
    return 2 * float(np.quantile(turn[usable] / apart[usable], 0.95))


@dataclass(frozen=True, eq=False)
class Sample:
    """Some stations with their partners: ``own`` and ``partners`` are rows of ``stations``.

    The search for their relief starts from ``guess``, and stops at ``least_roughness``, which by
    default is as good as a plane.
    """

    facets: Integers
    stations: Records
    own: Integers
    partners: Integers
    guess: Relief
    least_roughness: float = 2**-10

    @classmethod
    def of(
        cls, stations: Records, ranked: Integers, pool: Pool, limits: Limits, count: int = _SAMPLE
    ) -> "Sample":
        """A sample of the facets ``ranked``, with their partners from ``pool``."""
        own = evenly(ranked, count)
        partners, _ = pool.partners(stations[own], limits)
        facets = np.union1d(own, pool.facets[partners[partners >= 0]])
        rows = np.where(partners >= 0, np.searchsorted(facets, pool.facets[partners]), -1)
        guess = Relief(pool.cells.side, *_GUESS)
        return cls(facets, stations[facets], np.searchsorted(facets, own), rows, guess)

    def moved(self, stations: Records) -> "Sample":
        """The same facets at other ``stations``, as another velocity gives."""
        return replace(self, stations=stations, guess=self.relief)

    def solutions(self, relief: Relief, limits: Limits = NO_LIMITS) -> Records:
        """Those of `cross_slopes`, which drops the partners that stand out and pass ``limits``."""
        own, fates = self.stations.take(self.own), np.full(len(self.own), UNPAIRED)
        wanted = np.repeat((own.x + 1j * own.y)[:, None], WANTED, axis=1)
        around = (own, wanted, self.stations, self.partners, fates)
        return cross_slopes(around, relief, limits).view(np.recarray)

    def pruned(self, relief: Relief) -> "Sample":
        """Without the few partners that stand out under ``relief``, as cycle skips do.

        Where over a third stand out it is the relief that is wrong, and they stay.
        """
        trial = replace(self, partners=self.partners.copy(), guess=relief)
        trial.solutions(relief, NO_LIMITS._replace(distance=0.0))
        many = (trial.partners != self.partners).sum(axis=1) > PARTNERS // 3
        trial.partners[many] = self.partners[many]
        return trial

    @cached_property
    def relief(self) -> Relief:
        """The likeliest relief, by a compass search on a lattice of half octaves."""
        best = self.guess
        lowest = (_LEAST_SMOOTHNESS, round(2 * math.log2(self.least_roughness)), _LEAST_MISTIE)
        deviances = {best: self._deviance(best)}
        for stride in (3, 1):  # coarsely, then finely
            while True:
                moves = stride * np.vstack([np.eye(3), -np.eye(3)])
                nodes = np.clip(np.rint(2 * np.log2(best[1:])) + moves, lowest, _HIGHEST)
                around = [Relief(best.spacing, *(2 ** (node / 2)).tolist()) for node in nodes]
                new = [relief for relief in around if relief not in deviances]
                deviances.update(zip(new, threaded_map(self._deviance, new), strict=True))
                better = min(around, key=deviances.__getitem__)
                if deviances[better] > deviances[best] - _WORTHWHILE:
                    break
                best = better
        return best

    def tolerances(self) -> tuple[float, float]:
        """Misfits in distance and in cos α that few stations on the reflector would pass."""
        solved, own = self.solutions(self.relief), self.stations.take(self.own)
        misfits = np.nan_to_num([solved.h_misfit, solved.cosine_misfit])
        distance, cosine = _MARGIN * np.quantile(misfits, 0.75, axis=1)
        least = max(_LEAST_HTOL * np.median(own.h), _MARGIN * np.median(own.h_error))
        return float(max(distance, least)), float(max(cosine, _LEAST_ATOL))

    def _deviance(self, relief: Relief) -> float:
        """Minus twice the log-likelihood, with Student's tails so that a fault counts little."""
        solved = self.solutions(relief)
        misfit = (_STUDENT + solved.freedom) * np.log1p(np.abs(solved.chi_squared) / _STUDENT)
        each = (misfit + solved.log_determinant)[solved.freedom > 0]
        return float(np.nan_to_num(each, nan=_UNSOLVED).sum())
