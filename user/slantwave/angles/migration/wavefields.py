"""One gather's two wavefields, imaged or modelled a slab of depths at a time.

One wave spreads forward in time from the station that the gather shares, and the other goes back
in time from its traces. The image is held as depth by position by subsurface offset, the order in
which it is made.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from slantwave._jit.fft import LANES, plans_up_to
from slantwave._jit.vectors import aligned_zeros, from_rows, to_rows
from slantwave.angles.migration.depth_loop import (
    GROUP,
    ImageGrid,
    StationTaps,
    ascend,
    descend,
    descend_alone,
    new_fields,
)
from slantwave.angles.migration.split_step import Wave, Workspace
from slantwave.angles.migration.step_factors import Factors
from slantwave.angles.migration.step_plan import DepthSteps
from slantwave.common.arrays import Complexes, Floats, Integers, single
from slantwave.common.axes import Axis
from slantwave.signals.interpolation import sinc_taps
from slantwave.signals.spectrum import Spectrum

SLAB = 32
"""Depths imaged at a time, which is all of the image that a thread holds."""


class WavePath(NamedTuple):
    """A wave's ``stations``, and its ``steps`` down, the last of which ends with the image."""

    steps: DepthSteps
    stations: StationTaps

    @classmethod
    def at(cls, x: Floats, levels: Integers, steps: DepthSteps, grid: Axis) -> "WavePath":
        """The path from silent stations at ``x``, on the tops of the steps ``levels``."""
        first, taps = sinc_taps((x - grid.o) / grid.d)
        order = np.argsort(levels, kind="stable")
        runs = np.searchsorted(levels[order], np.arange(len(steps.thickness) + 1))
        silence = np.zeros((0, 0, 0), single)
        return cls(steps, StationTaps(first, taps / single(grid.d * grid.n), order, runs, silence))

    def sending(self, spectra: Complexes, blocks: range) -> StationTaps:
        """The stations, with these ``blocks`` of their ``spectra``."""
        by_block = spectra.reshape(len(spectra), -1, LANES).swapaxes(0, 1)
        return self.stations._replace(signals=to_rows(by_block[blocks]))


class _Group(NamedTuple):
    """A group of blocks of both waves, the shared station's first, as the kernels take them."""

    waves: tuple[Wave, Wave]
    stations: tuple[StationTaps, StationTaps]
    work: Workspace


class ImageLayout(NamedTuple):
    """A gather's image: its ``positions`` in the whole, its ``lags``, and its place on the grid.

    Both waves reach the last ``depths`` depths.
    """

    positions: slice
    lags: int
    grid: ImageGrid
    depths: int


@dataclass(frozen=True, eq=False)
class Wavefields:
    """The waves of a gather, on the grid ``x``. Methods take some ``blocks`` of the frequencies.

    ``shared`` sends out the ``wavelet``, and ``spread`` has the traces.
    """

    x: Axis
    spectrum: Spectrum
    wavelet: Complexes
    shared: WavePath
    spread: WavePath
    layout: ImageLayout

    def image(
        self, spectra: Complexes, blocks: range, whole: int
    ) -> Iterator[tuple[slice, Floats]]:
        """The image of the traces' ``spectra``, as slabs, each after its place in the depths.

        Every gather cuts the ``whole`` number of depths alike, so slabs above its stations are
        empty. Each slab overwrites the last.
        """
        positions, lags, grid, depths = self.layout
        groups = [self._group(spectra, group) for group in _groups(blocks)]
        fields = new_fields(2, self.x.n)
        room = np.empty((SLAB, positions.stop - positions.start, lags), single)
        for _ in range(math.ceil(whole / SLAB) - math.ceil(depths / SLAB)):
            yield slice(0), room[:0]
        for top, bottom in self._slabs(SLAB):
            slab = room[: bottom - max(top, -depths)]
            slab[:] = 0
            for group in groups:
                fields[:, len(group.work.factors.hertz) :] = 0
                descend(*group, top, bottom, fields, grid, slab)
            yield slice(bottom - len(slab), bottom or None), slab

    def model(self, image: Floats, blocks: range) -> Complexes:
        """The adjoint of `image`: the traces' spectra, by trace, block and lane.

        The shared station's wave is wanted from the bottom up. So it is kept at a few depths on
        the way down, and carried down again from each of those, and memory grows as the root of
        the depths.
        """
        positions, _, grid, depths = self.layout
        silence = self.spectrum.zeros(len(self.spread.stations.first))
        groups = [self._group(silence, group) for group in _groups(blocks)]
        slabs, kept = self._slabs(math.isqrt(depths)), []
        fields, scattered = new_fields(math.isqrt(depths), self.x.n), new_fields(1, self.x.n)[0]
        for (top, bottom), ((incident, _), (shared, _), work) in product(slabs, groups):
            kept.append(incident.spectra.copy())
            descend_alone(incident, shared, work, top, bottom, fields[:1])
        for top, bottom in reversed(slabs):
            slab = np.array(image[max(top, -depths) : bottom or None, positions], single, order="C")
            highest = max(top, -len(self.spread.steps.thickness))
            for (incident, wave), (shared, spread), work in reversed(groups):
                incident.spectra[:] = kept.pop()
                descend_alone(incident, shared, work, top, bottom, fields)
                ascend(wave, spread, work, highest, bottom, fields, scattered, grid, slab)
        signals = [group.stations[1].signals for group in groups]
        return from_rows(np.concatenate(signals)).swapaxes(0, 1)

    def _slabs(self, height: int) -> list[tuple[int, int]]:
        """The top and the bottom of each slab. The first also has the steps above the image."""
        highest = max(len(path.steps.thickness) for path in (self.shared, self.spread))
        return list(pairwise([-highest, *reversed(range(0, -self.layout.depths, -height))]))

    def _group(self, spectra: Complexes, blocks: range) -> _Group:
        plans = plans_up_to(self.x.n)
        frequencies = self.spectrum.frequencies.reshape(-1, LANES)[blocks]
        nref = max(self.shared.steps.counts.max(), self.spread.steps.counts.max())
        factors = Factors.of(frequencies, self.spectrum.damping, self.x.n)
        incident = Wave.silent(self.shared.steps, 1, frequencies, plans)
        return _Group(
            (incident, Wave.silent(self.spread.steps, -1, frequencies, plans)),
            (self.shared.sending(self.wavelet[None], blocks), self.spread.sending(spectra, blocks)),
            Workspace(plans, factors, aligned_zeros(nref + 1, self.x.n, 2 * LANES)),
        )


def _groups(blocks: range) -> list[range]:
    return [blocks[first : first + GROUP] for first in range(0, len(blocks), GROUP)]
