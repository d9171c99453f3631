"""Semblance along residual moveout, at constant ray parameter and in time.

A reflector is where the velocity changes. At one angle, the two halves of its wavelet are therefore
different plane waves, stretched differently. So the gather is first resampled to the plane waves
themselves, each against its own intercept time, where all have one wavelet.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from slantwave._jit.kernels import kernel
from slantwave.angles.equations import propagation_angles
from slantwave.angles.velocity.residual_moveout import Column, ResidualMoveout
from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.earth.intercept_time import TimeAxis, integrated
from slantwave.signals.interpolation import lerp, read_linearly
from slantwave.signals.smoothing import smoothed
from slantwave.signals.spectrum import fast_length
from slantwave.signals.stretch import stretched

PAIRS = 81
"""Ray parameters in a scan. The offsets of a gather resolve far fewer."""

UPSAMPLING = 8
"""Traces are sampled this much finer, so that reading them linearly leaves no ripple."""

_QUIET = 1e-6
"""Energy under this fraction of a gather's highest has no semblance to speak of."""

_TAIL = 0.3
"""Under this fraction of the energy at a wavelet's peak, the semblance of its tail fades."""

_AHEAD = 0.1
"""With a wrong velocity, an event's own contrast may lie this fraction of its depth beneath it."""


class Sums(NamedTuple):
    """What a gather gives, by scale and by sample of vertical time.

    Attributes
    ----------
    power
        The power of the mean along the moveout.
    semblance
        ``power`` over the mean of the traces' own powers, from 0 to 1.
    coherence
        A semblance that is blind to how the amplitude changes with angle.
    true_depths
        The depth that each event would move to, in samples.
    period
        The dominant period, in samples of time.
    """

    power: Floats
    semblance: Floats
    coherence: Floats
    true_depths: Floats
    period: float


def widest_ray(slowness: Floats, depths: Floats, degrees: float, margin: float) -> Floats:
    """The ray parameter at which the P angle reaches ``degrees`` in the fastest rock so far.

    That counts the rock just beneath each of the ``depths``, which sets the critical angle. They
    are measured from the receivers, as ``margin`` is, and ``slowness`` is given at each.
    """
    beneath = depths + _AHEAD * np.maximum(depths, 0) + margin
    least = np.interp(beneath, depths, np.minimum.accumulate(slowness))
    return np.asarray(np.sin(np.radians(degrees)) * least)


@dataclass(frozen=True, eq=False)
class RayPairs:
    """The ray pairs that can be trusted in a gather on the angles ``a`` of the kind ``angle``.

    Each has one slowness along the reflectors, whose ``slope`` is given by depth. The window's
    ``radius`` is in samples of depth.
    """

    column: Column
    slope: Floats
    a: Axis
    angle: str
    maxangle: float
    radius: int

    @cached_property
    def time(self) -> TimeAxis:
        """The axis of two-way vertical time."""
        return TimeAxis.of(self.column.slowness.sum(axis=0))

    def sums(self, gather: Floats, scales: Sequence[tuple[float, float]]) -> Sums:
        """The sums along the moveout of each pair of ``scales``, of Vp and of Vs."""
        signal, period = self._analytic(gather)
        weights, starts = self._weights, read_linearly(self._times, self.time.depths)
        sums, true = np.zeros((3, len(scales), len(self.time.depths))), []
        for index, trial in enumerate(scales):
            delays, depths = self._moveout.delays(*trial)
            _sum_along(signal, weights, starts, delays, 1 / self._step, *sums[:, index])
            true.append(depths)
        radius = round(min(self.radius, self.column.z.n) * float(self.time.rate.mean()))
        power, energy, aligned = smoothed(sums, radius, 2)
        floor = _QUIET * energy.max() + np.finfo(float).tiny
        peaks = scipy.ndimage.maximum_filter1d(energy, 2 * round(period) + 1)
        semblance = power / (np.maximum(energy, _TAIL * peaks) + floor)
        return Sums(power, semblance, power / (aligned + floor), np.array(true), period)

    @cached_property
    def _step(self) -> float:
        """The step of `time`, in seconds."""
        return float(self.column.z.d * self.column.slowness[:, 0].sum() / self.time.rate[0])

    @cached_property
    def _widest(self) -> Floats:
        """The largest ray parameter that is scanned at each depth."""
        depths = np.arange(self.column.z.n) - self.column.first
        return widest_ray(self.column.slowness[0], depths, self.maxangle, 2 * self.radius)

    @cached_property
    def _p(self) -> Floats:
        """The slowness of each pair along the reflectors, as a column."""
        return np.linspace(-1, 1, PAIRS)[:, None] * float(self._widest.max())

    @cached_property
    def _legs(self) -> Floats:
        """The P and the S angle of each pair at each depth."""
        return np.arcsin(np.clip(self._p / self.column.slowness[:, None], -0.99, 0.99))

    @cached_property
    def _places(self) -> Floats:
        """Where each pair is among the gather's angles at each depth, in samples."""
        share = {"p": 0, "aperture": 0.5, "s": 1}[self.angle]
        radians = (1 - share) * self._legs[0] + share * self._legs[1]
        return np.asarray((np.degrees(radians) - self.a.o) / self.a.d)

    @cached_property
    def _times(self) -> Floats:
        """The intercept time of each pair at each depth, in samples."""
        cosines = np.cos(propagation_angles(np.arctan(self.slope), *self._legs))
        rates = (np.maximum(cosines, 0.1) * self.column.slowness[:, None]).sum(axis=0)
        return integrated(rates, self.column.z.d / self._step)

    @cached_property
    def _moveout(self) -> ResidualMoveout:
        radians = read_linearly(self._legs[0], self.time.depths)
        return ResidualMoveout.of(self.column, self.time.depths, radians, "p", self.slope)

    @cached_property
    def _weights(self) -> Floats:
        """The weight of each pair at each time. They add up to one, or to nothing."""
        inside = (self._places > -1e-6) & (self._places < self.a.n - 1 + 1e-6)
        inside = scipy.ndimage.minimum_filter1d(inside, 2 * min(self.radius, self.column.z.n) + 1)
        room = (self._widest - np.abs(self._p)) / (self._p[1] - self._p[0])
        weights = read_linearly(inside * np.clip(room + 0.5, 0, 1), self.time.depths)
        weights *= self._moveout.rates[:-1] > 0
        return np.asarray(weights / np.maximum(weights.sum(axis=0), 1), order="C")

    def _analytic(self, gather: Floats) -> tuple[Complexes, float]:
        """Each pair's analytic signal in its own time, finely sampled; and the dominant period."""
        places = np.clip(self._places, 0, self.a.n - 1)
        left = np.minimum(places.astype(np.intp), self.a.n - 2)
        gather = gather / (np.abs(gather).max() or 1)
        one, other = (np.take_along_axis(gather, left + k, 0) for k in (0, 1))
        ticks, depths = np.arange(len(self.time.depths)), np.arange(self.column.z.n)
        rows = [np.interp(ticks, times, depths, right=np.inf) for times in self._times]
        traces = stretched(lerp(one, other, places - left), np.array(rows))
        length = fast_length(len(ticks) + 64, even=False)
        spectra = scipy.fft.rfft(traces, length)
        power = (np.abs(spectra) ** 2).sum(axis=0, dtype=float) + np.finfo(float).tiny
        period = length * power.sum() / (power @ np.arange(len(power)) + power[0] / 2)
        signal = scipy.fft.ifft(spectra, UPSAMPLING * length)[:, : UPSAMPLING * len(ticks)]
        return np.ascontiguousarray(signal, np.complex64), float(period)


@kernel
def _sum_along(
    signal: Array,
    weights: Array,
    starts: Array,
    delays: Array,
    rate: float,
    power: Array,
    energy: Array,
    aligned: Array,
) -> None:
    """The power of the mean along each curve, the mean power, and that of the mean envelope."""
    stack = np.zeros(len(power), np.complex128)
    for pair in range(len(delays)):
        for time in range(len(power)):
            weight = weights[pair, time]
            position = UPSAMPLING * (starts[pair, time] + rate * delays[pair, time])
            if weight > 0 and 0 <= position < signal.shape[1] - 1:
                above = int(position)
                value = lerp(signal[pair, above], signal[pair, above + 1], position - above)
                square = value.real**2 + value.imag**2
                stack[time] += weight * value
                energy[time] += weight * square
                aligned[time] += weight * np.sqrt(square)
    for time in range(len(power)):
        power[time] = stack[time].real ** 2 + stack[time].imag ** 2
        aligned[time] **= 2
