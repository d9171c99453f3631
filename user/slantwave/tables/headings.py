"""Finding the columns of a table, their units and their delimiter, from its first lines."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from slantwave.common.errors import InputError
from slantwave.common.units import UNITS, symbol_of
from slantwave.tables.numbers import is_number
from slantwave.tables.text import shown

COMMENTS = ("#", "%", "!", "//")
LABELS = ("line", "horizon")
"""The columns that hold names. All others hold numbers."""

_DELIMITERS = ("\t", ";", ",", "|", None)  # None is any run of blanks
_MOST_TITLES = 1000
_ROWS_SEEN = 5  # after this many lines of numbers, no headings are still to come

_ENDS = {"s": "s src sou source shot sp", "r": "r g rec rcv receiver group geophone", "": ""}
_AXES = {
    "x": "x east easting",
    "y": "y north northing",
    "z": "z depth",
    "lon": "lon long longitude",
    "lat": "lat latitude",
}
_NAMES = {
    **dict.fromkeys(["line", "linename", "lineid", "lineno", "linenumber", "profile"], "line"),
    **dict.fromkeys(
        ["t", "time", "tt", "twt", "twtt", "traveltime", "twowaytime", "picktime"], "t"
    ),
    **{
        name: end + axis
        for end, prefixes in _ENDS.items()
        for axis, suffixes in _AXES.items()
        for prefix in prefixes.split() or [""]
        for suffix in suffixes.split()
        for name in (prefix + suffix, suffix + prefix)
    },
    "depths": "z",  # a plural, and not the source's
}
_LESSER_NAMES = {
    name: column
    for column, names in {
        "line": "track trackid trackname transect",
        "shot": "shotno shotnumber shotid shotpoint sp ffid fldr ep ping pingno pingnumber",
        "horizon": "horizonname horizonid reflector interface event layer",
        "x": "cdpx cmpx utmx utme xutm xcoord",
        "y": "cdpy cmpy utmy utmn yutm ycoord",
    }.items()
    for name in names.split()
}
"""A table may have several of these for one column. The first serves, if no better name does."""

_PROJECTED = re.compile(r"(utm|wgs|epsg|nad|etrs).*")  # in brackets, this is no unit
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_GEOGRAPHIC = re.compile(r"longitude|latitude|(?<![a-z])[srg]?(?:lon|long|lat)(?![a-z])")
_BLANK_CELLS = re.compile(r'"((?:[^"]|"")*+)"(?![^ \t])|([^ \t]+)')
SHEET_ERROR = re.compile(r"#(N/A\b|NAME\?|(REF|VALUE|NUM|NULL|DIV/0)!)")
"""What a spreadsheet leaves in a cell that failed. It looks like a comment, but begins a row."""

_RULE = re.compile(r'[-=_+`|:;,"\s]*')

IN_DEGREES = "the coordinates are longitudes and latitudes; project them to metres, as UTM does"


@dataclass(frozen=True)
class Layout:
    """Where the ``columns`` found are among ``width`` cells, and the unit that each states.

    Some of them may be only ``noted``, which gives the heading of each as it was written.
    """

    delimiter: str | None
    width: int
    columns: tuple[str, ...]
    places: tuple[int, ...]
    units: tuple[str, ...]
    noted: dict[str, str] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Choices:
    """Other ``forms`` that a table may have, and a pattern for further headings to be ``noted``.

    If it may have ``gaps``, a cell with no value is NaN.
    """

    forms: Sequence[Sequence[str]] = ()
    noted: re.Pattern[str] | None = None
    gaps: bool = False


def is_remark(line: str) -> bool:
    """Whether a line holds no data: a comment, a rule, or only empty cells."""
    is_comment = line.lstrip().startswith(COMMENTS) and not SHEET_ERROR.match(line.lstrip())
    return is_comment or bool(_RULE.fullmatch(line))


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells of one line."""
    if delimiter is None:
        return [plain or quoted.replace('""', '"') for quoted, plain in _BLANK_CELLS.findall(line)]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def likeliest_form(lines: Sequence[str], forms: Sequence[Sequence[str]]) -> Sequence[str]:
    """The first of these sets of columns that the headings name, or else the nearest.

    With no headings, it is the first that begins with the line and is as wide as the rows.
    """
    every, shortest = [column for form in forms for column in form], min(forms, key=len)
    known: list[set[str]] = [set()]
    widths: list[int] = []
    for line in islice(lines, _MOST_TITLES):
        if not is_remark(line) and (plain := _plain_layout(line, shortest)):
            widths.append(plain.width)
            if len(widths) == _ROWS_SEEN:
                break
        else:
            known += [set(_known(cells, every)) for _, cells in _readings(line)]
    if max(map(len, known)) < 2:
        fitting = (form for form in forms if form[0] == "line" and [len(form)] == widths[-1:])
        return next(fitting, forms[0])
    whole = (form for form in forms if any(found.issuperset(form) for found in known))
    nearest = max(forms, key=lambda form: max(len(each.intersection(form)) for each in known))
    return next(whole, nearest)


def find_layout(
    lines: Sequence[str],
    columns: Sequence[str],
    optional: Sequence[str] = (),
    noted: re.Pattern[str] | None = None,
) -> tuple[Layout, int]:
    """The layout of ``columns`` and any ``optional`` ones, and the first line after the headings.

    Titles and comments may come first. With no headings, the columns must be in their usual order.
    """
    headed, nearest = None, (0, "")
    titles: list[str] = []
    for index, line in enumerate(islice(lines, _MOST_TITLES)):
        if not is_remark(line) and (plain := _plain_layout(line, columns)):
            if headed:
                return _fitted(headed, line), index
            if nearest[0] < 2 and plain.width == len(columns):
                _require_no_headings(titles, plain, columns)
                return plain, index
            break
        if layout := heading(line, columns, optional):
            headed = layout if noted is None else _with_noted(layout, line, noted)
        elif headed and (with_units := _with_units(headed, line)):
            headed = with_units
        elif headed and not is_remark(line):
            return headed, index
        elif not headed:
            found = max((_known(cells, columns) for _, cells in _readings(line)), key=len)
            if (len(found) > 2 and not is_remark(line)) or len(found) > len(columns) / 2:
                nearest = max(nearest, (len(found), line))
            titles.append(line)
    if headed:
        return headed, index + 1
    raise _unnamed(nearest[1] or next((t for t in reversed(titles) if t.strip()), ""), columns)


def heading(line: str, columns: Sequence[str], optional: Sequence[str] = ()) -> Layout | None:
    """The layout that ``line`` gives, if it names every column."""
    for delimiter, cells in _readings(line):
        found = _known(cells, [*columns, *optional])
        if found.keys() >= set(columns):
            for column, places in found.items():
                if len(places) > 1:
                    one, other = (shown(cells[place]) for place in places[:2])
                    raise InputError(f"both {one} and {other} could be {column}; rename one")
            held = tuple(column for column in (*columns, *optional) if column in found)
            places = [found[column][0] for column in held]
            units = tuple(_name_and_unit(cells[place], held)[1] for place in places)
            return Layout(delimiter, len(cells), held, tuple(places), units)
    return None


def _readings(line: str) -> list[tuple[str | None, list[str]]]:
    """A line's cells under each delimiter, should it be headings, perhaps in a comment."""
    bare = re.sub(r"^ *[#%!/]+ *(?:\w+: +)?(?=[^\t;,|])", "", line)
    joined = re.sub(r"(?<! ) ++(?=[(\[])", "", bare)  # a unit belongs to the word before it
    return [(way, split(bare if way else joined, way)) for way in _DELIMITERS]


def _known(cells: Sequence[str], columns: Sequence[str]) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    lesser: dict[str, list[int]] = {}
    for place, cell in enumerate(cells):
        name = _name_and_unit(cell, columns)[0] if len(cell) < 100 else ""
        if (column := name if name in columns else _NAMES.get(name, "")) in columns:
            found.setdefault(column, []).append(place)
        elif (column := _LESSER_NAMES.get(name, "")) in columns:
            lesser.setdefault(column, [place])
    return lesser | found


def _name_and_unit(cell: str, columns: Sequence[str]) -> tuple[str, str]:
    """A heading's words, run together, and the unit that it states.

    Each of the ``columns`` answers to its own name, besides any others that it has.
    """
    names = {*_NAMES, *_LESSER_NAMES, *columns}
    cell = cell.lower()
    bracketed = _BRACKETED.search(cell)
    unit = bracketed[1].strip() if bracketed else ""
    words = re.findall(r"[^\W_]+", _BRACKETED.sub(" ", cell))
    name = "".join(words)
    if name not in names and not unit:
        name = name if len(words) < 3 or words[-2] != "in" else "".join([*words[:-2], words[-1]])
        unit = next((u for u in UNITS if name.endswith(u) and name[: -len(u)] in names), "")
        name = name.removesuffix(unit)
    if _PROJECTED.fullmatch(unit) or unit.startswith("decimal"):
        unit = next((word for word in re.findall(r"\w+", unit) if word in UNITS), "")
    return name, symbol_of(unit)


def _with_noted(layout: Layout, line: str, pattern: re.Pattern[str]) -> Layout:
    """``layout`` with the other headings of ``line`` in whose words the ``pattern`` is found."""
    for place, cell in enumerate(dict(_readings(line))[layout.delimiter]):
        name, unit = _name_and_unit(cell, layout.columns)
        words = " ".join(re.findall(r"[^\W_]+", cell.lower()))
        if place not in layout.places and name not in layout.columns and pattern.search(words):
            layout = replace(
                layout,
                columns=(*layout.columns, name),
                places=(*layout.places, place),
                units=(*layout.units, unit),
                noted={**layout.noted, name: cell.strip()},
            )
    return layout


def _with_units(layout: Layout, line: str) -> Layout | None:
    """``layout`` with the units of ``line``, if that is a row of units under the headings."""
    cells = dict(_readings(line))[layout.delimiter]
    cells = [""] * (layout.width - len(cells)) + cells if layout.delimiter is None else cells
    stated = [cells[k].strip(" ()[]-").lower() if k < len(cells) else "" for k in layout.places]
    given = [unit for unit, name in zip(stated, layout.columns, strict=True) if name not in LABELS]
    if UNITS.keys().isdisjoint(given) or any(" " in unit or is_number(unit) for unit in given):
        return None
    units = [symbol_of(new) or old for new, old in zip(stated, layout.units, strict=True)]
    return replace(layout, units=tuple(units))


def _plain_layout(line: str, columns: Sequence[str]) -> Layout | None:
    """The layout of ``line`` taken by itself, if it has the numbers of a row."""
    count = len(columns)
    for delimiter in ("\t", ";", "|", None, ","):  # a comma may be a decimal mark
        cells = split(line, delimiter)
        while cells and not cells[-1].strip():
            cells.pop()
        if len(cells) >= count and sum(map(is_number, cells)) >= count - ("line" in columns):
            return Layout(delimiter, len(cells), tuple(columns), tuple(range(count)), ("",) * count)
    return None


def _fitted(layout: Layout, row: str) -> Layout:
    """Headings in a comment need not share the delimiter of the rows."""
    if len(split(row, layout.delimiter)) < layout.width:
        for delimiter in _DELIMITERS:
            if len(split(row, delimiter)) == layout.width:
                return replace(layout, delimiter=delimiter)
    return layout


def _require_no_headings(titles: Sequence[str], plain: Layout, columns: Sequence[str]) -> None:
    """Refuse to guess the order under unknown headings, or to take a faulty row for a title."""
    for line in titles:
        cells = split(line, plain.delimiter)
        like_a_row = len(cells) == plain.width or sum(map(is_number, cells)) > len(cells) / 2
        if (like_a_row and not is_remark(line)) or _GEOGRAPHIC.search(line.lower()):
            raise _unnamed(line, columns)


def _unnamed(line: str, columns: Sequence[str]) -> InputError:
    found = max((_known(cells, columns) for _, cells in _readings(line)), key=len)
    if _GEOGRAPHIC.search(line.lower()) and not columns[-2].endswith(("lon", "lat")):
        return InputError(IN_DEGREES)
    missing = ", ".join(column for column in columns if column not in found)
    cause = f"the headings {shown(line)} lack {missing}" if found else "no line names the columns"
    return InputError(f"{cause}; put a line with {', '.join(columns)} above the rows")
