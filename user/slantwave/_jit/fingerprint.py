"""All that a kernel's machine code depends on, so that it is compiled again when that changes.

Numba watches only a kernel's own file. But the machine code also holds the helpers that the kernel
calls, the values of the globals that they name, and the order of the fields of its arguments. These
are read here from the running program and not from its files. So a docstring, a comment or a line
number counts for nothing, and neither does an upgrade of the files under the program.
"""

import dis
import hashlib
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

_LIBRARIES = {"builtins", "cmath", "math", "numpy", "operator", "_operator"}
"""Numba has its own code for these, so what they hold is known by its name."""

_PLAIN = np.ndarray | np.generic | int | float | complex | str | None
_LOWERING = Path(__file__).with_name("lowering.py")
_IMPORTED = time.time()

_first_seen: dict[object, str | None] = {}
"""The digest of each function, or None once a global that it can see has changed.

Numba compiles a helper once in a process, so it may by then hold either value.
"""


class Mark(NamedTuple):
    """How Numba gets a function: it compiles it with ``options``, or is told it by ``define``."""

    options: dict[str, Any]
    define: Callable[[], None] | None = None


class Reach:
    """What a ``kernel`` can see, directly or through its helpers.

    ``marks`` has the functions among that, the kernel included. ``fingerprint`` is a digest of it
    all, or None if there is any part that cannot be described: such a kernel is not cached.
    """

    def __init__(self, kernel: FunctionType, marks: Mapping[object, Mark]) -> None:
        self.marks: dict[Any, Mark] = {}
        self._all_marks, self._is_complete = marks, True
        self._digests: dict[object, str] = {}
        whole = digest(self._function(kernel), sys.implementation.cache_tag, np.__version__)
        self.fingerprint = whole if self._is_complete else None

    def _function(self, function: FunctionType) -> str:
        if function not in self.marks:
            mark = self.marks[function] = self._all_marks[function]
            if mark.define:
                files = Path(function.__code__.co_filename), _LOWERING
                parts: list[object] = [
                    function.__qualname__,
                    mark.options,
                    *map(self._source, files),
                ]
            else:
                cells = [cell.cell_contents for cell in function.__closure__ or ()]
                parts = [function.__code__, mark.options, function.__defaults__, cells]
                parts += [function.__kwdefaults__, *_globals_of(function, function.__code__)]
            found = self._digests[function] = digest(self._value(parts))
            if _first_seen.setdefault(function, found) != found:
                _first_seen[function], self._is_complete = None, False
        return self._digests.get(function, function.__qualname__)  # the name, if it calls itself

    def _value(self, value: Any) -> object:
        """Plain data that differ whenever ``value`` does, and print alike in every process."""
        if value is None or value is ... or type(value) in (bool, int, float, complex, str, bytes):
            return value
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            content = hashlib.sha256(value.tobytes()).digest()
            return form_of(value), value.shape, content
        if isinstance(value, tuple | list):
            return self._value(type(value)), *map(self._value, value)
        if isinstance(value, set | frozenset | dict):
            members = value.items() if isinstance(value, dict) else value
            return sorted(repr(self._value(member)) for member in members)
        if isinstance(value, CodeType):
            return self._value(_essentials(value))
        if isinstance(value, FunctionType) and value in self._all_marks:
            return "function", self._function(value)
        if isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
            return _named_tuple(value), self._value(value.__new__.__defaults__)
        if isinstance(value, np.dtype | slice):
            return "literal", repr(value)
        if name := _library_name(value):
            return "library", name
        self._is_complete = False
        return None

    def _source(self, file: Path) -> str | None:
        """The digest of a file that defines primitives, if it is still the one that is running."""
        try:
            content = file.read_bytes()
            if not _IMPORTED < file.stat().st_ctime <= time.time():
                return hashlib.sha256(content).hexdigest()
        except OSError:
            pass
        self._is_complete = False
        return None


def digest(*parts: object) -> str:
    """Sixteen hexadecimal digits that stand for the way ``parts`` print."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def form_of(value: object) -> object:
    """All that Numba's type of an argument depends on, within one process."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
        return type(value), value.dtype, value.ndim, layout, flags.writeable, flags.aligned
    if isinstance(value, tuple):
        return type(value), *map(form_of, value)
    return (type(value), value.dtype) if isinstance(value, np.generic) else type(value)


def is_plain(value: object) -> bool:
    """Whether `form_of` does say all of ``value``: it holds no list or other object."""
    if isinstance(value, tuple):
        return all(map(is_plain, value))
    return isinstance(value, _PLAIN)


def named_tuples_in(value: object) -> Iterator[object]:
    """The name and the fields of each. Numba's cache knows such a class by its name alone."""
    if isinstance(value, tuple):
        if hasattr(value, "_fields"):
            yield _named_tuple(type(value))
        for member in value:
            yield from named_tuples_in(member)


def _named_tuple(kind: Any) -> object:
    return kind.__module__, kind.__qualname__, kind._fields


def _library_name(value: object) -> str | None:
    """The full name of a module of `_LIBRARIES`, or of a function or a class in one."""
    name = getattr(value, "__name__", "")
    if not isinstance(value, ModuleType):
        home = getattr(value, "__module__", "numpy")  # a ufunc may name none
        if getattr(sys.modules.get(home), name, None) is not value:
            return None
        name = f"{home}.{name}"
    return name if name.partition(".")[0] in _LIBRARIES else None


def _essentials(code: CodeType) -> list[object]:
    """What ``code`` does, without its place in the file or its docstring."""
    constants = code.co_consts
    if {(operation, 0) for operation in dis.hasconst}.isdisjoint(_instructions(code)):
        constants = constants[1:]
    counts = code.co_argcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return [code.co_code, code.co_exceptiontable, repr((counts, names)), constants]


def _globals_of(function: FunctionType, code: CodeType) -> Iterator[tuple[str, object]]:
    """The globals that ``code`` and the functions nested in it read, by name."""
    instructions, load = _instructions(code), dis.opmap["LOAD_GLOBAL"]
    for index, name in enumerate(code.co_names):
        # The other names are attributes. An operand's last byte is twice the index, plus a flag.
        is_read = any((load, (2 * index + flag) % 256) in instructions for flag in (0, 1))
        if is_read and name in function.__globals__:
            value = function.__globals__[name]
            if isinstance(value, ModuleType) and not _library_name(value):
                value = _attributes_read(code, name, value)
            yield name, value
    for nested in code.co_consts:
        if isinstance(nested, CodeType):
            yield from _globals_of(function, nested)


def _attributes_read(code: CodeType, name: str, module: ModuleType) -> list[object]:
    """What ``code`` takes from a ``module``: the module itself, where it is handed on whole."""
    found: list[object] = []
    is_following = False
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL" and step.argval == name:
            found.append(module)
            is_following = True
        elif is_following and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            found[-1] = getattr(found[-1], step.argval, None)
            is_following = isinstance(found[-1], ModuleType)
        elif step.opname != "EXTENDED_ARG":
            is_following = False
    return found


def _instructions(code: CodeType) -> set[tuple[int, int]]:
    """Each operation with its operand's last byte. `dis` would take fifty times as long."""
    return set(zip(code.co_code[::2], code.co_code[1::2], strict=True))
