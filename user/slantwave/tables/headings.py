"""Finding the columns of a table, their units and their delimiter, from its first lines."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from slantwave.common.errors import InputError
from slantwave.common.units import UNITS
from slantwave.tables.layout import (
    COMMA_LAST,
    DELIMITERS,
    MOST_TITLES,
    Choices,
    Layout,
    as_headings,
    filled,
    is_remark,
    split,
)
from slantwave.tables.looks import Sample, proposal, require_usual_order
from slantwave.tables.names import (
    LABELS,
    is_of_layer,
    layer_of,
    meaning,
    name_and_unit,
    words_of,
)
from slantwave.tables.numbers import is_number
from slantwave.tables.text import shown, some_of

_ROWS_SEEN = 5  # after this many lines of numbers, no headings are still to come
_GEOGRAPHIC = re.compile(r"longitude|latitude|(?<![a-z])[srg]?(?:lon|long|lat)(?![a-z])")

IN_DEGREES = "the coordinates are longitudes and latitudes; project them to metres, as UTM does"


def likeliest_form(lines: Sequence[str], forms: Sequence[Sequence[str]]) -> Sequence[str]:
    """The first of these sets of columns that the headings name, or else the nearest.

    With no headings, it is the first that begins with the line and is as wide as the rows.
    """
    every = list(dict.fromkeys(column for form in forms for column in form))
    known: list[set[str]] = [set()]
    widths: list[int] = []
    for line in islice(lines, MOST_TITLES):
        if row := _as_row(line, min(forms, key=len)):
            widths.append(row.width)
            if len(widths) == _ROWS_SEEN:
                break
        else:
            known += [set(_candidates(cells, every)) for cells in as_headings(line).values()]
    if max(map(len, known)) < 2:
        fitting = (form for form in forms if form[0] == "line" and [len(form)] == widths[-1:])
        return next(fitting, forms[0])
    whole = (form for form in forms if any(found.issuperset(form) for found in known))
    nearest = max(forms, key=lambda form: max(len(each.intersection(form)) for each in known))
    return next(whole, nearest)


def find_layout(
    lines: Sequence[str], columns: Sequence[str], optional: Sequence[str], choices: Choices
) -> tuple[Layout, int]:
    """The layout of ``columns`` and any ``optional`` ones, and the first line after the headings.

    Titles and comments may come first. With no headings, the columns must be in their usual order.
    """
    headed, titles = None, list[str]()
    for line in islice(lines, MOST_TITLES):
        if row := _as_row(line, columns):
            if headed:
                headed = _fitted(headed, line)
            elif row.width == len(columns) and not _has_headings(titles, row):
                require_usual_order(Sample.of(lines[len(titles) :]), row.columns, choices.forms)
                return row, len(titles)
            break
        if layout := heading(line, columns, optional, choices):
            headed = layout
        elif headed and (stated := with_units(headed, line)):
            headed = stated
        elif headed and not is_remark(line):
            break
        titles.append(line)
    if headed:
        return replace(headed, titles=frozenset(titles)), len(titles)
    raise _unnamed(lines, titles, columns, optional, choices)


def heading(
    line: str, columns: Sequence[str], optional: Sequence[str] = (), choices: Choices | None = None
) -> Layout | None:
    """The layout that ``line`` gives, if it names every column."""
    for delimiter, cells in as_headings(line).items():
        if layout := named_by(cells, columns, optional, choices or Choices()):
            return replace(layout, delimiter=delimiter)
    return None


def named_by(
    headings: Sequence[str], columns: Sequence[str], optional: Sequence[str], choices: Choices
) -> Layout | None:
    """The layout of cells that have these ``headings``, if those name every column."""
    wanted = list(dict.fromkeys([*columns, *optional]))
    found = _candidates(headings, wanted)
    if not found.keys() >= set(columns):
        return None
    if "t" in found:
        found["t"] = _of_horizon(headings, found["t"], choices.horizon)
    held = tuple(column for column in wanted if column in found)
    places = tuple(found[column][-1] for column in held)
    units = tuple(meaning(headings[place], wanted).unit for place in places)
    layout = Layout(None, len(headings), held, places, units, tuple(map(str.strip, headings)))
    for column, (*others, last) in found.items():
        if others:
            raise InputError(
                f"both {shown(headings[others[0]])} and {shown(headings[last])} could be {column}; "
                f"rename one, or take the second with {layout.as_list()}"
            )
    return _with_noted(layout, choices.noted) if choices.noted else layout


def with_units(layout: Layout, line: str) -> Layout | None:
    """``layout`` with the units of ``line``, if that is a row of units under the headings."""
    cells = as_headings(line)[layout.delimiter]
    cells = [""] * (layout.width - len(cells)) + cells if layout.delimiter is None else cells
    stated = [cells[k].strip(" ()[]-").lower() if k < len(cells) else "" for k in layout.places]
    given = [unit for unit, name in zip(stated, layout.columns, strict=True) if name not in LABELS]
    if UNITS.keys().isdisjoint(given) or any(" " in unit or is_number(unit) for unit in given):
        return None
    pairs = zip(stated, layout.units, strict=True)
    return replace(layout, units=tuple(UNITS.get(new, new) or old for new, old in pairs))


def _candidates(headings: Sequence[str], columns: Sequence[str]) -> dict[str, list[int]]:
    """For each of the ``columns`` that is named, the places of its surest headings."""
    meanings = [meaning(cell, columns) for cell in headings]
    found: dict[str, list[int]] = {}
    for place, this in sorted(enumerate(meanings), key=lambda each: each[1].rank):
        if this.column:
            places = found.setdefault(this.column, [])
            if not places or (meanings[places[0]].rank == this.rank and not this.is_lesser):
                places.append(place)
    return found


def _of_horizon(headings: Sequence[str], places: list[int], horizon: str | None) -> list[int]:
    """The place of the ``horizon``'s times, where each has a column; or else these ``places``."""
    layers = [layer for cell in headings if (layer := layer_of(cell))]
    chosen = [k for k, cell in enumerate(headings) if horizon and is_of_layer(cell, horizon)]
    if chosen or not any(layer_of(headings[place]) for place in places):
        return chosen or places
    if horizon:
        raise InputError(
            f"no pick is of the horizon {shown(horizon)}; choose from {some_of(layers)}"
        )
    if len(layers) > 1:
        raise InputError(f"the picks are of the horizons {some_of(layers)}; take one with horizon=")
    return sorted(places, key=lambda place: bool(layer_of(headings[place])))


def _with_noted(layout: Layout, pattern: re.Pattern[str]) -> Layout:
    """``layout`` with those of its other headings in whose words the ``pattern`` is found."""
    for place, cell in enumerate(layout.headings):
        name, unit = name_and_unit(cell, layout.columns)
        is_read = place in layout.places or name in layout.columns
        if not is_read and pattern.search(" ".join(words_of(cell))):
            layout = replace(
                layout,
                columns=(*layout.columns, name),
                places=(*layout.places, place),
                units=(*layout.units, unit),
                noted={**layout.noted, name: cell},
            )
    return layout


def _as_row(line: str, columns: Sequence[str]) -> Layout | None:
    """The layout of ``line`` taken by itself, if it has the numbers of a row."""
    for delimiter in () if is_remark(line) else COMMA_LAST:
        cells, count = filled(line, delimiter), len(columns)
        if len(cells) >= count and sum(map(is_number, cells)) >= count - ("line" in columns):
            return replace(Layout.in_order(columns, delimiter), width=len(cells))
    return None


def _fitted(layout: Layout, row: str) -> Layout:
    """Headings in a comment need not share the delimiter of the rows."""
    if len(split(row, layout.delimiter)) < layout.width:
        for delimiter in DELIMITERS:
            if len(split(row, delimiter)) == layout.width:
                return replace(layout, delimiter=delimiter)
    return layout


def _has_headings(titles: Sequence[str], row: Layout) -> bool:
    """Whether any of the ``titles`` may be headings that are not all known, or a faulty row."""
    for line in titles:
        cells = split(line, row.delimiter)
        like_a_row = len(cells) == row.width or sum(map(is_number, cells)) > len(cells) / 2
        if (like_a_row and not is_remark(line)) or _GEOGRAPHIC.search(line.lower()):
            return True
    return bool(_nearest_headings(titles, row.columns))


def _nearest_headings(titles: Sequence[str], columns: Sequence[str]) -> str:
    """The title that names most of the ``columns``, if it names too many to do so by chance."""
    nearest = 0, ""
    for line in titles:
        count = len(_most_named(line, columns))
        if (count > 2 and not is_remark(line)) or count > len(columns) / 2:
            nearest = max(nearest, (count, line))
    return nearest[1]


def _most_named(line: str, columns: Sequence[str]) -> dict[str, list[int]]:
    return max((_candidates(cells, columns) for cells in as_headings(line).values()), key=len)


def _unnamed(
    lines: Sequence[str],
    titles: Sequence[str],
    columns: Sequence[str],
    optional: Sequence[str],
    choices: Choices,
) -> InputError:
    """The refusal of a table whose ``titles`` do not name all its ``columns``."""
    forms = [columns, *choices.forms]
    takes_degrees = any(column.endswith("lon") for form in forms for column in form)
    if not takes_degrees and any(_GEOGRAPHIC.search(title.lower()) for title in titles):
        return InputError(IN_DEGREES)
    sample = Sample.of(lines)
    line = _nearest_headings(titles, columns) or sample.heading_line
    found = _most_named(line, columns)
    missing = ", ".join(column for column in columns if column not in found)
    cause = f"the headings {shown(line)} lack {missing}" if found else "no line names the columns"
    remedy = f"put a line with {', '.join(columns)} above the rows, or name them with columns="
    return InputError(f"{cause}; {proposal(sample, forms, optional) or remedy}")
