"""The residual moveout that a wrong velocity leaves in a P-S angle gather.

A pair of plane waves keeps its two horizontal slownesses through flat layers, and migration puts
it where the intercept time τ = ∫ (qP + qS) dz of the migration model equals that of the earth.
The book's chapter psadcig has the derivation.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave.angles.equations import propagation_angles
from slantwave.angles.kinematics import leg_angles
from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.earth import Earth
from slantwave.earth.intercept_time import intercept_table, read_intercept
from slantwave.earth.legs import wave_legs
from slantwave.signals.interpolation import read_linearly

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
        Intercept time in seconds, by horizontal slowness and level.
    limits
        The largest horizontal slowness, in nodes, that gets down to each level.
    steps
        The horizontal slowness between nodes.
    slowness
        1/V at each depth of the image.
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
        tables = [intercept_table(leg, top + z.n, z.d) for leg in legs]
        times, steps = map(np.array, zip(*tables, strict=True))
        by_level = [np.pad(leg.reference, (top + z.n - len(leg), 0), "edge") for leg in legs]
        limits = _GRAZING * np.minimum.accumulate(by_level, axis=1) / steps[:, None]
        p, s = (np.maximum(z.values, depth) for depth in stations)
        slowness = np.hstack([earth.slowness("P", p, x), earth.slowness("S", s, x)]).T
        return cls(z, (max(stations) - z.o) / z.d, top, times, limits, steps, slowness)

    @property
    def vpvs(self) -> Floats:
        """Vp/Vs at each depth of the image."""
        return np.asarray(self.slowness[1] / self.slowness[0])


@dataclass(frozen=True, eq=False)
class ResidualMoveout:
    """Ray pairs that reflect in a ``column``, by pair and by event.

    Parameters
    ----------
    depths
        The depth of each event at zero angle, in samples.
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
    ) -> "ResidualMoveout":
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
        """The moveout in time, if the earth's velocities are these multiples of the migration's.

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


@kernel
def _intercepts(times: Array, rays: Array, levels: Array, out: Array) -> None:
    """Add to ``out`` the τ of both legs of each pair, down to each of the ``levels``."""
    for z in range(len(levels)):
        for pair in range(len(out)):
            for leg in range(2):
                out[pair, z] += read_intercept(times[leg], rays[leg, pair, z], levels[z], 1.0)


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
    """Find each event's ``true`` depth from its pair at zero angle, then the other ``delays``."""
    down, up, normal, levels = times[0], times[1], len(delays), times.shape[2]
    true[:], change = 0, 8.0 * levels
    while change > 1e-4:  # the depths are bisected side by side, so none waits for its last step
        for z in range(len(true)):
            p, s, trial = rays[0, normal, z], rays[1, normal, z], true[z] + change
            earth = read_intercept(down, p, trial, vp_scale) + read_intercept(
                up, s, trial, vs_scale
            )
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
                earth = read_intercept(down, p, level, vp_scale) + read_intercept(
                    up, s, level, vs_scale
                )
                delays[pair, z] = earth - migrated[pair, z]
