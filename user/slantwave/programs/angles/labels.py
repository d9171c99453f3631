"""What the header of gathers says of them, and whether they are what they are taken for."""

from collections.abc import Mapping

from slantwave.angles.kinematics import LABELS
from slantwave.common.axes import Axis
from slantwave.common.checks import require_depth
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.common.labels import is_angle
from slantwave.common.units import length_unit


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
