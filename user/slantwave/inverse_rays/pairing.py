"""Choosing each station's partners: nearby stations that see the same reflector."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.inverse_rays.facets import (
    COSINE,
    DISTANCE,
    DISTANCE_ERROR,
    HEADING_X,
    HEADING_Y,
    LINE,
    X,
    Y,
)

PARTNERS = 15
"""The most partners of a station."""

ACCEPTED, UNFITTED, UNPAIRED, BY_DISTANCE, BY_NORMAL, BY_RAY_LENGTH = range(6)
"""What becomes of a facet. The last three are the paper's criteria."""

_ENOUGH = 12  # partners, with which the search stops widening
_ON_OWN_LINE = 4
_APART = 0.25  # the least distance between partners on one track, in line spacings
_FAN = 0.6  # and as a share of their distance from the station
_PARALLEL = 0.3  # the sine of the angle within which two spreads count as one direction

_Cells: TypeAlias = tuple[Array, float, float, float]
"""The sorted cell numbers of some stations, the corner of the cells, and their side."""

_ROW = 1 << 30


class Limits(NamedTuple):
    """How far partners may be, and by how much they may miss the first two criteria.

    ``bend`` is the change of slope per unit length that the reflector's curvature may add.
    """

    radius: float
    distance: float
    cosine: float
    bend: float


@dataclass(frozen=True, eq=False)
class Pool:
    """The stations that serve as partners, in a spatial index.

    Where shots are dense most stations repeat a neighbour, and only the best fitted are kept. So
    the cost of a search does not grow with the fold.
    """

    stations: Floats
    facets: Integers
    cells: _Cells
    spacing: float

    @classmethod
    def of(cls, stations: Floats, facets: Integers, spacing: float) -> "Pool":
        """The pool from among ``facets``, whose order settles ties."""
        quality = np.floor(2 * np.log2(stations[facets, DISTANCE_ERROR] / spacing))
        facets = facets[np.argsort(quality.astype(np.int16), kind="stable")]
        order, cells = _index(stations[facets, : Y + 1], _APART * spacing / 2)
        turns = np.empty_like(order)
        turns[order] = np.arange(len(order))
        facets = facets[order]
        facets = facets[_thin(stations[facets], cells, turns)]
        order, cells = _index(stations[facets, : Y + 1], spacing)
        return cls(stations[facets[order]], facets[order], cells, spacing)

    def partners(self, stations: Floats, limits: Limits) -> tuple[Integers, Integers]:
        """For each station its partners in the pool, nearest first and padded with -1.

        Also the fate of each, should it have none on another line.
        """
        partners = np.full((len(stations), PARTNERS), -1)
        fates = np.full(len(stations), UNPAIRED)
        _choose(stations, self.stations, self.cells, tuple(map(float, limits)), partners, fates)
        return partners, fates


def nearby_first(stations: Floats, facets: Integers, spacing: float) -> Integers:
    """``facets`` in an order that keeps neighbours together, for the processor's cache."""
    return facets[_index(stations[facets, : Y + 1], 4 * spacing)[0]]


def _index(places: Floats, side: float) -> tuple[Integers, _Cells]:
    """The order of ``places`` by cell, row after row. Empty cells cost nothing."""
    corner = places.min(axis=0)
    column, row = np.minimum((places - corner) / side, _ROW - 1).astype(np.int64).T
    numbers = row * _ROW + column
    order = np.argsort(numbers, kind="stable")
    return order, (numbers[order], float(corner[0]), float(corner[1]), side)


@inlined
def _cell(offset: float, side: float) -> int:
    return int(min(max(offset / side, 0.0), _ROW - 1.0))


@inlined
def _first_from(numbers: Array, number: int) -> int:
    low, high = 0, len(numbers)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if numbers[middle] < number else (low, middle)
    return low


@inlined
def _within(
    stations: Floats, cells: _Cells, x: float, y: float, radius: float, found: Array
) -> int:
    """List in ``found`` the stations within ``radius`` of (x, y), and count them."""
    numbers, x0, y0, side = cells
    left, right = _cell(x - radius - x0, side), _cell(x + radius - x0, side)
    row, last_row, count = _cell(y - radius - y0, side), _cell(y + radius - y0, side), 0
    while row <= last_row:
        k = _first_from(numbers, row * _ROW + left)
        while k < len(numbers) and numbers[k] <= row * _ROW + right:
            found[count] = k
            count += (stations[k, X] - x) ** 2 + (stations[k, Y] - y) ** 2 <= radius * radius
            k += 1
        row = max(row + 1, numbers[k] // _ROW) if k < len(numbers) else last_row + 1
    return count


@inlined
def pair_normal(one: Floats, other: Floats) -> tuple[float, float, float, float]:
    """The plane under two stations: Nx, Ny, and its misfits in distance and in cos α.

    Wang and Chang (2005): eq. A2 on each line, and eq. 3 between them, are all linear in Nx and
    Ny. On crossing lines the first two give eq. A4. On parallel lines they are one equation, and
    eq. 3 gives the other component, as in eqs. A5 to A7. Least squares covers both and all between.
    """
    dx, dy = other[X] - one[X], other[Y] - one[Y]
    apart = math.sqrt(dx * dx + dy * dy) + 1e-9 * one[DISTANCE]
    ax, ay, a = one[HEADING_X], one[HEADING_Y], one[COSINE]
    bx, by, b = other[HEADING_X], other[HEADING_Y], other[COSINE]
    cx, cy, c = dx / apart, dy / apart, (one[DISTANCE] - other[DISTANCE]) / apart
    damping = 1e-3  # two stations of one straight line say nothing of the dip across it
    xx, yy = ax * ax + bx * bx + cx * cx + damping, ay * ay + by * by + cy * cy + damping
    xy = ax * ay + bx * by + cx * cy
    px, py = ax * a + bx * b + cx * c, ay * a + by * b + cy * c
    determinant = xx * yy - xy * xy
    nx, ny = (yy * px - xy * py) / determinant, (xx * py - xy * px) / determinant
    in_cosine = max(abs(nx * ax + ny * ay - a), abs(nx * bx + ny * by - b))
    return nx, ny, abs(nx * cx + ny * cy - c) * apart, in_cosine


@inlined
def _judge(one: Floats, other: Floats, apart: float, limits: tuple[float, ...]) -> int:
    """The criterion that two stations fail, if they fail one."""
    _, distance, cosine, bend = limits
    nx, ny, in_distance, in_cosine = pair_normal(one, other)
    turn = bend * apart
    if in_distance > distance + turn * apart:  # eq. 3
        return BY_DISTANCE
    slack = distance / (apart + 1e-9 * one[DISTANCE])
    if in_cosine > cosine + turn + slack or nx * nx + ny * ny > (1 + slack) ** 2:  # section 2.1.2
        return BY_NORMAL
    return ACCEPTED


@kernel
def _thin(stations: Floats, cells: _Cells, turns: Array) -> Array:
    """Which stations are left when each in turn removes those within a cell that repeat it."""
    kept, seen = np.ones(len(stations), np.bool_), np.zeros(len(stations), np.bool_)
    found, reach = np.empty(len(stations) + 1, np.int64), cells[3]
    for k in turns:
        seen[k] = True
        if not kept[k]:
            continue
        one = stations[k]
        for j in found[: _within(stations, cells, one[X], one[Y], reach, found)]:
            other = stations[j]
            if seen[j] or other[LINE] != one[LINE]:
                continue
            hx, hy = one[HEADING_X], one[HEADING_Y]
            sense = hx * other[HEADING_X] + hy * other[HEADING_Y]
            step = (other[X] - one[X]) * hx + (other[Y] - one[Y]) * hy
            same_distance = abs(one[DISTANCE] - other[DISTANCE] - step * one[COSINE]) < 0.25 * reach
            if same_distance and abs(one[COSINE] - sense * other[COSINE]) < 0.15:
                kept[j] = False
    return kept


@kernel
def _choose(
    stations: Floats,
    pool: Floats,
    cells: _Cells,
    limits: tuple[float, ...],
    partners: Array,
    fates: Array,
) -> None:
    found, spacing = np.empty(len(pool) + 1, np.int64), cells[3]
    for index in range(len(stations)):
        station, chosen = stations[index], partners[index]
        radius = 0.9 * spacing
        while True:
            radius = min(1.8 * radius, limits[0])
            count = _within(pool, cells, station[X], station[Y], radius, found)
            taken, fate = _take(station, pool, found[:count], _APART * spacing, limits, chosen)
            if taken >= _ENOUGH or radius >= limits[0] or count == len(pool):
                break
        fates[index] = fate


@inlined
def _take(
    station: Floats,
    pool: Floats,
    candidates: Array,
    least: float,
    limits: tuple[float, ...],
    chosen: Array,
) -> tuple[int, int]:
    """Take the nearest candidate that meets the criteria, again and again.

    Each partner rules out those that would add nothing to it: the ones close by that run the same
    way. So the partners fan out to all sides, and a crossing line is never passed over.
    """
    count, taken, own, fate = len(candidates), 0, 0, UNPAIRED
    x, y, line = station[X], station[Y], station[LINE]
    px, py, hx, hy = x, y, station[HEADING_X], station[HEADING_Y]
    refused = -1
    while taken < PARTNERS:
        left, nearest, shortest = 0, -1, np.inf
        for index in range(count):
            k = candidates[index]
            squared = (pool[k, X] - x) ** 2 + (pool[k, Y] - y) ** 2
            gap = (pool[k, X] - px) ** 2 + (pool[k, Y] - py) ** 2
            on_line = pool[k, LINE] == line
            close = gap <= max(least * least if on_line or taken else 0.0, _FAN**2 * squared)
            parallel = abs(pool[k, HEADING_X] * hy - pool[k, HEADING_Y] * hx) < _PARALLEL
            out = (close & parallel) | (k == refused) | (on_line & (own == _ON_OWN_LINE))
            candidates[left] = k
            left += not out
            if not out and squared < shortest:
                nearest, shortest = k, squared
        if not left:
            break
        count, other = left, pool[nearest]
        verdict = _judge(station, other, math.sqrt(shortest), limits)
        if verdict == ACCEPTED:
            chosen[taken] = nearest
            taken += 1
            own += other[LINE] == line
            px, py, hx, hy = other[X], other[Y], other[HEADING_X], other[HEADING_Y]
        else:
            refused = nearest
            fate = verdict if fate == UNPAIRED and other[LINE] != line else fate
    return taken, fate
