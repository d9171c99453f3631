"""Handing a kernel to Numba, which compiles it or loads it from its cache.

Only `_load_sooner` reads Numba's internals, and only on the `versions` that it was tested on.
"""

import functools
import logging
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from slantwave._jit import cache, versions
from slantwave._jit.cache import Entry
from slantwave._jit.fingerprint import Mark, digest

_registered: set[object] = set()
_dispatchers: dict[tuple[object, Entry | None], Any] = {}


def compiled(
    function: Any, marks: Mapping[Any, Mark], entry: Entry | None, arguments: tuple[object, ...]
) -> Any:
    """``function``, ready for such ``arguments``. ``marks`` has it and all that it calls."""
    import numba

    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)
    for helper, mark in marks.items():
        if mark.define:
            mark.define()
        elif helper is not function and helper not in _registered:
            numba.extending.register_jitable(**mark.options)(helper)
            _registered.add(helper)
    options, signature = marks[function].options, tuple(map(numba.typeof, arguments))
    if entry:
        entry = entry._replace(variant=digest(entry.variant, bool(numba.config.BOUNDSCHECK)))
        with suppress(OSError):  # no folder can be written, or its disk is full
            if (function, entry) not in _dispatchers:
                _dispatchers[function, entry] = _caching(function, options, entry)
            return _load_or_compile(_dispatchers[function, entry], entry, signature)
    remedy = "; NUMBA_CACHE_DIR may name a folder" if entry else ""
    _announce(f"compiling its kernels, which cannot be cached{remedy}")
    return _dispatchers.setdefault((function, None), numba.njit(function, **options))


def _caching(function: Any, options: dict[str, Any], entry: Entry) -> Any:
    """A dispatcher that files its code as ``entry``, in the first folder that can be written."""
    import numba

    named = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
    named.__qualname__ = entry.name
    chosen = numba.config.CACHE_DIR
    try:
        dispatcher = numba.njit(named, cache=True, **options)
    except RuntimeError:  # neither the installation nor the home can be written
        numba.config.CACHE_DIR = cache.private_folder()
        try:
            dispatcher = numba.njit(named, cache=True, **options)
        except RuntimeError as error:
            raise OSError from error
    finally:
        numba.config.CACHE_DIR = chosen
    if versions.are_tested():
        _load_sooner(dispatcher._cache, entry)
    return dispatcher


def _load_sooner(store: Any, entry: Entry) -> None:
    """Spare Numba's ``store`` of a kernel two needless delays.

    It would compile again after any edit of the kernel's file, of which the fingerprint is the
    better judge. And before it loads, it would import all that a compilation could need, SciPy's
    linear algebra included, though compiled code needs only the memory runtime.
    """
    from numba.core.caching import IndexDataCacheFile
    from numba.core.runtime import rtsys

    def load(signature: object, context: object) -> object:
        rtsys.initialize(context)
        return store._load_overload(signature, context)

    store._cache_file = IndexDataCacheFile(store.cache_path, entry.stem, entry.fingerprint)
    store.load_overload = load


def _load_or_compile(dispatcher: Any, entry: Entry, signature: object) -> Any:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _announce("compiling its kernels; later runs will start at once")

        def on_end(self, _: object) -> None:
            pass

    folder = Path(dispatcher.stats.cache_path)
    with cache.checked(folder, entry), event.install_listener("numba:compile", Announcer()):
        dispatcher.compile(signature)
    return dispatcher


@functools.cache
def _announce(message: str) -> None:
    logging.getLogger("slantwave").info(message)
