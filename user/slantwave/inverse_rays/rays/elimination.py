"""Gaussian elimination for the small systems of Newton's method, inside kernels."""

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats


@inlined
def solve_in_place(system: Floats, size: int) -> None:
    """Solve ``size`` linear equations, whose right side, and then solution, is the last column."""
    last = system.shape[1] - 1
    for k in range(size):
        best = k
        for row in range(k + 1, size):
            if abs(system[row, k]) > abs(system[best, k]):
                best = row
        for column in range(k, last + 1):
            system[k, column], system[best, column] = system[best, column], system[k, column]
        for row in range(size):
            factor = system[row, k] / system[k, k]
            if row != k and factor != 0:
                for column in range(k, last + 1):
                    system[row, column] -= factor * system[k, column]
    for k in range(size):
        system[k, last] /= system[k, k]
