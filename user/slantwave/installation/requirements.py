"""What the programs need. As a script, this prints what the Python that runs it lacks."""

from __future__ import annotations

import re
import sys

PYTHON = (3, 11)
PACKAGES = {
    "lasio": "0.31",
    "numba": "0.60",
    "numpy": "2.0",
    "pyproj": "3.6",
    "scipy": "1.13",
    "segyio": "1.9.13",
    "threadpoolctl": "3.5",
    "tqdm": "4.66",
}


def lacking() -> list[str]:
    """The requirements that this Python does not meet, as pip writes them."""
    if sys.version_info < PYTHON:
        return ["python>={}.{}".format(*PYTHON)]
    return [f"{name}>={least}" for name, least in PACKAGES.items() if not _has(name, least)]


def _has(name: str, least: str) -> bool:
    from importlib import metadata

    try:
        return _numbers(metadata.version(name)) >= _numbers(least)
    except metadata.PackageNotFoundError:
        return False


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


if __name__ == "__main__":
    print(*lacking())
