"""Which samples a stack leaves out."""

import math
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_positive
from slantwave.common.errors import InputError, warn
from slantwave.earth import Earth
from slantwave.earth.model import velocity_pair
from slantwave.surveys.survey import Survey, bounds_of, live_geometry

STRETCH = 0.5
"""The default limit on the fraction by which moveout may lengthen a wavelet."""

KINK = 15.0
"""Neighbouring bins whose dips differ by more degrees than this are not on one reflector."""

_WIDE = 1.0
"""Past an offset of this many depths, P incidence passes 35° wherever stretch cannot act."""


@dataclass(frozen=True)
class Mute:
    """Limits on a wavelet's ``stretch``, and on the angle of P incidence in degrees."""

    stretch: float
    maxangle: float | None = None

    def __post_init__(self) -> None:
        require_positive("stretch", self.stretch)
        if self.maxangle is not None and not 0 < self.maxangle <= 90:
            raise InputError(f"maxangle={self.maxangle:g} is out of range; give 0 to 90 degrees")

    @property
    def limits(self) -> tuple[float, float]:
        """The stretch, and the angle in radians, which is infinite if there is no such limit."""
        is_open = self.maxangle is None or self.maxangle == 90
        return float(self.stretch), math.inf if is_open else math.radians(self.maxangle or 0)

    def of(self, stretch: Floats, cosine: Floats) -> Floats:
        """The share of the nearer limit that rays reach, by their stretch and P ``cosine``."""
        most, widest = self.limits
        by_angle = np.arccos(np.minimum(cosine, 1)) / widest if widest < math.inf else 0
        return np.asarray(np.maximum(stretch / most, by_angle))

    def warn_if_idle(self, survey: Survey, earth: Earth, z: Axis) -> None:
        """Say so if wide angles reach depths where a limit on stretch alone can mute none.

        At grazing incidence the stretch is √((γ + 1)/(γ − 1)) − 1, where γ is Vp/Vs. A limit above
        the default is taken as a wish to mute nothing.
        """
        if self.maxangle is not None or self.stretch > STRETCH:
            return
        bounds = bounds_of(survey)
        widest = max(at.distance.max() for at in live_geometry(survey))
        heights = z.values - (bounds.sz[1] + bounds.gz[1]) / 2
        depths = z.values[(z.values > max(bounds.sz[1], bounds.gz[1])) & (_WIDE * heights < widest)]
        if not depths.size:
            return
        vp, vs = velocity_pair(earth, depths, np.linspace(bounds.gx[0], bounds.gx[1], 5))
        grown = (1 + self.stretch) ** 2
        is_idle = ((vs > 0) & (vp * (grown - 1) > vs * (grown + 1))).any(axis=0)
        if is_idle.any():
            warn(
                f"stretch={self.stretch:g} mutes nothing where Vp/Vs is over "
                f"{(grown + 1) / (grown - 1):.2g}, as it is from z={depths[is_idle][0]:g} to "
                f"{depths[is_idle][-1]:g}, so post-critical energy can reverse events there; "
                "give maxangle=35, or maxangle=90 to keep every angle"
            )
