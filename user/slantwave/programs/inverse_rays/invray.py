"""The call of sfinvray."""

from dataclasses import asdict

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, note
from slantwave.inverse_rays import Criteria, Image, image_picks
from slantwave.inverse_rays.maps.binned import covering_axes, labelled_maps
from slantwave.inverse_rays.results import describe
from slantwave.programs.calls import call
from slantwave.programs.given import Given
from slantwave.programs.inverse_rays.layers import LayerStack
from slantwave.programs.jobs import Job
from slantwave.programs.precision import IN_DOUBLES, needs_double, warn_if_rounded
from slantwave.recordings.picks import in_seconds, picks_of, shot_numbers, was_read, within_offset
from slantwave.recordings.stations import DEPTHS, ENDS, StationTable, TableOptions
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import Sink
from slantwave.rsf.rows import is_text, write_rows
from slantwave.tables.table import PICKS

_MAPS = ("surface", "surferror", "depth", "density", "spread", "zerror")
_MASKS = ("mindensity", "maxspread", "maxzerror")


@call
def invray(job: Job) -> None:
    """Image a 3-D reflector by inverse rays, from times picked on 2-D lines, as sfinvray.

    Parameters
    ----------
    data
        The picks: what `read_picks` gives, a `Cube` of rows, or the path of a text or RSF file.
    earth
        Any earth, or a list of the layers' velocities, in place of ``vel=``. By default one
        velocity is fitted. ``above=`` takes a list of maps.

    Returns
    -------
    Result
        A row for each point, indexed by the columns' names, as in ``points["z"]``. Its ``keys``
        hold the report. With it are whichever of the maps ``surface``, ``surferror``, ``depth``,
        ``density``, ``spread`` and ``zerror``, and of the tables ``csv`` and ``shifts``, are asked
        for.
    """
    given = job.given
    criteria = Criteria(**given.take("radius", "htol", "atol", "ttol"))
    if any(name in given for name in _MASKS) and "depth" not in given:
        raise InputError("the masks act on the depth map alone; give depth=, or leave them out")
    layers = LayerStack(given)
    picks = _picks(job, layers)
    unit = layers.unit(picks.unit)
    plan, frame = [Axis(1, label=name, unit=unit) for name in "xy"], picks.keys | {"unit": unit}
    maps = {name: output for name in _MAPS if (output := job.extra(name, plan, frame))}
    listing, shifts = job.table("csv", frame), job.table("shifts")
    points = None if (listing or shifts or maps) and job.is_at_terminal else job.output()

    image = image_picks(
        picks.stacked(*PICKS, *(name for name in DEPTHS if name in picks.columns)),
        layers.velocities or None,
        criteria=criteria,
        above=layers.surfaces,
        shots=shot_numbers(picks),
        **given.take("fit", "method", "mistie", "velerror", "partners"),
    )
    notes, imaged = describe(image, picks.table.names).splitlines(), image["pick"].astype(np.intp)
    image["pick"][:] = picks.rows[imaged]
    if picks.stored == np.float32:
        warn_if_rounded(picks.stacked(*ENDS), _typical_depth(image))
    if maps:
        # As an interface of above=, a surface must reach as far as the stations.
        is_kriged = maps.keys() & {"surface", "surferror"}
        ends = picks.stacked(*ENDS)[np.unique(imaged)] if is_kriged else None
        _write_maps(given, image, maps, ends, unit, picks.crs)
    if points:
        double = _needs_double(image, picks) if given.double is None else given.double
        report = asdict(image.report)
        if "partners" not in given:  # the header names it only where a pick has several rows
            del report["partners"]
        keys = picks.keys | {"unit": unit} | report.pop("criteria") | report
        write_rows(points, "Point", image.columns, image.points, double, keys)
        notes += [IN_DOUBLES] * double
    if listing:
        listing.write(image.columns, image.points, picks.table.names)
    if shifts:
        shifts.write(image.shift_columns, image.shifts, picks.table.names)
    if given.verb is not False:
        for line in notes + [f"x and y are in {picks.crs}"] * bool(picks.crs):
            note(line)


def _picks(job: Job, layers: LayerStack) -> StationTable:
    """The job's picks in seconds. The top layer's speed shows coordinates that are degrees."""
    given = job.given
    key, table = ("picks", given.picks) if "picks" in given else ("", job.take("data"))
    if table is None:
        table = job.input
    elif not (key or is_text(table) or was_read(table)):
        table = job.continuing(open_rsf("", table))
    crs = layers.crs(str(given.crs or ""))
    options = TableOptions(given.unit or "", crs, **given.take("sz", "rz", "null", "columns"))
    picks = picks_of(key, table, options, given.horizon)
    speed = layers.velocities[0].bounds[0] if layers.velocities else 0
    return within_offset(in_seconds(picks, given.tunit, speed), given.maxoffset)


def _write_maps(
    given: Given, image: Image, maps: dict[str, Sink], ends: Floats | None, unit: str, crs: str
) -> None:
    x, y = covering_axes(image, given.grid("x", "x"), given.grid("y", "y"), unit, ends)
    masks = given.take(*(name for name in _MASKS if name in given))
    for name, (values, keys) in labelled_maps(image, x, y, maps, masks, given.empty).items():
        maps[name].start((x, y), keys=keys | ({"crs": crs} if crs else {}))
        maps[name].write(values)


def _needs_double(image: Image, picks: StationTable) -> bool:
    """Whether the picks came in doubles, or single precision would round the points."""
    counts = image["line"], image["pick"]
    is_wide = needs_double(image.points[:, :2], _typical_depth(image), *counts)
    return bool(picks.stored == np.float64 or is_wide)


def _typical_depth(image: Image) -> float:
    return float(np.mean(np.abs(image["z"])))
