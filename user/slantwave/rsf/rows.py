"""Tables of rows, as programs read and write them: RSF or text."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeGuard

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.inputs import PathLike
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import Sink
from slantwave.tables.headings import heading
from slantwave.tables.layout import Choices, Layout
from slantwave.tables.reading import read_table
from slantwave.tables.table import Table

_ROWS_AT_ONCE = 1 << 16  # so that no second copy of the table is made in single precision


def is_text(given: object) -> TypeGuard[PathLike]:
    """Whether a table is ``given`` as a text file, which any name but one ending in .rsf is."""
    return isinstance(given, str | os.PathLike) and not os.fspath(given).endswith(".rsf")


def read_rows(
    key: str,
    given: object,
    columns: Sequence[str],
    optional: Sequence[str] = (),
    choices: Choices | None = None,
) -> Table:
    """The table that the parameter ``key`` gives, with these ``columns`` and any ``optional`` ones.

    The rows of an RSF file or of a cube hold just the ``columns``, unless its header names them.
    """
    if is_text(given):
        return read_table(key, given, columns, optional, choices)
    source = open_rsf(key, given)
    width, layout = source.axes[0].n, heading(source.keys.get("columns", ""), columns, optional)
    if not (layout and layout.width == width > len(columns)):
        layout = Layout.in_order(columns)
    if width != layout.width:
        raise InputError(
            f"{source.name} has n1={width}; give n1={len(columns)}, rows of {', '.join(columns)} "
            "(sftransp turns columns into rows)"
        )
    values = source.read((source.size // width, width), np.float64)[:, layout.places]
    others = dict(zip(layout.columns[len(columns) :], values.T[len(columns) :], strict=True))
    return replace(Table.from_rsf(values[:, : len(columns)], source.keys, columns), others=others)


def write_rows(
    output: Sink,
    label: str,
    columns: Sequence[str],
    rows: Floats,
    double: bool,
    keys: Mapping[str, object],
) -> None:
    """Write ``rows`` along axis 2, which takes the ``label``, with these header ``keys``."""
    axes = (Axis(len(columns), label="Column"), Axis(len(rows), label=label))
    keys = {"label": "", "columns": ",".join(columns), **keys}
    output.start(axes, dtype=np.float64 if double else np.float32, keys=keys)
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        output.write(rows[first : first + _ROWS_AT_ONCE])
