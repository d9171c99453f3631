"""One gather's two wavefields, and the imaging condition between them, with its adjoint.

One wave spreads forward in time from the station that the gather shares, and the other goes back
in time from its traces. The image is I(z, h, x) = Re Σ conj(S(z, x - h)) R(z, x + h), summed over
frequency. Here it is held as depth by position by subsurface offset, the order in which it is made.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave.angles.oneway import Extrapolator, Step, to_space, to_wavenumber
from slantwave.common.arrays import Array, Complexes, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.kernels import kernel
from slantwave.signals.interpolation import sinc_taps
from slantwave.signals.phasors import F
from slantwave.signals.spectrum import Spectrum

SLAB = 32
"""Depths imaged at a time."""


class Start(NamedTuple):
    """Where a wave starts, and its ``steps`` down, the last of which ends with the image.

    Each station is at ``x``, and at the top of the step whose number is its ``level``.
    """

    steps: list[Step]
    x: Floats
    level: Integers


class Layout(NamedTuple):
    """Where on a gather's grid the image is.

    Its ``positions`` begin at sample ``start`` and are ``stride`` apart; its subsurface offsets are
    ``lags`` samples; and both waves reach its last ``depths`` depths.
    """

    positions: slice
    start: int
    stride: int
    lags: range
    depths: int


@dataclass(frozen=True, eq=False)
class Wavefields:
    """The waves of a gather, on the grid ``x``. Methods take a ``part`` of the frequencies.

    ``shared`` sends out the ``wavelet``, and ``spread`` has the traces.
    """

    x: Axis
    spectrum: Spectrum
    wavelet: Complexes
    shared: Start
    spread: Start
    layout: Layout

    def image(
        self, spectra: Complexes, part: slice
    ) -> Iterator[tuple[tuple[slice, slice], Floats, float]]:
        """The image of the traces' ``spectra``, `SLAB` depths at a time.

        Each slab comes after its place in the image, and before the x of the shared station.
        """
        positions, start, stride, lags, depths = self.layout
        incident = self._descend(self.shared, self.wavelet[None], part, 1)
        scattered = self._descend(self.spread, spectra, part, -1)
        for top in range(-depths, 0, SLAB):  # counted from the bottom, as negative indices are
            slab = np.zeros((min(SLAB, -top), positions.stop - positions.start, len(lags)), F)
            for level, (_, source), (_, receiver) in zip(slab, incident, scattered, strict=False):
                _couple(source.view(F), receiver.view(F), start, stride, lags.start, level, False)
            yield (slice(top, top + len(slab) or None), positions), slab, self.shared.x[0]

    def model(self, image: Floats, part: slice) -> Complexes:
        """The adjoint of `image`."""
        positions, start, stride, lags, depths = self.layout
        spread, up, incident = self.spread, self._extrapolator(part, -1), self._from_below(part)
        spectra = np.zeros((len(spread.x), part.stop - part.start), np.complex64)
        scattered = np.zeros((self.x.n, spectra.shape[1]), np.complex64)
        for level in reversed(range(len(spread.steps))):
            depth, field = level - len(spread.steps), np.zeros_like(scattered)
            if depth >= -depths:
                strengths, source = np.ascontiguousarray(image[depth, positions]), next(incident)
                _couple(source.view(F), field.view(F), start, stride, lags.start, strengths, True)
            scattered = up.up(scattered, field, spread.steps[level])
            if footprints := self._footprints(spread, level):
                field = to_space(scattered, keep=True)
                for station, rows, weights in footprints:
                    spectra[station] = weights @ field[rows]
        return spectra

    def _extrapolator(self, part: slice, sign: int) -> Extrapolator:
        return Extrapolator(self.x, self.spectrum.frequencies[part], self.spectrum.damping, sign)

    def _descend(
        self, stations: Start, spectra: Complexes, part: slice, sign: int
    ) -> Iterator[tuple[Complexes, Complexes]]:
        """The wave that these stations send out, by wavenumber and by x, at each imaged depth."""
        extrapolator, levels = self._extrapolator(part, sign), set(stations.level.tolist())
        wave = np.zeros((self.x.n, part.stop - part.start), np.complex64)
        for level, step in enumerate(stations.steps):
            if level in levels:
                field = np.zeros_like(wave)
                for station, rows, weights in self._footprints(stations, level):
                    field[rows] += weights[:, None] * spectra[station, part]
                wave = wave + to_wavenumber(field)
            wave, field = extrapolator.down(wave, step)
            if level >= len(stations.steps) - self.layout.depths:
                yield wave, field

    def _from_below(self, part: slice) -> Iterator[Complexes]:
        """The shared station's wave at each imaged depth, from the bottom up.

        It is kept at a few depths on the way down, and carried down again from each of those, so
        memory grows as the root of the depths.
        """
        depths, down = self.layout.depths, self._extrapolator(part, 1)
        run = math.isqrt(depths)
        incident = self._descend(self.shared, self.wavelet[None], part, 1)
        kept = [state for depth, state in enumerate(incident) if depth % run == 0]
        while kept:
            states = [kept.pop()]
            top = run * len(kept) - depths
            for depth in range(top + 1, min(top + run, 0)):
                states.append(down.down(states[-1][0], self.shared.steps[depth]))
            yield from (field for _, field in reversed(states))

    def _footprints(self, stations: Start, level: int) -> list[tuple[int, slice, Floats]]:
        """Each station on a ``level``, the samples around it, and the weights that place it."""
        here = np.flatnonzero(stations.level == level)
        if not here.size:
            return []
        firsts, taps = sinc_taps((stations.x[here] - self.x.o) / self.x.d)
        rows = [slice(first, first + taps.shape[1]) for first in firsts]
        return list(zip(here.tolist(), rows, taps / F(self.x.d), strict=True))


@kernel
def _couple(
    source: Array, receiver: Array, start: int, stride: int, lowest: int, image: Array, model: bool
) -> None:
    """Correlate the two waves into ``image`` or, to ``model``, scatter the one into the other."""
    width, lanes = source.shape
    for gather in range(image.shape[0]):
        x = start + stride * gather
        room = min(x, width - 1 - x)
        for lag in range(max(lowest, -room), min(lowest + image.shape[1], room + 1)):
            incident, scattered = source[x - lag], receiver[x + lag]
            if model:
                strength = image[gather, lag - lowest]
                for w in range(lanes):
                    scattered[w] += strength * incident[w]
            else:
                total = F(0)
                for w in range(lanes):
                    total += incident[w] * scattered[w]
                image[gather, lag - lowest] = total
