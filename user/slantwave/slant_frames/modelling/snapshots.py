"""Pictures of a wavefield over depth and position, at chosen times."""

import numpy as np

from slantwave._jit.phasors import phasors
from slantwave._jit.vectors import to_rows
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.signals.interpolation import lagrange_taps
from slantwave.slant_frames.propagator.frame import Leg
from slantwave.slant_frames.propagator.marching import resample


class Snapshots:
    """Sums the recorded levels of ``leg`` over frequency, at ``times``.

    In ordinary coordinates a time is the sections' own. In the frame it is t', and position is x'.
    """

    def __init__(self, leg: Leg, times: Axis, in_frame: bool, adj: bool) -> None:
        self._leg, self._in_frame, self._adj = leg, in_frame, adj
        self._times = times.values - leg.spectrum.start

    def of_block(self, record: Floats, block: slice) -> Floats:
        """What a block of frequencies adds, by level, trace and time. It overwrites ``record``."""
        leg = self._leg
        frequencies, measure = leg.spectrum.frequencies[block], leg.spectrum.measure[block]
        if self._in_frame:
            shifts, levels = leg.times + leg.moveout * leg.grid.x.o, record
        else:
            resample(record, lagrange_taps(-leg.fractions))
            shifts = -leg.moveout * leg.grid.distances[leg.grid.inside]
            levels = record[:, leg.grid.inside].swapaxes(0, 1)
        waves = measure * phasors(np.add.outer(shifts, self._times)[..., None] * frequencies)
        picture: Floats = levels @ to_rows(waves).swapaxes(1, 2)
        return picture if self._in_frame else picture.swapaxes(0, 1)

    def undamped(self, total: Floats) -> Floats:
        """The sum over the blocks, with the damping undone, by time, position and level."""
        leg, spectrum, x = self._leg, self._leg.spectrum, self._leg.grid.x
        delays = np.zeros((1, 1))
        if self._in_frame:
            traces = np.arange(x.n) + np.rint(leg.offsets).astype(np.int64)[:, None]
            total = total[np.arange(len(total))[:, None], leg.grid.before + traces.clip(0, x.n - 1)]
            total[(traces < 0) | (traces >= x.n)] = 0
            positions = x.values + x.d * leg.offsets[:, None]
            delays = leg.times[:, None] + leg.moveout * positions
        end, rate = spectrum.t.last - spectrum.start, spectrum.damping * (-1 if self._adj else 1)
        pictures = np.empty(total.shape[::-1], np.float32)
        for index, time in enumerate(self._times):
            when = time + delays
            recorded = np.abs(when - end / 2) <= (end + spectrum.t.d) / 2
            pictures[index] = (total[..., index] * recorded * np.exp(rate * when.clip(0, end))).T
        return pictures
