"""SEG-Y trace headers, and which of their traces count. The codes are those of revision 1."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError, warn

STATION_WORDS = ("sx", "sy", "gx", "gy")
WORDS = (
    *STATION_WORDS,
    *("offset", "cdpx", "cdpy", "scalco", "counit"),
    *("gelev", "selev", "sdepth", "gwdep", "scalel"),
    *("delrt", "sstat", "gstat", "tstat", "laga", "lagb", "tscalar"),
    *("trid", "trwf"),
)
"""The words that bear on a result."""

SCALARS = [sign * 10**power for power in range(5) for sign in (1, -1)]
"""The scalars that the standard allows."""

DEAD, VERTICAL, CROSSLINE, INLINE, RADIAL = 2, 12, 13, 14, 17
NO_SAMPLES = (DEAD, 3)
"""Dead and dummy traces, which may hold anything."""

_AUXILIARY = (*range(4, 11), *range(18, 23))
"""Time breaks, upholes, sweeps, timing, water breaks, gun signatures, and a vibrator's signals."""

_COMPONENTS = {
    1: "seismic",
    11: "pressure",
    VERTICAL: "vertical",
    CROSSLINE: "cross-line",
    INLINE: "in-line",
    15: "rotated vertical",
    16: "transverse",
    RADIAL: "radial",
}
_OF_COORDINATES = (*STATION_WORDS, "scalco", "counit", "offset")


@dataclass(frozen=True)
class Headers:
    """Some of the `WORDS` of the traces along the axes ``layout``. Any other word is zero.

    Messages call them ``name``, and ``unit`` is their unit of length, if they state one. A table
    of text may also have the depths ``sz`` and ``gz``.
    """

    name: str
    words: Mapping[str, Floats]
    layout: tuple[Axis, ...]
    unit: str = ""

    def __getitem__(self, word: str) -> Floats:
        return self.words.get(word, np.broadcast_to(0.0, size_of(self.layout)))

    def amended(self, table: "Headers") -> "Headers":
        """These headers, with the stations and any other words of ``table`` in place of theirs."""
        if size_of(table.layout) != size_of(self.layout):
            raise InputError(
                f"{self.name} has {size_of(self.layout)} traces but {table.name} lists "
                f"{size_of(table.layout)}; give a row for each trace"
            )
        kept = {word: self[word] for word in self.words if word not in _OF_COORDINATES}
        return Headers(table.name, {**kept, **table.words}, self.layout, table.unit)

    def take(self, rows: Integers) -> "Headers":
        """The headers of some of the traces, as a list."""
        words = {word: values[rows] for word, values in self.words.items()}
        return replace(self, words=words, layout=(Axis(len(rows), label="Trace"),))


def scaled(stored: Floats, scalar: Floats | float) -> Floats:
    """A value under a SEG-Y scalar: a negative one divides, and zero means one."""
    size = np.where(scalar == 0, 1, np.abs(scalar))
    return np.asarray(np.where(scalar < 0, stored / size, stored * size))


def odd_scalar(scalars: Floats) -> float:
    """One of ``scalars`` that the standard does not allow, or else zero."""
    odd = scalars[~np.isin(scalars, [0, *SCALARS])]
    return float(odd[0]) if odd.size else 0.0


def counted(which: Mask, total: int) -> str:
    """How many traces these are, and the first, for a message."""
    return f"{which.sum()} of {total} traces (the first is trace {which.argmax()}, counting from 0)"


def components(headers: Headers) -> dict[int, int]:
    """The trace identification codes of the seismic traces, with how many have each."""
    trid = _trid(headers)[~_blank(headers)]
    codes, counts = np.unique(trid[~np.isin(trid, (*NO_SAMPLES, *_AUXILIARY))], return_counts=True)
    return dict(zip(codes.astype(int).tolist(), counts.tolist(), strict=True))


def live_traces(headers: Headers, trid: int | None) -> Mask:
    """The traces of the component ``trid``, or of the only one that there is."""
    found, blank = components(headers), _blank(headers)
    listed = ", ".join(
        f"{count} with trid={code}" + (f" ({_COMPONENTS[code]})" if code in _COMPONENTS else "")
        for code, count in found.items()
    )
    if trid is None and len(found) > 1:
        raise InputError(f"{headers.name} mixes components, {listed}; take one with trid=")
    if trid is None and not found:
        raise InputError(
            f"every trace is dead or auxiliary, by its trid in {headers.name}; correct that word, "
            f"or if they are seismic traces give trid={_trid(headers).max():.0f}"
        )
    live: Mask = (_trid(headers) == (next(iter(found)) if trid is None else trid or 1)) & ~blank
    if not live.any():
        raise InputError(f"{headers.name} has no trace with trid={trid}; it has {listed or 'none'}")
    if blank.any() and sum(axis.n > 1 for axis in headers.layout) < 2:  # a grid may have empty bins
        warn(
            f"{counted(blank, blank.size)} have blank headers, and so no position, and are left "
            "out; fill them in, or mark them dead with trid=2"
        )
    return live


def delays(headers: Headers, t: Axis, read_with: float | None) -> Floats:
    """The seconds by which each trace starts later than the time axis says.

    sfsegyread starts the axis at the first trace's ``delrt``. The traces may have been sorted or
    windowed since, so ``read_with`` is that origin, if it is known.
    """
    scalar = np.where(np.isin(headers["tscalar"], SCALARS), headers["tscalar"], 1)
    starts, stored = scaled(headers["delrt"], scalar) / 1000, headers["delrt"] / 1000
    for origin in (read_with, t.o):
        if origin is not None and (origin == 0 or np.isclose([stored, starts], origin).any()):
            return starts - origin
    if np.ptp(starts):
        warn(
            f"delrt varies, and the time axis starts at {t.o:g} s, which is none of its values, so "
            "that is taken as the first trace's start; if it is not, correct it with sfput o1="
        )
    return np.asarray(starts - starts[0])


def _trid(headers: Headers) -> Floats:
    """Zero is "unknown", which programs leave on ordinary traces."""
    return np.where(headers["trid"] == 0, 1, headers["trid"])


def _blank(headers: Headers) -> Mask:
    """The rows that are all zero, as sfintbin fills empty bins, but for a trace at the origin."""
    blank = np.ones(size_of(headers.layout), bool)
    for values in headers.words.values():
        blank &= values == 0
    others_differ = any(headers[word][~blank].all() for word in ("trid", "scalco", "counit"))
    return blank & (not blank.all() and (blank.sum() > 1 or others_differ))
