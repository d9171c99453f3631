"""From a method's points and verdicts to an `Image`, or to the reason why there is none."""

import math
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.errors import InputError, warn
from slantwave.inverse_rays.methods.fitting import ONE_LINE
from slantwave.inverse_rays.normals.partners import BY_RAY_LENGTH, UNFITTED
from slantwave.inverse_rays.normals.scales import Scales
from slantwave.inverse_rays.records import Records
from slantwave.inverse_rays.results import Criteria, Image, Report, one_for_each_pick
from slantwave.inverse_rays.sorting.branches import Branches
from slantwave.inverse_rays.sorting.gathers import Gathers


class Outcome(NamedTuple):
    """The ``points`` that a method made of the ``gathers``, and its ``criteria`` and velocity.

    It has judged some ``feet`` of normal rays, each of which has its ``gather`` and its verdict.
    """

    points: Floats
    gathers: Gathers
    feet: Records
    gather: Integers
    verdicts: Integers
    criteria: Criteria
    vel: float
    vel_error: float
    partners: str = "nearest"


def as_image(outcome: Outcome, branches: Branches, scales: Scales, method: str) -> Image:
    """The image, with its report. Refuses one with no points, and warns if most picks are lost."""
    gathers, shots = outcome.gathers, outcome.gathers.shots
    shifts = _shifts(shots.take(branches.gather))
    report = Report(
        picks=len(gathers.time),
        mispicks=len(gathers.time) - len(branches.picks),
        gathers=len(shots),
        **_count_verdicts(outcome),
        vel=outcome.vel,
        noise=float(np.median(shots.noise)),
        spacing=scales.spacing,
        criteria=outcome.criteria,
        mistie=math.sqrt(np.mean(shifts[:, 2] ** 2)),
        scatter=gathers.scatter,
        vel_error=outcome.vel_error,
        distance=scales.depth,
        partners=outcome.partners,
    )
    if not len(outcome.points):
        raise InputError(_main_loss(report, outcome.feet, method))
    image = Image(outcome.points, report, shifts)
    if len(one_for_each_pick(image)) < report.picks / 2:
        warn(f"under half of the picks are imaged: {_main_loss(report, outcome.feet, method)}")
    return image


def _shifts(shots: Records) -> Floats:
    """The rows of `Image.shifts`, for the segments that these gathers lie on."""
    segments = shots.take(np.unique(shots.segment, return_index=True)[1])
    segments = segments.take(np.argsort(segments.line, kind="stable"))
    number = 1 + np.arange(len(segments)) - np.searchsorted(segments.line, segments.line)
    return np.column_stack([segments.line, number, segments.shift, segments.shift_error])


def _count_verdicts(outcome: Outcome) -> dict[str, int]:
    """The number of gathers that met each verdict, by its name in a `Report`."""
    met = np.zeros((BY_RAY_LENGTH + 1, len(outcome.gathers.shots)), np.bool_)
    met[outcome.verdicts, outcome.gather] = True
    met[UNFITTED] |= ~met.any(axis=0)
    names = ("imaged", "unfitted", "unpaired", "by_distance", "by_normal", "by_ray_length")
    return dict(zip(names, met.sum(axis=1).tolist(), strict=True))


def _main_loss(report: Report, feet: Records, method: str) -> str:
    """Why most of the picks gave no point, and what to change."""
    if report.mispicks > report.picks / 2:
        return "most picks lie on no smooth curve of their gather; check their times and receivers"
    used, check = report.criteria, "check that all the lines follow one reflector, or raise"
    count, cause = max(
        (report.unfitted, "fit no reflector; check the picks and the velocity"),
        (report.by_distance, f"disagree on the reflector's distance; {check} htol={used.htol:.3g}"),
        (report.by_normal, f"disagree on the reflector's normal; {check} atol={used.atol:.3g}"),
        (report.by_ray_length, f"miss the times of their rays; raise ttol={used.ttol:.3g}"),
    )
    if count >= report.unpaired:
        return f"{count} of {report.gathers} gathers {cause}"
    gap = _typical_gap(feet[feet.h > 0])
    if gap == math.inf:
        return "only one line has gathers that fit a reflector; check the picks of the others"
    if gap < (used.radius or math.inf) and method == "pairs":
        return (
            f"within radius={used.radius:.3g} the lines are parallel, which pairs allow only along "
            "strike; add a line that crosses them, or give method=kriging"
        )
    if gap < (used.radius or math.inf):
        return (
            f"within radius={used.radius:.3g} the lines follow one track, {ONE_LINE}, or if they "
            "are apart and their times surely tie give mistie=0"
        )
    return (
        f"the lines are too far apart to pair, about {gap:.3g} against radius={used.radius:.3g}; "
        f"add lines between them, or if the reflector is that smooth give radius={1.5 * gap:.3g}"
    )


def _typical_gap(feet: Records) -> float:
    """The median distance to the nearest foot on another segment, from some 25 of them."""
    gaps = []
    for own in feet[:: 1 + len(feet) // 25]:
        distances = np.hypot(feet.x - own.x, feet.y - own.y)
        gaps.append(distances[feet.segment != own.segment].min(initial=math.inf))
    return float(np.median(gaps))
