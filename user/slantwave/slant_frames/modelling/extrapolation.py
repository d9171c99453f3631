"""Sections to sections: one wave carried through the model, or two waves coupled by it."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from slantwave._jit.vectors import aligned_zeros
from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.operators import Operator, Space
from slantwave.earth.layers import Layers
from slantwave.signals.band import Band
from slantwave.signals.interpolation import lagrange_taps
from slantwave.slant_frames.medium import (
    Frame,
    Medium,
    around_nodes,
    between_nodes,
    is_averaged,
    require_passage,
)
from slantwave.slant_frames.modelling.coupling import FULL_ORDER, Contrasts, Scattering
from slantwave.slant_frames.modelling.snapshots import Snapshots
from slantwave.slant_frames.propagator.frame import NO_INTERFACES, NO_LEVELS, Leg
from slantwave.slant_frames.propagator.grids import PaddedGrid, padded_spectrum, propagating
from slantwave.slant_frames.propagator.levels import normalised
from slantwave.slant_frames.propagator.marching import Interfaces, Steps, resample
from slantwave.slant_frames.propagator.sampling import Signal, warn_if_short
from slantwave.slant_frames.propagator.vectors import LANES, ROW

Carry = Callable[[Leg, Complexes, Steps, Interfaces, Floats], Complexes]
"""`Leg.carry`, or something that watches it."""

_SETTLED = 0.02
"""A series of multiples has converged when its last term is this share of its sum."""


class _SectionOperator(Operator):
    """What the operators from sections to sections share."""

    _legs: tuple[Leg, ...]
    _ends: tuple[int, int]
    """The depth nodes of the input and of the output."""
    _stored = 0
    _should_settle = False

    def __init__(self, medium: Medium, t: Axis, frame: Frame, band: Band | None) -> None:
        if medium.z.n < 2:
            raise InputError("the model has one depth, so no wave moves; give nz=2 or more")
        require_passage(medium, frame.p)
        self._medium, self._t, self._frame = medium, t, frame
        self._moveout = 0.0 if frame.lmo else frame.p
        self._spectrum = padded_spectrum(medium, t, frame, band)
        self._grid = PaddedGrid.around(medium, self._spectrum)
        self._grid.require_room(0, medium.z.n)

    def forward(self, section: ArrayLike) -> Floats:
        """Apply the operator to a section, of shape ``(x.n, t.n)``."""
        return super().forward(section)

    def adjoint(self, section: ArrayLike) -> Floats:
        """Apply its exact adjoint."""
        return super().adjoint(section)

    @property
    def _spaces(self) -> tuple[Space, Space]:
        sections = Space("the section", (self._t, self._medium.x))
        return sections, sections

    def _forward(self, model: Floats) -> Floats:
        return self._apply(model, adj=False)

    def _adjoint(self, data: Floats) -> Floats:
        return self._apply(data, adj=True)

    def _leg(self, layers: Layers, rising: bool) -> Leg:
        return Leg(layers, self._grid, self._spectrum, self._frame, self._moveout, rising)

    @abstractmethod
    def _terms(self, wave: Complexes, block: slice, adj: bool, carry: Carry) -> Iterator[Complexes]:
        """What sums to the output for a block of frequencies: in the frame, but on the grid."""

    def _analyse(self, section: Floats, adj: bool) -> tuple[Complexes, float]:
        values, scale = normalised(section)
        spectra = self._spectrum.analyse(values, adj, self._spectrum.weights)
        if signal := Signal.of(spectra, self._spectrum, self._medium, self._frame):
            self._judge(signal)
        return spectra, scale

    def _judge(self, signal: Signal) -> None:
        signal.warn_if_coarse()

    def _through(self, given: Complexes, block: slice, adj: bool, carry: Carry) -> list[Complexes]:
        """The output for a block of frequencies and, if it should settle, its last term."""
        grid, spectrum = self._grid, self._spectrum
        carrier = grid.carrier(self._moveout, spectrum.frequencies[block])[grid.inside]
        slopes = grid.ray_parameters(self._frame.p, spectrum.omega[block])
        entering, leaving = (
            propagating(slopes, self._medium.slowness[end])
            for end in self._ends[:: -1 if adj else 1]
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
            waves = self._through(spectra[:, block], block, adj, Leg.carry)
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
        """The snapshots of each leg's wave."""
        levels, pictures = self._medium.z.n, len(self._legs) * times.n
        self._grid.require_room(self._stored + levels * (1 + 4 * pictures / ROW), levels)
        spectra, scale = self._analyse(self._spaces[0].checked(section), adj)
        snapshots = {leg: Snapshots(leg, times, in_frame, adj) for leg in self._legs}

        def pictures_of(block: slice) -> dict[Leg, Floats]:
            record = aligned_zeros(levels, self._grid.n, ROW)
            sums: dict[Leg, Floats] = {}

            def watch(
                leg: Leg, wave: Complexes, steps: Steps, interfaces: Interfaces, exchange: Floats
            ) -> Complexes:
                wave = leg.carry(wave, steps, interfaces, exchange, record)
                sums[leg] = sums.get(leg, 0) + snapshots[leg].of_block(record, block)
                return wave

            self._through(spectra[:, block], block, adj, watch)
            return sums

        blocks = self._spectrum.each_block(pictures_of)
        totals = next(blocks)
        for sums in blocks:
            for leg, picture in sums.items():
                totals[leg] += picture
        return [snapshots[leg].undamped(totals[leg]) * np.float32(scale) for leg in self._legs]


class Extrapolation(_SectionOperator):
    """One wave, carried between the surface and the last depth of ``medium``.

    Parameters
    ----------
    t
        The time axis of the input and of the output, in seconds.
    upward
        Carry an upcoming wave from the last depth to the surface, not a downgoing one down.
    transmission
        Scale the pressure by the transmission coefficients. Otherwise only its phase changes.
    band
        The frequencies to work in.

    References
    ----------
    Estevez, R., Slant frames in layered media: Stanford Exploration Project.

    Examples
    --------
    A plane wave at 60° takes half the vertical time to descend:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import Extrapolation, Frame, Medium
    >>> t = Axis(200, 0, 0.004)
    >>> pulse = np.exp(-(((t.values - 0.1) / 0.02) ** 2))[None]
    >>> medium = Medium(2000, z=Axis(81, 0, 5), x=Axis(1))
    >>> deep = Extrapolation(medium, t, Frame(medium.ray_parameter(60))).forward(pulse)
    >>> t.values[deep.argmax()].item()
    0.2
    """

    def __init__(
        self,
        medium: Medium,
        t: Axis,
        frame: Frame,
        *,
        upward: bool = False,
        transmission: bool = False,
        band: Band | None = None,
    ) -> None:
        super().__init__(medium, t, frame, band)
        leg = self._leg(between_nodes(medium), upward)
        self._legs, self._ends = (leg,), (-1, 0) if upward else (0, -1)
        scattering = Scattering(transmission=True)
        self._contrasts = Contrasts(medium, leg, scattering) if transmission else None
        self.depths = medium.z
        """The depth axis of the snapshots."""

    def snapshots(
        self, section: ArrayLike, times: Axis, *, in_frame: bool = False, adj: bool = False
    ) -> Floats:
        """The wave at ``times``, with shape ``(times.n, x.n, z.n)``.

        With ``in_frame`` the coordinates are the frame's, t' and x', measured from the surface.
        What lies outside the model or the record is zero. ``adj`` shows the adjoint's wave.
        """
        return self._pictures(section, times, in_frame, adj)[0]

    def _judge(self, signal: Signal) -> None:
        super()._judge(signal)
        signal.warn_if_astray(self._legs[0].layers)

    def _apply(self, section: Floats, adj: bool) -> Floats:
        warn_if_short(self._t, self._legs[0])
        return super()._apply(section, adj)

    def _terms(self, wave: Complexes, block: slice, adj: bool, carry: Carry) -> Iterator[Complexes]:
        (leg,) = self._legs
        steps = leg.steps(block, adj)
        interfaces = self._contrasts.interfaces(block, adj) if self._contrasts else NO_INTERFACES
        shifted, fraction = self._grid.shifted, leg.fractions[-1]
        if steps.downward:
            yield shifted(carry(leg, wave, steps, interfaces, NO_LEVELS), -fraction)
        else:
            yield carry(leg, shifted(wave, fraction), steps, interfaces, NO_LEVELS)


class Reflection(_SectionOperator):
    """The upcoming pressure at the surface that a downgoing pressure there gives rise to.

    Each wave moves in its own frame, and they are coupled as in Claerbout's note. A contrast
    reflects from midway between the two nodes that differ.

    Parameters
    ----------
    t
        The time axis of the input and of the output, in seconds.
    scattering
        The form of the coupling, and the multiples wanted; by default primaries only.
    band
        The frequencies to work in.

    References
    ----------
    Claerbout, J. F., Coupled slanted waves, monochromatic derivation: Stanford Exploration Project.

    Examples
    --------
    A step from 2000 to 3000 m/s reflects a fifth of a vertical wave:

    >>> import numpy as np
    >>> from slantwave import Axis, Field
    >>> from slantwave.slant_frames import Frame, Medium, Reflection
    >>> t = Axis(200, 0, 0.004)
    >>> pulse = np.exp(-(((t.values - 0.1) / 0.02) ** 2))[None]
    >>> z = Axis(60, 0, 5)
    >>> medium = Medium(Field(np.where(z.values < 200, 2000, 3000), z), z, Axis(1))
    >>> round(Reflection(medium, t, Frame()).forward(pulse).max().item(), 2)
    0.2
    """

    def __init__(
        self,
        medium: Medium,
        t: Axis,
        frame: Frame,
        scattering: Scattering | None = None,
        *,
        band: Band | None = None,
    ) -> None:
        super().__init__(medium, t, frame, band)
        self._scattering = scattering or Scattering()
        layers = around_nodes(medium)
        self._legs = self._leg(layers, rising=False), self._leg(layers, rising=True)
        self._ends, self._should_settle = (0, 0), self._scattering.bounces >= FULL_ORDER
        self._contrasts = [Contrasts(medium, leg, self._scattering) for leg in self._legs]
        self._stored = len(self._contrasts[0].active)
        self._grid.require_room(self._stored, medium.z.n)
        self.depths = replace(medium.z, n=medium.z.n - 1, o=medium.z.o + medium.z.d / 2)
        """The depth axis of the snapshots: just below each interface."""

    def snapshots(
        self, section: ArrayLike, times: Axis, *, in_frame: bool = False, adj: bool = False
    ) -> Floats:
        """The downgoing and the upcoming wave, with shape ``(2, times.n, x.n, depths.n)``.

        The options are those of `Extrapolation.snapshots`. Each wave has its own frame.
        """
        return np.stack([wave[..., 1:] for wave in self._pictures(section, times, in_frame, adj)])

    def _judge(self, signal: Signal) -> None:
        super()._judge(signal)
        if is_averaged(self._medium):
            signal.warn_if_blurred()
        if len(active := self._contrasts[0].active):  # down to the middle contrast, and back
            signal.warn_if_astray(self._legs[0].layers[: active[len(active) // 2] + 1], passes=2)

    @cached_property
    def _taps(self) -> list[Floats]:
        """What reads the interfaces at each leg's traces, from those of the other."""
        apart = (self._legs[0].fractions - self._legs[1].fractions)[1:][self._contrasts[0].active]
        return [lagrange_taps(apart), lagrange_taps(-apart)]

    def _terms(self, wave: Complexes, block: slice, adj: bool, carry: Carry) -> Iterator[Complexes]:
        # Each pass down and back adds one bounce. The adjoint is the same with the legs swapped.
        scattering = self._scattering
        steps = [leg.steps(block, adj) for leg in self._legs]
        interfaces = [contrasts.interfaces(block, adj) for contrasts in self._contrasts]
        exchange = aligned_zeros(self._stored, self._grid.n, ROW)
        out, back = (1, 0) if adj else (0, 1)
        silence = np.zeros_like(wave)
        for bounces in range(scattering.bounces + 1):
            if bounces and scattering.internal:
                resample(exchange, self._taps[out])
            elif bounces:
                exchange[:] = 0
            carry(self._legs[out], wave, steps[out], interfaces[out], exchange)
            resample(exchange, self._taps[back])
            returned = carry(self._legs[back], silence, steps[back], interfaces[back], exchange)
            yield returned
            wave = -returned if scattering.surface else silence
