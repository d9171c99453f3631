"""One shot's two wavefields, and the imaging condition between them, with its adjoint.

The image is I(z, h, x) = Re Σ conj(S(z, x - h)) R(z, x + h), summed over frequency. Here it is
held as depth by position by subsurface offset, the order in which it is made.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave.angles.band import Band
from slantwave.angles.oneway import Extrapolator, Step, to_space, to_wavenumber
from slantwave.angles.phasors import F
from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.kernels import kernel

SLAB = 32
"""Depths imaged at a time."""

_SINC_RADIUS = 8


class Leg(NamedTuple):
    """The steps from a station down. The last ends at the image's last depth."""

    steps: list[Step]
    stations: Floats
    weight: float


class Layout(NamedTuple):
    """Where on a shot's grid the image is.

    Its ``gathers`` begin at sample ``start`` and are ``stride`` apart; its subsurface offsets are
    ``lags`` samples; and both legs reach its last ``depths`` depths.
    """

    gathers: slice
    start: int
    stride: int
    lags: range
    depths: int


@dataclass(frozen=True, eq=False)
class Shot:
    """A shot on the grid ``x``, which is centred on it. Methods take a ``part`` of the band."""

    x: Axis
    band: Band
    source: Leg
    receivers: Leg
    layout: Layout

    def inject(self, traces: Floats) -> Complexes:
        """The wavefield at the receivers' depth."""
        field = np.zeros((self.x.n, self.band.count), np.complex64)
        for rows, weights, spectrum in zip(
            *self._footprints(self.receivers), self.band.spectra(traces), strict=True
        ):
            field[rows] += weights[:, None] * spectrum
        return field

    def record(self, field: Complexes) -> Floats:
        """The adjoint of `inject`."""
        footprints = zip(*self._footprints(self.receivers), strict=True)
        return self.band.traces(np.array([weights @ field[rows] for rows, weights in footprints]))

    def image(self, recorded: Complexes, part: slice) -> Iterator[Floats]:
        """The image of the wavefield that `inject` gave, `SLAB` depths at a time."""
        gathers, start, stride, lags, depths = self.layout
        incident = self._descend(self._wavelet(part), self.source, part, 1)
        scattered = self._descend(to_wavenumber(recorded[:, part].copy()), self.receivers, part, -1)
        for top in range(0, depths, SLAB):
            slab = np.zeros((min(SLAB, depths - top), gathers.stop - gathers.start, len(lags)), F)
            for level, (_, source), (_, receiver) in zip(slab, incident, scattered, strict=False):
                _correlate(source.view(F), receiver.view(F), start, stride, lags.start, level)
            yield slab

    def model(self, image: Floats, part: slice) -> Complexes:
        """The adjoint of `image`.

        The incident wave is needed from the bottom up. It is kept at a few depths on the way down,
        and carried down again from each of those, so memory grows as the root of the depths.
        """
        gathers, start, stride, lags, depths = self.layout
        down, up = self._extrapolator(part, 1), self._extrapolator(part, -1)
        run = math.isqrt(depths)
        incident = self._descend(self._wavelet(part), self.source, part, 1)
        kept = [state for depth, state in enumerate(incident) if depth % run == 0]
        scattered = np.zeros_like(kept[0][0])
        while kept:
            states = [kept.pop()]
            top = run * len(kept) - depths  # counted from the bottom, as negative indices are
            for depth in range(top + 1, min(top + run, 0)):
                states.append(down.down(states[-1][0], self.source.steps[depth]))
            for depth, (_, source) in reversed(list(enumerate(states, top))):
                field = np.zeros_like(source)
                level = np.ascontiguousarray(image[depth, gathers])
                _scatter(source.view(F), level, start, stride, lags.start, field.view(F))
                scattered = up.up(scattered, field, self.receivers.steps[depth])
        for step in reversed(self.receivers.steps[:-depths]):
            scattered = up.up(scattered, np.zeros_like(scattered), step)
        return to_space(scattered)

    def _extrapolator(self, part: slice, sign: int) -> Extrapolator:
        return Extrapolator(self.x, self.band.frequencies[part], self.band.damping, sign)

    def _descend(
        self, spectrum: Complexes, leg: Leg, part: slice, sign: int
    ) -> Iterator[tuple[Complexes, Complexes]]:
        """The spectrum and the wavefield at each depth that is imaged."""
        extrapolator = self._extrapolator(part, sign)
        for depth, step in enumerate(leg.steps, self.layout.depths - len(leg.steps)):
            spectrum, field = extrapolator.down(spectrum, step)
            if depth >= 0:
                yield spectrum, field

    def _wavelet(self, part: slice) -> Complexes:
        (rows,), (weights,) = self._footprints(self.source)
        wavelet = self.band.wavelet[part]
        field = np.zeros((self.x.n, len(wavelet)), np.complex64)
        field[rows] = np.outer(weights, wavelet)
        return to_wavenumber(field)

    def _footprints(self, leg: Leg) -> tuple[list[slice], Floats]:
        """The samples around each station, and the windowed sinc that places it among them."""
        position = (leg.stations - self.x.o) / self.x.d
        first = np.floor(position).astype(int) + 1 - _SINC_RADIUS
        distance = (first - position)[:, None] + np.arange(2 * _SINC_RADIUS)
        weights = leg.weight / self.x.d * np.sinc(distance) * np.sinc(distance / _SINC_RADIUS)
        return [slice(row, row + 2 * _SINC_RADIUS) for row in first], weights.astype(F)


@kernel
def _correlate(
    source: Array, receiver: Array, start: int, stride: int, lowest: int, image: Array
) -> None:
    width, lanes = source.shape
    for gather in range(image.shape[0]):
        x = start + stride * gather
        room = min(x, width - 1 - x)
        for lag in range(max(lowest, -room), min(lowest + image.shape[1], room + 1)):
            incident, scattered = source[x - lag], receiver[x + lag]
            total = F(0)
            for w in range(lanes):
                total += incident[w] * scattered[w]
            image[gather, lag - lowest] = total


@kernel
def _scatter(
    source: Array, image: Array, start: int, stride: int, lowest: int, receiver: Array
) -> None:
    width, lanes = source.shape
    for gather in range(image.shape[0]):
        x = start + stride * gather
        room = min(x, width - 1 - x)
        for lag in range(max(lowest, -room), min(lowest + image.shape[1], room + 1)):
            incident, scattered = source[x - lag], receiver[x + lag]
            strength = image[gather, lag - lowest]
            for w in range(lanes):
                scattered[w] += strength * incident[w]
