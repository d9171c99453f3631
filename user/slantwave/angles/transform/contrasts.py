"""Whether a model changes abruptly enough to bend the events that a slant stack follows."""

from slantwave.angles.intercepts import largest_change
from slantwave.angles.transform.slant_stack import depth_span
from slantwave.common.axes import Axis
from slantwave.common.fields import Field
from slantwave.common.threads import shares

_CONTRAST = 0.1
"""A step of this size in a velocity's logarithm turns a straight stack enough to spoil a pick."""

_COLUMNS_AT_ONCE = 64


def has_contrast(field: Field, z: Axis, h: Axis) -> bool:
    """Whether ``field`` changes abruptly within the depths that a stack over offsets ``h`` spans.

    The field's own columns are taken, so that every part of a split line gets one answer.
    """
    if field.is_constant:
        return False
    runs = shares(field.x.n, 1 + field.x.n // _COLUMNS_AT_ONCE)
    blocks = (field.sample(z.values, field.x.values[run], extend=True) for run in runs)
    return any(largest_change(block, depth_span(z, h)) > _CONTRAST for block in blocks)
