"""Showing traces: what their file says of itself, their stations, and one gather."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from slantwave.common.axes import Axis, described, size_of
from slantwave.common.errors import held_warnings, warn
from slantwave.pictures.contents import Gather, StationPlan
from slantwave.programs.given import Given
from slantwave.programs.show.facts import Shown, counted, noting_refusal, sampling, span
from slantwave.programs.show.gathers import MOST_COMPONENTS, Choice, amplitudes, first_traces
from slantwave.programs.show.stations import ENDS, LiveTraces
from slantwave.programs.show.words import describe_codes, describe_statics, stored_words
from slantwave.recordings.headers.codes import components
from slantwave.recordings.headers.elevations import depths
from slantwave.recordings.headers.files import headers_of
from slantwave.recordings.recording import Recording
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.reader import Reader
from slantwave.surveys.maps import on_map, placement_of

if TYPE_CHECKING:
    from slantwave.pictures.style import Figure

_CROOKED = "the stations stray"
"""How the warning of a crooked line begins, which a survey that covers an area is spared."""


class _Placed(NamedTuple):
    """The ``sets`` of each component by its code, and the ``spread`` of the first of them."""

    sets: dict[int | None, TraceSet]
    spread: LiveTraces
    is_area: bool


def show_traces(shown: Shown, recording: Recording, given: Given) -> None:
    """Describe the traces, or only their headers if they have no source, and prepare a picture."""
    source, stations, gather = recording.source, None, None
    shown.holds = "traces" if source else "trace headers"
    t = _describe_source(shown, source) if source else Axis(1)
    headers = headers_of(source) if isinstance(source, SegyFile) else None
    with noting_refusal(shown):
        if shown.refusal:  # traces with no time axis can still be mapped
            recording = replace(recording, source=None, head=recording.head or headers)
        recording = recording.with_head_read()
        headers = recording.overruled_headers() if recording.has_headers else None
    codes: Sequence[int | None] = [recording.trid]
    if headers:
        describe_codes(shown, headers, recording.trid)
        if recording.trid is None and len(found := components(headers)) > 1:
            codes = [*found][:MOST_COMPONENTS]
    if placed := _placed(shown, recording, codes):
        stations = _describe_survey(shown, recording, placed)
    if placed and stations and recording.source:
        choice = Choice(placed.spread, given.by, given.gather)
        stations = _marked(stations, choice)
        with noting_refusal(shown):
            gather = choice.read(placed.sets, placed.is_area, stations.unit)
    elif source:
        with noting_refusal(shown):
            gather = first_traces(source, t, headers, codes)
    shown.facts["gather"] = amplitudes(gather) if gather else ""
    if headers and (shown.refusal or given.verb):
        shown.facts["words"] = stored_words(headers)
    if stations or gather:
        shown.draw = lambda: _figure(shown.title, stations, gather, given.clip)


def show_stored(shown: Shown, recording: Recording, given: Given) -> None:
    """Describe a file of traces against depth that cannot be placed, and draw its first."""
    source = recording.source
    assert isinstance(source, SegyFile)
    shown.holds, headers = "traces against depth", headers_of(source)
    shown.facts["traces"] = f"{headers.count:,}, of {counted(source.samples, 'sample')} each"
    with noting_refusal(shown):
        gather = first_traces(source, Axis(source.samples, label="Sample"), headers, [None])
        shown.facts["gather"] = amplitudes(gather)
        shown.draw = lambda: _figure(shown.title, None, gather, given.clip)
    shown.facts["words"] = stored_words(headers)


def _describe_source(shown: Shown, source: Reader | SegyFile) -> Axis:
    """Say how many traces and samples there are, and return the best axis to draw them on."""
    if isinstance(source, Reader):
        count, t = source.size // source.axes[0].n, source.axes[0]
    else:
        count, t = source.headers.count, Axis(source.samples, label="Sample")
        with noting_refusal(shown):
            t = source.t
    shown.facts["traces"] = f"{count:,}"
    shown.facts["time"] = counted(t.n, "sample") if t.label == "Sample" else sampling(t)
    return t


def _placed(shown: Shown, recording: Recording, codes: Sequence[int | None]) -> _Placed | None:
    """The components ``codes``, unless they are refused. Each warning is given only once."""
    placed = None
    with held_warnings() as held, noting_refusal(shown):
        sets = {code: replace(recording, trid=code).stations() for code in codes}
        spread = LiveTraces(sets[codes[0]].survey)
        is_crooked = any(_CROOKED in message for message in held)
        placed = _Placed(sets, spread, recording.areal or (is_crooked and spread.covers_area()))
    for message in dict.fromkeys(held):
        if not (placed and placed.is_area and _CROOKED in message):
            warn(message)
    return placed


def _describe_survey(shown: Shown, recording: Recording, placed: _Placed) -> StationPlan:
    (traces, *_), spread, is_area = placed.sets.values(), placed.spread, placed.is_area
    facts, at, unit = shown.facts, spread.at, ""
    with noting_refusal(shown):
        unit = traces.length_unit()
    if recording.source:
        facts["time"] = sampling(traces.t)
    if at.delay.any():
        starts = span(traces.t.ascending().o + at.delay, "s")
        facts["delays"] = f"{span(at.delay, 's')}, so the traces start at {starts}"
    if traces.headers:
        describe_statics(shown, traces.headers, spread.rows)
    facts["sort"] = " by ".join(traces.sort.labels).lower() if traces.sort else ""
    facts["panels"] = described(traces.further) if size_of(traces.further) > 1 else ""
    sources, receivers = (spread.places(end, spread.firsts[end]) for end in ENDS)
    for name, (east, north, x, z) in ("sources", sources.T), ("receivers", receivers.T):
        where = f"x {span(x)}" if traces.sort else f"east {span(east)}, north {span(north)}"
        facts[name] = f"{len(x):,}, at {where}, z {span(z)}"
    stations = StationPlan(sources, receivers, unit)
    if not recording.elev:
        stations = _with_unused_depths(shown, stations, traces, spread)
    facts["offsets"] = span(at.distance if is_area else at.offset)
    facts["lengths"] = f"in {unit or 'no stated unit'}"
    if is_area:
        facts["layout"] = "the stations cover an area; sfpsccp stacks them with ny= oy= dy="
        return stations
    x, line = np.r_[sources[:, 2], receivers[:, 2]], placement_of(traces.survey)
    if not traces.sort:
        origin = f"east={line['east']:.10g} north={line['north']:.10g}"
        facts["line"] = f"x is {span(x)}, from {origin} toward azimuth={line['azimuth']:.6g}"
    return replace(stations, line=on_map(traces.survey, np.c_[[x.min(), x.max()], [0, 0]]))


def _with_unused_depths(
    shown: Shown, stations: StationPlan, traces: TraceSet, spread: LiveTraces
) -> StationPlan:
    """Name the depths that ``elev=y`` would use. Stations with no others are drawn at those."""
    if not traces.headers:
        return stations
    stated = [z[spread.rows] for z in depths(traces.headers, traces.headers.datum or 0.0)]
    if not any(map(np.any, stated)):
        return stations
    shown.facts["with elev=y"] = "sources at z {}, receivers at z {}".format(*map(span, stated))
    if stations.have_depths:
        return stations
    sources, receivers = (
        np.c_[places[:, :3], z[spread.firsts[end]]]
        for end, places, z in zip(ENDS, (stations.sources, stations.receivers), stated, strict=True)
    )
    return StationPlan(
        sources, receivers, stations.unit, remark="Depths that only elev=y would use"
    )


def _marked(stations: StationPlan, choice: Choice) -> StationPlan:
    """The ``stations``, with those of the chosen gather set apart."""
    if choice.is_section:
        return stations
    places = dict(zip(ENDS, (stations.sources, stations.receivers), strict=True))
    chosen = places.pop(choice.by)[choice.number - 1]
    ((end, others),) = places.items()
    is_heard = choice.spread.includes(end, choice.spread.gather_at(choice.by, choice.place))
    return replace(stations, chosen=chosen, partners=None if is_heard.all() else others[is_heard])


def _figure(
    title: str, stations: StationPlan | None, gather: Gather | None, clip: float | None
) -> "Figure":
    from slantwave.pictures.traces import survey

    return survey(title, stations, gather, clip)
