"""Trace headers from a table of text, which has a row for each trace."""

import io

import numpy as np
import scipy

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.units import PER_SECOND
from slantwave.recordings.headers.standard import STANDARD
from slantwave.recordings.headers.words import NO_SAMPLES, STATION_WORDS, WORDS, Headers
from slantwave.tables.columns import is_plain
from slantwave.tables.guards import bearing, name_unread, nulls, warn_if_positive_up
from slantwave.tables.layout import Choices, Lists
from slantwave.tables.reading import parse_table
from slantwave.tables.table import Table
from slantwave.tables.text import shown

_ENOUGH = (STATION_WORDS, ("sx", "gx"), ("sx", "offset"), ("gx", "offset"), ("cdpx", "offset"))
"""The columns that place a trace in a text table. With no headings, it has the first set."""

_DEPTHS = ("sz", "gz")
_LEVELS = {"s": ("sz", "selev", "sdepth"), "g": ("gz", "gelev", "gwdep")}
_MILLISECONDS = ("delrt", "sstat", "gstat", "tstat", "laga", "lagb")
_BEARING = bearing("polarit", r"\bdead\b", r"\bkill", r"\bcomp(onent)?\b", r"\bt0\b", "start ?time")


def text_headers(stream: io.BufferedReader, name: str, columns: Lists) -> Headers:
    """The headers in the table that messages call ``name``, whose ``columns`` may be given.

    The words are those of SEG-Y, with lengths in the table's own unit and times in milliseconds.
    """
    choices = Choices(_ENOUGH[1:], _BEARING, gaps=True, lists=columns)
    try:
        table = parse_table(stream, _ENOUGH[0], (*_DEPTHS, *WORDS), choices)
        _require_no_hidden_y(table)
        words = _in_milliseconds(_without_nulls(table, name), table)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    name_unread(
        table.noted,
        "head each column with the word that it holds, such as sz and gz for depths, selev and "
        "gelev for elevations or delrt for a delay, or name them all with columns=",
        name,
    )
    if depths := {word: words[word] for word in _DEPTHS if word in words}:
        warn_if_positive_up(table, depths, ", or head them selev and gelev")
    return Headers(name, words, (Axis(len(table.values), label="Trace"),), table.unit)


def _require_no_hidden_y(table: Table) -> None:
    """Refuse a table that lacks a y, if a heading that is not known may be that."""
    layout, held = table.layout, table.by_name
    missing = [f"{x[:-1]}y" for x in table.columns if x[-1] == "x" and f"{x[:-1]}y" not in held]
    if not missing or not layout or layout.is_listed:
        return
    for place, cell in enumerate(layout.headings):
        if not (place in layout.places or is_plain(cell) or cell.lower() in STANDARD):
            raise InputError(
                f"the headings lack {' and '.join(missing)}, and {shown(cell)} is not known; "
                f"rename it if it is a y, or else give {layout.as_list()}"
            )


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
        words[word] = np.where(found & ~live, 0, values)
        if not (found := found & live).any():
            continue
        first = int(np.argmax(found))
        value = "no value" if np.isnan(values[first]) else f"the null value {values[first]:.9g}"
        cause = f"{word} has {value} on {table.place_of(first)}"
        count = f"{found.sum()} of {len(found)} rows"
        end = next((end for end, levels in _LEVELS.items() if word in levels), "")
        if end and (live & ~found).any():
            words[word] = _filled(words, word, end, found, live & ~found)
            warn(
                f"in {name}, {cause}, so {count} take that of the nearest station that has one; "
                "fill them in, or mark their traces dead with trid=2"
            )
        elif np.isnan(values[found]).any() and not end:
            raise InputError(f"{cause}; fill it in, or mark its trace dead with a column trid of 2")
        else:  # a place that is null has its own guard among all headers
            is_place = word.endswith(("x", "y")) or word == "offset"
            words[word] = words[word] if is_place else np.where(found, 0, words[word])
            warn(
                f"in {name}, {cause}, and {count} are like it"
                + ("" if is_place else ", which are taken as zero")
                + "; fill them in, or mark their traces dead with trid=2"
            )
    return words


def _filled(words: dict[str, Floats], word: str, end: str, null: Mask, known: Mask) -> Floats:
    """A level of the sources or of the receivers, with that of the nearest where it is ``null``."""
    values = words[word]
    axes = [words.get(end + axis, np.zeros(len(values))) for axis in "xy"]
    places = np.nan_to_num(np.column_stack(axes))
    stations, rows = np.unique(places[known], axis=0, return_index=True)
    values[null] = values[known][rows][scipy.spatial.KDTree(stations).query(places[null])[1]]
    return values
