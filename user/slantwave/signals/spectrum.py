"""Between time and frequency, without wrap-around.

Waves are exp(-i omega t). The transform runs past the time that matters, and omega has an imaginary
part, so that whatever arrives a whole period late comes back round much weakened.
"""

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
import scipy

from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_ascending
from slantwave.common.errors import InputError
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import shares, threaded_each, threaded_map
from slantwave.signals.band import Band

Result = TypeVar("Result")

TRACES_AT_ONCE = 256


def fast_length(least: int, even: bool = True) -> int:
    """The smallest length from ``least`` up that has no prime factor above 5, ``even`` or not.

    SciPy knows such lengths, but importing its transforms would add a fifth to a typical run.
    """
    odd: list[int] = [3**three * 5**five for three in range(13) for five in range(9)]
    return min(factor << max(even, (-(-least // factor) - 1).bit_length()) for factor in odd)


def fast_complex_length(least: int, odd: bool = False) -> int:
    """The smallest length from ``least`` up, ``odd`` if asked, with no prime factor above 11.

    SciPy's complex transforms are fast at these too, and they lie closer than a `fast_length` does.
    """
    length: int = scipy.fft.next_fast_len(least)
    return fast_complex_length(length + 1, odd) if odd and length % 2 == 0 else length


class Spectrum:
    """The frequencies within ``band`` of traces on the time axis ``t``.

    Parameters
    ----------
    length
        The number of samples in a period.
    wrap
        The share of its size that an event keeps when it comes back round.
    lead
        How many of the period's samples come before the record.
    edges
        Whether a frequency that lies on an edge of the band is kept.
    lanes
        The frequencies are padded to blocks of this many.
    """

    def __init__(
        self,
        t: Axis,
        band: Band,
        length: int,
        wrap: float,
        *,
        lead: int = 0,
        edges: bool = True,
        lanes: int = 1,
    ) -> None:
        require_ascending(time=t)
        self.t, self.band, self.length, self._lead, self._lanes = t, band, length, lead, lanes
        self.start = t.o - lead * t.d
        period, nyquist = length * t.d, 0.5 / t.d
        self.damping = -math.log(wrap) / period
        self.highest = min(band.fmax, nyquist)
        slack = 1e-6 if edges else -1e-6
        first = math.ceil(min(band.fmin, 2 * nyquist) * period - slack)
        self._kept = slice(first, math.floor(self.highest * period + slack) + 1)
        self.count = self._kept.stop - first
        if self.count < 1 or band.fmin >= nyquist:
            raise InputError(
                f"the band from {band.fmin:g} to {self.highest:.3g} Hz holds none of the record's "
                f"frequencies, which step by {1 / period:.3g} up to {nyquist:g} Hz; "
                "widen fmin= and fmax=, or check the units and d1"
            )
        index = first + np.arange(-(-self.count // lanes) * lanes)
        self.frequencies: Floats = index / period
        self.omega: Complexes = 2 * np.pi * self.frequencies + 1j * self.damping
        self.weights = band.weights(self.omega[: self.count] / (2 * np.pi), nyquist)
        """The band's tapers."""
        self.measure: Floats = np.where(2 * index % length, 2, 1) / length
        """The weight of each frequency in the sum that gives a sample in time."""

    def each_block(self, work: Callable[[slice], Result]) -> Iterator[Result]:
        """The results of ``work`` on each block of frequencies, on threads, in order."""
        blocks = [slice(first, first + self._lanes) for first in range(0, self.count, self._lanes)]
        return track(threaded_map(work, blocks), len(blocks), "block")

    def zeros(self, traces: int) -> Complexes:
        """An empty spectrum: trace by frequency."""
        return np.zeros((traces, len(self.frequencies)), np.complex64)

    def analyse(self, traces: Floats, adj: bool, factor: Array | float = 1.0) -> Complexes:
        """The spectra of ``traces``, damped in time and multiplied by ``factor``.

        With ``adj`` it is the adjoint of `synthesise` but for `measure`: the traces are gained,
        and the factor is conjugated.
        """
        spectra, gain = self.zeros(len(traces)), self._gain(1 if adj else -1)
        factors = self._by_trace(factor if adj else np.conj(factor), len(traces))

        def transform(run: slice) -> None:
            padded = np.zeros((run.stop - run.start, self.length), np.float32)
            padded[:, self._lead : self._lead + self.t.n] = traces[run] * gain
            kept = np.fft.rfft(padded)[:, self._kept]
            np.conjugate(kept * factors[run], out=spectra[run, : self.count])

        threaded_each(transform, _runs(len(traces)))
        return spectra

    def synthesise(self, spectra: Complexes, adj: bool, factor: Array | float = 1.0) -> Floats:
        """The traces of ``spectra`` times ``factor``. With no factor it undoes `analyse`."""
        traces, gain = np.empty((len(spectra), self.t.n), np.float32), self._gain(-1 if adj else 1)
        factors = self._by_trace(np.conj(factor) if adj else factor, len(spectra))

        def transform(run: slice) -> None:
            whole = np.zeros((run.stop - run.start, self.length // 2 + 1), np.complex64)
            whole[:, self._kept] = np.conjugate(spectra[run, : self.count] * factors[run])
            period = np.fft.irfft(whole, self.length)
            traces[run] = period[:, self._lead : self._lead + self.t.n] * gain

        threaded_each(transform, _runs(len(spectra)))
        return traces

    def _by_trace(self, factor: Array | float, traces: int) -> Complexes:
        return np.broadcast_to(np.asarray(factor, np.complex64), (traces, self.count))

    def _gain(self, sign: int) -> Floats:
        return np.exp(sign * self.damping * (self.t.values - self.start)).astype(np.float32)


def _runs(traces: int) -> list[slice]:
    return shares(traces, -(-traces // TRACES_AT_ONCE))
