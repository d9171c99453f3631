"""The traces of a run, and their survey, from the parameters that describe them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from slantwave import rsf
from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.grids import Grid
from slantwave.common.units import length_unit, require_seconds
from slantwave.recordings.headers import read_headers
from slantwave.recordings.parts import listed_traces, shot_run
from slantwave.recordings.samples import RsfSamples
from slantwave.recordings.segy import SegyFile
from slantwave.rsf.reader import flip_descending
from slantwave.rsf.words import to_float
from slantwave.surveys import MapSurvey, RegularSurvey, Survey
from slantwave.surveys.headers import Headers, delays, station_coordinates
from slantwave.surveys.operators import Read


@dataclass(frozen=True)
class Traces:
    """Traces that are read, or that are to be modelled.

    Attributes
    ----------
    t, layout, further
        The file's axes: time, those along which the survey's traces lie, and those of its panels.
    keys
        What an image records, so that the traces can be modelled from it.
    headers
        The trace headers, unless the traces are a cube.
    remark
        What the user should know of where the image lies.
    part
        Which of the survey's traces the file holds, if not all.
    """

    survey: Survey
    t: Axis
    layout: tuple[Axis, ...]
    keys: Mapping[str, object]
    headers: Headers | None = None
    remark: str = ""
    further: tuple[Axis, ...] = ()
    part: range | None = None
    samples: RsfSamples | SegyFile | None = None

    @property
    def offsets(self) -> Axis | None:
        """The offsets of a cube."""
        return None if self.headers else self.layout[0]

    @property
    def gathered_by(self) -> str | None:
        """The station that each of a cube's gathers shares, if they share one."""
        return None if self.headers or self.keys["cmp"] else "shot"

    def length_unit(self, *others: Axis | Field | None) -> str:
        """The one unit of length that the traces and these ``others`` state, if any does."""
        if self.headers is None:
            return length_unit(*self.layout, *others)
        return length_unit(Axis(1, label=self.headers.name, unit=self.headers.unit), *others)

    def panels(self) -> Iterator[Read]:
        """For each panel, what reads its traces by their numbers in the survey."""
        samples, count = self.samples, size_of(self.layout)
        assert samples is not None
        for panel in range(size_of(self.further)):
            shift = panel * count - (self.part.start if self.part else 0)

            def read(rows: slice | Integers, shift: int = shift) -> Floats:
                numbers = np.r_[rows]
                return flip_descending(samples.read(numbers + shift), [self.t])

            yield read
        if isinstance(samples, RsfSamples):
            samples.finish()


@dataclass(frozen=True)
class Recording:
    """What the parameters say of the traces. Each attribute is the parameter of its name."""

    t: Grid
    offsets: Grid
    shots: Grid
    sz: float
    rz: float
    head: str | None
    segy: str | None
    azimuth: float | None
    east: float | None
    north: float | None
    part: bool
    cmp: bool | None = None

    def __post_init__(self) -> None:
        if self.segy and self.part:
            raise InputError("segy= is read whole; leave out part=y")
        if not (self.head or self.segy):
            if (self.azimuth, self.east, self.north) != (None, None, None):
                raise InputError("azimuth=, east= and north= place map coordinates; give head= too")
        elif self.cmp or self.shots.is_given:
            raise InputError("the headers give the geometry; leave out cmp=, ns=, os= and ds=")

    def open(self, source: rsf.Input | None) -> Traces:
        """The traces of ``source``, or without that of ``segy=``."""
        if source is None:
            return self._of_segy({})
        return self._of_input(source)

    def recall(self, images: rsf.Input, ndim: int, offsets: Axis | None = None) -> Traces:
        """The traces to model from ``images`` of ``ndim`` axes, of which one may be ``offsets``."""
        return replace(self._modelled(images.keys, offsets), further=images.further(ndim))

    def _modelled(self, keys: Mapping[str, str], offsets: Axis | None) -> Traces:
        if self.part:
            raise InputError("part=y describes input data; leave it out with adj=n")
        if self.segy:
            return self._of_segy(keys)
        t = self.t.recalled(keys).axis("s")
        if self.head:
            return self._listed(read_headers(self.head), t, keys)
        cmp = keys.get("cmp") == "y" if self.cmp is None else self.cmp
        shots = replace(self.shots, label="Midpoint" if cmp else "Shot").recalled(keys).axis()
        return self._cube(t, self.offsets.recalled(keys).axis_or(offsets), shots, cmp)

    def _of_segy(self, keys: Mapping[str, str]) -> Traces:
        file = SegyFile("segy", str(self.segy))
        headers = file.headers.amended(read_headers(self.head)) if self.head else file.headers
        return replace(self._listed(headers, self.t.overruled(file.t), keys), samples=file)

    def _of_input(self, source: rsf.Input) -> Traces:
        t, *held = source.leading(9)
        t = self.t.overruled(t)
        require_seconds(t)
        if self.head:
            headers = read_headers(self.head)
            layout, part = listed_traces(held, headers.layout, headers.name, self.part)
            traces = self._listed(headers, t, {})
        else:
            layout = offsets, shots = self.offsets.overruled(held[0]), held[1]
            cmp = shots.label.lower() == "midpoint" if self.cmp is None else self.cmp
            shots, part = shot_run(offsets, shots, self.shots, self.part)
            traces = self._cube(t, offsets, shots, cmp)
        further = source.further(1 + len(layout))
        return replace(
            traces, layout=layout, further=further, part=part, samples=RsfSamples(source)
        )

    def _cube(self, t: Axis, offsets: Axis, shots: Axis, cmp: bool) -> Traces:
        keys = {**self.t.record(t), **self.offsets.record(offsets), **self.shots.record(shots)}
        survey = RegularSurvey(offsets, shots, cmp).lowered(self.sz, self.rz)
        return Traces(survey, t, (offsets, shots), {**keys, "cmp": cmp})

    def _listed(self, headers: Headers, t: Axis, keys: Mapping[str, str]) -> Traces:
        """The traces of ``headers``, on the line that the parameters or else ``keys`` give."""
        line = {"azimuth": self.azimuth, "east": self.east, "north": self.north}
        if not any(value is not None for value in line.values()) and keys.keys() >= line.keys():
            line = {key: to_float(key, keys[key]) for key in line}
        survey = MapSurvey(station_coordinates(headers), **line, delay=delays(headers, t))
        recorded = {**self.t.record(t), **{key: getattr(survey, key) for key in line}}
        remark = ""
        if line["east"] is None and survey.azimuth != 90:
            remark = (
                f"x runs from east={survey.east:.10g} north={survey.north:.10g} "
                f"toward azimuth={survey.azimuth:.6g}"
            )
        lowered = survey.lowered(self.sz, self.rz)
        return Traces(lowered, t, headers.layout, recorded, headers, remark)
