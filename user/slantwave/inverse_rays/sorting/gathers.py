"""Gathers, each in order along its own spread, and the noise of their picks.

Nothing here depends on the order of the rows or on the direction of north.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.machine.threads import shares, threaded_each, threaded_map
from slantwave.inverse_rays.equations import in_profile_frame
from slantwave.inverse_rays.picks import PICK_COLUMNS, pick_records
from slantwave.inverse_rays.records import Record, Records, named, record_type
from slantwave.inverse_rays.sorting.grouping import Groups
from slantwave.inverse_rays.sorting.tracks import runs_of

SHOT = record_type(
    *("line", "segment", "x", "y", "hx", "hy", "noise", "shift", "shift_error"), single=np.bool_
)
"""A gather: its line, and the segment of that; its source; the unit vector along its spread (its
*heading*); the standard deviation of its times; the seconds by which its segment is late, and the
standard error of that; and whether it is a piece of a single-channel line."""

EXTRAS = ("sz", "rz", "ox", "oy")
"""What a traced ray needs of a pick: its stations' depths, and its receiver less its source."""

_RX, _RY, _T = map(PICK_COLUMNS.index, ("rx", "ry", "t"))
"""The kernel takes the picks by column, so that one compilation serves a table of any width."""

_LEAST_NOISE = 5e-5
"""No pick is trusted to better than this share of the typical time."""

_ASSUMED_NOISE = 5e-4
"""The share that is assumed if no gather has the five receivers needed to measure it."""

_TOWARD_RECEIVER = 0.37
"""The share of the way from source to receiver at which a pick is ranked. It is no simple fraction
because on a regular survey many picks share a source, a midpoint or a receiver, and would tie."""

_PICKS_FOR_OWN_NOISE = 200  # a line with fewer takes the survey's noise, which is better known
_ROUNDING_SAMPLE = 50_000  # successive picks, in which whole samples are looked for
_TIE = 1e-10  # distances that differ by less than this share differ only by rounding


class Gathers(NamedTuple):
    """Gather ``g`` has the `SHOT` ``shots[g]``, and the picks ``starts[g]`` to ``starts[g + 1]``.

    For each pick there is its ``row`` in the caller's table, its ``time``, and where its receiver
    is from the source, ``along`` the heading and ``across`` it to the left. The survey's ``centre``
    is a mean of its receivers, which moves with it when the coordinates change. ``extras`` has
    the `EXTRAS` of each pick, or no columns if rays need not be traced. Times are multiples of
    ``interval``, unless that is zero, and places have the navigation's ``scatter``.
    """

    starts: Integers
    shots: Records
    row: Integers
    along: Floats
    across: Floats
    time: Floats
    centre: tuple[float, float]
    extras: Floats
    interval: float
    scatter: float

    def spans(self, picks: Integers, starts: Integers) -> Records:
        """The ``middle`` of the receivers in each run of ``picks``, and ``half`` their extent."""
        near, far = self.along[picks[starts[:-1]]], self.along[picks[starts[1:] - 1]]
        return named(np.column_stack([far + near, far - near]) / 2, ("middle", "half"))

    def offsets_and_times(self) -> tuple[Floats, Floats]:
        """The squared offset and the time of each gather's first, middle and last pick."""
        first, last = self.starts[:-1], self.starts[1:] - 1
        picks = np.array([first, (first + last) // 2, last])
        if self.extras.size:
            extras = named(self.extras[picks], EXTRAS)
            return extras.ox**2 + extras.oy**2, self.time[picks]
        return self.along[picks] ** 2 + self.across[picks] ** 2, self.time[picks]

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


def sort_into_gathers(groups: Groups, traced: bool) -> Gathers:
    """Put each group in order, and measure the noise. Rays that are ``traced`` need the extras."""
    picks, row, starts = pick_records(groups.table), groups.row, groups.starts
    firsts, shots = picks[row[starts[:-1]]], np.zeros(len(starts) - 1, SHOT).view(np.recarray)
    shots.line, shots.x, shots.y = firsts.line, firsts.sx, firsts.sy
    shots.segment, shots.single = groups.segment, groups.single
    # Weighting by time moves the centre off the middle of a symmetric survey, which breaks ties.
    x = shots.x[0] + np.average(picks.rx - shots.x[0], weights=picks.t)
    y = shots.y[0] + np.average(picks.ry - shots.y[0], weights=picks.t)
    along, across, time = np.empty((3, len(picks)))
    extras = np.zeros((len(picks), len(EXTRAS) if traced else 0))
    gathers = Gathers(starts, shots, row, along, across, time, (x, y), extras, 0.0, groups.scatter)
    scatter = np.full(len(picks), np.nan, np.float32)
    threaded_each(
        lambda part: _arrange(groups.table, gathers, part.start, part.stop, scatter),
        shares(len(shots)),
    )
    if traced:
        table, ordered = named(extras, EXTRAS), picks[row]
        table.ox, table.oy = ordered.rx - ordered.sx, ordered.ry - ordered.sy
        if groups.offsets is not None:
            table.ox, table.oy = groups.offsets.real[row], groups.offsets.imag[row]
        if groups.depths is not None:
            table.sz, table.rz = groups.depths[row].T
    interval = _sample_interval(time[:_ROUNDING_SAMPLE], starts)
    shots.noise = _noise_by_line(shots.line, starts, scatter, time, interval)
    return gathers._replace(interval=interval)


def _noise_by_line(
    line: Floats, starts: Integers, scatter: Floats, time: Floats, interval: float
) -> Floats:
    """For each gather, the noise of the survey, or that of its line where this is larger."""
    ordered = np.sort(time[np.append(starts[:-1], starts[1:] - 1)])  # each gather's two ends
    share = _ASSUMED_NOISE if np.isnan(scatter).all() else _LEAST_NOISE
    # Rounding to a step leaves a uniform error, whose deviation is the step over √12.
    least = max(share * ordered[len(ordered) // 2], interval / math.sqrt(12))
    lines = [(run.start, run.stop) for run in runs_of(line)]
    lines = [(a, b) for a, b in lines if starts[b] - starts[a] >= _PICKS_FOR_OWN_NOISE]
    parts = (scatter[starts[first] : starts[stop]] for first, stop in [(0, len(line)), *lines])
    survey, *own = threaded_map(_deviation, parts)
    noise = np.full(len(line), max(survey, least))
    for (first, stop), deviation in zip(lines, own, strict=True):
        noise[first:stop] = max(noise[first], deviation)
    return noise


def _deviation(magnitudes: Floats) -> float:
    """The standard deviation of normal errors, from their sizes, of which most may be wild.

    Of normal errors 30% are within 0.385 deviations, and half within 0.6745. The first gives a
    start that wild values hardly move. The second is applied to the errors within three deviations,
    and settles in a few rounds.
    """
    magnitudes = np.sort(magnitudes)
    magnitudes = magnitudes[: np.searchsorted(magnitudes, np.inf)]
    if not len(magnitudes):
        return 0.0
    deviation = float(magnitudes[int(0.3 * len(magnitudes))]) / 0.385
    for _ in range(4):
        core = np.searchsorted(magnitudes, np.float32(3 * deviation), "right")
        deviation = float(magnitudes[core // 2]) / 0.6745
    return deviation


def _sample_interval(time: Floats, starts: Integers) -> float:
    """The sample interval, if these successive times were picked on whole samples; else zero.

    Only steps within a gather are used, since each line may have been shifted after its picking.
    Rounding makes those steps change by a sample, where exact times change them smoothly. Times
    within a millionth are equal in single precision. Nine tenths of the steps must be whole
    multiples to 0.02, which a twenty-fifth of unrounded ones would be.
    """
    steps, equal = np.diff(time), 1e-6 * np.median(time)
    steps[starts[(starts > 0) & (starts < len(time))] - 1] = np.nan
    changes = np.abs(np.diff(steps))
    changes, steps = changes[changes > equal], steps[np.abs(steps) > equal]
    if len(changes) < 10 or not len(steps):
        return 0.0
    interval = float(np.quantile(changes, 0.05, method="lower"))
    interval = float(changes[np.abs(changes / interval - 1) < 0.02].mean())
    whole = np.abs(steps / interval - np.rint(steps / interval)) < 0.02
    return interval if whole.mean() > 0.9 else 0.0


@kernel
def _arrange(picks: Floats, gathers: Gathers, begin: int, end: int, scatter: Floats) -> None:
    """Find the headings of some gathers, sort their picks along them, and measure their scatter."""
    starts, shots, row, along, across, time, centre = gathers[:7]
    recent = np.empty(5, np.int64)  # a pick at each of the last five receivers
    for gather in range(begin, end):
        shot, first, stop = shots[gather], starts[gather], starts[gather + 1]
        head = _farthest(picks, row[first:stop], shot.x, shot.y)
        tail = _farthest(picks, row[first:stop], picks[head, _RX], picks[head, _RY])
        if _precedes(picks, head, tail, centre):
            head, tail = tail, head
        dx, dy = picks[head, _RX] - picks[tail, _RX], picks[head, _RY] - picks[tail, _RY]
        length = math.sqrt(dx * dx + dy * dy)
        shot.hx, shot.hy = (dx / length, dy / length) if length > 0 else (1.0, 0.0)
        for k in range(first, stop):
            along[k], time[k] = _offset(picks, row[k], shot)[0], picks[row[k], _T]
        # Two stable sorts order the picks by position, and those of one receiver by time.
        by_time = first + np.argsort(time[first:stop], kind="mergesort")
        rows = row[by_time[np.argsort(along[by_time], kind="mergesort")]]
        receivers = 0
        for k in range(first, stop):
            row[k], time[k] = rows[k - first], picks[rows[k - first], _T]
            along[k], across[k] = _offset(picks, row[k], shot)
            if k == first or along[k] > along[k - 1]:
                recent[receivers % 5] = k
                receivers += 1
                if receivers >= 5:
                    scatter[k] = _fourth_difference(along, time, recent, length)


@inlined
def _offset(picks: Floats, row: int, shot: Record) -> tuple[float, float]:
    """Where a pick's receiver is from the source: along the heading, and to the left of it."""
    return in_profile_frame(picks[row, _RX] - shot.x, picks[row, _RY] - shot.y, shot.hx, shot.hy)


@inlined
def _farthest(picks: Floats, rows: Array, x: float, y: float) -> int:
    """The row whose receiver is farthest from (x, y); of several picks there, the latest."""
    best, most = rows[0], -1.0
    for row in rows:
        distance = (picks[row, _RX] - x) ** 2 + (picks[row, _RY] - y) ** 2
        if distance > most or (distance == most and picks[row, _T] > picks[best, _T]):
            best, most = row, distance
    return int(best)


@inlined
def _precedes(picks: Floats, one: int, other: int, centre: tuple[float, float]) -> bool:
    """Whether a spread starts at ``one`` end: the earlier, or else the nearer to the centre."""
    if picks[one, _T] != picks[other, _T]:
        return bool(picks[one, _T] < picks[other, _T])
    near = math.hypot(picks[one, _RX] - centre[0], picks[one, _RY] - centre[1])
    far = math.hypot(picks[other, _RX] - centre[0], picks[other, _RY] - centre[1])
    return near < far if abs(near - far) > 100 * _TIE * far else one < other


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
