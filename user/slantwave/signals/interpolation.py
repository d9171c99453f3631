"""Reading between samples, and fading in and out.

There are two windowed sincs. `sinc_taps` is long and exact in place, for the few stations of a
wavefield, whose waves reach nearly to Nyquist. `sinc_table` is half as long and is looked up, for
resampling every sample of a gather.
"""

from functools import cache
from typing import Any

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Array, Floats, Integers, single

LAGRANGE_RADIUS = 4
SINC_RADIUS = 8

TAPS, FRACTIONS = 8, 1024
"""The samples that `sinc_table` weighs, and the places between two samples that it has rows for."""

_KAISER = 5.0
"""The shape of that table's window, which keeps eight taps within 0.5% up to 0.6 of Nyquist."""


@inlined
def lerp(start: Any, end: Any, part: Any) -> Any:
    """The value ``part`` of the way along the straight line from ``start`` to ``end``."""
    return start + part * (end - start)


def read_linearly(
    rows: Array, places: Floats, nodes: Floats | None = None, *, extend: bool = False
) -> Floats:
    """``rows`` at ``places``, along straight lines between their samples.

    The samples lie at the ascending ``nodes``, by default 0, 1, 2 and so on. Any of the three may
    be one row that serves for all. The end values hold beyond the ends, unless ``extend`` carries
    on the first line and the last.
    """
    last = rows.shape[-1] - 1
    nodes = np.arange(last + 1.0) if nodes is None else nodes
    if max(places.ndim, nodes.ndim) == 1:  # one set of weights, for any number of rows
        index = np.interp(places, nodes, np.arange(last + 1.0))
        before = index.astype(np.intp)
        part = index - before
        values = rows[..., before] * (1 - part) + rows[..., np.minimum(before + 1, last)] * part
    else:
        count = max(len(each) for each in (places, nodes, rows) if each.ndim > 1)
        given = (np.broadcast_to(each, (count, each.shape[-1])) for each in (places, nodes, rows))
        values = np.array([np.interp(*row) for row in zip(*given, strict=True)])
    if extend and last:
        beyond = places - np.clip(places, nodes[..., :1], nodes[..., -1:])
        slopes = np.diff(rows) / np.diff(nodes)
        values += beyond * np.where(beyond < 0, slopes[..., :1], slopes[..., -1:])
    return np.asarray(values)


@inlined
def keys_taps(part: float) -> tuple[float, float, float, float]:
    """Keys' cubic: the weights of four samples, for a place ``part`` past the second."""
    rest = 1 - part
    outer = -0.5 * part * rest
    lean = outer * (3 * part - 2)
    return outer * rest, rest + lean, part - outer - lean, outer * part


@inlined
def hermite(part: float, start: float, end: float, rise_start: float, rise_end: float) -> float:
    """The cubic between two values; the rises are its derivatives times the interval."""
    chord = end - start
    bulge = (1 - part) * (rise_start - chord) + part * (chord - rise_end)
    return start + part * (chord + (1 - part) * bulge)


def lagrange_taps(offsets: Floats) -> Floats:
    """The weights for reading up to one sample away. Negating the offsets gives the adjoint."""
    nodes = np.arange(-LAGRANGE_RADIUS, LAGRANGE_RADIUS + 1)
    taps = np.ones((len(offsets), len(nodes)))
    for node in nodes:
        others = nodes != node
        taps[:, others] *= (offsets[:, None] - node) / (nodes[others] - node)
    return taps.astype(np.float32)


def sinc_taps(places: Floats) -> tuple[Integers, Floats]:
    """The first sample around each of ``places``, and the Lanczos weights from that one on."""
    first = np.floor(places).astype(int) + 1 - SINC_RADIUS
    distance = (first - places)[:, None] + np.arange(2 * SINC_RADIUS)
    return first, (np.sinc(distance) * np.sinc(distance / SINC_RADIUS)).astype(np.float32)


@cache
def sinc_table() -> Floats:
    """Kaiser-windowed weights, by a place's fraction past the fourth of `TAPS` samples, and tap."""
    distance = np.arange(TAPS) - (TAPS // 2 - 1) - np.arange(FRACTIONS)[:, None] / FRACTIONS
    taps = np.sinc(distance) * np.i0(_KAISER * np.sqrt(1 - (2 * distance / TAPS) ** 2))
    return np.asarray(taps / taps.sum(axis=1, keepdims=True), np.float32)


def fade(part: Any) -> Any:
    """A Hann taper, which rises from 0 to 1 as ``part`` does, and is flat on either side."""
    return np.sin(np.pi / 2 * np.clip(part, 0, 1)) ** 2


@inlined
def smoothstep(part: Any) -> Any:
    """A cubic rise much like `fade`, for kernels: it needs no sine, and keeps single precision."""
    part = np.minimum(np.maximum(part, single(0)), single(1))
    return part * part * (single(3) - single(2) * part)
