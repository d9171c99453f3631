"""Trace headers from ``head=``: the table of ``sfsegyread tfile=``, SEG-Y, or a table of text."""

import os
from pathlib import Path

import numpy as np

from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.common.inputs import named, open_input
from slantwave.recordings.headers.standard import COLUMNS
from slantwave.recordings.headers.text import text_headers
from slantwave.recordings.headers.words import WORDS, Headers
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.segy.telling import is_rsf, is_segy
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import runs


def open_traces(key: str, given: object) -> Reader | SegyFile:
    """The traces that the parameter ``key`` gives: a SEG-Y, SU or RSF file, or a cube."""
    if not isinstance(given, str | os.PathLike):
        return open_rsf(key, given)
    stream = open_input(given, name := named(key, given))
    if not is_segy(given, stream):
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
    if is_segy(given, stream):
        stream.close()
        return SegyFile("head", given).headers
    if is_rsf(given, stream):
        return _from_rsf(Reader(stream, name, Path(given).parent), traces)
    return text_headers(stream, name, None)


def write_headers(output: Sink, headers: Headers) -> None:
    """Write the `WORDS` of ``headers``, in the columns that sfsegyread gives them."""
    words = {word: values for word, values in headers.words.items() if word in WORDS}
    if "gz" in headers.words:
        words["gelev"] = -headers["gz"]
    if "sz" in headers.words:
        words["sdepth"] = headers["sz"]
    is_whole = all((values == np.rint(values)).all() for values in words.values())
    output.start([Axis(len(COLUMNS))], headers.layout, dtype=np.int32 if is_whole else np.float64)
    for run in runs(range(headers["trid"].size)):
        rows = np.zeros((run.stop - run.start, len(COLUMNS)))
        for word, values in words.items():
            rows[:, COLUMNS[word]] = values[run]
        output.write(rows)


def _from_rsf(table: Reader, traces: int | None) -> Headers:
    rows = table.columns()
    count, keys = rows.shape
    if keys != len(COLUMNS) == table.axes[-1].n and count != traces:
        raise InputError(
            f"{table.name} is transposed, with its {len(COLUMNS)} keys on axis {len(table.axes)}; "
            "put them on axis 1 with sftransp"
        )
    if keys <= COLUMNS["counit"]:
        raise InputError(
            f"{table.name} has {keys} keys for each trace, too few for SEG-Y headers; "
            "give the tfile= of sfsegyread, or a text table of sx, sy, gx and gy"
        )
    require_memory("the headers", 16.0 * len(WORDS) * count, "take a part at a time")
    held = {word: COLUMNS[word] for word in WORDS if COLUMNS[word] < keys}
    values = np.zeros((len(held), count))  # the pages of a word that is never set take no memory
    for run in runs(range(count)):
        for word, column in zip(values, rows[run][:, list(held.values())].T, strict=True):
            if column.any():
                word[run] = column
    return Headers(table.name, dict(zip(held, values, strict=True)), table.further(1) or (Axis(1),))
