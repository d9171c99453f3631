"""A gridded reflector, and the smooth surface through its nodes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array, require_ascending
from slantwave.common.errors import InputError
from slantwave.common.kernels import inlined, kernel

_MARGIN = 24
"""Nodes by which the grid is continued, so that the spline's own end conditions die away."""


@dataclass(frozen=True, eq=False)
class Surface:
    """The bicubic spline through ``depth``, which has shape ``(y.n, x.n)`` and is above zero."""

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
                "positive down, with no empty cells"
            )
        object.__setattr__(self, "depth", depth)

    @cached_property
    def _coefficients(self) -> Floats:
        """Those of the B-splines on the nodes, and on one more node all round."""
        from scipy.ndimage import spline_filter

        continued = np.pad(self.depth, _MARGIN, "reflect", reflect_type="odd")
        inner = slice(_MARGIN - 1, 1 - _MARGIN)
        return np.ascontiguousarray(spline_filter(continued)[inner, inner])

    def depth_at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The depth at the places (x, y); NaN off the grid."""
        column, row = np.broadcast_arrays(
            (np.asarray(x, np.float64) - self.x.o) / self.x.d,
            (np.asarray(y, np.float64) - self.y.o) / self.y.d,
        )
        return _depths(self._coefficients, column.flatten(), row.flatten()).reshape(row.shape)


@inlined
def on_grid(coefficients: Floats, column: float, row: float) -> bool:
    """Whether a place, counted in nodes, is on the grid."""
    rows, columns = coefficients.shape
    return bool(-1e-9 <= column <= columns - 3 + 1e-9 and -1e-9 <= row <= rows - 3 + 1e-9)


@inlined
def _cubic(a: float, b: float, c: float, d: float, t: float) -> tuple[float, float, float]:
    """A cubic B-spline between its second and third coefficient, with two derivatives."""
    first, second, third = (c - a) / 2, a - 2 * b + c, d - a + 3 * (b - c)
    value = b + second / 6 + t * (first + t * (second / 2 + t * third / 6))
    return value, first + t * (second + t * third / 2), second + t * third


@inlined
def _across(coefficients: Floats, j: int, i: int, t: float) -> tuple[float, float, float]:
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


@kernel
def _depths(coefficients: Floats, column: Floats, row: Floats) -> Floats:
    depths = np.empty(len(row))
    for k in range(len(row)):
        inside = on_grid(coefficients, column[k], row[k])
        depths[k] = spline_at(coefficients, column[k], row[k])[0] if inside else np.nan
    return depths
