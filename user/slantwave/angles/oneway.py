"""One step in depth, for kernels: phase shift, with split steps where the velocity varies sideways.

A wave is carried as its spectrum over x, a table with a row for each wavenumber, in the order of a
discrete transform. A row holds a block of `LANES` frequencies. Low frequencies have no short waves,
so each block takes each step on the coarsest grid that will hold it: a `plan` of the transform,
over the same length of line. The rows outside that grid's band are zero.
"""

from typing import NamedTuple

import numpy as np

from slantwave.angles.steps import BORDER, Steps
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, subroutine
from slantwave.common.vectors import add, aligned_zeros, store
from slantwave.earth.anisotropy import ISOTROPIC, anisotropic_wavenumber
from slantwave.earth.slowness import vertical_wavenumber
from slantwave.signals.fourier import LANES, VECTORS, Plans, transform
from slantwave.signals.phasors import F, phasor

load, joined, fill, uniform = VECTORS.load, VECTORS.joined, VECTORS.fill, VECTORS.uniform


class Wave(NamedTuple):
    """Some blocks of a wave's frequencies, on their way through the ``steps``.

    ``sign`` is 1 if it goes forward in time, and -1 if backward. The arrays are by block:

    Attributes
    ----------
    spectra
        The wave itself.
    plans
        The grid of each step.
    shifts, held
        The cosines and sines of each reference's phase shift, and the kind of step and the plan
        that they were made for.
    """

    steps: Steps
    sign: F
    spectra: Floats
    plans: Integers
    shifts: Floats
    held: Integers

    @classmethod
    def silent(cls, steps: Steps, sign: int, frequencies: Floats, plans: Plans) -> "Wave":
        """Before any station has fed it, for ``frequencies`` by block and lane."""
        blocks, width = len(frequencies), plans.sizes[-1]
        needed = 2 * width * steps.wavenumbers(frequencies.max(axis=1))
        return cls(
            steps,
            F(sign),
            aligned_zeros(blocks, width, 2 * LANES),
            np.searchsorted(plans.sizes[:-1], needed).T.copy(),
            aligned_zeros(blocks, steps.counts.max(), 2, (width // 2 + 1) * LANES),
            np.full((blocks, 2), -1),
        )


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
    columns: Floats
    screen: Floats
    tables: Floats

    @classmethod
    def of(cls, frequencies: Floats, damping: float, plans: Plans, nref: int) -> "Workspace":
        """For ``frequencies`` by block and lane, whose ``damping`` is in radians a second."""
        width = plans.sizes[-1]
        return cls(
            plans,
            np.tile(frequencies.astype(F), width),
            np.repeat(np.arange(width) / width, LANES).astype(F),
            F(damping / (2 * np.pi)),
            aligned_zeros(3, width),
            aligned_zeros(2, width * LANES),
            aligned_zeros(nref + 1, width, 2 * LANES),
        )


@subroutine
def step_down(wave: Wave, step: int, block: int, work: Workspace, field: Array) -> None:
    """Carry a block down a step, and give its ``field`` there on the finest grid."""
    plans, plan, fine = work.plans, wave.plans[block, step], len(work.plans.sizes) - 1
    spectrum, size, places = wave.spectra[block], plans.sizes[plan], plans.places[plan]
    shifts, count = wave.shifts[block], wave.steps.counts[step]
    _prepare(wave, step, block, wave.sign, work)
    if not wave.steps.absorbing[step]:
        _shift(spectrum, shifts[0], size)
        to_space(spectrum, field, plans, fine, size)
        return
    for reference in range(count):
        table, cosines, sines = work.tables[reference], shifts[reference, 0], shifts[reference, 1]
        for k in range(size // 2 + 1):
            shift = joined(cosines, sines, k)
            store(table, places[k], shift * load(spectrum, k))
            if k:
                store(table, places[np.uintp(size - k)], shift * load(spectrum, len(spectrum) - k))
        transform(table, plans, plan)
    table, ranks, cosines, sines = work.tables[count], work.columns[1], work.screen[0], work.screen[1]
    for x in range(size):
        lower = max(np.int32(ranks[x]), 0)
        blend = load(work.tables[lower], x)
        if count > 1:
            blend = blend + (ranks[x] - F(lower)) * (load(work.tables[lower + 1], x) - blend)
        blend = joined(cosines, sines, x) * blend
        store(table, places[x], blend)
        if plan == fine:
            store(field, x, blend)
    confine(spectrum, size, 0)
    add_transform(spectrum, table, plans, plan, size, F(1 / size))
    if plan != fine:
        to_space(spectrum, field, plans, fine, size)


@subroutine
def step_up(wave: Wave, step: int, block: int, work: Workspace) -> None:
    """The adjoint of `step_down`, once the field's transform has been added to the block."""
    plans, plan = work.plans, wave.plans[block, step]
    spectrum, size, places = wave.spectra[block], plans.sizes[plan], plans.places[plan]
    shifts, field, table, ranks = wave.shifts[block], work.tables[0], work.tables[1], work.columns[1]
    _prepare(wave, step, block, -wave.sign, work)
    if not wave.steps.absorbing[step]:
        _shift(spectrum, shifts[0], size)
        return
    to_space(spectrum, field, plans, plan, size)
    for x in range(size):
        store(field, x, F(1 / size) * (joined(work.screen[0], work.screen[1], x) * load(field, x)))
    confine(spectrum, size, 0)
    for reference in range(wave.steps.counts[step]):
        for x in range(size):
            store(table, places[x], max(F(1) - abs(ranks[x] - F(reference)), F(0)) * load(field, x))
        transform(table, plans, plan)
        cosines, sines = shifts[reference, 0], shifts[reference, 1]
        for k in range(-(size // 2), (size + 1) // 2):
            shifted = joined(cosines, sines, abs(k)) * load(table, size * (k > 0) - k)
            add(spectrum, k + len(spectrum) * (k < 0), shifted)


@subroutine
def to_space(spectrum: Array, field: Array, plans: Plans, plan: int, band: int) -> None:
    """Sum the waves in the ``band`` of a ``spectrum``, on the grid of a ``plan``."""
    size, places = plans.sizes[plan], plans.places[plan]
    for k in range((band + 1) // 2):
        store(field, places[k], load(spectrum, k))
    for place in places[(band + 1) // 2 : size - band // 2]:
        store(field, place, uniform(F(0)))
    for k in range(1, band // 2 + 1):
        store(field, places[np.uintp(size - k)], load(spectrum, len(spectrum) - k))
    transform(field, plans, plan)


@subroutine
def add_transform(
    spectrum: Array, table: Array, plans: Plans, plan: int, band: int, scale: F
) -> None:
    """The adjoint of `to_space`, scaled, for a ``table`` that has each sample in its place."""
    transform(table, plans, plan)
    size = plans.sizes[plan]
    for k in range((band + 1) // 2):
        add(spectrum, k, scale * load(table, size - k if k else 0))
    for k in range(1, band // 2 + 1):
        add(spectrum, len(spectrum) - k, scale * load(table, k))


@inlined
def confine(spectrum: Array, band: int, new_band: int) -> None:
    """Clear the rows of a ``band`` that lie outside a new one."""
    for k in range((new_band + 1) // 2, (band + 1) // 2):
        store(spectrum, k, uniform(F(0)))
    for k in range(new_band // 2, band // 2):
        store(spectrum, len(spectrum) - 1 - k, uniform(F(0)))


@inlined
def _shift(spectrum: Array, shift: Array, band: int) -> None:
    for k in range((band + 1) // 2):
        store(spectrum, k, joined(shift[0], shift[1], k) * load(spectrum, k))
    for k in range(1, band // 2 + 1):
        row = len(spectrum) - k
        store(spectrum, row, joined(shift[0], shift[1], k) * load(spectrum, row))


@subroutine
def _prepare(wave: Wave, step: int, block: int, sign: F, work: Workspace) -> None:
    """Make a step's phase shifts, unless they are held, and its screen."""
    steps, held, plan = wave.steps, wave.held[block], wave.plans[block, step]
    size, hertz = work.plans.sizes[plan], work.hertz[block]
    if held[0] != steps.kinds[step] or held[1] != plan:
        held[0], held[1] = steps.kinds[step], plan
        for reference in range(steps.counts[step]):
            shift = wave.shifts[block, reference]
            _phase_shift(steps, step, reference, sign, hertz, work.kx[: (size // 2 + 1) * LANES], work.damping, shift)
    if steps.absorbing[step]:
        slowness, ranks, gains = work.columns[0], work.columns[1], work.columns[2]
        _average(steps.times[step], slowness[:size])
        _rank(slowness[:size], steps.references[step, : steps.counts[step]], ranks)
        _screen(steps, step, sign, hertz, work.damping, slowness[:size], gains, work.screen)


@subroutine
def _phase_shift(
    steps: Steps, step: int, reference: int, sign: F, hertz: Array, kx: Array, damping: F, out: Array
) -> None:
    """exp(2πi kz dz), or its conjugate. Where a `_screen` follows, the vertical wave's is left out."""
    dz = F(steps.thickness[step])
    time, moduli = F(dz * steps.references[step, reference]), steps.moduli[step, reference]
    screened = time if steps.absorbing[step] else F(0)
    c11, other, coupling = moduli[0], moduli[1], moduli[2]
    cosines, sines = out[0], out[1]
    if (c11, other, coupling) == ISOTROPIC:
        for at in range(len(kx)):
            cosines[at], sines[at] = vertical_wavenumber(time * hertz[at], time * damping, dz * kx[at])
    else:
        for at in range(len(kx)):
            cosines[at], sines[at] = anisotropic_wavenumber(
                time * hertz[at], time * damping, dz * kx[at], c11, other, coupling
            )
    for at in range(len(kx)):
        gain = _decay(F(2 * np.pi) * (sines[at] - screened * damping))
        cosine, sine = phasor(cosines[at] - screened * hertz[at])
        cosines[at], sines[at] = gain * cosine, sign * gain * sine


@subroutine
def _average(times: Array, slowness: Array) -> None:
    """The mean slowness in each cell of a coarser grid."""
    cell, before = (len(times) - 1) / len(slowness), 0.0
    for x in range(-1, len(slowness)):
        edge = 0.5 + cell * (x + 0.5)
        left = min(max(int(edge), 0), len(times) - 2)
        time = times[left] + (edge - left) * (times[left + 1] - times[left])
        slowness[max(x, 0)], before = (time - before) / cell, time


@subroutine
def _rank(slowness: Array, references: Array, ranks: Array) -> None:
    """Where each slowness falls among the references, stopping just short of the last.

    Between two of them the scale is that of the logarithm, to the first term of its series.
    """
    ranks[: len(slowness)] = 0
    for upper in range(1, len(references)):
        middle = np.sqrt(references[upper - 1] * references[upper])
        scale = F(0.5 * (references[upper] + middle) / (references[upper] - middle))
        most = F(1) if upper + 1 < len(references) else F(1 - 1e-5)
        for x in range(len(slowness)):
            part = F(0.5) + scale * (slowness[x] - F(middle)) / (slowness[x] + F(middle))
            ranks[x] += min(max(part, F(0)), most)


@subroutine
def _screen(
    steps: Steps, step: int, sign: F, hertz: Array, damping: F, slowness: Array, gains: Array, out: Array
) -> None:
    """The factor of a vertical wave at each x, with the absorption of the borders."""
    dz, absorbing, last = F(steps.thickness[step]), F(steps.absorbing[step]), F(len(gains) - 1)
    cell, cosines, sines = F(len(gains) / len(slowness)), out[0], out[1]
    for x in range(len(slowness)):
        position = cell * F(np.int32(x))
        inside = max(F(1) - min(position, last - position) / F(BORDER), F(0))
        gains[x] = _decay(absorbing * inside * inside + F(2 * np.pi) * damping * dz * slowness[x])
    for x in range(len(slowness)):
        fill(cosines, x, gains[x])
        fill(sines, x, sign * dz * slowness[x])
    for at in range(len(slowness) * LANES):
        gain, (cosine, sine) = cosines[at], phasor(sines[at] * hertz[at])
        cosines[at], sines[at] = gain * cosine, gain * sine


@inlined
def _decay(exponent: F) -> F:
    """exp(-exponent), in a form that vectorises: exact for a small one, and falling for any."""
    part = F(0.25) * exponent
    root = F(1) / (F(1) + part * (F(1) + part * (F(1 / 2) + part * (F(1 / 6) + part * F(1 / 24)))))
    return (root * root) * (root * root)
