"""The reflection times and points of any survey over a known surface."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers
from slantwave.common.checks import require_choice, require_memory
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.inverse_rays.map_units import require_one_frame
from slantwave.inverse_rays.modelling.fermat import MOST_ARRIVALS, POINT_COLUMNS, find_reflections
from slantwave.inverse_rays.modelling.lines import BYTES_PER_TRACE, TRACE_COLUMNS
from slantwave.inverse_rays.picks import DEPTH_COLUMNS, agreed_depths, table_cube
from slantwave.inverse_rays.rays.surfaces import Interfaces, Surface, as_surface, named_interfaces
from slantwave.inverse_rays.rays.velocity_model import (
    Velocity,
    VelocityModel,
    as_layers,
    require_in_order,
)
from slantwave.inverse_rays.records import as_table
from slantwave.surveys.maps import heading
from slantwave.surveys.survey import AnySurvey, Survey, as_survey

_BYTES_PER_NODE = 250  # of the spline, the quadtree, and what building them takes


@dataclass(frozen=True, eq=False)
class Reflections:
    """Modelled rays, a row each, in the order of their traces and then of their times.

    Parameters
    ----------
    picks
        Line, sx, sy, rx, ry and the two-way time in seconds, as `image_picks` takes them. If
        any station is not at depth zero, sz and rz follow.
    points
        The reflection point's x, y and z, and the reflector's unit normal there, pointing down.
    traces
        The number, from 0, of the survey's trace that each ray belongs to.

    Examples
    --------
    >>> from slantwave import Axis
    >>> from slantwave.inverse_rays import Surface, model_picks
    >>> axis = Axis(2, 0, 1000)
    >>> flat = Surface([[400, 400], [400, 400]], axis, axis)
    >>> rays = model_picks(flat, [(1, 100, 500, 700, 500)], vel=2000)
    >>> rays.points[0, :3].round(3).tolist(), rays.picks[:, 5].round(6).tolist()
    ([400.0, 500.0, 400.0], [0.5])
    """

    picks: Floats
    points: Floats
    traces: Integers

    def __repr__(self) -> str:
        return f"Reflections of {len(self.picks)} rays, on {len(np.unique(self.traces))} traces"


def model_picks(
    surface: Surface | Cube,
    survey: ArrayLike | AnySurvey,
    vel: Velocity,
    *,
    arrivals: str = "first",
    above: Interfaces = (),
    sz: ArrayLike = 0.0,
    rz: ArrayLike = 0.0,
) -> Reflections:
    """The P-P reflection times and points of a survey.

    Parameters
    ----------
    surface
        The reflector: a `Surface`, or a `Cube` of depth over x and y. A ray that would meet it off
        its grid, or pass under it, is left out.
    survey
        A row of line, sx, sy, rx, ry for each trace; or any `Survey`, or traces that have one.
        That is taken as line 1, on the map: x is its stations' east and y their north. Its dead
        traces give no pick, and its delays do not count, since times are from the shot.
    vel
        The velocity over the reflector, in the coordinates' unit per second: a number, a `Field`
        or a `Cube` over depth, or an isotropic earth, whose Vp is taken. With ``above``, give a
        list with an item for each layer from the top, of which only the first may vary.
    arrivals
        Each trace's ``"first"`` reflection, or ``"all"`` of them (the earliest 32), in order.
    above
        Interfaces over the reflector, top first, each a `Surface` or a `Cube`. A ray that would
        cross one off its grid is left out.
    sz, rz
        The depths of the sources and the receivers, positive down: a number, or one for each trace.
        An `Overburden` may give them instead. They are added to any that a `Survey` has.

    Returns
    -------
    Reflections
        The picks and their true reflection points. Its documentation has an example.
    """
    require_choice("arrivals", arrivals, ("first", "all"))
    (layers, earth_depths), maps = as_layers(vel), named_interfaces(above)
    require_one_frame({"surface": surface, "survey": table_cube(survey), **maps}, layers)
    model = VelocityModel.of(layers, [as_surface(each, name) for name, each in maps.items()])
    surface = as_surface(surface, "surface")
    require_in_order([*model.interfaces, surface])
    model.require_profile_to(float(np.median(surface.depth)))

    stations = _table_or_survey(survey)
    count = stations.count if isinstance(stations, Survey) else len(stations)
    size = _BYTES_PER_NODE * surface.depth.size + BYTES_PER_TRACE * count
    require_memory("tracing these rays", size, "window the surface or the survey")
    depths = agreed_depths(_depths_by_trace(sz, rz, count), earth_depths)
    traces, depths, live = _live_traces(stations, depths)

    wanted = 1 if arrivals == "first" else MOST_ARRIVALS
    counts, rays = find_reflections(surface, model, traces, depths, wanted)
    if not len(rays):
        x, y = surface.x, surface.y
        raise InputError(
            f"no ray reflects within the surface, which covers x from {x.o:.9g} to {x.last:.9g} "
            f"and y from {y.o:.9g} to {y.last:.9g}; put the lines over it, in the same units, "
            "with their stations above it and inside the map of any interface"
        )
    rows = np.repeat(np.arange(len(traces)), counts)
    picks = [traces[rows], rays[:, -1], *([depths[rows]] if depths.any() else [])]
    return Reflections(np.column_stack(picks), rays[:, : len(POINT_COLUMNS)].copy(), live[rows])


def _table_or_survey(survey: Any) -> Floats | Survey:
    """A caller's survey as a `Survey` if it has one, and otherwise as rows of `TRACE_COLUMNS`."""
    if isinstance(survey, Survey) or hasattr(survey, "survey"):
        return as_survey(survey)
    cube, wanted = table_cube(survey), ",".join(TRACE_COLUMNS)
    if cube is not None and (names := cube.keys.get("columns") or wanted) != wanted:
        raise InputError(f"the survey has the columns {names}; give {wanted} alone")
    return as_table("the survey", survey, TRACE_COLUMNS)


def _depths_by_trace(sz: ArrayLike, rz: ArrayLike, count: int) -> Floats:
    """A row of sz and rz for each of ``count`` traces."""
    try:
        depths = np.broadcast_to(np.stack(np.broadcast_arrays(sz, rz), axis=-1), (count, 2))
    except ValueError:
        raise InputError(
            "sz or rz has the wrong shape; give a depth, or one for each trace"
        ) from None
    return as_table("sz or rz", depths, DEPTH_COLUMNS)


def _live_traces(survey: Floats | Survey, depths: Floats) -> tuple[Floats, Floats, Integers]:
    """The `TRACE_COLUMNS` of the live traces, the depths of their stations, and their numbers."""
    if not isinstance(survey, Survey):
        return survey, depths, np.arange(len(survey))
    geometry = survey.geometry()
    live = np.flatnonzero(geometry.live)
    geometry, along = geometry.take(live), complex(*heading(survey.azimuth))
    while hasattr(survey, "survey"):  # lowering a survey wraps it, and hides its origin
        survey = survey.survey
    origin = complex(getattr(survey, "east", 0.0), getattr(survey, "north", 0.0))
    source = origin + along * (geometry.sx + 1j * geometry.sy)
    receiver = origin + along * (geometry.gx + 1j * geometry.gy)
    traces = np.c_[np.ones(len(live)), source.real, source.imag, receiver.real, receiver.imag]
    return traces, depths[live] + np.c_[geometry.sz, geometry.gz], live
