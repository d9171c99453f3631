"""Splitting gathers into branches: runs of picks that lie on one smooth curve.

Over a plane T² is a parabola in the receiver's position, whatever the velocity. A branch starts
from a few picks that agree on a parabola, and grows for as long as a cubic predicts the next pick.
So it passes over a mis-pick, ends at a fault or a kink, and leaves a second arrival to another.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.machine.threads import shares, threaded_each
from slantwave.inverse_rays.records import Records, record_type
from slantwave.inverse_rays.sorting.gathers import Gathers
from slantwave.inverse_rays.sorting.grouping import FEWEST_PICKS
from slantwave.inverse_rays.sorting.polynomials import absorb, predict_cubic

_PICK = record_type("x", "squared_time", "variance", receiver=np.int64, free=np.bool_)
"""A pick of the gather in hand: its place along the spread, T² and the variance of that, the
number of its receiver, and whether it is still in no branch."""

_SEED = 5  # receivers that must agree to start a branch
_WINDOW = 10  # receivers among which those are looked for
_MOST_IN_WINDOW = 30  # picks, which bounds a search that tries every three of them
_STRIDE = 3  # a branch may step this many receivers at once, over mis-picks
_GATE = 3.5  # standard deviations within which a pick belongs
_WIDEST = 3.0  # the most variance, in picks' own, that a seed's parabola may claim for a miss
_BLIND = 150.0  # a prediction with this many times a pick's variance tests nothing
_SHARES = 16  # more parts than threads, because gathers with mis-picks take far longer


class Branches(NamedTuple):
    """Branch ``b`` of gather ``gather[b]`` holds the picks ``picks[starts[b]:starts[b + 1]]``."""

    starts: Integers
    gather: Integers
    picks: Integers

    def cut(self, counts: Integers) -> tuple[Integers, Integers]:
        """Cut each branch into ``counts`` even parts: the branch of each, and where it starts."""
        branch = np.repeat(np.arange(len(counts)), counts)
        number = np.arange(len(branch)) - (np.cumsum(counts) - counts)[branch]
        return branch, self.starts[branch] + number * np.diff(self.starts)[branch] // counts[branch]


def split_into_branches(gathers: Gathers) -> Branches:
    """The branches of every gather. A mis-pick is in none."""
    branch_picks = np.full(len(gathers.time), -1)
    begins = np.zeros(len(branch_picks), np.bool_)
    parts = shares(len(gathers.shots), _SHARES)
    threaded_each(lambda part: _trace(gathers, part.start, part.stop, branch_picks, begins), parts)
    used = branch_picks >= 0
    picks, firsts = branch_picks[used], np.flatnonzero(begins[used])
    gather = np.searchsorted(gathers.starts, picks[firsts], "right") - 1
    return Branches(np.append(firsts, len(picks)), gather, picks)


@kernel
def _trace(gathers: Gathers, begin: int, end: int, branch_picks: Array, begins: Array) -> None:
    """List each gather's branches in its part of ``branch_picks``, and flag where they begin."""
    fit, sample = np.empty((4, 5)), np.empty(5)
    for gather in range(begin, end):
        first, count = gathers.starts[gather], gathers.starts[gather + 1] - gathers.starts[gather]
        picks, branch = np.empty(count, _PICK), np.empty(count, np.int64)
        for k in range(count):
            pick, t = picks[k], gathers.time[first + k]
            pick.x, pick.squared_time, pick.free = gathers.along[first + k], t * t, True
            pick.variance = (2 * t * gathers.shots[gather].noise) ** 2
            pick.receiver = picks[k - 1].receiver + (pick.x > picks[k - 1].x) if k else 0
        listed, anchor = first, 0
        while anchor < count:
            size = _seed(picks, anchor, branch) if picks[anchor].free else 0
            size = _grow(picks, branch, size, fit, sample) if size else 0
            if not size:
                anchor += 1
                continue
            begins[listed] = True
            for k in range(size):
                branch_picks[listed + k] = first + branch[k]
                picks[branch[k]].free = False
            listed += size
        _keep_leftovers(picks, first, branch_picks[listed:], begins[listed:])


@inlined
def _keep_leftovers(picks: Records, first: int, branch_picks: Array, begins: Array) -> None:
    """Make a branch of each short run of free picks that spans a quarter of a small gather.

    Such picks are too few to test one another, so that is left to the criteria.
    """
    fewest, listed, start = max(FEWEST_PICKS, (picks[-1].receiver + 4) // 4), 0, 0
    for stop in range(len(picks) + 1):
        if stop == len(picks) or not picks[stop].free:
            receivers = picks[stop - 1].receiver - picks[start].receiver + 1 if stop > start else 0
            if fewest <= receivers < _WINDOW:
                begins[listed] = True
                for k in range(start, stop):
                    branch_picks[listed] = first + k
                    listed += 1
            start = stop + 1


@inlined
def _seed(picks: Records, anchor: int, branch: Array) -> int:
    """Put in ``branch`` the most free picks near ``anchor`` that share a parabola; count them."""
    window, count = np.empty(_MOST_IN_WINDOW, np.int64), 0
    for k in range(anchor, len(picks)):
        if count == _MOST_IN_WINDOW or picks[k].receiver >= picks[anchor].receiver + _WINDOW:
            break
        window[count] = k
        count += picks[k].free
    window = window[:count]
    # On clean picks the first six agree, which spares the search.
    if len(window) > _SEED and _agreeing(picks, window, (0, 3, 5), branch) == 6:
        return 6
    most, best = 0, (0, 0, 0)
    for i in range(len(window)):
        for k in range(len(window) - 1, i + _SEED - 2, -1):
            for j in range(i + 1, k):
                if k - i >= most:
                    size = _agreeing(picks, window, (i, j, k), branch)
                    if size > most:
                        most, best = size, (i, j, k)
    return _agreeing(picks, window, best, branch) if most else 0


@inlined
def _agreeing(picks: Records, window: Array, three: tuple[int, int, int], branch: Array) -> int:
    """List the picks on the parabola through ``three``; none, if they are few or far between."""
    a, b, c = picks[window[three[0]]], picks[window[three[1]]], picks[window[three[2]]]
    if not a.receiver < b.receiver < c.receiver:
        return 0
    size = receivers = 0
    for index in range(three[0], three[2] + 1):
        pick = picks[window[index]]
        wa = (pick.x - b.x) * (pick.x - c.x) / ((a.x - b.x) * (a.x - c.x))  # Lagrange's weights
        wc = (pick.x - a.x) * (pick.x - b.x) / ((c.x - a.x) * (c.x - b.x))
        wb = 1 - wa - wc
        miss = pick.squared_time - wa * a.squared_time - wb * b.squared_time - wc * c.squared_time
        if miss * miss <= _GATE**2 * pick.variance * min(1 + wa * wa + wb * wb + wc * wc, _WIDEST):
            step = pick.receiver - picks[branch[size - 1]].receiver if size else 1
            if step > _STRIDE:
                return 0
            receivers += step > 0
            branch[size] = window[index]
            size += 1
    return size if receivers >= _SEED else 0


@inlined
def _grow(picks: Records, branch: Array, size: int, fit: Floats, sample: Floats) -> int:
    """Extend the seed in ``branch``, and return its new size: 0 if it proves false.

    A young branch judges loosely. So once it has grown it reviews its picks, and if one does not
    belong, drops it and grows again. The review's gate is half a deviation wider, so that a pick
    which only just entered is not dropped at once. ``fit`` and ``sample`` are scratch.
    """
    origin = picks[branch[0]].x
    scale = 1 / (picks[branch[size - 1]].x - origin)
    onward = branch[size - 1] + 1
    while size >= _SEED:
        fit.fill(0.0)
        for k in branch[:size]:
            sample[-1] = picks[k].squared_time
            absorb(fit, (picks[k].x - origin) * scale, sample, 1 / picks[k].variance)
        for k in range(onward, len(picks)):
            pick, x = picks[k], (picks[k].x - origin) * scale
            if pick.receiver > picks[branch[size - 1]].receiver + _STRIDE:
                break
            expected, variance = predict_cubic(fit, x)
            near = (pick.squared_time - expected) ** 2 <= _GATE**2 * (pick.variance + variance)
            if pick.free and near and variance < _BLIND * pick.variance:
                sample[-1] = pick.squared_time
                absorb(fit, x, sample, 1 / pick.variance)
                branch[size] = k
                size += 1
                onward = k + 1
        worst, most = -1, (_GATE + 0.5) ** 2
        for index in range(size):
            pick = picks[branch[index]]
            expected, variance = predict_cubic(fit, (pick.x - origin) * scale)
            # A pick that the fit must pass through leaves a residual with no variance at all.
            left = max(pick.variance - variance, 1e-3 * pick.variance)
            excess = (pick.squared_time - expected) ** 2 / left
            if excess > most:
                worst, most = index, excess
        if worst < 0:
            return size
        size -= 1
        for index in range(worst, size):
            branch[index] = branch[index + 1]
    return 0
