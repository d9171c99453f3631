"""When single precision is too coarse for coordinates."""

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import warn

IN_DOUBLES = (
    "the output is in double precision, which stock programs cannot read; they need double=n"
)

_SINGLE = 2.0**-24  # the relative error of single precision


def needs_double(coordinates: Floats, depth: float, *counts: Floats) -> bool:
    """Whether single precision would alter a count, or a coordinate by 1e-5 of ``depth``."""
    blur = _SINGLE * max(coordinates.max(), -coordinates.min())
    return bool(blur > 1e-5 * depth) or any(_SINGLE * np.abs(each).max() > 1 for each in counts)


def warn_if_rounded(coordinates: Floats, depth: float) -> None:
    """Warn of coordinates that came in single precision and were too large for it."""
    if needs_double(coordinates, depth):
        step = np.spacing(np.float32(np.abs(coordinates).max()))
        warn(
            f"single precision has rounded the coordinates to steps of {step:.2g}; "
            "give them as native_double or as text, or subtract a local origin"
        )
