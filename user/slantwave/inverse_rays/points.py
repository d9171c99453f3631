"""Reflection points, from each pick's fitted time and its facet's normal."""

import math

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.kernels import kernel
from slantwave.common.threads import shares, threaded_each
from slantwave.inverse_rays.equations import (
    in_profile_frame,
    in_survey_frame,
    point_on_plane,
    reflection_time,
    vertical_component,
)
from slantwave.inverse_rays.facets import END, MIDDLE, START, Facets
from slantwave.inverse_rays.moveout import TERMS, Layer, evaluate, touching_plane
from slantwave.inverse_rays.normals import Normals
from slantwave.inverse_rays.pairing import ACCEPTED, BY_NORMAL, BY_RAY_LENGTH
from slantwave.inverse_rays.records import Records, named

COLUMNS = ("x", "y", "z", "nx", "ny", "nz", "misfit", "zerror", "xyerror", "vel", "line", "pick")
"""The columns of a table of points."""

_MODEL_ERROR = 0.3
"""What the polynomial of a curved branch may leave of its true times, in units of their noise."""


def place_points(
    facets: Facets, layer: Layer, normals: Normals, ttol: Floats, vel_error: float
) -> Floats:
    """The table of points, in the order of their picks.

    ``ttol`` is each gather's limit on the misfit of eq. 9, and ``vel_error`` the velocity's
    relative error. A facet that gives no point has its fate changed.
    """
    table = np.zeros((len(facets.gathers.time), len(COLUMNS)))
    points, given = named(table, COLUMNS), (facets, layer, normals, ttol, float(vel_error))
    parts = shares(len(facets.branch))
    threaded_each(lambda part: _place(*given, (part.start, part.stop), points), parts)
    return table[: _close_up(points)]


@kernel
def _place(
    facets: Facets,
    layer: Layer,
    normals: Normals,
    ttol: Floats,
    vel_error: float,
    part: tuple[int, int],
    points: Records,
) -> None:
    """Give each pick of the accepted facets in ``part`` its point, in the row of that pick."""
    gathers, members, (fits, spans, _) = facets.gathers, facets.branches.picks, facets.moveouts
    terms = np.empty((2, TERMS))
    for facet in range(part[0], part[1]):
        if normals.fates[facet] != ACCEPTED:
            continue
        branch, gather, span = facets.branch[facet], facets.gather[facet], facets.spans[facet]
        shot, station, rolls = gathers.shots[gather], normals.stations[facet], normals.roll[facet]
        fit, count, vel = fits[branch], layer.terms[branch], layer.vel[branch]
        # Work in the frame of the facet, which a crooked spread turns from that of its gather.
        cos, sin = in_profile_frame(station.hx, station.hy, shot.hx, shot.hy)
        rise, bend = rolls[END] - rolls[START], rolls[END] + rolls[START] - 2 * rolls[MIDDLE]
        unfitted = _MODEL_ERROR * shot.noise if count > 2 else 0.0
        fate = BY_NORMAL
        for k in members[facets.starts[facet] : facets.starts[facet + 1]]:
            u = gathers.along[k]
            value, slope = evaluate(fit, spans[branch], count, vel, u, terms)
            place = (u - span.middle) / span.half if span.half else 0.0
            roll = rolls[MIDDLE] + place * (rise + place * bend) / 2
            advance, drift = in_profile_frame(1.0, slope.across, cos, sin)
            ahead, aside = in_profile_frame(u, value.across, cos, sin)
            turn = drift / advance  # the tangent of the spread's angle with the facet, here
            h, cosine = touching_plane(
                value.f, slope.f / advance, ahead, aside - ahead * turn, roll
            )
            cosine -= roll * turn
            nz = vertical_component(cosine, roll)
            rx, ry = in_profile_frame(u, gathers.across[k], cos, sin)
            x, y, z = point_on_plane(h, (cosine, roll, nz), rx, ry)
            if not (z > 0 and value.f > 0):
                continue
            time = reflection_time((0.0, 0.0, 0.0), (x, y, z), (rx, ry, 0.0), vel)
            if not abs(gathers.time[k] - time) <= ttol[gather]:
                fate = fate if fate == ACCEPTED else BY_RAY_LENGTH
                continue
            fate, point, distance = ACCEPTED, points[gathers.row[k]], z / nz
            # These are variances. A normal that is wrong by e slides the point along the reflector,
            # and lifts it by a multiple of e² / 2, whose mean square is 3/4 of (var e)².
            tilt = normals.error[facet] ** 2 + vel**4 * slope.variance / (16 * h * h)
            lift = 0.75 * (distance * tilt * normals.convexity[facet]) ** 2
            systematic = 4 * value.squared_time * (unfitted**2 + value.squared_time * vel_error**2)
            timing = (value.variance + systematic) * (vel * vel * distance / (2 * value.f)) ** 2
            dx, dy = in_survey_frame(x, y, station.hx, station.hy)
            point.x, point.y, point.z = shot.x + dx, shot.y + dy, z
            point.nx, point.ny = in_survey_frame(cosine, roll, station.hx, station.hy)
            point.nz, point.misfit = nz, gathers.time[k] - time
            point.zerror, point.xyerror = math.sqrt(timing + lift) / nz, distance * math.sqrt(tilt)
            point.vel, point.line, point.pick = vel, shot.line, gathers.row[k]
        normals.fates[facet] = fate


@kernel
def _close_up(points: Records) -> int:
    """Move the rows that hold a point to the front, and count them. A mask would copy them all."""
    count = 0
    for row in range(len(points)):
        if points[row].z > 0:
            points[count] = points[row]
            count += 1
    return count
