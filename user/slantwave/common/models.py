"""A file's samples as a physical parameter, on the axes that its labels describe."""

from collections.abc import Sequence

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis, shape_of
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Columns, Field
from slantwave.common.labels import SIDEWAYS, kind_of
from slantwave.common.units import length_unit
from slantwave.common.volumes import Volume

_ROLES = {"depth": 0, "position": 1, "northing": 2}

_COARSEST_TIME = 0.5
"""No model is sampled this many seconds apart, so a label of time on such an axis is stale."""


def field_of(traces: Columns, axes: Sequence[Axis], name: str, unit: str, trusted: bool) -> Field:
    """The field in a file's ``traces``: depth by position, or the transpose if so labelled.

    A model against time is refused or, if its labels are not ``trusted``, draws a warning.
    """
    z, (number, x) = axes[0], _lateral(axes, name)
    if kind_of(x) == "depth" != kind_of(z):
        return Field(np.ascontiguousarray(traces[:].T), x, z, name, unit)
    field = Field(traces, z, x, name, unit)
    if kind_of(z) == "depth" or z.n == 1 or field.is_constant:
        return field
    for which, axis in ((1, z), (number, x)):
        if kind_of(axis) == "time" and not length_unit(axis):
            message = (
                f"axis {which} of {name} is time, and a model must be in depth; convert it with "
                "sftime2depth velocity=vp.rsf intime=y nz= dz=, where vp.rsf is interval Vp "
                f"against two-way P-P time; if it is in depth, mend it with sfput label{which}= "
                f"unit{which}=, and check d1= and d2="
            )
            if trusted and (abs(axis.d) < _COARSEST_TIME or axis.unit.lower().startswith("ms")):
                raise InputError(message)
            warn(message)
            return field
    if kind_of(z) in SIDEWAYS and kind_of(x) not in SIDEWAYS:
        warn(
            f"axis 1 of {name} is labelled {z.label} but is taken as depth; transpose the file, "
            "or relabel it with sfput label1=Depth"
        )
    return field


def volume_of(values: Array, axes: Sequence[Axis], name: str, unit: str) -> Volume:
    """The volume in a file: depth by x by y, or in another order if all its labels say so."""
    if len(axes) > 3:
        raise InputError(f"{name} has {len(axes)} axes; give depth by x by y")
    axes = [*axes, Axis(1), Axis(1)][:3]
    roles = [_ROLES.get(kind_of(axis)) if axis.n > 1 else -1 for axis in axes]
    told = [role for role in roles if role != -1]
    if None in told or len(set(told)) < len(told):
        if any(kind_of(axis) == "depth" for axis in axes[1:]) or kind_of(axes[0]) == "time":
            raise InputError(f"axis 1 of {name} is not depth; give depth by x by y, so labelled")
        roles = [0, 1, 2]
    spare = iter(number for number, role in enumerate(roles) if role == -1)
    z, x, y = (roles.index(role) if role in roles else next(spare) for role in range(3))
    ordered = values.reshape(shape_of(axes)).transpose(2 - y, 2 - x, 2 - z)
    return Volume(ordered, axes[z], axes[x], axes[y], name, unit)


def _lateral(axes: Sequence[Axis], name: str) -> tuple[int, Axis]:
    """The number of the one further axis that has a length, and that axis."""
    lateral = [(number, axis) for number, axis in enumerate(axes[1:], 2) if axis.n > 1]
    if len(lateral) > 1:
        raise InputError(f"{name} has {len(lateral) + 1} axes; give depth, or depth by position")
    return lateral[0] if lateral else (2, Axis(1))
