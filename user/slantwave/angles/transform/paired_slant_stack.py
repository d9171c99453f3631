"""The slant stack of traces in mirrored pairs, with its Fourier transforms, in one compiled loop.

A pair is the traces at the offsets ±h, or the stacks along the slopes ±s. With E the sum of a pair
and O its difference, the two stacks of phase θ per offset are Σ E cos θh ± i Σ O sin θh. So four
terms cost what two would. Offsets and slopes enter alike, and the adjoint only exchanges them.

Pairs are held by depth, sign and number, so the lanes of a strip are neighbouring pairs. E and O
share a complex transform, as its real and its imaginary part.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave._jit.fft import Plans, plans_for, transform
from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.phasors import phasor
from slantwave._jit.strips import WIDTH, Strip, add, every, load, store, whole_strips
from slantwave.angles.transform.slant_stack import SlantStack, unaliased
from slantwave.common.arrays import Array, Floats, single
from slantwave.common.axes import Axis

PLUS, MINUS = range(2)

_LANES = np.arange(WIDTH, dtype=np.float32)


class PairRange(NamedTuple):
    """``size`` pairs of offsets or of slopes, at ±``first``, ±(``first`` + 1), ... steps.

    Offsets have ``gains``, by wavenumber. Slopes have none, but are faded as they become aliased:
    a step each of slope and wavenumber adds ``aliasing`` turns to the phase per offset.
    """

    first: float
    size: int
    gains: Floats = np.zeros((0, 0), np.float32)
    aliasing: float = 0.0


@dataclass(frozen=True)
class OffsetPairs:
    """The offsets ``h`` in pairs. If they are not centred on zero, each is paired with nothing."""

    h: Axis

    @property
    def mirrored(self) -> int:
        """How many of the first offsets are the mirror images of others."""
        return self.h.n // 2 if abs(self.h.o + self.h.last) < 1e-5 * self.h.d else 0

    def zeros(self, depths: int) -> Floats:
        """Pairs of traces of so many ``depths``, all zero."""
        return np.zeros((depths, 2, whole_strips(self.h.n - self.mirrored)), np.float32)

    def paired(self, gather: Floats) -> Floats:
        """The traces of ``gather`` as pairs."""
        pairs, split = self.zeros(gather.shape[1]), self.mirrored
        plus, minus = self._sides(pairs)
        plus[:], minus[:] = gather[split:], gather[:split]
        return pairs

    def unpaired(self, pairs: Floats) -> Floats:
        """The adjoint of `paired`."""
        return np.ascontiguousarray(np.concatenate(self._sides(pairs)[::-1]))

    def _sides(self, pairs: Floats) -> tuple[Floats, Floats]:
        """The traces of ``pairs`` that a gather has, in its order."""
        count = self.h.n - self.mirrored
        return pairs[:, PLUS, :count].T, pairs[:, MINUS, count - self.mirrored : count].T[::-1]


class PairedSlantStack:
    """A ``stack`` along slopes dz/dh that are ``step`` apart, as the coefficients of a spline.

    Traces are divided by the spectrum of the cubic B-spline beforehand, so that four neighbouring
    coefficients give the stack along any slope between them almost exactly.
    """

    def __init__(self, stack: SlantStack, step: float) -> None:
        h, wavenumbers, split = stack.h, stack.wavenumbers, OffsetPairs(stack.h).mirrored
        self.length, self._turns = stack.length, float(step * wavenumbers[1] * h.d)
        spline = np.sinc(np.outer(h.values[split:] * step, wavenumbers)) ** 4
        gains = np.zeros((len(wavenumbers), whole_strips(len(spline))), np.float32)
        gains[:, : len(spline)] = (stack.gain[split:] / spline).T
        self._offsets = PairRange(float(h.o / h.d + split), len(spline), gains)
        self._aliasing = self._turns * bool(stack.antialias)

    def forward(self, traces: Floats, nodes: range, depths: int) -> Floats:
        """The first ``depths`` of the stacks of paired ``traces``, along ±``nodes`` steps."""
        return self._apply(traces, self._offsets, self._slopes(nodes), self._turns, depths)

    def adjoint(self, stacks: Floats, nodes: range, depths: int) -> Floats:
        """The first ``depths`` of the paired traces that such ``stacks`` spread to."""
        return self._apply(stacks, self._slopes(nodes), self._offsets, -self._turns, depths)

    def _slopes(self, nodes: range) -> PairRange:
        return PairRange(float(nodes.start), len(nodes), aliasing=self._aliasing)

    def _apply(
        self, pairs: Floats, given: PairRange, wanted: PairRange, turns: float, depths: int
    ) -> Floats:
        """The phase is so many ``turns`` for a step each of wavenumber, offset and slope."""
        result = np.empty((depths, 2, whole_strips(wanted.size)), np.float32)
        spectra = np.empty((self.length // 2 + 1, 4, pairs.shape[2]), np.float32)
        table, plans = np.empty((self.length, 2 * WIDTH), np.float32), plans_for(self.length)
        _stack(pairs, given, wanted, turns, plans, _LANES, table, spectra, result)
        return result


@kernel
def _stack(
    pairs: Array,
    given: PairRange,
    wanted: PairRange,
    turns: float,
    plans: Plans,
    lanes: Array,
    table: Array,
    spectra: Array,
    result: Array,
) -> None:
    length, places = len(table), plans.places[0]
    for pair in range(0, given.size, WIDTH):
        table[:] = 0
        for z in range(len(pairs)):
            plus, minus = load(pairs, (z, PLUS, pair)), load(pairs, (z, MINUS, pair))
            store(table, (places[z], 0), plus + minus)
            store(table, (places[z], WIDTH), plus - minus)
        transform(table, plans, 0)
        _separate(table, given, pair, load(lanes, (0,)) + (given.first + pair), spectra)

    for pair in range(0, result.shape[2], WIDTH):
        table[:] = 0
        steps = load(lanes, (0,)) + (wanted.first + pair)
        for k in range(len(spectra)):
            gain = _gain(wanted, k, pair, steps) * ((1 if 0 < 2 * k < length else 0.5) / length)
            if every(gain <= 0):
                continue
            even, odd = _sums(spectra, k, given, steps * single(turns * k))
            here, mirror = places[k], places[length - k if k else 0]
            add(table, (here, 0), gain * (even[0] - odd[0]))
            add(table, (here, WIDTH), gain * (even[1] - odd[1]))
            add(table, (mirror, 0), gain * (even[0] + odd[0]))
            add(table, (mirror, WIDTH), gain * (0 - even[1] - odd[1]))
        transform(table, plans, 0)
        for z in range(len(result)):
            shared, opposed = load(table, (z, 0)), load(table, (z, WIDTH))
            store(result, (z, PLUS, pair), shared + opposed)
            store(result, (z, MINUS, pair), shared - opposed)


@inlined
def _gain(pairs: PairRange, k: int, pair: int, steps: Strip) -> Strip:
    """The weight of a strip of ``pairs``, from the number ``pair`` on, at the wavenumber ``k``."""
    if len(pairs.gains):
        return load(pairs.gains, (k, pair))
    return unaliased(steps * (pairs.aliasing * k))


@inlined
def _separate(table: Array, pairs: PairRange, pair: int, steps: Strip, spectra: Array) -> None:
    """From the transform of E + iO, the real and the imaginary parts of E's, and those of O's."""
    for k in range(len(spectra)):
        here, gain = len(table) - k if k else 0, 0.5 * _gain(pairs, k, pair, steps)
        a, b = load(table, (here, 0)), load(table, (here, WIDTH))
        c, d = load(table, (k, 0)), load(table, (k, WIDTH))
        store(spectra, (k, 0, pair), gain * (a + c))
        store(spectra, (k, 1, pair), gain * (b - d))
        store(spectra, (k, 2, pair), gain * (b + d))
        store(spectra, (k, 3, pair), gain * (c - a))


@inlined
def _sums(spectra: Array, k: int, given: PairRange, turns: Strip) -> tuple[Strip, Strip]:
    """Σ E cos and Σ O sin at one wavenumber, where the phase grows by ``turns`` from pair to pair.

    Alternate pairs have phasors of their own, so that neither waits for the other.
    """
    step, zero = phasor(turns), 0 * turns
    one = phasor(turns * given.first)
    other, step = _product(one, step), _product(step, step)
    even = odd = zero, zero
    for pair in range(0, given.size, 2):
        n, m = np.uintp(pair), np.uintp(pair + 1)
        even = (
            even[0] + one[0] * spectra[k, 0, n] + other[0] * spectra[k, 0, m],
            even[1] + one[0] * spectra[k, 1, n] + other[0] * spectra[k, 1, m],
        )
        odd = (
            odd[0] + one[1] * spectra[k, 2, n] + other[1] * spectra[k, 2, m],
            odd[1] + one[1] * spectra[k, 3, n] + other[1] * spectra[k, 3, m],
        )
        one, other = _product(one, step), _product(other, step)
    return even, odd


@inlined
def _product(a: Strip, b: Strip) -> Strip:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]
