"""A file that is written under a hidden name, and takes its own only when it is whole."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from slantwave.common.errors import InputError


class StagedFile:
    """The file ``target``, to be written at ``path``. An earlier one lasts until `finish`.

    A device or a named pipe cannot be replaced, so it is its own ``path``.
    """

    is_standard_output = False

    def __init__(self, target: Path) -> None:
        self.path = self._target = target
        self.is_direct = target.exists() and not target.is_file()
        if not self.is_direct:
            self.path = target.with_name(f".{os.urandom(6).hex()}.partial")
            self.path.touch(exist_ok=False)

    @classmethod
    def over(cls, path: Path, name: str) -> "StagedFile":
        """The output ``name``, which follows a link and keeps an earlier file's permissions."""
        with writing(name):
            if not path.is_file():
                return cls(path if path.exists() else Path(os.path.realpath(path)))
            os.close(os.open(path, os.O_WRONLY))  # a file that is write-protected stays
            staged = cls(path.resolve())
            with suppress(OSError):
                staged.path.chmod(stat.S_IMODE(path.stat().st_mode))
            return staged

    def finish(self) -> None:
        """Put the file in place."""
        if not self.is_direct:
            self.path = self.path.replace(self._target)

    def abandon(self) -> None:
        """Take back what has been written, even if it is in place."""
        if not self.is_direct:
            with suppress(OSError):
                self.path.unlink()


@contextmanager
def writing(name: str) -> Iterator[None]:
    """Say why the output ``name``, which is opened meanwhile, cannot be."""
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name} cannot be written ({reason}); choose another name") from None
