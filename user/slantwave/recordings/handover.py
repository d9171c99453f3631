"""The headers by which one program tells the next all that it knew of the traces."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.recordings.headers import times
from slantwave.recordings.headers.offsets import agree
from slantwave.recordings.headers.standard import STANDARD
from slantwave.recordings.headers.words import UNDER, Headers, scaled
from slantwave.recordings.listing import Listing
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.trace_sets import TraceSet
from slantwave.surveys.maps import on_map
from slantwave.surveys.survey import Geometry, Survey

_ROUNDING, _TIMING = 1e-4, 0.01
"""Stock programs need whole numbers, for which a station may move by this share of the longest
offset, and a trace by this share of a sample."""

_SCALARS = (1.0, -10.0, -100.0, -1000.0, -10000.0)


def as_used(traces: TraceSet, listing: Listing) -> Headers:
    """Headers that give these ``traces``, once read, with none of the ``listing``'s overrules."""
    assert traces.headers
    headers = traces.headers.loaded([word for words in UNDER.values() for word in words])
    at, t, ones = traces.survey.geometry(), traces.t, np.ones(headers.count)
    if listing.scalco is not None:
        headers = headers.changed(scalco=listing.scalco * ones)
    error = _ROUNDING * at.distance[at.live].max()
    headers = _with_values(headers, _places(headers, traces.survey, at), error)
    headers = _with_values(headers, _levels(headers, listing, at), error)
    headers = _with_starts(headers, t)
    headers = _with_offsets(headers, at).changed(ns=t.n * ones, dt=round(1e6 * t.d) * ones)
    if isinstance(traces.samples, SegyFile) and traces.samples.holds_integers:
        headers = headers.changed(trwf=0 * ones)  # the samples have been weighted
    return headers


def _places(headers: Headers, survey: Survey, at: Geometry) -> dict[str, Floats]:
    """The stations on the map. A dead trace keeps its own."""
    ends = on_map(survey, np.stack([np.c_[at.sx, at.gx], np.c_[at.sy, at.gy]], axis=1))
    places = zip(("sx", "gx", "sy", "gy"), ends.reshape(-1, 4).T, strict=True)
    return {word: np.where(at.live, values, headers.value(word)) for word, values in places}


def _levels(headers: Headers, listing: Listing, at: Geometry) -> dict[str, Floats]:
    """The elevations, with any depths that came from a table or from the caller."""
    levels, datum = {"gelev": headers.value("gelev")}, headers.datum or 0.0
    if listing.sz or "sz" in headers.words:
        levels["sdepth"] = at.sz if listing.sz else headers["sz"]
        levels["selev"] = np.full(headers.count, datum)
    if listing.rz or "gz" in headers.words:
        levels["gelev"] = datum - (at.gz if listing.rz else headers["gz"])
    return levels


def _with_starts(headers: Headers, t: Axis) -> Headers:
    """The headers with the starts of traces on the axis ``t``, and the same statics still due."""
    origin, due = round(t.o, 3), 1000 * times.statics(headers)
    starts = 1000 * (origin + times.starts(headers) - (headers.origin or 0.0))
    moments = {"delrt": starts}
    if headers.has("laga", "lagb") and ((starts == 0) != (headers["delrt"] == 0)).any():
        others = headers.value("gstat") - headers.value("tstat")  # lags count where delrt is zero
        moments |= {"sstat": due - others, "laga": 0 * due, "lagb": 0 * due}
    # sfsegywrite stores the axis's start in milliseconds, whatever the scalar.
    scalars = _SCALARS[:1] if origin else _SCALARS
    headers = _with_values(headers, moments, 1000 * _TIMING * abs(t.d), scalars)
    return replace(headers, origin=origin)


def _with_offsets(headers: Headers, at: Geometry) -> Headers:
    """The headers with the stations' own ``offset``, where theirs is another or was replaced."""
    is_lost = "sx" in headers.overruled and not headers.has("offset")
    if not (is_lost or headers.has("offset")):
        return headers
    stations = np.c_[at.sx, at.sy, at.gx, at.gy].reshape(-1, 2, 2)
    is_kept = (agree(stations, headers["offset"], at.live) & (not is_lost)) | ~at.live
    own = np.rint(np.copysign(at.distance, np.where(at.offset, at.offset, at.gy - at.sy)))
    return headers.changed(offset=np.where(is_kept, headers["offset"], own))


def _with_values(
    headers: Headers, values: Mapping[str, Floats], error: float, scalars: Sequence[float] = ()
) -> Headers:
    """The headers with these true ``values`` of some words that share a scalar.

    Of these ``scalars``, or else of its own and the usual ones, the first is taken that rounds them
    least. If that is out by more than ``error``, they are not rounded.
    """
    name, words = next(each for each in UNDER.items() if values.keys() <= {*each[1]})
    every = {word: headers.value(word) for word in words if headers.has(word)} | dict(values)
    table, limit = np.array([*every.values()]), np.iinfo(STANDARD[words[0]].kind).max

    def missed(scalar: Floats | float) -> float:
        stored = np.rint(scaled(table, -scalar))
        miss = np.abs(scaled(stored, scalar) - table).max()
        return max(float(miss), error / 1000) if np.abs(stored).max() <= limit else math.inf

    own = headers.scalar(words[0])
    choices: Sequence[Floats | float] = scalars or [own, *_SCALARS]
    scalar = min(choices, key=missed)
    stored = np.rint(scaled(table, -scalar))
    if missed(scalar) > error:
        scalar, stored = 1.0, table
    word = headers[name] if scalar is own else np.full(headers.count, scalar)
    return headers.changed(**dict(zip(every, stored, strict=True)), **{name: word})
