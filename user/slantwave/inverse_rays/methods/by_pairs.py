"""The method of Wang and Chang (2005) as published: one plane under each pair of gathers.

Each smooth run of a gather is fitted with V²T² = 4h² − 4hx cos α + x². Two runs on different lines
give a normal, by eq. A4 or A7, and the three criteria accept or reject the pair. The paper takes
any two that pass, so that a pick gives a point for each partner. With only the nearest partner it
gives one.
"""

import math
from collections.abc import Iterator

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.errors import InputError
from slantwave.inverse_rays import equations
from slantwave.inverse_rays.methods.fitting import FittedSurvey
from slantwave.inverse_rays.methods.outcome import Outcome
from slantwave.inverse_rays.methods.pairing import ATOL, Pairing
from slantwave.inverse_rays.normals.facets import FOOT
from slantwave.inverse_rays.normals.partners import ACCEPTED, BY_RAY_LENGTH
from slantwave.inverse_rays.normals.scales import Scales
from slantwave.inverse_rays.records import Records, named
from slantwave.inverse_rays.results import COLUMNS, Criteria
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import Gathers
from slantwave.inverse_rays.sorting.t2x2 import FitSettings, Moveouts, fitted_columns

# The paper gives no tolerances, so ours are this and `ATOL`.
_HTOL = 0.01  # of the depth; the third criterion allows the time of that, or 4 times the noise

_POINTS_AT_ONCE = 1 << 15  # which take about 20 MB, since each holds its gather's plane


def image_by_pairs(
    survey: FittedSurvey, scales: Scales, given: Criteria, velerror: float, partners: str
) -> Outcome:
    """The points of a survey. ``velerror`` is the caller's relative error of the velocity.

    Each gather takes its ``"nearest"`` partner, or ``"all"`` its ``partners``.
    """
    gathers, branches, moveouts, _, estimate, own_vel = survey
    if gathers.extras.size:
        raise InputError(
            "method=pairs takes gathers at depth zero under one homogeneous layer, as the paper "
            "does; leave it out for single channels, stations at depth, or other layers"
        )
    vel = np.full(len(branches.gather), estimate.vel if own_vel is None else own_vel)
    vel_error = math.hypot(velerror, estimate.error)
    typical, htol = float(np.nanmedian(vel)), given.htol or _HTOL * scales.depth
    ttol = given.ttol or max(2 * htol / typical, 4 * float(np.median(gathers.shots.noise)))
    used = Criteria(scales.radius, float(htol), float(given.atol or ATOL), float(ttol))
    sources = _fit_planes(gathers, branches, moveouts, vel)
    pairing = Pairing(sources, used, scales.track)
    pairs = pairing.all(moveouts.pick_counts) if partners == "all" else pairing.nearest()
    verdicts, discord = pairing.verdicts, _discord(pairs)

    verdicts[pairs.own] = BY_RAY_LENGTH  # until one of its points passes the third criterion
    table, count = np.empty((moveouts.pick_counts[pairs.own].sum(), len(COLUMNS))), 0
    for pick, index in _picks_of_pairs(gathers, branches, pairs.own):
        branch = pairs.own[index]
        planes = (sources.take(branch), pairs.take(index), discord[index])
        block = _points(gathers, pick, *planes, vel[branch], vel_error)
        points = named(block, COLUMNS)
        points.line = gathers.shots.line[branches.gather[branch]]
        kept = np.flatnonzero((np.abs(points.misfit) <= ttol) & (points.z > 0))
        verdicts[branch[kept]] = ACCEPTED
        table[count : count + len(kept)] = block[kept]
        count += len(kept)
    judged = sources, branches.gather, verdicts
    return Outcome(table[:count], gathers, *judged, used, typical, vel_error, partners)


def _fit_planes(gathers: Gathers, branches: Branches, moveouts: Moveouts, vel: Floats) -> Records:
    """Each branch's source as a `FOOT`, with the h and cos α of a plane, or NaN if none fits."""
    count, shots = len(vel), gathers.shots.take(branches.gather)
    straight = FitSettings(vel, np.full(count, 2))
    value, slope = fitted_columns(moveouts, straight, np.arange(count), np.zeros(count))
    f, rise = (vel**2 * each.squared_time - each.squared_offset for each in (value, slope))
    sources = np.zeros(count, FOOT).view(np.recarray)
    for name in "x", "y", "hx", "hy":
        sources[name] = shots[name]
    with np.errstate(invalid="ignore", divide="ignore"):
        h = np.sqrt(f) / 2
        sources.segment, sources.cosine = shots.segment, -rise / (4 * h)
        sources.h = np.where(np.abs(sources.cosine) < 1, h, np.nan)
        sources.h_error = vel**2 * np.sqrt(value.variance) / (8 * h)
        sources.cosine_error = vel**2 * np.sqrt(slope.variance) / (4 * h)
    return sources


def _discord(pairs: Records) -> Floats:
    """The mean square of the angle between each pair's normal and all those of its source.

    At most one of a source's normals is right, and nothing tells which. With one pair this is zero.
    """
    own, count = pairs.own, np.bincount(pairs.own)[pairs.own]
    squares = sum(
        (N - np.bincount(own, N)[own] / count) ** 2 for N in (pairs.nx, pairs.ny, pairs.nz)
    )
    return np.asarray(squares + np.bincount(own, squares)[own] / count)


def _picks_of_pairs(
    gathers: Gathers, branches: Branches, own: Integers
) -> Iterator[tuple[Integers, Integers]]:
    """Each pick with each pair of its branch, as blocks of their indices in the order of the rows.

    ``own`` is the branch of each pair, and ascends.
    """
    sizes, order = np.diff(branches.starts), np.argsort(gathers.row[branches.picks])
    picks, branch = branches.picks[order], np.repeat(np.arange(len(sizes)), sizes)[order]
    first_pairs = np.searchsorted(own, np.arange(len(sizes) + 1))
    first_points = np.append(0, np.cumsum(np.diff(first_pairs)[branch]))
    for first in range(0, first_points[-1], _POINTS_AT_ONCE):
        point = np.arange(first, min(first + _POINTS_AT_ONCE, first_points[-1]))
        k = np.searchsorted(first_points, point, side="right") - 1
        yield picks[k], first_pairs[branch[k]] + point - first_points[k]


def _points(
    gathers: Gathers,
    pick: Integers,
    own: Records,
    pair: Records,
    discord: Floats,
    vel: Floats,
    vel_error: float,
) -> Floats:
    """A row, but for its line, for each ``pick`` on the plane of its ``own`` source and a pair."""
    rx, ry = equations.in_survey_frame(gathers.along[pick], gathers.across[pick], own.hx, own.hy)
    table, N = np.empty((len(pick), len(COLUMNS))), (pair.nx, pair.ny, pair.nz)
    points, A = named(table, COLUMNS), equations.point_on_plane(own.h, N, rx, ry)
    time = equations.reflection_time((0.0, 0.0, 0.0), A, (rx, ry, 0.0), vel)
    points.x, points.y, points.z = own.x + A[0], own.y + A[1], A[2]
    (points.nx, points.ny, points.nz), points.misfit = N, gathers.time[pick] - time
    # The errors are those that the pairs themselves show, which know nothing of relief. A normal
    # that is wrong by e slides the point by h e, and lifts it by h e² / 2.
    misfit = np.hypot(points.misfit, time * vel_error) * vel / 2
    lift = 0.75 * (own.h * discord) ** 2  # the mean square, if e is Gaussian
    points.zerror = np.sqrt(own.h_error**2 + pair.miss**2 + misfit**2 + lift) / pair.nz
    points.xyerror = own.h * np.hypot(np.hypot(pair.tilt, own.cosine_error), np.sqrt(discord))
    points.vel, points.pick = vel, gathers.row[pick]
    return table
