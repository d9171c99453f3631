"""Elastic shots over flat layers, by the reflectivity method.

Each plane wave is carried up through the layers exactly, with every conversion and multiple, and
the plane waves are summed. It shares no code with the programs that it is there to check.

z points down, and a wave is exp iω(px ± qz − t). Matrices have their two indices first, and the
waves in the order P, S.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis

_WRAP = 0.01
"""How much is left of an arrival that wraps around in time."""

_BAND = 3.2
"""A Ricker wavelet has nothing beyond this multiple of its peak frequency."""


class Bed(NamedTuple):
    """A flat layer. The first may be water, whose Vs is zero, and the last has no base.

    With Thomsen's ``epsilon`` and ``delta`` it is transversely isotropic about the vertical, and
    ``vp`` and ``vs`` are the vertical velocities.
    """

    top: float
    vp: float
    vs: float
    density: float
    epsilon: float = 0.0
    delta: float = 0.0

    @property
    def stiffnesses(self) -> tuple[float, float, float, float]:
        """c11, c13, c33 and c55, over the density."""
        c33, c55 = self.vp**2, self.vs**2
        c13 = math.sqrt((c33 - c55) * (c33 * (1 + 2 * self.delta) - c55)) - c55
        return c33 * (1 + 2 * self.epsilon), c13, c33, c55

    def waves(self, p: Array) -> "Waves":
        """The plane waves of horizontal slowness ``p``, from Christoffel's equation."""
        c11, c13, c33, c55 = self.stiffnesses
        along, across, coupling = c11 * p**2 - 1, c55 * p**2 - 1, (c13 + c55) * p
        mean = (coupling**2 - c33 * along - c55 * across) / (2 * c33 * c55)
        gap = np.sqrt(mean**2 - along * across / (c33 * c55) + 0j)
        q = np.sqrt(np.array([mean - gap, mean + gap]))
        q *= np.where((q * p.conj()).imag < -1e-9 * np.abs(q * p), -1, 1)  # so that waves decay
        # Either row of the equation gives the polarisation. This blend of them never vanishes.
        first, second = np.array([q[0], p]), np.array([p, -q[1]])
        size = 1 / ((c33 - c55) * (p**2 + q**2))
        ux = size * (first * coupling * q - second * (across + c33 * q**2))
        uz = size * (second * coupling * q - first * (along + c55 * q**2))
        normal, shear = c13 * p * ux + c33 * q * uz, c55 * (q * ux + p * uz)
        return Waves(q, np.array([ux, self.density * normal]), np.array([uz, self.density * shear]))


class Waves(NamedTuple):
    """Their vertical slownesses; what takes down + up to (ux, σzz); and down − up to (uz, σxz)."""

    q: Array
    even: Array
    odd: Array


def on_grid(beds: list[Bed], z: Axis) -> Floats:
    """Vp, Vs and density at the depths ``z``. A cell has its mean slowness and density."""
    within = z.values[:, None] + z.d * np.linspace(-0.475, 0.475, 20)
    rows = np.searchsorted([bed.top for bed in beds[1:]], within, "right")
    vp, vs, density = np.array(beds).T[1:4, rows]
    shear = np.where(vs[:, 0] > 0, 1 / np.mean(1 / np.maximum(vs, 1), axis=1), vs[:, -1])
    return np.array([1 / np.mean(1 / vp, axis=1), shear, density.mean(axis=1)])


def reflectivity(beds: list[Bed], p: Array, omega: Array, primaries: bool = False) -> Array:
    """The upgoing waves at the top of solid ``beds``, for each downgoing one.

    In an isotropic bed, a wave's displacement is its amplitude over its velocity. With
    ``primaries``, waves reflect once and convert only there.
    """
    one = np.eye(2).reshape(2, 2, *[1] * p.ndim)
    below: Array = np.zeros((2, 2, *p.shape), complex)
    beneath = beds[-1].waves(p)
    for lower, upper in pairwise(reversed(beds)):
        above = upper.waves(p)
        even, odd = (_product(_inverse(a), b) for a, b in zip(above[1:], beneath[1:], strict=True))
        same, other = (even + odd) / 2, (even - odd) / 2
        if primaries:
            down = _inverse(same)
            reflected = _product(other, down)
            up = same - _product(reflected, other)
            below = reflected + _product(one * up, _product(below, one * down))
        else:
            down = _inverse(same + _product(other, below))
            below = _product(other + _product(same, below), down)
        delay = np.exp(1j * omega * above.q * (lower.top - upper.top))
        below, beneath = below * delay * delay[:, None], above
    return below


def shot(
    beds: list[Bed], offsets: Axis, t: Axis, frequency: float, primaries: bool = False
) -> tuple[Floats, Floats]:
    """The particle velocity toward +x and downward, each of shape ``(offsets.n, t.n)``.

    The source is an explosion at the top of the first bed, whose far field is a zero-phase Ricker
    wavelet of peak ``frequency``. Nothing reflects from above it. The receivers are on the first
    solid bed, and record the direct wave only if it comes through water. With ``primaries`` they
    record the P-S primaries alone on x, and the P-P ones on z. Time starts at zero, and the
    offsets are multiples of their step.
    """
    samples = scipy.fft.next_fast_len(t.n * 5 // 4, real=True)
    period = samples * t.d
    fastest = max(bed.vp * math.sqrt(1 + 2 * max(bed.epsilon, 0)) for bed in beds)
    reach = max(abs(offsets.o), abs(offsets.last)) + fastest * t.last
    traces = 2 * scipy.fft.next_fast_len(int(reach / offsets.d / 2) + 1)
    hertz = np.arange(min(int(_BAND * frequency * period), samples // 2))[:, None] / period
    omega = 2 * np.pi * hertz - 1j * np.log(_WRAP) / period
    p = 2 * np.pi * np.fft.rfftfreq(traces, offsets.d) / omega

    is_marine = beds[0].vs == 0
    solid = beds[is_marine:]
    back = reflectivity(solid, p, omega, primaries)
    _, even, odd = solid[0].waves(p)
    one = np.eye(2)[..., None, None]
    down = one[0] + 0 * p
    if is_marine:
        seen = 0 * back if primaries else back
        even, odd = _product(even, one + seen), _product(odd, one - seen)
        down = _through_water(beds[0], solid[0].top, p, omega, even, odd)
    if is_marine and not primaries:
        x, z = (even[0] * down).sum(axis=0), (odd[0] * down).sum(axis=0)
    elif primaries:
        x, z = even[0, 1] * back[1, 0] * down[0], -odd[0, 0] * back[0, 0] * down[0]
    else:
        x, z = (even[0] * back[:, 0]).sum(axis=0), -(odd[0] * back[:, 0]).sum(axis=0)

    ratio = omega / (2 * np.pi * frequency)
    source = ratio**2 * np.exp(-(ratio**2)) / np.sqrt(-1j * omega) / _root(beds[0].vp, p)
    wanted = np.rint(offsets.values / offsets.d).astype(int) % traces

    def gather(plane_waves: Array, parity: int) -> Floats:
        whole = np.hstack([plane_waves, parity * plane_waves[:, -2:0:-1]])
        spectra = np.fft.ifft(whole, axis=1)[:, wanted].T
        damped = np.fft.irfft(spectra.conj(), samples)[:, : t.n]
        return np.asarray(1e6 * damped * _WRAP ** (-t.values / period), np.float32)

    return gather(source * x, -1), gather(source * z, 1)


def _through_water(
    water: Bed, floor: float, p: Array, omega: Array, even: Array, odd: Array
) -> Array:
    """The waves that go down from a sea floor, which bears no shear, for a P wave from above."""
    q = _root(water.vp, p)
    incident = (even[1] / water.density + odd[0] / q) / 2
    delay = np.exp(1j * omega * q * (floor - water.top))
    return np.asarray(_inverse(np.array([incident, odd[1]]))[:, 0] * delay)


def _root(velocity: float, p: Array) -> Array:
    return np.asarray(np.sqrt(velocity**-2 - p**2 + 0j))


def _product(a: Array, b: Array) -> Array:
    return np.asarray(a[:, :1] * b[0] + a[:, 1:] * b[1])


def _inverse(a: Array) -> Array:
    adjugate = np.array([[a[1, 1], -a[0, 1]], [-a[1, 0], a[0, 0]]])
    return np.asarray(adjugate * (1 / (a[0, 0] * a[1, 1] - a[0, 1] * a[1, 0])))
