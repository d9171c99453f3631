"""A value that holds `LANES` frequencies of one trace, and that kernels keep in vector registers.

A recursion along x cannot be vectorised along x, but it can across frequency. Left to itself the
compiler would store and reload the running sums at every trace, so the vectors are spelt out.

In memory a value is a row: its real parts, and then its imaginary parts. Each function here says in
NumPy what it means, and `_teach_numba` says the same to the compiler. Values may be added,
subtracted and multiplied, and a float32 may multiply one from the left.
"""

import functools
import operator
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.kernels import inlined, kernel

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

LANES = 32
ROW = 2 * LANES

_teaching = threading.Lock()


def load(rows: Array, index: int) -> Array:
    """The value in one of ``rows``, a contiguous table of float32."""
    value: Array = rows[index, :LANES] + 1j * rows[index, LANES:]
    return value


def store(rows: Array, index: int, value: Array) -> None:
    """Put ``value`` in one of ``rows``."""
    rows[index, :LANES], rows[index, LANES:] = value.real, value.imag


def uniform(number: np.float32) -> Array:
    """The value that has ``number`` for every real and imaginary part."""
    return np.full(LANES, number * (1 + 1j), np.complex64)


def correlation(one: Array, other: Array) -> np.float32:
    """The real part of the sum over frequency of ``one`` times the conjugate of ``other``."""
    return np.float32(np.vdot(other, one).real)


@inlined
def add(rows: Array, index: int, value: Array) -> None:
    """Add ``value`` to one of ``rows``."""
    store(rows, index, load(rows, index) + value)


def vector_kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A `kernel` that may use these values."""
    compiled = kernel(function)

    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with _teaching:
            _teach_numba()
        return compiled(*args, **kwargs)

    return call


@functools.cache
def _teach_numba() -> None:
    from llvmlite import ir
    from numba import config, extending, types
    from numba.core import cgutils

    fast = ("reassoc", "contract", "nsz")
    half, position = ir.VectorType(ir.FloatType(), LANES), ir.IntType(32)
    whole = ir.ArrayType(half, 2)
    value_type = type("Lanes", (types.Type,), {})("Lanes")
    extending.register_model(type(value_type))(
        lambda manager, kind: extending.models.PrimitiveModel(manager, kind, whole)
    )
    table = types.Array(types.float32, 2, "C")

    def define(function: Any, result: Any, arguments: tuple[Any, ...], emit: Any) -> None:
        """``emit(builder, *operands)`` gets a value as two halves, and a row as two pointers."""

        def infer(*given: Any) -> Any:
            return result(*arguments) if given == arguments else None

        def lower(context: Any, builder: Any, _: Any, given: Any) -> Any:
            operands = [
                [builder.extract_value(operand, part) for part in range(2)]
                if kind == value_type
                else operand
                for kind, operand in zip(arguments, given, strict=True)
            ]
            if arguments[0] == table:
                array = context.make_array(table)(context, builder, given[0])
                if config.BOUNDSCHECK:
                    count = builder.extract_value(array.shape, 0)
                    cgutils.do_boundscheck(context, builder, given[1], count, 0)
                rows = builder.bitcast(array.data, whole.as_pointer())
                operands[:2] = [[builder.gep(rows, [given[1], position(n)]) for n in range(2)]]
            made = emit(builder, *operands)
            if result == value_type:
                return cgutils.pack_array(builder, made)
            return context.get_dummy_value() if result == types.void else made

        typers = (lambda a: infer(a), lambda a, b: infer(a, b), lambda a, b, c: infer(a, b, c))
        extending.type_callable(function)(lambda _: typers[len(arguments) - 1])
        extending.lower_builtin(function, *arguments)(lower)

    def spread(builder: Any, number: Any) -> list[Any]:
        first = builder.insert_element(half(None), number, position(0))
        return 2 * [builder.shuffle_vector(first, first, ir.VectorType(position, LANES)(None))]

    def by_halves(name: str) -> Callable[..., list[Any]]:
        return lambda builder, one, other: [
            getattr(builder, name)(a, b, flags=fast) for a, b in zip(one, other, strict=True)
        ]

    plus, minus, times = by_halves("fadd"), by_halves("fsub"), by_halves("fmul")

    def product(builder: Any, one: Any, other: Any) -> list[Any]:
        turned = [builder.fneg(one[1], flags=fast), one[1]]
        straight = times(builder, [one[0], one[0]], other)
        return plus(builder, straight, times(builder, turned, other[::-1]))

    def scaled(builder: Any, number: Any, value: Any) -> list[Any]:
        return times(builder, spread(builder, number), value)

    def correlated(builder: Any, one: Any, other: Any) -> Any:
        terms = builder.fadd(*times(builder, one, other), flags=fast)
        signature = ir.FunctionType(ir.FloatType(), [ir.FloatType(), half])
        name = f"llvm.vector.reduce.fadd.v{LANES}f32"
        total = cgutils.get_or_insert_function(builder.module, signature, name)
        return builder.call(total, [ir.FloatType()(0), terms], fastmath=fast)

    def loaded(builder: Any, row: Any) -> list[Any]:
        return [builder.load(part, align=4) for part in row]

    def stored(builder: Any, row: Any, value: Any) -> None:
        for part, numbers in zip(row, value, strict=True):
            builder.store(numbers, part, align=4)

    pair = (value_type, value_type)
    define(load, value_type, (table, types.intp), loaded)
    define(store, types.void, (table, types.intp, value_type), stored)
    define(uniform, value_type, (types.float32,), spread)
    define(correlation, types.float32, pair, correlated)
    define(operator.add, value_type, pair, plus)
    define(operator.sub, value_type, pair, minus)
    define(operator.mul, value_type, pair, product)
    define(operator.mul, value_type, (types.float32, value_type), scaled)
