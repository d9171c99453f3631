"""Reflectors in closed form, surveys over them, and times that owe nothing to the programs."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from slantwave import Axis
from slantwave.inverse_rays import Surface, model_picks, shoot_lines
from tests.inverse_rays.fermat import least_times

VEL = 2000.0
SPREAD = Axis(48, 100, 50)
NOISE = 5e-4


def lines(*ends):
    """The table of lines from (x0, y0, x1, y1) of each."""
    return np.array([(k, *end[j : j + 2]) for k, end in enumerate(ends, 1) for j in (0, 2)], float)


def grid(side=6000, step=1000, crossing=True):
    places = range(0, side + 1, step)
    along = [(0, y, side, y) for y in places]
    return lines(*along, *[(x, 0, x, side) for x in places if crossing])


CROSS = lines((0, 0, 6000, 1500), (2500, -2500, 4000, 4000))


@dataclass(frozen=True)
class Plane:
    """At ``depth`` under the origin, deepening by ``dip`` toward ``azimuth`` (from +x to +y)."""

    depth: float = 2500
    dip: float = 15
    azimuth: float = 40

    @property
    def normal(self):
        dip, azimuth = np.radians([self.dip, self.azimuth])
        return np.array(
            [-np.sin(dip) * np.cos(azimuth), -np.sin(dip) * np.sin(azimuth), np.cos(dip)]
        )

    def __call__(self, x, y):
        return self.depth - (self.normal[0] * x + self.normal[1] * y) / self.normal[2]

    def rays(self, survey):
        """The picks and the reflection points, by the mirror image of each source."""
        source, receiver = (np.pad(survey[:, k : k + 2], ((0, 0), (0, 1))) for k in (1, 3))
        down, up = (self.depth * self.normal[2] - end @ self.normal for end in (source, receiver))
        mirror = source + 2 * down[:, None] * self.normal
        points = mirror + (down / (down + up))[:, None] * (receiver - mirror)
        return np.c_[survey, np.linalg.norm(receiver - mirror, axis=1) / VEL], points

    def picks(self, survey):
        return self.rays(survey)[0]


@dataclass(frozen=True)
class Hills:
    """Relief of about this wavelength, 2 km down, with dips up to 25°."""

    wavelength: float = 6000

    def __call__(self, x, y):
        k = 2 * np.pi / self.wavelength
        relief = np.sin(k * x + 0.3) * np.cos(0.8 * k * y + 1) + np.sin(0.6 * k * (x + 0.7 * y)) / 2
        return 2000 + 0.355 / k * relief


def gridded(depth, step=50):
    axis = Axis(16000 // step + 1, -4000, step)
    return Surface(depth(axis.values, axis.values[:, None]), axis, axis)


def noisy(picks, noise=NOISE, wild=0.0, seed=1):
    """A copy with normal noise, and a share of the times off by 20 to 300 ms."""
    rng, picks = np.random.default_rng(seed), picks.copy()
    picks[:, 5] += noise * rng.standard_normal(len(picks))
    wrong = rng.random(len(picks)) < wild
    picks[wrong, 5] += rng.choice([-1, 1], wrong.sum()) * rng.uniform(0.02, 0.3, wrong.sum())
    return picks


def shot(depth, survey=None, **options):
    """The modelled rays of a survey, by default the grid."""
    survey = shoot_lines(grid(), 250, SPREAD) if survey is None else survey
    return model_picks(gridded(depth), survey, VEL, **options)


def errors(image, depth):
    return np.abs(image["z"] - depth(image["x"], image["y"]))


def covered(image, depth):
    """The share of the points that are within twice their stated error."""
    return np.mean(errors(image, depth) < 2 * image["zerror"])


def show(case, picks, image, depth):
    """Print a row of the tables in docs/validation.md, which ``pytest -s`` lets through."""
    p90, p99 = np.quantile(errors(image, depth), [0.9, 0.99])
    print(
        f"\n{case}: {len(image.points) / len(picks):.0%} imaged, 90th percentile {p90:.2g}, "
        f"99th {p99:.2g}, median zerror {np.median(image['zerror']):.2g}, "
        f"{covered(image, depth):.0%} within twice zerror"
    )


def in_plane_error(rays, depth):
    """The 90th percentile of the error of a perfect 2-D image: each true point turned upright."""
    source, toward = rays.picks[:, 1:3], rays.picks[:, 3:5] - rays.picks[:, 1:3]
    live = np.hypot(*toward.T) > 0
    source, toward, points = source[live], toward[live], rays.points[live]
    toward /= np.hypot(*toward.T)[:, None]
    under = source + np.sum((points[:, :2] - source) * toward, axis=1)[:, None] * toward
    z = np.hypot(points[:, 2], np.hypot(*(points[:, :2] - under).T))
    return np.quantile(np.abs(z - depth(*under.T)), 0.9)


DISTURBANCES = ("statics", "re-shoot", "navigation", "towed gear", "samples")


@cache
def _unspoilt(depth, is_reshot, sz, rz):
    tracks = np.r_[grid(), [(99, 6000, 3005), (99, 0, 3005)]] if is_reshot else grid()
    survey = shoot_lines(tracks, 250, Axis(48, -100, -50))
    return np.c_[survey, least_times(survey, [depth], [1500], sz, rz)]


def sailed(depth, disturbances, seed):
    """Least-time picks in water on the grid, as they would be kept: rows that end in t, sz and rz.

    Lines are late by 2 ms rms; one is shot again 5 m aside and 3 ms later; each shot and its
    streamer are misplaced by 3 m rms in x and in y, and each receiver by 1 m more; the gear is
    towed at 6 and 10 m; and times are picked on samples of 2 ms.
    """
    rng, (sz, rz) = np.random.default_rng(seed), (6, 10) if "towed gear" in disturbances else (0, 0)
    picks = _unspoilt(depth, "re-shoot" in disturbances, sz, rz).copy()
    survey, time = picks[:, :5], picks[:, 5] + NOISE * rng.standard_normal(len(picks))
    time += 0.003 * (survey[:, 0] == 99)
    if "statics" in disturbances:
        time += rng.normal(0, 0.002, 100)[survey[:, 0].astype(int)]
    if "navigation" in disturbances:
        survey[:, 1:] += np.tile(rng.normal(0, 3, (len(survey) // 48, 2)), 2).repeat(48, axis=0)
        survey[:, 3:] += rng.normal(0, 1, (len(survey), 2))
    if "samples" in disturbances:
        time = 0.002 * np.round(time / 0.002)
    return np.c_[survey, time, np.full((len(time), 2), (sz, rz))]


def soundings(depth, tracks, step, noise=NOISE):
    """Least-time picks in water at zero offset: rows of line, x, y and t."""
    survey = shoot_lines(tracks, step, Axis(1))
    time = least_times(survey, [depth], [1500])
    return np.c_[survey[:, :3], time + np.random.default_rng(0).normal(0, noise, len(time))]
