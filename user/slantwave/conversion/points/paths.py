"""The path of each trace's conversion point down through the depths, for stations anywhere.

The point moves smoothly wherever the earth and the dip do. So it is found at a few depths, the
knots, and taken to move in a straight line between them. The time along that line is a cubic that
has the true gradient at its ends, so a point slightly off the true path still has its own time.
"""

import math
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.common.machine.threads import shares, threaded_each
from slantwave.conversion.mutes import Mute
from slantwave.conversion.points.laws import LAWS, SNELL
from slantwave.conversion.points.newton import Bins, Point, Search, find_point, first_aim, no_point
from slantwave.earth import Earth
from slantwave.earth.arrivals import Q, Stations, station_of
from slantwave.earth.model import velocity_pair
from slantwave.earth.traveltimes import Traveltimes
from slantwave.signals.interpolation import hermite
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.survey import bounds_of, live_geometry

Columnar = TypeVar("Columnar", bound=tuple[Array, ...])

SLAB = 64
"""The search starts afresh every so many depths, so its result is the same on any threads."""

X, Y, TIME, TIME_DIP_X, TIME_DIP_Y, SINE, MUTE = COLUMNS = range(7)
"""The columns of a path: the point less the source; the time; its rates of change as the reflector
slides toward +x and +y; and the ``sine`` and the ``mute`` of a `Point`."""

_ROUGH = 0.004
"""Between knots, the logarithm of slowness and the slope stay within this of a straight line."""

_SPAN = 0.2
"""Knots are at most this share of their height under the stations apart."""

_SPAN_OVER_FOLDS = 4
"""Where the dip varies sideways, knots are at most this many depths apart."""

_JUMP = 4.0
"""A point that moves sideways by this many times its descent may have changed branches."""


class _Tables(NamedTuple):
    """The two legs' tables, the ``slopes`` of `slope_grid`, and the next ``knot`` by depth."""

    downward: Array
    upward: Array
    slopes: Array
    knot: Integers


def bins_of(z: Floats, x: Axis, y: Axis | None, t: Axis) -> Bins:
    """The grid of the rising depths ``z``, which on a 2-D line has no ``y``."""
    across = (float(y.o), float(y.d), y.n) if y else (0.0, math.inf, 1)
    return Bins(np.array(z, float), float(x.o), float(x.d), *across, float(t.o), float(t.d))


def part_of(table: Columnar, run: slice) -> Columnar:
    """A ``run`` of the traces in a named tuple that has an array for each of their properties."""
    return cast(Columnar, cast(Any, table)._make(column[run] for column in table))


class PathFinder:
    """Finds the points of a ``survey`` at the depths of ``bins``, where reflectors have ``slopes``.

    ``slopes`` is as `slope_grid` gives it. With ``precise`` the points are solved at every depth,
    as well as the tables allow, and not just to a sliver of a bin.
    """

    def __init__(
        self,
        survey: Survey,
        earth: Earth,
        bins: Bins,
        slopes: Floats,
        method: str,
        mute: Mute,
        precise: bool = False,
    ) -> None:
        self.survey, self.bins = survey, bins
        self._earth, self._slopes, self._precise = earth, slopes, precise
        # Under Snell's law the time is stationary, so it forgives a looser point.
        tolerance = 1e-7 if precise else 2e-3 if LAWS[method] == SNELL else 1e-4
        self._search = Search(LAWS[method], tolerance, *mute.limits)

    def stations(self, at: Geometry) -> tuple[Stations, Stations, Floats]:
        """The sources and the receivers, and how much later than the tables say their rays are."""
        down, up = self._legs
        sy, gy = (at.sy, at.gy) if self.bins.dy < math.inf else np.zeros((2, at.sx.size))
        sources, early = down.place(at.sx, sy, at.sz)
        receivers, late = up.place(at.gx, gy, at.gz)
        _ = self._tables  # before any thread needs them
        return sources, receivers, early + late

    def paths(self, sources: Stations, receivers: Stations, top: int, depths: int) -> Floats:
        """The paths over so many ``depths`` from ``top`` on, by trace, column and depth."""
        paths = np.empty((sources.x.size, len(COLUMNS), depths), np.float32)
        _follow(self._search, self.bins, self._tables, sources, receivers, top, paths)
        return paths

    def locate(self, at: Geometry) -> Floats:
        """The whole `paths` of some traces, with their true times; NaN where there is no point."""
        sources, receivers, statics = self.stations(at)
        found = np.empty((at.sx.size, len(COLUMNS), self.bins.z.size), np.float32)

        def work(run: slice) -> None:
            paths = self.paths(part_of(sources, run), part_of(receivers, run), 0, found.shape[2])
            found[run] = np.where(np.isnan(paths[:, [MUTE]]), np.nan, paths)

        threaded_each(work, shares(len(found)))
        found[:, TIME] += statics[:, None]
        return found

    @cached_property
    def _tables(self) -> _Tables:
        tables = self._legs[0].table, self._legs[1].table, self._slopes
        every = np.arange(1, self.bins.z.size + 1)
        return _Tables(*tables, every if self._precise else _next_knots(*tables))

    @cached_property
    def _legs(self) -> tuple[Traveltimes, Traveltimes]:
        earth, z, bounds = self._earth, self.bins.z, bounds_of(self.survey)
        nodes, step = (1024, 0.0) if self._precise else (128, np.diff(z).max(initial=0))
        given = z, max(bounds.sz[1], bounds.gz[1]), nodes, step
        sources = ((at.sx, at.sz) for at in live_geometry(self.survey))
        receivers = ((at.gx, at.gz) for at in live_geometry(self.survey))
        down, up = (
            Traveltimes(earth, "P", sources, *given),
            Traveltimes(earth, "S", receivers, *given),
        )
        vp, vs = velocity_pair(earth, z[z > given[1]], earth.columns(*bounds.gx).values)
        error = (down.misfit() + up.misfit()) / np.mean(1 / vp + 1 / np.where(vs > 0, vs, vp))
        if not earth.is_layered and error > 2 * np.ptp(z) / max(z.size - 1, 1):
            warn(
                "the velocities change sideways faster than the stack's rays follow, which may put "
                f"deep events {error:.3g} out in depth; smooth them along x, or use sfpssrmig"
            )
        return down, up


def _next_knots(downward: Array, upward: Array, slopes: Array) -> Integers:
    """For each depth, the next at which the point must be found anew."""
    depths, oblique = len(slopes), downward.shape[3] // 4
    slowness = [table[:, :, :, [0, oblique], Q].reshape(depths, -1) for table in (downward, upward)]
    smooth = np.log(np.maximum(np.hstack(slowness), 1e-30)), slopes.reshape(depths, -1)
    is_folded = slopes.shape[1] * slopes.shape[2] > 1
    knots = np.arange(1, depths + 1)

    def split(top: int, base: int) -> None:
        part = np.linspace(0, 1, base - top + 1, dtype=np.float32)[:, None]
        misses = (
            each[top : base + 1] - each[top] - part * (each[base] - each[top]) for each in smooth
        )
        if base - top < 2 or all(np.abs(miss).max() < _ROUGH for miss in misses):
            knots[top:base] = base
        else:
            split(top, (top + base) // 2)
            split((top + base) // 2, base)

    longest = _SPAN_OVER_FOLDS if is_folded else SLAB
    for top in range(0, depths - 1, longest):
        split(top, min(top + longest, depths - 1))
    return knots


@kernel
def _follow(
    search: Search,
    bins: Bins,
    tables: _Tables,
    sources: Stations,
    receivers: Stations,
    top: int,
    paths: Floats,
) -> None:
    """Fill ``paths``, by trace, column and depth, from the depth ``top`` on."""
    downward, upward, slopes, knot = tables
    stop = top + paths.shape[2]
    for trace in range(paths.shape[0]):
        source, receiver = station_of(sources, trace), station_of(receivers, trace)
        datum, path = max(source.z, receiver.z), paths[trace]
        path[MUTE] = math.nan
        depth = top
        while depth < min(stop, bins.z.size) and bins.z[depth] <= datum:
            depth += 1
        last, above, careful, turn = no_point(), depth, 0, (0.0, 0.0)
        while depth < bins.z.size and above < stop:
            aim = first_aim(bins, slopes, depth, source, receiver)
            if not math.isnan(last.mute):  # the guess errs as it did, and its error drifts
                aim = aim[0] + turn[0], aim[1] + turn[1]
            point = find_point(search, bins, downward, upward, slopes, depth, source, receiver, aim)
            if depth > above + 1:
                height = bins.z[depth] - bins.z[above]
                aside = abs(point.x - last.x) + abs(point.y - last.y)
                if math.isnan(last.mute) != math.isnan(point.mute) or aside > _JUMP * height:
                    depth, careful = above + 1, depth
                    continue
                _fill(path, above - top, depth - top, height, last, point)
            elif depth < stop:
                _fill(path, depth - top, depth - top + 1, 0.0, point, point)
            guess = first_aim(bins, slopes, depth, source, receiver)
            last, above, turn = point, depth, (point.aim[0] - guess[0], point.aim[1] - guess[1])
            depth += 1
            reach = bins.z[above] + _SPAN * (bins.z[above] - datum)
            while careful <= above and depth < knot[above] and bins.z[depth + 1] <= reach:
                depth += 1


@inlined
def _fill(path: Floats, first: int, last: int, height: float, one: Point, other: Point) -> None:
    """Interpolate two points into the depths from ``first`` to ``last``, or to the path's end."""
    dx, dy, rate = other.x - one.x, other.y - one.y, 1 / (last - first)
    rise = one.px * dx + one.py * dy + one.q * height
    next_rise = other.px * dx + other.py * dy + other.q * height
    for step in range(min(last + (height > 0), path.shape[1]) - first):
        at, part = np.uintp(first + step), step * rate
        path[X, at], path[Y, at] = one.x + part * dx, one.y + part * dy
        path[TIME, at] = hermite(part, one.time, other.time, rise, next_rise)
        path[TIME_DIP_X, at] = -one.mx * one.q + part * (one.mx * one.q - other.mx * other.q)
        path[TIME_DIP_Y, at] = -one.my * one.q + part * (one.my * one.q - other.my * other.q)
        path[SINE, at] = one.sine + part * (other.sine - one.sine)
        path[MUTE, at] = one.mute + part * (other.mute - one.mute)
