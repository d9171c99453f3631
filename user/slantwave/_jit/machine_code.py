"""Running a kernel's machine code without importing Numba, which takes a quarter of a second.

Numba gives each compiled function a wrapper that Python can call. That code needs only two small C
modules of Numba's, and LLVM's linker. It is kept beside Numba's cache, under a name that holds all
that it depends on. This is only a short cut, taken on the `versions` that it was tested on: on any
other, and where any step of it fails, Numba does the work.
"""

import ctypes
import functools
import itertools
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

from slantwave._jit import versions
from slantwave._jit.cache import Entry, seal
from slantwave._jit.fingerprint import digest, form_of

_WRAPPER = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)

_numbers = itertools.count()
_linked: list[object] = []
"""Code is unloaded with its library, so every one is held."""

IS_SUPPORTED = sys.platform == "linux" and os.uname().machine == "x86_64"
"""Elsewhere the linker has other rules, under which the short cut has not been tried."""


def keep(entry: Entry, arguments: tuple[object, ...], dispatcher: Any) -> None:
    """Copy, from the cache of ``dispatcher``, the code of an ``entry`` for such ``arguments``."""
    if not (file := _file_for(entry, arguments)):
        return
    with suppress(Exception):
        signature, cache = tuple(map(dispatcher.typeof_pyval, arguments)), dispatcher._cache
        codegen = dispatcher.overloads[signature].library.codegen
        stored = cache._cache_file.load(cache._index_key(signature, codegen))
        (_name, _kind, (code, _bitcode)), description, own, *_, of_helpers = stored
        if any(environment.consts for environment in (own, *of_helpers)):
            return  # it needs objects of Python's, as it does to return an array
        names = {environment.env_name for environment in (own, *of_helpers)}
        body = " ".join([description.llvm_cpython_wrapper_name, *names]).encode() + b"\n" + code
        file.write_bytes(seal(file, body) + body)


def recall(entry: Entry, arguments: tuple[object, ...]) -> Callable[..., Any] | None:
    """The function that `keep` kept, unless it is absent, damaged, or cannot be linked."""
    if not (file := _file_for(entry, arguments)):
        return None
    with suppress(Exception):
        content = file.read_bytes()
        if seal(file, content[32:]) == content[:32]:
            names, code = content[32:].split(b"\n", 1)
            return _link(code, *names.decode().split())
    return None


def _file_for(entry: Entry, arguments: tuple[object, ...]) -> Path | None:
    """Where the code is kept for ``arguments`` of this form, on this kind of machine.

    None where the short cut is untried, or a setting of Numba's may change the code or its place.
    """
    is_set = any(name.startswith("NUMBA_") for name in os.environ)
    if is_set or not (IS_SUPPORTED and versions.are_tested()):
        return None
    key = digest(form_of(arguments), versions.installed(), _platform())
    return entry.source.parent / "__pycache__" / f"{entry.stem}.{key}.nbo"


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
    folder = versions.numba_folder().joinpath(*name.split(".")[1:-1])
    spec = PathFinder.find_spec(name, [str(folder)])
    assert spec
    return sys.modules.get(name) or module_from_spec(spec)


@functools.cache
def _platform() -> str:
    """The processor and the builds of Python, Numba and LLVM, which decide what Numba compiles."""
    from llvmlite import binding

    processor = binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    build = (versions.numba_folder() / "__init__.py").stat().st_mtime_ns
    return f"{processor}{sys.version}{build}{binding.llvm_version_info}"
