"""The recorded wave of a migration, carried back down in several frames and imaged on the way."""

from collections.abc import Iterator

import numpy as np

from slantwave._jit.vectors import from_rows
from slantwave.common.arrays import Complexes, Floats
from slantwave.earth.layers import Layers
from slantwave.signals.interpolation import lagrange_taps
from slantwave.signals.spectrum import Spectrum
from slantwave.slant_frames.medium import Frame
from slantwave.slant_frames.migration.frame_shares import (
    frame_shares,
    reversed_share,
    upcoming_frames,
)
from slantwave.slant_frames.migration.illumination import Illumination
from slantwave.slant_frames.migration.paths import Paths
from slantwave.slant_frames.propagator.frame import NO_TABLE, FramePropagator
from slantwave.slant_frames.propagator.grids import PaddedGrid
from slantwave.slant_frames.propagator.marching import SourceWave, march_imaging

_Part = tuple[int, Floats]
"""The sign with which some waves are imaged, and their share of each wavenumber and frequency."""


class UpcomingWave:
    """The wave that rises through ``paths``, shared among up to ``frames`` frames in each slab.

    Between slabs it is held in the ``frame`` of the ``source``. With ``polarity``, what reflected
    at a negative angle of incidence is reversed.
    """

    def __init__(
        self,
        paths: Paths,
        source: Illumination,
        grid: PaddedGrid,
        spectrum: Spectrum,
        frame: Frame,
        frames: int,
        polarity: bool,
    ) -> None:
        self._source, self._grid, self._spectrum, self._p = source, grid, spectrum, frame.p
        self._incident = paths.down if polarity else None
        moveout, count = 0.0 if frame.lmo else frame.p, frames if grid.n > 1 else 1

        def in_slab(layers: Layers) -> list[FramePropagator]:
            return [
                FramePropagator(layers, grid, spectrum, each, moveout + each.p - frame.p, True)
                for each in upcoming_frames(frame, layers, count)
            ]

        top = paths.entries.min()
        self.propagators = [in_slab(paths.up[at]) if at.start >= top else [] for at in source.slabs]
        """For each slab, its frames' propagators in order of p: none above the receivers."""

    def across(
        self, number: int, wave: Complexes, source: Floats, image: Floats, block: slice, adj: bool
    ) -> Complexes:
        """``wave`` on the far side of a slab: down and imaged if ``adj``, else up from ``image``.

        ``source`` is the source's wave at the slab's levels. A plane one is empty, since time is
        then counted from its arrival at each level.
        """
        if not self.propagators[number]:
            return wave
        slab, grid = self._source.slabs[number], self._grid
        descents, first = self._source.descents[slab], self._source.grid.before - grid.before
        given = np.fft.fft(wave, axis=0)
        total = np.zeros_like(given)
        for propagator, parts in self._parts(number, block):
            steps = propagator.steps(block, adj, descents, self._p - propagator.frame.p)
            fractions = propagator.fractions
            taps, bottom = NO_TABLE, grid.shifter(fractions[-1])
            if len(source):
                taps = lagrange_taps(fractions - self._source.propagators[number].fractions)
            for sign, share in parts:
                lit = SourceWave(source, first, taps, sign * propagator.taps)
                waves = grid.levels(np.fft.ifft(given * (share if adj else bottom), axis=0))
                march_imaging(waves, steps, lit, image[slab])
                end = np.fft.fft(from_rows(waves[0, : grid.n]), axis=0)
                total += end * (bottom.conj() if adj else share)
        return np.fft.ifft(total, axis=0)

    def _parts(self, number: int, block: slice) -> Iterator[tuple[FramePropagator, list[_Part]]]:
        """Each of a slab's propagators that has waves to carry, with the parts that it carries."""
        p = self._grid.ray_parameters(self._p, self._spectrum.omega[block])
        propagators = self.propagators[number]
        up = propagators[0].layers
        flipped: Floats | float = 0.0
        if self._incident:
            flipped = reversed_share(p, self._p, self._incident[self._source.slabs[number]], up)
        shares = frame_shares(p, [each.frame for each in propagators], up)
        for propagator, share in zip(propagators, shares, strict=True):
            signed = (1, share * (1 - flipped)), (-1, share * flipped)
            if parts := [(sign, part) for sign, part in signed if part.any()]:
                yield propagator, parts
