"""One wave's passage through the depth steps, in its own slant frame.

The frame is Estevez's eq. 3-10. A wavefield is held with exp(i omega p x) taken out, on traces that
drift with the ray. Whenever they have drifted a whole trace they are renumbered, so that they stay
over the model, and at each level they lie a known fraction of a trace off the ordinary grid.
"""

import cmath
import math
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.kernels import inlined, kernel
from slantwave.slant_frames import lanes
from slantwave.slant_frames.dispersion import coefficients
from slantwave.slant_frames.lanes import FILTER, LANES, ROW, aligned_zeros, phasor
from slantwave.slant_frames.marching import Interfaces, Steps, march
from slantwave.slant_frames.medium import Frame, Layers, Medium
from slantwave.slant_frames.spectra import Spectra, fast_length

NO_LEVELS = np.zeros((0, 1, ROW), np.float32)
NO_TABLE = np.zeros((0, 1), np.float32)
NO_INTERFACES = Interfaces(False, False, np.zeros(0, np.int64), NO_TABLE, NO_TABLE, NO_TABLE)

_LEAST_COSINE = 0.25
"""The lateral correction takes no ray as flatter than this, unless the frame's own is."""


class Grid:
    """The traces of ``x``, with ``before`` and ``after`` more, of which ``absorbing`` absorb."""

    def __init__(self, x: Axis, before: int, after: int, absorbing: int) -> None:
        self.x, self.before, self.after, self.absorbing = x, before, after, absorbing
        self.n = before + x.n + after
        self.inside = slice(before, before + x.n)
        self.distances: Floats = x.d * np.arange(-before, x.n + after)
        """From the first trace of ``x``."""

    @classmethod
    def around(cls, medium: Medium, spectra: Spectra) -> "Grid":
        """The medium's traces, with margins about a Fresnel zone wide for a typical frequency."""
        x = medium.x
        if x.n == 1:
            return cls(x, 0, 0, 0)
        wavelength = max(6 / (spectra.highest * medium.slowness.mean()), 10 * x.d)
        zone = math.sqrt(wavelength * medium.z.n * medium.z.d) / x.d
        margin = int(min(max(zone, 48), 256))
        return cls(x, margin, fast_length(x.n + 2 * margin) - x.n - margin, margin)

    def sponge(self, thickness: float) -> Floats:
        """What a step multiplies the absorbing traces by, from the outside in."""
        depth = np.arange(self.absorbing, 0, -1) / max(self.absorbing, 1)
        loss = 16 * depth**4 * thickness / (max(self.absorbing, 1) * self.x.d)
        return np.exp(-np.minimum(loss, 5)).astype(np.float32)

    def sample(self, values: Floats, offsets: Floats) -> Floats:
        """A table by step and x, at every trace moved by that step's offset, in traces."""
        if values.shape[1] == 1:
            return values
        nodes, traces = np.arange(self.x.n), np.arange(-self.before, self.x.n + self.after)
        rows = [np.interp(traces + at, nodes, row) for row, at in zip(values, offsets, strict=True)]
        return np.reshape(rows, (len(values), self.n))

    def carrier(self, p: float, frequencies: Floats) -> Complexes:
        """exp(i omega p x) on every trace."""
        return phasor(np.outer(self.distances, p * frequencies))

    def shifter(self, offset: float) -> Complexes:
        """What multiplies a level's transform over x, to read it ``offset`` traces further on."""
        return phasor(np.fft.fftfreq(self.n) * offset)[:, None]

    def shifted(self, wave: Complexes, offset: float) -> Complexes:
        """``wave``, read ``offset`` traces further on."""
        return np.fft.ifft(np.fft.fft(wave, axis=0) * self.shifter(offset), axis=0)

    def levels(self, wave: Complexes) -> tuple[Floats, Floats]:
        """What a march works in, with ``wave`` on its first level."""
        levels = aligned_zeros(4, self.n + 2, ROW)
        levels[0, : self.n, :LANES], levels[0, : self.n, LANES:] = wave.real, wave.imag
        return levels, aligned_zeros(lanes.WORK)


class Leg:
    """A downgoing or a ``rising`` wave in ``layers``, in the frame of ray parameter ``frame.p``.

    ``moveout`` is the slope that the frame's plane wave has in the sections' own time, to which
    the damping of ``spectra`` refers.
    """

    def __init__(
        self,
        layers: Layers,
        grid: Grid,
        spectra: Spectra,
        frame: Frame,
        moveout: float,
        rising: bool,
    ) -> None:
        self.layers, self.grid, self.spectra, self.frame = layers, grid, spectra, frame
        self.moveout, self.rising = moveout, rising
        self._is_plane = grid.n == 1
        self._drifts = layers.drifts(frame.p) * (not self._is_plane)
        sign = -1 if rising else 1
        self.times: Floats = sign * np.append(0, np.cumsum(layers.times(frame.p)))
        """When the plane wave is at each level, relative to the top."""
        self.offsets: Floats = sign * np.append(0, np.cumsum(self._drifts)) / grid.x.d
        """Where its ray is, in traces."""
        self.fractions: Floats = self.offsets - np.rint(self.offsets)
        self.tilt = 0.0 if self._is_plane else spectra.damping * moveout
        """The damping per unit distance along the frame's plane wave."""

    def steps(self, block: slice, adj: bool) -> Steps:
        """The tables for one block of frequencies."""
        layers, dx = self.layers, self.grid.x.d
        a, b = coefficients(self.frame.p / layers.reference, self.frame.approx)
        filters = aligned_zeros(len(layers), FILTER)
        _diffraction_filters(
            a / layers.reference * layers.thickness / (2 * dx**2) * (not self._is_plane),
            b / layers.reference / (2 * dx),
            np.abs(np.diff(self.times)),
            np.exp(-self.tilt * self._drifts),
            self.spectra.omega[block],
            math.exp(-self.tilt * dx),
            adj,
            filters,
        )
        downward = self.rising == adj
        shifts = np.clip(np.diff(np.rint(self.offsets)), -2 * self.grid.n, 2 * self.grid.n)
        delays, gains, quarters = self._correction
        return Steps(
            downward,
            filters,
            np.exp(self.tilt * dx * np.array([1, -1] if adj else [-1, 1])).astype(np.float32),
            (shifts if downward else -shifts).astype(np.int64),
            self.grid.sponge(layers.thickness.max(initial=0)),
            (self.spectra.frequencies[block] * (-1 if adj else 1)).astype(np.float32),
            delays,
            gains,
            -quarters if adj else quarters,
        )

    def carry(
        self,
        wave: Complexes,
        steps: Steps,
        interfaces: Interfaces = NO_INTERFACES,
        store: Floats = NO_LEVELS,
        record: Floats = NO_LEVELS,
    ) -> Complexes:
        """``wave`` at the other end of the leg. See `marching.march`."""
        levels, work = self.grid.levels(wave)
        march(levels, work, steps, interfaces, store, record)
        return lanes.from_rows(levels[0, : self.grid.n])

    @cached_property
    def taps(self) -> Floats:
        """What reads the ordinary grid at the frame's traces, at each level."""
        return lanes.interpolation_taps(self.fractions)

    @cached_property
    def _correction(self) -> tuple[Floats, Floats, Floats]:
        """What the reference leaves out at each step and trace: a time, its damping, and a drift.

        Both are those of the frame's ray parameter in the true slowness, at the middle of the step.
        """
        layers, p = self.layers, self.frame.p
        if layers.is_layered:
            return NO_TABLE, NO_TABLE, NO_TABLE
        index = np.arange(len(layers))
        level = index + index % 2
        middles = (self.offsets[:-1] + self.offsets[1:]) / 2
        slowness = self.grid.sample(layers.slowness, middles - np.rint(self.offsets[level]))
        least = np.minimum(layers.cosines(p), _LEAST_COSINE)[:, None]
        cosines = np.sqrt(np.maximum(1 - (p / slowness) ** 2, least**2))
        thickness = layers.thickness[:, None]
        delays = thickness * slowness * cosines - layers.times(p)[:, None]
        gains = np.exp(-self.spectra.damping * delays)
        if p == 0:
            return delays.astype(np.float32), gains.astype(np.float32), NO_TABLE
        tangents = np.sign(p) * np.sqrt(1 - cosines**2) / cosines
        drifts = (thickness * tangents - self._drifts[:, None]) / self.grid.x.d
        quarters = np.zeros(drifts.shape, np.float32)
        quarters[:, :-1] = (drifts[:, :-1] + drifts[:, 1:]) / 8
        return delays.astype(np.float32), gains.astype(np.float32), quarters


def advance(medium: Medium, frame: Frame) -> float:
    """How far back in time the frame's equation can move a wave.

    The parabola of a frame past 54.7 degrees gives vertical waves a negative delay.
    """
    if frame.approx != "parabolic" or frame.lmo:
        return 0.0
    layers = medium.between_nodes()
    cosines = layers.cosines(frame.p)
    delays = layers.thickness * layers.reference * (3 * cosines**2 - 1) / (2 * cosines**3)
    return min(-float(np.minimum(delays, 0).sum()), abs(frame.p) * (medium.x.last - medium.x.o))


@inlined
def _put(row: Array, place: int, value: complex, adj: bool) -> None:
    row[place], row[LANES + place] = value.real, -value.imag if adj else value.imag


@kernel
def _diffraction_filters(
    spreads: Array,
    skews: Array,
    times: Array,
    gains: Array,
    omega: Array,
    tilt: float,
    adj: bool,
    filters: Array,
) -> None:
    """Crank-Nicolson on Estevez's eq. 3-11, as a pair of recursions along x.

    With Z a shift by one trace and S = (1 - Z)(1 - 1/Z), a step multiplies by its time delay and

        1 - 2 i spread S / (omega (1 - S/12) + i spread S + i skew (1/Z - Z)).

    The denominator is a constant times (1 - right Z)(1 - left / Z). Its imaginary part is positive
    at every wavenumber, the hyperbola's pole included, so both recursions are stable.
    """
    rightward, leftward = (lanes.LEFT_POLE, 0) if adj else (0, lanes.LEFT_POLE)
    for step in range(len(times)):
        spread, skew, row = 1j * spreads[step], 1j * skews[step], filters[step]
        phase = gains[step] * cmath.exp(1j * omega[0] * times[step])
        turn = cmath.exp(1j * (omega[1] - omega[0]) * times[step])
        for lane in range(LANES):
            w = omega[lane]
            side = spread - w / 12
            root = cmath.sqrt(w * w + 4 * w * side + 4 * skew * skew)
            centre = w + 2 * side
            if (root * centre.conjugate()).real < 0:
                root = -root
            inverse, gain = 2 / (centre + root), -2 * spread * phase / root
            right, left = (side + skew) * inverse, (side - skew) * inverse
            if spread == 0:
                right = left = 0j
            _put(row, rightward + lane, right * tilt, adj)
            _put(row, rightward + ROW + lane, gain * (1 - right), adj)
            _put(row, leftward + lane, left / tilt, adj)
            _put(row, leftward + ROW + lane, gain * (1 - left), adj)
            _put(row, lanes.DIRECT + lane, phase, adj)
            phase *= turn
