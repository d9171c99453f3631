"""Wavefields as the compiled loops hold them, and the loops that act on one depth level.

A level is a table with a row for each trace. A row holds the real parts of `LANES` frequencies
and then their imaginary parts, so that a recursion along x is a vector operation on frequency.

Rows are picked through ``abs`` or a condition. With a plain counter the compiler would test for
overlap once for the whole level, fail that test, and run the loop one frequency at a time.
"""

import math

import numpy as np

from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.kernels import inlined

LANES = 32
ROW = 2 * LANES

# A filter is five rows: the pole and the gain of a recursion toward +x, the same toward -x, and
# the factor on the input itself. Its two running sums follow it in the work space.
RIGHT_POLE, RIGHT_GAIN, LEFT_POLE, LEFT_GAIN, DIRECT, _RIGHT_SUM, _LEFT_SUM = range(0, 7 * ROW, ROW)
FILTER, WORK = 5 * ROW, 7 * ROW

REACH = 4
"""Interpolation takes this many neighbours on either side."""

# Added in the recursions, whose tails would otherwise decay into slow denormal numbers.
_FLOOR = np.float32(1e-20)
_ZERO, _ONE, _TWO = np.float32(0), np.float32(1), np.float32(2)
_SINE = tuple(np.float32((-1) ** (n // 2) * np.pi**n / math.factorial(n)) for n in range(11, 0, -2))
_COSINE = tuple(
    np.float32((-1) ** (n // 2) * np.pi**n / math.factorial(n)) for n in range(12, -1, -2)
)


def aligned_zeros(*shape: int) -> Floats:
    """Single-precision zeros that start on a cache line."""
    size = math.prod(shape)
    memory = np.zeros(size + 16, np.float32)
    first = -memory.ctypes.data % 64 // 4
    return memory[first : first + size].reshape(shape)


def to_rows(values: Complexes) -> Floats:
    """Complex ``values``, with frequency last, as rows."""
    rows = aligned_zeros(*values.shape[:-1], ROW)
    rows[..., :LANES], rows[..., LANES:] = values.real, values.imag
    return rows


def from_rows(rows: Floats) -> Complexes:
    """The inverse of `to_rows`."""
    values = np.empty((*rows.shape[:-1], LANES), np.complex64)
    values.real, values.imag = rows[..., :LANES], rows[..., LANES:]
    return values


def phasor(turns: Floats) -> Complexes:
    """exp(2 pi i turns) in single precision, however many whole turns there are."""
    angle = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
    values = np.empty(angle.shape, np.complex64)
    values.real, values.imag = np.cos(angle), np.sin(angle)
    return values


def interpolation_taps(offsets: Floats) -> Floats:
    """Lagrange weights for reading a level up to one trace away. Negating gives the adjoint."""
    nodes = np.arange(-REACH, REACH + 1)
    taps = np.ones((len(offsets), len(nodes)))
    for node in nodes:
        others = nodes != node
        taps[:, others] *= (offsets[:, None] - node) / (nodes[others] - node)
    return taps.astype(np.float32)


@inlined
def _recur(row: Array, lane: int, work: Array, pole: int, total: int, tilt: float) -> Array:
    """Advance e = pole e + (this trace - tilt times the last), and return gain times e."""
    real, imaginary = row[lane], row[LANES + lane]
    a, b = real + work[total + lane], imaginary + work[total + LANES + lane]
    c, d = work[pole + lane], work[pole + LANES + lane]
    work[total + lane] = c * a - d * b + (_FLOOR - tilt * real)
    work[total + LANES + lane] = c * b + d * a + (_FLOOR - tilt * imaginary)
    c, d = work[pole + ROW + lane], work[pole + ROW + LANES + lane]
    return c * a - d * b, c * b + d * a  # type: ignore[return-value]


@inlined
def apply_filter(
    source: Array, target: Array, coefficients: Array, tilts: Array, shift: int, work: Array
) -> None:
    """Solve a tridiagonal system by its two recursions, and move the result ``shift`` traces.

    Both levels end in two spare rows: one of zeros, and one for what falls off the side.
    """
    count = len(source) - 2
    first, end = min(0, -shift), max(count, count - shift)
    for index in range(WORK):
        work[index] = coefficients[index] if index < FILTER else _ZERO
    tilt = tilts[0]
    for trace in range(first, end):
        old = source[trace if 0 <= trace < count else count]
        new = target[trace + shift if 0 <= trace + shift < count else count + 1]
        for lane in range(LANES):
            a, b = old[lane], old[LANES + lane]
            c, d = work[DIRECT + lane], work[DIRECT + LANES + lane]
            real, imaginary = _recur(old, lane, work, RIGHT_POLE, _RIGHT_SUM, tilt)
            new[lane] = real + c * a - d * b
            new[LANES + lane] = imaginary + c * b + d * a
    tilt = tilts[1]
    for trace in range(end - 1, first - 1, -1):
        old = source[trace if 0 <= trace < count else count]
        new = target[trace + shift if 0 <= trace + shift < count else count + 1]
        for lane in range(LANES):
            real, imaginary = _recur(old, lane, work, LEFT_POLE, _LEFT_SUM, tilt)
            new[lane] += real
            new[LANES + lane] += imaginary


@inlined
def absorb(level: Array, sponge: Array) -> None:
    """Scale the traces of both margins; ``sponge`` lists the factors from the outside in."""
    last = len(level) - 3
    for trace in range(len(sponge)):
        factor = sponge[trace]
        left, right = level[abs(trace)], level[abs(last - trace)]
        for index in range(len(left)):
            left[index] *= factor
            right[index] *= factor


@inlined
def _polynomial(coefficients: tuple[np.float32, ...], x: np.float32) -> np.float32:
    total = _ZERO
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@inlined
def delay(level: Array, times: Array, gains: Array, frequencies: Array) -> None:
    """Delay each trace by its own time, and scale it by its own gain."""
    for trace in range(len(times)):
        row, time, gain = level[abs(trace)], times[trace], gains[trace]
        for lane in range(LANES):
            turns = frequencies[lane] * time
            turns -= np.rint(turns)
            half_sine = turns * _polynomial(_SINE, turns * turns)
            half_cosine = _polynomial(_COSINE, turns * turns)
            cosine = gain * (_ONE - _TWO * half_sine * half_sine)
            sine = gain * _TWO * half_sine * half_cosine
            a, b = row[lane], row[LANES + lane]
            row[lane], row[LANES + lane] = cosine * a - sine * b, cosine * b + sine * a


@inlined
def deflect(level: Array, spare: Array, quarters: Array, tilts: Array, pivots: Array) -> None:
    """Move the level sideways by a distance that varies with x, conserving its energy.

    This is Crank-Nicolson on a skew-symmetric difference. ``quarters`` holds a quarter of the
    distance, in traces, midway between each trace and the next.
    """
    count = len(quarters)
    pivot, quarter = _ONE, _ZERO
    for trace in range(count):
        factor = quarter * tilts[0] * pivot
        pivot = pivots[trace] = _ONE / (_ONE + quarter * quarter * pivot)
        quarter = quarters[trace]
        row, new, old = level[trace], spare[trace], spare[trace - 1 if trace else count]
        for index in range(len(row)):
            new[index] = row[index] + factor * old[index]
    for trace in range(count - 1, -1, -1):
        pivot, factor = pivots[trace], quarters[trace] * tilts[1]
        row, new, old = level[abs(trace)], spare[abs(trace)], spare[abs(trace + 1)]
        for index in range(len(row)):
            solved = new[index] = pivot * (new[index] - factor * old[index])
            row[index] = _TWO * solved - row[index]


@inlined
def interpolate(source: Array, first: int, taps: Array, target: Array, count: int) -> None:
    """Fill ``count`` traces of ``target`` from those of ``source`` around ``first`` onward."""
    for trace in range(count):
        new = target[abs(trace)]
        for index in range(len(new)):
            new[index] = _ZERO
        lowest = first + trace - REACH
        for neighbour in range(max(lowest, 0), min(lowest + len(taps), len(source))):
            old, weight = source[abs(neighbour)], taps[neighbour - lowest]
            for index in range(len(new)):
                new[index] += weight * old[index]


@inlined
def copy(source: Array, target: Array, count: int) -> None:
    """Copy the first ``count`` traces."""
    old, new = source.reshape(-1), target.reshape(-1)
    for index in range(count * ROW):
        new[index] = old[index]
