"""Warnings that a grid is too coarse, the frames astray or a record too short for the signal."""

import math
from dataclasses import dataclass

import numpy as np

from slantwave._jit.phasors import phasors
from slantwave.common.arrays import Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.earth.layers import Layers
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.spectrum import Spectrum
from slantwave.slant_frames.dispersion import radius
from slantwave.slant_frames.equations import circle, coefficients, dispersion
from slantwave.slant_frames.medium import Frame, Medium, between_nodes
from slantwave.slant_frames.propagator.frame import FramePropagator

_ENERGY = 0.9
"""The grid is judged on this share of the signal's energy."""

_ACROSS, _IMAGING, _DIFFRACTING = 4, 2, 12
"""Points needed per wavelength: along x', down an image, and down the frame's own z'."""

_REFLECTING = 5
"""Points needed per wavelength of the beds that reflect, in a model that has been averaged."""

_MISPLACED = 0.005
"""The error in a wave's speed at which a frame no longer carries it."""

_OUT_OF_PHASE = 1 / 3
"""The error in phase, in radians, at which a wave is wrong by a third."""

_ASTRAY = 0.2
"""So much of the energy must be that wrong before the frame is called the wrong one."""

_PROBES, _WAVES, _LAYERS = 24, 400, 8
"""How many frequencies, plane waves and slownesses are taken to stand for all."""


@dataclass(frozen=True, eq=False)
class Signal:
    """Where a section's energy lies.

    Each of the ``frequencies`` stands for an equal share of it. ``energy`` divides that share among
    the ``wavenumbers`` along x', which are in cycles per unit length.
    """

    medium: Medium
    frame: Frame
    frequencies: Floats
    wavenumbers: Floats
    energy: Floats

    @classmethod
    def of(
        cls, spectra: Complexes, spectrum: Spectrum, medium: Medium, frame: Frame
    ) -> "Signal | None":
        """Measure a section's ``spectra``, unless it is silent."""
        parts, x = spectra.view(np.float32), medium.x
        power = np.einsum("xf,xf->f", parts, parts).reshape(-1, 2).sum(axis=1, dtype=np.float64)
        if not power.any():
            return None
        probes = np.searchsorted(np.cumsum(power), _shares(_PROBES) * power.sum())
        frequencies = np.abs(spectrum.omega[probes]) / (2 * np.pi)
        carriers = spectrum.frequencies[probes] * frame.p * (not frame.lmo)
        flattened = spectra[:, probes] * phasors(np.outer(x.values - x.o, -carriers))
        energy = np.abs(np.fft.fft(flattened, axis=0)).astype(np.float64) ** 2
        wavenumbers = np.broadcast_to(np.fft.fftfreq(x.n, x.d)[:, None], energy.shape)
        return cls(medium, frame, frequencies, wavenumbers, energy / energy.sum(axis=0))

    def warn_if_coarse(self, descent: float | None = None) -> None:
        """Warn of a step that is too long for the signal's wavelengths, or of no waves at all.

        For an image, ``descent`` is the greatest vertical slowness of the source's wave.
        """
        medium, frame, imaging = self.medium, self.frame, descent is not None
        if descent is not None:
            highest = float(np.quantile(self.frequencies, _ENERGY))
            cycles = highest * (descent + vertical_slowness(medium.slowness.max(), frame.p))
            _warn_of_step("dz", medium.z, cycles, _IMAGING, f"in the image at {highest:.3g} Hz")
        if medium.x.n < 2 * _ACROSS:
            return
        evanescent = np.abs(self._sines(medium.slowness.max())) >= 1
        if (lost := self.energy[evanescent].sum() / _PROBES) > _ENERGY:
            warn(
                f"evanescent waves at v={1 / medium.slowness.max():g} hold {lost:.0%} of the "
                "energy, and are removed; check that vel= and the x axis share a unit of length"
            )
        across = np.abs(self.wavenumbers) * ~evanescent
        _warn_of_step(
            "dx", medium.x, _quantile(across, self.energy), _ACROSS, "along x in the frame"
        )
        if not imaging:
            reference = between_nodes(medium).reference
            spread = np.median(coefficients(frame.p / reference, frame.approx)[0] / reference)
            down = _quantile(spread * across**2 / self.frequencies, self.energy)
            _warn_of_step("dz", medium.z, down, _DIFFRACTING, "along z in the frame")

    def warn_if_blurred(self) -> None:
        """Warn if a model has been averaged over the beds that would reflect the signal."""
        highest, z = float(np.quantile(self.frequencies, _ENERGY)), self.medium.z
        cycles = 2 * highest * vertical_slowness(self.medium.slowness.mean(), self.frame.p)
        where = f"of the beds that reflect {highest:.3g} Hz, which are averaged"
        _warn_of_step("dz", z, cycles, _REFLECTING, where)

    def warn_if_steep(self, frames: list[Frame], most: int) -> None:
        """Warn if much of the signal is far from all of these ``frames``."""
        if self.medium.x.n < 2 * _ACROSS:
            return
        slowness = float(self.medium.slowness[0].mean())
        sines = self._sines(slowness)
        angles, energy = np.degrees(np.arcsin(sines.clip(-1, 1))), self.energy * (np.abs(sines) < 1)
        axes = np.degrees(np.arcsin(np.clip([each.p / slowness for each in frames], -0.999, 0.999)))
        radii = [radius(angles, axis, each.approx) for axis, each in zip(axes, frames, strict=True)]
        errors = np.abs(np.subtract(radii, 1)).min(axis=0)
        lost = energy[errors > _MISPLACED].sum() / _PROBES
        if lost > 1 - _ENERGY:
            warn(
                f"frames={len(frames)} leaves {lost:.0%} of the energy too far from every frame, "
                f"so steep dips will be misplaced; give up to frames={most}"
            )

    def warn_if_astray(self, layers: Layers, passes: int = 1) -> None:
        """Warn if so many ``passes`` through ``layers`` put much of the signal out of phase.

        The warning names the frame that fits best.
        """
        medium, frame, slowness = self.medium, self.frame, layers.reference
        if medium.x.n < 2 * _ACROSS:
            return
        # Equal shares of the energy stand for the signal, and a few slownesses for the model.
        picks = np.searchsorted(np.cumsum(self.energy), _PROBES * _shares(_WAVES))
        p = (frame.p + self.wavenumbers / self.frequencies).ravel()[picks, None]
        omega = 2 * np.pi * self.frequencies[picks % _PROBES]
        typical = np.quantile(slowness, _shares(_LAYERS))
        arrives = np.abs(p[:, 0]) < slowness.min()

        def errors(axis: float) -> Floats:
            """The error in each wave's phase, in radians, in the frame of this ray parameter."""
            with np.errstate(divide="ignore"):
                framed = dispersion(p / typical, np.arcsin(axis / typical), frame.approx)
            excess = ((framed - circle(p / typical)) * typical).mean(axis=1)
            return np.where(arrives, np.abs(excess) * omega * passes * layers.depths[-1], 0)

        if (lost := np.mean(errors(frame.p) > _OUT_OF_PHASE)) <= _ASTRAY:
            return
        surface = float(medium.slowness[0].mean())
        steepest = int(np.degrees(np.arcsin(min(0.999 * medium.slowness.min() / surface, 1))))
        axes = {
            angle: surface * np.sin(np.radians(angle)) for angle in range(-steepest, steepest + 1)
        }
        best = min(axes, key=lambda angle: np.sqrt(np.minimum(errors(axes[angle]), np.pi)).sum())
        if np.mean(errors(axes[best]) > _OUT_OF_PHASE) > _ASTRAY:
            remedy = (
                f"no one frame fits, though theta={best} is best, so run each range of dips apart"
            )
        elif frame.lmo:
            remedy = f"theta={best} fits, if that is the moveout which lmo=y has removed"
        else:
            remedy = f"give theta={best}"
        own = np.degrees(np.arcsin(frame.p / surface))
        warn(
            f"much of the energy ({lost:.0%}) lies outside the frame of theta={own:z.3g}, "
            f"and is misplaced; {remedy}"
        )

    def _sines(self, slowness: float) -> Floats:
        return (self.frame.p + self.wavenumbers / self.frequencies) / slowness


def warn_if_short(t: Axis, propagator: FramePropagator) -> None:
    """Warn if the record ends before a wave can cross the model."""
    layers, least = propagator.layers, abs(propagator.times[-1])
    if not propagator.frame.lmo and propagator.grid.n > 1:
        least = layers.thickness @ layers.slowness.min(axis=1)
    if least > t.n * t.d:
        warn(
            f"a wave needs {least:.3g} s to cross the model and the record lasts "
            f"{t.n * t.d:.3g} s, so the output is empty; "
            "pad the time axis, or check the units of vel= and dz="
        )


def _shares(count: int) -> Floats:
    """The middles of ``count`` equal parts of 1."""
    return (np.arange(count) + 0.5) / count


def _quantile(values: Floats, energy: Floats) -> float:
    order = np.argsort(values, axis=None)
    total = np.cumsum(energy.ravel()[order])
    return float(values.ravel()[order[np.searchsorted(total, _ENERGY * total[-1])]])


def _rounded_down(value: float) -> float:
    """``value`` rounded down to two figures, so that one just under a limit is printed under it."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return unit * math.floor(value / unit + 1e-6)


def _warn_of_step(name: str, axis: Axis, cycles: float, needed: int, where: str) -> None:
    if cycles * axis.d * needed > 1:
        warn(
            f"{name}={axis.d:g} gives {_rounded_down(1 / (cycles * axis.d)):g} points per "
            f"wavelength {where}, and {needed} are needed; "
            f"use {name}={_rounded_down(1 / (cycles * needed)):g} or less, or lower fmax="
        )
