"""The lags between pairs of pilot traces: a search for the right cycle, and then a smooth fit."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from slantwave.common.arrays import Floats
from slantwave.common.machine.threads import threaded_map
from slantwave.registration.lags import LagGrid, Measurements
from slantwave.registration.likeness import PilotPairs
from slantwave.registration.ties import Ties
from slantwave.registration.verdicts import Verdict, confidence
from slantwave.registration.vertical_time import VerticalTime
from slantwave.registration.warping import PERIOD, SEGMENT, Warping
from slantwave.signals.interpolation import fade, read_linearly

_PHASES = {0: 0.0, 180: 0.7, 90: 2.0, 270: 2.0}
"""The phases to try, with their costs in periods of unit likeness.

Most beds have one sign in the two images, if z is down. A turn of under 90° can hardly be told
from a shift, and imaging with a wrong Vs makes one.
"""

_PHASE_PROBES = 3
"""The pairs that the phase is chosen on. Each costs four searches of every lag."""

_PROBE_SPACING, _FEWEST_PROBES = 8, 5
"""Every lag is tried at one pair in so many. The others keep to a corridor around those."""

_STEP = 0.05
"""Where the logarithm of the model's Vp or Vp/Vs steps by more than this, Vs is free to."""

_FREED = 0.4
"""What a bend costs there in the search, as a share of the usual. In the fit it is the cube."""

_UNTRUSTED, _FADING = -0.3, 1.5
"""Under this confidence the images have no weight in the fit, and so much over it they have all."""

_ITERATIONS = 4
"""Rounds of the fit. The search leaves it within a fraction of a period, so few are needed."""


class Lags(NamedTuple):
    """By pilot and sample: the ``lags``, their ``match`` and the ``confidence`` in them.

    ``energies`` are the P-P and the P-S pilots'. The P-S wavelet leads by ``phase`` radians.
    """

    lags: Floats
    match: Floats
    confidence: Floats
    energies: Floats
    phase: float


@dataclass(frozen=True, eq=False)
class LagSearch:
    """The search for the lags of each ``pair`` of pilots at ``middles``, whose model is ``time``.

    ``bounds`` has the least and the greatest Vp/Vs, by pilot and depth.
    """

    pair: PilotPairs
    middles: Floats
    time: VerticalTime
    bounds: Floats
    ties: Ties | None

    def find(self, phase: float | None) -> Lags:
        """The lags, given the ``phase`` or else at the one that matches best."""
        pair, grid = self.pair, self._grid
        turned = self._best_phase() if phase is None else phase
        last = len(self.middles) - 1
        some = np.unique(
            np.linspace(0, last, max(last // _PROBE_SPACING, _FEWEST_PROBES), dtype=int)
        )
        probes = threaded_map(lambda k: self._probe(k, turned), some)
        warping = self._warping.narrowed(probes)
        found = warping.best(lambda k: pair.likeness(k, turned), lambda k: self._guide(k, warping))
        samples, knots = self._samples[:-1], self._samples[::SEGMENT]
        lags, margins = (read_linearly(each, samples, knots) for each in found)
        trust = fade((confidence(pair.match(turned, lags)[0], margins) - _UNTRUSTED) / _FADING)
        read, coarse = grid.along_pilots(samples), read_linearly(found[0], grid.knots, knots)
        tied = [self.ties.measurements(grid)] if self.ties else []
        for _ in range(_ITERATIONS):
            corrections, weights = pair.corrections(turned, lags)
            measured = Measurements(read, (lags + corrections).ravel(), (trust * weights).ravel())
            coarse = grid.fit([measured, *tied], coarse)
            lags = read_linearly(coarse, samples, grid.knots)
        match, energies = pair.match(turned, lags)
        return Lags(lags, match, confidence(match, margins), energies, turned)

    def judge(self, found: Lags, asked: tuple[float, float], seen: tuple[float, float]) -> Verdict:
        """The verdict on the P-P depths ``asked`` for, if the P-S image has the depths ``seen``."""
        times = self.pair.step * np.arange(found.lags.shape[1])
        pp, ps = (self.time.depths(times + lags) for lags in (0, self.pair.step * found.lags))
        is_asked, is_seen = (pp >= asked[0]) & (pp <= asked[1]), (ps >= seen[0]) & (ps <= seen[1])
        return Verdict(self.middles, pp, found.confidence, found.energies, is_asked, is_seen)

    def from_ties(self) -> Floats:
        """The lags that the ties alone give, by pilot and sample."""
        return read_linearly(self._tied, self._samples[:-1], self._grid.knots)

    @cached_property
    def _samples(self) -> Floats:
        return np.arange(self.pair.segments * SEGMENT + 1.0)

    @cached_property
    def _grid(self) -> LagGrid:
        return LagGrid(self.middles, self._stiffness(PERIOD) ** 3)

    @cached_property
    def _warping(self) -> Warping:
        strains = self.time.strains_under(self.bounds)
        least, most = (self._in_time(each)[:, SEGMENT // 2 :: SEGMENT] for each in strains)
        return Warping(least, most, self._stiffness(SEGMENT))

    @cached_property
    def _tied(self) -> Floats:
        return self.ties.fit(self._grid) if self.ties else np.zeros(self._grid.stiffness.shape)

    def _guide(self, pilot: int, warping: Warping) -> Floats:
        """What the ties add to the costs of a search."""
        if self.ties:
            return self.ties.costs(self._grid, self._tied, pilot, warping.lags)
        return np.zeros((self.pair.segments + 1, len(warping.lags)), np.float32)

    def _probe(self, pilot: int, phase: float) -> Floats:
        """The costs of a search of every lag."""
        likeness = self.pair.likeness(pilot, phase)
        return self._warping.costs(pilot, likeness, self._guide(pilot, self._warping))

    def _best_phase(self) -> float:
        middles = np.linspace(0, len(self.middles) - 1, 2 * _PHASE_PROBES + 1)[1::2]

        def cost(degrees: int) -> tuple[float, float]:
            phase = math.radians(degrees)
            best = [self._probe(int(k), phase).min() for k in set(middles.round())]
            return float(np.mean(best)) + _PHASES[degrees], phase

        return min(threaded_map(cost, _PHASES))[1]

    def _stiffness(self, spacing: int) -> Floats:
        """The factor on a bend's cost at knots this far apart: 1, or less at the model's steps."""
        logarithms = np.pad(
            np.log([self.time.vp, self.time.vpvs]), [(0, 0), (0, 0), (2, 2)], "edge"
        )
        bends = logarithms[..., 4:] - 2 * logarithms[..., 2:-2] + logarithms[..., :-4]
        steps = self._in_time(np.abs(bends).max(axis=0))
        steps = scipy.ndimage.maximum_filter1d(steps, spacing + 3)[:, ::spacing]
        usual = np.maximum(_STEP, 2 * np.median(steps, axis=1, keepdims=True))  # a log is all steps
        return np.asarray(_FREED + (1 - _FREED) / (1 + (steps / usual) ** 2))

    def _in_time(self, values: Floats) -> Floats:
        return read_linearly(values, self.pair.step * self._samples, self.time.times)
