"""One wave's passage through the depth steps, in its own slant frame.

The frame is Estevez's eq. 3-10. A wavefield is held with exp(i omega p x) taken out, on traces that
drift with the ray. Whenever they have drifted a whole trace they are renumbered, so that they stay
over the model, and at each level they lie a known fraction of a trace off the ordinary grid.
"""

from functools import cached_property

import numpy as np

from slantwave._jit.vectors import aligned_zeros, from_rows, to_rows
from slantwave.common.arrays import Complexes, Floats
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.interpolation import lagrange_taps
from slantwave.signals.spectrum import Spectrum
from slantwave.slant_frames.equations import coefficients
from slantwave.slant_frames.medium import Frame
from slantwave.slant_frames.propagator.diffraction import fill_filters
from slantwave.slant_frames.propagator.grids import PaddedGrid
from slantwave.slant_frames.propagator.marching import Interfaces, Steps, march
from slantwave.slant_frames.propagator.recursions import TERMS
from slantwave.slant_frames.propagator.vectors import ROW

NO_LEVELS = np.zeros((0, 1, ROW), np.float32)
NO_TABLE = np.zeros((0, 1), np.float32)
NO_INTERFACES = Interfaces(
    False, False, np.zeros(0, np.int64), NO_TABLE, NO_TABLE, NO_LEVELS, np.ones(2, np.float32)
)

LEAST_COSINE = 0.25
"""The lateral correction takes no ray as flatter than this, unless the frame's own is."""


class FramePropagator:
    """Carries a downgoing or a ``rising`` wave through ``layers``, in one slant ``frame``.

    ``moveout`` is the dt/dx that the frame's plane wave has in the sections' own time, to which
    the damping of ``spectrum`` refers. In layers that vary sideways the wave may also fade, at
    the rates per unit depth that ``decay`` has for each step and position.
    """

    def __init__(
        self,
        layers: Layers,
        grid: PaddedGrid,
        spectrum: Spectrum,
        frame: Frame,
        moveout: float,
        rising: bool,
        decay: Floats = NO_TABLE,
    ) -> None:
        self.layers, self.grid, self.spectrum, self.frame = layers, grid, spectrum, frame
        self.moveout, self.rising, self._decay = moveout, rising, decay
        self._is_plane = grid.n == 1
        self._drifts = layers.reaches(frame.p) * (not self._is_plane)
        sign = -1 if rising else 1
        self.times: Floats = sign * np.append(0, np.cumsum(layers.intercepts(frame.p)))
        """The time of the frame's plane wave at each level, in seconds after that at the top."""
        self.offsets: Floats = sign * np.append(0, np.cumsum(self._drifts)) / grid.x.d
        """How far its ray lies toward +x at each level, in traces."""
        self.fractions: Floats = self.offsets - np.rint(self.offsets)
        """How far the frame's traces lie off the ordinary grid at each level, in traces."""
        self.tilt = 0.0 if self._is_plane else spectrum.damping * moveout
        """The damping per unit distance along the frame's plane wave."""

    def steps(
        self, block: slice, adj: bool, later: Floats | float = 0.0, apart: float = 0.0
    ) -> Steps:
        """The tables for one block of frequencies. Each step may take a further time, ``later``.

        The wave may be held in the frame of another ray parameter, which is ``apart`` from its own.
        That turns the phase from each trace to the next, and as the traces drift.
        """
        layers, dx = self.layers, self.grid.x.d
        a, b = coefficients(self.frame.p / layers.reference, self.frame.approx)
        undamped = apart * dx * np.diff(self.offsets)
        tilts = np.exp(-dx * (self.tilt + 2j * np.pi * apart * self.spectrum.frequencies[block]))
        filters = aligned_zeros(len(layers), TERMS, ROW)
        fill_filters(
            a / layers.reference * layers.thickness / (2 * dx**2) * (not self._is_plane),
            b / layers.reference / (2 * dx),
            np.abs(np.diff(self.times)) + later + undamped,
            np.exp(self.spectrum.damping * undamped - self.tilt * self._drifts),
            self.spectrum.omega[block],
            tilts,
            adj,
            filters,
        )
        downward = self.rising == adj
        shifts = np.clip(np.diff(np.rint(self.offsets)), -2 * self.grid.n, 2 * self.grid.n)
        delays, gains, quarters = self._correction
        return Steps(
            downward,
            filters,
            to_rows(np.conj([1 / tilts, tilts]) if adj else np.array([tilts, 1 / tilts])),
            (shifts if downward else -shifts).astype(np.int64),
            self.grid.sponge(layers.thickness.max(initial=0)),
            (self.spectrum.frequencies[block] * (-1 if adj else 1)).astype(np.float32),
            delays,
            gains,
            -quarters if adj else quarters,
        )

    def carry(
        self,
        wave: Complexes,
        steps: Steps,
        interfaces: Interfaces = NO_INTERFACES,
        exchange: Floats = NO_LEVELS,
        record: Floats = NO_LEVELS,
    ) -> Complexes:
        """``wave`` at the other end of the layers. `march` describes the other arguments."""
        levels = self.grid.levels(wave)
        march(levels, steps, interfaces, exchange, record)
        return from_rows(levels[0, : self.grid.n])

    @cached_property
    def taps(self) -> Floats:
        """The weights that interpolate the ordinary grid to the frame's traces, at each level."""
        return lagrange_taps(self.fractions)

    @cached_property
    def _correction(self) -> tuple[Floats, Floats, Floats]:
        """What the reference leaves out at each step and trace: a time, its damping, and a drift.

        They are those of the frame's ray parameter in the true slowness, at the middle of the step.
        """
        layers, p = self.layers, self.frame.p
        if layers.is_flat:
            return NO_TABLE, NO_TABLE, NO_TABLE
        index = np.arange(len(layers))
        level = index + index % 2
        middles = (self.offsets[:-1] + self.offsets[1:]) / 2
        places = middles - np.rint(self.offsets[level])
        slowness = self.grid.sample(layers.slowness, places)
        least = np.minimum(layers.cosines(p), LEAST_COSINE)[:, None]
        cosines = np.maximum(vertical_slowness(slowness, p) / slowness, least)
        thickness = layers.thickness[:, None]
        delays = thickness * slowness * cosines - layers.intercepts(p)[:, None]
        gains = np.exp(-self.spectrum.damping * delays)
        if self._decay.any():
            gains *= np.exp(-thickness * self.grid.sample(self._decay, places))
        if p == 0:
            return delays.astype(np.float32), gains.astype(np.float32), NO_TABLE
        tangents = np.sign(p) * np.sqrt(1 - cosines**2) / cosines
        drifts = (thickness * tangents - self._drifts[:, None]) / self.grid.x.d
        quarters = np.zeros(drifts.shape, np.float32)
        quarters[:, :-1] = (drifts[:, :-1] + drifts[:, 1:]) / 8
        return delays.astype(np.float32), gains.astype(np.float32), quarters
