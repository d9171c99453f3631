"""What the operators from sections to sections share: the transforms, filters and snapshots."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from slantwave._jit.vectors import aligned_zeros
from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.operators import Operator, Space
from slantwave.earth.layers import Layers
from slantwave.signals.band import Band
from slantwave.slant_frames.checks import require_passage, require_stations_at_surface
from slantwave.slant_frames.medium import Frame, Medium, section_axes
from slantwave.slant_frames.modelling.snapshots import Snapshots
from slantwave.slant_frames.propagator.frame import FramePropagator
from slantwave.slant_frames.propagator.grids import PaddedGrid, padded_spectrum, propagating
from slantwave.slant_frames.propagator.levels import normalised
from slantwave.slant_frames.propagator.marching import Interfaces, Steps
from slantwave.slant_frames.propagator.sampling import Signal
from slantwave.slant_frames.propagator.vectors import LANES, ROW

Carry = Callable[[FramePropagator, Complexes, Steps, Interfaces, Floats], Complexes]
"""`FramePropagator.carry`, or a wrapper of it that takes snapshots."""

_SETTLED = 0.02
"""A series of multiples has converged when its last term is this share of its sum."""


class SectionOperator(Operator):
    """From sections on ``t`` and the traces of ``medium`` to others on the same axes."""

    _propagators: tuple[FramePropagator, ...]
    _ends: tuple[int, int]
    """The depth nodes of the input and of the output."""
    _exchanged = 0
    """The number of levels at which two waves are coupled."""
    _should_settle = False

    def __init__(self, medium: Medium, t: Axis, frame: Frame, band: Band | None) -> None:
        require_stations_at_surface(medium)
        if medium.z.n < 2:
            raise InputError("the model has one depth, so no wave moves; give nz=2 or more")
        require_passage(medium, frame.p)
        self._medium, self._t, self._frame = medium, t, frame
        self._moveout = 0.0 if frame.lmo else frame.p
        self._spectrum = padded_spectrum(medium, t, frame, band)
        self._grid = PaddedGrid.around(medium, self._spectrum)
        self._grid.require_room(0, medium.z.n)

    def forward(self, section: ArrayLike) -> Floats:
        """The output section from the input ``section``. Both have the shape ``(x.n, t.n)``."""
        return super().forward(section)

    def adjoint(self, section: ArrayLike) -> Floats:
        """The exact adjoint of `forward`, applied to a ``section`` of shape ``(x.n, t.n)``."""
        return super().adjoint(section)

    @property
    def _spaces(self) -> tuple[Space, Space]:
        sections = Space("the section", section_axes(self._medium, self._t))
        return sections, sections

    def _forward(self, model: Floats) -> Floats:
        return self._apply(model, adj=False)

    def _adjoint(self, data: Floats) -> Floats:
        return self._apply(data, adj=True)

    def _propagator(self, layers: Layers, rising: bool) -> FramePropagator:
        return FramePropagator(
            layers, self._grid, self._spectrum, self._frame, self._moveout, rising
        )

    @abstractmethod
    def _terms(self, wave: Complexes, block: slice, adj: bool, carry: Carry) -> Iterator[Complexes]:
        """The output of each order of multiple, for one block, with exp(iωpx) taken out."""

    def _analyse(self, section: Floats, adj: bool) -> tuple[Complexes, float]:
        values, scale = normalised(section)
        spectra = self._spectrum.analyse(values, adj, self._spectrum.weights)
        if signal := Signal.of(spectra, self._spectrum, self._medium, self._frame):
            self._warn_of(signal)
        return spectra, scale

    def _warn_of(self, signal: Signal) -> None:
        signal.warn_if_coarse()

    def _through(self, given: Complexes, block: slice, adj: bool, carry: Carry) -> list[Complexes]:
        """The output for a block of frequencies and, if it should settle, its last term."""
        grid, spectrum = self._grid, self._spectrum
        carrier = grid.carrier(self._moveout, spectrum.frequencies[block])[grid.inside]
        p = grid.ray_parameters(self._frame.p, spectrum.omega[block])
        entering, leaving = (
            propagating(p, self._medium.slowness[end]) for end in self._ends[:: -1 if adj else 1]
        )
        wave = np.zeros((grid.n, LANES), np.complex64)
        wave[grid.inside] = given * carrier.conj()
        total = np.zeros_like(wave)
        for last in self._terms(grid.filtered(wave, entering), block, adj, carry):
            total += last
        wanted = [total, last] if self._should_settle else [total]
        return [grid.filtered(wave, leaving)[grid.inside] * carrier for wave in wanted]

    def _apply(self, section: Floats, adj: bool) -> Floats:
        spectra, scale = self._analyse(section, adj)
        outputs = [spectra, np.zeros_like(spectra)] if self._should_settle else [spectra]

        def replace_block(block: slice) -> None:
            waves = self._through(spectra[:, block], block, adj, FramePropagator.carry)
            for output, wave in zip(outputs, waves, strict=True):
                output[:, block] = wave

        for _ in self._spectrum.each_block(replace_block):
            pass
        result, *last = (self._spectrum.synthesise(output, adj) for output in outputs)
        if last and np.linalg.norm(last) > _SETTLED * np.linalg.norm(result):
            warn(
                f"the multiples have not converged: the last bounce is "
                f"{np.linalg.norm(last) / np.linalg.norm(result):.0%} of the output; "
                "raise order=, or if that grows smooth the model or lower fmax="
            )
        return result * np.float32(scale)

    def _pictures(self, section: ArrayLike, times: Axis, in_frame: bool, adj: bool) -> list[Floats]:
        """The snapshots of each propagator's wave."""
        levels, pictures = self._medium.z.n, len(self._propagators) * times.n
        self._grid.require_room(self._exchanged + levels * (1 + 4 * pictures / ROW), levels)
        spectra, scale = self._analyse(self._spaces[0].checked(section), adj)
        snapshots = {each: Snapshots(each, times, in_frame, adj) for each in self._propagators}

        def pictures_of(block: slice) -> dict[FramePropagator, Floats]:
            record = aligned_zeros(levels, self._grid.n, ROW)
            sums: dict[FramePropagator, Floats] = {}

            def watch(propagator: FramePropagator, wave: Complexes, *tables: Any) -> Complexes:
                steps, interfaces, exchange = tables
                wave = propagator.carry(wave, steps, interfaces, exchange, record)
                picture = snapshots[propagator].of_block(record, block)
                sums[propagator] = sums.get(propagator, 0) + picture
                return wave

            self._through(spectra[:, block], block, adj, watch)
            return sums

        blocks = self._spectrum.each_block(pictures_of)
        totals = next(blocks)
        for sums in blocks:
            for propagator, picture in sums.items():
                totals[propagator] += picture
        return [snapshots[each].undamped(totals[each]) * np.float32(scale) for each in snapshots]
