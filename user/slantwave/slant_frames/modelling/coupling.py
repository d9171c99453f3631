"""How contrasts in velocity and density turn one wave into the other."""

from dataclasses import dataclass

import numpy as np

from slantwave._jit.vectors import to_rows
from slantwave.common.arrays import Floats
from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError
from slantwave.earth.slowness import vertical_slowness
from slantwave.slant_frames import equations
from slantwave.slant_frames.medium import Medium, is_averaged
from slantwave.slant_frames.propagator.frame import NO_LEVELS, FramePropagator
from slantwave.slant_frames.propagator.levels import DIRECT, FILTER
from slantwave.slant_frames.propagator.marching import Interfaces
from slantwave.slant_frames.propagator.vectors import ROW

COUPLINGS = ("fixedp", "printed", "normal")

MAX_ORDER = 1000
"""Each order is a pass through the model, so more would be a slip of the hand."""

FULL_ORDER = 8
"""From this order up, all the multiples are taken to be wanted."""


@dataclass(frozen=True)
class Scattering:
    """Which of the waves that contrasts make are modelled.

    Parameters
    ----------
    coupling
        How the reflection coefficient depends on angle. "normal": not at all. "printed": by
        Claerbout's eq. 13. "fixedp": by the impedance at a fixed ray parameter.
    transmission
        Whether each interface scales what crosses it, by 1 + R downward and 1 - R upward.
        By default it does if ``internal`` is set.
    surface
        Whether the surface is free, and reflects the upcoming wave with a factor of -1.
    internal
        Whether the interfaces reflect the upcoming wave too.
    order
        The most downward bounces, of both kinds together, that a multiple may have. From the
        default up, a series that has not converged draws a warning.

    References
    ----------
    Claerbout, J. F., Coupled slanted waves, monochromatic derivation: Stanford Exploration Project.

    Examples
    --------
    >>> from slantwave.slant_frames import Scattering
    >>> multiples = Scattering(internal=True, order=2)
    >>> multiples.transmits, multiples.bounces
    (True, 2)
    """

    coupling: str = "fixedp"
    transmission: bool | None = None
    surface: bool = False
    internal: bool = False
    order: int = FULL_ORDER

    def __post_init__(self) -> None:
        require_choice("coupling", self.coupling, COUPLINGS)
        if not 0 <= self.order <= MAX_ORDER or self.order != int(self.order):
            raise InputError(f"order={self.order} is out of range; give 0 to {MAX_ORDER} bounces")

    @property
    def transmits(self) -> bool:
        """Whether a wave that crosses an interface is scaled by its transmission coefficient."""
        return self.internal if self.transmission is None else self.transmission

    @property
    def bounces(self) -> int:
        """The most downward bounces that are modelled: ``order``, or 0 for primaries alone."""
        return int(self.order) if self.surface or self.internal else 0


def reflection_terms(medium: Medium, p: float, coupling: str) -> tuple[Floats, Floats]:
    """R from above at the ray parameter ``p``, and dR/dp, between each node and the next."""
    slowness = medium.slowness
    vertical = vertical_slowness(slowness, p)
    cosine = vertical / slowness if coupling == "fixedp" else 1
    impedance = equations.impedance(medium.density, 1 / slowness, cosine)
    specular = equations.reflection(impedance[:-1], impedance[1:])
    if coupling == "fixedp":
        return specular, equations.fixed_p_angle_term(specular, p, vertical[:-1], vertical[1:])
    mean = (slowness[:-1] + slowness[1:]) / 2
    printed = equations.angle_term(np.diff(1 / slowness, axis=0), p / mean)
    return specular, np.broadcast_to(printed * (coupling == "printed"), specular.shape)


def _sharpened(terms: Floats) -> Floats:
    """Reflection ``terms`` of a model that was averaged, with their sum kept and the blur undone.

    The triangle and the difference between nodes together weaken the wavenumber k by
    sinc³(k dz/2), which to second order is the inverse of this filter.
    """
    return np.asarray(terms - np.diff(np.pad(terms, ((1, 1), (0, 0)), "edge"), 2, axis=0) / 8)


class Contrasts:
    """The interfaces as the wave of one ``propagator`` meets them, one at the foot of each step."""

    def __init__(self, medium: Medium, propagator: FramePropagator, scattering: Scattering) -> None:
        self._propagator, self._transmits = propagator, scattering.transmits
        p, grid = propagator.frame.p, propagator.grid
        specular, angle_term = reflection_terms(medium, p, scattering.coupling)
        if is_averaged(medium):
            specular, angle_term = _sharpened(specular), _sharpened(angle_term)
        self.active = np.flatnonzero(specular.any(axis=1) | angle_term.any(axis=1))
        """The steps that end in a contrast."""
        self._slots = np.full(len(specular), -1, np.int64)
        self._slots[self.active] = np.arange(len(self.active))
        sign = -1 if propagator.rising else 1
        self._specular, self._angle_term = (
            np.ascontiguousarray(sign * grid.sample(term, propagator.fractions[1:]), np.float32)
            for term in (specular, angle_term)
        )
        self._has_angles = bool(angle_term.any()) and grid.n > 1
        least = medium.slowness.min(axis=1)
        least = np.minimum(least[:-1], least[1:])
        self._widths = np.abs(equations.coefficients(p / least, "hyperbolic")[1]) / least

    def interfaces(self, block: slice, adj: bool) -> Interfaces:
        """The reflection operators of one block of frequencies, as `march` takes them."""
        filters = self._angle_filters(block, adj) if self._has_angles else NO_LEVELS
        per_trace = self._propagator.tilt * self._propagator.grid.x.d
        tilts = np.exp(per_trace * np.array([1, -1] if adj else [-1, 1]))
        terms = self._specular, self._angle_term, filters, tilts.astype(np.float32)
        return Interfaces(adj, self._transmits, self._slots, *terms)

    def _angle_filters(self, block: slice, adj: bool) -> Floats:
        """Claerbout's operator k'/omega, a wave's ray parameter less the frame's, kept bounded.

        As it stands it grows without limit on evanescent waves, and multiples would raise it to a
        power. Dividing by 1 + (width k'/omega)^2 keeps the angle term below the specular one.
        """
        propagator, dx = self._propagator, self._propagator.grid.x.d
        omega, widths = propagator.spectrum.omega[block], self._widths[self.active, None]
        centre = np.abs(omega) ** 2 + (2 * widths * propagator.tilt) ** 2
        side = (widths / dx) ** 2 - centre / 6
        scale = side + (centre + np.sqrt(centre * (centre + 4 * side))) / 2
        pole, tilt = side / scale, np.exp(-propagator.tilt * dx)
        gain = omega.conj() / (2j * dx * (scale - side))
        rightward, leftward = (pole * tilt, gain), (pole / tilt, -gain)
        rows = np.stack(leftward + rightward if adj else rightward + leftward, axis=1)
        filters = np.zeros((len(self._slots), FILTER, ROW), np.float32)
        filters[self.active, :DIRECT] = to_rows(rows.conj() if adj else rows)
        return filters
