"""The stack's two engines, which find where its samples land, and the choice between them.

A table of rays by offset is the faster, and finds every conversion point over a syncline. Following
each trace's own path serves any survey and any earth, and finds one point at each depth.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from slantwave._jit.strips import WIDTH, whole_strips
from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.fields import as_field
from slantwave.common.machine.threads import shares, thread_count, threaded_each
from slantwave.conversion.mutes import Mute
from slantwave.conversion.points.paths import MUTE, SLAB, TIME, PathFinder, X, Y, bins_of, part_of
from slantwave.conversion.stack.binning import (
    MODEL,
    Pass,
    PathBatch,
    TableBatch,
    bin_along_paths,
    bin_by_depth,
    bin_by_search,
)
from slantwave.conversion.stack.offset_table import (
    OffsetNodes,
    ray_table,
    require_table_memory,
    tabulated_dips,
)
from slantwave.earth import Earth
from slantwave.earth.dips import Dip, sections_of, slope_field, slope_grid
from slantwave.earth.legs import ray_legs
from slantwave.earth.levels import LEVEL_RELIEF, levels_of, relief
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.survey import bounds_of, live_geometry, runs

_SAMPLED_TRACES = 200
"""So many traces are enough to say why an image is empty."""

_CHUNK = 512
"""Traces that are followed together. Their paths stay in the cache until they are binned."""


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
    dip: Dip
    slope: Dip
    dipaz: Dip


class Landings(NamedTuple):
    """The ``time`` and ``mute`` of typical rays, and the least and greatest x and y of each."""

    time: Floats
    mute: Floats
    x: Floats
    y: Floats


class Binner(ABC):
    """Carries samples between traces and sums, which are by y, x, offset bin and depth."""

    _plan: Plan
    _memory = 1, 0, 2, 3
    """The axes of a sum in the order that the loops keep them in memory, slowest first."""

    def zeros(self, offset_bins: int) -> Floats:
        """A sum of nothing. Its depths run on past the image's, to the end of a strip."""
        plan = self._plan
        shape = np.array([plan.y.n if plan.y else 1, plan.x.n, offset_bins, whole_strips(plan.z.n)])
        return np.zeros(shape[[*self._memory]], np.float32).transpose(np.argsort(self._memory))

    @abstractmethod
    def carry(
        self, action: int, at: Geometry, row: Integers, offset_bin: Integers, *arrays: Floats
    ) -> None:
        """One pass over the traces ``row`` of a block, which are ``at`` and feed ``offset_bin``.

        The ``arrays`` are the block, the image and the fold.
        """

    @abstractmethod
    def landings(self) -> Landings:
        """Where and when rays convert, which explains an image that none reaches."""


class TableBinner(Binner):
    """Bins a line on two levels over isotropic layers, by a table that spans these ``offsets``."""

    def __init__(self, plan: Plan, survey: Survey, earth: Earth, offsets: Iterable[Floats]) -> None:
        self._plan, self._earth = plan, earth
        self._bounds, self._levels = bounds_of(survey), levels_of(survey)
        ray_legs(earth, *self._levels, plan.z.last)  # refuses what no ray can cross
        slope = slope_field(sections_of(plan.dip), sections_of(plan.slope)) or as_field(0.0, "dip")
        depths = np.maximum(plan.z.values, self._levels.datum)
        self._slopes, self._dips = tabulated_dips(slope, depths, plan.x)
        if self._dips is not None:
            self._memory = 0, 2, 3, 1  # the search runs along x
        self._offsets = OffsetNodes(plan.z.d)
        nodes = np.unique(
            np.concatenate([np.unique(self._offsets.locate(run)[0]) for run in offsets])
        )
        self._nodes = np.union1d(nodes, nodes + 1)
        require_table_memory(self._nodes.size, self._slopes)

    def carry(
        self, action: int, at: Geometry, row: Integers, offset_bin: Integers, *arrays: Floats
    ) -> None:
        """One pass over a block's traces, in groups that lie between two tabulated offsets."""
        plan = self._plan
        node, part = self._offsets.locate(at.offset)
        order = np.lexsort((at.sx, node))
        nodes, starts = np.unique(node[order], return_index=True)
        batch = TableBatch(
            np.append(starts, row.size),
            np.searchsorted(self._nodes, nodes),
            row[order],
            offset_bin[order],
            (at.sx[order] - plan.x.o) / plan.x.d,
            part[order],
            at.delay[order] / plan.t.d,
        )
        block, *sums = arrays
        image, fold = (each.transpose(self._memory) for each in sums)
        if self._dips is None:
            arrays = self._table, block, image.reshape(plan.x.n, -1), fold.reshape(plan.x.n, -1)
        else:
            image, fold = (each.reshape(-1, *each.shape[2:]) for each in (image, fold))
            arrays = self._rays, block, image, fold, self._dips
        loop: Callable[..., None] = bin_by_depth if self._dips is None else bin_by_search
        # Strips go fastest down long runs of a trace, and the search in slabs that fit the cache.
        parts = 2 * thread_count() if self._dips is None else 8 * thread_count()
        passes = _passes(action, plan, nodes.size, WIDTH, parts)
        threaded_each(lambda job: loop(job, batch, *arrays), passes)

    def landings(self) -> Landings:
        """Where and when the tabulated rays convert, from the two outermost sources."""
        t, x = self._plan.t, self._plan.x
        rays = self._rays[~np.isnan(self._rays["distance"])]
        points = self._bounds.sx + x.d * rays["distance"][:, None].astype(float)
        return Landings(t.o + t.d * rays["time"], rays["mute"], points, np.zeros_like(points))

    @cached_property
    def _table(self) -> Floats:
        """The rays of the one dip at each depth, by node, field and depth."""
        fields = self._rays.view(np.float32).transpose(0, 2, 1)
        table = np.empty((*fields.shape[:2], whole_strips(self._plan.z.n)), np.float32)
        table[..., : self._plan.z.n], table[..., self._plan.z.n :] = fields, np.nan
        return table

    @cached_property
    def _rays(self) -> Array:
        plan, offsets = self._plan, self._offsets.offsets(self._nodes)
        medium, axes = (self._earth, self._levels), (plan.t, plan.z, plan.x)
        return ray_table(plan.method, *medium, offsets, self._slopes, plan.mute, *axes)


class PathBinner(Binner):
    """Bins any survey in any earth, along the path of each trace's own conversion point."""

    def __init__(self, plan: Plan, survey: Survey, earth: Earth) -> None:
        bounds = bounds_of(survey)
        depths = np.maximum(plan.z.values, max(bounds.sz[0], bounds.gz[0]))
        grid = depths, plan.x.values, plan.y.values if plan.y else np.zeros(1)
        slopes = slope_grid(plan.dip, plan.slope, plan.dipaz, survey.azimuth, *grid)
        self._plan, bins = plan, bins_of(plan.z.values, plan.x, plan.y, plan.t)
        self._finder = PathFinder(survey, earth, bins, slopes, plan.method, plan.mute)

    def carry(
        self, action: int, at: Geometry, row: Integers, offset_bin: Integers, *arrays: Floats
    ) -> None:
        """One pass over a block's traces, whose paths are found a slab of depths at a time."""
        finder, (block, *sums) = self._finder, arrays
        sources, receivers, statics = finder.stations(at)
        batch = PathBatch(sources.x, sources.y, row, offset_bin, at.delay - statics)
        tables = [each.transpose(self._memory).reshape(self._plan.x.n, -1) for each in sums]

        def work(job: Pass) -> None:
            for run in runs(range(job.first_group, job.last_group), _CHUNK):
                some = part_of(batch, run)
                stations = part_of(sources, run), part_of(receivers, run)
                for top in range(job.first_depth, job.last_depth, SLAB):
                    paths = finder.paths(*stations, top, min(SLAB, job.last_depth - top))
                    bin_along_paths(job, top, finder.bins, some, paths, block, *tables)

        threaded_each(work, _passes(action, self._plan, row.size, SLAB, 8 * thread_count()))

    def landings(self) -> Landings:
        """Where and when the rays of evenly spread traces convert."""
        survey = self._finder.survey
        step = survey.count // _SAMPLED_TRACES + 1
        some = [at.take(np.arange(0, at.sx.size, step)) for at in live_geometry(survey)]
        at = Geometry(*map(np.concatenate, zip(*some, strict=True)))
        paths = self._finder.locate(at)
        x, y = at.sx[:, None] + paths[:, X], at.sy[:, None] + paths[:, Y]
        kept = ~np.isnan(x)
        x, y, time = x[kept], y[kept], (paths[:, TIME] - at.delay[:, None])[kept]
        return Landings(time, paths[:, MUTE][kept], np.c_[x, x], np.c_[y, y])


def choose_binner(
    plan: Plan, survey: Survey, earth: Earth, offsets: Iterable[Floats]
) -> tuple[Binner, str]:
    """The table wherever it can serve, or else the paths, and a sentence on which and why."""
    if plan.y:
        cause = "the image is 3-D"
    elif not earth.is_layered:
        cause = "the earth varies along the line"
    elif not earth.is_isotropic:
        cause = "the earth is anisotropic"
    elif (shift := relief(survey, earth, plan.t)) > LEVEL_RELIEF:
        cause = (
            f"unequal depths of the stations shift times by up to {shift:.3g} samples, "
            f"over the {LEVEL_RELIEF:g} that counts as level"
        )
    else:
        within = f" to within {shift:.2g} of a time sample" if shift else ""
        return TableBinner(plan, survey, earth, offsets), (
            "rays are tabulated by offset, because the earth is flat isotropic layers, and the "
            f"sources and the receivers are each level{within}"
        )
    return PathBinner(plan, survey, earth), f"rays are found trace by trace, because {cause}"


def _passes(action: int, plan: Plan, groups: int, slab: int, parts: int) -> list[Pass]:
    """No two passes write to one place: imaging shares out slabs of depths, modelling traces."""
    depths = whole_strips(plan.z.n)
    if action == MODEL:
        spans = [(share.start, share.stop, 0, depths) for share in shares(groups, parts)]
    else:
        slabs = shares(-(-depths // slab), parts)
        spans = [(0, groups, slab * share.start, min(slab * share.stop, depths)) for share in slabs]
    return [Pass(action, plan.polarity, *span) for span in spans]
