"""Where a P wave converts to S, for a grid of depths and offsets."""

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array, require_choice, require_memory, require_vpvs
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, Model, as_field
from slantwave.conversion.points.bent_rays import trace_rays
from slantwave.conversion.points.laws import LAWS
from slantwave.conversion.points.straight_rays import straight_points
from slantwave.conversion.points.survey import SurveyPoints
from slantwave.earth.dips import Dip, slope_field
from slantwave.earth.legs import ray_legs
from slantwave.earth.levels import Levels
from slantwave.earth.model import (
    AnyEarth,
    Earth,
    as_earth,
    is_earth,
    require_layered,
    station_depths,
)
from slantwave.surveys.cubes import CubeSurvey
from slantwave.surveys.survey import runs

_TABULATED_DEPTHS = 2048
"""Anisotropic rays are tabulated for so many depths at a time, which take about 70 MB."""


def conversion_points(
    depths: ArrayLike,
    offsets: ArrayLike,
    medium: AnyEarth,
    *,
    dip: Dip = None,
    slope: Dip = None,
    method: str = "exact",
) -> Floats:
    """The distance from the source to the conversion point, positive toward +x.

    Parameters
    ----------
    depths
        The depths of the point itself: a number or a list.
    offsets
        Receiver minus source: a number or a list.
    medium
        A number, which is Vp/Vs; or an `Earth` that varies with depth alone. The stations are at
        depth 0, unless an `Overburden` gives their depths.
    dip, slope
        In degrees or as dz/dx, positive where the reflector deepens toward +x: a number, or a
        `Field` of depth alone. The paper's θ is minus the dip.
    method
        ``exact`` obeys Snell's law. ``dacp`` puts tangents in place of its sines, ``adacp`` is
        linear in offset, and ``acp`` is that with the dip ignored.

    Returns
    -------
    Shape ``(offsets, depths)``, without the dimension of either that is a number. NaN marks a
    point whose reflector does not lie below both stations.
    """
    require_choice("method", method, LAWS)
    z = real_array("depths", depths, [], np.float64).ravel()
    offset = real_array("offsets", offsets, [], np.float64).ravel()
    require_memory("the grid", 250 * z.size * offset.size, "take fewer depths or offsets at a time")
    shape = (*np.shape(offsets), *np.shape(depths))
    if not z.size * offset.size:
        return np.empty(shape)
    earth, levels = _earth_or_ratio(medium), Levels(*station_depths(medium))
    require_layered(earth, "give a number or a function of depth")

    tilt = slope_field(dip, slope) or as_field(0.0, "dip")
    if not tilt.is_layered:
        raise InputError(f"{tilt.name} varies with x, which this grid lacks; window one position")
    slopes = tilt.profile(np.maximum(z, min(levels.datum, z.max())))
    if not earth.is_isotropic:
        return _anisotropic(z, offset, earth, levels, tilt, method).reshape(shape)
    if levels.sz == levels.rz and z.max() > levels.datum:
        down, up = ray_legs(earth, *levels, float(z.max()))
        if len(down) == len(up) == 1:
            vpvs = float(up.reference[0] / down.reference[0])
            points = straight_points(method, offset[:, None], z - levels.datum, slopes, vpvs)
            return points.reshape(shape)
    return trace_rays(method, earth, levels, offset, z, slopes[:, None])["distance"].reshape(shape)


def blocked_depths(z: Floats, medium: AnyEarth, dip: Dip, slope: Dip, method: str) -> Mask:
    """At which of the depths ``z`` a faster layer turns back the rays of a dipping reflector.

    A trace of zero offset has a ray to any reflector in uniform rock. So where it has none, the
    layers are the cause.
    """
    points = conversion_points(z, 0, medium, dip=dip, slope=slope, method=method)
    return np.isnan(points) & (z > max(station_depths(medium)))


def _earth_or_ratio(medium: AnyEarth) -> Earth:
    """The `Earth` of a ``medium``. A lone model is Vp/Vs here, where elsewhere it is Vp."""
    if is_earth(medium):
        return as_earth(medium)
    ratio = as_field(cast(Model, medium), "vpvs")
    if not ratio.is_constant:
        raise InputError(f"{ratio.name} varies, and a ratio alone bends no ray; give Earth(vp, vs)")
    require_vpvs("vpvs", ratio.bounds[0])
    return Earth(ratio.bounds[0], 1.0)


def _anisotropic(
    z: Floats, offset: Floats, earth: Earth, levels: Levels, slope: Field, method: str
) -> Floats:
    """The points under anisotropy, as those of a survey of one shot with these offsets."""
    line = CubeSurvey(Axis(offset.size), Axis(1), lambda u, v: (v, offset[u.astype(np.intp)]))
    shot = line.lowered(*levels)
    points, under = np.full((offset.size, z.size), np.nan), np.flatnonzero(z > levels.datum)
    for run in runs(range(under.size), _TABULATED_DEPTHS):
        found = SurveyPoints(shot, earth, z[under[run]], slope=slope, method=method)
        points[:, under[run]] = found.points()[:, 0]
    return points
