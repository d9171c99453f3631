"""An array with its axes and its header: what an RSF file holds, in memory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Number
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import DTypeLike

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis, described, require_axis, shape_of
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.labels import SIDEWAYS, kind_of
from slantwave.common.models import field_of
from slantwave.common.units import symbol_of


@dataclass(frozen=True, eq=False, repr=False)
class Cube(NDArrayOperatorsMixin):
    """An array with its axes. It may be given wherever an array or a model is taken.

    Arithmetic keeps the axes. An index, or a method of NumPy's such as ``max``, gives a plain
    array. A table whose ``columns`` key names its columns is indexed by those names too. Between
    two cubes ``==`` asks whether they are one object, so compare their ``data``.

    Parameters
    ----------
    data
        The samples.
    axes
        Fastest first: ``axes[0]`` is NumPy's last.
    keys
        The header's other keys, such as the samples' ``label`` and ``unit``. A file's are text.
    history
        The text of the header that it came with. Some stock sorts leave their geometry only there.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis, Cube
    >>> vp = Cube(np.array([1500.0, 2500.0]), [Axis(2, 0, 1000, "Depth", "m")])
    >>> vp / 2
    Cube of float64 on Depth (n=2 o=0 d=1000 m)
    >>> (vp / 2).as_field().profile(500)
    array([1000.])
    """

    data: Array
    axes: Sequence[Axis]
    keys: Mapping[str, str | float] = field(default_factory=dict)
    history: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        if isinstance(self.data, list | tuple):
            object.__setattr__(self, "data", np.array(self.data))
        if isinstance(self.axes, Axis):
            object.__setattr__(self, "axes", (self.axes,))
        for axis in self.axes:
            require_axis("an axis of the cube", axis)

    def as_field(self, name: str = "field") -> Field:
        """The cube as a model: depth on axis 1 and position on axis 2, or as its labels say."""
        traces = samples_of(self, name).reshape(-1, self.axes[0].n)
        return field_of(traces, self.axes, name, str(self.keys.get("unit", "")), trusted=False)

    def to_xarray(self) -> Any:
        """The same samples as an ``xarray.DataArray``, whose dimensions are the axes' labels."""
        from slantwave.common.xarrays import data_array

        return data_array(samples_of(self, "the cube"), self.axes, self.keys)

    @staticmethod
    def from_xarray(array: Any) -> "Cube":
        """The cube of an ``xarray.DataArray``, whose coordinates must be evenly spaced."""
        from slantwave.common.xarrays import contents

        return Cube(*contents(array))

    def __repr__(self) -> str:
        quantity = self.keys.get("label") or np.asarray(self.data).dtype
        return f"Cube of {quantity} on {described(self.axes)}"

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.data, dtype, copy=copy)

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        def plain(values: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(each.data if isinstance(each, Cube) else each for each in values)

        for other in inputs:
            if isinstance(other, Cube):
                require_on(other, self.axes, "one cube", "the other")
        if written := options.get("out"):
            options["out"] = plain(written)
        result = getattr(ufunc, method)(*plain(inputs), **options)
        if written:
            return written[0] if len(written) == 1 else written
        is_by_sample = method == "__call__" and ufunc.signature is None and ufunc.nout == 1
        if is_by_sample and result.shape == self.shape and result.dtype != bool:
            return Cube(result, self.axes, self.keys, history=self.history)
        return result

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "data" or not hasattr(np.ndarray, name):
            raise AttributeError(f"a Cube has no {name!r}")
        return getattr(np.asarray(self.data), name)

    def __getitem__(self, index: Any) -> Any:
        return self.data[self._place(index)]

    def __setitem__(self, index: Any, values: Any) -> None:
        self.data[self._place(index)] = values

    def _place(self, index: Any) -> Any:
        """NumPy's index for one of ours, which may be the name of a column."""
        if not isinstance(index, str):
            return index
        names = str(self.keys.get("columns", "")).split(",")
        if index not in names:
            raise InputError(f"no column is {index}; choose from {', '.join(names) or 'none'}")
        return ..., names.index(index)

    def __len__(self) -> int:
        return len(self.data)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.data)

    # Two cubes are equal only if they are one, so that a cube can be found in a list or a dict.
    def __eq__(self, other: object) -> Any:
        return self.data == other if isinstance(other, Number | np.ndarray) else self is other

    def __ne__(self, other: object) -> Any:
        return self.data != other if isinstance(other, Number | np.ndarray) else self is not other

    __hash__ = object.__hash__


def as_cube(value: object) -> Cube | None:
    """``value`` as a cube, if it is one or an ``xarray.DataArray``."""
    if isinstance(value, Cube):
        return value
    is_labelled = getattr(value, "dims", None) and hasattr(value, "coords")
    return Cube.from_xarray(value) if is_labelled else None


def samples_of(cube: Cube, name: str) -> Array:
    """The samples with a dimension for each axis. Messages call the cube ``name``."""
    if hasattr(cube.data, "mask") and np.ma.is_masked(cube.data):
        raise InputError(f"{name} has masked samples; fill them in")
    array, shape = np.asarray(cube.data), shape_of(cube.axes)
    if [n for n in array.shape if n != 1] != [n for n in shape if n != 1]:
        raise InputError(
            f"{name} of shape {array.shape} does not fit axes of shape {shape}; "
            "list the axes fastest first, which is NumPy's order reversed"
        )
    return array.reshape(shape)


def require_on(cube: Cube, axes: Sequence[Axis], name: str, other: str) -> None:
    """Refuse a ``cube`` whose samples lie elsewhere than those of the ``other``, on ``axes``.

    Axes that differ in length are left to NumPy's broadcasting, or to a check of the shape.
    """
    for own, wanted in zip(cube.axes, axes, strict=False):
        kinds, units = (
            {kind_of(own), kind_of(wanted)},
            {symbol_of(own.unit), symbol_of(wanted.unit)},
        )
        is_turned = bool(kinds & {"depth", "time"} and kinds & {*SIDEWAYS})
        is_alike = own.matches(wanted) and not is_turned and len(units - {""}) < 2
        if own.n == wanted.n > 1 and not is_alike:
            raise InputError(
                f"{name} is on {described([own])}, and {other} on {described([wanted])}; "
                "put them on one grid, or give the cube's .data"
            )
