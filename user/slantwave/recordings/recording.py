"""The traces of a run, from the parameters that describe them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.common.cubes import Entry
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.common.labels import STATIONS, kind_of
from slantwave.common.units import require_seconds
from slantwave.recordings.cubes import Sort
from slantwave.recordings.headers.coordinates import Placement, station_coordinates
from slantwave.recordings.headers.elevations import station_depths, warn_of_ignored_depths
from slantwave.recordings.headers.files import read_headers
from slantwave.recordings.headers.words import Headers, delays, live_traces
from slantwave.recordings.parts import listed_traces, shot_run
from slantwave.recordings.resorting import PADDING
from slantwave.recordings.samples import RsfSamples
from slantwave.recordings.segy import SegyFile
from slantwave.recordings.traces import Traces
from slantwave.rsf.words import to_float
from slantwave.surveys import MapSurvey

_OF_HEADERS = ("azimuth", "east", "north", "trid", "scalco", "datum")
_READERS = ("sfsegyread", "sfsuread")


@dataclass(frozen=True, kw_only=True)
class Recording:
    """What the parameters say of the traces. Each attribute is the parameter of its name.

    ``offsets`` and ``shots`` are axes 2 and 3 of a cube, whatever its sort. An ``areal`` survey
    covers a map, and is not projected onto a line.
    """

    t: Grid = field(default_factory=lambda: Grid("t", "Time"))
    offsets: Grid = field(default_factory=lambda: Grid("h", "Offset"))
    shots: Grid = field(default_factory=lambda: Grid("s", "Shot"))
    sz: float = 0.0
    rz: float = 0.0
    sort: str | None = None
    half: bool | None = None
    cmp: bool | None = None
    head: str | None = None
    segy: str | None = None
    trid: int | None = None
    scalco: float | None = None
    elev: bool | None = None
    datum: float | None = None
    azimuth: float | None = None
    east: float | None = None
    north: float | None = None
    part: bool = False
    areal: bool = False

    def __post_init__(self) -> None:
        if self.segy and self.part:
            raise InputError("segy= is read whole; leave out part=y")
        if not (self.head or self.segy):
            given = [f"{key}=" for key in _OF_HEADERS if getattr(self, key) is not None]
            if given or self.elev:
                raise InputError(
                    f"{' and '.join(given or ['elev=y'])} can only describe trace headers; "
                    "give head= too"
                )
        elif self.cmp or self.half or self.shots.is_given:
            raise InputError(
                "the headers give the geometry; leave out cmp=, half=, ns=, os= and ds="
            )
        if self.datum is not None and not self.elev:
            raise InputError("datum= places the headers' elevations; give elev=y too")
        if self.sort and self.cmp is not None and self.cmp != (self.sort == "cmp"):
            raise InputError(f"cmp= contradicts sort={self.sort}; leave out cmp=")

    def open(self, source: rsf.Input | None) -> Traces:
        """The traces of ``source``, or without that of ``segy=``."""
        if source is None:
            return self._of_segy({})
        t, *held = source.leading(9)
        t, history = self.t.overruled(t), source.header.history
        _require_time(t, held)
        if self.head:
            headers = read_headers(self.head, source.size // t.n)
            layout, part = listed_traces(held, headers.layout, headers.name, self.part)
            traces = self.listed(headers, t, {}, history)
        else:
            layout = self.offsets.overruled(held[0]), held[1]
            sort = Sort.of_cube(layout, self._sort, self.half, history)
            shots, part = shot_run(*layout, self.shots, self.part)
            traces = self._cube(t, layout[0], shots, sort)
        return replace(
            traces,
            layout=layout,
            further=source.further(1 + len(layout)),
            part=part,
            samples=RsfSamples(source),
            is_padded=any(entry.program in PADDING for entry in history),
        )

    def recall(self, images: rsf.Input, ndim: int, offsets: Axis | None = None) -> Traces:
        """The traces to model from ``images`` of ``ndim`` axes, of which one may be ``offsets``."""
        return replace(self._modelled(images, offsets), further=images.further(ndim))

    def listed(
        self,
        headers: Headers,
        t: Axis | None,
        keys: Mapping[str, str],
        history: Sequence[Entry] = (),
    ) -> Traces:
        """The traces of ``headers``, on the line that the parameters or else ``keys`` give.

        With no ``t`` they are a geometry alone, and their times are not read.
        """
        line = {"azimuth": self.azimuth, "east": self.east, "north": self.north}
        if not any(value is not None for value in line.values()) and keys.keys() >= line.keys():
            line = {key: to_float(key, keys[key]) for key in line}
        live = live_traces(headers, self.trid)
        placement = Placement(self.scalco, line["azimuth"], self.sort)
        coordinates = station_coordinates(headers, live, placement)
        live = ~np.isnan(coordinates[:, 0])
        if self.elev is None:
            warn_of_ignored_depths(headers, live, self.sz, self.rz)
        sz, gz = station_depths(headers, live, self.datum or 0.0) if self.elev else (0.0, 0.0)
        origins = [entry.keys.get("o1", "0") for entry in history if entry.program in _READERS]
        delay = delays(headers, t, to_float("o1", origins[-1]) if origins else None) if t else 0.0
        survey = MapSurvey(coordinates, **line, delay=delay, sz=sz, gz=gz, areal=self.areal)
        recorded = {key: getattr(survey, key) for key in line} | (self.t.record(t) if t else {})
        remark = ""
        if line["east"] is None and survey.azimuth != 90:
            remark = (
                f"x runs from east={survey.east:.10g} north={survey.north:.10g} "
                f"toward azimuth={survey.azimuth:.6g}"
            )
        lowered = survey.lowered(self.sz, self.rz)
        return Traces(
            lowered, t or Axis(1), headers.layout, recorded, headers=headers, remark=remark
        )

    @property
    def _sort(self) -> str | None:
        return self.sort or {None: None, True: "cmp", False: "shot"}[self.cmp]

    def _modelled(self, images: rsf.Input, offsets: Axis | None) -> Traces:
        keys = images.keys
        if self.part:
            raise InputError("part=y describes input data; leave it out with adj=n")
        if self.segy:
            return self._of_segy(keys)
        t = self.t.recalled(keys).axis("s")
        if self.head:
            return self.listed(read_headers(self.head), t, keys, images.header.history)
        sort = Sort.recalled(self._sort, self.half, keys)
        second, third = (
            replace(grid, label=label).recalled(keys)
            for grid, label in zip((self.offsets, self.shots), sort.labels, strict=True)
        )
        is_plain = sort.labels[0] == "Offset" and sort.cdptype == 1
        return self._cube(t, second.axis_or(offsets if is_plain else None), third.axis(), sort)

    def _of_segy(self, keys: Mapping[str, str]) -> Traces:
        file = SegyFile("segy", str(self.segy))
        headers = file.headers.amended(read_headers(self.head)) if self.head else file.headers
        return replace(self.listed(headers, self.t.overruled(file.t), keys), samples=file)

    def _cube(self, t: Axis, second: Axis, third: Axis, sort: Sort) -> Traces:
        keys = {**self.t.record(t), **self.offsets.record(second), **self.shots.record(third)}
        survey = sort.survey(second, third).lowered(self.sz, self.rz)
        return Traces(survey, t, (second, third), {**keys, **sort.keys}, sort=sort)


def _require_time(t: Axis, others: Sequence[Axis]) -> None:
    """Refuse a file whose labels put time on another axis, or something else on the first."""
    require_seconds(t)
    if kind_of(t) in (*STATIONS, "offset", "trace") or (
        kind_of(t) == "position" and "time" in map(kind_of, others)
    ):
        raise InputError(f"axis 1 is {t.label}; put time on axis 1 with sftransp")
