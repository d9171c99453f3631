"""The equations of Tang, Chang and Liou (2010), in their symbols; docs/equations.md is the index.

X is the offset, Z the depth of the conversion point, and X1 its signed distance from the source.
γ is Vp/Vs. θ is positive where the reflector rises toward +x, so tan θ is minus our slope. The
arguments are numbers or arrays, and are not checked.
"""

from typing import Any

import numpy as np

from slantwave._jit.kernels import inlined


@inlined
def tangent_law(sin_S: Any, cos_S: Any, gamma: Any) -> Any:
    """The sin θP for which tan θP = γ tan θS: Tang et al. (2010), eq. 4."""
    return gamma * sin_S / np.sqrt((gamma * sin_S) ** 2 + cos_S**2)


@inlined
def incidence(X1: Any, Z: Any, tan_theta: Any) -> tuple[Any, Any]:
    """The sine and cosine of θP, from the reflector's normal: Tang et al. (2010), eq. 7.

    K2 = cos θ is taken out of both numerators, which leaves tan θ in place of K1. With X2 for X1,
    and the sign of θ changed, these are the sine and cosine of θS, whose ratio is eq. 9.
    """
    K2_over_length = 1 / np.sqrt((Z**2 + X1**2) * (1 + tan_theta**2))
    return (X1 - tan_theta * Z) * K2_over_length, (tan_theta * X1 + Z) * K2_over_length


def dacp(X: Any, Z: Any, tan_theta: Any, gamma: Any) -> Any:
    """X1 by the quadratic approximation: Tang et al. (2010), eq. 11.

    The root is rationalised, so that it holds on a flat reflector and for either sign of θ and X.
    K is the paper's K1 K2, which is sin θ cos θ.
    """
    K, delta = tan_theta / (1 + tan_theta**2), (gamma - 1) / (gamma + 1)
    root = np.sqrt(Z**2 + 2 * Z * K * delta * X + (K * X) ** 2)
    return Z * tan_theta + X / 2 + X * (2 * Z * delta + K * X) / (2 * (Z + root))


@inlined
def adacp(X: Any, Z: Any, tan_theta: Any, gamma: Any) -> Any:
    """X1 by the linear approximation: Tang et al. (2010), eq. 13, which at θ = 0 is eq. 1."""
    return gamma / (1 + gamma) * X + Z * tan_theta


def percent_error(X1: Any, exact: Any) -> Any:
    """The CP error of Tang et al. (2010), section 3, in percent; NaN where it has no value."""
    miss = np.abs(X1 - exact)
    # Rounding must not count as an error where both are at the source.
    error = np.where(miss <= 1e-9, 0.0, np.nan)
    return np.divide(100 * miss, np.abs(exact), out=error, where=np.abs(exact) > 1e-9)
