"""The Fourier method, for a constant Vp/Vs: Rosales and Biondi's eq. 10.

With H = -kh/kz and M = -kx/kz, H = flat + tilt M picks one kh for each kz, kx and angle. That is
a stack along the line (z + flat h, h, x - tilt h), so a gather depends only on those within the
largest offset of it, and a long line can be taken in overlapping windows.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count, islice

import numpy as np
import scipy

from slantwave.angles.transform.slant_stack import SlantStack
from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.common.machine.threads import threaded_each, threaded_map
from slantwave.signals.interpolation import fade
from slantwave.signals.spectrum import fast_complex_length
from slantwave.signals.windows import Window, slide, windows

_MARGIN = 16
"""Gathers beyond the stacking lines, over which a window fades out."""

_RUN = 96
"""The fewest gathers that a window should yield, so that little of the work is on its overlap."""


@dataclass(frozen=True, eq=False)
class FourierMethod:
    """The transform of gathers at ``x``. ``flat``, ``tilt`` and ``weights`` are given by angle."""

    stack: SlantStack
    x: Axis
    flat: Floats
    tilt: Floats
    weights: Floats

    @cached_property
    def halo(self) -> int:
        """How many gathers on each side count. A lone gather stands for flat layers."""
        sideways = float(self.tilt.max()) * self.stack.reach / abs(self.x.d)
        return math.ceil(sideways) + _MARGIN if self.x.n > 1 and sideways > 0 else 0

    @property
    def memory(self) -> float:
        """The bytes that a window takes."""
        gathers = min(self.x.n, self._run + 2 * self.halo) + self.halo
        return 8.0 * gathers * self.stack.length * max(self.stack.h.n, len(self.flat))

    def forward(self, gathers: Iterable[Floats]) -> Iterator[Floats]:
        """The angle gathers of a line of offset gathers."""
        for window, held in slide(gathers, self._plan):
            faded = (gain * gather for gain, gather in zip(self._fade(window), held, strict=True))
            yield from self._transform(faded, window, adjoint=False)

    def adjoint(self, gathers: Iterable[Floats]) -> Iterator[Floats]:
        """The adjoint of `forward`, which adds the windows up where they overlap."""
        stream = iter(gathers)
        pending: dict[int, Floats] = {}
        finished = [window.start for window in self._plan[1:]] + [self.x.n]
        for window, until in zip(self._plan, finished, strict=True):
            parts = self._transform(islice(stream, window.last - window.first), window, True)
            for index, gain, part in zip(count(window.start), self._fade(window), parts):
                pending[index] = gain * part + pending.get(index, 0)
                if index < until:
                    yield pending.pop(index)

    @property
    def _run(self) -> int:
        return max(_RUN, 2 * self.halo)

    @cached_property
    def _plan(self) -> list[Window]:
        return windows(self.x.n, self._run, self.halo)

    def _fade(self, window: Window) -> Floats:
        index = np.arange(window.start, window.stop)
        outside = np.maximum(window.first - index, index + 1 - window.last)
        gains = fade((self.halo + 1 - outside) / (_MARGIN + 1))
        return np.where(outside > 0, gains, 1).astype(np.float32)

    def _transform(
        self, gathers: Iterable[Floats], window: Window, adjoint: bool
    ) -> Iterator[Floats]:
        """The angle gathers of a window's core from its offset gathers, or the adjoint of that."""
        stack, whole = self.stack, slice(0, window.stop - window.start)
        sides = [(whole, stack.h.n), (window.core, len(self.flat))]
        (given, rows_in), (wanted, rows_out) = reversed(sides) if adjoint else sides
        spare = min(window.first - window.start, window.stop - window.last)
        # An odd length has no Nyquist wavenumber, whose dip would have no sign.
        length = fast_complex_length(whole.stop + self.halo - spare, odd=True)
        across = np.fft.fftfreq(length, self.x.d) if self.halo else np.zeros(length)
        cube = np.zeros((length, max(rows_in, rows_out), len(stack.wavenumbers)), np.complex64)
        gains = [stack.gain, self.weights[:, None].astype(np.float32)]
        gain_in, gain_out = reversed(gains) if adjoint else gains

        def load(item: tuple[int, Floats]) -> None:
            cube[item[0], :rows_in] = stack.spectra(item[1]) * gain_in

        def turn(index: int) -> None:
            drifts = -across[index] * self.tilt
            cube[index, :rows_out] = stack.apply(cube[index, :rows_in], self.flat, drifts, adjoint)

        def along_x(transform: Callable[..., Array], rows: int) -> None:
            if self.halo:
                threaded_each(partial(_in_place, transform), cube[:, :rows].swapaxes(0, 1))

        threaded_each(load, enumerate(gathers, given.start))
        along_x(scipy.fft.fft, rows_in)
        threaded_each(turn, range(length))
        along_x(scipy.fft.ifft, rows_out)
        return threaded_map(
            lambda spectra: stack.traces(spectra[:rows_out] * gain_out)[:, : stack.z.n],
            cube[wanted],
        )


def _in_place(transform: Callable[..., Array], plane: Array) -> None:
    plane[:] = transform(plane, axis=0)
