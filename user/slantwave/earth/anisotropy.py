"""qP and qSV waves under transverse isotropy with a vertical axis (VTI), with no approximation.

Thomsen, L., 1986, Weak elastic anisotropy: Geophysics, 51, 1954-1966, defines ε and δ. Only his
definitions are used, which hold for anisotropy of any strength.
"""

import math

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.common.kernels import inlined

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
def christoffel(c11: float, other: float, coupling: float, W: float) -> tuple[float, float]:
    """Q = (q/s)² and dQ/dW at W = (p/s)², for a mode with these `moduli`.

    p and q are the horizontal and the vertical slowness, and s is q at p = 0. Q is a root of the
    Christoffel equation, and is zero past the horizontal.
    """
    c33, c55 = max(other, 1.0), min(other, 1.0)
    rate = c11 * c33 + c55 * c55 - coupling
    B, C = rate * W - c33 - c55, (c11 * W - 1) * (c55 * W - 1)
    discriminant = B * B - 4 * other * C
    if discriminant <= 0 or W * (1.0 if other > 1 else c11) >= 1:
        return 0.0, 0.0
    root = math.sqrt(discriminant)
    Q = (root - B) / (2 * other) if other > 1 else 2 * C / (root - B)
    return Q, -(rate * Q + 2 * c11 * c55 * W - c11 - c55) / (root if other > 1 else -root)
