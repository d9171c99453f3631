"""Reflector dip, estimated from the image at and beside zero subsurface offset, or zero angle.

A P-S reflection changes sign at normal incidence, so the image at zero offset alone may cancel.
The offsets next to it do not, and dz/dx is the reflector's slope on each of them.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import scipy

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.common.fields import Field
from slantwave.signals.smoothing import smoothed
from slantwave.signals.windows import slide, windows

STEEPEST_DIP = float(np.tan(np.radians(70)))
"""The largest slope that an estimate may have."""

_COLUMNS_AT_ONCE = 16
_SECTIONS = 9
_WIDEST_SPACING = 5.001

# Smoothing and differencing filters whose ratio is a derivative, by their length. These Padé pairs
# are the most accurate of each length: five points are within 2% up to 0.7 of Nyquist.
_PAIRS = {
    2: (np.array([1, 1]) / 2, np.array([-1.0, 1.0])),
    3: (np.array([1, 4, 1]) / 6, np.array([-1, 0, 1]) / 2),
    5: (np.array([1, 16, 36, 16, 1]) / 70, np.array([-5, -32, 0, 32, 5]) / 84),
}


def nearest_zero(axis: Axis, among: int = _SECTIONS) -> Integers:
    """A few samples of ``axis``, evenly spread ``among`` that many of those nearest to zero."""
    distance = np.abs(axis.values)
    near = np.flatnonzero(distance <= np.sort(distance)[: max(among, 1)][-1] + 1e-3 * axis.d)
    return near[:: max(len(near) // _SECTIONS, 1)]


def warn_of_sparse_gathers(x: Axis, step: float) -> None:
    """Say so if gathers at ``x`` cannot show the dip of events that are sampled every ``step``."""
    if x.n == 1:
        warn("one gather shows no dip, so it is taken as flat; give dip=, or dip=0 if it is")
    elif abs(x.d) > _WIDEST_SPACING * step:
        warn(
            f"the gathers are {abs(x.d):g} apart, which aliases all but gentle dips; "
            "give dip=, or closer gathers"
        )


def by_column(sample: Callable[[Floats], Floats], x: Axis) -> Iterator[Floats]:
    """The row that ``sample`` gives for each position in turn. It is asked for several at once."""
    for first in range(0, x.n, _COLUMNS_AT_ONCE):
        yield from sample(x.values[first : first + _COLUMNS_AT_ONCE])


def with_given_slopes(
    gathers: Iterable[Floats], z: Axis, x: Axis, slope: Field
) -> Iterator[tuple[Floats, Floats]]:
    """Each gather with the values of ``slope`` at its depths."""
    yield from zip(gathers, by_column(partial(slope.sample, z.values), x), strict=True)


def with_estimated_slopes(
    gathers: Iterable[Floats], z: Axis, x: Axis, sections: Integers, radii: tuple[int, int]
) -> Iterator[tuple[Floats, Floats]]:
    """Each gather with the dz/dx that its traces ``sections`` show at its depths.

    The slope is the least-squares solution of dI/dx + slope dI/dz = 0 under a triangular window,
    whose ``radii`` are in samples of z and x.
    """
    if min(z.n, x.n) < 2:
        yield from ((gather, np.zeros(z.n)) for gather in gathers)
        return
    pair = _PAIRS[max(length for length in _PAIRS if length <= min(z.n, x.n))]
    radii = min(radii[0], z.n), min(radii[1], x.n)
    for window, held in slide(gathers, windows(x.n, 32, radii[1] + 2)):
        cross, power = np.zeros((2, len(held), z.n))
        for row in sections:
            down, across = _gradient(np.array([gather[row] for gather in held], float), *pair)
            cross += down * across
            power += down * down
        sums = smoothed(np.array([cross, power]), radii[1], 1)[:, window.core]
        cross, power = smoothed(sums, radii[0], 2)
        floor = 1e-8 * power.max(axis=1, keepdims=True) + np.finfo(float).tiny
        slopes = np.clip(-cross / (power + floor) * z.d / x.d, -STEEPEST_DIP, STEEPEST_DIP)
        yield from zip(held[window.core], slopes, strict=True)


def _gradient(image: Floats, smooth: Floats, differ: Floats) -> tuple[Floats, Floats]:
    """The derivatives per sample of z and of x, and zero where the filters overhang."""
    correlate = scipy.ndimage.correlate1d
    inside = slice(len(smooth) // 2, -((len(smooth) - 1) // 2) or None)
    down, across = np.zeros((2, *image.shape))
    down[inside, inside] = correlate(correlate(image, differ, 1), smooth, 0)[inside, inside]
    across[inside, inside] = correlate(correlate(image, smooth, 1), differ, 0)[inside, inside]
    return down, across
