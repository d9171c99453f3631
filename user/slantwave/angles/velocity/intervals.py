"""Interval velocities from picked scales, by a regularised inversion.

A pick fixes two things: its event's vertical time, and the moveout of the migration's model under
the picked scale. The unknowns are the logarithms of one factor for each interval between picks. The
intervals keep their vertical times, so their depths follow from the factors.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from slantwave.angles.velocity.picking import MoveoutPicks, by_gather, checked_picks
from slantwave.angles.velocity.semblance import widest_ray
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import LEAST_VPVS, MAX_VPVS, require_memory
from slantwave.common.errors import InputError, warn
from slantwave.common.machine.progress import track
from slantwave.earth import Earth
from slantwave.earth.intercept_time import intercept_rate
from slantwave.earth.legs import levels_below
from slantwave.earth.model import MODES, velocity_pair
from slantwave.earth.slowness import vertical_slowness
from slantwave.earth.water import from_beneath
from slantwave.signals.smoothing import smoothed

_SPREAD = 0.5
"""The expected error of an interval's velocity, as the standard deviation of its logarithm."""

_TYPICAL = 0.8
"""The angle that stands for a scan's, as a fraction of the widest."""

_GUARD = 2
"""Within so many samples of an event, a change in the ratio is a step that belongs to it."""

_OUTLIER = 2.5
"""A pick that misfits by so many standard errors has half its weight."""

_ITERATIONS, _LONGEST_STEP = 20, 0.2
"""No Gauss-Newton step changes a velocity by over a fifth, past which moveout is not linear."""

_UNSEEN = 1e-6
"""The weight of a correction below the last pick, where a neighbour's picks should overrule it."""


class IntervalVelocity(NamedTuple):
    """The interval velocities that fit a line's picks, by position and by true depth.

    Attributes
    ----------
    velocity
        The velocity that was scanned, Vs or Vp, in the model's unit. Vs stays zero in water.
    vpvs
        Vp/Vs, which is never under √2. Water takes the sea floor's.
    resolution
        The thickness over which the correction is a mean. It is zero below the last pick, where
        the deepest interval's correction is continued.

    References
    ----------
    Tarantola, A., 2005, Inverse problem theory and methods for model parameter estimation, ch. 3.

    Examples
    --------
    Vs is right down to 400 m. A mean scale of 1.05 at 800 m then needs 10% more in between:

    >>> from slantwave import Axis
    >>> from slantwave.angles import MoveoutPicks, MoveoutScan
    >>> z, a, scales = Axis(101, 0, 10), Axis(21, -30, 3), Axis(21, 0.9, 0.01)
    >>> picks = MoveoutPicks([0, 0], [400, 800], [1, 1.05], semblance=[1, 1], error=[0.001, 0.001])
    >>> found = MoveoutScan(z, a, Axis(1), scales, vp=2000, vs=1000).invert(picks)
    >>> found.velocity[0, [20, 60]].round(-1)
    array([1000., 1100.])
    """

    velocity: Floats
    vpvs: Floats
    resolution: Floats

    def __repr__(self) -> str:
        ratios = f"{np.min(self.vpvs):.3g} to {np.max(self.vpvs):.3g}"
        return f"IntervalVelocity of shape {np.shape(self.velocity)}, with Vp/Vs from {ratios}"


@dataclass(frozen=True, eq=False)
class _Legs:
    """Both legs under one gather, in cells between ``edges``. The scanned leg comes first.

    ``crossed`` is the share of each cell that lies under the leg's station.
    """

    edges: Floats
    slowness: Floats
    crossed: Floats

    def moveouts(self, scanned: Floats, p: Floats, depths: Floats) -> Floats:
        """τ(p) − τ(0) for each ``p`` at its depth, with this slowness for the ``scanned`` leg."""
        return self.integral(self.rates(scanned, p[:, None]) - self.rates(scanned, 0.0), depths)

    def rates(self, scanned: Floats, p: Floats | float) -> Floats:
        """dτ/dz in each cell, with this slowness for the ``scanned`` leg."""
        return intercept_rate(scanned, self.slowness[1], p, self.crossed)

    def integral(self, rates: Floats, depths: Floats) -> Floats:
        """The integral of ``rates`` by cell, from the top to each of ``depths``."""
        return np.asarray((rates * self.above(depths)).sum(axis=-1))

    def above(self, depths: Floats) -> Floats:
        """The thickness of each cell that lies above each of ``depths``."""
        return np.clip(depths[:, None] - self.edges[:-1], 0, np.diff(self.edges))

    def depth(self, scanned: Floats, top: float, time: float) -> float:
        """Where a vertical ray is, a ``time`` after it passed ``top``."""
        times = np.r_[0, np.cumsum(self.rates(scanned, 0.0) * np.diff(self.edges))]
        return float(np.interp(np.interp(top, self.edges, times) + time, times, self.edges))


@dataclass(frozen=True, eq=False)
class Inversion:
    """The inversion of picks in gathers on ``z`` and ``x``, with the settings of `MoveoutScan`."""

    earth: Earth
    stations: tuple[float, float]
    z: Axis
    x: Axis
    scan: str
    maxangle: float
    smoothz: float
    smoothx: float

    def __post_init__(self) -> None:
        if not (0 < self.smoothz < math.inf and 0 <= self.smoothx < math.inf):
            raise InputError(
                f"smoothz={self.smoothz:g} or smoothx={self.smoothx:g} is out of range; "
                "give lengths, the first of them above zero"
            )
        require_memory("the inversion", 100.0 * self.z.n * self.x.n, "take fewer gathers")

    def solve(self, picks: MoveoutPicks) -> IntervalVelocity:
        """Invert each gather's picks, and average the corrections along the line."""
        sums: Floats = np.zeros((3, self.x.n, self.z.n))
        gathers = by_gather(checked_picks(picks, self.z, self.x, max(self.stations)), self.x)
        for index, own in enumerate(track(gathers, self.x.n, "gather")):
            if len(own.z):
                correction, resolution = self._column(own, self.x.values[index])
                weight = np.where(resolution > 0, 1, _UNSEEN)
                sums[:, index] = weight, weight * correction, resolution
        sums = smoothed(sums, max(round(self.smoothx / abs(self.x.d)), 1), 1)
        known = np.flatnonzero(sums[0, :, 0])
        correction, resolution = (
            np.array([np.interp(np.arange(self.x.n), known, row) for row in means.T]).T
            for means in sums[1:, known] / sums[0, known]
        )
        return IntervalVelocity(*self._corrected(correction), resolution)

    def _corrected(self, correction: Floats) -> tuple[Floats, Floats]:
        """The scanned velocity times exp(``correction``), and Vp/Vs, within what rock can have."""
        vp, vs = velocity_pair(self.earth, self.z.values, self.x.values)
        solid = np.maximum(from_beneath(vs, vs == 0), vp / MAX_VPVS)
        wanted = vp / solid * np.exp(correction if self.scan == "vp" else -correction)
        vpvs = np.where(vs > 0, np.clip(wanted, LEAST_VPVS, MAX_VPVS), wanted)
        if (held := np.flatnonzero((vpvs != wanted).any(axis=0))).size:
            warn(
                f"the picks ask for a Vp/Vs that no rock has from z={self.z.values[held[0]]:g}, "
                "and it is held at the limit; check the picks there and the other velocity"
            )
        velocity = vpvs * solid if self.scan == "vp" else np.where(vs > 0, vp / vpvs, 0)
        return velocity, from_beneath(vpvs, vs == 0)

    @cached_property
    def _edges(self) -> Floats:
        """The edges of cells around the image's depths, as deep as an event can move."""
        deeper = Axis(
            2 * self.z.n + math.ceil(abs(self.z.o) / self.z.d), self.z.o + self.z.d / 2, self.z.d
        )
        return np.unique(levels_below(min(self.stations), deeper))

    def _column(self, picks: MoveoutPicks, x: float) -> tuple[Floats, Floats]:
        """The logarithm of the velocity's factor, and the resolution, at the image's depths."""
        edges, order = self._edges, slice(None, None, 1 if self.scan == "vp" else -1)
        middles = (edges[1:] + edges[:-1]) / 2
        slowness = np.array(
            [
                self.earth.slowness(mode, np.maximum(middles, depth), x, extend=True)[:, 0]
                for mode, depth in zip(MODES, self.stations, strict=True)
            ]
        )
        crossed = np.clip((edges[1:] - np.array(self.stations)[:, None]) / np.diff(edges), 0, 1)
        legs = _Legs(edges, slowness[order], crossed[order])
        under = middles - max(self.stations)
        widest = widest_ray(slowness[0], under, _TYPICAL * self.maxangle, 0)
        fit = _Fit(legs, picks, np.interp(picks.z, middles, widest), _GUARD * self.z.d)
        factors, resolved = fit.solve(self.smoothz)

        scanned, depths = fit.model(factors)
        thickness = np.diff(np.r_[max(self.stations), depths]).clip(self.z.d / 100)
        resolution = np.r_[np.minimum(thickness / np.maximum(resolved, 1e-9), thickness.sum()), 0]
        correction = np.interp(self.z.values, middles, np.log(legs.slowness[0] / scanned))
        return correction, resolution[np.searchsorted(depths, self.z.values)]


@dataclass(frozen=True, eq=False)
class _Fit:
    """The ``picks`` of one gather, each of whose moveout is measured at its ray parameter ``p``."""

    legs: _Legs
    picks: MoveoutPicks
    p: Floats
    guard: float

    def solve(self, smoothz: float) -> tuple[Floats, Floats]:
        """The intervals' factors, and the diagonal of the resolution matrix, by Gauss-Newton."""
        middles = self.picks.z - np.diff(np.r_[self.legs.edges[0], self.picks.z]) / 2
        prior = _SPREAD**2 * np.exp(-np.abs(middles - middles[:, None]) / smoothz)
        observed = self._scaled(self.picks.scale)
        errors = np.abs(self._scaled(self.picks.scale + self.picks.error) - observed) + 1e-12
        factors = np.full(len(middles), np.log(np.median(self.picks.scale)))
        variances = errors**2
        for _ in range(_ITERATIONS):
            scanned, depths = self.model(factors)
            misfit = observed - self.legs.moveouts(scanned, self.p, depths)
            kernel = self._derivatives(scanned, depths)
            gain = scipy.linalg.solve(
                kernel @ prior @ kernel.T + np.diag(variances), kernel @ prior
            ).T
            step = gain @ (misfit + kernel @ factors) - factors
            variances = errors**2 + ((misfit - kernel @ step) / _OUTLIER) ** 2
            factors += step / max(np.abs(step).max() / _LONGEST_STEP, 1)
            if np.abs(step).max() < 1e-4:
                break
        return factors, np.diag(gain @ kernel)

    def model(self, factors: Floats) -> tuple[Floats, Floats]:
        """The scanned leg's slowness in each cell, and the true depth of each pick."""
        legs, depths = self.legs, [self.legs.edges[0]]
        scanned = np.zeros(len(legs.edges) - 1)
        for start, factor, time in zip(self._starts, factors, self._durations, strict=True):
            own, top = start * np.exp(-factor), depths[-1]
            scanned += (own - scanned) * (1 - legs.above(np.array([top]))[0] / np.diff(legs.edges))
            depths.append(legs.depth(own, top, time))
        return scanned, np.array(depths[1:])

    @cached_property
    def _starts(self) -> list[Floats]:
        """The migration's slowness, for each interval wherever that may move to.

        The trend of the ratio stays at its depths. A step which an earlier pass put at an event
        moves with the event, and leaves no sliver behind.
        """
        edges, (scanned, known) = self.legs.edges, self.legs.slowness
        changes = np.diff(np.log(scanned / known), prepend=np.log(scanned[0] / known[0]))
        distances = np.abs(edges[:-1] - self.picks.z[:-1, None])
        is_beside = (distances <= self.guard) & (distances == distances.min(axis=0, initial=np.inf))
        trend = np.median(changes[edges[:-1] < self.picks.z[-1]])
        steps = is_beside * (changes - trend)
        levels = np.cumsum(np.r_[0, steps.sum(axis=1)])
        return list(scanned * np.exp(levels[:, None] - np.cumsum(steps.sum(axis=0))))

    @cached_property
    def _vertical(self) -> Floats:
        """The vertical time of each pick."""
        return self.legs.integral(self.legs.rates(self.legs.slowness[0], 0.0), self.picks.z)

    @property
    def _durations(self) -> Floats:
        """The vertical time of each interval."""
        return np.diff(self._vertical, prepend=0)

    def _scaled(self, scales: Floats) -> Floats:
        """The moveout of each pick, were the migration's velocity times its scale right."""
        scanned = self.legs.slowness[0] / scales[:, None]
        pairs = zip(scanned, self._vertical, strict=True)
        depths = np.array([self.legs.depth(own, self.legs.edges[0], time) for own, time in pairs])
        return self.legs.moveouts(scanned, self.p, depths)

    def _derivatives(self, scanned: Floats, depths: Floats) -> Floats:
        """The change of each moveout with each factor, which speeds a ray and sinks an event."""
        legs, p = self.legs, self.p[:, None]
        cells = np.clip(np.searchsorted(legs.edges, depths) - 1, 0, len(scanned) - 1)
        lean = (legs.rates(scanned, p) / legs.rates(scanned, 0.0))[np.arange(len(p)), cells]
        secants = scanned / np.maximum(vertical_slowness(scanned, p), 0.1 * scanned)
        by_cell = legs.crossed[0] * scanned * (lean[:, None] - secants)
        return np.asarray(np.tril(by_cell @ np.diff(legs.above(depths), axis=0, prepend=0).T))
