"""Between a cube's samples, axes and keys, and xarray's labelled arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError

_ATTRIBUTES = {"label": "long_name", "unit": "units"}
"""The names that the CF conventions give to RSF's keys."""

_KEYS = {attribute: key for key, attribute in _ATTRIBUTES.items()}


def data_array(samples: Array, axes: Sequence[Axis], keys: Mapping[str, object]) -> Any:
    """The ``samples`` as a DataArray. An axis with no label of its own is named by its number."""
    try:
        import xarray
    except ModuleNotFoundError:
        raise InputError("xarray is not installed; run python -m pip install xarray") from None
    labels, coordinates = [axis.label for axis in axes], {}
    for number, axis in enumerate(axes, 1):
        name = axis.label if axis.label and labels.count(axis.label) == 1 else f"axis{number}"
        about = {"long_name": axis.label, "step": axis.d} | (
            {"units": axis.unit} if axis.unit else {}
        )
        coordinates[name] = name, axis.values, about
    attributes = {_ATTRIBUTES.get(key, key): value for key, value in keys.items() if value != ""}
    return xarray.DataArray(samples, coordinates, [*coordinates][::-1], attrs=attributes)


def contents(array: Any) -> tuple[Array, list[Axis], dict[str, str | float]]:
    """The samples, the axes and the keys of a DataArray."""
    if not hasattr(array, "dims") or not hasattr(array, "dtype"):
        raise InputError(f"a {type(array).__name__} is no DataArray; give one variable of xarray")
    keys = {
        _KEYS.get(key, key): value
        for key, value in array.attrs.items()
        if isinstance(value, str | int | float | np.number)
    }
    return array.values, [_axis(array, name) for name in reversed(array.dims)], keys  # type: ignore[return-value]


def _axis(array: Any, name: str) -> Axis:
    count = array.sizes[name]
    if name not in array.coords and count > 1:
        raise InputError(f"the dimension {name} has no coordinates; give it some by assign_coords")
    values, about = array[name].values, array[name].attrs
    if values.dtype.kind not in "fiu":
        raise InputError(f"the coordinates of {name} are not numbers; give lengths or seconds")
    first, last = float(values[0]), float(values[-1])
    step = (last - first) / (count - 1) if count > 1 else float(about.get("step", 1))
    if np.isclose(about.get("step", np.nan), step, 1e-9, 0):  # a round trip then changes no digit
        step = float(about["step"])
    slack = 1e-3 * abs(step) + np.spacing(np.abs(values).max())
    if not step or not np.allclose(values, first + step * np.arange(count), 0, slack):
        raise InputError(f"the coordinates of {name} are uneven; resample them with interp")
    return Axis(count, first, step, str(about.get("long_name", name)), str(about.get("units", "")))
