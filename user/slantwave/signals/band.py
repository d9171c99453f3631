"""The frequencies that a program works in."""

import math
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.errors import InputError

_MOST_DAMPING = 0.2
"""The imaginary part of a taper's angle is held to this, or a narrow taper would amplify."""


@dataclass(frozen=True)
class Band:
    """The frequencies to work in, in hertz; by default all, up to Nyquist.

    The edges are tapered on their inner side: over the last tenth at the top, Nyquist included,
    and over an octave above ``fmin``, but never over more than a quarter of the band.

    Parameters
    ----------
    ramp
        The share of the band to taper the top over instead, which then limits the bottom too.

    References
    ----------
    Harris, F. J., 1978, On the use of windows for harmonic analysis with the discrete Fourier
    transform: Proceedings of the IEEE, 66, 51-83.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave.slant_frames import Band
    >>> Band(5, 50).weights(np.array([5, 7.5, 30, 47.5]), nyquist=125).round(3)
    array([0. , 0.5, 1. , 0.5])
    """

    fmin: float = 0.0
    fmax: float = math.inf
    ramp: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.fmin < self.fmax:
            raise InputError(
                f"the band runs from {self.fmin:g} to {self.fmax:g} Hz; "
                "give 0 <= fmin < fmax, or check the units"
            )
        if self.ramp is not None and not 0 < self.ramp <= 0.5:
            raise InputError(f"ramp={self.ramp:g} is out of range; give a share of up to 0.5")

    def weights(self, frequencies: Array, nyquist: float) -> Array:
        """The tapers. At complex frequency they stay of zero phase once the damping is undone."""
        top = min(self.fmax, nyquist)
        widest = (self.ramp or 0.25) * (top - self.fmin)
        # A sharp edge at Nyquist would ring, and undoing the damping would make that grow.
        edges = [(top - frequencies, widest if self.ramp else top / 10)]
        if self.fmin:
            edges.append((frequencies - self.fmin, self.fmin))
        weights = np.ones(np.shape(frequencies), np.complex128)
        for inside, width in edges:
            angle = np.pi / 2 * inside / min(width, widest)
            damping = np.clip(angle.imag, -_MOST_DAMPING, _MOST_DAMPING)
            weights *= np.where(angle.real < np.pi / 2, np.sin(angle.real + 1j * damping) ** 2, 1)
        return weights if np.iscomplexobj(frequencies) else weights.real
