"""The default method: every normal from all the lines nearby, with the mis-ties removed."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import warn
from slantwave.inverse_rays.methods.fitting import FittedSurvey
from slantwave.inverse_rays.methods.outcome import Outcome
from slantwave.inverse_rays.normals import velocity
from slantwave.inverse_rays.normals.calibration import Sample
from slantwave.inverse_rays.normals.facets import MIDDLE, Facets, cut_into_facets
from slantwave.inverse_rays.normals.misties import shifted, solve_misties
from slantwave.inverse_rays.normals.partners import Limits
from slantwave.inverse_rays.normals.points import place_points
from slantwave.inverse_rays.normals.roll import OFF_GRID, Normals, RollFinder
from slantwave.inverse_rays.normals.scales import Scales
from slantwave.inverse_rays.normals.standard_errors import Biases, scatter_of_gathers, shared_timing
from slantwave.inverse_rays.normals.tracing import Tracer
from slantwave.inverse_rays.rays.velocity_model import VelocityModel
from slantwave.inverse_rays.records import named
from slantwave.inverse_rays.results import COLUMNS, Criteria
from slantwave.inverse_rays.sorting.gathers import EXTRAS, Gathers
from slantwave.inverse_rays.sorting.t2x2 import FitSettings

_EXACT = 1e-5  # the relative error of a fitted velocity that needs no improving: 2 cm in 2 km
_ROUGH = 0.05  # the relative error of one that is too poor to image with
_TTOL = 4.0  # the third criterion's default, in deviations: 1 good pick in 16,000 misses it

_ASIDE = (1e-3, 3e-2)
"""How far, in line spacings, receivers may lie beside the heading through their source before the
normals need a second pass, and a third."""

_OFF_DATUM = (1e-2, 1e-1)
"""How far, in depths, stations may lie from the datum before a second pass, and a third."""


class _Solution(NamedTuple):
    """The ``normals`` of the ``finder``'s facets, and what was fitted along with them.

    ``datum_error`` is the standard error of the shift that all the lines share, in seconds.
    """

    finder: RollFinder
    settings: FitSettings
    normals: Normals
    sample: Sample
    limits: Limits
    estimate: velocity.Estimate
    datum_error: float


def image_by_kriging(
    survey: FittedSurvey, scales: Scales, given: Criteria, velerror: float
) -> Outcome:
    """The points of a survey. ``velerror`` is the caller's relative error of the velocity."""
    solution = _solve(survey, scales, given)
    finder, settings, normals, sample, limits = solution[:5]
    facets, shots = finder.facets, finder.facets.gathers.shots
    vel_error = math.hypot(_velocity_error(survey, solution), velerror)
    if lost := np.count_nonzero(normals.feet.off_grid):
        warn(f"{lost / len(normals.feet):.1%} of the rays are left out, since each {OFF_GRID}")
    finder.among_points(settings, normals, limits, sample.relief)

    # Where no gathers overlap, what parts them can only be seen in the kriging.
    unexplained = (sample.relief.mistie * scales.spacing) ** 2
    scatter = scatter_of_gathers(facets, settings, normals, scales.spacing) or (unexplained, 0.0)
    timing = shared_timing(facets, settings, solution.datum_error)
    biases = Biases(timing, vel_error, *scatter)
    ttol = np.full(len(shots), float(given.ttol)) if given.ttol else _TTOL * shots.noise
    points = place_points(facets, settings, normals, ttol, biases)

    atol = given.atol or round(math.degrees(limits.cosine), 9)
    used = Criteria(limits.radius, limits.distance, atol, float(np.median(ttol)))
    vel = float(np.nanmedian(settings.vel))
    if survey.model and not survey.model.is_uniform and len(points):
        vel = float(np.median(named(points, COLUMNS).vel))
    judged = (normals.feet, facets.gather, normals.verdicts)
    return Outcome(points, facets.gathers, *judged, used, vel, vel_error)


def _solve(survey: FittedSurvey, scales: Scales, given: Criteria) -> _Solution:
    """Find the velocity, the mis-ties and the normals, each of which bears on the others."""
    gathers, branches, moveouts, model, estimate, own = survey
    model = model or VelocityModel((estimate.vel,))
    tracer = None
    if gathers.extras.size:
        vel = model.speeds[0] if model.is_uniform else estimate.vel
        tracer = _tracer_for(gathers, model, vel, scales.depth)
    facets = cut_into_facets(gathers, branches, moveouts, scales.spacing, tracer)
    finder = RollFinder(facets, scales.spacing, scales.radius, scales.track)
    roll: Floats = np.zeros(len(facets.branch))

    def settings_of(facets: Facets) -> FitSettings:
        return facets.moveouts.at_velocity(estimate.vel if own is None else own)

    for left in reversed(range(_passes_needed(gathers, model, tracer, scales))):
        estimate = _refined(survey, finder, roll, estimate)
        if not left:
            misties = solve_misties(finder, settings_of(facets), roll, scales.mistie)
            finder = replace(finder, facets=shifted(facets, misties))
            estimate = _refined(survey, finder, roll, estimate) if misties.shift.any() else estimate
        settings = settings_of(finder.facets)
        normals, sample, limits = finder.among_feet(settings, roll, given.htol, given.atol)
        roll = normals.roll[:, MIDDLE]
    return _Solution(finder, settings, normals, sample, limits, estimate, misties.datum_error)


def _refined(
    survey: FittedSurvey, finder: RollFinder, roll: Floats, start: velocity.Estimate
) -> velocity.Estimate:
    """The best velocity for the facets as they stand; ``start`` itself if the caller gave one."""
    if survey.model:
        return start
    facets = finder.facets
    vel, error = velocity.from_moveouts(facets.moveouts)
    by_moveout = velocity.Estimate(vel, math.hypot(error, velocity.rounding_error(survey.gathers)))
    if survey.own is not None or not by_moveout.error > _EXACT:
        return by_moveout
    sample = finder.loose_sample(facets.feet(facets.moveouts.at_velocity(start.vel), roll))
    return velocity.better_of(by_moveout, velocity.from_overlaps(facets, sample, roll, start.vel))


def _velocity_error(survey: FittedSurvey, solution: _Solution) -> float:
    """The velocity's relative error: that of its fit, or by how much the gathers contradict it."""
    vel, error = solution.estimate
    if survey.model and survey.moveouts.single.mean() < 0.5:
        roll = solution.normals.roll[:, MIDDLE]
        overlapping = velocity.from_overlaps(solution.finder.facets, solution.sample, roll, vel)
        error = max(error, velocity.error_of_given(vel, overlapping, survey.model.is_uniform))
    velocity.require_estimate(solution.estimate, _ROUGH)
    return error


def _tracer_for(gathers: Gathers, model: VelocityModel, vel: float, depth: float) -> Tracer:
    """The tracer whose datum is level with the stations, as they look from the reflector.

    It must also be above all of the reflector, so it is at most half way down to the shallowest.
    """
    ends = named(gathers.extras[gathers.starts[:-1]], EXTRAS)
    tops, (squared, time) = (ends.sz + ends.rz) / 2, gathers.offsets_and_times()
    drops = np.sqrt(np.maximum(np.median((vel * time) ** 2 - squared, axis=0), 0)) / 2
    reflector, _, height = model.flattened(float(np.median(tops)), 2 * depth / vel)
    model.require_profile_to(reflector)
    return Tracer(model.packed, vel, min(reflector - height, float(np.min(tops + drops / 2))))


def _passes_needed(
    gathers: Gathers, model: VelocityModel, tracer: Tracer | None, scales: Scales
) -> int:
    """How often the normals must be found, where the place of a foot depends on its own roll."""
    across = np.add.reduceat(np.abs(gathers.across), gathers.starts[:-1])[~gathers.shots.single]
    aside = float(across.sum()) / len(gathers.across) / scales.spacing
    extra = sum(aside > limit for limit in _ASIDE)
    if tracer is not None:
        lever = float(np.abs(gathers.extras[:, :2] - tracer.datum).mean()) / scales.depth
        bent = 2 if model.interfaces else model.profile is not None
        extra = max(extra, bent, sum(lever > limit for limit in _OFF_DATUM))
    return 1 + extra
