"""Moveout, binning at the conversion point, and stack, as one linear operator."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis, shape_of
from slantwave.common.checks import (
    real_array,
    require_ascending,
    require_choice,
    require_memory,
    require_positive,
)
from slantwave.common.dips import slope_field
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.common.threads import shares, thread_count, threaded_each
from slantwave.conversion.bent_rays import DISTANCE, STRETCH, TIME
from slantwave.conversion.binning import (
    COUNT,
    IMAGE,
    MODEL,
    Batch,
    Pass,
    bin_by_depth,
    bin_by_search,
)
from slantwave.conversion.overburden import Overburden, legs_of
from slantwave.conversion.ray_table import (
    OffsetLadder,
    ray_table,
    require_table_memory,
    tabulated_dips,
)
from slantwave.conversion.straight_rays import METHODS
from slantwave.conversion.surveys import Survey, extent_of, runs_of, scan

_BLOCK_SAMPLES = 1 << 23

_LEAST_FOLD = 0.1
"""A bin that traces barely touch is divided by this, so it fades out instead of flickering."""


class ConversionStack:
    """The common-conversion-point stack of a survey, and its adjoint.

    Every sample goes to the point where it converted, on a reflector of the given dip, and is
    shared between the two nearest bins. All axes must ascend.

    Parameters
    ----------
    survey
        Where the traces are.
    overburden
        The velocities, and the depths of the stations.
    t, z, x
        The traces' time in seconds, and the image's depth and position.
    dip, slope
        In degrees or as dz/dx, positive where reflectors deepen toward +x: a number, or a `Field`
        over z, or over z and x. By default they are flat.
    method
        As in `conversion_points`.
    polarity
        Reverse the samples whose angle of incidence is negative.
    stretch
        Mute where a wavelet would grow longer than at normal incidence by more than this fraction.
    gathers
        Keep offsets apart, in these bins. Traces outside them are left out.
    norm
        Divide by the fold.
    """

    def __init__(
        self,
        survey: Survey,
        overburden: Overburden,
        t: Axis,
        z: Axis,
        x: Axis,
        *,
        dip: float | Field | None = None,
        slope: float | Field | None = None,
        method: str = "exact",
        polarity: bool = False,
        stretch: float = 0.5,
        gathers: Axis | None = None,
        norm: bool = True,
    ) -> None:
        require_choice("method", method, METHODS)
        require_positive("stretch", stretch)
        require_ascending(t=t, z=z, x=x, gathers=gathers or x)
        if z.last <= overburden.datum:
            raise InputError(
                f"the image ends at z={z.last:g}, not below the stations at "
                f"z={overburden.datum:g}; check nz=, dz=, sz= and rz="
            )
        self._survey, self._overburden, self._method = survey, overburden, method
        self._t, self._z, self._x, self._gathers = t, z, x, gathers
        self._polarity, self._stretch, self._norm = bool(polarity), float(stretch), norm
        self._axes = (z, gathers, x) if gathers else (z, x)
        self._rows = ((gathers.n if gathers else 1) * z.n, x.n)
        size = 16 * math.prod(self._rows) + 48 * z.n * x.n
        require_memory("the image", size, "lower nz= or nx=, or image a part at a time")
        legs_of(overburden, z.last)  # refuses velocities that no ray can cross

        tilt = slope_field(dip, slope)
        if tilt is None or method == "acp":
            tilt = as_field(0.0, "dip")
        self._slopes, self._dips = tabulated_dips(tilt, np.maximum(z.values, overburden.datum), x)
        self._ladder = OffsetLadder(z.d)
        self._rungs = self._rungs_needed()
        require_table_memory(self._rungs.size, self._slopes)

    def image(self, traces: ArrayLike) -> Floats:
        """Stack ``traces``, in the survey's order with time last.

        Returns shape ``(x.n, z.n)``, or ``(x.n, gathers.n, z.n)``.
        """
        table = real_array("the data", traces, [self._t]).reshape(-1, self._t.n)
        if len(table) != self._survey.count:
            raise InputError(
                f"the data have {len(table)} traces but the survey has {self._survey.count}; "
                "give one trace for each position"
            )
        return self.image_stream(lambda run: table[run])

    def model(self, image: ArrayLike) -> Floats:
        """The exact adjoint of `image`: shape ``(traces, t.n)``."""
        size = 8 * self._survey.count * self._t.n
        require_memory("the data", size, "model fewer traces at a time")
        return np.concatenate(list(self.model_stream(image)))

    @property
    def fold(self) -> Floats:
        """The number of traces in each bin, a shared or partly muted one counting in part."""
        return self._unfolded(self._fold)

    def image_stream(
        self,
        read: Callable[[slice], Floats],
        traces: range | None = None,
        *,
        skipzero: bool = False,
    ) -> Floats:
        """As `image`, for data too large to hold: ``read`` is asked for each run of traces in turn.

        Parameters
        ----------
        traces
            Stack only these, but divide by the whole survey's fold, so that parts add up.
        skipzero
            Take traces that are all zero to be dead. They then leave `fold` too, which makes the
            stack depend on the data in a way that is not linear.
        """
        if skipzero and traces is not None:
            raise InputError("a part cannot know the zero traces of other parts; drop skipzero")
        image, fold = np.zeros(self._rows, np.float32), np.zeros(self._rows, np.float32)
        for run in runs_of(self._survey, _BLOCK_SAMPLES // self._t.n, traces):
            block = np.require(read(run), np.float32, ["C", "W"])
            if block.shape != (run.stop - run.start, self._t.n):
                raise InputError(f"a block has shape {block.shape}; give the traces asked for")
            wanted = np.count_nonzero(block, axis=1) > 0 if skipzero else None
            self._pass(IMAGE, run, block, image, fold, wanted)
        if traces is None:
            self._fold = fold
        if self._norm or not fold.any():
            image /= self._divisor()
        return self._unfolded(image)

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """As `model`, a block of traces at a time."""
        values = real_array("the image", image, self._axes)
        if values.ndim != len(self._axes):
            raise InputError(f"the image has shape {values.shape}; give one panel at a time")
        rows = np.array(np.moveaxis(values, 0, -1), order="C").reshape(self._rows)
        rows /= self._divisor()
        for run in runs_of(self._survey, _BLOCK_SAMPLES // self._t.n):
            block = np.zeros((run.stop - run.start, self._t.n), np.float32)
            self._pass(MODEL, run, block, rows, rows)
            yield block

    @cached_property
    def _rays(self) -> Floats:
        offsets = self._ladder.offsets(self._rungs)
        axes = self._t, self._z, self._x
        return ray_table(self._method, self._overburden, offsets, self._slopes, *axes)

    @cached_property
    def _fold(self) -> Floats:
        fold, no_trace = np.zeros(self._rows, np.float32), np.zeros((0, self._t.n), np.float32)
        for run in runs_of(self._survey, 4 * _BLOCK_SAMPLES // self._t.n):
            self._pass(COUNT, run, no_trace, fold, fold)
        return fold

    def _divisor(self) -> Floats | float:
        if not self._fold.any():
            raise InputError(f"no trace reaches the image: {self._why_unreached()}")
        return np.maximum(self._fold, _LEAST_FOLD) if self._norm else 1.0

    def _unfolded(self, rows: Floats) -> Floats:
        """The loops keep x fastest, where neighbouring shots land; files keep it slowest."""
        return np.ascontiguousarray(rows.T).reshape(shape_of(self._axes))

    def _gather_of(self, offsets: Floats, live: Mask) -> tuple[Integers, Mask]:
        """The offset panel of each trace, and whether the trace is live and has one."""
        if self._gathers is None:
            return np.zeros(offsets.size, np.intp), live
        nearest = np.floor((offsets - self._gathers.o) / self._gathers.d + 0.5)
        inside = (nearest >= 0) & (nearest < self._gathers.n)
        return np.where(inside, nearest, 0).astype(np.intp), live & inside

    def _rungs_needed(self) -> Integers:
        needed = np.empty(0, np.intp)
        for _, offsets, live in scan(self._survey):
            rungs, _ = self._ladder.locate(offsets[self._gather_of(offsets, live)[1]])
            needed = np.union1d(needed, rungs)
        if not needed.size:
            raise InputError("no live trace has an offset within the gathers; check nh=, oh=, dh=")
        return np.union1d(needed, needed + 1)

    def _pass(
        self,
        action: int,
        run: slice,
        block: Floats,
        image: Floats,
        fold: Floats,
        wanted: Mask | None = None,
    ) -> None:
        source, offset, live = self._survey.positions(run)
        gather, live = self._gather_of(offset, live if wanted is None else live & wanted)
        row = np.flatnonzero(live)
        rung, part = self._ladder.locate(offset[row])
        order = np.lexsort((source[row], rung))
        row, rung = row[order], rung[order]
        rungs, starts = np.unique(rung, return_index=True)
        batch = Batch(
            np.append(starts, row.size),
            np.searchsorted(self._rungs, rungs),
            row,
            gather[row],
            (source[row] - self._x.o) / self._x.d,
            part[order],
        )
        rays = self._rays

        def work(share: slice) -> None:
            # No two threads write to one place: imaging shares out depths, modelling traces.
            ends = share.start, share.stop
            spans = (*ends, 0, self._z.n) if action == MODEL else (0, rungs.size, *ends)
            job = Pass(action, self._polarity, self._stretch, *spans)
            if self._dips is None:
                bin_by_depth(job, batch, rays, block, image, fold)
            else:
                bin_by_search(job, batch, rays, block, image, fold, self._dips)

        threaded_each(
            work, shares(rungs.size if action == MODEL else self._z.n, 8 * thread_count())
        )

    def _why_unreached(self) -> str:
        """The first of the tests that a sample must pass which none does."""
        t, x = self._t, self._x
        rays = self._rays[~np.isnan(self._rays[..., DISTANCE])]
        if not rays.size:
            return "no ray reflects at these depths, dips and offsets; check them and their units"
        first, last = (t.o + t.d * float(end(rays[:, TIME])) for end in (np.min, np.max))
        rays = rays[(rays[:, TIME] >= 0) & (rays[:, TIME] <= t.n - 1)]
        if not rays.size:
            return (
                f"its depths reflect from {first:.4g} to {last:.4g} s, but the record runs from "
                f"{t.o:g} to {t.last:g} s; check that velocities, depths and offsets share one unit"
            )
        least = float(rays[:, STRETCH].min())
        rays = rays[rays[:, STRETCH] < self._stretch]
        if not rays.size:
            return (
                f"all is muted, for the least stretch is {least:.3g}; raise stretch= or go deeper"
            )
        extent = extent_of(self._survey)
        low = extent.first_source + x.d * float(rays[:, DISTANCE].min())
        high = extent.last_source + x.d * float(rays[:, DISTANCE].max())
        if low < x.last and high > x.o:
            return "it falls in a gap, or the traces that reach it are dead; check ox=, nx= and dx="
        return (
            f"the conversion points lie within x={low:.7g} to {high:.7g}, but the image covers "
            f"{x.o:.7g} to {x.last:.7g}; check ox=, nx= and dx="
        )
