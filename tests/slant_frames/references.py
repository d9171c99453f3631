"""Answers found without slant frames: phase shift, layer matrices, ray theory."""

import numpy as np
import scipy.fft
import scipy.linalg
import scipy.special

from slantwave.common.axes import Axis
from slantwave.common.fields import Field
from slantwave.signals.wavelets import ricker


def misfit(ours, exact):
    return np.linalg.norm(ours - exact) / np.linalg.norm(exact)


def gabor(time, frequency):
    """A wavelet with no low frequencies, so that a beam of it has no evanescent part."""
    return np.exp(-((0.8 * frequency * time) ** 2)) * np.cos(2 * np.pi * frequency * time)


def beam(t, x, p, centre, width, when=0.15, frequency=20.0, wavelet=ricker):
    """A Gaussian beam of ray parameter p."""
    away = x.values[:, None] - centre
    return np.exp(-((away / width) ** 2)) * wavelet(t.values - when - p * away, frequency)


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


def one_way(section, t, x, z, velocity, p, approx):
    """Phase shift by the frame's own relation, straight from eq. 3-12, with no grid in z or x."""
    roots, weights = np.polynomial.legendre.leggauss(8)
    speeds = np.interp(z.o + (z.last - z.o) * (roots + 1) / 2, z.values, velocity)

    def response(omega, kx):
        k, phase = kx - omega * p, 0
        for v, weight in zip(speeds, weights * (z.last - z.o) / 2, strict=True):
            cosine = np.sqrt(1 - (p * v) ** 2)
            cross = p * v**2 / cosine**2 * (approx == "hyperbolic")
            framed = -v / (2 * cosine**3) * k**2 / (omega - cross * k)
            phase = phase + weight * (omega * cosine / v - k * p * v / cosine + framed)
        return np.exp(1j * phase)

    return in_fourier_domain(section, t, x, response)


def by_modes(sections, t, x, depth, velocity):
    """Exact one-way extrapolation through v(x), by the eigenvectors of the wave equation."""
    curvature = scipy.linalg.circulant(np.fft.ifft(-((2 * np.pi * np.fft.fftfreq(x.n, x.d)) ** 2)))
    spectra = np.fft.rfft(sections).conj()
    strength = np.linalg.norm(spectra, axis=(0, 1))
    for index, omega in enumerate(2 * np.pi * np.fft.rfftfreq(t.n, t.d)):
        if strength[index] > 2e-3 * strength.max():
            squares, modes = np.linalg.eigh(curvature.real + np.diag((omega / velocity) ** 2))
            shift = np.exp(1j * depth * np.sqrt(squares + 0j))
            spectra[..., index] = (spectra[..., index] @ modes * shift) @ modes.T
    return np.fft.irfft(spectra.conj(), t.n)


def fermat_reflection(t, x, p, top, rates, reflector, frequency=20.0, rising=None):
    """A plane wave's reflection in v = top + rates . (x, z), at the least time over all paths.

    It comes up in the same velocity, or in that of the top and the rates ``rising``.
    """

    def time(xa, za, xb, zb, top=top, rates=rates):
        speeds = (top + rates[0] * xa + rates[1] * za) * (top + rates[0] * xb + rates[1] * zb)
        rate = np.hypot(*rates)
        return np.arccosh(1 + rate**2 * ((xa - xb) ** 2 + (za - zb) ** 2) / (2 * speeds)) / rate

    across, down = (np.asarray(values)[:, None] for values in reflector)
    launches = np.arange(x.o - 1000, x.last + 1000, 2.0)
    arrivals = (p * launches + time(launches, 0, across, down)).min(axis=1, keepdims=True)
    times = (arrivals + time(x.values, 0, across, down, *rising or ())).min(axis=0)
    return ricker(t.values - times[:, None], frequency)


def born_reflection(source, t, x, velocity, p, points, strengths):
    """What weak scatterers of velocity make of an endless plane wave, by Green's functions.

    A strength is the relative change in velocity times the area that it fills.
    """
    spectrum = np.fft.rfft(source, 2 * t.n).conj()
    across, down = (np.asarray(values)[:, None] for values in points)
    distances = np.hypot(x.values - across, down)
    arrivals = p * across + down * np.sqrt(velocity**-2.0 - p**2)
    scattered = np.zeros((x.n, len(spectrum)), complex)
    for index, omega in enumerate(2 * np.pi * np.fft.rfftfreq(2 * t.n, t.d)):
        if omega and abs(spectrum[index]) > 1e-3 * np.abs(spectrum).max():
            k = omega / velocity
            green = 0.25j * scipy.special.hankel1(0, k * distances)
            scattered[:, index] = -2 * k**2 * strengths @ (green * np.exp(1j * omega * arrivals))
    return np.fft.irfft((scattered * spectrum).conj())[:, : t.n]
