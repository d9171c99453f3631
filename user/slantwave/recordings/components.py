"""The components of a multicomponent survey: in one file, told apart by ``trid``, or in several."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis, described, size_of
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.files import open_traces
from slantwave.recordings.headers.words import (
    CROSSLINE,
    DEAD,
    INLINE,
    STATION_WORDS,
    VERTICAL,
    Headers,
)
from slantwave.recordings.recording import Recording
from slantwave.recordings.samples import RsfSamples
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.trace_sets import Panel, TraceSet
from slantwave.recordings.traces import Traces, recording_of
from slantwave.surveys import Survey
from slantwave.surveys.maps import on_map

_CODES = {"h2": CROSSLINE, "z": VERTICAL}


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
    first = INLINE if is_mixed and recording.trid is None else recording.trid
    traces = replace(recording, trid=first).open()
    if size_of(traces.further) > 1:
        raise InputError("the input has further axes; give one component, and the others as files")
    panel = next(traces.panels(again=True))
    if traces.headers is None or not is_mixed:
        return traces, [Component(panel), *(_opened(*each, traces) for each in others.items())]

    if any(each is not None for each in others.values()):
        raise InputError("z= is given without h2=; give both, or neither for a file of all three")
    headers = traces.headers
    own = np.flatnonzero(headers["trid"] == first)
    rows = [own, *(_partners(headers, own, name) for name in others)]
    is_whole = np.min(rows, axis=0) >= 0
    if not is_whole.all():
        warn(
            f"{np.count_nonzero(~is_whole)} of {own.size} traces lack another component with the "
            "same stations, and are left out; mark all of their components dead, with trid=2"
        )
    taken = headers.take(own)
    trid = np.where(is_whole & traces.survey.geometry().live[own], taken["trid"], DEAD)
    taken = replace(taken, words={**taken.words, "trid": trid})
    listed = replace(recording, trid=first).listed(taken, traces.t, {})
    return listed, [Component(panel, np.maximum(each, 0)) for each in rows]


def _partners(headers: Headers, own: Integers, name: str) -> Integers:
    """The row of the component ``name`` for each of the rows ``own``, or -1."""
    others = np.flatnonzero(headers["trid"] == _CODES[name])
    if not others.size:
        raise InputError(
            f"{name}= is missing, and {headers.name} has no trace with trid={_CODES[name]}; "
            f"give {name}= as a file"
        )
    both = np.r_[own, others]
    places = np.stack([headers[word][both] for word in (*STATION_WORDS, "offset")], axis=1)
    station = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    ours, theirs = (_with_repeats(each, both.size) for each in np.split(station, [own.size]))
    _, matched, partner = np.intersect1d(ours, theirs, return_indices=True)
    rows = np.full(own.size, -1)
    rows[matched] = others[partner]
    return rows


def _with_repeats(station: Integers, bound: int) -> Integers:
    """A number for each trace, from its pair of stations and how often that was shot before."""
    order = np.argsort(station, kind="stable")
    repeat = np.empty_like(station)
    repeat[order] = np.arange(station.size) - np.searchsorted(station[order], station[order])
    return np.asarray(station * bound + repeat)


def _opened(key: str, given: object, first: TraceSet) -> Component:
    """The component ``key``, which must hold the same traces as ``first``."""
    if given is None:
        raise InputError(f"{key}= is missing; orient=auto needs the vertical, positive downward")
    samples: RsfSamples | SegyFile | None
    if isinstance(given, Traces):
        held = replace(recording_of(given), areal=True).open()
        name, samples, t, layout = key, held.samples, held.t, (*held.layout, *held.further)
        _require_same_places(key, held.survey, first.survey)
    elif isinstance(source := open_traces(key, given), SegyFile):
        name, samples, t, layout = source.name, source, source.t, source.headers.layout
        if isinstance(first.samples, SegyFile):
            _require_same_stations(source.headers, first.samples.headers)
    else:
        name, t, layout = source.name, source.axes[0], source.further(1)
        samples = RsfSamples(source, kept=True)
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
    return Component(Panel(samples, t, 0))


def _require_same_stations(headers: Headers, first: Headers) -> None:
    if headers.layout == first.layout:
        for word in (*STATION_WORDS, "offset", "delrt"):
            if (differs := headers[word] != first[word]).any():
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
