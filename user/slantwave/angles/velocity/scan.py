"""Velocity analysis on P-S angle gathers: semblance over residual moveout, and its picks."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.angles.axes import angle_axes
from slantwave.angles.kinematics import require_angles
from slantwave.angles.velocity.intervals import IntervalVelocity, Inversion
from slantwave.angles.velocity.picking import (
    WIDEST_SCALE,
    Events,
    MoveoutPicks,
    Picker,
    Tally,
    scale_profile,
)
from slantwave.angles.velocity.residual_moveout import Column, ResidualMoveout
from slantwave.angles.velocity.semblance import PAIRS, RayPairs
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, described
from slantwave.common.checks import (
    LEAST_VPVS,
    MAX_VPVS,
    require_ascending,
    require_choice,
    require_memory,
    require_positive,
)
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, Model, as_field
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import thread_count, threaded_map
from slantwave.common.operators import Space
from slantwave.common.units import length_unit
from slantwave.earth import Earth
from slantwave.earth.arguments import given_depths, given_earth, require_isotropic, require_vs
from slantwave.earth.dips import slope_field
from slantwave.earth.intercept_time import MOST_STRETCH, NODES
from slantwave.earth.legs import require_image_below
from slantwave.earth.model import AnyEarth
from slantwave.signals.interpolation import read_linearly
from slantwave.signals.slopes import (
    nearest_zero,
    warn_of_sparse_gathers,
    with_estimated_slopes,
    with_given_slopes,
)

_DIP_RADII = 12, 6
"""Samples of z and x that dip is estimated over: the defaults of `AngleTransform`."""


class MoveoutAnalysis(NamedTuple):
    """The semblance of angle gathers, and the scale and the Vp/Vs picked in it.

    Depth is the last dimension of each array.

    Attributes
    ----------
    semblance
        The semblance from 0 to 1, by scale and by the event's depth at zero angle.
    scale
        The picked scale, by that depth. It is linear between events, and 1 if there are none.
    vpvs
        The migration's Vp/Vs under that scale, by the depth that events then have. A scale is a
        mean over all that is above, so for the ratio of each interval use `MoveoutScan.invert`.

    References
    ----------
    Taner, M. T., and F. Koehler, 1969, Velocity spectra: Geophysics, 34, 859-881.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.angles import MoveoutScan
    >>> z, a, scales = Axis(60, 0, 5), Axis(21, -30, 3), Axis(21, 0.9, 0.01)
    >>> flat = np.exp(-(((z.values - 200) / 10) ** 2)) * np.ones((1, a.n, 1))
    >>> found = MoveoutScan(z, a, Axis(1), scales, vp=2000, vs=1000, dip=0).analyse(flat)
    >>> found.semblance.shape, found.vpvs[0, 40].round(2).item()
    ((1, 21, 60), 2.0)
    """

    semblance: Floats
    scale: Floats
    vpvs: Floats

    def __repr__(self) -> str:
        scales = f"{np.min(self.scale):.3g} to {np.max(self.scale):.3g}"
        return f"MoveoutAnalysis of shape {np.shape(self.semblance)}, with scales from {scales}"


@dataclass(frozen=True, eq=False, repr=False)
class MoveoutScan:
    """Velocity analysis of angle gathers of shape ``(x.n, a.n, z.n)``.

    Parameters
    ----------
    z, a, x
        Depth, angle in degrees, and position.
    scales
        Trial values of the true velocity over the migration's, for all that lies above an event.
    vp, vs
        The velocities of the migration. Each gather takes the column at its own position. Or give
        a whole earth as ``vp``, which must be isotropic, and leave out ``vs``.
    sz, rz
        Depth of the migration's sources and receivers, unless an `Overburden` has them.
    scan
        The velocity in doubt, "vs" or "vp". The other is taken as right.
    angle
        The kind of angle on ``a``: "aperture", "p" or "s".
    dip, slope
        The migrated reflectors' dip in degrees, or their dz/dx, positive where they deepen toward
        +x. Given neither, it is estimated.
    rectz
        The radius of the semblance window, in samples.
    threshold
        The weakest event to pick, as a fraction of the strongest stacked amplitude in its gather.
    maxangle
        The widest P angle to use, in degrees, in the fastest rock down to just under an event.
    zmin, zmax
        The depths between which events are picked.
    coherence
        The least coherence of a pick, from 0 to 1. That is a semblance that ignores amplitudes.
    reach
        The largest subsurface offset of the migration, if known. Too short a one draws a warning.

    References
    ----------
    Rosales, D. A., and B. Biondi, Converted-mode angle-domain common-image gathers for migration
    velocity analysis.

    Examples
    --------
    With too low a Vs, an event at 200 m curves upward with angle:

    >>> from slantwave import Axis
    >>> from slantwave.angles import MoveoutScan
    >>> z, a, scales = Axis(60, 0, 5), Axis(3, 0, 20), Axis(21, 0.9, 0.01)
    >>> scan = MoveoutScan(z, a, Axis(1), scales, vp=2000, vs=900, angle="p", dip=0)
    >>> scan.depths(scale=1.1, x=0)[:, 40].round()
    array([200., 199., 198.])
    """

    z: Axis
    a: Axis
    x: Axis
    scales: Axis
    vp: AnyEarth
    vs: Model | None = None
    _: KW_ONLY
    sz: float = 0.0
    rz: float = 0.0
    scan: str = "vs"
    angle: str = "aperture"
    dip: Model | None = None
    slope: Model | None = None
    rectz: int = 5
    threshold: float = 0.2
    maxangle: float = 40.0
    zmin: float | None = None
    zmax: float | None = None
    coherence: float = 0.9
    reach: float | None = None

    def __post_init__(self) -> None:
        require_ascending(z=self.z, a=self.a, scales=self.scales)
        require_angles(self.a, self.angle)
        require_choice("scan", self.scan, ("vs", "vp"))
        if min(self.a.n, self.z.n) < 2:
            raise InputError("one angle or one depth shows no moveout; give depth x angle gathers")
        if self.scales.o < 1 / WIDEST_SCALE or self.scales.last > WIDEST_SCALE:
            raise InputError(
                f"the scales run from {self.scales.o:g} to {self.scales.last:g}; they multiply "
                f"the velocity, so keep them within {1 / WIDEST_SCALE} to {WIDEST_SCALE}"
            )
        if self.rectz < 1:
            raise InputError(f"rectz={self.rectz} is under 1; give at least one sample")
        if not 0 < self.maxangle < 90:
            raise InputError(f"maxangle={self.maxangle:g} is out of range; give 1 to 89 degrees")
        self._picker.check(self.z)
        levels = max(self.z.n, (self.z.last - min(self._stations)) / self.z.d)
        times = MOST_STRETCH * (400 * PAIRS + 120 * self.scales.n)
        size = levels * (48 * NODES + 400 * self.a.n + times) * thread_count()
        require_memory("the scan", size, "take fewer scales, angles or depths")
        if self.scan == "vs":
            require_vs(self._earth, "the moveout scan")
        require_isotropic(self._earth, "the moveout scan")
        require_image_below(self._earth, *self._stations, self.z, self.x)
        self._earth.station_slowness("S", np.full(self.x.n, self._stations[1]), self.x.values)
        length_unit(self.z, self.x, self._earth.velocity("P"), self._slope)
        if self._slope is not None:
            for end in (self.x.o, self.x.last):
                self._slope.sample(self.z.values, end)

    def __repr__(self) -> str:
        gathers, scales = described(self._line.axes), described([self.scales])
        return f"MoveoutScan of {self.scan} over the scales {scales}, for gathers on {gathers}"

    def analyse(self, gathers: ArrayLike) -> MoveoutAnalysis:
        """The semblance and the picks of every gather. Position is each array's first dimension."""
        results = self.analyse_stream(self._line.checked(gathers))
        return MoveoutAnalysis(*map(np.array, zip(*results, strict=True)))

    def analyse_stream(
        self, gathers: Iterable[ArrayLike], *, quiet: bool = False
    ) -> Iterator[MoveoutAnalysis]:
        """The analysis of each gather in turn. Unless ``quiet``, it warns of unsound picks."""
        tally, samples = Tally(self.reach), self.z.values
        for semblance, events, vpvs in self._scanned(gathers):
            tally.add(events)
            picks, moved = events.picks, np.maximum.accumulate(events.true_depths)
            scale = np.interp(samples, moved, picks.scale) if len(moved) else 1.0
            vpvs = np.clip(vpvs * scale ** (1 if self.scan == "vp" else -1), LEAST_VPVS, MAX_VPVS)
            yield MoveoutAnalysis(semblance, scale_profile(picks, samples), vpvs)
        if not quiet:
            tally.warn()
        tally.warn_of_reach()

    def pick(
        self, gathers: Iterable[ArrayLike], record: Callable[[Floats], object] | None = None
    ) -> MoveoutPicks:
        """The picks that can be trusted. It is an error if there are none.

        The gathers may come one at a time. ``record`` is called with the semblance of each.
        """
        tally, picks = Tally(self.reach), []
        for semblance, events, _ in self._scanned(gathers):
            tally.add(events)
            picks.append(events.picks)
            if record is not None:
                record(semblance)
        tally.require_picks()
        tally.warn()
        tally.warn_of_reach()
        return MoveoutPicks(*map(np.concatenate, zip(*picks, strict=True)))

    def invert(
        self, picks: MoveoutPicks, *, smoothz: float | None = None, smoothx: float | None = None
    ) -> IntervalVelocity:
        """The velocity of each interval between ``picks``, which may have been edited.

        ``smoothz`` is the depth over which the correction is expected to stay alike, and
        ``smoothx`` the radius that it is averaged over. Both default to a quarter of the depths.
        """
        quarter = (self.z.last - max(self._stations)) / 4
        lengths = [quarter if length is None else length for length in (smoothz, smoothx)]
        inversion = Inversion(
            self._earth, self._stations, self.z, self.x, self.scan, self.maxangle, *lengths
        )
        return inversion.solve(picks)

    def depths(self, scale: float, x: float) -> Floats:
        """The moveout at ``x``: the depth at each angle of the event at each depth of zero angle.

        The true velocity is ``scale`` times the migration's. The shape is ``(a.n, z.n)``. It is
        NaN where no ray pair gets through. With no dip given, reflectors are flat.
        """
        require_positive("scale", scale)
        slope = as_field(self._slope or 0.0, "slope").sample(self.z.values, x)[0]
        samples, radians = np.arange(self.z.n, dtype=float), np.radians(self.a.values)[:, None]
        moveout = ResidualMoveout.of(self._column(x), samples, radians, self.angle, slope)
        with np.errstate(invalid="ignore"):
            return (
                self.z.values
                + self.z.d * moveout.delays(*self._scales(scale))[0] / moveout.rates[:-1]
            )

    @cached_property
    def _earth(self) -> Earth:
        return given_earth(self.vp, self.vs)

    @cached_property
    def _stations(self) -> tuple[float, float]:
        """The depths of the sources and of the receivers."""
        return given_depths(self.vp, self.sz, self.rz)

    @property
    def _line(self) -> Space:
        return Space("the line of gathers", angle_axes(self.z, self.a, self.x, self.angle))

    @cached_property
    def _slope(self) -> Field | None:
        return slope_field(self.dip, self.slope)

    @cached_property
    def _picker(self) -> Picker:
        window = self.zmin, self.zmax
        return Picker(self.scales, self.scan, *window, self.threshold, self.coherence)

    def _column(self, x: float) -> Column:
        return Column.at(self._earth, self._stations, self.z, x)

    def _scales(self, scale: float) -> tuple[float, float]:
        """The scales of Vp and of Vs."""
        return (scale, 1) if self.scan == "vp" else (1, scale)

    def _scanned(self, gathers: Iterable[ArrayLike]) -> Iterator[tuple[Floats, Events, Floats]]:
        """The semblance of each gather, its events, and the migration's ratio there."""
        line = self._line.stream(gathers)
        if self._slope is None:
            warn_of_sparse_gathers(self.x, self.z.d)
            sections = nearest_zero(self.a, among=self.a.n // 2)
            pairs = with_estimated_slopes(line, self.z, self.x, sections, _DIP_RADII)
        else:
            pairs = with_given_slopes(line, self.z, self.x, self._slope)
        shared = self._column(self.x.o) if self._earth.is_layered else None
        trials = [self._scales(scale) for scale in self.scales.values]

        def scan(item: tuple[tuple[Floats, Floats], float]) -> tuple[Floats, Events, Floats]:
            (gather, slope), x = item
            column = shared or self._column(x)
            rays = RayPairs(column, slope, self.a, self.angle, self.maxangle, self.rectz)
            sums = rays.sums(gather, trials)
            events = self._picker.events(sums, column, rays.time, x)
            return read_linearly(sums.semblance, rays.time.times), events, column.vpvs

        results = threaded_map(scan, zip(pairs, self.x.values, strict=True))
        return track(results, self.x.n, "gather")
