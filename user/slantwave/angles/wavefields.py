"""One gather's two wavefields, imaged or modelled a slab of depths at a time.

One wave spreads forward in time from the station that the gather shares, and the other goes back
in time from its traces. The image is held as depth by position by subsurface offset, the order in
which it is made.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from slantwave.angles.descent import GROUP, Gathers, Stations, Wave, ascend, descend
from slantwave.angles.oneway import Workspace
from slantwave.angles.steps import Steps
from slantwave.common.arrays import Complexes, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.vectors import aligned_zeros, from_rows, to_rows
from slantwave.signals.fourier import LANES, plans_up_to
from slantwave.signals.interpolation import sinc_taps
from slantwave.signals.phasors import F
from slantwave.signals.spectrum import Spectrum

SLAB = 32
"""Depths imaged at a time."""

_NO_IMAGE = np.zeros((0, 0, 0), F)


class Start(NamedTuple):
    """A wave's ``stations``, and its ``steps`` down, the last of which ends with the image."""

    steps: Steps
    stations: Stations

    @classmethod
    def at(cls, x: Floats, levels: Integers, steps: Steps, grid: Axis) -> "Start":
        """From stations at ``x``, each on the top of the step whose number is its level."""
        first, taps = sinc_taps((x - grid.o) / grid.d)
        order = np.argsort(levels, kind="stable")
        starts = np.searchsorted(levels[order], np.arange(len(steps.thickness) + 1))
        return cls(steps, Stations(first, taps / F(grid.d * grid.n), order, starts))


class Layout(NamedTuple):
    """A gather's image: its ``positions`` in the whole, its ``lags``, and its place on the grid.

    Both waves reach the last ``depths`` depths.
    """

    positions: slice
    lags: int
    gathers: Gathers
    depths: int


@dataclass(frozen=True, eq=False)
class Wavefields:
    """The waves of a gather, on the grid ``x``. Methods take some ``blocks`` of the frequencies.

    ``shared`` sends out the ``wavelet``, and ``spread`` has the traces.
    """

    x: Axis
    spectrum: Spectrum
    wavelet: Complexes
    shared: Start
    spread: Start
    layout: Layout

    def image(self, spectra: Complexes, blocks: range, whole: int) -> Iterator[tuple[slice, Floats]]:
        """The image of the traces' ``spectra``, as slabs, each after its place in the depths.

        Every gather cuts the ``whole`` number of depths alike, so slabs above its stations are
        empty. Each slab overwrites the last.
        """
        positions, lags, gathers, depths = self.layout
        groups = [(self._waves(spectra, group), self._work(group)) for group in _groups(blocks)]
        fields = aligned_zeros(2, GROUP, self.x.n, 2 * LANES)
        room = np.empty((SLAB, positions.stop - positions.start, lags), F)
        for _ in range(math.ceil(whole / SLAB) - math.ceil(depths / SLAB)):
            yield slice(0), room[:0]
        for top, bottom in self._slabs(SLAB):
            slab = room[: bottom - max(top, -depths)]
            slab[:] = 0
            for waves, work in groups:
                fields[:, len(work.hertz) :] = 0
                descend(waves, top, bottom, work, fields, gathers, slab)
            yield slice(bottom - len(slab), bottom or None), slab

    def model(self, image: Floats, blocks: range) -> Complexes:
        """The adjoint of `image`: the traces' spectra, by trace, block and lane."""
        groups = [self._model(image[:, self.layout.positions], group) for group in _groups(blocks)]
        return from_rows(np.concatenate(groups)).swapaxes(0, 1)

    def _model(self, image: Floats, group: range) -> Floats:
        """The shared station's wave is wanted from the bottom up.

        So it is kept at a few depths on the way down, and carried down again from each of those,
        and memory grows as the root of the depths.
        """
        gathers, depths = self.layout.gathers, self.layout.depths
        waves = self._waves(self.spectrum.zeros(len(self.spread.stations.first)), group)
        work, slabs, kept = self._work(group), self._slabs(math.isqrt(depths)), []
        fields = aligned_zeros(math.isqrt(depths), GROUP, self.x.n, 2 * LANES)
        scattered = aligned_zeros(*fields.shape[1:])
        for top, bottom in slabs:
            kept.append(waves[0].spectra.copy())
            descend(waves, top, bottom, work, fields[:1], gathers, _NO_IMAGE)
        for top, bottom in reversed(slabs):
            waves[0].spectra[:] = kept.pop()
            descend(waves, top, bottom, work, fields, gathers, _NO_IMAGE)
            slab = np.array(image[max(top, -depths) : bottom or None], F, order="C")
            top = max(top, -len(self.spread.steps.thickness))
            ascend(waves[1], top, bottom, work, fields, scattered, gathers, slab)
        return waves[1].signals

    def _slabs(self, height: int) -> list[tuple[int, int]]:
        """The top and the bottom of each. The first also has the steps above the image."""
        highest = max(len(start.steps.thickness) for start in (self.shared, self.spread))
        return list(pairwise([-highest, *reversed(range(0, -self.layout.depths, -height))]))

    def _work(self, group: range) -> Workspace:
        frequencies = self.spectrum.frequencies.reshape(-1, LANES)[group]
        return Workspace.of(plans_up_to(self.x.n), frequencies, self.spectrum.damping)

    def _waves(self, spectra: Complexes, group: range) -> tuple[Wave, Wave]:
        sizes = plans_up_to(self.x.n).sizes
        highest = self.spectrum.frequencies[LANES - 1 :: LANES][group]

        def wave(start: Start, sign: int, signals: Complexes) -> Wave:
            needed = 2 * self.x.n * start.steps.wavenumbers(highest).T
            return Wave(
                *start,
                F(sign),
                to_rows(signals.reshape(len(signals), -1, LANES)[:, group].swapaxes(0, 1)),
                aligned_zeros(len(group), self.x.n, 2 * LANES),
                np.ascontiguousarray(np.searchsorted(sizes[:-1], needed)),
            )

        return wave(self.shared, 1, self.wavelet[None]), wave(self.spread, -1, spectra)


def _groups(blocks: range) -> list[range]:
    return [blocks[first : first + GROUP] for first in range(0, len(blocks), GROUP)]
