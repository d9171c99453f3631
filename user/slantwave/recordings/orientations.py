"""Tables of the receivers' orientations, which ``orientout=`` writes and ``orient=`` reads."""

import numpy as np
import scipy

from slantwave import rsf
from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.rsf.parameters import to_number
from slantwave.rsf.runner import current
from slantwave.rsf.words import is_number
from slantwave.surveys import Orientations, Survey
from slantwave.tables.reading import read_table
from slantwave.tables.writing import CsvOutput

_MOST_LISTED = 10

_NEAR = 1e-3
"""A row is a receiver's if it is within this share of the longest offset of it."""


def given_orientations(text: str, survey: Survey) -> float | Floats:
    """``orient=text``: a number, or from a table of gx, gy and orient, one for each trace."""
    if is_number(text):
        return to_number("orient", text)
    table = read_table("orient", text, ["rx", "ry", "orient"], current.get().inputs).values
    at = survey.geometry()
    distance, row = scipy.spatial.KDTree(table[:, :2]).query(np.c_[at.gx, at.gy])
    reach = at.distance[at.live].max()
    if (missing := at.live & (distance > _NEAR * reach)).any():
        raise InputError(
            f"orient={text} has no row for the receiver at gx={at.gx[missing][0]:.10g} "
            f"gy={at.gy[missing][0]:.10g}; add one, in the scaled coordinates of the headers"
        )
    return np.asarray(table[row, 2])


def report(found: Orientations, table: CsvOutput | None) -> None:
    """Say what was found, and write it to the ``table``."""
    if table:
        rows = np.c_[
            found.x.round(6), found.y.round(6), found.orient.round(2), found.spread.round(2)
        ]
        table.write(["gx", "gy", "orient", "spread", "traces"], np.c_[rows, found.traces], {})
    if found.x.size > _MOST_LISTED:
        rsf.note(
            f"oriented {found.x.size} receivers, with a median spread of "
            f"{np.median(found.spread):.1f} degrees and a widest of {found.spread.max():.1f}"
            + ("" if table else "; orientout= lists them")
        )
        return
    for x, y, orient, spread, traces in zip(*found[:5], strict=True):
        rsf.note(
            f"the receiver at gx={x:.10g} gy={y:.10g} has orient={orient:.1f}, "
            f"with a spread of {spread:.1f} degrees over {traces} traces"
        )
