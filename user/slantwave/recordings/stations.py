"""Tables of stations as surveys keep them, in text or RSF, brought to lengths on one map."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.errors import InputError, warn
from slantwave.common.units import symbol_of
from slantwave.recordings.headers.words import odd_scalar, scaled
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.reader import Reader
from slantwave.rsf.rows import is_text
from slantwave.tables.geographic import project
from slantwave.tables.guards import (
    MARKERS,
    bearing,
    counted_nulls,
    name_twins,
    name_unread,
    null_coordinates,
    nulls,
    warn_if_positive_up,
)
from slantwave.tables.headings import heading
from slantwave.tables.layout import Choices, Lists
from slantwave.tables.numbers import HUGE
from slantwave.tables.reading import read_table
from slantwave.tables.table import Table
from slantwave.tables.text import shown

ENDS = ("sx", "sy", "rx", "ry")
DEPTHS = ("sz", "rz")
PLACES = (ENDS, ("slon", "slat", "rlon", "rlat"), ("x", "y"), ("lon", "lat"))
"""The columns that can place a trace, the better first. The last two are for zero offset."""

_OPTIONAL = (*DEPTHS, *ENDS, "scalco", "scalel", "shot", "horizon")

_BEARING = bearing(r"\boffset\b")
_MOST_MARKERS = len(MARKERS)  # more kinds of negative time than this are times


@dataclass(frozen=True)
class TableOptions:
    """What parameters say of a table: its ``unit``, projection, depths and ``null`` value.

    ``columns`` may name its cells.
    """

    unit: str = ""
    crs: str = ""
    sz: float | None = None
    rz: float | None = None
    null: float | None = None
    columns: Lists = None


@dataclass(frozen=True, eq=False)
class StationTable:
    """Some ``rows`` of a ``table``, as ``columns``: the line, the `ENDS`, and any others read.

    They were ``stored`` in RSF as this type. ``crs`` is their projection, if that is known.
    """

    table: Table
    rows: Integers
    columns: Mapping[str, Floats]
    stored: np.dtype[np.generic] | None
    unit: str
    crs: str

    @property
    def keys(self) -> dict[str, str]:
        """The header keys that name the unit, the projection and the lines."""
        return {"unit": self.unit} | ({"crs": self.crs} if self.crs else {}) | self.table.keys

    def take(self, kept: Mask) -> "StationTable":
        """The rows that are ``kept``."""
        if kept.all():
            return self
        columns = {name: values[kept] for name, values in self.columns.items()}
        return replace(self, rows=self.rows[kept], columns=columns)

    def stacked(self, *names: str) -> Floats:
        """These columns side by side, which may be the table's own array."""
        own = self.table.values
        if names == self.table.columns and all(
            np.may_share_memory(self.columns[name], own) for name in names
        ):
            return own
        return np.column_stack([self.columns[name] for name in names])


def read_stations(
    key: str,
    given: object,
    forms: Sequence[Sequence[str]],
    widths: Sequence[Sequence[str]],
    options: TableOptions,
    horizon: str | None = None,
) -> StationTable:
    """The table that the parameter ``key`` gives, in text or in RSF, less its null rows.

    A text table has one of the ``forms``. The rows of an RSF file, whose name must end in .rsf,
    are told by their count of columns from among the ``widths``, unless its header names them.
    If each horizon has a column of times, those of ``horizon`` are read.
    """
    if is_text(given):
        choices = Choices(forms[1:], _BEARING, gaps=True, lists=options.columns, horizon=horizon)
        table, stored, crs = read_table(key, given, forms[0], _OPTIONAL, choices), None, ""
    else:
        source = open_rsf(key, given)
        table = _from_rsf(source, forms, widths)
        stored, crs = source.dtype, source.keys.get("crs", "")
    columns = table.by_name
    if "t" not in forms[0]:  # a survey may come with times, which are then of no account
        columns.pop("t", None)
    places = next(each for each in PLACES if each[0] in table.columns)
    if len(places) == 2 and (ends := [name for name in ENDS if name in columns]):
        raise InputError(
            f"the table has {', '.join(ends)} but no whole source and receiver; give all of "
            "sx, sy, rx and ry, or for zero offset only x and y"
        )
    _name_unread(table.noted, len(places) == 2)
    name_twins("lines", table.names.values())
    name_twins("horizons", table.horizons)
    asked = symbol_of(options.unit)
    # Degrees are projected to metres, so depths may be in those.
    unit = asked if (asked, table.unit) == ("deg", "m") else agreed("unit", asked, table.unit)
    rows = np.arange(len(table.values))
    stations = StationTable(table, rows, columns, stored, unit, agreed("crs", options.crs, crs))
    if "t" in columns:
        _require_positive_times(table)
    stations = stations.take(~_null_rows(stations, places, options.null))
    return _with_depths(_on_map(stations, places), options, len(places) == 2)


def agreed(key: str, given: str, found: str) -> str:
    """What the parameter ``key`` or the table says, unless they differ."""
    if given and found and given != found:
        raise InputError(f"{key}={given}, but the picks say {found}; correct one of them")
    return given or found


def _from_rsf(
    source: Reader, forms: Sequence[Sequence[str]], widths: Sequence[Sequence[str]]
) -> Table:
    width, titles = source.axes[0].n, source.keys.get("columns", "")
    layouts = (heading(titles, form, _OPTIONAL) for form in forms)
    layout = next((each for each in layouts if each and each.width == width), None)
    columns = layout.columns if layout else next((w for w in widths if len(w) == width), ())
    if not columns:
        choices = ", or ".join(f"n1={len(each)} ({' '.join(each)})" for each in widths[:3])
        raise InputError(
            f"{source.name} has n1={width}; give rows with {choices} "
            "(sftransp turns columns into rows)"
        )
    if not layout and titles.count(",") + 1 == width:
        warn(f"{source.name} has columns={shown(titles)}, which is read as {','.join(columns)}")
    values = source.read((source.size // width, width), np.float64)
    return Table.from_rsf(values[:, layout.places] if layout else values, source.keys, columns)


def _name_unread(noted: Mapping[str, Floats], is_zero_offset: bool) -> None:
    """Warn of the columns that bear on the result and are not read, unless they hold zeros."""
    name_unread(
        {
            name: each
            for name, each in noted.items()
            if is_zero_offset or "offset" not in name.lower()
        },
        "apply any corrections to the times and places first, and give the stations' depths as sz "
        "and rz, positive down",
    )


def _require_positive_times(table: Table) -> None:
    """Refuse times that are negative, as Petrel keeps them, and not merely null."""
    time = table.by_name["t"]
    below = np.unique(time[time < 0])
    is_varied = len(below) > _MOST_MARKERS and np.mean(time < 0) > 0.5
    if is_varied or (not (time > 0).any() and not np.isin(below, MARKERS).all()):
        raise InputError(
            "most of the times are negative; give two-way times above zero"
            + (f", or reverse their sign with {table.layout.as_list('t')}" if table.layout else "")
        )


def _null_rows(stations: StationTable, places: Sequence[str], null: float | None) -> Mask:
    """The rows in which a marker stands for a place, a depth or a time. They are counted aloud."""
    columns, layout, found = stations.columns, stations.table.layout, {}
    for index, name in enumerate(places):
        values, other = columns[name], columns[places[index ^ 1]]
        found[name] = null_coordinates(values, other)
        if name.endswith(("lon", "lat")):  # a receiver with no fix reports zeros
            found[name] |= np.isin(values, MARKERS) | ((values == 0) & (other == 0))
    found |= {name: nulls(columns[name]) for name in DEPTHS if name in columns}
    if (time := columns.get("t")) is not None:
        is_nines = re.fullmatch(r"9{4,}(\.(9+|25))?", f"{time.max():.7g}") is not None
        found["t"] = (time <= 0) | (time >= HUGE) | (is_nines & (time == time.max()))
    given = np.zeros(len(columns[places[0]]), bool)
    if null is not None:
        for name in found:
            signed = [null, -null] if layout and name in layout.negated else [null]
            given |= np.isin(columns[name], [*signed, *np.array(signed, np.float32)])
    if np.any([given, *found.values()], axis=0).all():
        raise InputError(
            "every row holds a null value; give rows with places, and times above zero"
        )
    return given | counted_nulls(columns, {name: which & ~given for name, which in found.items()})


def _on_map(stations: StationTable, places: Sequence[str]) -> StationTable:
    """The ``stations`` with their line and their `ENDS`, scaled and projected."""
    columns, unit, crs = dict(stations.columns), stations.unit, stations.crs
    for scalar, names in ("scalco", places), ("scalel", DEPTHS):
        columns |= _scaled(columns, scalar, [name for name in names if name in columns])
    found = [columns[name] for name in places]
    if unit == "deg" or places[0].endswith("lon"):
        if unit not in ("", "deg", "m"):
            raise InputError(f"degrees are projected to m, but other lengths are in {unit}; give m")
        x, y, crs = project(np.concatenate(found[::2]), np.concatenate(found[1::2]), crs)
        found[::2], found[1::2] = np.split(x, len(found) // 2), np.split(y, len(found) // 2)
        unit = "m"
    columns |= dict(zip(ENDS, found * (len(ENDS) // len(found)), strict=True))
    columns.setdefault("line", np.ones(len(stations.rows)))
    return replace(stations, columns=columns, unit=unit, crs=crs)


def _scaled(columns: Mapping[str, Floats], scalar: str, names: list[str]) -> dict[str, Floats]:
    """The columns under a scalar of SEG-Y, which applies only to whole numbers."""
    if not names or scalar not in columns or np.isin(columns[scalar], (-1, 0, 1)).all():
        return {}
    if odd := odd_scalar(columns[scalar]):
        raise InputError(f"{scalar}={odd:g} is no scalar of SEG-Y; give a signed power of ten")
    if not all(np.allclose(columns[name], np.rint(columns[name]), 0, 1e-6) for name in names):
        warn(f"{scalar} is not applied, since {', '.join(names)} have decimals and look scaled")
        return {}
    return {name: scaled(columns[name], columns[scalar]) for name in names}


def _with_depths(
    stations: StationTable, options: TableOptions, is_zero_offset: bool
) -> StationTable:
    """The ``stations`` with both of their `DEPTHS`, or neither. At zero offset one is enough."""
    depths = {name: stations.columns[name] for name in DEPTHS if name in stations.columns}
    for name, depth in ("sz", options.sz), ("rz", options.rz):
        if depth is not None:
            if name in depths and depths[name].any():
                raise InputError(f"{name}= is given, but the table has it too; leave out one")
            depths[name] = np.full(len(stations.rows), depth)
    if not depths:
        return stations
    lone = next(iter(depths.values())) * is_zero_offset
    depths = {name: depths.get(name, lone) for name in DEPTHS}
    warn_if_positive_up(stations.table, depths)
    return replace(stations, columns={**stations.columns, **depths})
