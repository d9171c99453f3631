"""The image-space method, for Vp/Vs and dip that vary: Rosales and Biondi's figure 2.

Each gather is stacked along evenly spaced slopes dz/dh, the nodes of a spline, and each depth and
angle then reads the slope that eq. 4 gives it. Given a Vp, the stacks are made on the axes of
intercept time that `contrasts` chooses, and not in depth.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.strips import (
    WIDTH,
    Strip,
    add,
    every,
    floor,
    fours,
    least,
    load,
    where,
    whole_strips,
)
from slantwave.angles.equations import aperture_terms, contrast, incidence_terms
from slantwave.angles.kinematics import STEEPEST
from slantwave.angles.transform.contrasts import time_axes
from slantwave.angles.transform.paired_slant_stack import OffsetPairs, PairedSlantStack
from slantwave.angles.transform.slant_stack import SlantStack, depth_span
from slantwave.common.arrays import Array, Floats, single
from slantwave.common.axes import Axis
from slantwave.earth.intercept_time import TimeAxis
from slantwave.signals.stretch import stretched_rows, unstretched_rows

_OVERSAMPLING = 1.25
"""Between nodes, the farthest trace moves 1/1.25 of a depth sample, which the spline can follow."""


_paired_stack = lru_cache(maxsize=64)(PairedSlantStack)


class _Reading(NamedTuple):
    """How the angles read a ``stack`` at its ``nodes``, on the axis ``time`` or else in depth.

    ``dzdh`` and ``weights`` are by depth and angle. ``rates``, which turn a slope into steps
    between nodes, and ``gains`` are by depth.
    """

    stack: PairedSlantStack
    nodes: range
    time: TimeAxis | None
    dzdh: Floats
    weights: Floats
    rates: Floats
    gains: Floats

    def add_angles(self, pairs: Floats, angles: Floats) -> None:
        """Stack an offset gather's ``pairs``, and add this reading's share to the ``angles``."""
        if self.time is None:
            stacks = self.stack.forward(pairs, self.nodes, len(pairs))
        else:
            traces = stretched_rows(pairs, self.time.depths)
            stacks = self.stack.forward(traces, self.nodes, self.stack.length)
            stacks = stretched_rows(stacks, self.time.times)
        _interpolate(stacks, *self._tables, angles)

    def spread(self, angles: Floats) -> Floats:
        """The adjoint of `add_angles`: the pairs that these ``angles`` spread to."""
        stacks = np.zeros((len(angles), 2, whole_strips(len(self.nodes))), np.float32)
        _deposit(angles, *self._tables, stacks)
        if self.time is None:
            return self.stack.adjoint(stacks, self.nodes, len(angles))
        stacks = unstretched_rows(stacks, self.time.times, self.stack.length)
        traces = self.stack.adjoint(stacks, self.nodes, len(self.time.depths))
        return unstretched_rows(traces, self.time.depths, len(angles))

    @property
    def _tables(self) -> tuple[Floats, Floats, Floats, Floats, int]:
        return self.dzdh, self.weights, self.rates, self.gains, self.nodes.start


@dataclass(frozen=True)
class SlantMethod:
    """The transform of one gather to ``radians`` of the kind ``angle``, each with its sign."""

    stack: SlantStack
    radians: Floats
    angle: str
    signs: Floats

    @cached_property
    def step(self) -> float:
        """The dz/dh between nodes. With few offsets, it must resolve the anti-alias filter."""
        return self.stack.z.d / (_OVERSAMPLING * max(self.stack.reach, 16 * self.stack.h.d))

    @property
    def memory(self) -> float:
        """The bytes that a gather's stacks take."""
        return 12.0 * self.stack.length * (2 * self.stack.steepest / self.step + self.stack.h.n)

    def forward(self, gather: Floats, vpvs: Floats, dzdx: Floats, vp: Floats | None) -> Floats:
        """The angle gather of an offset gather, for ``vpvs``, ``dzdx`` and ``vp`` at each depth."""
        pairs, angles = OffsetPairs(self.stack.h).paired(gather), self._zeros()
        for reading in self._readings(vpvs, dzdx, vp):
            reading.add_angles(pairs, angles)
        return np.ascontiguousarray(angles[:, : len(self.radians)].T)

    def adjoint(self, gather: Floats, vpvs: Floats, dzdx: Floats, vp: Floats | None) -> Floats:
        """The adjoint of `forward`: the offset gather that an angle gather spreads to."""
        offsets, angles = OffsetPairs(self.stack.h), self._zeros()
        pairs, angles[:, : len(self.radians)] = offsets.zeros(len(angles)), gather.T
        for reading in self._readings(vpvs, dzdx, vp):
            pairs += reading.spread(angles)
        return offsets.unpaired(pairs)

    def _zeros(self) -> Floats:
        """A table by depth and angle, in whole strips."""
        return np.zeros((self.stack.z.n, whole_strips(len(self.radians))), np.float32)

    @cached_property
    def _angles(self) -> tuple[Floats, Floats, Floats]:
        """The sine, the cosine and the sign of each angle. Those that fill a strip have no sign."""
        spare = 0, whole_strips(len(self.radians)) - len(self.radians)
        turned = np.pad(self.radians, spare).astype(single)
        return np.sin(turned), np.cos(turned), np.pad(self.signs, spare)

    def _readings(self, vpvs: Floats, dzdx: Floats, vp: Floats | None) -> Iterator[_Reading]:
        """One reading in depth, or one for each axis of time that has a share in any angle."""
        dzdh, weights = self._zeros(), self._zeros()
        kind = self.angle == "aperture", self.angle == "s"
        _choose_dzdh(*self._angles, *kind, vpvs.astype(single), dzdx.astype(single), dzdh, weights)
        stack, ones = self.stack, np.ones(len(dzdh), np.float32)
        span = depth_span(stack.z, stack.h)
        axes: Iterable[tuple[TimeAxis | None, Floats | single]] = [(None, single(1))]
        if vp is not None and (np.ptp(vp) or np.ptp(vpvs)):
            axes = time_axes(dzdh, vp, vpvs, span)
        for time, share in axes:
            shared, rates, gains = weights, ones, ones
            if time is not None:
                shared, rates = weights * share, time.rate
                # |kz| is the frequency times the rate, whose steps would lopside the wavelets.
                gains = time.mean_rate(8 * span) if stack.rho else ones
            rates = rates / single(self.step)
            low, high = _extremes(dzdh, shared, rates)
            if low > high:
                continue
            nodes = range(int(low) - 1, int(high) + 3)
            if time is not None:
                # Lengths are rounded up, so that neighbouring gathers share their filters.
                times = Axis(64 * math.ceil(len(time.depths) / 64), 0, stack.z.d)
                stack = replace(stack, z=times, steepest=math.ceil(4 * nodes[-1] * self.step) / 4)
            paired = _paired_stack(stack, self.step)
            yield _Reading(paired, nodes, time, dzdh, shared, rates, gains)


@kernel
def _choose_dzdh(
    sines: Array,
    cosines: Array,
    signs: Array,
    is_aperture: bool,
    is_s: bool,
    vpvs: Array,
    dzdx: Array,
    dzdh: Array,
    weights: Array,
) -> None:
    """The dz/dh of each depth and angle, and its weight, which is zero if it has no ray pair."""
    for z in range(len(vpvs)):
        ratio, dip = vpvs[z], dzdx[z]
        for angle in range(len(signs)):
            sine, cosine, sign = sines[angle], cosines[angle], signs[angle]
            if is_aperture:
                flat, tilt, exists = aperture_terms(sine / cosine, contrast(ratio, single(1)))
            else:
                flat, tilt, exists = incidence_terms(sine * ratio if is_s else sine, ratio)
            slope = flat + tilt * dip
            live = exists & (abs(slope) <= single(STEEPEST))
            dzdh[z, angle], weights[z, angle] = (slope, sign) if live else (single(0), single(0))


@kernel
def _extremes(dzdh: Array, weights: Array, rates: Array) -> tuple[single, single]:
    """The least and the greatest size, in steps, of the slopes that have a weight."""
    low, high = single(np.inf), single(0)
    for z in range(len(dzdh)):
        for angle in range(0, dzdh.shape[1], WIDTH):
            size, is_read = abs(load(dzdh, (z, angle))), abs(load(weights, (z, angle))) > 0
            low = min(low, rates[z] * least(where(is_read, size, np.inf)))
            high = max(high, -rates[z] * least(where(is_read, 0 - size, 0)))
    return low, high


@inlined
def _spline(steps: Strip, is_read: Strip, first: int, width: int) -> tuple[Strip, Strip]:
    """Where in a row of stacks the four nodes around each slope begin, and the weight of each."""
    node = floor(abs(steps))
    after = abs(steps) - node
    before = 1 - after
    start = where(is_read, node - (1 + first) + where(steps < 0, width, 0), 0)
    return start, (
        1 / 6 * before * before * before,
        2 / 3 + after * after * (0.5 * after - 1),
        2 / 3 + before * before * (0.5 * before - 1),
        1 / 6 * after * after * after,
    )


@kernel
def _interpolate(
    stacks: Array, dzdh: Array, weights: Array, rates: Array, gains: Array, first: int, out: Array
) -> None:
    """Add to each depth and angle of ``out`` the spline of the ``stacks`` at its ``dzdh``."""
    rows = stacks.reshape(len(stacks), -1)
    for z in range(len(out)):
        for angle in range(0, out.shape[1], WIDTH):
            weight = load(weights, (z, angle)) * gains[z]
            if every(abs(weight) <= 0):
                continue
            steps = load(dzdh, (z, angle)) * rates[z]
            start, (a, b, c, d) = _spline(steps, abs(weight) > 0, first, stacks.shape[2])
            near = fours(rows, (z, 0), start)
            add(out, (z, angle), weight * (a * near[0] + b * near[1] + c * near[2] + d * near[3]))


@kernel
def _deposit(
    gather: Array, dzdh: Array, weights: Array, rates: Array, gains: Array, first: int, out: Array
) -> None:
    """The adjoint of `_interpolate`."""
    rows = out.reshape(len(out), -1)
    for z in range(len(out)):
        for angle in range(0, gather.shape[1], WIDTH):
            weight = load(weights, (z, angle)) * gains[z]
            steps, value = load(dzdh, (z, angle)) * rates[z], weight * load(gather, (z, angle))
            start, shares = _spline(steps, abs(weight) > 0, first, out.shape[2])
            for node in range(4):
                parts = value * shares[node]
                for lane in range(WIDTH):
                    rows[z, int(start[lane]) + node] += parts[lane]
