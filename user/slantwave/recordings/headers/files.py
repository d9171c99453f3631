"""Trace headers from ``head=``: the table of ``sfsegyread tfile=``, SEG-Y, or a table of text."""

import io
import os
import re
from pathlib import Path

import numpy as np

from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.common.inputs import PathLike, named, open_input
from slantwave.recordings.headers.words import STATION_WORDS, WORDS, Headers
from slantwave.recordings.segy import SegyFile
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import runs
from slantwave.tables.headings import heading
from slantwave.tables.reading import parse_table
from slantwave.tables.table import Table

SEGY_KEYS = 91
"""The columns of sfsegyread's table."""

_RSF_KEY = re.compile(rb"\b(?:n1|in|data_format)=")

_ENOUGH = (["sx", "sy", "rx", "ry"], ["sx", "rx"], ["sx", "offset"], ["rx", "offset"])
"""The columns that place a trace in a text table. With no headings, it has the first set."""

_RENAMED = {"rx": "gx", "ry": "gy", "rz": "gz"}
_COLUMNS = [*_ENOUGH[0], "sz", "rz", *(word for word in WORDS if word not in STATION_WORDS)]


def open_traces(key: str, given: object) -> Reader | SegyFile:
    """The traces that the parameter ``key`` gives: a SEG-Y, SU or RSF file, or a cube."""
    if not isinstance(given, str | os.PathLike):
        return open_rsf(key, given)
    stream = open_input(given, name := named(key, given))
    if not _is_segy(given, stream):
        return Reader(stream, name, Path(given).parent)
    stream.close()
    return SegyFile(key, given)


def read_headers(given: object, traces: int | None = None) -> Headers:
    """The headers of ``head=``, in any file or a cube, for so many ``traces`` if known."""
    if isinstance(given, Headers):
        return given
    if not isinstance(given, str | os.PathLike):
        return _from_rsf(open_rsf("head", given), traces)
    stream = open_input(given, name := named("head", given))
    if _is_segy(given, stream):
        stream.close()
        return SegyFile("head", given).headers
    if _is_rsf(given, stream):
        return _from_rsf(Reader(stream, name, Path(given).parent), traces)
    try:
        columns, table = _parsed(stream)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    found = dict(zip(columns, table.values.T, strict=True)) | dict(table.others)
    words = {_RENAMED.get(column, column): values for column, values in found.items()}
    return Headers(name, words, (Axis(len(table.values), label="Trace"),), table.unit)


def _is_segy(path: PathLike, stream: io.BufferedReader) -> bool:
    """Whether a file is binary and not RSF. No text has four zero bytes in a row."""
    is_named = Path(path).suffix.lower() in (".sgy", ".segy", ".su")
    return bytes(4) in stream.peek() and (is_named or not _is_rsf(path, stream))


def _is_rsf(path: PathLike, stream: io.BufferedReader) -> bool:
    return Path(path).suffix == ".rsf" or bool(_RSF_KEY.search(stream.peek()))


def write_headers(output: Sink, headers: Headers) -> None:
    """Write the `WORDS` of ``headers``, in the columns that sfsegyread gives them."""
    words = {word: values for word, values in headers.words.items() if word in WORDS}
    if "gz" in headers.words:
        words["gelev"] = -headers["gz"]
    if "sz" in headers.words:
        words["sdepth"] = headers["sz"]
    is_whole = all((values == np.rint(values)).all() for values in words.values())
    output.start([Axis(SEGY_KEYS)], headers.layout, dtype=np.int32 if is_whole else np.float64)
    for run in runs(range(headers["trid"].size)):
        rows = np.zeros((run.stop - run.start, SEGY_KEYS))
        for word, values in words.items():
            rows[:, WORDS[word].column] = values[run]
        output.write(rows)


def _parsed(stream: io.BufferedReader) -> tuple[list[str], Table]:
    """The first of the sets of columns that are `_ENOUGH` which the table has, and the table."""
    with stream:
        text = stream.read()

    def parse(columns: list[str]) -> tuple[list[str], Table]:
        others = [column for column in _COLUMNS if column not in columns]
        return columns, parse_table(io.BufferedReader(io.BytesIO(text)), columns, others)

    # A heading that is not known may be a y, so fewer columns pass only if all are known.
    for line in text[:4096].decode("utf-8-sig", "replace").splitlines():
        for columns in _ENOUGH:
            layout = heading(line, columns, _COLUMNS)
            if layout and (columns == _ENOUGH[0] or layout.width == len(set(layout.columns))):
                return parse(columns)
    return parse(_ENOUGH[0])


def _from_rsf(table: Reader, traces: int | None) -> Headers:
    rows = table.columns()
    count, keys = rows.shape
    if keys != SEGY_KEYS == table.axes[-1].n and count != traces:
        raise InputError(
            f"{table.name} is transposed, with its {SEGY_KEYS} keys on axis {len(table.axes)}; "
            "put them on axis 1 with sftransp"
        )
    if keys <= WORDS["counit"].column:
        raise InputError(
            f"{table.name} has {keys} keys for each trace, too few for SEG-Y headers; "
            "give the tfile= of sfsegyread, or a text table of sx, sy, gx and gy"
        )
    require_memory("the headers", 16.0 * len(WORDS) * count, "take a part at a time")
    held = {name: word.column for name, word in WORDS.items() if word.column < keys}
    values = np.zeros((len(held), count))  # the pages of a word that is never set take no memory
    for run in runs(range(count)):
        for word, column in zip(values, rows[run][:, list(held.values())].T, strict=True):
            if column.any():
                word[run] = column
    return Headers(table.name, dict(zip(held, values, strict=True)), table.further(1) or (Axis(1),))
