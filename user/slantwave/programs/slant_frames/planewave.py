"""The call of sfplanewave."""

from collections.abc import Sequence
from dataclasses import replace

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.units import require_seconds
from slantwave.programs.calls import call
from slantwave.programs.jobs import Job
from slantwave.programs.slant_frames.labels import per_length, require_by_plane_wave
from slantwave.programs.slant_frames.panels import band_of
from slantwave.programs.slant_frames.sections import Acquisition
from slantwave.programs.splitting import ADD, Way, panels
from slantwave.programs.traces import Axes, TraceDriver
from slantwave.recordings.trace_sets import TraceSet
from slantwave.rsf.memory import Sink
from slantwave.rsf.reader import Reader
from slantwave.slant_frames import PlaneWaves
from slantwave.slant_frames.plane_waves.receivers import Spread
from slantwave.slant_frames.ray_parameters import RAY_PARAMETER, holds_angles


@call
def planewave(job: Job) -> None:
    """Make plane-wave sections from shots, or with ``adj=False`` spread them back, as sfplanewave.

    Parameters
    ----------
    data
        The traces: `Traces`, a `Cube`, or the path of a SEG-Y, SU or RSF file. With ``adj=False``
        it is the sections, and ``survey=`` may give the traces to make.
    earth
        Any earth, in place of ``vel=``. It is needed only for sources at different depths.

    Returns
    -------
    Result
        Sections of time by receiver position by ray parameter, for `slantfd`.
    """
    _PlaneWaves(job).run()


class _PlaneWaves(TraceDriver[PlaneWaves]):
    def __init__(self, job: Job) -> None:
        given = job.given
        cube = {"offsets": given.grid("h", "Offset"), "shots": given.grid("s", "")}
        super().__init__(job, part=given.part, **cube)
        if given.adj and self.keys.get("lmo") == "y":
            raise InputError("the input holds plane waves already; give shots, or adj=n")
        self.band = band_of(given)
        self.grids = {"x": given.grid("x", "Position"), "p": given.grid("p", RAY_PARAMETER)}

    def axes_over(self, traces: TraceSet) -> Axes:
        """The positions span the stations, and the ray parameters are centred on zero."""
        x, p = (grid.recalled(self.keys) for grid in self.grids.values())
        is_recalled = self.given.np is self.given.dp is None
        waves = (p if is_recalled else replace(p, o=self.given.op)).centred().axis()
        if None in (x.n, x.o, x.d):
            x = Spread(traces.survey).covered_by(x)
        return {"x": x.axis(), "p": waves}

    def recall(self, images: Reader) -> tuple[Axes, TraceSet]:
        tau, x, p = images.leading(3)
        require_seconds(tau)
        require_by_plane_wave((tau, x, p), "time")
        if holds_angles(p):
            raise InputError("axis 3 is in degrees; give sections by ray parameter")
        axes = {"tau": tau, "x": self.grids["x"].overruled(x), "p": self.grids["p"].overruled(p)}
        t = self.recording.t.recalled(self.keys).filled(tau.n, tau.o, tau.d)
        return axes, replace(self.recording, t=t).recall(images, 3)

    def ways(self) -> dict[int, Way]:
        last = self.last_trace_axis
        if self.images:
            return {2: Way(ADD), 3: Way(ADD)} | panels(3, last)
        obstacle = self.lacking_whole("each shot is weighted by its place in the whole line")
        return {last: Way(ADD, obstacle)} | panels(last, 3)

    def lengths(self) -> Sequence[Axis | Field | None]:
        return self.axes["x"], per_length(self.axes["p"]), self.given.field("vel", self.site)

    def in_unit(self, name: str, axis: Axis) -> Axis:
        units = {"tau": axis.unit, "x": self.unit, "p": self.unit and f"s/{self.unit}"}
        return replace(axis, unit=units[name])

    def build(self, axes: Axes) -> PlaneWaves:
        return PlaneWaves(
            *(self.traces.survey, self.traces.t.ascending(), axes["x"], axes["p"]),
            tau=axes.get("tau"),
            vel=self.given.field("vel", self.site),
            band=self.band,
            **self.given.take("taper", "antialias", "rho"),
        )

    def model(self, images: Reader, output: Sink, **keys: object) -> None:
        super().model(images, output, lmo=False)

    def image(self, output: Sink) -> None:
        operator, x = self.operator, self.axes["x"]
        keys = Acquisition(True, operator.sz, operator.rz).record(x.ascending())
        sections = self.started(output, (operator.tau, x, self.axes["p"]), **keys)
        for read in self.traces.panels():
            sections.write(operator.image_stream(read, self.traces.part))
