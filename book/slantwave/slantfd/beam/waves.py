"""The model, the beam, and its exact extrapolation."""

import numpy as np

from slantwave import Axis
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker


def gradient(top, rate):
    """Velocity that grows with depth."""
    z = Axis(201, 0, 5, "Depth", "m")
    return Cube(top + rate * z.values, [z], {"unit": "m/s"})


def beam(vel, theta, width, frequency):
    """A Gaussian beam that passes x = 0 at t = 0."""
    t, x = Axis(640, -0.4, 0.004, "Time", "s"), Axis(560, -1200, 10, "Distance", "m")
    across, p = x.values[:, None], np.sin(np.radians(theta)) / vel.data[0]
    return Cube(np.exp(-((across / width) ** 2)) * ricker(t.values - p * across, frequency), [t, x])


def level_beam(width, frequency):
    """The same beam without its linear moveout, which a far smaller grid then holds."""
    t, x = Axis(128, -0.12, 0.004, "Time", "s"), Axis(160, -1200, 25, "Distance", "m")
    return Cube(np.exp(-((x.values[:, None] / width) ** 2)) * ricker(t.values, frequency), [t, x])


def phase_shift(source, vel):
    """The wave at the last depth, by the exact vertical wavenumber of each plane wave."""
    (t, x), (z,) = source.axes, vel.axes
    shape, damping = (2 * x.n, 2 * t.n), 3 / (t.n * t.d)
    gain = np.exp(damping * t.d * np.arange(t.n))
    spectrum = np.fft.rfft2(source.data / gain, shape)
    live = np.abs(spectrum) > 1e-5 * np.abs(spectrum).max()
    across, along = np.nonzero(live)
    kx = 2 * np.pi * np.fft.fftfreq(shape[0], x.d)[across]
    laplace = damping + 2j * np.pi * np.fft.rfftfreq(shape[1], t.d)[along]
    slowness = (1 / vel.data[:-1] + 1 / vel.data[1:]) / 2
    spectrum[live] *= np.exp(-z.d * sum(np.sqrt(kx**2 + (s * laplace) ** 2) for s in slowness))
    return Cube(np.fft.irfft2(spectrum * live, shape)[: x.n, : t.n] * gain, source.axes)
