"""Opening the files that are read, and keeping a list of them so that no output replaces one."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TypeAlias

from slantwave.common.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

_listed: ContextVar[list[os.stat_result] | None] = ContextVar("inputs", default=None)


@contextmanager
def listed_in(inputs: list[os.stat_result]) -> Iterator[None]:
    """Add to ``inputs`` every file that is opened meanwhile."""
    token = _listed.set(inputs)
    try:
        yield
    finally:
        _listed.reset(token)


def listed(stream: io.BufferedReader) -> io.BufferedReader:
    """``stream``, whose file joins the list of inputs if one is being kept."""
    if (inputs := _listed.get()) is not None:
        inputs.append(os.fstat(stream.fileno()))
    return stream


def open_input(path: PathLike, name: str) -> io.BufferedReader:
    """Open the file that messages call ``name``, or say why it cannot be."""
    try:
        return listed(Path(path).open("rb"))
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name} cannot be read ({reason}); check the file's name") from None


def named(key: str, given: object) -> str:
    """What messages call the file or the cube of the parameter ``key``, or with none, the input."""
    if not isinstance(given, str | os.PathLike):
        return key or "the input"
    return f"{key}={os.fspath(given)}" if key else os.fspath(given)
