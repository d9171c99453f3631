"""The call of sfpsadcig."""

from collections.abc import Iterator
from typing import cast

from slantwave.angles import AngleTransform
from slantwave.angles.kinematics import LABELS
from slantwave.angles.transform.contrasts import has_contrast
from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.earth import Earth
from slantwave.programs.angles.labels import recorded_angle, require_gathers
from slantwave.programs.calls import call
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.programs.splitting import ADD, ESTIMATED_DIP, Way, panels
from slantwave.recordings.models import Site
from slantwave.signals.polarity import Sides, needs_reversing


@call
def psadcig(job: Job) -> None:
    """Turn subsurface-offset gathers into angle gathers, or with ``adj=True`` back, as sfpsadcig.

    Parameters
    ----------
    data
        A `Cube`, or an RSF file, of depth by subsurface offset by position, as `pssrmig` makes.
    earth
        The earth of the migration, in place of ``vpvs=``, or of ``vp=`` and ``vs=``.

    Returns
    -------
    Result
        Gathers of depth by angle in degrees by position, with ``slopeout`` if that is asked for.
    """
    given, source = job.given, job.input
    z, second, x = source.leading(3)
    require_gathers(z, second, are_angles=given.adj)
    lags = given.grid("lag", "Subsurface offset")
    if given.adj:
        if "slopeout" in given:
            raise InputError("dip is estimated from offset gathers; leave out slopeout= with adj=y")
        angle, polarity = recorded_angle(given.angle, second), given.polarity
        lags = lags.recalled(source.keys) if lags.n is None else lags
        h, a = lags.centred().axis(z.unit), second
    else:
        angle, polarity = given.angle or "aperture", needs_reversing(given.polarity, source.keys)
        h, a = second, given.grid("a", LABELS.get(angle, "")).axis("degrees")
    transform = _transform(job, z.ascending(), h.ascending(), x, a.ascending(), angle, polarity)
    _allow_splits(job, transform)

    line = x, *source.further(3)
    result, slopes = job.output(), job.extra("slopeout")
    result.start((z, h if given.adj else a), line, keys=lags.record(h))
    if slopes:
        slopes.start([z], line, keys={"label": "Slope", "unit": ""})
    for _ in range(size_of(line[1:])):
        held = (block[0] for block in source.blocks(2, 1, x.n))
        if given.adj:
            gathers = transform.adjoint_stream(held)
        else:
            gathers = transform.forward_stream(held, slopes.write if slopes else None)
            gathers = _checked_for_sign(gathers, a, polarity) if job.advises else gathers
        for gather in gathers:
            result.write(gather)


def _transform(
    job: Job, z: Axis, h: Axis, x: Axis, a: Axis, angle: str, polarity: bool
) -> AngleTransform:
    given, site = job.given, Site.of_section(job.input.keys, x)
    velocity, method = given.field("vp", site), given.method
    ratio = _ratio(given, site, z, x)
    estimates_dip = method is None and "dip" not in given and "slope" not in given
    if estimates_dip and (given.linear or given.adj) and ratio.is_constant:
        method = "fourier"  # it needs no dip, and is the default anyway unless Vp has a contrast
        if not given.adj and velocity is not None and has_contrast(velocity, z, h):
            job.explain_linear("takes method=fourier, which needs no estimate of dip", "method")
    transform = AngleTransform(
        *(z, h, x, a, ratio),
        angle=angle,
        method=method,
        dip=given.field("dip", site),
        slope=given.field("slope", site),
        polarity=polarity,
        vp=velocity,
        **given.take("rho", "antialias", "taper", "rectz", "rectx"),
    )
    if velocity is None and has_contrast(ratio, z, h):
        warn(f"{ratio.name} has a contrast, which bends events; give vp= and vs= to follow them")
    if h.o > h.d or h.last < -h.d:
        warn("the offsets do not reach zero, where events focus; check that they are subsurface")
    return transform


def _allow_splits(job: Job, transform: AngleTransform) -> None:
    """The positions may be split if no gather looks at its neighbours."""
    given, is_fourier = job.given, transform.method == "fourier"
    has_dip = "dip" in given or "slope" in given
    if is_fourier:  # it uses the wavenumber along x only to correct for Vp/Vs
        is_apart = cast(Field, transform.vpvs).bounds == (1, 1)
        obstacle = "method=fourier mixes neighbouring gathers; give method=slant and dip= or slope="
    else:
        is_apart, obstacle = has_dip, ESTIMATED_DIP
    ways = {3: Way(3, "" if is_apart else obstacle)} | panels(3, 3, "slopeout")
    job.split.allow(ways | ({2: Way(ADD)} if given.adj else {}), is_linear=is_fourier or has_dip)


def _ratio(given: Given, site: Site, z: Axis, x: Axis) -> Field:
    """Vp/Vs, as given or from the two velocities."""
    velocity = given.field("vp", site)
    if "vpvs" in given:
        if velocity is not None or "vs" in given:
            raise InputError("both the ratio and a velocity are given; give vpvs=, or vp= and vs=")
        ratio: Field = given.field("vpvs", site)
        return ratio
    if velocity is None or "vs" not in given:
        raise InputError("vpvs= is missing; give the Vp/Vs of the migration, or its vp= and vs=")
    return Earth(velocity, given.field("vs", site)).vpvs(z, x)


def _checked_for_sign(gathers: Iterator[Floats], a: Axis, polarity: bool) -> Iterator[Floats]:
    """Pass a line's ``gathers`` through, and then warn if their two sides would cancel."""
    sides, negative = Sides(), int((a.values < 0).sum())
    for gather in gathers:
        yield gather
        sides.add(gather[:negative].sum(axis=0), gather[negative:].sum(axis=0))
    sides.warn(polarity, "the negative and the positive angles")
