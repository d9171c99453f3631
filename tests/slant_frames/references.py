"""Answers found without slant frames: phase shift, layer matrices, ray theory."""

import numpy as np
import scipy.fft

from slantwave.common.axes import Axis
from slantwave.common.fields import Field
from slantwave.common.wavelets import ricker


def misfit(ours, exact):
    return np.linalg.norm(ours - exact) / np.linalg.norm(exact)


def beam(t, x, p, centre, width, when=0.15, frequency=20.0):
    """A Gaussian beam of ray parameter p."""
    away = x.values[:, None] - centre
    return np.exp(-((away / width) ** 2)) * ricker(t.values - when - p * away, frequency)


def gradient(z, top=2000.0, rate=0.4):
    return Field(top + rate * (z.values - z.o), z)


def in_fourier_domain(section, t, x, response, times=3, traces=3):
    """Multiply by response(omega, kx), for waves exp(i kx x - i omega t), with ample padding."""
    nt, nx = scipy.fft.next_fast_len(times * t.n), scipy.fft.next_fast_len(traces * x.n)
    damping = 7 / (nt * t.d)
    gain = np.exp(damping * t.d * np.arange(t.n))
    spectrum = np.fft.fft(np.fft.rfft(section / gain, nt).conj(), nx, axis=0)
    omega = 2 * np.pi * np.fft.rfftfreq(nt, t.d) + 1j * damping
    kx = 2 * np.pi * np.fft.fftfreq(nx, x.d)[:, None] + 0 * omega.real
    live = np.abs(spectrum) > 1e-5 * np.abs(spectrum).max()
    spectrum[~live] = 0
    spectrum[live] *= response(np.broadcast_to(omega, kx.shape)[live], kx[live])
    return np.fft.irfft(np.fft.ifft(spectrum, axis=0)[: x.n].conj(), nt)[:, : t.n] * gain


def vertical(omega, kx, velocity):
    return 1j * np.sqrt(kx**2 - (omega / velocity) ** 2)


def phase_shift(section, t, x, z, velocity, **padding):
    """Exact one-way extrapolation through v(z), given at the nodes."""
    steps = 2 / (1 / velocity[:-1] + 1 / velocity[1:])
    speeds, counts = np.unique(steps, return_counts=True)

    def response(omega, kx):
        phases = (n * vertical(omega, kx, v) for v, n in zip(speeds, counts, strict=True))
        return np.exp(1j * z.d * sum(phases))

    return in_fourier_domain(section, t, x, response, **padding)


def layer_matrices(z, velocity, density, free_surface=False):
    """The full reflection response, from the matrices that carry pressure and velocity."""

    def response(omega, kx):
        pressure = np.ones_like(omega)
        flow = vertical(omega, kx, velocity[-1]) / density[-1]
        for node in range(z.n - 2, -1, -1):
            kz = vertical(omega, kx, velocity[node])
            admittance, angle = kz / density[node], kz * z.d * (1 if node else 0.5)
            pressure, flow = (
                np.cos(angle) * pressure - 1j * np.sin(angle) * flow / admittance,
                np.cos(angle) * flow - 1j * np.sin(angle) * pressure * admittance,
            )
            pressure, flow = np.ones_like(omega), flow / pressure
        reflected = (admittance - flow) / (admittance + flow)
        return reflected / (1 + reflected) if free_surface else reflected

    return response


def plane_wave(trace, t, p, response):
    """The same for an endless plane wave, of which ``trace`` is one trace."""
    return in_fourier_domain(trace, t, Axis(1), lambda w, _: response(w, w * p), traces=1)


def dipping_reflection(t, x, velocity, theta, dip, point, frequency=20.0):
    """A plane wave's reflection from the plane through ``point``, by the law of reflection."""
    theta, dip = np.radians(theta), np.radians(dip)
    down, normal = np.array([np.sin(theta), np.cos(theta)]), np.array([-np.sin(dip), np.cos(dip)])
    up = down - 2 * (down @ normal) * normal
    times = (down @ point + up[0] * (x.values - point[0]) - up[1] * point[1]) / velocity
    return ricker(t.values - times[:, None], frequency)


def peak_depth(trace, z):
    """The depth of the largest sample, refined by a parabola."""
    at = int(np.argmax(trace))
    a, b, c = trace[at - 1 : at + 2]
    return z.o + z.d * (at + (a - c) / (2 * (a - 2 * b + c)))
