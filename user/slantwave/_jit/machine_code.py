"""Running a kernel's machine code without importing Numba, which takes a quarter of a second.

Numba gives each compiled function a wrapper that Python can call. That code needs only two small C
modules of Numba's, and LLVM's linker. It is kept beside Numba's cache, under a name that holds all
that it depends on. This is only a short cut: where any step of it fails, Numba does the work.
"""

import ctypes
import functools
import hashlib
import itertools
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any

import numpy as np

_WRAPPER = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)

_numbers = itertools.count()
_linked: list[object] = []
"""Code is unloaded with its library, so every one is held."""

IS_SUPPORTED = sys.platform == "linux" and os.uname().machine == "x86_64"
"""Elsewhere the linker has other rules, under which the short cut has not been tried."""


def form_of(value: object) -> object:
    """All that Numba's type of an argument depends on."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
        return type(value), value.dtype, value.ndim, layout, flags.writeable, flags.aligned
    if isinstance(value, tuple):
        return type(value), *map(form_of, value)
    return type(value)


def is_plain(value: object) -> bool:
    """Whether `form_of` does say all of ``value``: it holds only numbers and arrays of them."""
    if isinstance(value, tuple):
        return all(map(is_plain, value))
    return isinstance(value, np.ndarray | np.number | np.bool_ | int | float | complex)


def file_for(function: Any, checksum: str, arguments: tuple[object, ...]) -> Path:
    """Where the code is kept for ``arguments`` of this form, on this kind of machine."""
    source = Path(function.__code__.co_filename)
    key = hashlib.sha256(f"{form_of(arguments)}{_platform()}".encode()).hexdigest()[:16]
    return (
        source.parent / "__pycache__" / f"{source.stem}.{function.__name__}_v{checksum}.{key}.nbo"
    )


def keep(file: Path, dispatcher: Any, arguments: tuple[object, ...]) -> None:
    """Copy to ``file``, from the cache of ``dispatcher``, its code for these ``arguments``."""
    with suppress(Exception):
        signature, cache = tuple(map(dispatcher.typeof_pyval, arguments)), dispatcher._cache
        codegen = dispatcher.overloads[signature].library.codegen
        entry = cache._cache_file.load(cache._index_key(signature, codegen))
        (_name, _kind, (code, _bitcode)), description, own, *_, of_helpers = entry
        if any(environment.consts for environment in (own, *of_helpers)):
            return  # it needs objects of Python's, as it does to return an array
        names = {environment.env_name for environment in (own, *of_helpers)}
        body = " ".join([description.llvm_cpython_wrapper_name, *names]).encode() + b"\n" + code
        file.write_bytes(hashlib.sha256(body).digest() + body)


def recall(file: Path) -> Callable[..., Any] | None:
    """The function in ``file``, unless that is absent, damaged, or cannot be linked."""
    with suppress(Exception):
        content = file.read_bytes()
        if hashlib.sha256(content[32:]).digest() == content[:32]:
            names, code = content[32:].split(b"\n", 1)
            return _link(code, *names.decode().split())
    return None


def _link(code: bytes, wrapper: str, *environments: str) -> Callable[..., Any]:
    from llvmlite import binding

    linker, symbols = _runtime()
    builder = binding.JITLibraryBuilder().add_object_img(code).add_current_process()
    for name, address in symbols.items():
        builder.import_symbol(name, address)
    for name in (wrapper, *environments):
        builder.export_symbol(name)
    library = builder.link(linker, f"kernel{next(_numbers)}")
    _linked.append(library)
    for name in environments:  # one that has no constants is never read, but must not be null
        ctypes.c_void_p.from_address(library[name]).value = id(None)
    call = _WRAPPER(library[wrapper])
    return lambda *arguments: call(None, arguments, None)


@functools.cache
def _runtime() -> tuple[Any, dict[str, int]]:
    """A linker, and the addresses of the C functions that compiled code calls."""
    from llvmlite import binding

    helpers, memory = _extension("numba._helperlib"), _extension("numba.core.runtime._nrt_python")
    memory.memsys_use_cpython_allocator()  # as Numba does, should it be imported after all
    symbols = {f"numba_{name}": address for name, address in helpers.c_helpers.items()}
    for name, address in memory.c_helpers.items():
        symbols[name if name.startswith("_") else f"NRT_{name}"] = address
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding.create_lljit_compiler(suppress_errors=True), symbols


def _extension(name: str) -> Any:
    """A C module of Numba's, without the packages that it is in."""
    folder = _numba().parent.joinpath(*name.split(".")[1:-1])
    spec = PathFinder.find_spec(name, [str(folder)])
    assert spec
    return sys.modules.get(name) or module_from_spec(spec)


def _numba() -> Path:
    spec = find_spec("numba")
    assert spec
    return Path(str(spec.origin))


@functools.cache
def _platform() -> str:
    """The processor and the versions, which decide what Numba compiles."""
    from llvmlite import binding

    processor = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    versions = sys.version, np.__version__, _numba().stat().st_mtime_ns, binding.llvm_version_info
    return f"{processor}{versions}"
