"""Source wavelets."""

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis


def ricker(time: ArrayLike | Axis, frequency: float) -> Floats:
    """The zero-phase Ricker wavelet of a peak ``frequency`` in Hz, at each ``time`` in seconds.

    It is 1 at time 0. ``time`` may be an `Axis`.
    """
    time = time.values if isinstance(time, Axis) else time
    phase = (np.pi * frequency * np.asarray(time, dtype=np.float64)) ** 2
    wavelet: Floats = (1 - 2 * phase) * np.exp(-phase)
    return wavelet
