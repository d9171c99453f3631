"""Defining, for Numba, the types that live in vector registers and the functions on them.

Importing this imports Numba, so only the definitions in `strips` and `vectors` do it.
"""

from collections.abc import Callable, Iterable
from types import FunctionType
from typing import Any, NamedTuple

from llvmlite import ir
from numba import config, extending, types
from numba.core import cgutils
from numba.core.typeconv import Conversion

SINGLE, INDEX = ir.FloatType(), ir.IntType(32)


class Memory(NamedTuple):
    """A contiguous array of float32, as an operand. Its ``parts`` are its data, shape and so on."""

    context: Any
    kind: Any
    parts: Any

    def at(self, builder: Any, place: list[Any], vector: Any) -> Any:
        """The address of the ``vector`` that runs from ``place`` along the last axis."""

        def address(indices: list[Any]) -> Any:
            where = self.context, builder, self.kind, self.parts, indices
            return cgutils.get_item_pointer(*where, boundscheck=bool(config.BOUNDSCHECK))

        if config.BOUNDSCHECK:
            address([*place[:-1], builder.add(place[-1], place[-1].type(vector.count - 1))])
        return builder.bitcast(address(place), vector.as_pointer())

    def row(self, builder: Any, index: Any, vector: Any, count: int) -> list[Any]:
        """The addresses of the ``index``-th run of so many vectors, whatever the array's shape."""
        if config.BOUNDSCHECK:
            rows = builder.udiv(self.parts.nitems, index.type(vector.count * count))
            cgutils.do_boundscheck(self.context, builder, index, rows, 0)
        first = builder.bitcast(self.parts.data, ir.ArrayType(vector, count).as_pointer())
        return [builder.gep(first, [index, INDEX(n)]) for n in range(count)]


def new_type(name: str, form: Any, takes_numbers: bool = False) -> Any:
    """A type of Numba's whose values have this ``form`` in LLVM.

    If it ``takes_numbers``, a number may stand for the vector that has it in every lane.
    """

    def converts(_: Any, __: Any, given: Any) -> Any:
        return Conversion.unsafe if takes_numbers and isinstance(given, types.Number) else None

    def cast(context: Any, builder: Any, given: Any, _: Any, number: Any) -> Any:
        return spread(builder, context.cast(builder, number, given, types.float32), form.count)

    kind = type(name, (types.Type,), {"can_convert_from": converts})
    model = extending.models.PrimitiveModel
    extending.register_model(kind)(lambda manager, each: model(manager, each, form))
    extending.lower_cast(types.Number, kind)(cast)
    return kind(name)


def define(function: Any, result: Any, kinds: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Let kernels call ``function`` on arguments of these ``kinds``, for such a ``result``.

    ``emit(builder, *operands)`` writes its code. It gets an array as a `Memory`. Whatever else has
    several parts, such as a tuple or a complex number, it takes and gives as a list of them.
    """

    def infer(*given: Any) -> Any:
        taken = [*map(_taken_as, kinds, given)]
        is_numbas_own = is_shared and all(isinstance(each, types.Number) for each in given)
        return None if None in taken or is_numbas_own else result(*taken)

    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        def operand(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                return Memory(context, kind, context.make_array(kind)(context, builder, value))
            if isinstance(value.type, ir.Aggregate):
                return cgutils.unpack_tuple(builder, value)
            return value

        made = emit(builder, *map(operand, signature.args, given))
        if result == types.void:
            return context.get_dummy_value()
        return cgutils.pack_array(builder, made) if isinstance(made, list) else made

    is_shared = not isinstance(function, FunctionType)  # an operator, or one of NumPy's
    typers = (lambda a: infer(a), lambda a, b: infer(a, b), lambda a, b, c: infer(a, b, c))
    extending.type_callable(function)(lambda _: typers[len(kinds) - 1])
    extending.lower_builtin(function, *kinds)(lower)


def _taken_as(kind: Any, given: Any) -> Any:
    """The type to which Numba is to convert an argument, or None if it is not of this ``kind``."""
    if kind is types.Array:
        fits = isinstance(given, kind) and (given.dtype, given.layout) == (types.float32, "C")
        return given if fits else None
    if kind is types.BaseTuple:  # of indices
        return types.UniTuple(types.intp, len(given)) if isinstance(given, kind) else None
    is_index = kind == types.intp and isinstance(given, types.Integer)
    is_spread = isinstance(given, types.Number) and kind.can_convert_from(None, given)
    return kind if given == kind or is_index or is_spread else None


def shuffled(builder: Any, one: Any, other: Any, order: Iterable[int]) -> Any:
    """The lanes of two vectors, which are numbered on from the first, in this ``order``."""
    lanes = list(order)
    return builder.shuffle_vector(one, other, ir.VectorType(INDEX, len(lanes))(lanes))


def spread(builder: Any, number: Any, lanes: int) -> Any:
    """The vector that has ``number`` in every lane."""
    first = builder.insert_element(ir.VectorType(SINGLE, lanes)(None), number, INDEX(0))
    return shuffled(builder, first, first, [0] * lanes)


def intrinsic(name: str, result: Any, *start: Any) -> Callable[[Any, Any], Any]:
    """What emits one of LLVM's functions of a vector. A reduction may take any order."""

    def emit(builder: Any, vector: Any) -> Any:
        form = ir.FunctionType(result, [each.type for each in (*start, vector)])
        full = f"llvm.{name}.v{vector.type.count}f32"
        function = cgutils.get_or_insert_function(builder.module, form, full)
        flags = ("reassoc", "nsz", *(() if start else ("nnan",))) if result == SINGLE else ()
        return builder.call(function, [*start, vector], fastmath=flags)

    return emit


summed = intrinsic("vector.reduce.fadd", SINGLE, SINGLE(0))
