"""The method of Wang and Chang (2005) as published: one plane under each pair of gathers.

Each smooth run of a gather is fitted with V²T² = 4h² − 4hx cos α + x². Two runs on different lines
give a normal, by eq. A4 or A7, and the three criteria accept or reject the pair. The paper tries
any two; here each run takes the nearest partner that passes, so that a pick gives one point.
"""

import math

import numpy as np
import scipy

from slantwave.common.arrays import Floats, Integers
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.inverse_rays import equations
from slantwave.inverse_rays.methods.fitting import FittedSurvey
from slantwave.inverse_rays.methods.outcome import Outcome
from slantwave.inverse_rays.normals.facets import FOOT
from slantwave.inverse_rays.normals.partners import (
    ACCEPTED,
    BY_DISTANCE,
    BY_NORMAL,
    BY_RAY_LENGTH,
    UNFITTED,
    UNPAIRED,
    is_off_track,
)
from slantwave.inverse_rays.normals.scales import Scales
from slantwave.inverse_rays.records import Records, named
from slantwave.inverse_rays.results import COLUMNS, Criteria
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import Gathers
from slantwave.inverse_rays.sorting.t2x2 import FitSettings, Moveouts, fitted_columns

# The paper gives no tolerances, so these are ours.
_HTOL = 0.01  # of the depth; the third criterion allows the time of that, or 4 times the noise
_ATOL = 3.0  # degrees; also the apparent dip that counts as zero on parallel lines
_OBLIQUE = math.sin(math.radians(10))  # short of this, eq. A4 multiplies errors by over six

_CANDIDATES = (32, 256, 2048)  # the nearest runs that are tried, until one passes
_PAIRS_AT_ONCE = 1 << 18
_BYTES_PER_PICK = 700  # at the peak, where every pick holds its gather's plane


def image_by_pairs(
    survey: FittedSurvey, scales: Scales, given: Criteria, velerror: float
) -> Outcome:
    """The points of a survey. ``velerror`` is the caller's relative error of the velocity."""
    gathers, branches, moveouts, _, estimate, own_vel = survey
    if gathers.extras.size:
        raise InputError(
            "method=pairs takes gathers at depth zero under one homogeneous layer, as the paper "
            "does; leave it out for single channels, stations at depth, or other layers"
        )
    vel = np.full(len(branches.gather), estimate.vel if own_vel is None else own_vel)
    count, vel_error = len(gathers.time), math.hypot(velerror, estimate.error)
    require_memory(f"pairing {count} picks", _BYTES_PER_PICK * count, "split the survey")
    typical, htol = float(np.nanmedian(vel)), given.htol or _HTOL * scales.depth
    ttol = given.ttol or max(2 * htol / typical, 4 * float(np.median(gathers.shots.noise)))
    used = Criteria(scales.radius, float(htol), float(given.atol or _ATOL), float(ttol))
    sources = _fit_planes(gathers, branches, moveouts, vel)
    normal, miss, tilt, verdicts = _pair(sources, used, scales.track)

    branch = np.repeat(np.arange(len(verdicts)), moveouts.pick_counts)
    paired = verdicts[branch] == ACCEPTED
    branch, pick = branch[paired], branches.picks[paired]
    own, N = sources.take(branch), normal[:, branch]
    rx, ry = equations.in_survey_frame(gathers.along[pick], gathers.across[pick], own.hx, own.hy)
    table = np.empty((len(pick), len(COLUMNS)))
    points, A = named(table, COLUMNS), equations.point_on_plane(own.h, N, rx, ry)
    time = equations.reflection_time((0.0, 0.0, 0.0), A, (rx, ry, 0.0), vel[branch])
    points.x, points.y, points.z = own.x + A[0], own.y + A[1], A[2]
    (points.nx, points.ny, points.nz), points.misfit = N, gathers.time[pick] - time
    # The errors are those that the pair itself shows: its misfits, which know nothing of relief.
    misfit = np.hypot(points.misfit, time * vel_error) * vel[branch] / 2
    points.zerror = np.sqrt(own.h_error**2 + miss[branch] ** 2 + misfit**2) / N[2]
    points.xyerror = own.h * np.hypot(tilt[branch], own.cosine_error)
    points.vel, points.line = vel[branch], gathers.shots.line[branches.gather[branch]]
    points.pick = gathers.row[pick]
    kept = (np.abs(points.misfit) <= ttol) & (points.z > 0)
    verdicts[branch] = BY_RAY_LENGTH
    verdicts[branch[kept]] = ACCEPTED
    table = table[kept][np.argsort(points.pick[kept])]
    return Outcome(table, gathers, sources, branches.gather, verdicts, used, typical, vel_error)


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


def _pair(
    sources: Records, used: Criteria, track: float
) -> tuple[Floats, Floats, Floats, Integers]:
    """Each source's normal, that pair's misfits in distance and in radians, and its verdict."""
    verdicts = np.where(sources.h > 0, UNPAIRED, UNFITTED)
    normal, (miss, tilt) = np.zeros((3, len(verdicts))), np.zeros((2, len(verdicts)))
    pool = sources.take(waiting := np.flatnonzero(verdicts == UNPAIRED))
    tree = scipy.spatial.KDTree(np.column_stack([pool.x, pool.y]))
    for count in np.unique(np.minimum(_CANDIDATES, len(pool))) if len(pool) else ():
        for part in np.array_split(waiting, 1 + len(waiting) * count // _PAIRS_AT_ONCE):
            own = sources.take(part[:, None])
            apart, nearest = tree.query(np.hstack([own.x, own.y]), np.arange(1, count + 1))
            other = pool.take(nearest)
            N, misfits, of_pairs = _judge(own, other, used)
            is_far = apart > (used.radius or math.inf)
            of_pairs[is_far | ~is_off_track(own, other, track)] = UNPAIRED
            # The nearest that passes, or failing that the nearest that was judged.
            best = np.argmax(2 * (of_pairs == ACCEPTED) + (of_pairs != UNPAIRED), axis=1)
            rows = np.arange(len(part))
            normal[:, part], verdicts[part] = N[:, rows, best], of_pairs[rows, best]
            miss[part], tilt[part] = misfits[:, rows, best]
        waiting = waiting[verdicts[waiting] != ACCEPTED]
    return normal, miss, tilt, verdicts


def _judge(i: Records, j: Records, used: Criteria) -> tuple[Floats, Floats, Integers]:
    """The normal of each pair, its misfits under the first two criteria, and the verdict."""
    atol = math.radians(used.atol or _ATOL)
    star_i, star_j = np.arctan2(i.hy, i.hx), np.arctan2(j.hy, j.hx)
    S_iS_j = np.array([j.x - i.x, j.y - i.y, np.zeros(j.shape)])
    oblique = np.abs(np.sin(star_j - star_i)) > _OBLIQUE
    along_strike = np.maximum(np.abs(i.cosine), np.abs(j.cosine)) < math.sin(atol)
    with np.errstate(all="ignore"):  # each formula fails where the other applies
        X_perp = equations.across_profile(star_i)
        parallel = equations.parallel_normal(
            equations.parallel_dip(i.h, j.h, S_iS_j, X_perp), X_perp
        )
        N = np.where(
            oblique, equations.oblique_normal(i.cosine, j.cosine, star_i, star_j), parallel
        )
        miss = np.abs(equations.distance_difference(S_iS_j, N) - (i.h - j.h))
        X = np.array([i.hx, i.hy, np.zeros(i.shape)])
        B_iS_i, S_i_S_j = equations.reflector_vectors(S_iS_j, i.h, j.h, i.cosine, X, N)
        # Where the apparent dip is zero the cone is a cylinder, and X itself lies in the reflector.
        cross = np.cross(np.where(np.abs(i.cosine) < 1e-9, X, B_iS_i), S_i_S_j, axis=0)
        sine = np.linalg.norm(np.cross(cross, N, axis=0), axis=0) / np.linalg.norm(cross, axis=0)
        tilt = np.nan_to_num(np.arcsin(np.minimum(sine, 1)))
    failures = [~(oblique | along_strike), ~(miss <= used.htol), ~((tilt <= atol) & (N[2] > 0))]
    verdicts = np.select(failures, [UNPAIRED, BY_DISTANCE, BY_NORMAL], ACCEPTED)
    return N, np.array([miss, tilt]), verdicts
