"""Ties: points at which a user has matched an event of the P-S image to one of the P-P image."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers, single
from slantwave.common.axes import Axis
from slantwave.common.checks import as_array, real_array, require_on_line
from slantwave.common.errors import InputError, warn
from slantwave.registration.lags import LagGrid, Measurements
from slantwave.registration.vertical_time import VerticalTime
from slantwave.registration.warping import PERIOD, SEGMENT
from slantwave.signals.interpolation import read_linearly

_TOLERANCE = PERIOD / 4
"""How closely a tie holds at its own position, in samples of lag: enough to fix the cycle."""

_LOOSENING = PERIOD / 4
"""How much less closely a tie holds at each further pilot, so that the images take over."""

_PRICE = 2.0
"""The price in the search of each sample of lag beyond that, in well matched periods."""

_WEIGHT = 20.0
"""The weight of a tie in the fit, where a period of well matched events has about 0.3."""

_ITERATIONS = 4


@dataclass(frozen=True, eq=False)
class Ties:
    """The ``rows`` of x, zpp and zps, each with its trace, and its P-P time and lag in samples."""

    rows: Floats
    traces: Integers
    times: Floats
    lags: Floats

    @classmethod
    def of(cls, rows: ArrayLike, time: VerticalTime, x: Axis, step: float) -> "Ties":
        """The ties of images at ``x``, in samples that are each ``step`` samples of ``time``."""
        rows = np.atleast_2d(as_array("ties", rows))
        rows = real_array("ties", rows.reshape(-1, rows.shape[-1]), [Axis(3)], float)
        require_on_line("tie", rows[:, 0], x)
        traces = np.clip(np.rint((rows[:, 0] - x.o) / x.d), 0, x.n - 1).astype(int)
        top, base = time.origin[traces, None], time.z.last
        if (is_out := ((rows[:, 1:] <= top) | (rows[:, 1:] > base)).any(axis=1)).any():
            raise InputError(
                f"{_named(rows[is_out][0])} is not between the receivers and the last depth; "
                f"give depths under {top[is_out][0, 0]:g} and down to {base:g}"
            )
        order = np.lexsort((rows[:, 2], rows[:, 1], traces))
        rows, traces = rows[order], traces[order]
        if (crosses := (np.diff(traces) == 0) & (np.diff(rows[:, 2]) < 0)).any():
            raise InputError(
                f"{_named(rows[1:][crosses][0])} crosses the one above it; correct one of them"
            )
        pp, ps = read_linearly(time.times[traces], rows[:, 1:], time.z.values).T / step
        return cls(rows, traces, pp, ps - pp)

    def measurements(self, grid: LagGrid) -> Measurements:
        """The ties as a fit takes them."""
        matrix = grid.at_points(self.rows[:, 0], self.times)
        return Measurements(matrix, self.lags, np.full(len(self.lags), _WEIGHT))

    def fit(self, grid: LagGrid) -> Floats:
        """The lags that the ties alone give, by pilot and knot."""
        lags: Floats = np.zeros(grid.stiffness.shape)
        measured = [self.measurements(grid)]
        for _ in range(_ITERATIONS):
            lags = grid.fit(measured, lags)
        return lags

    def costs(self, grid: LagGrid, alone: Floats, pilot: int, lags: Integers) -> Floats:
        """The cost, by knot and by ``lags``, of straying from what the ties give ``alone``."""
        knots, stride = np.rint(self.times / SEGMENT).astype(int), SEGMENT // PERIOD
        from_pilot = np.arange(len(alone)) - pilot
        away = np.abs(read_linearly(from_pilot, self.rows[:, 0], grid.middles, extend=True))
        room = np.full(len(grid.knots[::stride]), np.inf)
        np.minimum.at(room, np.minimum(knots, len(room) - 1), _TOLERANCE + _LOOSENING * away)
        strayed = np.abs(lags - alone[pilot, ::stride, None]) - room[:, None]
        return np.asarray(_PRICE * np.maximum(strayed, 0), single)

    def warn_of_misfits(self, time: VerticalTime, lags: Floats) -> None:
        """Warn if the result's ``lags``, on the grid of ``time``, are not those of the ties."""
        found = read_linearly(lags[self.traces], self.rows[:, 1:2], time.z.values)[:, 0]
        misfits = np.abs(found - self.lags)
        if (count := np.count_nonzero(misfits > _TOLERANCE)) > 0:
            warn(
                f"the result misses {count} of {len(misfits)} ties, and most of all "
                f"{_named(self.rows[misfits.argmax()])}; check it against its neighbours, or widen "
                "minvpvs= and maxvpvs="
            )


def _named(row: Floats) -> str:
    return "the tie at x={:g}, zpp={:g}, zps={:g}".format(*row)
