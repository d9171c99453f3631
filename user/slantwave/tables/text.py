"""The lines of a text file, however it was saved."""

import codecs
import io
from collections.abc import Iterator, Sequence

from slantwave.common.errors import InputError

_BLOCK = 1 << 21
_LONGEST_LINE = 1 << 16
_OPEN_QUOTE_LINES = 100
_MOST_LISTED = 6

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "it is a spreadsheet or a zip archive; save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "it is a spreadsheet; save the sheet as CSV",
    b"\x1f\x8b": "it is compressed; unpack it, or give it as <(zcat file)",
}


def blocks_of_lines(stream: io.BufferedReader) -> Iterator[list[str]]:
    """The lines, without their ends, a few megabytes at a time and never parted inside quotes.

    Bytes that are not UTF-8 can only be in names and remarks. They are kept as they are.
    """
    encoding = _encoding(stream.peek(64)[:64])
    text = io.TextIOWrapper(
        stream, encoding, "surrogateescape" if encoding == "utf-8" else "replace"
    )
    try:
        while block := text.read(_BLOCK):
            block += text.readline(_LONGEST_LINE + 1)
            inside = block.count('"') % 2
            for _ in range(_OPEN_QUOTE_LINES if inside else 0):
                block += (line := text.readline(_LONGEST_LINE + 1))
                if line.count('"') % 2:
                    break
            # Joined files have a mark in their middle, and DOS ended a file with control-Z.
            lines = block.replace("\ufeff", "").replace("\x1a", "").removesuffix("\n").split("\n")
            if "\0" in block or max(map(len, lines)) > _LONGEST_LINE:
                raise InputError(
                    "it is not a text table; give rows of text, or an RSF file whose name ends "
                    "in .rsf"
                )
            yield lines
    finally:
        text.close()


def _encoding(start: bytes) -> str:
    for magic, message in _NOT_TEXT.items():
        if start.startswith(magic):
            raise InputError(message)
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return "utf-8"


def shown(text: str) -> str:
    """A user's text, quoted and cut short for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some_of(names: Sequence[str]) -> str:
    """The first few of a user's ``names``, for a message."""
    return ", ".join(map(shown, names[:_MOST_LISTED])) + ", ..." * (len(names) > _MOST_LISTED)
