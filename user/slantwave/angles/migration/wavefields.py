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

from slantwave._jit.fft import LANES, plans_up_to
from slantwave._jit.vectors import aligned_zeros, from_rows, to_rows
from slantwave.angles.migration.depth_loop import (
    GROUP,
    Footprints,
    ImageGrid,
    ascend,
    descend,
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
"""Depths imaged at a time."""

_NOTHING = np.zeros((0, 0, 0), single)


class Start(NamedTuple):
    """A wave's ``stations``, and its ``steps`` down, the last of which ends with the image."""

    steps: DepthSteps
    stations: Footprints

    @classmethod
    def at(cls, x: Floats, levels: Integers, steps: DepthSteps, grid: Axis) -> "Start":
        """From silent stations at ``x``, each on the top of the step whose number is its level."""
        first, taps = sinc_taps((x - grid.o) / grid.d)
        order = np.argsort(levels, kind="stable")
        runs = np.searchsorted(levels[order], np.arange(len(steps.thickness) + 1))
        return cls(steps, Footprints(first, taps / single(grid.d * grid.n), order, runs, _NOTHING))

    def sending(self, spectra: Complexes, blocks: range) -> Footprints:
        """The stations, with these ``blocks`` of their ``spectra``."""
        by_block = spectra.reshape(len(spectra), -1, LANES).swapaxes(0, 1)
        return self.stations._replace(signals=to_rows(by_block[blocks]))


class _Group(NamedTuple):
    """The first arguments of the kernels, for a group of blocks."""

    waves: tuple[Wave, Wave]
    stations: tuple[Footprints, Footprints]
    work: Workspace


class Layout(NamedTuple):
    """A gather's image: its ``positions`` in the whole, its ``lags``, and its place on the grid.

    Both waves reach the last ``depths`` depths.
    """

    positions: slice
    lags: int
    gathers: ImageGrid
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

    def image(
        self, spectra: Complexes, blocks: range, whole: int
    ) -> Iterator[tuple[slice, Floats]]:
        """The image of the traces' ``spectra``, as slabs, each after its place in the depths.

        Every gather cuts the ``whole`` number of depths alike, so slabs above its stations are
        empty. Each slab overwrites the last.
        """
        positions, lags, gathers, depths = self.layout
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
                descend(*group, top, bottom, fields, gathers, slab)
            yield slice(bottom - len(slab), bottom or None), slab

    def model(self, image: Floats, blocks: range) -> Complexes:
        """The adjoint of `image`: the traces' spectra, by trace, block and lane."""
        groups = [self._model(image[:, self.layout.positions], group) for group in _groups(blocks)]
        return from_rows(np.concatenate(groups)).swapaxes(0, 1)

    def _model(self, image: Floats, blocks: range) -> Floats:
        """The shared station's wave is wanted from the bottom up.

        So it is kept at a few depths on the way down, and carried down again from each of those,
        and memory grows as the root of the depths.
        """
        gathers, depths = self.layout.gathers, self.layout.depths
        group = self._group(self.spectrum.zeros(len(self.spread.stations.first)), blocks)
        (incident, wave), (_, stations), work = group
        slabs, kept = self._slabs(math.isqrt(depths)), []
        fields = new_fields(math.isqrt(depths), self.x.n)
        scattered = new_fields(1, self.x.n)[0]
        for top, bottom in slabs:
            kept.append(incident.spectra.copy())
            descend(*group, top, bottom, fields[:1], gathers, _NOTHING)
        for top, bottom in reversed(slabs):
            incident.spectra[:] = kept.pop()
            descend(*group, top, bottom, fields, gathers, _NOTHING)
            slab = np.array(image[max(top, -depths) : bottom or None], single, order="C")
            top = max(top, -len(self.spread.steps.thickness))
            ascend(wave, stations, work, top, bottom, fields, scattered, gathers, slab)
        return stations.signals

    def _slabs(self, height: int) -> list[tuple[int, int]]:
        """The top and the bottom of each. The first also has the steps above the image."""
        highest = max(len(start.steps.thickness) for start in (self.shared, self.spread))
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
