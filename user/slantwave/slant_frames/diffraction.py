"""The implicit finite differences of one depth step, factored into two recursions along x."""

import cmath
import math

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.kernels import inlined, kernel
from slantwave.slant_frames.lanes import DIRECT, LEFT_GAIN, LEFT_POLE, RIGHT_GAIN, RIGHT_POLE
from slantwave.slant_frames.vectors import LANES


@inlined
def _inverse(value: complex) -> complex:
    """1 / value, without the branches that would keep a loop from being vectorised."""
    norm = 1 / (value.real**2 + value.imag**2)
    return complex(value.real * norm, -value.imag * norm)


@inlined
def _root(square: complex, toward: complex) -> complex:
    """Likewise the square root: the one of the two that lies nearer ``toward``."""
    large = math.sqrt((math.sqrt(square.real**2 + square.imag**2) + abs(square.real)) / 2)
    small = square.imag / (2 * large)
    real, imaginary = (large, small) if square.real > 0 else (small, large)
    sign = math.copysign(1.0, real * toward.real + imaginary * toward.imag)
    return complex(sign * real, sign * imaginary)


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
    tilt: float,
    adj: bool,
    filters: Array,
) -> None:
    """Crank-Nicolson on Estevez's eq. 3-11, for each step and each of the frequencies ``omega``.

    With Z a shift by one trace and S = (1 - Z)(1 - 1/Z), a step multiplies by its time delay and

        1 - 2 i spread S / (omega (1 - S/12) + i spread S + i skew (1/Z - Z)).

    The denominator is a constant times (1 - right Z)(1 - left / Z). Its imaginary part is positive
    at every wavenumber, the hyperbola's pole included, so both recursions are stable.

    The damping in time scales Z by ``tilt``. In a steep frame that would make a spurious wave of
    the centred difference grow, as it runs back faster than the frame's plane wave runs on. A term
    i loss S in the denominator, of second order and zero for gentle frames, keeps it decaying.
    """
    lean, damping = (1 / tilt - tilt) / 2, omega[0].imag
    phases, terms = np.empty(LANES, np.complex128), np.empty((DIRECT + 1, 2 * LANES), np.float32)
    for step in range(len(times)):
        spread, skew, live = 1j * spreads[step], 1j * skews[step], 1.0 if spreads[step] else 0.0
        loss = 1j * max(skews[step] * lean - damping / 4, 0.0)
        phase = gains[step] * cmath.exp(1j * omega[0] * times[step])
        turn = cmath.exp(1j * (omega[1] - omega[0]) * times[step])
        for lane in range(LANES):
            phases[lane] = phase
            phase *= turn
        for lane in range(LANES):
            w = omega[lane]
            side = spread + loss - w * (1 / 12)
            centre = w + 2 * side
            root = _root(w * w + 4 * w * side + 4 * skew * skew, centre)
            scale, gain = 2 * live * _inverse(centre + root), -2 * spread * _inverse(root)
            right, left = (side + skew) * scale, (side - skew) * scale
            _put(terms, RIGHT_POLE, lane, right * tilt)
            _put(terms, RIGHT_GAIN, lane, phases[lane] * gain * (1 - right))
            _put(terms, LEFT_POLE, lane, left * (1 / tilt))
            _put(terms, LEFT_GAIN, lane, phases[lane] * gain * (1 - left))
            _put(terms, DIRECT, lane, phases[lane])
        # The adjoint swaps the two recursions and conjugates every term.
        sign = np.float32(-1 if adj else 1)
        for row in range(DIRECT + 1):
            given = terms[(row + LEFT_POLE) % DIRECT if adj and row < DIRECT else row]
            for lane in range(LANES):
                filters[step, row, lane] = given[lane]
                filters[step, row, LANES + lane] = sign * given[LANES + lane]
