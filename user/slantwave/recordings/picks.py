"""Picked times as surveys keep them, and the lines and traces for which times are modelled."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeGuard

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice, require_positive
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import PathLike
from slantwave.common.units import PER_SECOND, symbol_of
from slantwave.recordings.stations import (
    DEPTHS,
    ENDS,
    PLACES,
    StationTable,
    TableOptions,
    agreed,
    read_stations,
)
from slantwave.tables.columns import every_list_used
from slantwave.tables.exports import usual_time_unit
from slantwave.tables.names import is_of_layer
from slantwave.tables.table import PICKS
from slantwave.tables.text import shown, some_of

_TRACES = [(*line, *places) for places in PLACES for line in (["line"], [])]
_PICKS_IN_RSF = [PICKS, (*PICKS, *DEPTHS), ("line", "x", "y", "t")]
_TRACES_IN_RSF = [PICKS[:-1], (*PICKS[:-1], *DEPTHS), *_PICKS_IN_RSF]

_LONGEST_TIME = 60.0  # seconds: the echo from the Moho takes a third of this
_LONGEST_ECHO = 15.0  # that from the deepest trench; one channel has no moveout to show the unit
_SLOWEST = 0.03  # of offset over time: degrees per second stay below it, km/s above


def read_picks(
    path: PathLike,
    *,
    tunit: str | None = None,
    unit: str | None = None,
    crs: str | None = None,
    null: float | None = None,
    horizon: str | None = None,
    maxoffset: float | None = None,
    sz: float | None = None,
    rz: float | None = None,
    columns: str | Sequence[str] | None = None,
) -> Cube:
    r"""Read picked times from a text table or an RSF file, as sfinvray does.

    The keywords are sfinvray's parameters of those names, and [Tables of text](tables.md) has
    the headings that a table may have.

    Parameters
    ----------
    tunit
        The unit of the times, "s", "ms", "us" or "ns", if no heading gives it.
    unit, crs
        The unit of the coordinates, if no heading gives it. Degrees are projected to metres in the
        ``crs``, such as "EPSG:32631", or by default in their UTM zone.
    null
        A value that marks a row as having no pick.
    horizon
        Take only the rows that have this name in the horizon column, or this layer's times.
    maxoffset
        Leave out the picks at longer offsets.
    sz, rz
        The depths of the sources and of the receivers, positive down, if no column gives them.
    columns
        The names of a text table's cells in order, such as "line,x,y,-,t", whatever its headings.

    Returns
    -------
    Cube
        What `image_picks` and `invray` take. Its columns are ``line``, ``sx``, ``sy``, ``rx``,
        ``ry`` and the two-way time ``t`` in seconds; then ``sz``, ``rz`` and ``shot``, where those
        are known; and last the pick's ``row`` in the table, from 0.

    Examples
    --------
    >>> from pathlib import Path
    >>> from slantwave import read_picks
    >>> _ = Path("picks.csv").write_text("line,x (m),y (m),twt (ms)\nA,1000,2000,1250\n")
    >>> picks = read_picks("picks.csv")
    >>> picks["t"], picks.keys["unit"]
    (array([1.25]), 'm')
    """
    options = TableOptions(unit or "", str(crs or ""), sz, rz, null, columns)
    with every_list_used(columns):
        picks = picks_of("", path, options, horizon)
    picks = within_offset(in_seconds(picks, tunit, 0), maxoffset)
    held = {name: picks.columns[name] for name in (*PICKS, *DEPTHS) if name in picks.columns}
    held |= {} if (shots := shot_numbers(picks)) is None else {"shot": shots}
    rows = np.column_stack([*held.values(), picks.rows])
    stored = "text" if picks.stored is None else picks.stored.name
    keys = {"columns": ",".join([*held, "row"]), "stored": stored, **picks.keys}
    return Cube(rows, (Axis(rows.shape[1], label="Column"), Axis(len(rows), label="Pick")), keys)


def was_read(given: object) -> TypeGuard[Cube]:
    """Whether these picks are what `read_picks` gave."""
    return isinstance(given, Cube) and "stored" in given.keys


def picks_of(key: str, given: object, options: TableOptions, horizon: str | None) -> StationTable:
    """The picks of one ``horizon``, or of several that commas part, in their own unit of time."""
    forms = [(*trace, "t") for trace in _TRACES]
    horizon = None if horizon is None else str(horizon)
    picks = read_stations(key, given, forms, _PICKS_IN_RSF, options, horizon)
    if was_read(given):
        stored = None if given.keys["stored"] == "text" else np.dtype(str(given.keys["stored"]))
        table, rows = replace(picks.table, time_unit="s"), given["row"].astype(np.intp)
        picks = replace(picks, table=table, rows=rows[picks.rows], stored=stored)
    index, names = picks.columns.get("horizon"), picks.table.horizons
    if index is None:
        layout = picks.table.layout
        if horizon is not None and not (layout and is_of_layer(layout.heading_of("t"), horizon)):
            raise InputError("horizon= is given, but no column has that heading; add one")
        return picks
    # RSF has only numbers for names.
    held = {names[int(code)] if names else f"{code:.15g}": code for code in np.unique(index)}
    listed = some_of([*held])
    if horizon is None:
        if len(held) > 1:
            raise InputError(f"the picks are of the horizons {listed}; take one with horizon=")
        return picks
    wanted = [horizon] if horizon in held else horizon.split(",")
    if missing := [name for name in wanted if name not in held]:
        raise InputError(f"no pick is of the horizon {shown(missing[0])}; choose from {listed}")
    return picks.take(np.isin(index, [held[name] for name in wanted]))


def in_seconds(picks: StationTable, tunit: str | None, speed: float | None) -> StationTable:
    """``picks`` with the times in seconds. Refuses units that they or a ``speed`` put in doubt."""
    if tunit is not None:
        require_choice("tunit", tunit := symbol_of(tunit), PER_SECOND)
    tunit, time = agreed("tunit", tunit or "", picks.table.time_unit), picks.columns["t"]
    if not tunit and picks.table.layout:
        tunit = usual_time_unit(picks.table.layout.headings)
    sample = slice(None, None, 1 + len(time) // 10_000)
    ends, typical = [picks.columns[name][sample] for name in ENDS], np.median(time[sample])
    offset = _offsets(ends)
    has_moveout = np.ptp(offset) > np.median(offset) / 5
    if not tunit and typical > (_LONGEST_TIME if has_moveout else _LONGEST_ECHO):
        raise InputError(
            f"the times are about {typical:.4g}, which looks like milliseconds; "
            "give tunit=ms, or else us, ns or s"
        )
    time /= PER_SECOND[tunit or "s"]
    if not picks.unit and np.abs(ends).max() <= 360:
        # With no offset to go by, a survey in degrees is far narrower than it is deep.
        span = offset if offset.any() else np.hypot(np.ptp(ends[0]), np.ptp(ends[1]))
        slowest = _SLOWEST if offset.any() else (speed or 0) / 4
        if np.mean(span < slowest * time[sample]) > 0.9:
            raise InputError(
                "the coordinates look like longitudes and latitudes; give unit=deg to have them "
                "projected, or if they are lengths give their unit=, and check that the times "
                "are seconds"
            )
    return replace(picks, table=replace(picks.table, time_unit="s"))


def within_offset(picks: StationTable, maxoffset: float | None) -> StationTable:
    """The ``picks`` whose receivers are within ``maxoffset`` of their sources."""
    if maxoffset is None:
        return picks
    require_positive("maxoffset", maxoffset)
    offset = _offsets([picks.columns[name] for name in ENDS])
    kept = offset <= maxoffset * (1 + 1e-6)  # a receiver at that very offset, but for rounding
    if not kept.any():
        raise InputError(
            f"maxoffset={maxoffset:g} leaves no pick, since the offsets start at "
            f"{offset.min():.6g}; raise it"
        )
    return picks.take(kept)


def shot_numbers(picks: StationTable) -> Floats | None:
    """The number of each pick's shot, if every one has it."""
    shots = picks.columns.get("shot")
    if shots is None or not np.isnan(shots).any():
        return shots
    warn("not every shot has a number, so the picks are grouped by the places of their sources")
    return None


def read_survey(given: object, options: TableOptions) -> StationTable:
    """The traces of ``survey=``, for which picks will do."""
    return read_stations("survey", given, _TRACES, _TRACES_IN_RSF, options)


def read_lines(given: object, options: TableOptions) -> StationTable:
    """The ends and bends of ``lines=``, as the places of sources."""
    forms = [("line", *places) for places in PLACES[2:]]
    return read_stations("lines", given, forms, forms[:1], options)


def _offsets(ends: Sequence[Floats]) -> Floats:
    sx, sy, rx, ry = ends
    return np.hypot(rx - sx, ry - sy)
