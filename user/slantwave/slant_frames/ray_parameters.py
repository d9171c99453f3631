"""An axis of plane waves, which holds their ray parameters or their angles at the source."""

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.labels import SIDEWAYS, is_in_degrees, kind_of
from slantwave.slant_frames.medium import Medium, source_depth

RAY_PARAMETER = "Ray parameter"


def holds_angles(axis: Axis) -> bool:
    """Whether an axis of plane waves is in degrees."""
    return is_in_degrees(axis.unit)


def holds_waves(axis: Axis) -> bool:
    """Whether an axis says that it is one of plane waves, by angle or by ray parameter."""
    return holds_angles(axis) or "/" in axis.unit or axis.label.lower() == RAY_PARAMETER.lower()


def ray_parameters(
    medium: Medium, sz: float | None, axis: Axis, theta: float | None = None, p: float | None = None
) -> list[float]:
    """The ray parameter of each panel along ``axis``, or ``theta``'s or ``p`` itself for all.

    Angles are in degrees, at the source's depth ``sz``.
    """
    sz = source_depth(medium, sz)
    if sz is not None and sz != medium.z.o:
        medium = Medium(medium.earth.velocity("P"), Axis(1, sz), medium.x)
    if theta is not None:
        p = medium.ray_parameter(theta)
    if p is not None:
        return [p] * axis.n
    if holds_angles(axis):
        return [medium.ray_parameter(angle) for angle in axis.values]
    steepest, grazing = max(abs(axis.o), abs(axis.last)), medium.slowness[0].max()
    if steepest >= grazing:
        remedy = f"window it to under {grazing:.4g}, or check its unit and that of vel="
        if not holds_waves(axis):
            remedy = (
                "give theta= or p=; or if it holds angles set unit3=degrees, and if it holds "
                "shots make plane waves of them with sfplanewave"
            )
        raise InputError(
            f"axis 3 reaches {steepest:g}, too large for a ray parameter at the surface; {remedy}"
        )
    if steepest and not holds_waves(axis) and (axis.unit or kind_of(axis) in SIDEWAYS):
        warn(
            f"axis 3 is {f'in {axis.unit}' if axis.unit else axis.label}, and yet it is read as "
            "the ray parameter; give theta= or p=, or correct unit3 to seconds per length, or if "
            "it holds shots make plane waves of them with sfplanewave"
        )
    return [float(value) for value in axis.values]
