"""The vertical slowness of a plane wave, on which every ray and every phase shift rests."""

from typing import Any

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import single


@inlined
def vertical_slowness(slowness: Any, p: Any) -> Any:
    """√(s² − p²) for the horizontal slowness ``p``, and zero where the wave is evanescent.

    It takes numbers or arrays, and keeps single precision single.
    """
    return np.sqrt(np.maximum((slowness - p) * (slowness + p), single(0)))


@inlined
def vertical_wavenumber(wavenumber: single, damping: single, kx: single) -> tuple[single, single]:
    """Both parts of kz = √((wavenumber + i damping)² − kx²), in radians per unit length.

    The real part turns the phase, and the imaginary part is the decay.
    """
    real = (wavenumber - kx) * (wavenumber + kx) - damping * damping
    return complex_root(real, single(2) * damping * wavenumber)


@inlined
def complex_root(real: Any, imag: Any) -> tuple[Any, Any]:
    """Both parts of the square root of a number whose imaginary part is not negative.

    It is taken by its larger part, which loses no digits, and with no branch that would stop a loop
    vectorising.
    """
    larger = np.sqrt(single(0.5) * (np.sqrt(real * real + imag * imag) + abs(real)))
    smaller = imag / (single(2) * larger + single(1e-20))
    return (smaller if real < 0 else larger), (larger if real < 0 else smaller)
