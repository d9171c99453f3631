"""The slant stack of traces in mirrored pairs, with its Fourier transforms, in one compiled loop.

A pair is the traces at the offsets ±h, or the stacks along the slopes ±s. With E the sum of a pair
and O its difference, the two stacks of phase θ per offset are Σ E cos θh ± i Σ O sin θh. So four
terms cost what two would. Offsets and slopes enter alike, and the adjoint only exchanges them.

Pairs are held by depth, sign and number, so the lanes of a strip are neighbouring pairs. E and O
share a complex transform, as its real and its imaginary part.
"""

from typing import NamedTuple

import numpy as np

from slantwave._jit.fft import Plans, plans_up_to, transform
from slantwave._jit.kernels import inlined, kernel
from slantwave._jit.phasors import phasor
from slantwave._jit.strips import WIDTH, Strip, add, every, load, store, whole_strips
from slantwave.angles.transform.slant_stack import unaliased
from slantwave.common.arrays import Array, Floats, single

PLUS, MINUS = range(2)

_LANES = np.arange(WIDTH, dtype=np.float32)


class MirroredFan(NamedTuple):
    """``size`` pairs, at ±``first``, ±(``first`` + 1), ... steps, in whole strips.

    Offsets have ``gains``, by wavenumber. Slopes have none, but are faded as they become aliased:
    a step each of slope and wavenumber adds ``aliasing`` turns to the phase per offset.
    """

    first: float
    size: int
    gains: Floats = np.zeros((0, 0), np.float32)
    aliasing: float = 0.0


def stack_pairs(
    pairs: Floats, given: MirroredFan, wanted: MirroredFan, turns: float, length: int, depths: int
) -> Floats:
    """The first ``depths`` of the ``wanted`` pairs, from the ``given`` ones.

    The phase is so many ``turns`` for a step each of wavenumber, offset and slope. The transforms
    have the even ``length``.
    """
    result = np.empty((depths, 2, whole_strips(wanted.size)), np.float32)
    spectra = np.empty((length // 2 + 1, 4, pairs.shape[2]), np.float32)
    table = np.empty((length, 2 * WIDTH), np.float32)
    _stack_pairs(pairs, given, wanted, turns, plans_up_to(length), _LANES, table, spectra, result)
    return result


@kernel
def _stack_pairs(
    pairs: Array,
    given: MirroredFan,
    wanted: MirroredFan,
    turns: float,
    plans: Plans,
    lanes: Array,
    table: Array,
    spectra: Array,
    result: Array,
) -> None:
    length, plan = len(table), len(plans.sizes) - 1
    places = plans.places[plan]
    for pair in range(0, given.size, WIDTH):
        table[:] = 0
        for z in range(len(pairs)):
            plus, minus = load(pairs, (z, PLUS, pair)), load(pairs, (z, MINUS, pair))
            store(table, (places[z], 0), plus + minus)
            store(table, (places[z], WIDTH), plus - minus)
        transform(table, plans, plan)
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
        transform(table, plans, plan)
        for z in range(len(result)):
            shared, opposed = load(table, (z, 0)), load(table, (z, WIDTH))
            store(result, (z, PLUS, pair), shared + opposed)
            store(result, (z, MINUS, pair), shared - opposed)


@inlined
def _gain(fan: MirroredFan, k: int, pair: int, steps: Strip) -> Strip:
    return load(fan.gains, (k, pair)) if len(fan.gains) else unaliased(steps * (fan.aliasing * k))


@inlined
def _separate(table: Array, fan: MirroredFan, pair: int, steps: Strip, spectra: Array) -> None:
    """From the transform of E + iO, the real and the imaginary parts of E's, and those of O's."""
    for k in range(len(spectra)):
        here, gain = len(table) - k if k else 0, 0.5 * _gain(fan, k, pair, steps)
        a, b = load(table, (here, 0)), load(table, (here, WIDTH))
        c, d = load(table, (k, 0)), load(table, (k, WIDTH))
        store(spectra, (k, 0, pair), gain * (a + c))
        store(spectra, (k, 1, pair), gain * (b - d))
        store(spectra, (k, 2, pair), gain * (b + d))
        store(spectra, (k, 3, pair), gain * (c - a))


@inlined
def _sums(spectra: Array, k: int, given: MirroredFan, turns: Strip) -> tuple[Strip, Strip]:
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
