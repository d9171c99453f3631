"""Maps of reflection points: mean depth, density and spread, as in the paper's figure 7."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import require_ascending, require_memory
from slantwave.inverse_rays.points import COLUMNS
from slantwave.inverse_rays.surveys import as_table


@dataclass(frozen=True, eq=False)
class Maps:
    """Arrays of shape ``(y.n, x.n)``, each cell centred on its node.

    ``depth`` is the mean depth of a cell's points, ``spread`` the standard deviation of their
    depths, and ``zerror`` the root mean square of their standard errors; all three are NaN where it
    has none. ``density`` is their number per unit area.
    """

    depth: Floats
    density: Floats
    spread: Floats
    zerror: Floats

    def trusted(
        self, mindensity: float = 0.0, maxspread: float = math.inf, maxzerror: float = math.inf
    ) -> Mask:
        """The cells that hold points and pass the masks; the first two are the paper's."""
        # The allowance lets 2 points in a cell of 0.1 by 0.1 count as 200 per unit area.
        dense = self.density >= mindensity * (1 - 1e-9)
        return dense & (self.spread <= maxspread) & (self.zerror <= maxzerror)


def map_points(points: ArrayLike, x: Axis, y: Axis) -> Maps:
    """Bin on a grid the ``points`` of an `Image`, or some of them. Those outside are left out."""
    require_ascending(x=x, y=y)
    table, size = as_table("points", points, COLUMNS), x.n * y.n
    require_memory(f"a map of {x.n} by {y.n} cells", 80 * size, "lower nx= and ny=, or raise dx=")
    column, row = (np.floor((table[:, k] - axis.o) / axis.d + 0.5) for k, axis in enumerate((x, y)))
    inside = (column >= 0) & (column < x.n) & (row >= 0) & (row < y.n)
    cell = (row * x.n + column)[inside].astype(np.intp)
    z, error = (table[:, COLUMNS.index(name)][inside] for name in ("z", "zerror"))
    count = np.bincount(cell, minlength=size)
    divisor = np.where(count > 0, count, np.nan)
    depth = np.bincount(cell, z, size) / divisor
    spread = np.sqrt(np.bincount(cell, (z - depth[cell]) ** 2, size) / divisor)
    zerror = np.sqrt(np.bincount(cell, error**2, size) / divisor)
    layers = (depth, count / (x.d * y.d), spread, zerror)
    return Maps(*(layer.reshape(y.n, x.n) for layer in layers))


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
