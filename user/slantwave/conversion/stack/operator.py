"""Moveout, binning at the conversion point, and stack, as one linear operator."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis, labelled, size_of
from slantwave.common.checks import require_choice, require_memory
from slantwave.common.errors import InputError
from slantwave.common.machine.progress import track
from slantwave.conversion.mutes import STRETCH, Mute
from slantwave.conversion.points.laws import LAWS
from slantwave.conversion.stack.binners import Plan, choose_binner
from slantwave.conversion.stack.binning import COUNT, IMAGE, MODEL
from slantwave.conversion.stack.empty_image import why_unreached
from slantwave.earth.dips import Dip, varies_with_y
from slantwave.earth.model import AnyEarth, placed, require_layered
from slantwave.signals.polarity import Sides
from slantwave.surveys import Geometry
from slantwave.surveys.operators import Read, TraceOperator
from slantwave.surveys.survey import AnySurvey, bounds_of, live_geometry, runs

_BLOCK_SAMPLES = 7 << 20
"""Just under the 32 MB past which the C library takes fresh pages for every block."""

_COMPARED_SAMPLES = 1 << 17
"""About so many samples of an image are enough to tell whether its two sides cancel."""

_GOLDEN = (math.sqrt(5) - 1) / 2
"""Its multiples spread evenly over 0 to 1 with no period, so they pick traces with no pattern."""

_LEAST_FOLD = 0.1
"""A bin that traces barely touch is divided by this, so it fades out instead of flickering."""

_LABELS = {"z": "Depth", "h": "Offset", "azimuth": "Azimuth", "x": "X", "y": "Y"}


class Stacked(NamedTuple):
    """An image, its fold, the live traces that were all zero, and how its two sides compare."""

    image: Floats
    fold: Floats
    zero_traces: Integers
    sides: Sides

    def __repr__(self) -> str:
        return (
            f"Stacked image of shape {self.image.shape}, with a fold up to {self.fold.max():.3g} "
            f"and {self.zero_traces.size} traces that are all zero"
        )


class ConversionStack(TraceOperator):
    """The common-conversion-point stack of a survey, and its adjoint.

    Every sample goes to the point where it converted, on a reflector of the given dip, and is
    shared between the nearest bins. The image's axes are z, any ``gathers`` and ``azimuths``, x,
    and any ``y``; its shape is their lengths in reverse. All axes must ascend.

    Parameters
    ----------
    survey
        Where the traces are. Each station may have its own depth. Without ``y`` the stations are
        projected onto the x axis.
    overburden
        The velocities: an `Earth`, or an `Overburden`, which lowers the stations too. They may vary
        gently along a 2-D line, and with depth alone in 3-D.
    t, z, x
        The traces' time in seconds, and the image's depth and position.
    dip, slope
        In degrees or as dz/dx, positive where reflectors deepen toward +x: a number, or a model
        over z, over z and x, or in 3-D over z, x and y. By default they are flat.
    method
        ``exact``, ``dacp``, ``adacp`` or ``acp``, which `conversion_points` describes.
    polarity
        Reverse the samples whose angle of incidence is negative along x, as the component along x
        needs and the radial one does not.
    stretch
        Mute where a wavelet would grow longer than at normal incidence by more than this fraction.
    gathers
        Keep offsets apart, in bins centred on this axis. Traces outside them are left out.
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
        survey: AnySurvey,
        overburden: AnyEarth,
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
        require_choice("method", method, LAWS)
        survey, earth = placed(survey, overburden)
        axes = {"z": z, "h": gathers, "azimuth": azimuths, "x": x, "y": y}
        image = {
            name: labelled(axis, _LABELS[name]) for name, axis in axes.items() if axis is not None
        }
        super().__init__(survey, labelled(t, "Time"), **image)
        dips = (None, None, None) if method == "acp" else (dip, slope, dipaz)
        self._plan = Plan(method, bool(polarity), Mute(stretch, maxangle), t, z, x, y, *dips)
        self._offsets, self._azimuths, self._norm = gathers, azimuths, norm
        self._offset_bins = size_of([axis for axis in (gathers, azimuths) if axis])
        size = (16 * self._offset_bins + 48) * z.n * x.n * (y.n if y else 1)
        require_memory("the image", size, "lower nz= or nx=, or image a part at a time")
        if y:
            require_layered(earth, "in 3-D give a number or a function of depth")
        elif dipaz is not None or azimuths or varies_with_y(dip) or varies_with_y(slope):
            raise InputError(
                "dipaz=, naz= and dips that vary with y are for 3-D; give ny=, oy= and dy="
            )

        bounds = bounds_of(survey)
        if z.last <= (datum := max(bounds.sz[1], bounds.gz[1])):
            raise InputError(
                f"the image ends at z={z.last:g}, not below the stations at "
                f"z={datum:g}; check nz=, dz=, sz= and rz="
            )
        offsets = [at.offset[self._offset_bin_of(at)[1]] for at in live_geometry(survey)]
        if not any(run.size for run in offsets):
            raise InputError("no live trace has an offset within the gathers; check nh=, oh=, dh=")
        self._binner, self._engine = choose_binner(self._plan, survey, earth, offsets)

    @property
    def engine(self) -> str:
        """A sentence that says whether rays are tabulated by offset or found trace by trace.

        It gives the reason too. The table serves a 2-D line over flat isotropic layers, if the
        stations' unequal depths shift no reflection by more than a hundredth of a time sample.
        It is the faster, and it alone finds all the conversion points over a tight syncline.
        """
        return self._engine

    @property
    def fold(self) -> Floats:
        """The number of traces in each bin, a shared or partly muted one counting in part."""
        return self._as_image(self._fold)

    def image_stream(
        self, read: Read, traces: range | None = None, *, skipzero: bool = False
    ) -> Floats:
        """The image of data that are too large to hold.

        Parameters
        ----------
        read
            Is given a slice of the traces' numbers for each run in turn, and returns those traces.
        traces
            Stack only these, but divide by the whole survey's fold, so that parts add up.
        skipzero
            Take traces that are all zero to be dead. They then leave the fold of this one stack,
            which makes it depend on the data in a way that is not linear.
        """
        return self.stack(read, traces, skipzero=skipzero).image

    def stack(self, read: Read, traces: range | None = None, *, skipzero: bool = False) -> Stacked:
        """The ``image`` that `image_stream` gives for these arguments, with its ``fold``."""
        if skipzero and traces is not None:
            raise InputError("a part cannot know the zero traces of other parts; drop skipzero")
        # A plain stack keeps the two sides of the spread apart until its end, to compare them.
        is_plain = self._offset_bins == 1
        image, fold = (self._binner.zeros(2 if is_plain else self._offset_bins) for _ in range(2))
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
        return Stacked(self._as_image(image), self._as_image(fold), np.hstack(zero_traces), sides)

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """The traces that are modelled from an ``image``, a block at a time."""
        rows = self._binner.zeros(self._offset_bins)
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
        fold, no_trace = self._binner.zeros(self._offset_bins), np.zeros((0, self._t.n), np.float32)
        for run in self._runs(None):
            self._pass(COUNT, self._survey.geometry(run), no_trace, fold, fold)
        return fold

    def _divisor(self, fold: Floats) -> Floats | float:
        if not fold.any():
            cause = why_unreached(self._plan, self._binner.landings())
            raise InputError(f"no trace reaches the image: {cause}")
        return np.maximum(fold, _LEAST_FOLD) if self._norm else 1.0

    def _as_image(self, sums: Floats) -> Floats:
        """A binner's ``sums`` in the shape of the image."""
        return np.array(sums[..., : self._plan.z.n], order="C").reshape(self.model_shape)

    def _offset_bin_of(self, at: Geometry) -> tuple[Integers, Mask]:
        """The offset bin that each trace feeds, and whether it is live and has one.

        The bins are numbered through each sector of azimuth in turn.
        """
        offset_bin, inside = np.zeros(at.sx.size, np.intp), at.live
        if sectors := self._azimuths:
            turned = (at.bearings(self._survey.azimuth) - sectors.o + sectors.d / 2) % 360
            offset_bin = np.floor(turned / sectors.d).astype(np.intp)
            inside = inside & (offset_bin < sectors.n)
        if bins := self._offsets:
            offset = at.distance if self._plan.y else at.offset
            nearest = np.floor((offset - bins.o) / bins.d + 0.5)
            inside = inside & (nearest >= 0) & (nearest < bins.n)
            offset_bin = offset_bin * bins.n + np.where(inside, nearest, 0).astype(np.intp)
        return offset_bin, inside

    def _pass(
        self, action: int, at: Geometry, block: Floats, *sums: Floats, by_side: bool = False
    ) -> None:
        """Carry a ``block`` to or from ``sums``; ``by_side`` bins by the sign of the offset."""
        offset_bin, live = self._offset_bin_of(at)
        row = np.flatnonzero(live)
        offset_bin = (at.offset < 0).astype(np.intp) if by_side else offset_bin
        if row.size:
            self._binner.carry(action, at.take(row), row, offset_bin[row], block, *sums)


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
    as_image = first._as_image
    return [(as_image(image / np.maximum(fold, 1)), as_image(fold)) for image, fold in sums]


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
