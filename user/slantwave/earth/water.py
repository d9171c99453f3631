"""The sea floor.

Vs is zero in water. The floor lies somewhere in the step above the first solid node, so a receiver
may stand anywhere in that step, and the solid node's Vs holds all the way up from it.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from slantwave.common.arrays import Array, Floats, Mask
from slantwave.common.fields import Field, LazyColumns
from slantwave.earth.layers import ROUNDING


def from_beneath(values: Array, wet: Mask) -> Array:
    """``values``, with depth last, in which each that is ``wet`` takes the first dry one below."""
    last = values.shape[-1] - 1
    dry = np.where(wet, last, np.arange(last + 1))
    return np.take_along_axis(values, np.minimum.accumulate(dry[:, ::-1], axis=1)[:, ::-1], axis=1)


def _solid_columns(vs: Field, columns: slice) -> Array:
    downward = slice(None, None, 1 if vs.z.d > 0 else -1)
    values = vs.values[columns][:, downward]
    return from_beneath(values, values == 0)[:, downward]


def solid(vs: Field) -> Field:
    """``vs`` with the sea floor's value in place of the water."""
    if vs.bounds[0] > 0:
        return vs
    return replace(vs, values=LazyColumns(vs.values.shape, partial(_solid_columns, vs)))


def afloat(vs: Field, z: Floats, x: Floats) -> Mask:
    """Whether each of these stations is in the water, and not on the floor or under it."""
    nodes = vs.z.ascending()
    beneath = nodes.o + nodes.d * (np.floor((z - nodes.o) / nodes.d + ROUNDING) + 1)
    return np.asarray(vs.at(beneath, x) == 0)
