"""The cells of a line, and where among them a table has its columns."""

import csv
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

DELIMITERS = ("\t", ";", ",", "|", None)  # None is any run of blanks
COMMA_LAST = ("\t", ";", "|", None, ",")  # in a row of numbers, a comma may be a decimal mark
MOST_TITLES = 1000

SHEET_ERROR = re.compile(r"#(N/A\b|NAME\?|(REF|VALUE|NUM|NULL|DIV/0)!)")
"""What a spreadsheet leaves in a cell that failed. It looks like a comment, but begins a row."""

_COMMENTS = ("#", "%", "!", "//")
_RULE = re.compile(r'[-=_+`|:;,"\s]*')
_BLANK_CELLS = re.compile(r'"((?:[^"]|"")*+)"(?![^ \t])|([^ \t]+)')

Lists = str | Sequence[str] | None
"""The parameter ``columns=``. From Python it may be a sequence of names."""


@dataclass(frozen=True)
class Choices:
    """What a reader allows of a table besides its usual columns, and what its user says of it.

    Attributes
    ----------
    forms
        Other sets of columns that will do.
    noted
        A pattern for the headings of columns that are not read, though they bear on the result.
    gaps
        Whether a cell may have no value, which is then NaN.
    lists
        The parameter ``columns=``.
    horizon
        Whose times to read, if each horizon has a column of them.
    """

    forms: Sequence[Sequence[str]] = ()
    noted: re.Pattern[str] | None = None
    gaps: bool = False
    lists: Lists = None
    horizon: str | None = None


@dataclass(frozen=True)
class Layout:
    """Where the ``columns`` found are among ``width`` cells, and the unit that each states.

    Attributes
    ----------
    headings
        The name of every cell, as the file or a list of ``columns=`` has it, if either does.
    noted
        The headings of the columns that are only noted.
    negated
        The columns whose signs are to be reversed.
    titles
        The lines above the rows, which come again where files were joined.
    is_listed
        Whether ``columns=`` named the cells.
    """

    delimiter: str | None
    width: int
    columns: tuple[str, ...]
    places: tuple[int, ...]
    units: tuple[str, ...]
    headings: tuple[str, ...] = field(default=(), compare=False)
    noted: Mapping[str, str] = field(default_factory=dict, compare=False)
    negated: frozenset[str] = frozenset()
    titles: frozenset[str] = field(default=frozenset(), compare=False)
    is_listed: bool = False

    @classmethod
    def in_order(cls, columns: Sequence[str], delimiter: str | None = None) -> "Layout":
        """The layout of rows that hold just these ``columns``."""
        count = len(columns)
        return cls(delimiter, count, tuple(columns), tuple(range(count)), ("",) * count)

    @property
    def stated(self) -> dict[str, str]:
        """The unit of each column that is read, and that states one."""
        pairs = zip(self.columns, self.units, strict=True)
        return {column: unit for column, unit in pairs if unit and column not in self.noted}

    def heading_of(self, column: str) -> str:
        """What the table calls one of its ``columns``."""
        return self.headings[self.places[self.columns.index(column)]] if self.headings else column

    def as_list(self, *reverse: str) -> str:
        """The ``columns=`` that reads the table thus, but with these columns' signs reversed."""
        names = ["-"] * self.width
        for column, place, unit in zip(self.columns, self.places, self.units, strict=True):
            if column not in self.noted:
                sign = "-" * ((column in reverse) != (column in self.negated))
                names[place] = sign + column + (f"_{unit}" if unit.isalpha() else "")
        return "columns=" + ",".join(names)


def is_remark(line: str) -> bool:
    """Whether a line holds no data: a comment, a rule, or only empty cells."""
    is_comment = line.lstrip().startswith(_COMMENTS) and not SHEET_ERROR.match(line.lstrip())
    return is_comment or bool(_RULE.fullmatch(line))


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells of one line."""
    if delimiter is None:
        return [plain or quoted.replace('""', '"') for quoted, plain in _BLANK_CELLS.findall(line)]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def filled(line: str, delimiter: str | None) -> list[str]:
    """The cells of one line, up to the last that holds anything."""
    cells = split(line, delimiter)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def as_headings(line: str) -> dict[str | None, list[str]]:
    """A line's cells under each delimiter, should it be headings, perhaps in a comment."""
    bare = re.sub(r"^ *[#%!/]+ *(?:\w+: +)?(?=[^\t;,|])", "", line)
    joined = re.sub(r"(?<! ) ++(?=[(\[])", "", bare)  # a unit belongs to the word before it
    return {way: split(bare if way else joined, way) for way in DELIMITERS}
