"""Reading an RSF file or pipe, whole or a piece at a time."""

import io
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis, shape_of, size_of
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Columns, LazyColumns
from slantwave.common.inputs import listed
from slantwave.rsf.cuts import restored
from slantwave.rsf.header import Encoding, read_header
from slantwave.rsf.locations import find_binary
from slantwave.rsf.samples import ArraySamples, BinarySamples, TextSamples


def flip_descending(values: Array, axes: Sequence[Axis]) -> Array:
    """``values``, whose last dimensions are ``axes``, reversed along those with a negative step."""
    descending = tuple(-number for number, axis in enumerate(axes, 1) if axis.d < 0)
    return np.ascontiguousarray(np.flip(values, descending)) if descending else values


class Reader:
    """An open RSF file.

    Parameters
    ----------
    stream
        The header, perhaps with the binary packed behind it.
    name
        What messages call the file.
    folder
        Where the header is, if that is known; a relative binary is looked for there too.
    """

    _samples: ArraySamples | BinarySamples | TextSamples

    def __init__(self, stream: io.BufferedReader, name: str, folder: Path | None) -> None:
        self.name = name
        self._streams = [stream]
        try:
            with self._naming_errors():
                self.header = restored(read_header(stream))
                binary = self.header.keys.get("in")
                if binary is None:
                    raise InputError("it has no in= to name its binary; give an RSF header")
                self.size = size_of(self.header.axes)
                if binary != "stdin":
                    self._streams.append(listed(find_binary(binary, folder).open("rb")))
                self._encoding = encoding = self._find_encoding()
                kind = TextSamples if encoding.is_text else BinarySamples
                self._samples = kind(self._streams[-1], encoding, self.size)
        except BaseException:
            self.close()
            raise
        if (self._samples.held or 0) > self.size:
            warn(
                f"{name} holds {self._samples.held} samples but its header says {self.size}; "
                "the rest is ignored, so check n1=, n2=, ..."
            )

    @property
    def keys(self) -> dict[str, str]:
        """The header's keys, as text."""
        return self.header.keys

    @property
    def dtype(self) -> np.dtype[np.generic]:
        """The type of the stored samples."""
        return self._encoding.dtype.newbyteorder("=")

    @property
    def axes(self) -> tuple[Axis, ...]:
        """The axes as stored, fastest first, to the last that has a length or a place."""
        return self.header.held_axes

    @property
    def is_seekable(self) -> bool:
        """Whether the samples can be read in any order."""
        return self._samples.held is not None

    def leading(self, count: int) -> tuple[Axis, ...]:
        """The first ``count`` axes as stored; those that the header lacks have one sample."""
        return self.header.axes[:count]

    def further(self, count: int) -> tuple[Axis, ...]:
        """The axes past the first ``count``, along which panels follow one another."""
        return self.axes[count:]

    def read(self, shape: Sequence[int], dtype: DTypeLike = np.float32) -> Array:
        """The next samples, in stored order. They must be real and finite."""
        first = self._samples.position
        return self._checked(self.read_raw(shape), first, dtype)

    def read_raw(self, shape: Sequence[int]) -> Array:
        """The next samples, of their stored type and unchecked."""
        count = math.prod(shape)
        with self._naming_errors():
            require_memory(f"reading {count} samples", count * self.dtype.itemsize, "window it")
            values = self._samples.read(count)
        if isinstance(self._samples, TextSamples) and self._samples.position == self.size:
            self._samples.finish()
        return values.astype(self.dtype, copy=False).reshape(shape)

    def panels(self, ndim: int) -> Iterator[Array]:
        """Each panel of the first ``ndim`` axes in turn, flipped so that those axes ascend."""
        return (block[0] for block in self.blocks(ndim, 1))

    def blocks(self, ndim: int, most: int, total: int | None = None) -> Iterator[Array]:
        """The next ``total`` panels (by default all), stacked up to ``most`` at a time."""
        axes = self.leading(ndim)
        total = self.size // size_of(axes) if total is None else total
        for first in range(0, total, most):
            yield flip_descending(self.read((min(most, total - first), *shape_of(axes))), axes)

    def columns(self, dtype: DTypeLike | None = np.float64) -> Columns:
        """The file as a table of traces, in stored order. A regular file is read only as sliced.

        With a ``dtype`` of None the samples are as `read_raw` gives them.
        """
        length = self.header.axes[0].n
        shape = (self.size // length, length)
        if isinstance(samples := self._samples, TextSamples) or not self.is_seekable:
            return self.read_raw(shape) if dtype is None else self.read(shape, dtype)

        def stored(columns: slice) -> Array:
            start, stop, step = columns.indices(shape[0])
            first, count = start * length, max(stop - start, 0) * length
            with self._naming_errors():
                require_memory(f"reading {count} samples", 16 * count, "window it")
                values = samples.read_at(first, count)
            checked = values if dtype is None else self._checked(values, first, dtype)
            return checked.reshape(-1, length)[::step]

        return LazyColumns(shape, stored)

    def close(self) -> None:
        """Close the header and the binary."""
        for stream in self._streams:
            stream.close()

    __del__ = close  # a lazy model or survey keeps its file open for as long as it lives

    def _find_encoding(self) -> Encoding:
        """A header that is its own binary, as ``echo 1 2 3 n1=3 in=$TARGET`` makes, is text."""
        header, *binary = (os.fstat(stream.fileno()) for stream in self._streams)
        if binary and os.path.samestat(header, binary[0]) and "data_format" not in self.keys:
            return Encoding(np.dtype(np.float32), True)
        return self.header.encoding

    def _checked(self, values: Array, first: int, dtype: DTypeLike) -> Array:
        if values.dtype.kind == "c":
            raise InputError(f"{self.name} is complex; give real samples (sfreal takes that part)")
        with np.errstate(over="ignore", invalid="ignore"):
            converted = values.astype(dtype, copy=False)
        if not np.isfinite(converted).all():
            bad = int(np.argmin(np.isfinite(converted)))
            place = np.unravel_index(first + bad, shape_of(self.axes))[::-1]
            where = " ".join(f"f{number}={index}" for number, index in enumerate(place, 1))
            raise InputError(
                f"{self.name} holds {values.flat[bad]} at {where}; "
                "replace the samples that are not finite numbers"
            )
        return converted

    @contextmanager
    def _naming_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
