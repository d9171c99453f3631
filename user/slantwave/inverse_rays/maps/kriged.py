"""A map with no holes, and its error, by kriging the depths and the normals of the points.

Points are first averaged into *sites*. The map is covered with overlapping patches, each kriged
from the sites near it and from ever sparser ones farther off, and blended with weights that sum to
one. So the cost is linear in the area, and the surface has no seams. Lengths here are in steps
between patches, which are one line spacing unless the map is far larger than the survey.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from slantwave.common.arrays import Complexes, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import require_ascending, require_memory
from slantwave.common.errors import InputError
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import serial_blas, threaded_map
from slantwave.inverse_rays.covariance import anchor, radial_terms, slope_covariances
from slantwave.inverse_rays.records import Records, as_table, evenly, named, record_type
from slantwave.inverse_rays.results import Image, one_for_each_pick

_SITE = record_type("z", "z_error", "slope_error", place=np.complex128, slope=np.complex128)
"""A depth, with its ``place`` and its ``slope`` as x + iy, and their standard errors."""

_DIRECTIONS = (1.0, 0.0), (0.0, 1.0)  # of a site's two slopes
_SITES_PER_STEP = 5  # along a line; closer ones would say little more of the gaps between lines
_NODES_PER_STEP = 8  # of the lattice that is kriged, and which a cubic spline carries to the map
_NEIGHBOURS = (40, 20, 8, 4)  # the sites that a patch takes from each level
_THINNING = 3  # each level's sites are this many times farther apart
_FEWEST_PATCHES = 4000  # that are always afforded; beyond, there is at most one to four sites
_TRIAL_PATCHES = 16  # on which the covariance is fitted
_PLANE = 1e3  # the variance of a patch's own plane, over that of its relief: as good as unknown
_JITTER = 1e-9  # the share of the relief's variance that keeps its matrix from being singular
_SHARED = 25.0
"""The factor on a slope's error. Its neighbours repeat that error, and the part across the line
was itself drawn from their depths. Under a factor of 10, maps of smooth hills ripple."""

_RANGE = 2.0  # deviations of the survey's depths, within which a depth far from any line is sought
_STUDENT = 10.0  # the survey's roughness counts as this many observations of a patch's
_BYTES_PER_CELL = 60  # the two maps, and their copies on the way from the lattice


class _Texture(NamedTuple):
    """The relief's ``smoothness`` and ``variance``, in the terms of `covariance`.

    Relief that is too fine to map adds a share of that variance to each ``depth`` and ``slope``.
    """

    smoothness: float
    variance: float
    depth: float
    slope: float


def map_surface(image: Image, x: Axis, y: Axis) -> tuple[Floats, Floats]:
    """The reflector's depth at every node of a grid, and the standard error of that.

    Parameters
    ----------
    image
        The points, with their normals and errors, and the spacing of their lines. Of the points
        of one pick only the first is taken: they are rival places for one reflection, and together
        would map the arc on which they lie.
    x, y
        The nodes, on axes that ascend.

    Returns
    -------
    depth, error : ndarray
        Lengths, of shape ``(y.n, x.n)``, with depth positive down. The error is the points' own on
        the lines, and grows away from them as fast as the reflector is rough there.
    """
    if not isinstance(image, Image):
        raise InputError("this is no Image; give that of image_picks, or call invray(surface=True)")
    require_ascending(x=x, y=y)
    remedy = "lower nx= and ny=, or raise dx="
    require_memory(f"a map of {x.n} by {y.n} cells", _BYTES_PER_CELL * x.n * y.n, remedy)
    points = named(as_table("points", one_for_each_pick(image), Image.columns), Image.columns)
    origin, step = complex(points.x[0], points.y[0]), image.report.spacing
    while True:
        sites = _sites(points, origin, step, image.report.distance or image.report.spacing)
        ends = [
            (np.array([axis.o, axis.last]) - start) / step
            for axis, start in ((x, origin.real), (y, origin.imag))
        ]
        columns, rows = (np.arange(math.floor(low) - 1, math.ceil(high) + 2) for low, high in ends)
        if len(columns) * len(rows) <= max(_FEWEST_PATCHES, len(sites) / 4):
            break
        step *= max(1.2, math.sqrt(len(columns) * len(rows) / max(_FEWEST_PATCHES, len(sites))) / 2)
    with serial_blas():
        depth, error = _krige_lattice(sites, columns, rows)
    up, across = (
        _NODES_PER_STEP * ((axis.values - start) / step - patches[0] + 1)
        for axis, start, patches in ((y, origin.imag, rows), (x, origin.real, columns))
    )

    def on_map(lattice: Floats, degree: int) -> Floats:
        j, i = map(np.arange, lattice.shape)
        spline = scipy.interpolate.RectBivariateSpline(j, i, lattice, kx=degree, ky=degree)
        return step * spline(up, across)

    # A reflector that is below depth zero wherever it was seen must not emerge elsewhere.
    floor = points.z.min() / 2 if points.z.min() > 0 else -math.inf
    return np.maximum(on_map(depth, 3), floor), on_map(error, 1)


def _sites(points: Records, origin: complex, step: float, distance: float) -> Records:
    """The mean of the points in each small cell, at their mean place.

    A normal's error slides its point along the reflector by that angle times the ``distance``.
    """
    place = (points.x + 1j * points.y - origin) / step
    slope, z = -(points.nx + 1j * points.ny) / points.nz, points.z / step
    cell = _cells(place, _SITES_PER_STEP)
    weight = points.zerror**-2
    weight /= np.bincount(cell, weight)[cell]

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(cell, weight * values), np.float64)

    sites = np.recarray(cell.max() + 1, _SITE)
    sites.place = mean(place.real) + 1j * mean(place.imag)
    sites.slope = mean(slope.real) + 1j * mean(slope.imag)
    # With half of each point's own slope this is exact on any quadric, which the mean depth is not.
    sites.z = mean(z - (slope.conjugate() * (place - sites.place[cell])).real / 2)
    # Neighbours share their errors, so averaging does not lessen those.
    sites.z_error = np.sqrt(mean(points.zerror**2)) / step
    sites.slope_error = np.sqrt(mean((points.xyerror / points.nz**2) ** 2)) / distance
    return sites


def _cells(places: Complexes, density: float) -> Integers:
    """The number, from 0, of each place's cell, among those that hold any."""
    column, row = (np.floor(density * each).astype(np.int64) for each in (places.real, places.imag))
    return np.unique((row << 32) + column, return_inverse=True)[1]


def _neighbourhoods(sites: Records, centres: Complexes) -> Iterator[Records]:
    """The sites of each patch, with its centre as their origin."""
    level, found = np.arange(len(sites)), []
    targets = np.column_stack([centres.real, centres.imag])
    for number, count in enumerate(_NEIGHBOURS, 1):
        places = sites.place[level]
        tree = scipy.spatial.KDTree(np.column_stack([places.real, places.imag]))
        found.append(level[tree.query(targets, np.arange(1, min(count, len(level)) + 1))[1]])
        level = level[np.argsort(sites.z_error[level], kind="stable")]
        cell = _cells(sites.place[level], _SITES_PER_STEP / _THINNING**number)
        level = level[np.unique(cell, return_index=True)[1]]
    for centre, chosen in zip(centres, np.hstack(found), strict=True):
        near = sites.take(np.unique(chosen))
        near.place -= centre
        yield near


class _Patch:
    """Some sites as data: their depths, slopes in x and slopes in y, less a plane's."""

    def __init__(self, sites: Records, typical: float) -> None:
        self.sites, self.middle = sites, sites.place[np.argmin(np.abs(sites.place))]
        self.places = sites.place - self.middle
        self.terms = np.zeros((3 * len(sites), 3))  # those of a plane, and their slopes
        self.terms[: len(sites)] = _plane_terms(self.places)
        self.terms[len(sites) :, 1:] = np.repeat(np.eye(2), len(sites), axis=0)
        data = np.concatenate([sites.z, sites.slope.real, sites.slope.imag])
        self.plane = np.linalg.solve(self.terms.T @ self.terms, self.terms.T @ data)
        self.data = data - self.terms @ self.plane
        # No site is so much better than the rest that it is free of the relief too fine to map.
        self.worse = (1 + (sites.z_error / typical) ** 2) / 2

    def factor(self, texture: _Texture) -> tuple[Floats, Floats]:
        """Cholesky's factor of the covariance, and the q of `_anchor` for the data."""
        count, smoothness = len(self.places), texture.smoothness
        apart = self.places[:, None] - self.places
        dx, dy = np.ascontiguousarray(apart.real), np.ascontiguousarray(apart.imag)
        phi, g, b = radial_terms(dx * dx + dy * dy, smoothness)
        matrix = np.zeros((3, count, 3, count))  # only the lower triangle is read
        matrix[0, :, 0] = phi
        for i, j in (1, 1), (2, 1), (2, 2):
            one, other = _DIRECTIONS[i - 1], _DIRECTIONS[j - 1]
            matrix[i, :, 0], _, matrix[i, :, j] = slope_covariances(g, b, (dx, dy), one, other)
        q, square = _anchor(self.places, smoothness).reshape(-1, 3), matrix.reshape(3 * count, -1)
        square += np.hstack([self.terms, q]) @ np.hstack([q, self.terms]).T
        slopes = texture.slope + (_SHARED * self.sites.slope_error) ** 2 / texture.variance
        noise = [texture.depth * self.worse, slopes, slopes]
        square.flat[:: len(square) + 1] += np.concatenate(noise) + _JITTER * (1 + phi.max())
        return np.linalg.cholesky(square), q

    def likelihood(self, texture: _Texture) -> tuple[float, float, int]:
        """The data's χ², the logarithm of their covariance's determinant, and their freedom."""
        lower, _ = self.factor(texture)
        white = _whiten(lower, self.data)
        return float(white @ white), 2 * float(np.log(lower.diagonal()).sum()), len(white) - 3

    def krige(self, texture: _Texture, targets: Complexes, spread: float) -> Floats:
        """The depths at some ``targets``, and the variances of those.

        Far from the sites a slope would run on without end. So as a depth becomes less sure than
        the ``spread`` of all depths, it gives way to the mean of the patch.
        """
        (lower, q), here = self.factor(texture), targets - self.middle
        apart = self.places[:, None] - here
        dx, dy = apart.real, apart.imag
        squared = dx * dx + dy * dy
        phi, g, _ = radial_terms(squared, texture.smoothness)
        p_here, q_here = _plane_terms(here), _anchor(here, texture.smoothness)[0]
        shared = np.vstack([phi, g * dx, g * dy])
        shared += np.hstack([self.terms, q]) @ np.hstack([q_here, p_here]).T
        white, weights = _whiten(lower, self.data), _whiten(lower, shared)
        left = 2 * np.sum(p_here * q_here, axis=1) - np.einsum("ij,ij->j", weights, weights)
        scale = (_STUDENT * texture.variance + white @ white) / (_STUDENT + len(white) - 3)
        # What the points near a place share, such as an error in velocity, the kriging cannot see.
        near = (squared + _SITES_PER_STEP**-2) ** -2
        common = near.sum(axis=0) / (self.sites.z_error**-2 @ near)
        unseen, mean = scale * np.maximum(left, 0), self.sites.z.mean()
        relief = (p_here @ self.plane + white @ weights - mean) / (1 + unseen / spread**2)
        return np.array([mean + relief, unseen + scale * texture.depth + common])


def _whiten(lower: Floats, values: Floats) -> Floats:
    return scipy.linalg.solve_triangular(lower, values, lower=True, check_finite=False)


def _plane_terms(places: Complexes) -> Floats:
    return np.column_stack([np.ones(len(places)), places.real, places.imag])


def _anchor(places: Complexes, smoothness: float) -> Floats:
    """The three terms of the `anchor` at some places, and then their slopes in x and in y."""
    (q, in_x), (_, in_y) = (
        anchor(places.real, places.imag, direction, smoothness, _PLANE) for direction in _DIRECTIONS
    )
    return np.array([q, in_x, in_y]).transpose(0, 2, 1)


def _fit_texture(patches: list[_Patch]) -> _Texture:
    """The likeliest texture, where the variance of each patch scatters about the survey's."""

    def deviance(logarithms: Floats) -> float:
        texture = _Texture(*np.exp(logarithms).tolist())
        squares, determinants, freedom = np.array([each.likelihood(texture) for each in patches]).T
        misfit = (_STUDENT + freedom) * np.log1p(squares / (_STUDENT * texture.variance))
        return float(np.sum(misfit + determinants + freedom * logarithms[1]))

    guess = _Texture(0.7, 1.0, 1e-5, 1e-3)
    squares, _, freedom = np.sum([each.likelihood(guess) for each in patches], axis=0)
    start = np.log(guess._replace(variance=max(squares / max(freedom, 1), 1e-12)))
    simplex = np.vstack([start, start + np.diag([0.7, 1.5, -3.0, -3.0])])
    options = {"initial_simplex": simplex, "xatol": 0.3, "fatol": 3.0, "maxfev": 150}
    bounds = np.log([(0.01, 4.0), (1e-14, 1e4), (1e-9, 1.0), (1e-8, 100.0)])
    best = scipy.optimize.minimize(  # type: ignore[call-overload]
        deviance, start, method="Nelder-Mead", bounds=bounds, options=options
    )
    return _Texture(*np.exp(best.x).tolist())


def _krige_lattice(sites: Records, columns: Integers, rows: Integers) -> tuple[Floats, Floats]:
    """Depths and errors on the lattice that starts one step before the first of these patches."""
    typical = float(np.median(sites.z_error))
    spread = _RANGE * math.hypot(np.std(sites.z), typical)
    trials = sites.place[evenly(np.arange(len(sites)), _TRIAL_PATCHES)]
    texture = _fit_texture([_Patch(n, typical) for n in _neighbourhoods(sites, trials)])
    nodes = np.arange(1 - _NODES_PER_STEP, _NODES_PER_STEP) / _NODES_PER_STEP
    targets, taper = (nodes + 1j * nodes[:, None]).ravel(), np.cos(np.pi / 2 * nodes) ** 2
    weight, centres = np.outer(taper, taper), (columns + 1j * rows[:, None]).ravel()
    shape = [_NODES_PER_STEP * (len(each) + 1) + 1 for each in (rows, columns)]
    sums = np.zeros((4, *shape))
    kriged = threaded_map(
        lambda near: _Patch(near, typical).krige(texture, targets, spread),
        _neighbourhoods(sites, centres),
    )
    for index, result in enumerate(track(kriged, len(centres), "patch")):
        depth, variance = result.reshape(2, *weight.shape)
        j, i = (1 + _NODES_PER_STEP * each for each in divmod(index, len(columns)))
        terms = np.array([np.ones_like(depth), depth, depth**2, variance])
        sums[:, j : j + len(nodes), i : i + len(nodes)] += weight * terms
    _, depth, squared, variance = np.pad(
        sums[:, 1:-1, 1:-1] / sums[0, 1:-1, 1:-1], [(0, 0), (1, 1), (1, 1)], "edge"
    )
    # Patches that disagree are less sure than they say.
    return depth, np.sqrt(variance + np.maximum(squared - depth**2, 0))
