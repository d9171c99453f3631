"""Moveout, binning at the conversion point, and stack, as one linear operator."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis, size_of
from slantwave.common.checks import require_choice, require_memory
from slantwave.common.errors import InputError
from slantwave.common.fields import as_field
from slantwave.common.progress import track
from slantwave.conversion.mutes import STRETCH, Mute
from slantwave.conversion.overburden import Overburden, earth_of
from slantwave.conversion.points.follower import require_dimensions
from slantwave.conversion.points.straight_rays import METHODS
from slantwave.conversion.stack.binners import Binner, FollowingBinner, Plan, TabulatedBinner
from slantwave.conversion.stack.binning import COUNT, IMAGE, MODEL
from slantwave.conversion.stack.emptiness import why_unreached
from slantwave.earth import Earth
from slantwave.earth.dips import Dip, sections_of, slope_field, slope_grid
from slantwave.earth.legs import ray_legs
from slantwave.signals.polarity import Sides
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.operators import Read, TraceOperator
from slantwave.surveys.survey import bounds_of, live_geometry, runs

_BLOCK_SAMPLES = 7 << 20
"""Just under the 32 MB past which the C library takes fresh pages for every block."""

_COMPARED_SAMPLES = 1 << 17

_GOLDEN = (math.sqrt(5) - 1) / 2
"""Its multiples spread evenly over 0 to 1 with no period, so they pick traces with no pattern."""

_LEAST_FOLD = 0.1
"""A bin that traces barely touch is divided by this, so it fades out instead of flickering."""


class Stacked(NamedTuple):
    """An image, its fold, the live traces that were all zero, and how its two sides compare."""

    image: Floats
    fold: Floats
    zero_traces: Integers
    sides: Sides


class ConversionStack(TraceOperator):
    """The common-conversion-point stack of a survey, and its adjoint.

    Every sample goes to the point where it converted, on a reflector of the given dip, and is
    shared between the nearest bins. The image's axes are z, any ``gathers`` and ``azimuths``, x,
    and any ``y``; its shape is their lengths in reverse. All axes must ascend.

    Parameters
    ----------
    survey
        Where the traces are. Each station may have its own depth.
    overburden
        The velocities: an `Earth`, or an `Overburden`, which lowers the stations too. They may vary
        gently along a 2-D line, and with depth alone in 3-D.
    t, z, x
        The traces' time in seconds, and the image's depth and position.
    dip, slope
        In degrees or as dz/dx, positive where reflectors deepen toward +x: a number, or a `Field`
        over z, or over z and x, or in 3-D a `Volume`. By default they are flat.
    method
        As in `conversion_points`.
    polarity
        Reverse the samples whose angle of incidence is negative along x, as the component along x
        needs and the radial one does not.
    stretch
        Mute where a wavelet would grow longer than at normal incidence by more than this fraction.
    gathers
        Keep offsets apart, in these bins. Traces outside them are left out.
    norm
        Divide by the fold.
    maxangle
        Mute where the P wave meets the reflector at more than this many degrees from its normal.
    y
        The bins across x, for a 3-D survey. Offsets are then distances, with no sign.
    dipaz
        In 3-D, the direction in which reflectors deepen, in degrees clockwise from north. By
        default it is that of +x.
    azimuths
        In 3-D, keep the directions from source to receiver apart, in these sectors of degrees.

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
        dip: Dip = None,
        slope: Dip = None,
        method: str = "exact",
        polarity: bool = False,
        stretch: float = STRETCH,
        gathers: Axis | None = None,
        norm: bool = True,
        maxangle: float | None = None,
        y: Axis | None = None,
        dipaz: Dip = None,
        azimuths: Axis | None = None,
    ) -> None:
        require_choice("method", method, METHODS)
        if isinstance(overburden, Overburden):
            survey = survey.lowered(overburden.sz, overburden.rz)
        earth = earth_of(overburden)
        axes = {"z": z, "h": gathers, "azimuth": azimuths, "x": x, "y": y}
        super().__init__(survey, t, **{name: axis for name, axis in axes.items() if axis})
        self._plan = plan = Plan(method, bool(polarity), Mute(stretch, maxangle), t, z, x, y)
        self._gathers, self._azimuths, self._norm = gathers, azimuths, norm
        self._panels = size_of([axis for axis in (gathers, azimuths) if axis])
        size = (16 * self._panels + 48) * z.n * x.n * (y.n if y else 1)
        require_memory("the image", size, "lower nz= or nx=, or image a part at a time")
        require_dimensions(earth, bool(y), dipaz is not None or azimuths is not None, dip, slope)

        bounds = bounds_of(survey)
        if z.last <= (datum := max(bounds.sz[1], bounds.gz[1])):
            raise InputError(
                f"the image ends at z={z.last:g}, not below the stations at "
                f"z={datum:g}; check nz=, dz=, sz= and rz="
            )
        offsets = [at.offset[self._panel_of(at)[1]] for at in live_geometry(survey)]
        if not any(run.size for run in offsets):
            raise InputError("no live trace has an offset within the gathers; check nh=, oh=, dh=")
        if method == "acp":
            dip = slope = dipaz = None
        self._binner: Binner
        if y or np.ptp([bounds.sz, bounds.gz], axis=1).any() or not earth.is_plain:
            depths = np.maximum(z.values, max(bounds.sz[0], bounds.gz[0]))
            grid = depths, x.values, y.values if y else np.zeros(1)
            slopes = slope_grid(dip, slope, dipaz, survey.azimuth, *grid)
            self._binner = FollowingBinner(plan, survey, earth, slopes)
        else:
            ray_legs(earth, bounds.sz[0], bounds.gz[0], z.last)  # refuses what no ray can cross
            tilt = slope_field(*map(sections_of, (dip, slope))) or as_field(0.0, "dip")
            self._binner = TabulatedBinner(plan, survey, earth, tilt, offsets)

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
        # A plain stack keeps the two sides of the spread apart until its end, to compare them.
        is_plain = self._panels == 1
        image, fold = (self._binner.zeros(2 if is_plain else self._panels) for _ in range(2))
        zero_traces, sides = [np.zeros(0, np.intp)], Sides()
        for run in self._runs(traces):
            block = self._block(read, run)
            at, is_zero = self._survey.geometry(run), _all_zero(block)
            # At zero offset a flat earth converts nothing, so there a zero is no sign of a fault.
            zero_traces.append(np.r_[run][is_zero & at.live & (at.distance > 0)])
            at = at._replace(live=at.live & ~(is_zero & skipzero))
            self._pass(IMAGE, at, block, image, fold, by_side=is_plain)
        if is_plain:
            _compare(image, fold, sides)
            image, fold = image.sum(axis=2, keepdims=True), fold.sum(axis=2, keepdims=True)
        if skipzero and not fold.any():
            self._divisor(self._fold)
            raise InputError("every trace that reaches the image is all zero; check the input")
        fold = fold if traces is None else self._fold
        image /= self._divisor(fold)
        return Stacked(self._unfolded(image), self._unfolded(fold), np.hstack(zero_traces), sides)

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """As `model`, a block of traces at a time."""
        rows = self._binner.zeros(self._panels)
        rows[..., : self._plan.z.n] = self._image.checked(image).reshape(*rows.shape[:-1], -1)
        rows /= self._divisor(self._fold)
        for run in self._runs(None):
            block = np.zeros((run.stop - run.start, self._t.n), np.float32)
            self._pass(MODEL, self._survey.geometry(run), block, rows, rows)
            yield block

    def _runs(self, traces: range | None) -> Iterator[slice]:
        parts = runs(self._wanted(traces), _BLOCK_SAMPLES // self._t.n)
        return track(parts, len(parts), "block")

    @cached_property
    def _fold(self) -> Floats:
        fold, no_trace = self._binner.zeros(self._panels), np.zeros((0, self._t.n), np.float32)
        for run in self._runs(None):
            self._pass(COUNT, self._survey.geometry(run), no_trace, fold, fold)
        return fold

    def _divisor(self, fold: Floats) -> Floats | float:
        if not fold.any():
            cause = why_unreached(self._plan, self._binner.landings())
            raise InputError(f"no trace reaches the image: {cause}")
        return np.maximum(fold, _LEAST_FOLD) if self._norm else 1.0

    def _unfolded(self, sums: Floats) -> Floats:
        return np.array(sums[..., : self._plan.z.n], order="C").reshape(self.model_shape)

    def _panel_of(self, at: Geometry) -> tuple[Integers, Mask]:
        """The gather that each trace feeds, and whether it is live and has one."""
        panel, inside = np.zeros(at.sx.size, np.intp), at.live
        if sectors := self._azimuths:
            turned = (at.bearings(self._survey.azimuth) - sectors.o + sectors.d / 2) % 360
            panel = np.floor(turned / sectors.d).astype(np.intp)
            inside = inside & (panel < sectors.n)
        if bins := self._gathers:
            offset = at.distance if self._plan.y else at.offset
            nearest = np.floor((offset - bins.o) / bins.d + 0.5)
            inside = inside & (nearest >= 0) & (nearest < bins.n)
            panel = panel * bins.n + np.where(inside, nearest, 0).astype(np.intp)
        return panel, inside

    def _pass(
        self, action: int, at: Geometry, block: Floats, *sums: Floats, by_side: bool = False
    ) -> None:
        panel, live = self._panel_of(at)
        row = np.flatnonzero(live)
        panel = (at.offset < 0).astype(np.intp) if by_side else panel
        if row.size:
            self._binner.carry(action, at.take(row), row, panel[row], block, *sums)


def stack_together(
    stacks: Sequence[ConversionStack], read: Read, share: float
) -> list[tuple[Floats, Floats]]:
    """The image and the fold of each of the ``stacks`` of one survey, from one pass of ``read``.

    Only a scattered ``share`` of the traces is taken, and none that is all zero.
    """
    first, sums = stacks[0], [(stack._binner.zeros(1), stack._binner.zeros(1)) for stack in stacks]
    for run in first._runs(None):
        block, at = first._block(read, run), first._survey.geometry(run)
        is_taken = np.r_[run] * _GOLDEN % 1 < share
        at = at._replace(live=at.live & is_taken & ~_all_zero(block))
        for stack, (image, fold) in zip(stacks, sums, strict=True):
            stack._pass(IMAGE, at, block, image, fold)
    unfolded = first._unfolded
    return [(unfolded(image / np.maximum(fold, 1)), unfolded(fold)) for image, fold in sums]


def _compare(image: Floats, fold: Floats, sides: Sides) -> None:
    """Compare the means of the two sides, each weighted as the one with less fold."""
    step = image.size // (2 * _COMPARED_SAMPLES) | 1
    image, fold = (
        np.stack([each[:, :, side].flat[::step] for side in (0, 1)]) for each in (image, fold)
    )
    sides.add(*(image * (np.sqrt(fold.min(axis=0)) / np.maximum(fold, _LEAST_FOLD))))


def _all_zero(traces: Floats) -> Mask:
    """Whether each trace is all zero. A few samples settle it for most."""
    is_zero = np.asarray(~traces[:, :: traces.shape[1] // 8 + 1].any(axis=1))
    is_zero[is_zero] = ~traces[is_zero].any(axis=1)
    return is_zero
