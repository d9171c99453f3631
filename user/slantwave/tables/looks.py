"""What the cells of a table look like: the order that they belie, and a list to propose for them.

Nothing is ever read by its looks. They only stop a misreading, and spare the user some counting.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.tables.layout import COMMA_LAST, MOST_TITLES, as_headings, filled, is_remark, split
from slantwave.tables.names import meaning
from slantwave.tables.numbers import HUGE, is_number, to_number

_MOST_ROWS = 1000  # some whole lines of a survey, in a few hundredths of a second
_ROWS_TO_AGREE = 30  # on their width; so many outvote any titles that hold numbers
_FEWEST_STEPS = 6  # fewer may fall into any pattern by chance
_MOST = 0.8  # of the steps from row to row; the rest are at the ends of lines
_ON_A_MAP = 1e5  # UTM's eastings start at 166 km, and no trace's number or offset is so large
_OFF_A_MAP = 1e7  # its northings end here, and lines that are named by their dates lie beyond
_DEGREE_STEP = 0.005  # some 500 m between traces; as kilometres, it is only 5 m
_PLACE = re.compile("[srg]?([xy]|lon|lat)")
_Y = re.compile("[srg]?(y|lat)")
_NO_GUESS = re.compile(r"owt|one.?way|depth|elev|\bz\b|amp|err|lon|lat\b", re.IGNORECASE)
"""Headings that are known to name something other than what a table lacks."""


@dataclass(frozen=True, eq=False)
class Sample:
    """The first ``rows`` of a table, as cells, and the ``titles`` that stand above them.

    Empty cells at the end of a row are left off, but its ``room`` counts them.
    """

    titles: Sequence[str]
    delimiter: str | None
    rows: Sequence[Sequence[str]]
    room: int = 0

    @classmethod
    def of(cls, lines: Sequence[str]) -> "Sample":
        """The rows among ``lines``, which have the delimiter and the width that most lines have."""
        head = lines[: MOST_TITLES + _MOST_ROWS]
        shapes = islice(filter(None, map(_shape, head)), _ROWS_TO_AGREE)
        votes = Counter(reversed([*shapes]))  # in a tie the later wins, since titles come first
        if not votes:
            return cls(head, None, [])
        delimiter, width, numbers = max(votes, key=votes.__getitem__)
        cells = [[] if is_remark(line) else filled(line, delimiter) for line in head]
        # A row with a fault is still a row, to be refused where it stands.
        first = next(
            k
            for k, row in enumerate(cells)
            if (count := sum(map(is_number, row))) > numbers / 2
            or (count == numbers / 2 and len(row) == width)
        )
        rows = [row for row in cells[first:] if len(row) == width]
        return cls(head[:first], delimiter, rows[:_MOST_ROWS], len(split(head[first], delimiter)))

    @property
    def width(self) -> int:
        """How many cells a row has."""
        return len(self.rows[0]) if self.rows else 0

    @cached_property
    def heading_line(self) -> str:
        """The last title that has a cell for each column, or else the last that holds anything."""
        titles = [line for line in reversed(self.titles) if line.strip()]
        return next(
            (line for line in titles if self.cells_of(line, self.width)),
            titles[0] if titles else "",
        )

    def cells_of(self, title: str, width: int) -> list[str]:
        """The cells of a ``title`` that may be headings, since it has ``width`` of them."""
        readings = as_headings(title)
        for cells in readings[self.delimiter], *readings.values():
            if len(cells) >= width > 0 and not "".join(cells[width:]).strip():
                return cells[:width]
        return []

    @cached_property
    def numbers(self) -> dict[int, Floats]:
        """By their places, the columns that mostly hold numbers. Any other cell is NaN."""
        found = {}
        for place, cells in enumerate(zip(*self.rows, strict=True)):
            values = np.array([*map(_number, cells)], float)
            values[np.abs(values) >= HUGE] = np.nan
            if np.isfinite(values).mean() > 0.5:
                found[place] = values
        return found


def require_usual_order(
    sample: Sample, columns: Sequence[str], forms: Sequence[Sequence[str]]
) -> None:
    """Refuse a table with no headings whose cells do not look like ``columns`` in that order."""
    if sample.width != len(columns):
        return
    if doubt := _doubt({columns[place]: values for place, values in sample.numbers.items()}):
        usual, remedy = "columns=" + ",".join(columns), proposal(sample, [columns, *forms])
        raise InputError(
            f"it has no headings, and if it is read as {' '.join(columns)}, {doubt}; "
            + (remedy or f"name the cells in order, or if that is their order give {usual}")
        )


def proposal(sample: Sample, forms: Sequence[Sequence[str]], optional: Sequence[str] = ()) -> str:
    """Advice to give a list, for the first of the ``forms`` that the table suits; or ""."""
    every = [*(column for form in forms for column in form), *optional]
    named, free = dict[int, str](), []
    headings = sample.cells_of(sample.heading_line, sample.width) or [""] * sample.width
    for place, cell in enumerate(headings):
        if not (column := meaning(cell, every).column):
            free += [] if _NO_GUESS.search(cell) else [place]
        elif column not in named.values():
            named[place] = column
    for form in forms:
        if form != forms[0] and sample.width > len(form) and not any(map(_Y.fullmatch, form)):
            continue  # it would drop cells that may be a y
        missing = [column for column in form if column not in named.values()]
        names = named | _guessed(sample, free, missing)
        if set(form) <= set(names.values()):
            for place, column in names.items():
                if column == "t" and np.nanmedian(sample.numbers.get(place, 0)) < 0:
                    names[place] = "-t"
            listed = ",".join(names.get(place, "-") for place in range(sample.width))
            doubt = ", with lon and lat the right way round" * any("lon" in n for n in missing)
            return f"check that columns={listed} names the cells in order{doubt}, and give that"
    return ""


def _shape(line: str) -> tuple[str | None, int, int] | None:
    """The delimiter that finds most numbers in ``line``, and its counts of cells and of numbers."""
    if is_remark(line):
        return None
    readings = {way: filled(line, way) for way in COMMA_LAST}
    counts = {way: sum(map(is_number, cells)) for way, cells in readings.items()}
    # Blanks and commas also part what lies within the cells of a table that has another delimiter.
    sure = (way for way in ("\t", ";", "|") if counts[way] > 1)
    is_blank = counts[None] > 1 and ", " not in line
    way = next(sure, None if is_blank and counts[None] * 2 >= counts[","] else ",")
    return (way, len(readings[way]), counts[way]) if counts[way] > 1 else None


def _number(cell: str) -> float | None:
    value = to_number(cell, ".")
    return to_number(cell, ",") if value is None else value


def _steps(values: Floats) -> Floats:
    steps = np.diff(values[np.isfinite(values)])
    return steps if len(steps) >= _FEWEST_STEPS else np.zeros(1)


def _size(values: Floats) -> float:
    return float(np.nanmedian(np.abs(values)))


def _range(values: Floats) -> float:
    return float(np.nanmax(values) - np.nanmin(values))


def _counts(values: Floats) -> bool:
    """Whether ``values`` go up or down by ones, as the numbers of traces do."""
    is_small_and_whole = _size(values) < _ON_A_MAP and _size(values % 1) == 0
    return bool(is_small_and_whole and np.mean(np.abs(_steps(values)) == 1) > _MOST)


def _is_steady(values: Floats) -> bool:
    """Whether ``values`` are whole numbers that seldom change, as those of lines are."""
    return bool(np.mean(_steps(values) == 0) > _MOST and not np.nan_to_num(values % 1).any())


def _travels(values: Floats) -> bool:
    """Whether ``values`` move along from row to row, as a coordinate does on a line."""
    steps = _steps(values)
    moves = steps[steps != 0]
    if len(moves) < max(_FEWEST_STEPS, len(steps) / 4) or _counts(values):
        return False
    return bool(np.mean(moves[1:] * moves[:-1] > 0) > _MOST and np.median(np.abs(moves)) != 1)


def _doubt(columns: Mapping[str, Floats]) -> str:
    """What is wrong with these ``columns``, as the stations and times of a survey, or ""."""
    places = {name: each for name, each in columns.items() if _PLACE.fullmatch(name)}
    if len(places) < 2:
        return ""
    x, y, *receiver = places.values()
    if (line := columns.get("line")) is not None:
        starts_on_map = _OFF_A_MAP > _size(line) > _ON_A_MAP and _size(x) > _ON_A_MAP > _size(y)
        if starts_on_map or _travels(line):
            return "its lines' numbers look like coordinates"
    for name, values in places.items():
        if _counts(values) and any(_size(_steps(other)) > 2 for other in places.values()):
            return f"{name} counts by ones, like a trace's number"
    if len(receiver) == 2:
        offset = np.hypot(receiver[0] - x, receiver[1] - y)
        # In UTM, a swap of columns parts the sources from the receivers by a country's width.
        is_far = _size(offset) > max(_ON_A_MAP, _size(np.hypot(x, y)) / 2)
        if is_far and np.nanmin(offset) > _MOST * np.nanmax(offset):
            return f"its offsets are about {_size(offset):.3g}"
    return ""


def _guessed(sample: Sample, free: Sequence[int], missing: Sequence[str]) -> dict[int, str]:
    """Which of the ``free`` cells look like the ``missing`` columns, as far as any do."""
    numbers = sample.numbers
    measured = {k: numbers[k] for k in free if k in numbers and not _counts(numbers[k])}
    places = [column for column in missing if _PLACE.fullmatch(column)]
    names: dict[int, str] = {}
    if len(places) > 1:
        found = _places(measured, len(places) // 2)
        in_degrees = all(_size(measured[k]) <= 360 for k in found) and any(
            0 < _size(_steps(measured[k])) < _DEGREE_STEP for k in found
        )
        if len(found) != len(places) or in_degrees != places[0].endswith("lon"):
            return {}
        if in_degrees and _size(measured[found[1]]) > 90:
            found = [found[k ^ 1] for k in range(len(found))]
        names = dict(zip(found, places, strict=True))
    if "line" in missing:
        texts = [k for k in free if k not in numbers and _repeats(sample, k)]
        steady = [k for k, values in measured.items() if k not in names and _is_steady(values)]
        varied = [k for k in (*texts, *steady) if len({row[k] for row in sample.rows}) > 1]
        names |= dict.fromkeys((varied or texts or steady)[:1], "line")
    rest = [k for k in measured if k not in names]
    others = [column for column in missing if column not in ("line", *names.values())]
    if len(rest) > len(others):  # a constant, such as a segment's number, is the first to go
        rest = [k for k in rest if _range(measured[k])] or rest
    return names | dict(zip(rest, others, strict=False))


def _places(columns: Mapping[int, Floats], pairs: int) -> list[int]:
    """Up to so many ``pairs`` of neighbouring ``columns`` that look most like x and y."""

    def likeness(k: int) -> tuple[bool, float, float]:
        """Whether it is on a map, how much of it is an even track, and how square it is."""
        x, y = columns[k], columns[k + 1]
        steps = np.hypot(np.diff(x), np.diff(y))
        usual = np.median(steps[steps > 0]) if (steps > 0).any() else np.inf
        even = np.sum(np.abs(steps / usual - 1) < 1 - _MOST) / len(x)
        narrow, wide = sorted(map(_range, (x, y)))
        return min(_size(x), _size(y)) > _ON_A_MAP, round(even, 1), narrow / (wide or 1)

    def are_near(k: int, j: int) -> bool:
        """Whether two pairs cover much the same ground, as sources and receivers do."""
        extent = max(_range(columns[each]) for each in (k, k + 1, j, j + 1))
        return all(_size(columns[k + axis] - columns[j + axis]) <= 2 * extent for axis in (0, 1))

    firsts: list[int] = []
    for k in sorted((k for k in columns if k + 1 in columns), key=likeness, reverse=True):
        if all(abs(k - j) > 1 and are_near(k, j) for j in firsts):
            firsts.append(k)
    return [place for k in sorted(firsts[:pairs]) for place in (k, k + 1)]


def _repeats(sample: Sample, place: int) -> bool:
    """Whether a column of text repeats itself, as lines' names do and a clock's times do not."""
    return len({row[place] for row in sample.rows}) <= (len(sample.rows) + 1) / 2
