"""Reading traces at uneven places, as a change from depth to time does, and its adjoint."""

from functools import cache

import numpy as np

from slantwave.common.arrays import Array, Floats
from slantwave.common.kernels import kernel

MOST_STRETCH = 2.0
"""Time is sampled as finely as the fastest rock is, up to this many samples for each of depth."""

_TAPS, _FRACTIONS = 8, 1024

_KAISER = 5.0
"""The window's shape, which keeps eight taps within 0.5% up to 0.6 of Nyquist."""


def time_step(rates: Floats) -> float:
    """The step of an axis of time over that of depth, where time grows at these ``rates``."""
    return float(max(rates.min(), rates.mean() / MOST_STRETCH))


def stretched(traces: Floats, places: Floats) -> Floats:
    """``traces`` at ``places``, in samples: one row of those for each trace, or one for all.

    A trace is zero beyond its ends.
    """
    padded = np.zeros((len(traces), traces.shape[1] + 2 * _TAPS), np.float32)
    padded[:, _TAPS:-_TAPS] = traces
    result = np.empty((len(traces), places.shape[-1]), np.float32)
    _stretch(padded, _ticks(places, traces.shape[1]), _weights(), result, False)
    return result


def unstretched(traces: Floats, places: Floats, length: int) -> Floats:
    """The adjoint of `stretched`, to traces of this ``length``."""
    padded = np.zeros((len(traces), length + 2 * _TAPS), np.float32)
    given = np.require(traces, np.float32, ["C", "W"])
    _stretch(padded, _ticks(places, length), _weights(), given, True)
    return padded[:, _TAPS:-_TAPS]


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


def running_sum(values: Floats, step: float | Floats = 1.0) -> Floats:
    """The integral along the last axis, from zero at the first sample, by trapezoids."""
    result = np.zeros(values.shape)
    np.cumsum((values[..., 1:] + values[..., :-1]) * (step / 2), axis=-1, out=result[..., 1:])
    return result


def _ticks(places: Floats, length: int) -> Array:
    """Where the first tap of each place is in a padded trace, in fractions of a sample."""
    first = np.clip(np.atleast_2d(places) + (_TAPS // 2 + 1), 0, length + _TAPS)
    return np.ascontiguousarray(first * _FRACTIONS + 0.5, np.int64)


@cache
def _weights() -> Floats:
    distance = np.arange(_TAPS) - (_TAPS // 2 - 1) - np.arange(_FRACTIONS)[:, None] / _FRACTIONS
    taps = np.sinc(distance) * np.i0(_KAISER * np.sqrt(1 - (2 * distance / _TAPS) ** 2))
    return np.asarray(taps / taps.sum(axis=1, keepdims=True), np.float32)


@kernel
def _stretch(padded: Array, ticks: Array, weights: Array, out: Array, adjoint: bool) -> None:
    for row in range(len(out)):
        trace, places = padded[row], ticks[min(row, len(ticks) - 1)]
        for sample in range(out.shape[1]):
            first, fraction = np.uint64(places[sample] // _FRACTIONS), places[sample] % _FRACTIONS
            if adjoint:
                for tap in range(_TAPS):
                    trace[first + np.uint64(tap)] += weights[fraction, tap] * out[row, sample]
            else:
                total = np.float32(0)
                for tap in range(_TAPS):
                    total += weights[fraction, tap] * trace[first + np.uint64(tap)]
                out[row, sample] = total
