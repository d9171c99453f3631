"""Vs from Vp by the mudrock line of Castagna, Batzle and Eastwood (1985), and zero in water."""

from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.units import METRES, length_unit, ratio_of

_INTERCEPT, _SLOPE = 1360.0, 1.16
"""The line is Vp = 1.16 Vs + 1360 m/s."""

_SOFTEST = 1500.0
"""Under this Vp the line runs out, so Vp/Vs keeps its value here, which is 12.4."""

_WATER = 1400.0, 1560.0
"""The speed of sound from a freezing lake to the floor of a deep or a warm sea, in m/s."""

_STEEPEST_WATER = 0.1
"""Pressure speeds sound up by 0.017 m/s a metre, and burial speeds mud up by about 1."""

_FASTEST = 9000.0
"""No rock's Vp reaches this many m/s."""


def mudrock(vp: Field, unit: str = "") -> Field:
    """Vs on the grid of ``vp``, and in its unit. ``unit`` is the run's length, if one is stated."""
    downward = slice(None, None, 1 if vp.z.d > 0 else -1)
    values = np.asarray(vp.values[:], float)[:, downward]
    metres = METRES[_length_of(vp, values, unit)]
    speed = values * metres
    wet = _water(speed, abs(vp.z.d) * metres)
    if wet.all():
        raise InputError(
            f"{vp.name} is that of water throughout, so vs=mudrock is zero; give a Vp with a sea "
            "floor, or vs= as a number"
        )
    if (slow := (speed > 0) & (speed < _WATER[0])).any():
        warn(
            f"{vp.name} falls to {values[slow].min():g}, under the end of the mudrock line, so "
            "Vp/Vs is taken as 12.4 there; give vs= as a file if those depths matter"
        )
    line = (np.maximum(speed, _SOFTEST) - _INTERCEPT) / _SLOPE
    vs = np.where(wet, 0, line * np.minimum(speed / _SOFTEST, 1) / metres)
    return replace(vp, values=vs[:, downward], name="vs=mudrock")


def _water(speed: Floats, step: float) -> Mask:
    """From the top down, until Vp leaves water's range or grows as it cannot in water."""
    is_like = (speed >= _WATER[0]) & (speed <= _WATER[1])
    is_like[:, 1:] &= np.diff(speed) <= _STEEPEST_WATER * step + 0.01  # or as rounding makes it
    wet: Mask = np.logical_and.accumulate(is_like, axis=1)
    return wet


def _length_of(vp: Field, values: Floats, unit: str) -> str:
    """The length in Vp's unit: as it states, or else the one in which its values are a rock's."""
    if (own := ratio_of(vp.unit)[0]) in METRES:
        return own
    held = values[(values > 0) & (values < 1e10)]
    typical, most = (np.median(held), held.max()) if held.size else (0, 0)
    stated = [each for each in (length_unit(vp.z), unit) if each]
    fitting = [
        each
        for each in dict.fromkeys([*stated, "m", "ft", "km"])
        if typical * METRES[each] > _INTERCEPT and most * METRES[each] < _FASTEST
    ]
    if len(fitting) == 1 or (fitting and fitting[0] in stated):
        return fitting[0]
    cause = f"could be in {'/s or '.join(fitting)}/s" if fitting else "is off the mudrock line"
    raise InputError(
        f"{vp.name}, at about {typical:g}, {cause}; for vs=mudrock give it as a file that states "
        "its unit, as by sfput unit=m/s, or else give vs= as a number"
    )
