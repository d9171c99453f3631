"""Showing tables: picks, reflection points, angles, ties and places."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from slantwave.common.axes import Axis
from slantwave.pictures.contents import Points
from slantwave.programs.given import Given
from slantwave.programs.panel_tables import read_panel_table
from slantwave.programs.show.facts import Shown, counted, noting_refusal, span
from slantwave.recordings.orientations import read_orientations
from slantwave.recordings.picks import in_seconds, picks_of, read_survey, within_offset
from slantwave.recordings.stations import DEPTHS, ENDS, StationTable, TableOptions
from slantwave.rsf.rows import read_rows
from slantwave.tables.layout import Choices
from slantwave.tables.table import Table
from slantwave.tables.text import some_of

if TYPE_CHECKING:
    from slantwave.pictures.style import Figure

FORMS = {
    "points": (("x", "y", "z"), ("zerror", "misfit", "vel")),
    "angles": (("gx", "gy", "orient"), ()),
    "ties": (("x", "zpp", "zps"), ()),
    "scales": (("x", "z", "scale"), ("semblance", "error")),
}
"""The columns that each of these kinds of table must have, and those that it may have."""

_HOLDS = {
    "picks": "picks",
    "places": "places with no times, as for survey=",
    "points": "reflection points",
    "angles": "the receivers' angles, for orient=",
    "ties": "ties of a P-P image to a P-S one, for ties=",
    "scales": "picks of residual moveout, for table=",
}

_MOST_NAMED = 20
"""More lines than this are not named, since their names would hide one another."""


def show_table(shown: Shown, table: object, kind: str, given: Given) -> None:
    """Describe a ``table`` of this ``kind`` as its program reads it, and prepare its picture."""
    shown.holds = _HOLDS[kind]
    if kind in FORMS:
        _show_rows(shown, table, kind, given)
        return
    stated = given.take("sz", "rz", "null", "columns")
    options = TableOptions(given.unit or "", str(given.crs or ""), **stated)
    if kind == "places":
        _show_stations(shown, read_survey(table, options), "rows", given.clip)
        return
    picks = picks_of("", table, options, given.horizon)
    with noting_refusal(shown):
        copy = replace(picks, columns={**picks.columns, "t": picks.columns["t"].copy()})
        picks = within_offset(in_seconds(copy, given.tunit, 0), given.maxoffset)  # in place
    _show_stations(shown, picks, "picks", given.clip)


def _show_rows(shown: Shown, table: object, kind: str, given: Given) -> None:
    if kind == "angles":
        read = read_orientations("", table, given.columns)
    elif kind == "points":
        read = read_rows("", table, *FORMS[kind], Choices(gaps=True, lists=given.columns))
    else:
        read = read_panel_table("", table, *FORMS[kind], given.columns, Axis(1))
    shown.facts["columns"] = _columns_read(read)
    shown.facts["rows"] = f"{len(read.values):,}"
    units = dict.fromkeys(["x", "y", "z", "gx", "gy", "zpp", "zps", "zerror"], read.unit)
    units |= {"orient": "degrees", "misfit": "s"}
    for name, values in read.by_name.items():
        shown.facts[name] = span(values, units.get(name, ""))
    shown.draw = lambda: _picture_of_rows(shown.title, kind, read, given.clip)


def _columns_read(table: Table) -> str:
    """What each cell of a row is read as, in their order, and the headings of any that are not."""
    layout = table.layout
    if layout is None:
        return ", ".join(table.by_name)
    headings = [f"column {place + 1}" for place in range(layout.width)]
    headings = headings if layout.is_listed else [*layout.headings] or headings
    read = {
        place: "-" * (column in layout.negated) + column
        for place, column in sorted(zip(layout.places, layout.columns, strict=True))
        if column not in layout.noted
    }
    names = [
        headings[k] if headings[k].partition(" (")[0] == name else f"{name} from {headings[k]}"
        for k, name in read.items()
    ]
    unread = [heading for place, heading in enumerate(headings) if place not in read]
    return ", ".join(names) + f"\nnot read: {some_of(unread)}" * bool(unread)


def _show_stations(shown: Shown, stations: StationTable, noun: str, clip: float | None) -> None:
    facts, columns, unit = shown.facts, stations.columns, stations.unit
    sx, sy, rx, ry = (columns[name] for name in ENDS)
    names = [name for *_, name in _line_names(stations)]
    facts["columns"] = _columns_read(stations.table)
    lines = counted(len(np.unique(columns["line"])), "line")
    facts[noun] = f"{len(sx):,} on {lines}" + f": {', '.join(names)}" * bool(names)
    facts["x"], facts["y"] = span([sx, rx], unit), span([sy, ry], unit)
    facts["projection"] = stations.crs
    facts["offsets"] = span(np.hypot(rx - sx, ry - sy), unit)
    depths = [f"{name} {span(columns[name], unit)}" for name in DEPTHS if name in columns]
    facts["depths"] = ", ".join(depths)
    facts["times"] = span(columns["t"], stations.table.time_unit) if "t" in columns else ""
    shown.draw = lambda: _map_of_traces(shown.title, stations, clip)


def _line_names(stations: StationTable) -> list[tuple[int, str]]:
    """The first row and the name of each line, unless there is one, or there are many."""
    codes, firsts = np.unique(stations.columns["line"], return_index=True)
    if not 1 < len(codes) <= _MOST_NAMED:
        return []
    names = stations.table.names
    return [(row, names.get(code, f"{code:.15g}")) for code, row in zip(codes, firsts, strict=True)]


def _map_of_traces(title: str, stations: StationTable, clip: float | None) -> "Figure":
    """The midpoints. Where several share a place, the earliest time lies on top."""
    from slantwave.pictures import maps, style

    sx, sy, rx, ry = (stations.columns[name] for name in ENDS)
    x, y, times = (sx + rx) / 2, (sy + ry) / 2, stations.columns.get("t")
    names = [(x[row], y[row], name) for row, name in _line_names(stations)]
    if times is None:
        points = Points(x, y, names=names)
    else:
        order, label = np.argsort(-times), "Two-way time at the midpoint"
        quantity = style.titled(label, stations.table.time_unit)
        points = Points(x[order], y[order], times[order], quantity, names)
    return maps.points_on_map(title, points, stations.unit, clip)


def _picture_of_rows(title: str, kind: str, table: Table, clip: float | None) -> "Figure":
    from slantwave.pictures import maps, style

    (first, second, third), unit = table.values.T, table.unit
    if kind == "angles":
        return maps.headings_on_map(title, first, second, third, unit)
    if kind == "points":
        points = Points(first, second, third, style.titled("Depth", unit))
        return maps.points_on_map(title, points, unit, clip)
    depth, points = "Depth", Points(first, second, third, "Scale")
    if kind == "ties":
        quantity = style.titled("P-S depth less P-P depth", unit)
        depth, points = "P-P depth", Points(first, second, third - second, quantity)
    return maps.points_on_section(
        title, points, (style.titled("x", unit), style.titled(depth, unit))
    )
