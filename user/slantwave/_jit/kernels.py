"""Hot loops, compiled by Numba at their first call and cached on disk.

Numba is imported at that call too, and only if `machine_code` cannot do without it.
Kernels release the interpreter; `slantwave.common.machine.threads` runs them side by side.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from slantwave._jit import compiler, machine_code
from slantwave._jit.cache import Entry
from slantwave._jit.fingerprint import Mark, Reach, form_of

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Sums may be reordered and fused, which lets loops vectorise. NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "arcp", "nsz", "afn"}, "error_model": "numpy"}

_marks: dict[object, Mark] = {}
_setting_up = threading.Lock()


def inlined(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let kernels call ``function``. From Python it stays as it is, so it may take arrays too."""
    _marks[function] = Mark({**_OPTIONS, "forceinline": True})
    return function


def subroutine(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """As `inlined`, for a long function that is called in several places and compiled only once.

    It may make no new array. That spares it counting the references to those that it is given.
    """
    _marks[function] = Mark({**_OPTIONS, "forceinline": False, "_nrt": False})
    return function


def primitives(define: Callable[[], None], *functions: Callable[..., Any], **sizes: int) -> None:
    """Let kernels call ``functions``, whose machine code ``define`` spells out with `lowering`.

    It is called once, before the first kernel that names one of them is given to Numba. ``sizes``
    are whatever it depends on besides the source of its file.
    """
    _marks.update(dict.fromkeys(functions, Mark(sizes, functools.cache(define))))


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile ``function``, which may call `inlined` functions by name but no other kernel.

    All its arguments are given, and by position.
    """
    _marks[function] = Mark({**_OPTIONS, "nogil": True})
    ready: dict[object, Callable[..., Result]] = {}

    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        assert not kwargs
        form = form_of(args)
        if form not in ready:
            with _setting_up:
                if form not in ready:
                    ready[form] = _prepared(function, args)
        return ready[form](*args)

    return call


def _prepared(function: Any, arguments: tuple[object, ...]) -> Callable[..., Any]:
    """The compiled ``function`` for such ``arguments``, from the quickest place that has it."""
    reach = Reach(function, _marks)
    entry = Entry.of(function, reach.fingerprint, arguments)
    if entry and (recalled := machine_code.recall(entry, arguments)):
        return recalled
    dispatcher: Callable[..., Any] = compiler.compiled(function, reach.marks, entry, arguments)
    if entry:
        machine_code.keep(entry, arguments, dispatcher)
    return dispatcher
