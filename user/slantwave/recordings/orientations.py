"""Tables of the receivers' orientations, which ``orientout=`` writes and ``orient=`` reads."""

from numbers import Real

import numpy as np
import scipy

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.common.inputs import named
from slantwave.rsf.parameters import to_number
from slantwave.rsf.rows import read_rows
from slantwave.rsf.words import is_number, text_of
from slantwave.surveys import Survey

_NEAR = 1e-3
"""A row is a receiver's if it is within this share of the longest offset of it."""


def given_orientations(given: object, survey: Survey) -> float | Floats:
    """The degrees of ``orient=``: a number, or one for each trace from a table or an array."""
    if isinstance(given, Real | str) and is_number(text := text_of(given)):
        return to_number("orient", text)
    if isinstance(given, np.ndarray | list):
        return np.asarray(given)
    table = read_rows("orient", given, ["rx", "ry", "orient"]).values
    at = survey.geometry()
    distance, row = scipy.spatial.KDTree(table[:, :2]).query(np.c_[at.gx, at.gy])
    reach = at.distance[at.live].max()
    if (missing := at.live & (distance > _NEAR * reach)).any():
        raise InputError(
            f"{named('orient', given)} has no row for the receiver at "
            f"gx={at.gx[missing][0]:.10g} gy={at.gy[missing][0]:.10g}; "
            "add one, in the scaled coordinates of the headers"
        )
    return np.asarray(table[row, 2])
