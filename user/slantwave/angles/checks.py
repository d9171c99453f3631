"""Refusals that the operators of this subject share."""

from slantwave.angles.kinematics import LABELS
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError
from slantwave.common.units import length_unit


def require_angles(a: Axis, angle: str) -> None:
    """Refuse an unknown kind of angle, and an axis that cannot be one in degrees."""
    require_choice("angle", angle, LABELS)
    if max(abs(a.o), abs(a.last)) > 90.001:
        raise InputError(
            f"the angles run from {a.o:g} to {a.last:g}; keep them, on axis 2, within ±90 degrees"
        )


def require_gathers(z: Axis, second: Axis, *, are_angles: bool) -> None:
    """Refuse gathers whose header shows that their axes are not depth by offset, or by angle."""
    if z.unit.lower() in ("s", "sec", "ms") and z.label.lower() != "depth":
        raise InputError(
            f"axis 1 is in {z.unit}; give depth gathers, or correct it with sfput unit1= label1="
        )
    is_angle = second.unit.lower().startswith("deg") or second.label.lower().endswith("angle")
    if is_angle and not are_angles:
        raise InputError("axis 2 is an angle; give subsurface-offset gathers, or check adj=")
    if are_angles and not is_angle and (length_unit(second) or "offset" in second.label.lower()):
        raise InputError("axis 2 is a distance; give angle gathers, as sfpsadcig makes them")


def recorded_angle(given: str | None, a: Axis) -> str:
    """The kind of angle on ``a``: as given or as its label says, which must agree."""
    labelled = next((kind for kind, label in LABELS.items() if label == a.label), None)
    if given and labelled and given != labelled:
        raise InputError(f"angle={given}, but axis 2 is the {a.label}; leave angle= out")
    return given or labelled or "aperture"
