"""A strip: `WIDTH` neighbouring samples in single precision, which a kernel keeps in one register.

The compiler vectorises no loop that reads at computed places, or that carries sums from one turn to
the next. Such a loop is written on strips. Each function here says in NumPy what it means, and
`_define_strips` says the same to the compiler. Strips also take ``+ - * < <= > >=`` with one
another and with numbers; `abs`, `np.rint`, `np.minimum` and `np.maximum`, which keep a NaN in their
first argument; and an index. The masks that comparisons give take ``&``.

A ``place`` has an index for each axis of a contiguous array of float32. A strip runs from there
along the last axis, and must end within it.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from slantwave._jit.kernels import inlined, primitives
from slantwave.common.arrays import Array

Strip: TypeAlias = Any
Place: TypeAlias = tuple[int, ...]

WIDTH = 8

_ZIP = 0, 8, 1, 9, 4, 12, 5, 13
"""Interleaves the first halves of the fours of two strips."""


@inlined
def whole_strips(count: int) -> int:
    """``count``, rounded up to a multiple of `WIDTH`."""
    return -(-count // WIDTH) * WIDTH


def load(array: Array, place: Place) -> Strip:
    """The strip at ``place``."""
    return array[place[:-1]][place[-1] : place[-1] + WIDTH].copy()


def store(array: Array, place: Place, strip: Strip) -> None:
    """Put ``strip`` at ``place``."""
    array[place[:-1]][place[-1] : place[-1] + WIDTH] = strip


@inlined
def add(array: Array, place: Place, strip: Strip) -> None:
    """Add ``strip`` to the one at ``place``."""
    store(array, place, load(array, place) + strip)


def fours(array: Array, place: Place, shifts: Strip) -> tuple[Strip, ...]:
    """For each of ``shifts``, which are whole, the four samples from so far past ``place``."""
    first = np.asarray(shifts, np.intp) + place[-1]
    return tuple(array[place[:-1]][first + step] for step in range(4))


def where(mask: Strip, one: Strip, other: Strip) -> Strip:
    """``one`` where the ``mask`` holds, and else ``other``."""
    return np.asarray(np.where(mask, one, other), np.float32)


def floor(strip: Strip) -> Strip:
    """Each value, rounded down."""
    return np.floor(strip)


def least(strip: Strip) -> np.float32:
    """The least value. None may be NaN."""
    return np.float32(strip.min())


def total(strip: Strip) -> np.float32:
    """The sum of the values."""
    return np.float32(strip.sum())


def every(mask: Strip) -> bool:
    """Whether the ``mask`` holds throughout."""
    return bool(mask.all())


@inlined
def clipped(strip: Strip, low: float, high: float) -> Strip:
    """``strip``, held between two numbers. NaN stays as it is."""
    return np.minimum(np.maximum(strip, low), high)


def _define_strips() -> None:
    from llvmlite import ir
    from numba import types

    from slantwave._jit.lowering import INDEX, SINGLE, define, intrinsic, new_type, shuffled, summed

    vector, four = ir.VectorType(SINGLE, WIDTH), ir.VectorType(SINGLE, 4)
    strip = new_type("Strip", vector, takes_numbers=True)
    mask = new_type("StripMask", ir.VectorType(ir.IntType(1), WIDTH))
    place = types.Array, types.BaseTuple

    def loaded(builder: Any, array: Any, at: Any, form: Any = vector) -> Any:
        return builder.load(array.at(builder, at, form), align=4)

    def stored(builder: Any, array: Any, at: Any, value: Any) -> None:
        builder.store(value, array.at(builder, at, vector), align=4)

    def gathered(builder: Any, array: Any, at: Any, shifts: Any) -> list[Any]:
        """Four samples are read at once, and the rows are then turned into columns."""
        whole = builder.fptosi(shifts, ir.VectorType(INDEX, WIDTH))
        steps = [builder.extract_element(whole, INDEX(lane)) for lane in range(WIDTH)]
        starts = (builder.add(at[-1], builder.zext(step, at[-1].type)) for step in steps)
        runs = [loaded(builder, array, [*at[:-1], start], four) for start in starts]
        rows = [shuffled(builder, runs[n], runs[n + 4], range(WIDTH)) for n in range(4)]
        for _ in range(2):
            rows = [
                shuffled(builder, rows[n], rows[n + 2], [half + k for k in _ZIP])
                for n in range(2)
                for half in (0, 2)
            ]
        return rows

    def arithmetic(name: str) -> Callable[[Any, Any, Any], Any]:
        return lambda builder, *pair: getattr(builder, name)(*pair, flags=("contract", "nsz"))

    def comparison(sign: str) -> Callable[[Any, Any, Any], Any]:
        return lambda builder, *pair: builder.fcmp_ordered(sign, *pair)

    def extreme(sign: str) -> Callable[[Any, Any, Any], Any]:
        return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, b, a), b, a)

    def all_set(builder: Any, bits: Any) -> Any:
        word = ir.IntType(WIDTH)
        return builder.icmp_signed("==", builder.bitcast(bits, word), word(-1))

    define(load, strip, place, loaded)
    define(store, types.void, (*place, strip), stored)
    define(fours, types.UniTuple(strip, 4), (*place, strip), gathered)
    define(where, strip, (mask, strip, strip), ir.IRBuilder.select)
    define(floor, strip, (strip,), intrinsic("floor", vector))
    define(np.rint, strip, (strip,), intrinsic("rint", vector))
    for size in (abs, np.abs):
        define(size, strip, (strip,), intrinsic("fabs", vector))
    define(np.minimum, strip, (strip, strip), extreme("<"))
    define(np.maximum, strip, (strip, strip), extreme(">"))
    define(least, types.float32, (strip,), intrinsic("vector.reduce.fmin", SINGLE))
    define(total, types.float32, (strip,), summed)
    define(every, types.boolean, (mask,), all_set)
    define(operator.and_, mask, (mask, mask), ir.IRBuilder.and_)
    define(operator.getitem, types.float32, (strip, types.intp), ir.IRBuilder.extract_element)
    for name in ("add", "sub", "mul"):
        define(getattr(operator, name), strip, (strip, strip), arithmetic(f"f{name}"))
    for name, sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
        define(getattr(operator, name), mask, (strip, strip), comparison(sign))


primitives(_define_strips, load, store, fours, where, floor, least, total, every)
