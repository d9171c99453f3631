"""Trace headers from ``head=``: the table of ``sfsegyread tfile=``, or a table of text."""

import os
import re
from pathlib import Path

import numpy as np

from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.rsf.reader import open_header
from slantwave.rsf.runner import current
from slantwave.surveys.headers import WORDS, Headers
from slantwave.surveys.survey import runs
from slantwave.tables.reading import parse_table

_RSF_KEY = re.compile(rb"\b(?:n1|in|data_format)=")

_COLUMNS = {"sx": "sx", "sy": "sy", "rx": "gx", "ry": "gy"}
"""The columns that a text table needs, and the header word that each holds."""


def read_headers(path: str) -> Headers:
    """The headers in the file that ``head=path`` names, of whichever kind it is."""
    name = f"head={path}"
    stream = open_header(Path(path), name)
    if path.endswith(".rsf") or _RSF_KEY.search(stream.peek()):
        return _from_rsf(rsf.Input("head", stream))
    current.get().inputs.append(os.fstat(stream.fileno()))
    try:
        table = parse_table(stream, list(_COLUMNS), sorted(set(WORDS) - set(_COLUMNS.values())))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    words = dict(zip(_COLUMNS.values(), table.values.T, strict=True)) | dict(table.others)
    return Headers(name, words, (Axis(len(table.values), label="Trace"),), table.unit)


def _from_rsf(table: rsf.Input) -> Headers:
    rows = table.columns()
    count, keys = rows.shape
    if keys <= WORDS["counit"].column:
        raise InputError(
            f"{table.name} has {keys} keys for each trace, too few for SEG-Y headers; "
            "give the tfile= of sfsegyread, or a text table of sx, sy, gx and gy"
        )
    require_memory("the headers", 16.0 * len(WORDS) * count, "take a part at a time")
    held = {name: word.column for name, word in WORDS.items() if word.column < keys}
    values = np.empty((len(held), count))
    for run in runs(range(count)):
        values[:, run] = rows[run][:, list(held.values())].T
    return Headers(table.name, dict(zip(held, values, strict=True)), table.further(1) or (Axis(1),))
