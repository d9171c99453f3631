"""The call of sfslantfd."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError, note
from slantwave.common.fields import as_field
from slantwave.common.machine.progress import track
from slantwave.common.units import length_unit, require_seconds
from slantwave.programs.calls import call
from slantwave.programs.jobs import Job
from slantwave.programs.slant_frames import labels
from slantwave.programs.slant_frames.panels import (
    ONLY_FOR,
    Panels,
    band_of,
    require_compatible,
    warn_if_overruled,
    warn_of_missing_top,
    warning_once,
)
from slantwave.programs.slant_frames.sections import Acquisition
from slantwave.programs.splitting import ADD, Way, panels
from slantwave.recordings.models import Site
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.reader import Reader
from slantwave.signals.polarity import needs_reversing
from slantwave.slant_frames import Medium, Scattering
from slantwave.slant_frames.migration.paths import turning_remark
from slantwave.slant_frames.ray_parameters import ray_parameters

_OF_TRACES = ["segy", "head", "sort", "half", "statics", "format", "endian", "words", "components"]
_OF_TRACES += ["trid", "scalco", "elev", "datum", "azimuth", "east", "north"]


@call
def slantfd(job: Job) -> None:
    """Extrapolate, model or migrate waves by finite differences in slant frames, as sfslantfd.

    Parameters
    ----------
    data
        A `Cube`, or an RSF file, of time by position, and perhaps by ray parameter as `planewave`
        makes. With ``mode="migrate"`` and ``adj=False`` it is an image. With ``zo=True`` it may be
        `Traces`, or the path of a SEG-Y or SU file.
    earth
        Any earth, in place of ``vel=``, ``den=`` and ``vs=``. Only the migration of plane waves
        uses its Vs. A `Medium` gives the depths too.

    Returns
    -------
    Result
        Sections, or from a migration images of depth by position, with ``snaps`` if asked for.
    """
    _SlantRun(job).run()


class _SlantRun:
    """A run over the panels of the input, each of which is a plane wave with its own frame."""

    def __init__(self, job: Job) -> None:
        self.job, self.given = job, (given := job.given)
        require_choice("mode", given.mode, ONLY_FOR)
        is_migration = given.mode == "migrate"
        self.adj = is_migration if given.adj is None else given.adj
        self.to_image, self.from_image = is_migration and self.adj, is_migration and not self.adj
        self.stack = is_migration and given.stack
        # An earth may have a Vs or a density that the mode has no use for, and that is no fault.
        asked = given.changed - (given.of_earth & {"vs", "den"})
        self.asked = {name for name in asked if getattr(given, name) is not False}
        require_compatible(given.mode, self.asked)
        if "snaps" in given and self.from_image:
            raise InputError(
                "modelling from an image takes no snapshots; drop snaps=, or use adj=y"
            )
        self.data = self._input()
        site = Site.of_section(self.data.keys, self.data.leading(2)[1])
        self.velocity = given.field("vel", site)
        self.density = given.field("den", site) or as_field(1.0, "den")
        self.shear = given.field("vs", site) if is_migration and not given.zo else None
        job.split.allow(self._ways(), is_linear=True)
        self._find_axes()
        self.panels = self._panels()
        self.sz = self.panels.acquisition.sz if is_migration else None
        frame = given.theta, 0.0 if given.zo else given.p
        self.rays = ray_parameters(self.panels.medium, self.sz, self.waves, *frame)

    def run(self) -> None:
        said = {"plane"}  # one note speaks for all the plane waves that turn
        with warning_once(said):  # the steepest two are the likeliest to be refused
            ready = {p: self.panels.operator(p) for p in {min(self.rays), max(self.rays)}}
        take_snapshots = self._snapshots()
        self._advise()
        result = self.job.output()
        result.start(*self._output_axes(), keys=self._output_keys())

        def apply(p: float, panel: Floats) -> Floats:
            with warning_once(said):
                take_snapshots(p, panel)
                operator = ready.get(p) or self.panels.operator(p)
                return operator.adjoint(panel) if self.adj else operator.forward(panel)

        inputs = track(self._inputs(), size_of(self.further), "panel")
        made = map(apply, itertools.cycle(self.rays), inputs)
        for panel in made:
            if self.stack and self.adj:
                images = itertools.chain([panel], made)
                panel = self.panels.stacked(images, self.rays, self.job.advises)
            result.write(panel)

    def _input(self) -> Reader:
        """The sections or the images: a cube, or else a stack of traces with headers."""
        given, job = self.given, self.job
        described = [name for name in _OF_TRACES if name in given]
        if not (described or job.has_traces):
            return job.input
        if not (given.zo and self.to_image):
            what = f"{described[0]}= is" if described else "traces with headers are"
            raise InputError(
                f"{what} for migrating a stack; give mode=migrate zo=y, or make plane waves of "
                "shots with sfplanewave"
            )
        if not (job.has_traces or "segy" in given or "head" in given):
            raise InputError(f"{described[0]}= describes trace headers; give segy= or head= too")
        from slantwave.programs.slant_frames.stacks import stacked_section  # slow to load

        return job.continuing(open_rsf("", stacked_section(job)))

    def _ways(self) -> dict[int, Way]:
        """The plane waves may be split, and so may the axes past them."""
        if self.stack and self.from_image:
            return panels(2, 3)
        return {3: Way(ADD if self.stack else 3)} | panels(3, 2 if self.stack else 3)

    def _find_axes(self) -> None:
        """Set the axes of time, depth, position and plane wave, and those past a panel's."""
        given, keys = self.given, self.data.keys
        first, self.x, self.waves = self.data.leading(3)
        self.further, depths = self.data.further(2), given.grid("z", "Depth")
        if self.from_image:
            self.z, self.t = first, given.grid("t", "Time").recalled(keys).axis("s")
            if depths.differs_from(self.z):
                raise InputError("nz= oz= dz= are not the image's depths; leave them out")
            if self.stack:
                self.waves = given.grid("p", "p").recalled(keys).axis(keys.get("unitp", ""))
                self.further = (self.waves, *self.further)
        else:
            depths = depths.over_depths_of(self.velocity, self.shear or self.density)
            self.t, self.z = first, depths.recalled(keys).axis()
        labels.require_sections(first, self.x)
        require_seconds(self.t)

    def _panels(self) -> Panels:
        given, keys, x = self.given, self.data.keys, self.x.ascending()
        acquisition = Acquisition.recalled({} if given.zo and self.from_image else keys, x)
        acquisition = acquisition.overruled(given.lmo, given.sz, given.rz)
        if self.to_image:
            labels.require_migratable(self.x, self.waves, acquisition.lmo, given.zo)
        per_length = labels.per_length(self.waves) if given.theta is given.p is None else None
        unit = length_unit(x, self.z, self.velocity, self.shear, self.density, per_length)
        if not self.from_image:
            self.z = replace(self.z, label="Depth", unit=unit)
        return Panels(
            medium=Medium(self.velocity, self.z.ascending(), x, self.density),
            t=self.t.ascending(),
            acquisition=acquisition,
            scattering=Scattering(
                **given.take("coupling", "transmission", "surface", "internal", "order")
            ),
            band=band_of(given),
            zo=bool(given.zo),
            vs=self.shear,
            polarity=needs_reversing(given.polarity, keys),
            **given.take("mode", "approx", "frames"),
        )

    def _snapshots(self) -> Callable[[float, Floats], None]:
        """What writes the snapshots of a panel with its ray parameter, if any are asked for."""
        if "snaps" not in self.given:
            return lambda p, panel: None
        times, in_frame = self.panels.snapshot_times(self.given.jsnap), self.given.inframe
        axes = [self.panels.of_sections(self.rays[0]).depths, self.x, times]
        if in_frame:
            axes[1:] = replace(self.x, label="x'"), replace(times, label="t'")
        pictures = self.job.extra("snaps")
        assert pictures
        pictures.start(axes + [Axis(2, label="Wave")] * (self.given.mode == "model"), self.further)
        return lambda p, panel: pictures.write(
            self.panels.of_sections(p).snapshots(panel, times, in_frame=in_frame, adj=self.adj)
        )

    def _advise(self) -> None:
        given, acquisition = self.given, self.panels.acquisition
        self.panels.warn_of_unused(self.asked)
        labels.warn_if_numbered(self.x)
        if self.to_image:
            labels.warn_unless_migratable(self.x, self.waves, acquisition.lmo, given.zo)
        if "theta" in given or "p" in given:
            warn_if_overruled(self.waves, given.theta, self.rays[0])
        has_top = self.from_image or "oz" in given or "oz" in self.data.keys
        if not has_top and acquisition.sz is None:
            warn_of_missing_top(self.z, self.velocity, self.shear or self.density)
        if remark := turning_remark(self.panels.medium, self.sz, self.rays):
            note(remark)

    def _inputs(self) -> Iterator[Floats]:
        panels = self.data.panels(2)
        return (
            (each for each in panels for _ in self.rays)
            if self.stack and self.from_image
            else panels
        )

    def _output_axes(self) -> tuple[tuple[Axis, Axis], tuple[Axis, ...]]:
        if not self.to_image:
            return (self.t, self.x), self.further
        return (self.z, self.x), self.further[1:] if self.stack else self.further

    def _output_keys(self) -> dict[str, object]:
        """What the run in the other direction recalls."""
        grid, keys = self.given.grid, dict[str, object]()
        if "lmo" in self.data.keys:
            keys["lmo"] = self.panels.acquisition.lmo
        if self.from_image:
            keys |= grid("z", "").record(self.z)
        if self.to_image:
            keys |= grid("t", "").record(self.t)
        if self.to_image and self.stack:
            keys |= {**grid("p", "").record(self.waves), "unitp": self.waves.unit}
        return keys
