"""Wavefields as the compiled loops hold them, and the loops that act on one depth level.

A level is a table with a row for each trace, and a row holds `LANES` frequencies: see `vectors`.
"""

import math

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave._jit.phasors import phasor
from slantwave._jit.vectors import add, store
from slantwave.common.arrays import Array, Floats
from slantwave.signals.interpolation import LAGRANGE_RADIUS
from slantwave.slant_frames.propagator.vectors import LANES, load, uniform

# A filter is five rows: the pole and the gain of a recursion toward +x, the same toward -x, and
# the factor on the input itself.
RIGHT_POLE, RIGHT_GAIN, LEFT_POLE, LEFT_GAIN, DIRECT = range(5)
FILTER = 5

FLOOR = np.float32(1e-20)
"""Added in the recursions, whose tails would otherwise decay into slow denormal numbers."""

_ZERO, _ONE, _TWO = np.float32(0), np.float32(1), np.float32(2)


@inlined
def apply_filter(source: Array, target: Array, terms: Array, tilts: Array, shift: int) -> None:
    """Solve a tridiagonal system by its two recursions, and move the result ``shift`` traces.

    Each recursion is e = pole e + (this trace - tilt times the last), and adds gain times e. Both
    levels end in two spare rows: one of zeros, and one for what falls off the side.
    """
    count = len(source) - 2
    first, end = min(0, -shift), max(count, count - shift)
    carried = floor = uniform(FLOOR)
    pole, gain, tilt = load(terms, RIGHT_POLE), load(terms, RIGHT_GAIN), tilts[0]
    direct = load(terms, DIRECT)
    for trace in range(first, end):
        old = load(source, trace if 0 <= trace < count else count)
        total = old + carried
        carried = pole * total + (floor - tilt * old)
        new = trace + shift if 0 <= trace + shift < count else count + 1
        store(target, new, direct * old + gain * total)
    carried, pole, gain, tilt = floor, load(terms, LEFT_POLE), load(terms, LEFT_GAIN), tilts[1]
    for trace in range(end - 1, first - 1, -1):
        old = load(source, trace if 0 <= trace < count else count)
        total = old + carried
        carried = pole * total + (floor - tilt * old)
        add(target, trace + shift if 0 <= trace + shift < count else count + 1, gain * total)


@inlined
def absorb(level: Array, sponge: Array) -> None:
    """Scale the traces of both margins; ``sponge`` lists the factors from the outside in."""
    last = len(level) - 3
    for trace in range(len(sponge)):
        store(level, trace, sponge[trace] * load(level, trace))
        store(level, last - trace, sponge[trace] * load(level, last - trace))


@inlined
def delay(level: Array, times: Array, gains: Array, frequencies: Array) -> None:
    """Delay each trace by its own time, and scale it by its own gain."""
    for trace in range(len(times)):
        # Without abs the compiler tests the whole level for overlap, and gives up vectorising.
        row, time, gain = level[abs(trace)], times[trace], gains[trace]
        for lane in range(LANES):
            cosine, sine = phasor(frequencies[lane] * time)
            cosine, sine = gain * cosine, gain * sine
            a, b = row[lane], row[LANES + lane]
            row[lane], row[LANES + lane] = cosine * a - sine * b, cosine * b + sine * a


@inlined
def deflect(
    level: Array, spare: Array, quarters: Array, tilts: tuple[Array, Array], pivots: Array
) -> None:
    """Move the level sideways by a distance that varies with x, conserving its energy.

    This is Crank-Nicolson on a skew-symmetric difference. ``quarters`` holds a quarter of the
    distance, in traces, midway between each trace and the next. ``tilts`` multiply a shift by one
    trace toward +x, and one toward -x.
    """
    count = len(quarters)
    pivot, quarter, running = _ONE, _ZERO, uniform(_ZERO)
    for trace in range(count):
        running = load(level, trace) + quarter * pivot * (tilts[0] * running)
        store(spare, trace, running)
        pivot = pivots[trace] = _ONE / (_ONE + quarter * quarter * pivot)
        quarter = quarters[trace]
    running = uniform(_ZERO)
    for trace in range(count - 1, -1, -1):
        running = pivots[trace] * (load(spare, trace) - quarters[trace] * (tilts[1] * running))
        store(level, trace, _TWO * running - load(level, trace))


@inlined
def interpolated(level: Array, trace: int, taps: Array) -> Array:
    """The value that ``taps`` make of the traces around ``trace``."""
    total, lowest = uniform(_ZERO), trace - LAGRANGE_RADIUS
    for neighbour in range(max(lowest, 0), min(lowest + len(taps), len(level))):
        total = total + taps[neighbour - lowest] * load(level, neighbour)
    return total


@inlined
def copy(source: Array, target: Array, count: int) -> None:
    """Copy the first ``count`` traces."""
    for trace in range(count):
        store(target, trace, load(source, trace))


def normalised(panel: Floats) -> tuple[Floats, float]:
    """``panel`` brought to a peak near 1, far above the recursions' floor, and the factor back."""
    peak = float(max(panel.max(), -panel.min()))
    exponent = min(math.frexp(peak)[1], 127)
    return np.ldexp(panel, -exponent), 2.0**exponent if peak else 0.0
