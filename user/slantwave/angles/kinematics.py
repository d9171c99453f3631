"""How the angles of a P-S ray pair show in the slopes of a subsurface-offset image.

Depth z points down and h is half of receiver minus source. An event has the slopes H = dz/dh and
M = dz/dx. Angles are in degrees, from the reflector's normal, and positive for positive offsets.
The formulas are in `slantwave.angles.equations`; here they serve all three kinds of angle.
"""

import numpy as np
from numpy.typing import ArrayLike

from slantwave.angles import equations
from slantwave.common.arrays import Array, Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice, require_vpvs
from slantwave.common.errors import InputError

LABELS = {"aperture": "Aperture angle", "p": "P angle", "s": "S angle"}
"""The kinds of angle. The aperture angle is the mean of the other two."""

STEEPEST = float(np.tan(np.radians(80)))
"""The largest dz/dh that the transforms follow. The padding in depth grows in proportion to it."""


def ray_angles(degrees: ArrayLike, vpvs: ArrayLike, angle: str = "aperture") -> tuple[Floats, ...]:
    """The P and the S angle of a ray pair, in degrees from the reflector's normal.

    The pair is named by ``degrees`` of the kind ``angle``: "aperture", "p" or "s". Both results
    have the sign of that, and are NaN where the P ray would have to pass 90°.
    """
    *pair, exists = leg_angles(np.radians(degrees), _checked_ratio(vpvs, angle), angle)
    return tuple(np.where(exists, np.degrees(radians), np.nan) for radians in pair)


def offset_slope(
    degrees: ArrayLike, vpvs: ArrayLike, slope: ArrayLike = 0.0, angle: str = "aperture"
) -> Floats:
    """The slope dz/dh that one ray pair leaves on a reflector of ``slope`` dz/dx.

    The pair is named by ``degrees`` of the kind ``angle``: "aperture", "p" or "s". Depth z points
    down, and h is half of receiver minus source. The result is NaN where the P ray would have to
    pass 90°.
    """
    flat, tilt, exists = slope_terms(np.radians(degrees), _checked_ratio(vpvs, angle), angle)
    return np.where(exists, flat + tilt * np.asarray(slope), np.nan)


def aperture_angle(dzdh: ArrayLike, vpvs: ArrayLike, slope: ArrayLike = 0.0) -> Floats:
    """The aperture angle, in degrees, of an event with the slopes ``dzdh`` and ``slope`` dz/dx.

    It is the mean of the P and the S angle, positive for positive offsets, and NaN if no ray pair
    leaves these slopes. This is the physical root of Rosales and Biondi's eq. 7, which holds at
    Vp/Vs = 1 too.
    """
    delta = equations.contrast(_checked_ratio(vpvs, "aperture"), 1)
    tangent, _ = equations.aperture_roots(np.asarray(dzdh), np.asarray(slope), delta)
    degrees: Floats = np.degrees(np.arctan(tangent))
    return degrees


def leg_angles(radians: Array, vpvs: Array, angle: str) -> tuple[Floats, Floats, Mask]:
    """The P and the S angle in radians, and where there is such a ray pair."""
    if angle == "aperture":
        gamma_i, gamma_r = equations.incidence_and_reflection(radians, vpvs)
        exists = np.cos(gamma_i) > -equations.ROUNDING
    else:
        sine = np.sin(radians) * (vpvs if angle == "s" else np.ones_like(vpvs))
        gamma_i, gamma_r = np.arcsin(np.clip([sine, sine / vpvs], -1, 1))
        exists = np.abs(sine) < 1 + equations.ROUNDING
    return gamma_i, gamma_r, exists & is_acute(radians)


def slope_terms(radians: Array, vpvs: Array, angle: str) -> tuple[Floats, Floats, Mask]:
    """``flat`` and ``tilt`` in H = flat + tilt M, and where the ray pair exists.

    Both terms are zero where there is no ray pair.
    """
    if angle == "aperture":
        flat, tilt, exists = equations.aperture_terms(np.tan(radians), equations.contrast(vpvs, 1))
    else:
        sine = np.sin(radians) * (vpvs if angle == "s" else 1)
        flat, tilt, exists = equations.incidence_terms(sine, vpvs)
    exists = exists & is_acute(radians)
    return flat * exists, tilt * exists, exists


def is_acute(radians: Array) -> Mask:
    """Whether an angle is short of ±90°."""
    return np.asarray(np.abs(radians) < np.pi / 2 - equations.ROUNDING)


def _checked_ratio(vpvs: ArrayLike, angle: str) -> Floats:
    require_choice("angle", angle, LABELS)
    require_vpvs("vpvs", vpvs)
    return np.asarray(vpvs, dtype=np.float64)


def require_angles(a: Axis, angle: str) -> None:
    """Refuse an unknown kind of angle, and an axis that cannot be one in degrees."""
    require_choice("angle", angle, LABELS)
    if max(abs(a.o), abs(a.last)) > 90.001:
        raise InputError(
            f"the angles run from {a.o:g} to {a.last:g}; keep them, on axis 2, within ±90 degrees"
        )
