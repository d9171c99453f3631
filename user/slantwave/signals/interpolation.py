"""Reading between samples, and fading in and out."""

from typing import Any

import numpy as np

from slantwave._jit.kernels import inlined
from slantwave.common.arrays import Floats, Integers

LAGRANGE_RADIUS = 4
SINC_RADIUS = 8


@inlined
def keys_taps(part: float) -> tuple[float, float, float, float]:
    """Keys' cubic: the weights of four samples, for a place ``part`` past the second."""
    rest = 1 - part
    outer = -0.5 * part * rest
    lean = outer * (3 * part - 2)
    return outer * rest, rest + lean, part - outer - lean, outer * part


@inlined
def hermite(part: float, start: float, end: float, rise_start: float, rise_end: float) -> float:
    """The cubic between two values; the rises are its derivatives times the interval."""
    chord = end - start
    bulge = (1 - part) * (rise_start - chord) + part * (chord - rise_end)
    return start + part * (chord + (1 - part) * bulge)


def lagrange_taps(offsets: Floats) -> Floats:
    """The weights for reading up to one sample away. Negating the offsets gives the adjoint."""
    nodes = np.arange(-LAGRANGE_RADIUS, LAGRANGE_RADIUS + 1)
    taps = np.ones((len(offsets), len(nodes)))
    for node in nodes:
        others = nodes != node
        taps[:, others] *= (offsets[:, None] - node) / (nodes[others] - node)
    return taps.astype(np.float32)


def sinc_taps(places: Floats) -> tuple[Integers, Floats]:
    """The first sample around each of ``places``, and the Lanczos weights from that one on."""
    first = np.floor(places).astype(int) + 1 - SINC_RADIUS
    distance = (first - places)[:, None] + np.arange(2 * SINC_RADIUS)
    return first, (np.sinc(distance) * np.sinc(distance / SINC_RADIUS)).astype(np.float32)


def fade(part: Any) -> Any:
    """A Hann taper, which rises from 0 to 1 as ``part`` does, and is flat on either side."""
    return np.sin(np.pi / 2 * np.clip(part, 0, 1)) ** 2
