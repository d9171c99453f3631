"""Smooth dynamic warping: the lags that best align two sections, within bounds on their slope.

A path of lags is straight between knots. Dynamic programming finds, for each lag at each knot, the
cost of the best path through it. Those costs are passed along the line, so that the neighbours
settle what one block of traces leaves in doubt. After Hale and Compton (2013).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.common.threads import threaded_map
from slantwave.signals.phasors import F

PERIOD = 16
"""Samples in a dominant period. A lag is a whole number of them."""

SEGMENT = 2 * PERIOD
"""Samples between knots, which lets slopes differ by 3%."""

ROWS = 4
"""How often the likeness is sampled between knots. It varies as slowly as an envelope does."""

BARRED = np.float32(1e9)
"""The cost of what is out of bounds."""

# Costs are in periods of perfect likeness.
_BEND = 10.0
"""Of a change of slope by one, so that a step of 25% in slowness must win a period."""

_STEP = 2.0
_STRAIN = 1.0
"""Of a slope of one over a segment, as its square. It keeps the start where nothing is seen."""

_SIDEWAYS = 2.0
"""Of a period's change of lag from one block to the next."""


@dataclass(frozen=True, eq=False)
class Warping:
    """Paths from a lag of zero, with slopes from ``least`` to ``most`` by block and segment."""

    least: Floats
    most: Floats

    @cached_property
    def lags(self) -> Integers:
        """Every lag that a path can reach, and a segment's more on either side."""
        reach = self._steps[[0, -1]] * (self.least.shape[1] + 1)
        return np.arange(reach[0], reach[1] + 1)

    @property
    def memory(self) -> float:
        """The bytes that one thread takes."""
        segments = self.least.shape[1]
        return 4.0 * segments * (len(self.lags) * (len(self._steps) + 2 * ROWS) + ROWS * segments)

    def costs(self, block: int, likeness: Floats, extra: Floats) -> Floats:
        """The cost of the best path through each knot and lag.

        ``likeness`` is by row and by sample of the second section. ``extra`` costs are by knot and
        lag.
        """
        slopes = self._steps / SEGMENT
        slack = 0.5 / SEGMENT + 1e-9
        allowed = slopes >= self.least[block, :, None] - slack
        allowed &= slopes <= self.most[block, :, None] + slack
        strains = np.where(allowed, _STRAIN * slopes**2, BARRED).astype(np.float32)
        origin = -int(self.lags[0])
        gains = np.pad(likeness * np.float32(SEGMENT / ROWS / PERIOD), [(0, 0), (origin, 0)])
        gains = np.pad(gains, [(0, 0), (0, int(self.lags[-1]) + SEGMENT)])
        costs = np.full(extra.shape, BARRED)
        _sweep(gains, extra, strains, self._steps, origin, F(_BEND / SEGMENT), F(_STEP), costs)
        return costs

    def best(self, likeness: Callable[[int], Floats], extra: Callable[[int], Floats]) -> Floats:
        """The lag at each block and knot, given those two arguments of `costs` for each block."""
        blocks = range(len(self.least))
        alone = list(threaded_map(lambda k: self.costs(k, likeness(k), extra(k)), blocks))
        if len(blocks) == 1:
            return np.asarray(self.lags[alone[0].argmin(axis=1)][None], float)
        # Each knot's costs are those of whole paths, so each takes only its share of them.
        advice = np.zeros((len(alone), *alone[0].shape), np.float32)
        for order in (blocks, blocks[::-1]):
            passed = np.zeros_like(alone[0])
            for block in order:
                advice[block] += passed
                passed = _spread(passed + alone[block])
        advice *= _SHARE

        def path(block: int) -> Integers:
            costs = self.costs(block, likeness(block), extra(block) + advice[block])
            return self.lags[costs.argmin(axis=1)]

        return np.array(list(threaded_map(path, blocks)), float)

    @cached_property
    def _steps(self) -> Integers:
        """The changes of lag over a segment."""
        least, most = min(self.least.min(), 0), max(self.most.max(), 0)
        return np.arange(round(least * SEGMENT), round(most * SEGMENT) + 1)


_SHARE = 0.5


def _spread(costs: Floats) -> Floats:
    """The least that each lag costs if it may move to another, at a price."""
    price = np.arange(costs.shape[1], dtype=np.float32) * np.float32(_SIDEWAYS / PERIOD)
    costs = costs - costs.min(axis=1, keepdims=True)
    rising = np.minimum.accumulate(costs - price, axis=1) + price
    return np.asarray(np.minimum.accumulate((rising + price)[:, ::-1], axis=1)[:, ::-1] - price)


@inlined
def _bend(costs: Array, first: int, stop: int, price: F, most: F) -> None:
    """Let the paths at these lags change their slope, at a ``price`` for each step up to ``most``."""
    anew = costs[0, first:stop].copy()
    for slope in range(1, len(costs)):
        source, target = costs[slope - 1, first:stop], costs[slope, first:stop]
        for lag in range(stop - first):
            anew[lag] = min(anew[lag], target[lag])
            target[lag] = min(target[lag], source[lag] + price)
    for slope in range(len(costs) - 1, -1, -1):
        source, target = costs[min(slope + 1, len(costs) - 1), first:stop], costs[slope, first:stop]
        for lag in range(stop - first):
            target[lag] = min(target[lag], source[lag] + price, anew[lag] + most)


@inlined
def _cross(
    gains: Array, knot: int, step: int, first: int, before: Array, cost: np.float32, after: Array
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
    origin: int,
    price: F,
    most: F,
    costs: Array,
) -> None:
    segments, slopes = strains.shape
    # Each knot holds only the lags that can be reached, starting from the least.
    widths = 1 + (slopes - 1) * np.arange(segments + 1)
    starts = np.cumsum(widths) - widths
    down = np.full((slopes, widths.sum()), BARRED)
    down[:, 0] = 0
    for knot in range(segments):
        first, width, here, there = (
            origin + knot * steps[0],
            widths[knot],
            starts[knot],
            starts[knot + 1],
        )
        for slope in range(slopes):
            after = down[slope, there + slope : there + slope + width]
            _cross(
                gains, knot, steps[slope], first, down[slope, here:], strains[knot, slope], after
            )
            added = extra[knot + 1, first + steps[slope] :]
            for lag in range(width):
                after[lag] += added[lag]
        _bend(down, there, there + widths[knot + 1], price, most)

    up, above = np.zeros((2, slopes, widths[-1]), np.float32)
    for knot in range(segments, -1, -1):
        first, width = origin + knot * steps[0], widths[knot]
        best, added = costs[knot, first:], extra[knot, first:]
        for slope in range(slopes):
            after, arrived = above[slope, :width], down[slope, starts[knot] :]
            if knot < segments:
                _cross(
                    gains, knot, steps[slope], first, up[slope, slope:], strains[knot, slope], after
                )
            for lag in range(width):
                best[lag] = min(best[lag], arrived[lag] + after[lag])
            for lag in range(width):
                after[lag] += added[lag]
        _bend(above, 0, width, price, most)
        up, above = above, up
