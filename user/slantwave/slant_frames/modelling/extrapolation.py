"""One wave, carried through the model."""

from collections.abc import Iterator

from numpy.typing import ArrayLike

from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.signals.band import Band
from slantwave.slant_frames.checks import note_unused_vs
from slantwave.slant_frames.medium import Frame, Medium, between_nodes
from slantwave.slant_frames.modelling.coupling import Contrasts, Scattering
from slantwave.slant_frames.modelling.sections import Carry, SectionOperator
from slantwave.slant_frames.propagator.frame import NO_INTERFACES, NO_LEVELS
from slantwave.slant_frames.propagator.sampling import Signal, warn_if_short


class Extrapolation(SectionOperator):
    """One P wave, carried between the surface and the last depth of ``medium``.

    Parameters
    ----------
    medium
        The earth and the grid. Sections lie on its positions, and its first depth is the surface.
    t
        The time axis of the input and of the output, in seconds.
    frame
        The frame, whose ray parameter should be near that of the waves. Its ray may not turn.
    upward
        Carry an upcoming wave from the last depth to the surface, not a downgoing one down.
    transmission
        Scale the pressure by the transmission coefficients. Otherwise only its phase changes.
    band
        The frequencies to work in, in hertz; by default all.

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
        if upward:
            note_unused_vs(medium)
        propagator = self._propagator(between_nodes(medium), upward)
        self._propagators, self._ends = (propagator,), (-1, 0) if upward else (0, -1)
        scattering = Scattering(transmission=True)
        self._contrasts = Contrasts(medium, propagator, scattering) if transmission else None
        self.depths = medium.z
        """The depth axis of the snapshots."""

    def snapshots(
        self, section: ArrayLike, times: Axis, *, in_frame: bool = False, adj: bool = False
    ) -> Floats:
        """The wave at ``times``, in seconds, with shape ``(times.n, x.n, z.n)``.

        With ``in_frame`` the coordinates are the frame's, t' and x', measured from the surface.
        What lies outside the model or the record is zero. ``adj`` shows the adjoint's wave.
        """
        return self._pictures(section, times, in_frame, adj)[0]

    def _warn_of(self, signal: Signal) -> None:
        super()._warn_of(signal)
        signal.warn_if_astray(self._propagators[0].layers)

    def _apply(self, section: Floats, adj: bool) -> Floats:
        warn_if_short(self._t, self._propagators[0])
        return super()._apply(section, adj)

    def _terms(self, wave: Complexes, block: slice, adj: bool, carry: Carry) -> Iterator[Complexes]:
        (propagator,) = self._propagators
        steps = propagator.steps(block, adj)
        interfaces = self._contrasts.interfaces(block, adj) if self._contrasts else NO_INTERFACES
        shifted, fraction = self._grid.shifted, propagator.fractions[-1]
        if steps.downward:
            yield shifted(carry(propagator, wave, steps, interfaces, NO_LEVELS), -fraction)
        else:
            yield carry(propagator, shifted(wave, fraction), steps, interfaces, NO_LEVELS)
