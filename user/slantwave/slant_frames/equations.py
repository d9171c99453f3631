"""The equations of Estevez and of Claerbout, in their symbols; docs/equations.md is the index.

θ is the frame's angle from the vertical and φ is a wave's, both in radians. Wavenumbers are in
units of m = ω/v. The arguments are numbers or arrays, and are not checked.
"""

from typing import Any

import numpy as np

from slantwave.earth.slowness import vertical_slowness


def six_frames(theta: Any) -> list[tuple[Any, ...]]:
    """The a, b, c, d, e and f of each frame x' = ax + bz, z' = cx + dz, t' = ex + fz + t, at v = 1.

    Estevez, eqs. 2-13 to 2-16, 2-19 and 2-20. In order, they lead to eqs. 2-17a, 2-18a and 2-21 to
    2-24.
    """
    sin, cos, tan = np.sin(theta), np.cos(theta), np.tan(theta)
    depths = (0, 1), (2 * sin * cos, cos**2 - sin**2), (2 * tan, 1 - tan**2)
    return [(a, b, c, d, -sin, -cos) for c, d in depths for a, b in ((cos, -sin), (1, -tan))]


def one_way_terms(a: Any, b: Any, c: Any, d: Any, e: Any, f: Any) -> tuple[Any, Any, Any]:
    """The factors on Q_x'x', Q_x'z' and Q_z't', whose terms add up to zero: Estevez, eq. 2-11."""
    return a**2 + b**2, 2 * (a * c + b * d), 2 * (c * e + d * f)


def coefficients(pv: Any, approx: str) -> tuple[Any, Any]:
    """A and B of Q_z't' = A v Q_x'x' − B v Q_x'z', where pv = sin θ: Estevez, eq. 3-11.

    The parabolic equation, 4-1, drops the last term. A is also the factor on the diffraction term
    of Claerbout, eq. 13.
    """
    cos_squared = (1 - pv) * (1 + pv)
    return 0.5 / cos_squared**1.5, pv / cos_squared * (approx == "hyperbolic")


def dispersion(kx: Any, theta: Any, approx: str) -> Any:
    """The kz of Estevez's hyperbola, eq. 2-25, or of his parabola, eq. 4-8.

    Both are a plane wave put into eq. 3-11, and are written about the point where they touch the
    circle. k is the wavenumber along x', which is Claerbout's k'; his eq. 7 is the parabola.
    """
    A, B = coefficients(np.sin(theta), approx)
    k = kx - np.sin(theta)
    return np.cos(theta) - k * np.tan(theta) - A * k**2 / (1 - B * k)


def estimated_dispersion(kx: Any, theta: Any) -> Any:
    """The kz if Q_z'z' is estimated and not dropped, as Estevez suggests in section 4.

    The estimate is the z' derivative of eq. 3-11, put into eq. 2-5. At θ = 0 the result is the
    45-degree equation.
    """
    A, B = coefficients(np.sin(theta), "hyperbolic")
    k, cos = kx - np.sin(theta), np.cos(theta)
    estimate = -A * k**2 / (1 - B * k)  # the hyperbola's wavenumber along z'
    return cos - k * np.tan(theta) - A * k**2 / (1 - B * k + estimate / (2 * cos))


def external_parabola(kx: Any, theta: Any) -> Any:
    """The kz of the parabola outside the circle that Estevez looks for in section 4.

    It is eq. 2-5 without Q_z'z' in the frame x' = x, z' = z, which gives up eq. 2-6c and so keeps
    Q_x't'. Its axis is vertical, and it touches the circle at ±θ.
    """
    cos = np.cos(theta)
    return (1 + cos**2 - kx**2) / (2 * cos)


def rotated_parabola(kx: Any, theta: Any) -> Any:
    """The kz of Estevez, eq. 2-7, in the frame that is a rotation by θ; −∞ where it has none.

    This parabola lies outside the circle too, with its axis along the frame's direction. The paper
    rules it out because it has a second kz, which is not given here.
    """
    sin, cos = np.sin(theta), np.cos(theta)
    k = kx - sin
    square = cos**2 - 2 * k * sin
    fall = k * (k * cos**2 + 2 * sin) / (cos * (1 - k * sin) + np.sqrt(np.abs(square)))
    return np.where(square < 0, -np.inf, cos - fall)


def circle(kx: Any) -> Any:
    """The exact kz, which is cos φ, and 0 for an evanescent wave: Claerbout, eq. 6."""
    return vertical_slowness(1.0, kx)


def reflection(I_above: Any, I_below: Any) -> Any:
    """R from above, which is the I_z / 2I of Claerbout, eq. 9, across one interface."""
    return (I_below - I_above) / (I_below + I_above)


def impedance(rho: Any, v: Any, cos_phi: Any) -> Any:
    """I, the pressure of a plane wave over its vertical particle velocity: Claerbout, eq. 10."""
    return rho * v / cos_phi


def angle_term(v_z: Any, sin_theta: Any) -> Any:
    """The factor on k'/ω in R, as printed: the last term of Claerbout, eq. 13.

    It holds θ fixed in depth. Across one interface, ``v_z`` is the step in velocity.
    """
    return v_z * sin_theta / (2 * (1 - sin_theta**2))


def fixed_p_angle_term(R: Any, p: Any, q_above: Any, q_below: Any) -> Any:
    """The `angle_term` with the ray parameter held fixed instead: Claerbout, eq. 12, corrected.

    It is dR/dp at an interface between the vertical slownesses q = cos θ / v. For a weak contrast
    it tends to v_z sin θ / cos⁴θ.
    """
    return (1 - R**2) / 2 * p * (q_below**-2.0 - q_above**-2.0)
