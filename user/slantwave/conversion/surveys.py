"""Where the traces of a 2-D line were shot and recorded."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Columns
from slantwave.common.progress import track

MAX_TRACES = 10**9

_SCAN_TRACES = 1 << 14
_MOST_TRACES = 1 << 16
_CROOKED = 0.1
"""A line is not straight if its stations stray from it by this fraction of the offsets (RMS)."""


class Positions(NamedTuple):
    """For each of some traces: its source's x, its offset (receiver - source), and if it counts."""

    source: Floats
    offset: Floats
    live: Mask


class Extent(NamedTuple):
    """The least and the greatest x of the sources, and of all the stations."""

    first_source: float
    last_source: float
    first_station: float
    last_station: float


class Survey(ABC):
    """Traces in their stored order. Positions are found a run at a time and never kept."""

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of traces."""

    @abstractmethod
    def positions(self, traces: slice) -> Positions:
        """The positions of a run of traces."""


def runs_of(survey: Survey, most: int, traces: range | None = None) -> Iterator[slice]:
    """These ``traces``, by default all, ``most`` at a time and with a progress bar."""
    runs = _runs(range(survey.count) if traces is None else traces, most)
    return track(runs, len(runs), "block")


def scan(survey: Survey) -> Iterator[Positions]:
    """The positions of all the traces, a run at a time."""
    return map(survey.positions, _runs(range(survey.count), _SCAN_TRACES))


def extent_of(survey: Survey) -> Extent:
    """How far the live traces spread along the line."""
    ends = [
        [end(x) for x in (source[live], (source + offset)[live]) for end in (np.min, np.max)]
        for source, offset, live in scan(survey)
        if live.any()
    ]
    least, most = np.min(ends, axis=0), np.max(ends, axis=0)
    return Extent(least[0], most[1], least.min(), most.max())


def _runs(traces: range, most: int) -> list[slice]:
    most = min(max(most, 1), _MOST_TRACES)
    return [slice(first, min(first + most, traces.stop)) for first in traces[::most]]


@dataclass(frozen=True)
class RegularSurvey(Survey):
    """A cube of gathers.

    Parameters
    ----------
    offsets
        Receiver minus source, within each gather.
    shots
        The position of each gather's source or, with ``cmp``, of its midpoint.
    """

    offsets: Axis
    shots: Axis
    cmp: bool = False

    def __post_init__(self) -> None:
        if self.count > MAX_TRACES:
            raise InputError(f"the survey has {self.count:,} traces; keep it to {MAX_TRACES:,}")

    @property
    def count(self) -> int:
        """The number of traces."""
        return self.offsets.n * self.shots.n

    def positions(self, traces: slice) -> Positions:
        """The positions of a run of traces."""
        shot, channel = np.divmod(np.arange(*traces.indices(self.count)), self.offsets.n)
        offset = self.offsets.o + self.offsets.d * channel
        source = self.shots.o + self.shots.d * shot - (offset / 2 if self.cmp else 0)
        return Positions(source, offset, np.ones(source.size, bool))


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
    """

    def __init__(
        self,
        coordinates: Columns,
        *,
        azimuth: float | None = None,
        east: float | None = None,
        north: float | None = None,
    ) -> None:
        if not hasattr(coordinates, "shape"):
            coordinates = np.asarray(coordinates)
        if len(coordinates.shape) != 2 or coordinates.shape[1] != 4:
            raise InputError(f"the coordinates have shape {coordinates.shape}; give (traces, 4)")
        if (east is None) != (north is None):
            raise InputError("only one of east and north is given; give both or neither")
        self._coordinates = coordinates
        scatter, offset_squared = self._moments()
        if azimuth is None:
            turn = math.atan2(2 * scatter[0, 1], scatter[1, 1] - scatter[0, 0])
            azimuth = round(math.degrees(turn) / 2, 9) % 180
        self.azimuth = azimuth
        self._direction = np.round([f(math.radians(azimuth)) for f in (math.sin, math.cos)], 15)

        aside = self._direction[::-1] * [1, -1]
        stray = math.sqrt(max(aside @ scatter @ aside, 0))
        if stray > _CROOKED * math.sqrt(offset_squared) > 0:
            warn(
                f"the stations stray {stray:.3g} (RMS) from a line at azimuth {azimuth:.4g}, and "
                "are projected onto it; check that this is one straight 2-D line"
            )
        if east is None or north is None:
            east, north = self._first_source() if self._direction.all() else (0.0, 0.0)
        self.east, self.north = east, north

    @property
    def count(self) -> int:
        """The number of traces."""
        return self._coordinates.shape[0]

    def positions(self, traces: slice) -> Positions:
        """The positions of a run of traces."""
        stations, live = self._stations(traces)
        source, receiver = ((stations - [self.east, self.north]) @ self._direction).T
        return Positions(np.where(live, source, 0), np.where(live, receiver - source, 0), live)

    def _stations(self, traces: slice) -> tuple[Floats, Mask]:
        """Trace by source or receiver by east or north, and which traces are live."""
        table = np.asarray(self._coordinates[traces], np.float64)
        if np.isinf(table).any():
            raise InputError("a coordinate is infinite; mark a dead trace with NaN")
        return table.reshape(-1, 2, 2), ~np.isnan(table.sum(axis=1))

    def _live_stations(self) -> Iterator[Floats]:
        for stations, live in map(self._stations, _runs(range(self.count), _SCAN_TRACES)):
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
            raise InputError("all stations are at one point; fill in sx, sy, gx and gy")
        return products / count - np.outer(total, total) / count**2, offset_squared / count

    def _first_source(self) -> tuple[float, float]:
        def least(sources: Floats) -> Floats:
            first: Floats = sources[np.argmin(sources @ self._direction)].copy()
            return first

        east, north = least(np.array([least(run[:, 0]) for run in self._live_stations()]))
        return float(east), float(north)
