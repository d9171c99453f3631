"""The rays of a survey with stations anywhere, and the paths of its conversion points."""

import math
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.threads import shares, threaded_each
from slantwave.common.volumes import Volume
from slantwave.conversion.mutes import Mute
from slantwave.conversion.points.bent_rays import LAWS, SNELL
from slantwave.conversion.points.following import (
    COLUMNS,
    MUTE,
    TIME,
    Members,
    Rays,
    follow,
    next_knots,
)
from slantwave.conversion.points.newton import Bins, Search
from slantwave.earth import Earth
from slantwave.earth.dips import Dip
from slantwave.earth.model import velocity_pair
from slantwave.earth.traveltimes import Stations, Traveltimes
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.survey import bounds_of, live_geometry

Columnar = TypeVar("Columnar", Stations, Members)


def bins_of(z: Floats, x: Axis, y: Axis | None, t: Axis) -> Bins:
    """The grid of the rising depths ``z``, which on a 2-D line has no ``y``."""
    across = (float(y.o), float(y.d), y.n) if y else (0.0, math.inf, 1)
    return Bins(np.array(z, float), float(x.o), float(x.d), *across, float(t.o), float(t.d))


def require_dimensions(earth: Earth, is_areal: bool, needs_y: bool, *dips: Dip) -> None:
    """Refuse what only a line can have in 3-D, and what only 3-D can have on a line."""
    if is_areal and (lateral := [field.name for field in earth.fields if not field.is_layered]):
        raise InputError(f"{lateral[0]} varies with x; in 3-D give a number or a function of depth")
    if not is_areal and (needs_y or any(isinstance(dip, Volume) and dip.y.n > 1 for dip in dips)):
        raise InputError(
            "dipaz=, naz= and dips that vary with y are for 3-D; give ny=, oy= and dy="
        )


def part_of(table: Columnar, run: slice) -> Columnar:
    """A ``run`` of its traces."""
    return type(table)(*(cast(Any, column[run]) for column in table))


class Follower:
    """Finds the points of a ``survey`` at the depths of ``bins``, where reflectors have ``slopes``.

    ``slopes`` is as `slope_grid` gives it. With ``exact`` the points are solved at every depth and
    as well as the tables allow, and not just to a sliver of a bin.
    """

    def __init__(
        self,
        survey: Survey,
        earth: Earth,
        bins: Bins,
        slopes: Floats,
        method: str,
        mute: Mute,
        exact: bool = False,
    ) -> None:
        self.survey, self.bins = survey, bins
        self._earth, self._slopes, self._exact = earth, slopes, exact
        tolerance = 1e-7 if exact else 2e-3 if LAWS[method] == SNELL else 1e-4
        self._search = Search(LAWS[method], tolerance, *mute.limits)

    def placed(self, at: Geometry) -> tuple[Stations, Stations, Floats]:
        """The sources and the receivers, and how much later than the tables say their rays are."""
        down, up = self._legs
        sy, gy = (at.sy, at.gy) if self.bins.dy < math.inf else np.zeros((2, at.sx.size))
        sources, early = down.place(at.sx, sy, at.sz)
        receivers, late = up.place(at.gx, gy, at.gz)
        _ = self._rays  # before any thread needs them
        return sources, receivers, early + late

    def paths(self, sources: Stations, receivers: Stations, top: int, depths: int) -> Floats:
        """By trace, one of the `COLUMNS`, and each of so many ``depths`` from ``top`` on."""
        paths = np.empty((sources.x.size, len(COLUMNS), depths), np.float32)
        follow(self._search, self.bins, self._rays, sources, receivers, top, paths)
        return paths

    def locate(self, at: Geometry) -> Floats:
        """The whole `paths` of some traces, with their true times; NaN where there is no point."""
        sources, receivers, statics = self.placed(at)
        found = np.empty((at.sx.size, len(COLUMNS), self.bins.z.size), np.float32)

        def work(run: slice) -> None:
            paths = self.paths(part_of(sources, run), part_of(receivers, run), 0, found.shape[2])
            found[run] = np.where(np.isnan(paths[:, [MUTE]]), np.nan, paths)

        threaded_each(work, shares(len(found)))
        found[:, TIME] += statics[:, None]
        return found

    @cached_property
    def _rays(self) -> Rays:
        tables = self._legs[0].table, self._legs[1].table, self._slopes
        every = np.arange(1, self.bins.z.size + 1)
        return Rays(*tables, every if self._exact else next_knots(*tables))

    @cached_property
    def _legs(self) -> tuple[Traveltimes, Traveltimes]:
        earth, z, bounds = self._earth, self.bins.z, bounds_of(self.survey)
        nodes, step = (1024, 0.0) if self._exact else (128, np.diff(z).max(initial=0))
        given = z, max(bounds.sz[1], bounds.gz[1]), nodes, step
        sources = ((at.sx, at.sz) for at in live_geometry(self.survey))
        receivers = ((at.gx, at.gz) for at in live_geometry(self.survey))
        down, up = (
            Traveltimes(earth, "P", sources, *given),
            Traveltimes(earth, "S", receivers, *given),
        )
        vp, vs = velocity_pair(earth, z[z > given[1]], earth.columns(*bounds.gx).values)
        error = (down.misfit() + up.misfit()) / np.mean(1 / vp + 1 / np.where(vs > 0, vs, vp))
        if not earth.is_layered and error > 2 * np.ptp(z) / max(z.size - 1, 1):
            warn(
                "the velocities change sideways faster than the stack's rays follow, which may put "
                f"deep events {error:.3g} out in depth; smooth them along x, or use sfpssrmig"
            )
        return down, up
