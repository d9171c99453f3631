"""A survey's tracks: their *segments* between turns, and the scatter of the navigation.

Places are complex numbers, x + iy.
"""

import math
from itertools import pairwise

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Complexes, Floats, Integers, Mask
from slantwave.inverse_rays.sorting.track_recovery import follow_tracks, slenderness, track_scale

_FEWEST = 8  # places, short of which a turn cannot be told from rows that are out of order
_TURN = math.cos(math.radians(45))  # a segment ends where the track leaves its chord by this angle
_STRIDE_IN_STEPS = 2.5  # the track's direction is judged over this many of its longer steps,
_STRIDE_IN_SCATTERS = 12.0  # and over enough that scatter turns it by only 7°
_JUMP = 3.0  # strides: a longer step was not sailed, and must land ahead to continue the segment
_STRAIGHT = 0.03  # the most width, over their length, of unordered places that are one segment

_SECOND_DIFFERENCE = 2.884
"""The median size of a second difference of places that scatter by 1 in x and in y: √(12 ln 2)."""

_FOURTH_DIFFERENCE = 5.643
"""The median size of a fourth difference of numbers that scatter by 1: 0.6745 √70."""


def runs_of(labels: Array) -> list[slice]:
    """The runs of equal ``labels``."""
    edges = [0, *(np.flatnonzero(np.diff(labels)) + 1), len(labels)]
    return [slice(first, stop) for first, stop in pairwise(edges) if stop > first]


def split_at_turns(line: Floats, places: Complexes) -> Integers:
    """The segment of each place, from 0. Places come line by line, best in the order of sailing."""
    segments, count = np.empty(len(places), np.int64), 0
    for run in runs_of(line):
        segments[run] = count + _segments_of(places[run])
        count = segments[run].max() + 1
    return segments


def _segments_of(track: Complexes) -> Integers:
    """The segments of one line. If its places leap about, its tracks are first recovered."""
    step = _longer(np.diff(track))
    # Second differences are as large as the steps where places scatter, or are in no order.
    if 3 * _longer(np.diff(track, 2)) > step > 0 and slenderness(track) > _STRAIGHT:
        scale = track_scale(track)
        if step > 3 * scale:
            number, distance = follow_tracks(track, scale)
            order = np.lexsort((distance, number))
            begins = [_turns(track[order[run]]) for run in runs_of(number[order])]
            return (np.cumsum(np.concatenate(begins)) - 1)[np.argsort(order)]
    return np.cumsum(_turns(track)) - 1


def _longer(steps: Complexes) -> float:
    """The size that a tenth of the ``steps`` pass; zero if they are too few to judge by."""
    return float(np.quantile(np.abs(steps), 0.9)) if len(steps) >= _FEWEST else 0.0


def _turns(track: Complexes) -> Mask:
    """The places that begin a segment. Disorder passes for wide scatter, in which no turn shows."""
    begins: Mask = np.arange(len(track)) == 0
    if step := _longer(np.diff(track)):
        scatter = float(np.median(np.abs(np.diff(track, 2)))) / _SECOND_DIFFERENCE
        _mark_turns(track, max(_STRIDE_IN_STEPS * step, _STRIDE_IN_SCATTERS * scatter), begins)
    return begins


@kernel
def _mark_turns(track: Complexes, stride: float, begins: Array) -> None:
    """Walk a ``track`` in strides, and flag the place at which each new segment begins."""
    first = earlier = latest = (
        0  # the segment's first place, and the starts of the last two strides
    )
    for k in range(1, len(track)):
        move, chord = track[k] - track[latest], track[latest] - track[first]
        if abs(move) < stride:
            continue
        turn = move * chord.conjugate()
        jumped = abs(track[k] - track[k - 1]) > _JUMP * stride
        if turn.real < _TURN * abs(turn) or (jumped and abs(turn.imag) > stride * abs(chord)):
            first = k if jumped else _corner(track, earlier, k) + 1
            begins[first], latest = True, first
        earlier, latest = latest, k


@inlined
def _corner(track: Complexes, start: int, stop: int) -> int:
    """The place before ``stop`` that is the longest way round from ``start`` to it."""
    corner, longest = start, 0.0
    for k in range(start, stop):
        detour = abs(track[k] - track[start]) + abs(track[stop] - track[k])
        if detour > longest:
            corner, longest = k, detour
    return corner


def in_segment_frames(segment: Integers, places: Complexes) -> Complexes:
    """Each place from the middle of its segment, as along + i across its principal axis."""

    def total(values: Complexes) -> Complexes:
        return np.asarray(
            np.bincount(segment, values.real) + 1j * np.bincount(segment, values.imag)
        )[segment]

    local = places - places[0]
    local -= total(local) / np.bincount(segment)[segment]
    return np.asarray(local * np.exp(-0.5j * np.angle(total(local**2))))


def navigation_scatter(segment: Integers, across: Floats) -> float:
    """The standard deviation of places ``across`` their segments, along which they are in order."""
    magnitudes = np.abs(np.diff(across, 4))[segment[4:] == segment[:-4]]
    return float(np.median(magnitudes)) / _FOURTH_DIFFERENCE if len(magnitudes) >= _FEWEST else 0.0
