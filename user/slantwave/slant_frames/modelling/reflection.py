"""A downgoing wave and an upcoming one, coupled by the contrasts of the model."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from slantwave._jit.vectors import aligned_zeros
from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.signals.band import Band
from slantwave.signals.interpolation import lagrange_taps
from slantwave.slant_frames.checks import note_unused_vs
from slantwave.slant_frames.medium import Frame, Medium, around_nodes, is_averaged
from slantwave.slant_frames.modelling.coupling import FULL_ORDER, Contrasts, Scattering
from slantwave.slant_frames.modelling.sections import Carry, SectionOperator
from slantwave.slant_frames.propagator.marching import resample
from slantwave.slant_frames.propagator.sampling import Signal
from slantwave.slant_frames.propagator.vectors import ROW


class Reflection(SectionOperator):
    """The upcoming pressure at the surface that a downgoing pressure there gives rise to.

    Each wave moves in its own frame, and they are coupled as in Claerbout's note. A contrast
    reflects from midway between the two nodes that differ.

    Parameters
    ----------
    medium
        The earth and the grid. Sections lie on its positions, and its first depth is the surface.
    t
        The time axis of the input and of the output, in seconds.
    frame
        The frame, whose ray parameter should be near that of the waves. Its ray may not turn.
    scattering
        The form of the coupling, and the multiples wanted; by default primaries only.
    band
        The frequencies to work in, in hertz; by default all.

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
        note_unused_vs(medium)
        self._scattering = scattering or Scattering()
        layers = around_nodes(medium)
        self._propagators = tuple(self._propagator(layers, rising) for rising in (False, True))
        self._ends, self._should_settle = (0, 0), self._scattering.bounces >= FULL_ORDER
        self._contrasts = [Contrasts(medium, each, self._scattering) for each in self._propagators]
        self._exchanged = len(self._contrasts[0].active)
        self._grid.require_room(self._exchanged, medium.z.n)
        self.depths = replace(medium.z, n=medium.z.n - 1, o=medium.z.o + medium.z.d / 2)
        """The depth axis of the snapshots: just below each interface."""

    def snapshots(
        self, section: ArrayLike, times: Axis, *, in_frame: bool = False, adj: bool = False
    ) -> Floats:
        """The downgoing and the upcoming wave, with shape ``(2, times.n, x.n, depths.n)``.

        ``times`` is in seconds. With ``in_frame`` the coordinates are t' and x' of each wave's own
        frame, measured from the surface. ``adj`` shows the adjoint's waves.
        """
        return np.stack([wave[..., 1:] for wave in self._pictures(section, times, in_frame, adj)])

    def _warn_of(self, signal: Signal) -> None:
        super()._warn_of(signal)
        if is_averaged(self._medium):
            signal.warn_if_blurred()
        if len(active := self._contrasts[0].active):  # down to the middle contrast, and back
            layers = self._propagators[0].layers[: active[len(active) // 2] + 1]
            signal.warn_if_astray(layers, passes=2)

    @cached_property
    def _taps(self) -> list[Floats]:
        """For each wave, the weights that interpolate the other's reflections to its traces."""
        down, up = self._propagators
        apart = (down.fractions - up.fractions)[1:][self._contrasts[0].active]
        return [lagrange_taps(apart), lagrange_taps(-apart)]

    def _terms(self, wave: Complexes, block: slice, adj: bool, carry: Carry) -> Iterator[Complexes]:
        # Each pass down and back adds one bounce. In the adjoint the two waves change places.
        scattering = self._scattering
        steps = [each.steps(block, adj) for each in self._propagators]
        interfaces = [contrasts.interfaces(block, adj) for contrasts in self._contrasts]
        exchange = aligned_zeros(self._exchanged, self._grid.n, ROW)
        out, back = (1, 0) if adj else (0, 1)
        silence, propagators = np.zeros_like(wave), self._propagators
        for bounces in range(scattering.bounces + 1):
            if bounces and scattering.internal:
                resample(exchange, self._taps[out])
            elif bounces:
                exchange[:] = 0
            carry(propagators[out], wave, steps[out], interfaces[out], exchange)
            resample(exchange, self._taps[back])
            returned = carry(propagators[back], silence, steps[back], interfaces[back], exchange)
            yield returned
            wave = -returned if scattering.surface else silence
