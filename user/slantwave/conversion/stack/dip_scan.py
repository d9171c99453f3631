"""The dip of reflectors, found from the data of a 2-D line.

A reflection touches its true position along an isochron, so a stack at a nearly right dip shows the
event nearly in place and with its true slope. The data are stacked at a few constant dips. Each
stack then speaks for the events whose slope in it is near the dip that it assumed.
"""

import math
from typing import Any

import numpy as np
import scipy

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.machine.threads import threaded_map
from slantwave.conversion.stack.operator import ConversionStack, stack_together
from slantwave.earth.model import AnyEarth, placed
from slantwave.signals.smoothing import blurred
from slantwave.surveys.operators import Read
from slantwave.surveys.survey import AnySurvey, extent_of

_STEP = 12.0
_DIPS = _STEP * np.arange(-3, 4)
"""Degrees. Half a step wrong, an event is out by 0.5% of its depth, and its slope hardly at all."""

_FOLD, _LEAST_SHARE = 16, 1 / 4
"""The scan takes enough traces for this fold, and at least this share of them."""

_SHARPNESS = 8
"""The power of an event's coherence in its weight. Noise, at under 0.4, then has next to none."""

_FAINTEST = 1e-3
"""An event with under this share of the largest weight takes the dip of its surroundings."""

_COHERENT = 0.7
"""A mean coherence under this, halfway from that of noise to that of an event, draws a warning."""

_OWN_OPTIONS = "dip", "slope", "dipaz", "y", "gathers", "azimuths"
"""The stack's keywords that a scan cannot take, since it sets the dips of plain 2-D stacks."""


def find_dips(
    read: Read,
    survey: AnySurvey,
    overburden: AnyEarth,
    t: Axis,
    z: Axis,
    x: Axis,
    *,
    rectz: int = 12,
    rectx: int = 6,
    **options: Any,
) -> Field:
    """The dip of a 2-D line's reflectors on the grid of an image, ready to be its stack's ``dip``.

    It is in degrees, up to about 45, and positive where reflectors deepen toward +x.

    Parameters
    ----------
    read
        Is given a slice of the traces' numbers for each run in turn, and returns those traces.
    survey, overburden, t, z, x
        The stations, the earth and the axes, as `ConversionStack` takes them.
    rectz, rectx
        The radii, in samples, of the window over which a dip is measured.
    options
        Keywords of `ConversionStack`, such as ``polarity`` and ``maxangle``.
    """
    if min(rectz, rectx) < 1:
        raise InputError(f"rectz={rectz} and rectx={rectx}; give radii of one sample or more")
    if given := [name for name in _OWN_OPTIONS if options.pop(name, None) is not None]:
        raise InputError(f"dips are found in plain stacks of a 2-D line; leave out {given[0]}")
    survey, earth = placed(survey, overburden)
    # Bins past the image's ends let a narrow image, or a single column, show its slope.
    wide = x.window(-rectx, x.n + 2 * rectx)
    stacks = [ConversionStack(survey, earth, t, z, wide, dip=dip, **options) for dip in _DIPS]
    fold = survey.count * x.d / max(np.ptp(extent_of(survey)), x.d)
    stacked = stack_together(stacks, read, max(_FOLD / fold, _LEAST_SHARE))

    def measure(scan: int) -> Floats:
        return _events(*stacked[scan], _DIPS[scan], z, x.d, (rectx, rectz))

    dips, weights, coherence = np.stack(list(threaded_map(measure, range(_DIPS.size))), axis=1)
    # Where events cross, their mean would suit neither.
    weights *= np.abs(dips - np.take_along_axis(dips, weights.argmax(axis=0)[None], 0)) < _STEP / 2
    total = weights.sum(axis=0)
    if not total.any() or np.sum(weights * coherence) < _COHERENT * total.sum():
        warn(
            "dip=auto finds no coherent event, so the dips mean little; check the velocities and "
            "polarity=, or give wider bins or a larger rectx="
        )
    filled = _filled((weights * dips).sum(axis=0), total, (rectx, rectz))
    return Field(filled[rectx:-rectx], z, x, "dip=auto", "degrees")


def _events(
    image: Floats, fold: Floats, dip: float, z: Axis, dx: float, radii: tuple[int, int]
) -> Floats:
    """The dip, the weight and the coherence of the events in a stack at this ``dip``.

    Neighbouring bins are compared along that dip, so steep events do not alias.
    """
    slope = math.tan(math.radians(dip))
    length = scipy.fft.next_fast_len(z.n + math.ceil(abs(slope) * dx / z.d) + 8, real=True)
    k = 2 * np.pi * scipy.fft.rfftfreq(length, z.d)
    half = np.exp(0.5j * k * slope * dx).astype(np.complex64)
    spectra = scipy.fft.rfft(image, length)
    left, right = spectra[:-1] * half.conj(), spectra[1:] * half
    parts = right - left, right + left, (right + left) * (0.5j * k).astype(np.complex64)
    change, both, rate = (scipy.fft.irfft(part, length)[:, : z.n] for part in parts)
    trust = np.minimum(
        np.minimum(fold[:-1], fold[1:]) / (fold[fold > 0].mean() if fold.any() else 1), 1
    )

    def summed(product: Floats) -> Floats:
        between = np.pad(product * trust, ((1, 1), (0, 0)))
        return blurred(between[:-1] + between[1:], radii)

    cross, power, differing, shared = map(summed, (change * rate, rate**2, change**2, both**2))
    shift = -cross / (np.abs(power) + 1e-7 * power.max() + 1e-30)
    energy = np.abs(differing + shared) + 1e-7 * shared.max() + 1e-30
    coherence = np.clip((shared - differing - 2 * shift * cross) / energy, 0, 1)
    found = np.degrees(np.arctan(slope + shift / dx))
    # Triangles that add up to one cancel the sideways errors of two stacks on either side.
    nearness = np.maximum(1 - np.abs(found - dip) / _STEP, 0)
    return np.stack([found, np.sqrt(energy) * coherence**_SHARPNESS * nearness, coherence])


def _filled(weighted: Floats, weights: Floats, radii: tuple[int, int]) -> Floats:
    """``weighted`` over ``weights``, which spreads into the gaps from ever farther away."""
    floor = _FAINTEST * weights.max() + 1e-30
    dips = np.full(weights.shape, weighted.sum() / (weights.sum() + 1e-30))
    for scale in (27, 9, 3, 1):
        wide = scale * radii[0], scale * radii[1]
        near, weight = (blurred(each, wide) for each in (weighted, weights))
        dips = (near + floor / scale * dips) / (np.abs(weight) + floor / scale)
    return dips
