"""The run that a model is read for, and a model that knows its own place on the map."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.units import length_unit
from slantwave.rsf.words import to_float
from slantwave.surveys.maps import heading
from slantwave.surveys.survey import Survey, extent_of

if TYPE_CHECKING:
    from slantwave.recordings.trace_sets import TraceSet

_PARALLEL = math.cos(math.radians(10))
"""A section that turns farther than this from a line is some other line's."""


class Line(NamedTuple):
    """An x axis on the map: its degrees clockwise from north, and the point where x is zero."""

    azimuth: float = 90.0
    east: float = 0.0
    north: float = 0.0

    def __str__(self) -> str:
        return f"east={self.east:.10g} north={self.north:.10g} toward azimuth={self.azimuth:.6g}"

    @property
    def is_oblique(self) -> bool:
        """Whether it runs along neither axis of the map."""
        return bool(heading(self.azimuth).all())

    def place(self, points: Floats) -> Floats:
        """The x and the y of ``points``, which are rows of east and north."""
        sine, cosine = heading(self.azimuth)
        turn = np.array([[sine, cosine], [-cosine, sine]])
        return np.asarray(turn @ (points - [self.east, self.north]).T)


@dataclass(frozen=True)
class Site:
    """What a run knows of where it works.

    Attributes
    ----------
    keys
        Those of its header, where ``azimuth``, ``east`` and ``north`` put its x on the map.
    x, survey
        Its positions, or else its traces.
    unit
        Its unit of length, if that is stated.
    columns
        Its parameter ``columns=``.
    is_free
        Whether it has no x of its own, and so takes a model's.
    """

    keys: Mapping[str, object] = field(default_factory=dict)
    x: Axis | None = None
    survey: Survey | None = None
    unit: str = ""
    columns: str | Sequence[str] | None = None
    is_free: bool = False

    @classmethod
    def of_traces(cls, traces: "TraceSet") -> "Site":
        """The site of a run on ``traces``."""
        return cls(traces.keys, survey=traces.survey, unit=traces.length_unit())

    @classmethod
    def of_section(cls, keys: Mapping[str, object], x: Axis) -> "Site":
        """The site of a run on sections or gathers along ``x``, whose header has these ``keys``."""
        return cls(keys, x, unit=length_unit(x))

    @property
    def line(self) -> Line | None:
        """Where its x axis lies on the map, if that is known."""
        if any(self.keys.get(key) in (None, "") for key in Line._fields):
            return None
        return Line(*(to_float(key, str(self.keys[key])) for key in Line._fields))

    def warn_if_aside(self, model: Field) -> None:
        """Say so if a ``model`` lies wholly to one side, where only its edge would be used."""
        if self.survey:
            first, last = extent_of(self.survey)
        elif self.x:
            first, last = sorted((self.x.o, self.x.last))
        else:
            return
        span = model.x.ascending()
        if span.o - span.d > last or span.last + span.d < first:
            warn(
                f"{model.name} covers x from {span.o:.8g} to {span.last:.8g}, and the data from "
                f"{first:.8g} to {last:.8g}; check that they share one map and one unit"
            )


@dataclass(frozen=True, eq=False)
class MapField(Field):
    """A section whose x runs along a ``line`` on the map.

    If its file states no northing, its x may as well be a plain distance along some other line.
    ``restating`` tells the user how to overrule that x.
    """

    line: Line = Line()  # noqa: RUF009 (a Line is immutable)
    has_northings: bool = True
    restating: str = ""

    def at_site(self, site: Site) -> "MapField":
        """The same section on the x of a run, which may start elsewhere or run the other way."""
        line = site.line
        if line is None and self.line.is_oblique and not site.is_free:
            warn(
                f"the data have no place on the map, so x in {self.name} is taken to run from "
                f"{self.line}; confirm or overrule that: {self.restating}"
            )
        placed = self if line is None else self._along(line)
        site.warn_if_aside(placed)
        return placed

    def _along(self, line: Line) -> "MapField":
        cosine = float(heading(self.line.azimuth) @ heading(line.azimuth))
        if not self.has_northings and (line.is_oblique or abs(cosine) < _PARALLEL):
            warn(
                f"{self.name} has no northings, so its eastings are taken for the x that runs "
                f"from {line}; confirm or overrule that: {self.restating}"
            )
            return self
        if abs(cosine) < _PARALLEL:
            raise InputError(
                f"{self.name} runs toward azimuth {self.line.azimuth:.4g}, and the data toward "
                f"{line.azimuth:.4g}; give this line's model, or place it: {self.restating}"
            )
        start = np.array(self.line[1:]) + self.x.o * heading(self.line.azimuth)
        (x,), (aside,) = line.place(start[None])
        if line.is_oblique and abs(aside) > abs(self.x.last - self.x.o):
            warn(
                f"{self.name} lies {abs(aside):.6g} to one side of the line of the data, and is "
                "projected onto it; check that they share one map"
            )
        return replace(self, x=replace(self.x, o=x, d=self.x.d * cosine), line=line)
