"""The components of a multicomponent survey: in one file, told apart by ``trid``, or in several."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis, described, size_of
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.codes import (
    APART,
    CODES,
    components,
    gains,
    listing,
    ordinals,
    stations_of,
    vertical_signs,
    warn_of_role,
)
from slantwave.recordings.headers.files import open_traces
from slantwave.recordings.headers.words import DEAD, STATION_WORDS, Headers, counted
from slantwave.recordings.recording import Recording
from slantwave.recordings.samples import RsfSamples
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.trace_sets import Panel, TraceSet
from slantwave.recordings.traces import Traces, recording_of
from slantwave.surveys import Survey
from slantwave.surveys.maps import on_map


@dataclass(frozen=True)
class Component:
    """Reads runs of one component. In a file of several, each trace is at one of the ``rows``."""

    panel: Panel
    rows: Integers | None = None

    def __call__(self, run: slice) -> Floats:
        """The traces of the ``run``."""
        if self.rows is None:
            return self.panel(run)
        wanted, order = np.unique(self.rows[run], return_inverse=True)
        return np.asarray(self.panel(wanted)[order])


def open_components(
    recording: Recording, others: Mapping[str, object]
) -> tuple[TraceSet, list[Component]]:
    """The traces of h1, and what reads it and each of the ``others``, "h2" and perhaps "z"."""
    is_mixed = others["h2"] is None
    if is_mixed and not recording.has_headers:
        raise InputError("h2= is missing; give the second horizontal, laid out as the input is")
    if is_mixed and any(each is not None for each in others.values()):
        raise InputError("z= is given without h2=; give both, or neither for a file of all three")
    if is_mixed:
        recording = _with_h1(recording, [*others])
    traces = recording.open()
    if size_of(traces.further) > 1:
        raise InputError("the input has further axes; give one component, and the others as files")
    panel = next(traces.panels(again=True))
    if traces.headers and not recording.components:
        warn_of_role(traces.headers, "h1", recording.trid)
    if traces.headers is None or not is_mixed:
        opened = [_opened(*each, traces, recording) for each in others.items()]
        return traces, [Component(panel), *opened]

    headers = traces.headers
    own = np.flatnonzero(headers["trid"] == recording.trid)
    rows = [own, *(_partners(headers, own, name) for name in others)]
    is_whole = np.min(rows, axis=0) >= 0
    if not is_whole.all():
        warn(
            f"{np.count_nonzero(~is_whole)} of {own.size} traces lack another component with the "
            "same stations, and are left out; mark all of their components dead, with trid=2"
        )
    taken = headers.take(own)
    trid = np.where(is_whole & traces.survey.geometry().live[own], taken["trid"], DEAD)
    listed = recording.listed(taken.changed(trid=trid), traces.t, {})
    listed = replace(listed, samples=traces.samples)
    return listed, [Component(panel, np.maximum(each, 0)) for each in rows]


def _with_h1(recording: Recording, others: list[str]) -> Recording:
    """A ``recording`` of all the components, once it is seen to have h1 and the ``others``."""
    first = CODES["h1"] if recording.trid is None else recording.trid
    recording = recording.with_head_read()
    headers = recording.overruled_headers()
    found = components(headers)
    for name, code in {"h1": first, **{name: CODES[name] for name in others}}.items():
        if code not in found:
            example = "z,h1,h2, which is their order at a station"
            if len(found) > 1:
                names = {2: ["h1", "h2"], 3: ["z", "h1", "h2"]}.get(
                    len(found), ["p", "z", "h1", "h2"]
                )
                example = ",".join(map("{}:{}".format, names, found))
            raise InputError(
                f"{headers.name} has no {name}, whose code is trid={code}, but {listing(found)}; "
                f"give h2= as a file, or say which is which, as in components={example}"
            )
    return replace(recording, trid=first)


def _partners(headers: Headers, own: Integers, name: str) -> Integers:
    """The row of the component ``name`` for each of the rows ``own``, or -1."""
    others = np.flatnonzero(headers["trid"] == CODES[name])
    rows = _matched(stations_of(headers, np.r_[own, others]), own, others)
    if (rows < 0).any():  # a pair of stations may have several records, or the levels of a well
        apart = _matched(stations_of(headers, np.r_[own, others], *APART), own, others)
        rows = np.where(rows < 0, apart, rows)
    return rows


def _matched(places: Floats, own: Integers, others: Integers) -> Integers:
    """For each of the rows ``own``, the one of the ``others`` in the same turn at the same place.

    It is -1 where they do not have as many turns, since it is not known which one is missing.
    """
    ours, theirs = np.split(ordinals(places)[0], [own.size])
    counts = [np.bincount(each, minlength=len(places)) for each in (ours, theirs)]
    is_even, rows = counts[0] == counts[1], np.full(own.size, -1)
    order = [np.argsort(each, kind="stable") for each in (ours, theirs)]
    rows[order[0][is_even[ours[order[0]]]]] = others[order[1][is_even[theirs[order[1]]]]]
    return rows


def _opened(key: str, given: object, first: TraceSet, recording: Recording) -> Component:
    """The component ``key``, which must hold the same traces as ``first``, of the ``recording``."""
    if given is None:
        raise InputError(f"{key}= is missing; orient=auto needs the vertical, positive downward")
    samples: RsfSamples | SegyFile | None
    if isinstance(given, Traces):
        own = replace(recording_of(given), areal=True, passes_on=True)
        held = own.open()
        name, samples, t, layout = key, held.samples, held.t, (*held.layout, *held.further)
        _require_same_places(key, held.survey, first.survey)
        headers, factors = held.headers, held.gains
        if headers and not recording.components:
            warn_of_role(headers, key, own.trid)
    elif isinstance(source := open_traces(key, given, recording.overrules), SegyFile):
        alone = replace(recording, source=source, survey=None, head=None, components=None)
        headers, t = alone.headers_and_times(source)
        name, samples, layout = source.name, source, headers.layout
        if isinstance(first.samples, SegyFile):
            h1, times = alone.headers_and_times(first.samples)
            _require_same_stations(headers, h1)
            t = first.t if t.matches(times) else t  # head= may have moved them both
        if not recording.components:
            warn_of_role(headers, key)
        factors = gains(headers, source.holds_integers)
        _warn_of_dead(name, factors == 0, first)
    else:
        name, t, layout = source.name, source.axes[0], source.further(1)
        samples, headers, factors = RsfSamples(source, kept=True), first.headers, None
    if key == "z" and headers and headers.has("polarity"):
        factors = vertical_signs(headers) * (1.0 if factors is None else factors)
    assert samples
    ours, theirs = ([axis for axis in axes if axis.n > 1] for axes in (first.layout, layout))
    if len(ours) == len(theirs) and first.headers is None:
        is_alike = all(map(Axis.matches, ours, theirs))
    else:
        is_alike = size_of(ours) == size_of(theirs)
    if not (first.t.matches(t) and is_alike):
        raise InputError(
            f"{name} has the axes {described([t, *theirs])} but h1 has "
            f"{described([first.t, *ours])}; window and sort all components alike"
        )
    return Component(Panel(samples, t, 0, factors))


def _warn_of_dead(name: str, dead: Mask, first: TraceSet) -> None:
    if dead.size == first.survey.count and (lost := dead & first.survey.geometry().live).any():
        warn(
            f"{counted(lost, dead.size)} are dead in {name} but live in h1, and are rotated as if "
            "that were still; mark them dead in h1 too, with trid=2"
        )


def _require_same_stations(headers: Headers, first: Headers) -> None:
    if headers.layout == first.layout:
        for word in (*STATION_WORDS, "offset", "delrt"):
            differs = (headers[word] != first[word]) & (headers.value(word) != first.value(word))
            if differs.any():
                raise InputError(
                    f"{word} of trace {differs.argmax()} is not the same in {headers.name} and "
                    f"{first.name}; window and sort all components alike"
                )


def _require_same_places(key: str, survey: Survey, first: Survey) -> None:
    """Refuse a component whose ``survey`` puts a trace elsewhere on the map than h1's does."""
    if survey.count != first.count:
        return  # the comparison of the axes says so
    places = []
    for each in survey, first:
        at = each.geometry()
        ends = on_map(each, np.stack([np.c_[at.sx, at.gx], np.c_[at.sy, at.gy]], axis=1))
        places.append(np.where(at.live[:, None], np.c_[ends.reshape(-1, 4), at.delay], np.nan))
    if (differs := (np.abs(places[0] - places[1]) > 1e-6).any(axis=1)).any():
        raise InputError(
            f"trace {differs.argmax()} has other stations or another delay in {key} than in h1; "
            "window and sort all components alike"
        )
