"""The image-space method, for Vp/Vs and dip that vary: Rosales and Biondi's figure 2.

Each gather is stacked along evenly spaced slopes, and each depth and angle then reads the slope
that eq. 4 gives it. The stacks are made as the coefficients of a cubic B-spline over slope, by
dividing by the spline's spectrum beforehand, so that four of them interpolate almost exactly.

Given a Vp, the stacks are made on the axes of `slantwave.angles.intercepts`, and not in depth.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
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
from slantwave.angles.intercepts import TimeAxis, time_axes
from slantwave.angles.kinematics import STEEPEST
from slantwave.angles.transform.offset_pairs import Fans, OffsetPairs, fans_of
from slantwave.angles.transform.paired_stack import MirroredFan, stack_pairs
from slantwave.angles.transform.slant_stack import SlantStack, depth_span
from slantwave.common.arrays import Array, Floats, single
from slantwave.common.axes import Axis
from slantwave.signals.stretch import stretched_rows, unstretched_rows

_OVERSAMPLING = 1.25
"""Of the slopes, for the shortest wavelength at the largest offset."""


class _Reading(NamedTuple):
    """How angles read the stacks along the slopes ``nodes``, on the axis ``time`` or in depth.

    The ``tables`` are the slopes and the weights, by depth and angle; for each depth, what turns
    its slopes into steps, and a gain; and the first of the nodes.
    """

    tables: tuple[Floats, Floats, Floats, Floats, int]
    fans: Fans
    nodes: MirroredFan
    time: TimeAxis | None


@dataclass(frozen=True)
class SlantMethod:
    """One gather at a time, to ``radians`` of the kind ``angle``, with ``signs``."""

    stack: SlantStack
    radians: Floats
    angle: str
    signs: Floats

    @cached_property
    def step(self) -> float:
        """Between slopes. With few offsets, it is the anti-alias filter that must be resolved."""
        return self.stack.z.d / (_OVERSAMPLING * max(self.stack.reach, 16 * self.stack.h.d))

    @property
    def memory(self) -> float:
        """The bytes that a gather's stacks take."""
        return 12.0 * self.stack.length * (2 * self.stack.steepest / self.step + self.stack.h.n)

    def apply(
        self, gather: Floats, vpvs: Floats, slope: Floats, vp: Floats | None, adjoint: bool
    ) -> Floats:
        """The angle gather for ``vpvs``, dz/dx and ``vp`` at each depth, or the adjoint of that."""
        depths, angles = self.stack.z.n, len(self.radians)
        slopes, weights = np.empty((2, depths, whole_strips(angles)), np.float32)
        kind = self.angle == "aperture", self.angle == "s"
        _choose_slopes(
            *self._angles, *kind, vpvs.astype(single), slope.astype(single), slopes, weights
        )
        readings = self._readings(slopes, weights, vp, vpvs)
        offsets = OffsetPairs(self.stack.h)
        if adjoint:
            given = np.zeros_like(slopes)
            given[:, :angles] = gather.T
            pairs = offsets.zeros(depths)
            for reading in readings:
                pairs += self._spread(given, reading)
            return offsets.unpaired(pairs)
        pairs, result = offsets.paired(gather), np.zeros_like(slopes)
        for reading in readings:
            _interpolate(self._stack(pairs, reading), *reading.tables, result)
        return np.ascontiguousarray(result[:, :angles].T)

    @cached_property
    def _angles(self) -> tuple[Floats, Floats, Floats]:
        """The sine, the cosine and the sign of each, and then no sign to the end of a strip."""
        spare = 0, whole_strips(len(self.radians)) - len(self.radians)
        turned = np.pad(self.radians, spare).astype(single)
        return np.sin(turned), np.cos(turned), np.pad(self.signs, spare)

    def _readings(
        self, slopes: Floats, weights: Floats, vp: Floats | None, vpvs: Floats
    ) -> Iterator[_Reading]:
        """One in depth, or one for each axis of time that has a share in any angle."""
        stack, ones = self.stack, np.ones(len(slopes), np.float32)
        span = depth_span(stack.z, stack.h)
        axes: Iterable[tuple[TimeAxis | None, Floats | single]] = [(None, single(1))]
        if vp is not None and (np.ptp(vp) or np.ptp(vpvs)):
            axes = time_axes(slopes, vp, vpvs, span)
        for time, share in axes:
            shared, rates, gains = weights, ones, ones
            if time is not None:
                shared, rates = weights * share, time.rate
                # |kz| is the frequency times the rate, whose steps would lopside the wavelets.
                gains = time.mean_rate(8 * span) if stack.rho else ones
            rates = rates / single(self.step)
            low, high = _extremes(slopes, shared, rates)
            if low > high:
                continue
            first, last = int(low) - 1, int(high) + 2
            if time is not None:
                # Lengths are rounded up, so that neighbouring gathers share their filters.
                times = Axis(64 * math.ceil(len(time.depths) / 64), 0, stack.z.d)
                stack = replace(stack, z=times, steepest=math.ceil(4 * last * self.step) / 4)
            fans = fans_of(stack, self.step)
            yield _Reading((slopes, shared, rates, gains, first), fans, fans.run(first, last), time)

    def _stack(self, pairs: Floats, reading: _Reading) -> Floats:
        """The stacks that ``reading`` needs, by depth."""
        _, fans, nodes, time = reading
        if time is None:
            return stack_pairs(pairs, fans.offsets, nodes, fans.turns, fans.length, len(pairs))
        traces = stretched_rows(pairs, time.depths)
        stacks = stack_pairs(traces, fans.offsets, nodes, fans.turns, fans.length, fans.length)
        return stretched_rows(stacks, time.times)

    def _spread(self, gather: Floats, reading: _Reading) -> Floats:
        """The adjoint of `_stack` and of reading the stacks."""
        (tables, fans, nodes, time), depths = reading, len(gather)
        stacks = np.zeros((depths, 2, whole_strips(nodes.size)), np.float32)
        _deposit(gather, *tables, stacks)
        if time is None:
            return stack_pairs(stacks, nodes, fans.offsets, -fans.turns, fans.length, depths)
        stacks = unstretched_rows(stacks, time.times, fans.length)
        traces = stack_pairs(
            stacks, nodes, fans.offsets, -fans.turns, fans.length, len(time.depths)
        )
        return unstretched_rows(traces, time.depths, depths)


@kernel
def _choose_slopes(
    sines: Array,
    cosines: Array,
    signs: Array,
    is_aperture: bool,
    is_s: bool,
    vpvs: Array,
    dzdx: Array,
    slopes: Array,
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
            slopes[z, angle], weights[z, angle] = (slope, sign) if live else (single(0), single(0))


@kernel
def _extremes(slopes: Array, weights: Array, rates: Array) -> tuple[single, single]:
    """The least and the greatest size, in steps, of the slopes that have a weight."""
    low, high = single(np.inf), single(0)
    for z in range(len(slopes)):
        for angle in range(0, slopes.shape[1], WIDTH):
            size, is_read = abs(load(slopes, (z, angle))), abs(load(weights, (z, angle))) > 0
            low = min(low, rates[z] * least(where(is_read, size, np.inf)))
            high = max(high, -rates[z] * least(where(is_read, 0 - size, 0)))
    return low, high


@inlined
def _spline(slopes: Strip, is_read: Strip, first: int, width: int) -> tuple[Strip, Strip]:
    """Where in a row of stacks the four nodes around each slope begin, and the weight of each."""
    node = floor(abs(slopes))
    after = abs(slopes) - node
    before = 1 - after
    start = where(is_read, node - (1 + first) + where(slopes < 0, width, 0), 0)
    return start, (
        1 / 6 * before * before * before,
        2 / 3 + after * after * (0.5 * after - 1),
        2 / 3 + before * before * (0.5 * before - 1),
        1 / 6 * after * after * after,
    )


@kernel
def _interpolate(
    stacks: Array, slopes: Array, weights: Array, rates: Array, gains: Array, first: int, out: Array
) -> None:
    rows = stacks.reshape(len(stacks), -1)
    for z in range(len(out)):
        for angle in range(0, out.shape[1], WIDTH):
            weight = load(weights, (z, angle)) * gains[z]
            if every(abs(weight) <= 0):
                continue
            steps = load(slopes, (z, angle)) * rates[z]
            start, (a, b, c, d) = _spline(steps, abs(weight) > 0, first, stacks.shape[2])
            near = fours(rows, (z, 0), start)
            add(out, (z, angle), weight * (a * near[0] + b * near[1] + c * near[2] + d * near[3]))


@kernel
def _deposit(
    gather: Array, slopes: Array, weights: Array, rates: Array, gains: Array, first: int, out: Array
) -> None:
    rows = out.reshape(len(out), -1)
    for z in range(len(out)):
        for angle in range(0, gather.shape[1], WIDTH):
            weight = load(weights, (z, angle)) * gains[z]
            steps, value = load(slopes, (z, angle)) * rates[z], weight * load(gather, (z, angle))
            start, shares = _spline(steps, abs(weight) > 0, first, out.shape[2])
            for node in range(4):
                parts = value * shares[node]
                for lane in range(WIDTH):
                    rows[z, int(start[lane]) + node] += parts[lane]
