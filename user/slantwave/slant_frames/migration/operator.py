"""Depth migration of plane-wave and zero-offset sections, and its adjoint.

The source's wave descends in the frame of its own ray parameter: see `illumination`. The upcoming
wave is carried back down in several frames: see `sharing`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave._jit.phasors import phasors
from slantwave._jit.vectors import from_rows
from slantwave.common.arrays import Complexes, Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.operators import Operator, Space
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.band import Band
from slantwave.signals.interpolation import LAGRANGE_RADIUS, lagrange_taps
from slantwave.slant_frames.medium import Frame, Medium
from slantwave.slant_frames.migration.frames import (
    LONGEST_LATERAL_SLAB,
    MAX_FRAMES,
    WIDE_FRAMES,
    frame_shares,
    reversed_share,
    slab_depths,
    upcoming_frames,
)
from slantwave.slant_frames.migration.illumination import Illumination
from slantwave.slant_frames.migration.paths import Paths, turning_remark
from slantwave.slant_frames.propagator.frame import NO_TABLE, Leg
from slantwave.slant_frames.propagator.grids import PaddedGrid, padded_spectrum
from slantwave.slant_frames.propagator.levels import normalised
from slantwave.slant_frames.propagator.marching import Source, march_imaging
from slantwave.slant_frames.propagator.sampling import Signal
from slantwave.slant_frames.propagator.vectors import LANES, ROW

ZERO_OFFSET_FRAMES = 7
"""Midway between two of five frames a reflector is misplaced by 1% of its depth; of seven, 0.2%."""

_TRIFLE = 1e-3
"""A share of a section's energy that is too small to warn of."""

_PADDING = 0.5
"""Half of what a section needs, as an image has no late times for the damping to magnify."""

_ZERO_OFFSET_PADDING = 0.25
"""Less again, for the sake of its many frames. At 0.2, modelled sections would err by 2%."""


class _Slab(NamedTuple):
    """A run of depth steps, with the upcoming legs in order of p: none above the receivers."""

    depths: slice
    upcoming: list[Leg]


class _Imaging(Operator):
    """What the migrations share: all but the ``paths`` of their waves."""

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
        self._polarity, self._moveout = polarity, 0.0 if frame.lmo else frame.p
        legs = [paths.up] if paths.down is None else [paths.down, paths.up]
        launches = self._moveout * medium.x.values
        _require_overlap(t, launches, legs, frame)
        lead = t.o - launches.min()
        padding = _ZERO_OFFSET_PADDING if paths.down is None else _PADDING
        self._spectrum = spectrum = padded_spectrum(paths.medium, t, frame, band, lead, padding)
        self._grid = PaddedGrid.around(paths.medium, spectrum)
        depths, levels = list(slab_depths(legs, paths.entries)), len(paths.up)
        self._source = Illumination(paths.down, depths, self._grid, spectrum, frame)
        held = 2 * LONGEST_LATERAL_SLAB + len(depths) + (1 + frames) * levels / 8
        is_flat = all(leg.is_flat for leg in legs)
        self._source.grid.require_room(held * (not is_flat) + 4 * levels / ROW, levels)
        self._slabs = [self._slab(run, frames if self._grid.n > 1 else 1) for run in depths]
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
        x = self._medium.x
        return Space("the image", (self._medium.z, x)), Space("the section", (self._t, x))

    def _adjoint(self, data: Floats) -> Floats:
        grid, spectrum = self._grid, self._spectrum
        values, scale = normalised(data)
        spectra = spectrum.analyse(values, True, spectrum.weights)
        self._judge(spectra)
        _warn_if_afloat(values, self._paths.wet, self._medium.x)

        def image_block(block: slice) -> Floats:
            recorded = spectra[:, block] * spectrum.measure[block] * self._surface(block).conj()
            wave: Complexes = np.zeros((grid.n, LANES), np.complex64)
            image = self._blank_image()
            for number, source in self._source.in_slabs(block, downward=True):
                here = self._paths.entries == self._slabs[number].depths.start
                wave[grid.inside][here] += recorded[here]
                wave = self._cross(number, wave, source, image, block, adj=True)
            return image

        total = self._blank_image()
        for image in spectrum.each_block(image_block):
            total += image
        result = np.zeros(self.model_shape, np.float32)
        depths, levels, gain = self._overlap(total)
        result[:, depths] = levels.T * (scale * gain)
        return result

    def _forward(self, model: Floats) -> Floats:
        grid, spectrum = self._grid, self._spectrum
        values, scale = normalised(model)
        padded = self._blank_image()
        depths, levels, gain = self._overlap(padded)
        levels[:] = (values[:, depths] * gain).T
        spectra = spectrum.zeros(grid.x.n)

        def model_block(block: slice) -> None:
            wave: Complexes = np.zeros((grid.n, LANES), np.complex64)
            for number, source in self._source.in_slabs(block, downward=False):
                wave = self._cross(number, wave, source, padded, block, adj=False)
                here = self._paths.entries == self._slabs[number].depths.start
                spectra[here, block] = wave[grid.inside][here]
            spectra[:, block] *= self._surface(block)

        for _ in spectrum.each_block(model_block):
            pass
        return spectrum.synthesise(spectra, False, spectrum.weights) * np.float32(scale)

    def _judge(self, spectra: Complexes) -> None:
        """Warn if the grid or the frames do not suit a section."""
        down, p = self._paths.down, self._frame.p
        top = next((slab.upcoming for slab in self._slabs if slab.upcoming), None)
        if top and (signal := Signal.of(spectra, self._spectrum, self._paths.medium, self._frame)):
            signal.warn_if_coarse(vertical_slowness(down.slowness.max(), p) if down else 0.0)
            if len(top) < len(upcoming_frames(self._frame, top[0].layers, WIDE_FRAMES)):
                signal.warn_if_steep([leg.frame for leg in top], WIDE_FRAMES)

    def _surface(self, block: slice) -> Complexes:
        """What takes each trace from the source's frame, at its receiver's level, to the record."""
        paths, spectrum, descents = self._paths, self._spectrum, self._source.descents
        delays = paths.delays + np.append(0, np.cumsum(descents)).take(paths.entries, mode="clip")
        times = self._launch + self._moveout * self._grid.distances[self._grid.inside] + delays
        damping = np.exp(-spectrum.damping * delays).astype(np.float32)
        return np.asarray(damping[:, None] * phasors(np.outer(times, spectrum.frequencies[block])))

    def _blank_image(self) -> Floats:
        return np.zeros((len(self._paths.up), self._grid.n + 2 * LAGRANGE_RADIUS), np.float32)

    def _overlap(self, padded: Floats) -> tuple[slice, Floats, Floats]:
        """The depths that are imaged, the part of a ``padded`` image that holds them, and a gain.

        The gain undoes the damping along the plane wave, and is zero above each receiver.
        """
        first = self._paths.first
        levels = padded[max(-first, 0) :, LAGRANGE_RADIUS:][:, self._grid.inside]
        depths = slice(max(first, 0), max(first, 0) + len(levels))
        buried = np.arange(depths.start, depths.stop) >= first + self._paths.entries[:, None]
        return depths, levels, self._launch_gain * buried

    def _slab(self, depths: slice, frames: int) -> _Slab:
        part, frame = self._paths.up[depths], self._frame
        if depths.start < self._paths.entries.min():
            return _Slab(depths, [])
        upcoming = [
            Leg(part, self._grid, self._spectrum, each, self._moveout + each.p - frame.p, True)
            for each in upcoming_frames(frame, part, frames)
        ]
        return _Slab(depths, upcoming)

    def _cross(
        self, number: int, wave: Complexes, source: Floats, image: Floats, block: slice, adj: bool
    ) -> Complexes:
        """The upcoming wave, in the source's frame, on the other side of a slab.

        A plane source needs no wavefield: time is counted from its arrival at each level.
        """
        slab, grid = self._slabs[number], self._grid
        if not slab.upcoming:
            return wave
        descents, first = self._source.descents[slab.depths], self._source.grid.before - grid.before
        given = np.fft.fft(wave, axis=0)
        total = np.zeros_like(given)
        for leg, parts in self._parts(slab, block):
            steps = leg.steps(block, adj, descents, self._frame.p - leg.frame.p)
            taps, bottom = NO_TABLE, grid.shifter(leg.fractions[-1])
            if len(source):
                taps = lagrange_taps(leg.fractions - self._source.legs[number].fractions)
            for sign, share in parts:
                lit = Source(source, first, taps, sign * leg.taps)
                waves = grid.levels(np.fft.ifft(given * (share if adj else bottom), axis=0))
                march_imaging(waves, steps, lit, image[slab.depths])
                end = np.fft.fft(from_rows(waves[0, : grid.n]), axis=0)
                total += end * (bottom.conj() if adj else share)
        return np.fft.ifft(total, axis=0)

    def _parts(self, slab: _Slab, block: slice) -> Iterator[tuple[Leg, list[tuple[int, Floats]]]]:
        """Each leg that has waves to carry, with the sign and the share of each part of them."""
        p = self._grid.ray_parameters(self._frame.p, self._spectrum.omega[block])
        down, up = self._paths.down, slab.upcoming[0].layers
        flipped: Floats | float = 0.0
        if self._polarity and down:
            flipped = reversed_share(p, self._frame.p, down[slab.depths], up)
        shares = frame_shares(p, [leg.frame for leg in slab.upcoming], up)
        for leg, share in zip(slab.upcoming, shares, strict=True):
            signed = (1, share * (1 - flipped)), (-1, share * flipped)
            if parts := [(sign, part) for sign, part in signed if part.any()]:
                yield leg, parts


class Migration(_Imaging):
    """Depth migration of the upcoming wave, P or S, that one plane P wave gives rise to.

    The source passes x = 0 at its own depth at t = 0, with the ray parameter ``frame.p``. The image
    is the upcoming wave at the time that the source arrives. In v(z, x) the source is itself
    extrapolated, and the image is the correlation of the two. A plane wave that turns is imaged
    down to where it does, with a warning.

    Parameters
    ----------
    t
        The time axis of the data, in seconds.
    frames
        How many frames share the upcoming wave, from 1 to 9. Up to five lie 33 degrees apart, and
        more lie closer. One is the specular frame, and the others lie beside it, by preference
        toward the vertical. Those are always hyperbolic, and each costs as much as the first.
    band
        The frequencies to work in.
    vs
        The velocity of the upcoming wave, if it is S. It may be zero above the receivers.
    sz, rz
        The depth of the source, and that of all the receivers or of each. By default they are at
        the first depth of ``medium``. The image is zero above the receivers.
    polarity
        Reverse what reflects at a negative angle of incidence, whatever the dip. That undoes the
        flip of a P-S reflection on the component along +x.

    References
    ----------
    Estevez, R., Slant frames in layered media: Stanford Exploration Project.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import Frame, Medium, Migration
    >>> t = Axis(200, 0, 0.004)
    >>> pulse = np.exp(-(((t.values - 0.3) / 0.02) ** 2))[None]
    >>> z = Axis(100, 0, 5)
    >>> image = Migration(Medium(2000, z, Axis(1)), t, Frame()).image(pulse)
    >>> z.values[image.argmax()].item()
    300.0
    """

    def __init__(
        self,
        medium: Medium,
        t: Axis,
        frame: Frame,
        *,
        frames: int = 3,
        band: Band | None = None,
        vs: float | Field | None = None,
        sz: float | None = None,
        rz: ArrayLike | None = None,
        polarity: bool = False,
    ) -> None:
        if polarity and vs is None:
            raise InputError("polarity=y is for converted waves; give vs=, or leave it out")
        paths = Paths.of_plane_wave(medium, frame.p, vs, sz, rz)
        super().__init__(medium, t, frame, paths, frames, band, polarity)
        if remark := turning_remark(medium, sz, [frame.p]):
            warn(remark)


class ZeroOffsetMigration(_Imaging):
    """Depth migration of a zero-offset or a stacked section, by the exploding reflector.

    ``medium`` holds the true velocity, and its first depth is the surface.

    Parameters
    ----------
    t
        The two-way time of the data, in seconds.
    frames
        How many frames share the wave. Seven lie 22 degrees apart, out to ±66, and a reflector
        sends its wave up at the angle of its dip.
    band
        The frequencies to work in.

    References
    ----------
    Claerbout, J. F., 1985, Imaging the earth's interior, section 1.1.

    Examples
    --------
    A reflector at 30° is 300 m from x = 0 along its normal, and so 346 m under it:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import Medium, ZeroOffsetMigration
    >>> t, x, z = Axis(100, 0, 0.008), Axis(121, -400, 10), Axis(100, 0, 5)
    >>> late = (t.values - 0.3 - x.values[:, None] / 2000) / 0.025
    >>> section = (1 - 2 * late**2) * np.exp(-(late**2))
    >>> image = ZeroOffsetMigration(Medium(2000, z, x), t).image(section)
    >>> z.values[image[40].argmax()].item()
    345.0
    """

    def __init__(
        self, medium: Medium, t: Axis, *, frames: int = ZERO_OFFSET_FRAMES, band: Band | None = None
    ) -> None:
        super().__init__(medium, t, Frame(), Paths.exploding(medium), frames, band)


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
