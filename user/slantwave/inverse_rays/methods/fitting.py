"""What both methods start from: sorted gathers, the fits of their branches, and a velocity."""

from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.inverse_rays.normals import velocity
from slantwave.inverse_rays.picks import Picks, pick_records
from slantwave.inverse_rays.rays.velocity_model import VelocityModel
from slantwave.inverse_rays.sorting.branches import Branches, split_into_branches
from slantwave.inverse_rays.sorting.gathers import Gathers, sort_into_gathers
from slantwave.inverse_rays.sorting.grouping import FEWEST_PICKS, NO_GATHERS, group_picks
from slantwave.inverse_rays.sorting.t2x2 import Moveouts, fit_moveouts

ONE_LINE = "which cannot tell the dip across it; add a line that crosses it or runs beside it"

_TIME_SAMPLE = 10_000  # picks, whose median time is as good as that of them all


class FittedSurvey(NamedTuple):
    """A survey whose gathers are fitted, with the caller's ``model`` of the velocity, if any.

    ``estimate`` is the survey's velocity so far, and ``own`` each branch's if they share none.
    """

    gathers: Gathers
    branches: Branches
    moveouts: Moveouts
    model: VelocityModel | None
    estimate: velocity.Estimate
    own: Floats | None


def fit_survey(picks: Picks, model: VelocityModel | None, fit: str) -> FittedSurvey:
    """Sort the picks and fit them, and either check the ``model`` or estimate a velocity."""
    vel = None if model is None else _rough_velocity(picks, model)
    groups = group_picks(picks, vel)
    is_bent = model is not None and not model.is_uniform
    is_traced = is_bent or groups.depths is not None or groups.offsets is not None
    gathers = sort_into_gathers(groups, is_traced)
    branches = _branches_of(gathers)
    moveouts = fit_moveouts(gathers, branches)
    estimate = velocity.from_moveouts(moveouts)
    if vel is None:
        velocity.require_estimate(estimate)
    else:
        velocity.require_same_units(vel, estimate)
        if is_bent or not velocity.overrules(estimate, vel, gathers):
            estimate = velocity.Estimate(vel, 0.0)
    own = velocity.of_each_gather(moveouts, branches) if fit == "gather" else None
    return FittedSurvey(gathers, branches, moveouts, model, estimate, own)


def _rough_velocity(picks: Picks, model: VelocityModel) -> float:
    """The root-mean-square velocity down to the typical pick."""
    if model.is_uniform:
        return model.speeds[0]
    top = 0.0 if picks.depths is None else float(picks.depths.mean())
    times = pick_records(picks.table).t[:: 1 + len(picks.table) // _TIME_SAMPLE]
    return model.flattened(top, float(np.median(times)))[1]


def _branches_of(gathers: Gathers) -> Branches:
    """The branches of a survey that has some, on more than one segment of track."""
    branches = split_into_branches(gathers)
    if gathers.shots.line[0] == gathers.shots.line[-1] and not gathers.shots.segment.any():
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
