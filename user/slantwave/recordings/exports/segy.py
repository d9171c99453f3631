"""Images, gathers, volumes, models and sections as SEG-Y, written a block of traces at a time."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError, note, warn
from slantwave.common.labels import SIDEWAYS, is_angle, kind_of
from slantwave.common.machine.progress import track
from slantwave.common.units import LENGTHS, length_unit, symbol_of
from slantwave.recordings.exports.contents import is_table
from slantwave.recordings.exports.places import Places, whole_unit
from slantwave.recordings.exports.segy_axis import depth_parts, milliseconds_in, sample_words
from slantwave.recordings.exports.segy_words import (
    GridWords,
    StationWords,
    holds_stations,
    is_whole,
)
from slantwave.recordings.headers.standard import STANDARD
from slantwave.rsf.header import Header
from slantwave.rsf.reader import Reader

_IEEE = 5
_SEISMIC, _DEPTH_DOMAIN = 1, 25  # trace identification codes; the second is from revision 2
_SYSTEMS = {"m": 1, "ft": 2}
_AS_RECORDED, _ENSEMBLES, _STACKED = 1, 2, 4  # sorting codes
_BLOCK_SAMPLES = 1 << 20
_CARDS, _CARD_WIDTH = 40, 76


class Segy:
    """The SEG-Y file of the samples under a ``header``, which is refused if none can hold them."""

    def __init__(self, header: Header) -> None:
        self._header, first = header, header.axes[0]
        _require_traces(header)
        self._places = places = Places(header, is_section=True)
        self._is_time = kind_of(first) == "time"
        self._stated = length_unit(*header.axes[self._is_time :])
        self._unit, factor = whole_unit(self._stated)
        self._parts = 1 if self._is_time else depth_parts(first, factor)
        finer = replace(first, n=(first.n - 1) * self._parts + 1, d=first.d / self._parts)
        self._samples = sample_words(finer, milliseconds_in(first) if self._is_time else factor)
        self._words = (
            StationWords(header, places, factor)
            if holds_stations(header)
            else GridWords(places, factor)
        )

    def write(self, source: Reader, path: Path) -> None:
        """Write the samples of ``source``."""
        import segyio

        spec, count = segyio.spec(), size_of(self._header.axes[1:])
        spec.format, spec.samples, spec.tracecount = _IEEE, range(self._samples.ns), count
        most, first = max(_BLOCK_SAMPLES // self._samples.ns, 1), 0
        with segyio.create(str(path), spec) as file:
            file.text[0] = _cards(self._description())
            file.bin.update(**self._binary_header())
            for block in track(source.blocks(1, most), -(-count // most), "block"):
                for words, trace in zip(self._headers(first, len(block)), block, strict=True):
                    file.header[first], file.trace[first] = words, self._finer(trace)
                    first += 1
        self._remark()

    def _finer(self, trace: Floats) -> Floats:
        """The ``trace`` on the file's depths. Like any model, it is linear between its own."""
        if self._parts == 1:
            return trace
        places = np.arange(self._samples.ns) / self._parts
        return np.asarray(np.interp(places, np.arange(trace.size), trace), np.float32)

    def _headers(self, first: int, count: int) -> Iterator[dict[int, int]]:
        """The words of ``count`` traces, by their bytes."""
        traces, decimals = np.arange(first, first + count), self._words.decimals
        words = {
            **self._words(traces),
            **self._samples._asdict(),
            **dict.fromkeys(("tracl", "tracr"), traces + 1),
            "trid": _SEISMIC if self._is_time else _DEPTH_DOMAIN,
            "scalco": -(10**decimals) if decimals else 1,
            "scalel": 1,
            "counit": 1,  # lengths, and not seconds of arc
        }
        rows = np.rint(np.broadcast_arrays(*words.values())).astype(np.int64).T
        starts = [STANDARD[name].byte for name in words]
        return (dict(zip(starts, row, strict=True)) for row in rows.tolist())

    def _binary_header(self) -> dict[str, int]:
        """Its words, under segyio's names."""
        is_recorded = isinstance(self._words, StationWords)
        is_gathered = isinstance(self._words, GridWords) and self._words.gather == 1
        fold = self._header.axes[1].n if is_recorded or is_gathered else 1
        return {
            **dict.fromkeys(("hdt", "dto"), self._samples.dt),
            **dict.fromkeys(("ntrpr", "fold"), fold if fold < 2**15 else 0),
            "nart": 0,
            "tsort": _AS_RECORDED if is_recorded else _ENSEMBLES if is_gathered else _STACKED,
            "mfeet": _SYSTEMS.get(self._unit, 0),
            "rev": 1,
            "trflag": 1,  # every trace has the same length
        }

    def _description(self) -> Iterator[str]:
        """The sentences of the textual header. What a user wrote comes last, and may be cut."""
        keys, samples = self._header.keys, self._samples
        domain, unit = ("Time", "ms") if self._is_time else ("Depth", self._unit or "(no unit)")
        first = samples.delrt * (samples.tscalar if samples.tscalar > 0 else -1 / samples.tscalar)
        yield f"{domain} domain. Written by slantwave. Samples are 4-byte IEEE floats."
        yield f"{domain}: {samples.ns} samples from {first:.9g} by {samples.dt / 1e3:g} {unit}"
        yield f"{_bytes('dt')}: sample interval, in thousandths of that unit"
        yield f"{_bytes('delrt')}: first sample, under the scalar in {_bytes('tscalar').lower()}"
        yield f"Unit of length: {self._unit or 'not stated'}"
        yield f"{_bytes('cdpx')}: CDP easting. {_bytes('cdpy')}: CDP northing"
        yield f"{_bytes('scalco')}: scalar of the coordinates"
        if isinstance(self._words, GridWords):
            yield from _grid_description(self._words, whole_unit(self._stated)[1])
        else:
            yield f"Bytes 73-88: source and receiver. {_bytes('offset')}: offset"
            yield f"{_bytes('fldr')}: gather. {_bytes('tracf')}: trace within it"
        crs = self._places.crs
        code = ":".join(crs.to_authority() or ()) if crs else ""
        yield f"CRS: {code} {crs.name if code else keys['crs']}" if crs else "CRS: not stated"
        programs = [entry.program for entry in self._header.history if entry.program[:2] == "sf"]
        told = {"Values": "label", "Unit of the values": "unit", "Title": "title"}
        yield from (f"{name}: {keys[key]}" for name, key in told.items() if key in keys)
        if programs:
            yield f"Made by: {' '.join(programs)}"

    def _remark(self) -> None:
        """Say what a reader of the file would not expect."""
        first, words = self._header.axes[0], self._words
        if not kind_of(first) and symbol_of(first.unit) not in LENGTHS:
            note("axis 1 is written as depth, since no label says; for time, give label1=Time")
        if self._parts > 1:
            note(
                f"SEG-Y holds no step as long as {abs(first.d):g}, so each is cut into "
                f"{self._parts}, and the samples between are linear"
            )
        if self._unit != self._stated:
            note(f"SEG-Y has no {self._stated}, so depths and coordinates are in {self._unit}")
        if isinstance(words, StationWords):
            return
        if self._places.x is None and not words.numbered and words.gather is not None:
            warn(
                "no axis is a position, so the traces have no coordinates; give label2=Position if "
                "axis 2 is one, or for traces with a table of headers use sfsegywrite tfile="
            )
        elif words.gather is not None:
            axis, scale = self._header.axes[words.gather], words.offset_scale
            is_exact = is_whole(scale * axis.values)
            if scale not in (1, whole_unit(self._stated)[1]) or not is_exact:
                note(f"SEG-Y's offset is a whole number, so it holds {_offset_word(words)}")


def _require_traces(header: Header) -> None:
    first = header.axes[0]
    if is_table(header):
        raise InputError("SEG-Y cannot hold a table; end the name in .nc")
    if kind_of(first) in SIDEWAYS or is_angle(first):
        turned = [axis for axis in header.axes if kind_of(axis) in ("depth", "time") and axis.n > 1]
        remedy = "put that there with sftransp" if turned else "for a map, end the name in .tif"
        raise InputError(
            f"SEG-Y needs depth or time on axis 1, which is {first.label}; {remedy}, or use .nc"
        )
    if first == Axis(first.n):
        raise InputError(
            "axis 1 only counts its samples; export to .nc, or if they are depths give "
            "label1=Depth with o1= and d1="
        )
    if not kind_of(first) and first.unit and symbol_of(first.unit) not in LENGTHS:
        raise InputError(f"SEG-Y needs depth or time on axis 1, which is in {first.unit}; use .nc")


def _grid_description(words: GridWords, factor: float) -> Iterator[str]:
    places = words.places
    east, north = factor * places.origin
    yield f"x runs toward azimuth {places.azimuth:.9g}, and y is anticlockwise from it"
    yield f"x = y = 0 at east {east:.12g}, north {north:.12g}"
    yield f"{_bytes('cdp')}: CDP. {_bytes('iline')}: inline. {_bytes('xline')}: crossline"
    for word, place in words.counted.items():
        axis = places.axes[place]
        span = f"from {axis.o:.12g} by {axis.d:.9g} {axis.unit[:12]}"
        yield f"{_bytes(word)}: 1 to {axis.n} along {_name(axis, place)}, {span}"
    if words.gather is not None:
        yield f"{_bytes('offset')}: {_offset_word(words)}"


def _offset_word(words: GridWords) -> str:
    assert words.gather is not None
    axis, scale = words.places.axes[words.gather], words.offset_scale
    text = _name(axis, words.gather) + (f" in {axis.unit[:12]}" if axis.unit else "")
    rounded = "" if is_whole(scale * axis.values) else ", rounded"
    return text + (f" times {scale:g}" if scale != 1 else "") + rounded


def _name(axis: Axis, place: int) -> str:
    return axis.label[:30] or f"axis {place + 1}"


def _bytes(name: str) -> str:
    word = STANDARD[name]
    return f"Bytes {word.byte}-{word.byte + int(word.kind[1]) - 1}"


def _cards(sentences: Iterator[str]) -> str:
    """Forty cards of 80 characters, in the ASCII that EBCDIC has too."""
    plain = ("".join(c if " " <= c <= "~" else "?" for c in text) for text in sentences)
    lines = [line for text in plain for line in textwrap.wrap(text, _CARD_WIDTH, max_lines=3)]
    lines = [*(lines + [""] * _CARDS)[: _CARDS - 2], "SEG Y REV1", "END TEXTUAL HEADER"]
    return "".join(f"C{number:2} {line:{_CARD_WIDTH}}" for number, line in enumerate(lines, 1))
