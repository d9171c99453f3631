"""The traces that a run reads or models: where they lie in their file, and on the ground."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import warn
from slantwave.common.fields import Field
from slantwave.common.units import length_unit
from slantwave.recordings.cubes import Sort
from slantwave.recordings.headers.words import Headers
from slantwave.recordings.samples import RsfSamples
from slantwave.recordings.segy.file import SegyFile
from slantwave.rsf.reader import flip_descending
from slantwave.surveys import Survey

_FAINT = 1e-6
"""An image this far below its data holds only rounding."""

_GLANCE = 61
"""The size of the data is judged from one sample in this many."""


@dataclass
class Panel:
    """Reads one panel's traces by their numbers in the survey, and notes their ``peak``."""

    samples: RsfSamples | SegyFile
    t: Axis
    shift: int
    gains: Floats | None = None
    peak: float = 0.0

    def __call__(self, rows: slice | Integers) -> Floats:
        """The traces ``rows``, which rise."""
        rows = np.r_[rows]
        gains = None if self.gains is None else self.gains[rows]
        traces = flip_descending(self.samples.read(rows + self.shift, gains), [self.t])
        glance = traces.ravel()[:: _GLANCE if self.peak else 1]
        self.peak = max(self.peak, float(glance.max()), -float(glance.min()))
        return traces

    def is_lost_in(self, image: Floats) -> bool:
        """Whether the traces that were read have left nothing in their ``image``."""
        return bool(max(image.max(), -image.min()) < _FAINT * self.peak)


@dataclass(frozen=True)
class TraceSet:
    """Traces that are read, or that are to be modelled.

    Attributes
    ----------
    t, layout, further
        The file's axes: time, those along which the survey's traces lie, and those of its panels.
    keys
        What an image records, so that the traces can be modelled from it.
    sort, headers
        What places the traces: the one for a cube, and the other for a list.
    remark
        What the user should know of where the image lies.
    part
        Which of the survey's traces the file holds, if not all.
    is_padded
        Whether the program that sorted the traces filled its gaps with zeros.
    gains
        What multiplies each trace as it is read.
    is_radial
        Whether the headers say that the traces are radial.
    """

    survey: Survey
    t: Axis
    layout: tuple[Axis, ...]
    keys: Mapping[str, object]
    sort: Sort | None = None
    headers: Headers | None = None
    remark: str = ""
    further: tuple[Axis, ...] = ()
    part: range | None = None
    samples: RsfSamples | SegyFile | None = None
    is_padded: bool = False
    gains: Floats | None = None
    is_radial: bool = False

    @property
    def is_listed(self) -> bool:
        """Whether the file's axes only count the traces, as they do unless it is a cube."""
        return self.sort is None

    @property
    def offsets(self) -> Axis | None:
        """The full offsets of a cube."""
        return self.sort.offsets(*self.layout) if self.sort else None

    @property
    def channels(self) -> Axis | None:
        """An axis that steps as a cube's traces do, within a gather."""
        if self.sort is None:
            return None
        return self.offsets if self.sort.kinds[0] == "offset" else self.layout[0]

    @property
    def gathered_by(self) -> str | None:
        """The station that each of a cube's gathers shares, if they share one."""
        if self.sort is None or self.sort.resorting:
            return None
        return self.sort.kinds[1] if self.sort.kinds[1] in ("shot", "receiver") else None

    def length_unit(self, *others: Axis | Field | None) -> str:
        """The one unit of length that the traces and these ``others`` state, if any does."""
        if self.headers is None:
            return length_unit(*self.layout, *others)
        return length_unit(Axis(1, label=self.headers.name, unit=self.headers.unit), *others)

    def panels(self, again: bool = False) -> Iterator["Panel"]:
        """Each panel in turn. Its traces may be read only once, unless ``again`` says otherwise."""
        samples, count = self.samples, size_of(self.layout)
        assert samples is not None
        if isinstance(samples, RsfSamples):
            samples.kept = again
        for panel in range(size_of(self.further)):
            shift = panel * count - (self.part.start if self.part else 0)
            yield Panel(samples, self.t, shift, self.gains)
        if isinstance(samples, RsfSamples):
            samples.finish()

    def warn_of_zero_traces(self, zero: Integers) -> None:
        """Say that these live traces dilute a stack, unless the record may just miss their events.

        In a cube, that is likely unless one stands alone between two that have samples.
        """
        channel = zero % self.layout[0].n
        inside = (channel > 0) & (channel < self.layout[0].n - 1)
        alone = inside & ~np.isin(zero - 1, zero) & ~np.isin(zero + 1, zero)
        if zero.size and (self.headers or alone.any()):
            warn(
                f"{zero.size} traces are all zero, and count in the fold; "
                "if they are dead, give skipzero=y"
            )
