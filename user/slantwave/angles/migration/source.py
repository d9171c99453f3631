"""The frequencies of a migration, and the source that it takes the data to have had."""

import math

import numpy as np

from slantwave._jit.fft import LANES
from slantwave.common.arrays import Complexes
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.earth import Earth
from slantwave.earth.legs import levels_below
from slantwave.earth.model import MODES
from slantwave.signals.band import Band
from slantwave.signals.spectrum import Spectrum, fast_length
from slantwave.surveys import Geometry

_PADDING, _WRAP = 1.15, 1 / 30
"""A sum over shots weakens wrapped events further, so a short period and mild damping will do."""

_RAMP = 0.15
"""The share of the band over which each end is tapered, which keeps the source's pulse short."""


def migration_spectrum(
    earth: Earth, bounds: Geometry, t: Axis, z: Axis, fmin: float, fmax: float | None
) -> Spectrum:
    """The frequencies of a survey with these ``bounds``, whose period starts by the shot."""
    (least, most), nyquist = bounds.delay, 0.5 / t.d
    if t.n < 2 or not 0 < t.last + most < 1e8 * t.d:
        raise InputError(
            f"the traces run from {t.o + least:g} to {t.last + most:g} s; "
            "give time on axis 1, with the shot fired at zero"
        )
    if fmax is None:
        slowness = 0.0
        for mode, top in zip(MODES, (bounds.sz[0], bounds.gz[0]), strict=True):
            # The model's own columns are taken, so that every part of a split run has one band.
            span = earth.velocity(mode).x
            x = np.linspace(span.o, span.last, 9)
            slowness += float(earth.slowness(mode, levels_below(top, z), x, extend=True).mean())
        fmax = min(nyquist, 0.5 / (z.d * slowness))
    elif fmax > nyquist * (1 + 1e-6):
        raise InputError(f"fmax={fmax:g} is past Nyquist, which is {nyquist:g} Hz; lower it")
    samples = t.n + (max(t.o + least, 0) + most - least) / t.d
    length = fast_length(math.ceil(_PADDING * samples), even=False)
    return Spectrum(t, Band(fmin, fmax, _RAMP), length, _WRAP, edges=False, lanes=LANES)


def point_source(spectrum: Spectrum) -> Complexes:
    """The spectrum of a point whose far field, in two dimensions, is a zero-phase pulse."""
    pulse = spectrum.band.weights(spectrum.frequencies, 0.5 / spectrum.t.d)
    pulse[spectrum.count :] = 0
    return np.asarray(pulse / np.sqrt(-1j * spectrum.omega), np.complex64)
