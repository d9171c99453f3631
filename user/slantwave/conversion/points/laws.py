"""The three laws that place a conversion point, in the forms that the solvers need.

Snell's law balances the two legs' slownesses along the reflector. The law of tangents, Tang et al.
(2010), eq. 4, first divides each by the cosine of its incidence. The linear law, their eq. 13,
replaces each by its tangent at the ray along the reflector's normal.

Isotropic rays in one vertical plane need only a number, the `excess`, or for the linear law the
closed form `equations.adacp`. Any other rays need a vector and its derivative, the `leg_term`.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Array
from slantwave.conversion.equations import tangent_law
from slantwave.conversion.points.matrices import Matrix, Pair, apply, outer, plus, radial
from slantwave.earth.arrivals import Arrival, normal_aim

SNELL, TANGENTS, LINEAR = range(3)
LAWS = {"exact": SNELL, "dacp": TANGENTS, "adacp": LINEAR, "acp": LINEAR}
"""The law of each method. ``acp`` applies its law to a flat reflector."""

Term: TypeAlias = tuple[float, float, Matrix]
"""The x and y of a leg's term in a law, and their derivatives by the leg's aim."""

_LEAST_COSINE = 0.01
"""The law of tangents divides by no smaller cosine, so that its term is finite past grazing."""


@inlined
def excess(law: int, vpvs: Any, sin_p: Any, cos_p: Any, sin_s: Any, cos_s: Any) -> Any:
    """By how much the sine of P incidence is over what the ``law`` asks for this S incidence."""
    if law == SNELL:
        return _rising_sine(sin_p, cos_p) - vpvs * _rising_sine(sin_s, cos_s)
    return _rising_sine(sin_p, cos_p) - _rising_sine(tangent_law(sin_s, cos_s, vpvs), cos_s)


@inlined
def _rising_sine(sine: Any, cosine: Any) -> Any:
    """The sine, made to go on rising past grazing, so that a law has one root and no more."""
    return sine + 2 * (cosine < 0) * (np.sign(sine) - sine)


@inlined
def leg_term(
    law: int, table: Array, depth: int, anchor: int, height: float, ray: Arrival, slope: Pair
) -> Term:
    """One leg's term in the ``law``. The two legs' terms cancel at the conversion point.

    The ``ray`` was read from the leg's ``table``, and ends ``height`` under its station, on a
    reflector whose depth has the gradient ``slope``.
    """
    if law == LINEAR:
        return _linear_term(table, depth, anchor, height, ray, slope)
    return _tangent_term(ray, slope) if law == TANGENTS else _snell_term(ray, slope)


@inlined
def normal_slowness(ray: Arrival, slope: Pair) -> float:
    """The slowness of a ``ray`` along the reflector's normal, times the secant of the dip."""
    return ray.q - ray.p * (slope[0] * ray.ex + slope[1] * ray.ey)


@inlined
def _turning(ray: Arrival) -> Matrix:
    """The derivative of a ray's horizontal slowness by its aim."""
    return radial(ray.ex, ray.ey, ray.dp, abs(ray.p) / ray.r)


@inlined
def _snell_term(ray: Arrival, slope: Pair) -> Term:
    """The slowness along the reflector: p + q times the ``slope``."""
    mx, my = slope
    rate = plus(_turning(ray), ray.dq, outer(mx, my, ray.ex, ray.ey))
    return ray.p * ray.ex + mx * ray.q, ray.p * ray.ey + my * ray.q, rate


@inlined
def _tangent_term(ray: Arrival, slope: Pair) -> Term:
    """Snell's term over the cosine of incidence."""
    tx, ty, rate = _snell_term(ray, slope)
    size = math.sqrt(ray.p**2 + ray.q**2)
    normal = max(normal_slowness(ray, slope), _LEAST_COSINE * size)
    nx, ny = apply(_turning(ray), slope[0], slope[1])
    leaning = outer(tx, ty, nx - ray.dq * ray.ex, ny - ray.dq * ray.ey)
    rate = plus(rate, (normal > _LEAST_COSINE * size) / normal, leaning)
    return tx * size / normal, ty * size / normal, plus(rate, size / normal - 1, rate)


@inlined
def _linear_term(
    table: Array, depth: int, anchor: int, height: float, ray: Arrival, slope: Pair
) -> Term:
    """The tangent to Snell's term at the normal ray, where that term is zero."""
    steepness = math.sqrt(slope[0] ** 2 + slope[1] ** 2) + 1e-9  # so a flat one has a direction
    ex, ey = -(slope[0] + 1e-9) / steepness, -slope[1] / steepness
    r, along, across = normal_aim(table, depth, anchor, ex, steepness, height)
    rate = radial(ex, ey, along, across)
    tx, ty = apply(rate, ray.r * ray.ex - r * ex, ray.r * ray.ey - r * ey)
    return tx, ty, rate
