"""Hot loops, compiled by Numba at their first call and cached on disk.

Numba is imported at that call too, and only if `machine_code` cannot do without it.
Kernels release the interpreter; `slantwave.common.threads` runs them side by side.

Numba notices a change to a kernel's own file only, but machine code also holds the helpers and the
constants of other files. So the cache is filed under a checksum of the whole package.
"""

import functools
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import numpy as np

from slantwave._jit import machine_code

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Lesson = Callable[[], None]

# Sums may be reordered and fused, which lets loops vectorise. NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "arcp", "nsz", "afn"}, "error_model": "numpy"}

_PACKAGE = Path(__file__).parents[1]
_IMPORTED = time.time()

_inlined: set[Callable[..., Any]] = set()
_apart: set[Callable[..., Any]] = set()
_registered: set[Callable[..., Any]] = set()
_lessons: dict[Callable[..., Any], Lesson] = {}
_setting_up = threading.Lock()


def inlined(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Let kernels call ``function``. From Python it stays as it is, so it may take arrays too."""
    _inlined.add(function)
    return function


def subroutine(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """As `inlined`, for a long function that is called in several places and compiled only once.

    It may make no new array. That spares it counting the references to those that it is given.
    """
    _apart.add(function)
    return inlined(function)


def taught(function: Callable[..., Any]) -> Callable[[Lesson], Lesson]:
    """Mark a lesson, which teaches Numba a type of ours before ``function`` is compiled or used."""
    return lambda lesson: _lessons.setdefault(function, functools.cache(lesson))


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile ``function``, which may call `inlined` functions by name but no other kernel.

    Its arguments are given by position.
    """
    compiled: Callable[..., Result] | None = None
    ready: dict[object, Callable[..., Result]] = {}

    def through_numba(*args: Any) -> Result:
        nonlocal compiled
        with _setting_up:
            compiled = compiled or _dispatcher(function)
        try:
            return compiled(*args)
        except OSError:  # only the cache raises this: its disk is full, or it is another user's
            with _setting_up:
                compiled = _dispatcher(function, cached=False)
        result: Result = compiled(*args)
        return result

    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        assert not kwargs
        form, file = machine_code.form_of(args), None
        if form not in ready:
            with _setting_up:
                if form not in ready:
                    file = _kept_in(function, args)
                    ready[form] = (file and machine_code.recall(file)) or through_numba
        result = ready[form](*args)
        if file and ready[form] is through_numba:
            machine_code.keep(file, compiled, args)
        return result

    return call


def _kept_in(function: Any, args: tuple[object, ...]) -> Path | None:
    """The file for its `machine_code`, unless a setting of Numba's may change that or its place."""
    is_set = any(name.startswith("NUMBA_") for name in os.environ)
    if is_set or not (machine_code.IS_SUPPORTED and machine_code.is_plain(args)):
        return None
    checksum = _checksum_of(function)
    return machine_code.file_for(function, checksum, args) if checksum else None


def _dispatcher(function: Any, cached: bool = True) -> Any:
    import numba
    from numba.extending import register_jitable

    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)
    helpers = _helpers_of(function)
    for known in {function, *_named_by(function, *helpers)} & _lessons.keys():
        _lessons[known]()
    for helper in helpers - _registered:
        how = {"forceinline": False, "_nrt": False} if helper in _apart else {"forceinline": True}
        register_jitable(**how, **_OPTIONS)(helper)
        _registered.add(helper)
    jit = functools.partial(numba.njit, function, nogil=True, **_OPTIONS)
    checksum = _checksum_of(function)
    if cached and checksum:
        checks = "_checked" * bool(numba.config.BOUNDSCHECK)
        function.__qualname__ = f"{function.__name__}_v{checksum}{checks}"
        with suppress(RuntimeError):  # neither the installation nor the home can be written
            return _guarded(jit(cache=True), function.__name__, checksum)
        with suppress(RuntimeError, OSError):
            numba.config.CACHE_DIR = _private_folder()
            return _guarded(jit(cache=True), function.__name__, checksum)
    _announce("compiling its kernels, which cannot be cached; NUMBA_CACHE_DIR may name a folder")
    return jit()


def _checksum_of(function: Any) -> str | None:
    sources = {Path(each.__code__.co_filename) for each in {function, *_helpers_of(function)}}
    return _checksum(frozenset(file for file in sources if _PACKAGE not in file.parents))


@functools.cache
def _checksum(others: frozenset[Path]) -> str | None:
    """Of the package's source and of these ``others``, unless that is not the code that runs."""
    import zlib

    files, total = sorted({*_PACKAGE.rglob("*.py"), *others}), 0
    try:
        for file in files:
            total = zlib.crc32(file.read_bytes(), total)
            if _IMPORTED < file.stat().st_ctime <= time.time():  # upgraded under a running program
                return None
    except OSError:
        return None
    return f"{total:08x}"


def _guarded(dispatcher: Any, name: str, checksum: str) -> Any:
    """``dispatcher``, which takes turns at its cache, and clears that of what is old or damaged."""
    import pickle

    _load_without_the_compiler(dispatcher)
    load_or_compile, cache = dispatcher.compile, Path(dispatcher.stats.cache_path)
    pattern = f"{Path(dispatcher.py_func.__code__.co_filename).stem}.{name}_v*.nb?"

    def compile_in_turn(signature: object) -> object:
        with _one_process_at_a_time(cache, name):
            for file in cache.glob(pattern):
                if checksum not in file.name:
                    file.unlink(missing_ok=True)
            try:
                return load_or_compile(signature)
            except (EOFError, pickle.UnpicklingError):  # cut short by a crash or a full disk
                for file in cache.glob(pattern):
                    file.unlink()
                return load_or_compile(signature)

    dispatcher.compile = compile_in_turn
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
    while new := _named_by(function, *found) & _inlined - found:
        found |= new
    return found


def _named_by(*callers: Any) -> set[Any]:
    """The functions whose names occur in ``callers``."""
    named = (each.__globals__.get(name) for each in callers for name in each.__code__.co_names)
    return {value for value in named if isinstance(value, FunctionType)}


def _private_folder() -> str:
    """A cache folder in the temporary directory that no other user can plant code in."""
    import tempfile

    folder = Path(tempfile.gettempdir(), f"slantwave-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    return str(folder)


@contextmanager
def _one_process_at_a_time(cache: Path, name: str) -> Iterator[None]:
    """Hold the kernel's cache, so that of several processes one compiles and the rest load."""
    import fcntl

    from numba.core import event
    from numba.core.compiler_lock import global_compiler_lock

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _announce("compiling its kernels; later runs will start at once")

        def on_end(self, _: object) -> None:
            pass

    announcing = event.install_listener("numba:compile", Announcer())
    with global_compiler_lock, announcing, ExitStack() as stack:
        with suppress(OSError):  # some network file systems have no locks
            lock = stack.enter_context((cache / f"{name}.lock").open("w"))
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@functools.cache
def _announce(message: str) -> None:
    logging.getLogger("slantwave").info(message)
