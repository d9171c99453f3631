"""Models, sources and exact answers."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from slantwave import Axis
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames.equations import circle, impedance, reflection

TIME = Axis(200, -0.2, 0.004, "Time", "s")


def step(upper, lower):
    """One contrast, just below the surface."""
    return Cube(np.array([upper, lower], float), [Axis(2, 0, 1, "Depth", "m")])


def planes():
    """An endless plane wave at each angle."""
    angles = Axis(13, 0, 5, "Angle", "degrees")
    return Cube(np.tile(ricker(TIME.values, 25), (angles.n, 1, 1)), [TIME, Axis(1), angles])


def pencils():
    """A beam narrow enough to hold many angles, for frames at 30 and 45 degrees; no moveout."""
    x, frames = Axis(256, -1280, 10, "Distance", "m"), Axis(2, 30, 15, "Angle", "degrees")
    pulse = np.exp(-((20 * TIME.values) ** 2)) * np.cos(2 * np.pi * 30 * TIME.values)
    pencil = np.exp(-((x.values[:, None] / 120) ** 2)) * pulse
    return Cube(np.stack([pencil, pencil]), [TIME, x, frames])


def log(seed):
    """Velocity and density in thin beds."""
    z, rng = Axis(201, 0, 2, "Depth", "m"), np.random.default_rng(seed)
    beds = np.tanh(5 * gaussian_filter1d(rng.standard_normal((2, z.n)), 3)) * (z.values > 40)
    velocity = 2000 + 0.7 * z.values + 110 * beds[0]
    return Cube(velocity, [z], {"unit": "m/s"}), Cube(2.2 + 0.03 * beds.sum(axis=0), [z])


def beam(vel, theta, width, frequency):
    """A Gaussian beam that passes x = 0 at t = 0."""
    t, x = Axis(256, -0.22, 0.004, "Time", "s"), Axis(160, -800, 15, "Distance", "m")
    delays = x.values[:, None] * np.sin(np.radians(theta)) / vel.data[0]
    envelope = np.exp(-((x.values[:, None] / width) ** 2))
    return Cube(envelope * ricker(t.values - delays, frequency), [t, x])


def coefficient(angles, upper, lower):
    """The exact reflection coefficient of a step in velocity."""
    p = np.sin(np.radians(angles)) / upper
    return reflection(*(impedance(1, v, circle(p * v)) for v in (upper, lower)))


def exact_response(source, vel, den):
    """The upcoming wave with all internal multiples, layer by layer from the bottom up."""
    (t, x), (z,) = source.axes, vel.axes
    shape, damping = (2 * x.n, 2 * t.n), 3 / (t.n * t.d)
    gain = np.exp(damping * t.d * np.arange(t.n))
    laplace = damping + 2j * np.pi * np.fft.rfftfreq(shape[1], t.d)
    kx = 2 * np.pi * np.fft.fftfreq(shape[0], x.d)[:, None]
    response, below = 0, None
    for node in reversed(range(z.n)):
        decay = np.sqrt(kx**2 + (laplace / float(vel.data[node])) ** 2)
        admittance = decay / den.data[node]
        if below is not None:
            local = (admittance - below) / (admittance + below)
            path = z.d * (2 if node else 1)
            response = (local + response) / (1 + local * response) * np.exp(-decay * path)
        below = admittance
    reflected = np.fft.irfft2(np.fft.rfft2(source.data / gain, shape) * response, shape)
    return Cube(reflected[: x.n, : t.n] * gain, source.axes)
