"""The two ways in which a stack finds where its samples land."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.common.fields import Field
from slantwave.common.threads import shares, thread_count, threaded_each
from slantwave.conversion.bent_rays import LAWS, SNELL
from slantwave.conversion.binning import LOCATE, MODEL, Batch, Pass, bin_by_depth, bin_by_search
from slantwave.conversion.following import SLAB, Bins, Members, Search, follow
from slantwave.conversion.mutes import Mute
from slantwave.conversion.overburden import Overburden
from slantwave.conversion.ray_table import (
    OffsetNodes,
    ray_table,
    require_table_memory,
    tabulated_dips,
)
from slantwave.earth import Earth
from slantwave.earth.model import velocity_pair
from slantwave.earth.traveltimes import Traveltimes
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.survey import bounds_of, live_geometry

_SAMPLED_TRACES = 200


@dataclass(frozen=True)
class Plan:
    """What a stack is asked for. An image of a 2-D line has no ``y``."""

    method: str
    polarity: bool
    mute: Mute
    t: Axis
    z: Axis
    x: Axis
    y: Axis | None


class Landings(NamedTuple):
    """The ``time`` and ``mute`` of typical rays, and the least and greatest x and y of each."""

    time: Floats
    mute: Floats
    x: Floats
    y: Floats


class Binner(ABC):
    """Carries samples between traces and bins."""

    @abstractmethod
    def carry(
        self, action: int, at: Geometry, row: Integers, gather: Integers, *arrays: Floats
    ) -> None:
        """One pass over the traces ``row`` of a block, which are ``at`` and feed ``gather``.

        The ``arrays`` are the block, the image and the fold.
        """

    @abstractmethod
    def landings(self) -> Landings:
        """Where and when rays convert, which explains an image that none reaches."""


class TabulatedBinner(Binner):
    """For a line on two levels over isotropic layers, whose rays depend on the offset alone."""

    def __init__(
        self, plan: Plan, survey: Survey, earth: Earth, slope: Field, offsets: Iterable[Floats]
    ) -> None:
        self._plan, self._bounds = plan, bounds_of(survey)
        velocities = earth.velocity("P"), earth.velocity("S")
        self._overburden = Overburden(*velocities, self._bounds.sz[0], self._bounds.gz[0])
        depths = np.maximum(plan.z.values, self._overburden.datum)
        self._slopes, self._dips = tabulated_dips(slope, depths, plan.x)
        self._offsets = OffsetNodes(plan.z.d)
        nodes = np.unique(
            np.concatenate([np.unique(self._offsets.locate(run)[0]) for run in offsets])
        )
        self._nodes = np.union1d(nodes, nodes + 1)
        require_table_memory(self._nodes.size, self._slopes)

    def carry(
        self, action: int, at: Geometry, row: Integers, gather: Integers, *arrays: Floats
    ) -> None:
        """As `Binner.carry`."""
        plan, rays = self._plan, self._rays
        node, part = self._offsets.locate(at.offset)
        order = np.lexsort((at.sx, node))
        nodes, starts = np.unique(node[order], return_index=True)
        batch = Batch(
            np.append(starts, row.size),
            np.searchsorted(self._nodes, nodes),
            row[order],
            gather[order],
            (at.sx[order] - plan.x.o) / plan.x.d,
            part[order],
            at.delay[order] / plan.t.d,
        )
        block, image, fold = arrays

        def work(job: Pass) -> None:
            if self._dips is None:
                bin_by_depth(job, batch, rays, block, image, fold)
            else:
                bin_by_search(job, batch, rays, block, image, fold, self._dips)

        threaded_each(work, _passes(action, plan, nodes.size, 1))

    def landings(self) -> Landings:
        """As `Binner.landings`."""
        t, x = self._plan.t, self._plan.x
        rays = self._rays[~np.isnan(self._rays["distance"])]
        points = self._bounds.sx + x.d * rays["distance"][:, None].astype(float)
        return Landings(t.o + t.d * rays["time"], rays["mute"], points, np.zeros_like(points))

    @cached_property
    def _rays(self) -> Array:
        plan, offsets = self._plan, self._offsets.offsets(self._nodes)
        axes = plan.t, plan.z, plan.x
        return ray_table(plan.method, self._overburden, offsets, self._slopes, plan.mute, *axes)


class FollowingBinner(Binner):
    """For any survey and earth. ``slopes`` is as `slope_grid` gives it, at the rising depths ``z``.

    With ``exact`` the rays are good to single precision, and not just to a sliver of a bin.
    """

    def __init__(
        self,
        plan: Plan,
        survey: Survey,
        earth: Earth,
        slopes: Floats,
        z: Floats,
        exact: bool = False,
    ) -> None:
        self._plan, self._survey, self._earth, self._slopes = plan, survey, earth, slopes
        law, y, self._nodes = LAWS[plan.method], plan.y, 1024 if exact else 128
        tolerance = 1e-7 if exact else 2e-3 if law == SNELL else 1e-4
        self._search = Search(law, tolerance, *plan.mute.limits)
        across = (y.o, y.d, y.n) if y else (0.0, math.inf, 1)
        self._bins = Bins(np.array(z, float), plan.x.o, plan.x.d, *across, plan.t.o, plan.t.d)

    def carry(
        self, action: int, at: Geometry, row: Integers, gather: Integers, *arrays: Floats
    ) -> None:
        """As `Binner.carry`."""
        down, up = self._legs
        sy, gy = (at.sy, at.gy) if self._plan.y else np.zeros((2, row.size))
        sources, early = down.place(at.sx, sy, at.sz)
        receivers, late = up.place(at.gx, gy, at.gz)
        members = Members(sources, receivers, row, gather, at.delay - early - late)
        rays, (block, image, fold) = (down.table, up.table, self._slopes), arrays

        def work(job: Pass) -> None:
            follow(job, self._search, self._bins, members, *rays, block, image, fold)

        threaded_each(work, _passes(action, self._plan, row.size, SLAB))

    def locate(self, at: Geometry) -> Floats:
        """By trace and depth: the point less the source in x and in y, the time and the mute."""
        count, nothing = at.sx.size, np.zeros((0, 0), np.float32)
        found = np.full((count, 4 * self._bins.z.size), np.nan, np.float32)
        self.carry(LOCATE, at, np.arange(count), np.zeros(count, np.intp), found, nothing, nothing)
        return found.reshape(count, -1, 4)

    def landings(self) -> Landings:
        """As `Binner.landings`."""
        step = self._survey.count // _SAMPLED_TRACES + 1
        runs = [at.take(np.arange(0, at.sx.size, step)) for at in live_geometry(self._survey)]
        at = Geometry(*map(np.concatenate, zip(*runs, strict=True)))
        found = self.locate(at).astype(float)
        found[..., :2] += np.c_[at.sx, at.sy * bool(self._plan.y)][:, None]
        x, y, time, mute = found[~np.isnan(found[..., 0])].T
        return Landings(time, mute, np.c_[x, x], np.c_[y, y])

    @cached_property
    def _legs(self) -> tuple[Traveltimes, Traveltimes]:
        earth, z, bounds = self._earth, self._bins.z, bounds_of(self._survey)
        given = z, max(bounds.sz[1], bounds.gz[1]), self._nodes
        down = Traveltimes(
            earth, "P", ((at.sx, at.sz) for at in live_geometry(self._survey)), *given
        )
        up = Traveltimes(earth, "S", ((at.gx, at.gz) for at in live_geometry(self._survey)), *given)
        vp, vs = velocity_pair(earth, z[z > given[1]], earth.columns(*bounds.gx).values)
        slowness = np.mean(1 / vp + 1 / np.where(vs > 0, vs, vp))
        error = (down.misfit() + up.misfit()) / slowness
        if not earth.is_layered and error > 2 * self._plan.z.d:
            warn(
                "the velocities change sideways faster than the stack's rays follow, which may put "
                f"deep events {error:.3g} out in depth; smooth them along x, or use sfpssrmig"
            )
        return down, up


def _passes(action: int, plan: Plan, groups: int, slab: int) -> list[Pass]:
    """No two passes write to one place: imaging shares out slabs of depths, modelling traces."""
    depths, parts = plan.z.n, 8 * thread_count()
    if action in (MODEL, LOCATE):
        spans = [(share.start, share.stop, 0, depths) for share in shares(groups, parts)]
    else:
        slabs = shares(-(-depths // slab), parts)
        spans = [(0, groups, slab * share.start, min(slab * share.stop, depths)) for share in slabs]
    return [Pass(action, plan.polarity, *span) for span in spans]
