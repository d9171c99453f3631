"""The interval and the start of a file's samples, from the several words that may state them."""

from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.codes import AUXILIARY
from slantwave.recordings.headers.words import NO_SAMPLES
from slantwave.recordings.segy.parts import Part

_MILLISECONDS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 16)
"""Usual intervals in ms. As µs they would be rates of over 60 kHz."""

_UNSET = 2**16 - 1
_EXACT = 1e-6, 1e12
"""The microseconds that a double may state, from a picosecond to days. Junk lies beyond."""

_SECONDS = 1e-6, 1e5
"""The sizes that SU's d1 and f1 may have. SEG-Y's integers in those bytes read as far smaller."""


class Interval(NamedTuple):
    """The microseconds between samples that are ``used``, or 0 if none are stated.

    ``of_traces`` are all that the trace headers state, and ``of_file`` is the binary header's.
    """

    used: float
    of_traces: Array
    of_file: float
    is_extended: bool = False

    def seconds(self, name: str) -> float:
        """The same in seconds, with a refusal or a warning if the file ``name`` leaves a doubt."""
        if len(self.of_traces) > 1:
            raise InputError(
                f"{name} states intervals from {self.of_traces[0]:g} to {self.of_traces[-1]:g} µs "
                "between samples; resample its traces alike, or if they are, give dt= in seconds"
            )
        if not self.used:
            raise InputError(f"{name} states no interval between samples; give dt= in seconds")
        if self.of_file and abs(self.of_file - self.used) >= 1:
            warn(
                f"{name} has dt={self.used:g} µs in its traces, which is used, and "
                f"{self.of_file:g} in its binary header; if that is right give "
                f"dt={self.of_file / 1e6:.10g}, or else dt={self.used / 1e6:.10g}"
            )
        elif self.used in _MILLISECONDS and not self.is_extended:
            warn(
                f"{name} states {self.used:g} µs between samples, which is used; if it means ms "
                f"give dt={self.used / 1e3:g}, or else dt={self.used / 1e6:g}"
            )
        elif self.used == _UNSET:
            warn(
                f"{name} states {_UNSET} µs between samples, the most that fits; give the true dt="
            )
        return self.used / 1e6


def interval_of(part: Part) -> Interval:
    """The seismic traces' interval, or else the file's, made exact by a word with more digits."""
    is_seismic, header = ~np.isin(part["trid"], (*NO_SAMPLES, *AUXILIARY)), part.layout.file_header
    of_traces = np.unique(part["dt"][is_seismic] if is_seismic.any() else part["dt"])
    of_traces = of_traces[of_traces > 0].astype(float)
    of_file = float(header.interval) if header else 0.0
    used = float(of_traces[0]) if of_traces.size else of_file
    exact = header.extended_interval if header else round(1e6 * _decimal(part["d1"][0]), 6)
    if not _EXACT[0] < exact < _EXACT[1]:
        return Interval(used, of_traces, of_file * (used <= _UNSET))
    is_binding = header is not None and header.revision == 2
    fits_traces = of_traces.size > 0 and 1 <= exact <= _UNSET  # or dt's two bytes may be anything
    if (used and abs(exact - used) < 1) or (is_binding and not fits_traces):
        return Interval(exact, of_traces, exact if is_binding else of_file, is_extended=True)
    return Interval(used, of_traces, exact if is_binding else of_file)


def has_su_axis(part: Part) -> bool:
    """Whether SU's d1 or f1 is set, in the bytes where SEG-Y has cdpx and cdpy."""
    d1, f1 = (abs(float(part[word][0])) for word in ("d1", "f1"))
    return _SECONDS[0] < (d1 or f1) < _SECONDS[1]


def start_of(name: str, parts: list[Part], delay: float, dt: float) -> float:
    """The seconds at which the first trace starts: the ``delay`` of its delrt, or else SU's f1."""
    if not any(map(has_su_axis, parts)):
        return delay
    f1, delrt = (np.concatenate([each[word] for each in parts]) for word in ("f1", "delrt"))
    is_set = (np.abs(f1) > _SECONDS[0]) & (np.abs(f1) < _SECONDS[1])
    # delrt holds whole milliseconds.
    differs = is_set & ((delrt == 0) | (np.abs(np.where(is_set, f1, 0) - delrt / 1000) > 1.001e-3))
    if not differs.any():
        return delay
    d1 = float(parts[0]["d1"][0])
    if not delrt.any() and (f1 == f1[0]).all() and (d1 == 0 or abs(d1 - dt) < 1e-6):
        return _decimal(f1[0])
    row = differs.argmax()
    warn(
        f"{name} has f1={f1[row]:g} in trace {row}, but by its delrt, which is used, "
        f"that trace starts at {delrt[row] / 1000:g} s; give the true start as ot="
    )
    return delay


def _decimal(value: object) -> float:
    """The decimal number that a float of single precision stands for."""
    return float(str(value))
