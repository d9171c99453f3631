"""Where a file's traces lie. Of the layouts that its words allow, its bytes bear out one."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product, takewhile
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array, Integers
from slantwave.recordings.headers.standard import STANDARD, Word
from slantwave.recordings.segy.file_header import RECORD, FileHeader, is_text
from slantwave.recordings.segy.formats import (
    FORMATS,
    IEEE,
    ORDERS,
    Format,
    Order,
    decoded,
    width_of,
)
from slantwave.recordings.segy.overrules import Overrules
from slantwave.recordings.segy.paths import Source

TRACE_HEADER = 240
SAMPLING = slice(114, 118)
"""The bytes of ns and dt, which a file's trace headers have in common."""

_EXTENSION_NAMES = (b"SEG00001", "SEG00001".encode("cp037"))
_EXTENDED_COUNT, _EXTENSION_COUNT = Word(377, "u4"), Word(397, "u2")
_WITNESSES = 8
"""The trace headers that are heard after the first: enough that a blank one or two do no harm."""

_MAPPED, _MAPPED_SPACING = 256, 1 << 14
"""So many headers, within so many bytes of each other, are gathered faster from a mapped file."""


class Support(NamedTuple):
    """How well a file bears out a layout.

    Attributes
    ----------
    headers
        The share of the next trace headers, before any text, that have the layout's count of
        samples, or else the first header's ns and dt.
    density
        Traces to a byte, if the second header is such. A layout that skips traces has fewer.
    is_whole, is_stated
        Whether the traces fill the file, and whether the first header states their count.
    """

    headers: float
    density: float
    is_whole: bool
    is_stated: bool


@dataclass(frozen=True)
class Layout:
    """Traces of so many ``samples``, one after another from the place ``start`` of a ``source``.

    Their headers have the byte ``order``, and so many ``extensions``. SU has no ``file_header``.
    """

    source: Source
    file_header: FileHeader | None
    start: int
    order: Order
    extensions: int
    samples: int
    format: Format

    @property
    def header_size(self) -> int:
        """The bytes before each trace's samples."""
        return TRACE_HEADER * (1 + self.extensions)

    @property
    def stride(self) -> int:
        """The bytes from one trace to the next."""
        return self.header_size + self.samples * self.format.width

    @property
    def room(self) -> int:
        """How many whole traces the rest of the file could hold."""
        return (self.source.size - self.start) // self.stride

    @property
    def has_extension_1(self) -> bool:
        """Whether the first extension is the standard's own, whose name may be left zero."""
        name = self.source.read(self.start + 472, 8)
        return self.extensions > 0 and name in (*_EXTENSION_NAMES, bytes(8))

    def place(self, row: int) -> int:
        """Where a trace begins."""
        return self.start + row * self.stride

    def headers(self, rows: Integers) -> Array:
        """The bytes of the headers of these traces, which rise: a row for each."""
        size, places = self.header_size, (self.start + rows * self.stride).tolist()
        if len(rows) >= _MAPPED and places[-1] - places[0] < _MAPPED_SPACING * len(rows):
            with suppress(OSError):  # not every file system can map a file
                span = self.source.mapped(places[0], self.place(int(rows[-1]) + 1))
                return np.asarray(span.reshape(-1, self.stride)[rows - rows[0], :size])
        with self.source.opened() as descriptor:
            stored = b"".join([os.pread(descriptor, size, place) for place in places])
        self.source.require(len(stored) == size * len(places))
        return np.frombuffer(stored, np.uint8).reshape(-1, size)

    def word(self, headers: Array, word: Word) -> Array:
        """The values of one word of these ``headers``."""
        stored = headers[:, word.byte - 1 : word.byte - 1 + width_of(word.kind)]
        return decoded(stored, word.kind, self.order)[:, 0]

    def ends_at(self, place: int) -> bool:
        """Whether the file ends here, but for the records of a trailer."""
        left = self.source.size - place
        if not (self.file_header and left) or left % RECORD:
            return left == 0
        is_stated = left == RECORD * self.file_header.trailers
        return is_stated or is_text(self.source.read(place, RECORD))

    @cached_property
    def support(self) -> Support:
        """How well the file bears this out."""
        places = range(self.start, self.source.size - SAMPLING.stop, self.stride)[: 1 + _WITNESSES]
        headers = takewhile(_is_header, (self.source.read(at, TRACE_HEADER) for at in places))
        first, *others = (header[SAMPLING] for header in headers)
        count = (self.samples % 2**16).to_bytes(2, self.order)
        agree = [
            (any(count) and each[:2] == count) or (any(each) and each == first) for each in others
        ]
        share = sum(agree) / max(len(agree), 1)
        trailers = self.file_header.trailers if self.file_header else 0
        left = self.source.size - self.start
        ends = (left - RECORD * records for records in {0, 1, trailers})
        is_whole = any(
            end > 0 and end % self.stride == 0 and self.ends_at(self.start + end) for end in ends
        )
        return Support(share, any(agree[:1]) / self.stride, is_whole, first[:2] == count)


def best_layout(source: Source, start: int, overrules: Overrules) -> Layout | None:
    """The layout from ``start`` on that has most support, if any could be SEG-Y or SU.

    Of those that have as much, it is the one that the fewest words contradict.
    """
    best, most = None, None
    for layout in possible_layouts(source, start, overrules):
        if best and best.support.headers and best.support.is_stated and layout.start > best.start:
            continue  # it would pass over traces
        support, against = layout.support, _words_against(layout, overrules.nt)
        rank = support.headers, support.density, support.is_whole, -against
        if _is_credible(layout, overrules) and (most is None or rank > most):
            best, most = layout, rank
            if support.headers == 1 and support.is_whole and not against:
                break
    return best


def _words_against(layout: Layout, nt: int | None) -> int:
    """How many statements of a trace's size a layout must take as wrong. ``nt`` outweighs all."""
    against = 4 * (nt not in (None, layout.samples)) + (not layout.support.is_stated)
    if header := layout.file_header:
        stated = {*header.extensions} - {0} if header.revision == 2 else set()
        against += (layout.samples not in header.counts) + (
            layout.extensions not in (stated or {0})
        )
    return against


def _is_credible(layout: Layout, overrules: Overrules) -> bool:
    """Whether there is more to say for a layout than could be said of any file."""
    header, support = layout.file_header, layout.support
    if support.headers or (support.is_whole and layout.samples == overrules.nt):
        return True
    if header is None:
        return support.is_whole and layout.room == 1
    signs = header.code in FORMATS, is_text(header.stored[:RECORD]), support.is_whole
    return sum((*signs, support.is_stated)) > 1


def possible_layouts(source: Source, start: int, overrules: Overrules) -> Iterator[Layout]:
    """Every layout that some word allows, as SEG-Y and then as SU."""
    given, orders = overrules.sample_format, overrules.orders[:1] if overrules.orders else ORDERS
    for header in FileHeader.readings(source, start):
        stated = given or FORMATS.get(header.code, IEEE)
        for place in header.first_traces(source) if header.order in orders else ():
            for sizes in _sizes(header, source.read(place, 2 * TRACE_HEADER), overrules.nt):
                yield Layout(source, header, place, header.order, *sizes, stated)
    first = source.read(start, TRACE_HEADER)
    if start == 0 and len(first) == TRACE_HEADER and _could_be_su(first):
        for order in sorted(orders, key=lambda order: _oddness(first, order)):
            for count in _positive([overrules.nt or 0, _whole(first, STANDARD["ns"], order)]):
                yield Layout(source, None, 0, order, 0, count, given or IEEE)


def _sizes(header: FileHeader, first: bytes, nt: int | None) -> Iterable[tuple[int, int]]:
    """The counts of extensions and of samples that SEG-Y may have, whose traces begin so."""
    if len(first) < TRACE_HEADER or not _is_header(first[:TRACE_HEADER]):
        return ()
    extensions, order = header.extensions, header.order
    counts = [nt or 0, *header.counts, _whole(first, STANDARD["ns"], order)]
    if first[472:] in _EXTENSION_NAMES:
        counts.append(_whole(first, _EXTENDED_COUNT, order))
        extensions = _positive([_whole(first, _EXTENSION_COUNT, order), *extensions, 1])
    return product(dict.fromkeys(extensions), _positive(counts))


def _positive(counts: Sequence[int]) -> list[int]:
    return [count for count in dict.fromkeys(counts) if count > 0]


def _whole(header: bytes, word: Word, order: Order) -> int:
    stored = header[word.byte - 1 : word.byte - 1 + width_of(word.kind)]
    return int.from_bytes(stored, order, signed=word.kind[0] == "i")


def _is_header(stored: bytes) -> bool:
    """Whether these bytes could be a trace header, as text cannot."""
    return bytes(4) in stored or not is_text(stored)


def _could_be_su(header: bytes) -> bool:
    """Whether these bytes have a header's unset words, and not the repeats of a raw model."""
    is_constant = any(header[108:120]) and header[108:116] == header[112:120]
    return bytes(4) in header and not is_constant


def _oddness(header: bytes, order: Order) -> int:
    """The bits that a header's integers need. Read backward, small numbers become large.

    An interval that is not round costs a further byte, since 10,000 µs backward is only 4135.
    """
    words = [word for word in STANDARD.values() if word.byte < STANDARD["cdpx"].byte]
    bits = sum(_whole(header, word, order).bit_length() for word in words)
    return bits + 8 * bool(_whole(header, STANDARD["dt"], order) % 25)
