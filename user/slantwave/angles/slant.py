"""The image-space method, for Vp/Vs and dip that vary: Rosales and Biondi's figure 2.

Each gather is stacked along evenly spaced slopes, and each depth and angle then reads the slope
that eq. 4 gives it. The stacks are made as the coefficients of a cubic B-spline over slope, by
dividing by the spline's spectrum beforehand, so that four of them interpolate almost exactly.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave.angles.equations import aperture_terms, contrast, incidence_terms
from slantwave.angles.kinematics import STEEPEST
from slantwave.angles.stacks import SlantStack
from slantwave.common.arrays import Array, Floats
from slantwave.common.kernels import inlined, kernel
from slantwave.signals.phasors import F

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

    def apply(self, gather: Floats, vpvs: Floats, slope: Floats, adjoint: bool) -> Floats:
        """The angle gather for ``vpvs`` and dz/dx at each depth, or the adjoint of that."""
        stack = self.stack
        slopes, weights = np.empty((2, len(self.radians), stack.z.n), np.float32)
        turned = self.radians.astype(F)
        kind = self.angle == "aperture", self.angle == "s"
        medium = vpvs.astype(F), slope.astype(F)
        _choose_slopes(np.sin(turned), np.cos(turned), self.signs, *kind, *medium, slopes, weights)
        low, high = (math.floor(float(end) / self.step) for end in (slopes.min(), slopes.max()))
        nodes = np.arange(low - 2, high + 4)
        grid = nodes * self.step, np.zeros(len(nodes))
        reading = slopes, weights, F(1 / self.step), int(nodes[0])
        if adjoint:
            stacks = np.zeros((len(nodes), stack.length), np.float32)
            _deposit(gather, *reading, stacks)
            spectra = stack.apply(stack.spectra(stacks), *grid, adjoint=True)
            return stack.traces(spectra * self._gain)[:, : stack.z.n]
        spectra = stack.apply(stack.spectra(gather) * self._gain, *grid, adjoint=False)
        angles = np.empty(slopes.shape, np.float32)
        _interpolate(stack.traces(spectra), *reading, angles)
        return angles

    @cached_property
    def _gain(self) -> Floats:
        cycles = np.outer(self.stack.h.values * self.step, self.stack.wavenumbers)
        return np.asarray(self.stack.gain / np.sinc(cycles) ** 4, np.float32)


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
def _interpolate(
    stacks: Array, slopes: Array, weights: Array, scale: F, lowest: int, out: Array
) -> None:
    for angle in range(out.shape[0]):
        for z in range(out.shape[1]):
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
            node, a, b, c, d = _spline(slopes[angle, z] * scale)
            row = np.uint32(node - lowest)
            value = weights[angle, z] * gather[angle, z]
            stacks[row, z] += a * value
            stacks[row + 1, z] += b * value
            stacks[row + 2, z] += c * value
            stacks[row + 3, z] += d * value
