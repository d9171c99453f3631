"""Reading traces at uneven places, as a change from depth to time does, and its adjoint."""

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave._jit.strips import WIDTH, add, load, store
from slantwave.common.arrays import Array, Floats
from slantwave.signals.interpolation import FRACTIONS, TAPS, sinc_table


def stretched(traces: Floats, places: Floats) -> Floats:
    """``traces`` at ``places``, in samples: one row of those for each trace, or one for all.

    A trace is zero beyond its ends.
    """
    padded = np.zeros((len(traces), traces.shape[1] + 2 * TAPS), np.float32)
    padded[:, TAPS:-TAPS] = traces
    result = np.empty((len(traces), places.shape[-1]), np.float32)
    _stretch(padded, _ticks(places, traces.shape[1]), sinc_table(), result)
    return result


def stretched_rows(rows: Floats, places: Floats) -> Floats:
    """Traces that run along the first axis of ``rows``, all read at ``places``, in samples.

    A row must be a whole number of strips.
    """
    result = np.empty((len(places), *rows.shape[1:]), np.float32)
    _stretch_rows(_flat(rows), _flat(result), _ticks(places, len(rows))[0], sinc_table())
    return result


def unstretched_rows(rows: Floats, places: Floats, length: int) -> Floats:
    """The adjoint of `stretched_rows`, for traces of ``length`` samples."""
    result = np.zeros((length, *rows.shape[1:]), np.float32)
    _unstretch_rows(_flat(result), _flat(rows), _ticks(places, length)[0], sinc_table())
    return result


def _flat(rows: Floats) -> Floats:
    return rows.reshape(len(rows), -1)


def _ticks(places: Floats, length: int) -> Array:
    """Where the first tap of each place is in a padded trace, in fractions of a sample."""
    first = np.clip(np.atleast_2d(places) + (TAPS // 2 + 1), 0, length + TAPS)
    return np.ascontiguousarray(first * FRACTIONS + 0.5, np.int64)


@kernel
def _stretch(padded: Array, ticks: Array, weights: Array, out: Array) -> None:
    for row in range(len(out)):
        trace, places = padded[row], ticks[min(row, len(ticks) - 1)]
        for sample in range(out.shape[1]):
            first, fraction = np.uint64(places[sample] // FRACTIONS), places[sample] % FRACTIONS
            total = np.float32(0)
            for tap in range(TAPS):
                total += weights[fraction, tap] * trace[first + np.uint64(tap)]
            out[row, sample] = total


@kernel
def _stretch_rows(rows: Array, out: Array, ticks: Array, weights: Array) -> None:
    for sample in range(len(out)):
        first, fraction = ticks[sample] // FRACTIONS - TAPS, ticks[sample] % FRACTIONS
        is_inside = 0 <= first <= len(rows) - TAPS
        for column in range(0, out.shape[1], WIDTH):
            total = 0 * load(weights, (0, 0))
            if is_inside:  # a loop of known length is unrolled
                for tap in range(TAPS):
                    total = total + weights[fraction, tap] * load(rows, (first + tap, column))
            else:
                for tap in range(max(-first, 0), min(len(rows) - first, TAPS)):
                    total = total + weights[fraction, tap] * load(rows, (first + tap, column))
            store(out, (sample, column), total)


@kernel
def _unstretch_rows(rows: Array, given: Array, ticks: Array, weights: Array) -> None:
    for sample in range(len(given)):
        first, fraction = ticks[sample] // FRACTIONS - TAPS, ticks[sample] % FRACTIONS
        for column in range(0, given.shape[1], WIDTH):
            value = load(given, (sample, column))
            for tap in range(max(-first, 0), min(len(rows) - first, TAPS)):
                add(rows, (first + tap, column), weights[fraction, tap] * value)
