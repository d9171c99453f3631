"""The compiled loop of a slant stack in the frequency domain, and of its adjoint."""

from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.phasors import phasor
from slantwave._jit.vectors import add, aligned_zeros, store
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.slant_frames.propagator.vectors import LANES, ROW, load, uniform


class Shifts(NamedTuple):
    """The delays of a slant stack. Sum ``i`` has the terms ``starts[i]`` to ``starts[i + 1]``.

    For the ray parameter number ``j``, trace ``rows`` is delayed by
    ``first + j * step + lift * vertical[j]`` seconds, where ``lift`` is its source's depth less the
    mean, and ``vertical`` the plane wave's vertical slowness.
    """

    starts: Integers
    rows: Integers
    weight: Floats
    first: Floats
    step: Floats
    lift: Floats
    vertical: Floats


def slant_stack(
    traces: Array, sums: Array, places: Array, shifts: Shifts, frequencies: Array, stack: bool
) -> None:
    """Add the delayed spectra ``traces`` to ``sums[places]`` if ``stack``; else do the adjoint."""
    _slant(traces, sums, places, shifts, frequencies, stack, aligned_zeros(sums.shape[1] + 1, ROW))


@inlined
def _delay(spare: Array, frequencies: Array, time: np.float32) -> Array:
    """The value that delays a block of ``frequencies`` by ``time``."""
    for lane in range(LANES):
        spare[0, lane], spare[0, LANES + lane] = phasor(frequencies[lane] * time)
    return load(spare, 0)


@inlined
def _unpack(values: Array, rows: Array, index: int) -> None:
    for lane in range(LANES):
        rows[index, lane], rows[index, LANES + lane] = values[lane].real, values[lane].imag


@inlined
def _add_packed(rows: Array, index: int, values: Array) -> None:
    for lane in range(LANES):
        values[lane] += np.complex64(complex(rows[index, lane], rows[index, LANES + lane]))


@kernel
def _slant(
    traces: Array,
    sums: Array,
    places: Array,
    shifts: Shifts,
    frequencies: Array,
    stack: bool,
    scratch: Array,
) -> None:
    """The ray parameters are evenly spaced, so each one's factor is the last's times a constant."""
    count, sign, zero = sums.shape[1], np.float32(1 if stack else -1), uniform(np.float32(0))
    held, spare = scratch[:count], scratch[count:]
    for index in range(len(places)):
        for lane in range(0, len(frequencies), LANES):
            block = frequencies[lane : lane + LANES]
            for wave in range(count):
                if stack:
                    store(held, wave, zero)
                else:
                    _unpack(sums[places[index], wave, lane:], held, wave)
            for term in range(shifts.starts[index], shifts.starts[index + 1]):
                trace, lift = traces[shifts.rows[term], lane:], sign * shifts.lift[term]
                factor = shifts.weight[term] * _delay(spare, block, sign * shifts.first[term])
                turn, total = _delay(spare, block, sign * shifts.step[term]), zero
                if stack:
                    _unpack(trace, spare, 0)
                    factor = factor * load(spare, 0)
                if stack and not lift:  # the usual case, with nothing to crowd the registers
                    for wave in range(count):
                        add(held, wave, factor)
                        factor = factor * turn
                    continue
                for wave in range(count):
                    value = factor
                    if lift:
                        value = factor * _delay(spare, block, lift * shifts.vertical[wave])
                    if stack:
                        add(held, wave, value)
                    else:
                        total = total + value * load(held, wave)
                    factor = factor * turn
                if not stack:
                    store(spare, 0, total)
                    _add_packed(spare, 0, trace)
            if stack:
                for wave in range(count):
                    _add_packed(held, wave, sums[places[index], wave, lane:])
