"""Opening the files that are read, each of which joins the ledger of its run."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from slantwave.common.errors import InputError
from slantwave.common.machine.ledger import Ledger, kept_ledger

PathLike: TypeAlias = str | os.PathLike[str]


def listed(stream: io.BufferedReader, name: str = "an input") -> io.BufferedReader:
    """``stream``, which messages call ``name``. No output of the run may then replace its file."""
    if (ledger := kept_ledger.get()) is not None:
        try:
            ledger.enter_input(stream.fileno(), name)
        except InputError:
            stream.close()
            raise
    return stream


@contextmanager
def remembered() -> Iterator[Ledger]:
    """A ledger of the files that are opened meanwhile, for a later run to `spare`."""
    with (files := Ledger()).kept():
        yield files
    spare(files)


def spare(files: Ledger | None) -> None:
    """Count these ``files`` among the inputs of the run, if there is one."""
    if files and (ledger := kept_ledger.get()):
        ledger.include(files)


def open_input(path: PathLike, name: str) -> io.BufferedReader:
    """Open the file that messages call ``name``, or say why it cannot be."""
    try:
        stream = Path(path).open("rb")  # noqa: SIM115 (the caller closes it)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name} cannot be read ({reason}); check the file's name") from None
    return listed(stream, name)


def named(key: str, given: object) -> str:
    """What messages call the file or the cube of the parameter ``key``, or with none, the input."""
    if not isinstance(given, str | os.PathLike):
        return key or "the input"
    return f"{key}={os.fspath(given)}" if key else os.fspath(given)
