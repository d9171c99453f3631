"""The imaging condition and its adjoint, which both migrations use.

The source's wave descends in the frame of its own ray parameter: see `illumination`. The recorded
wave is carried back down in several frames: see `upcoming`.
"""

import numpy as np
from numpy.typing import ArrayLike

from slantwave._jit.phasors import phasors
from slantwave.common.arrays import Complexes, Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.operators import Operator, Space
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.band import Band
from slantwave.signals.interpolation import LAGRANGE_RADIUS
from slantwave.slant_frames.medium import Frame, Medium, image_axes, section_axes
from slantwave.slant_frames.migration.frame_shares import (
    LONGEST_LATERAL_SLAB,
    MAX_FRAMES,
    WIDE_FRAMES,
    slab_depths,
    upcoming_frames,
)
from slantwave.slant_frames.migration.illumination import Illumination
from slantwave.slant_frames.migration.paths import Paths
from slantwave.slant_frames.migration.upcoming import UpcomingWave
from slantwave.slant_frames.propagator.grids import PaddedGrid, padded_spectrum
from slantwave.slant_frames.propagator.levels import normalised
from slantwave.slant_frames.propagator.sampling import Signal
from slantwave.slant_frames.propagator.vectors import LANES, ROW

_TRIFLE = 1e-3
"""A share of a section's energy that is too small to warn of."""

_PADDING = 0.5
"""The silence after a record, as a share of it. An image has no late times for the damping to
magnify, so it needs half as much as a section."""

_ZERO_OFFSET_PADDING = 0.25
"""The silence at zero offset, cut to pay for its many frames. At 0.2, modelling would err by 2%."""


class Imaging(Operator):
    """Between images on ``medium`` and sections on ``t``, for waves that take these ``paths``."""

    def __init__(
        self,
        medium: Medium,
        t: Axis,
        frame: Frame,
        paths: Paths,
        frames: int,
        band: Band | None,
        polarity: bool = False,
    ) -> None:
        if frames not in range(1, MAX_FRAMES + 1):
            raise InputError(f"frames={frames} is out of range; give 1 to {MAX_FRAMES}")
        self._medium, self._t, self._frame, self._paths = medium, t, frame, paths
        self._moveout = 0.0 if frame.lmo else frame.p
        legs = [paths.up] if paths.down is None else [paths.down, paths.up]
        launches = self._moveout * medium.x.values
        _require_overlap(t, launches, legs, frame)
        lead = t.o - launches.min()
        padding = _ZERO_OFFSET_PADDING if paths.down is None else _PADDING
        self._spectrum = spectrum = padded_spectrum(paths.medium, t, frame, band, lead, padding)
        self._grid = PaddedGrid.around(paths.medium, spectrum)
        slabs, levels = list(slab_depths(legs, paths.entries)), len(paths.up)
        self._source = Illumination(paths.down, slabs, self._grid, spectrum, frame)
        held = 2 * LONGEST_LATERAL_SLAB + len(slabs) + (1 + frames) * levels / 8
        is_flat = all(leg.is_flat for leg in legs)
        self._source.grid.require_room(held * (not is_flat) + 4 * levels / ROW, levels)
        self._upcoming = UpcomingWave(
            paths, self._source, self._grid, spectrum, frame, frames, polarity
        )
        self._launch = launches[0] - spectrum.start
        self._launch_gain = np.exp(-spectrum.damping * (launches - spectrum.start))[:, None]

    def image(self, section: ArrayLike) -> Floats:
        """The image, of shape ``(x.n, z.n)``, from a section of shape ``(x.n, t.n)``."""
        return self.adjoint(section)

    def model(self, image: ArrayLike) -> Floats:
        """The exact adjoint of `image`: the upcoming wave from a reflectivity ``image``."""
        return self.forward(image)

    @property
    def _spaces(self) -> tuple[Space, Space]:
        image, section = image_axes(self._medium), section_axes(self._medium, self._t)
        return Space("the image", image), Space("the section", section)

    def _adjoint(self, data: Floats) -> Floats:
        grid, spectrum = self._grid, self._spectrum
        values, scale = normalised(data)
        spectra = spectrum.analyse(values, True, spectrum.weights)
        self._warn_of_sampling(spectra)
        _warn_if_afloat(values, self._paths.wet, self._medium.x)

        def image_block(block: slice) -> Floats:
            recorded = spectra[:, block] * spectrum.measure[block] * self._to_record(block).conj()
            wave: Complexes = np.zeros((grid.n, LANES), np.complex64)
            image = self._blank_image()
            for number, source in self._source.in_slabs(block, downward=True):
                here = self._paths.entries == self._source.slabs[number].start
                wave[grid.inside][here] += recorded[here]
                wave = self._upcoming.across(number, wave, source, image, block, adj=True)
            return image

        total = self._blank_image()
        for image in spectrum.each_block(image_block):
            total += image
        result = np.zeros(self.model_shape, np.float32)
        depths, levels, gain = self._imaged_part(total)
        result[:, depths] = levels.T * (scale * gain)
        return result

    def _forward(self, model: Floats) -> Floats:
        grid, spectrum = self._grid, self._spectrum
        values, scale = normalised(model)
        padded = self._blank_image()
        depths, levels, gain = self._imaged_part(padded)
        levels[:] = (values[:, depths] * gain).T
        spectra = spectrum.zeros(grid.x.n)

        def model_block(block: slice) -> None:
            wave: Complexes = np.zeros((grid.n, LANES), np.complex64)
            for number, source in self._source.in_slabs(block, downward=False):
                wave = self._upcoming.across(number, wave, source, padded, block, adj=False)
                here = self._paths.entries == self._source.slabs[number].start
                spectra[here, block] = wave[grid.inside][here]
            spectra[:, block] *= self._to_record(block)

        for _ in spectrum.each_block(model_block):
            pass
        return spectrum.synthesise(spectra, False, spectrum.weights) * np.float32(scale)

    def _warn_of_sampling(self, spectra: Complexes) -> None:
        """Warn if the grid or the frames do not suit a section."""
        down, p = self._paths.down, self._frame.p
        top = next(filter(None, self._upcoming.propagators), None)
        if top and (signal := Signal.of(spectra, self._spectrum, self._paths.medium, self._frame)):
            signal.warn_if_coarse(vertical_slowness(down.slowness.max(), p) if down else 0.0)
            if len(top) < len(upcoming_frames(self._frame, top[0].layers, WIDE_FRAMES)):
                signal.warn_if_steep([each.frame for each in top], WIDE_FRAMES)

    def _to_record(self, block: slice) -> Complexes:
        """The factors that delay each trace from the source's frame to the record's time."""
        paths, spectrum, descents = self._paths, self._spectrum, self._source.descents
        delays = paths.delays + np.append(0, np.cumsum(descents)).take(paths.entries, mode="clip")
        times = self._launch + self._moveout * self._grid.distances[self._grid.inside] + delays
        damping = np.exp(-spectrum.damping * delays).astype(np.float32)
        return np.asarray(damping[:, None] * phasors(np.outer(times, spectrum.frequencies[block])))

    def _blank_image(self) -> Floats:
        return np.zeros((len(self._paths.up), self._grid.n + 2 * LAGRANGE_RADIUS), np.float32)

    def _imaged_part(self, padded: Floats) -> tuple[slice, Floats, Floats]:
        """The depths that are imaged, the part of a ``padded`` image that holds them, and a gain.

        The gain undoes the damping along the plane wave, and is zero above each receiver.
        """
        first = self._paths.first
        levels = padded[max(-first, 0) :, LAGRANGE_RADIUS:][:, self._grid.inside]
        depths = slice(max(first, 0), max(first, 0) + len(levels))
        buried = np.arange(depths.start, depths.stop) >= first + self._paths.entries[:, None]
        return depths, levels, self._launch_gain * buried


def _warn_if_afloat(section: Floats, wet: Mask, x: Axis) -> None:
    """Warn if those traces of a ``section`` whose receivers are ``wet`` are not blank."""
    if not wet.any():
        return
    energy = np.square(section, dtype=float).sum(axis=1)
    if energy[wet].sum() > _TRIFLE * energy.sum():
        places = x.values[wet & (energy > 0)]
        warn(
            f"receivers at {places.size} positions, from x={places[0]:g} to {places[-1]:g}, lie "
            "where Vs is zero, and take that of the floor beneath; check rz= against the model"
        )


def _require_overlap(t: Axis, launches: Floats, legs: list[Layers], frame: Frame) -> None:
    """Refuse a record that lies wholly before or long after the source's passage."""
    passage = sum(
        float(leg.thickness @ (leg.slowness.max(axis=1) / np.maximum(leg.cosines(frame.p), 1e-4)))
        for leg in legs
    )
    if launches.min() > t.last or launches.max() + 2 * passage < t.o:
        raise InputError(
            f"the source crosses the section from t={launches.min():zg} to {launches.max():zg} s, "
            f"and none of its reflections fall in the record, {t.o:g} to {t.last:g} s; it passes "
            "x=0 at t=0, so check the origins and the units, or give lmo=y if p*x has been removed"
        )
