"""The tracks that a survey followed: their legs between turns, and the scatter of the navigation.

Places are complex numbers, x + iy.
"""

import math
from itertools import pairwise

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Complexes, Floats, Integers, Mask
from slantwave.inverse_rays.sorting.unordered import follow_tracks, slenderness, track_scale

_FEWEST = 8  # places, short of which a turn cannot be told from rows that are out of order
_TURN = math.cos(math.radians(45))  # a leg ends where the track leaves its chord by this angle
_STRIDE_IN_STEPS = 2.5  # the track's direction is judged over this many of its longer steps,
_STRIDE_IN_SCATTERS = 12.0  # and over enough that scatter turns it by only 7°
_JUMP = 3.0  # strides: a longer step was not sailed, and must land ahead to continue the leg
_STRAIGHT = (
    0.03  # places in no order are one leg if their width is under this share of their length
)

_SECOND_DIFFERENCE = 2.884
"""The median size of a second difference of places that scatter by 1 in x and in y: √(12 ln 2)."""

_FOURTH_DIFFERENCE = 5.643
"""That of a fourth difference of numbers that scatter by 1: 0.6745 √70."""


def runs_of(labels: Array) -> list[slice]:
    """The runs of equal ``labels``."""
    edges = [0, *(np.flatnonzero(np.diff(labels)) + 1), len(labels)]
    return [slice(first, stop) for first, stop in pairwise(edges) if stop > first]


def split_at_turns(line: Floats, places: Complexes) -> Integers:
    """The leg of each place, from 0. They come line by line, and best in the order of sailing."""
    legs, count = np.empty(len(places), np.int64), 0
    for run in runs_of(line):
        legs[run] = count + _legs_of(places[run])
        count = legs[run].max() + 1
    return legs


def _legs_of(track: Complexes) -> Integers:
    """The legs of one line. If its places leap about, its tracks are first recovered."""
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
    """The places that begin a leg. Disorder passes for wide scatter, in which no turn shows."""
    begins: Mask = np.arange(len(track)) == 0
    if step := _longer(np.diff(track)):
        scatter = float(np.median(np.abs(np.diff(track, 2)))) / _SECOND_DIFFERENCE
        _mark_turns(track, max(_STRIDE_IN_STEPS * step, _STRIDE_IN_SCATTERS * scatter), begins)
    return begins


@kernel
def _mark_turns(track: Complexes, stride: float, begins: Array) -> None:
    """Walk a ``track`` in strides, and flag the place at which each new leg begins."""
    first = earlier = latest = 0  # the leg's first place, and the starts of the last two strides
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


def in_leg_frames(leg: Integers, places: Complexes) -> Complexes:
    """Each place from the middle of its leg, as along + i across the leg's principal axis."""

    def total(values: Complexes) -> Complexes:
        return np.asarray(np.bincount(leg, values.real) + 1j * np.bincount(leg, values.imag))[leg]

    local = places - places[0]
    local -= total(local) / np.bincount(leg)[leg]
    return np.asarray(local * np.exp(-0.5j * np.angle(total(local**2))))


def navigation_scatter(leg: Integers, across: Floats) -> float:
    """The standard deviation of places ``across`` their legs, along which they are in order."""
    sizes = np.abs(np.diff(across, 4))[leg[4:] == leg[:-4]]
    return float(np.median(sizes)) / _FOURTH_DIFFERENCE if len(sizes) >= _FEWEST else 0.0
