"""The slant stack over subsurface offset, done on depth spectra, where a shift is exact.

A stack is a polynomial in the phase step from one offset to the next, so it is summed by Horner's
rule, with the depth wavenumber as the vector lane. Both methods of the transform rest on it.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from slantwave.angles.phasors import F, phasor
from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.kernels import inlined, kernel

_TILE = 128
"""Wavenumbers worked on together, so that their offsets stay in the cache."""

_GUARD = 32
"""Depth samples of padding for the tails of the filters."""


@dataclass(frozen=True)
class SlantStack:
    """Sums of a gather on axes ``z`` and ``h`` along slopes dz/dh up to ``steepest``."""

    z: Axis
    h: Axis
    steepest: float
    rho: bool
    antialias: bool

    @property
    def reach(self) -> float:
        """The largest subsurface offset."""
        return max(abs(self.h.o), abs(self.h.last))

    @cached_property
    def length(self) -> int:
        """The padded number of depths, at which no shift wraps around."""
        least = self.z.n + math.ceil(self.steepest * self.reach / self.z.d) + _GUARD
        return int(scipy.fft.next_fast_len(least, real=True)) if least < 2**40 else least

    @cached_property
    def wavenumbers(self) -> Floats:
        """In cycles per unit of depth."""
        return np.fft.rfftfreq(self.length, self.z.d)

    @cached_property
    def rho_filter(self) -> Floats:
        """The gain at each wavenumber. With the filter, an integral over slopes undoes a stack."""
        return np.where(self.rho, self.wavenumbers * self.h.d, 1).astype(np.float32)

    def spectra(self, traces: Floats) -> Complexes:
        """The depth spectra of ``traces``."""
        return np.asarray(scipy.fft.rfft(traces, self.length))

    def traces(self, spectra: Complexes) -> Floats:
        """The inverse of `spectra`, padding and all."""
        return np.asarray(scipy.fft.irfft(spectra, self.length))

    def apply(self, spectra: Complexes, slopes: Floats, drifts: Floats, adjoint: bool) -> Complexes:
        """The stack along each slope or, as the adjoint, the gather that such stacks spread to.

        ``drifts`` adds to each stack a phase, in cycles per unit of offset.
        """
        rates = (slopes * self.wavenumbers[1] * self.h.d).astype(np.float32)
        shifts = (drifts * self.h.d).astype(np.float32)
        result = np.empty((self.h.n if adjoint else len(slopes), spectra.shape[1]), np.complex64)
        (_spread if adjoint else _stack)(
            spectra.view(np.float32),
            rates,
            shifts,
            F(self.h.o / self.h.d),
            F(self.antialias and self.h.n > 1),
            result.view(np.float32),
        )
        return result


@inlined
def _set_phases(work: Array, start: int, rate: F, shift: F, first: F, antialias: F) -> bool:
    """Fill rows 0 and 1 with the phase step, and 2 and 3 with the weight of the first offset.

    The weight falls to zero between 0.4 and 0.5 cycles per offset, where the stack would alias.
    Returns whether any of it is left.
    """
    total = F(0)
    for k in range(_TILE):
        turns = rate * F(np.int32(start + k)) + shift
        room = min(max(F(5) - F(10) * antialias * abs(turns), F(0)), F(1))
        gain = room * room * (F(3) - F(2) * room)
        work[0, k], work[1, k] = phasor(turns)
        cosine, sine = phasor(turns * first)
        work[2, k], work[3, k] = gain * cosine, gain * sine
        total += gain
    return bool(total > 0)


@kernel
def _stack(gather: Array, rates: Array, shifts: Array, first: F, antialias: F, out: Array) -> None:
    offsets, wavenumbers = gather.shape[0], gather.shape[1] // 2
    groups = (offsets + 3) // 4
    tile = np.zeros((groups, 8 * _TILE), np.float32)
    work = np.empty((4, _TILE), np.float32)
    total = np.empty(2 * _TILE, np.float32)
    for start in range(0, wavenumbers, _TILE):
        count = min(_TILE, wavenumbers - start)
        for j in range(offsets):
            source, target = gather[j, 2 * start :], tile[j // 4, 2 * _TILE * (j % 4) :]
            for k in range(count):
                target[k], target[_TILE + k] = source[2 * k], source[2 * k + 1]
        for row in range(len(rates)):
            for k in range(2 * _TILE):
                total[k] = 0
            if _set_phases(work, start, rates[row], shifts[row], first, antialias):
                for group in range(groups - 1, -1, -1):
                    for k in range(_TILE):
                        cos, sin, real, imag = work[0, k], work[1, k], total[k], total[_TILE + k]
                        for j in range(3, -1, -1):
                            real, imag = (
                                tile[group, 2 * j * _TILE + k] + real * cos - imag * sin,
                                tile[group, (2 * j + 1) * _TILE + k] + imag * cos + real * sin,
                            )
                        total[k], total[_TILE + k] = real, imag
            target = out[row, 2 * start :]
            for k in range(count):
                real, imag = total[k], total[_TILE + k]
                target[2 * k] = real * work[2, k] - imag * work[3, k]
                target[2 * k + 1] = imag * work[2, k] + real * work[3, k]


@kernel
def _spread(stacks: Array, rates: Array, shifts: Array, first: F, antialias: F, out: Array) -> None:
    offsets, wavenumbers = out.shape[0], out.shape[1] // 2
    work = np.empty((4, _TILE), np.float32)
    term = np.zeros(2 * _TILE, np.float32)
    for start in range(0, wavenumbers, _TILE):
        count = min(_TILE, wavenumbers - start)
        tile = np.zeros((offsets, 2 * _TILE), np.float32)
        for row in range(len(rates)):
            if not _set_phases(work, start, rates[row], shifts[row], first, antialias):
                continue
            source = stacks[row, 2 * start :]
            for k in range(count):
                real, imag = source[2 * k], source[2 * k + 1]
                term[k] = real * work[2, k] + imag * work[3, k]
                term[_TILE + k] = imag * work[2, k] - real * work[3, k]
            for j in range(offsets):
                for k in range(_TILE):
                    cos, sin, real, imag = work[0, k], work[1, k], term[k], term[_TILE + k]
                    tile[j, k] += real
                    tile[j, _TILE + k] += imag
                    term[k], term[_TILE + k] = real * cos + imag * sin, imag * cos - real * sin
        for j in range(offsets):
            target = out[j, 2 * start :]
            for k in range(count):
                target[2 * k], target[2 * k + 1] = tile[j, k], tile[j, _TILE + k]
