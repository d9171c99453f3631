"""Maps of reflection points: mean depth, density and spread, as in the paper's figure 7."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import require_ascending, require_memory
from slantwave.common.errors import InputError


@dataclass(frozen=True, eq=False)
class Maps:
    """Arrays of shape ``(y.n, x.n)``, each cell centred on its node.

    ``depth`` is the mean depth of a cell's points and ``spread`` their standard deviation; both are
    NaN where it has none. ``density`` is their number per unit area.
    """

    depth: Floats
    density: Floats
    spread: Floats

    def trusted(self, mindensity: float = 0.0, maxspread: float = math.inf) -> Mask:
        """The cells that hold points and pass both masks of Wang and Chang (2005), section 3.2."""
        # The allowance lets 2 points in a cell of 0.1 by 0.1 count as 200 per unit area.
        return (self.density >= mindensity * (1 - 1e-9)) & (self.spread <= maxspread)


def map_points(points: ArrayLike, x: Axis, y: Axis) -> Maps:
    """Bin rows that begin x, y, z on a grid. Points outside it are left out."""
    require_ascending(x=x, y=y)
    table, size = np.asarray(points, np.float64), x.n * y.n
    if table.ndim != 2 or table.shape[1] < 3 or not np.isfinite(table[:, :3]).all():
        raise InputError("the points are not a table of finite numbers; give rows of x, y, z")
    require_memory(f"a map of {x.n} by {y.n} cells", 64 * size, "lower nx= and ny=, or raise dx=")
    column, row = (np.floor((table[:, k] - axis.o) / axis.d + 0.5) for k, axis in enumerate((x, y)))
    inside = (column >= 0) & (column < x.n) & (row >= 0) & (row < y.n)
    cell, z = (row * x.n + column)[inside].astype(np.intp), table[inside, 2]
    count = np.bincount(cell, minlength=size)
    divisor = np.where(count > 0, count, np.nan)
    depth = np.bincount(cell, z, size) / divisor
    spread = np.sqrt(np.bincount(cell, (z - depth[cell]) ** 2, size) / divisor)
    return Maps(*(values.reshape(y.n, x.n) for values in (depth, count / (x.d * y.d), spread)))


def covering_axis(
    places: Floats,
    given: tuple[int | None, float | None, float | None],
    step: float | None,
    rough_step: float,
) -> Axis:
    """An axis over ``places``, with what is ``given`` of its n, o and d.

    With no d, it spans the places in n samples; with no n either it takes ``step``, or else a round
    number near ``rough_step``.
    """
    n, o, d = given
    low, high = float(places.min()), float(places.max())
    if d is None and n is not None and n > 1 and high > (low if o is None else o):
        o = low if o is None else o
        d = (high - o) / (n - 1)
    if d is None:
        decade = 10.0 ** math.floor(math.log10(rough_step))
        sizes = [size * decade for size in (1, 2, 5, 10)]
        d = step or min(sizes, key=lambda size: abs(math.log(size / rough_step)))
    d = Axis(1, 0, d, "map").d
    first, last = (low, high) if d > 0 else (high, low)
    o = d * math.floor(first / d + 0.5) if o is None else o
    return Axis(max(math.floor((last - o) / d + 1.5), 1) if n is None else n, o, d, "map")
