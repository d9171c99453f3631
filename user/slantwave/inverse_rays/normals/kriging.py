"""The slope across the line at the foot of each normal ray, from all of its partners at once.

The distance h from the surface to the reflector is a smooth function of position, whose gradient
is −(Nx, Ny). Each foot gives its value and its slope along a line. Kriging finds the slope
across: it weights every pair by its distance and by what its direction adds to the others. Where
the reflector is a plane, that is the solution of the paper's eqs. A2 and 3.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Complexes, Floats, Integers
from slantwave.inverse_rays.covariance import anchor, radial_terms, slope_covariances
from slantwave.inverse_rays.normals.partners import (
    ACCEPTED,
    PARTNERS,
    UNPAIRED,
    Limits,
    is_off_track,
    verdict_on,
)
from slantwave.inverse_rays.records import Records, record_type

WANTED = 4
"""The places near each foot at which its cross slope is found."""

_MISFITS = ("h_misfit", "cosine_misfit", "chi_squared", "freedom", "log_determinant")
SOLUTION = record_type(
    *("error", "residual", *_MISFITS),
    slopes=(np.float64, WANTED),
    weights=(np.float32, (2, PARTNERS + 1)),
    verdict=np.int64,
)
"""What kriging finds for a foot.

``slopes`` are the cross slopes at the places wanted. ``error`` is the standard error of the second
of them, and is infinite if the partners leave it open. ``h_misfit`` and ``cosine_misfit`` are by
how much the foot misses what its partners predict. The χ² of them all, its degrees of
``freedom`` and the ``log_determinant`` of their covariance give their likelihood.

``residual`` is the misfit in h with its sign, in standard deviations. It is a sum of the h, and
then of the cos α, of the foot and its partners, with these ``weights``."""

_SITE = record_type("x", "y", "hx", "hy", "segment", "segment_error")
"""A place, in line spacings from the foot; the direction of the slope that counts there; its
segment of track, and the error that it shares with that."""

# The covariance has a row for h at each site, then a row for the slope at each. The sites are the
# foot, its partners, and the places wanted. The last of those has no use for its h, and lends
# that row to the data.
_KNOWN = PARTNERS + 1
_SITES = _KNOWN + WANTED
_ROWS = 2 * _SITES
_DATA = _SITES - 1

_PLANE = 4.0  # the variance of the touching plane's slopes before any data: as good as unknown
_OUTLIER = 25.0  # the χ² by which a partner must stand out from the rest to be dropped
_ROUGHEST = 10.0  # how much rougher than the survey's, in variance, a place may be to excuse that
_MISTIE_SLOPE = 4.0  # a mis-tie also tilts a gather, by its size over a quarter of a line spacing
_DETERMINED = _PLANE / 8  # a slope with more variance left than this has not been measured


class Relief(NamedTuple):
    """How the reflector departs from a plane, with lengths in units of the line ``spacing``.

    The generalised covariance of h is (r² + smoothness²)^(3/2), scaled so that a second difference
    over one spacing has the size ``roughness``. ``mistie`` is the scatter between gathers that
    their own noise does not explain.
    """

    spacing: float
    smoothness: float
    roughness: float
    mistie: float


@kernel
def cross_slopes(
    around: tuple[Records, Complexes, Records, Integers, Integers], relief: Relief, limits: Limits
) -> Records:
    """A `SOLUTION` for each foot.

    ``around`` holds the feet, the `WANTED` places of each as x + iy, the pool, and each foot's
    partners in it and verdict so far. A partner that sees another reflector is set to −1.
    """
    feet, wanted, pool, partners, verdicts = around
    solutions = np.zeros(len(feet), SOLUTION)
    spacing, smoothness, roughness, mistie = relief
    second_difference = 2 * radial_terms(4.0, smoothness)[0] - 8 * radial_terms(1.0, smoothness)[0]
    variance = roughness**2 / second_difference
    tolerances = (limits.distance / spacing, limits.cosine)
    # This is _ROWS, but a loop of constant length would be unrolled instead of vectorised.
    rows = 2 * (1 + partners.shape[1] + wanted.shape[1])
    sites, data, noise = np.zeros(_SITES, _SITE), np.zeros(_ROWS), np.zeros(_ROWS)
    matrix, pivots = np.empty((rows, rows)), np.empty((4, rows))
    p, q = np.empty((3, _ROWS)), np.empty((3, _ROWS))
    active, crossing = np.zeros(_KNOWN, np.bool_), np.zeros(_KNOWN, np.bool_)
    for index in range(len(feet)):
        own, solution = feet[index], solutions[index]
        for site in range(_KNOWN):
            partner = partners[index, site - 1] if site else -1
            other = pool[partner] if partner >= 0 else own
            active[site] = partner >= 0 or site == 0
            crossing[site] = is_off_track(own, other, limits.track)
            sites[site].segment = other.segment
            sites[site].segment_error = other.segment_error / spacing
            sites[site].x, sites[site].y = (other.x - own.x) / spacing, (other.y - own.y) / spacing
            sites[site].hx, sites[site].hy = other.hx, other.hy
            data[site], data[_SITES + site] = (other.h - own.h) / spacing, -other.cosine
            noise[site] = (other.h_error / spacing) ** 2 + mistie**2
            noise[_SITES + site] = other.cosine_error**2 + (_MISTIE_SLOPE * mistie) ** 2
        for place in range(WANTED):
            there, offset = sites[_KNOWN + place], wanted[index, place] - complex(own.x, own.y)
            there.x, there.y = offset.real / spacing, offset.imag / spacing
            there.hx, there.hy = -own.hy, own.hx
        _fill(sites, smoothness, variance, p, q, matrix)
        for row in range(_ROWS):
            matrix[row, row] += noise[row]
            matrix[row, _DATA] = matrix[_DATA, row] = data[row]

        for i in range(_KNOWN):  # what is not known of a line's shift must not pass for a slope
            for j in range(_KNOWN):
                shared = sites[i].segment == sites[j].segment
                matrix[i, j] += shared * sites[i].segment_error * sites[j].segment_error

        freedom = -3  # the unknown plane takes three
        for site in range(_KNOWN):
            if active[site]:
                solution.log_determinant += np.log(_sweep_site(matrix, site, 1.0, pivots))
                freedom += 2
        solution.chi_squared, solution.freedom = -matrix[_DATA, _DATA], freedom

        verdict, first = verdicts[index], _SITES + _KNOWN
        with_all = matrix[first + 1, _DATA]
        while True:
            site, failed = _worst_site(matrix, active, freedom, tolerances)
            if site < 0:
                break
            _sweep_site(matrix, site, -1.0, pivots)
            active[site], freedom = False, freedom - 2
            if site:
                partners[index, site - 1] = -1
            verdict = failed if verdict == UNPAIRED and crossing[site] else verdict

        for place in range(WANTED):
            solution.slopes[place] = matrix[first + place, _DATA]
        left_open = matrix[first + 1, first + 1]
        # The survey's roughness counts as two more observations of the roughness here.
        scale = (2 - matrix[_DATA, _DATA]) / (2 + max(freedom, 0))
        # The partners that were dropped may have been the ones that were right.
        shift = (matrix[first + 1, _DATA] - with_all) / 2
        solution.error = math.sqrt(abs(left_open * scale) + shift**2)
        if active[0]:
            in_distance, in_cosine, _ = _left_out(matrix, 0)
            deviation = 1 / np.sqrt(-matrix[0, 0])
            solution.residual = deviation * matrix[0, _DATA]
            for site in range(_KNOWN):
                solution.weights[0, site] = active[site] * deviation * -matrix[0, site] / spacing
                solution.weights[1, site] = active[site] * deviation * matrix[0, _SITES + site]
        else:
            in_distance, in_cosine = abs(matrix[0, _DATA]), abs(matrix[_SITES, _DATA])
        solution.h_misfit, solution.cosine_misfit = in_distance * spacing, in_cosine
        if sum(active & crossing) and left_open < _DETERMINED:
            verdict = verdict_on(in_distance, in_cosine, tolerances)
        else:
            solution.error = np.inf
        solution.verdict = verdict
    return solutions


@inlined
def _fill(
    sites: Records, smoothness: float, variance: float, p: Floats, q: Floats, matrix: Floats
) -> None:
    """Fill ``matrix`` with the `covariance` of h and its slopes, anchored at the foot in hand.

    ``p`` and ``q`` are scratch for the anchor's terms. The plane's variance is added to ``q``
    after the relief's ``variance`` has scaled it.
    """
    for i in range(_SITES):
        x, y, hx, hy, j = sites[i].x, sites[i].y, sites[i].hx, sites[i].hy, _SITES + i
        p[0, i], p[1, i], p[2, i] = 1.0, x, y
        p[0, j], p[1, j], p[2, j] = 0.0, hx, hy
        of_value, of_slope = anchor(x, y, (hx, hy), smoothness, 0.0)
        q[0, i], q[1, i], q[2, i] = of_value
        q[0, j], q[1, j], q[2, j] = of_slope
    for term in range(3):
        for row in range(_ROWS):
            q[term, row] = variance * q[term, row] + _PLANE / 2 * p[term, row]
    for i in range(_SITES):
        x, y, hx, hy = sites[i].x, sites[i].y, sites[i].hx, sites[i].hy
        for j in range(i + 1):
            dx, dy, other = x - sites[j].x, y - sites[j].y, (sites[j].hx, sites[j].hy)
            phi, g, b = radial_terms(dx * dx + dy * dy, smoothness)
            here, there, both = slope_covariances(g, b, (dx, dy), (hx, hy), other)
            matrix[i, j] = matrix[j, i] = phi
            matrix[_SITES + i, j] = matrix[j, _SITES + i] = here
            matrix[i, _SITES + j] = matrix[_SITES + j, i] = there
            matrix[_SITES + i, _SITES + j] = matrix[_SITES + j, _SITES + i] = both
    for i in range(_ROWS):
        p0, p1, p2 = p[0, i], p[1, i], p[2, i]
        q0, q1, q2 = q[0, i], q[1, i], q[2, i]
        for j in range(len(matrix)):
            matrix[i, j] = (
                variance * matrix[i, j]
                + (p0 * q[0, j] + p1 * q[1, j] + p2 * q[2, j])
                + (q0 * p[0, j] + q1 * p[1, j] + q2 * p[2, j])
            )


@inlined
def _sweep_site(matrix: Floats, site: int, sense: float, pivots: Floats) -> float:
    """Condition on a site's two rows (``sense`` 1) or undo that (−1), by the sweep operator.

    The swept rows then hold minus the inverse covariance. The others hold what is left of their
    covariance, and in the data's column minus their prediction. Returns the pivot's determinant.
    ``pivots`` is scratch for the two rows as they were, and for the two as they will be.
    """
    slope = _SITES + site
    # Both rows go in one pass, with the second first made independent of the first.
    first, ratio = matrix[site, site], matrix[site, slope] / matrix[site, site]
    second = matrix[slope, slope] - ratio * matrix[site, slope]
    for j in range(len(matrix)):
        pivots[0, j], pivots[1, j] = matrix[site, j], matrix[slope, j] - ratio * matrix[site, j]
    for i in range(len(matrix)):
        f, g = pivots[0, i] / first, pivots[1, i] / second
        for j in range(len(matrix)):
            matrix[i, j] -= f * pivots[0, j] + g * pivots[1, j]
        pivots[2, i], pivots[3, i] = sense * (f - ratio * g), sense * g
    for j in range(len(matrix)):
        matrix[site, j] = matrix[j, site] = pivots[2, j]
        matrix[slope, j] = matrix[j, slope] = pivots[3, j]
    matrix[site, site], matrix[slope, slope] = -1 / first - ratio**2 / second, -1 / second
    matrix[site, slope] = matrix[slope, site] = ratio / second
    return float(first * second)


@inlined
def _left_out(matrix: Floats, site: int) -> tuple[float, float, float]:
    """By how much a site misses the h and the cos α that the others predict, and the χ² of that."""
    slope = _SITES + site
    a, b, c = -matrix[site, site], -matrix[site, slope], -matrix[slope, slope]
    p, q = matrix[site, _DATA], matrix[slope, _DATA]
    in_distance, in_slope = (c * p - b * q) / (a * c - b * b), (a * q - b * p) / (a * c - b * b)
    return abs(in_distance), abs(in_slope), p * in_distance + q * in_slope


@inlined
def _worst_site(
    matrix: Floats, active: Array, freedom: int, tolerances: tuple[float, float]
) -> tuple[int, int]:
    """The site that most clearly sees another reflector, or −1, and the criterion that it fails."""
    worst, verdict, most = -1, ACCEPTED, 0.0
    for site in range(_KNOWN):
        if active[site]:
            in_distance, in_cosine, excess = _left_out(matrix, site)
            failed = verdict_on(in_distance, in_cosine, tolerances)
            if excess > most and failed != ACCEPTED:
                worst, verdict, most = site, failed, excess
    rest = (-matrix[_DATA, _DATA] - most) / max(freedom - 2, 1)
    return worst if most > _OUTLIER * min(max(rest, 1.0), _ROUGHEST) else -1, verdict
