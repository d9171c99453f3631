"""A spatial index that kernels can search: places sorted by the square cell that they lie in.

SciPy's KDTree cannot be called from a kernel, where each search widens until it has enough
partners, and importing it alone takes over a tenth of the time of imaging a million picks.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Array, Integers
from slantwave.inverse_rays.equations import Real
from slantwave.inverse_rays.records import Records

_ROW = 1 << 30  # cells in a row: more than any survey needs, and its square fits in 64 bits


class Cells(NamedTuple):
    """The sorted cell ``numbers`` of some places, the corner of the cells, and their side."""

    numbers: Array
    x: float
    y: float
    side: float


def sort_into_cells(places: Records, chosen: Integers, side: float) -> tuple[Integers, Cells]:
    """The order of the ``chosen`` places by cell, row after row. Empty cells cost nothing."""
    x, y = places.x[chosen], places.y[chosen]
    numbers = _cell(y - y.min(), side) * _ROW + _cell(x - x.min(), side)
    order = np.argsort(numbers, kind="stable")
    return order, Cells(numbers[order], x.min(), y.min(), side)


@inlined
def _cell(offset: Real, side: float) -> Real:
    return np.int64(np.minimum(np.maximum(offset / side, 0.0), _ROW - 1.0))


@inlined
def _bisect(numbers: Array, wanted: Real) -> int:
    """As ``np.searchsorted``, with which a kernel would import SciPy's linear algebra to load."""
    low, high = 0, len(numbers)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if numbers[middle] < wanted else (low, middle)
    return low


@inlined
def within(places: Records, cells: Cells, x: float, y: float, radius: float, found: Array) -> int:
    """List in ``found`` the ``places``, in the order of ``cells``, that are within ``radius``.

    Returns their count. ``found`` must have room for one more than all the places.
    """
    numbers, x0, y0, side = cells
    left, right = _cell(x - radius - x0, side), _cell(x + radius - x0, side)
    row, last_row, count = _cell(y - radius - y0, side), _cell(y + radius - y0, side), 0
    while row <= last_row:
        k = _bisect(numbers, row * _ROW + left)
        while k < len(numbers) and numbers[k] <= row * _ROW + right:
            found[count] = k
            count += (places[k].x - x) ** 2 + (places[k].y - y) ** 2 <= radius * radius
            k += 1
        row = max(row + 1, numbers[k] // _ROW) if k < len(numbers) else last_row + 1
    return count
