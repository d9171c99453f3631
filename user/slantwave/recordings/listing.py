"""Traces that headers place: the parameters that say how to read those, and the survey."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.recordings.headers import codes, elevations, times
from slantwave.recordings.headers.coordinates import Placement, station_coordinates
from slantwave.recordings.headers.habits import Habit, habit_of
from slantwave.recordings.headers.overrules import with_words
from slantwave.recordings.headers.words import Headers
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.words import to_float
from slantwave.surveys import MapSurvey
from slantwave.surveys.maps import placement_of

ORIGIN_KEY = "delrtorigin"
"""The key of traces and of their images that holds the ``origin`` of their `Headers`."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Listing:
    """How to read trace headers. Most attributes are the parameter of their name.

    Attributes
    ----------
    areal
        Whether the survey covers a map, and so is not projected onto a line.
    stacked
        Whether the traces are a section, each with both of its stations at its midpoint.
    passes_on
        Whether depths and statics change nothing in this run, which only hands them to the next.
    """

    words: str | None = None
    components: str | None = None
    trid: int | None = None
    scalco: float | None = None
    sort: str | None = None
    statics: bool | None = None
    elev: bool | None = None
    datum: float | None = None
    sz: float = 0.0
    rz: float = 0.0
    azimuth: float | None = None
    east: float | None = None
    north: float | None = None
    areal: bool = False
    stacked: bool = False
    passes_on: bool = False

    def overruled(self, headers: Headers) -> Headers:
        """A file's ``headers`` under ``words=`` and ``components=``."""
        headers = with_words(headers, self.words) if self.words else headers
        return codes.with_components(headers, self.components) if self.components else headers

    def listed(self, headers: Headers, t: Axis | None, keys: Mapping[str, str]) -> TraceSet:
        """The traces of `overruled` ``headers``, on the line of the parameters or else of ``keys``.

        With no ``t`` they are a geometry alone. With one, the headers must have their ``origin``.
        """
        line = {"azimuth": self.azimuth, "east": self.east, "north": self.north}
        if not any(value is not None for value in line.values()) and keys.keys() >= line.keys():
            line = {key: to_float(key, keys[key]) for key in line}
        live = codes.live_traces(headers, self.trid)
        if habit := habit_of(headers, live, self.azimuth, self.areal):
            headers = with_words(headers, habit.rules)
        placement = Placement(self.scalco, line["azimuth"], self.sort, self.stacked)
        coordinates = station_coordinates(headers, live, placement)
        live = ~np.isnan(coordinates[:, 0])
        sz, gz = self._depths(headers, live, habit)
        delay = self._delays(headers, live) if t else 0.0
        survey = MapSurvey(coordinates, **line, delay=delay, sz=sz, gz=gz, areal=self.areal)
        if t and not self.stacked:
            codes.warn_of_repeats(headers, coordinates, live)
        recorded: dict[str, object] = {**placement_of(survey)}
        if t:
            recorded |= {"nt": t.n, "ot": t.o, "dt": t.d, ORIGIN_KEY: headers.origin}
        remark = ""
        if line["east"] is None and survey.azimuth != 90:
            remark = (
                f"x runs from east={survey.east:.10g} north={survey.north:.10g} "
                f"toward azimuth={survey.azimuth:.6g}"
            )
        return TraceSet(
            survey.lowered(self.sz, self.rz),
            t or Axis(1),
            headers.layout,
            recorded,
            headers=replace(headers, datum=self._datum(headers)),
            remark=remark,
            is_radial=codes.is_radial(headers, live),
        )

    def _datum(self, headers: Headers) -> float | None:
        return headers.datum if self.datum is None else self.datum

    def _depths(
        self, headers: Headers, live: Mask, habit: Habit | None
    ) -> tuple[Floats | float, Floats | float]:
        """The z of the sources and of the receivers, before ``sz=`` and ``rz=`` are added."""
        ignored = []
        if self.elev is None and not self.passes_on:
            ignored = elevations.ignored_depths(headers, live, self.sz, self.rz)
        if habit and (self.elev or ignored or not habit.is_of_depths):
            warn(habit.remark)
        for message in ignored:
            warn(message)
        if not self.elev:
            return 0.0, 0.0
        datum = self._datum(headers) or 0.0
        elevations.check_depths(headers, live, datum)
        if self.statics is None and not self.passes_on:
            elevations.warn_of_datum_statics(headers, live)
        return elevations.depths(headers, datum)

    def _delays(self, headers: Headers, live: Mask) -> Floats:
        """The seconds by which each trace starts later than the time axis says."""
        if self.statics is None and not self.passes_on:
            times.warn_of_statics(headers, live)
        delays = times.starts(headers) - (headers.origin or 0.0)
        return delays + times.statics(headers) if self.statics else delays
