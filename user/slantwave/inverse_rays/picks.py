"""A caller's table of picks, in the one form that the imaging reads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats
from slantwave.common.cubes import Cube, as_cube, samples_of
from slantwave.common.errors import InputError
from slantwave.inverse_rays.records import Records, as_table, named

PICK_COLUMNS = ("line", "sx", "sy", "rx", "ry", "t")
DEPTH_COLUMNS = ("sz", "rz")

_ZERO_OFFSET = ("line", "x", "y", "t")
_OPTIONAL = (*DEPTH_COLUMNS, "shot", "row")
_BY_WIDTH = {4: _ZERO_OFFSET, 8: (*PICK_COLUMNS, *DEPTH_COLUMNS)}


class Picks(NamedTuple):
    """A ``table`` that starts with the `PICK_COLUMNS`. It may be the caller's, so it is read only.

    Each pick may also have the ``depths`` of its source and receiver, unless all are zero; its
    number among the ``shots``; and its number among the ``rows`` of the file that it came from.
    """

    table: Floats
    depths: Floats | None
    shots: Floats | None
    rows: Floats | None


def as_picks(picks: ArrayLike, shots: ArrayLike | None, earth_depths: tuple[float, float]) -> Picks:
    """Check a caller's picks. They are copied only if their type or their columns must change."""
    rows, names = _rows_and_names(picks)
    table = as_table("picks", rows, names)
    further = [name for name in _OPTIONAL if name in names]
    wanted = ("line", "x", "y", "x", "y", "t") if "x" in names else PICK_COLUMNS
    if [*wanted, *further] != names:
        table = table.take([names.index(name) for name in (*wanted, *further)], axis=1)
    column = dict(zip((*PICK_COLUMNS, *further), table.T, strict=True))
    if not (time := column["t"]).min() > 0:
        first = int(np.argmin(time > 0))
        raise InputError(
            f"pick {column['row'][first] if 'row' in column else first:.0f} (counting from 0) has "
            f"the time {time[first]:g}; give two-way times above zero, and leave out the traces "
            "that have no pick"
        )
    if shots is not None:
        column["shot"] = as_table("shots", np.reshape(shots, (-1, 1)), ["shot"])[:, 0]
        if (count := len(column["shot"])) != len(table):
            raise InputError(f"{len(table)} picks have {count} shots; give one for each pick")
    own = table[:, 6:8] if "sz" in column else np.broadcast_to(0.0, (len(table), 2))
    depths = agreed_depths(own, earth_depths)
    numbers = rows[:, names.index("row")] if "row" in names else None  # so as not to hold a copy
    return Picks(table, depths if depths.any() else None, column.get("shot"), numbers)


def table_cube(table: object) -> Cube | None:
    """``table`` as a cube, if it is one or an ``xarray.DataArray`` that names its columns."""
    is_cube = isinstance(table, Cube) or "columns" in getattr(table, "attrs", ())
    return as_cube(table) if is_cube else None


def pick_records(table: Floats) -> Records:
    """A view of a table that starts with the `PICK_COLUMNS`, which gives those by name."""
    unread = (f"column{k}" for k in range(len(PICK_COLUMNS), table.shape[1]))
    return named(table, (*PICK_COLUMNS, *unread))


def agreed_depths(depths: Floats, earth_depths: tuple[float, float]) -> Floats:
    """Rows of sz and rz, in which a column of zeros gives way to a depth that came with the earth.

    The two are never added, since modelled picks already hold the depths of their earth.
    """
    if not any(earth_depths):
        return depths
    for name, own, other in zip(DEPTH_COLUMNS, depths.T, earth_depths, strict=True):
        if other and own.any() and not np.allclose(own, other, rtol=1e-6, atol=0):
            raise InputError(
                f"vel= comes with {name}={other:g}, but the traces have another {name}; "
                "give that depth in one place"
            )
    return np.where(np.not_equal(earth_depths, 0), earth_depths, depths)


def _rows_and_names(picks: ArrayLike) -> tuple[Array, list[str]]:
    """The rows, and the names of their columns: those that a cube states, or else by the width."""
    cube = table_cube(picks)
    rows = np.asarray(picks) if cube is None else samples_of(cube, "picks")
    if cube is not None:
        rows = rows.reshape(-1, cube.axes[0].n)  # as in a file, further axes are more rows
    if cube is None or not cube.keys.get("columns"):
        return rows, list(_BY_WIDTH.get(rows.shape[-1] if rows.ndim else 0, PICK_COLUMNS))
    names = str(cube.keys["columns"]).split(",")
    needed = sorted(name for name in names if name not in _OPTIONAL)
    is_whole = needed in (sorted(PICK_COLUMNS), sorted(_ZERO_OFFSET))
    if not is_whole or ("sz" in names) != ("rz" in names) or len(set(names)) < len(names):
        raise InputError(
            f"the picks have the columns {','.join(names)}; read them with read_picks, or give "
            "line,sx,sy,rx,ry,t or line,x,y,t, and perhaps sz,rz, shot and row"
        )
    return rows, names
