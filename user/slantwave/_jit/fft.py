"""The Fourier transform down the rows of a table, for kernels, on `LANES` frequencies at once.

A library's transform cannot be called from a kernel, and would take the frequencies one by one.
This is the mixed-radix algorithm of Cooley and Tukey (1965, Mathematics of Computation, 19,
297-301), in place and by decimation in time. It has one sign, and its input is out of order.
Neither costs anything: a caller that fills the table puts each row in its place, and reads the
other sign's result backward.

A spectrum has its wavenumbers in the usual order, with the negative ones last. Its band is the
wavenumbers of a grid of so many samples, which may be fewer than it has rows.
"""

import functools
from typing import NamedTuple

import numpy as np

from slantwave._jit.kernels import inlined, subroutine
from slantwave._jit.vectors import Vectors, add, store, times_i
from slantwave.common.arrays import Array, single

LANES = 8
"""Few enough that a butterfly's values fit in the 16 registers of AVX2."""

VECTORS = Vectors(LANES)
load, uniform = VECTORS.load, VECTORS.uniform

_SINE_3 = single(np.sin(2 * np.pi / 3))
_COSINES_5, _SINES_5 = (
    tuple(map(single, f(2 * np.pi / 5 * np.r_[1, 2]))) for f in (np.cos, np.sin)
)


class Plans(NamedTuple):
    """What the transforms of several ``sizes`` need, a row for each.

    ``places`` has the row of the table in which each sample belongs, ``radices`` the radix of each
    pass, and ``twiddles`` the factors of all passes in turn.
    """

    sizes: Array
    places: Array
    radices: Array
    twiddles: Array


def plans_up_to(size: int) -> Plans:
    """Plans for rising sizes, three to an octave, that end at ``size``: a product of 2, 3 and 5."""
    smaller = (first << octave for octave in range(2, size.bit_length()) for first in (4, 5, 6))
    return plans_for(*(each for each in smaller if each < size), size)


@functools.lru_cache(8)
def plans_for(*sizes: int) -> Plans:
    """Plans for these rising ``sizes``, each a product of 2, 3 and 5."""
    size = sizes[-1]
    plans = Plans(
        np.array(sizes),
        np.zeros((len(sizes), size), np.uint32),
        np.ones((len(sizes), size.bit_length()), np.intp),
        np.zeros((len(sizes), size), np.complex64),
    )
    for rest, places, radices, twiddles in zip(*plans, strict=True):
        span, passes = 1, 0
        for radix in (5, 3, 4, 2):
            while rest % radix == 0:
                turns = np.outer(np.arange(span), np.arange(1, radix)).ravel() / (radix * span)
                twiddles[span - 1 : radix * span - 1] = np.exp(2j * np.pi * turns)
                places[: radix * span] = (places[:span, None] + span * np.arange(radix)).ravel()
                radices[passes] = radix
                rest, span, passes = rest // radix, span * radix, passes + 1
    return plans


@subroutine
def transform(rows: Array, plans: Plans, plan: int) -> None:
    """Replace samples aₖ, each in its place, by the sums Σ aₖ exp(2πi jk/n), in the order of j."""
    size, span = plans.sizes[plan], 1
    for radix in plans.radices[plan]:
        twiddles = plans.twiddles[plan, span - 1 :]
        if radix == 4:
            _pass_4(rows, size, span, twiddles)
        elif radix == 2:
            _pass_2(rows, size, span, twiddles)
        elif radix == 3:
            _pass_3(rows, size, span, twiddles)
        elif radix == 5:
            _pass_5(rows, size, span, twiddles)
        span *= radix


@subroutine
def to_space(spectrum: Array, field: Array, plans: Plans, plan: int, band: int) -> None:
    """Sum the waves in the ``band`` of a ``spectrum``, on the grid of a ``plan``."""
    size, places = plans.sizes[plan], plans.places[plan]
    for k in range((band + 1) // 2):
        store(field, places[k], load(spectrum, k))
    for place in places[(band + 1) // 2 : size - band // 2]:
        store(field, place, uniform(single(0)))
    for k in range(1, band // 2 + 1):
        store(field, places[np.uintp(size - k)], load(spectrum, len(spectrum) - k))
    transform(field, plans, plan)


@subroutine
def add_transform(
    spectrum: Array, table: Array, plans: Plans, plan: int, band: int, scale: single
) -> None:
    """The adjoint of `to_space`, scaled, for a ``table`` that has each sample in its place."""
    transform(table, plans, plan)
    size = plans.sizes[plan]
    for k in range((band + 1) // 2):
        add(spectrum, k, scale * load(table, size - k if k else 0))
    for k in range(1, band // 2 + 1):
        add(spectrum, len(spectrum) - k, scale * load(table, k))


@inlined
def confine(spectrum: Array, band: int, new_band: int) -> None:
    """Clear the rows of a ``band`` that lie outside a new one."""
    for k in range((new_band + 1) // 2, (band + 1) // 2):
        store(spectrum, k, uniform(single(0)))
    for k in range(new_band // 2, band // 2):
        store(spectrum, len(spectrum) - 1 - k, uniform(single(0)))


@inlined
def _pass_2(rows: Array, size: int, span: int, twiddles: Array) -> None:
    for first in range(0, size, 2 * span):
        for j in range(span):
            at = first + j
            a, b = load(rows, at), twiddles[j] * load(rows, at + span)
            store(rows, at, a + b)
            store(rows, at + span, a - b)


@inlined
def _pass_3(rows: Array, size: int, span: int, twiddles: Array) -> None:
    for first in range(0, size, 3 * span):
        for j in range(span):
            at = first + j
            a, b, c = load(rows, at), load(rows, at + span), load(rows, at + 2 * span)
            if span > 1:
                b, c = twiddles[2 * j] * b, twiddles[2 * j + 1] * c
            even, odd = a - single(0.5) * (b + c), times_i(_SINE_3 * (b - c))
            store(rows, at, a + (b + c))
            store(rows, at + span, even + odd)
            store(rows, at + 2 * span, even - odd)


@inlined
def _pass_4(rows: Array, size: int, span: int, twiddles: Array) -> None:
    for first in range(0, size, 4 * span):
        for j in range(span):
            at = first + j
            a, b = load(rows, at), load(rows, at + span)
            c, d = load(rows, at + 2 * span), load(rows, at + 3 * span)
            if span > 1:
                b, c, d = twiddles[3 * j] * b, twiddles[3 * j + 1] * c, twiddles[3 * j + 2] * d
            store(rows, at, (a + c) + (b + d))
            store(rows, at + span, (a - c) + times_i(b - d))
            store(rows, at + 2 * span, (a + c) - (b + d))
            store(rows, at + 3 * span, (a - c) - times_i(b - d))


@inlined
def _pass_5(rows: Array, size: int, span: int, twiddles: Array) -> None:
    (cosine_1, cosine_2), (sine_1, sine_2) = _COSINES_5, _SINES_5
    for first in range(0, size, 5 * span):
        for j in range(span):
            at = first + j
            a, b, c = load(rows, at), load(rows, at + span), load(rows, at + 2 * span)
            d, e = load(rows, at + 3 * span), load(rows, at + 4 * span)
            if span > 1:
                b, c = twiddles[4 * j] * b, twiddles[4 * j + 1] * c
                d, e = twiddles[4 * j + 2] * d, twiddles[4 * j + 3] * e
            store(rows, at, a + (b + e) + (c + d))
            even = a + cosine_1 * (b + e) + cosine_2 * (c + d)
            odd = times_i(sine_1 * (b - e) + sine_2 * (c - d))
            store(rows, at + span, even + odd)
            store(rows, at + 4 * span, even - odd)
            even = a + cosine_2 * (b + e) + cosine_1 * (c + d)
            odd = times_i(sine_2 * (b - e) - sine_1 * (c - d))
            store(rows, at + 2 * span, even + odd)
            store(rows, at + 3 * span, even - odd)
