"""What any survey can say of its traces."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.errors import InputError

MAX_TRACES = 10**9

_SCAN_TRACES = 1 << 14
_MOST_TRACES = 1 << 16


class Geometry(NamedTuple):
    """The stations of some traces, with a value for each trace in every array.

    Attributes
    ----------
    sx, sy, sz, gx, gy, gz
        The source and the receiver: x along the line, y to its left, and z down.
    delay
        The seconds to add to the time axis, for the time since the shot.
    live
        Whether the trace counts. The other values of one that does not are finite, but arbitrary.

    References
    ----------
    Barry, K. M., D. A. Cavers and C. W. Kneale, 1975, Recommended standards for digital tape
    formats: Geophysics, 40, 344-352.

    Examples
    --------
    >>> from slantwave import Axis
    >>> from slantwave.surveys import RegularSurvey
    >>> RegularSurvey(offsets=Axis(2, 100, 50), shots=Axis(2, 0, 25)).geometry().gx
    array([100., 150., 125., 175.])
    """

    sx: Floats
    sy: Floats
    sz: Floats
    gx: Floats
    gy: Floats
    gz: Floats
    delay: Floats
    live: Mask

    @property
    def offset(self) -> Floats:
        """Receiver minus source, along the line."""
        return self.gx - self.sx

    @property
    def distance(self) -> Floats:
        """From each source to its receiver on the map, with no sign."""
        return np.asarray(np.hypot(self.offset, self.gy - self.sy))

    def bearings(self, azimuth: float) -> Floats:
        """From source to receiver, in degrees clockwise from north, if +x is toward ``azimuth``."""
        return np.asarray(azimuth - np.degrees(np.arctan2(self.gy - self.sy, self.offset))) % 360

    def take(self, rows: Integers | Mask) -> "Geometry":
        """The geometry of some of the traces."""
        return Geometry._make(values[rows] for values in self)


class Positions(NamedTuple):
    """For each of some traces: its source's x, its offset (receiver - source), and if it counts."""

    source: Floats
    offset: Floats
    live: Mask


class Survey(ABC):
    """Traces in their stored order: a `RegularSurvey` or a `MapSurvey`.

    Examples
    --------
    >>> from slantwave import Axis
    >>> from slantwave.surveys import RegularSurvey
    >>> on_the_sea_floor = RegularSurvey(Axis(2, 100, 50), Axis(1)).lowered(sz=6, rz=500)
    >>> on_the_sea_floor.geometry().gz
    array([500., 500.])
    """

    azimuth: float = 90.0
    """The direction of +x, in degrees clockwise from north."""

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of traces."""

    @abstractmethod
    def geometry(self, traces: slice = slice(None)) -> Geometry:
        """The geometry of a run of traces, by default all."""

    def positions(self, traces: slice) -> Positions:
        """The positions of a run of traces along the line."""
        geometry = self.geometry(traces)
        return Positions(geometry.sx, geometry.offset, geometry.live)

    def lowered(self, sz: float, rz: float) -> "Survey":
        """The survey, with its sources ``sz`` deeper and its receivers ``rz`` deeper."""
        require_depths(sz, rz)
        return _Lowered(self, sz, rz)

    def __repr__(self) -> str:
        at = self._bounds
        spans = {"x": (*at.sx, *at.gx), "y": (*at.sy, *at.gy), "z": (*at.sz, *at.gz)}
        where = ", ".join(f"{key} from {min(v):g} to {max(v):g}" for key, v in spans.items())
        return f"Survey of {self.count} traces, with {where}"

    @property
    def _cube_shape(self) -> tuple[int, ...]:
        """How an array of the traces is laid out, if not as a list."""
        return (self.count,)

    @cached_property
    def _bounds(self) -> Geometry:
        ends = np.array([[(each.min(), each.max()) for each in run] for run in live_geometry(self)])
        return Geometry(*np.stack([ends[..., 0].min(axis=0), ends[..., 1].max(axis=0)], axis=1))


class _Lowered(Survey):
    def __init__(self, survey: Survey, sz: float, rz: float) -> None:
        self.survey, self.sz, self.rz, self.azimuth = survey, sz, rz, survey.azimuth

    @property
    def count(self) -> int:
        return self.survey.count

    def geometry(self, traces: slice = slice(None)) -> Geometry:
        found = self.survey.geometry(traces)
        return found._replace(sz=found.sz + self.sz, gz=found.gz + self.rz)

    @property
    def _cube_shape(self) -> tuple[int, ...]:
        return self.survey._cube_shape


class Surveyed(Protocol):
    """What has a survey, as `Traces` do."""

    @property
    def survey(self) -> Survey:
        """Where its traces are."""


AnySurvey: TypeAlias = Survey | Surveyed
"""A survey as a caller may give it."""


def is_survey(value: object) -> bool:
    """Whether ``value`` is a survey, or has one."""
    return isinstance(value, Survey) or hasattr(value, "survey")


def as_survey(survey: AnySurvey) -> Survey:
    """The `Survey` of whatever a caller gave as one."""
    found = getattr(survey, "survey", None) if not isinstance(survey, Survey) else survey
    if not isinstance(found, Survey):
        raise InputError(
            f"a {type(survey).__name__} is not a survey; "
            "give a RegularSurvey, a MapSurvey, or what read_traces returns"
        )
    return found


def unlowered(survey: Survey) -> Survey:
    """The survey that ``survey`` was made from by `Survey.lowered`, or else itself."""
    return unlowered(survey.survey) if isinstance(survey, _Lowered) else survey


def require_depths(sz: float, rz: float) -> None:
    """Refuse depths of the stations that are not numbers."""
    if not (math.isfinite(sz) and math.isfinite(rz)):
        raise InputError(f"sz={sz:g} and rz={rz:g}; give finite depths")


def runs(traces: range, most: int = _SCAN_TRACES) -> list[slice]:
    """These ``traces``, ``most`` at a time."""
    most, step = min(max(most, 1), _MOST_TRACES), None if traces.step == 1 else traces.step
    parts = (traces[first : first + most] for first in range(0, len(traces), most))
    return [slice(part[0], part[-1] + 1, step) for part in parts]


def live_geometry(survey: Survey) -> Iterator[Geometry]:
    """The geometry of the live traces, a run at a time."""
    for geometry in map(survey.geometry, runs(range(survey.count))):
        if geometry.live.any():
            yield geometry if geometry.live.all() else geometry.take(geometry.live)


def bounds_of(survey: Survey) -> Geometry:
    """The least and the greatest of each of the live traces' values."""
    return survey._bounds


def extent_of(survey: Survey) -> tuple[float, float]:
    """The least and the greatest x of the live traces' stations."""
    bounds = bounds_of(survey)
    return min(bounds.sx[0], bounds.gx[0]), max(bounds.sx[1], bounds.gx[1])
