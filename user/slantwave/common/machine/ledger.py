"""The files that a run reads and writes, listed so that no output replaces another of them."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NoReturn, TypeAlias

from slantwave.common.errors import InputError

_Identity: TypeAlias = tuple[int, int] | str
"""A file's device and number, which all its links share; or the full name of one yet to be made."""

_STANDARD_OUTPUT = "the standard output"


class Ledger:
    """The inputs and the outputs of one run. An input may be opened before an output or after."""

    def __init__(self) -> None:
        self._inputs: set[_Identity] = set()
        self._outputs: dict[_Identity, str] = {}
        self._named: dict[str, set[_Identity]] = {}

    @contextmanager
    def kept(self) -> Iterator[None]:
        """Enter every input that is opened meanwhile."""
        token = kept_ledger.set(self)
        try:
            yield
        finally:
            kept_ledger.reset(token)

    def enter_input(self, file: Path | int, name: str) -> None:
        """Enter a path or a descriptor that is read, and that messages call ``name``."""
        if not isinstance(identity := _identity(file), tuple):
            return
        self._inputs.add(identity)
        if (output := self._outputs.get(identity)) == _STANDARD_OUTPUT:
            _refuse_redirection(name)
        if output:
            raise InputError(f"{output} is an input of this run; give the output another name")

    def include(self, other: "Ledger") -> None:
        """Enter the inputs of another ledger, such as the files of traces that were read before."""
        self._inputs |= other._inputs

    def enter_named(self, key: str, files: list[Path]) -> None:
        """Enter the ``files`` of a parameter, which are spared unless it proves to be an output."""
        self._named[key] = {each for each in map(_identity, files) if isinstance(each, tuple)}

    def enter_standard_output(self) -> None:
        """Enter descriptor 1, which the shell has opened. A socket may be the input too."""
        with suppress(OSError):
            if not stat.S_ISSOCK(os.fstat(1).st_mode) and (identity := _identity(1)):
                self._outputs[identity] = _STANDARD_OUTPUT

    def claim(self, path: Path, name: str, key: str = "") -> None:
        """Enter the output ``name`` of the parameter ``key``, unless its ``path`` is in use."""
        self._named.pop(key, None)
        if use := self.use_of(path):
            raise InputError(f"{name} is {use}; give the output another name")
        if identity := _identity(path):
            self._outputs[identity] = self._outputs[_full_name(path)] = name

    def use_of(self, path: Path) -> str:
        """What else the run has this file for, or "" if an output may replace it."""
        identity = _identity(path)
        if identity in self._inputs:
            return "an input of this run"
        if output := self._outputs.get(identity or "") or self._outputs.get(_full_name(path)):
            return f"the file of another output, {output}"
        keys = (key for key, files in self._named.items() if identity in files)
        return next((f"a file of {key}= too" for key in keys), "")

    def require_spared(self) -> None:
        """Refuse a run whose standard output went to the file of an input that it never opened."""
        for key, files in self._named.items():
            if _STANDARD_OUTPUT in map(self._outputs.get, files):
                _refuse_redirection(f"the file of {key}=")


kept_ledger: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


def _identity(file: Path | int) -> _Identity | None:
    """None for a device such as /dev/null, which any number of outputs may share."""
    try:
        status = os.stat(file)  # noqa: PTH116 (it may be a descriptor)
    except (OSError, ValueError):
        return None if isinstance(file, int) else _full_name(file)
    return None if stat.S_ISCHR(status.st_mode) else (status.st_dev, status.st_ino)


def _full_name(path: Path) -> str:
    try:
        return os.path.realpath(path)
    except ValueError:  # no file can have such a name, as opening it will say
        return str(path)


def _refuse_redirection(name: str) -> NoReturn:
    if os.fstat(1).st_size:
        raise InputError(f"{name} is also the standard output; send the output to another name")
    raise InputError(
        f"{name} is also the standard output, so the shell emptied it before the program began; "
        "restore it, and send the output to another name"
    )
