"""Maps of reflection points: mean depth, density and spread, as in the paper's figure 7."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import require_ascending, require_memory
from slantwave.common.errors import InputError, warn
from slantwave.common.grids import Grid
from slantwave.inverse_rays.maps.kriged import map_surface
from slantwave.inverse_rays.records import as_table, named
from slantwave.inverse_rays.results import Image

_BYTES_PER_CELL = 80  # the four maps, and the sums that they are made from
_CELLS_PER_SPACING = 10  # by default, from one line to the next


@dataclass(frozen=True, eq=False)
class Maps:
    """Statistics of the points in each cell of a grid, as arrays of shape ``(y.n, x.n)``.

    Each cell is centred on its node. Where it has no point, all but ``density`` are NaN.

    Parameters
    ----------
    depth
        The mean depth of a cell's points, positive down.
    density
        The number of its points per unit area.
    spread
        The standard deviation of its points' depths.
    zerror
        The root mean square of the standard errors of its points' depths.

    References
    ----------
    Wang, T.-K., and K.-M. Chang (2005), Inverse-ray imaging of a 3D homogeneous layer based on
    common-shot gathers of oblique profiles, section 3.2 and figure 7.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.inverse_rays import Image, map_points
    >>> points = np.zeros((3, len(Image.columns)))
    >>> points[:, :3] = [(0, 0, 1000), (20, 0, 1010), (100, 0, 1200)]
    >>> maps = map_points(points, Axis(3, 0, 100), Axis(1, 0, 100))
    >>> maps.depth.tolist(), maps.trusted(maxspread=1).tolist()
    ([[1005.0, 1200.0, nan]], [[False, True, False]])
    """

    depth: Floats
    density: Floats
    spread: Floats
    zerror: Floats

    def __post_init__(self) -> None:
        if len({np.shape(layer) for layer in vars(self).values()}) > 1:
            raise InputError("the maps differ in shape; give all four on one grid")

    def __repr__(self) -> str:
        filled = np.count_nonzero(self.density)
        return f"Maps of shape {np.shape(self.depth)}, with points in {filled} cells"

    def trusted(
        self, mindensity: float = 0.0, maxspread: float = math.inf, maxzerror: float = math.inf
    ) -> Mask:
        """The cells that hold points and pass the masks. The first two are Wang and Chang's.

        Parameters
        ----------
        mindensity
            The fewest points per unit area.
        maxspread, maxzerror
            The largest ``spread`` and ``zerror``.

        Returns
        -------
        ndarray
            True for each such cell.
        """
        # The allowance lets 2 points in a cell of 0.1 by 0.1 count as 200 per unit area.
        dense = self.density >= mindensity * (1 - 1e-9)
        return dense & (self.spread <= maxspread) & (self.zerror <= maxzerror)


def map_points(points: ArrayLike, x: Axis, y: Axis) -> Maps:
    """Bin reflection points on a grid.

    Parameters
    ----------
    points
        The points of an `Image`, or some of them. Those outside the grid are left out.
    x, y
        The centres of the cells, on axes that ascend.

    Returns
    -------
    Maps
        The statistics of each cell. Its documentation has an example.
    """
    require_ascending(x=x, y=y)
    table, size = named(as_table("points", points, Image.columns), Image.columns), x.n * y.n
    remedy = "lower nx= and ny=, or raise dx="
    require_memory(f"a map of {x.n} by {y.n} cells", _BYTES_PER_CELL * size, remedy)
    column, row = _nearest_node(table.x, x), _nearest_node(table.y, y)
    inside = (column >= 0) & (column < x.n) & (row >= 0) & (row < y.n)
    cell = (row * x.n + column)[inside].astype(np.intp)
    z, error = table.z[inside], table.zerror[inside]
    count = np.bincount(cell, minlength=size)
    divisor = np.where(count > 0, count, np.nan)
    depth = np.bincount(cell, z, size) / divisor
    spread = np.sqrt(np.bincount(cell, (z - depth[cell]) ** 2, size) / divisor)
    zerror = np.sqrt(np.bincount(cell, error**2, size) / divisor)
    layers = (depth, count / (x.d * y.d), spread, zerror)
    return Maps(*(layer.reshape(y.n, x.n) for layer in layers))


def labelled_maps(
    image: Image,
    x: Axis,
    y: Axis,
    wanted: Collection[str],
    masks: Mapping[str, float],
    empty: float,
) -> dict[str, tuple[Floats, dict[str, object]]]:
    """The ``wanted`` maps of an image, on ascending axes, with the header keys that describe it.

    ``masks`` are arguments of `Maps.trusted`, and act on the depth map. Cells with no value hold
    ``empty``.
    """
    maps = map_points(image.points, x.ascending(), y.ascending())
    if not maps.density.any():
        raise InputError(
            f"no point is on the map: they lie about x={np.median(image['x']):.9g} and "
            f"y={np.median(image['y']):.9g}; move it with ox= and oy=, or leave those out"
        )
    trusted = maps.trusted(**masks)
    if not trusted.any():
        warn(
            f"the masks empty the whole depth map; the density reaches {maps.density.max():.3g}, "
            f"and the spread and error fall to {np.nanmin(maps.spread):.3g} and "
            f"{np.nanmin(maps.zerror):.3g}"
        )
    length = {"unit": x.unit, "empty": empty, "columns": ""}
    per_area = length | {"unit": x.unit and f"1/{x.unit}^2", "empty": 0.0}
    layers: dict[str, tuple[Floats, dict[str, object]]] = {
        "depth": (np.where(trusted, maps.depth, empty), {"label": "Depth", **length}),
        "density": (maps.density, {"label": "Point density", **per_area}),
        "spread": (np.nan_to_num(maps.spread, nan=empty), {"label": "Depth spread", **length}),
        "zerror": (np.nan_to_num(maps.zerror, nan=empty), {"label": "Depth error", **length}),
    }
    if "surface" in wanted or "surferror" in wanted:
        depth, error = map_surface(image, x.ascending(), y.ascending())
        layers["surface"] = depth, {"label": "Depth", **length}
        layers["surferror"] = error, {"label": "Depth error", **length}
    return {name: layers[name] for name in wanted}


def covering_axes(
    image: Image, x: Grid, y: Grid, unit: str, ends: Floats | None = None
) -> tuple[Axis, Axis]:
    """The axes of a map of ``image``, completed from its points.

    Given their ``ends``, rows of sx, sy, rx and ry, the map has room for those and a cell more.
    Cells are square unless the grids say otherwise, with a side of 1, 2 or 5 times a power of ten.
    """
    rough = image.report.spacing / _CELLS_PER_SPACING
    sides = np.array([1, 2, 5, 10]) * 10.0 ** math.floor(math.log10(rough))
    side = abs(y.d or sides[np.argmin(np.abs(np.log(sides / rough)))])
    places = image.points[:, :2]
    if ends is not None:
        places = np.vstack([places, ends[:, :2], ends[:, 2:]])
        margin = abs(x.d or side)
        places = np.array([places.min(axis=0) - margin, places.max(axis=0) + margin])
    first = covering_axis(places[:, 0], x, side, unit)
    return first, covering_axis(places[:, 1], y, abs(first.d), unit)


def covering_axis(places: Floats, grid: Grid, step: float, unit: str = "") -> Axis:
    """The axis of ``grid``, whose cells cover ``places`` wherever it does not say.

    With a count but no step, it spans the places in that many samples; with neither it takes
    ``step``. With no origin, its nodes are whole multiples of its step.
    """
    ends = np.array([places.min(), places.max()])
    start = ends[0] if grid.o is None else grid.o
    if grid.d is None and grid.n is not None and grid.n > 1 and ends[1] > start:
        grid = grid.filled(None, start, (ends[1] - start) / (grid.n - 1))
    nodes = grid.filled(1, 0.0, step).axis()
    low, high = nodes.o + nodes.d * _nearest_node(ends, nodes)
    return grid.spanning(low, high, step).axis(unit)


def _nearest_node(places: Floats, axis: Axis) -> Floats:
    """The index of the cell that holds each place, counted on past the ends of the axis."""
    return np.floor((places - axis.o) / axis.d + 0.5)
