"""Tables whose rows begin with a line's number, as programs read and write them: RSF or text."""

from collections.abc import Mapping, Sequence

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.rsf.runner import current
from slantwave.rsf.streams import Input, Output
from slantwave.tables.reading import read_table
from slantwave.tables.table import Table
from slantwave.tables.writing import CsvOutput

_ROWS_AT_ONCE = 1 << 16  # so that no second copy of the table is made in single precision


def read_rows(
    key: str,
    source: Input | str,
    columns: Sequence[str],
    spare: int = 0,
    optional: Sequence[str] = (),
) -> tuple[Table, np.dtype[np.generic] | None]:
    """A table with these ``columns``, and the type of its samples unless it came as text.

    ``source`` is an open input, or the value of ``key=``, which names a text table unless it ends
    in .rsf. The rows of an RSF file may end in up to ``spare`` more columns, which are left out.
    A text table may also have the ``optional`` ones.
    """
    if isinstance(source, str):
        if not source.endswith(".rsf"):
            return read_table(key, source, columns, current.get().inputs, optional), None
        source = Input(key)
    width = source.axes[0].n
    if not len(columns) <= width <= len(columns) + spare:
        raise InputError(
            f"{source.name} has n1={width}; give n1={len(columns)}, rows of {', '.join(columns)} "
            "(sftransp turns columns into rows)"
        )
    values = source.read((source.size // width, width), np.float64)
    return Table.from_rsf(values[:, : len(columns)], source.keys), source.dtype


def write_rows(
    output: Output,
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


def csv_output(key: str, path: str | None) -> CsvOutput | None:
    """The CSV file that ``key=path`` asks the running program for, if it asks for one."""
    return CsvOutput(key, path, current.get()) if path else None
