"""Writing an RSF file or pipe so that nothing reads as complete until it is."""

import io
import math
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis, shape_of, size_of
from slantwave.common.errors import InputError
from slantwave.common.machine.staging import StagedFile, writing
from slantwave.rsf.header import END, TYPES, Header, compose, require_storable
from slantwave.rsf.locations import is_quotable, is_regular
from slantwave.rsf.reader import flip_descending


class Writer:
    """An RSF file being written: `start`, `write` until it is full, then `finish`.

    A separate binary gets its name, and its header is written, only at `finish`, so an earlier
    file of that name outlasts a failure. A packed file is one byte short until then.

    Parameters
    ----------
    stream
        Where the header goes.
    binary
        The name of the binary, or None to pack it behind the header.
    program
        Who signs the history.
    previous
        The header whose history this one continues.
    """

    def __init__(
        self, stream: io.FileIO, binary: str | None, program: str, previous: Header | None = None
    ) -> None:
        if binary is not None and not is_quotable(binary):
            raise InputError(
                f"a header cannot name the binary {binary!r}; "
                "choose a path under 900 bytes with no double quote or control character"
            )
        self._stream, self._binary, self._program = stream, binary, program
        self._previous = previous
        self._data = stream
        self._staged: StagedFile | None = None
        self._origin: int | None = None
        self._last_byte = b""
        self.is_started = False

    @property
    def is_standard_output(self) -> bool:
        """Whether the header goes to standard output."""
        return self._stream.fileno() == 1

    def start(
        self,
        axes: Sequence[Axis],
        further: Sequence[Axis] = (),
        *,
        dtype: DTypeLike = np.float32,
        keys: Mapping[str, object] | None = None,
        allow_nan: bool = False,
    ) -> None:
        """Describe the file: the ``axes`` of a panel, the ``further`` axes, and other ``keys``.

        The value's ``label`` and ``unit`` are inherited unless ``keys`` gives them.
        """
        every = [*axes, *further]
        require_storable(every)
        self._axes, self._dtype, self._allow_nan = axes, np.dtype(dtype), allow_nan
        self._missing = size_of(every) * self._dtype.itemsize
        kind = next(name for name, known in TYPES.items() if known == self._dtype)
        format_keys = {"data_format": f"native_{kind}", "esize": self._dtype.itemsize}
        all_keys = {**(keys or {}), **format_keys, "in": self._binary or "stdin"}
        self._header = compose(self._previous, self._program, every, all_keys)
        if self._binary is None:
            self._write_header(self._header + END)
        else:
            self._open_binary(Path(self._binary))
        self.is_started = True

    def write(self, values: ArrayLike) -> None:
        """Append one or more panels, given on ascending axes, or any run of ascending samples."""
        array = as_stored(values, self._axes, self._dtype, self._allow_nan)
        data = array.reshape(-1).view(np.uint8).data
        if data.nbytes > self._missing:
            raise RuntimeError("more samples were written than the header announced")
        self._missing -= data.nbytes
        if not self._missing and data.nbytes:
            data, self._last_byte = data[:-1], bytes(data[-1:])
        _write_all(self._data, data)

    def finish(self) -> None:
        """Complete the file."""
        if not self.is_started or self._missing:
            raise RuntimeError("fewer samples were written than the header announced")
        _write_all(self._data, self._last_byte)
        self.finish_header()

    def finish_header(self) -> None:
        """Put the binary in place, however much it holds, and write the header that names it."""
        if self._binary is not None:
            self._data.close()
            if self._staged:
                self._staged.finish()
            self._write_header(self._header)

    def abandon(self) -> None:
        """Take back what can be taken back."""
        if self._staged:
            self._staged.abandon()
        with suppress(OSError):
            if self._origin is not None:
                self._stream.truncate(self._origin)
        if self._data is not self._stream:
            self._data.close()

    def require_room(self) -> None:
        """Refuse, before the work is done, a file that its disk cannot hold."""
        if not is_regular(self._data.fileno()):
            return
        disk = os.fstatvfs(self._data.fileno())
        free = disk.f_bfree * disk.f_frsize if disk.f_blocks else math.inf
        if self._missing > free:
            raise InputError(
                f"the output needs {self._missing / 1e6:,.1f} MB and its disk has "
                f"{free / 1e6:,.1f}; check the sizes, free some space, or set datapath="
            )

    def _write_header(self, text: bytes) -> None:
        """Replace what a named file held. Standard output is the shell's, which may append."""
        if is_regular(self._stream.fileno()):
            if not self.is_standard_output:
                self._stream.truncate(0)
            self._origin = self._stream.seek(0, os.SEEK_END)
        _write_all(self._stream, text)

    def _open_binary(self, binary: Path) -> None:
        try:
            self._staged = StagedFile(binary)
            self._data = io.FileIO(self._staged.path, "w")
        except OSError as error:
            raise InputError(
                f"the binary {binary} cannot be written ({error.strerror}); "
                "check datapath=, $DATAPATH, .datapath and out="
            ) from None


def as_stored(values: ArrayLike, axes: Sequence[Axis], dtype: DTypeLike, allow_nan: bool) -> Array:
    """Panels on ascending ``axes``, in the type and the order that they are stored in."""
    with np.errstate(over="ignore"):
        array: Array = np.ascontiguousarray(values, dtype)
    if not allow_nan and not np.isfinite(array).all():
        raise InputError("the result overflows; scale the input down, or check the parameters")
    if any(axis.d < 0 for axis in axes):
        return flip_descending(array.reshape(-1, *shape_of(axes)), axes)
    return array


def storable_type(dtype: np.dtype[np.generic], double: bool) -> np.dtype[np.generic]:
    """The nearest type that RSF has. Doubles become singles unless ``double`` says otherwise."""
    native = dtype.newbyteorder("=")
    if native in TYPES.values() and (double or native != np.float64):
        return native
    nearest = {"f": np.float32, "c": np.complex64, "b": np.int32, "u": np.int64}
    if dtype.kind not in nearest or native == np.uint64:
        raise InputError(f"RSF cannot hold samples of type {dtype}; convert them with astype")
    return np.dtype(nearest[dtype.kind])


def _write_all(stream: io.FileIO, data: bytes | memoryview) -> None:
    rest = memoryview(data)
    while rest.nbytes:
        rest = rest[os.write(stream.fileno(), rest) :]


def create_header(path: Path, name: str) -> io.FileIO:
    """Open a header for writing, or say why it cannot be. What it holds is left for now."""
    with writing(name):
        return io.FileIO(os.open(path, os.O_WRONLY | os.O_CREAT, 0o666), "w")
