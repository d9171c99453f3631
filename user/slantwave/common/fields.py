"""Physical parameters that are a number, or vary with depth, or with depth and position."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.axes import Axis, require_axis
from slantwave.common.errors import InputError

_SCAN_SAMPLES = 1 << 18


class Columns(Protocol):
    """An array, or anything that hands over a run of its columns when asked, as a file can."""

    @property
    def shape(self) -> tuple[int, ...]:
        """Positions by depths."""

    def __getitem__(self, columns: slice, /) -> Array: ...


@dataclass(frozen=True)
class LazyColumns:
    """`Columns` that ``make`` reads or computes as they are asked for."""

    shape: tuple[int, ...]
    make: Callable[[slice], Array]

    def __getitem__(self, columns: slice, /) -> Array:
        return self.make(columns)


@dataclass(frozen=True, eq=False)
class Field:
    """A physical parameter, sampled at nodes and linear between them.

    Parameters
    ----------
    values
        Shape ``(z.n,)``, or ``(x.n, z.n)`` when ``x`` is given.
    z, x
        Where the values are. The field is constant along an axis of one sample.
    name
        What messages call it.
    unit
        The unit of the values, if known.

    Examples
    --------
    >>> from slantwave import Axis, Field
    >>> Field([1500, 2500], z=Axis(2, 0, 1000)).profile([250, 500])
    array([1750., 2000.])
    """

    values: Columns
    z: Axis
    x: Axis = Axis(1)  # noqa: RUF009 (an Axis is immutable)
    name: str = "field"
    unit: str = ""

    def __post_init__(self) -> None:
        require_axis(f"the z of {self.name}", self.z)
        require_axis(f"the x of {self.name}", self.x)
        values = self.values
        if hasattr(values, "__array_ufunc__") or not hasattr(values, "shape"):
            values = np.atleast_2d(np.asarray(values))
            object.__setattr__(self, "values", values)
            if values.dtype.kind not in "fiu" or not np.isfinite(values).all():
                raise InputError(f"{self.name} is not all finite and real; replace those values")
        if values.shape != (self.x.n, self.z.n):
            raise InputError(
                f"{self.name} has shape {values.shape}; "
                f"its axes need ({self.x.n}, {self.z.n}), with depth last"
            )

    @cached_property
    def bounds(self) -> tuple[float, float]:
        """The smallest value and the largest."""
        extremes = [(float(block.min()), float(block.max())) for block in self._blocks()]
        return min(low for low, _ in extremes), max(high for _, high in extremes)

    @property
    def is_constant(self) -> bool:
        """Whether the field has one value everywhere."""
        return self.bounds[0] == self.bounds[1]

    @cached_property
    def is_layered(self) -> bool:
        """Whether the field depends on depth alone."""
        first = self.values[0:1]
        return all((block == first).all() for block in self._blocks())

    def profile(self, z: ArrayLike, *, extend: bool = False) -> Floats:
        """The values at depths ``z`` of a field that must not vary sideways."""
        if not self.is_layered:
            raise InputError(f"{self.name} varies with x; give a number or a function of depth")
        column: Floats = self.sample(z, self.x.o, extend=extend)[0]
        return column

    def sample(self, z: ArrayLike, x: ArrayLike, *, extend: bool = False) -> Floats:
        """The values on the grid of depths ``z`` and positions ``x``, shape ``(len(x), len(z))``.

        The edge values hold for one step beyond the field's axes. Farther out is an error,
        unless ``extend`` lets them hold everywhere.
        """
        above, below, down = self._locate(self.z, z, "z", extend)
        left, right, across = self._locate(self.x, x, "x", extend)
        first = int(left.min())
        block = np.asarray(self.values[first : int(right.max()) + 1], dtype=np.float64)
        columns = block[left - first]
        if across.any():
            columns += across[:, None] * (block[right - first] - columns)
        grid = np.take(columns, above, axis=1)
        if down.any():
            grid += down * (np.take(columns, below, axis=1) - grid)
        return grid

    def at(self, z: ArrayLike, x: ArrayLike) -> Floats:
        """The value at each of the points ``(z, x)``. The edge values hold everywhere beyond."""
        above, below, down = self._locate(self.z, z, "z", extend=True)
        left, right, across = self._locate(self.x, x, "x", extend=True)
        first = int(left.min())
        block = np.asarray(self.values[first : int(right.max()) + 1], dtype=np.float64)
        upper, lower = (
            block[left - first, row] * (1 - across) + block[right - first, row] * across
            for row in (above, below)
        )
        return np.asarray(upper + down * (lower - upper))

    def _blocks(self) -> Iterator[Array]:
        step = max(1, _SCAN_SAMPLES // self.z.n)
        return (self.values[first : first + step] for first in range(0, self.x.n, step))

    def _locate(
        self, axis: Axis, where: ArrayLike, symbol: str, extend: bool
    ) -> tuple[Integers, Integers, Floats]:
        """The nodes on either side of each coordinate, and the weight of the second."""
        wanted = np.atleast_1d(np.asarray(where, dtype=np.float64))
        index = (wanted - axis.o) / axis.d
        # A coordinate that is a node but for rounding must not take in a neighbour's value.
        nearest = np.rint(index)
        index = np.where(np.abs(index - nearest) < 1e-4, nearest, index)
        if axis.n > 1 and not extend and (index.min() < -1 or index.max() > axis.n):
            span, remedy = axis.ascending(), "extend it, or check its axes and units"
            if symbol == "z" and span.o > 0 and wanted.min() < span.o - span.d:
                remedy = remedy_for_gaps(
                    self, "fill in the top that it lacks, or put the stations at or under its top"
                )
            elif symbol == "z":
                remedy = f"end the image by z={span.last:g}, {remedy}"
            raise InputError(
                f"{self.name} covers {symbol} from {span.o:g} to {span.last:g} but is needed from "
                f"{wanted.min():g} to {wanted.max():g}; {remedy}"
            )
        index = np.clip(index, 0, axis.n - 1)
        before = index.astype(np.intp)
        return before, np.minimum(before + 1, axis.n - 1), index - before


def remedy_for_gaps(field: Field, usual: str) -> str:
    """What to do where ``field`` has no value: its file's own ``filling``, or the ``usual``."""
    return getattr(field, "filling", usual)


class Gridded(Protocol):
    """Samples that know their axes, as a `Cube` and a `Volume` do."""

    def as_field(self, name: str) -> Field:
        """They as a field that messages call ``name``."""


Model: TypeAlias = float | Field | Gridded
"""A physical parameter as a caller may give it. An ``xarray.DataArray`` will do too."""


def as_field(value: Model, name: str) -> Field:
    """``value`` as a field that messages call ``name``, unless it has a name of its own."""
    if isinstance(value, Field):
        if value.name != "field":
            return value
        return Field(value.values, value.z, value.x, name, value.unit)
    from slantwave.common.cubes import as_cube  # a cube is built on fields

    gridded = as_cube(value) or value
    if hasattr(gridded, "as_field"):
        return gridded.as_field(name)
    if isinstance(value, str | os.PathLike):
        raise InputError(f"{name} is text; give a number, or read its file with read_model")
    number = np.asarray(value)
    if number.ndim or number.dtype.kind not in "fiub" or not np.isfinite(number):
        raise InputError(f"{name} is not a finite number; give one, or a Field with its axes")
    return Field(np.full((1, 1), float(number)), Axis(1), name=name)
