"""The call of sfinvraymod."""

from typing import Any

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError, note
from slantwave.inverse_rays import model_picks, shoot_lines
from slantwave.inverse_rays.modelling.fermat import POINT_COLUMNS
from slantwave.inverse_rays.modelling.lines import TRACE_COLUMNS, live_traces, require_two_points
from slantwave.programs.calls import call
from slantwave.programs.given import Given
from slantwave.programs.inverse_rays.layers import LayerStack
from slantwave.programs.jobs import ROWS, Job
from slantwave.programs.precision import IN_DOUBLES, needs_double
from slantwave.recordings.picks import read_lines, read_survey
from slantwave.recordings.stations import DEPTHS, StationTable, TableOptions
from slantwave.rsf.rows import write_rows
from slantwave.surveys.survey import as_survey, is_survey
from slantwave.tables.table import PICKS

_OF_LINES = ("lines", "ds", "nh", "dh", "oh", "feather")


@call
def invraymod(job: Job) -> None:
    """Model reflection times from a gridded surface, as sfinvraymod.

    Parameters
    ----------
    data
        A `Cube`, or an RSF file, of the reflector's depth, with x on axis 1 and y on axis 2.
    earth
        Any earth, or a list of the layers' velocities, in place of ``vel=``. ``lines=`` takes a
        `Cube` of rows too, and ``survey=`` that or any survey.

    Returns
    -------
    Result
        A row for each reflection, for `invray`, with ``points`` and ``csv`` if they are asked for.
    """
    given = job.given
    if given.noise < 0 or given.seed < 0:
        raise InputError("noise= or seed= is negative; give zero or more")
    layers = LayerStack(given, reflector=job.input)
    *above, surface = layers.surfaces
    stations, traces = _traces(given, layers.crs())
    keys = stations.keys | {"unit": layers.unit(stations.unit)}
    truth = job.extra("points", ROWS, keys)
    listing, picks = job.table("csv", keys), job.output()

    depths = given.take(*DEPTHS) if "lines" in given else stations.columns
    sz, rz = (0.0 if depths.get(name) is None else depths[name] for name in DEPTHS)
    rays = model_picks(
        surface, traces, layers.velocities, arrivals=given.arrivals, above=above, sz=sz, rz=rz
    )
    columns, random = (*PICKS, *DEPTHS)[: rays.picks.shape[1]], np.random.default_rng(given.seed)
    rays.picks[:, PICKS.index("t")] += given.noise * random.standard_normal(len(rays.picks))
    if (double := given.double) is None:
        double = needs_double(traces[:, 1:], surface.depth.mean(), traces[:, 0])
    if truth:
        write_rows(truth, "Pick", POINT_COLUMNS, rays.points, double, keys)
    write_rows(picks, "Pick", columns, rays.picks, double, keys)
    if listing:
        listing.write(columns, rays.picks, stations.table.names)
    if double and given.verb is not False:
        note(IN_DOUBLES)
    if missing := len(traces) - 1 - np.count_nonzero(np.diff(rays.traces)):
        note(f"{missing} of {len(traces)} traces have no reflection on the grid, and no pick")


def _traces(given: Given, crs: str) -> tuple[StationTable, Floats]:
    """The table that was read, and a row of `TRACE_COLUMNS` for each trace."""
    if "survey" in given and not any(name in given for name in _OF_LINES):
        options = TableOptions(crs=crs, sz=given.sz, rz=given.rz, columns=given.columns)
        stations = read_survey(_as_table(given.survey), options)
        return stations, stations.stacked(*TRACE_COLUMNS)
    is_whole = all(name in given for name in ("lines", "ds", "nh")) and (
        "dh" in given or given.nh == 1
    )
    if "survey" in given or not is_whole:
        raise InputError(
            "the geometry is incomplete or given twice; "
            "give lines= with ds=, nh= and dh=, or else survey= with none of them"
        )
    bends = read_lines(given.lines, TableOptions(crs=crs, columns=given.columns))
    if any(bends.columns[name].any() for name in DEPTHS if name in bends.columns):
        raise InputError("lines= has depths; give them as sz= and rz=, or in survey=")
    tracks = bends.stacked("line", "sx", "sy")
    require_two_points(tracks, lambda row: bends.table.line_of(bends.rows[row]))
    return bends, shoot_lines(tracks, given.ds, given.grid("h", "offset").axis(), given.feather)


def _as_table(survey: Any) -> object:
    """``survey``, or if that is a `Survey`, a table of its live traces as one line on the map."""
    if not is_survey(survey):
        return survey
    traces, depths, _ = live_traces(as_survey(survey))
    return Cube(np.c_[traces, depths], (Axis(len(TRACE_COLUMNS) + len(DEPTHS)), Axis(len(traces))))
