"""The call of sfpssrmig."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from slantwave.angles import SurveyMigration
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.earth import Earth
from slantwave.earth.scales import warn_of_scales
from slantwave.programs.angles.labels import require_gathers
from slantwave.programs.calls import call
from slantwave.programs.jobs import Job
from slantwave.programs.splitting import ADD, Way, panels
from slantwave.programs.traces import Axes, TraceDriver
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.signals.polarity import RADIAL, Sides
from slantwave.surveys.gathers import Sorting
from slantwave.surveys.survey import extent_of

_LAGS = 41


@call
def pssrmig(job: Job) -> None:
    """Migrate P-S traces by one-way wave equation, or with ``adj=False`` model them, as sfpssrmig.

    Parameters
    ----------
    data
        The traces: `Traces`, a `Cube`, or the path of a SEG-Y, SU or RSF file. With ``adj=False``
        it is the gathers, and ``survey=`` may give the traces to model.
    earth
        Any earth, in place of ``vp=``, ``vs=``, ``eps=`` and ``delta=``.

    Returns
    -------
    Result
        Gathers of depth by subsurface offset by position. With ``nlag=1`` they are an image.
    """
    _Migration(job).run()


class _Migration(TraceDriver[SurveyMigration]):
    def __init__(self, job: Job) -> None:
        given = job.given
        self.offsets = given.grid("h", "Offset")
        # A migration needs no fold, so a part of a cube needs no word of the whole.
        cube = {} if given.adj else {"offsets": self.offsets, "shots": given.grid("s", "")}
        super().__init__(job, part=given.part and "head" in given, **cube)
        self.grids = {
            "z": given.grid("z", "Depth"),
            "h": given.grid("lag", "Subsurface offset"),
            "x": given.grid("x", "Position"),
        }

    @cached_property
    def earth(self) -> Earth:
        return self.given.earth(self.site)

    def axes_over(self, traces: TraceSet) -> Axes:
        """The image spans the model, or else the stations, as finely as a gather's traces do."""
        if self.offsets.differs_from(traces.layout[0]):
            raise InputError(
                "nh= oh= dh= are the surface offsets, and differ from the input's; "
                "give the subsurface offsets as nlag= olag= dlag="
            )
        z, lags, x = (grid.recalled(self.keys) for grid in self.grids.values())
        lags = lags if self.given.nlag is None else replace(lags, o=self.given.olag)
        step = _lag_step(traces, x.d) if lags.d is None else lags.d
        h = lags.filled(_LAGS, None, step).centred().axis()
        velocities = self.earth.velocity("P"), self.earth.velocity("S")
        spans = [velocity.x.ascending() for velocity in velocities if not velocity.is_layered]
        ends = (spans[0].o, spans[0].last) if spans else extent_of(traces.survey)
        return {
            "z": z.over_depths_of(velocities[0]).axis(),
            "h": h,
            "x": x.spanning(*ends, abs(h.d)).axis(),
        }

    def recall(self, images: Reader) -> tuple[Axes, TraceSet]:
        z, h, x = images.leading(3)
        require_gathers(z, h, are_angles=False)
        return {"z": z, "h": h, "x": x}, self.recording.recall(images, 3)

    def ways(self) -> dict[int, Way]:
        last, models = self.last_trace_axis, (self.earth.velocity("P"), self.earth.velocity("S"))
        if self.images:
            is_fixed = "fmax" in self.given or all(model.is_constant for model in models)
            by_depth = "each part would choose its own band; give fmax="
            ways = {1: Way(ADD, "" if is_fixed else by_depth), 2: Way(ADD), 3: Way(ADD)}
            return ways | panels(3, last)
        x = self.grids["x"].recalled(self.keys)
        is_fitted = all(model.is_layered for model in models) and None in (x.n, x.o)
        own_grid = "each part would choose its own positions; give nx= and ox=" * is_fitted
        ways = {} if self.traces.is_listed else {2: Way(ADD, own_grid)}
        ways[last] = Way(ADD, "" if self.is_placed else own_grid)
        return ways | panels(last, 3)

    def lengths(self) -> Sequence[Axis | Field | None]:
        return *self.axes.values(), *self.earth.fields

    def build(self, axes: Axes) -> SurveyMigration:
        # The image of traces that were reversed says that it is radial, and they were not.
        self.polarity = self.reverses(self.keys if self.given.adj else {})
        return SurveyMigration(
            *(self.traces.survey, self.earth, self.traces.t.ascending()),
            *(axes["z"], axes["h"], axes["x"]),
            by=self.given.by or self.traces.gathered_by,
            polarity=self.polarity,
            **self.given.take("fmin", "fmax", "nref", "margin"),
        )

    def model(self, images: Reader, output: Sink, **keys: object) -> None:
        super().model(images, output, **({"component": ""} if self.polarity else {}))

    def image(self, output: Sink) -> None:
        traces, keys = self.traces, {"by": self.operator.by} | (RADIAL if self.polarity else {})
        images = self.started(output, [*self.axes.values()], **keys)
        t, z = traces.t.ascending(), self.axes["z"].ascending()
        for read in traces.panels():
            image = self.operator.image_stream(read, traces.part, sides=(sides := Sides()))
            images.write(image)
            if self.job.advises:
                sides.warn(self.polarity)
            warn_of_scales(self.earth, traces.survey, t, z, self.is_lost(read, image))


def _lag_step(traces: TraceSet, dx: float | None) -> float:
    """The largest divisor of ``dx`` within the step between a gather's traces."""
    if traces.channels:
        step = abs(traces.channels.d)
    else:  # that within the fewer gathers, less the digits that rounded coordinates leave
        sorting = Sorting(traces.survey)
        step = float(f"{sorting.spacing(sorting.by) or 0:.3g}") or abs(dx or 0)
    if not step:
        raise InputError("each gather has one trace, which sets no step; give dlag= or dx=")
    return abs(dx) / math.ceil(abs(dx) / step * (1 - 1e-4)) if dx else step
