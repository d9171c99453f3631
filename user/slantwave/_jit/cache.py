"""The files that hold compiled kernels: their names, their seals, and whose turn it is at them.

Numba runs whatever it finds in its cache, so a block lost in a crash would crash every later run.
Each file is therefore sealed with a digest, and one that does not match its seal is never read.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from slantwave._jit.fingerprint import digest, is_plain, named_tuples_in


class Entry(NamedTuple):
    """The name under which a kernel is cached.

    A new ``fingerprint`` replaces the old. A ``variant``, which stands for the classes of the
    arguments and for Numba's checks of bounds, is kept beside the others.
    """

    source: Path
    kernel: str
    fingerprint: str
    variant: str

    @classmethod
    def of(cls, function: Any, fingerprint: str | None, arguments: object) -> "Entry | None":
        """The entry for a call of ``function``, unless there is no telling when it is stale."""
        if not (fingerprint and is_plain(arguments)):
            return None
        kernel = f"{function.__name__}.{sys.implementation.cache_tag}"
        variant = digest(*named_tuples_in(arguments))
        return cls(Path(function.__code__.co_filename), kernel, fingerprint, variant)

    @property
    def name(self) -> str:
        """The name that Numba is given for the kernel."""
        return f"{self.kernel}.{self.fingerprint}.{self.variant}"

    @property
    def stem(self) -> str:
        """How the names of its files begin."""
        return f"{self.source.stem}.{self.name}"


def seal(file: Path, content: bytes) -> bytes:
    """The 32 bytes that vouch for this ``content`` under the name of this ``file``."""
    return hashlib.sha256(os.fsencode(file.name) + content).digest()


@contextmanager
def checked(folder: Path, entry: Entry) -> Iterator[None]:
    """Hold an ``entry`` of Numba's, clear it of what is old or damaged, and seal what is added.

    Of several processes that start together, one compiles and the rest wait and load.
    """
    kernel, record = f"{entry.source.stem}.{entry.kernel}", folder / f"{entry.stem}.seals"

    def seals() -> dict[Path, bytes]:
        files = _beginning(folder, entry.stem)
        theirs = [file for file in files if file.suffix not in (".seals", ".nbo")]
        return {file: seal(file, file.read_bytes()) for file in theirs}

    with _locked(folder / f"{kernel}.lock"):
        for file in _beginning(folder, f"{kernel}."):
            if entry.fingerprint not in file.name and file.suffix != ".lock":
                file.unlink(missing_ok=True)
        recorded = record.read_bytes() if record.exists() else b""
        found = seals()
        if any(each not in recorded for each in found.values()):
            for file in found:
                file.unlink(missing_ok=True)
        yield
        if (current := b"".join(seals().values())) != recorded:
            record.write_bytes(current)


def private_folder() -> str:
    """A cache folder in the temporary directory that no other user can plant code in."""
    import tempfile

    folder = Path(tempfile.gettempdir(), f"slantwave-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    return str(folder)


def _beginning(folder: Path, start: str) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.name.startswith(start))


@contextmanager
def _locked(file: Path) -> Iterator[None]:
    import fcntl

    with ExitStack() as stack:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(stack.enter_context(file.open("w")), fcntl.LOCK_EX)
        yield
