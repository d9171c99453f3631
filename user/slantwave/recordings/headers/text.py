"""Trace headers from a table of text, which has a row for each trace."""

import io

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.recordings.headers.words import STATION_WORDS, WORDS, Headers
from slantwave.tables.headings import heading
from slantwave.tables.reading import parse_table
from slantwave.tables.table import Table

_ENOUGH = (["sx", "sy", "rx", "ry"], ["sx", "rx"], ["sx", "offset"], ["rx", "offset"])
"""The columns that place a trace in a text table. With no headings, it has the first set."""

_RENAMED = {"rx": "gx", "ry": "gy", "rz": "gz"}

_COLUMNS = [*_ENOUGH[0], "sz", "rz", *(word for word in WORDS if word not in STATION_WORDS)]


def text_headers(stream: io.BufferedReader, name: str, columns: str | None) -> Headers:
    """The headers in the table that messages call ``name``, whose ``columns`` may be given."""
    try:
        needed, table = _parsed(stream)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    found = dict(zip(needed, table.values.T, strict=True)) | dict(table.others)
    words = {_RENAMED.get(column, column): values for column, values in found.items()}
    return Headers(name, words, (Axis(len(table.values), label="Trace"),), table.unit)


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
