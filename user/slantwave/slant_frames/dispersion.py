"""The dispersion relations of the slant frames, and the angles over which they can be trusted.

Wavenumbers are in units of m = omega / v, so the wave equation's relation is the unit circle.
"""

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError
from slantwave.slant_frames.equations import circle, coefficients, dispersion

APPROXIMATIONS = ("hyperbolic", "parabolic")
RELATIONS = ("exact", *APPROXIMATIONS)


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
        The hyperbola has a pole at kx = 1 / sin(theta), and a second branch beyond.
    """
    require_choice("approx", approx, RELATIONS)
    require_angle(theta)
    kx, angle = np.broadcast_arrays(np.asarray(kx, dtype=np.float64), np.radians(theta))
    with np.errstate(divide="ignore"):
        kz: Floats = circle(kx) if approx == "exact" else dispersion(kx, angle, approx)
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
    # The relation with kx = r sin(angle) and kz = r cos(angle) is a quadratic in r.
    sine, cosine, along = np.sin(frame), np.cos(frame), np.cos(angle - frame)
    a, b = coefficients(sine, approx)
    across, pole = np.sin(angle), 1 + b * sine
    second = a * cosine * across**2 - along * b * across
    first = along * pole + b * across - 2 * a * cosine * across * sine
    constant = pole - a * cosine * sine**2
    with np.errstate(divide="ignore", invalid="ignore"):
        root = np.sqrt(first**2 + 4 * second * constant)
        length = np.where(first > 0, 2 * constant / (first + root), (root - first) / (2 * second))
    return np.where(length > 0, length, np.inf)


def usable_range(
    theta: ArrayLike, approx: str = "hyperbolic", tolerance: float = 5.0
) -> tuple[Floats, Floats]:
    """How far a wave's angle may fall below ``theta``, and rise above it, in degrees.

    Within both, `radius` differs from 1 by no more than ``tolerance``, in percent. The smaller of
    the two is Estevez's Table 1. As there, the curve is followed past the horizontal. A range
    also ends where the curve turns back, as a steep frame's parabola does.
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
