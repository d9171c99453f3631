"""The call of sfdacp, and its work on a grid of depths and offsets."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice, require_memory, require_vpvs
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.common.grids import Grid
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import shares
from slantwave.common.units import length_unit
from slantwave.conversion import Overburden, conversion_points
from slantwave.conversion.equations import percent_error
from slantwave.conversion.points.grid import blocked_depths
from slantwave.conversion.points.straight_rays import METHODS
from slantwave.programs.calls import call
from slantwave.programs.conversion.missing_points import MissingPoints
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.programs.splitting import Way, parts_named
from slantwave.recordings.models import Site
from slantwave.recordings.models.sites import Line

_BLOCK_POINTS = 1 << 18
_OF_SURVEYS = ["dipaz", "maxangle", "fold", "nx", "ox", "dx", "ny", "oy", "dy", "double"]
_OF_SURVEYS += ["azimuth", "east", "north", "trid", "scalco", "elev", "datum"]
_OF_SURVEYS += ["format", "endian", "words", "columns", "components"]


@call
def dacp(job: Job) -> None:
    """Find where P-S waves convert on a dipping reflector, as sfdacp.

    Parameters
    ----------
    data
        A `Cube`, or an RSF file, whose first two axes are the depths and the offsets; its values
        are not used. It may be left out if ``n1=`` is given, or ``head=`` or ``survey=``.
    earth
        Any earth of flat layers, in place of ``vpvs=``, or of ``vp=``, ``vs=``, ``eps=`` and
        ``delta=``.

    Returns
    -------
    Result
        By depth and offset, the signed distance from the source to the point. For a survey it is
        the east and the north of each trace's points, with ``fold`` if that is asked for.
    """
    given = job.given
    require_choice("method", given.method, METHODS)
    if sum(name in given for name in ("dip", "slope", "theta")) > 1:
        raise InputError("the dip is given more than once; keep one of dip=, slope= and theta=")
    has_survey = "head" in given or job.has("survey")
    read, site = given.volume if has_survey else given.field, _site(given)
    dips: dict[str, Any] = {"slope": read("slope", site), "dip": read("dip", site)}
    if given.theta is not None:
        dips["dip"] = as_field(-given.theta, "theta")
    thomsen = given.field("eps", site), given.field("delta", site)
    overburden = Overburden(*_velocities(given, site), given.sz, given.rz, *thomsen)
    if has_survey:
        dips["dipaz"] = given.volume("dipaz", site)
        # The readers of surveys take a while to load, so a grid does without them.
        from slantwave.programs.conversion.survey_points import write_survey_points

        if parts_named(given.head):  # the headers were split, and the input is only their double
            job.split.allow({2: Way(3), 3: Way(4)})
        write_survey_points(job, overburden.earth, dips)
    elif stray := [name for name in _OF_SURVEYS if name in given]:
        raise InputError(f"{stray[0]}= describes a survey; give head= too, or leave it out")
    else:
        _write_grid(job, overburden, dips)


def _write_grid(job: Job, overburden: Overburden, dips: dict[str, Any]) -> None:
    given = job.given
    grids = given.grid("1", "Depth"), given.grid("2", "Offset")
    z, offsets = (
        grid.filled(axis.n, axis.o, axis.d).axis(given.unit or axis.unit)
        for grid, axis in zip(grids, _input_grid(job), strict=True)
    )
    unit = length_unit(z, offsets, *overburden.earth.fields, *dips.values()) or given.unit or ""
    require_memory(f"a column of {z.n} depths", 250 * z.n, "lower n1=")
    depths = z.values

    def points_at(run: slice, method: str) -> Floats:
        offset = offsets.window(run.start, run.stop - run.start).values
        return conversion_points(depths, offset, overburden, **dips, method=method)

    points_at(slice(0, 1), given.method)  # refuses a bad model before anything is written
    points, missing = job.output(), MissingPoints(z, offsets.n, given.fill)
    label = {"label": "Error", "unit": "%"} if given.error else {"label": "Distance", "unit": unit}
    axes = replace(z, unit=unit), replace(offsets, unit=unit)
    points.start((), axes, keys=label, allow_nan=True)
    runs = shares(offsets.n, math.ceil(z.n * offsets.n / _BLOCK_POINTS))
    for run in track(runs, len(runs), "block"):
        values = points_at(run, given.method)
        if given.error:
            values = percent_error(values, points_at(run, "exact"))
        missing.count += np.isnan(values).sum(axis=0)
        points.write(missing.filled(values))
    if missing.count.any():
        method = "exact" if given.error else given.method
        missing.blocked = missing.count * blocked_depths(depths, overburden, **dips, method=method)
    cause = "unphysical (a station is not above the reflector)"
    missing.report(cause + " or have an exact distance of zero" * given.error)


def _site(given: Given) -> Site:
    """A survey's x is east of the map's origin, unless the parameters say otherwise."""
    stated = given.take(*(name for name in Line._fields if name in given))
    return Site(Line()._asdict() | stated)


def _velocities(given: Given, site: Site) -> tuple[Field, Field]:
    """Vp and Vs, or any two numbers in their ratio."""
    if "vpvs" not in given and "vp" in given and "vs" in given:
        return given.field("vp", site), given.field("vs", site)
    if "vpvs" not in given or "vp" in given or "vs" in given:
        raise InputError("the velocities are missing or given twice; give vpvs=, or vp= and vs=")
    ratio = given.field("vpvs", site)
    if not ratio.is_constant:
        raise InputError(f"{ratio.name} varies, and a ratio alone bends no ray; give vp= and vs=")
    require_vpvs("vpvs", ratio.bounds[0])
    return as_field(ratio.bounds[0], "vpvs"), as_field(1.0, "vs")


def _way(grid: Grid) -> Way:
    """How an axis of the input is split, of which the parameters give this ``grid``."""
    keys = " ".join(f"{key}{grid.name}=" for key in "nod" if getattr(grid, key) is not None)
    return Way(int(grid.name), keys and f"{keys} would overrule each part's; set it in the input")


def _input_grid(job: Job) -> tuple[Axis, ...]:
    """The first two axes of the input, unless ``n1=`` stands in for it."""
    if "n1" in job.given:
        return Axis(1), Axis(1)
    if not job.has("data"):
        raise InputError("there is no grid; give n1= o1= d1= n2= o2= d2=, or a file as < grid.rsf")
    grid = job.input
    job.split.allow({number: _way(job.given.grid(str(number), "")) for number in (1, 2)})
    if not grid.is_seekable:  # a pipe is read to its end, so that its writer succeeds
        for first in range(0, grid.size, _BLOCK_POINTS):
            grid.read_raw([min(_BLOCK_POINTS, grid.size - first)])
    return grid.leading(2)
