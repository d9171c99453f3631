"""The call of sfpsccp."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError, note
from slantwave.common.fields import Field
from slantwave.conversion import ConversionStack, find_dips
from slantwave.conversion.mutes import Mute
from slantwave.earth import Earth
from slantwave.earth.dips import sections_of
from slantwave.earth.scales import warn_of_scales
from slantwave.programs.calls import call
from slantwave.programs.jobs import Job
from slantwave.programs.splitting import ADD, Way, panels
from slantwave.programs.traces import Axes, TraceDriver
from slantwave.recordings.trace_sets import Panel, TraceSet
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import bounds_of


@call
def psccp(job: Job) -> None:
    """Stack P-S traces at their conversion points, or with ``adj=False`` model them, as sfpsccp.

    Parameters
    ----------
    data
        The traces: `Traces`, a `Cube`, or the path of a SEG-Y, SU or RSF file. With ``adj=False``
        it is the image, and ``survey=`` may give the traces to model.
    earth
        Any earth, in place of ``vp=``, ``vs=``, ``eps=`` and ``delta=``.

    Returns
    -------
    Result
        The image, depth by position, with ``fold`` and ``dipout`` if they are asked for.
    """
    _Stack(job).run()


class _Stack(TraceDriver[ConversionStack]):
    def __init__(self, job: Job) -> None:
        given = job.given
        self.finds_dips = isinstance(given.dip, str) and given.dip == "auto"
        if not given.adj and (given.skipzero or self.finds_dips):
            raise InputError("skipzero=y and dip=auto read input data; leave them out with adj=n")
        self.is_linear = not (given.skipzero or self.finds_dips)
        self.bins, self.sectors = given.grid("h", "Offset"), given.grid("az", "Azimuth")
        super().__init__(job, offsets=self.bins, shots=given.grid("s", ""), part=given.part)

        across = given.grid("y", "Y")
        self.areal = across.is_given or self.keys.get("areal") == "y"
        self.recording = replace(self.recording, areal=self.areal)
        is_whole_line = not (self.areal or given.part or "slope" in given)
        if (self.finds_dips and not is_whole_line) or ("dipout" in given and not self.finds_dips):
            raise InputError(
                "dipout= needs dip=auto, and that a whole 2-D line; drop ny=, part=, slope="
            )
        along = given.grid("x", "X" if self.areal else "Position")
        self.grids = {"z": given.grid("z", "Depth"), "x": along} | (
            {"y": across} if self.areal else {}
        )

    @cached_property
    def earth(self) -> Earth:
        return self.given.earth(self.site)

    @cached_property
    def dips(self) -> dict[str, Any]:
        read = self.given.volume if self.areal else self.given.field
        keys = ("slope", "dipaz") if self.finds_dips else ("dip", "slope", "dipaz")
        return {key: read(key, self.site) for key in keys}

    def axes_over(self, traces: TraceSet) -> Axes:
        """The depths follow Vp's, and the bins cover the stations by a cube's offset step."""
        z, x, *y = (grid.recalled(self.keys) for grid in self.grids.values())
        model, offsets, channels = self.earth.velocity("P").z, traces.offsets, traces.channels
        axes = {"z": z.axis_or(model if model.n > 1 else None)}
        if self.given.gathers:
            own = None if self.areal else offsets
            axes["gathers"] = own or self.bins.recalled(self.keys).axis()
        if self.sectors.is_given:
            axes["azimuths"] = self.sectors.filled(None, 0, 360 / (self.sectors.n or 1)).axis(
                "degrees"
            )
        bounds = bounds_of(traces.survey)
        step = abs(channels.d) if channels and channels.n > 1 else None
        axes["x"] = x.filled(None, None, step).covering(bounds.sx, bounds.gx).axis()
        if self.areal:
            square = y[0].filled(None, None, abs(axes["x"].d))
            axes["y"] = square.covering(bounds.sy, bounds.gy).axis()
        return axes

    def recall(self, images: Reader) -> tuple[Axes, TraceSet]:
        gathers, sectors, leading = self.given.gathers, self.sectors.is_given, images.leading(5)
        if not gathers and leading[1].label.lower() == "offset":
            raise InputError("axis 2 of the image is offset; give gathers=y")
        names = ["z", *["gathers"] * gathers, *["azimuths"] * sectors, "x", *["y"] * self.areal]
        held = dict(zip(names, leading, strict=False))
        if not sectors and any(axis.label == "Azimuth" for axis in held.values()):
            raise InputError("the image has an axis of azimuth; give its length as naz=")
        grids = self.grids | {"azimuths": self.sectors}
        axes = {
            key: grids[key].overruled(axis) if key in grids else axis for key, axis in held.items()
        }
        return axes, self.recording.recall(images, len(axes), axes.get("gathers"))

    def opened(self) -> TraceSet:
        """A part of the offsets makes gathers of its own, so it is not placed in the whole."""
        traces = super().opened()
        is_apart = self.job.split.parts and self._gathered_axis(traces) == 3 and not self.given.part
        return self.recording.open() if is_apart else traces

    def ways(self) -> dict[int, Way]:
        last, count = self.last_trace_axis, len(self.axes)
        if self.images:
            ways = dict.fromkeys(range(1, count + 1), Way(ADD))
            if self.given.gathers and self.traces.layout[0].matches(self.axes["gathers"]):
                ways[2] = Way(2)  # the offsets to model are the part's own
            return ways | panels(count, last, "fold")
        numbers = [last] if self.traces.is_listed else [2, 3]
        ways = {number: self._way_of_traces(number) for number in numbers}
        return ways | panels(last, count, "fold", "dipout")

    def lengths(self) -> Sequence[Axis | Field | None]:
        stated = Axis(1, label="unit=", unit=self.given.unit or "")
        return (
            *self.axes.values(),
            *self.earth.fields,
            *map(sections_of, self.dips.values()),
            stated,
        )

    def length_unit(self) -> str:
        return super().length_unit() or self.given.unit or ""

    def in_unit(self, name: str, axis: Axis) -> Axis:
        return axis if name == "azimuths" else super().in_unit(name, axis)

    def build(self, axes: Axes) -> ConversionStack:
        polarity = self.reverses(self.keys)
        self.mutes: dict[str, Any] = self.given.take("stretch", "maxangle") | {"polarity": polarity}
        self.survey, self.t = self.traces.survey, self.traces.t.ascending()
        options: dict[str, Any] = {**self.mutes, **self.given.take("method", "norm"), **axes}
        self.with_dips = partial(ConversionStack, self.survey, self.earth, self.t, **options)
        stack = self.with_dips(**self.dips)
        if self.given.verb:
            note(stack.engine)
        return stack

    def model(self, images: Reader, output: Sink, **keys: object) -> None:
        folds = self.extra("fold", [*self.axes.values()], "Fold")
        super().model(images, output, areal=self.areal, engine=self.operator.engine)
        for _ in range(size_of(self.traces.further)):
            if folds:
                folds.write(self.operator.fold)

    def image(self, output: Sink) -> None:
        traces, section = self.traces, (self.axes["z"], self.axes["x"])
        z, x = (axis.ascending() for axis in section)
        folds = self.extra("fold", [*self.axes.values()], "Fold")
        dips = self.extra("dipout", section, "Dip", "degrees")
        keys = {"areal": self.areal, "engine": self.operator.engine}
        images = self.started(output, [*self.axes.values()], **keys)
        survey, earth, t = self.survey, self.earth, self.t
        skipzero = self._skips_zero_traces()
        # A part's fold is the whole survey's, and a Flow will add those of all its parts.
        is_added = traces.part is not None and self.job.split.parts
        share = size_of(traces.layout) / survey.count if is_added else 1
        for read in traces.panels(again=self.finds_dips):
            if self.finds_dips:
                self.operator = self.with_dips(dip=(found := self._dips_in(read, z, x)))
                if dips:
                    dips.write(found.values[:])
            stacked = self.operator.stack(read, traces.part, skipzero=skipzero)
            images.write(stacked.image)
            if folds:
                folds.write(share * stacked.fold)
            if self.job.advises:
                stacked.sides.warn(self.mutes["polarity"])
            is_lost = self.is_lost(read, stacked.image)
            warn_of_scales(earth, survey, t, z, is_lost)
            is_told = self.given.skipzero is not None or traces.is_padded or traces.part
            if self.job.advises and not (is_told or is_lost):
                traces.warn_of_zero_traces(stacked.zero_traces)
        Mute(self.given.stretch, self.given.maxangle).warn_if_idle(survey, earth, z)

    def _gathered_axis(self, traces: TraceSet) -> int | None:
        """The axis of a cube whose offsets are those of the gathers."""
        if self.given.gathers and not self.areal and traces.sort and "offset" in traces.sort.kinds:
            return 2 + traces.sort.kinds.index("offset")
        return None

    def _way_of_traces(self, number: int) -> Way:
        given, traces = self.given, self.traces
        is_placed = number == self.last_trace_axis and self.is_placed
        is_apart = not is_placed and number == self._gathered_axis(traces)
        needs_fold = given.norm and not is_apart
        skips = given.skipzero or (given.skipzero is None and traces.is_padded and not given.linear)
        bins = (grid.recalled(self.keys) for name, grid in self.grids.items() if name != "z")
        is_fitted = any(grid.n is None for grid in bins)
        obstacle = ""
        if self.finds_dips:
            obstacle = "dip=auto needs all the traces; give as dip= the dipout= of an unsplit run"
        elif needs_fold and skips:
            obstacle = (
                "no part can leave the zero traces of another out of the fold; "
                "give skipzero=n, which counts them, or run unsplit"
            )
        elif needs_fold and number != self.last_trace_axis:
            obstacle = "a part would divide by its own fold; give split=3 join=0, or norm=n"
        elif needs_fold:
            obstacle = self.lacking_whole("the fold is that of the whole survey")
        if not (obstacle or is_placed) and is_fitted:
            obstacle = "each part would choose its own bins; give nx= ox=" + " ny= oy=" * self.areal
        return Way(2 if is_apart else ADD, obstacle, ["fold"])

    def _dips_in(self, read: Panel, z: Axis, x: Axis) -> Field:
        options = self.mutes | self.given.take("rectz", "rectx")
        return find_dips(read, self.survey, self.earth, self.t, z, x, **options)

    def _skips_zero_traces(self) -> bool:
        """By default only a stock sort's padding is left out, and only where that is allowed.

        It is not linear, and the parts of a split run could not agree on the fold.
        """
        if self.traces.part is not None and not self.given.part:
            return False  # it was split, which `ways` allows only if that changes nothing
        if self.given.skipzero is not None or self.given.part or not self.traces.is_padded:
            return bool(self.given.skipzero)
        if self.given.linear:
            self.job.explain_linear("counts the sort's zero traces in the fold", "skipzero")
        return not self.given.linear
