"""Trace headers from ``head=``: the table of ``sfsegyread tfile=``, SEG-Y, or a table of text."""

from pathlib import Path

import numpy as np

from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.common.inputs import named
from slantwave.recordings.headers.standard import COLUMNS
from slantwave.recordings.headers.text import text_headers
from slantwave.recordings.headers.words import WORDS, Headers
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.segy.overrules import AS_STATED, Overrules
from slantwave.recordings.segy.paths import names_files
from slantwave.recordings.segy.telling import is_rsf, open_unless_segy
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import runs


def open_traces(key: str, given: object, overrules: Overrules = AS_STATED) -> Reader | SegyFile:
    """The traces that the parameter ``key`` gives: SEG-Y or SU files, an RSF file, or a cube."""
    if not names_files(given):
        return open_rsf(key, given)
    if stream := open_unless_segy(key, given):
        return Reader(stream, named(key, stream.name), Path(stream.name).parent)
    return SegyFile(key, given, overrules)


def read_headers(given: object, traces: int | None = None) -> Headers:
    """The headers of ``head=``, in any file or a cube, for so many ``traces`` if known."""
    if isinstance(given, Headers):
        return given
    if not names_files(given):
        return _from_rsf(open_rsf("head", given), traces)
    if not (stream := open_unless_segy("head", given)):
        return SegyFile("head", given, only_headers=True).headers
    name = named("head", stream.name)
    if is_rsf(stream.name, stream):
        return _from_rsf(Reader(stream, name, Path(stream.name).parent), traces)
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
