"""Picks sorted into shot gathers, each in order along its own spread.

Nothing here depends on the order of the rows or on the direction of north.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.common.threads import shares, threaded_each, threaded_map

LINE, SX, SY, RX, RY, TIME = range(6)
"""The columns of a table of picks."""

_LEAST_NOISE = 5e-5
"""No pick is trusted to better than this share of the typical time."""

_ASSUMED_NOISE = 5e-4
"""The share that is assumed if no gather has the five receivers needed to measure it."""

_PICKS_FOR_OWN_NOISE = 200
_TIE = 1e-10  # distances that differ by less than this share differ only by rounding


@dataclass(frozen=True, eq=False)
class Gathers:
    """Gather ``g`` holds the picks from ``starts[g]`` to ``starts[g + 1]``.

    For each gather: its ``line``, ``source``, the unit vector ``heading`` of its spread, and the
    ``noise`` of its times. For each pick: its ``row`` in the table, its ``time``, and where its
    receiver is from the source, ``along`` the heading and ``across`` it to the left.
    """

    starts: Integers
    line: Floats
    source: Floats
    heading: Floats
    noise: Floats
    row: Integers
    along: Floats
    across: Floats
    time: Floats
    centre: Floats

    def __len__(self) -> int:
        return len(self.line)

    def ranking(self, picks: Integers, gather: Integers) -> Integers:
        """An order for these ``picks`` of these gathers that is the same in any coordinates.

        It is outward from the survey's ``centre``. An exact symmetry leaves it to the lines'
        numbers, and failing those to the rows.
        """
        place = self.source[gather] + 0.37 * self.along[picks, None] * self.heading[gather]
        remoteness = np.hypot(*(place - self.centre).T)
        order = np.argsort(remoteness)
        steps = np.diff(remoteness[order], prepend=0) > _TIE * np.median(remoteness)
        ties = (self.row[picks[order]], self.line[gather[order]])
        return order[np.lexsort((*ties, np.cumsum(steps)))]


def sort_into_gathers(picks: Floats) -> Gathers:
    """Group the picks that share a line and a source, and measure their noise."""
    count = len(picks)
    labels, firsts = np.empty(count, np.int64), np.empty(count, np.int64)
    slots = np.zeros(1 << (2 * count).bit_length(), np.int32)
    firsts = firsts[: _label(picks, picks.view(np.int64), slots, labels, firsts)]
    shots = picks[firsts, :RX]
    ranking = np.lexsort(shots.T[::-1])
    starts = np.append(0, np.cumsum(np.bincount(labels)[ranking]))
    cursors, row = np.empty_like(ranking), np.empty(count, np.int64)
    cursors[ranking] = starts[:-1]
    _distribute(labels, cursors, row)
    del labels, slots

    shots = shots[ranking]
    heading, placed = np.empty((len(shots), 2)), np.empty((3, count))
    scatter = np.full(count, np.nan, np.float32)
    origin = shots[0, SX:]
    centre = origin + picks[:, TIME] @ (picks[:, RX:TIME] - origin) / picks[:, TIME].sum()
    threaded_each(
        lambda part: _arrange(
            picks, centre, starts[part.start : part.stop + 1], row, heading[part], placed, scatter
        ),
        shares(len(shots)),
    )
    along, across, time = placed
    noise = _noise_by_line(shots[:, LINE], starts, scatter, time)
    line, source = shots[:, LINE], shots[:, SX:]
    return Gathers(starts, line, source, heading, noise, row, along, across, time, centre)


def _noise_by_line(line: Floats, starts: Integers, scatter: Floats, time: Floats) -> Floats:
    """For each gather, the noise of the survey, or that of its line where this is larger."""
    ordered = np.sort(time[np.append(starts[:-1], starts[1:] - 1)])  # each gather's two ends
    share = _ASSUMED_NOISE if np.isnan(scatter).all() else _LEAST_NOISE
    least = max(share * ordered[len(ordered) // 2], _rounding_step(ordered) / math.sqrt(12))
    edges = [0, *(np.flatnonzero(np.diff(line)) + 1), len(line)]
    lines = [(a, b) for a, b in pairwise(edges) if starts[b] - starts[a] >= _PICKS_FOR_OWN_NOISE]
    parts = (scatter[starts[first] : starts[stop]] for first, stop in [(0, len(line)), *lines])
    survey, *own = threaded_map(_deviation, parts)
    noise = np.full(len(line), max(survey, least))
    for (first, stop), deviation in zip(lines, own, strict=True):
        noise[first:stop] = max(noise[first], deviation)
    return noise


def _deviation(sizes: Floats) -> float:
    """The standard deviation of the normal core of these sizes, of which most may be wild."""
    sizes = np.sort(sizes)
    sizes = sizes[: np.searchsorted(sizes, np.inf)]
    if not len(sizes):
        return 0.0
    deviation = float(sizes[int(0.3 * len(sizes))]) / 0.385
    for _ in range(4):
        core = np.searchsorted(sizes, np.float32(3 * deviation), "right")
        deviation = float(sizes[core // 2]) / 0.6745
    return deviation


def _rounding_step(ordered: Floats) -> float:
    """The sample interval, if the times were picked on whole samples; else zero."""
    steps = np.diff(ordered)
    steps = steps[steps > 1e-6 * ordered[len(ordered) // 2]]
    if len(steps) < 3:
        return 0.0
    multiples = steps / steps.min()
    return float(steps.min()) if np.abs(multiples - np.rint(multiples)).mean() < 0.01 else 0.0


@kernel
def _label(picks: Floats, bits: Array, slots: Array, labels: Array, firsts: Array) -> int:
    """Number the gathers as they come, through a hash table of their first rows."""
    found, mask = 0, len(slots) - 1
    for row in range(len(picks)):
        if row and _same_shot(picks, row, row - 1):
            labels[row] = labels[row - 1]
            continue
        code = 0
        for column in range(RX):
            code ^= bits[row, column] if picks[row, column] != 0 else 0  # -0 is 0
            code = (code ^ (code >> 32)) * 0x2545F4914F6CDD1D
        slot = (code ^ (code >> 32)) & mask
        while slots[slot] and not _same_shot(picks, row, firsts[slots[slot] - 1]):
            slot = (slot + 1) & mask
        if not slots[slot]:
            firsts[found] = row
            found += 1
            slots[slot] = found
        labels[row] = slots[slot] - 1
    return found


@inlined
def _same_shot(picks: Floats, one: int, other: int) -> bool:
    return bool(
        picks[one, LINE] == picks[other, LINE]
        and picks[one, SX] == picks[other, SX]
        and picks[one, SY] == picks[other, SY]
    )


@kernel
def _distribute(labels: Array, cursors: Array, row: Array) -> None:
    for index in range(len(labels)):
        row[cursors[labels[index]]] = index
        cursors[labels[index]] += 1


@kernel
def _arrange(
    picks: Floats,
    centre: Floats,
    starts: Array,
    row: Array,
    heading: Floats,
    placed: Floats,
    scatter: Floats,
) -> None:
    """Find each gather's heading, sort its rows along it, and measure their scatter."""
    along, across, time = placed[0], placed[1], placed[2]
    recent = np.empty(5, np.int64)
    for gather in range(len(starts) - 1):
        first, stop = starts[gather], starts[gather + 1]
        sx, sy = picks[row[first], SX], picks[row[first], SY]
        head = _farthest(picks, row[first:stop], sx, sy)
        tail = _farthest(picks, row[first:stop], picks[head, RX], picks[head, RY])
        if _precedes(picks, centre, head, tail):
            head, tail = tail, head
        hx, hy = picks[head, RX] - picks[tail, RX], picks[head, RY] - picks[tail, RY]
        length = math.sqrt(hx * hx + hy * hy)
        hx, hy = (hx / length, hy / length) if length > 0 else (1.0, 0.0)
        heading[gather, 0], heading[gather, 1] = hx, hy
        for k in range(first, stop):
            along[k] = (picks[row[k], RX] - sx) * hx + (picks[row[k], RY] - sy) * hy
            time[k] = picks[row[k], TIME]
        _sort(along[first:stop], time[first:stop], row[first:stop])
        receivers = 0
        for k in range(first, stop):
            across[k] = (picks[row[k], RY] - sy) * hx - (picks[row[k], RX] - sx) * hy
            if k == first or along[k] > along[k - 1]:
                recent[receivers % 5] = k
                receivers += 1
                if receivers >= 5:
                    scatter[k] = _fourth_difference(along, time, recent, length)


@inlined
def _farthest(picks: Floats, rows: Array, x: float, y: float) -> int:
    """The row whose receiver is farthest from (x, y); of several picks there, the latest."""
    best, most = rows[0], -1.0
    for row in rows:
        distance = (picks[row, RX] - x) ** 2 + (picks[row, RY] - y) ** 2
        if distance > most or (distance == most and picks[row, TIME] > picks[best, TIME]):
            best, most = row, distance
    return int(best)


@inlined
def _precedes(picks: Floats, centre: Floats, one: int, other: int) -> bool:
    """Whether a spread starts at ``one`` end: the earlier, or else the nearer to the centre."""
    if picks[one, TIME] != picks[other, TIME]:
        return bool(picks[one, TIME] < picks[other, TIME])
    near = math.hypot(picks[one, RX] - centre[0], picks[one, RY] - centre[1])
    far = math.hypot(picks[other, RX] - centre[0], picks[other, RY] - centre[1])
    return near < far if abs(near - far) > 100 * _TIE * far else one < other


@inlined
def _sort(along: Floats, time: Floats, row: Array) -> None:
    """Shell's sort of all three, by position and then by time."""
    gap = len(row)
    while gap > 1:
        gap = max(1, gap * 4 // 11)
        for k in range(gap, len(row)):
            u, t, r, j = along[k], time[k], row[k], k - gap
            while j >= 0 and (along[j] > u or (along[j] == u and time[j] > t)):
                along[j + gap], time[j + gap], row[j + gap] = along[j], time[j], row[j]
                j -= gap
            along[j + gap], time[j + gap], row[j + gap] = u, t, r


@inlined
def _fourth_difference(along: Floats, time: Floats, five: Array, length: float) -> float:
    """What a cubic in T² leaves of five picks, scaled to the error of one time."""
    total = norm = 0.0
    for i in range(5):
        product = 1.0
        for j in range(5):
            product *= (along[five[i]] - along[five[j]]) / length if i != j else 1.0
        weighted = time[five[i]] / product
        total += weighted * time[five[i]]
        norm += 4 * weighted * weighted
    return abs(total) / math.sqrt(norm)
