"""The traces of a run, from their file and the parameters that describe them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError, warn
from slantwave.common.grids import Grid
from slantwave.common.labels import STATIONS, kind_of
from slantwave.common.units import require_seconds
from slantwave.recordings.cubes import SORTS, Sort
from slantwave.recordings.depth_keys import warn_of_other_depths
from slantwave.recordings.headers import codes, times
from slantwave.recordings.headers.files import headers_of, read_headers
from slantwave.recordings.headers.words import Headers, spanned
from slantwave.recordings.listing import ORIGIN_KEY, Listing
from slantwave.recordings.parts import cut_run, listed_traces, shot_run, widened
from slantwave.recordings.resorting import PADDING
from slantwave.recordings.samples import RsfSamples
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.segy.overrules import Overrules
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.cuts import Part
from slantwave.rsf.header import Header
from slantwave.rsf.memory import CubeReader
from slantwave.rsf.reader import Reader, flip_descending
from slantwave.rsf.words import to_float
from slantwave.surveys import RegularSurvey, Survey
from slantwave.surveys.cubes import layout_of
from slantwave.surveys.maps import placement_of
from slantwave.surveys.survey import unlowered

_OF_HEADERS = ("azimuth", "east", "north", "trid", "scalco", "datum", "words", "components")
_READERS = ("sfsegyread", "sfsuread")

_COARSEST_TIME = 0.1
"""No record is sampled more seconds apart, so an axis of time that is holds repeated surveys."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Recording(Listing):
    """What is known of some traces. Most attributes are the parameter of their name.

    Attributes
    ----------
    source
        The file that holds them. Traces that are to be modelled have none, or one to copy from.
    survey
        Their survey, where a caller has it already.
    loaded
        Samples, trace by ascending time, that stand in for those of the ``source``.
    overrules, ot
        What overrules each SEG-Y or SU file of the run.
    t, offsets, shots
        The axes of traces to be modelled: time, and axes 2 and 3 of a cube, whatever its sort.
    cut
        The split that made the ``source`` a part of its survey, which then needs no ``part``.
    """

    source: Reader | SegyFile | None = None
    survey: Survey | None = None
    loaded: Floats | None = None
    overrules: Overrules = field(default_factory=Overrules)
    ot: float | None = None
    t: Grid = field(default_factory=lambda: Grid("t", "Time"))
    offsets: Grid = field(default_factory=lambda: Grid("h", "Offset"))
    shots: Grid = field(default_factory=lambda: Grid("s", "Shot"))
    half: bool | None = None
    cmp: bool | None = None
    head: object = None
    columns: str | None = None
    part: bool = False
    cut: Part | None = None

    def __post_init__(self) -> None:
        if self.survey and (self.has_headers or self.sort or self.half or self.cmp or self.part):
            raise InputError(
                "the survey places the traces; leave out head=, segy=, sort=, half=, cmp= and part="
            )
        if isinstance(self.source, SegyFile) and self.part:
            raise InputError("segy= is read whole; leave out part=y")
        if not self.has_headers:
            given = [f"{key}=" for key in _OF_HEADERS if getattr(self, key) is not None]
            given += [f"{key}=" for key in ("format", "endian") if getattr(self.overrules, key)]
            given += [f"{key}=y" for key in ("elev", "statics") if getattr(self, key)]
            if given:
                raise InputError(
                    f"{' and '.join(given)} can only describe trace headers; give head= or segy="
                )
        elif self.cmp or self.half or self.shots.is_given:
            raise InputError(
                "the headers give the geometry; leave out cmp=, half=, ns=, os= and ds="
            )
        if self.datum is not None and not self.elev:
            raise InputError("datum= places the headers' elevations; give elev=y too")
        if self.sort and self.cmp is not None and self.cmp != (self.sort == "cmp"):
            raise InputError(f"cmp= contradicts sort={self.sort}; leave out cmp=")

    @classmethod
    def of(
        cls, source: Reader | SegyFile | None, overrules: Overrules, t: Grid, **known: Any
    ) -> "Recording":
        """That of a ``source``, whose time axis ``t`` overrules a SEG-Y file's and no other's."""
        if isinstance(source, SegyFile):
            return cls(source=source, overrules=overrules, ot=t.o, **known)
        return cls(
            source=source, overrules=Overrules(overrules.format, overrules.endian), t=t, **known
        )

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
        return replace(traces, samples=RsfSamples(CubeReader(cube, "the data")), gains=None)

    def stations(self) -> TraceSet:
        """The traces' geometry alone, with no need of a source or of times."""
        if self.source:
            return self.open()
        if self.survey:
            return self._of_survey(self.survey, Axis(1))
        return self.listed(self.overruled_headers(), None, {})

    def recall(self, images: Reader, ndim: int, offsets: Axis | None = None) -> TraceSet:
        """The traces to model from ``images`` of ``ndim`` axes, of which one may be ``offsets``."""
        return replace(self._modelled(images, offsets), further=images.further(ndim))

    def with_head_read(self) -> "Recording":
        """The recording with ``head=`` in memory, so that it can be opened more than once."""
        return self if self.head is None else replace(self, head=self._head())

    def overruled_headers(self) -> Headers:
        """The traces' headers, before any trace is chosen or placed."""
        if isinstance(self.source, SegyFile):
            return self.headers_and_times(self.source)[0]
        return self.overruled(self._head())

    def headers_and_times(self, file: SegyFile) -> tuple[Headers, Axis]:
        """The headers of a ``file`` and its time axis, under all that overrules them."""
        headers, t = headers_of(file), file.t if self.ot is None else file.t_by_delrt
        counted = times.starts(headers)[0]
        if self.head is not None:
            headers = headers.amended(table := self._head())
            if table.store:  # the file may have been windowed since a program wrote the table
                counted = times.origin_of(headers, t, None)
        starts = times.starts(headers := self.overruled(headers))
        first, t = 0, replace(t, o=t.o + starts[0] - counted)
        if self.ot is not None and not math.isclose(self.ot, t.o, abs_tol=1e-3 * t.d):
            first, t = int(codes.seismic(headers).argmax()), replace(t, o=self.ot)
        if self.ot is not None and headers.has("laga", "lagb"):  # they too say when the shot was
            headers = headers.changed(laga=0 * starts, lagb=0 * starts)
        return replace(headers, origin=float(starts[first])), t

    @property
    def _sort(self) -> str | None:
        return self.sort or {None: None, True: "cmp", False: "shot"}[self.cmp]

    def _head(self, traces: int | None = None) -> Headers:
        form = Overrules() if isinstance(self.source, SegyFile) else self.overrules
        return read_headers(self.head, traces, form, self.columns)

    def _of_segy(self, file: SegyFile, keys: Mapping[str, str]) -> TraceSet:
        headers, t = self.headers_and_times(file)
        traces = self.listed(headers, self.t.overruled(t), keys)
        return replace(traces, samples=file, gains=codes.gains(headers, file.holds_integers))

    def _of_rsf(self, source: Reader) -> TraceSet:
        t, *held = source.leading(9)
        t, history = self.t.overruled(t), source.header.history
        _require_time(t, held)
        cut = None if self.part and (self.has_headers or self.shots.is_given) else self.cut
        whole = widened(held, cut)
        if self.survey:
            layout, part = listed_traces(held, layout_of(self.survey), "the survey", False)
            traces = self._of_survey(self.survey, t)
        elif self.has_headers:
            headers = self._head(size_of(whole))
            layout, part = listed_traces(whole, headers.layout, headers.name, self.part)
            origin = times.origin_of(headers, t, _origin_when_read(source.header))
            headers = self.overruled(replace(headers, origin=origin))
            traces = self.listed(headers, t, {})
            traces = replace(traces, gains=_gains_of_rsf(headers))
        else:
            layout = self.offsets.overruled(held[0]), whole[1]
            sort = Sort.of_cube(layout, self._sort, self.half, history)
            shots, part = shot_run(*layout, self.shots, self.part and not cut)
            traces = self._cube(t, layout[0], shots, sort)
            if self.elev is None and not self.passes_on:
                warn_of_other_depths(source.keys, self.sz, self.rz)
        if cut:
            layout, part = cut_run(held, layout, cut)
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
            headers, read_with = self._head(), _origin_when_read(images.header)
            if read_with is not None and not times.is_a_start(headers, read_with):
                read_with = None  # the image is of other traces
            origin = times.origin_of(headers, t, read_with)
            return self.listed(self.overruled(replace(headers, origin=origin)), t, keys)
        sort = Sort.recalled(self._sort, self.half, keys)
        second, third = (
            replace(grid, label=label).recalled(keys)
            for grid, label in zip((self.offsets, self.shots), sort.labels, strict=True)
        )
        is_plain = sort.labels[0] == "Offset" and sort.cdptype == 1
        return self._cube(t, second.axis_or(offsets if is_plain else None), third.axis(), sort)

    def _cube(self, t: Axis, second: Axis, third: Axis, sort: Sort) -> TraceSet:
        keys = {**self.t.record(t), **self.offsets.record(second), **self.shots.record(third)}
        survey = sort.survey(second, third).lowered(self.sz, self.rz)
        return TraceSet(survey, t, (second, third), {**keys, **sort.keys}, sort=sort)


def _origin_when_read(header: Header) -> float | None:
    """Where the time axis started when the traces came from SEG-Y: by our key, or by history."""
    origins = [entry.keys.get("o1", "0") for entry in header.history if entry.program in _READERS]
    text = header.keys.get(ORIGIN_KEY, origins[-1] if origins else "")
    return to_float(ORIGIN_KEY, text) if text else None


def _gains_of_rsf(headers: Headers) -> Floats | None:
    """Samples in RSF are as they should be, unless the user says that their polarity is not."""
    trwf = headers["trwf"][codes.seismic(headers)] if headers.has("trwf") else None
    if trwf is not None and trwf.size and np.ptp(trwf):
        warn(
            f"trwf runs from {spanned(trwf)} in {headers.name}, and sfsegyread does not weight "
            "whole numbers by it; give the file itself as segy=, or words=trwf=0 if it needs none"
        )
    is_told = "polarity" in headers.overruled and headers.has("polarity")
    return codes.gains(headers, False) if is_told else None


def _require_time(t: Axis, others: list[Axis]) -> None:
    """Refuse a file whose labels put time on another axis, or something else on the first."""
    kind = kind_of(t)
    for number, axis in enumerate(others, 2):
        is_record = kind == "position" or (axis.n > 1 and abs(axis.d) < _COARSEST_TIME)
        if kind != "time" and kind_of(axis) == "time" and is_record:
            raise InputError(
                f"axis 1 is {t.label or 'unlabelled'}, and time is on axis {number}; "
                f"put time on axis 1 with sftransp plane=1{number}"
            )
    require_seconds(t)
    if kind in (*STATIONS, "offset", "trace"):
        raise InputError(f"axis 1 is {t.label}; put time on axis 1 with sftransp")
    if kind == "depth" and abs(t.d) >= _COARSEST_TIME:
        warn(f"axis 1 is {t.label}, and yet is taken as time in seconds; give traces against time")
