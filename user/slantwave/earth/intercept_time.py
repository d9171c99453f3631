"""The intercept time of a reflected pair of plane waves: τ = ∫ (qP + qS) dz.

qP and qS are the vertical slownesses of the wave that goes down and of the one that comes up. Flat
layers conserve a wave's ray parameter p, and a wrong velocity moves an event in depth but leaves it
at its τ. At p = 0, τ is the two-way vertical time.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Array, Floats, single
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.interpolation import lerp

MOST_STRETCH = 2.0
"""Time is sampled as finely as the fastest rock is, up to this many samples for each of depth."""

NODES = 1024
"""Ray parameters in an `intercept_table`, which puts them 0.06° apart near the vertical."""


def intercept_rate(
    one: float | Floats, other: float | Floats, p: float | Floats, crossed: Any = (1, 1)
) -> Floats:
    """dτ/dz at the ray parameter ``p``, where the legs have the slownesses ``one`` and ``other``.

    Any unit will do: in that of 1/Vp the three are 1, Vp/Vs and the sine of the P angle. Each leg
    counts for the share of a depth step that it has ``crossed``, which is less above its station.
    """
    down, up = vertical_slowness(one, p), vertical_slowness(other, p)
    return np.asarray(down * crossed[0] + up * crossed[1])


def integrated(rates: Floats, step: float | Floats = 1.0) -> Floats:
    """τ at each depth, from zero at the first: ``rates`` summed by trapezoids, with depth last."""
    times = np.zeros(rates.shape)
    np.cumsum((rates[..., 1:] + rates[..., :-1]) * (step / 2), axis=-1, out=times[..., 1:])
    return times


def time_step(rates: Floats) -> float:
    """The step of an axis of τ over that of depth, where τ grows at these ``rates``."""
    return float(max(rates.min(), rates.mean() / MOST_STRETCH))


class TimeAxis(NamedTuple):
    """An even axis of τ: the time of each depth, the depth of each time, and dτ/dz by depth.

    Times and depths are counted in samples.
    """

    times: Floats
    depths: Floats
    rate: Floats

    @classmethod
    def of(cls, rate: Floats) -> "TimeAxis":
        """The axis that grows with depth at this ``rate``, in any unit."""
        rate = rate / time_step(rate)
        times = integrated(rate)
        depths = np.interp(np.arange(math.ceil(times[-1]) + 1), times, np.arange(len(times)))
        return cls(times, depths, rate.astype(single))

    def mean_rate(self, radius: int) -> Floats:
        """dτ/dz averaged over ``radius`` samples of depth on either side."""
        radius = min(radius, len(self.rate))
        sums = np.cumsum(np.pad(self.rate, (radius + 1, radius), "symmetric"), dtype=float)
        return np.asarray(
            (sums[2 * radius + 1 :] - sums[: len(self.rate)]) / (2 * radius + 1), single
        )


def intercept_table(leg: Layers, levels: int, dz: float) -> tuple[Floats, float]:
    """One leg's τ in seconds, by ray parameter and by level; and the step of the ray parameters.

    These run from zero to the slowness at the station. The ``levels`` are ``dz`` apart and end at
    the leg's base. Those above the station have its rock, and a negative τ.
    """
    spare, step = levels - len(leg), float(leg.reference[0]) / (NODES - 1)
    p = step * np.arange(NODES)[:, None]
    whole_step = Layers(np.array([0, dz]), leg.slowness[:1]).intercepts(p)
    times = np.cumsum(leg.intercepts(p), axis=1)
    return np.hstack([times[:, :1] + whole_step * np.arange(-spare, 0), times]), step


@inlined
def read_intercept(table: Array, node: float, level: float, scale: float) -> float:
    """τ between the entries of an `intercept_table`, for a velocity ``scale`` times the table's.

    The ray parameter is counted in the table's steps, as ``node``. The last layer has no base.
    """
    node = min(node * scale, NODES - 1.0)
    left, above = min(int(node), NODES - 2), min(max(int(level), 0), table.shape[1] - 2)
    upper = lerp(table[left, above], table[left + 1, above], node - left)
    lower = lerp(table[left, above + 1], table[left + 1, above + 1], node - left)
    time: float = lerp(upper, lower, level - above) / scale
    return time
