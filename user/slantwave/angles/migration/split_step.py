"""One step in depth, for kernels: phase shift, with split steps where the velocity varies sideways.

A wave is carried as its spectrum over x, in blocks of `LANES` frequencies. Low frequencies have no
short waves, so each block takes each step on the coarsest grid that will hold it, over the same
length of line. The rows of its spectrum outside that grid's band are zero.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.fft import (
    LANES,
    VECTORS,
    Plans,
    add_transform,
    confine,
    to_space,
    transform,
)
from slantwave._jit.kernels import inlined, subroutine
from slantwave._jit.vectors import add, aligned_zeros, store
from slantwave.angles.migration.step_factors import Factors, make_screen, make_shifts
from slantwave.angles.migration.step_plan import DepthSteps
from slantwave.common.arrays import Array, Floats, Integers, single

load, joined = VECTORS.load, VECTORS.joined


class Wave(NamedTuple):
    """Some blocks of a wave's frequencies, on their way through the ``steps``.

    Attributes
    ----------
    sign
        1 if it goes forward in time, and -1 if backward.
    spectra
        Each block's spectrum.
    plans
        The grid of each block in each step, as the number of its transform's plan.
    shifts, held
        Each block's phase shifts, and the kind of step and the plan that they were made for.
    """

    steps: DepthSteps
    sign: single
    spectra: Floats
    plans: Integers
    shifts: Floats
    held: Integers

    @classmethod
    def silent(cls, steps: DepthSteps, sign: int, frequencies: Floats, plans: Plans) -> "Wave":
        """A wave that no station has fed yet, for ``frequencies`` by block and lane."""
        blocks, width = len(frequencies), plans.sizes[-1]
        needed = 2 * width * steps.wavenumbers(frequencies.max(axis=1))
        return cls(
            steps,
            single(sign),
            aligned_zeros(blocks, width, 2 * LANES),
            np.searchsorted(plans.sizes[:-1], needed).T.copy(),
            aligned_zeros(blocks, steps.counts.max(), 2, (width // 2 + 1) * LANES),
            np.full((blocks, 2), -1),
        )


class Workspace(NamedTuple):
    """What a thread needs to take steps. It has a table for each reference, and one more."""

    plans: Plans
    factors: Factors
    tables: Floats


@subroutine
def step_down(wave: Wave, step: int, block: int, work: Workspace, field: Array) -> None:
    """Carry a block down a step, and give its ``field`` there on the finest grid."""
    plans, plan, fine = work.plans, wave.plans[block, step], len(work.plans.sizes) - 1
    spectrum, size, places = wave.spectra[block], plans.sizes[plan], plans.places[plan]
    shifts, count, tables = wave.shifts[block], wave.steps.counts[step], work.tables
    _prepare(wave, step, block, wave.sign, work)
    if not wave.steps.absorbing[step]:
        _shift(spectrum, shifts[0, 0], shifts[0, 1], size)
        to_space(spectrum, field, plans, fine, size)
        return
    for reference in range(count):
        table, cosines, sines = tables[reference], shifts[reference, 0], shifts[reference, 1]
        for k in range(size // 2 + 1):
            shift = joined(cosines, sines, k)
            store(table, places[k], shift * load(spectrum, k))
            if k:
                store(table, places[np.uintp(size - k)], shift * load(spectrum, len(spectrum) - k))
        transform(table, plans, plan)
    ranks, cosines, sines = work.factors.ranks, work.factors.screen[0], work.factors.screen[1]
    for x in range(size):
        lower = max(int(ranks[x]), 0)
        one, other = load(tables[lower], x), load(tables[min(lower + 1, count - 1)], x)
        blend = joined(cosines, sines, x) * (one + (ranks[x] - single(lower)) * (other - one))
        store(tables[count], places[x], blend)
        if plan == fine:
            store(field, x, blend)
    confine(spectrum, size, 0)
    add_transform(spectrum, tables[count], plans, plan, size, single(1 / size))
    if plan != fine:
        to_space(spectrum, field, plans, fine, size)


@subroutine
def step_up(wave: Wave, step: int, block: int, work: Workspace) -> None:
    """The adjoint of `step_down`, once the field's transform has been added to the block."""
    plans, plan, field, table = work.plans, wave.plans[block, step], work.tables[0], work.tables[1]
    spectrum, size, places = wave.spectra[block], plans.sizes[plan], plans.places[plan]
    shifts = wave.shifts[block]
    _prepare(wave, step, block, -wave.sign, work)
    if not wave.steps.absorbing[step]:
        _shift(spectrum, shifts[0, 0], shifts[0, 1], size)
        return
    to_space(spectrum, field, plans, plan, size)
    ranks, cosines, sines = work.factors.ranks, work.factors.screen[0], work.factors.screen[1]
    for x in range(size):
        store(field, x, single(1 / size) * (joined(cosines, sines, x) * load(field, x)))
    confine(spectrum, size, 0)
    for reference in range(wave.steps.counts[step]):
        for x in range(size):
            store(
                table,
                places[x],
                max(single(1) - abs(ranks[x] - single(reference)), single(0)) * load(field, x),
            )
        transform(table, plans, plan)
        cosines, sines = shifts[reference, 0], shifts[reference, 1]
        for k in range(-(size // 2), (size + 1) // 2):
            shifted = joined(cosines, sines, abs(k)) * load(table, size * (k > 0) - k)
            add(spectrum, k + len(spectrum) * (k < 0), shifted)


@inlined
def _shift(spectrum: Array, cosines: Array, sines: Array, band: int) -> None:
    for k in range((band + 1) // 2):
        store(spectrum, k, joined(cosines, sines, k) * load(spectrum, k))
    for k in range(1, band // 2 + 1):
        row = len(spectrum) - k
        store(spectrum, row, joined(cosines, sines, k) * load(spectrum, row))


@inlined
def _prepare(wave: Wave, step: int, block: int, sign: single, work: Workspace) -> None:
    """Make a step's phase shifts, unless the last step's will do, and any screen."""
    steps, held, plan = wave.steps, wave.held[block], wave.plans[block, step]
    size = work.plans.sizes[plan]
    if held[0] != steps.kinds[step] or held[1] != plan:
        held[0], held[1] = steps.kinds[step], plan
        make_shifts(work.factors, steps, step, block, size, sign, wave.shifts[block])
    if steps.absorbing[step]:
        make_screen(work.factors, steps, step, block, size, sign)
