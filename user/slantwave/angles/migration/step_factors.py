"""What a step in depth multiplies a block of frequencies by, for kernels.

Each factor is a pair of plain arrays, its cosines and its sines, with the lanes of one row after
those of another. So a plain loop makes them, which the compiler can vectorise.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.fft import LANES, VECTORS
from slantwave._jit.kernels import inlined, subroutine
from slantwave._jit.phasors import phasor
from slantwave._jit.vectors import aligned_zeros
from slantwave.angles.migration.step_plan import BORDER, DepthSteps
from slantwave.common.arrays import Array, Floats, single
from slantwave.earth.anisotropy import ISOTROPIC, anisotropic_wavenumber
from slantwave.earth.slowness import vertical_wavenumber

fill = VECTORS.fill


class Factors(NamedTuple):
    """What factors are made from, and room for those that change at every step.

    Attributes
    ----------
    hertz, damping
        Each block's frequencies, repeated for every row; and their imaginary part.
    kx
        Each row's wavenumber in cycles per x step, repeated for every lane.
    slowness, gains, ranks, screen
        At each x of the last step's grid, as `make_screen` left them.
    """

    hertz: Floats
    damping: single
    kx: Floats
    slowness: Floats
    gains: Floats
    ranks: Floats
    screen: Floats

    @classmethod
    def of(cls, frequencies: Floats, damping: float, width: int) -> "Factors":
        """The tables of ``frequencies`` by block and lane. ``damping`` is in radians a second."""
        slowness, gains, ranks = aligned_zeros(3, width)
        kx = np.repeat(np.arange(width) / width, LANES).astype(single)
        hertz, screen = np.tile(frequencies.astype(single), width), aligned_zeros(2, width * LANES)
        return cls(hertz, single(damping / (2 * np.pi)), kx, slowness, gains, ranks, screen)


@subroutine
def make_shifts(
    factors: Factors,
    steps: DepthSteps,
    step: int,
    block: int,
    size: int,
    sign: single,
    shifts: Array,
) -> None:
    """Each reference's exp(2πi kz dz), or its conjugate, up to the Nyquist of a grid's ``size``.

    Where a screen follows, the factor of the vertical wave is left to that.
    """
    dz, count = single(steps.thickness[step]), (size // 2 + 1) * LANES
    hertz, damping, kx = factors.hertz[block], factors.damping, factors.kx
    for reference in range(steps.counts[step]):
        real, imag = shifts[reference, 0], shifts[reference, 1]
        time, moduli = single(dz * steps.references[step, reference]), steps.moduli[step, reference]
        c11, other, coupling = moduli[0], moduli[1], moduli[2]
        if (c11, other, coupling) == ISOTROPIC:
            for at in range(count):
                real[at], imag[at] = vertical_wavenumber(
                    time * hertz[at], time * damping, dz * kx[at]
                )
        else:
            for at in range(count):
                real[at], imag[at] = anisotropic_wavenumber(
                    time * hertz[at], time * damping, dz * kx[at], c11, other, coupling
                )
        screened = time if steps.absorbing[step] else single(0)
        for at in range(count):  # a loop of its own, as one chain of so many steps would stall
            gain = _decay(single(2 * np.pi) * (imag[at] - screened * damping))
            cosine, sine = phasor(real[at] - screened * hertz[at])
            real[at], imag[at] = gain * cosine, sign * gain * sine


@subroutine
def make_screen(
    factors: Factors, steps: DepthSteps, step: int, block: int, size: int, sign: single
) -> None:
    """The factor of a vertical wave at each x of a grid of this ``size``, with the absorption."""
    slowness, gains, width = factors.slowness[:size], factors.gains, len(factors.gains)
    _average(steps.times[step], slowness)
    _rank(slowness, steps.references[step, : steps.counts[step]], factors.ranks)
    dz, absorbing = single(steps.thickness[step]), single(steps.absorbing[step])
    for x in range(size):
        place = single(width / size) * single(np.int32(x))
        inside = max(single(1) - min(place, single(width - 1) - place) / single(BORDER), single(0))
        damping = single(2 * np.pi) * factors.damping * dz * slowness[x]
        gains[x] = _decay(absorbing * inside * inside + damping)
    hertz, cosines, sines = factors.hertz[block], factors.screen[0], factors.screen[1]
    for x in range(size):
        fill(cosines, x, gains[x])
        fill(sines, x, sign * dz * slowness[x])
    for at in range(size * LANES):
        gain, (cosine, sine) = cosines[at], phasor(sines[at] * hertz[at])
        cosines[at], sines[at] = gain * cosine, gain * sine


@inlined
def _average(times: Array, slowness: Array) -> None:
    """The mean slowness in each cell of a coarser grid, whose first sample is the fine one's."""
    cell, before = (len(times) - 1) / len(slowness), 0.0
    for x in range(-1, len(slowness)):
        edge = 0.5 + cell * (x + 0.5)
        left = min(max(int(edge), 0), len(times) - 2)
        time = times[left] + (edge - left) * (times[left + 1] - times[left])
        slowness[max(x, 0)], before = (time - before) / cell, time


@inlined
def _rank(slowness: Array, references: Array, ranks: Array) -> None:
    """Where each slowness falls among the references: 1.5 is midway between the second and third.

    Between two of them the scale is the logarithm's, to the first term of its series.
    """
    ranks[: len(slowness)] = 0
    for upper in range(1, len(references)):
        middle = np.sqrt(references[upper - 1] * references[upper])
        scale = single(0.5 * (references[upper] + middle) / (references[upper] - middle))
        for x in range(len(slowness)):
            part = single(0.5) + scale * (slowness[x] - single(middle)) / (
                slowness[x] + single(middle)
            )
            ranks[x] += min(max(part, single(0)), single(1))


@inlined
def _decay(exponent: single) -> single:
    """exp(-exponent), in a form that vectorises: exact for a small one, and falling for any."""
    part = single(0.25) * exponent
    root = single(1) / (
        single(1)
        + part
        * (single(1) + part * (single(1 / 2) + part * (single(1 / 6) + part * single(1 / 24))))
    )
    return (root * root) * (root * root)
