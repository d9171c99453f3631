"""The covariance of a smooth surface and of its slopes, with which normals and maps are kriged.

The surface is an unknown plane plus relief, whose generalised covariance φ is (r² + s²)^(3/2) at
the distance r, for a smoothness s. *Anchoring* the relief, so that it touches the plane at the
origin, makes that an ordinary covariance: φ(r − r′) + p·q′ + q·p′, where p = (1, x, y) and
q = (−φ, ∇φ). Kernels call these functions with numbers, and the maps with arrays.
"""

from typing import TypeAlias

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.inverse_rays.equations import Real

_Pair: TypeAlias = tuple[Real, Real]
_Triple: TypeAlias = tuple[Real, Real, Real]


@inlined
def radial_terms(squared: Real, smoothness: float) -> _Triple:
    """φ at a squared distance, less its parabola at zero; g and b in ∇φ = g r, ∇g = b r."""
    root = np.sqrt(squared + smoothness * smoothness)
    excess = root - smoothness
    return excess * excess * (root + smoothness / 2), 3 * excess, 3 / root


@inlined
def slope_covariances(g: Real, b: Real, apart: _Pair, one: _Pair, other: _Pair) -> _Triple:
    """The relief's covariances of slope with value, of value with slope, and of slope with slope.

    The first place lies ``apart`` from the second. Its slope is along the unit vector ``one``, and
    that of the second along ``other``. ``g`` and ``b`` are the `radial_terms` of their distance.
    """
    here, there = apart[0] * one[0] + apart[1] * one[1], apart[0] * other[0] + apart[1] * other[1]
    both = g * (one[0] * other[0] + one[1] * other[1]) + b * here * there
    return g * here, -g * there, -both


@inlined
def anchor(
    x: Real, y: Real, direction: _Pair, smoothness: float, plane: float
) -> tuple[_Triple, _Triple]:
    """The three terms of q at (x, y), and their slopes along a unit vector.

    ``plane`` is the variance of each of the plane's terms, over that of the relief. Adding half of
    it times p to q puts the plane into the covariance.
    """
    phi, g, b = radial_terms(x * x + y * y, smoothness)
    (hx, hy), half = direction, plane / 2
    ahead = x * hx + y * hy
    slopes = -g * ahead, (g + half) * hx + b * ahead * x, (g + half) * hy + b * ahead * y
    return (half - phi, (g + half) * x, (g + half) * y), slopes
