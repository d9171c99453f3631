"""Telling SEG-Y and SU files from RSF and from text."""

import io
import re
from pathlib import Path

from slantwave.common.inputs import PathLike, named, open_input
from slantwave.recordings.segy.paths import Paths, paths_of
from slantwave.rsf.header import END

_RSF_KEY = re.compile(rb"\b(?:n1|in|data_format)=")


def open_unless_segy(key: str, given: Paths) -> io.BufferedReader | None:
    """The one file of ``key=given``, or None if it is SEG-Y or SU, as several files must be."""
    path, *others = paths_of(key, given)
    if others:
        return None
    stream = open_input(path, named(key, path))
    if not is_segy(path, stream):
        return stream
    stream.close()
    return None


def is_segy(path: PathLike, stream: io.BufferedReader) -> bool:
    """Whether a file is for `SegyFile` to read or to explain: it is binary, or named as SEG-Y."""
    is_named = {".sgy", ".segy", ".su"} & {ending.lower() for ending in Path(path).suffixes[-2:]}
    start = stream.peek()
    return _is_binary(start) or (bool(is_named) and b"\0" in start and not holds_rsf(start))


def is_rsf(path: PathLike, stream: io.BufferedReader) -> bool:
    """Whether a file is an RSF header."""
    start = stream.peek()
    return holds_rsf(start) or (Path(path).suffix == ".rsf" and not _is_binary(start))


def holds_rsf(start: bytes) -> bool:
    """Whether a file that begins so is text with RSF's keys, up to any samples packed behind."""
    return not _is_binary(start) and bool(_RSF_KEY.search(start.partition(END)[0]))


def _is_binary(start: bytes) -> bool:
    """No text has four zero bytes in a row, and every binary header and trace header has."""
    return bytes(4) in start.partition(END)[0]
