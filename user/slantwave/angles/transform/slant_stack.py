"""The slant stack over subsurface offset, done on depth spectra, where a shift is exact.

A stack is a polynomial in the phase step from one offset to the next, so it is summed by Horner's
rule, with the depth wavenumber as the vector lane. Evenly spaced slopes go faster, by
`paired_slant_stack`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.phasors import phasor
from slantwave.common.arrays import Array, Complexes, Floats, single
from slantwave.common.axes import Axis
from slantwave.signals.interpolation import fade, smoothstep
from slantwave.signals.spectrum import fast_length

_TILE = 128
"""Wavenumbers worked on together, so that their offsets stay in the cache."""

_STEP, _WEIGHT = 2 * _TILE, 4 * _TILE
"""Where a kernel's work array has the phase steps and the weights, after the running sums.

Each is a tile of real parts and a tile of imaginary ones.
"""

_GUARD = 32
"""Depth samples of padding for the tails of the filters."""


def depth_span(z: Axis, h: Axis) -> int:
    """About how many samples of depth the heart of a stack over offsets ``h`` crosses."""
    return max(round(h.n * h.d / (8 * z.d)), 2)


@dataclass(frozen=True)
class SlantStack:
    """Sums of a gather on axes ``z`` and ``h`` along slopes dz/dh up to ``steepest``."""

    z: Axis
    h: Axis
    steepest: float
    rho: bool
    antialias: bool
    taper: float

    @property
    def reach(self) -> float:
        """The largest subsurface offset."""
        return max(abs(self.h.o), abs(self.h.last))

    @cached_property
    def length(self) -> int:
        """The padded number of depths, at which no shift wraps around."""
        least = self.z.n + math.ceil(self.steepest * self.reach / self.z.d) + _GUARD
        return fast_length(least)

    @cached_property
    def wavenumbers(self) -> Floats:
        """The kz of each sample of a spectrum, in cycles per unit of depth."""
        return np.fft.rfftfreq(self.length, self.z.d)

    @cached_property
    def gain(self) -> Floats:
        """The taper by offset, times the rho filter by wavenumber.

        With that filter, the integral of the stacks over slope is the trace at zero offset.
        """
        room = 1 - np.abs(self.h.values) / (self.reach + self.h.d)
        taper = fade(room / max(self.taper, 1e-12))
        return np.outer(taper, np.where(self.rho, self.wavenumbers * self.h.d, 1)).astype(
            np.float32
        )

    def spectra(self, traces: Floats) -> Complexes:
        """The depth spectra of ``traces``."""
        return np.asarray(scipy.fft.rfft(traces, self.length))

    def traces(self, spectra: Complexes) -> Floats:
        """The inverse of `spectra`, padding and all."""
        return np.asarray(scipy.fft.irfft(spectra, self.length))

    def apply(self, spectra: Complexes, dzdh: Floats, drifts: Floats, adjoint: bool) -> Complexes:
        """The stack along each ``dzdh`` or, as the adjoint, the gather that such stacks spread to.

        ``drifts`` adds to each stack a phase, in cycles per unit of offset.
        """
        rates = (dzdh * self.wavenumbers[1] * self.h.d).astype(np.float32)
        shifts = (drifts * self.h.d).astype(np.float32)
        result = np.zeros((self.h.n if adjoint else len(dzdh), spectra.shape[1]), np.complex64)
        (_spread if adjoint else _stack)(
            spectra.view(np.float32),
            rates,
            shifts,
            single(self.h.o / self.h.d),
            single(self.antialias),
            result.view(np.float32),
        )
        return result


@inlined
def unaliased(turns: Any) -> Any:
    """The weight of a phase of so many ``turns`` per offset, which fades from 0.4 to 0.5."""
    return smoothstep(single(5) - single(10) * np.abs(turns))


@inlined
def _set_phases(
    work: Array, start: int, rate: single, shift: single, first: single, antialias: single
) -> bool:
    """Set the phase step and the weight of the first offset, unless all of that is aliased."""
    ends = rate * single(start) + shift, rate * single(start + _TILE - 1) + shift
    if antialias * min(ends) >= 0.5 or antialias * max(ends) <= -0.5:
        return False
    for k in range(_TILE):
        turns = rate * single(np.int32(start + k)) + shift
        gain = unaliased(antialias * turns)
        work[_STEP + k], work[_STEP + _TILE + k] = phasor(turns)
        cosine, sine = phasor(turns * first)
        work[_WEIGHT + k], work[_WEIGHT + _TILE + k] = gain * cosine, gain * sine
    return True


@inlined
def _horner(work: Array, terms: Array, k: int, real: single, imag: single) -> tuple[single, single]:
    """Advance a sum by one phase step, and add the next term."""
    cos, sin = work[_STEP + k], work[_STEP + _TILE + k]
    return terms[k] + real * cos - imag * sin, terms[_TILE + k] + imag * cos + real * sin


@kernel
def _stack(
    gather: Array, rates: Array, shifts: Array, first: single, antialias: single, out: Array
) -> None:
    offsets, wavenumbers = gather.shape[0], gather.shape[1] // 2
    tile = np.zeros((-(-offsets // 3) * 3, 2 * _TILE), np.float32)  # the last offset comes first
    work = np.empty(6 * _TILE, np.float32)
    for start in range(0, wavenumbers, _TILE):
        count = min(_TILE, wavenumbers - start)
        for j in range(offsets):
            source, target = gather[j, 2 * start :], tile[len(tile) - 1 - j]
            for k in range(count):
                target[k], target[_TILE + k] = source[2 * k], source[2 * k + 1]
        for row in range(len(rates)):
            target = out[row, 2 * start :]
            if not _set_phases(work, start, rates[row], shifts[row], first, antialias):
                continue
            for k in range(2 * _TILE):
                work[k] = 0
            for j in range(0, len(tile), 3):
                one, two, three = tile[j], tile[j + 1], tile[j + 2]
                for k in range(_TILE):
                    real, imag = _horner(work, one, k, work[k], work[_TILE + k])
                    real, imag = _horner(work, two, k, real, imag)
                    work[k], work[_TILE + k] = _horner(work, three, k, real, imag)
            for k in range(count):
                cos, sin = work[_WEIGHT + k], work[_WEIGHT + _TILE + k]
                target[2 * k] = work[k] * cos - work[_TILE + k] * sin
                target[2 * k + 1] = work[_TILE + k] * cos + work[k] * sin


@inlined
def _unwind(work: Array, terms: Array, k: int, real: single, imag: single) -> tuple[single, single]:
    """The adjoint of `_horner`."""
    cos, sin = work[_STEP + k], work[_STEP + _TILE + k]
    terms[k] += real
    terms[_TILE + k] += imag
    return real * cos + imag * sin, imag * cos - real * sin


@kernel
def _spread(
    stacks: Array, rates: Array, shifts: Array, first: single, antialias: single, out: Array
) -> None:
    offsets, wavenumbers = out.shape[0], out.shape[1] // 2
    work = np.zeros(6 * _TILE, np.float32)
    for start in range(0, wavenumbers, _TILE):
        count = min(_TILE, wavenumbers - start)
        tile = np.zeros((offsets, 2 * _TILE), np.float32)
        for row in range(len(rates)):
            source = stacks[row, 2 * start :]
            if not _set_phases(work, start, rates[row], shifts[row], first, antialias):
                continue
            for k in range(count):
                cos, sin = work[_WEIGHT + k], work[_WEIGHT + _TILE + k]
                work[k] = source[2 * k] * cos + source[2 * k + 1] * sin
                work[_TILE + k] = source[2 * k + 1] * cos - source[2 * k] * sin
            for j in range(offsets):
                terms = tile[j]
                for k in range(_TILE):
                    work[k], work[_TILE + k] = _unwind(work, terms, k, work[k], work[_TILE + k])
        for j in range(offsets):
            terms, target = tile[j], out[j, 2 * start :]
            for k in range(count):
                target[2 * k], target[2 * k + 1] = terms[k], terms[_TILE + k]
