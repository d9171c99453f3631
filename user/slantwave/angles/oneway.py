"""One step in depth, for kernels: phase shift, with split steps where the velocity varies sideways.

A wave is carried as its spectrum over x, a table with a row for each wavenumber, in the order of a
discrete transform. A row holds a block of `LANES` frequencies. Low frequencies have no short waves,
so each block takes each step on the coarsest grid that will hold it: a `plan` of the transform,
over the same length of line. The rows outside that grid's band are zero.
"""

from typing import NamedTuple

import numpy as np

from slantwave.angles.steps import BORDER, Steps
from slantwave.common.arrays import Array, Floats
from slantwave.common.kernels import inlined, subroutine
from slantwave.common.vectors import add, aligned_zeros, store
from slantwave.earth.anisotropy import ISOTROPIC, anisotropic_wavenumber
from slantwave.earth.slowness import vertical_wavenumber
from slantwave.signals.fourier import LANES, VECTORS, Plans, transform
from slantwave.signals.phasors import F, phasor

load, joined, uniform = VECTORS.load, VECTORS.joined, VECTORS.uniform


class Workspace(NamedTuple):
    """What one thread needs to take steps with some blocks of frequencies.

    Factors are made by plain loops over all rows and lanes, which the compiler can vectorise. So
    ``hertz`` repeats each block's frequencies for every row, and ``kx`` each row's wavenumber for
    every lane. ``damping`` is the frequencies' imaginary part. The rest is scratch.
    """

    plans: Plans
    hertz: Floats
    kx: Floats
    damping: F
    slowness: Floats
    gains: Floats
    cosines: Floats
    sines: Floats
    field: Floats
    table: Floats

    @classmethod
    def of(cls, plans: Plans, frequencies: Floats, damping: float) -> "Workspace":
        """For ``frequencies`` by block and lane, whose ``damping`` is in radians a second."""
        width = int(plans.sizes[-1])
        return cls(
            plans,
            np.tile(frequencies.astype(F), width),
            np.repeat(np.arange(width, dtype=F) / width, LANES),
            F(damping / (2 * np.pi)),
            *aligned_zeros(2, width),
            *aligned_zeros(2, width, LANES),
            *aligned_zeros(2, width, 2 * LANES),
        )


@subroutine
def step_down(
    spectrum: Array, steps: Steps, step: int, sign: F, block: int, plan: int, work: Workspace
) -> bool:
    """Carry a ``spectrum`` down: forward in time if ``sign`` is 1, and backward if it is -1.

    Says whether it has left the wave in ``work.field`` too, on the grid of the ``plan``.
    """
    size, places = work.plans.sizes[plan], work.plans.places[plan]
    field, table, cosines, sines = work.field, work.table, work.cosines, work.sines
    if not steps.absorbing[step]:
        _shift(spectrum, steps, step, sign, block, size, work)
        return False
    _average(steps, step, size, work)
    for reference in range(steps.counts[step]):
        _phase_factors(steps, step, reference, sign, block, size, work)
        for k in range(-(size // 2), (size + 1) // 2):
            store(table, places[k + size * (k < 0)], joined(cosines, sines, abs(k)) * row(spectrum, k))
        transform(table, work.plans, plan)
        shares = _shares(steps, step, reference, size, work)
        for x in range(size):
            share = shares[x] * load(table, x)
            store(field, x, load(field, x) + share if reference else share)
    _screen(steps, step, sign, block, size, work)
    for x in range(size):
        screened = joined(cosines, sines, x) * load(field, x)
        store(field, x, screened)
        store(table, places[x], screened)
    confine(spectrum, size, 0)
    add_transform(spectrum, table, work.plans, plan, size, F(1 / size))
    return True


@subroutine
def step_up(
    spectrum: Array, steps: Steps, step: int, sign: F, block: int, plan: int, work: Workspace
) -> None:
    """The adjoint of `step_down`."""
    size, places = work.plans.sizes[plan], work.plans.places[plan]
    field, table, cosines, sines = work.field, work.table, work.cosines, work.sines
    if not steps.absorbing[step]:
        _shift(spectrum, steps, step, -sign, block, size, work)
        return
    _average(steps, step, size, work)
    to_space(spectrum, field, work.plans, plan, size)
    _screen(steps, step, -sign, block, size, work)
    for x in range(size):
        store(field, x, F(1 / size) * (joined(cosines, sines, x) * load(field, x)))
    confine(spectrum, size, 0)
    for reference in range(steps.counts[step]):
        shares = _shares(steps, step, reference, size, work)
        for x in range(size):
            store(table, places[x], shares[x] * load(field, x))
        transform(table, work.plans, plan)
        _phase_factors(steps, step, reference, -sign, block, size, work)
        for k in range(-(size // 2), (size + 1) // 2):
            shifted = joined(cosines, sines, abs(k)) * load(table, size * (k > 0) - k)
            add(spectrum, k + len(spectrum) * (k < 0), shifted)


@inlined
def row(spectrum: Array, k: int) -> Array:
    """The value at a wavenumber of either sign."""
    return load(spectrum, k + len(spectrum) * (k < 0))


@subroutine
def to_space(spectrum: Array, field: Array, plans: Plans, plan: int, band: int) -> None:
    """Sum the waves in the ``band`` of a ``spectrum``, on the grid of a ``plan``."""
    size, places = plans.sizes[plan], plans.places[plan]
    for k in range((band + 1) // 2, size - band // 2):
        store(field, places[k], uniform(F(0)))
    for k in range(-(band // 2), (band + 1) // 2):
        store(field, places[k + size * (k < 0)], row(spectrum, k))
    transform(field, plans, plan)


@subroutine
def add_transform(
    spectrum: Array, table: Array, plans: Plans, plan: int, band: int, scale: F
) -> None:
    """The adjoint of `to_space`, scaled, for a ``table`` that has each sample in its place."""
    transform(table, plans, plan)
    size = plans.sizes[plan]
    for k in range(-(band // 2), (band + 1) // 2):
        add(spectrum, k + len(spectrum) * (k < 0), scale * load(table, size * (k > 0) - k))


@inlined
def confine(spectrum: Array, band: int, new_band: int) -> None:
    """Clear the rows of a ``band`` that lie outside a new one."""
    for k in range((new_band + 1) // 2, (band + 1) // 2):
        store(spectrum, k, uniform(F(0)))
    for k in range(new_band // 2, band // 2):
        store(spectrum, len(spectrum) - 1 - k, uniform(F(0)))


@inlined
def _shift(
    spectrum: Array, steps: Steps, step: int, sign: F, block: int, size: int, work: Workspace
) -> None:
    _phase_factors(steps, step, 0, sign, block, size, work)
    for k in range(-(size // 2), (size + 1) // 2):
        shifted = joined(work.cosines, work.sines, abs(k)) * row(spectrum, k)
        store(spectrum, k + len(spectrum) * (k < 0), shifted)


@subroutine
def _phase_factors(
    steps: Steps, step: int, reference: int, sign: F, block: int, size: int, work: Workspace
) -> None:
    """exp(2πi kz dz), or its conjugate. Where a `_screen` follows, the vertical wave's is left out."""
    dz = F(steps.thickness[step])
    time, moduli = F(dz * steps.references[step, reference]), steps.moduli[step, reference]
    screened = time if steps.absorbing[step] else F(0)
    c11, other, coupling = moduli[0], moduli[1], moduli[2]
    hertz, kx, damping = work.hertz[block], work.kx, work.damping
    cosines, sines, count = work.cosines.ravel(), work.sines.ravel(), (size // 2 + 1) * LANES
    if (c11, other, coupling) == ISOTROPIC:
        for at in range(count):
            cosines[at], sines[at] = vertical_wavenumber(time * hertz[at], time * damping, dz * kx[at])
    else:
        for at in range(count):
            cosines[at], sines[at] = anisotropic_wavenumber(
                time * hertz[at], time * damping, dz * kx[at], c11, other, coupling
            )
    for at in range(count):
        gain = _decay(F(2 * np.pi) * (sines[at] - screened * damping))
        cosine, sine = phasor(cosines[at] - screened * hertz[at])
        cosines[at], sines[at] = gain * cosine, sign * gain * sine


@subroutine
def _average(steps: Steps, step: int, size: int, work: Workspace) -> None:
    """The mean slowness in each cell of a grid of this ``size``."""
    times, slowness = steps.times[step], work.slowness
    cell, before = (len(times) - 1) / size, 0.0
    for x in range(-1, size):
        edge = 0.5 + cell * (x + 0.5)
        left = min(max(int(edge), 0), len(times) - 2)
        time = times[left] + (edge - left) * (times[left + 1] - times[left])
        slowness[max(x, 0)], before = (time - before) / cell, time


@inlined
def _shares(steps: Steps, step: int, reference: int, size: int, work: Workspace) -> Array:
    """The weight of a reference at each x, which falls linearly in velocity to the next ones."""
    shares, slowness, references = work.gains, work.slowness, steps.references[step]
    if steps.counts[step] == 1:
        shares[:size] = 1
        return shares
    own, ratio = F(references[reference]), F(references[1] / references[0])
    for x in range(size):
        excess = (own / slowness[x] - F(1)) / (ratio - F(1))
        shares[x] = max(F(1) - max(excess, -ratio * excess), F(0))
    return shares


@subroutine
def _screen(steps: Steps, step: int, sign: F, block: int, size: int, work: Workspace) -> None:
    """The factor of a vertical wave at each x, with the absorption of the borders."""
    gains, slowness, hertz = work.gains, work.slowness, work.hertz[block]
    dz, absorbing, last = F(steps.thickness[step]), F(steps.absorbing[step]), F(len(gains) - 1)
    cell, damping = F(len(gains) / size), F(2 * np.pi) * work.damping
    for x in range(size):
        inside = max(F(1) - min(cell * F(x), last - cell * F(x)) / F(BORDER), F(0))
        gains[x] = _decay(absorbing * inside * inside + damping * dz * slowness[x])
    cosines, sines = work.cosines.ravel(), work.sines.ravel()
    for x in range(size):
        gain, delay = gains[x], sign * dz * slowness[x]
        for lane in range(LANES):
            cosines[LANES * x + lane] = gain
        for lane in range(LANES):
            sines[LANES * x + lane] = delay
    for at in range(size * LANES):
        gain, (cosine, sine) = cosines[at], phasor(sines[at] * hertz[at])
        cosines[at], sines[at] = gain * cosine, gain * sine


@inlined
def _decay(exponent: F) -> F:
    """exp(-exponent), in a form that vectorises: exact for a small one, and falling for any."""
    part = F(0.25) * exponent
    root = F(1) / (F(1) + part * (F(1) + part * (F(1 / 2) + part * (F(1 / 6) + part * F(1 / 24)))))
    return (root * root) * (root * root)
