"""Points on the unit circle, by the number of turns round it."""

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Complexes, Floats, single


@inlined
def phasor(turns: np.float32) -> tuple[np.float32, np.float32]:
    """The cosine and the sine of 2π ``turns``, to single precision.

    A kernel's loop can vectorise this, and cannot the library's. Taylor series give the two for
    half the angle, which is brought within ±90°.
    """
    half = single(np.pi) * (turns - np.rint(turns))
    square = half * half
    sine = single(1 / 362880) - square * single(1 / 39916800)
    sine = single(1 / 120) + square * (single(-1 / 5040) + square * sine)
    sine = half * (single(1) + square * (single(-1 / 6) + square * sine))
    cosine = single(1 / 40320) + square * (single(-1 / 3628800) + square * single(1 / 479001600))
    cosine = single(1 / 24) + square * (single(-1 / 720) + square * cosine)
    cosine = single(1) + square * (single(-1 / 2) + square * cosine)
    return (cosine - sine) * (cosine + sine), single(2) * sine * cosine


def phasors(turns: Floats) -> Complexes:
    """exp(2πi ``turns``) for an array, in single precision, however many whole turns there are."""
    angle = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    values = np.empty(angle.shape, np.complex64)
    values.real, values.imag = np.cos(angle), np.sin(angle)
    return values
