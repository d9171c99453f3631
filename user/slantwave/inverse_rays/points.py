"""Reflection points, from each pick's fitted time and its facet's normal."""

import math

import numpy as np

from slantwave.common.arrays import Array, Floats
from slantwave.common.kernels import inlined, kernel
from slantwave.common.threads import shares, threaded_each
from slantwave.inverse_rays.facets import HEADING_X, HEADING_Y, Facets
from slantwave.inverse_rays.moveout import (
    ACROSS,
    SQUARED_OFFSET,
    SQUARED_TIME,
    TERMS,
    VARIANCE,
    Layer,
    evaluate,
    touching_plane,
)
from slantwave.inverse_rays.normals import Normals
from slantwave.inverse_rays.pairing import ACCEPTED, BY_NORMAL, BY_RAY_LENGTH

COLUMNS = ("x", "y", "z", "nx", "ny", "nz", "misfit", "zerror", "xyerror", "vel", "line", "pick")
"""The columns of a table of points."""

_MODEL_ERROR = 0.3
"""What the polynomial of a curved branch may leave of its true times, in units of their noise."""


def place_points(
    facets: Facets, layer: Layer, normals: Normals, tolerance: Floats, vel_error: float
) -> Floats:
    """The table of points, in the order of their picks.

    ``tolerance`` is each gather's limit on the misfit of eq. 9, and ``vel_error`` the velocity's
    relative error. A facet that gives no point has its fate changed.
    """
    gathers = facets.gathers
    points = np.zeros((len(gathers.time), len(COLUMNS)))
    shots = np.column_stack(
        [gathers.source, gathers.heading, gathers.line, tolerance, gathers.noise]
    )
    owners = (facets.starts, facets.branch, facets.gather, facets.spans)
    moveouts = (
        facets.moveouts.fits,
        facets.moveouts.spans,
        layer.terms,
        layer.vel,
        float(vel_error),
    )
    picks = (facets.branches.picks, gathers.row, gathers.along, gathers.across, gathers.time)
    solved = (normals.stations, normals.roll, normals.error, normals.convexity, normals.fates)
    threaded_each(
        lambda part: _place(part.start, part.stop, owners, shots, moveouts, picks, solved, points),
        shares(len(facets)),
    )
    return points[: _close_up(points)]


@inlined
def reflection_point(
    h: float, nx: float, ny: float, nz: float, rx: float, ry: float
) -> tuple[float, float, float]:
    """Where the ray from a source at the origin to (rx, ry) meets a plane at distance ``h``.

    Wang and Chang (2005), eqs. 6 to 8.
    """
    far = h - rx * nx - ry * ny
    share = h / (h + far)
    distance = h + share * (far - h)
    return share * rx + distance * nx, share * ry + distance * ny, distance * nz


@kernel
def _place(
    first: int,
    stop: int,
    owners: tuple[Array, Array, Array, Floats],
    shots: Floats,
    moveouts: tuple[Floats, Floats, Array, Floats, float],
    picks: tuple[Array, Array, Floats, Floats, Floats],
    solved: tuple[Floats, Floats, Floats, Floats, Array],
    points: Floats,
) -> None:
    starts, branches, gathers, spans = owners
    fits, fit_spans, counts, velocities, vel_error = moveouts
    members, rows, along, across, time = picks
    stations, rolls, errors, convexity, fates = solved
    terms, curves = np.empty((2, TERMS)), np.empty((2, 4))
    for facet in range(first, stop):
        if fates[facet] != ACCEPTED:
            continue
        branch, shot = branches[facet], shots[gathers[facet]]
        fit, fit_span, vel = fits[branch], fit_spans[branch], velocities[branch]
        # Work in the frame of the facet, which a crooked spread turns from that of its gather.
        hx, hy = stations[facet, HEADING_X], stations[facet, HEADING_Y]
        cos, sin = hx * shot[2] + hy * shot[3], hy * shot[2] - hx * shot[3]
        before, middle, after = rolls[facet, 0], rolls[facet, 1], rolls[facet, 2]
        unfitted = _MODEL_ERROR * shot[6] if counts[branch] > 2 else 0.0
        fate = BY_NORMAL
        for k in members[starts[facet] : starts[facet + 1]]:
            u = along[k]
            evaluate(fit, fit_span, counts[branch], u, terms, curves)
            place = (u - spans[facet, 0]) / spans[facet, 1] if spans[facet, 1] else 0.0
            roll = middle + place * (after - before + place * (after + before - 2 * middle)) / 2
            v, drift = curves[0, ACROSS], curves[1, ACROSS]
            advance = cos + drift * sin
            turn = (drift * cos - sin) / advance
            f = vel**2 * curves[0, SQUARED_TIME] - curves[0, SQUARED_OFFSET]
            slope = (vel**2 * curves[1, SQUARED_TIME] - curves[1, SQUARED_OFFSET]) / advance
            ahead = u * cos + v * sin
            h, cosine = touching_plane(f, slope, ahead, v * cos - u * sin - ahead * turn, roll)
            cosine -= roll * turn
            nz = np.sqrt(1 - cosine * cosine - roll * roll)
            rx, ry = u * cos + across[k] * sin, across[k] * cos - u * sin
            x, y, z = reflection_point(h, cosine, roll, nz, rx, ry)
            if not (z > 0 and f > 0):
                continue
            path = math.sqrt(x * x + y * y + z * z) + math.sqrt(
                (x - rx) ** 2 + (y - ry) ** 2 + z * z
            )
            misfit = time[k] - path / vel  # eq. 9
            if not abs(misfit) <= shot[5]:
                fate = fate if fate == ACCEPTED else BY_RAY_LENGTH
                continue
            fate = ACCEPTED
            # A wrong normal slides the point along the reflector, and lifts it at second order.
            distance = z / nz
            tilt = errors[facet] ** 2 + vel**4 * curves[1, VARIANCE] / (16 * h * h)
            lift = 0.75 * (distance * tilt * convexity[facet]) ** 2
            squared_time = curves[0, VARIANCE] + 4 * curves[0, SQUARED_TIME] * (
                unfitted**2 + curves[0, SQUARED_TIME] * vel_error**2
            )
            timing = squared_time * (vel * vel * distance / (2 * f)) ** 2
            point = points[rows[k]]
            point[0], point[1], point[2] = shot[0] + x * hx - y * hy, shot[1] + x * hy + y * hx, z
            point[3], point[4], point[5] = cosine * hx - roll * hy, cosine * hy + roll * hx, nz
            point[6] = misfit
            point[7] = math.sqrt(timing + lift) / nz
            point[8] = distance * math.sqrt(tilt)
            point[9], point[10], point[11] = vel, shot[4], rows[k]
        fates[facet] = fate


@kernel
def _close_up(points: Floats) -> int:
    """Move the rows that hold a point to the front, and count them."""
    count = 0
    for row in range(len(points)):
        if points[row, 2] > 0:
            for column in range(points.shape[1]):
                points[count, column] = points[row, column]
            count += 1
    return count
