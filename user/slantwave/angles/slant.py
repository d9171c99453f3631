"""The image-space method, for Vp/Vs and dip that vary: Rosales and Biondi's figure 2.

Each gather is stacked along evenly spaced slopes, and each depth and angle then reads the slope
that eq. 4 gives it. The stacks are made as the coefficients of a cubic B-spline over slope, by
dividing by the spline's spectrum beforehand, so that four of them interpolate almost exactly.

Given a Vp, the stacks are made on the axes of `slantwave.angles.intercepts`, and not in depth.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from slantwave.angles.equations import aperture_terms, contrast, incidence_terms
from slantwave.angles.intercepts import TimeAxis, time_axes
from slantwave.angles.kinematics import STEEPEST
from slantwave.angles.stacks import SlantStack, depth_span
from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.common.kernels import inlined, kernel
from slantwave.signals.phasors import F
from slantwave.signals.stretch import stretched, unstretched

_OVERSAMPLING = 1.25
"""Of the slopes, for the shortest wavelength at the largest offset."""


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
        depths = self.stack.z.n
        slopes, weights = np.empty((2, len(self.radians), depths), np.float32)
        turned = self.radians.astype(F)
        kind = self.angle == "aperture", self.angle == "s"
        medium = vpvs.astype(F), slope.astype(F)
        _choose_slopes(np.sin(turned), np.cos(turned), self.signs, *kind, *medium, slopes, weights)
        if vp is None or not (np.ptp(vp) or np.ptp(vpvs)):
            return self._along(gather, slopes, weights, None, adjoint)
        parts, span = [], depth_span(self.stack.z, self.stack.h)
        for time, share in time_axes(slopes, vp, vpvs, span):
            # |kz| is the frequency times the rate, whose steps would lopside the wavelets.
            gains = weights * share * (time.mean_rate(8 * span) if self.stack.rho else 1)
            parts.append(self._along(gather, slopes * time.rate, gains, time, adjoint))
        return sum(parts[1:], parts[0])

    def _along(
        self, gather: Floats, slopes: Floats, weights: Floats, time: TimeAxis | None, adjoint: bool
    ) -> Floats:
        """The weighted stacks along ``slopes`` on the axis ``time``, or else in depth."""
        depths, stack = self.stack.z.n, self.stack
        zero = math.ceil(float(np.abs(slopes).max()) / self.step) + 3
        reading = slopes, weights, F(1 / self.step), -zero
        is_read = np.zeros(2 * zero + 1, np.bool_)
        _mark(*reading, is_read)
        grid = (np.flatnonzero(is_read) - zero) * self.step, np.zeros(is_read.sum())
        if not is_read.any():
            return np.zeros((stack.h.n if adjoint else len(slopes), depths), np.float32)
        if time is not None:
            # Lengths are rounded up, so that neighbouring gathers share their filters.
            times = Axis(64 * math.ceil(len(time.depths) / 64), 0, stack.z.d)
            stack = replace(stack, z=times, steepest=math.ceil(4 * np.abs(grid[0]).max()) / 4)
        stack, gain = _with_gain(stack, self.step)
        nodes = np.zeros((len(is_read), depths), np.float32)
        if adjoint:
            _deposit(gather, *reading, nodes)
            stacks = nodes[is_read]
            stacks = stacks if time is None else unstretched(stacks, time.times, stack.length)
            traces = stack.traces(stack.apply(stack.spectra(stacks), *grid, adjoint=True) * gain)
            if time is None:
                return traces[:, :depths]
            return unstretched(traces[:, : len(time.depths)], time.depths, depths)
        traces = gather if time is None else stretched(gather, time.depths)
        stacks = stack.traces(stack.apply(stack.spectra(traces) * gain, *grid, adjoint=False))
        nodes[is_read] = stacks[:, :depths] if time is None else stretched(stacks, time.times)
        angles = np.zeros(slopes.shape, np.float32)
        _interpolate(nodes, *reading, angles)
        return angles


@lru_cache(maxsize=16)
def _with_gain(stack: SlantStack, step: float) -> tuple[SlantStack, Floats]:
    """``stack``, with what it has worked out before, and its gain over the spline's spectrum."""
    cycles = np.outer(stack.h.values * step, stack.wavenumbers)
    return stack, np.asarray(stack.gain / np.sinc(cycles) ** 4, np.float32)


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
    """The dz/dh of each angle and depth, and its weight, which is zero if it has no ray pair."""
    for angle in range(len(signs)):
        sine, cosine, sign = sines[angle], cosines[angle], signs[angle]
        for z in range(len(vpvs)):
            ratio = vpvs[z]
            if is_aperture:
                flat, tilt, exists = aperture_terms(sine / cosine, contrast(ratio, F(1)))
            else:
                flat, tilt, exists = incidence_terms(sine * ratio if is_s else sine, ratio)
            slope = flat + tilt * dzdx[z]
            live = exists & (abs(slope) <= F(STEEPEST))
            slopes[angle, z], weights[angle, z] = (slope, sign) if live else (F(0), F(0))


@inlined
def _spline(position: F) -> tuple[int, F, F, F, F]:
    """The first of the four nodes around ``position``, and the weight of each."""
    node = np.floor(position)
    after = position - node
    before = F(1) - after
    return (
        int(node) - 1,
        F(1 / 6) * before * before * before,
        F(2 / 3) + after * after * (F(0.5) * after - F(1)),
        F(2 / 3) + before * before * (F(0.5) * before - F(1)),
        F(1 / 6) * after * after * after,
    )


@kernel
def _mark(slopes: Array, weights: Array, scale: F, lowest: int, is_read: Array) -> None:
    for angle in range(slopes.shape[0]):
        for z in range(slopes.shape[1]):
            if weights[angle, z] != 0:
                row = np.uint32(_spline(slopes[angle, z] * scale)[0] - lowest)
                is_read[row] = is_read[row + 1] = is_read[row + 2] = is_read[row + 3] = True


@kernel
def _interpolate(
    stacks: Array, slopes: Array, weights: Array, scale: F, lowest: int, out: Array
) -> None:
    for angle in range(out.shape[0]):
        for z in range(out.shape[1]):
            if weights[angle, z] == 0:
                continue
            node, a, b, c, d = _spline(slopes[angle, z] * scale)
            row = np.uint32(node - lowest)
            out[angle, z] = weights[angle, z] * (
                a * stacks[row, z]
                + b * stacks[row + 1, z]
                + c * stacks[row + 2, z]
                + d * stacks[row + 3, z]
            )


@kernel
def _deposit(
    gather: Array, slopes: Array, weights: Array, scale: F, lowest: int, stacks: Array
) -> None:
    for angle in range(gather.shape[0]):
        for z in range(gather.shape[1]):
            if weights[angle, z] == 0:
                continue
            node, a, b, c, d = _spline(slopes[angle, z] * scale)
            row = np.uint32(node - lowest)
            value = weights[angle, z] * gather[angle, z]
            stacks[row, z] += a * value
            stacks[row + 1, z] += b * value
            stacks[row + 2, z] += c * value
            stacks[row + 3, z] += d * value
