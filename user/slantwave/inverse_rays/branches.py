"""Splitting gathers into branches: runs of picks that lie on one smooth curve.

Over a plane T² is a parabola in the receiver's position, whatever the velocity. A branch starts
from a few picks that agree on a parabola, and grows for as long as a cubic predicts the next pick.
So it passes over a mis-pick, ends at a fault or a kink, and leaves a second arrival to another.
"""

from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.common.threads import shares, threaded_each
from slantwave.inverse_rays.gathers import Gathers
from slantwave.inverse_rays.polynomials import absorb, clear, predict_cubic

FEWEST_PICKS = 3
"""The receivers that a gather needs: one for each of V, h and α."""

_SEED = 5  # receivers that must agree to start a branch
_WINDOW = 10  # receivers among which those are looked for
_CROWD = 30  # the most picks in that window
_STRIDE = 3  # a branch may step this many receivers at once, over mis-picks
_GATE = 3.5  # standard deviations within which a pick belongs
_BLIND = 150.0  # a prediction with this many times a pick's variance tests nothing


@dataclass(frozen=True, eq=False)
class Branches:
    """Branch ``b`` of gather ``gather[b]`` holds the picks ``picks[starts[b]:starts[b + 1]]``."""

    starts: Integers
    gather: Integers
    picks: Integers

    def __len__(self) -> int:
        return len(self.gather)


def split_into_branches(gathers: Gathers) -> Branches:
    """The branches of every gather. A mis-pick is in none."""
    members = np.full(len(gathers.time), -1)
    begins = np.zeros(len(members), np.bool_)

    def trace(part: slice) -> None:
        starts = gathers.starts[part.start : part.stop + 1]
        longest = int(np.diff(starts).max())
        _trace(starts, gathers.noise[part], gathers.along, gathers.time, longest, members, begins)

    threaded_each(trace, shares(len(gathers), 16))
    used = members >= 0
    picks, firsts = members[used], np.flatnonzero(begins[used])
    gather = np.searchsorted(gathers.starts, picks[firsts], "right") - 1
    return Branches(np.append(firsts, len(picks)), gather, picks)


@kernel
def _trace(
    starts: Array,
    noise: Floats,
    along: Floats,
    time: Floats,
    longest: int,
    members: Array,
    begins: Array,
) -> None:
    """List each gather's branches in its own part of ``members``, and flag where they begin."""
    curve = np.empty((longest, 3))  # position, T², variance of T²
    receiver, free = np.empty(longest, np.int64), np.empty(longest, np.bool_)
    window, branch = np.empty(_CROWD, np.int64), np.empty(longest, np.int64)
    fit, sample = np.empty((4, 5)), np.empty(5)
    for gather in range(len(noise)):
        first, count = starts[gather], starts[gather + 1] - starts[gather]
        for k in range(count):
            t = time[first + k]
            curve[k, 0], curve[k, 1] = along[first + k], t * t
            curve[k, 2] = (2 * t * noise[gather]) ** 2
            receiver[k] = receiver[k - 1] + (curve[k, 0] > curve[k - 1, 0]) if k else 0
            free[k] = True
        listed, anchor = first, 0
        while anchor < count:
            size = 0
            if free[anchor]:
                crowd = _fill_window(receiver[:count], free, anchor, window)
                size = _seed(curve, receiver, window[:crowd], branch)
            if size:
                size = _grow(curve, receiver[:count], free, branch, size, fit, sample)
            if not size:
                anchor += 1
                continue
            begins[listed] = True
            for k in range(size):
                members[listed + k] = first + branch[k]
                free[branch[k]] = False
            listed += size
        _keep_leftovers(receiver[:count], free, first, members[listed:], begins[listed:])


@inlined
def _keep_leftovers(
    receiver: Array, free: Array, first: int, members: Array, begins: Array
) -> None:
    """Make a branch of each short run of free picks that is a good part of a small gather.

    Such picks are too few to test one another, so that is left to the criteria.
    """
    fewest, listed, start = max(FEWEST_PICKS, (receiver[-1] + 4) // 4), 0, 0
    for stop in range(len(receiver) + 1):
        if stop == len(receiver) or not free[stop]:
            if stop > start and fewest <= receiver[stop - 1] - receiver[start] + 1 < _WINDOW:
                begins[listed] = True
                for k in range(start, stop):
                    members[listed] = first + k
                    listed += 1
            start = stop + 1


@inlined
def _fill_window(receiver: Array, free: Array, anchor: int, window: Array) -> int:
    crowd = 0
    for k in range(anchor, len(receiver)):
        if receiver[k] >= receiver[anchor] + _WINDOW or crowd == _CROWD:
            break
        if free[k]:
            window[crowd] = k
            crowd += 1
    return crowd


@inlined
def _seed(curve: Floats, receiver: Array, window: Array, branch: Array) -> int:
    """Put in ``branch`` the most picks of the window that share a parabola, and count them."""
    crowd = len(window)
    if crowd < _SEED:
        return 0
    if crowd > _SEED and _agreeing(curve, receiver, window, (0, 3, 5), branch) == 6:
        return 6
    most, best = 0, (0, 0, 0)
    for i in range(crowd):
        for k in range(crowd - 1, i + _SEED - 2, -1):
            for j in range(i + 1, k):
                if k - i >= most:
                    size = _agreeing(curve, receiver, window, (i, j, k), branch)
                    if size > most:
                        most, best = size, (i, j, k)
    return _agreeing(curve, receiver, window, best, branch) if most else 0


@inlined
def _agreeing(
    curve: Floats, receiver: Array, window: Array, three: tuple[int, int, int], branch: Array
) -> int:
    """List the picks on the parabola through ``three``; none, if they are few or far between."""
    a, b, c = window[three[0]], window[three[1]], window[three[2]]
    if not receiver[a] < receiver[b] < receiver[c]:
        return 0
    xa, xb, xc = curve[a, 0], curve[b, 0], curve[c, 0]
    size = receivers = 0
    for index in range(three[0], three[2] + 1):
        k = window[index]
        x = curve[k, 0]
        wa = (x - xb) * (x - xc) / ((xa - xb) * (xa - xc))
        wc = (x - xa) * (x - xb) / ((xc - xa) * (xc - xb))
        wb = 1 - wa - wc
        miss = curve[k, 1] - wa * curve[a, 1] - wb * curve[b, 1] - wc * curve[c, 1]
        if miss * miss <= _GATE**2 * curve[k, 2] * min(1 + wa * wa + wb * wb + wc * wc, 3.0):
            step = receiver[k] - receiver[branch[size - 1]] if size else 1
            if step > _STRIDE:
                return 0
            receivers += step > 0
            branch[size] = k
            size += 1
    return size if receivers >= _SEED else 0


@inlined
def _grow(
    curve: Floats,
    receiver: Array,
    free: Array,
    branch: Array,
    size: int,
    fit: Floats,
    sample: Floats,
) -> int:
    """Extend the seed in ``branch``, and return its new size: 0 if it proves false.

    A young branch judges loosely. So once it has grown it reviews its picks, and if one does not
    belong, drops it and grows again.
    """
    origin = curve[branch[0], 0]
    scale = 1 / (curve[branch[size - 1], 0] - origin)
    onward = branch[size - 1] + 1
    while size >= _SEED:
        clear(fit)
        for k in branch[:size]:
            sample[-1] = curve[k, 1]
            absorb(fit, (curve[k, 0] - origin) * scale, sample, 1 / curve[k, 2])
        for k in range(onward, len(receiver)):
            if receiver[k] > receiver[branch[size - 1]] + _STRIDE:
                break
            x, noise = (curve[k, 0] - origin) * scale, curve[k, 2]
            expected, variance = predict_cubic(fit, x)
            near = (curve[k, 1] - expected) ** 2 <= _GATE**2 * (noise + variance)
            if free[k] and near and variance < _BLIND * noise:
                sample[-1] = curve[k, 1]
                absorb(fit, x, sample, 1 / noise)
                branch[size] = k
                size += 1
                onward = k + 1
        worst, most = -1, (_GATE + 0.5) ** 2
        for index in range(size):
            k = branch[index]
            expected, variance = predict_cubic(fit, (curve[k, 0] - origin) * scale)
            excess = (curve[k, 1] - expected) ** 2 / max(curve[k, 2] - variance, 1e-3 * curve[k, 2])
            if excess > most:
                worst, most = index, excess
        if worst < 0:
            return size
        size -= 1
        for index in range(worst, size):
            branch[index] = branch[index + 1]
    return 0
