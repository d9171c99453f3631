"""From the picks of a whole survey to its reflection points."""

import math

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.checks import require_choice, require_memory, require_positive
from slantwave.common.errors import InputError, warn
from slantwave.inverse_rays import velocity
from slantwave.inverse_rays.branches import FEWEST_PICKS, Branches, split_into_branches
from slantwave.inverse_rays.calibration import line_gap
from slantwave.inverse_rays.facets import MIDDLE, cut_into_facets
from slantwave.inverse_rays.gathers import Gathers, sort_into_gathers
from slantwave.inverse_rays.moveout import Moveouts, fit_moveouts
from slantwave.inverse_rays.normals import Pairing
from slantwave.inverse_rays.points import place_points
from slantwave.inverse_rays.records import Records, as_table, named
from slantwave.inverse_rays.results import ONE_LINE, Criteria, Image, Report, count_fates, main_loss
from slantwave.inverse_rays.surveys import PICK_COLUMNS

_BYTES_PER_PICK = 260
"""The working memory at its peak, with a margin."""

_EXACT = 1e-5
"""The relative error of a fitted velocity that needs no improving."""

_ROUGH = 0.05
"""That of one too poor to image with."""

_ASIDE = (1e-3, 3e-2)
"""How far, in line spacings, receivers may lie beside the heading through their source before the
normals need a second pass, and a third."""

_TTOL = 4.0
"""The third criterion's default, in deviations of the noise: 1 good pick in 16,000 misses it."""


def image_picks(
    picks: ArrayLike,
    vel: float | None = None,
    *,
    fit: str = "survey",
    criteria: Criteria | None = None,
) -> Image:
    """Image a reflector under one homogeneous layer from times picked on 2-D lines.

    Parameters
    ----------
    picks
        A row for each pick, in any order: line number, source x and y, receiver x and y, and the
        two-way time in seconds. Sources and receivers are at depth zero.
    vel
        The layer's velocity. By default it is fitted.
    fit
        Whether a fitted velocity is shared by the ``"survey"``, or is each ``"gather"``'s own.
    criteria
        The pairing radius and the tolerances. What is not given comes from the survey.

    Returns
    -------
    Image
        At most one point for each pick, and a report of what was rejected.

    Raises
    ------
    InputError
        If the picks are not such a table, or no part of the reflector can be imaged from them.

    See Also
    --------
    Image : The result, with an example.
    """
    require_choice("fit", fit, ("survey", "gather"))
    if vel is not None:
        require_positive("vel", vel)
        if fit == "gather":
            raise InputError("both vel and fit=gather are given; leave out one of them")
    given = criteria or Criteria()
    gathers = sort_into_gathers(_checked(picks))
    branches = _branches_of(gathers)
    moveouts = fit_moveouts(gathers, branches)
    estimate = velocity.from_moveouts(moveouts)
    if vel is not None:
        velocity.require_same_units(vel, estimate)
        estimate = velocity.Estimate(float(vel), 0.0)
    pairing = _pairing(gathers, branches, moveouts, velocity.require_estimate(estimate), given)
    facets = pairing.facets

    # A spread that does not point at its source cannot be placed until its roll is roughly known.
    aside = float(np.mean(np.abs(gathers.across))) / pairing.spacing
    own = velocity.of_each_gather(moveouts, branches) if fit == "gather" else None
    roll: Floats = np.zeros(len(facets.branch))
    by_moveout = estimate
    for _ in range(1 + sum(aside > limit for limit in _ASIDE)):
        if own is None and by_moveout.error > _EXACT:
            loose = pairing.loose_sample(facets.stations(moveouts.layer(estimate.vel), roll))
            estimate = velocity.from_overlaps(facets, loose, roll, estimate.vel)
            estimate = velocity.better_of(by_moveout, estimate)
        layer = moveouts.layer(estimate.vel if own is None else own)
        normals, sample, limits = pairing.among_stations(layer, roll, given.htol, given.atol)
        roll = normals.roll[:, MIDDLE]
    if vel is not None:
        velocity.warn_if_contradicted(vel, velocity.from_overlaps(facets, sample, roll, vel))
    velocity.require_estimate(estimate, _ROUGH)
    pairing.among_points(layer, normals, limits, sample.relief)

    shots = gathers.shots
    ttol = np.full(len(shots), float(given.ttol)) if given.ttol else _TTOL * shots.noise
    points = place_points(facets, layer, normals, ttol, estimate.error)
    atol = given.atol or round(math.degrees(limits.cosine), 9)
    used = (limits.radius, limits.distance, atol, float(np.median(ttol)))
    report = Report(
        picks=len(gathers.time),
        mispicks=len(gathers.time) - len(branches.picks),
        gathers=len(shots),
        **count_fates(facets.gather, normals.fates, len(shots)),
        vel=float(np.nanmedian(layer.vel)),
        noise=float(np.median(shots.noise)),
        spacing=pairing.spacing,
        criteria=Criteria(*used),
    )
    if not len(points):
        raise InputError(main_loss(report, normals.stations))
    if len(points) < report.picks / 2:
        warn(f"under half of the picks are imaged: {main_loss(report, normals.stations)}")
    return Image(points, report)


def _checked(picks: ArrayLike) -> Records:
    table = named(as_table("picks", picks, PICK_COLUMNS), PICK_COLUMNS)
    require_memory(f"imaging {len(table)} picks", _BYTES_PER_PICK * len(table), "split the survey")
    if not table.t.min() > 0:
        row = int(np.argmin(table.t > 0))
        raise InputError(
            f"pick {row} (counting from 0) has the time {table.t[row]:g}; "
            "give two-way times above zero, and leave out the traces that have no pick"
        )
    return table


def _branches_of(gathers: Gathers) -> Branches:
    if gathers.shots.line[0] == gathers.shots.line[-1]:
        raise InputError(
            f"all the picks are on one line, {ONE_LINE}, or give each line its own name"
        )
    branches = split_into_branches(gathers)
    if not len(branches.gather):
        raise InputError(
            f"none of the {len(gathers.shots)} gathers has {FEWEST_PICKS} or more receivers whose "
            "times lie on a smooth curve; give the picks of one shot the same line, sx and sy, and "
            "for receiver gathers exchange sources and receivers"
        )
    return branches


def _pairing(
    gathers: Gathers, branches: Branches, moveouts: Moveouts, vel: float, given: Criteria
) -> Pairing:
    """The facets, and the lengths that govern their pairing, from the survey's own sizes.

    The depth is that of a flat reflector under each gather's first, middle and last pick. Lines
    within a twentieth of it are one track. The spacing is at most half the radius, so that a search
    reaches past the next line, and at least a tenth of the depth, so that facets keep some length.
    """
    first, last = gathers.starts[:-1], gathers.starts[1:] - 1
    picks = np.array([first, (first + last) // 2, last])
    squared = gathers.along[picks] ** 2 + gathers.across[picks] ** 2
    longest = math.sqrt(np.median(squared.max(axis=0)))
    squared_depth = float(np.median((vel * gathers.time[picks]) ** 2 - squared)) / 4
    if not squared_depth > 0:
        raise InputError(
            f"at a velocity of {vel:g} most picks come before the direct wave; give vel= in the "
            "coordinates' unit of length per second, and two-way times with no moveout correction"
        )
    depth = math.sqrt(squared_depth)
    radius = float(given.radius or max(6 * depth, 2 * longest))
    gap = line_gap(gathers, branches, depth / 20)
    spacing = max(min(gap if gap < math.inf else 0, radius / 2), depth / 10)
    facets = cut_into_facets(gathers, branches, moveouts, spacing)
    return Pairing(facets, spacing, radius)
