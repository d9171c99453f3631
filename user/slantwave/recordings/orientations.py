"""Tables of the receivers' orientations, which ``orientout=`` writes and ``orient=`` reads."""

import re
from numbers import Real

import numpy as np
import scipy

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import named
from slantwave.rsf.parameters import to_number
from slantwave.rsf.rows import read_rows
from slantwave.rsf.words import is_number, text_of
from slantwave.surveys import Survey
from slantwave.tables.guards import MARKERS, clash, name_unread, null_coordinates, nulls, whole_rows
from slantwave.tables.layout import Choices, Layout, Lists
from slantwave.tables.table import Table

_NEAR = 1e-3
"""A row is a receiver's if it is within this share of the longest offset of it."""

_BEARING = re.compile(r"tilt|pitch|\broll|declin|converg|\bcorr(ection)?\b|polarit|flip|scalco")
"""Headings of columns that are not read, though they would change the rotation."""

_DEGREES = {"": 1.0, "deg": 1.0, "rad": 180 / np.pi}


def given_orientations(given: object, survey: Survey, columns: Lists = None) -> float | Floats:
    """The degrees of ``orient=``: a number, or one for each trace from a table or an array."""
    if isinstance(given, Real | str) and is_number(text := text_of(given)):
        return to_number("orient", text)
    if isinstance(given, np.ndarray | list):
        return np.asarray(given)
    choices, name = Choices(noted=_BEARING, gaps=True, lists=columns), named("orient", given)
    table = _guarded(read_rows("orient", given, ["gx", "gy", "orient"], (), choices), name).values
    at = survey.geometry()
    distance, row = scipy.spatial.KDTree(table[:, :2]).query(np.c_[at.gx, at.gy])
    reach = at.distance[at.live].max()
    if (missing := at.live & (distance > _NEAR * reach)).any():
        raise InputError(
            f"{name} has no row for the receiver at "
            f"gx={at.gx[missing][0]:.10g} gy={at.gy[missing][0]:.10g}; "
            "add one, in the scaled coordinates of the headers"
        )
    return np.asarray(table[row, 2])


def _guarded(table: Table, name: str) -> Table:
    """The ``table`` in degrees, less its null rows, if it has one angle for each receiver."""
    if (unit := table.units.get("orient", "")) not in _DEGREES:
        raise InputError(f"{name} has orient in {unit!r}; give it in deg or rad")
    name_unread(table.noted, "give as orient the whole angle from the map's north to h1", name)
    x, y, angles = table.values.T
    # No angle is 999 by chance, as a depth may be.
    is_null = nulls(angles) | np.isin(np.abs(angles), np.abs(MARKERS))
    found = {"gx": null_coordinates(x, y), "gy": null_coordinates(y, x), "orient": is_null}
    table = whole_rows(table, name, found)
    table.values[:, 2] *= _DEGREES[unit]
    if not unit and table.layout and _look_like_radians(table.values[:, 2], table.layout):
        listed = table.layout.as_list()
        warn(
            f"no angle in {name} is over 2 pi, but they are taken as degrees; if they are radians "
            f"give {listed.replace('orient', 'orient_rad')}, or else head them orient (deg)"
        )
    if clashing := clash(table, ["gx", "gy"], "orient", period=360):
        raise InputError(f"in {name}, {clashing}; remove the one that is wrong")
    return table


def _look_like_radians(angles: Floats, layout: Layout) -> bool:
    """Whether the angles spread over much of 2 pi and no more, and are not from ``orientout=``."""
    is_ours = layout.headings[-2:] == ("spread", "traces")
    return bool(1 < np.abs(angles).max() < 6.3 and (angles % 0.5).any() and not is_ours)
