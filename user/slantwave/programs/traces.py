"""The one driver of the programs that image traces, and that with ``adj=n`` model them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Generic, TypeAlias, TypeVar

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import note
from slantwave.common.fields import Field
from slantwave.common.grids import Grid
from slantwave.programs.jobs import Job
from slantwave.programs.recordings import planned, recorded
from slantwave.programs.splitting import Way
from slantwave.recordings.depth_keys import depth_keys
from slantwave.recordings.listing import ORIGIN_KEY
from slantwave.recordings.models import Site
from slantwave.recordings.trace_sets import Panel, TraceSet
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.signals.polarity import RADIAL, needs_reversing
from slantwave.surveys.operators import TraceOperator

Axes: TypeAlias = dict[str, Axis]
"""An image's axes in order, each under the name that its operator has for it."""

Kind = TypeVar("Kind", bound=TraceOperator)


class TraceDriver(ABC, Generic[Kind]):
    """Runs an operator between the traces and the images of a ``job``, a panel at a time.

    Each direction records its input's grid in its output's header, so that the other can recall it.
    A subclass sets the ``grids`` of the image, and passes on what its program fixes of the traces.
    """

    grids: dict[str, Grid]
    traces: TraceSet
    axes: Axes
    operator: Kind
    is_linear = True

    def __init__(self, job: Job, **fixed: Any) -> None:
        self.job, self.given = job, job.given
        self.images = None if job.given.adj else job.input
        self.recording = planned(job, **fixed) if self.images else recorded(job, **fixed)
        self.keys = self.images.keys if self.images else self.recording.keys

    @cached_property
    def site(self) -> Site:
        """Where the traces are, and so where the models must be."""
        return Site.of_traces(self.traces)

    def run(self) -> None:
        """Build the operator, and apply it to every panel."""
        if self.images:
            self.axes, self.traces = self.recall(self.images)
        else:
            self.traces = self.opened()
            self.axes = self.axes_over(self.traces)
        self.job.split.allow(self.ways(), is_linear=self.is_linear)
        self.unit = self.length_unit()
        self.axes = {name: self.in_unit(name, axis) for name, axis in self.axes.items()}
        self.operator = self.build({name: axis.ascending() for name, axis in self.axes.items()})
        if self.images:
            self.model(self.images, self.job.output())
        else:
            self.image(self.job.output())

    @abstractmethod
    def axes_over(self, traces: TraceSet) -> Axes:
        """The image's axes: as given, else as the header records, else to cover ``traces``."""

    @abstractmethod
    def recall(self, images: Reader) -> tuple[Axes, TraceSet]:
        """The axes of ``images``, and the traces to model from them."""

    @abstractmethod
    def lengths(self) -> Sequence[Axis | Field | None]:
        """All but the traces that may state a unit of length."""

    @abstractmethod
    def build(self, axes: Axes) -> Kind:
        """The operator on these ``axes``, which ascend."""

    @abstractmethod
    def image(self, output: Sink) -> None:
        """Image each panel of the traces."""

    @abstractmethod
    def ways(self) -> dict[int, Way]:
        """How each axis of the input may be split."""

    def opened(self) -> TraceSet:
        """The input's traces. If they were split, their survey is still the whole one."""
        cuts = [part for part in self.job.split.parts if part.whole and part.number > 1]
        return replace(self.recording, cut=min(cuts, key=lambda c: c.number, default=None)).open()

    @property
    def last_trace_axis(self) -> int:
        """The number of the last axis along which the survey's traces lie in their file."""
        return 1 + len(self.traces.layout)

    @property
    def is_placed(self) -> bool:
        """Whether the traces have their place in the whole survey, if that axis was split."""
        numbers = [part.number for part in self.job.split.parts]
        return self.traces.part is not None or self.last_trace_axis not in numbers

    def lacking_whole(self, reason: str) -> str:
        """The obstacle to a part that needs the whole survey for a ``reason``, if it lacks that."""
        whole = "head= whole" if self.traces.is_listed else "the whole survey's ns= os= ds="
        advice = f"{reason}, which the header no longer describes; give part=y and {whole}"
        return "" if self.is_placed else advice

    def length_unit(self) -> str:
        """The one unit of length that anything states, or ""."""
        return self.traces.length_unit(*self.lengths())

    def in_unit(self, name: str, axis: Axis) -> Axis:
        """The axis ``name``, with the unit that the output gives it."""
        return replace(axis, unit=self.unit)

    def model(self, images: Reader, output: Sink, **keys: object) -> None:
        """Model the traces of each of the ``images``, with more ``keys`` in their header."""
        traces, grids = self.traces, dict[str, object]()
        for name, grid in self.grids.items():
            grids |= grid.record(self.axes[name])
        layout = [
            axis if traces.is_listed else replace(axis, unit=self.unit) for axis in traces.layout
        ]
        keys |= grids | depth_keys(traces.survey) | {ORIGIN_KEY: traces.keys.get(ORIGIN_KEY, "")}
        output.start([traces.t], [*layout, *traces.further], keys=keys)
        for image in images.panels(len(self.axes)):
            for block in self.operator.model_stream(image):
                output.write(block)

    def started(self, output: Sink, axes: Sequence[Axis], **keys: object) -> "ImageFile":
        """The main ``output``, as a file of images on ``axes``."""
        images = ImageFile(output, axes, self.traces, keys)
        if self.traces.remark:
            note(self.traces.remark)
        return images

    def extra(
        self, key: str, axes: Sequence[Axis], label: str, unit: str = ""
    ) -> "ImageFile | None":
        """The output ``key`` as a file of images on ``axes``, if it is asked for."""
        output = self.job.extra(key)
        keys = {"label": label, "unit": unit}
        return ImageFile(output, axes, self.traces, keys) if output else None

    def reverses(self, keys: Mapping[str, str]) -> bool:
        """``polarity=``, unless the traces' headers or these ``keys`` say that they are radial."""
        return needs_reversing(self.given.polarity, keys, self.traces.is_radial)

    def is_lost(self, read: Panel, image: Floats) -> bool:
        """Whether to advise that whole traces have left nothing in their ``image``."""
        return self.job.advises and self.traces.part is None and read.is_lost_in(image)


class ImageFile:
    """An ``output`` of images on ``axes``, one for each panel of ``traces``, with more ``keys``."""

    def __init__(
        self, output: Sink, axes: Sequence[Axis], traces: TraceSet, keys: Mapping[str, object]
    ) -> None:
        self._output, self._last = output, axes[-1]
        keys = {
            **traces.keys,
            **keys,
            **depth_keys(traces.survey),
            **(RADIAL if traces.is_radial else {}),
        }
        output.start(axes[:-1], (self._last, *traces.further), keys=keys)

    def write(self, image: Floats) -> None:
        """Write one image, a slice at a time, so that it is never copied whole."""
        for gather in image if self._last.d > 0 else image[::-1]:
            self._output.write(gather)
