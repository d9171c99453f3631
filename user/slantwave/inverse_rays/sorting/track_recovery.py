"""Tracks recovered from places that are listed in no order, as archives often list them.

From each place that is still free, a walk strides along the corridor that holds the most free
places, and claims them. Places are complex numbers, x + iy.
"""

import math

import numpy as np
import scipy

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Complexes, Floats, Integers
from slantwave.inverse_rays.cells import Cells, sort_into_cells, within
from slantwave.inverse_rays.records import Records, named

_NEIGHBOURS = (8, 16, 32, 64, 128)  # are tried in turn, until the nearest so many look like a line
_SLENDER = 0.15  # the most width that such a line has, as a share of its length
_CLEAR = 0.2  # the share of places that must see such a line; the rest may be near another track
_SAMPLE = 301  # places around which that is judged
_CORRIDOR = 0.25  # its half width, in strides, which takes in twice the scatter of such a line
_VEER = math.cos(math.radians(40))  # a sharper turn ends the walk, and would end a segment anyway
_SPARSER = 3.0  # a second round, with strides this much longer, finds tracks shot more sparsely
_FEWEST = 3  # places in the first corridor of a walk


def slenderness(places: Complexes) -> Floats:
    """The width over the length of each row of ``places``, from their second moments."""
    local = places - places.mean(axis=-1, keepdims=True)
    total, excess = np.sum(np.abs(local) ** 2, axis=-1), np.abs(np.sum(local**2, axis=-1))
    return np.asarray(np.sqrt(np.maximum(total - excess, 0) / np.maximum(total + excess, 1e-300)))


def track_scale(places: Complexes) -> float:
    """The least distance within which ``places`` often lie along a line; else infinity."""
    distinct = np.unique(places)
    points = np.column_stack([distinct.real, distinct.imag])
    tree, sample = scipy.spatial.KDTree(points), points[:: 1 + len(points) // _SAMPLE]
    for count in (count for count in _NEIGHBOURS if count < len(points)):
        distances, nearest = map(np.asarray, tree.query(sample, count + 1))
        if np.quantile(slenderness(distinct[nearest]), _CLEAR) < _SLENDER:
            return float(np.median(distances[:, -1]))
    return math.inf


def follow_tracks(places: Complexes, stride: float) -> tuple[Integers, Floats]:
    """The track of each place, and the distance run along that. A stray is a track by itself."""
    distinct, inverse = np.unique(places, return_inverse=True)
    table = named(np.column_stack([distinct.real, distinct.imag]), ("x", "y"))
    order, cells = sort_into_cells(table, np.arange(len(table)), stride)
    track, run = np.full(len(order), -1), np.zeros(len(order))
    for length in stride, _SPARSER * stride:
        _walk(table.take(order), cells, length, track, run)
    track = np.where(track < 0, np.arange(len(track)), track)
    back = np.argsort(order)[inverse]
    return track[back], run[back]


@kernel
def _walk(places: Records, cells: Cells, stride: float, track: Array, run: Floats) -> None:
    """Walk both ways from each free place, whose index then numbers the ``track``."""
    found, ahead = np.empty(len(places) + 1, np.int64), np.empty(len(places), np.complex128)
    for seed in range(len(places)):
        if track[seed] >= 0:
            continue
        first = 0j  # the direction of the first stride
        for sense in (1.0, -1.0):
            here, way, done = complex(places[seed].x, places[seed].y), -first, 0.0
            while True:
                count = 0
                for k in found[: within(places, cells, here.real, here.imag, stride, found)]:
                    if track[k] < 0 and k != seed:
                        found[count], ahead[count] = k, complex(places[k].x, places[k].y) - here
                        count += 1
                way, held = _fullest(ahead[:count], way, _CORRIDOR * stride)
                if held < (1 if first else _FEWEST):
                    break
                first, track[seed], advance = first if first else way, seed, 0.0
                for index in range(count):
                    place = ahead[index] * way.conjugate()
                    if _is_in(place, _CORRIDOR * stride):
                        track[found[index]], run[found[index]] = seed, sense * (done + place.real)
                        advance = max(advance, place.real)
                here, done = here + advance * way, done + advance


@inlined
def _is_in(place: complex, width: float) -> bool:
    return place.real > 0 and abs(place.imag) <= width


@inlined
def _fullest(ahead: Complexes, way: complex, width: float) -> tuple[complex, int]:
    """The direction of the fullest corridor, near ``way`` unless that is 0; and what it holds."""
    best, most = 0j, 0
    for candidate in ahead:
        turn = candidate * way.conjugate()
        if not abs(candidate) > 0 or turn.real < _VEER * abs(turn):
            continue
        toward, total, held = candidate / abs(candidate), 0j, 0
        for other in ahead:
            if _is_in(other * toward.conjugate(), width):
                total, held = total + other * abs(other), held + 1
        if held > most:
            best, most = total / abs(total), held
    return best, most
