"""The survey of traces that have map coordinates."""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Mask
from slantwave.common.checks import as_array, real_array
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Columns
from slantwave.surveys.survey import Geometry, Survey, runs, unlowered

_CROOKED = 0.1
"""A line is not straight if its stations stray from it by this fraction of the offsets (RMS)."""


def fitted_azimuth(scatter: Floats) -> float:
    """The degrees from north of the best line through points of this covariance, or else 90."""
    turn = math.atan2(2 * scatter[0, 1], scatter[1, 1] - scatter[0, 0])
    return round(math.degrees(turn) / 2, 9) % 180 if scatter.any() else 90.0


def heading(azimuth: float) -> Floats:
    """The east and north of a unit step toward ``azimuth``, which are exact along the axes."""
    return np.round([f(math.radians(azimuth)) for f in (math.sin, math.cos)], 15)


class MapSurvey(Survey):
    """Traces in any order, placed by map coordinates and projected onto a straight line.

    Parameters
    ----------
    coordinates
        Shape ``(traces, 4)``: the east and north of the source, then of the receiver. A row with a
        NaN is a dead trace.
    azimuth
        The direction of +x, in degrees clockwise from north. By default it is that of the best
        line through the stations, from above 0 to below 180, or 0 for a line due north.
    east, north
        The point where x is zero. On a line along a map axis it is by default the map's origin,
        so that x is that coordinate; on any other line, the source with the least x.
    delay
        The seconds to add to the time axis: a number, or one for each trace.
    sz, gz
        The depths of the sources and of the receivers, positive down: a number, or one a trace.
    areal
        The survey covers an area. No line is fitted: x is east and y north of the map's origin,
        unless ``azimuth``, ``east`` and ``north`` say otherwise.

    Examples
    --------
    >>> from slantwave.surveys import MapSurvey
    >>> survey = MapSurvey([[1000, 2000, 1300, 2400], [1030, 2040, 1600, 2800]])
    >>> round(survey.azimuth, 1), survey.geometry().offset.round(3)
    (36.9, array([500., 950.]))
    """

    def __init__(
        self,
        coordinates: Columns | ArrayLike,
        *,
        azimuth: float | None = None,
        east: float | None = None,
        north: float | None = None,
        delay: ArrayLike = 0.0,
        sz: ArrayLike = 0.0,
        gz: ArrayLike = 0.0,
        areal: bool = False,
    ) -> None:
        # Anything else that has a shape is taken to read its rows as they are sliced.
        if hasattr(coordinates, "__array__") or not hasattr(coordinates, "shape"):
            coordinates = np.array(as_array("the coordinates", cast(ArrayLike, coordinates)), float)
        self._coordinates = cast(Columns, coordinates)
        if len(shape := self._coordinates.shape) != 2 or shape[1] != 4:
            raise InputError(f"the coordinates have shape {shape}; give (traces, 4)")
        if (east is None) != (north is None):
            raise InputError("only one of east and north is given; give both or neither")
        self._delay = self._by_trace("delay", delay)
        self._sz, self._gz = self._by_trace("sz", sz), self._by_trace("gz", gz)
        scatter, offset_squared = self._moments()
        if azimuth is None:
            azimuth = 90.0 if areal else fitted_azimuth(scatter)
        self.azimuth, self._along = azimuth, heading(azimuth)
        self._across = self._along[::-1] * [-1, 1]

        stray = math.sqrt(max(float(self._across @ scatter @ self._across), 0))
        self._areal, self._stray = areal, stray * (stray > _CROOKED * math.sqrt(offset_squared) > 0)
        if not areal:
            self._warn_if_crooked()
        if east is None or north is None:
            east, north = self._first_source() if self._along.all() and not areal else (0.0, 0.0)
        self.east, self.north = east, north

    @property
    def count(self) -> int:
        """The number of traces."""
        return self._coordinates.shape[0]

    def geometry(self, traces: slice = slice(None)) -> Geometry:
        """The geometry of a run of traces, by default all."""
        stations, live = self._stations(traces)
        stations = np.where(live[:, None, None], stations - [self.east, self.north], 0)
        (sx, gx), (sy, gy) = (stations @ self._along).T, (stations @ self._across).T
        sz, gz = self._sz[traces], self._gz[traces]
        return Geometry(sx, sy, sz, gx, gy, gz, self._delay[traces], live)

    def _warn_if_crooked(self) -> None:
        if self._stray:
            warn(
                f"the stations stray {self._stray:.3g} (RMS) from a line at azimuth "
                f"{self.azimuth:.4g}, and are projected onto it; check that this is one straight "
                "2-D line, or stack a 3-D survey with sfpsccp ny= oy= dy="
            )

    def _by_trace(self, name: str, values: ArrayLike) -> Floats:
        array = real_array(name, values, [], np.float64)
        if array.shape not in ((1,), (self.count,)):
            raise InputError(
                f"{name} has shape {array.shape}; give a number, or one for each trace"
            )
        return np.broadcast_to(array.copy(), self.count)

    def _stations(self, traces: slice) -> tuple[Floats, Mask]:
        """Trace by source or receiver by east or north, and which traces are live."""
        table = np.asarray(self._coordinates[traces], np.float64)
        if np.isinf(table).any():
            raise InputError("a coordinate is infinite; mark a dead trace with NaN")
        return table.reshape(-1, 2, 2), ~np.isnan(table.sum(axis=1))

    def _live_stations(self) -> Iterator[Floats]:
        for stations, live in map(self._stations, runs(range(self.count))):
            if live.any():
                yield stations[live]

    def _moments(self) -> tuple[Floats, float]:
        """The covariance of the stations on the map, and the mean square offset."""
        count, total, products, offset_squared = 0, np.zeros(2), np.zeros((2, 2)), 0.0
        anchor = None  # squares of UTM coordinates would drown the scatter in rounding
        for stations in self._live_stations():
            anchor = stations[0, 0] if anchor is None else anchor
            points = (stations - anchor).reshape(-1, 2)
            count, total = count + len(points), total + points.sum(axis=0)
            products += points.T @ points
            offset_squared += 2 * float(np.sum((stations[:, 1] - stations[:, 0]) ** 2))
        if not count:
            raise InputError("every trace is dead; check the trace headers' trid")
        if not products.any():
            raise InputError(
                "all stations are at one point; fill in sx, sy, gx and gy, or say where with words="
            )
        return products / count - np.outer(total, total) / count**2, offset_squared / count

    def _first_source(self) -> tuple[float, float]:
        def least(sources: Floats) -> Floats:
            first: Floats = sources[np.argmin(sources @ self._along)].copy()
            return first

        east, north = least(np.array([least(run[:, 0]) for run in self._live_stations()]))
        return float(east), float(north)


def placement_of(survey: Survey) -> dict[str, float]:
    """The ``azimuth`` of a survey's +x, and the ``east`` and ``north`` of its origin."""
    level = unlowered(survey)
    return {key: getattr(level, key, 0.0) for key in ("azimuth", "east", "north")}


def on_map(survey: Survey, points: Floats) -> Floats:
    """The east and north of ``points``, whose second dimension is the survey's x and y."""
    azimuth, *origin = placement_of(survey).values()
    (sine, cosine), columns = heading(azimuth), points.reshape(len(points), 2, -1)
    turned = np.array([[sine, -cosine], [cosine, sine]]) @ columns + np.c_[origin]
    return np.asarray(turned.reshape(points.shape))


def warn_unless_line(survey: Survey) -> None:
    """Warn if an areal survey, which a 2-D operator takes along its x alone, strays from that."""
    if isinstance(level := unlowered(survey), MapSurvey) and level._areal:
        level._warn_if_crooked()
