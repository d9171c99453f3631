"""The implicit finite differences of one depth step, factored into two recursions along x."""

import cmath
import math

import numpy as np

from slantwave._jit.kernels import inlined, kernel
from slantwave.common.arrays import Array
from slantwave.slant_frames.propagator.levels import LEFT_GAIN, LEFT_POLE, RIGHT_GAIN, RIGHT_POLE
from slantwave.slant_frames.propagator.recursions import FACTOR, TAIL, TERMS
from slantwave.slant_frames.propagator.vectors import LANES


@inlined
def _inverse(value: complex) -> complex:
    """1 / value, without the branches that would keep a loop from being vectorised."""
    norm = 1 / (value.real**2 + value.imag**2)
    return complex(value.real * norm, -value.imag * norm)


@inlined
def _root(square: complex, toward: complex) -> complex:
    """The square root that lies nearer ``toward``, written so that a loop can vectorise it."""
    large = math.sqrt((math.sqrt(square.real**2 + square.imag**2) + abs(square.real)) / 2)
    small = square.imag / (2 * large)
    real, imaginary = (large, small) if square.real > 0 else (small, large)
    sign = math.copysign(1.0, real * toward.real + imaginary * toward.imag)
    return complex(sign * real, sign * imaginary)


@inlined
def _factors(omega: complex, side: complex, skew: complex) -> tuple[complex, complex, complex]:
    """The c, r and l of omega + side S + skew (1/Z - Z) = c (1 - r Z)(1 - l / Z)."""
    centre = omega + 2 * side
    constant = 0.5 * (centre + _root(omega * omega + 4 * omega * side + 4 * skew * skew, centre))
    return constant, (side + skew) * _inverse(constant), (side - skew) * _inverse(constant)


@inlined
def _put(terms: Array, row: int, lane: int, value: complex) -> None:
    terms[row, lane], terms[row, LANES + lane] = value.real, value.imag


@kernel
def fill_filters(
    spreads: Array,
    skews: Array,
    times: Array,
    gains: Array,
    omega: Array,
    tilts: Array,
    adj: bool,
    filters: Array,
) -> None:
    """Crank-Nicolson on Estevez's eq. 3-11, for each step and each of the frequencies ``omega``.

    With Z a shift by one trace and S = (1 - Z)(1 - 1/Z), a step multiplies by its time delay and

        1 - 2 i spread S / (omega (1 - S/12) + i spread S + i skew (1/Z - Z)).

    As one fraction, its numerator and its denominator are each a constant times
    (1 - right Z)(1 - left / Z). The denominator's imaginary part is positive at every wavenumber,
    the hyperbola's pole included, so both recursions are stable.

    Z is multiplied by ``tilts``, whose size is the damping in time. In a steep frame that would
    make a spurious wave of the centred difference grow, as it runs back faster than the frame's
    plane wave runs on. A term i loss S in the denominator, of second order and zero for gentle
    frames, keeps it decaying.
    """
    tilt, damping = abs(tilts[0]), omega[0].imag
    lean = (1 / tilt - tilt) / 2
    phases, terms = np.empty(LANES, np.complex128), np.empty((TERMS, 2 * LANES), np.float32)
    for step in range(len(times)):
        spread, skew, live = 1j * spreads[step], 1j * skews[step], 1.0 if spreads[step] else 0.0
        loss = 1j * max(skews[step] * lean - damping / 4, 0.0)
        phase = gains[step] * cmath.exp(1j * omega[0] * times[step])
        turn = cmath.exp(1j * (omega[1] - omega[0]) * times[step])
        for lane in range(LANES):
            phases[lane] = phase
            phase *= turn
        for lane in range(LANES):
            w, forth, back = omega[lane], live * tilts[lane], live * _inverse(tilts[lane])
            below, right, left = _factors(w, loss + spread - w * (1 / 12), skew)
            above, right_zero, left_zero = _factors(w, loss - spread - w * (1 / 12), skew)
            right_gain, left_gain = (right - right_zero) * forth, (left - left_zero) * back
            factor = phases[lane] * above * _inverse(below)
            tail = (left_gain if adj else right_gain) * _inverse(1 - live * right * left)
            _put(terms, RIGHT_POLE, lane, right * forth)
            _put(terms, RIGHT_GAIN, lane, right_gain)
            _put(terms, LEFT_POLE, lane, left * back)
            _put(terms, LEFT_GAIN, lane, left_gain)
            _put(terms, FACTOR, lane, factor)
            _put(terms, TAIL, lane, factor * tail)
        # The adjoint swaps the two recursions and conjugates every term.
        sign = np.float32(-1 if adj else 1)
        for row in range(TERMS):
            given = terms[(row + LEFT_POLE) % FACTOR if adj and row < FACTOR else row]
            for lane in range(LANES):
                filters[step, row, lane] = given[lane]
                filters[step, row, LANES + lane] = sign * given[LANES + lane]
