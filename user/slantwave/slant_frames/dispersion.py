"""The dispersion relations of the slant frames, and the angles over which they can be trusted.

Wavenumbers are in units of m = omega / v, so the wave equation's relation is the unit circle.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError
from slantwave.slant_frames import equations

APPROXIMATIONS = ("hyperbolic", "parabolic")
"""The equations that Estevez derives, in which waves are extrapolated."""

_SUGGESTED = {
    "estimated": equations.estimated_dispersion,
    "external": equations.external_parabola,
    "rotated": equations.rotated_parabola,
}
PUBLISHED = ("exact", *APPROXIMATIONS)
RELATIONS = (*PUBLISHED, *_SUGGESTED)


def require_angle(theta: ArrayLike) -> None:
    """Refuse a frame that does not point downward."""
    steepest = float(np.max(np.abs(theta)))
    if not steepest < 90:
        raise InputError(f"theta reaches {steepest:g} degrees; keep it within ±90")


def vertical_wavenumber(kx: ArrayLike, theta: ArrayLike, approx: str = "hyperbolic") -> Floats:
    """The dispersion relation: kz / m for each kx / m.

    Parameters
    ----------
    kx
        Horizontal wavenumber over m = omega / v: the sine of a true wave's angle.
    theta
        The frame's angle from the vertical, in degrees, positive toward +x.
    approx
        "hyperbolic", "parabolic" or "exact". The exact kz is 0 where the wave is evanescent.
        The hyperbola has a pole at kx = 1 / sin(theta), and a second branch beyond. Or one of the
        curves that Estevez only suggests: "estimated" is the hyperbola with Q_z'z' estimated and
        not dropped, and has two poles past |kx| = 1. "external" and "rotated" are parabolas outside
        the circle, whose axes are vertical and along the frame. The last is -inf where it has no
        point, which is past |kx| = 1 too.
    """
    require_choice("approx", approx, RELATIONS)
    require_angle(theta)
    kx, angle = np.broadcast_arrays(np.asarray(kx, dtype=np.float64), np.radians(theta))
    with np.errstate(divide="ignore"):
        if approx in APPROXIMATIONS:
            kz: Floats = equations.dispersion(kx, angle, approx)
        else:
            kz = equations.circle(kx) if approx == "exact" else _SUGGESTED[approx](kx, angle)
    return kz


def radius(angle: ArrayLike, theta: ArrayLike, approx: str = "hyperbolic") -> Floats:
    """The length of the wave vector, over m, for waves that travel at ``angle``.

    ``theta`` is the frame's angle. Both are in degrees from the vertical, positive toward +x, and
    m is omega / v. The radius is 1 at ``theta``, and its departure from 1 is Estevez's measure of
    error. It is infinite where the curve ``approx`` has no point.
    """
    require_choice("approx", approx, RELATIONS)
    require_angle(theta)
    angle, frame = np.broadcast_arrays(np.radians(angle), np.radians(theta))
    if approx == "exact":
        return np.ones(angle.shape)
    with np.errstate(divide="ignore", invalid="ignore"):
        if approx == "estimated":
            length: Floats = 1 / _largest_root(*_cubic(angle, frame))
        else:
            length = _first_root(*_quadratic(angle, frame, approx))
    return np.where(length > 0, length, np.inf)


def _quadratic(angle: Floats, frame: Floats, approx: str) -> tuple[Any, Any, Any]:
    """A conic with kx = r sin(angle) and kz = r cos(angle): a, b and c of a r² + b r = c."""
    sine, cosine, along, across = np.sin(frame), np.cos(frame), np.cos(angle - frame), np.sin(angle)
    if approx == "external":
        return across**2, 2 * cosine * np.cos(angle), 1 + cosine**2
    if approx == "rotated":
        return np.sin(angle - frame) ** 2, 2 * along, 2.0
    a, b = equations.coefficients(sine, approx)
    pole = 1 + b * sine
    second = a * cosine * across**2 - along * b * across
    first = along * pole + b * across - 2 * a * cosine * across * sine
    return second, first, pole - a * cosine * sine**2


def _first_root(a: Any, b: Any, c: Any) -> Floats:
    """The root of a r² + b r = c that passes through 1, in the form that does not cancel."""
    root = np.sqrt(b**2 + 4 * a * c)
    return np.asarray(np.where(b > 0, 2 * c / (b + root), (root - b) / (2 * a)))


def _cubic(angle: Floats, frame: Floats) -> tuple[Floats, Floats, Floats]:
    """The estimated relation along a direction: a, b and c of q³ + a q² + b q + c, with q = 1/r."""
    sine, along, across = np.sin(frame), np.cos(angle - frame), np.sin(angle)
    third = 3 * sine**2 - 4
    second = along * (4 - sine**2) + 2 * sine * across * (1 - sine**2)
    first = 3 * across * (across - 2 * sine * along)
    constant = across**2 * (along * (4 * sine**2 - 1) - 2 * sine * across)
    return second / third, first / third, constant / third


def _largest_root(a: Floats, b: Floats, c: Floats) -> Floats:
    """The largest root of q³ + a q² + b q + c, all of whose roots are real, by Viète's formula."""
    size = np.sqrt(a**2 - 3 * b) / 3
    cosine = (9 * a * b - 2 * a**3 - 27 * c) / (54 * size**3)
    return np.asarray(2 * size * np.cos(np.arccos(np.clip(cosine, -1, 1)) / 3) - a / 3)


def usable_range(
    theta: ArrayLike, approx: str = "hyperbolic", tolerance: float = 5.0
) -> tuple[Floats, Floats]:
    """How far a wave's angle may fall below ``theta``, and rise above it, in degrees.

    Within both, `radius` differs from 1 by no more than ``tolerance``, in percent. The smaller of
    the two is Estevez's Table 1. As there, the curve is followed past the horizontal, although a
    downgoing wave can use no more than 90 − ``theta`` above. A range also ends where the curve
    turns back, as a steep frame's parabola does. The two are equal for the hyperbola and for the
    rotated parabola, which are symmetric about the frame's direction.
    """
    if not 0 < tolerance < 100:
        raise InputError(f"tolerance={tolerance:g} is out of range; give a percentage under 100")
    theta = np.asarray(theta, dtype=np.float64)

    def reach(side: int) -> Floats:
        # Walk outward while the error holds: by whole degrees, and then by halves of the last.
        apart = np.zeros(theta.shape)
        for step in [1.0] * 180 + [0.5**halving for halving in range(1, 25)]:
            error = 100 * np.abs(radius(theta + side * (apart + step), theta, approx) - 1)
            apart = apart + step * (error <= tolerance)
        return np.minimum(apart, 180.0)

    return reach(-1), reach(1)
