"""Where a P wave converts to S, for a grid of depths and offsets."""

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array, require_choice, require_memory, require_vpvs
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.conversion.overburden import Overburden, earth_of, legs_of
from slantwave.conversion.points.bent_rays import trace_rays
from slantwave.conversion.points.straight_rays import METHODS, straight_points
from slantwave.conversion.points.survey import SurveyPoints
from slantwave.earth.dips import slope_field
from slantwave.surveys.cubes import CubeSurvey
from slantwave.surveys.survey import runs

_TABULATED_DEPTHS = 2048


def conversion_points(
    depths: ArrayLike,
    offsets: ArrayLike,
    medium: float | Overburden,
    *,
    dip: float | Field | None = None,
    slope: float | Field | None = None,
    method: str = "exact",
) -> Floats:
    """The signed distance from the source to the conversion point.

    Parameters
    ----------
    depths
        Of the conversion point itself: a number or a list.
    offsets
        Receiver minus source: a number or a list.
    medium
        Vp/Vs, for constant velocities and stations at depth 0; or an `Overburden`.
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
    require_choice("method", method, METHODS)
    z = real_array("depths", depths, [], np.float64).ravel()
    offset = real_array("offsets", offsets, [], np.float64).ravel()
    require_memory("the grid", 250 * z.size * offset.size, "take fewer depths or offsets at a time")
    shape = (*np.shape(offsets), *np.shape(depths))
    if not z.size * offset.size:
        return np.empty(shape)
    if not isinstance(medium, Overburden):
        require_vpvs("vpvs", medium)
        medium = Overburden(medium, 1.0)

    tilt = slope_field(dip, slope) or as_field(0.0, "dip")
    if not tilt.is_layered:
        raise InputError(f"{tilt.name} varies with x, which this grid lacks; window one position")
    slopes = tilt.profile(np.maximum(z, min(medium.datum, z.max())))
    if not earth_of(medium).is_isotropic:
        return _anisotropic(z, offset, medium, tilt, method).reshape(shape)
    if medium.sz == medium.rz and z.max() > medium.datum:
        down, up = legs_of(medium, float(z.max()))
        if len(down) == len(up) == 1:
            vpvs = float(up.reference[0] / down.reference[0])
            points = straight_points(method, offset[:, None], z - medium.datum, slopes, vpvs)
            return points.reshape(shape)
    return trace_rays(method, medium, offset, z, slopes[:, None])["distance"].reshape(shape)


def blocked_depths(
    z: Floats, medium: Overburden, dip: Field | None, slope: Field | None, method: str
) -> Mask:
    """At which of the depths ``z`` a faster layer turns back the rays of a dipping reflector.

    A trace of zero offset has a ray to any reflector in uniform rock. So where it has none, the
    layers are the cause.
    """
    points = conversion_points(z, 0, medium, dip=dip, slope=slope, method=method)
    return np.isnan(points) & (z > medium.datum)


def _anisotropic(
    z: Floats, offset: Floats, medium: Overburden, slope: Field, method: str
) -> Floats:
    """The points of one shot with these offsets."""
    shot = CubeSurvey(Axis(offset.size), Axis(1), lambda u, v: (v, offset[u.astype(np.intp)]))
    points, under = np.full((offset.size, z.size), np.nan), np.flatnonzero(z > medium.datum)
    for run in runs(range(under.size), _TABULATED_DEPTHS):
        found = SurveyPoints(shot, medium, z[under[run]], slope=slope, method=method)
        points[:, under[run]] = found.points()[:, 0]
    return points
