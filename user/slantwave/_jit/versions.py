"""The releases of Numba and llvmlite whose internals `compiler` and `machine_code` may read.

On any other, kernels are compiled and loaded by Numba's own means, and start more slowly. To add a
pair, list it here and run tests/jit/test_cache.py under it.
"""

import re
import sys
from importlib.util import find_spec
from pathlib import Path

TESTED = {
    ("0.60.0", "0.43.0"),
    ("0.61.2", "0.44.0"),
    ("0.62.1", "0.45.1"),
    ("0.63.1", "0.46.0"),
    ("0.64.0", "0.46.0"),
    ("0.65.1", "0.47.0"),
    ("0.66.0", "0.48.0"),
    ("0.67.0", "0.49.0"),
    ("0.68.0", "0.50.0"),
    ("0.68.1", "0.50.0"),
}


def are_tested() -> bool:
    """Whether the `installed` releases are such a pair."""
    return installed() in TESTED


def installed() -> tuple[str, str] | None:
    """The versions of Numba and of llvmlite, if they can be told without importing Numba."""
    try:
        import llvmlite

        if numba := sys.modules.get("numba"):  # its files may have been upgraded since
            return numba.__version__, llvmlite.__version__
        text = (numba_folder() / "_version.py").read_text("utf-8")
        return re.findall(r'"version": "(.+)"', text)[0], llvmlite.__version__
    except (ImportError, OSError, IndexError, AttributeError):
        return None


def numba_folder() -> Path:
    """Where Numba is installed."""
    spec = find_spec("numba")
    if not (spec and spec.origin):
        raise ModuleNotFoundError(name="numba")
    return Path(spec.origin).parent
