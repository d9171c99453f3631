"""qP and qSV waves under transverse isotropy with a vertical axis (VTI), with no approximation.

Thomsen, L., 1986, Weak elastic anisotropy: Geophysics, 51, 1954-1966, defines ε and δ. Only his
definitions are used, which hold for anisotropy of any strength.
"""

import math
from typing import Any

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats, single
from slantwave.common.errors import InputError
from slantwave.earth.slowness import complex_root

ISOTROPIC = (1.0, 0.0, 1.0)
"""The `moduli` of either mode in an isotropic medium, where the other mode does not matter."""

_LARGEST = 2.0
"""No measured rock has an ε or a δ near this, so such a value is in percent."""


def moduli(mode: str, vp: Floats, vs: Floats, eps: Floats, delta: Floats) -> Floats:
    """What shapes the mode "P" or "S", along a new last axis, over its own vertical modulus.

    They are c11, the other mode's vertical modulus, and (c13 + c55)². Water is isotropic. Where
    Vs is Vp the wave comes up as qP, and shear is left out of it.
    """
    shear = np.where(np.isclose(vs, vp, rtol=1e-6), 0, (vs / vp) ** 2)
    own = np.where(shear > 0, shear, 1) if mode == "S" else np.ones_like(shear)
    other = np.where(own < 1, 1 / own, shear)
    found = (1 + 2 * eps) / own, other, (1 - shear) * (1 - shear + 2 * delta) / own**2
    is_isotropic = (vs == 0) | ((eps == 0) & (delta == 0))
    return np.where(is_isotropic[..., None], ISOTROPIC, np.stack(found, axis=-1))


def require_stable(vp: Floats, vs: Floats, eps: Floats, delta: Floats, z: Floats) -> None:
    """Refuse parameters whose stiffnesses are not real, or store no energy under some strain."""
    shear = np.where(np.isclose(vs, vp, rtol=1e-6), 0, (vs / vp) ** 2)
    coupling = (1 - shear) * (1 - shear + 2 * delta)
    c13 = np.sqrt(np.maximum(coupling, 0)) - shear
    faults = {
        "which no rock nears; give fractions, not percent": np.maximum(eps, delta) > _LARGEST,
        "which makes horizontal P waves no faster than S waves; raise eps": 1 + 2 * eps <= shear,
        "which makes the stiffness c13 imaginary; raise delta above -(1 - Vs²/Vp²)/2": coupling < 0,
        "which makes the rock unstable, with c13² above c11 c33; lower delta, or raise eps": (
            (c13**2 > 1 + 2 * eps) & (shear > 0)
        ),
    }
    for cause, wrong in faults.items():
        if (wrong := wrong & (vs > 0)).any():
            e, d, ratio, depth = (
                np.broadcast_to(each, wrong.shape)[wrong][0] for each in (eps, delta, vs / vp, z)
            )
            raise InputError(
                f"eps={e:g} and delta={d:g} with Vp/Vs={1 / ratio:.3g} at z={depth:g}, {cause}"
            )


@inlined
def _quadratic(c11: float, other: float, coupling: float, W: Any) -> tuple[float, Any, Any, float]:
    """dB/dW, B and C of the Christoffel equation, other Q² + B Q + C = 0; and c55."""
    c33, c55 = max(other, 1.0), min(other, 1.0)
    rate = c11 * c33 + c55 * c55 - coupling
    return rate, rate * W - c33 - c55, (c11 * W - 1) * (c55 * W - 1), c55


@inlined
def christoffel(c11: float, other: float, coupling: float, W: float) -> tuple[float, float]:
    """Q = (q/s)² and dQ/dW at W = (p/s)², for a mode with these `moduli`.

    p and q are the horizontal and the vertical slowness, and s is q at p = 0. Q is a root of the
    Christoffel equation, and is zero past the horizontal.
    """
    rate, B, C, c55 = _quadratic(c11, other, coupling, W)
    discriminant = B * B - 4 * other * C
    if discriminant <= 0 or W * (1.0 if other > 1 else c11) >= 1:
        return 0.0, 0.0
    root = math.sqrt(discriminant)
    Q = (root - B) / (2 * other) if other > 1 else 2 * C / (root - B)
    return Q, -(rate * Q + 2 * c11 * c55 * W - c11 - c55) / (root if other > 1 else -root)


@inlined
def anisotropic_wavenumber(
    wavenumber: single, damping: single, kx: single, c11: float, other: float, coupling: float
) -> tuple[single, single]:
    """The phase and the decay of kz, for a mode with these `moduli` and vertical ``wavenumber``."""
    squared = complex(np.float64(wavenumber), np.float64(damping))
    squared *= squared
    _, B, C, _ = _quadratic(c11, other, coupling, kx * kx * _inverse(squared))
    larger = _root(B * B - 4 * other * C) - B
    kz = _root(squared * (larger * (0.5 / other) if other > 1 else 2 * C * _inverse(larger)))
    return single(math.copysign(kz.real, kz.imag)), single(abs(kz.imag))  # the root that decays


@inlined
def _inverse(z: complex) -> complex:
    """1 / z, with no branch that would stop a loop vectorising."""
    scale = 1 / (z.real * z.real + z.imag * z.imag + 1e-300)
    return complex(z.real * scale, -z.imag * scale)


@inlined
def _root(z: complex) -> complex:
    real, imag = complex_root(z.real, abs(z.imag))
    return complex(real, math.copysign(imag, z.imag))
