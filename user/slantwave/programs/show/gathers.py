"""The traces that are drawn: one gather, or the first of a file that cannot be placed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError
from slantwave.pictures.contents import ComponentTraces, Gather
from slantwave.programs.show.facts import counted, span
from slantwave.programs.show.stations import ENDS, LiveTraces
from slantwave.recordings.headers.codes import name_of
from slantwave.recordings.headers.words import Headers
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import Geometry

_MOST_TRACES, MOST_COMPONENTS = 1000, 4
"""No more traces of a gather can be told apart on a page, nor more components side by side."""


class Choice:
    """The gather ``number``, from 1, of those ``by`` shot or by receiver in a ``spread``.

    By default it is the middle one of whichever are the fewer. If each of those has one trace, and
    none is asked for, all are taken: the choice ``is_section``.
    """

    def __init__(self, spread: LiveTraces, by: str | None, number: int | None) -> None:
        self.spread, self.by = spread, by or min(ENDS, key=lambda end: len(spread.firsts[end]))
        count = len(spread.firsts[self.by])
        self.is_section = number is None and count == len(spread.rows) > 1
        self.number = (count + 1) // 2 if number is None else number
        if not 1 <= self.number <= count:
            raise InputError(f"gather={number} is no {self.by} of the file; give 1 to {count}")
        self.place = spread.places(self.by, spread.firsts[self.by][[self.number - 1]])[0]

    def read(self, sets: Mapping[int | None, TraceSet], is_area: bool, unit: str) -> Gather:
        """The gather, from the traces of each component by its code."""
        components, stride, label = [], 1, ""
        for code, traces in sets.items():
            own = self.spread if traces.survey is self.spread.survey else LiveTraces(traces.survey)
            held = range(len(own.rows)) if self.is_section else own.gather_at(self.by, self.place)
            if not len(held):
                continue
            kept = np.asarray(held[:: (stride := -(-len(held) // _MOST_TRACES))])
            at, t = own.at.take(kept), replace(traces.t.ascending(), label="Time", unit="s")
            places = self._places(at, is_area)
            label = label or max(places, key=lambda name: np.ptp(places[name]))
            panels = zip(range(MOST_COMPONENTS), traces.panels(again=True), strict=False)
            for panel, read in panels:
                names = [name_of(code)] if code is not None and len(sets) > 1 else []
                names += [f"panel {panel + 1}"] * (size_of(traces.further) > 1)
                samples = read(own.rows[kept])
                components.append(
                    ComponentTraces(", ".join(names), samples, t, places[label], at.delay)
                )
        caption = self._caption(is_area) + f", one trace in {stride}" * (stride > 1)
        return Gather(caption, components[:MOST_COMPONENTS], label, unit)

    def _places(self, at: Geometry, is_area: bool) -> dict[str, Floats]:
        """What the traces may be drawn against, by label. In a well it is depth that varies."""
        if self.is_section:
            return {"Midpoint": (at.sx + at.gx) / 2}
        across = {"Distance": at.distance} if is_area else {"Offset": at.offset}
        return across | {"Depth": at.gz if self.by == "shot" else at.sz}

    def _caption(self, is_area: bool) -> str:
        if self.is_section:
            return f"a section, as each {self.by} has one trace"
        east, north, x, _ = (span(round(each, 1)) for each in self.place)
        where = f"east {east}, north {north}" if is_area else f"x = {x}"
        return f"{self.by} {self.number} of {len(self.spread.firsts[self.by]):,}, at {where}"


def first_traces(
    source: Reader | SegyFile, t: Axis, headers: Headers | None, codes: Sequence[int | None]
) -> Gather:
    """The first traces of each of the components ``codes``, by their numbers in the file."""
    count = source.size // t.n if isinstance(source, Reader) else source.headers.count
    components = []
    for code in codes:
        rows, name = np.arange(min(count, _MOST_TRACES)), ""
        if headers and headers.count == count and code is not None and code in headers["trid"]:
            rows, name = np.flatnonzero(headers["trid"] == code)[:_MOST_TRACES], name_of(code)
        if isinstance(source, Reader):
            stored = source.columns()
            traces: Floats = np.concatenate([stored[row : row + 1] for row in rows.tolist()])
        else:
            traces = source.read(rows)
        components.append(ComponentTraces(name, traces, t, 1.0 * rows, np.zeros(len(rows))))
    return Gather("the first traces, in the file's order", components, "Trace, from 0")


def amplitudes(gather: Gather) -> str:
    """The caption, and a line on each component's samples."""
    lines = [gather.caption]
    for each in gather.components:
        zero = np.count_nonzero(~each.traces.any(axis=1))
        lines.append(
            f"{each.name}: " * bool(each.name)
            + f"amplitudes {span(each.traces)} in {counted(len(each.traces), 'trace')}"
            + f", {zero} of them all zero" * bool(zero)
        )
    return "\n".join(lines)
