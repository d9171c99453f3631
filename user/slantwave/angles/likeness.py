"""How alike a P-P and a P-S section are, though their wavelets and some of their signs differ.

Both are given one spectrum and an even strength, as analytic signals a and b. Their likeness is a
blend of three products: a b*, which needs equal signs; (a b*)² / |a b*|, which does not; and that
of the envelopes, which tells one cycle from the next.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from slantwave.angles.warping import PERIOD, ROWS, SEGMENT
from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.threads import threaded_map
from slantwave.signals.interpolation import fade

STRIDE = SEGMENT // (2 * ROWS)
"""The first section keeps every so many samples, since it is never read between them."""

_SIGNED, _UNSIGNED, _ENVELOPE = 0.5, 0.25, 1.0
"""The weights of the three products."""

_WHITE = 0.2
_KNEE = 1.0
_WINDOWS = 5
"""Spectra are matched in this many overlapping windows, since Vp/Vs stretches one of them."""

_GAIN_PERIODS = 10
"""The length of the window that evens out the strength."""

_QUIET = 1e-3
"""What has under this share of the mean energy is left weak."""

_TINY = np.float32(1e-20)


class Agreement(NamedTuple):
    """Sums over a block's traces along a path, by sample of the first section.

    The likeness is greatest at a further lag of ``pull / stiffness`` samples.
    """

    pull: Floats
    stiffness: Floats
    match: Floats


@dataclass(frozen=True, eq=False)
class Pair:
    """Two sections made alike, in ``blocks`` of traces. A sample is ``step`` of those given."""

    first: list[Complexes]
    second: list[Complexes]
    step: float

    @classmethod
    def of(cls, first: Floats, second: Floats, blocks: list[slice]) -> "Pair":
        """From sections on one axis of time. They have `PERIOD` samples in a period."""
        count = first.shape[1]
        length = scipy.fft.next_fast_len(count + count // 8 + 16, real=True)
        places = np.linspace(0, _WINDOWS - 1, count) - np.arange(_WINDOWS)[:, None]
        windows = fade(1 - np.abs(places)).astype(np.float32)
        some = slice(None, None, math.ceil(len(first) / 100))
        one, other = (_amplitudes(each[some], windows, length) for each in (first, second))
        shared = one * other / (np.hypot(one, other) + _TINY)
        shared /= shared.max(axis=1, keepdims=True) + _TINY
        shared /= np.hypot(shared, _WHITE)
        power = (shared**2).sum(axis=0) + _TINY
        cycles = max(float(power @ np.arange(len(power)) / power.sum()), 4)
        fine = STRIDE * scipy.fft.next_fast_len(round(cycles * PERIOD / STRIDE))
        kept = SEGMENT * math.ceil(count * fine / length / SEGMENT)

        def shaped(section: Floats, amplitudes: Floats, stride: int) -> list[Complexes]:
            filters = (shared / (amplitudes + _TINY))[:, None, : fine // STRIDE]
            scale = 1 / (np.abs(section).max() or 1)

            def analytic(block: slice) -> Complexes:
                spectra = scipy.fft.rfft(section[block] * scale * windows[:, None], length)
                spectrum = (spectra[..., : filters.shape[2]] * filters).sum(axis=0)
                signal = scipy.fft.ifft(spectrum, fine // stride)[:, : kept // stride]
                return np.pad(signal, [(0, 0), (0, kept // stride - signal.shape[1])])

            return _levelled(list(threaded_map(analytic, blocks)), PERIOD // stride)

        return cls(shaped(first, one, STRIDE), shaped(second, other, 1), length / fine)

    @property
    def segments(self) -> int:
        """How many lie between the knots."""
        return int(self.second[0].shape[1]) // SEGMENT

    def likeness(self, block: int, phase: float) -> Floats:
        """By row and by sample of the second section, whose phase is taken to lead by ``phase``."""
        first = self.first[block] * np.complex64(np.exp(1j * phase))
        one, other = _features(first, PERIOD // STRIDE), _features(self.second[block], PERIOD)
        weights = np.repeat([_SIGNED] * 2 + [_UNSIGNED] * 2 + [_ENVELOPE], len(first)) / len(first)
        return np.asarray((one[:, 1::2].T * weights.astype(np.float32)) @ other)

    def agreement(self, block: int, phase: float, lags: Floats) -> Agreement:
        """Along the ``lags`` of each trace of the block, at each sample of the first section."""
        first, second = self.first[block], self.second[block]
        places = np.clip(STRIDE * np.arange(first.shape[1]) + lags, 0, second.shape[1] - 1.001)
        above = places.astype(np.intp)
        upper, lower = (np.take_along_axis(second, above + k, 1) for k in (0, 1))
        warped = (upper + (places - above).astype(np.float32) * (lower - upper)) * (
            places < second.shape[1] - 2
        )
        product = first * warped.conj() * np.complex64(np.exp(1j * phase))
        signed, unsigned = product.mean(axis=0), _doubled(product).mean(axis=0)
        turn = 2 * np.pi / PERIOD
        pull = turn * (_SIGNED * signed.imag + 2 * _UNSIGNED * unsigned.imag)
        stiffness = turn**2 * (_SIGNED * np.abs(signed) + 4 * _UNSIGNED * np.abs(unsigned))
        self.debug[block] = (
            signed,
            unsigned,
            np.abs(product).mean(0),
            (np.abs(first) ** 2).mean(0),
            (np.abs(warped) ** 2).mean(0),
        )
        return Agreement(pull, stiffness, np.ones(len(pull)))

    debug = {}


def _amplitudes(section: Floats, windows: Floats, length: int) -> Floats:
    """The smooth amplitude spectrum in each window, with a peak of one."""
    scaled = section / (np.abs(section).max() or 1)
    power = np.array([(np.abs(scipy.fft.rfft(scaled * w, length)) ** 2).sum(0) for w in windows])
    power += _QUIET * power.mean(axis=0)
    total = power.sum(axis=0) + _TINY
    median = np.searchsorted(np.cumsum(total), total.sum() / 2)
    # Each frequency is averaged with those within a sixth of it, which fills the beds' notches.
    index = np.arange(power.shape[1])
    for _ in range(2):
        radius = np.maximum(np.minimum(index, median) // 5, 1)
        low, high = np.maximum(index - radius, 0), np.minimum(index + radius + 1, len(index))
        sums = np.pad(np.cumsum(power, axis=1, dtype=float), [(0, 0), (1, 0)])
        power = (sums[:, high] - sums[:, low]) / (high - low)
    return np.sqrt(power / (power.max(axis=1, keepdims=True) + _TINY)).astype(np.float32)


def _mean(values: Floats, length: int) -> Floats:
    """The running mean along the last axis, under a triangle about ``length`` wide at its waist."""
    box = scipy.ndimage.uniform_filter1d
    return np.asarray(box(box(values, length | 1), length | 1))


def _levelled(blocks: list[Complexes], period: int) -> list[Complexes]:
    energies = [
        _mean((np.abs(each) ** 2).mean(axis=0), int(_GAIN_PERIODS * period)) for each in blocks
    ]
    floor = _QUIET * np.mean(energies) + _TINY
    even = [each / np.sqrt(np.abs(e) + floor) for each, e in zip(blocks, energies, strict=True)]
    return [each * np.sqrt((1 + _KNEE) / (np.abs(each) ** 2 + _KNEE)) for each in even]


def _doubled(signal: Complexes) -> Complexes:
    """``signal`` with twice its phase, which makes its sign no matter."""
    return np.asarray(signal * signal * (1 / (np.abs(signal) + _TINY)))


def _features(signal: Complexes, period: int) -> Array:
    """Rows whose products with another signal's are the terms of the likeness."""
    doubled, envelope = _doubled(signal), np.abs(signal)
    envelope -= _mean(envelope.mean(axis=0), int(_GAIN_PERIODS * period))
    return np.vstack([signal.real, signal.imag, doubled.real, doubled.imag, envelope])
