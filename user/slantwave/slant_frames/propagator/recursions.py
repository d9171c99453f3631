"""The filter of a depth step, which is nearly all the work: a recursion toward +x, and one back.

Each recursion gives a trace its input plus ``gain`` times a sum over the traces before it, and that
sum decays by ``pole`` from trace to trace. It takes two strips of frequencies at a time: with fewer
it would wait for the last trace's sum, and a whole block, as the vectors of `levels` hold it, would
not fit in the 16 registers of AVX2. So its complex products are written out here.
"""

from typing import TypeAlias

from slantwave._jit.kernels import inlined
from slantwave._jit.strips import WIDTH, Strip, load, store, total
from slantwave.common.arrays import Array
from slantwave.slant_frames.propagator.levels import (
    FLOOR,
    LEFT_GAIN,
    LEFT_POLE,
    RIGHT_GAIN,
    RIGHT_POLE,
)
from slantwave.slant_frames.propagator.vectors import LANES

FACTOR, TAIL, TERMS = range(LEFT_GAIN + 1, LEFT_GAIN + 4)
"""After its poles and gains, a step has a factor on the whole result. And the first recursion would
leave a tail past the last trace: `TAIL` times its last sum is what the second gathers from that."""

_Parts: TypeAlias = tuple[Strip, Strip, Strip, Strip]
"""The real and the imaginary parts of one strip of frequencies, and those of the next."""


@inlined
def diffract(level: Array, terms: Array, shift: int) -> None:
    """Filter a ``level`` in place, and move it by ``shift`` traces.

    It ends in two spare rows: one of zeros, and one for what falls off the side. The move is made
    by the recursion that runs against it, which then writes only where it has already read.
    """
    count, left, right = len(level) - 2, max(-shift, 0), max(shift, 0)
    zero, least = _read(level, count, 0), load(level, (count, 0)) + FLOOR
    floor = least, least, least, least
    for lane in range(0, LANES, 2 * WIDTH):
        pole, gain = _read(terms, RIGHT_POLE, lane), _read(terms, RIGHT_GAIN, lane)
        carried = zero
        for trace in range(count + left):
            old = _read(level, min(trace, count), lane)
            new = trace - left if trace >= left else count + 1
            _write(level, new, lane, _plus_product(old, gain, carried))
            carried = _plus_product(old, pole, carried)

        pole, gain = _read(terms, LEFT_POLE, lane), _read(terms, LEFT_GAIN, lane)
        factor = _read(terms, FACTOR, lane)
        carried = _plus_product(zero, _read(terms, TAIL, lane), carried)
        for trace in range(count - 1, -1 - right, -1):
            old = _read(level, trace if trace >= 0 else count, lane)
            old = _plus_product(floor, factor, old)
            new = trace + right if trace + right < count else count + 1
            _write(level, new, lane, _plus_product(old, gain, carried))
            carried = _plus_product(old, pole, carried)


@inlined
def _read(rows: Array, row: int, lane: int) -> _Parts:
    return (
        load(rows, (row, lane)),
        load(rows, (row, lane + LANES)),
        load(rows, (row, lane + WIDTH)),
        load(rows, (row, lane + WIDTH + LANES)),
    )


@inlined
def _write(rows: Array, row: int, lane: int, value: _Parts) -> None:
    store(rows, (row, lane), value[0])
    store(rows, (row, lane + LANES), value[1])
    store(rows, (row, lane + WIDTH), value[2])
    store(rows, (row, lane + WIDTH + LANES), value[3])


@inlined
def _plus_product(a: _Parts, b: _Parts, c: _Parts) -> _Parts:
    """The complex a + b c."""
    return (
        a[0] + b[0] * c[0] - b[1] * c[1],
        a[1] + b[0] * c[1] + b[1] * c[0],
        a[2] + b[2] * c[2] - b[3] * c[3],
        a[3] + b[2] * c[3] + b[3] * c[2],
    )


@inlined
def sum_frequencies(level: Array, line: Array) -> None:
    """Put in ``line`` the sum of each trace's real parts."""
    for trace in range(len(line)):
        sums = load(level, (trace, 0))
        for lane in range(WIDTH, LANES, WIDTH):
            sums = sums + load(level, (trace, lane))
        line[trace] = total(sums)
