"""A gridded reflector, and the smooth surface through its nodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy
from numpy.typing import ArrayLike

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, described
from slantwave.common.checks import real_array, require_ascending
from slantwave.common.cubes import Cube, as_cube, samples_of
from slantwave.common.errors import InputError
from slantwave.common.labels import kind_of
from slantwave.common.units import PER_SECOND, symbol_of
from slantwave.inverse_rays.equations import Real

_MARGIN = 24
"""Nodes by which the grid is continued, so that the spline's own end conditions die away."""

_NULL = 100
"""A cell this many times deeper than the shallowest, and than the grid is wide, holds no depth."""

_EDGE = 1e-9
"""The share of a step by which rounding may put a place on the grid's edge outside it."""


class Spline(NamedTuple):
    """The ``coefficients`` of B-splines on a grid's nodes and one more all round, and its steps."""

    coefficients: Floats
    dx: float
    dy: float


@dataclass(frozen=True, eq=False)
class Surface:
    """A reflector: the bicubic spline through depths on a grid.

    Parameters
    ----------
    depth
        The depths at the nodes, with shape ``(y.n, x.n)``. They are positive down, and not zero.
    x, y
        The grid's axes, which ascend and have two or more nodes each.

    Examples
    --------
    >>> from slantwave import Axis
    >>> from slantwave.inverse_rays import Surface
    >>> axis = Axis(2, 0, 1000)
    >>> Surface([[500, 700], [500, 700]], axis, axis).depth_at([250, 2000], 0).round(3).tolist()
    [550.0, nan]
    """

    depth: Floats
    x: Axis
    y: Axis

    def __post_init__(self) -> None:
        require_ascending(x=self.x, y=self.y)
        depth = real_array("the surface", self.depth, (self.x, self.y), np.float64)
        if depth.ndim != 2 or min(depth.shape) < 2:
            raise InputError(
                f"the surface has shape {depth.shape}; give depth on a grid of x by y, "
                "with two or more nodes each way"
            )
        if not depth.min() > 0:
            raise InputError(
                f"the surface rises to the depth {depth.min():g}; give depths below the sources, "
                "positive down, with no empty cells, as the surface= of sfinvray has them"
            )
        if (null := depth > _NULL * max(depth.min(), np.ptp(self.x.values))).any():
            row, column = np.argwhere(null)[0]
            raise InputError(
                f"{null.sum()} of the surface's {null.size} cells hold a null value, such as "
                f"{depth[row, column]:g} at x={self.x.values[column]:.10g} "
                f"y={self.y.values[row]:.10g}; fill them, or window them out"
            )
        object.__setattr__(self, "depth", depth)

    def __repr__(self) -> str:
        depths = f"{self.depth.min():g} to {self.depth.max():g}"
        return f"Surface with depths from {depths} on {described([self.x, self.y])}"

    @cached_property
    def _spline(self) -> Spline:
        continued = np.pad(self.depth, _MARGIN, "reflect", reflect_type="odd")
        inner = slice(_MARGIN - 1, 1 - _MARGIN)
        coefficients = scipy.ndimage.spline_filter(continued)[inner, inner]
        return Spline(np.ascontiguousarray(coefficients), self.x.d, self.y.d)

    def depth_at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The depth of the reflector under some places.

        Parameters
        ----------
        x, y
            Their coordinates, as numbers or as arrays that broadcast together.

        Returns
        -------
        ndarray
            The depth at each; NaN off the grid.
        """
        try:
            x, y = np.stack(np.broadcast_arrays(x, y), dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError(
                "x and y are not real arrays of one shape; give a y for each x"
            ) from None
        column, row = (x - self.x.o) / self.x.d, (y - self.y.o) / self.y.d
        coefficients, depths = self._spline.coefficients, np.full(np.shape(row), np.nan)
        inside = on_grid(coefficients, column, row)
        nodes = np.array([row[inside], column[inside]]) + 1  # the coefficients start a node early
        depths[inside] = scipy.ndimage.map_coordinates(coefficients, nodes, prefilter=False)
        return depths


Interfaces: TypeAlias = Sequence[Surface | Cube] | Surface | Cube
"""The interfaces over a reflector as a caller may give them: a list from the top, or just one."""


def named_interfaces(above: Interfaces) -> dict[str, Any]:
    """Each of a caller's interfaces, by the name that messages call it."""
    is_list = np.iterable(above) and not isinstance(above, str) and as_cube(above) is None
    listed: Any = above if is_list else [above]
    return {f"interface {number}": each for number, each in enumerate(listed, 1)}


def as_surface(value: Surface | Cube, name: str) -> Surface:
    """A caller's map of depths as a surface. A cube is x by y, or y by x if it is so labelled."""
    if isinstance(value, Surface):
        return value
    cube = as_cube(value)
    if cube is None or len(axes := [axis for axis in cube.axes if axis.n > 1]) != 2:
        raise InputError(f"{name} is not a map; give a Surface, or a Cube of depth over x and y")
    x, y = axes
    if (unit := symbol_of(str(cube.keys.get("unit", "")))) in PER_SECOND:
        raise InputError(f"{name} is in {unit}; give a map of depths, as map_surface makes")
    depth = samples_of(cube, name).reshape(y.n, x.n)[
        :: -1 if y.d < 0 else 1, :: -1 if x.d < 0 else 1
    ]
    if (kind_of(x), kind_of(y)) == ("northing", "position"):
        depth, x, y = depth.T, y, x
    return Surface(depth, x.ascending(), y.ascending())


@inlined
def on_grid(coefficients: Floats, column: Real, row: Real) -> Real:
    """Whether a place, counted in nodes, is on the grid."""
    last_row, last_column = coefficients.shape[0] - 3, coefficients.shape[1] - 3
    in_x = (column >= -_EDGE) & (column <= last_column + _EDGE)
    return in_x & (row >= -_EDGE) & (row <= last_row + _EDGE)


@inlined
def _cubic(a: float, b: float, c: float, d: float, t: float) -> tuple[float, float, float]:
    """A cubic B-spline between its second and third coefficient, with two derivatives."""
    first, second, third = (c - a) / 2, a - 2 * b + c, d - a + 3 * (b - c)
    value = b + second / 6 + t * (first + t * (second / 2 + t * third / 6))
    return value, first + t * (second + t * third / 2), second + t * third


@inlined
def _across(coefficients: Floats, j: int, i: int, t: float) -> tuple[float, float, float]:
    """The `_cubic` along x, through the coefficients of row ``j`` from column ``i`` on."""
    c = coefficients
    return _cubic(c[j, i], c[j, i + 1], c[j, i + 2], c[j, i + 3], t)


@inlined
def spline_at(
    coefficients: Floats, column: float, row: float
) -> tuple[float, float, float, float, float, float]:
    """z, and its derivatives by x, y, xx, xy and yy, with x and y counted in nodes."""
    i = min(max(int(column), 0), coefficients.shape[1] - 4)
    j = min(max(int(row), 0), coefficients.shape[0] - 4)
    s, t = column - i, row - j
    a, b = _across(coefficients, j, i, s), _across(coefficients, j + 1, i, s)
    c, d = _across(coefficients, j + 2, i, s), _across(coefficients, j + 3, i, s)
    z, zy, zyy = _cubic(a[0], b[0], c[0], d[0], t)
    zx, zxy, _ = _cubic(a[1], b[1], c[1], d[1], t)
    return z, zx, zy, _cubic(a[2], b[2], c[2], d[2], t)[0], zxy, zyy
