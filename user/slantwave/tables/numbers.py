"""Numbers as a spreadsheet writes them, with a decimal point or comma and perhaps in thousands."""

import math
import re
from collections.abc import Iterable

from slantwave.common.errors import InputError
from slantwave.tables.text import shown

MISSING = {"", "-", "--", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"}
"""What stands in a cell that has no value, in lower case."""

HUGE = 1e29
"""A number of this size stands for no value, as 1e30 and the largest of single precision do."""

_PLAIN = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_TYPOGRAPHY = str.maketrans("−dD\xa0\u202f\u2009’\udca0", "-ee   ' ")
_OTHER = {".": ",", ",": "."}
_GROUPED = {
    mark: re.compile(
        rf"([+-]?[1-9][0-9]{{0,2}}([{_OTHER[mark]} '])[0-9]{{3}}(?:\2[0-9]{{3}})*)([{mark}][0-9]*)?"
    )
    for mark in ".,"
}
_FOUR_DIGITS = re.compile(r"[+-]?[0-9]{4}")


def to_number(cell: str, mark: str) -> float | None:
    """The finite number in ``cell``, whose decimal mark is ``mark``, or None."""
    cell = cell.translate(_TYPOGRAPHY).strip()
    if grouped := _GROUPED[mark].fullmatch(cell):
        cell = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    if _OTHER[mark] in cell or not _PLAIN.fullmatch(cell := cell.replace(mark, ".")):
        return None
    return value if math.isfinite(value := float(cell)) else None


def is_number(cell: str) -> bool:
    """Whether ``cell`` is a number under either decimal mark."""
    return to_number(cell, ".") is not None or to_number(cell, ",") is not None


def decimal_mark(cells: Iterable[str], delimiter: str | None) -> str | None:
    """The decimal mark of these cells, or None if they are all whole.

    1,250 may be a thousand times 1.250. One cell that can be read only one way settles them all.
    """
    doubtful, ungrouped = {}, False
    for cell in cells:
        point, comma = to_number(cell, "."), to_number(cell, ",")
        if (point is None) != (comma is None):
            return "." if comma is None else ","
        if point != comma:
            doubtful["." if "." in cell else ","] = cell.strip()
        ungrouped = ungrouped or bool(_FOUR_DIGITS.match(cell.strip()))
    usual = "," if delimiter == ";" else "."
    if len(doubtful) == 1 and (ungrouped or usual in doubtful):
        return next(iter(doubtful))
    if doubtful:
        raise InputError(
            f"{shown(max(doubtful.values()))} could have a decimal mark or a thousands separator; "
            "save the numbers with no thousands separator, and with four decimals"
        )
    return None
