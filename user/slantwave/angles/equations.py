"""The equations of Rosales and Biondi, in their symbols; docs/equations.md is the index.

Depth z points down and h is half of receiver minus source, so that H = ∂z/∂h and M = ∂z/∂m come
without the paper's minus signs. S_s and S_r are the slownesses of the P and the S leg, and
φ = S_r/S_s is Vp/Vs. Angles are in radians. The arguments are numbers or arrays, and are not
checked.

The two functions that give ``flat`` and ``tilt`` run in a single-precision kernel, so their
constants are single. They keep double precision for NumPy's doubles, but not for Python's floats.
"""

from typing import Any

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import single
from slantwave.earth.slowness import vertical_slowness

ROUNDING = 2e-6
"""How far single precision may carry a grazing ray past its limit."""


def bisector(beta_s: Any, beta_r: Any) -> tuple[Any, Any]:
    """α and γ, from the legs' angles to the vertical: Rosales and Biondi, eq. 3."""
    return (beta_r + beta_s) / 2, (beta_r - beta_s) / 2


def slopes(tan_alpha: Any, tan_gamma: Any, delta: Any) -> tuple[Any, Any]:
    """H and M of the event that a ray pair leaves: Rosales and Biondi, eq. 4.

    Each is the tangent of a sum of two angles, so changing the sign of δ solves it for one of them:
    tan γ is the first of ``slopes(tan_alpha, H, -delta)``.
    """
    below = 1 - delta * tan_alpha * tan_gamma
    return (tan_gamma + delta * tan_alpha) / below, (tan_alpha + delta * tan_gamma) / below


@inlined
def aperture_terms(tan_gamma: Any, delta: Any) -> tuple[Any, Any, Any]:
    """``flat`` and ``tilt`` in H = flat + tilt M, and whether the P ray is short of grazing.

    This is Rosales and Biondi, eq. 4, with α eliminated, as an image shows M and not α. The second
    of `slopes` gives tan α = (M − δ tan γ) / (1 + δ M tan γ), which turns the first into

        H = ((1 − δ²) tan γ + δ (1 + tan²γ) M) / (1 + δ² tan²γ).
    """
    scale = single(1) / (single(1) + delta * delta * tan_gamma * tan_gamma)
    flat, tilt = (
        (single(1) - delta * delta) * tan_gamma,
        delta * (single(1) + tan_gamma * tan_gamma),
    )
    return flat * scale, tilt * scale, delta * tan_gamma * tan_gamma < single(1 + ROUNDING)


@inlined
def incidence_terms(sin_gamma_i: Any, phi: Any) -> tuple[Any, Any, Any]:
    """What `aperture_terms` gives, for a ray pair that is named by its P angle γi.

    This is Rosales and Biondi, eq. 2, with the angles of eq. 11 and Snell's law. With
    N = cos γi + φ cos γr, which is Vp times the sum of the slownesses along the normal,

        H = 2 sin γi / N + (φ² − 1) M / N².
    """
    sine = np.minimum(np.abs(sin_gamma_i), single(1))
    N = vertical_slowness(single(1), sine) + vertical_slowness(phi, sine)
    scale = single(1) / np.maximum(N, single(ROUNDING))
    exists = np.abs(sin_gamma_i) < single(1 + ROUNDING)
    return single(2) * sin_gamma_i * scale, (phi * phi - single(1)) * scale * scale, exists


def flat_incidence(H: Any, phi: Any) -> Any:
    """The sine of γi for the ray pair that leaves the slope H on a flat reflector, or else ±1.

    This solves `incidence_terms` for M = 0, where (1 + H²) N⁴ − 2 (φ² + 1) N² + (φ² − 1)² = 0.
    """
    total, difference, secant = phi * phi + 1, phi * phi - 1, 1 + H * H
    root = np.sqrt(np.maximum(total * total - secant * difference * difference, 0))
    return np.where(H * H * difference < 4, H / 2 * np.sqrt((total + root) / secant), np.sign(H))


@inlined
def contrast(S_r: Any, S_s: Any) -> Any:
    """δ: Rosales and Biondi, eq. 5. Only the ratio counts, so φ and 1 will do for the two."""
    return (S_r - S_s) / (S_r + S_s)


def aperture_roots(H: Any, M: Any, delta: Any) -> tuple[Any, Any]:
    """The physical and the other root of eq. 6 for tan γ: Rosales and Biondi, eq. 7.

    The physical root is rationalised, so that it holds at φ = 1 and at M = δH, where the other is
    infinite. Both are NaN if no ray pair has these slopes. Exchanging H and M gives tan α.
    """
    A, B, C = M * delta - H * delta**2, 1 - delta**2, M * delta - H
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        root = np.sqrt(B**2 - 4 * A * C)
        return -2 * C / (B + root), -(B + root) / (2 * A)


def propagation_angles(alpha_x: Any, gamma_i: Any, gamma_r: Any) -> tuple[Any, Any]:
    """βs and βr, from the dip and the legs' angles to the normal: Rosales and Biondi, eq. 11."""
    return alpha_x - gamma_i, alpha_x + gamma_r


def incidence_and_reflection(gamma: Any, phi: Any) -> tuple[Any, Any]:
    """γi and γr, the P and the S angle whose mean is γ: Rosales and Biondi, eq. 13."""
    sine, cosine = np.sin(2 * gamma), np.cos(2 * gamma)
    return np.arctan2(phi * sine, 1 + phi * cosine), np.arctan2(sine, phi + cosine)


def impulse_response(alpha: Any, gamma: Any, t_D: Any, S_s: Any, S_r: Any) -> Any:
    """Where migration puts a sample of time t_D: Rosales and Biondi, eqs. A-4 and A-5.

    The rows are z, h − h_D and m − m_D. L is the mean length of the two legs.
    """
    L = t_D / ((S_r + S_s) + (S_r - S_s) * np.tan(alpha) * np.tan(gamma))
    z = L * (np.cos(alpha) ** 2 - np.sin(gamma) ** 2) / (np.cos(alpha) * np.cos(gamma))
    return np.array([z, -L * np.sin(gamma) / np.cos(alpha), -L * np.sin(alpha) / np.cos(gamma)])


def impulse_tangents(alpha: Any, gamma: Any, t_D: Any, S_s: Any, S_r: Any) -> Any:
    """H and M along the `impulse_response`: Rosales and Biondi, eqs. A-6 and A-7.

    The partial derivatives of eq. A-8 come from a tiny imaginary step in each angle, which loses
    nothing to cancellation. The size of the step drops out of the ratios.
    """
    z_a, h_a, m_a = impulse_response(alpha + 1e-20j, gamma, t_D, S_s, S_r).imag
    z_g, h_g, m_g = impulse_response(alpha, gamma + 1e-20j, t_D, S_s, S_r).imag
    return np.array([z_a * m_g - z_g * m_a, z_g * h_a - z_a * h_g]) / (h_a * m_g - h_g * m_a)
