"""The model, the beam, and its exact extrapolation."""

import numpy as np

from slantwave import Axis
from slantwave.common.wavelets import ricker
from slantwave.rsf import Cube


def gradient(top, rate):
    """Velocity that grows with depth."""
    z = Axis(201, 0, 5, "Depth", "m")
    return Cube(top + rate * z.values, [z], {"unit": "m/s"})


def beam(vel, theta, width, frequency):
    """A Gaussian beam that passes x = 0 at t = 0."""
    t, x = Axis(450, -0.4, 0.004, "Time", "s"), Axis(400, -1000, 10, "Distance", "m")
    across, p = x.values[:, None], np.sin(np.radians(theta)) / vel.data[0]
    return Cube(np.exp(-((across / width) ** 2)) * ricker(t.values - p * across, frequency), [t, x])


def phase_shift(source, vel):
    """The wave at the last depth, by the exact vertical wavenumber of each plane wave."""
    (t, x), (z,) = source.axes, vel.axes
    shape = 2 * x.n, 2 * t.n
    spectrum = np.fft.rfft2(source.data, shape)
    live = np.abs(spectrum) > 1e-5 * np.abs(spectrum).max()
    cycles, frequencies = np.meshgrid(
        np.fft.fftfreq(shape[0], x.d), np.fft.rfftfreq(shape[1], t.d), indexing="ij"
    )
    slowness = (1 / vel.data[:-1, None] + 1 / vel.data[1:, None]) / 2
    decay = np.sqrt(cycles[live] ** 2 - (slowness * frequencies[live]) ** 2 + 0j).sum(axis=0)
    spectrum[live] *= np.exp(-2 * np.pi * z.d * decay)
    return Cube(np.fft.irfft2(spectrum * live, shape)[: x.n, : t.n], source.axes)
