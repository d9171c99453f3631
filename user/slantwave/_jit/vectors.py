"""A value that holds several frequencies of one trace, and that kernels keep in vector registers.

A recursion or a transform along x cannot be vectorised along x, but it can across frequency. Left
to itself the compiler would store and reload every partial sum, so the vectors are spelt out.

In memory a value is a row: its real parts, and then its imaginary parts. Each function here says in
NumPy what it means, and `_define_values` says the same to the compiler. Values may be added,
subtracted and multiplied, and a float32 or a complex64 may multiply one from the left.
"""

import functools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from slantwave._jit.kernels import inlined, primitives
from slantwave.common.arrays import Array, Complexes, Floats


class Vectors:
    """The functions that make values of so many ``lanes``."""

    def __init__(self, lanes: int) -> None:
        def load(rows: Array, index: int) -> Array:
            """The value in one of ``rows``, a contiguous table of float32."""
            return from_rows(rows[index])

        def joined(reals: Array, imaginaries: Array, index: int) -> Array:
            """The value whose parts are the ``index``-th run of lanes in two plain arrays."""
            run = slice(lanes * index, lanes * (index + 1))
            value: Array = reals[run] + 1j * imaginaries[run]
            return value

        def fill(numbers: Array, index: int, number: np.float32) -> None:
            """Set the ``index``-th run of lanes in a plain array."""
            numbers[lanes * index : lanes * (index + 1)] = number

        def uniform(number: np.float32) -> Array:
            """The value that has ``number`` for every real and imaginary part."""
            return np.full(lanes, number * (1 + 1j), np.complex64)

        self.lanes = lanes
        self.load, self.joined, self.fill, self.uniform = load, joined, fill, uniform
        primitives(
            functools.partial(_define_values, self), load, joined, fill, uniform, lanes=lanes
        )


def store(rows: Array, index: int, value: Array) -> None:
    """Put ``value`` in one of ``rows``."""
    rows[index] = np.r_[value.real, value.imag]


def add(rows: Array, index: int, value: Array) -> None:
    """Add ``value`` to one of ``rows``."""
    rows[index] += np.r_[value.real, value.imag]


def times_i(value: Array) -> Array:
    """``value`` turned through a right angle, which takes no arithmetic."""
    return 1j * value


def products(one: Array, other: Array) -> Array:
    """The value of the real parts' products, and of the imaginary parts'."""
    value: Array = one.real * other.real + 1j * one.imag * other.imag
    return value


def total(value: Array) -> np.float32:
    """The sum of all the real and the imaginary parts."""
    return np.float32(value.real.sum() + value.imag.sum())


@inlined
def correlation(one: Array, other: Array) -> np.float32:
    """The real part of the sum over frequency of ``one`` times the conjugate of ``other``."""
    return total(products(one, other))


def aligned_zeros(*shape: int) -> Floats:
    """Single-precision zeros that start on a cache line."""
    size = math.prod(shape)
    memory = np.zeros(size + 16, np.float32)
    first = -memory.ctypes.data % 64 // 4
    return memory[first : first + size].reshape(shape)


def to_rows(values: Complexes) -> Floats:
    """Complex ``values``, with the lanes last, as rows."""
    lanes = values.shape[-1]
    rows = aligned_zeros(*values.shape[:-1], 2 * lanes)
    rows[..., :lanes], rows[..., lanes:] = values.real, values.imag
    return rows


def from_rows(rows: Floats) -> Complexes:
    """The inverse of `to_rows`."""
    lanes = rows.shape[-1] // 2
    values = np.empty((*rows.shape[:-1], lanes), np.complex64)
    values.real, values.imag = rows[..., :lanes], rows[..., lanes:]
    return values


def _define_values(vectors: Vectors) -> None:
    from llvmlite import ir
    from numba import types

    from slantwave._jit import lowering
    from slantwave._jit.lowering import SINGLE, define

    lanes, fast = vectors.lanes, ("reassoc", "contract", "nsz")
    half, spread = ir.VectorType(SINGLE, lanes), functools.partial(lowering.spread, lanes=lanes)
    value_type = lowering.new_type(f"Lanes{lanes}", ir.ArrayType(half, 2))
    table, plain = (types.Array(types.float32, rank, "C") for rank in (2, 1))

    def by_halves(name: str) -> Callable[..., list[Any]]:
        return lambda builder, one, other: [
            getattr(builder, name)(a, b, flags=fast) for a, b in zip(one, other, strict=True)
        ]

    plus, minus, times = by_halves("fadd"), by_halves("fsub"), by_halves("fmul")

    def turned(builder: Any, value: Any) -> list[Any]:
        return [builder.fneg(value[1], flags=fast), value[0]]

    def product(builder: Any, one: Any, other: Any) -> list[Any]:
        straight = times(builder, [one[0], one[0]], other)
        return plus(builder, straight, times(builder, turned(builder, [one[1]] * 2), other[::-1]))

    def scaled(builder: Any, number: Any, value: Any) -> list[Any]:
        return times(builder, 2 * [spread(builder, number)], value)

    def rotated(builder: Any, number: Any, value: Any) -> list[Any]:
        return product(builder, [spread(builder, part) for part in number], value)

    def summed(builder: Any, value: Any) -> Any:
        return lowering.summed(builder, builder.fadd(*value, flags=fast))

    def read(builder: Any, addresses: list[Any]) -> list[Any]:
        return [builder.load(address, align=4) for address in addresses]

    def write(builder: Any, addresses: list[Any], halves: list[Any]) -> None:
        for address, numbers in zip(addresses, halves, strict=True):
            builder.store(numbers, address, align=4)

    def loaded(builder: Any, rows: Any, index: Any) -> list[Any]:
        return read(builder, rows.row(builder, index, half, 2))

    def joined(builder: Any, reals: Any, imaginaries: Any, index: Any) -> list[Any]:
        runs = [parts.row(builder, index, half, 1)[0] for parts in (reals, imaginaries)]
        return read(builder, runs)

    def filled(builder: Any, numbers: Any, index: Any, number: Any) -> None:
        write(builder, numbers.row(builder, index, half, 1), [spread(builder, number)])

    def stored(builder: Any, rows: Any, index: Any, value: Any) -> None:
        write(builder, rows.row(builder, index, half, 2), value)

    def added(builder: Any, rows: Any, index: Any, value: Any) -> None:
        row = rows.row(builder, index, half, 2)
        write(builder, row, plus(builder, read(builder, row), value))

    pair = (value_type, value_type)
    define(vectors.load, value_type, (table, types.intp), loaded)
    define(vectors.joined, value_type, (plain, plain, types.intp), joined)
    define(vectors.fill, types.void, (plain, types.intp, types.float32), filled)
    define(vectors.uniform, value_type, (types.float32,), lambda b, n: 2 * [spread(b, n)])
    define(store, types.void, (table, types.intp, value_type), stored)
    define(add, types.void, (table, types.intp, value_type), added)
    define(times_i, value_type, (value_type,), turned)
    define(products, value_type, pair, times)
    define(total, types.float32, (value_type,), summed)
    define(operator.add, value_type, pair, plus)
    define(operator.sub, value_type, pair, minus)
    define(operator.mul, value_type, pair, product)
    define(operator.mul, value_type, (types.float32, value_type), scaled)
    define(operator.mul, value_type, (types.complex64, value_type), rotated)


# A value comes only from the functions of a `Vectors`, which define these for its lanes.
primitives(lambda: None, store, add, times_i, products, total)
