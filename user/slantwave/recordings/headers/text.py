"""Trace headers from a table of text, which has a row for each trace."""

import io
from collections.abc import Mapping

import numpy as np
import scipy

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.units import PER_SECOND
from slantwave.recordings.headers.standard import STANDARD
from slantwave.recordings.headers.words import NO_SAMPLES, STATION_WORDS, WORDS, Headers, scaled
from slantwave.tables.columns import is_plain
from slantwave.tables.guards import bearing, name_unread, nulls, warn_if_positive_up
from slantwave.tables.layout import Choices, Lists
from slantwave.tables.reading import parse_table
from slantwave.tables.table import Table
from slantwave.tables.text import shown

_ENOUGH = (STATION_WORDS, ("sx", "gx"), ("sx", "offset"), ("gx", "offset"), ("cdpx", "offset"))
"""The columns that place a trace in a text table. With no headings, it has the first set."""

_DEPTHS = ("sz", "gz")
_ELEVATIONS = {"sz": {"selev": -1, "sdepth": 1}, "gz": {"gelev": -1}}  # with their signs in z
_ROUNDING = 0.5  # headers keep whole numbers
_END_OF_LEVEL = {word: word[0] for word in (*_DEPTHS, "selev", "sdepth", "gelev", "gwdep")}
_PLACES = (*STATION_WORDS, "cdpx", "cdpy", "offset")
_MILLISECONDS = ("delrt", "sstat", "gstat", "tstat", "laga", "lagb")
_BEARING = bearing("polarit", r"\bdead\b", r"\bkill", r"\bcomp(onent)?\b", r"\bt0\b", "start ?time")


def text_headers(stream: io.BufferedReader, name: str, columns: Lists) -> Headers:
    """The headers in the table that messages call ``name``, whose ``columns`` may be given.

    The words are those of SEG-Y, with lengths in the table's own unit and times in milliseconds.
    """
    choices = Choices(_ENOUGH[1:], _BEARING, gaps=True, lists=columns)
    try:
        table = parse_table(stream, _ENOUGH[0], (*_DEPTHS, *WORDS), choices)
        _require_all_known(table)
        words = _in_milliseconds(_without_nulls(table, name), table)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    name_unread(
        table.noted,
        "head each column with the word that it holds, such as sz and gz for depths, selev and "
        "gelev for elevations or delrt for a delay, or name them all with columns=",
        name,
    )
    _name_overruled(words, name)
    if depths := {word: words[word] for word in _DEPTHS if word in words}:
        warn_if_positive_up(table, depths, " or head them selev and gelev")
    return Headers(name, words, (Axis(len(table.values), label="Trace"),), table.unit)


def _require_all_known(table: Table) -> None:
    """Refuse a table that lacks a coordinate, if a heading that is not known may be that."""
    layout = table.layout
    missing = [word for word in STATION_WORDS if word not in table.by_name]
    if not missing or not layout or layout.is_listed:
        return
    for place, cell in enumerate(layout.headings):
        if not (place in layout.places or is_plain(cell) or cell.lower() in STANDARD):
            raise InputError(
                f"the headings lack {', '.join(missing)}, and {shown(cell)} is not known; "
                f"rename it if it is a coordinate, or else give {layout.as_list()}"
            )


def _name_overruled(words: Mapping[str, Floats], name: str) -> None:
    """Warn of elevations that are not read, since a column of depths says otherwise."""
    for depth, signs in _ELEVATIONS.items():
        stated = {word: words[word] for word in signs if word in words}
        if depth in words and stated:
            level = np.sum([signs[word] * stated[word] for word in stated], axis=0)
            z = scaled(level, words.get("scalel", 1.0))
            if not np.allclose(z, words[depth], atol=_ROUNDING):
                remedy = f"{depth} gives other depths, so leave out that or the elevations"
                name_unread(stated, remedy, name)


def _in_milliseconds(words: dict[str, Floats], table: Table) -> dict[str, Floats]:
    for word in _MILLISECONDS:
        if unit := table.units.get(word):
            if unit not in PER_SECOND:
                raise InputError(f"{word} is in {shown(unit)}; give it in {', '.join(PER_SECOND)}")
            words[word] = words[word] * (PER_SECOND["ms"] / PER_SECOND[unit])
    return words


def _without_nulls(table: Table, name: str) -> dict[str, Floats]:
    """The words of the ``table``. Those of a dead trace may be null, and no other's in silence."""
    words = table.by_name
    live = ~np.isin(words.get("trid", np.zeros(len(table.values))), NO_SAMPLES)
    for word, values in words.items():
        found = nulls(values)
        values[found & ~live] = 0
        if not (found := found & live).any():
            continue
        first, end = int(np.argmax(found)), _END_OF_LEVEL.get(word)
        value = "no value" if np.isnan(values[first]) else f"the null value {values[first]:.9g}"
        cause = f"{word} has {value} on {table.place_of(first)}"
        if np.isnan(values[found]).any() and not end:
            raise InputError(f"{cause}; fill it in, or mark its trace dead with trid=2 in a column")
        if end and (known := live & ~found).any():
            values[found], outcome = _nearest(words, end, found, known, values), "its neighbour's"
        elif word in _PLACES:  # among all headers, a station that is far away is left out
            outcome = "a place, unless it is far from the survey"
        else:
            values[found], outcome = 0, "zero"
        warn(
            f"in {name}, {cause}, and a null is taken as {outcome}: {found.sum()} of {len(found)} "
            "rows; fill them in, or mark their traces dead with trid=2 in a column"
        )
    return words


def _nearest(
    words: Mapping[str, Floats], end: str, null: Mask, known: Mask, levels: Floats
) -> Floats:
    """The ``levels`` of the ``known`` sources or receivers nearest to the ``null`` ones."""
    axes = [words.get(end + axis, np.zeros(len(levels))) for axis in "xy"]
    places = np.nan_to_num(np.column_stack(axes))
    stations, rows = np.unique(places[known], axis=0, return_index=True)
    return np.asarray(levels[known][rows][scipy.spatial.KDTree(stations).query(places[null])[1]])
