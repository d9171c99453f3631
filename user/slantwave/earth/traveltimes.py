"""One-way times and slownesses from stations anywhere, in an earth that may vary gently sideways.

Rays are shot down from a few of the stations, the anchors. Any other station blends the two on
either side of it: in depth if the earth is layered, and along x if it is not. All is tabulated
against the direction of the straight line to a point, and divided by that line's length. So the
tables are smooth, and under constant velocities one serves every station exactly.

A qSV wave can reach a point by three rays, within a cusp. So the S leg is tabulated against its
*aim*, the point that it would reach if it ran along its wavefront's normal, which names one ray.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.checks import require_memory
from slantwave.common.machine.threads import threaded_each
from slantwave.earth.anisotropy import christoffel
from slantwave.earth.arrivals import MEAN_SLOWNESS, SHIFT, P, Q, Stations
from slantwave.earth.legs import ray_leg
from slantwave.earth.model import Earth, Mode
from slantwave.signals.smoothing import smoothed

_RAYS = 384
"""Rays on each side of an anchor: three for each direction of a stack's table."""

_LEVELS = 12
"""Anchors over the stations' range of depths in a layered earth, where tables change slowly."""

_MOST_ANCHORS = 128
"""The most anchors along a line, which bounds the memory of the tables."""

_NEAR = 1 / 8
"""This share of the depth under the stations sets three lengths: the spacing of anchors along x,
the width over which rays feel a sideways gradient, and the depth to which statics are taken."""


class _Steps(NamedTuple):
    """Steps down to each of ``bases``, through the ``layer`` of that number, to a table's ``row``.

    By layer and column, the earth has a ``slowness``, a ``gradient`` of its logarithm along x, and
    ``moduli``. The columns start at ``ox`` and are ``dx`` apart.
    """

    bases: Floats
    layer: Integers
    row: Integers
    slowness: Floats
    gradient: Floats
    moduli: Floats
    ox: float
    dx: float


class _Fan(NamedTuple):
    """Rays on their way down from an anchor. One that has turned has a ``q`` of zero.

    Each has come ``reach`` toward +x in a ``time``, and has an ``aim``, the slownesses ``p`` and
    ``q``, and the ``tangent`` of its angle from the vertical.
    """

    p: Floats
    q: Floats
    tangent: Floats
    reach: Floats
    aim: Floats
    time: Floats


class Traveltimes:
    """The ``table`` of one ``mode`` to the rising depths ``z``, for stations in runs of x and z.

    Its axes are depth, anchor, side of the anchor (+x first), direction and column. A direction is
    ``nodes`` times r/(r + height), for an aim r aside of the station and ``height`` under it.
    ``deepest`` is the depth of the deepest station of either leg. Beds that are thinner than
    ``step`` are averaged over it.
    """

    def __init__(
        self,
        earth: Earth,
        mode: Mode,
        stations: Iterable[tuple[Floats, Floats]],
        z: Floats,
        deepest: float,
        nodes: int = 128,
        step: float = 0.0,
    ) -> None:
        self._is_layered, near = earth.is_layered, _NEAR * (z[-1] - deepest)
        places = np.unique(np.concatenate([_thinned(x + 1j * depth) for x, depth in stations]))
        earth.station_slowness(mode, places.imag, places.real)
        self._x = earth.columns(places.real.min() - z[-1], places.real.max() + z[-1])
        self._leg = leg = ray_leg(earth, mode, places.imag.min(), z[-1], self._x.values, step)
        self._floor, self._places = deepest + near, places
        along = self._along(places.real, places.imag)
        is_uniform = len(leg) == 1 and self._is_layered
        count = _LEVELS if self._is_layered else min(np.ptp(along) / near + 2, _MOST_ANCHORS)
        self._anchors = places[_spread(along, 1 if is_uniform else int(count))]

        shape = (len(z), len(self._anchors), 2 - self._is_layered, nodes, 4)
        require_memory("the rays", 4.0 * math.prod(shape), "image fewer depths at a time")
        self.table = np.empty(shape, np.float32)
        steps = self._steps(earth.moduli(mode, leg, self._x.values), z, near)
        threaded_each(lambda anchor: self._fill(anchor, steps, z, mode == "S"), range(shape[1]))

    def place(self, x: Floats, y: Floats, z: Floats) -> tuple[Stations, Floats]:
        """Stations among the anchors, and the time by which each is later than their blend."""
        stations = self._among_anchors(x, y, z)
        return stations, self._excess(stations, self._floor)

    def misfit(self) -> float:
        """The largest error in a station's vertical time to the last depth, in seconds."""
        x, z = self._places.real, self._places.imag
        stations, static = self.place(x, x, z)
        return float(np.abs(self._excess(stations, self._leg.depths[-1]) - static).max())

    def _along(self, x: Floats, z: Floats) -> Floats:
        """The coordinate in which stations are blended."""
        return z if self._is_layered else x

    def _among_anchors(self, x: Floats, y: Floats, z: Floats) -> Stations:
        known = self._along(self._anchors.real, self._anchors.imag)
        index = np.interp(self._along(x, z), known, np.arange(known.size))
        anchor = index.astype(np.intp)
        return Stations(np.array(x), np.array(y), np.array(z), anchor, index - anchor)

    def _excess(self, stations: Stations, base: float) -> Floats:
        """The stations' own vertical time to ``base``, less that which the table gives them."""
        x, z = self._anchors.real, self._anchors.imag
        means = self._vertical_time(x, z, base) / (base - z)
        blend = np.interp(stations.anchor + stations.weight, np.arange(x.size), means)
        own = self._vertical_time(stations.x, stations.z, base)
        return np.asarray(own - blend * (base - stations.z))

    def _vertical_time(self, x: Floats, top: Floats, base: float) -> Floats:
        leg, last = self._leg, self._leg.slowness.shape[1] - 1
        above = np.cumsum(leg.thickness[:, None] * leg.slowness, axis=0)
        index = np.clip((x - self._x.o) / self._x.d, 0, last)
        left = index.astype(np.intp)

        def to(z: Floats, column: Integers) -> Floats:
            step = leg.holding(z)
            rest = leg.depths[step + 1] - z
            return np.asarray(above[step, column] - rest * leg.slowness[step, column])

        one, other = (
            to(np.array([base]), at) - to(top, at) for at in (left, (left + 1).clip(0, last))
        )
        return np.asarray(one + (index - left) * (other - one))

    def _steps(self, moduli: Floats, z: Floats, near: float) -> _Steps:
        leg = self._leg
        bases = np.union1d(leg.depths[1:-1], z)
        row = np.full(bases.size, -1, np.intp)
        row[np.searchsorted(bases, z)] = np.arange(z.size)
        gradient: Floats = np.zeros(leg.slowness.shape)
        if not leg.is_flat:
            radius = max(round(near / self._x.d), 1)
            gradient = np.gradient(np.log(leg.slowness), self._x.d, axis=1)
            gradient = smoothed(gradient, radius, 1) / smoothed(np.ones_like(gradient), radius, 1)
        slowness, moduli = (np.array(each, float, order="C") for each in (leg.slowness, moduli))
        layer, x = leg.holding(bases), self._x
        return _Steps(bases, layer, row, slowness, np.array(gradient, order="C"), moduli, x.o, x.d)

    def _fill(self, anchor: int, steps: _Steps, z: Floats, by_aim: bool) -> None:
        """Shoot the rays of one ``anchor``, and write its part of the table."""
        x, top = self._anchors[anchor].real, self._anchors[anchor].imag
        layer = steps.layer[np.searchsorted(steps.bases, top, "right")]
        column = min(max(round((x - steps.ox) / steps.dx), 0), steps.slowness.shape[1] - 1)
        c11, other, _ = steps.moduli[layer, column]
        grazing = steps.slowness[layer, column] / (1 if other > 1 else math.sqrt(c11))
        least = min(steps.slowness[layer:].min(), grazing)
        # Close together near grazing, and among the few rays that reach the fastest layers.
        turns = np.arange(0 if self._is_layered else 1 - _RAYS, _RAYS) / _RAYS
        p = least * np.sinh(np.arcsinh(grazing / least) * np.sin(np.pi / 2 * turns))
        _shoot(steps, x, top, p, by_aim, self.table, anchor)
        first = np.searchsorted(z, top, "right")
        self.table[:first, anchor] = self.table[first, anchor]  # for a shallower station to blend


def _thinned(places: Array) -> Array:
    """Enough of the ``places`` x + iz of some stations to choose anchors among."""
    return np.asarray(places[np.union1d(_spread(places.real, 512), _spread(places.imag, 64))])


def _spread(values: Floats, count: int) -> Integers:
    """Where in ``values`` up to ``count`` distinct ones are, evenly spread and rising."""
    distinct, where = np.unique(values, return_index=True)
    if distinct.size <= count:
        return where
    places = np.interp(
        np.linspace(distinct[0], distinct[-1], count), distinct, np.arange(distinct.size)
    )
    return np.asarray(where[np.unique(np.rint(places).astype(np.intp))])


@kernel
def _shoot(
    steps: _Steps, x: float, top: float, p: Floats, by_aim: bool, table: Array, anchor: int
) -> None:
    """Carry rays of horizontal slowness ``p`` down from an anchor at ``x`` and ``top``."""
    rays = p.size
    fan = _Fan(p, np.ones(rays), np.zeros(rays), np.zeros(rays), np.zeros(rays), np.zeros(rays))
    kept, z = np.empty(rays, np.intp), top
    for step in range(steps.bases.size):
        if steps.bases[step] <= z:
            continue
        _descend(fan, steps, steps.layer[step], steps.bases[step] - z, x, by_aim)
        z = steps.bases[step]
        if steps.row[step] >= 0:
            count = _uncrossed(fan, kept)
            for side in range(table.shape[2]):
                row = table[steps.row[step], anchor, side]
                _resample(row, 1 - 2 * side, z - top, fan, kept[:count])


@inlined
def _descend(
    fan: _Fan, steps: _Steps, layer: int, thickness: float, x: float, by_aim: bool
) -> None:
    """Carry a ``fan`` from an anchor at ``x`` through so much ``thickness`` of one ``layer``."""
    p, q, tangent, reach, aim, time = fan
    slowness, moduli, last = steps.slowness, steps.moduli, steps.slowness.shape[1] - 1
    for ray in range(p.size):
        if q[ray] == 0:
            continue
        middle = (x + reach[ray] + thickness * tangent[ray] / 2 - steps.ox) / steps.dx
        middle = min(max(middle, 0.0), float(last))
        left, column = int(middle), int(middle + 0.5)
        s = slowness[layer, left]
        s += (middle - left) * (slowness[layer, min(left + 1, last)] - s)
        c11, other = moduli[layer, column, 0], moduli[layer, column, 1]
        square, rate = christoffel(c11, other, moduli[layer, column, 2], (p[ray] / s) ** 2)
        q[ray] = s * math.sqrt(max(square, 0.0))
        if q[ray] == 0:
            continue
        tangent[ray] = -rate * p[ray] / q[ray]
        taken = thickness * (q[ray] + p[ray] * tangent[ray])
        reach[ray] += thickness * tangent[ray]
        aim[ray] += thickness * (p[ray] / q[ray] if by_aim else tangent[ray])
        time[ray] += taken
        p[ray] += taken * steps.gradient[layer, column]


@inlined
def _uncrossed(fan: _Fan, kept: Integers) -> int:
    """List in ``kept`` rays that have not turned and whose aims rise, and count them.

    Of rays that have crossed, the one nearer to the middle of the fan is kept.
    """
    aim, count = fan.aim, 0
    for ray in range(aim.size):
        if fan.q[ray] == 0:
            continue
        while count and aim[kept[count - 1]] >= aim[ray] and ray <= aim.size // 2:
            count -= 1
        if count == 0 or aim[ray] > aim[kept[count - 1]]:
            kept[count], count = ray, count + 1
    return count


@inlined
def _resample(row: Array, sign: int, height: float, fan: _Fan, rays: Integers) -> None:
    """Fill a table's ``row`` from these ``rays`` of a fan. Past the last, its slowness holds."""
    p, q, _, reach, aim, time = fan
    nodes, at = row.shape[0], 0
    for node in range(nodes):
        if rays.size < 2:
            for column in range(4):
                row[node, column] = 0
            continue
        wanted = sign * height * node / (nodes - node)
        while at > 0 and aim[rays[at]] > wanted:
            at -= 1
        while at < rays.size - 2 and aim[rays[at + 1]] < wanted:
            at += 1
        one, other = rays[at], rays[at + 1]
        part = min(max((wanted - aim[one]) / (aim[other] - aim[one]), 0.0), 1.0)
        near = other if part > 0.5 else one
        shift = reach[one] - aim[one]
        shift += part * (reach[other] - aim[other] - shift)
        slowness = p[one] + part * (p[other] - p[one])
        taken = time[near] + (wanted + shift - reach[near]) * (p[near] + slowness) / 2
        length = math.sqrt(wanted**2 + height**2)
        row[node, MEAN_SLOWNESS], row[node, SHIFT] = taken / length, sign * shift / length
        row[node, P], row[node, Q] = sign * slowness, q[one] + part * (q[other] - q[one])
