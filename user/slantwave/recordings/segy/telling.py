"""Telling SEG-Y and SU files from RSF and from text."""

import io
import re
from pathlib import Path

from slantwave.common.inputs import PathLike

_RSF_KEY = re.compile(rb"\b(?:n1|in|data_format)=")


def is_segy(path: PathLike, stream: io.BufferedReader) -> bool:
    """Whether a file is binary and not RSF. No text has four zero bytes in a row."""
    is_named = Path(path).suffix.lower() in (".sgy", ".segy", ".su")
    return bytes(4) in stream.peek() and (is_named or not is_rsf(path, stream))


def is_rsf(path: PathLike, stream: io.BufferedReader) -> bool:
    """Whether a file is an RSF header."""
    return Path(path).suffix == ".rsf" or bool(_RSF_KEY.search(stream.peek()))
