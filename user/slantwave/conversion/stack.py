"""Moveout, binning at the conversion point, and stack, as one linear operator."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats, Integers, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice, require_memory, require_positive
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.common.progress import track
from slantwave.common.threads import shares, thread_count, threaded_each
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
    OffsetNodes,
    ray_table,
    require_table_memory,
    tabulated_dips,
)
from slantwave.conversion.straight_rays import METHODS
from slantwave.earth import Earth
from slantwave.earth.dips import slope_field
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.operators import Read, TraceOperator
from slantwave.surveys.survey import bounds_of, live_geometry, runs

_BLOCK_SAMPLES = 1 << 23

_LEAST_FOLD = 0.1
"""A bin that traces barely touch is divided by this, so it fades out instead of flickering."""


class Stacked(NamedTuple):
    """An image, the fold that it was divided by, and the live traces that were all zero."""

    image: Floats
    fold: Floats
    zero_traces: Integers


class ConversionStack(TraceOperator):
    """The common-conversion-point stack of a survey, and its adjoint.

    Every sample goes to the point where it converted, on a reflector of the given dip, and is
    shared between the two nearest bins. The image has shape ``(x.n, z.n)``, or
    ``(x.n, gathers.n, z.n)``. All axes must ascend.

    Parameters
    ----------
    survey
        Where the traces are.
    overburden
        The velocities, which vary with depth alone: an `Earth`, or an `Overburden`, which lowers
        the stations too.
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

    References
    ----------
    Tang, Y.-J., Y.-F. Chang and T.-S. Liou, 2010, Asymptotic conversion point equations for
    converted waves reflected from a dipping reflector.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.conversion import ConversionStack, Overburden, RegularSurvey
    >>> survey = RegularSurvey(offsets=Axis(5, 0, 50), shots=Axis(41, -400, 20))
    >>> t, z, x = Axis(200, 0, 0.004), Axis(50, 0, 10), Axis(3, 0, 20)
    >>> stack = ConversionStack(survey, Overburden(vp=2000, vs=1000), t, z, x)
    >>> stack.fold[:, 30].round(3)
    array([5., 5., 5.], dtype=float32)
    >>> stack.image(np.ones(stack.data_shape))[:, 30].round(3)
    array([1., 1., 1.], dtype=float32)
    """

    def __init__(
        self,
        survey: Survey,
        overburden: Overburden | Earth,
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
        if isinstance(overburden, Overburden):
            survey = survey.lowered(overburden.sz, overburden.rz)
        super().__init__(survey, t, (z, gathers, x) if gathers else (z, x))
        self._bounds = bounds_of(survey)
        vs = overburden.vp if overburden.vs is None else overburden.vs
        overburden = Overburden(overburden.vp, vs, self._bounds.sz[0], self._bounds.gz[0])
        if z.last <= overburden.datum:
            raise InputError(
                f"the image ends at z={z.last:g}, not below the stations at "
                f"z={overburden.datum:g}; check nz=, dz=, sz= and rz="
            )
        self._overburden, self._method = overburden, method
        self._z, self._x, self._gathers = z, x, gathers
        self._polarity, self._stretch, self._norm = bool(polarity), float(stretch), norm
        self._rows = ((gathers.n if gathers else 1) * z.n, x.n)
        size = 16 * math.prod(self._rows) + 48 * z.n * x.n
        require_memory("the image", size, "lower nz= or nx=, or image a part at a time")
        legs_of(overburden, z.last)  # refuses velocities that no ray can cross

        tilt = slope_field(dip, slope)
        if tilt is None or method == "acp":
            tilt = as_field(0.0, "dip")
        self._slopes, self._dips = tabulated_dips(tilt, np.maximum(z.values, overburden.datum), x)
        self._offsets = OffsetNodes(z.d)
        self._nodes = self._nodes_needed()
        require_table_memory(self._nodes.size, self._slopes)

    @property
    def fold(self) -> Floats:
        """The number of traces in each bin, a shared or partly muted one counting in part."""
        return self._unfolded(self._fold)

    def image_stream(
        self, read: Read, traces: range | None = None, *, skipzero: bool = False
    ) -> Floats:
        """As `image`, for data too large to hold: ``read`` is given a slice for each run in turn.

        Parameters
        ----------
        traces
            Stack only these, but divide by the whole survey's fold, so that parts add up.
        skipzero
            Take traces that are all zero to be dead. They then leave the fold of this one stack,
            which makes it depend on the data in a way that is not linear.
        """
        return self.stack(read, traces, skipzero=skipzero).image

    def stack(self, read: Read, traces: range | None = None, *, skipzero: bool = False) -> Stacked:
        """As `image_stream`, but it gives the ``image`` together with its ``fold``."""
        if skipzero and traces is not None:
            raise InputError("a part cannot know the zero traces of other parts; drop skipzero")
        image, fold = np.zeros(self._rows, np.float32), np.zeros(self._rows, np.float32)
        zero_traces = [np.zeros(0, np.intp)]
        for run in self._runs(traces):
            block = self._block(read, run)
            at, is_zero = self._survey.geometry(run), _all_zero(block)
            zero_traces.append(np.r_[run][is_zero & at.live])
            self._pass(IMAGE, at._replace(live=at.live & ~(is_zero & skipzero)), block, image, fold)
        fold = fold if traces is None else self._fold
        image /= self._divisor(fold)
        return Stacked(self._unfolded(image), self._unfolded(fold), np.concatenate(zero_traces))

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """As `model`, a block of traces at a time."""
        rows = np.array(np.moveaxis(self._image.checked(image), 0, -1), order="C")
        rows = rows.reshape(self._rows) / self._divisor(self._fold)
        for run in self._runs(None):
            block = np.zeros((run.stop - run.start, self._t.n), np.float32)
            self._pass(MODEL, self._survey.geometry(run), block, rows, rows)
            yield block

    def _runs(self, traces: range | None) -> Iterator[slice]:
        parts = runs(self._wanted(traces), _BLOCK_SAMPLES // self._t.n)
        return track(parts, len(parts), "block")

    @cached_property
    def _rays(self) -> Array:
        offsets = self._offsets.offsets(self._nodes)
        axes = self._t, self._z, self._x
        return ray_table(self._method, self._overburden, offsets, self._slopes, *axes)

    @cached_property
    def _fold(self) -> Floats:
        fold, no_trace = np.zeros(self._rows, np.float32), np.zeros((0, self._t.n), np.float32)
        for run in self._runs(None):
            self._pass(COUNT, self._survey.geometry(run), no_trace, fold, fold)
        return fold

    def _divisor(self, fold: Floats) -> Floats | float:
        if not fold.any():
            raise InputError(f"no trace reaches the image: {self._why_unreached()}")
        return np.maximum(fold, _LEAST_FOLD) if self._norm else 1.0

    def _unfolded(self, rows: Floats) -> Floats:
        """The loops keep x fastest, where neighbouring shots land; files keep it slowest."""
        return np.array(rows.T, order="C").reshape(self.model_shape)

    def _gather_of(self, offsets: Floats, live: Mask) -> tuple[Integers, Mask]:
        """The offset panel of each trace, and whether the trace is live and has one."""
        if self._gathers is None:
            return np.zeros(offsets.size, np.intp), live
        nearest = np.floor((offsets - self._gathers.o) / self._gathers.d + 0.5)
        inside = (nearest >= 0) & (nearest < self._gathers.n)
        return np.where(inside, nearest, 0).astype(np.intp), live & inside

    def _nodes_needed(self) -> Integers:
        needed = np.empty(0, np.intp)
        for at in live_geometry(self._survey):
            nodes, _ = self._offsets.locate(at.offset[self._gather_of(at.offset, at.live)[1]])
            needed = np.union1d(needed, nodes)
        if not needed.size:
            raise InputError("no live trace has an offset within the gathers; check nh=, oh=, dh=")
        return np.union1d(needed, needed + 1)

    def _pass(self, action: int, at: Geometry, block: Floats, image: Floats, fold: Floats) -> None:
        source, offset = at.sx, at.offset
        gather, live = self._gather_of(offset, at.live)
        row = np.flatnonzero(live)
        node, part = self._offsets.locate(offset[row])
        order = np.lexsort((source[row], node))
        row, node = row[order], node[order]
        nodes, starts = np.unique(node, return_index=True)
        batch = Batch(
            np.append(starts, row.size),
            np.searchsorted(self._nodes, nodes),
            row,
            gather[row],
            (source[row] - self._x.o) / self._x.d,
            part[order],
            at.delay[row] / self._t.d,
        )
        rays = self._rays

        def work(share: slice) -> None:
            # No two threads write to one place: imaging shares out depths, modelling traces.
            ends = share.start, share.stop
            spans = (*ends, 0, self._z.n) if action == MODEL else (0, nodes.size, *ends)
            job = Pass(action, self._polarity, self._stretch, *spans)
            if self._dips is None:
                bin_by_depth(job, batch, rays, block, image, fold)
            else:
                bin_by_search(job, batch, rays, block, image, fold, self._dips)

        threaded_each(
            work, shares(nodes.size if action == MODEL else self._z.n, 8 * thread_count())
        )

    def _why_unreached(self) -> str:
        """The first of the tests that a sample must pass which none does."""
        t, x = self._t, self._x
        rays = self._rays[~np.isnan(self._rays["distance"])]
        if not rays.size:
            return "no ray reflects at these depths, dips and offsets; check them and their units"
        first, last = (t.o + t.d * float(end(rays["time"])) for end in (np.min, np.max))
        rays = rays[(rays["time"] >= 0) & (rays["time"] <= t.n - 1)]
        if not rays.size:
            return (
                f"its depths reflect from {first:.4g} to {last:.4g} s, but the record runs from "
                f"{t.o:g} to {t.last:g} s; check that velocities, depths and offsets share one unit"
            )
        least = float(rays["stretch"].min())
        rays = rays[rays["stretch"] < self._stretch]
        if not rays.size:
            return (
                f"all is muted, for the least stretch is {least:.3g}; raise stretch= or go deeper"
            )
        low = self._bounds.sx[0] + x.d * float(rays["distance"].min())
        high = self._bounds.sx[1] + x.d * float(rays["distance"].max())
        if low < x.last and high > x.o:
            return "it falls in a gap, or the traces that reach it are dead; check ox=, nx= and dx="
        return (
            f"the conversion points lie within x={low:.7g} to {high:.7g}, but the image covers "
            f"{x.o:.7g} to {x.last:.7g}; check ox=, nx= and dx="
        )


def _all_zero(traces: Floats) -> Mask:
    """Whether each trace is all zero. A few samples settle it for most."""
    is_zero = np.asarray(~traces[:, :: traces.shape[1] // 8 + 1].any(axis=1))
    is_zero[is_zero] = ~traces[is_zero].any(axis=1)
    return is_zero
