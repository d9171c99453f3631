"""The relief of the reflector and the default tolerances, fitted to the survey itself.

All of it is measured on a sample of feet, which is the same in any frame of coordinates.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Integers
from slantwave.common.machine.threads import threaded_map
from slantwave.inverse_rays.normals.kriging import WANTED, Relief, cross_slopes
from slantwave.inverse_rays.normals.partners import PARTNERS, UNPAIRED, Limits, Pool
from slantwave.inverse_rays.records import Records, evenly

NO_LIMITS = Limits(math.inf, math.inf, math.inf, 0.0)

_SAMPLE = 160  # feet: enough for a quartile, and few enough to solve for each trial relief

# The relief is searched for in half octaves of its smoothness, roughness and mistie.
_GUESS = (1.0, 2**-3, 2**-10)  # gentle hills a few lines wide, and gathers that nearly tie
_HIGHEST = (3, 2, -6)  # in line spacings these are 2.8, 2 and 1/8
_LEAST_SMOOTHNESS, _LEAST_MISTIE = -8, -28  # 1/16 of a line spacing, and 6 cm in a kilometre
_WORTHWHILE = 10.0  # the fall in deviance for which the search moves; less may be chance
_UNSOLVED = 1e3  # the deviance of a foot whose covariance is singular, far above any other's
_STUDENT = 4.0  # the degrees of freedom of the roughness from place to place

_MARGIN = 8.0  # a default tolerance, in upper quartiles of the misfits, whose tails are long
_LEAST_HTOL = 1 / 400  # of the depth: exact picks must not tighten the criteria to nothing
_LEAST_ATOL = math.radians(3)  # the least tolerance of the apparent dip, for the same reason


def sharpest_bend(feet: Records, branch: Integers) -> float:
    """A generous bound on the reflector's curvature, from successive facets of each branch.

    It is twice the 95th percentile of the change in cos α per unit length, with two standard
    errors added to each change.
    """
    near, far = feet[:-1], feet[1:]
    turn = np.abs(far.cosine - near.cosine) + 2 * near.cosine_error
    apart = np.hypot(far.x - near.x, far.y - near.y)
    usable = (branch[1:] == branch[:-1]) & (near.h + far.h > 0) & (apart > 0)
    if not usable.any():
        return math.inf
    return 2 * float(np.quantile(turn[usable] / apart[usable], 0.95))


@dataclass(frozen=True, eq=False)
class Sample:
    """Some feet with their partners: ``own`` and ``partners`` are rows of ``feet``.

    The search for their relief starts from ``guess``, and stops at ``least_roughness``, which by
    default is as good as a plane.
    """

    facets: Integers
    feet: Records
    own: Integers
    partners: Integers
    guess: Relief
    least_roughness: float = 2**-10

    @classmethod
    def of(
        cls, feet: Records, ranked: Integers, pool: Pool, limits: Limits, count: int = _SAMPLE
    ) -> "Sample":
        """A sample of the facets ``ranked``, with their partners from ``pool``."""
        own = evenly(ranked, count)
        partners, _ = pool.partners(feet[own], limits)
        facets = np.union1d(own, pool.facets[partners[partners >= 0]])
        rows = np.where(partners >= 0, np.searchsorted(facets, pool.facets[partners]), -1)
        guess = Relief(pool.cells.side, *_GUESS)
        return cls(facets, feet[facets], np.searchsorted(facets, own), rows, guess)

    def moved(self, feet: Records) -> "Sample":
        """The sample with other ``feet`` for its facets, as another velocity gives."""
        return replace(self, feet=feet, guess=self.relief)

    def solutions(self, relief: Relief, limits: Limits = NO_LIMITS) -> Records:
        """Each foot's `SOLUTION`. Partners that stand out and exceed ``limits`` are dropped."""
        own, verdicts = self.feet.take(self.own), np.full(len(self.own), UNPAIRED)
        wanted = np.repeat((own.x + 1j * own.y)[:, None], WANTED, axis=1)
        around = (own, wanted, self.feet, self.partners, verdicts)
        return cross_slopes(around, relief, limits).view(np.recarray)

    def pruned(self, relief: Relief) -> "Sample":
        """The sample without the few partners that stand out under ``relief``, as cycle skips do.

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
        """Misfits in distance and in cos α that few feet on the reflector would pass."""
        solved, own = self.solutions(self.relief), self.feet.take(self.own)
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
