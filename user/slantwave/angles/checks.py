"""Refusals that the operators of this subject share."""

from collections.abc import Mapping

from slantwave.angles.intercepts import largest_change
from slantwave.angles.kinematics import LABELS
from slantwave.angles.stacks import depth_span
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice, require_depth
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.grids import Grid
from slantwave.common.labels import is_angle
from slantwave.common.threads import shares
from slantwave.common.units import length_unit

_CONTRAST = 0.1
"""A step of this size in a velocity's logarithm turns a straight stack enough to spoil a pick."""

_COLUMNS_AT_ONCE = 64


def require_angles(a: Axis, angle: str) -> None:
    """Refuse an unknown kind of angle, and an axis that cannot be one in degrees."""
    require_choice("angle", angle, LABELS)
    if max(abs(a.o), abs(a.last)) > 90.001:
        raise InputError(
            f"the angles run from {a.o:g} to {a.last:g}; keep them, on axis 2, within ±90 degrees"
        )


def require_gathers(z: Axis, second: Axis, *, are_angles: bool) -> None:
    """Refuse gathers whose header shows that their axes are not depth by offset, or by angle."""
    require_depth(z, "depth gathers")
    if is_angle(second) and not are_angles:
        raise InputError("axis 2 is an angle; give subsurface-offset gathers, or check adj=")
    is_distance = length_unit(second) or "offset" in second.label.lower()
    if are_angles and is_distance and not is_angle(second):
        raise InputError("axis 2 is a distance; give angle gathers, as sfpsadcig makes them")


def recorded_angle(given: str | None, a: Axis) -> str:
    """The kind of angle on ``a``: as given or as its label says, which must agree."""
    labelled = next((kind for kind, label in LABELS.items() if label == a.label), None)
    if given and labelled and given != labelled:
        raise InputError(f"angle={given}, but axis 2 is the {a.label}; leave angle= out")
    return given or labelled or "aperture"


def recorded_reach(keys: Mapping[str, str]) -> float | None:
    """Half the span of the subsurface offsets that a header's ``keys`` record, if they do."""
    lags = Grid("lag", "Subsurface offset").recalled(keys)
    return (lags.n - 1) * abs(lags.d) / 2 if lags.n and lags.d else None


def has_contrast(field: Field, z: Axis, h: Axis) -> bool:
    """Whether ``field`` changes abruptly within the depths that a stack over offsets ``h`` spans.

    The field's own columns are taken, so that every part of a split line gets one answer.
    """
    if field.is_constant:
        return False
    runs = shares(field.x.n, 1 + field.x.n // _COLUMNS_AT_ONCE)
    blocks = (field.sample(z.values, field.x.values[run], extend=True) for run in runs)
    return any(largest_change(block, depth_span(z, h)) > _CONTRAST for block in blocks)
