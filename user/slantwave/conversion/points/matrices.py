"""Two-by-two matrices as tuples, which kernels keep in registers."""

from typing import TypeAlias

from slantwave._jit.kernels import inlined

Pair: TypeAlias = tuple[float, float]
Matrix: TypeAlias = tuple[float, float, float, float]
"""The four elements, by rows."""

ZERO = (0.0, 0.0, 0.0, 0.0)


@inlined
def radial(ex: float, ey: float, along: float, across: float) -> Matrix:
    """The map that stretches by ``along`` toward ``(ex, ey)``, and by ``across`` across that."""
    excess = along - across
    return across + excess * ex * ex, excess * ex * ey, excess * ex * ey, across + excess * ey * ey


@inlined
def plus(a: Matrix, factor: float, b: Matrix) -> Matrix:
    """``a`` plus ``factor`` times ``b``."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3]


@inlined
def outer(x: float, y: float, u: float, v: float) -> Matrix:
    """The column ``(x, y)`` times the row ``(u, v)``."""
    return x * u, x * v, y * u, y * v


@inlined
def apply(a: Matrix, x: float, y: float) -> Pair:
    """``a`` times the column ``(x, y)``."""
    return a[0] * x + a[1] * y, a[2] * x + a[3] * y


@inlined
def product(a: Matrix, b: Matrix) -> Matrix:
    """``a`` times ``b``."""
    left, right = apply(a, b[0], b[2]), apply(a, b[1], b[3])
    return left[0], right[0], left[1], right[1]


@inlined
def determinant(a: Matrix) -> float:
    """The determinant of ``a``."""
    return a[0] * a[3] - a[1] * a[2]
