"""Traces as spectra at complex frequencies, which keep late energy from wrapping around in time.

The data are raised by exp(damping t) and both legs decay by exp(-damping t) as they travel. That
leaves every true event as it is, and weakens whatever arrives a whole period late.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError

_PADDING = 1.15
_SUPPRESSION = 30
"""By how much a wrapped event is weakened."""

_RAMP = 0.15
"""The share of the band over which each end of it is tapered."""


@dataclass(frozen=True)
class Band:
    """The frequencies between ``fmin`` and ``fmax``, in hertz, of traces on ``t``."""

    t: Axis
    fmin: float
    fmax: float

    def __post_init__(self) -> None:
        if self.t.n < 2 or not 0 < self.t.last < 1e8 * self.t.d:
            raise InputError(
                f"the traces run from {self.t.o:g} to {self.t.last:g} s; "
                "give time on axis 1, with the shot fired at zero"
            )
        nyquist = 0.5 / self.t.d
        if not 0 <= self.fmin < self.fmax <= nyquist * (1 + 1e-6):
            raise InputError(
                f"the band runs from fmin={self.fmin:g} to fmax={self.fmax:g}; "
                f"give rising frequencies from 0 to Nyquist, which is {nyquist:g} Hz"
            )
        if self.count < 1:
            raise InputError(
                f"none of the traces' frequencies, {self.step:.3g} Hz apart, lies between "
                f"{self.fmin:g} and {self.fmax:.3g} Hz; widen fmin= and fmax=, or check the units"
            )

    @cached_property
    def length(self) -> int:
        """The number of samples in a period, which starts no later than the shot."""
        samples = self.t.n + max(self.t.o, 0) / self.t.d
        return int(scipy.fft.next_fast_len(math.ceil(_PADDING * samples), real=True))

    @property
    def step(self) -> float:
        """Between frequencies."""
        return 1 / (self.length * self.t.d)

    @property
    def damping(self) -> float:
        """The imaginary part of the angular frequency, per second."""
        return math.log(_SUPPRESSION) * self.step

    @property
    def count(self) -> int:
        """The number of frequencies."""
        return len(self._kept)

    @cached_property
    def frequencies(self) -> Floats:
        """In hertz."""
        return self.step * np.arange(self._kept.start, self._kept.stop, dtype=np.float64)

    @property
    def wavelet(self) -> Complexes:
        """The spectrum of a point source whose far field, in two dimensions, is a zero-phase pulse.

        The gain makes a sum over the band an inverse transform.
        """
        ramp = _RAMP * (self.fmax - self.fmin)
        inside = (self.fmax - self.frequencies) / ramp
        if self.fmin > 0:
            inside = np.minimum(inside, (self.frequencies - self.fmin) / min(ramp, self.fmin))
        gain = 2 / self.length * np.sin(np.pi / 2 * np.minimum(inside, 1)) ** 2
        return np.asarray(gain / np.sqrt(2j * np.pi * self.frequencies + self.damping))

    def spectra(self, traces: Floats) -> Complexes:
        """The spectra of ``traces``, as if they began at time zero."""
        whole = scipy.fft.rfft(traces * self._growth, self.length)
        return np.asarray(whole[:, self._kept.start : self._kept.stop] * self._delay, np.complex64)

    def traces(self, spectra: Complexes) -> Floats:
        """The adjoint of `spectra`."""
        whole = np.zeros((len(spectra), self.length // 2 + 1), np.complex64)
        whole[:, self._kept.start : self._kept.stop] = (
            spectra * self._delay.conj() * (self.length / 2)
        )
        return np.asarray(scipy.fft.irfft(whole, self.length)[:, : self.t.n] * self._growth)

    @cached_property
    def _kept(self) -> range:
        """Strictly inside the band, so neither zero nor Nyquist."""
        stop = min(math.ceil(self.fmax / self.step - 1e-6), (self.length + 1) // 2)
        return range(math.floor(self.fmin / self.step + 1e-6) + 1, stop)

    @cached_property
    def _growth(self) -> Floats:
        return np.asarray(np.exp(self.damping * self.t.values), np.float32)

    @cached_property
    def _delay(self) -> Complexes:
        return np.exp(-2j * np.pi * self.frequencies * self.t.o)
