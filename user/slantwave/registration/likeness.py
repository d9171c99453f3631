"""How alike P-P and P-S traces are, though their wavelets and some of their signs differ.

Both are given one spectrum and an even strength, as analytic signals a and b. Their likeness is a
blend of three products: a b*, which needs equal signs; (a b*)² / |a b*|, which does not; and that
of the envelopes, which tells one cycle from the next.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from slantwave.common.arrays import Complexes, Floats
from slantwave.registration.warping import PERIOD, ROWS, SEGMENT
from slantwave.signals.interpolation import fade
from slantwave.signals.smoothing import blurred
from slantwave.signals.spectrum import fast_complex_length, fast_length

_SIGNED, _UNSIGNED, _ENVELOPE = 0.35, 0.45, 2.0
"""The weights of the three products."""

_WINDOWS = 4
"""Spectra are matched in this many overlapping windows, since Vp/Vs stretches one of them."""

_WHITE = 0.5
"""The shared spectrum is flattened down to this share of its peak. Any more raises the noise."""

_BAND = 0.4
"""Each frequency is averaged with those within this share of it, which fills the beds' notches."""

_GAIN_PERIODS, _MATCH_PERIODS = 10, 6
"""The lengths of the windows that even out the strength, and that measure the match."""

_QUIET = 0.02
"""What has under this share of the mean energy is left weak."""

_TINY = np.float32(1e-20)


@dataclass(frozen=True, eq=False)
class PilotPairs:
    """P-P and P-S pilots that have been made alike. One of their samples is ``step`` given ones."""

    pp: Complexes
    ps: Complexes
    step: float

    @classmethod
    def of(cls, pp: Floats, ps: Floats) -> "PilotPairs":
        """The pairs of pilots on one axis of time, resampled to `PERIOD` samples in a period."""
        count = pp.shape[1]
        length = fast_length(count + count // 8 + 16, even=False)
        places = np.linspace(0, _WINDOWS - 1, count) - np.arange(_WINDOWS)[:, None]
        windows = fade(1 - np.abs(places)).astype(np.float32)[:, None]
        spectra = [scipy.fft.rfft(each * windows, length) for each in (pp, ps)]
        one, other = map(_amplitudes, spectra)
        shared = one * other / (np.hypot(one, other) + _TINY)
        shared /= shared.max(axis=1, keepdims=True) + _TINY
        shared /= np.hypot(shared, _WHITE)
        power = (shared**4).sum(axis=0) + _TINY
        cycles = max(float(power @ np.arange(len(power)) / power.sum()), 4)
        fine = fast_complex_length(round(cycles * PERIOD))
        kept = SEGMENT * math.ceil(count * fine / length / SEGMENT)

        def shaped(parts: Complexes, amplitudes: Floats) -> Complexes:
            spectrum = (parts * (shared / (amplitudes + _TINY))[:, None]).sum(axis=0)
            signal = scipy.fft.ifft(spectrum[:, : fine // 4], fine)[:, :kept]
            return _levelled(np.pad(signal, [(0, 0), (0, kept - signal.shape[1])]))

        return cls(shaped(spectra[0], one), shaped(spectra[1], other), length / fine)

    @property
    def segments(self) -> int:
        """How many of the search's segments a pilot holds."""
        return int(self.pp.shape[1]) // SEGMENT

    def likeness(self, trace: int, phase: float) -> Floats:
        """The likeness by the search's row and by P-S sample, if P-S leads by ``phase`` radians."""
        stride = SEGMENT // ROWS
        turned = self.pp[trace] * np.complex64(np.exp(1j * phase))
        rows = _features(turned)[:, stride // 2 :: stride]
        weights = np.array([_SIGNED] * 2 + [_UNSIGNED] * 2 + [_ENVELOPE], np.float32)
        return np.asarray((rows.T * weights) @ _features(self.ps[trace]))

    def corrections(self, phase: float, lags: Floats) -> tuple[Floats, Floats]:
        """What to add to the ``lags`` of each sample for the most likeness, and their weights."""
        product, turn = self.pp * self._warped(phase, lags).conj(), 2 * np.pi / PERIOD
        pull = turn * (_SIGNED * product.imag + 2 * _UNSIGNED * _doubled(product).imag)
        curvature = turn**2 * (_SIGNED + 4 * _UNSIGNED) * np.abs(product)
        return pull / (curvature + _TINY), curvature / PERIOD

    def match(self, phase: float, lags: Floats) -> tuple[Floats, Floats]:
        """The correlation about each sample at these ``lags``, whatever each event's sign.

        The second array has the energy of either trace there, which is about 1 or less.
        """
        warped = self._warped(phase, lags)
        by_event = np.abs(_mean((self.pp * warped.conj()).real, 1))
        energies = np.abs([_mean(np.abs(each) ** 2, _MATCH_PERIODS) for each in (self.pp, warped)])
        match = _mean(by_event, _MATCH_PERIODS) / (np.sqrt(energies.prod(axis=0)) + 1e-3)
        return np.clip(match, 0, 1), energies

    def _warped(self, phase: float, lags: Floats) -> Complexes:
        samples = np.arange(self.ps.shape[1])
        pairs = zip(samples + lags, self.ps, strict=True)
        warped = [np.interp(places, samples, trace, 0, 0) for places, trace in pairs]
        return np.asarray(np.exp(-1j * phase) * np.array(warped))


def _amplitudes(spectra: Complexes) -> Floats:
    """The smooth amplitude spectrum in each window, with a peak of one."""
    power = (np.abs(spectra) ** 2).sum(axis=1, dtype=float)
    power += 1e-3 * power.mean(axis=0)
    total = power.sum(axis=0) + _TINY
    median = np.searchsorted(np.cumsum(total), total.sum() / 2)
    index = np.arange(power.shape[1])
    radius = np.maximum(np.minimum(index, median) * _BAND, 1).astype(int)
    low, high = np.maximum(index - radius, 0), np.minimum(index + radius + 1, len(index))
    for _ in range(2):
        sums = np.pad(np.cumsum(power, axis=1), [(0, 0), (1, 0)])
        power = (sums[:, high] - sums[:, low]) / (high - low)
    return np.asarray(np.sqrt(power / (power.max(axis=1, keepdims=True) + _TINY)), np.float32)


def _mean(values: Floats, periods: float) -> Floats:
    """The running mean along the last axis."""
    return blurred(values, (*[1] * (values.ndim - 1), round(periods * PERIOD)), "reflect")


def _levelled(signal: Complexes) -> Complexes:
    """``signal`` at about unit strength, with its strongest events held back."""
    signal = signal / (np.abs(signal).max() or 1)
    energy = np.abs(_mean(np.abs(signal) ** 2, _GAIN_PERIODS))
    even = signal / np.sqrt(energy + _QUIET * energy.mean() + _TINY)
    return np.asarray(even * np.sqrt(2 / (np.abs(even) ** 2 + 1)), np.complex64)


def _doubled(signal: Complexes) -> Complexes:
    """``signal`` with twice its phase, which makes its sign no matter."""
    return np.asarray(signal * signal * (1 / (np.abs(signal) + _TINY)))


def _features(signal: Complexes) -> Floats:
    """Rows whose products with another signal's are the terms of the likeness."""
    doubled, envelope = _doubled(signal), np.abs(signal)
    envelope -= _mean(envelope, _GAIN_PERIODS)
    return np.array([signal.real, signal.imag, doubled.real, doubled.imag, envelope])
