"""What a survey says of itself: its line spacing, the relief of its reflector, its tolerances.

All of it is measured on a sample of stations, which is the same in any frame of coordinates.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.kernels import kernel
from slantwave.common.threads import threaded_map
from slantwave.inverse_rays.branches import Branches
from slantwave.inverse_rays.facets import COSINE, COSINE_ERROR, DISTANCE, DISTANCE_ERROR, X, Y
from slantwave.inverse_rays.gathers import Gathers
from slantwave.inverse_rays.kriging import (
    CHI_SQUARED,
    COSINE_MISFIT,
    DISTANCE_MISFIT,
    LOG_VOLUME,
    WANTED,
    Relief,
    cross_slopes,
)
from slantwave.inverse_rays.pairing import PARTNERS, UNPAIRED, Limits, Pool

NO_LIMITS = Limits(math.inf, math.inf, math.inf, 0.0)

_SAMPLE = 160
_HIGHEST = (3, 2, -6)  # the largest smoothness, roughness and mistie, in half octaves
_STUDENT = 4.0  # the degrees of freedom of the roughness from place to place


def evenly(items: Integers, count: int = _SAMPLE) -> Integers:
    """At most ``count`` of ``items``, at even steps."""
    count = min(count, len(items))
    return items[(2 * np.arange(count) + 1) * len(items) // (2 * count)]


def line_gaps(gathers: Gathers, branches: Branches, least: float) -> Floats:
    """How far it is sideways to another line, from a sample of midpoints.

    Lines that run within ``least`` of one another are one track, shot twice. Where there is no
    other track the gap is infinite.
    """
    sizes = np.diff(branches.starts)
    counts = -(-sizes // 8)
    branch = np.repeat(np.arange(len(branches)), counts)
    number = np.arange(len(branch)) - (np.cumsum(counts) - counts)[branch]
    pick = branches.picks[branches.starts[branch] + number * sizes[branch] // counts[branch]]
    gather = branches.gather[branch]
    hx, hy = gathers.heading[gather].T
    u, v = gathers.along[pick] / 2, gathers.across[pick] / 2
    x, y = gathers.source[gather].T + np.array([u * hx - v * hy, u * hy + v * hx])
    sample = evenly(gathers.ranking(pick, gather), 101)
    return _gaps(np.array([x, y, hx, hy, gathers.line[gather]]), sample, least)


@kernel
def _gaps(midpoints: Floats, sample: Integers, least: float) -> Floats:
    x, y, hx, hy, line = midpoints[0], midpoints[1], midpoints[2], midpoints[3], midpoints[4]
    gaps = np.empty(len(sample))
    for index in range(len(sample)):
        i, shortest = sample[index], np.inf
        for j in range(len(x)):
            along = (x[j] - x[i]) * hx[i] + (y[j] - y[i]) * hy[i]
            across = (y[j] - y[i]) * hx[i] - (x[j] - x[i]) * hy[i]
            squared = across * across + 25 * along * along  # what lies ahead counts as farther
            if squared < shortest and line[j] != line[i] and abs(across) > least:
                shortest = squared
        gaps[index] = math.sqrt(shortest)
    return gaps


def sharpest_bend(stations: Floats, branch: Integers) -> float:
    """A generous bound on the reflector's curvature, from successive facets of each branch."""
    near, far = stations[:-1], stations[1:]
    turn = np.abs(far[:, COSINE] - near[:, COSINE]) + 2 * near[:, COSINE_ERROR]
    apart = np.hypot(far[:, X] - near[:, X], far[:, Y] - near[:, Y])
    usable = (branch[1:] == branch[:-1]) & (near[:, DISTANCE] + far[:, DISTANCE] > 0) & (apart > 0)
    if not usable.any():
        return math.inf
    return 2 * float(np.quantile(turn[usable] / apart[usable], 0.95))


@dataclass(frozen=True, eq=False)
class Sample:
    """Some stations with their partners: ``own`` and ``partners`` are rows of ``stations``.

    The search for their relief starts from ``guess``.
    """

    facets: Integers
    stations: Floats
    own: Integers
    partners: Integers
    guess: Relief
    least_roughness: float = 2**-10

    @classmethod
    def of(cls, stations: Floats, ranked: Integers, pool: Pool, limits: Limits) -> "Sample":
        """A sample of the facets ``ranked``, with their partners from ``pool``."""
        own = evenly(ranked)
        partners, _ = pool.partners(stations[own], limits)
        facets = np.union1d(own, pool.facets[partners[partners >= 0]])
        rows = np.where(partners >= 0, np.searchsorted(facets, pool.facets[partners]), -1)
        guess = Relief(pool.spacing, 1.0, 2**-3, 2**-10)
        return cls(facets, stations[facets], np.searchsorted(facets, own), rows, guess)

    def moved(self, stations: Floats) -> "Sample":
        """The same facets at other ``stations``, as another velocity gives."""
        return replace(self, stations=stations, guess=self.relief)

    def solutions(self, relief: Relief, limits: Limits = NO_LIMITS) -> Floats:
        """Those of `cross_slopes`, which drops the partners that stand out and pass ``limits``."""
        own, fates = self.stations[self.own], np.full(len(self.own), UNPAIRED)
        wanted = np.repeat(own[:, None, : Y + 1], WANTED, axis=1)
        return cross_slopes((own, wanted, self.stations, self.partners), fates, relief, limits)

    def pruned(self, relief: Relief) -> "Sample":
        """Without the few partners that stand out under ``relief``, as cycle skips do.

        Where many stand out it is the relief that is wrong, and they stay.
        """
        trial = replace(self, partners=self.partners.copy(), guess=relief)
        trial.solutions(relief, NO_LIMITS._replace(distance=0.0))
        many = (trial.partners != self.partners).sum(axis=1) > PARTNERS // 3
        trial.partners[many] = self.partners[many]
        return trial

    @cached_property
    def relief(self) -> Relief:
        """The likeliest relief, by a compass search on a lattice of half octaves."""
        best, lowest = self.guess, (-8, round(2 * math.log2(self.least_roughness)), -28)
        surprises = {best: self._surprise(best)}
        for stride in (3, 1):
            while True:
                moves = stride * np.vstack([np.eye(3), -np.eye(3)])
                nodes = np.clip(np.rint(2 * np.log2(best[1:])) + moves, lowest, _HIGHEST)
                around = [Relief(best.spacing, *(2 ** (node / 2)).tolist()) for node in nodes]
                new = [relief for relief in around if relief not in surprises]
                surprises.update(zip(new, threaded_map(self._surprise, new), strict=True))
                better = min(around, key=surprises.__getitem__)
                if surprises[better] > surprises[best] - 10:
                    break
                best = better
        return best

    def tolerances(self) -> tuple[float, float]:
        """Misfits in distance and in cos α that few stations on the reflector would pass."""
        misfits = self.solutions(self.relief)[:, [DISTANCE_MISFIT, COSINE_MISFIT]]
        distance, cosine = 8 * np.quantile(np.nan_to_num(misfits), 0.75, axis=0)
        depth, noise = np.median(self.stations[self.own][:, [DISTANCE, DISTANCE_ERROR]], axis=0)
        return float(max(distance, depth / 400, 8 * noise)), float(max(cosine, math.radians(3)))

    def _surprise(self, relief: Relief) -> float:
        """Minus twice the log-likelihood, with Student's tails so that a fault counts little."""
        chi_squared, freedom, volume = self.solutions(relief)[:, CHI_SQUARED : LOG_VOLUME + 1].T
        each = (_STUDENT + freedom) * np.log1p(np.abs(chi_squared) / _STUDENT) + volume
        return float(np.nan_to_num(each[freedom > 0], nan=1e3).sum())
