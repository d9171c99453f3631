"""Migration of P-S gathers to subsurface-offset gathers, and its adjoint."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave._jit.fft import LANES
from slantwave.angles.axes import offset_axes
from slantwave.angles.migration.depth_loop import ImageGrid
from slantwave.angles.migration.relay import relay
from slantwave.angles.migration.source import migration_spectrum, point_source
from slantwave.angles.migration.step_plan import BORDER, plan_steps
from slantwave.angles.migration.wavefields import SLAB, ImageLayout, Wavefields, WavePath
from slantwave.common.arrays import Complexes, Floats, Integers
from slantwave.common.axes import Axis, labelled, size_of
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError, warn
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import thread_count, threaded_map
from slantwave.common.units import length_unit, require_seconds
from slantwave.earth.layers import Layers
from slantwave.earth.legs import require_image_below, wave_legs
from slantwave.earth.model import AnyEarth, Mode, placed
from slantwave.signals.polarity import Sides
from slantwave.signals.spectrum import fast_length
from slantwave.surveys.gathers import Sorting
from slantwave.surveys.operators import Read, TraceOperator
from slantwave.surveys.survey import AnySurvey, bounds_of

_PART = 16
"""The most blocks of frequencies in one thread's job. Smaller jobs would each add a whole image."""

_MOST_REFERENCES = 100
"""Far more than any earth needs at 10% apart, so a larger nref is a slip."""

_THOMSEN_SPREAD = 0.1
"""Past this range along one depth, an ε or a δ from elsewhere on the line shows in an image."""


class _Gather(NamedTuple):
    """A gather's waves, what takes its spectra to its traces, and the x of its shared station."""

    waves: Wavefields
    factors: Complexes
    x: float


class _Piece(NamedTuple):
    """Some depths of a gather's image, their place in the whole, and the gather's x."""

    place: tuple[slice, slice]
    values: Floats
    x: float


class SurveyMigration(TraceOperator):
    """One-way migration of a survey's traces to subsurface-offset gathers ``(x.n, h.n, z.n)``.

    The source's wave goes down at Vp and the receiver's at Vs. By reciprocity the traces may be
    taken by shots or by receivers, for the same image with the same sign of h.

    Parameters
    ----------
    survey
        Where the traces are, along one line. They may be in any order, and their stations off the
        grid. What `read_traces` returns will do.
    earth
        The velocities, and any anisotropy. Vs may be zero above the receivers. The depths of an
        `Overburden` lower the survey's stations.
    t
        Time, in seconds.
    z, h, x
        Depth, subsurface offset (half of receiver minus source) and position of the gathers. The
        wavefields are sampled every ``h.d``, so ``h.o`` and ``x.d`` are multiples of that.
    by
        "shot" or "receiver": the gathers to migrate. By default, whichever are fewer.
    fmin, fmax
        The band, in hertz, which is tapered inside its ends. By default it runs up to the
        frequency that the depth step carries at the model's mean slowness.
    nref
        The most reference velocities in one depth step.
    margin
        How far past its stations a gather is imaged. By default, as far as the image is deep.
    polarity
        Reverse the traces of negative offset, which makes the in-line component radial.

    References
    ----------
    Rickett, J. E., and P. C. Sava, 2002, Offset and angle-domain common image-point gathers for
    shot-profile migration: Geophysics, 67, 883-889.

    Kessinger, W., 1992, Extended split-step Fourier migration: SEG Expanded Abstracts, 917-920.

    Examples
    --------
    One node on a sea floor 100 m deep hears 41 shots, and an echo from 300 m:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.angles import SurveyMigration
    >>> from slantwave.earth import Earth
    >>> from slantwave.surveys import MapSurvey
    >>> survey = MapSurvey([[sx, 0, 0, 0] for sx in range(-400, 401, 20)]).lowered(sz=0, rz=100)
    >>> t, z = Axis(100, 0, 0.008), Axis(30, 200, 10)
    >>> h, x = Axis(1, 0, 10), Axis(61, -300, 10)
    >>> migration = SurveyMigration(survey, Earth(2000, 1000), t, z, h, x)
    >>> traces = migration.model(np.ones(migration.model_shape) * (z.values == 300))
    >>> migration.by, z.values[migration.image(traces)[30, 0].argmax()].item()
    ('receiver', 300.0)
    """

    def __init__(
        self,
        survey: AnySurvey,
        earth: AnyEarth,
        t: Axis,
        z: Axis,
        h: Axis,
        x: Axis,
        *,
        by: str | None = None,
        fmin: float = 0.0,
        fmax: float | None = None,
        nref: int = 5,
        margin: float | None = None,
        polarity: bool = False,
    ) -> None:
        survey, earth = placed(survey, earth)
        image_axes = dict(zip("zhx", offset_axes(z, h, x), strict=True))
        super().__init__(survey, labelled(t, "Time"), **image_axes)
        require_seconds(t)
        if not 1 <= nref <= _MOST_REFERENCES:
            raise InputError(f"nref={nref} is out of range; give 1 to {_MOST_REFERENCES}")
        if margin is not None and not 0 <= margin < math.inf:
            raise InputError(f"margin={margin:g} is out of range; give a distance, or 0")
        image = 4.0 * size_of((z, h, x))
        require_memory("the image", image, "take fewer gathers or offsets at a time")
        length_unit(z, h, x)
        self._earth, self._z, self._h, self._x, self._nref = earth, z, h, x, nref
        self._polarity = bool(polarity)
        self._sorting, self._bounds = Sorting(survey, by), bounds_of(survey)
        live = self._sorting.geometry.take(self._sorting.geometry.live)
        for sz, rz in zip(self._bounds.sz, self._bounds.gz, strict=True):
            require_image_below(earth, sz, rz, z, x)
        earth.station_slowness("S", live.gz, live.gx)
        self._stride, self._lags = _stride(x, h), _lags(h, self.by)
        self._lag_order = slice(None, None, 1 if self.by == "shot" else -1)

        height = z.last - min(self._bounds.sz[0], self._bounds.gz[0])
        self._margin = height if margin is None else margin
        self._spectrum = migration_spectrum(earth, self._bounds, t, z, fmin, fmax)
        blocks = len(self._spectrum.frequencies) // LANES
        parts = math.ceil(blocks / _PART)
        self._parts = [range(first, blocks, parts) for first in range(parts)]
        self._spacing = self._sorting.spacing("shot") or h.d
        self._require_room(image, np.ptp([0, live.offset.min(), live.offset.max()]), height / z.d)
        self._warn_of_coverage()

    @property
    def by(self) -> str:
        """The gathers that are migrated: "shot" or "receiver"."""
        return self._sorting.by

    @property
    def frequencies(self) -> Floats:
        """The frequencies that are migrated, in hertz."""
        return self._spectrum.frequencies[: self._spectrum.count].copy()

    def image_stream(
        self, read: Read, traces: range | None = None, *, sides: Sides | None = None
    ) -> Floats:
        """The subsurface-offset gathers of traces that are too many to hold.

        ``read`` is given the numbers of each gather's traces in turn, in rising order. With
        ``traces`` only those are imaged, and the images of such parts add up to the whole. For an
        image of one subsurface offset, ``sides`` takes in what lies on either side of the gathers.
        """
        image = np.zeros((self._z.n, self._x.n, self._h.n), np.float32)
        right = np.zeros_like(image) if sides is not None and self._h.n == 1 else None

        def add(slab: _Piece) -> None:
            image[slab.place] += slab.values[..., self._lag_order]
            if right is not None:
                right[slab.place] += slab.values * (self._x.values[slab.place[1], None] > slab.x)

        relay(self._imaging_jobs(read, self._wanted(traces)), add)
        if sides is not None and right is not None:
            sides.add(image - right, right)
        return image.transpose(1, 2, 0)

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """The traces that subsurface-offset gathers model, a block at a time, in stored order.

        Traces are made a gather at a time, and held until all that come before them are made.
        """
        levels = self._image.checked(image).transpose(2, 0, 1)[..., self._lag_order]
        gathers, waiting = self._sorting.rows, dict[int, Floats]()
        ends = [int(rows[0]) for rows in gathers[1:]] + [self._survey.count]
        made = zip(gathers, self._modelled(levels), [0, *ends], ends, strict=False)
        silence = np.zeros(self._t.n, np.float32)
        for rows, traces, first, stop in track(made, len(gathers), self.by):
            waiting.update(zip(rows.tolist(), traces, strict=False))
            yield np.array([waiting.pop(row, silence) for row in range(first, stop)])

    def _modelled(self, levels: Floats) -> Iterator[Floats]:
        """The traces of each gather, or none if it misses the image."""

        def model(job: tuple[_Gather | None, range]) -> tuple[_Gather | None, Complexes | None]:
            gather, blocks = job
            return gather, gather and gather.waves.model(levels, blocks)

        gathers = map(self._gather, self._sorting.rows)
        results = threaded_map(model, ((each, part) for each in gathers for part in self._parts))
        while made := list(islice(results, len(self._parts))):
            if (gather := made[0][0]) is None:
                yield np.zeros((0, self._t.n), np.float32)
                continue
            spectra = self._spectrum.zeros(len(gather.factors))
            for blocks, (_, part) in zip(self._parts, made, strict=True):
                spectra.reshape(len(spectra), -1, LANES)[:, blocks] = part
            yield self._spectrum.synthesise(spectra, False, gather.factors)

    def _imaging_jobs(self, read: Read, wanted: range) -> Iterator[Iterator[_Piece]]:
        """A job for each part of the band of each gather, whose traces are read as it is made."""

        def slabs(gather: _Gather, spectra: Complexes, blocks: range) -> Iterator[_Piece]:
            for depths, values in gather.waves.image(spectra, blocks, self._z.n):
                yield _Piece((depths, gather.waves.layout.positions), values, gather.x)

        for rows in track(self._sorting.rows, len(self._sorting.rows), self.by):
            steps, between = np.divmod(rows - wanted.start, wanted.step)
            held = (between == 0) & (steps >= 0) & (steps < len(wanted))
            if not held.any():
                continue
            traces = np.zeros((len(rows), self._t.n), np.float32)
            traces[held] = self._block(read, rows[held])
            if traces.any() and (gather := self._gather(rows)):
                factors = gather.factors * self._spectrum.measure[: self._spectrum.count]
                spectra = self._spectrum.analyse(traces, True, factors)
                yield from (slabs(gather, spectra, blocks) for blocks in self._parts)

    def _gather(self, rows: Integers) -> _Gather | None:
        """The gather of these traces on a grid of its own, or None if that misses the image."""
        at, x, step = self._sorting.geometry.take(rows), self._x, self._h.d
        stations = np.r_[at.sx, at.gx]
        first = math.floor((stations.min() - self._margin - x.o) / step + 1e-3) - BORDER
        grid = Axis(self._width(np.ptp(stations)), x.o + first * step, step)
        ends = (-(-sample // self._stride) for sample in (first, first + grid.n))
        positions = slice(*(min(max(end, 0), x.n) for end in ends))
        if positions.start == positions.stop:
            return None

        legs = wave_legs(self._earth, at.sz.min(), at.gz.min(), self._z, grid.values)
        by_shot = self.by == "shot"
        sources, early = self._stations("P", legs[0], grid, at.sx, at.sz, by_shot)
        receivers, late = self._stations("S", legs[1], grid, at.gx, at.gz, not by_shot)
        shared, spread = (sources, receivers) if by_shot else (receivers, sources)
        start, count = positions.start * self._stride - first, positions.stop - positions.start
        image_grid = ImageGrid.of(start, self._stride, count, self._lags, grid.n)
        layout = ImageLayout(positions, self._h.n, image_grid, min(self._z.n, *map(len, legs)))

        spectrum = self._spectrum
        on_grid = grid.o + step * np.rint((at.sx - grid.o) / step)
        strength = np.sqrt(2 * np.pi / self._earth.station_slowness("P", at.sz, on_grid))
        starts = spectrum.start + at.delay + early + late
        omega = spectrum.omega[: spectrum.count]
        factors = self._spacing * strength[:, None] * np.exp(-1j * np.outer(starts, omega))
        factors *= np.where(self._polarity & (at.offset < 0), -1, 1)[:, None]
        waves = Wavefields(grid, spectrum, point_source(spectrum), shared, spread, layout)
        return _Gather(waves, factors, (at.sx if by_shot else at.gx).mean())

    def _stations(
        self, mode: Mode, leg: Layers, grid: Axis, x: Floats, z: Floats, are_one: bool
    ) -> tuple[WavePath, Floats]:
        """Stations on the levels nearest to them, and the vertical time that each gains by that."""
        level = np.searchsorted((leg.depths[:-2] + leg.depths[1:-1]) / 2, z - 1e-4 * self._z.d)
        column = np.rint((x - grid.o) / grid.d).astype(np.intp) * (not leg.is_flat)
        gained = (z - leg.depths[level]) * leg.slowness[level, column]
        moduli = None if self._earth.is_isotropic else self._earth.moduli(mode, leg, grid.values)
        if are_one:
            x, level = x.mean(keepdims=True), level[:1]
        return WavePath.at(x, level, plan_steps(leg, grid, level, self._nref, moduli), grid), gained

    def _width(self, spread: float) -> int:
        """The samples in the grid of a gather whose stations ``spread`` so far."""
        least = math.ceil((spread + 2 * self._margin) / self._h.d - 1e-3) + 2 + 2 * BORDER
        return fast_length(least, even=False)

    def _require_room(self, image: float, spread: float, depths: float) -> None:
        """Refuse a job whose threads cannot each hold a gather's waves, beside the ``image``."""
        width, traces = self._width(spread), max(map(len, self._sorting.rows))
        # Bytes at each x: the steps' tables, the depths kept for modelling, a slab, and the waves.
        column = 80 * depths + 1536 * math.sqrt(depths) + 4 * SLAB * self._h.n
        column += 1280 * (self._nref + 3)
        require_memory(
            f"migrating on a grid of {width:,} positions",
            image + thread_count() * (width * column + 32 * traces * self._spectrum.length),
            "check the units, or lower margin= and fmax=",
        )

    def _warn_of_coverage(self) -> None:
        (first, last), x = self._bounds.sx, self._x
        stations = np.r_[self._bounds.sx, self._bounds.gx]
        if stations.max() + self._margin < x.o or stations.min() - self._margin > x.last:
            warn(
                f"shots from {first:g} to {last:g} do not reach the gathers from "
                f"{x.o:g} to {x.last:g}; check the axes, or raise margin="
            )
        for field in self._earth.fields[2:]:
            if not field.is_layered and np.ptp(field.values[:], axis=0).max() > _THOMSEN_SPREAD:
                warn(
                    f"{field.name} changes sideways, but a gather uses one value for each "
                    "reference velocity; check that it follows the velocity, or changes slowly "
                    "across a spread"
                )
        for velocity in self._earth.fields:
            span = velocity.x.ascending()
            if span.n > 1 and (first < span.o - span.d or last > span.last + span.d):
                warn(f"some shots lie outside {velocity.name}, whose edge is taken to continue")


def _stride(x: Axis, h: Axis) -> int:
    """How many steps of the wavefields' grid lie between the image's positions."""
    stride = _steps("the step between gathers", x.d, h) if x.n > 1 else 1
    if not stride:
        raise InputError(f"dx={x.d:g} is under dlag={h.d:g}; make dlag= smaller")
    return stride


def _lags(h: Axis, by: str) -> range:
    """The subsurface offsets in steps of the grid, as the imaging condition has them.

    By receivers the two waves change places in it, which reverses h.
    """
    lowest = _steps("the first subsurface offset", h.o, h)
    return range(lowest, lowest + h.n) if by == "shot" else range(1 - h.n - lowest, 1 - lowest)


def _steps(what: str, length: float, h: Axis) -> int:
    """How many steps of the wavefields' grid make ``length``."""
    steps = length / h.d
    if not abs(steps) < 1e9 or abs(steps - round(steps)) > 1e-3:
        raise InputError(
            f"{what}, {length:g}, is no multiple of the subsurface offset step, {h.d:g}; "
            "choose a dlag= that divides it"
        )
    return round(steps)
