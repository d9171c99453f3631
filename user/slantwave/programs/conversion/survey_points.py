"""The work of sfdacp on a survey: its traces' conversion points on the map, and their fold."""

from dataclasses import replace
from typing import Any

import numpy as np

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, note
from slantwave.conversion import SurveyPoints
from slantwave.conversion.points.survey import FoldMap
from slantwave.earth import Earth
from slantwave.earth.dips import sections_of
from slantwave.programs.conversion.missing_points import MissingPoints
from slantwave.programs.jobs import Job
from slantwave.programs.precision import needs_double
from slantwave.programs.recordings import planned
from slantwave.recordings.trace_sets import TraceSet
from slantwave.surveys.maps import on_map
from slantwave.surveys.survey import bounds_of


def write_survey_points(job: Job, earth: Earth, dips: dict[str, Any]) -> None:
    """Write the points of the job's survey, by depth, east or north, and trace."""
    given = job.given
    if given.error or given.grid("2", "").is_given:
        raise InputError("head= gives the offsets; leave out n2=, o2=, d2= and error=")
    traces, z = planned(job, areal=True).stations(), given.grid("1", "Depth").axis(given.unit or "")
    z = replace(z, unit=traces.length_unit(z, *earth.fields, *map(sections_of, dips.values())))
    options = dips | given.take("method", "maxangle")
    found, fold = SurveyPoints(traces.survey, earth, z.values, **options), _Fold(job, traces, z)
    double = _needs_double(traces, z) if given.double is None else given.double

    points, missing = job.output(), MissingPoints(z, traces.survey.count, given.fill)
    axes, dtype = [z, Axis(2, label="East, north"), *traces.layout], float if double else np.float32
    points.start((), axes, dtype=dtype, keys={"label": "Position", "unit": z.unit}, allow_nan=True)
    done = 0
    for block in found.stream():
        run, done = slice(done, done + len(block)), done + len(block)
        if fold.map:
            fold.map.add(block)
        if (is_missing := np.isnan(block[:, 0])).any():
            missing.count += is_missing.sum(axis=0)
            missing.blocked += (is_missing & found.blocked(run)).sum(axis=0)
        points.write(missing.filled(on_map(traces.survey, block)))
    fold.write()
    if double:
        note("the points are in double precision; stock programs need double=n")
    missing.report("dead, past maxangle= or unphysical")


class _Fold:
    """The output of ``fold=``, whose bins by default cover the stations. It may be unwanted."""

    def __init__(self, job: Job, traces: TraceSet, z: Axis) -> None:
        x, y = job.given.grid("x", "X"), job.given.grid("y", "Y").filled(None, None, job.given.dx)
        self.map: FoldMap | None = None
        if "fold" not in job.given:
            if x.is_given or y.is_given:
                raise InputError("bins are given but no file for their fold; name one with fold=")
            return
        bounds = bounds_of(traces.survey)
        self._x, self._y = (
            x.covering(bounds.sx, bounds.gx).axis(),
            y.covering(bounds.sy, bounds.gy).axis(),
        )
        traces.length_unit(z, self._x, self._y)
        self.map, self._output = FoldMap(self._x, self._y, z.n), job.extra("fold")
        assert self._output
        axes = [replace(axis, unit=z.unit) for axis in (z, self._x, self._y)]
        self._output.start((), axes, keys={"label": "Fold", "unit": "", **traces.keys})

    def write(self) -> None:
        if self.map and self._output:
            x, y = self._x, self._y
            if not self.map.counts.any():
                raise InputError(
                    f"no point falls in the bins, which cover x={x.o:.7g} to {x.last:.7g} and "
                    f"y={y.o:.7g} to {y.last:.7g}; leave out nx=, ox=, ny= and oy="
                )
            self._output.write(self.map.counts)


def _needs_double(traces: TraceSet, z: Axis) -> bool:
    bounds = bounds_of(traces.survey)
    corners = np.array([[np.r_[bounds.sx, bounds.gx], np.r_[bounds.sy, bounds.gy]]])
    return needs_double(on_map(traces.survey, corners), float(np.abs(z.values).max()))
