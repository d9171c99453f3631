"""Where a file's traces lie. Of the layouts that its words allow, its bytes bear out one."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array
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


class Support(NamedTuple):
    """How well a file bears out a layout. The earlier attributes count for more.

    Attributes
    ----------
    headers
        The share of the places for the next trace headers that have the layout's count of
        samples, or else the first header's ns and dt.
    density
        How many of those there are to a byte. A layout that skips every other trace has half.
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

    def headers(self, rows: Iterable[int]) -> Array:
        """The bytes of the headers of these traces, a row for each."""
        start, stride, size = self.start, self.stride, self.header_size
        places = [start + row * stride for row in rows]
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
        first, *others = (self.source.read(at, TRACE_HEADER)[SAMPLING] for at in places)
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
        return Support(share, share / self.stride, is_whole, first[:2] == count)


def best_layout(source: Source, start: int, overrules: Overrules) -> Layout | None:
    """The layout from ``start`` on that has most support, if any could be SEG-Y or SU.

    Of those that have as much, it is the one that takes the file's words most plainly.
    """
    best = None
    for layout in possible_layouts(source, start, overrules):
        if _is_credible(layout, overrules) and (best is None or layout.support > best.support):
            best = layout
            if best.support.headers == 1 and best.support.is_whole and best.support.is_stated:
                break
    return best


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
    given = overrules.sample_format
    for header in FileHeader.readings(source, start):
        if overrules.orders and header.order != overrules.orders[0]:
            continue
        format = given or FORMATS.get(header.code, IEEE)
        for place in header.first_traces(source):
            first = source.read(place, 2 * TRACE_HEADER)
            if len(first) < TRACE_HEADER or is_text(first[:TRACE_HEADER] + b" "):
                continue
            counts = [
                overrules.nt or 0,
                *header.counts,
                _whole(first, STANDARD["ns"], header.order),
            ]
            extensions = header.extensions
            if first[472:] in _EXTENSION_NAMES:
                counts.append(_whole(first, _EXTENDED_COUNT, header.order))
                extensions = [_whole(first, _EXTENSION_COUNT, header.order), *extensions, 1]
                extensions = [each for each in extensions if each]
            for more, count in product(dict.fromkeys(extensions), _positive(counts)):
                yield Layout(source, header, place, header.order, more, count, format)
    first = source.read(start, TRACE_HEADER)
    if start == 0 and len(first) == TRACE_HEADER and _could_be_su(first):
        orders = overrules.orders[:1] if overrules.orders else ORDERS
        for order in sorted(orders, key=lambda order: _oddness(first, order)):
            for count in _positive([overrules.nt or 0, _whole(first, STANDARD["ns"], order)]):
                yield Layout(source, None, 0, order, 0, count, given or IEEE)


def _positive(counts: Sequence[int]) -> list[int]:
    return [count for count in dict.fromkeys(counts) if count > 0]


def _whole(header: bytes, word: Word, order: Order) -> int:
    stored = header[word.byte - 1 : word.byte - 1 + width_of(word.kind)]
    return int.from_bytes(stored, order, signed=word.kind[0] == "i")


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
