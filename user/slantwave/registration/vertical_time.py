"""P-S time down each trace, the axis on which the two images are compared.

A wrong Vs moves an event in depth, but leaves it at its time, τ = ∫ (1/Vp + 1/Vs) dz. So the P-S
image is in true time on the axis of the model that it was made with. Put the P-P image on the same
axis, and let u(τ) be how much later each of its events is in the P-S one. The earth's 1/Vp + 1/Vs
is then the model's times 1 + du/dτ, and du/dτ is called the strain.

An image is a stack over angles, and a wrong Vs moves oblique rays a few percent farther than
vertical ones. So both slownesses are the vertical parts of those of a typical ray pair.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.earth import Earth
from slantwave.earth.intercept_time import integrated, intercept_rate, time_step
from slantwave.earth.layers import ROUNDING
from slantwave.earth.model import velocity_pair
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.interpolation import read_linearly

_BYTES_PER_SAMPLE = 160

_WIDEST = 45
"""The widest typical P angle, in degrees. Wider reflections are mostly past critical."""


@dataclass(frozen=True, eq=False)
class VerticalTime:
    """A model, by position and by the depths ``z``, which start at or above its receivers.

    Water has the sea floor's ratio. ``times`` are in samples, and are zero at each trace's depth
    ``origin``. The typical P ray has the ``sine`` of its angle.
    """

    z: Axis
    sine: float
    vp: Floats
    vpvs: Floats
    is_wet: Mask
    origin: Floats
    times: Floats

    @classmethod
    def of(cls, earth: Earth, z: Axis, x: Axis, rz: float, angle: float) -> "VerticalTime":
        """The times of images on ``z`` and ``x``, from receivers at ``rz`` or on the sea floor."""
        if not 0 <= angle <= _WIDEST:
            raise InputError(f"angle={angle:g} is out of range; give 0 to {_WIDEST} degrees")
        sine = math.sin(math.radians(angle))
        above = max(math.ceil((z.o - rz) / z.d - ROUNDING), 0)
        size = _BYTES_PER_SAMPLE * (z.n + above) * x.n
        require_memory("the registration", size, "window the images, or check rz=")
        z = z.window(-above, z.n + above)
        vpvs = earth.vpvs(z, x).values[:]
        vp, vs = velocity_pair(earth, z.values, x.values)
        vpvs, is_wet = np.broadcast_to(vpvs, vp.shape), vs == 0
        origin = np.maximum(z.values[is_wet.argmin(axis=1)] - z.d / 2, rz)
        rate = intercept_rate(1.0, vpvs, sine) / vp
        times = integrated(rate, 1 / time_step(rate[~is_wet]))
        times -= read_linearly(times, origin[:, None], z.values)
        return cls(z, sine, vp, vpvs, is_wet, origin, times)

    def at(self, traces: Integers) -> "VerticalTime":
        """The model and its times at some of the positions."""
        names = "vp", "vpvs", "is_wet", "origin", "times"
        return replace(self, **{name: getattr(self, name)[traces] for name in names})

    def strains_under(self, vpvs: Floats) -> Floats:
        """du/dτ at each depth, if the earth has these ratios."""
        return self._rate(vpvs) / self._rate(self.vpvs) - 1

    def ratios_for(self, strains: Floats) -> Floats:
        """The Vp/Vs at each depth that gives these ``strains``: the inverse of `strains_under`."""
        shear = self._rate(self.vpvs) * (1 + strains) - vertical_slowness(1.0, self.sine)
        return np.asarray(np.sqrt(np.maximum(shear, 0) ** 2 + self.sine**2))

    def lags_under(self, vpvs: Floats) -> Floats:
        """How much later each depth is than in the model, if the earth has these ratios."""
        lags = integrated(self.strains_under(vpvs), np.diff(self.times))
        return np.asarray(lags - read_linearly(lags, self.origin[:, None], self.z.values))

    def depths(self, times: Floats) -> Floats:
        """The depth of each of ``times``, by position. Past the last depth, its rate goes on."""
        rate = np.diff(self.times[:, -2:]) / self.z.d
        beyond = np.maximum(times - self.times[:, -1:], 0) / rate
        return np.asarray(read_linearly(self.z.values, times, self.times) + beyond)

    def _rate(self, vpvs: Floats) -> Floats:
        """dτ/dz times Vp."""
        return intercept_rate(1.0, vpvs, self.sine)
