"""Shot-profile migration of P-S data to subsurface-offset gathers, and its adjoint."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from itertools import islice

import numpy as np
import scipy
from numpy.typing import ArrayLike

from slantwave.angles.band import Band
from slantwave.angles.checks import one_line
from slantwave.angles.medium import Medium
from slantwave.angles.oneway import BORDER, plan_steps
from slantwave.angles.shots import SLAB, Layout, Leg, Shot
from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.checks import require_ascending, require_memory
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.progress import track
from slantwave.common.threads import shares, thread_count, threaded_map
from slantwave.common.units import length_unit, require_seconds

_FIELD_SAMPLES = 1 << 16
"""The size of wavefield that a thread works on, so that it stays in the cache."""

_FEWEST_LANES = 32
_MOST_REFERENCES = 100


@dataclass(frozen=True, eq=False)
class ShotMigration:
    """The map from shots ``(shots.n, offsets.n, t.n)`` to gathers ``(x.n, h.n, z.n)``, and back.

    Parameters
    ----------
    t, offsets, shots
        Time in seconds, receiver minus source, and the position of each source.
    z, h, x
        Depth, subsurface offset and position of the gathers. The wavefields are sampled every
        ``h.d``, so ``h.o`` and ``x.d`` are multiples of that.
    vp, vs
        Velocity of the source's wave and of the receivers'. ``vs`` may be zero above ``rz``.
    sz, rz
        Depth of the sources and of the receivers.
    fmin, fmax
        The band, in hertz, which is tapered inside its ends. By default it runs up to the
        frequency that the depth step carries at the model's mean slowness.
    nref
        The most reference velocities in one depth step.
    margin
        How far past its stations a shot is imaged. By default, as far as the image is deep.
    """

    t: Axis
    offsets: Axis
    shots: Axis
    z: Axis
    h: Axis
    x: Axis
    vp: float | Field
    vs: float | Field
    _: KW_ONLY
    sz: float = 0.0
    rz: float = 0.0
    fmin: float = 0.0
    fmax: float | None = None
    nref: int = 5
    margin: float | None = None

    def __post_init__(self) -> None:
        require_ascending(t=self.t, z=self.z, h=self.h, x=self.x)
        require_seconds(self.t)
        if not 1 <= self.nref <= _MOST_REFERENCES:
            raise InputError(f"nref={self.nref} is out of range; give 1 to {_MOST_REFERENCES}")
        if self.margin is not None and not 0 <= self.margin < math.inf:
            raise InputError(f"margin={self.margin:g} is out of range; give a distance, or 0")
        image = 4.0 * size_of((self.z, self.h, self.x))
        require_memory("the image", image, "take fewer gathers or offsets at a time")
        length_unit(self.offsets, self.shots, self.h, self._medium.vp, self._medium.vs, self.z)
        self._steps("the first subsurface offset", self.h.o)
        if self.x.n > 1 and not self._steps("the step between gathers", self.x.d):
            raise InputError(f"dx={self.x.d:g} is under dlag={self.h.d:g}; make dlag= smaller")
        require_memory(
            f"migrating on a grid of {self._width:,} positions",
            image + thread_count() * self._memory_of_a_shot,
            "check the units, or lower margin= and fmax=",
        )
        self._warn_of_coverage()

    @property
    def frequencies(self) -> Floats:
        """Those that are migrated, in hertz."""
        return self._band.frequencies

    def image(self, data: ArrayLike) -> Floats:
        """The subsurface-offset gathers of shot gathers."""
        axes = self.t, self.offsets, self.shots
        return np.ascontiguousarray(self.image_stream(one_line("data", data, axes)))

    def model(self, image: ArrayLike) -> Floats:
        """The shot gathers of subsurface-offset gathers: the adjoint of `image`."""
        return np.array(list(self.model_stream(image)))

    def image_stream(self, gathers: Iterable[Floats]) -> Floats:
        """`image`, drawing one shot gather at a time."""
        image = np.zeros((self.z.n, self.x.n, self.h.n), np.float32)
        jobs = self._imaging_jobs(gathers)
        while batch := list(islice(jobs, thread_count())):
            layouts, streams = zip(*batch, strict=True)
            for top in range(self.z.n - layouts[0].depths, self.z.n, SLAB):
                for layout, slab in zip(layouts, threaded_map(next, streams), strict=True):
                    image[top : top + SLAB, layout.gathers] += slab
        return image.transpose(1, 2, 0)

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """`model`, one shot gather at a time."""
        levels = one_line("image", image, (self.z, self.h, self.x)).transpose(2, 0, 1)
        shots = (self._shot(x) for x in self.shots.values)
        jobs = ((shot, part) for shot in shots for part in self._parts)
        results = threaded_map(partial(_modelled, levels), jobs)
        for _ in track(range(self.shots.n), self.shots.n, "shot"):
            (shot, *_), fields = zip(*islice(results, len(self._parts)), strict=True)
            if shot is None:
                yield np.zeros((self.offsets.n, self.t.n), np.float32)
            else:
                yield shot.record(np.hstack(fields))

    def _imaging_jobs(self, gathers: Iterable[Floats]) -> Iterator[tuple[Layout, Iterator[Floats]]]:
        pairs = zip(gathers, self.shots.values, strict=True)
        for traces, x in track(pairs, self.shots.n, "shot"):
            if traces.any() and (shot := self._shot(x)):
                recorded = shot.inject(traces)
                for part in self._parts:
                    yield shot.layout, shot.image(recorded, part)

    def _shot(self, position: float) -> Shot | None:
        """The shot at ``position`` on a grid of its own, or None if that misses the image."""
        first = math.floor((position + self._reach[0] - self.x.o) / self.h.d + 1e-3) - BORDER
        stride = round(self.x.d / self.h.d) if self.x.n > 1 else 1
        gathers = range(max(-(-first // stride), 0), -(-(first + self._width) // stride))
        gathers = range(gathers.start, min(gathers.stop, self.x.n))
        if not gathers:
            return None
        grid = Axis(self._width, self.x.o + first * self.h.d, self.h.d)
        p, s = self._medium.descents(grid.values)
        p_steps, s_steps = (plan_steps(leg, grid, self.nref, self._band.damping) for leg in (p, s))
        at_source = p.slowness[0, round((position - grid.o) / grid.d)]
        spacing = abs(self.offsets.d) if self.offsets.n > 1 else grid.d
        lowest = round(self.h.o / self.h.d)
        return Shot(
            grid,
            self._band,
            Leg(p_steps, np.array([position]), math.sqrt(2 * np.pi / at_source)),
            Leg(s_steps, position + self.offsets.values, spacing),
            Layout(
                slice(gathers.start, gathers.stop),
                gathers.start * stride - first,
                stride,
                range(lowest, lowest + self.h.n),
                self.z.n - max(p.first, s.first, 0),
            ),
        )

    @cached_property
    def _medium(self) -> Medium:
        return Medium.checked(self.vp, self.vs, self.z, self.x, self.sz, self.rz)

    @cached_property
    def _band(self) -> Band:
        if self.fmax is not None:
            return Band(self.t, self.fmin, self.fmax)
        # The model's own columns are taken, so that every part of a split run has one band.
        slowness = 0.0
        for leg, velocity in enumerate((self._medium.vp, self._medium.vs)):
            descent = self._medium.descents(np.linspace(velocity.x.o, velocity.x.last, 9))[leg]
            slowness += float(descent.slowness.mean())
        return Band(self.t, self.fmin, min(0.5 / self.t.d, 0.5 / (self.z.d * slowness)))

    @cached_property
    def _reach(self) -> tuple[float, float]:
        """From a source to either side of what it images."""
        margin = self.z.last - min(self.sz, self.rz) if self.margin is None else self.margin
        ends = 0.0, self.offsets.o, self.offsets.last
        return min(ends) - margin, max(ends) + margin

    @cached_property
    def _width(self) -> int:
        least = math.ceil((self._reach[1] - self._reach[0]) / self.h.d - 1e-3) + 2 + 2 * BORDER
        return int(scipy.fft.next_fast_len(least, real=True)) if least < 2**40 else least

    @cached_property
    def _parts(self) -> list[slice]:
        lanes = max(_FIELD_SAMPLES // self._width, _FEWEST_LANES)
        return shares(self._band.count, math.ceil(self._band.count / lanes))

    @property
    def _memory_of_a_shot(self) -> float:
        depths = (self.z.last - min(self.sz, self.rz)) / self.z.d
        column = 80 * depths + 1024 * math.sqrt(depths) + 16 * self._band.count
        return (
            self._width * (column + 8 * SLAB * self.h.n) + 24 * self.offsets.n * self._band.length
        )

    def _steps(self, what: str, length: float) -> int:
        """How many steps of the wavefields' grid make ``length``."""
        steps = length / self.h.d
        if not abs(steps) < 1e9 or abs(steps - round(steps)) > 1e-3:
            raise InputError(
                f"{what}, {length:g}, is no multiple of the subsurface offset step, {self.h.d:g}; "
                "choose a dlag= that divides it"
            )
        return round(steps)

    def _warn_of_coverage(self) -> None:
        shots = self.shots.ascending()
        if shots.last + self._reach[1] < self.x.o or shots.o + self._reach[0] > self.x.last:
            warn(
                f"shots from {shots.o:g} to {shots.last:g} do not reach the gathers from "
                f"{self.x.o:g} to {self.x.last:g}; check the axes, or raise margin="
            )
        for velocity in (self._medium.vp, self._medium.vs):
            span = velocity.x.ascending()
            if span.n > 1 and (shots.o < span.o - span.d or shots.last > span.last + span.d):
                warn(f"some shots lie outside {velocity.name}, whose edge is taken to continue")


def _modelled(
    image: Floats, job: tuple[Shot | None, slice]
) -> tuple[Shot | None, Complexes | None]:
    shot, part = job
    return shot, None if shot is None else shot.model(image, part)
