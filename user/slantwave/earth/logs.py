"""The nulls that stand in a well log where nothing was measured."""

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, remedy_for_gaps
from slantwave.earth.layers import ROUNDING

_LARGEST = 1e10
"""No velocity or density is as large in any unit, and a null such as 1e30 is larger."""


def require_measured(field: Field, z: ArrayLike, x: ArrayLike, *, may_be_wet: bool = False) -> None:
    """Refuse a null in the part of ``field`` that spans ``z`` and ``x``.

    The field's own samples are searched, as a mean or an interpolation could hide one. Zero is a
    null too, unless the field ``may_be_wet``.
    """
    least, most = field.bounds
    if field.is_constant or ((least > 0 or (may_be_wet and least == 0)) and most < _LARGEST):
        return
    rows, columns = _spanning(field.z, z), _spanning(field.x, x)
    values = field.values[columns][:, rows]
    is_null = (values < 0 if may_be_wet else values <= 0) | (values >= _LARGEST)
    if not is_null.any():
        return
    column = int(is_null.any(axis=1).argmax())
    depths = field.z.values[rows][is_null[column]]
    where = f"z={depths.min():g}"
    if not field.is_layered:
        where += f", x={field.x.values[columns][column]:g}"
    more = f", and null at {depths.size - 1} more depths down to {depths.max():g}"
    value = values[column][is_null[column]][depths.argmin()]
    raise InputError(
        f"{field.name} is {value:g} at {where}, where rays need it{more * (depths.size > 1)}; "
        + remedy_for_gaps(
            field,
            "it must be above zero, so interpolate across a log's nulls, or keep to its measured "
            "depths",
        )
    )


def _spanning(axis: Axis, where: ArrayLike) -> slice:
    """The samples of ``axis`` that an interpolation anywhere within ``where`` would use."""
    index = (np.ravel(where) - axis.o) / axis.d
    ends = np.floor(index.min() + ROUNDING), np.ceil(index.max() - ROUNDING)
    first, last = np.clip(ends, 0, axis.n - 1).astype(int)
    return slice(first, last + 1)
