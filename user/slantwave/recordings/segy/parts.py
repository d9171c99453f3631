"""The traces of a file and their header words: in one part, or in several if files were joined."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers, Mask
from slantwave.common.errors import warn
from slantwave.recordings.headers.standard import STANDARD, Word
from slantwave.recordings.headers.words import UNDER, WORDS, scaled
from slantwave.recordings.samples import consecutive
from slantwave.recordings.segy import refusals
from slantwave.recordings.segy.file_header import FileHeader
from slantwave.recordings.segy.formats import IBM, Order, decode_ibm, decoded
from slantwave.recordings.segy.layouts import TRACE_HEADER, Layout, best_layout
from slantwave.recordings.segy.overrules import Overrules
from slantwave.recordings.segy.paths import Source

_EXTENDED = {
    name: Word(TRACE_HEADER + byte, "f8")
    for name, byte in {
        **{"gelev": 33, "gdepth": 41, "selev": 49, "sdepth": 57, "gdel": 65, "sdel": 73},
        **{"swdep": 81, "gwdep": 89, "sx": 97, "sy": 105, "gx": 113, "gy": 121},
        **{"offset": 129, "dt": 145, "cdpx": 161, "cdpy": 169},
    }.items()
}
"""The doubles of revision 2's first extension. They take no scalar, and zero means unset."""

_SCALAR_OF = {word: scalar for scalar, words in UNDER.items() for word in words}
_OF_SU = {"d1": Word(181, "f4"), "f1": Word(185, "f4")}

_BUFFER = 1 << 19
"""The bytes that are read at once: few enough to be decoded while they are in a core's cache."""


@dataclass(frozen=True)
class Part:
    """``count`` traces in one ``layout``, whose samples have the byte ``order``.

    ``words`` has the `WORDS`, dt, and SU's d1 and f1, but for those that are zero throughout.
    """

    layout: Layout
    count: int
    order: Order
    words: Mapping[str, Array]

    def __getitem__(self, word: str) -> Array:
        return self.words.get(word, np.broadcast_to(0, self.count))

    def read_words(self, wanted: Sequence[Word], rows: Integers, values: Floats) -> None:
        """Fill ``values``, word by trace, with the ``wanted`` words of these traces."""
        most = max(_BUFFER // self.layout.header_size, 1)
        for first in range(0, len(rows), most):
            headers = self.layout.headers(rows[first : first + most])
            for row, word in zip(values, wanted, strict=True):
                with np.errstate(invalid="ignore"):
                    row[first : first + most] = self.layout.word(headers, word)

    def stored(self, rows: Integers) -> Array:
        """The bytes of these traces, which rise, with their headers: a row for each."""
        layout, filled = self.layout, 0
        stored = np.empty((len(rows), layout.stride), np.uint8)
        with layout.source.opened() as descriptor:
            for run in consecutive(rows):
                into = stored[filled : filled + run.stop - run.start]
                arrived = os.preadv(descriptor, [into.data], layout.place(run.start))
                layout.source.require(arrived == into.size)
                filled += len(into)
        return stored

    def read(self, rows: Integers, traces: Floats, is_large: bool) -> Mask:
        """Fill ``traces`` from these rows, and say which are finite.

        The compiler is worth waiting for only if the whole input ``is_large``.
        """
        layout, is_finite = self.layout, np.empty(len(rows), bool)
        most = max(_BUFFER // layout.stride, 1)
        for first in range(0, len(rows), most):
            stored, into = self.stored(rows[first : first + most]), traces[first : first + most]
            if is_large and layout.format == IBM:
                decode_ibm(stored.view(np.uint32), self.order != sys.byteorder, into)
            else:
                samples = stored[:, layout.header_size :]
                with np.errstate(over="ignore", invalid="ignore"):
                    into[...] = decoded(samples, layout.format.kind, self.order)
            is_finite[first : first + most] = np.isfinite(into).all(axis=1)
        return is_finite


def parts_of(source: Source, overrules: Overrules) -> Iterator[Part]:
    """The traces of a file, from one pass over their headers."""
    layout = best_layout(source, 0, overrules)
    if layout is None:
        raise refusals.unknown(source, overrules)
    while layout:
        refusals.require_readable(layout, overrules)
        blocks = list(_blocks_of_words(layout, overrules))
        words = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
        counts = words.pop("ns")
        following = _following(layout, len(counts), overrules)
        if not following:
            _require_whole(layout, counts)
        if not len(counts):
            raise refusals.damaged(layout, 0)
        order = overrules.orders[1] if overrules.orders else layout.order
        held = {name: values for name, values in words.items() if values.view(np.uint8).any()}
        yield Part(layout, len(counts), order, held)
        layout = following


def _blocks_of_words(layout: Layout, overrules: Overrules) -> Iterator[dict[str, Array]]:
    """The words of the traces, until a trailer or another file's header stands in a trace's place.

    That can be only where ns changes. The blocks grow, so that little is read beyond a short file.
    """
    first, size, last = 0, 128, layout.samples % 2**16
    is_extended = layout.has_extension_1
    while True:
        stop = min(first + size, layout.room)
        headers = layout.headers(np.arange(first, stop))
        counts = np.r_[last, layout.word(headers, STANDARD["ns"])]
        changes = (np.diff(counts) != 0) & (counts[1:] != layout.samples % 2**16)
        ends = (
            row
            for row in (first + np.flatnonzero(changes)).tolist()
            if row and (layout.ends_at(layout.place(row)) or _following(layout, row, overrules))
        )
        end = next(ends, layout.room)
        yield _words_in(layout, headers[: end - first], is_extended)
        if end <= stop:
            return
        first, size, last = stop, min(2 * size, _BUFFER // TRACE_HEADER), counts[-1]


def _words_in(layout: Layout, headers: Array, is_extended: bool) -> dict[str, Array]:
    """The words as stored. A double of the extension is put under its word's scalar."""
    wanted = {name: STANDARD[name] for name in (*WORDS, "ns", "dt")}
    wanted |= {} if layout.file_header else _OF_SU
    words = {name: layout.word(headers, word).astype(word.kind) for name, word in wanted.items()}
    if not is_extended:
        return words
    exact = {name: layout.word(headers, word) for name, word in _EXTENDED.items()}
    has_elevation = (exact["gelev"] != 0) | (words["gelev"] != 0)
    exact["gelev"] = np.where(has_elevation, exact["gelev"], -exact["gdepth"])
    for name in words.keys() & exact.keys():
        scalar = words[_SCALAR_OF[name]].astype(float) if name in _SCALAR_OF else 1.0
        with np.errstate(all="ignore"):
            stored = scaled(exact[name], -scalar)
        words[name] = np.where(np.isfinite(stored) & (stored != 0), stored, words[name])
    return words


def _following(layout: Layout, row: int, overrules: Overrules) -> Layout | None:
    """The layout of another SEG-Y file, if one begins where this trace would."""
    place, ours = layout.place(row), layout.file_header
    if not (ours and FileHeader.readings(layout.source, place)):
        return None
    found = best_layout(layout.source, place, overrules)
    if not (found and found.file_header):
        return None
    theirs = found.file_header
    is_alike = theirs.stored[3216:3226] == ours.stored[3216:3226]
    is_sound = found.support.is_stated and found.samples in theirs.counts
    return found if is_alike or is_sound else None


def _require_whole(layout: Layout, counts: Array) -> None:
    """Refuse a file that does not end with its traces, whose headers state these ``counts``.

    SEG-Y may have any counts there, if its size agrees with its binary header.
    """
    usual = counts[0] if len(counts) and not layout.support.is_stated else layout.samples % 2**16
    odd = np.flatnonzero(counts != usual)
    first_odd = int(odd[0]) if odd.size else len(counts)
    refusals.require_one_length(layout, first_odd)
    sound = int(np.flatnonzero(counts == usual).max(initial=-1)) + 1
    end = layout.place(len(counts))
    rest = layout.source.read(end, layout.stride)
    is_padded = len(rest) >= TRACE_HEADER and not any(rest)  # to fill a tape's last block
    if not (is_padded or layout.ends_at(end)):
        is_lost = sound < len(counts) and layout.support.headers > 0
        raise refusals.damaged(layout, max(first_odd - 1, 1) if is_lost else len(counts))
    header = layout.file_header
    if header is None and counts[sound:].any():
        raise refusals.damaged(layout, max(first_odd - 1, 1))
    if header and header.traces > len(counts):
        warn(
            f"{layout.source.name} has {len(counts)} traces, but its binary header lists "
            f"{header.traces}; check that it was copied whole"
        )
