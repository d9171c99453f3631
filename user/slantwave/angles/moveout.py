"""The residual moveout that a wrong velocity leaves in a P-S angle gather.

A pair of plane waves keeps its two horizontal slownesses through flat layers, and migration puts
it where the intercept time τ = ∫ (qP + qS) dz of the migration model equals that of the earth.
docs/angles.md has the derivation.
"""

from dataclasses import dataclass

import numpy as np

from slantwave.angles.equations import propagation_angles
from slantwave.angles.kinematics import leg_angles
from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.common.kernels import inlined, kernel
from slantwave.earth import Earth
from slantwave.earth.layers import Layers
from slantwave.earth.legs import wave_legs

NODES = 1024
"""Horizontal slownesses in a table of intercept times."""

_GRAZING = 0.995
"""The sine beyond which a ray is taken not to get through."""


@dataclass(frozen=True, eq=False)
class Moveout:
    """The ray pairs of one gather. The first index of a table is the leg: P, then S.

    Depths are counted in levels, which are the image's steps from ``top`` samples above it.

    Parameters
    ----------
    times
        Intercept time of the migration model, by horizontal slowness and level.
    limits
        The largest horizontal slowness, in nodes, that gets down to each level.
    rays
        The horizontal slowness, in nodes, of each angle and depth. A last angle of zero is added.
    rates
        The growth of τ over one level at each angle and depth, or zero where there is no ray pair.
    vpvs
        The migration's ratio at each depth.
    """

    top: int
    times: Floats
    limits: Floats
    rays: Floats
    rates: Floats
    vpvs: Floats

    @classmethod
    def at(
        cls,
        earth: Earth,
        stations: tuple[float, float],
        z: Axis,
        x: float,
        degrees: Floats,
        angle: str,
        slope: Floats,
    ) -> "Moveout":
        """The gather at ``x``, under sources and receivers at the depths ``stations``.

        Its reflectors have ``slope`` at each depth.
        """
        legs = wave_legs(earth, *stations, z, x)
        top = 1 + max(*(len(leg) - z.n for leg in legs), 0)
        times, limits, steps = zip(*(_table(leg, top + z.n, z.d) for leg in legs), strict=True)
        p, s = (np.maximum(z.values, depth) for depth in stations)
        local = np.hstack([earth.slowness("P", p, x), earth.slowness("S", s, x)]).T
        vpvs = local[1] / local[0]
        gamma_i, gamma_r, exists = leg_angles(np.radians(np.r_[degrees, 0])[:, None], vpvs, angle)
        beta = propagation_angles(np.arctan(slope), gamma_i, gamma_r)
        rays = np.abs(np.sin(beta)) * (local / np.array(steps)[:, None])[:, None]
        vertical = np.cos(beta) * local[:, None]
        exists = exists & (vertical > 0).all(axis=0) & (z.values > max(stations))
        exists &= (rays < np.array(limits)[:, None, top:]).all(axis=0)
        rates = exists * vertical.sum(axis=0) * z.d
        return cls(top, np.array(times), np.array(limits), rays, rates, vpvs)

    @property
    def live(self) -> Array:
        """The number of angles that have a ray pair, at each depth."""
        return np.asarray(np.count_nonzero(self.rates[:-1], axis=0))

    def curves(self, vp_scale: float, vs_scale: float) -> tuple[Floats, Floats]:
        """Where events are if the earth's velocities are these multiples of the migration's.

        For the event at each depth of the zero angle, the first array has its depth at each angle
        and the second its true depth. Both are in samples, and NaN where there is no such ray.
        """
        depths, true = np.empty((len(self.rates) - 1, len(self.vpvs))), np.empty(len(self.vpvs))
        tables = self.times, self.limits, self.rays, self.rates
        _curves(*tables, self.top, float(vp_scale), float(vs_scale), depths, true)
        return depths, true


def _table(leg: Layers, levels: int, dz: float) -> tuple[Floats, Floats, float]:
    """One leg's ``times`` and ``limits``, and the step between its nodes.

    The first step is continued upward, so that the levels above the station are evenly spaced too.
    """
    spare, step = levels - len(leg), float(leg.reference[0]) / (NODES - 1)
    p = step * np.arange(NODES)[:, None]
    whole_step = Layers(np.array([0, dz]), leg.slowness[:1]).intercepts(p)
    times = np.cumsum(leg.intercepts(p), axis=1)
    times = np.hstack([times[:, :1] + whole_step * np.arange(-spare, 0), times])
    slowness = np.pad(leg.reference, (spare, 0), "edge")
    return times, _GRAZING * np.minimum.accumulate(slowness) / step, step


@inlined
def _intercept(times: Array, node: float, level: float, scale: float) -> float:
    """τ of one leg whose velocity is ``scale`` times the table's. The last layer has no base."""
    node = min(node * scale, NODES - 1.0)
    left, above = min(int(node), NODES - 2), min(max(int(level), 0), times.shape[1] - 2)
    across, down = node - left, level - above
    upper = times[left, above] + across * (times[left + 1, above] - times[left, above])
    lower = times[left, above + 1] + across * (times[left + 1, above + 1] - times[left, above + 1])
    time: float = (upper + down * (lower - upper)) / scale
    return time


@kernel
def _curves(
    times: Array,
    limits: Array,
    rays: Array,
    rates: Array,
    top: int,
    vp_scale: float,
    vs_scale: float,
    depths: Array,
    true: Array,
) -> None:
    down, up, normal, levels = times[0], times[1], len(depths), times.shape[2]
    for z in range(len(true)):
        p, s = rays[0, normal, z], rays[1, normal, z]
        wanted = _intercept(down, p, top + z, 1.0) + _intercept(up, s, top + z, 1.0)
        level, change = 0.0, 8.0 * levels
        while change > 1e-4:
            trial = level + change
            if _intercept(down, p, trial, vp_scale) + _intercept(up, s, trial, vs_scale) <= wanted:
                level = trial
            change *= 0.5
        true[z] = level - top
    for angle in range(normal):
        for z in range(len(true)):
            p, s, level = rays[0, angle, z], rays[1, angle, z], true[z] + top
            base = min(int(level), levels - 1)
            depths[angle, z] = np.nan
            passes = p * vp_scale < limits[0, base] and s * vs_scale < limits[1, base]
            if passes and rates[angle, z] > 0:
                earth = _intercept(down, p, level, vp_scale) + _intercept(up, s, level, vs_scale)
                model = _intercept(down, p, top + z, 1.0) + _intercept(up, s, top + z, 1.0)
                depths[angle, z] = z + (earth - model) / rates[angle, z]
