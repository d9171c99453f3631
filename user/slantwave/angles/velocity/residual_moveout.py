"""The residual moveout that a wrong velocity leaves in a P-S angle gather.

A pair of plane waves keeps its two horizontal slownesses through flat layers, and migration puts
it where the intercept time τ = ∫ (qP + qS) dz of the migration model equals that of the earth.
docs/angles.md has the derivation.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.angles.equations import propagation_angles
from slantwave.angles.kinematics import leg_angles
from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.earth import Earth
from slantwave.earth.layers import Layers
from slantwave.earth.legs import wave_legs
from slantwave.signals.stretch import read_linearly

NODES = 1024
"""Horizontal slownesses in a table of intercept times."""

_GRAZING = 0.995
"""The sine beyond which a ray is taken not to get through."""


@dataclass(frozen=True, eq=False)
class Column:
    """The migration's model under one gather. The first index of a table is the leg: P, then S.

    Depths are counted in levels, which are the image's steps from ``top`` samples above it.

    Parameters
    ----------
    first
        The depth of the deeper station, in samples of ``z``.
    times
        Intercept time, by horizontal slowness and level.
    limits
        The largest horizontal slowness, in nodes, that gets down to each level.
    steps
        The horizontal slowness between nodes.
    slowness
        At each depth of the image.
    """

    z: Axis
    first: float
    top: int
    times: Floats
    limits: Floats
    steps: Floats
    slowness: Floats

    @classmethod
    def at(cls, earth: Earth, stations: tuple[float, float], z: Axis, x: float) -> "Column":
        """The column at ``x``, under sources and receivers at the depths ``stations``."""
        legs = wave_legs(earth, *stations, z, x)
        top = 1 + max(*(len(leg) - z.n for leg in legs), 0)
        tables = zip(*(_table(leg, top + z.n, z.d) for leg in legs), strict=True)
        times, limits, steps = map(np.array, tables)
        p, s = (np.maximum(z.values, depth) for depth in stations)
        slowness = np.hstack([earth.slowness("P", p, x), earth.slowness("S", s, x)]).T
        return cls(z, (max(stations) - z.o) / z.d, top, times, limits, steps, slowness)

    @property
    def vpvs(self) -> Floats:
        """The ratio at each depth of the image."""
        return np.asarray(self.slowness[1] / self.slowness[0])


@dataclass(frozen=True, eq=False)
class Moveout:
    """Ray pairs that reflect in a ``column``, by pair and by event.

    Parameters
    ----------
    depths
        Of each event at zero angle, in samples.
    rays
        The horizontal slowness of either leg, in nodes. A last pair at zero angle is added.
    rates
        The growth of τ over one level, or zero where there is no such pair.
    """

    column: Column
    depths: Floats
    rays: Floats
    rates: Floats

    @classmethod
    def of(
        cls, column: Column, depths: Floats, radians: Floats, angle: str, slope: Floats
    ) -> "Moveout":
        """The pairs at ``radians`` of the kind ``angle``, on reflectors of ``slope`` by depth."""
        local = read_linearly(column.slowness, depths)
        radians = np.vstack([radians, np.zeros(radians.shape[1])])
        gamma_i, gamma_r, exists = leg_angles(radians, local[1] / local[0], angle)
        beta = propagation_angles(np.arctan(read_linearly(slope, depths)), gamma_i, gamma_r)
        rays = np.abs(np.sin(beta)) * (local / column.steps[:, None])[:, None]
        vertical = np.cos(beta) * local[:, None]
        limits = read_linearly(column.limits[:, column.top :], depths)
        exists = exists & (vertical > 0).all(axis=0) & (depths > column.first)
        exists &= (rays < limits[:, None]).all(axis=0)
        return cls(column, depths, rays, exists * vertical.sum(axis=0) * column.z.d)

    def delays(self, vp_scale: float, vs_scale: float) -> tuple[Floats, Floats]:
        """What follows if the earth's velocities are these multiples of the migration's.

        The first array has how much later than the model's each pair's intercept time is, or NaN
        if the pair does not get through. The second has each event's true depth, in samples.
        """
        delays, true = np.empty((len(self.rates) - 1, len(self.depths))), self.depths.copy()
        scales = float(vp_scale), float(vs_scale)
        tables = self.column.times, self.column.limits, self.column.top, self.rays, self.rates
        _delays(*tables, self._migrated, *scales, delays, true)
        return delays, true

    @cached_property
    def _migrated(self) -> Floats:
        """The model's own intercept time for each pair."""
        times = np.zeros(self.rates.shape)
        _intercepts(self.column.times, self.rays, self.depths + self.column.top, times)
        return times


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
def _intercepts(times: Array, rays: Array, levels: Array, out: Array) -> None:
    for z in range(len(levels)):
        for pair in range(len(out)):
            for leg in range(2):
                out[pair, z] += _intercept(times[leg], rays[leg, pair, z], levels[z], 1.0)


@kernel
def _delays(
    times: Array,
    limits: Array,
    top: int,
    rays: Array,
    rates: Array,
    migrated: Array,
    vp_scale: float,
    vs_scale: float,
    delays: Array,
    true: Array,
) -> None:
    down, up, normal, levels = times[0], times[1], len(delays), times.shape[2]
    true[:], change = 0, 8.0 * levels
    while change > 1e-4:  # the depths are bisected side by side, so none waits for its last step
        for z in range(len(true)):
            p, s, trial = rays[0, normal, z], rays[1, normal, z], true[z] + change
            earth = _intercept(down, p, trial, vp_scale) + _intercept(up, s, trial, vs_scale)
            true[z] += change * (earth <= migrated[normal, z])
        change *= 0.5
    true -= top
    for pair in range(normal):
        for z in range(len(true)):
            p, s, level = rays[0, pair, z], rays[1, pair, z], true[z] + top
            base = min(int(level), levels - 1)
            delays[pair, z] = np.nan
            passes = p * vp_scale < limits[0, base] and s * vs_scale < limits[1, base]
            if passes and rates[pair, z] > 0:
                earth = _intercept(down, p, level, vp_scale) + _intercept(up, s, level, vs_scale)
                delays[pair, z] = earth - migrated[pair, z]
