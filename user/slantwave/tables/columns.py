"""The parameter ``columns=``, whose lists name the cells of text tables in order.

Colons part the lists, and each goes to the table whose needed columns it names.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from itertools import chain

from slantwave.common.errors import InputError, warn
from slantwave.common.units import UNITS
from slantwave.tables.headings import named_by, with_units
from slantwave.tables.layout import Choices, Layout, Lists
from slantwave.tables.looks import Sample
from slantwave.tables.names import meaning, name_and_unit, spellings_of, words_of
from slantwave.tables.text import shown

Names = tuple[str, ...]

_PLAIN = re.compile(
    r"(tr|trace|trac[lrf]|tnum|cdp|cmp|sp|shot|ffid|fldr|ep|rec|receiver|source|station|node|"
    r"chan|channel|seg|segment|amp|amplitude|date|clock|name|spread|traces|i?line|xline)?"
    r"(no|nr|num|number|id)?"
)
"""What tables often hold beside their columns. Such a name is no slip for that of a column."""

_ALIKE = 0.75  # of their letters: as much as lien shares with line


@dataclass
class _Uses:
    """The lists that tables have ``taken``, and what each of the others ``lacks``."""

    taken: set[Names] = field(default_factory=set)
    lacks: dict[Names, list[str]] = field(default_factory=dict)


_uses: ContextVar[_Uses | None] = ContextVar("lists", default=None)


@contextmanager
def every_list_used(lists: Lists) -> Iterator[None]:
    """Warn of any of the ``lists`` that no table has taken meanwhile."""
    token = _uses.set(uses := _uses.get() or _Uses())
    try:
        yield
    finally:
        _uses.reset(token)
    for names in _parted(lists):
        if names not in uses.taken:
            lacks = uses.lacks.get(names)
            warn(
                f"{_quoted(names)} is not used, since "
                + (f"it lacks {', '.join(lacks)}" if lacks else "no table of text is read")
                + "; give a list that names all that a table needs, or leave it out"
            )
            uses.taken.add(names)


def list_for(lists: Lists, forms: Sequence[Sequence[str]]) -> Names:
    """The first of the ``lists`` that names every column of one of the ``forms``, if any does."""
    uses = _uses.get() or _Uses()
    for names in _parted(lists):
        if not (lacking := _lacking(names, forms)):
            uses.taken.add(names)
            return names
        uses.lacks[names] = lacking
    return ()


def listed_layout(
    names: Names,
    lines: Sequence[str],
    forms: Sequence[Sequence[str]],
    optional: Sequence[str],
    choices: Choices,
) -> tuple[Sequence[str], Layout, int]:
    """The first of the ``forms`` that a list names, its layout, and the first line of the rows."""
    headings = [name.removeprefix("-") for name in names]
    form, layout = next(
        (form, layout) for form in forms if (layout := named_by(headings, form, optional, choices))
    )
    _name_slips(names, layout, list(dict.fromkeys(chain(form, optional, *forms))))
    sample = Sample.of(lines)
    return form, _on_rows(layout, names, sample), len(sample.titles)


def unfit_list(lists: Lists, forms: Sequence[Sequence[str]], width: int | None = None) -> str:
    """What a list lacks that no table has taken, and that has ``width`` names if that is given."""
    taken = (_uses.get() or _Uses()).taken
    for names in _parted(lists):
        if names not in taken and width in (None, len(names)):
            return f"{_quoted(names)} lacks {', '.join(_lacking(names, forms))}"
    return ""


def is_plain(heading: str) -> bool:
    """Whether a heading names something that bears on no result, such as a trace's number."""
    return bool(_PLAIN.fullmatch("".join(words_of(heading))))


def _parted(lists: Lists) -> list[Names]:
    if not lists:
        return []
    if not isinstance(lists, str | list | tuple):
        raise InputError("columns= is no list of names; give one such as line,x,y,-,t")
    text = lists if isinstance(lists, str) else ",".join(map(str, lists))
    parts = [part.split("," if "," in part else None) for part in text.split(":") if part.strip()]
    return [tuple(name.strip() or "-" for name in part) for part in parts]


def _quoted(names: Names) -> str:
    return "columns=" + shown(",".join(names))


def _lacking(names: Names, forms: Sequence[Sequence[str]]) -> list[str]:
    """The columns that ``names`` would need, to give the form that they come nearest to."""
    every = list(dict.fromkeys(chain(*forms)))
    held = {meaning(name, every).column for name in names}
    lacking = [[column for column in form if column not in held] for form in forms]
    nearest = max(range(len(forms)), key=lambda k: (not lacking[k], len(held & {*forms[k]})))
    return lacking[nearest]


def _name_slips(names: Names, layout: Layout, columns: Sequence[str]) -> None:
    """Warn of the names that are not read, though they look as if they were meant to be."""
    from difflib import get_close_matches

    known = spellings_of(columns)
    for place, name in enumerate(names):
        if place in layout.places or is_plain(name) or meaning(name, columns).column:
            continue
        word, first = name_and_unit(name)[0], words_of(name)[0]
        # Two letters are too few for a measure of likeness.
        near = [first] if first in known else get_close_matches(word, known, 1, _ALIKE)
        near += [each for each in columns if len(word) == len(each) == 2 and each[0] == word[0]]
        if near or name.startswith("-"):
            guess = known[near[0]] if near else f"one of {', '.join(columns[:8])}"
            warn(
                f"{shown(name)} in columns= names no column, and is not read; "
                f"write {guess}, or - for a cell that is not to be read"
            )


def _on_rows(layout: Layout, names: Names, sample: Sample) -> Layout:
    """The ``layout`` of a list, with its signs, on the rows of the ``sample``."""
    if not sample.rows:
        raise InputError("it has no rows of numbers; add some, or check the file's name")
    if len(names) > max(sample.width, sample.room):
        raise InputError(
            f"{_quoted(names)} names {len(names)} cells, but the rows have {sample.width}; "
            "give a name, or -, for each"
        )
    if len(names) < sample.width:
        warn(
            f"{_quoted(names)} names {len(names)} of the {sample.width} cells of a row, and the "
            "rest are not read; give a name, or -, for each, and put quotes round any that holds "
            "a blank"
        )
    pairs = zip(layout.columns, layout.places, strict=True)
    layout = replace(
        layout,
        delimiter=sample.delimiter,
        width=max(len(names), sample.width),
        negated=frozenset(column for column, place in pairs if names[place].startswith("-")),
        titles=frozenset(sample.titles),
        is_listed=True,
    )
    stated = zip(layout.units, _units_in_titles(layout, sample), strict=True)
    return replace(layout, units=tuple(listed or headed for listed, headed in stated))


def _units_in_titles(layout: Layout, sample: Sample) -> Sequence[str]:
    """The units that the file's own headings state for the columns of ``layout``."""
    headed = replace(layout, units=("",) * len(layout.units))
    for title in sample.titles:
        if cells := sample.cells_of(title, layout.width):
            units = [name_and_unit(cells[place], layout.columns)[1] for place in layout.places]
            known = tuple(unit if unit in UNITS or "/" in unit else "" for unit in units)
            headed = replace(headed, units=known) if any(known) else headed
        headed = with_units(headed, title) or headed
    return headed.units
