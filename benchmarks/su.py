"""Seismic Unix files, for the peer `migr` of Thorbecke's OpenSource."""

import numpy as np

from slantwave.common.axes import Axis
from slantwave.rsf import Cube

_WORDS = {
    "fldr": ("i4", 8),
    "trid": ("i2", 28),
    "sx": ("i4", 72),
    "gx": ("i4", 80),
    "ns": ("u2", 114),
    "dt": ("u2", 116),
    "d1": ("f4", 180),
    "d2": ("f4", 188),
}
"""Each header word's type and first byte. segyio knows none of SU's floating-point words."""

_IN_TIME, _IN_DEPTH = 1, 130


def _trace(samples: int) -> np.dtype:
    return np.dtype({**_WORDS, "samples": (f"{samples}f4", 240)})


def _write(name: str, data: np.ndarray, **words: object) -> None:
    traces = np.zeros(data.shape[:-1], _trace(data.shape[-1]))
    for word, values in {"samples": data, "ns": data.shape[-1], **words}.items():
        traces[word] = values
    traces.tofile(name)


def write_shots(name: str, data: np.ndarray, t: Axis, sx: np.ndarray, gx: np.ndarray) -> None:
    """Traces by shot and receiver, at whole positions."""
    shots, step = 1 + np.arange(len(data))[:, None], np.diff(gx).flat[0]
    _write(name, data, fldr=shots, trid=_IN_TIME, sx=sx, gx=gx, dt=1e6 * t.d, d1=t.d, d2=step)


def write_model(name: str, velocity: Cube) -> None:
    """A velocity over depth and position."""
    z, x = velocity.axes
    _write(name, velocity.data, trid=_IN_DEPTH, gx=x.values, dt=1e3 * z.d, d1=z.d, d2=x.d)


def read(name: str, samples: int) -> np.ndarray:
    """The traces of a file."""
    return np.fromfile(name, _trace(samples))["samples"]
