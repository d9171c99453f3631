"""Choosing the partners of each normal ray's foot: feet nearby that see the same reflector."""

import math
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Integers
from slantwave.inverse_rays.cells import Cells, sort_into_cells, within
from slantwave.inverse_rays.equations import (
    Real,
    direction_cosine,
    distance_difference,
    in_profile_frame,
    receiver_distance,
)
from slantwave.inverse_rays.records import Record, Records

PARTNERS = 15
"""The most partners of a foot."""

ACCEPTED, UNFITTED, UNPAIRED, BY_DISTANCE, BY_NORMAL, BY_RAY_LENGTH = range(6)
"""The *verdicts* on a facet: accepted, or why not. The last three are the paper's criteria."""

_ENOUGH = 12  # partners, with which the search stops widening
_FIRST_RADIUS = 1.62  # in line spacings: it takes in the next line on each side, but not the second
_WIDENING = 1.8  # of the radius at each try, which about triples the candidates
_ON_OWN_LINE = 4  # the most partners there, since they say little of the dip across it
_APART = 0.25  # the least distance between partners on one track, in line spacings
_FAN = 0.6  # and as a share of their distance from the foot
_PARALLEL = 0.3  # the sine of the angle within which two spreads count as one direction
_WANDER = 0.03  # the angle by which navigation may have turned a heading from its track
_SURE = 5.0  # and the standard errors by which its scatter may, in any of some thousand pairs
_SAME_DISTANCE = 0.25  # the misfit in h, in cells, within which a foot repeats its neighbour
_SAME_COSINE = 0.15  # and that in cos α; a neighbour that differs by more is another arrival
_COINCIDENT = 1e-9  # the share of h added to a distance, so that one of zero can be divided by


class Limits(NamedTuple):
    """How far partners may be, and by how much they may miss the first two criteria.

    ``bend`` is the change of slope per unit length that the reflector's curvature may add.
    Lines that run within ``track`` of one another say nothing of the dip across them.
    """

    radius: float
    distance: float
    cosine: float
    bend: float
    track: float = 0.0


class Pool(NamedTuple):
    """The feet that serve as partners, and their facets, in cells one line spacing wide.

    Where shots are dense most feet repeat a neighbour, and only the best fitted are kept. So
    the cost of a search does not grow with the fold.
    """

    feet: Records
    facets: Integers
    cells: Cells

    @classmethod
    def of(cls, feet: Records, facets: Integers, spacing: float) -> "Pool":
        """The pool from among ``facets``, whose order settles ties."""
        # Errors are compared in half octaves, so that rounding does not choose among equals.
        quality = np.floor(2 * np.log2(feet.h_error[facets] / spacing))
        facets = facets[np.argsort(quality.astype(np.int16), kind="stable")]
        order, cells = sort_into_cells(feet, facets, _APART * spacing / 2)
        facets = facets[order][_thin(feet.take(facets[order]), cells, np.argsort(order))]
        order, cells = sort_into_cells(feet, facets, spacing)
        return cls(feet.take(facets[order]), facets[order], cells)

    def partners(self, feet: Records, limits: Limits) -> tuple[Integers, Integers]:
        """For each foot its partners in the pool, nearest first and padded with -1.

        Also the verdict on each, should it have none on another line.
        """
        partners = np.full((len(feet), PARTNERS), -1)
        return partners, _choose(feet, self.feet, self.cells, limits, partners)


@inlined
def pair_normal(one: Record, other: Record) -> tuple[float, float, float, float]:
    """The plane under two normal rays: Nx, Ny, and its misfits in distance and in cos α.

    The paper's eq. A2 on each line, and its eq. 3 between them, are all linear in Nx and Ny. On
    crossing lines the first two give eq. A4. On parallel lines they are one equation, and eq. 3
    gives the other component, as in eqs. A5 to A7. Least squares covers both and all between.
    """
    dx, dy = other.x - one.x, other.y - one.y
    apart = math.sqrt(dx * dx + dy * dy) + _COINCIDENT * one.h
    ax, ay, a = one.hx, one.hy, one.cosine
    bx, by, b = other.hx, other.hy, other.cosine
    cx, cy, c = dx / apart, dy / apart, (one.h - other.h) / apart
    damping = 1e-3  # a pair on one straight line says nothing of the dip across it
    xx, yy = ax * ax + bx * bx + cx * cx + damping, ay * ay + by * by + cy * cy + damping
    xy = ax * ay + bx * by + cx * cy
    px, py = ax * a + bx * b + cx * c, ay * a + by * b + cy * c
    determinant = xx * yy - xy * xy
    nx, ny = (yy * px - xy * py) / determinant, (xx * py - xy * px) / determinant
    N = (nx, ny, 0.0)  # Nz plays no part, since both feet are at the surface
    on_one, on_other = direction_cosine(N, (ax, ay, 0.0)), direction_cosine(N, (bx, by, 0.0))
    in_distance = abs(distance_difference((dx, dy, 0.0), N) - (one.h - other.h))
    return nx, ny, in_distance, max(abs(on_one - a), abs(on_other - b))


@inlined
def is_off_track(own: Record, other: Record, track: float) -> Real:
    """Whether ``other`` is on another line, which crosses that of ``own`` or keeps clear of it."""
    along, across = in_profile_frame(other.x - own.x, other.y - own.y, own.hx, own.hy)
    sine = in_profile_frame(other.hx, other.hy, own.hx, own.hy)[1]
    clear = np.abs(across) > track + (_WANDER + _SURE * own.heading_error) * np.abs(along)
    crosses = np.abs(sine) > _PARALLEL + _SURE * np.hypot(own.heading_error, other.heading_error)
    return (other.segment != own.segment) & (clear | crosses)


@inlined
def verdict_on(in_distance: float, in_cosine: float, tolerances: tuple[float, float]) -> int:
    """The first of the paper's two criteria that these misfits fail, or `ACCEPTED`."""
    if not in_distance <= tolerances[0]:
        return BY_DISTANCE
    return ACCEPTED if in_cosine <= tolerances[1] else BY_NORMAL


@inlined
def _judge(one: Record, other: Record, apart: float, limits: Limits) -> int:
    """The verdict on a pair, with tolerances widened for the curvature between its feet."""
    nx, ny, in_distance, in_cosine = pair_normal(one, other)
    turn, slack = limits.bend * apart, limits.distance / apart  # an error in h adds a slope
    tolerances = (limits.distance + turn * apart, limits.cosine + turn + slack)
    verdict = verdict_on(in_distance, in_cosine, tolerances)
    return BY_NORMAL if verdict == ACCEPTED and nx * nx + ny * ny > (1 + slack) ** 2 else verdict


@kernel
def _thin(feet: Records, cells: Cells, turns: Array) -> Array:
    """Which feet are left when each in turn removes those within a cell that repeat it."""
    kept, seen = np.ones(len(feet), np.bool_), np.zeros(len(feet), np.bool_)
    found = np.empty(len(feet) + 1, np.int64)
    for k in turns:
        one, seen[k] = feet[k], True
        if not kept[k]:
            continue
        for j in found[: within(feet, cells, one.x, one.y, cells.side, found)]:
            other = feet[j]
            if seen[j] or other.segment != one.segment:
                continue
            sense, _ = in_profile_frame(other.hx, other.hy, one.hx, one.hy)
            step, _ = in_profile_frame(other.x - one.x, other.y - one.y, one.hx, one.hy)
            miss = abs(receiver_distance(one.h, step, one.cosine) - other.h)
            same_dip = abs(one.cosine - sense * other.cosine) < _SAME_COSINE
            kept[j] &= not (same_dip and miss < _SAME_DISTANCE * cells.side)
    return kept


@kernel
def _choose(
    feet: Records, pool: Records, cells: Cells, limits: Limits, partners: Array
) -> Integers:
    """Fill ``partners``, widening each search until it finds enough, and return the verdicts."""
    found, verdicts = np.empty(len(pool) + 1, np.int64), np.empty(len(feet), np.int64)
    for index in range(len(feet)):
        foot, chosen, least = feet[index], partners[index], _APART * cells.side
        radius = min(_FIRST_RADIUS * cells.side, limits.radius)
        while True:
            count = within(pool, cells, foot.x, foot.y, radius, found)
            taken, verdicts[index] = _take(foot, pool, found[:count], least, limits, chosen)
            if taken >= _ENOUGH or radius >= limits.radius or count == len(pool):
                break
            radius = min(_WIDENING * radius, limits.radius)
    return verdicts


@inlined
def _take(
    foot: Record, pool: Records, candidates: Array, least: float, limits: Limits, chosen: Array
) -> tuple[int, int]:
    """Take the nearest candidate that meets the criteria, again and again.

    Each partner rules out those that would add nothing to it: the ones close by that run the same
    way. So the partners fan out to all sides, and a crossing line is never passed over. Returns
    the number taken, and the criterion that the first refusal on another track failed.
    """
    count, taken, own, verdict = len(candidates), 0, 0, UNPAIRED
    x, y, segment = foot.x, foot.y, foot.segment
    px, py, hx, hy = x, y, foot.hx, foot.hy  # of the latest partner
    refused = -1
    while taken < PARTNERS:
        left, nearest, shortest = 0, -1, np.inf
        for index in range(count):
            k = candidates[index]
            squared = (pool[k].x - x) ** 2 + (pool[k].y - y) ** 2
            gap = (pool[k].x - px) ** 2 + (pool[k].y - py) ** 2
            on_segment = pool[k].segment == segment
            close = gap <= max(least * least if on_segment or taken else 0.0, _FAN**2 * squared)
            parallel = abs(pool[k].hx * hy - pool[k].hy * hx) < _PARALLEL
            out = (close & parallel) | (k == refused) | (on_segment & (own == _ON_OWN_LINE))
            candidates[left] = k
            left += not out
            if not out and squared < shortest:
                nearest, shortest = k, squared
        if not left:
            break
        count, other = left, pool[nearest]
        of_pair = _judge(foot, other, math.sqrt(shortest) + _COINCIDENT * foot.h, limits)
        if of_pair == ACCEPTED:
            chosen[taken] = nearest
            taken += 1
            own += other.segment == segment
            px, py, hx, hy = other.x, other.y, other.hx, other.hy
        else:
            refused = nearest
            if verdict == UNPAIRED and is_off_track(foot, other, limits.track):
                verdict = of_pair
    return taken, verdict
