"""Reading a ray from the tables that `traveltimes` makes, inside kernels."""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Array, Floats, Integers

MEAN_SLOWNESS, P, Q, SHIFT = range(4)
"""A table's columns: the time over the straight length to the aim; the horizontal slowness, away
from the station, and the vertical one; and how far past its aim the ray is, over that length."""


class Stations(NamedTuple):
    """Stations that lie ``weight`` of the way from the anchor number ``anchor`` to the next."""

    x: Floats
    y: Floats
    z: Floats
    anchor: Integers
    weight: Floats


class Station(NamedTuple):
    """One station, with the fields of `Stations`."""

    x: float
    y: float
    z: float
    anchor: int
    weight: float


@inlined
def station_of(stations: Stations, k: int) -> Station:
    """The station number ``k``."""
    x, y, z, anchor, weight = stations
    return Station(x[k], y[k], z[k], anchor[k], weight[k])


class Arrival(NamedTuple):
    """A ray whose aim is ``r`` aside of its station, toward the unit vector ``(ex, ey)``.

    ``p``, ``q`` and ``shift`` are a table's columns, with the shift as a length. ``dp``, ``dq`` and
    ``dshift`` are their derivatives by ``r``.
    """

    ex: float
    ey: float
    r: float
    time: float
    p: float
    q: float
    shift: float
    dp: float
    dq: float
    dshift: float


@inlined
def _tabulated(table: Array, depth: int, anchor: int, side: int, node: int) -> Array:
    """The columns of a table at a node. Unsigned indices need no check of their sign."""
    columns: Array = table[np.uintp(depth), np.uintp(anchor), np.uintp(side), np.uintp(node)]
    return columns


@inlined
def _between(one: Array, other: Array, column: int, part: float) -> tuple[float, float]:
    """A ``column`` at ``part`` of the way between two nodes, and its rise between them."""
    rise = np.float64(other[column]) - np.float64(one[column])
    return float(one[column] + part * rise), float(rise)


@inlined
def arrival_at(
    table: Array, depth: int, station: Station, x: float, y: float, height: float
) -> Arrival:
    """The ray whose aim is ``(x, y)`` aside of a station and ``height`` under it."""
    x += math.copysign(1e-11 * height, x)  # so that a vertical ray has a direction
    r, nodes = math.sqrt(x * x + y * y), table.shape[3]
    anchor, weight = station.anchor, station.weight
    side, scale = int(x < 0) * (table.shape[2] - 1), nodes / (r + height)
    node = min(int(r * scale), nodes - 2)
    part, rate = min(r * scale - node, 1.0), scale * scale * height / nodes
    one = _tabulated(table, depth, anchor, side, node)
    other = _tabulated(table, depth, anchor, side, node + 1)
    mean, _ = _between(one, other, MEAN_SLOWNESS, part)
    p, dp = _between(one, other, P, part)
    q, dq = _between(one, other, Q, part)
    shift, dshift = _between(one, other, SHIFT, part)
    if weight > 0:  # derivatives only steer a search, so those of one anchor will do
        one = _tabulated(table, depth, anchor + 1, side, node)
        other = _tabulated(table, depth, anchor + 1, side, node + 1)
        mean += weight * (_between(one, other, MEAN_SLOWNESS, part)[0] - mean)
        p += weight * (_between(one, other, P, part)[0] - p)
        q += weight * (_between(one, other, Q, part)[0] - q)
        shift += weight * (_between(one, other, SHIFT, part)[0] - shift)
    length = math.sqrt(r * r + height * height)
    dshift = dshift * rate * length + shift * r / length
    return Arrival(
        x / r, y / r, r, mean * length, p, q, shift * length, dp * rate, dq * rate, dshift
    )


@inlined
def normal_aim(
    table: Array, depth: int, anchor: int, ex: float, steepness: float, height: float
) -> tuple[float, float, float]:
    """How far aside the ray aims that meets a reflector of this ``steepness`` at a right angle.

    With that distance come the derivatives of the horizontal slowness by the aim, along the ray's
    direction and across it. ``ex`` is the x of that direction.
    """
    side, nodes = int(ex < 0) * (table.shape[2] - 1), table.shape[3]
    low, high = 0, nodes - 1
    while high - low > 1:
        middle = (low + high) // 2
        at = _tabulated(table, depth, anchor, side, middle)
        low, high = (middle, high) if at[P] < steepness * at[Q] else (low, middle)
    one = _tabulated(table, depth, anchor, side, low)
    other = _tabulated(table, depth, anchor, side, high)
    short, past = steepness * one[Q] - one[P], other[P] - steepness * other[Q]
    place = low + short / (short + past)
    r = height * place / (nodes - place)
    along = (other[P] - one[P]) * (nodes - place) ** 2 / (nodes * height)
    return r, along, (one[P] + (place - low) * (other[P] - one[P])) / r if low else along
