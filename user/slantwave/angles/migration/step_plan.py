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
"""The exponent of the decay at the outer edge of the border, per x step of depth."""

_COASTING = 4
"""How many x steps of depth a layered medium may be crossed for without absorbing."""

_SPACING = math.log(1.1)
"""The widest gap wanted between reference velocities. A split step's error grows with the gap."""

_NEARLY_LAYERED = math.log(1.01)
"""A step whose velocities span less than this has one reference, their mean."""

_DRIFT = math.log(1.01)
"""Steps whose extreme velocities stay within this share their references, and so their factors."""

_HEADROOM, _ANISOTROPIC_HEADROOM = 1.1, 1.5
"""Wavenumbers are kept to this many times that of the slowest vertical wave."""

_LINGERING = 3.0
"""Waves that faster rock has stopped die slowly: their band narrows by e in so many wavelengths."""

_BLUR = 2e-3
"""The share by which a slowness may change when it is averaged over a coarser grid's cell."""

_NEAR_FIELD = math.log(1e4) / (2 * math.pi)
"""Over the distance from a station, the wavenumber past which evanescent waves are under 10⁻⁴."""

_BORDER_CYCLES = 1.5
"""The shortest change of the absorption that counts, in cycles across a border."""


class DepthSteps(NamedTuple):
    """A wave's steps in depth, a row for each. Lengths are in x steps, and slownesses per x step.

    Attributes
    ----------
    counts, references, moduli
        How many reference slownesses a step has, which they are, and the anisotropy of each.
    kinds
        A number that successive steps share if their phase shifts are the same.
    absorbing
        The depth whose absorption falls due in the step. With none, it is a phase shift alone.
    times
        The slowness summed along x from the left edge, from which any grid can take its means.
    slowest
        The most horizontal slowness that a travelling wave can have.
    detail
        The wavenumber that every frequency needs: for the stations' near field, the borders, and
        the model's own changes along x.
    """

    thickness: Floats
    counts: Integers
    references: Floats
    moduli: Floats
    kinds: Integers
    absorbing: Floats
    times: Floats
    slowest: Floats
    detail: Floats

    def wavenumbers(self, frequencies: Floats) -> Floats:
        """The highest wavenumber that matters, in cycles per x step, by step and by frequency."""
        fading = np.outer(np.cumsum(self.thickness * self.slowest), frequencies) / _LINGERING
        lingering = np.maximum.accumulate(np.log(self.slowest)[:, None] + fading) - fading
        return np.asarray(np.hypot(np.exp(lingering) * frequencies, self.detail[:, None]))


def plan_steps(
    leg: Layers, x: Axis, levels: Integers, nref: int, moduli: Floats | None
) -> DepthSteps:
    """The steps of a leg whose columns are at ``x``, under stations on the tops of ``levels``.

    A step has up to ``nref`` references. Each takes the ``moduli`` of the column that is most like
    it, and nearest the middle.
    """
    thickness, slowness = leg.thickness / x.d, leg.slowness * x.d
    counts, references = _references(slowness, nref)
    highest = slowness.max(axis=1)

    rocks = np.tile(ISOTROPIC, (*references.shape, 1))
    if moduli is not None:
        columns = np.broadcast_to(moduli, (len(leg), x.n, 3))
        nearness = _NEARLY_LAYERED * np.minimum(np.arange(x.n), np.arange(x.n)[::-1]) / x.n
        for rock, reference in zip(rocks.swapaxes(0, 1), references.T, strict=True):
            unlike = np.abs(np.log(slowness / reference[:, None])) - nearness
            rock[:] = columns[np.arange(len(leg)), unlike.argmin(axis=1)]
    headroom = np.where((rocks == ISOTROPIC).all(axis=(1, 2)), _HEADROOM, _ANISOTROPIC_HEADROOM)
    slowest = headroom * highest / np.sqrt(np.minimum(rocks[..., 0].min(axis=1), 1))  # if ε < 0

    times = np.zeros((len(leg), x.n + 1))
    np.cumsum(np.broadcast_to(slowness, (len(leg), x.n)), axis=1, out=times[:, 1:])
    absorbing = _absorbing(thickness, highest > (1 + 1e-6) * slowness.min(axis=1))
    shifts = np.c_[thickness, absorbing > 0, references, rocks.reshape(len(leg), -1)]
    kinds = np.cumsum(_changes(shifts.astype(np.float32)))
    detail = _detail(leg.depths / x.d, slowness, levels)
    return DepthSteps(
        thickness, counts, references, rocks, kinds, absorbing, times, slowest, detail
    )


def _detail(depths: Floats, slowness: Floats, levels: Integers) -> Floats:
    """The `DepthSteps.detail` of each step, under stations on the tops of ``levels``."""
    last_station = np.zeros(len(slowness), np.intp)
    last_station[levels] = levels
    near = _NEAR_FIELD / np.maximum(depths[1:] - depths[np.maximum.accumulate(last_station)], 1)
    # A mean over a cell of c samples differs from the middle by c²/24 of the second difference.
    curvature = np.abs(np.diff(slowness, 2) / slowness[:, 1:-1]).max(axis=1, initial=0)
    model = np.sqrt(curvature / (24 * _BLUR)) / 2
    return np.asarray(np.sqrt(near**2 + model**2 + (_BORDER_CYCLES / BORDER) ** 2))


def _references(slowness: Floats, nref: int) -> tuple[Integers, Floats]:
    """Each step's count of references, and those: a geometric series, or else its mean slowness."""
    extremes = np.log([slowness.min(axis=1), slowness.max(axis=1)])
    spread = extremes[1] - extremes[0]
    counts = np.where(spread < _NEARLY_LAYERED, 1, np.minimum(np.ceil(spread / _SPACING) + 1, nref))
    is_new = _changes(np.c_[counts, extremes.T // _DRIFT])
    firsts, run = np.flatnonzero(is_new), np.cumsum(is_new) - 1
    low, high = np.minimum.reduceat(extremes[0], firsts), np.maximum.reduceat(extremes[1], firsts)
    rises = np.outer((high - low)[run] / np.maximum(counts - 1, 1), np.arange(counts.max()))
    series = np.exp(low[run, None] + rises)
    return counts.astype(np.intp), np.where(counts[:, None] > 1, series, slowness.mean(1)[:, None])


def _changes(rows: Array) -> Array:
    """Whether each row differs from the one before."""
    return np.asarray(np.r_[True, (rows[1:] != rows[:-1]).any(axis=1)])


def _absorbing(thickness: Floats, varies: Array) -> Floats:
    """The absorption that falls due in each step: in every one that ``varies``, else in a few."""
    due, coasted = np.zeros_like(thickness), 0.0
    for step, (dz, must) in enumerate(zip(thickness.tolist(), varies.tolist(), strict=True)):
        coasted += dz
        if must or coasted >= _COASTING:
            due[step], coasted = _ABSORPTION * coasted, 0.0
    return due
