"""How the angles of a P-S ray pair show in the slopes of a subsurface-offset image.

Depth z points down and h is half of receiver minus source. An event has the slopes H = dz/dh and
M = dz/dx. Angles are in degrees, from the reflector's normal, and positive for positive offsets.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats, Mask
from slantwave.common.checks import require_choice, require_vpvs
from slantwave.common.kernels import inlined
from slantwave.signals.phasors import F

LABELS = {"aperture": "Aperture angle", "p": "P angle", "s": "S angle"}
"""The kinds of angle. The aperture angle is the mean of the other two."""

STEEPEST = float(np.tan(np.radians(80)))
"""The largest dz/dh that the transforms follow."""

_ROUNDING = 2e-6


def ray_angles(degrees: ArrayLike, vpvs: ArrayLike, angle: str = "aperture") -> tuple[Floats, ...]:
    """The P and the S angle of the ray pair that has the given aperture, P or S angle.

    Both are NaN where the P ray would have to pass 90°.
    """
    ratio = _checked_ratio(vpvs, angle)
    sine, cosine, exists = incidence(np.radians(degrees), ratio, angle)
    pair = np.arctan2(sine, cosine), np.arcsin(np.clip(sine / ratio, -1, 1))
    return tuple(np.where(exists, np.degrees(radians), np.nan) for radians in pair)


def offset_slope(
    degrees: ArrayLike, vpvs: ArrayLike, slope: ArrayLike = 0.0, angle: str = "aperture"
) -> Floats:
    """The slope dz/dh that one ray pair leaves on a reflector of ``slope`` dz/dx.

    It is NaN where the P ray would have to pass 90°.
    """
    flat, tilt, exists = slope_terms(np.radians(degrees), _checked_ratio(vpvs, angle), angle)
    return np.where(exists, flat + tilt * np.asarray(slope), np.nan)


def aperture_angle(dzdh: ArrayLike, vpvs: ArrayLike, slope: ArrayLike = 0.0) -> Floats:
    """The aperture angle of an event with the slopes ``dzdh`` and dz/dx, or NaN if it has none.

    This is the physical root of Rosales and Biondi's eq. 7, rationalised so that it holds at
    Vp/Vs = 1 too.
    """
    ratio = _checked_ratio(vpvs, "aperture")
    delta = (ratio - 1) / (ratio + 1)
    square = delta * (np.asarray(slope) - delta * np.asarray(dzdh))
    linear = 1 - delta**2
    constant = delta * np.asarray(slope) - np.asarray(dzdh)
    with np.errstate(invalid="ignore"):
        tangent = -2 * constant / (linear + np.sqrt(linear**2 - 4 * square * constant))
    degrees: Floats = np.degrees(np.arctan(tangent))
    return degrees


def incidence(radians: Array, vpvs: Array, angle: str) -> tuple[Floats, Floats, Mask]:
    """The sine and the cosine of the P angle, and where there is such a ray."""
    if angle == "aperture":  # Rosales and Biondi, eq. 13
        opposite, adjacent = vpvs * np.sin(2 * radians), 1 + vpvs * np.cos(2 * radians)
        length = np.maximum(np.sqrt(opposite**2 + adjacent**2), _ROUNDING)
        sine, cosine = opposite / length, adjacent / length
        exists = cosine > -_ROUNDING
    else:
        sine = np.sin(radians) * (vpvs if angle == "s" else np.ones_like(vpvs))
        cosine = np.sqrt(np.maximum(1 - sine**2, 0))
        exists = np.abs(sine) < 1 + _ROUNDING
    return sine, cosine, exists & is_acute(radians)


def slope_terms(radians: Array, vpvs: Array, angle: str) -> tuple[Floats, Floats, Mask]:
    """``flat`` and ``tilt`` in H = flat + tilt M, and where the ray pair exists.

    This is Rosales and Biondi's eq. 4 with α eliminated. Both terms are zero where there is no
    ray pair.
    """
    if angle == "aperture":
        flat, tilt, exists = aperture_terms(np.sin(2 * radians), np.cos(2 * radians), vpvs)
    else:
        flat, tilt, exists = incidence_terms(np.sin(radians) * (vpvs if angle == "s" else 1), vpvs)
    exists = exists & is_acute(radians)
    return flat * exists, tilt * exists, exists


@inlined
def aperture_terms(sine: Any, cosine: Any, vpvs: Any) -> tuple[Any, Any, Any]:
    """`slope_terms`, for numbers or arrays, from the sine and cosine of 2γ."""
    scale = F(1) / np.maximum(F(1) + vpvs * (vpvs + F(2) * cosine), F(_ROUNDING))
    exists = vpvs * cosine > F(-1 - _ROUNDING)
    return F(2) * vpvs * sine * scale, (vpvs * vpvs - F(1)) * scale, exists


@inlined
def incidence_terms(sine: Any, vpvs: Any) -> tuple[Any, Any, Any]:
    """`slope_terms`, for numbers or arrays, from the sine of the P angle."""
    square = np.minimum(sine * sine, F(1))
    normal = np.sqrt(F(1) - square) + np.sqrt(vpvs * vpvs - square)  # both slownesses, times Vp
    scale = F(1) / np.maximum(normal, F(_ROUNDING))
    exists = np.abs(sine) < F(1 + _ROUNDING)
    return F(2) * sine * scale, (vpvs * vpvs - F(1)) * scale * scale, exists


def is_acute(radians: Array) -> Mask:
    """Whether an angle is short of ±90°."""
    return np.asarray(np.abs(radians) < np.pi / 2 - _ROUNDING)


def _checked_ratio(vpvs: ArrayLike, angle: str) -> Floats:
    require_choice("angle", angle, LABELS)
    require_vpvs("vpvs", vpvs)
    return np.asarray(vpvs, dtype=np.float64)
