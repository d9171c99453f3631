"""One-way extrapolation in depth: phase shift, with split steps where the velocity varies sideways.

A wavefield is a complex array of position (or wavenumber) by frequency. Frequency is the vector
lane of both kernels, which make their phase factors as they go.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.kernels import inlined, kernel
from slantwave.earth.anisotropy import ISOTROPIC, anisotropic_wavenumber
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_wavenumber
from slantwave.signals.phasors import F, phasor

BORDER = 40
"""Samples on each side of a wavefield that absorb what enters them."""

_ABSORPTION = 0.4
"""At the outer edge of the border, per x step of depth."""

_COASTING = 4
"""How many x steps of depth a layered medium may be crossed for without absorbing."""

_SPACING = math.log(1.1)
"""The widest gap wanted between reference velocities."""

_NEARLY_LAYERED = math.log(1.01)


class Step(NamedTuple):
    """One step in depth.

    ``references`` are slownesses. For each x, ``place`` is where its ``slowness`` falls among them
    and ``gain`` its absorption and damping. With no ``gain`` the step is a phase shift alone.
    Under anisotropy, each reference has a row of ``moduli``.
    """

    thickness: float
    references: Floats
    slowness: Floats
    place: Floats
    gain: Floats | None
    moduli: Floats | None


def plan_steps(
    leg: Layers, x: Axis, nref: int, damping: float, moduli: Floats | None = None
) -> list[Step]:
    """The steps of a leg whose columns are at ``x``, with up to ``nref`` references each.

    A reference takes the ``moduli`` of the column that is most like it, and nearest the middle.
    """
    thickness, slowness = leg.thickness, np.broadcast_to(leg.slowness, (len(leg), x.n))
    lowest = slowness.min(axis=1)
    contrast = np.log(slowness / lowest[:, None])
    spread = contrast.max(axis=1)
    counts = np.where(spread < _NEARLY_LAYERED, 1, np.minimum(np.ceil(spread / _SPACING) + 1, nref))
    places = contrast * ((counts - 1) / np.maximum(spread, _NEARLY_LAYERED))[:, None]
    inward = np.minimum(np.arange(x.n), np.arange(x.n)[::-1])
    absorption = _ABSORPTION / x.d * np.maximum(1 - inward / BORDER, 0) ** 2

    steps: list[Step] = []
    coasted = 0.0
    for dz, row, place, least, span, count in zip(
        thickness, slowness, places, lowest, spread, counts, strict=True
    ):
        coasted += dz
        gain = None
        if span > 1e-6 or coasted >= _COASTING * x.d:
            gain, coasted = np.exp(-coasted * absorption - damping * dz * row), 0.0
        if count > 1:
            references = least * np.exp(span / (count - 1) * np.arange(count))
        else:
            references = row.mean(keepdims=True)
        rocks = None
        if moduli is not None:
            unlike = np.abs(np.log(row / references[:, None])) - _NEARLY_LAYERED * inward / x.n
            rocks = np.broadcast_to(moduli[len(steps)], (x.n, 3))[unlike.argmin(axis=1)]
        steps.append(Step(dz, references, row, place, gain, rocks))
    return steps


@dataclass(frozen=True, eq=False)
class Extrapolator:
    """Carries ``frequencies`` down: forward in time if ``sign`` is 1, and backward if it is -1."""

    x: Axis
    frequencies: Floats
    damping: float
    sign: int

    def down(self, spectrum: Complexes, step: Step) -> tuple[Complexes, Complexes]:
        """The wavenumber spectrum and the wavefield one step under ``spectrum``."""
        if step.gain is None:
            below = self._shifted(spectrum, step, 0, self.sign)
            return below, to_space(below, keep=True)
        field = np.zeros_like(spectrum)
        for reference in range(len(step.references)):
            shifted = to_space(self._shifted(spectrum, step, reference, self.sign))
            self._add_screened(shifted, step, reference, self.sign, field)
        return to_wavenumber(field, keep=True), field

    def up(self, spectrum: Complexes, field: Complexes, step: Step) -> Complexes:
        """The adjoint of `down`. It overwrites both arrays."""
        if step.gain is None:
            return self._shifted(spectrum + to_wavenumber(field), step, 0, -self.sign)
        field += to_space(spectrum)
        above = np.zeros_like(field)
        for reference in range(len(step.references)):
            screened = np.zeros_like(field)
            self._add_screened(field, step, reference, -self.sign, screened)
            above += self._shifted(to_wavenumber(screened), step, reference, -self.sign)
        return above

    def _shifted(self, spectrum: Complexes, step: Step, reference: int, sign: int) -> Complexes:
        time = step.thickness * step.references[reference]
        shifted = np.empty_like(spectrum)
        _phase_shift(
            spectrum.view(F),
            (time * self.frequencies).astype(F),
            F(time * self.damping / (2 * np.pi)),
            F(step.thickness / (self.x.n * self.x.d)),
            F(sign),
            ISOTROPIC if step.moduli is None else tuple(step.moduli[reference].tolist()),
            shifted.view(F),
        )
        return shifted

    def _add_screened(
        self, field: Complexes, step: Step, reference: int, sign: int, total: Complexes
    ) -> None:
        """Add ``field`` where the reference counts, delayed to the true slowness there."""
        slowness = step.references[reference]
        share = np.maximum(1 - np.abs(step.place - reference), 0)
        gain = share * step.gain * math.exp(self.damping * step.thickness * slowness)
        delay = sign * step.thickness * (step.slowness - slowness)
        _add_delayed(field.view(F), gain, delay, self.frequencies.astype(F), total.view(F))


def to_wavenumber(field: Complexes, keep: bool = False) -> Complexes:
    """The unitary transform over position, which overwrites ``field`` unless told to ``keep``."""
    return np.asarray(scipy.fft.fft(field, axis=0, norm="ortho", overwrite_x=not keep))


def to_space(spectrum: Complexes, keep: bool = False) -> Complexes:
    """The inverse, and the adjoint, of `to_wavenumber`."""
    return np.asarray(scipy.fft.ifft(spectrum, axis=0, norm="ortho", overwrite_x=not keep))


@inlined
def _decay(exponent: F) -> F:
    """exp(-exponent), in a form that vectorises: exact for a small one, and falling for any."""
    part = F(0.25) * exponent
    root = F(1) / (F(1) + part * (F(1) + part * (F(1 / 2) + part * (F(1 / 6) + part * F(1 / 24)))))
    return (root * root) * (root * root)


@inlined
def _factor(kz: tuple[F, F], sign: F) -> tuple[F, F]:
    gain, (cosine, sine) = _decay(F(2 * np.pi) * kz[1]), phasor(kz[0])
    return gain * cosine, sign * gain * sine


@kernel
def _phase_shift(
    spectrum: Array,
    cycles: Array,
    damping: F,
    dk: F,
    sign: F,
    moduli: tuple[float, ...],
    out: Array,
) -> None:
    """Multiply by exp(2πi kz), or by its conjugate. All wavenumbers are in cycles per step."""
    count, lanes = spectrum.shape[0], len(cycles)
    cosines, sines = np.empty(lanes, np.float32), np.empty(lanes, np.float32)
    for row in range(count // 2 + 1):
        k = dk * F(row)
        if moduli == ISOTROPIC:
            for w in range(lanes):
                cosines[w], sines[w] = _factor(vertical_wavenumber(cycles[w], damping, k), sign)
        else:
            for w in range(lanes):
                kz = anisotropic_wavenumber(cycles[w], damping, k, moduli[0], moduli[1], moduli[2])
                cosines[w], sines[w] = _factor(kz, sign)
        for mirrored in (row, (count - row) % count):
            source, target = spectrum[mirrored], out[mirrored]
            for w in range(lanes):
                real, imag = source[2 * w], source[2 * w + 1]
                target[2 * w] = real * cosines[w] - imag * sines[w]
                target[2 * w + 1] = imag * cosines[w] + real * sines[w]


@kernel
def _add_delayed(field: Array, gains: Array, delays: Array, hertz: Array, total: Array) -> None:
    for x in range(field.shape[0]):
        gain, delay = F(gains[x]), F(delays[x])
        if gain > 0:
            source, target = field[x], total[x]
            for w in range(len(hertz)):
                cosine, sine = phasor(delay * hertz[w])
                real, imag = gain * source[2 * w], gain * source[2 * w + 1]
                target[2 * w] += real * cosine - imag * sine
                target[2 * w + 1] += imag * cosine + real * sine
