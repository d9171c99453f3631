"""What waves are computed on: the section, with absorbing margins and with silence after it."""

import math

import numpy as np

from slantwave._jit.phasors import phasors
from slantwave._jit.vectors import aligned_zeros
from slantwave.common.arrays import Array, Complexes, Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_ascending, require_memory
from slantwave.common.machine.threads import thread_count
from slantwave.signals.band import Band
from slantwave.signals.interpolation import smoothstep
from slantwave.signals.spectrum import TRACES_AT_ONCE, Spectrum, fast_length
from slantwave.slant_frames.medium import Frame, Medium, between_nodes
from slantwave.slant_frames.propagator.vectors import LANES, ROW

_NARROWEST_MARGIN, _WIDEST_MARGIN = 48, 256
"""In traces. A narrow sponge reflects, and a wide one costs as much as the section."""

_EVANESCENT = 1.5
"""Waves fade out between the ray parameter of a grazing wave and this multiple of it."""

_WRAP = 1e-3
"""The share of its size that an event keeps when it comes back round in time."""

_CROSSINGS = 20
"""The silence outlasts a wave's crossing of this many traces, so their damping differs little."""


def padded_spectrum(
    medium: Medium,
    t: Axis,
    frame: Frame,
    band: Band | None,
    lead: float = 0.0,
    padding: float = 1.0,
) -> Spectrum:
    """The frequencies of sections on ``t``, in blocks of `LANES`.

    Things that matter to the record may happen up to ``lead`` seconds before it. The silence after
    it is at least ``padding`` times as long as the two together.
    """
    require_ascending(time=t)
    before, traces = math.ceil(max(lead, 0) / t.d), medium.x.n
    span = t.n + before
    least = span + max(math.ceil(padding * span), math.ceil(_silence(medium, frame) / t.d), 16)
    require_memory(
        f"a transform of {least:.3g} times by {traces} traces",
        least * (12.0 * traces + 16 * min(traces, TRACES_AT_ONCE) + 100),
        "check the time axis, the origin of x, and the units of x and of the velocity",
    )
    return Spectrum(t, band or Band(), fast_length(least), _WRAP, lead=before, lanes=LANES)


def typical_frequency(spectrum: Spectrum) -> float:
    """A guess at the peak of the data's spectrum, on which a linear operator must not depend."""
    return spectrum.highest / 6


def _silence(medium: Medium, frame: Frame) -> float:
    """The time that the transform needs past the record, however short that is.

    It must outlast the crossing of many traces, or the damping would change too much from one to
    the next. And the parabola of a frame past 54.7 degrees moves vertical waves back in time.
    """
    x = medium.x
    crossings = _CROSSINGS * x.d * float(medium.slowness.max()) * (x.n > 1)
    if frame.approx != "parabolic" or frame.lmo:
        return crossings
    layers = between_nodes(medium)
    cosines = np.maximum(layers.cosines(frame.p), 1e-4)  # a migrated wave may have turned
    delays = layers.thickness * layers.reference * (3 * cosines**2 - 1) / (2 * cosines**3)
    width = x.d * (x.n + 2 * _WIDEST_MARGIN) * (x.n > 1)
    return max(crossings, 2 * min(-float(np.minimum(delays, 0).sum()), abs(frame.p) * width))


class PaddedGrid:
    """The traces of ``x``, with ``before`` and ``after`` more, of which ``absorbing`` absorb."""

    def __init__(self, x: Axis, before: int, after: int, absorbing: int) -> None:
        self.x, self.before, self.after, self.absorbing = x, before, after, absorbing
        self.n = before + x.n + after
        self.inside = slice(before, before + x.n)
        self.distances: Floats = x.d * np.arange(-before, x.n + after)
        """Each trace's distance from the first of ``x``, negative before it."""

    @classmethod
    def around(cls, medium: Medium, spectrum: Spectrum) -> "PaddedGrid":
        """The medium's traces, with margins about a Fresnel zone wide for a typical frequency."""
        x = medium.x
        if x.n == 1:
            return cls(x, 0, 0, 0)
        wavelength = max(1 / (typical_frequency(spectrum) * medium.slowness.mean()), 10 * x.d)
        zone = math.sqrt(wavelength * medium.z.n * medium.z.d) / x.d
        margin = int(min(max(zone, _NARROWEST_MARGIN), _WIDEST_MARGIN))
        return cls(x, margin, fast_length(x.n + 2 * margin) - x.n - margin, margin)

    def sponge(self, thickness: float) -> Floats:
        """What a step multiplies the absorbing traces by, from the outside in."""
        depth = np.arange(self.absorbing, 0, -1) / max(self.absorbing, 1)
        loss = 16 * depth**4 * thickness / (max(self.absorbing, 1) * self.x.d)
        return np.exp(-np.minimum(loss, 5)).astype(np.float32)

    def sample(self, values: Floats, offsets: Floats) -> Floats:
        """A table by step and x, at every trace moved by that step's offset, in traces."""
        if values.shape[1] == 1:
            return values
        nodes, traces = np.arange(self.x.n), np.arange(-self.before, self.x.n + self.after)
        rows = [np.interp(traces + at, nodes, row) for row, at in zip(values, offsets, strict=True)]
        return np.reshape(rows, (len(values), self.n))

    def carrier(self, p: float, frequencies: Floats) -> Complexes:
        """exp(i omega p x) on every trace."""
        return phasors(np.outer(self.distances, p * frequencies))

    def shifter(self, offset: float) -> Complexes:
        """What multiplies a level's transform over x, to read it ``offset`` traces further on."""
        return phasors(np.fft.fftfreq(self.n) * offset)[:, None]

    def filtered(self, wave: Complexes, response: Array) -> Complexes:
        """``wave``, with its transform over x multiplied by ``response``."""
        return np.fft.ifft(np.fft.fft(wave, axis=0) * response, axis=0)

    def shifted(self, wave: Complexes, offset: float) -> Complexes:
        """``wave``, read ``offset`` traces further on."""
        return self.filtered(wave, self.shifter(offset))

    def ray_parameters(self, p: float, omega: Complexes) -> Floats:
        """The ray parameter of each wavenumber and frequency of a level in the frame of ``p``."""
        periods = (2 * np.pi / np.abs(omega)).astype(np.float32)
        return np.outer(np.fft.fftfreq(self.n, self.x.d).astype(np.float32), periods) + float(p)

    def levels(self, wave: Complexes) -> Floats:
        """The four levels that a march works in, of which the first holds ``wave``."""
        levels = aligned_zeros(4, self.n + 2, ROW)
        levels[0, : self.n, :LANES], levels[0, : self.n, LANES:] = wave.real, wave.imag
        return levels

    def require_room(self, levels: float, depths: int) -> None:
        """Refuse a job whose threads cannot each hold so many ``levels``, and their tables."""
        size = 4.0 * ROW * (self.n * (levels + 12) + 40 * depths)
        require_memory(
            f"holding the wavefield on {thread_count()} threads",
            size * thread_count(),
            "give fewer depths or traces, or lower OMP_NUM_THREADS",
        )


def ramp(values: Floats, low: float, high: float) -> Floats:
    """A smooth rise from 0 at ``low`` to 1 at ``high``."""
    return np.asarray(smoothstep((values - low) / (high - low)))


def propagating(ray_parameters: Floats, slowness: Floats) -> Floats:
    """1 for waves that propagate somewhere in a level of this ``slowness``, fading to 0 beyond.

    The frames' equations know nothing of evanescence, and would carry the others on as noise.
    """
    grazing = float(slowness.max())
    return 1 - ramp(np.abs(ray_parameters), grazing, _EVANESCENT * grazing)
