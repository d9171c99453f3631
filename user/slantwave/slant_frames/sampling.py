"""Warnings that a grid is too coarse, or a record too short, for the signal."""

import numpy as np

from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.slant_frames.dispersion import coefficients
from slantwave.slant_frames.lanes import phasor
from slantwave.slant_frames.legs import Leg
from slantwave.slant_frames.medium import Frame, Medium
from slantwave.slant_frames.spectra import Spectra

_ENERGY = 0.9
"""The grid is judged on this share of the signal's energy."""

_ACROSS, _IMAGING, _DIFFRACTING = 4, 2, 12
"""Points needed per wavelength: along x', down an image, and down the frame's own z'."""

_PROBES = 24


def warn_if_coarse(
    spectrum: Complexes, spectra: Spectra, medium: Medium, frame: Frame, imaging: bool
) -> None:
    """Measure the signal's wavelengths, and warn of a step that is too long for them."""
    parts = spectrum.view(np.float32)
    power = np.einsum("xf,xf->f", parts, parts).reshape(-1, 2).sum(axis=1, dtype=np.float64)
    if not power.any():
        return
    x, z = medium.x, medium.z
    if imaging:
        highest = _quantile(spectra.frequencies, power)
        vertical = np.sqrt(medium.slowness.max() ** 2 - frame.p**2)
        _judge("dz", z, 2 * highest * vertical, _IMAGING, f"in the image at {highest:.3g} Hz")
    if x.n < 2 * _ACROSS:
        return

    # Each probe is a frequency that stands for an equal share of the energy.
    probes = np.searchsorted(np.cumsum(power), (np.arange(_PROBES) + 0.5) / _PROBES * power.sum())
    frequencies = spectra.frequencies[probes]
    moveout = phasor(np.outer(x.values - x.o, -frequencies * frame.p * (not frame.lmo)))
    energy = np.abs(np.fft.fft(spectrum[:, probes] * moveout, axis=0)).astype(np.float64) ** 2
    energy /= energy.sum(axis=0)
    cycles = np.broadcast_to(np.abs(np.fft.fftfreq(x.n, x.d))[:, None], energy.shape)
    # Waves that do not propagate need no accuracy.
    reach = frequencies * (medium.slowness.max() + abs(frame.p))
    cycles = np.where(cycles < reach, cycles, 0)
    _judge("dx", x, _quantile(cycles, energy), _ACROSS, "along x in the frame")
    if not imaging:
        reference = medium.between_nodes().reference
        spread = np.median(coefficients(frame.p / reference, frame.approx)[0] / reference)
        down = spread * cycles**2 / np.maximum(frequencies, spectra.damping)
        _judge("dz", z, _quantile(down, energy), _DIFFRACTING, "along z in the frame")


def warn_if_short(t: Axis, leg: Leg) -> None:
    """Warn if the record ends before a wave can cross the model."""
    layers = leg.layers
    slanted = leg.frame.lmo or leg.grid.n == 1
    least = abs(leg.times[-1]) if slanted else layers.thickness @ layers.slowness.min(axis=1)
    if least > t.n * t.d:
        warn(
            f"a wave needs {least:.3g} s to cross the model and the record lasts "
            f"{t.n * t.d:.3g} s, so the output is empty; "
            "pad the time axis, or check the units of vel= and dz="
        )


def _quantile(values: Floats, energy: Floats) -> float:
    order = np.argsort(values, axis=None)
    total = np.cumsum(energy.ravel()[order])
    return float(values.ravel()[order[np.searchsorted(total, _ENERGY * total[-1])]])


def _judge(name: str, axis: Axis, cycles: float, needed: int, where: str) -> None:
    if cycles * axis.d * needed > 1:
        warn(
            f"{name}={axis.d:g} gives {1 / (cycles * axis.d):.2g} points per wavelength {where}, "
            f"and {needed} are needed; "
            f"use {name}={1 / (cycles * needed):.2g} or less, or lower fmax="
        )
