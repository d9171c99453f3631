"""Pictures of a wavefield over depth and position, at chosen times."""

import numpy as np

from slantwave._jit.phasors import phasors
from slantwave._jit.vectors import to_rows
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.signals.interpolation import lagrange_taps
from slantwave.slant_frames.propagator.frame import FramePropagator
from slantwave.slant_frames.propagator.marching import resample


class Snapshots:
    """Sums the recorded levels of ``propagator`` over frequency, at ``times``.

    In ordinary coordinates a time is the sections' own. In the frame it is t', and position is x'.
    """

    def __init__(self, propagator: FramePropagator, times: Axis, in_frame: bool, adj: bool) -> None:
        self._propagator, self._in_frame, self._adj = propagator, in_frame, adj
        self._times = times.values - propagator.spectrum.start

    def of_block(self, record: Floats, block: slice) -> Floats:
        """What a block of frequencies adds, by level, trace and time. It overwrites ``record``."""
        propagator, spectrum = self._propagator, self._propagator.spectrum
        frequencies, measure = spectrum.frequencies[block], spectrum.measure[block]
        if self._in_frame:
            shifts, levels = propagator.times + propagator.moveout * propagator.grid.x.o, record
        else:
            resample(record, lagrange_taps(-propagator.fractions))
            shifts = -propagator.moveout * propagator.grid.distances[propagator.grid.inside]
            levels = record[:, propagator.grid.inside].swapaxes(0, 1)
        waves = measure * phasors(np.add.outer(shifts, self._times)[..., None] * frequencies)
        picture: Floats = levels @ to_rows(waves).swapaxes(1, 2)
        return picture if self._in_frame else picture.swapaxes(0, 1)

    def undamped(self, total: Floats) -> Floats:
        """The sum over the blocks, with the damping undone, by time, position and level."""
        propagator = self._propagator
        spectrum, x, before = propagator.spectrum, propagator.grid.x, propagator.grid.before
        delays = np.zeros((1, 1))
        if self._in_frame:
            traces = np.arange(x.n) + np.rint(propagator.offsets).astype(np.int64)[:, None]
            total = total[np.arange(len(total))[:, None], before + traces.clip(0, x.n - 1)]
            total[(traces < 0) | (traces >= x.n)] = 0
            positions = x.values + x.d * propagator.offsets[:, None]
            delays = propagator.times[:, None] + propagator.moveout * positions
        end, rate = spectrum.t.last - spectrum.start, spectrum.damping * (-1 if self._adj else 1)
        pictures = np.empty(total.shape[::-1], np.float32)
        for index, time in enumerate(self._times):
            when = time + delays
            recorded = np.abs(when - end / 2) <= (end + spectrum.t.d) / 2
            pictures[index] = (total[..., index] * recorded * np.exp(rate * when.clip(0, end))).T
        return pictures
