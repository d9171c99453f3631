"""The plan of a one-way extrapolation: for each step in depth, its references and its grid."""

import math
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.earth.anisotropy import ISOTROPIC
from slantwave.earth.layers import Layers

BORDER = 40
"""Samples on each side of a wavefield that absorb what enters them."""

_ABSORPTION = 0.4
"""At the outer edge of the border, per x step of depth."""

_COASTING = 4
"""How many x steps of depth a layered medium may be crossed for without absorbing."""

_SPACING = math.log(1.1)
"""The widest gap wanted between reference velocities."""

_NEARLY_LAYERED = math.log(1.01)

_DEALIASING = 1.5
"""Wavenumbers are kept to this many times that of the slowest horizontal wave. Then a wave and a
change of velocity as short as it cannot alias into a travelling wave (Orszag's rule)."""

_NEAR_FIELD = math.log(1e4) / (2 * math.pi)
"""Over the distance from a station, the wavenumber past which evanescent waves are under 10⁻⁴."""

_BORDER_CYCLES = 1.5
"""The shortest change of the absorption that counts, in cycles across a border."""


class Steps(NamedTuple):
    """A wave's steps in depth, a row for each. Lengths are in x steps, and slownesses per x step.

    Attributes
    ----------
    counts, references, moduli
        How many reference slownesses a step has, which they are, and the anisotropy of each.
    absorbing
        The depth whose absorption falls due in the step. With none, it is a phase shift alone.
    times
        The slowness summed along x from the left edge, from which any grid can take its means.
    slowest, near
        What bounds the wavenumbers: see `wavenumbers`.
    """

    thickness: Floats
    counts: Integers
    references: Floats
    moduli: Floats
    absorbing: Floats
    times: Floats
    slowest: Floats
    near: Floats

    def wavenumbers(self, frequencies: Floats) -> Floats:
        """The highest that matters, in cycles per x step, by step and by frequency."""
        return np.hypot(_DEALIASING * np.outer(self.slowest, frequencies), self.near[:, None])


def plan_steps(leg: Layers, x: Axis, levels: Integers, nref: int, moduli: Floats | None) -> Steps:
    """The steps of a leg whose columns are at ``x``, under stations on the tops of ``levels``.

    A step has up to ``nref`` references. Each takes the ``moduli`` of the column that is most like
    it, and nearest the middle.
    """
    thickness, slowness = leg.thickness / x.d, leg.slowness * x.d
    lowest, highest = slowness.min(axis=1), slowness.max(axis=1)
    spread = np.log(highest / lowest)
    counts = np.where(spread < _NEARLY_LAYERED, 1, np.minimum(np.ceil(spread / _SPACING) + 1, nref))
    ratios = np.exp(np.outer(spread / np.maximum(counts - 1, 1), np.arange(counts.max())))
    references = np.where(counts > 1, lowest, slowness.mean(axis=1))[:, None] * ratios

    rocks = np.tile(ISOTROPIC, (*references.shape, 1))
    if moduli is not None:
        columns = np.broadcast_to(moduli, (len(leg), x.n, 3))
        nearness = _NEARLY_LAYERED * np.minimum(np.arange(x.n), np.arange(x.n)[::-1]) / x.n
        for rock, reference in zip(rocks.swapaxes(0, 1), references.T, strict=True):
            unlike = np.abs(np.log(slowness / reference[:, None])) - nearness
            rock[:] = columns[np.arange(len(leg)), unlike.argmin(axis=1)]
        highest = highest / np.sqrt(np.minimum(rocks[..., 0].min(axis=1), 1))

    times = np.zeros((len(leg), x.n + 1))
    np.cumsum(np.broadcast_to(slowness, (len(leg), x.n)), axis=1, out=times[:, 1:])
    last_station = np.zeros(len(leg), np.intp)
    last_station[levels] = levels
    below = (leg.depths[1:] - leg.depths[np.maximum.accumulate(last_station)]) / x.d
    near = np.hypot(_NEAR_FIELD / np.maximum(below, 1), _BORDER_CYCLES / BORDER)
    absorbing = _absorbing(thickness, spread > 1e-6)
    return Steps(thickness, counts.astype(np.intp), references, rocks, absorbing, times, highest, near)


def _absorbing(thickness: Floats, varies: Array) -> Floats:
    due, coasted = np.zeros_like(thickness), 0.0
    for step, (dz, must) in enumerate(zip(thickness.tolist(), varies.tolist(), strict=True)):
        coasted += dz
        if must or coasted >= _COASTING:
            due[step], coasted = _ABSORPTION * coasted, 0.0
    return due
