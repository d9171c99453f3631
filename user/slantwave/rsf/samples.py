"""Samples from a binary, in any of RSF's encodings, or from an array."""

import io
import os
import stat

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.errors import InputError, warn
from slantwave.rsf import words
from slantwave.rsf.header import Encoding

_TEXT_CHUNK = 1 << 20


class ArraySamples:
    """Samples in memory. What is read is a copy, so the caller's array is never changed."""

    def __init__(self, values: Array) -> None:
        self._values, self.position, self.held = values.reshape(-1), 0, values.size

    def read(self, count: int) -> Array:
        """The next ``count`` samples."""
        self.position += count
        return self.read_at(self.position - count, count)

    def read_at(self, first: int, count: int) -> Array:
        """``count`` samples from index ``first`` on."""
        return self._values[first : first + count].copy()


class BinarySamples:
    """Samples stored as bytes. From a regular file they can be read in any order."""

    def __init__(self, stream: io.BufferedReader, encoding: Encoding, count: int) -> None:
        self._stream, self._dtype, self._count = stream, encoding.dtype, count
        self.position = 0
        self._start = 0
        self.held: int | None = None
        """How many samples the file holds; None for a pipe."""
        status = os.fstat(stream.fileno())
        if stat.S_ISREG(status.st_mode):
            self._start = stream.tell()
            self.held = (status.st_size - self._start) // self._dtype.itemsize
            if self.held < count:
                raise _short(self.held, count)

    def read(self, count: int) -> Array:
        """The next ``count`` samples."""
        values = np.empty(count, self._dtype)
        got = self._stream.readinto(values.view(np.uint8).data) // self._dtype.itemsize
        self.position += got
        if got < count:
            raise _short(self.position, self._count)
        return values

    def read_at(self, first: int, count: int) -> Array:
        """``count`` samples from index ``first`` on. Any thread may call it."""
        values = np.empty(count, self._dtype)
        view = values.view(np.uint8).data
        offset = self._start + first * self._dtype.itemsize
        while view.nbytes:
            got = os.preadv(self._stream.fileno(), [view[: 1 << 30]], offset)
            if not got:
                raise _short((offset - self._start) // self._dtype.itemsize, self._count)
            view, offset = view[got:], offset + got
        return values


class TextSamples:
    """Samples stored as text; a complex one is two numbers, the second ending in ``i``."""

    held = None

    def __init__(self, stream: io.BufferedReader, encoding: Encoding, count: int) -> None:
        self._stream, self._dtype, self._count = stream, encoding.dtype, count
        self._words: list[bytes] = []
        self._unfinished = b""
        self._at_start = True
        self.position = 0

    def read(self, count: int) -> Array:
        """The next ``count`` samples."""
        width = 2 if self._dtype.kind == "c" else 1
        parts, missing = [], count * width
        while missing:
            if not self._words and not self._refill():
                raise _short(self.position + count - -(-missing // width), self._count)
            taken, self._words = self._words[:missing], self._words[missing:]
            parts.append(self._numbers(taken))
            missing -= len(taken)
        self.position += count
        return np.concatenate(parts).view(self._dtype)

    def finish(self) -> None:
        """Warn if numbers follow the last sample. Keys do, where a header is its own binary."""
        if (self._words or self._refill()) and b"=" not in self._words[0]:
            warn("a text binary holds more numbers than its header says; check n1=, n2=, ...")

    def _refill(self) -> bool:
        while not self._words:
            chunk = self._stream.read(_TEXT_CHUNK)
            text = self._unfinished + chunk
            if self._at_start:
                if text.startswith(words.UTF16_MARKS):
                    raise InputError("the text binary is in UTF-16; save it as UTF-8 or ASCII")
                text, self._at_start = text.removeprefix(b"\xef\xbb\xbf"), False
            self._words = text.split()
            self._unfinished = self._words.pop() if chunk[-1:].strip() and self._words else b""
            if len(self._unfinished) > _TEXT_CHUNK:
                raise self._not_a_number(self._unfinished)
            if not chunk:
                break
        return bool(self._words)

    def _numbers(self, taken: list[bytes]) -> Array:
        is_complex = self._dtype.kind == "c"
        dtype = np.dtype(np.float32) if is_complex else self._dtype
        convert = int if dtype.kind in "iu" else float
        values = np.empty(len(taken), dtype)
        with np.errstate(over="ignore"):
            for index, word in enumerate(taken):
                try:
                    values[index] = convert(word.removesuffix(b"i") if is_complex else word)
                except (ValueError, OverflowError):
                    raise self._not_a_number(word) from None
        return values

    def _not_a_number(self, word: bytes) -> InputError:
        return InputError(
            f"the text binary holds {words.shown(words.decode(word))!r}, which is not a number of "
            f"type {self._dtype}; separate plain numbers by spaces, or correct data_format="
        )


def _short(held: int, count: int) -> InputError:
    return InputError(
        f"the binary ends after {held} of {count} samples; "
        "check the header's sizes and the program that wrote it"
    )
