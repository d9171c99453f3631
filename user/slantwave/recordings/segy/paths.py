"""The files that a parameter names, singly, in a list or by a pattern, and their bytes."""

import glob
import io
import mmap
import os
import re
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias, TypeGuard

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.errors import InputError
from slantwave.common.inputs import PathLike, named, open_input

Paths: TypeAlias = PathLike | Sequence[PathLike]


def names_files(given: object) -> TypeGuard[Paths]:
    """Whether a parameter is a path or a list of paths, and not a thing in memory."""
    listed = given if isinstance(given, list | tuple) and given else [given]
    return all(isinstance(each, str | os.PathLike) for each in listed)


def paths_of(key: str, given: Paths) -> list[str]:
    """The files of ``key=given``, in order. The name of a file that exists is taken as it is."""
    listed = [given] if isinstance(given, str | os.PathLike) else given
    return [path for each in listed for path in _expanded(key, os.fspath(each))]


def _expanded(key: str, text: str) -> list[str]:
    if os.path.lexists(text):
        return [text]
    if "," in text and (pieces := [piece.strip() for piece in text.split(",") if piece.strip()]):
        return [path for piece in pieces for path in _expanded(key, piece)]
    text = os.path.expanduser(text)  # noqa: PTH111 (a shell leaves the ~ that follows a comma)
    if not re.search(r"[*?[]", text):
        return [text]
    if not (found := [path for path in glob.glob(text) if not Path(path).is_dir()]):  # noqa: PTH207
        raise InputError(f"{named(key, text)} matches no file; check the pattern and the folder")
    return sorted(sorted(found), key=_natural)


def _natural(path: str) -> list[str | int]:
    """A key by which shot2 precedes shot10."""
    pieces = re.split(r"([0-9]+)", path)
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


class Source:
    """The ``size`` bytes of the file ``key=path``. Once closed, it is opened for each use."""

    _stream: io.BufferedReader | None = None

    def __init__(self, key: str, path: str) -> None:
        self.name, self.path = named(key, path), path
        self._stream = open_input(path, self.name)
        self._absolute, self._status = Path(path).absolute(), os.fstat(self._stream.fileno())
        if not stat.S_ISREG(self._status.st_mode):
            raise InputError(f"{self.name} is a pipe or a device; save it as a file first")
        self.size = self._status.st_size

    def read(self, start: int, count: int) -> bytes:
        """So many bytes, or as many as the file has."""
        if start >= self.size:
            return b""
        with self.opened() as descriptor:
            return os.pread(descriptor, count, start)

    def mapped(self, start: int, stop: int) -> Array:
        """These bytes, of which only those that are used are read."""
        skipped = start % mmap.ALLOCATIONGRANULARITY
        with self.opened() as descriptor:
            self.require(os.fstat(descriptor).st_size >= stop)
            first = start - skipped
            span = mmap.mmap(descriptor, stop - first, access=mmap.ACCESS_READ, offset=first)
        return np.frombuffer(span, np.uint8)[skipped:]

    @contextmanager
    def opened(self) -> Iterator[int]:
        """The file's descriptor, from which threads may read at stated places."""
        if self._stream:
            yield self._stream.fileno()
            return
        with open_input(self._absolute, self.name) as stream:
            self.require(os.fstat(stream.fileno()).st_mtime_ns == self._status.st_mtime_ns)
            yield stream.fileno()

    def require(self, is_unchanged: bool) -> None:
        """Refuse to go on with a file that is not what it was when it was opened."""
        if not is_unchanged:
            raise InputError(f"{self.name} changed while it was read; run again once it is written")

    def close(self) -> None:
        """Give up the descriptor."""
        if self._stream:
            self._stream.close()
        self._stream = None

    __del__ = close
