"""Plane-wave depth migration, and its adjoint.

The source wave descends in the frame of its own ray parameter. Waves that dipping reflectors send
up leave far from that direction, so the upcoming wave is shared out among several frames, each of
which carries the directions near its own. The shares are made anew at the top of each slab of
depth, as the velocity changes.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.operators import Operator, Space
from slantwave.earth.layers import Layers
from slantwave.signals.band import Band
from slantwave.signals.interpolation import LAGRANGE_RADIUS, lagrange_taps
from slantwave.signals.phasors import phasors
from slantwave.slant_frames.grids import PaddedGrid, fast_length, padded_spectrum, propagating, ramp
from slantwave.slant_frames.lanes import (
    aligned_zeros,
    from_rows,
    normalised,
    to_rows,
)
from slantwave.slant_frames.legs import NO_LEVELS, NO_TABLE, Leg
from slantwave.slant_frames.marching import Source, march_imaging
from slantwave.slant_frames.medium import Frame, Medium, between_nodes, require_passage
from slantwave.slant_frames.sampling import Signal
from slantwave.slant_frames.vectors import LANES, ROW

MAX_FRAMES = 5

_FRAME_SPACING, _STEEPEST_FRAME = math.radians(33), math.radians(72)
_PADDING = 0.5
"""Half of what a section needs, as an image has no late times for the damping to magnify."""

_SLAB_VELOCITY_RATIO = 1.3
_SHORTEST_SLAB, _LONGEST_LATERAL_SLAB = 32, 64


@dataclass(frozen=True)
class _Slab:
    """A run of depth steps, with the source's leg and the upcoming legs in order of p."""

    depths: slice
    source: Leg
    upcoming: list[Leg]


class Migration(Operator):
    """Depth migration of the upcoming wave that one plane wave gives rise to.

    The source passes x = 0 at the surface at t = 0, with the ray parameter ``frame.p``. The image
    is the upcoming wave at the time that the source arrives. In v(z, x) the source is itself
    extrapolated, and the image is the correlation of the two.

    Parameters
    ----------
    t
        The time axis of the data, in seconds.
    frames
        How many frames, 33 degrees apart, share the upcoming wave: from 1 to 5. One is always the
        specular frame, and the others lie beside it, by preference toward the vertical. Those are
        always hyperbolic, and each costs as much as the first.
    band
        The frequencies to work in.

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
        self, medium: Medium, t: Axis, frame: Frame, *, frames: int = 3, band: Band | None = None
    ) -> None:
        if frames not in range(1, MAX_FRAMES + 1):
            raise InputError(f"frames={frames} is out of range; give 1 to {MAX_FRAMES}")
        require_passage(medium, frame.p)
        self._medium, self._t, self._frame = medium, t, frame
        self._moveout = 0.0 if frame.lmo else frame.p
        layers = between_nodes(medium, extra=1)
        launches = self._moveout * medium.x.values
        _require_overlap(t, launches, layers, frame)
        lead = t.o - launches.min()
        self._spectrum = spectrum = padded_spectrum(medium, t, frame, band, lead, _PADDING)
        self._grid = PaddedGrid.around(medium, spectrum)
        self._source_grid = self._grid if layers.is_flat else _widened(self._grid, layers, frame)
        held = 0 if layers.is_flat else 2 * _LONGEST_LATERAL_SLAB + (1 + frames) * len(layers) / 8
        self._source_grid.require_room(held + 4 * len(layers) / ROW, len(layers))
        self._slabs = [self._slab(layers, depths, frames) for depths in _slab_depths(layers)]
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
        if signal := Signal.of(spectra, spectrum, self._medium, self._frame):
            signal.warn_if_coarse(imaging=True)
            top = self._slabs[0]
            slowness = float(top.source.layers.reference.min())
            if len(top.upcoming) < len(_frame_slopes(self._frame.p, slowness, MAX_FRAMES)):
                signal.warn_if_steep([leg.frame for leg in top.upcoming], MAX_FRAMES)

        def image_block(block: slice) -> Floats:
            wave = np.zeros((grid.n, LANES), np.complex64)
            wave[grid.inside] = spectra[:, block] * spectrum.measure[block]
            wave *= self._surface(block).conj()
            image = self._blank_image()
            for slab, source in self._sources(block, downward=True):
                wave = self._cross(slab, wave, source, image, block, adj=True)
            return image

        total = self._blank_image()
        for image in spectrum.each_block(image_block):
            total += image
        inside = total[:, LAGRANGE_RADIUS:][:, grid.inside].T
        return np.ascontiguousarray(inside * (scale * self._launch_gain), np.float32)

    def _forward(self, model: Floats) -> Floats:
        grid, spectrum = self._grid, self._spectrum
        values, scale = normalised(model)
        padded = self._blank_image()
        padded[:, LAGRANGE_RADIUS:][:, grid.inside] = (values * self._launch_gain).T
        spectra = spectrum.zeros(grid.x.n)

        def model_block(block: slice) -> None:
            wave: Complexes = np.zeros((grid.n, LANES), np.complex64)
            for slab, source in self._sources(block, downward=False):
                wave = self._cross(slab, wave, source, padded, block, adj=False)
            spectra[:, block] = (wave * self._surface(block))[grid.inside]

        for _ in spectrum.each_block(model_block):
            pass
        return spectrum.synthesise(spectra, False, spectrum.weights) * np.float32(scale)

    def _surface(self, block: slice) -> Complexes:
        """The phase of the source wave at the surface."""
        times = self._launch + self._moveout * self._grid.distances
        return phasors(np.outer(times, self._spectrum.frequencies[block]))

    def _blank_image(self) -> Floats:
        return np.zeros((self._medium.z.n, self._grid.n + 2 * LAGRANGE_RADIUS), np.float32)

    def _slab(self, layers: Layers, depths: slice, frames: int) -> _Slab:
        part, frame, spectrum = layers[depths], self._frame, self._spectrum
        slopes = _frame_slopes(frame.p, part.reference.min(), frames if self._grid.n > 1 else 1)
        # The parabola of a frame beside the specular one would move waves back in time.
        chosen = [frame if p == frame.p else Frame(p, "hyperbolic", frame.lmo) for p in slopes]
        upcoming = [
            Leg(part, self._grid, spectrum, each, self._moveout + each.p - frame.p, True)
            for each in chosen
        ]
        return _Slab(depths, Leg(part, self._source_grid, spectrum, frame, 0.0, False), upcoming)

    def _sources(self, block: slice, downward: bool) -> Iterator[tuple[_Slab, Floats]]:
        """Each slab, with the source wave at each of its levels unless that stays plane."""
        grid, slabs = self._source_grid, self._slabs[:: 1 if downward else -1]
        if slabs[0].source.layers.is_flat:
            yield from ((slab, NO_LEVELS) for slab in slabs)
            return

        record = aligned_zeros(_LONGEST_LATERAL_SLAB + 1, grid.n, ROW)

        def descend(leg: Leg, wave: Complexes, record: Floats) -> Complexes:
            wave = leg.carry(wave, leg.steps(block, False), record=record)
            return grid.shifted(wave, -leg.fractions[-1])

        # On the way up each slab is recomputed from its top, so that only one is held.
        waves: list[Complexes] = [np.ones((grid.n, LANES), np.complex64)]
        if not downward:
            for slab in self._slabs[:-1]:
                waves.append(descend(slab.source, waves[-1], NO_LEVELS))
        for slab in slabs:
            below = descend(slab.source, waves.pop(), record)
            if downward:
                waves.append(below)
            yield slab, record

    def _cross(
        self, slab: _Slab, wave: Complexes, source: Floats, image: Floats, block: slice, adj: bool
    ) -> Complexes:
        """The upcoming wave, in the source's frame, on the other side of ``slab``.

        A plane source needs no wavefield: time is counted from its arrival at each level.
        """
        grid, frequencies = self._grid, self._spectrum.frequencies[block]
        descents = 0.0 if len(source) else np.diff(slab.source.times)
        given = np.fft.fft(wave, axis=0)
        total = np.zeros_like(given)
        for leg, share in zip(slab.upcoming, self._shares(slab, block), strict=True):
            if not share.any():
                continue
            apart, fractions = self._frame.p - leg.frame.p, leg.fractions
            carrier, bottom = grid.carrier(apart, frequencies), grid.shifter(fractions[-1])
            lit = Source(
                to_rows(carrier),
                source,
                self._source_grid.before - grid.before,
                lagrange_taps(fractions - slab.source.fractions) if len(source) else NO_TABLE,
                leg.taps,
            )
            # The frame's traces move along the carrier, which only turns the phase.
            steps = leg.steps(block, adj, descents, apart * grid.x.d * np.diff(fractions))
            waves = grid.levels(np.fft.ifft(given * (share if adj else bottom), axis=0) * carrier)
            march_imaging(waves, steps, lit, image[slab.depths])
            end = np.fft.fft(from_rows(waves[0, : grid.n]) * carrier.conj(), axis=0)
            total += end * (bottom.conj() if adj else share)
        return np.fft.ifft(total, axis=0)

    def _shares(self, slab: _Slab, block: slice) -> list[Floats]:
        """Each frame's share of each wavenumber. They sum to 1 on all waves that propagate."""
        p = self._grid.ray_parameters(self._frame.p, self._spectrum.omega[block])
        rest = propagating(p, slab.source.layers.slowness[0])
        shares = []
        for one, other in pairwise(float(leg.frame.p) for leg in slab.upcoming):
            beyond = rest * ramp(p, one + (other - one) / 5, other - (other - one) / 5)
            shares.append(rest - beyond)
            rest = beyond
        return [*shares, rest]


def _frame_slopes(p: float, slowness: float, frames: int) -> list[float]:
    """The ray parameters of the upcoming frames, in ascending order."""
    specular = math.asin(p / slowness)
    angles = [specular + turn * _FRAME_SPACING for turn in range(-5, 6) if turn]
    usable = (angle for angle in angles if abs(angle) <= _STEEPEST_FRAME)
    nearest = sorted(usable, key=lambda angle: abs(angle - specular / 2))
    return sorted([p] + [slowness * math.sin(angle) for angle in nearest[: frames - 1]])


def _slab_depths(layers: Layers) -> Iterator[slice]:
    """Runs of steps within which the reference velocity changes little."""
    longest = 1024 if layers.is_flat else _LONGEST_LATERAL_SLAB
    top = 0
    while top < len(layers):
        ahead = layers.reference[top : top + longest]
        ratios = np.maximum.accumulate(ahead) / np.minimum.accumulate(ahead)
        count = min(max(int((ratios <= _SLAB_VELOCITY_RATIO).sum()), _SHORTEST_SLAB), len(ahead))
        yield slice(top, top + count)
        top += count


def _widened(grid: PaddedGrid, layers: Layers, frame: Frame) -> PaddedGrid:
    """A grid for the source, so wide that the ends of its plane wave never reach the model."""
    upstream = layers.slowness[:, 0 if frame.p > 0 else -1]
    fastest = Layers(layers.depths, np.minimum(upstream, layers.reference)[:, None])
    drift = math.ceil(fastest.reaches(abs(frame.p)).sum() / grid.x.d)
    room = fast_length(grid.n + drift + 2 * grid.absorbing) - grid.n
    before = room - grid.absorbing if frame.p > 0 else grid.absorbing
    return PaddedGrid(grid.x, grid.before + before, grid.after + room - before, 2 * grid.absorbing)


def _require_overlap(t: Axis, launches: Floats, layers: Layers, frame: Frame) -> None:
    """Refuse a record that lies wholly before or long after the source's passage."""
    descent = float(layers.thickness @ (layers.slowness.max(axis=1) / layers.cosines(frame.p)))
    if launches.min() > t.last or launches.max() + 4 * descent < t.o:
        raise InputError(
            f"the source crosses the section from t={launches.min():zg} to {launches.max():zg} s, "
            f"and none of its reflections fall in the record, {t.o:g} to {t.last:g} s; it passes "
            "x=0 at t=0, so check the origins and the units, or give lmo=y if p*x has been removed"
        )
