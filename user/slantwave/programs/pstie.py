"""The call of sfpstie."""

from itertools import cycle

from slantwave.common.axes import size_of
from slantwave.common.errors import InputError, note, warn
from slantwave.common.units import length_unit
from slantwave.programs import splitting
from slantwave.programs.calls import call
from slantwave.programs.jobs import Job
from slantwave.programs.panel_tables import read_by_panel
from slantwave.programs.sections import ExtraSections, Images, station_depth
from slantwave.recordings.models import Site
from slantwave.registration import register_images
from slantwave.rsf.cubes import open_rsf
from slantwave.signals.polarity import RADIAL

_SECTIONS = ("shifts", "match", "warped")


@call
def pstie(job: Job) -> None:
    """Find interval Vs by registering a P-S image to the P-P image ``pp=``, as sfpstie.

    Parameters
    ----------
    data
        The P-S image, as a `Cube` or an RSF file of depth by position. ``pp=`` takes the same.
    earth
        The earth that the P-S image was made with, in place of ``vp=`` and ``vs=``.

    Returns
    -------
    Result
        Vs on the image's grid, ready to be the next ``vs=``, with whichever of ``shifts``,
        ``match`` and ``warped`` are asked for.
    """
    given, source = job.given, job.input
    reference = open_rsf("pp", given.pp)
    converted, reflected = Images(source), Images(reference)
    if RADIAL.items() <= reference.keys.items():
        warn(
            f"{reference.name} is of the radial component; "
            "give the P-S image as the input, and P-P as pp="
        )
    z, x, panels = converted.z, converted.x, size_of(converted.further)
    obstacle = splitting.NUMBERED_PANELS * ("ties" in given)
    job.split.allow(splitting.panels(converted.ndim, 2, *_SECTIONS, obstacle=obstacle))
    with job.split.alike(given.take("pp")):
        if size_of(reflected.further) not in (1, panels):
            raise InputError(
                f"{reference.name} has {size_of(reflected.further)} images and the input {panels}; "
                "give it as many, or one"
            )
    site = Site.of_section(source.keys, x)
    velocities = given.field("vp", site), given.field("vs", site)
    options = given.take("minvpvs", "maxvpvs", "zmin", "zmax", "phase", "width", "angle")
    options["rz"] = station_depth("rz", given.rz, source, is_marine=velocities[1].bounds[0] == 0)
    unit, tables = length_unit(z, x, reflected.z, reflected.x, *velocities), None
    if "ties" in given:
        tables = read_by_panel("ties", given, ("x", "zpp", "zps"), {}, (z, x), panels)

    result = job.output()
    extra = ExtraSections(job, (z, x), converted.further, *_SECTIONS)
    result.start((z, x), converted.further, keys={"label": "Vs", "unit": unit and f"{unit}/s"})
    for index, (ps, pp) in enumerate(zip(converted, cycle(reflected))):
        ties = tables[index].T if tables else None
        found = register_images(ps.values[:], pp, ps.z, ps.x, *velocities, ties=ties, **options)
        result.write(found.vs)
        extra.write("shifts", found.shifts, "Shift", unit)
        extra.write("match", found.match, "Match")
        extra.write("warped", found.warped, *(source.keys.get(k, "") for k in ("label", "unit")))
        if given.verb:
            note(f"phase {found.phase:g}, mean match {found.match[found.match > 0].mean():.2f}")
