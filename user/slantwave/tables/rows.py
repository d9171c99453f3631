"""The lines of a table as rows of numbers, once its layout is known."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.errors import InputError
from slantwave.tables import numbers
from slantwave.tables.headings import heading
from slantwave.tables.layout import SHEET_ERROR, Layout, is_remark, split
from slantwave.tables.names import LABELS
from slantwave.tables.text import shown

_SWAP_MARKS = str.maketrans(".,", ",.")
_TRAILING_COMMENT = re.compile(r'\s#\s[^"]*$')
_ODD_BLANK = re.compile(r"[^\S \t\n]")
_SUSPECT = re.compile(r"\n\s?[#%!/\s]")


@dataclass
class Rows:
    """Turns lines into rows of numbers, in which a name is its index among its column's ``names``.

    ``places`` has, for each block, the numbers of the lines of the file that gave its rows.
    """

    layout: Layout
    gaps: bool
    mark: str | None = None
    names: dict[str, dict[str, int]] = field(default_factory=lambda: {key: {} for key in LABELS})
    unpicked: int = 0
    places: list[Integers] = field(default_factory=list)

    @property
    def _numeric(self) -> dict[str, int]:
        """The place of each column of numbers."""
        pairs = zip(self.layout.columns, self.layout.places, strict=True)
        return {column: place for column, place in pairs if column not in LABELS}

    def _is_loose(self, column: str) -> bool:
        return column == "shot" or column in self.layout.noted

    def _is_heading(self, line: str) -> bool:
        return heading(line, self.layout.columns) == self.layout

    def _code(self, column: str, name: str) -> int:
        return self.names[column].setdefault(name, len(self.names[column]))

    def parse(self, lines: list[str], before: int) -> Floats:
        """The rows of a block, which has ``before`` lines of the file before it."""
        if self.mark is None:
            places = [k for column, k in self._numeric.items() if not self._is_loose(column)]
            cells = (row[place] for _, row in self._cells(lines, before) for place in places)
            self.mark = numbers.decimal_mark(cells, self.layout.delimiter)
        counted = np.array([*map(_counts, lines)], bool) if _needs_sifting(lines) else None
        rows = self._at_once(lines if counted is None else [*compress(lines, counted)])
        if rows is None:
            return self._one_by_one(lines, before)
        held = np.arange(len(lines)) if counted is None else np.flatnonzero(counted)
        self.places.append(before + 1 + held)
        return rows

    def _at_once(self, lines: list[str]) -> Floats | None:
        """The rows by NumPy's parser, ten times faster, or None if the block needs any care."""
        layout, swap = self.layout, _SWAP_MARKS if self.mark == "," else {}
        text = "\n".join(lines)
        if not text.strip() or not _is_plain(text, layout.delimiter):
            return None
        numeric = self._numeric.values()
        kinds = [(f"f{k}", "f8" if k in numeric else "O") for k in range(layout.width)]
        try:
            cells = np.loadtxt(
                text.translate(swap).split("\n") if swap else lines,
                kinds,
                comments=None,
                delimiter=layout.delimiter and layout.delimiter.translate(swap),
                quotechar='"',
                ndmin=1,
            )
        except ValueError:
            return None
        rows = np.zeros((len(cells), len(layout.places)))
        labels = {}
        for index, (column, place) in enumerate(zip(layout.columns, layout.places, strict=True)):
            if column in LABELS:
                raw = cells[f"f{place}"].tolist()
                labels[index] = raw, {n: _tidy(n.translate(swap)) for n in dict.fromkeys(raw)}
            else:
                rows[:, index] = cells[f"f{place}"]
        is_named = all(all(names.values()) for _, names in labels.values())
        if len(rows) != len(lines) or not (np.isfinite(rows).all() and is_named):
            return None
        for index, (raw, names) in labels.items():
            codes = {name: self._code(layout.columns[index], tidy) for name, tidy in names.items()}
            rows[:, index] = list(map(codes.__getitem__, raw))
        return rows

    def _one_by_one(self, lines: list[str], before: int) -> Floats:
        rows, places = [], []
        for number, cells in self._cells(lines, before):
            wanted = dict(
                zip(self.layout.columns, (cells[k] for k in self.layout.places), strict=True)
            )
            if wanted.get("t", "0").strip().lower() in numbers.MISSING:
                self.unpicked += 1
                continue
            rows.append([self._value(column, cell, number) for column, cell in wanted.items()])
            places.append(number)
        self.places.append(np.array(places, np.intp))
        return np.array(rows, np.float64).reshape(-1, len(self.layout.columns))

    def _value(self, column: str, cell: str, number: int) -> float:
        """The value of a ``cell`` on the line of this ``number``."""
        if column in LABELS:
            name = _tidy(cell)
            if column == "line" and (not name or SHEET_ERROR.fullmatch(name)):
                raise InputError(f"line {number} names no survey line; fill in every row's")
            return self._code(column, name)
        value = numbers.to_number(cell, self.mark or ".")
        is_gap = self.gaps and cell.strip().lower() in numbers.MISSING
        if value is None and not (is_gap or self._is_loose(column)):
            mixed = "use one decimal mark throughout" if numbers.is_number(cell) else ""
            raise InputError(
                f"line {number} has {shown(cell)} for {column}; "
                + (mixed or "give a number, or start the line with # to leave it out")
            )
        return np.nan if value is None else value

    def _cells(self, lines: list[str], before: int) -> Iterator[tuple[int, list[str]]]:
        """The number of each line that holds a row, and as many cells as the layout has."""
        layout, numeric = self.layout, next(iter(self._numeric.values()))
        for number, line, cells in _records(lines, before, layout.delimiter):
            first = cells[min(numeric, len(cells) - 1)]
            if line in layout.titles or (not first[-1:].isdigit() and self._is_heading(line)):
                continue  # files joined end to end
            # Between blanks an empty cell cannot be seen, so a short row has no sure reading.
            fewest = max(layout.places) + 1 if layout.delimiter else layout.width
            if len(cells) < fewest or any(cell.strip() for cell in cells[layout.width :]):
                raise InputError(
                    f"line {number} has {len(cells)} cells where {layout.width} are due, in "
                    f"{shown(line)}; complete or remove it, and put quotes round a cell that holds "
                    "the delimiter"
                )
            yield number, cells


def _is_plain(text: str, delimiter: str | None) -> bool:
    """Whether ``text`` has no comment, no unusual blank, and quotes only round whole cells."""
    if "#" in text or (delimiter is None and _ODD_BLANK.search(text)):
        return False
    edge = re.escape(delimiter or " \t") + "\n"
    quoted = re.compile(f'"(?<![^{edge}]")[^"\n]*"(?![^{edge}])')
    return '"' not in text or 2 * len(quoted.findall(text)) == text.count('"')


def _counts(line: str) -> bool:
    """Whether a line belongs to a row. A lone quote ends a cell that began on an earlier line."""
    return not is_remark(line) or line.strip().rstrip(",;|") == '"'


def _needs_sifting(lines: list[str]) -> bool:
    return not lines or bool(_SUSPECT.search("\n".join(["", *lines, ""])))


def _records(
    lines: list[str], before: int, delimiter: str | None
) -> Iterator[tuple[int, str, list[str]]]:
    """The number, text and cells of each record, which may run over lines inside quotes."""
    kept = (
        (number, _TRAILING_COMMENT.sub("", line) if "#" in line else line)
        for number, line in enumerate(lines, before + 1)
        if _counts(line)
    )
    if delimiter is None:
        yield from ((number, line, split(line, None) or [""]) for number, line in kept)
        return
    record: list[tuple[int, str]] = []

    def texts() -> Iterator[str]:
        for number, line in kept:
            record.append((number, line))
            yield line.rstrip(" ") + "\n"

    try:
        for cells in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True, strict=True):
            yield *record[0], cells or [""]
            record.clear()
    except csv.Error:
        raise InputError(
            f"line {record[0][0]} has a quote that does not end with its cell; "
            "close it there, and double any quote inside"
        ) from None


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))
