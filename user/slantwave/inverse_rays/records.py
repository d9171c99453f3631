"""Tables whose columns have names, in Python and in kernels alike.

A table is a NumPy record array: ``table.x`` is a column and ``table[k].x`` one value. So a column
can be added without renumbering anything.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.axes import MAX_MAGNITUDE
from slantwave.common.errors import InputError

Records: TypeAlias = Any
"""A record array. NumPy's annotations cannot express its columns."""

Record: TypeAlias = Any
"""One row of a record array. Writing to it changes the array."""


def record_type(*doubles: str, **others: Any) -> np.dtype[Any]:
    """The type of a row with these fields: ``doubles``, then ``others`` of the types given."""
    fields = [*((name, np.float64) for name in doubles), *others.items()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def named(table: Array, columns: Sequence[str]) -> Records:
    """A view, with these names for its ``columns``, of a contiguous array of numbers."""
    return table.view(record_type(**dict.fromkeys(columns, table.dtype)))[..., 0].view(np.recarray)


def as_table(name: str, rows: ArrayLike, columns: Sequence[str]) -> Floats:
    """A caller's ``rows``, which must have these ``columns``, as contiguous doubles.

    This may be the caller's own array, so it must not be written to.
    """
    table = np.asarray(rows)
    if table.ndim != 2 or table.shape[1] != len(columns) or not len(table):
        raise InputError(f"{name} has shape {table.shape}; give rows of {', '.join(columns)}")
    is_real = table.dtype.kind in "fiu"
    if not (is_real and max(float(table.max()), -float(table.min())) < MAX_MAGNITUDE):
        raise InputError(f"{name} is not all real, finite and under 1e30; leave out those rows")
    return np.require(table, np.float64, ["C", "A", "W", "E"])


def evenly(items: Integers, count: int) -> Integers:
    """At most ``count`` of ``items``, at even steps."""
    count = min(count, len(items))
    return items[(2 * np.arange(count) + 1) * len(items) // (2 * count)]
