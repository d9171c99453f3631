"""SEG-Y and SU files of either byte order, through segyio."""

import os
import stat
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import PathLike, named, open_input
from slantwave.recordings.headers.standard import STANDARD, Word
from slantwave.recordings.headers.words import NO_SAMPLES, WORDS, Headers
from slantwave.recordings.samples import consecutive
from slantwave.surveys.survey import runs

_ORDERS: dict[Literal["big", "little"], str] = {"big": ">", "little": "<"}
_FILE_HEADER, _TRACE_HEADER = 3600, 240
_FORMAT, _SAMPLES, _INTERVAL = 3225, 115, 117
"""The first bytes of the file's sample format, and of a trace's count and step of samples."""

_FORMATS = (1, 2, 3, 5, 6, 8, 9, 10, 11, 12, 16)
"""IBM and IEEE floats, and integers. segyio reads no others."""

_UNITS = {1: "m", 2: "ft"}


@dataclass(frozen=True)
class Overrules:
    """The parameters of these names, which overrule what a file says of its samples."""

    format: str | None = None
    endian: str | None = None
    nt: int | None = None
    dt: float | None = None


class SegyFile:
    """The file ``key=path``: its ``headers``, and its traces as they are asked for.

    Attributes
    ----------
    samples, stated_interval
        The count of samples in a trace, and the microseconds between them, or 0 if none is stated.
    is_su, holds_integers
        Whether the file is SU, and whether its samples are whole numbers.
    facts
        What was found of the file's form, as short phrases for its user.
    """

    def __init__(self, key: str, path: PathLike, overrules: Overrules = Overrules()) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"{key}= is not a path; give traces that are in memory as the data")
        self.name = named(key, path)
        self._file, binary = _open(os.fspath(path), self.name)
        self.samples, self.is_su, self.facts = len(self._file.samples), not binary, list[str]()
        self.holds_integers = self._file.dtype.kind in "iu"
        self.stated_interval = float(self._word(_INTERVAL)[0] % 2**16)
        self._binary = binary
        words = dict(zip(WORDS, self.words([STANDARD[word] for word in WORDS]), strict=True))
        layout = (Axis(self._file.tracecount, label="Trace"),)
        self.headers = Headers(self.name, words, layout, _UNITS.get(binary.get("unit", 0), ""))

    @cached_property
    def dt(self) -> float:
        """The seconds between samples."""
        return self._interval(self._binary.get("interval", 0) % 2**16) / 1e6

    @property
    def t(self) -> Axis:
        """The time axis of the first trace."""
        return Axis(self.samples, self.headers["delrt"][0] / 1000, self.dt, "Time", "s")

    def words(self, wanted: Sequence[Word], rows: Integers | None = None) -> Floats:
        """The ``wanted`` words of every trace, or of the ``rows``, which rise: word by trace."""
        return np.array([self._word(word.byte) for word in wanted])[
            :, ... if rows is None else rows
        ]

    def read(self, rows: Integers, gains: Floats | None = None) -> Floats:
        """The traces ``rows``, which rise, each times its gain. One of gain 0 may hold anything."""
        traces = np.concatenate([self._file.trace.raw[run] for run in consecutive(rows)])
        with np.errstate(over="ignore"):
            traces = traces.astype(np.float32, copy=False)
        if gains is None:
            gains = 1.0 * ~np.isin(self.headers["trid"][rows], NO_SAMPLES)
        traces[gains == 0] = 0
        traces *= gains[:, None]
        if not (finite := np.isfinite(traces).all(axis=1)).all():
            raise InputError(
                f"{self.name} has samples that are not finite in trace {rows[finite.argmin()]}; "
                "mark it dead with trid=2, or check the file's sample format"
            )
        return traces

    def _word(self, byte: int) -> Floats:
        values = self._file.attributes(byte)
        return np.concatenate(
            [values[run] for run in runs(range(self._file.tracecount))], dtype=float
        )

    def _interval(self, of_file: int) -> float:
        """The microseconds between samples: the traces' own, or else the file's."""
        stated = np.unique(self._word(_INTERVAL) % 2**16)
        stated = stated[stated > 0]
        if stated.size > 1 or not (stated.size or of_file):
            cause = (
                f"intervals from {stated[0]:g} to {stated[-1]:g} µs"
                if stated.size
                else "no interval"
            )
            raise InputError(f"{self.name} states {cause} between samples; give every trace one dt")
        if stated.size and of_file not in (0, stated[0]):
            warn(
                f"{self.name} has dt={stated[0]:g} µs in its traces, which is used, and {of_file} "
                "in its binary header; correct the wrong one"
            )
        return float(stated[0] if stated.size else of_file)


def _open(path: str, name: str) -> tuple[Any, dict[str, int]]:
    """The open file, and what its binary header says if it has one. Its name is no guide."""
    import segyio

    with open_input(path, name) as stream:
        status = os.fstat(stream.fileno())
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{name} is a pipe or a device; save it as a file first")
        start = stream.read(_FILE_HEADER).ljust(_FILE_HEADER, b"\0")
        as_su = [order for order in _ORDERS if _is_su(stream.fileno(), status.st_size, order)]
    formats = {
        order: struct.unpack_from(f"{mark}H", start, _FORMAT - 1)[0]
        for order, mark in _ORDERS.items()
    }
    as_segy = [order for order, code in formats.items() if code in _FORMATS]
    for order in as_segy:
        try:
            file = segyio.open(path, ignore_geometry=True, endian=order)
        except (RuntimeError, OSError, IndexError, ValueError):
            continue
        fields = {"unit": segyio.BinField.MeasurementSystem, "interval": segyio.BinField.Interval}
        return file, {key: file.bin[field] for key, field in fields.items()}
    if as_su:
        return segyio.su.open(path, ignore_geometry=True, endian=as_su[0]), {}
    if as_segy:
        raise InputError(
            f"{name} is SEG-Y, but not a whole number of traces of one length; "
            "check that it was copied whole, and the number of samples in its binary header"
        )
    raise InputError(
        f"{name} is neither SEG-Y of a known sample format nor whole SU traces; "
        "check that it was copied whole, and give an RSF file as < file.rsf"
    )


def _is_su(descriptor: int, size: int, order: Literal["big", "little"]) -> bool:
    """Whether the file is a whole number of traces, of which the first and the last are alike."""
    samples = int.from_bytes(os.pread(descriptor, 2, _SAMPLES - 1), order)
    length = _TRACE_HEADER + 4 * samples
    if not samples or size % length:
        return False
    return int.from_bytes(os.pread(descriptor, 2, size - length + _SAMPLES - 1), order) == samples
