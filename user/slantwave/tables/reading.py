"""Tables of numbers, and perhaps the name of a line, as people keep them."""

import io
import re
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import PathLike, named, open_input
from slantwave.common.units import LENGTHS, PER_SECOND
from slantwave.tables.columns import list_for, listed_layout, unfit_list
from slantwave.tables.exports import as_plain_table
from slantwave.tables.guards import MARKERS, nulls
from slantwave.tables.headings import IN_DEGREES, find_layout, likeliest_form
from slantwave.tables.layout import Choices, Layout
from slantwave.tables.names import LABELS
from slantwave.tables.rows import Rows
from slantwave.tables.table import Table
from slantwave.tables.text import blocks_of_lines, shown

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average"}
_PLACES = re.compile(r"([srg]|cdp)?([xyz]|lon|lat)|zp[ps]|offset|[sg](elev|del|wdep)|sdepth")
"""The columns that share the table's unit of length, unless they are in degrees."""


def read_table(
    key: str,
    path: PathLike,
    columns: Sequence[str],
    optional: Sequence[str] = (),
    choices: Choices | None = None,
) -> Table:
    """The table that ``key=path`` names."""
    name = named(key, path)
    stream = open_input(path, name)
    try:
        return parse_table(stream, columns, optional, choices)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def parse_table(
    stream: io.BufferedReader,
    columns: Sequence[str],
    optional: Sequence[str] = (),
    choices: Choices | None = None,
) -> Table:
    """Read these ``columns``, and those of the ``optional`` ones that have a heading.

    All hold numbers, but for the `LABELS`, of which ``line`` must come first. A row with no ``t``
    is left out. A ``shot``, or a column that is only noted, is NaN where it has no number.
    """
    choices = choices or Choices()
    forms = [columns, *choices.forms]
    with stream:
        listed = list_for(choices.lists, forms)
        blocks = as_plain_table(blocks_of_lines(stream), listed)
        lines = next(blocks)
        if not any(line.strip() for line in lines):
            raise InputError(f"it is empty; give rows of {', '.join(columns)}")
        if listed:
            columns, layout, first = listed_layout(listed, lines, forms, optional, choices)
        else:
            columns, layout, first = _own_layout(lines, forms, optional, choices)
        length, time = _units(layout, any("lon" in form for form in choices.forms))
        rows = Rows(layout, choices.gaps)
        values = _values(rows, chain([lines[first:]], blocks), first)
    if not len(values):
        raise InputError(
            f"it has no row with all of {', '.join(columns)}; add some, and put quotes round a "
            "line's name that starts with #, % or !"
        )
    lines_seen, horizons = (list(rows.names[label]) for label in LABELS)
    values, names = _named(values, lines_seen) if lines_seen else (values, {})
    found = dict(zip(layout.columns, values.T, strict=True))
    for column in layout.negated.difference(LABELS):
        _reverse_sign(found[column], column)
    others = {name: found[name] for name in layout.columns[len(columns) :]}
    noted = {written: others.pop(name) for name, written in layout.noted.items()}
    values, places = values[:, : len(columns)], np.hstack(rows.places)[: len(values)]
    return Table(
        values, names, length, time, others, places, tuple(columns), horizons, noted, layout
    )


def _own_layout(
    lines: Sequence[str], forms: Sequence[Sequence[str]], optional: Sequence[str], choices: Choices
) -> tuple[Sequence[str], Layout, int]:
    """The form of a table, its layout and its first row's line, where no list is for it."""
    form = likeliest_form(lines, forms) if len(forms) > 1 else forms[0]
    try:
        layout, first = find_layout(lines, form, optional, choices)
    except InputError as error:
        if unfit := unfit_list(choices.lists, forms):
            raise InputError(f"{unfit}, and without it {error}") from None
        raise
    if not layout.headings and (unfit := unfit_list(choices.lists, forms, layout.width)):
        raise InputError(
            f"it has no headings, and {unfit}; complete that list, or if it is another table's, "
            f"add :{','.join(form)} to it"
        )
    return form, layout, first


def _values(rows: Rows, blocks: Iterable[list[str]], first: int) -> Floats:
    """The rows of these ``blocks``, which have ``first`` lines of the file before them."""
    parts, held = [], 0
    for block in blocks:
        parts.append(rows.parse(block, first))
        first, held = first + len(block), held + parts[-1].nbytes
        require_memory("the table", 2 * held, "split it")
    values = np.concatenate(parts)
    if rows.unpicked and len(values):
        warn(f"rows with no time are left out: {rows.unpicked} of {rows.unpicked + len(values)}")
    return values


def _reverse_sign(values: Floats, column: str) -> None:
    """Negate ``values``, but not a null, which would then pass for a depth or a time."""
    is_null = np.isin(values, MARKERS) if column == "t" else nulls(values)
    np.subtract(0, values, out=values, where=~is_null)


def _named(values: Floats, names: list[str]) -> tuple[Floats, dict[float, str]]:
    """The rows, with each line's number in place of its index in ``names``; and the names."""
    if names[-1].lower() in _SUMMARIES and np.argmax(values[:, 0]) == len(values) - 1 > 0:
        warn(f"the last row, {shown(names.pop())}, is taken for a summary and left out")
        values = values[:-1]
    codes = _line_numbers(names)
    values[:, 0] = np.array(codes)[values[:, 0].astype(np.intp)]
    return values, dict(zip(codes, names, strict=True))


def _units(layout: Layout, takes_degrees: bool) -> tuple[str, str]:
    """The unit of the coordinates and the unit of time that the headings state."""
    time = layout.stated.get("t", "")
    stated = {name: unit for name, unit in layout.stated.items() if _PLACES.fullmatch(name)}
    if time and time not in PER_SECOND:
        raise InputError(f"the times are in {shown(time)}; give them in {', '.join(PER_SECOND)}")
    if "deg" in stated.values() and not takes_degrees:
        raise InputError(IN_DEGREES)
    for name, unit in stated.items():
        known = ("deg",) if name.endswith(("lon", "lat")) else LENGTHS
        if unit not in known and not (unit == "deg" and name.endswith(("x", "y"))):
            raise InputError(f"{name} is in {shown(unit)}; give it in {', '.join(known)}")
    if any(unit == "deg" for name, unit in stated.items() if name.endswith(("x", "y"))):
        # Degrees are projected to metres, so depths may be in those.
        stated = {name: unit for name, unit in stated.items() if (name[-1], unit) != ("z", "m")}
    units = {unit for name, unit in stated.items() if not name.endswith(("lon", "lat"))}
    if len(units) > 1:
        listed = " and ".join(sorted(units))
        raise InputError(f"the coordinates are in {listed}; give them in one unit")
    return "".join(units), time


def _line_numbers(names: list[str]) -> list[float]:
    """The names themselves if they are distinct whole numbers; else their ranks, from 1."""
    if all(re.fullmatch(r"-?[0-9]{1,15}(\.0*)?", name) for name in names):
        values = [float(name) for name in names]
        if len(set(values)) == len(values):
            return values
    ranks = {name: float(rank) for rank, name in enumerate(sorted(names), 1)}
    return [ranks[name] for name in names]
