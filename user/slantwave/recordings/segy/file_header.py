"""The textual and the binary header of a SEG-Y file: what they claim, which may be junk."""

import string
from dataclasses import dataclass
from itertools import islice
from typing import Self

import numpy as np

from slantwave.recordings.segy.formats import FORMATS, ORDERS, Order, decoded, width_of
from slantwave.recordings.segy.paths import Source

RECORD, FILE_HEADER, TAPE_LABEL = 3200, 3600, 128
"""The bytes in a record of text, in that and the binary header, and in a tape's label."""

_LETTERS = {code: string.printable.encode(code) for code in ("cp037", "latin-1")}
_LEAST_LETTERS = 0.9
"""The share of text that is printable. Of random bytes, four in ten are."""

_SHORTEST_TEXT = 5
"""Four letters and then zeros may be a blank trace with a number."""

_MOST_RECORDS = 10_000
"""How far the end of extended text is sought: 32 MB, where a few records are usual."""

_UNITS = {1: "m", 2: "ft"}


def _code_of(stored: bytes) -> str:
    """EBCDIC or ASCII, whichever leaves fewer bytes unprintable. A blank of EBCDIC is ASCII's @."""
    return min(_LETTERS, key=lambda code: len(stored.translate(None, _LETTERS[code])))


def is_text(stored: bytes) -> bool:
    """Whether these bytes are ASCII or EBCDIC, perhaps padded with zeros."""
    stored = stored.rstrip(b"\0")
    others = stored.translate(None, _LETTERS[_code_of(stored)])
    return len(stored) >= _SHORTEST_TEXT and len(others) < (1 - _LEAST_LETTERS) * len(stored)


def text_of(stored: bytes) -> str:
    """A record of text as lines, with a blank for whatever cannot be printed."""
    text = stored.decode(_code_of(stored))
    lines = text.splitlines() if "\n" in text else [text[at : at + 80] for at in range(0, 3200, 80)]
    shown = ("".join(each if each.isprintable() else " " for each in line) for line in lines)
    return "\n".join(line.rstrip() for line in shown).rstrip()


@dataclass(frozen=True)
class FileHeader:
    """The 3600 bytes ``stored`` from the place ``start`` in a file, read in one byte ``order``."""

    start: int
    stored: bytes
    order: Order

    @classmethod
    def readings(cls, source: Source, start: int) -> list[Self]:
        """Each way to take the bytes at ``start``, or behind a tape label there, as a header.

        A known sample format settles it. Failing that, they must begin with text.
        """
        stored = source.read(start, TAPE_LABEL + FILE_HEADER)
        readings = [
            cls(start + label, stored[label : label + FILE_HEADER], order)
            for label in ((0, TAPE_LABEL) if is_text(stored[:TAPE_LABEL]) else (0,))
            for order in ORDERS
            if len(stored) >= label + FILE_HEADER
        ]
        known = [each for each in readings if each.code in FORMATS]
        return known or (readings if is_text(stored[:RECORD]) else [])

    def whole(self, byte: int, kind: str) -> int:
        """The integer that begins at this byte, counting from 1 as the standard does."""
        stored = self.stored[byte - 1 : byte - 1 + width_of(kind)]
        return int.from_bytes(stored, self.order, signed=kind[0] == "i")

    @property
    def code(self) -> int:
        """The code of the sample format."""
        return self.whole(3225, "i2")

    @property
    def revision(self) -> int:
        """The major revision, which some writers put in the minor's byte. Junk there means 0."""
        stated = max(self.stored[3500:3502])
        return stated if stated <= 2 else 0

    @property
    def swaps_pairs(self) -> bool:
        """Whether it states revision 2's third byte order, in which each pair is swapped."""
        return self.stored[3296:3300] == b"\2\1\4\3"

    @property
    def unit(self) -> str:
        """The unit of length, if one is stated."""
        return _UNITS.get(self.whole(3255, "i2"), "")

    @property
    def is_reversed(self) -> bool:
        """Whether the polarity code is 2: a rise in pressure, or upward motion, is positive."""
        return self.whole(3257, "i2") == 2

    @property
    def interval(self) -> int:
        """The whole microseconds between samples."""
        return self.whole(3217, "u2")

    @property
    def extended_interval(self) -> float:
        """The same as a double. Before revision 2 these bytes were unassigned."""
        stored = np.frombuffer(self.stored, np.uint8)[None, 3272:3280]
        return float(decoded(stored, "f8", self.order)[0, 0])

    @property
    def counts(self) -> list[int]:
        """The counts of samples in a trace that it may be stating, the likelier first."""
        plain, extended = self.whole(3221, "u2"), self.whole(3269, "i4")
        return [extended, plain] if self.revision == 2 else [plain, extended]

    @property
    def extensions(self) -> list[int]:
        """The counts of extensions to each trace header that it may be stating.

        Revision 2.0 gives that word four bytes, and 2.1 two.
        """
        stated = [self.whole(3507, "u2"), self.whole(3507, "u4")]
        return [*stated, 0] if self.revision == 2 else [0, *stated]

    @property
    def traces(self) -> int:
        """The count of traces in the file, or 0 if none is stated."""
        return self.whole(3513, "u8") if self.revision == 2 else 0

    @property
    def trailers(self) -> int:
        """The count of records behind the last trace, or 0 if none is stated."""
        return max(self.whole(3529, "i4"), 0) if self.revision == 2 else 0

    def first_traces(self, source: Source) -> list[int]:
        """The places where the first trace may begin: at once, as stated, or where text ends."""
        end, records = self.start + FILE_HEADER, self.whole(3505, "i2")
        places = [end, self.start + self.whole(3521, "u8"), end + RECORD * records]
        following = range(end, min(source.size, end + _MOST_RECORDS * RECORD), RECORD)
        places += islice((at for at in following if not is_text(source.read(at, RECORD))), 1)
        if records == -1:
            places += islice((at + RECORD for at in following if _ends_text(source, at)), 1)
        return [place for place in dict.fromkeys(places) if place >= end]


def _ends_text(source: Source, place: int) -> bool:
    """Whether the record at this place is the stanza EndText."""
    stored = source.read(place, 80)
    return "((seg:endtext))" in stored.decode(_code_of(stored)).lower().replace(" ", "")
