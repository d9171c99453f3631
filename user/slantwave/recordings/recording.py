"""The traces of a run, from their file and the parameters that describe them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.common.labels import STATIONS, kind_of
from slantwave.common.units import require_seconds
from slantwave.recordings.cubes import SORTS, Sort
from slantwave.recordings.headers.coordinates import Placement, station_coordinates
from slantwave.recordings.headers.elevations import station_depths, warn_of_ignored_depths
from slantwave.recordings.headers.files import read_headers
from slantwave.recordings.headers.words import Headers, delays, live_traces
from slantwave.recordings.parts import listed_traces, shot_run
from slantwave.recordings.resorting import PADDING
from slantwave.recordings.samples import RsfSamples
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.header import Entry
from slantwave.rsf.memory import CubeReader
from slantwave.rsf.reader import Reader, flip_descending
from slantwave.rsf.words import to_float
from slantwave.surveys import MapSurvey, RegularSurvey, Survey
from slantwave.surveys.cubes import layout_of
from slantwave.surveys.maps import placement_of
from slantwave.surveys.survey import unlowered

_OF_HEADERS = ("azimuth", "east", "north", "trid", "scalco", "datum")
_READERS = ("sfsegyread", "sfsuread")


@dataclass(frozen=True, kw_only=True, eq=False)
class Recording:
    """What is known of some traces. Most attributes are the parameter of their name.

    Attributes
    ----------
    source
        The file that holds them. TraceSet that are to be modelled have none, or one to copy from.
    survey
        Their survey, where a caller has it already.
    loaded
        Samples, trace by ascending time, that stand in for those of the ``source``.
    offsets, shots
        Axes 2 and 3 of a cube, whatever its sort.
    areal
        Whether the survey covers a map, and so is not projected onto a line.
    """

    source: Reader | SegyFile | None = None
    survey: Survey | None = None
    loaded: Floats | None = None
    t: Grid = field(default_factory=lambda: Grid("t", "Time"))
    offsets: Grid = field(default_factory=lambda: Grid("h", "Offset"))
    shots: Grid = field(default_factory=lambda: Grid("s", "Shot"))
    sz: float = 0.0
    rz: float = 0.0
    sort: str | None = None
    half: bool | None = None
    cmp: bool | None = None
    head: object = None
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
        if self.survey and (self.has_headers or self.sort or self.half or self.cmp or self.part):
            raise InputError(
                "the survey places the traces; leave out head=, segy=, sort=, half=, cmp= and part="
            )
        if isinstance(self.source, SegyFile) and self.part:
            raise InputError("segy= is read whole; leave out part=y")
        if not self.has_headers:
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

    @property
    def has_headers(self) -> bool:
        """Whether trace headers place the traces."""
        return self.head is not None or isinstance(self.source, SegyFile)

    @property
    def keys(self) -> Mapping[str, str]:
        """The keys of the source's header, if that is RSF."""
        return self.source.header.other_keys if isinstance(self.source, Reader) else {}

    def open(self) -> TraceSet:
        """The traces of the source, ready to be read."""
        assert self.source
        if isinstance(self.source, SegyFile):
            traces = self._of_segy(self.source, {})
        else:
            traces = self._of_rsf(self.source)
        if self.loaded is None:
            return traces
        axes = traces.t, Axis(size_of(traces.layout)), *traces.further
        cube = Cube(flip_descending(self.loaded, [traces.t]), axes)
        return replace(traces, samples=RsfSamples(CubeReader(cube, "the data")))

    def stations(self) -> TraceSet:
        """The traces' geometry alone, with no need of a source or of times."""
        if self.source:
            return self.open()
        if self.survey:
            return self._of_survey(self.survey, Axis(1))
        return self.listed(read_headers(self.head), None, {})

    def recall(self, images: Reader, ndim: int, offsets: Axis | None = None) -> TraceSet:
        """The traces to model from ``images`` of ``ndim`` axes, of which one may be ``offsets``."""
        return replace(self._modelled(images, offsets), further=images.further(ndim))

    def listed(
        self,
        headers: Headers,
        t: Axis | None,
        keys: Mapping[str, str],
        history: Sequence[Entry] = (),
    ) -> TraceSet:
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
        recorded = placement_of(survey) | (self.t.record(t) if t else {})
        remark = ""
        if line["east"] is None and survey.azimuth != 90:
            remark = (
                f"x runs from east={survey.east:.10g} north={survey.north:.10g} "
                f"toward azimuth={survey.azimuth:.6g}"
            )
        lowered = survey.lowered(self.sz, self.rz)
        return TraceSet(
            lowered, t or Axis(1), headers.layout, recorded, headers=headers, remark=remark
        )

    @property
    def _sort(self) -> str | None:
        return self.sort or {None: None, True: "cmp", False: "shot"}[self.cmp]

    def _of_rsf(self, source: Reader) -> TraceSet:
        t, *held = source.leading(9)
        t, history = self.t.overruled(t), source.header.history
        _require_time(t, held)
        if self.survey:
            layout, part = listed_traces(held, layout_of(self.survey), "the survey", False)
            traces = self._of_survey(self.survey, t)
        elif self.has_headers:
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
            layout=traces.layout if self.survey else layout,
            further=source.further(1 + len(layout)),
            part=part,
            samples=RsfSamples(source),
            is_padded=any(entry.program in PADDING for entry in history),
        )

    def _of_survey(self, survey: Survey, t: Axis) -> TraceSet:
        level, layout = unlowered(survey), layout_of(survey)
        lowered = survey.lowered(self.sz, self.rz)
        if isinstance(level, RegularSurvey):
            sort = Sort(SORTS["cmp" if level.cmp else "shot"])
            return replace(self._cube(t, layout[0], layout[1], sort), survey=lowered)
        return TraceSet(lowered, t, layout, placement_of(survey) | self.t.record(t))

    def _modelled(self, images: Reader, offsets: Axis | None) -> TraceSet:
        keys = images.keys
        if self.part:
            raise InputError("part=y describes input data; leave it out with adj=n")
        if isinstance(self.source, SegyFile):
            return self._of_segy(self.source, keys)
        if self.source:
            return self.open()
        t = self.t.recalled(keys).axis("s")
        if self.survey:
            return self._of_survey(self.survey, t)
        if self.has_headers:
            return self.listed(read_headers(self.head), t, keys, images.header.history)
        sort = Sort.recalled(self._sort, self.half, keys)
        second, third = (
            replace(grid, label=label).recalled(keys)
            for grid, label in zip((self.offsets, self.shots), sort.labels, strict=True)
        )
        is_plain = sort.labels[0] == "Offset" and sort.cdptype == 1
        return self._cube(t, second.axis_or(offsets if is_plain else None), third.axis(), sort)

    def _of_segy(self, file: SegyFile, keys: Mapping[str, str]) -> TraceSet:
        headers = file.headers
        headers = headers if self.head is None else headers.amended(read_headers(self.head))
        return replace(self.listed(headers, self.t.overruled(file.t), keys), samples=file)

    def _cube(self, t: Axis, second: Axis, third: Axis, sort: Sort) -> TraceSet:
        keys = {**self.t.record(t), **self.offsets.record(second), **self.shots.record(third)}
        survey = sort.survey(second, third).lowered(self.sz, self.rz)
        return TraceSet(survey, t, (second, third), {**keys, **sort.keys}, sort=sort)


def _require_time(t: Axis, others: Sequence[Axis]) -> None:
    """Refuse a file whose labels put time on another axis, or something else on the first."""
    require_seconds(t)
    if kind_of(t) in (*STATIONS, "offset", "trace") or (
        kind_of(t) == "position" and "time" in map(kind_of, others)
    ):
        raise InputError(f"axis 1 is {t.label}; put time on axis 1 with sftransp")
