"""Reflection points, from each pick's fitted time and its facet's normal."""

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Floats
from slantwave.common.machine.threads import shares, threaded_each
from slantwave.inverse_rays.equations import (
    Real,
    in_profile_frame,
    in_survey_frame,
    point_on_plane,
    reflection_time,
    vertical_component,
)
from slantwave.inverse_rays.normals.facets import END, MIDDLE, START, Facets
from slantwave.inverse_rays.normals.partners import ACCEPTED, BY_NORMAL, BY_RAY_LENGTH
from slantwave.inverse_rays.normals.roll import Normals
from slantwave.inverse_rays.normals.standard_errors import Biases, standard_errors
from slantwave.inverse_rays.normals.tracing import RAYS_AT_ONCE, Tracer
from slantwave.inverse_rays.records import Record, Records, named
from slantwave.inverse_rays.results import COLUMNS
from slantwave.inverse_rays.sorting.gathers import EXTRAS
from slantwave.inverse_rays.sorting.t2x2 import TERMS, FitSettings, evaluate, touching_plane


def place_points(
    facets: Facets, settings: FitSettings, normals: Normals, ttol: Floats, biases: Biases
) -> Floats:
    """The table of points, in the order of their picks.

    ``ttol`` is each gather's limit on the misfit of eq. 9. A facet that gives no point has its
    verdict changed.
    """
    table = np.zeros((len(facets.gathers.time), len(COLUMNS)))
    points, given = named(table, COLUMNS), (facets, settings, normals, ttol, biases)
    if (tracer := facets.tracer) is None:
        parts = shares(len(facets.branch))
        threaded_each(lambda part: _place(*given, (part.start, part.stop), points), parts)
    else:
        parts = shares(len(facets.branch), 1 + len(table) // RAYS_AT_ONCE)
        threaded_each(lambda part: _trace(tracer, *given, part, points), parts)
    return table[: _close_up(points)]


def _trace(
    tracer: Tracer,
    facets: Facets,
    settings: FitSettings,
    normals: Normals,
    ttol: Floats,
    biases: Biases,
    part: slice,
    points: Records,
) -> None:
    """Give each pick of the accepted facets in ``part`` its point, by tracing its ray."""
    gathers, bounds = facets.gathers, facets.starts[part.start : part.stop + 1]
    facet = np.repeat(np.arange(part.start, part.stop), np.diff(bounds))
    accepted = normals.verdicts[facet] == ACCEPTED
    facet, pick = facet[accepted], facets.branches.picks[bounds[0] : bounds[-1]][accepted]
    gather, branch, along = facets.gather[facet], facets.branch[facet], gathers.along[pick]
    shots, feet = gathers.shots.take(gather), normals.feet.take(facet)
    roll = _roll_at(normals.roll[facet].T, facets.spans.take(facet), along)
    fits, heading = (facets.moveouts, settings), (feet.hx, feet.hy)
    traced = tracer.trace(
        fits, shots, branch, along, roll, heading, np.diff(facet, prepend=-1) == 0
    )
    rays, fitted, extras = traced.rays, traced.fitted, named(gathers.extras[pick], EXTRAS)

    # The ray runs between the fitted places of its stations, and the pick's between their own.
    down, up = np.moveaxis(rays.takeoff, 0, -1)
    moving = up + shots.single * down
    sideways = in_profile_frame(moving[0], moving[1], shots.hx, shots.hy)[1]
    nearer = sideways * (gathers.across[pick] - fitted.across)
    nearer += down[2] * (extras.sz - fitted.sz) + up[2] * (extras.rz - fitted.rz)
    wider = shots.single * (extras.ox**2 + extras.oy**2 - fitted.squared_offset)
    time = (rays.time - nearer + wider / (2 * tracer.vel**2 * rays.time)) / traced.scale
    misfit = gathers.time[pick] - shots.shift - time
    found = np.isfinite(rays.point[:, 2])
    kept = found & (np.abs(misfit) <= ttol[gather])
    normals.verdicts[facet] = BY_NORMAL
    normals.verdicts[facet[found]] = BY_RAY_LENGTH
    normals.verdicts[facet[kept]] = ACCEPTED

    block = np.recarray(len(pick), points.dtype)
    (block.x, block.y, block.z), (block.nx, block.ny, block.nz) = rays.point.T, rays.normal.T
    with np.errstate(all="ignore"):  # where no ray was found
        timing = traced.time_variance + biases.timing[branch] + (time * biases.vel) ** 2
        block.zerror, block.xyerror = standard_errors(
            biases,
            (block.z - tracer.datum) / block.nz,
            block.nz,
            normals.error[facet] ** 2 + traced.tilt_variance,
            normals.convexity[facet],
            timing * traced.per_time**2,
        )
    block.misfit, block.vel = misfit, rays.speed * traced.scale
    block.line, block.pick = shots.line, gathers.row[pick]
    points[gathers.row[pick[kept]]] = block[kept]


@inlined
def _roll_at(rolls: Floats, span: Record, along: Real) -> Real:
    """The parabola through a facet's three ``rolls``, at a place ``along`` its ``span``."""
    rise, bend = rolls[END] - rolls[START], rolls[END] + rolls[START] - 2 * rolls[MIDDLE]
    place = (along - span.middle) / (span.half + (span.half == 0))
    return rolls[MIDDLE] + place * (rise + place * bend) / 2


@kernel
def _place(
    facets: Facets,
    settings: FitSettings,
    normals: Normals,
    ttol: Floats,
    biases: Biases,
    part: tuple[int, int],
    points: Records,
) -> None:
    """Give each pick of the accepted facets in ``part`` its point, in the row of that pick."""
    gathers, branch_picks, (fits, spans) = (
        facets.gathers,
        facets.branches.picks,
        facets.moveouts[:2],
    )
    terms = np.empty((2, TERMS))
    for facet in range(part[0], part[1]):
        if normals.verdicts[facet] != ACCEPTED:
            continue
        branch, gather, span = facets.branch[facet], facets.gather[facet], facets.spans[facet]
        shot, foot, rolls = gathers.shots[gather], normals.feet[facet], normals.roll[facet]
        fit, count, vel = fits[branch], settings.terms[branch], settings.vel[branch]
        # Work in the frame of the facet, which a crooked spread turns from that of its gather.
        cos, sin = in_profile_frame(foot.hx, foot.hy, shot.hx, shot.hy)
        verdict = BY_NORMAL
        for k in branch_picks[facets.starts[facet] : facets.starts[facet + 1]]:
            u = gathers.along[k]
            value, slope = evaluate(fit, spans[branch], count, vel, u, terms)
            roll = _roll_at(rolls, span, u)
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
            misfit = gathers.time[k] - shot.shift - time
            if not abs(misfit) <= ttol[gather]:
                verdict = verdict if verdict == ACCEPTED else BY_RAY_LENGTH
                continue
            verdict, point, distance = ACCEPTED, points[gathers.row[k]], z / nz
            tilt = normals.error[facet] ** 2 + vel**4 * slope.variance / (16 * h * h)
            shared = biases.timing[branch] + value.squared_time * biases.vel**2
            timing = value.variance + 4 * value.squared_time * shared  # the variance of T²
            timing *= (vel * vel * distance / (2 * value.f)) ** 2
            dx, dy = in_survey_frame(x, y, foot.hx, foot.hy)
            point.x, point.y, point.z = shot.x + dx, shot.y + dy, z
            point.nx, point.ny = in_survey_frame(cosine, roll, foot.hx, foot.hy)
            point.nz, point.misfit = nz, misfit
            point.zerror, point.xyerror = standard_errors(
                biases, distance, nz, tilt, normals.convexity[facet], timing
            )
            point.vel, point.line, point.pick = vel, shot.line, gathers.row[k]
        normals.verdicts[facet] = verdict


@kernel
def _close_up(points: Records) -> int:
    """Move the rows that hold a point to the front, and count them. A mask would copy them all."""
    count = 0
    for row in range(len(points)):
        if points[row].nz > 0:
            points[count] = points[row]
            count += 1
    return count
