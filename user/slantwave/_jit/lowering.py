"""What `vectors` and `strips` both need to teach Numba a type that lives in vector registers.

Importing this imports Numba, so only a lesson does it.
"""

from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

SINGLE, INDEX = ir.FloatType(), ir.IntType(32)


def new_type(name: str, form: Any) -> Any:
    """A type of Numba's whose values have this ``form`` in LLVM."""
    kind = type(name, (types.Type,), {})
    model = extending.models.PrimitiveModel
    extending.register_model(kind)(lambda manager, each: model(manager, each, form))
    return kind(name)


def declare(function: Any, count: int, infer: Callable[..., Any]) -> None:
    """Let ``infer`` type the calls to ``function`` that have so many arguments."""
    typers = (lambda a: infer(a), lambda a, b: infer(a, b), lambda a, b, c: infer(a, b, c))
    extending.type_callable(function)(lambda _: typers[count - 1])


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
