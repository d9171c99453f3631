"""Pilot traces: the stack of each run of an image's traces, along the dip of its events.

The images are compared through these, which have a fraction of the noise and of the size.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, described
from slantwave.common.cubes import as_cube
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.machine.threads import threaded_map
from slantwave.common.operators import Space
from slantwave.common.units import length_unit
from slantwave.signals.interpolation import fade
from slantwave.signals.smoothing import blurred
from slantwave.signals.spectrum import fast_length
from slantwave.signals.stretch import stretched

_STEEPEST = math.tan(math.radians(50))
"""The steepest dz/dx that is stacked along. The work grows in proportion to it."""

_TURN, _MOST_SLOPES = 1 / 8, 129
"""Between trial slopes, a run's end traces move by this share of a wavelength."""

_WINDOW = 2.0
"""A slope is chosen by the power of its stack over this many wavelengths."""

_SHARPNESS = 6
"""The exponent of that power in a slope's weight: one with half the best power gets 1/64."""

_SAMPLED_TRACES = 200


@dataclass(frozen=True, eq=False)
class Section:
    """An image on ascending axes, which messages call ``name``."""

    values: Floats
    z: Axis
    x: Axis
    name: str

    def __post_init__(self) -> None:
        if not np.ptp(self.values, axis=1).any():
            raise InputError(f"{self.name} shows no event; check the program that made it")

    @classmethod
    def of(cls, image: ArrayLike | Field, z: Axis, x: Axis, name: str) -> "Section":
        """An array on ``z`` and ``x``, or an ``image`` with its own grid that reaches those."""
        if (cube := as_cube(image)) is not None:
            image = cube.as_field(name)
            if image.x.n == x.n == 1:  # a field keeps no position for a lone trace
                image = replace(image, x=x)
        if not isinstance(image, Field):
            return cls(Space(name, (z, x)).checked(image), z, x, name)
        length_unit(z, x, image)
        down, across = image.z.ascending(), image.x.ascending()
        if down.n > 1 and not max(down.o, z.o) < min(down.last, z.last):
            raise InputError(
                f"{image.name} covers z from {down.o:g} to {down.last:g} but is needed from "
                f"{z.o:g} to {z.last:g}; check its axes and units"
            )
        image.sample(down.o, [x.o, x.last])
        values = np.asarray(image.values[:], np.float32)
        order = (slice(None, None, 1 if axis.d > 0 else -1) for axis in (image.x, image.z))
        return cls(values[tuple(order)], down, across, image.name)

    def require_on(self, z: Axis, x: Axis) -> None:
        """Refuse an image whose own axes are not these."""
        if not (self.z.matches(z) and self.x.matches(x)):
            raise InputError(
                f"{self.name} is on {described([self.z, self.x])}; give those axes as z and x"
            )

    @cached_property
    def wavelength(self) -> float:
        """The dominant wavelength of what neighbouring traces share, which leaves out noise."""
        firsts = np.arange(0, max(self.x.n - 1, 1), math.ceil(self.x.n / _SAMPLED_TRACES))
        pairs = self.values[[firsts, (firsts + 1) % self.x.n]] * self._scale
        one, other = np.fft.rfft(pairs)[..., 1:]
        weights = np.abs((one * other.conj()).sum(axis=0, dtype=complex)) ** 2 + 1e-30
        return float(weights.sum() / (weights @ np.fft.rfftfreq(self.z.n, self.z.d)[1:]))

    def pilots(
        self, middles: Floats, width: float, depths: Floats, window: tuple[float, float]
    ) -> Floats:
        """The stacks of runs ``width`` wide about ``middles``, each read at its row of ``depths``.

        They fade in under the first of those depths, where the direct wave is imaged, and are zero
        outside the ``window``.
        """
        z, x = self.z, self.x.values
        half = min(math.ceil(_STEEPEST * width / (2 * _TURN * self.wavelength)), _MOST_SLOPES // 2)
        length = fast_length(z.n + min(math.ceil(width / z.d), z.n), even=False)
        slopes = np.linspace(-_STEEPEST, _STEEPEST, 2 * half + 1)
        turns = 2j * np.pi * np.outer(slopes, np.fft.rfftfreq(length, z.d))
        step = np.exp(turns * self.x.d).astype(np.complex64)
        radius = round(_WINDOW * self.wavelength / z.d)

        def slant_stack(middle: float) -> Floats:
            """The run's stacks along every slope, blended at each depth by their power."""
            distances = np.abs(x - middle)
            near = distances <= max(width / 2, distances.min()) * (1 + 1e-6)
            sums = np.zeros(turns.shape, np.complex64)
            for spectrum in scipy.fft.rfft(self.values[near] * self._scale, length)[::-1]:
                sums *= step  # Horner's rule, in the shift from one trace to the next
                sums += spectrum
            sums *= np.exp((turns * (x[near][0] - middle)).astype(np.complex64)) / near.sum()
            stacks = scipy.fft.irfft(sums, length)[:, : z.n]
            power = np.abs(blurred(stacks**2, (1, radius)))
            weights = (power / (power.max(axis=0) + 1e-30)) ** _SHARPNESS + 1e-9
            return np.asarray((weights * stacks).sum(axis=0) / weights.sum(axis=0))

        traces = stretched(np.array(list(threaded_map(slant_stack, middles))), (depths - z.o) / z.d)
        top, base = np.maximum(depths[:, :1] + self.wavelength / 2, window[0]), window[1]
        room = np.minimum(depths - top, base - depths)
        return np.asarray(traces * fade(2 * room / self.wavelength), np.float32)

    @cached_property
    def _scale(self) -> np.float32:
        return np.float32(1 / max(np.abs(self.values).max(), 1e-37))
