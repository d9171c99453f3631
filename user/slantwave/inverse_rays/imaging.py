"""From the picks of a whole survey to its reflection points."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.checks import require_choice, require_memory
from slantwave.common.errors import InputError, warn
from slantwave.inverse_rays.modelling.lines import as_picks
from slantwave.inverse_rays.normals import velocity
from slantwave.inverse_rays.normals.errors import Budget, scatter_of_gathers, shared_timing
from slantwave.inverse_rays.normals.facets import MIDDLE, cut_into_facets
from slantwave.inverse_rays.normals.misties import shifted, solve_ties
from slantwave.inverse_rays.normals.pairs import image_pairs
from slantwave.inverse_rays.normals.points import COLUMNS, place_points
from slantwave.inverse_rays.normals.roll import OFF_GRID, Pairing
from slantwave.inverse_rays.normals.scales import Sizes, passes_needed, tracer_for, widening
from slantwave.inverse_rays.rays.overburden import Cover, Velocity
from slantwave.inverse_rays.rays.surfaces import Surface
from slantwave.inverse_rays.records import as_table, named
from slantwave.inverse_rays.results import (
    ONE_LINE,
    Criteria,
    Image,
    Outcome,
    Report,
    count_fates,
    main_loss,
)
from slantwave.inverse_rays.sorting.branches import Branches, split_into_branches
from slantwave.inverse_rays.sorting.gathers import Gathers, sort_into_gathers
from slantwave.inverse_rays.sorting.grouping import FEWEST_PICKS, NO_GATHERS, group_picks
from slantwave.inverse_rays.sorting.t2x2 import Layer, Moveouts, fit_moveouts

_BYTES_PER_PICK = 260
"""The working memory at its peak, with a margin. Traced rays take a third more."""

_EXACT = 1e-5
"""The relative error of a fitted velocity that needs no improving."""

_ROUGH = 0.05
"""That of one too poor to image with."""

_TTOL = 4.0
"""The third criterion's default, in deviations of the noise: 1 good pick in 16,000 misses it."""


class _Fitted(NamedTuple):
    """A survey whose gathers are fitted. ``own`` is each branch's velocity, if they share none."""

    gathers: Gathers
    branches: Branches
    moveouts: Moveouts
    estimate: velocity.Estimate
    is_given: bool
    own: Floats | None


def image_picks(
    picks: ArrayLike,
    vel: Velocity | None = None,
    *,
    fit: str = "survey",
    criteria: Criteria | None = None,
    method: str = "kriging",
    above: Sequence[Surface] = (),
    shots: ArrayLike | None = None,
    mistie: float | None = None,
    velerror: float = 0.0,
) -> Image:
    """Image a reflector from times picked on 2-D lines.

    Parameters
    ----------
    picks
        A row for each pick: line number, source x and y, receiver x and y, the two-way time in
        seconds, and perhaps the depths of the source and the receiver, which otherwise are zero.
        Or, at zero offset, line number, x, y and time. A track that turns needs its rows in the
        order of sailing, or ``shots``; otherwise any order will do.
    vel
        The velocity over the reflector: a number, or a `Field` of depth. With ``above``, one for
        each layer from the top, of which only the first may vary. By default one is fitted, which
        takes gathers.
    fit
        Whether a fitted velocity is shared by the ``"survey"``, or is each ``"gather"``'s own.
    criteria
        The pairing radius and the tolerances. What is not given comes from the survey.
    method
        ``"kriging"`` finds each normal from all the lines nearby, and allows for curvature and
        mis-ties. ``"pairs"`` is the paper's method: a plane under each pair of gathers.
    above
        Known interfaces over the reflector, top first, at each of which rays refract.
    shots
        The number of each pick's shot, which rises along each line. It groups picks whose sources
        differ slightly.
    mistie
        The time shift expected of a line before any crossing measures it, in seconds. By default
        it is 2 ms, or 2% of the time if that is less. Zero says that the lines tie.
    velerror
        The standard error of ``vel``, as a share of it.

    Returns
    -------
    Image
        At most one point for each pick, the lines' shifts, and a report of what was rejected.

    Raises
    ------
    InputError
        If the picks are not such a table, or no part of the reflector can be imaged from them.

    See Also
    --------
    Image : The result, with an example.
    """
    require_choice("fit", fit, ("survey", "gather"))
    require_choice("method", method, ("kriging", "pairs"))
    if vel is not None and fit == "gather":
        raise InputError("both vel and fit=gather are given; leave out one of them")
    if vel is None and (len(above) or velerror):
        raise InputError("above= and velerror= need known velocities; give vel=")
    if not (0 <= velerror < 1 and (mistie is None or 0 <= mistie < math.inf)):
        raise InputError(
            "mistie= or velerror= is out of range; give the first in seconds and the second as a "
            "share of the velocity, such as 0.002"
        )
    cover, given = None if vel is None else Cover.of(vel, above), criteria or Criteria()
    survey = _fit_gathers(picks, shots, cover, fit)
    gathers, estimate = survey.gathers, survey.estimate
    sizes = Sizes.of(gathers, survey.branches, estimate.vel, given.radius, mistie)
    if method == "kriging":
        outcome = _krige(survey, cover or Cover((estimate.vel,)), sizes, given, velerror)
    else:
        speeds = np.full(
            len(survey.moveouts.sizes), estimate.vel if survey.own is None else survey.own
        )
        error = math.hypot(velerror, estimate.error)
        outcome = image_pairs(*survey[:3], speeds, error, sizes, given)
    return _reported(outcome, survey.branches, sizes, method)


def _fit_gathers(
    picks: ArrayLike, shots: ArrayLike | None, cover: Cover | None, fit: str
) -> _Fitted:
    table, depths = as_picks(picks)
    require_memory(f"imaging {len(table)} picks", _BYTES_PER_PICK * len(table), "split the survey")
    if shots is not None:
        shots = as_table("shots", np.reshape(shots, (-1, 1)), ["shot"])[:, 0]
        if len(shots) != len(table):
            raise InputError(f"{len(table)} picks have {len(shots)} shots; give one for each pick")
    vel = None
    if cover is not None:
        top = 0.0 if depths is None else float(depths.mean())
        vel = cover.flattened(top, float(np.median(table[:: 1 + len(table) // 10_000, -1])))[1]
        vel = cover.speeds[0] if cover.is_uniform else vel
    groups = group_picks(table, depths, shots, vel)
    is_bent = cover is not None and not cover.is_uniform
    gathers = sort_into_gathers(groups, is_bent or depths is not None or groups.offsets is not None)
    branches = _branches_of(gathers)
    moveouts = fit_moveouts(gathers, branches)
    estimate = velocity.from_moveouts(moveouts)
    if vel is not None:
        velocity.require_same_units(vel, estimate)
        if is_bent or not velocity.overrules(estimate, vel, widening(gathers, estimate.vel)):
            estimate = velocity.Estimate(vel, 0.0)
        return _Fitted(gathers, branches, moveouts, estimate, True, None)
    velocity.require_estimate(estimate)
    own = velocity.of_each_gather(moveouts, branches) if fit == "gather" else None
    return _Fitted(gathers, branches, moveouts, estimate, False, own)


def _branches_of(gathers: Gathers) -> Branches:
    branches = split_into_branches(gathers)
    if gathers.shots.line[0] == gathers.shots.line[-1] and not gathers.shots.leg.any():
        raise InputError(
            f"all the picks are on one line, {ONE_LINE}; or if the track turns, keep its rows in "
            "the order of sailing, or give shot numbers"
        )
    if not len(branches.gather):
        raise InputError(
            f"none of the {len(gathers.shots)} gathers has {FEWEST_PICKS} or more receivers whose "
            f"times lie on a smooth curve; {NO_GATHERS}"
        )
    return branches


def _krige(
    survey: _Fitted, cover: Cover, sizes: Sizes, given: Criteria, velerror: float
) -> Outcome:
    """Find the velocity, the mis-ties and the normals, each of which bears on the others."""
    gathers, branches, moveouts, estimate, is_given, own = survey
    tracer = None
    if gathers.extras.size:
        tracer = tracer_for(
            gathers, cover, cover.speeds[0] if cover.is_uniform else estimate.vel, sizes.depth
        )
    facets = cut_into_facets(gathers, branches, moveouts, sizes.spacing, tracer)
    pairing = Pairing(facets, sizes.spacing, sizes.radius, sizes.track)
    roll: Floats = np.zeros(len(facets.branch))

    def refined(start: velocity.Estimate) -> velocity.Estimate:
        if is_given:
            return start
        vel, error = velocity.from_moveouts(pairing.facets.moveouts)
        by_moveout = velocity.Estimate(vel, math.hypot(error, velocity.rounding_error(gathers)))
        if own is not None or not by_moveout.error > _EXACT:
            return by_moveout
        stations = pairing.facets.stations(pairing.facets.moveouts.layer(start.vel), roll)
        overlapping = velocity.from_overlaps(
            pairing.facets, pairing.loose_sample(stations), roll, start.vel
        )
        return velocity.better_of(by_moveout, overlapping)

    def layer_at(vel: float) -> Layer:
        return pairing.facets.moveouts.layer(vel if own is None else own)

    for left in reversed(range(passes_needed(gathers, cover, tracer, sizes))):
        estimate = refined(estimate)
        if not left:
            ties = solve_ties(pairing, layer_at(estimate.vel), roll, sizes.mistie)
            pairing = replace(pairing, facets=shifted(facets, ties))
            estimate = refined(estimate) if ties.shift.any() else estimate
        layer = layer_at(estimate.vel)
        normals, sample, limits = pairing.among_stations(layer, roll, given.htol, given.atol)
        roll = normals.roll[:, MIDDLE]
    facets, error = pairing.facets, estimate.error
    if is_given and moveouts.single.mean() < 0.5:
        overlapping = velocity.from_overlaps(facets, sample, roll, estimate.vel)
        error = max(error, velocity.error_of_given(estimate.vel, overlapping, cover.is_uniform))
    velocity.require_estimate(estimate, _ROUGH)
    if lost := np.count_nonzero(normals.stations.off_grid):
        warn(f"{lost / len(roll):.1%} of the rays are left out, since each {OFF_GRID}")
    pairing.among_points(layer, normals, limits, sample.relief)

    # Where no gathers overlap, what parts them can only be seen in the kriging.
    unexplained = (sample.relief.mistie * sizes.spacing) ** 2
    scatter = scatter_of_gathers(facets, layer, normals, sizes.spacing) or (unexplained, 0.0)
    timing = shared_timing(facets, layer, ties.datum_error)
    budget = Budget(timing, math.hypot(error, velerror), *scatter)
    shots = facets.gathers.shots
    ttol = np.full(len(shots), float(given.ttol)) if given.ttol else _TTOL * shots.noise
    points = place_points(facets, layer, normals, ttol, budget)
    atol = given.atol or round(math.degrees(limits.cosine), 9)
    used = Criteria(limits.radius, limits.distance, atol, float(np.median(ttol)))
    vel = float(np.nanmedian(layer.vel))
    if not cover.is_uniform and len(points):
        vel = float(np.median(named(points, COLUMNS).vel))
    return Outcome(
        points,
        facets.gathers,
        normals.stations,
        facets.gather,
        normals.fates,
        used,
        vel,
        budget.vel,
    )


def _reported(outcome: Outcome, branches: Branches, sizes: Sizes, method: str) -> Image:
    gathers, shots = outcome.gathers, outcome.gathers.shots
    fitted = shots.take(branches.gather)
    legs = fitted.take(np.unique(fitted.leg, return_index=True)[1])
    legs = legs.take(np.argsort(legs.line, kind="stable"))
    number = 1 + np.arange(len(legs)) - np.searchsorted(legs.line, legs.line)
    report = Report(
        picks=len(gathers.time),
        mispicks=len(gathers.time) - len(branches.picks),
        gathers=len(shots),
        **count_fates(outcome.gather, outcome.fates, len(shots)),
        vel=outcome.vel,
        noise=float(np.median(shots.noise)),
        spacing=sizes.spacing,
        criteria=outcome.criteria,
        mistie=math.sqrt(np.mean(legs.shift**2)),
        scatter=gathers.scatter,
        vel_error=outcome.vel_error,
        distance=sizes.depth,
    )
    if not len(outcome.points):
        raise InputError(main_loss(report, outcome.stations, method))
    if len(outcome.points) < report.picks / 2:
        warn(f"under half of the picks are imaged: {main_loss(report, outcome.stations, method)}")
    shifts = np.column_stack([legs.line, number, legs.shift, legs.shift_error])
    return Image(outcome.points, report, shifts)
