"""Hot loops, compiled by Numba at their first call and cached on disk.

Numba is imported at that call too, so importing a subject or printing a manual stays quick.
Kernels release the interpreter; `slantwave.common.threads` runs them side by side.
"""

import functools
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Sums may be reordered and fused, which lets loops vectorise. NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "arcp", "nsz", "afn"}, "error_model": "numpy"}

_inlined: set[Callable[..., Any]] = set()
_registered: set[Callable[..., Any]] = set()
_setting_up = threading.Lock()


def inlined(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let kernels call ``function``. From Python it stays as it is, so it may take arrays too."""
    _inlined.add(function)
    return function


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile ``function``, which may call `inlined` functions by name but no other kernel."""
    compiled: Callable[Arguments, Result] | None = None

    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        nonlocal compiled
        if compiled is None:
            with _setting_up:
                compiled = compiled or _dispatcher(function)
        return compiled(*args, **kwargs)

    return call


def _dispatcher(function: Any) -> Any:
    import pickle
    import zlib

    import numba
    from numba.extending import register_jitable

    helpers = _helpers_of(function)
    for helper in helpers - _registered:
        register_jitable(forceinline=True, **_OPTIONS)(helper)
        _registered.add(helper)

    # Numba notices a change to the kernel's own file only. The cache is filed under the kernel's
    # name, so a checksum in the name covers the files that its helpers come from.
    others = {helper.__code__.co_filename for helper in helpers} - {function.__code__.co_filename}
    if others:
        source = b"".join(Path(name).read_bytes() for name in sorted(others))
        function.__qualname__ += f"_{zlib.crc32(source):08x}"

    jit = functools.partial(numba.njit, function, nogil=True, **_OPTIONS)
    try:
        dispatcher = jit(cache=True)
    except RuntimeError:  # neither the installation nor the home directory can be written
        numba.config.CACHE_DIR = _private_folder()
        dispatcher = jit(cache=True)
    _load_without_the_compiler(dispatcher)
    load_or_compile, cache = dispatcher.compile, Path(dispatcher.stats.cache_path)

    def guarded(signature: object) -> object:
        with _one_process_at_a_time(cache, function.__name__):
            try:
                return load_or_compile(signature)
            except (EOFError, pickle.UnpicklingError):  # cut short by a crash or a full disk
                for file in cache.glob(f"*.{function.__name__}[-_]*.nb?"):
                    file.unlink()
                return load_or_compile(signature)

    dispatcher.compile = guarded
    return dispatcher


def _load_without_the_compiler(dispatcher: Any) -> None:
    """Halve the start-up of a cached kernel, where Numba's internals are as expected.

    Before it reads the cache, Numba imports all that a compilation could need, SciPy's linear
    algebra included. Machine code that is already compiled needs only the memory runtime.
    """
    cache = getattr(dispatcher, "_cache", None)
    if cache is None or not hasattr(cache, "_load_overload"):
        return

    def load(signature: object, context: object) -> object:
        from numba.core.runtime import rtsys

        rtsys.initialize(context)
        return cache._load_overload(signature, context)

    cache.load_overload = load


def _helpers_of(function: Any) -> set[Any]:
    """The `inlined` functions that ``function`` calls, directly or through one another."""
    found: set[Any] = set()
    callers = [function]
    while callers:
        caller = callers.pop()
        named = (caller.__globals__.get(name) for name in caller.__code__.co_names)
        new = {value for value in named if isinstance(value, FunctionType)} & _inlined - found
        found |= new
        callers += new
    return found


def _private_folder() -> str:
    """A cache folder in the temporary directory that no other user can plant code in."""
    import os
    import tempfile

    folder = Path(tempfile.gettempdir(), f"slantwave-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        return tempfile.mkdtemp(prefix="slantwave-kernels-")
    return str(folder)


@contextmanager
def _one_process_at_a_time(cache: Path, name: str) -> Iterator[None]:
    """Hold the kernel's cache, so that of several processes one compiles and the rest load."""
    import fcntl
    from contextlib import ExitStack, suppress

    from numba.core import event
    from numba.core.compiler_lock import global_compiler_lock

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _announce()

        def on_end(self, _: object) -> None:
            pass

    announcing = event.install_listener("numba:compile", Announcer())
    with global_compiler_lock, announcing, ExitStack() as stack:
        with suppress(OSError):  # some network file systems have no locks
            lock = stack.enter_context((cache / f"{name}.lock").open("w"))
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@functools.cache
def _announce() -> None:
    logging.getLogger("slantwave").info("compiling its kernels; later runs will start at once")
