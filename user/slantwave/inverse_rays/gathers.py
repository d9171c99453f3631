"""Picks sorted into shot gathers, each in order along its own spread.

Nothing here depends on the order of the rows or on the direction of north.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.common.threads import shares, threaded_each, threaded_map
from slantwave.inverse_rays.equations import in_profile_frame
from slantwave.inverse_rays.records import Record, Records, named, record_type

SHOT = record_type("line", "x", "y", "hx", "hy", "noise")
"""A gather: its line, its source, the unit vector along its spread (its *heading*), and the
standard deviation of its times."""

_LEAST_NOISE = 5e-5
"""No pick is trusted to better than this share of the typical time."""

_ASSUMED_NOISE = 5e-4
"""The share that is assumed if no gather has the five receivers needed to measure it."""

_TOWARD_RECEIVER = 0.37
"""The share of the way from source to receiver at which a pick is ranked. It is no simple fraction
because on a regular survey many picks share a source, a midpoint or a receiver, and would tie."""

_PICKS_FOR_OWN_NOISE = 200  # a line with fewer takes the survey's noise, which is better known
_TIE = 1e-10  # distances that differ by less than this share differ only by rounding


class Gathers(NamedTuple):
    """Gather ``g`` has the `SHOT` ``shots[g]``, and the picks ``starts[g]`` to ``starts[g + 1]``.

    For each pick there is its ``row`` in the caller's table, its ``time``, and where its receiver
    is from the source, ``along`` the heading and ``across`` it to the left. The survey's ``centre``
    is a mean of its receivers, which moves with it when the coordinates change.
    """

    starts: Integers
    shots: Records
    row: Integers
    along: Floats
    across: Floats
    time: Floats
    centre: tuple[float, float]

    def spans(self, picks: Integers, starts: Integers) -> Records:
        """The ``middle`` of the receivers in each run of ``picks``, and ``half`` their extent."""
        near, far = self.along[picks[starts[:-1]]], self.along[picks[starts[1:] - 1]]
        return named(np.column_stack([far + near, far - near]) / 2, ("middle", "half"))

    def ranking(self, picks: Integers, gather: Integers) -> Integers:
        """An order for these ``picks`` of these gathers that is the same in any coordinates.

        It is outward from the survey's ``centre``. An exact symmetry leaves it to the lines'
        numbers, and failing those to the rows.
        """
        shots, ahead = self.shots.take(gather), _TOWARD_RECEIVER * self.along[picks]
        x, y = shots.x + ahead * shots.hx, shots.y + ahead * shots.hy
        radius = np.hypot(x - self.centre[0], y - self.centre[1])
        order = np.argsort(radius)
        steps = np.diff(radius[order], prepend=0) > _TIE * np.median(radius)
        return order[np.lexsort((self.row[picks[order]], shots.line[order], np.cumsum(steps)))]


def sort_into_gathers(picks: Records) -> Gathers:
    """Group the picks that share a line and a source, and measure their noise."""
    keys = list(threaded_map(_ranks, (picks.sy, picks.sx, picks.line)))
    row = np.lexsort(keys)
    changes = np.any([np.diff(key[row]) != 0 for key in keys], axis=0)
    starts = np.flatnonzero(np.r_[True, changes, True])
    firsts, shots = picks[row[starts[:-1]]], np.recarray(len(starts) - 1, SHOT)
    shots.line, shots.x, shots.y = firsts.line, firsts.sx, firsts.sy
    # Weighting by time moves the centre off the middle of a symmetric survey, which breaks ties.
    x = shots.x[0] + np.average(picks.rx - shots.x[0], weights=picks.t)
    y = shots.y[0] + np.average(picks.ry - shots.y[0], weights=picks.t)
    along, across, time = np.empty((3, len(picks)))
    gathers = Gathers(starts, shots, row, along, across, time, (x, y))
    scatter = np.full(len(picks), np.nan, np.float32)
    threaded_each(
        lambda part: _arrange(picks, gathers, part.start, part.stop, scatter), shares(len(shots))
    )
    shots.noise = _noise_by_line(shots.line, starts, scatter, time)
    return gathers


def _ranks(values: Floats) -> Integers:
    """The rank of each value among the distinct ones, as the smallest integers that hold it.

    NumPy sorts small integers by radix, in a time that does not depend on their order. It also
    finds distinct integers faster than doubles, so the values are first thinned by their bits.
    """
    distinct = np.unique(np.unique(values.view(np.int64)).view(np.float64))
    return np.searchsorted(distinct, values).astype(np.min_scalar_type(len(distinct)))


def _noise_by_line(line: Floats, starts: Integers, scatter: Floats, time: Floats) -> Floats:
    """For each gather, the noise of the survey, or that of its line where this is larger."""
    ordered = np.sort(time[np.append(starts[:-1], starts[1:] - 1)])  # each gather's two ends
    share = _ASSUMED_NOISE if np.isnan(scatter).all() else _LEAST_NOISE
    # Rounding to a step leaves a uniform error, whose deviation is the step over √12.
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
    """The standard deviation of normal errors, from their sizes, of which most may be wild.

    Of normal errors 30% are within 0.385 deviations, and half within 0.6745. The first gives a
    start that wild values hardly move. The second is applied to the errors within three deviations,
    and settles in a few rounds.
    """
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
    """The sample interval, if the times were picked on whole samples; else zero.

    Times within a millionth are equal in single precision. The other steps must be whole multiples
    of the least to 0.01 on average, where unrounded times would miss by 0.25.
    """
    steps = np.diff(ordered)
    steps = steps[steps > 1e-6 * ordered[len(ordered) // 2]]
    if len(steps) < 3:
        return 0.0
    multiples = steps / steps.min()
    return float(steps.min()) if np.abs(multiples - np.rint(multiples)).mean() < 0.01 else 0.0


@kernel
def _arrange(picks: Records, gathers: Gathers, begin: int, end: int, scatter: Floats) -> None:
    """Find the headings of some gathers, sort their picks along them, and measure their scatter."""
    starts, shots, row, along, across, time, centre = gathers
    recent = np.empty(5, np.int64)  # a pick at each of the last five receivers
    for gather in range(begin, end):
        shot, first, stop = shots[gather], starts[gather], starts[gather + 1]
        head = _farthest(picks, row[first:stop], shot.x, shot.y)
        tail = _farthest(picks, row[first:stop], picks[head].rx, picks[head].ry)
        if _precedes(picks[head], picks[tail], centre, head < tail):
            head, tail = tail, head
        dx, dy = picks[head].rx - picks[tail].rx, picks[head].ry - picks[tail].ry
        length = math.sqrt(dx * dx + dy * dy)
        shot.hx, shot.hy = (dx / length, dy / length) if length > 0 else (1.0, 0.0)
        for k in range(first, stop):
            along[k], time[k] = _offset(picks[row[k]], shot)[0], picks[row[k]].t
        # Two stable sorts order the picks by position, and those of one receiver by time.
        by_time = first + np.argsort(time[first:stop], kind="mergesort")
        rows = row[by_time[np.argsort(along[by_time], kind="mergesort")]]
        receivers = 0
        for k in range(first, stop):
            row[k], time[k] = rows[k - first], picks[rows[k - first]].t
            along[k], across[k] = _offset(picks[row[k]], shot)
            if k == first or along[k] > along[k - 1]:
                recent[receivers % 5] = k
                receivers += 1
                if receivers >= 5:
                    scatter[k] = _fourth_difference(along, time, recent, length)


@inlined
def _offset(pick: Record, shot: Record) -> tuple[float, float]:
    """Where a pick's receiver is from the source: along the heading, and to the left of it."""
    return in_profile_frame(pick.rx - shot.x, pick.ry - shot.y, shot.hx, shot.hy)


@inlined
def _farthest(picks: Records, rows: Array, x: float, y: float) -> int:
    """The row whose receiver is farthest from (x, y); of several picks there, the latest."""
    best, most = rows[0], -1.0
    for row in rows:
        distance = (picks[row].rx - x) ** 2 + (picks[row].ry - y) ** 2
        if distance > most or (distance == most and picks[row].t > picks[best].t):
            best, most = row, distance
    return int(best)


@inlined
def _precedes(one: Record, other: Record, centre: tuple[float, float], if_tied: bool) -> bool:
    """Whether a spread starts at ``one`` end: the earlier, or else the nearer to the centre."""
    if one.t != other.t:
        return bool(one.t < other.t)
    near = math.hypot(one.rx - centre[0], one.ry - centre[1])
    far = math.hypot(other.rx - centre[0], other.ry - centre[1])
    return near < far if abs(near - far) > 100 * _TIE * far else if_tied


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
