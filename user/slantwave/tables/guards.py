"""What no table passes over in silence: columns that are not read, nulls, and rows that clash."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.errors import InputError, warn
from slantwave.tables.numbers import HUGE
from slantwave.tables.table import Table
from slantwave.tables.text import shown

MARKERS = (-999.0, -999.25, -9999.0, -9999.25, -99999.0, -999999.0)

_APART = 0.25
"""A marker that lies beyond a column's other values, by this share of their range, is no value."""

_CORRECTIONS = r"static|stat\b|delay|delrt|shift|datum|scal[ae]"
_LEVELS = (
    r"elev|alti|height|tid[ae]|heave|dra(f|ugh)t|layback|\b(?:[srg]?z|depths?)\b"
    r"|(?:gun|cable|streamer|tow|fish|sensor|obs|node|water) ?depth"
)


def bearing(*more: str) -> re.Pattern[str]:
    """A pattern for headings that would change a result: levels, corrections, and any ``more``."""
    return re.compile("|".join([_LEVELS, _CORRECTIONS, *more]))


def name_unread(noted: Mapping[str, Floats], remedy: str, name: str = "") -> None:
    """Warn of the ``noted`` columns of the table of this ``name``, unless they hold only zeros."""
    unread = [shown(cell) for cell, values in noted.items() if np.nan_to_num(values).any()]
    if unread:
        warn(f"nothing is read from {', '.join(unread)}{name and f' in {name}'}; {remedy}")


def nulls(values: Floats) -> Mask:
    """Which ``values`` are none: gaps, huge numbers, and markers that stand apart from the rest.

    So a depth of 9999 is a null among depths of hundreds, but not among depths of 9900 to 10100.
    """
    found = ~(np.abs(values) < HUGE)
    marked = np.isin(np.abs(values), np.abs(MARKERS)) & (values != 999)
    if not marked.any():
        return found
    rest = values[~(found | marked)]
    if not rest.size:
        return np.asarray(found | (values < 0))
    margin = _APART * np.maximum(np.ptp(rest), np.abs(rest).max())
    is_apart = (values < rest.min() - margin) | (values > rest.max() + margin)
    return np.asarray(found | (marked & is_apart))


def null_coordinates(x: Floats, y: Floats) -> Mask:
    """Which places are none. One coordinate may be -999 by chance, so a marker must be in both."""
    marked = np.isin(x, MARKERS) & (x == y) if (x <= MARKERS[0]).any() else np.False_
    return np.asarray(marked | ~(np.abs(x) < HUGE))


def counted_nulls(columns: Mapping[str, Floats], found: Mapping[str, Mask], name: str = "") -> Mask:
    """The rows in which any column is ``found`` null. A warning says that they are left out."""
    rows: Mask = np.any([*found.values()], axis=0)
    if rows.any():
        row = int(np.argmax(rows))
        column = next(column for column, which in found.items() if which[row])
        warn(
            f"rows{name and f' of {name}'} with a null value, such as "
            f"{column}={columns[column][row]:.9g}, are left out: {rows.sum()} of {len(rows)}"
        )
    return rows


def whole_rows(table: Table, name: str, found: Mapping[str, Mask]) -> Table:
    """The ``table`` less the rows in which any column is ``found`` null, which a warning counts."""
    if np.any([*found.values()], axis=0).all():
        raise InputError(f"every row of {name} holds a null value; fill in {', '.join(found)}")
    return table.take(~counted_nulls(table.by_name, found, name))


def clash(table: Table, keys: Sequence[str], column: str, period: float | None = None) -> str:
    """Two rows that agree in their ``keys`` and differ in a ``column``, for a message; or "".

    Values that differ by a ``period`` are the same.
    """
    columns = table.by_name
    order = np.lexsort([columns[key] for key in keys])
    is_repeat = np.all([np.diff(columns[key][order]) == 0 for key in keys], axis=0)
    change = np.diff(columns[column][order])
    if period:
        change = (change + period / 2) % period - period / 2
    clashes = np.flatnonzero(is_repeat & ~np.isclose(change, 0))
    if not clashes.size:
        return ""
    one, other = order[clashes[0] : clashes[0] + 2]
    where = " ".join(f"{key}={columns[key][one]:.10g}" for key in keys)
    return (
        f"{where} has {column}={columns[column][one]:.9g} on {table.place_of(one)} "
        f"and {columns[column][other]:.9g} on {table.place_of(other)}"
    )


def name_twins(kind: str, names: Iterable[str]) -> None:
    """Warn of two ``names`` that differ only as a typist's do, in case or by a full stop."""
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            warn(
                f"{shown(other)} and {shown(name)} are taken as two {kind}; "
                "spell them alike if they are one"
            )
            return


def warn_if_positive_up(table: Table, depths: Mapping[str, Floats], or_else: str = "") -> None:
    """Warn if the ``depths`` of the sources and then of the receivers look like elevations."""
    every, receivers = np.concatenate([*depths.values()]), [*depths.values()][-1]
    if every.max() <= 0 < -every.min() or receivers.max() < 0:
        above = [name for name, values in depths.items() if values.max() <= 0 < -values.min()]
        layout = table.layout
        is_read = layout and not set(above).isdisjoint(layout.columns)
        warn(
            f"by {' and '.join(above)}, no station is below depth zero and some are above it, but "
            "depths are positive down; if they are elevations, reverse their sign"
            + (f" with {layout.as_list(*above)}" if layout and is_read else "")
            + or_else
        )
