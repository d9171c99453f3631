"""SEG-Y and SU files of either byte order, through segyio."""

import os
import stat
import struct
from typing import Any, Literal

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import PathLike, named, open_input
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


class SegyFile:
    """The file ``key=path``: its time axis ``t``, its ``headers``, and its traces as asked for."""

    def __init__(self, key: str, path: PathLike) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"{key}= is not a path; give traces that are in memory as the data")
        self.name = named(key, path)
        self._file, binary = _open(os.fspath(path), self.name)
        count, samples = self._file.tracecount, len(self._file.samples)
        words = {name: self._word(word.byte) for name, word in WORDS.items()}
        layout = (Axis(count, label="Trace"),)
        self.headers = Headers(self.name, words, layout, _UNITS.get(binary.get("unit", 0), ""))
        step = self._interval(binary.get("interval", 0) % 2**16) / 1e6
        self.t = Axis(samples, self.headers["delrt"][0] / 1000, step, "Time", "s")

    def read(self, rows: Integers) -> Floats:
        """The traces ``rows``, which rise. Those that are marked dead or dummy are zero."""
        traces = np.concatenate([self._file.trace.raw[run] for run in consecutive(rows)])
        with np.errstate(over="ignore"):
            traces = traces.astype(np.float32, copy=False)
        traces[np.isin(self.headers["trid"][rows], NO_SAMPLES)] = 0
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
