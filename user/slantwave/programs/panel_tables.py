"""Tables of points on the panels of a file, such as picks and ties.

Where the file has more than one panel, a column ``panel`` counts them from 1.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import named
from slantwave.common.units import length_unit
from slantwave.programs.given import Given
from slantwave.rsf.memory import TableSink
from slantwave.rsf.rows import read_rows
from slantwave.tables.guards import bearing, clash, name_unread, nulls, whole_rows
from slantwave.tables.layout import Choices, Lists
from slantwave.tables.table import Table

_BEARING = bearing("weight", "sigma", "uncertain")
_RATIOS = ("scale", "semblance", "error")


def read_by_panel(
    key: str,
    given: Given,
    columns: Sequence[str],
    defaults: Mapping[str, float],
    axes: Sequence[Axis],
    panels: int,
) -> list[Floats]:
    """For each of the ``panels`` on ``axes``, its ``columns`` and then those with ``defaults``."""
    name = named(key, source := getattr(given, key))
    table = read_panel_table(key, source, columns, [*defaults], given.columns, axes[-1])
    length_unit(*axes, Axis(1, label=name, unit=table.unit))
    rows = len(table.values)
    if panels > 1 and "panel" not in table.others:
        raise InputError(
            f"{name} does not say which of the input's {panels} panels a row is on; "
            "add a column named panel, which counts from 1"
        )
    number = table.others.get("panel", np.ones(rows))
    if (stray := number[(number < 1) | (number > panels) | (number % 1 != 0)]).size:
        raise InputError(f"{name} names panel {stray[0]:g}; give from 1 to {panels}")
    others = [table.others.get(name, np.full(rows, value)) for name, value in defaults.items()]
    whole = np.array([*table.values.T, *others])
    return [whole[:, number == panel] for panel in range(1, panels + 1)]


def read_panel_table(
    key: str, source: object, columns: Sequence[str], optional: Sequence[str], lists: Lists, x: Axis
) -> Table:
    """The table of the parameter ``key``, of ``columns`` and any ``optional`` ones along ``x``."""
    choices = Choices(noted=_BEARING, gaps=True, lists=lists)
    table = read_rows(key, source, columns, [*optional, "panel"], choices)
    return _guarded(table, named(key, source), x)


def _guarded(table: Table, name: str, x: Axis) -> Table:
    """The ``table`` less its null rows. Its last needed column is a value at the others' place."""
    if stated := [column for column in _RATIOS if column in table.units]:
        raise InputError(
            f"{name} has {stated[0]} in {table.units[stated[0]]!r}; give a plain ratio"
        )
    name_unread(table.noted, f"apply any corrections to {', '.join(table.columns)} first", name)
    found = {column: nulls(values) for column, values in table.by_name.items()}
    is_on_line = (table.by_name["x"] >= x.values.min()) & (table.by_name["x"] <= x.values.max())
    table = whole_rows(table, name, found | {"x": found["x"] & ~is_on_line})
    *place, value = table.columns
    if clashing := clash(table, place + ["panel"] * ("panel" in table.others), value):
        warn(f"in {name}, {clashing}, and both are used; remove the one that is wrong")
    return table


def write_by_panel(output: TableSink, columns: Sequence[str], panels: Sequence[Floats]) -> None:
    """Write the ``columns`` of each of the ``panels``, to the digits that a person would edit."""
    rows = np.hstack(
        [np.vstack([each, np.full(each.shape[1], n)]) for n, each in enumerate(panels, 1)]
    )
    names = [*columns, "panel"] if len(panels) > 1 else columns
    output.write(names, rows[: len(names)].T.round(6), {})
