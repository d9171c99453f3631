"""Between time and frequency, without wrap-around.

Waves are exp(-i omega t). The transform runs well past the time that matters, and omega has an
imaginary part, so that what arrives later still comes back round at `WRAP` of its size.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array, require_ascending, require_memory
from slantwave.common.errors import InputError
from slantwave.common.progress import track
from slantwave.common.threads import shares, threaded_each, threaded_map
from slantwave.slant_frames.vectors import LANES

Result = TypeVar("Result")

WRAP = 1e-3

_TRACES_AT_ONCE = 256


@dataclass(frozen=True)
class Band:
    """The frequencies to work in, in hertz; by default all, up to Nyquist.

    The edges are tapered on their inner side: over the last tenth at the top, Nyquist included,
    and over an octave above ``fmin``, but never over more than a quarter of the band.
    """

    fmin: float = 0.0
    fmax: float = math.inf

    def __post_init__(self) -> None:
        if not 0 <= self.fmin < self.fmax:
            raise InputError(
                f"the band runs from {self.fmin:g} to {self.fmax:g} Hz; give 0 <= fmin < fmax"
            )

    def weights(self, frequencies: Complexes, nyquist: float) -> Complexes:
        """The tapers. At complex frequency they stay of zero phase once the damping is undone."""
        top = min(self.fmax, nyquist)
        quarter = (top - self.fmin) / 4
        # A sharp edge at Nyquist would ring, and undoing the damping would make that grow.
        edges = [(top - frequencies, top / 10)]
        if self.fmin:
            edges.append((frequencies - self.fmin, self.fmin))
        weights = np.ones_like(frequencies)
        for inside, width in edges:
            angle = np.pi / 2 * inside / min(width, quarter)
            rising = np.sin(angle.real + 1j * np.clip(angle.imag, -0.2, 0.2)) ** 2
            weights *= np.where(angle.real < np.pi / 2, rising, 1)
        return weights


def fast_length(least: int) -> int:
    """The smallest even length, from ``least`` up, that has no prime factor above 5."""
    odd: list[int] = [3**three * 5**five for three in range(8) for five in range(5)]
    return min(factor << max(1, (-(-least // factor) - 1).bit_length()) for factor in odd)


class Spectra:
    """The frequencies of sections on the time axis ``t``, in blocks of `LANES`.

    Parameters
    ----------
    traces
        How many a section has.
    lead
        How long before the record things may happen that matter to it, in seconds.
    silence
        The least time to add after it.
    padding
        The same, as a fraction of the time that matters.
    """

    def __init__(
        self,
        t: Axis,
        band: Band,
        traces: int,
        lead: float = 0.0,
        silence: float = 0.0,
        padding: float = 1.0,
    ) -> None:
        require_ascending(time=t)
        self.t, self._lead = t, math.ceil(max(lead, 0) / t.d)
        span = t.n + self._lead
        least = span + max(math.ceil(padding * span), math.ceil(silence / t.d), 16)
        require_memory(
            f"a transform of {least:.3g} times by {traces} traces",
            least * (12.0 * traces + 16 * min(traces, _TRACES_AT_ONCE) + 100),
            "check the time axis, the origin of x, and the units of x and of the velocity",
        )
        self.length = fast_length(least)
        self.start = t.o - self._lead * t.d
        period, nyquist = self.length * t.d, 0.5 / t.d
        self.damping = -math.log(WRAP) / period
        self.highest = min(band.fmax, nyquist)
        first = math.ceil(min(band.fmin, 2 * nyquist) * period - 1e-9)
        self._kept = slice(first, math.floor(self.highest * period + 1e-6) + 1)
        self.count = self._kept.stop - first
        if self.count < 1 or band.fmin >= nyquist:
            raise InputError(
                f"the band from {band.fmin:g} Hz holds none of the record's frequencies, which "
                f"step by {1 / period:.3g} up to {nyquist:g} Hz; widen it, or check d1"
            )
        index = first + np.arange(-(-self.count // LANES) * LANES)
        self.frequencies: Floats = index / period
        self.omega: Complexes = 2 * np.pi * self.frequencies + 1j * self.damping
        self._weights = band.weights(self.omega[: self.count] / (2 * np.pi), nyquist)
        self.measure: Floats = np.where(index % (self.length // 2), 2, 1) / self.length
        """The weight of each frequency in the sum that gives a sample in time."""

    def each_block(self, work: Callable[[slice], Result]) -> Iterator[Result]:
        """``work`` on each block of frequencies, on threads, in order."""
        blocks = [slice(first, first + LANES) for first in range(0, self.count, LANES)]
        return track(threaded_map(work, blocks), len(blocks), "block")

    def zeros(self, traces: int) -> Complexes:
        """An empty spectrum: position by frequency."""
        return np.zeros((traces, len(self.frequencies)), np.complex64)

    def analyse(self, section: Floats, adj: bool, banded: bool = True) -> Complexes:
        """The spectrum of ``section``, damped in time or, for an adjoint, gained."""
        spectrum, gain = self.zeros(len(section)), self._gain(1 if adj else -1)
        weights = (self._weights if adj else self._weights.conj()).astype(np.complex64)

        def transform(traces: slice) -> None:
            padded = np.zeros((traces.stop - traces.start, self.length), np.float32)
            padded[:, self._lead : self._lead + self.t.n] = section[traces] * gain
            kept = np.fft.rfft(padded)[:, self._kept]
            np.conjugate(kept * weights if banded else kept, out=spectrum[traces, : self.count])

        threaded_each(transform, _runs(len(section)))
        return spectrum

    def synthesise(self, spectrum: Complexes, adj: bool, banded: bool = False) -> Floats:
        """The inverse of `analyse`. One of the two should apply the band's tapers."""
        section = np.empty((len(spectrum), self.t.n), np.float32)
        gain = self._gain(-1 if adj else 1)
        weights = (self._weights.conj() if adj else self._weights).astype(np.complex64)

        def transform(traces: slice) -> None:
            kept = spectrum[traces, : self.count]
            whole = np.zeros((len(kept), self.length // 2 + 1), np.complex64)
            whole[:, self._kept] = np.conjugate(kept * weights if banded else kept)
            section[traces] = np.fft.irfft(whole)[:, self._lead : self._lead + self.t.n] * gain

        threaded_each(transform, _runs(len(spectrum)))
        return section

    def _gain(self, sign: int) -> Floats:
        return np.exp(sign * self.damping * (self.t.values - self.start)).astype(np.float32)


def _runs(traces: int) -> list[slice]:
    return shares(traces, -(-traces // _TRACES_AT_ONCE))


def normalised(name: str, panel: ArrayLike, down: Axis, x: Axis) -> tuple[Floats, float]:
    """One ``panel`` brought to a peak near 1, as the recursions need, and the factor back."""
    values = real_array(name, panel, (down, x))
    if values.ndim != 2:
        raise InputError(f"{name} has shape {values.shape}; give one panel at a time")
    peak = float(max(values.max(), -values.min()))
    exponent = min(math.frexp(peak)[1], 127)
    return np.ldexp(values, -exponent), 2.0**exponent if peak else 0.0
