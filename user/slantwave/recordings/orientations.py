"""Tables of the receivers' orientations, which ``orientout=`` writes and ``orient=`` reads."""

import re
from dataclasses import replace
from numbers import Real

import numpy as np
import scipy

from slantwave.common.arrays import Floats
from slantwave.common.checks import real_array
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import named
from slantwave.rsf.parameters import to_number
from slantwave.rsf.rows import read_rows
from slantwave.rsf.words import is_number, text_of
from slantwave.surveys import Survey
from slantwave.tables.guards import MARKERS, clash, name_unread, null_coordinates, nulls, whole_rows
from slantwave.tables.layout import Choices, Layout, Lists
from slantwave.tables.table import Table
from slantwave.tables.text import shown

_NEAR = 1e-3
"""A row is a receiver's if it is within this share of the longest offset of it."""

_BEARING = re.compile(r"tilt|pitch|\broll|declin|converg|\bcorr(ection)?\b|polarit|flip|scalco")
"""Headings of columns that are not read, though they would change the rotation."""

_DEGREES = {"": 1.0, "deg": 1.0, "rad": 180 / np.pi}


def given_orientations(given: object, survey: Survey, columns: Lists = None) -> float | Floats:
    """The degrees of ``orient=``: a number, or one for each trace from a table or an array.

    They are NaN for a receiver whose row in the table has a null for its angle.
    """
    if isinstance(given, Real | str) and is_number(text := text_of(given)):
        return to_number("orient", text)
    if isinstance(given, np.ndarray | list):
        return real_array("orient", given, [], np.float64)
    rows, name = read_orientations("orient", given, columns).values, named("orient", given)
    at = survey.geometry()
    distance, row = scipy.spatial.KDTree(rows[:, :2]).query(np.c_[at.gx, at.gy])
    reach = at.distance[at.live].max()
    if (missing := at.live & (distance > _NEAR * reach)).any():
        raise InputError(
            f"{name} has no row for the receiver at "
            f"gx={at.gx[missing][0]:.10g} gy={at.gy[missing][0]:.10g}; "
            "add one, in the scaled coordinates of the headers"
        )
    angles = rows[row, 2]
    if (null := at.live & np.isnan(angles)).any():
        warn(
            f"{name} has a null value for the angle at gx={at.gx[null][0]:.10g} "
            f"gy={at.gy[null][0]:.10g}, so {null.sum()} of {null.size} traces are made dead; "
            "give every receiver's angle"
        )
    return np.asarray(angles)


def read_orientations(key: str, given: object, columns: Lists) -> Table:
    """The table of the parameter ``key``, with a row of gx, gy and degrees for each receiver."""
    choices, name = Choices(noted=_BEARING, gaps=True, lists=columns), named(key, given)
    table = _in_degrees(read_rows(key, given, ["gx", "gy", "orient"], (), choices), name)
    return replace(table, values=_one_for_each_receiver(table, name), rows=None)


def _in_degrees(table: Table, name: str) -> Table:
    """The rows of the ``table`` that have a place, with their angles in degrees or NaN."""
    if (unit := table.units.get("orient", "")) not in _DEGREES:
        raise InputError(f"{name} has orient in {shown(unit)}; give it in deg or rad")
    name_unread(table.noted, "give as orient the whole angle from the map's north to h1", name)
    x, y = table.values.T[:2]
    table = whole_rows(table, name, {"gx": null_coordinates(x, y), "gy": null_coordinates(y, x)})
    angles = table.values[:, 2]
    is_null = nulls(angles) | np.isin(np.abs(angles), np.abs(MARKERS))  # none is 999 by chance
    if not unit and table.layout and _look_like_radians(angles[~is_null], table.layout):
        warn(
            f"no angle in {name} is over 2 pi, but they are taken as degrees; if they are radians "
            f"give {table.layout.as_list().replace('orient', 'orient_rad')}, or else head them "
            "orient (deg)"
        )
    angles[:] = np.where(is_null, np.nan, angles * _DEGREES[unit])
    return table


def _one_for_each_receiver(table: Table, name: str) -> Floats:
    """Of each receiver's rows, the last that has an angle, as a correction would be."""
    is_known = ~np.isnan(table.values[:, 2])
    if clashing := clash(table.take(is_known), ["gx", "gy"], "orient", period=360):
        warn(f"in {name}, {clashing}, and the last is used; remove the one that is wrong")
    rows = np.vstack([table.values[is_known][::-1], table.values[~is_known]])
    return np.asarray(rows[np.unique(rows[:, :2], axis=0, return_index=True)[1]])


def _look_like_radians(angles: Floats, layout: Layout) -> bool:
    """Whether the angles spread over much of 2 pi and no more, and are not from ``orientout=``."""
    is_ours = layout.headings[-2:] == ("spread", "traces")
    return bool(1 < np.abs(angles).max(initial=0) < 6.3 and (angles % 0.5).any() and not is_ours)
