"""Elastic shots by finite differences, for the book and the tests.

Velocity and stress lie on a staggered grid (Virieux, 1986; Levander, 1988). The data hold every
arrival: direct waves, P-P energy on the horizontal component, conversions and internal multiples.
Nothing reflects from the top. This shares no code with the programs that it is there to check.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.common.machine.threads import threaded_map

_COURANT = 0.6
"""The scheme is stable up to 0.606."""

_SPONGE = 50
"""The cells of the absorbing border."""

_DAMPING = 7.0
"""At the border's far side, in nepers over its thickness."""

_LEAD = 1.5
"""The periods by which the source starts before its peak."""

_NEAR, _FAR = np.float32(9 / 8), np.float32(-1 / 24)
_MIDWAY = np.array([-1, 9, 9, -1]) / 16


@dataclass(frozen=True, eq=False)
class ElasticModel:
    """Vp, Vs and density of shape ``(x.n, z.n)``, on square cells. Vs is zero in water.

    The edges continue outward. Keep a cell under a tenth of the slowest wave's peak wavelength.
    """

    vp: Floats
    vs: Floats
    density: Floats
    z: Axis
    x: Axis

    def shots(
        self, shots: Axis, offsets: Axis, t: Axis, frequency: float, sz: float, rz: float
    ) -> tuple[Floats, Floats]:
        """The particle velocity toward +x and downward, each by shot, offset and time from zero.

        Each source is an explosion at the depth ``sz``, whose far field is a zero-phase Ricker
        wavelet of peak ``frequency``. Stations are moved to the nearest cell. On a sea floor, put
        ``rz`` a cell into the solid. The border absorbs from the last receivers on, so have
        receivers on both sides: a border beside the source turns the phase of its reflections.
        """
        substeps = math.ceil(t.d * self.vp.max() / (_COURANT * self.z.d))
        lead = math.ceil(_LEAD / frequency / t.d)
        times = Axis((lead + t.n) * substeps, -lead * t.d, t.d / substeps)
        pulses = _source(times, frequency).reshape(-1, substeps)
        source, receiver = (_SPONGE + round((depth - self.z.o) / self.z.d) for depth in (sz, rz))
        cells = np.rint(offsets.values / self.x.d).astype(int)
        left = _SPONGE - min(cells.min(), 0)
        window = np.arange(-left, max(cells.max(), 0) + _SPONGE + 1)

        def shoot(position: float) -> Floats:
            columns = np.clip(round((position - self.x.o) / self.x.d) + window, 0, self.x.n - 1)
            medium = self._medium(columns, times.d)
            # A faint ripple keeps the quiet cells from denormal numbers, which are slow.
            fields = np.float32(1e-15) * np.cos(np.arange(medium[:5].size, dtype=np.float32))
            fields = fields.reshape(medium[:5].shape)
            traces = np.empty((2, offsets.n, len(pulses)), np.float32)
            for sample, pulse in enumerate(pulses):
                traces[0, :, sample] = np.correlate(fields[0, receiver], _MIDWAY)[left + cells - 2]
                traces[1, :, sample] = (_MIDWAY @ fields[1, receiver - 2 :][:4])[left + cells]
                _advance(fields, medium, source, left, pulse)
            return traces[..., lead:]

        inline, vertical = np.stack(list(threaded_map(shoot, shots.values)), axis=1)
        return inline, vertical

    @cached_property
    def _padded(self) -> Floats:
        """Vp, Vs and density, by depth and then position, with the borders above and below."""
        model = np.array([self.vp, self.vs, self.density], float).transpose(0, 2, 1)
        return np.pad(model, [(0, 0), (_SPONGE, _SPONGE), (0, 0)], "edge")

    def _medium(self, columns: Array, step: float) -> Floats:
        """The buoyancies of vx and vz, λ + 2μ, λ and μ, times step over cell; and the damping."""
        vp, vs, density = self._padded[..., columns]
        modulus, rigidity = density * vp**2, density * vs**2

        def midway(values: Floats, axis: int) -> Floats:
            return (values + np.roll(values, -1, axis)) / 2

        shear = 1 / midway(midway(1 / (rigidity + 1e-9), 0), 1)
        terms = 1 / midway(density, 1), 1 / midway(density, 0), modulus, modulus - 2 * rigidity
        down, across = (
            np.maximum(np.abs(np.arange(n) - (n - 1) / 2) - (n - 1) / 2 + _SPONGE, 0) / _SPONGE
            for n in vp.shape
        )
        rate = _DAMPING * vp / (_SPONGE * self.z.d) * (down[:, None] ** 2 + across**2)
        scaled = np.array([*terms, shear]) * (step / self.z.d)
        return np.array([*scaled, np.exp(-rate * step)], np.float32, order="C")


def _source(times: Axis, frequency: float) -> Floats:
    """Half the integral of a Ricker wavelet, since a line source radiates half the derivative."""
    size = 4 * times.n
    ratio = np.fft.rfftfreq(size, times.d) / frequency
    spectrum = ratio**1.5 * np.exp(-(ratio**2) + 2j * np.pi * (ratio * frequency * times.o - 1 / 8))
    pulse = np.fft.irfft(spectrum, size)[: times.n]
    return np.asarray(1e9 * times.d * pulse / np.abs(pulse).max(), np.float32)


@inlined
def _across(field: Array, row: int, first: int) -> np.float32:
    """The difference along a row, about the middle of the four cells from ``first`` on."""
    near = field[row, first + 2] - field[row, first + 1]
    return np.float32(_NEAR * near + _FAR * (field[row, first + 3] - field[row, first]))


@inlined
def _down(field: Array, first: int, column: int) -> np.float32:
    """The same down a column."""
    near = field[first + 2, column] - field[first + 1, column]
    return np.float32(_NEAR * near + _FAR * (field[first + 3, column] - field[first, column]))


@kernel
def _advance(fields: Array, medium: Array, row: int, column: int, pulse: Array) -> None:
    """A step for each sample of ``pulse``. The velocities follow the stresses by two rows.

    Normal stresses lie on the nodes, vx half a cell to the right, vz half a cell down, and the
    shear stress both.
    """
    vx, vz, xx, zz, xz = fields[0], fields[1], fields[2], fields[3], fields[4]
    bx, bz, modulus, lame = medium[0], medium[1], medium[2], medium[3]
    shear, damping = medium[4], medium[5]
    rows, width = vx.shape[0] - 4, vx.shape[1] - 4
    for push in pulse:
        xx[row, column] -= push
        zz[row, column] -= push
        for top in range(rows + 2):
            i = top + 2
            for k in range(width if top < rows else 0):
                j = k + 2
                wide, tall = _across(vx, i, k), _down(vz, top, j)
                xx[i, j] = damping[i, j] * (xx[i, j] + modulus[i, j] * wide + lame[i, j] * tall)
                zz[i, j] = damping[i, j] * (zz[i, j] + lame[i, j] * wide + modulus[i, j] * tall)
            for k in range(width if top < rows else 0):
                j = k + 2
                strain = _down(vx, top + 1, j) + _across(vz, i, k + 1)
                xz[i, j] = damping[i, j] * (xz[i, j] + shear[i, j] * strain)
            i = top
            for k in range(width if top >= 2 else 0):
                j = k + 2
                force = _across(xx, i, k + 1) + _down(xz, i - 2, j)
                vx[i, j] = damping[i, j] * (vx[i, j] + bx[i, j] * force)
            for k in range(width if top >= 2 else 0):
                j = k + 2
                force = _across(xz, i, k) + _down(zz, i - 1, j)
                vz[i, j] = damping[i, j] * (vz[i, j] + bz[i, j] * force)
