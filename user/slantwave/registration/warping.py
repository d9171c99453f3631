"""Smooth dynamic warping: the lags that best align pairs of traces, within bounds on their slope.

A path of lags is straight between knots. Dynamic programming finds, for each lag at each knot, the
cost of the best path through it. Those costs are passed along the line, so that the neighbours
settle what one pair leaves in doubt. After Hale and Compton (2013).
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats, Integers, single
from slantwave.common.checks import require_memory
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import thread_count, threaded_map

PERIOD = 16
"""Samples in a dominant period. Lags are whole samples, so rounding costs 11° of phase at most."""

SEGMENT = 2 * PERIOD
"""Samples between knots. A slope is a whole number of samples in a segment, so it steps by 3%."""

ROWS = 4
"""How often the likeness is sampled between knots. It varies as slowly as an envelope does."""

# A path earns the likeness along it, which is about 1 where the pilots match. So the unit of every
# cost is one well matched period, and a price says how many of those must vouch for a feature of
# the path. Prices that are too low let it chase noise from cycle to cycle, and prices that are too
# high hold it at the starting model. They were chosen on random layered earths, and the tests of
# tests/registration judge them on another family of those.
_BEND = 20.0
"""The price of changing the slope by one: a step of 5% in 1/Vp + 1/Vs must win one period."""

_SHARPEST = 0.1
"""A greater change of slope than this costs no more. Vs may step, and two periods pay for any."""

_STRAIN = 1.0
"""The price of a segment, times its slope squared.

A slope of 0.2 costs 0.04, against the 2 that a matched segment earns. So it counts only where there
are no events, and there it keeps the starting model.
"""

_SIDEWAYS = 30.0
"""The price of a change by one, from pair to pair, in the mean slope above a knot.

That is one period for a change of 3% in the mean of 1/Vp + 1/Vs, over the width of a pilot.
"""

_ADVICE = 0.3
"""The weight of the neighbours' costs, against a pair's own.

They are the costs of whole paths, which every knot repeats. At full weight they would be counted
many times over.
"""

_CLEAR = 10.0
"""The most margin over the next best path that is reported: five times what counts as sure."""

_BARRED = np.float32(1e9)
"""The cost of what is out of bounds. It is finite, so that differences of costs are numbers."""

_CONTENDING, _LEEWAY = 3.0, 2 * PERIOD
"""A corridor holds the probes' paths that cost up to so much over the best, and so many lags more.

Those let a pair between two probes lie two cycles away from any path that is nearly their best.
"""


@dataclass(frozen=True, eq=False)
class Warping:
    """Paths from a lag of zero, with slopes from ``least`` to ``most`` by pair and segment.

    ``stiffness`` scales the cost of a bend, by pair and knot. A ``corridor`` has the least and the
    greatest lag to try at each knot. Without one, the work grows as the square of their number.
    """

    least: Floats
    most: Floats
    stiffness: Floats
    corridor: Integers | None = None

    @cached_property
    def lags(self) -> Integers:
        """Every lag that is tried."""
        lowest, highest = self._bounds[0].min(), self._bounds[1].max()
        held = 2 * len(self.least) * (self.corridor is not None)
        size = 4.0 * (highest - lowest) * self.stiffness.shape[1]
        size *= held + thread_count() * (len(self._steps) + 4 * ROWS)
        require_memory("the search", size, "narrow minvpvs= and maxvpvs=, or window the images")
        return np.arange(lowest, highest + 1)

    def narrowed(self, probes: Iterable[Floats]) -> "Warping":
        """The search in a corridor around the good paths of ``probes``, each a pair's `costs`."""
        is_good = np.any([costs <= costs.min() + _CONTENDING for costs in probes], axis=0)
        ends = self.lags[[is_good.argmax(axis=1), -1 - is_good[:, ::-1].argmax(axis=1)]]
        wider = np.array([ends[0] - _LEEWAY, ends[1] + _LEEWAY])
        return replace(self, corridor=wider.clip(*self._bounds))

    def costs(self, pair: int, likeness: Floats, extra: Floats) -> Floats:
        """The cost of the best path through each knot and lag.

        ``likeness`` is by row and by sample of the second trace. ``extra`` costs are by knot and
        lag.
        """
        slopes, slack = self._steps / SEGMENT, 0.501 / SEGMENT
        allowed = slopes >= self.least[pair, :, None] - slack
        allowed &= slopes <= self.most[pair, :, None] + slack
        strains = np.where(allowed, _STRAIN * slopes**2, _BARRED).astype(single)
        origin, (rows, samples) = -int(self.lags[0]), likeness.shape
        gains = np.zeros((rows, samples + len(self.lags) + 2 * SEGMENT), single)
        np.multiply(likeness, single(SEGMENT / ROWS / PERIOD), gains[:, origin : origin + samples])
        prices = (_BEND / SEGMENT * self.stiffness[pair]).astype(single)
        costs = np.full(extra.shape, _BARRED)
        first, last = self._bounds + origin
        _sweep(gains, extra, strains, self._steps, first, last + 1, prices, costs)
        return costs

    def best(
        self, likeness: Callable[[int], Floats], extra: Callable[[int], Floats]
    ) -> tuple[Floats, Floats]:
        """The lag by pair and knot, given those two arguments of `costs` for each pair.

        The second array has how much more the best path costs that is half a period away there.
        """
        pairs = range(len(self.least))
        searches = threaded_map(lambda k: self.costs(k, likeness(k), extra(k)), pairs)
        alone = list(track(searches, len(pairs), "trace"))
        advice = np.zeros((len(alone), *alone[0].shape), single)
        for order in (pairs, pairs[::-1]):
            passed = np.zeros_like(alone[0])
            for pair in order:
                advice[pair] += passed
                passed = _spread(passed + alone[pair])

        def path(pair: int) -> Floats:
            costs = self.costs(pair, likeness(pair), extra(pair) + single(_ADVICE) * advice[pair])
            lags = self.lags[costs.argmin(axis=1)]
            is_far = np.abs(self.lags - lags[:, None]) >= PERIOD / 2
            own = alone[pair][np.arange(len(lags)), lags - self.lags[0]]
            rival = np.where(is_far, alone[pair], _BARRED).min(axis=1)
            return np.array([lags, np.clip(rival - own, -_CLEAR, _CLEAR)])

        lags, margins = np.stack(list(threaded_map(path, pairs)), axis=1)
        return lags, margins

    @cached_property
    def _bounds(self) -> Integers:
        """The least and the greatest lag that is tried at each knot."""
        reach = np.outer(self._steps[[0, -1]], np.arange(self.stiffness.shape[1]))
        return reach if self.corridor is None else self.corridor

    @cached_property
    def _steps(self) -> Integers:
        """The changes of lag over a segment."""
        least, most = min(self.least.min(), 0), max(self.most.max(), 0)
        return np.arange(round(least * SEGMENT), round(most * SEGMENT) + 1)


def _spread(costs: Floats) -> Floats:
    """The least that each lag costs if it may move to another, at a price."""
    knots, lags = np.ogrid[: costs.shape[0], : costs.shape[1]]
    price = lags.astype(single) * (_SIDEWAYS / SEGMENT / np.maximum(knots, 1)).astype(single)
    costs = costs - costs.min(axis=1, keepdims=True)
    rising = np.minimum.accumulate(costs - price, axis=1) + price
    return np.asarray(np.minimum.accumulate((rising + price)[:, ::-1], axis=1)[:, ::-1] - price)


@inlined
def _bend(costs: Array, first: int, stop: int, price: single) -> None:
    """Let the paths at these lags change their slope, at a ``price`` for each step."""
    anew = costs[0, first:stop].copy()
    for slope in range(1, len(costs)):
        source, target = costs[slope - 1, first:stop], costs[slope, first:stop]
        for lag in range(stop - first):
            anew[lag] = min(anew[lag], target[lag])
            target[lag] = min(target[lag], source[lag] + price)
    anew += single(_SHARPEST * SEGMENT) * price
    source = anew
    for slope in range(len(costs) - 1, -1, -1):
        target = costs[slope, first:stop]
        for lag in range(stop - first):
            target[lag] = min(target[lag], source[lag] + price, anew[lag])
        source = target


@inlined
def _passable(firsts: Array, stops: Array, knot: int, step: int) -> tuple[int, int]:
    """The range of lags at a ``knot`` from which a ``step`` ends in the range of the next."""
    first = max(firsts[knot], firsts[knot + 1] - step)
    return first, max(min(stops[knot], stops[knot + 1] - step), first)


@inlined
def _cross(
    gains: Array, knot: int, step: int, first: int, before: Array, cost: single, after: Array
) -> None:
    """Add to the costs ``before`` those of the segments that start at lags from ``first`` on."""
    for lag in range(len(after)):
        after[lag] = before[lag] + cost
    for row in range(ROWS):
        along = (row + 0.5) / ROWS
        line = gains[knot * ROWS + row, first + round((knot + along) * SEGMENT + along * step) :]
        for lag in range(len(after)):
            after[lag] -= line[lag]


@kernel
def _sweep(
    gains: Array,
    extra: Array,
    strains: Array,
    steps: Array,
    firsts: Array,
    stops: Array,
    prices: Array,
    costs: Array,
) -> None:
    """The best paths down to each knot, by slope and lag; and then the best from there on."""
    segments, slopes = strains.shape
    widths = stops - firsts
    zeros = np.cumsum(widths) - stops  # where each knot would hold the first lag of all
    down = np.full((slopes, widths.sum()), _BARRED)
    down[:, 0] = 0
    for knot in range(segments):
        there = zeros[knot + 1]
        for slope, step in enumerate(steps):
            first, stop = _passable(firsts, stops, knot, step)
            before = down[slope, zeros[knot] + first :]
            after = down[slope, there + first + step :][: stop - first]
            _cross(gains, knot, step, first, before, strains[knot, slope], after)
            added = extra[knot + 1, first + step :]
            for lag in range(len(after)):
                after[lag] += added[lag]
        _bend(down, there + firsts[knot + 1], there + stops[knot + 1], prices[knot + 1])

    up, above = np.zeros((2, slopes, costs.shape[1]), np.float32)
    for knot in range(segments, -1, -1):
        held = slice(firsts[knot], stops[knot])
        best, added = costs[knot, held], extra[knot, held]
        for slope, step in enumerate(steps):
            onward, arrived = above[slope, held], down[slope, zeros[knot] + firsts[knot] :]
            if knot < segments:
                first, stop = _passable(firsts, stops, knot, step)
                onward[:] = _BARRED
                before, after = up[slope, first + step :], above[slope, first:stop]
                _cross(gains, knot, step, first, before, strains[knot, slope], after)
            for lag in range(len(best)):
                best[lag] = min(best[lag], arrived[lag] + onward[lag])
            for lag in range(len(best)):
                onward[lag] += added[lag]
        _bend(above, firsts[knot], stops[knot], prices[knot])
        up, above = above, up
