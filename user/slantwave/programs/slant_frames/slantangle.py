"""The call of sfslantangle."""

from functools import partial

from slantwave.common.errors import InputError
from slantwave.common.units import length_unit
from slantwave.programs.calls import call
from slantwave.programs.jobs import Job
from slantwave.programs.slant_frames.labels import per_length, require_by_plane_wave
from slantwave.programs.slant_frames.sections import Acquisition
from slantwave.programs.splitting import ADD, ESTIMATED_DIP, Way, panels
from slantwave.recordings.models import Site
from slantwave.slant_frames import Medium, ReflectionAngles
from slantwave.slant_frames.reflection_angles import estimated_slope


@call
def slantangle(job: Job) -> None:
    """Turn plane-wave images into angle gathers, or with ``adj=True`` back, as sfslantangle.

    Parameters
    ----------
    data
        A `Cube`, or an RSF file, of depth by position by ray parameter, as `slantfd` migrates.
    earth
        The earth of the migration, in place of ``vel=``.

    Returns
    -------
    Result
        Gathers of depth by P angle in degrees by position.
    """
    given, source = job.given, job.input
    site = Site.of_section(source.keys, source.leading(3)[2 if given.adj else 1])
    velocity, waves = given.field("vel", site), given.grid("p", "p")
    dips = {"dip": given.field("dip", site), "slope": given.field("slope", site)}
    if given.adj:
        z, a, x = source.leading(3)
        p = waves.recalled(source.keys).axis(source.keys.get("unitp", ""))
        if not any(dips.values()):
            raise InputError("dip is estimated from images; give dip= or slope= with adj=y")
    else:
        z, x, p = source.leading(3)
        a = given.grid("a", "P angle").axis("degrees")
    has_dip = any(dips.values())
    obstacle = "" if has_dip else ESTIMATED_DIP
    ways = {2: Way(ADD), 3: Way(2)} if given.adj else {2: Way(3, obstacle)}
    ways |= {1: Way(1, obstacle)} if velocity.is_constant else {}
    job.split.allow(ways | panels(3, 3), is_linear=has_dip)
    require_by_plane_wave((z, x, p), "depth")
    length_unit(z, x, velocity, *dips.values(), per_length(p))
    medium = Medium(velocity, z.ascending(), x.ascending())
    sz = Acquisition.recalled(source.keys, medium.x).sz
    with_dips = partial(ReflectionAngles, medium, p.ascending(), a.ascending(), sz=sz)
    turn = with_dips(**dips)

    result, keys = job.output(), {**waves.record(p), "unitp": p.unit}
    result.start((z, x, p) if given.adj else (z, a, x), source.further(3), keys=keys)
    for cube in source.panels(3):
        if not has_dip:
            turn = with_dips(slope=estimated_slope(cube, medium.z, medium.x, p.ascending()))
        result.write(turn.adjoint(cube) if given.adj else turn.forward(cube))
