"""Reading traces at uneven places, as a change from depth to time does, and its adjoint."""

from functools import cache

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave._jit.strips import WIDTH, add, load, store
from slantwave.common.arrays import Array, Floats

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
    _stretch(padded, _ticks(places, traces.shape[1]), _weights(), result)
    return result


def stretched_rows(rows: Floats, places: Floats) -> Floats:
    """As `stretched`, for traces that run along the first axis and share their ``places``.

    A row must be a whole number of strips.
    """
    result = np.empty((len(places), *rows.shape[1:]), np.float32)
    _stretch_rows(_flat(rows), _flat(result), _ticks(places, len(rows))[0], _weights(), False)
    return result


def unstretched_rows(rows: Floats, places: Floats, length: int) -> Floats:
    """The adjoint of `stretched_rows`."""
    result = np.zeros((length, *rows.shape[1:]), np.float32)
    _stretch_rows(_flat(result), _flat(rows), _ticks(places, length)[0], _weights(), True)
    return result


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


def _flat(rows: Floats) -> Floats:
    return rows.reshape(len(rows), -1)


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
def _stretch(padded: Array, ticks: Array, weights: Array, out: Array) -> None:
    for row in range(len(out)):
        trace, places = padded[row], ticks[min(row, len(ticks) - 1)]
        for sample in range(out.shape[1]):
            first, fraction = np.uint64(places[sample] // _FRACTIONS), places[sample] % _FRACTIONS
            total = np.float32(0)
            for tap in range(_TAPS):
                total += weights[fraction, tap] * trace[first + np.uint64(tap)]
            out[row, sample] = total


@kernel
def _stretch_rows(rows: Array, out: Array, ticks: Array, weights: Array, adjoint: bool) -> None:
    for sample in range(len(out)):
        first, fraction = ticks[sample] // _FRACTIONS - _TAPS, ticks[sample] % _FRACTIONS
        is_inside = 0 <= first <= len(rows) - _TAPS
        taps = range(max(-first, 0), min(len(rows) - first, _TAPS))
        for column in range(0, out.shape[1], WIDTH):
            if adjoint:
                value = load(out, (sample, column))
                for tap in taps:
                    add(rows, (first + tap, column), weights[fraction, tap] * value)
                continue
            total = 0 * load(weights, (0, 0))
            if is_inside:  # a loop of known length is unrolled
                for tap in range(_TAPS):
                    total = total + weights[fraction, tap] * load(rows, (first + tap, column))
            else:
                for tap in taps:
                    total = total + weights[fraction, tap] * load(rows, (first + tap, column))
            store(out, (sample, column), total)
