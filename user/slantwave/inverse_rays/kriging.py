"""The slope across each station's line, from all of its partners at once.

The distance h from the surface to the reflector is a smooth function of position, whose gradient
is −(Nx, Ny). Each station gives its value and its slope along a line. Kriging finds the slope
across: it weights every pair by its distance and by what its direction adds to the others. Where
the reflector is a plane, that is the solution of the paper's eqs. A2 and 3.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.kernels import inlined, kernel
from slantwave.inverse_rays.facets import (
    COSINE,
    COSINE_ERROR,
    DISTANCE,
    DISTANCE_ERROR,
    HEADING_X,
    HEADING_Y,
    LINE,
    X,
    Y,
)
from slantwave.inverse_rays.pairing import (
    ACCEPTED,
    BY_DISTANCE,
    BY_NORMAL,
    PARTNERS,
    UNPAIRED,
    Limits,
)

WANTED = 4
"""The places near each station at which its cross slope is found."""

ERROR, DISTANCE_MISFIT, COSINE_MISFIT, CHI_SQUARED, FREEDOM, LOG_VOLUME = range(WANTED, WANTED + 6)
"""The columns of a solution, after the cross slopes: the error of the second of them; the misfits
of the station against its partners; and three that give the likelihood of them all."""

# The covariance has a row for h at each site, then a row for the slope at each. The sites are the
# station, its partners, and the places wanted. The last of those has no use for its h, and lends
# that row to the data.
_KNOWN = PARTNERS + 1
_SITES = _KNOWN + WANTED
_ROWS = 2 * _SITES
_DATA = _SITES - 1

_PLANE = 4.0  # the variance of the touching plane's slopes before any data: as good as unknown
_OUTLIER = 25.0  # the χ² by which a partner must stand out from the rest to be dropped
_ROUGHEST = 10.0  # how much rougher than the survey's, in variance, a place may be to excuse that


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


def cross_slopes(
    sites: tuple[Floats, Floats, Floats, Integers], fates: Integers, relief: Relief, limits: Limits
) -> Floats:
    """A solution for each station; its `ERROR` is infinite if the partners leave the slope open.

    ``sites`` holds the stations, the `WANTED` places of each, the pool, and each station's partners
    in it. The partners and the ``fates`` come from the pairing, and are brought up to date.
    """
    solutions = np.zeros((len(fates), LOG_VOLUME + 1))
    smoothness = relief.smoothness
    second_difference = 2 * _covariance(4.0, smoothness)[0] - 8 * _covariance(1.0, smoothness)[0]
    model = (relief.spacing, smoothness, relief.roughness**2 / second_difference, relief.mistie)
    tolerances = (float(limits.distance / relief.spacing), float(limits.cosine))
    _solve(*sites, tuple(map(float, model)), tolerances, solutions, fates)
    return solutions


@inlined
def _covariance(squared: float, smoothness: float) -> tuple[float, float, float]:
    """φ at a squared distance, less its parabola at zero; g and b in ∇φ = g r, ∇g = b r."""
    root = math.sqrt(squared + smoothness * smoothness)
    excess = root - smoothness
    return excess * excess * (root + smoothness / 2), 3 * excess, 3 / root


@kernel
def _solve(
    stations: Floats,
    wanted: Floats,
    pool: Floats,
    partners: Array,
    model: tuple[float, ...],
    tolerances: tuple[float, float],
    solutions: Floats,
    fates: Array,
) -> None:
    spacing, smoothness, variance, mistie = model
    # This is _ROWS, but a loop of constant length would be unrolled instead of vectorised.
    rows = 2 * (1 + partners.shape[1] + wanted.shape[1])
    sites, data, noise = np.zeros((4, _SITES)), np.zeros(_ROWS), np.zeros(_ROWS)
    matrix, pivots, planes = np.empty((rows, rows)), np.empty((4, rows)), np.empty((6, _ROWS))
    active, crossing = np.zeros(_KNOWN, np.bool_), np.zeros(_KNOWN, np.bool_)
    for index in range(len(stations)):
        own, solution = stations[index], solutions[index]
        for site in range(_KNOWN):
            partner = partners[index, site - 1] if site else -1
            other = pool[partner] if partner >= 0 else own
            active[site], crossing[site] = partner >= 0 or site == 0, other[LINE] != own[LINE]
            sites[0, site] = (other[X] - own[X]) / spacing
            sites[1, site] = (other[Y] - own[Y]) / spacing
            sites[2, site], sites[3, site] = other[HEADING_X], other[HEADING_Y]
            data[site] = (other[DISTANCE] - own[DISTANCE]) / spacing
            data[_SITES + site] = -other[COSINE]
            noise[site] = (other[DISTANCE_ERROR] / spacing) ** 2 + mistie**2
            noise[_SITES + site] = other[COSINE_ERROR] ** 2 + (4 * mistie) ** 2
        for place in range(WANTED):
            site = _KNOWN + place
            sites[0, site] = (wanted[index, place, X] - own[X]) / spacing
            sites[1, site] = (wanted[index, place, Y] - own[Y]) / spacing
            sites[2, site], sites[3, site] = -own[HEADING_Y], own[HEADING_X]
        _fill(sites, smoothness, variance, planes, matrix)
        for row in range(_ROWS):
            matrix[row, row] += noise[row]
            matrix[row, _DATA] = matrix[_DATA, row] = data[row]

        volume, freedom = 0.0, -3
        for site in range(_KNOWN):
            if active[site]:
                volume += math.log(_sweep_site(matrix, site, 1.0, pivots))
                freedom += 2
        solution[CHI_SQUARED], solution[FREEDOM] = -matrix[_DATA, _DATA], freedom
        solution[LOG_VOLUME] = volume

        fate, first = fates[index], _SITES + _KNOWN
        with_all = matrix[first + 1, _DATA]
        while True:
            site, verdict = _worst_site(matrix, active, freedom, tolerances)
            if site < 0:
                break
            _sweep_site(matrix, site, -1.0, pivots)
            active[site], freedom = False, freedom - 2
            if site:
                partners[index, site - 1] = -1
            fate = verdict if fate == UNPAIRED and crossing[site] else fate
        paired = False
        for site in range(_KNOWN):
            paired |= active[site] and crossing[site]

        for place in range(WANTED):
            solution[place] = matrix[first + place, _DATA]
        left_open = matrix[first + 1, first + 1]
        # The survey's roughness counts as two more observations of the roughness here.
        scale = (2 - matrix[_DATA, _DATA]) / (2 + max(freedom, 0))
        # The partners that were dropped may have been the ones that were right.
        solution[ERROR] = math.sqrt(abs(left_open * scale) + (solution[1] - with_all) ** 2 / 4)
        if active[0]:
            in_distance, in_cosine, _ = _left_out(matrix, 0)
        else:
            in_distance, in_cosine = abs(matrix[0, _DATA]), abs(matrix[_SITES, _DATA])
        solution[DISTANCE_MISFIT], solution[COSINE_MISFIT] = in_distance * spacing, in_cosine
        if paired and left_open < _PLANE / 8:
            fate = _verdict(in_distance, in_cosine, tolerances)
        else:
            solution[ERROR] = np.inf
        fates[index] = fate


@inlined
def _fill(
    sites: Floats, smoothness: float, variance: float, planes: Floats, matrix: Floats
) -> None:
    """The covariance of an unknown plane plus relief that touches it at the station.

    With p = (1, x, y) and q = (−φ, ∇φ), that of the relief is φ(r − r′) + p·q′ + q·p′.
    ``planes`` is scratch for p and q, to which the plane's own variance is added.
    """
    for i in range(_SITES):
        x, y, hx, hy = sites[0, i], sites[1, i], sites[2, i], sites[3, i]
        phi, g, b = _covariance(x * x + y * y, smoothness)
        ahead, j = x * hx + y * hy, _SITES + i
        planes[0, i], planes[1, i], planes[2, i] = 1.0, x, y
        planes[0, j], planes[1, j], planes[2, j] = 0.0, hx, hy
        planes[3, i], planes[4, i], planes[5, i] = -phi, g * x, g * y
        planes[3, j] = -g * ahead
        planes[4, j], planes[5, j] = g * hx + b * ahead * x, g * hy + b * ahead * y
    for term in range(3):
        for row in range(_ROWS):
            planes[3 + term, row] = (
                variance * planes[3 + term, row] + _PLANE / 2 * planes[term, row]
            )
    for i in range(_SITES):
        x, y, hx, hy = sites[0, i], sites[1, i], sites[2, i], sites[3, i]
        for j in range(i + 1):
            dx, dy = x - sites[0, j], y - sites[1, j]
            phi, g, b = _covariance(dx * dx + dy * dy, smoothness)
            here, there = dx * hx + dy * hy, dx * sites[2, j] + dy * sites[3, j]
            both = g * (hx * sites[2, j] + hy * sites[3, j]) + b * here * there
            matrix[i, j] = matrix[j, i] = phi
            matrix[_SITES + i, j] = matrix[j, _SITES + i] = g * here
            matrix[i, _SITES + j] = matrix[_SITES + j, i] = -g * there
            matrix[_SITES + i, _SITES + j] = matrix[_SITES + j, _SITES + i] = -both
    for i in range(_ROWS):
        p0, p1, p2 = planes[0, i], planes[1, i], planes[2, i]
        q0, q1, q2 = planes[3, i], planes[4, i], planes[5, i]
        for j in range(len(matrix)):
            matrix[i, j] = (
                variance * matrix[i, j]
                + (p0 * planes[3, j] + p1 * planes[4, j] + p2 * planes[5, j])
                + (q0 * planes[0, j] + q1 * planes[1, j] + q2 * planes[2, j])
            )


@inlined
def _sweep_site(matrix: Floats, site: int, sense: float, pivots: Floats) -> float:
    """Condition on a site's two rows (``sense`` 1) or undo that (−1), by the sweep operator.

    The swept rows then hold minus the inverse covariance. The others hold what is left of their
    covariance, and in the data's column minus their prediction. Returns the pivot's determinant.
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
def _verdict(in_distance: float, in_cosine: float, tolerances: tuple[float, float]) -> int:
    """The criteria of eq. 3 and of section 2.1.2, with the reflector's curvature allowed for."""
    if not in_distance <= tolerances[0]:
        return BY_DISTANCE
    return ACCEPTED if in_cosine <= tolerances[1] else BY_NORMAL


@inlined
def _worst_site(
    matrix: Floats, active: Array, freedom: int, tolerances: tuple[float, float]
) -> tuple[int, int]:
    """The site that most clearly sees another reflector, or −1, and the criterion that it fails."""
    worst, verdict, most = -1, ACCEPTED, 0.0
    for site in range(_KNOWN):
        if active[site]:
            in_distance, in_cosine, excess = _left_out(matrix, site)
            failed = _verdict(in_distance, in_cosine, tolerances)
            if excess > most and failed != ACCEPTED:
                worst, verdict, most = site, failed, excess
    rest = (-matrix[_DATA, _DATA] - most) / max(freedom - 2, 1)
    return worst if most > _OUTLIER * min(max(rest, 1.0), _ROUGHEST) else -1, verdict
