"""The source's plane wave, as a migration needs it at each level.

In flat layers it stays plane, and its time of arrival says all. Elsewhere it is extrapolated. Where
it meets a velocity at which it must turn, it fades as an evanescent wave does, and goes on past.
"""

import math
from collections.abc import Iterator

import numpy as np

from slantwave._jit.vectors import aligned_zeros
from slantwave.common.arrays import Complexes, Floats
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.spectrum import Spectrum, fast_length
from slantwave.slant_frames.medium import Frame, has_turned
from slantwave.slant_frames.propagator.frame import LEAST_COSINE, NO_LEVELS, FramePropagator
from slantwave.slant_frames.propagator.grids import PaddedGrid, typical_frequency
from slantwave.slant_frames.propagator.vectors import LANES, ROW


class Illumination:
    """The plane wave of ``frame`` in ``layers``, which are cut into ``slabs``.

    With no layers the reflectors explode at time zero.

    Attributes
    ----------
    descents
        The time that the wave takes for each step, unless its wavefield holds that.
    propagators, grid
        What carries it through each slab, if it is extrapolated, and the traces that it lies on.
    """

    def __init__(
        self,
        layers: Layers | None,
        slabs: list[slice],
        grid: PaddedGrid,
        spectrum: Spectrum,
        frame: Frame,
    ) -> None:
        self.slabs, self.grid = slabs, grid
        self.descents: Floats = np.zeros(slabs[-1].stop)
        self.propagators: list[FramePropagator] = []
        if layers is None:
            return
        if layers.is_flat:
            self.descents = layers.intercepts(frame.p)
            return
        rates = (
            2 * np.pi * typical_frequency(spectrum) * vertical_slowness(frame.p, layers.slowness)
        )
        if has_turned(layers.slowness, frame.p).any():
            least = abs(frame.p) / math.sqrt(1 - LEAST_COSINE**2)
            layers = Layers(layers.depths, np.maximum(layers.slowness, least))
        self.grid = _widened(grid, layers, frame)
        self.propagators = [
            FramePropagator(layers[slab], self.grid, spectrum, frame, 0.0, False, rates[slab])
            for slab in slabs
        ]

    def in_slabs(self, block: slice, downward: bool) -> Iterator[tuple[int, Floats]]:
        """The number of each slab, with the wave at each of its levels unless that stays plane."""
        grid, numbers = self.grid, range(len(self.slabs))[:: 1 if downward else -1]
        if not self.propagators:
            yield from ((number, NO_LEVELS) for number in numbers)
            return

        record = aligned_zeros(max(len(each.layers) for each in self.propagators) + 1, grid.n, ROW)

        def descend(propagator: FramePropagator, wave: Complexes, record: Floats) -> Complexes:
            wave = propagator.carry(wave, propagator.steps(block, False), record=record)
            return grid.shifted(wave, -propagator.fractions[-1])

        # On the way up each slab is recomputed from its top, so that only one is held.
        waves: list[Complexes] = [np.ones((grid.n, LANES), np.complex64)]
        if not downward:
            for propagator in self.propagators[:-1]:
                waves.append(descend(propagator, waves[-1], NO_LEVELS))
        for number in numbers:
            below = descend(self.propagators[number], waves.pop(), record)
            if downward:
                waves.append(below)
            yield number, record


def _widened(grid: PaddedGrid, layers: Layers, frame: Frame) -> PaddedGrid:
    """A grid for the source, so wide that the ends of its plane wave never reach the model."""
    upstream = layers.slowness[:, 0 if frame.p > 0 else -1]
    fastest = Layers(layers.depths, np.minimum(upstream, layers.reference)[:, None])
    drift = math.ceil(fastest.reaches(abs(frame.p)).sum() / grid.x.d)
    room = fast_length(grid.n + drift + 2 * grid.absorbing) - grid.n
    before = room - grid.absorbing if frame.p > 0 else grid.absorbing
    return PaddedGrid(grid.x, grid.before + before, grid.after + room - before, 2 * grid.absorbing)
