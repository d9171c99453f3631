"""The axes of gathers, with labels where the caller gave none."""

from slantwave.angles.kinematics import LABELS
from slantwave.common.axes import Axis, labelled


def offset_axes(z: Axis, h: Axis, x: Axis) -> tuple[Axis, Axis, Axis]:
    """The axes of subsurface-offset gathers, fastest first."""
    return labelled(z, "Depth"), labelled(h, "Subsurface offset"), labelled(x, "Position")


def angle_axes(z: Axis, a: Axis, x: Axis, angle: str) -> tuple[Axis, Axis, Axis]:
    """The axes of gathers by the kind of ``angle``, fastest first."""
    return labelled(z, "Depth"), labelled(a, LABELS[angle]), labelled(x, "Position")
