"""Points on the unit circle, by the number of turns round it."""

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Complexes, Floats

F = np.float32


@inlined
def phasor(turns: np.float32) -> tuple[np.float32, np.float32]:
    """The cosine and the sine of 2π ``turns``, to single precision.

    A kernel's loop can vectorise this, and cannot the library's. Taylor series give the two for
    half the angle, which is brought within ±90°.
    """
    half = F(np.pi) * (turns - np.rint(turns))
    square = half * half
    sine = F(1 / 362880) - square * F(1 / 39916800)
    sine = F(1 / 120) + square * (F(-1 / 5040) + square * sine)
    sine = half * (F(1) + square * (F(-1 / 6) + square * sine))
    cosine = F(1 / 40320) + square * (F(-1 / 3628800) + square * F(1 / 479001600))
    cosine = F(1 / 24) + square * (F(-1 / 720) + square * cosine)
    cosine = F(1) + square * (F(-1 / 2) + square * cosine)
    return (cosine - sine) * (cosine + sine), F(2) * sine * cosine


def phasors(turns: Floats) -> Complexes:
    """exp(2πi ``turns``) for an array, in single precision, however many whole turns there are."""
    angle = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    values = np.empty(angle.shape, np.complex64)
    values.real, values.imag = np.cos(angle), np.sin(angle)
    return values
