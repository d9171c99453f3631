"""An axis of depth or time in the 16-bit words of SEG-Y."""

import math
from dataclasses import replace
from typing import NamedTuple

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.units import PER_SECOND, symbol_of

_MOST = 2**15 - 1
"""segyio, like revision 1, takes the interval and the delay to be signed."""

_MOST_SAMPLES = 2**16 - 1
_SCALARS = (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000)

_SLACK = 1e-3
"""No sample may move by more than this share of a step, which allows for a header's six digits."""


class SampleWords(NamedTuple):
    """The count, the interval in thousandths, and the first sample's place under its scalar."""

    ns: int
    dt: int
    delrt: int
    tscalar: int


def milliseconds_in(time: Axis) -> float:
    """How many milliseconds make one unit of ``time``, which is by default the second."""
    return 1e3 / PER_SECOND.get(symbol_of(time.unit), 1.0)


def depth_parts(axis: Axis, factor: float) -> int:
    """Into how many equal steps each must be cut, if it is too long for the word; or else 1."""
    thousandths = 1e3 * factor * abs(axis.d)
    least = math.ceil(thousandths / _MOST)
    counts = range(least, 2 * least + 1) if least > 1 else ()
    return next((n for n in counts if math.isclose(thousandths, n * round(thousandths / n))), 1)


def sample_words(axis: Axis, factor: float) -> SampleWords:
    """The words for ``axis``, in ascending order. ``factor`` turns its unit to m, ft or ms."""
    rising = axis.ascending()
    first, step = factor * rising.o, factor * rising.d
    dt, delay = round(1e3 * step), _delay(first, _SLACK * step)
    if axis.n > _MOST_SAMPLES:
        raise InputError(
            f"SEG-Y holds {_MOST_SAMPLES} samples in a trace, and axis 1 has {axis.n}; "
            f"keep fewer with sfwindow n1={_MOST_SAMPLES}, or export to .nc"
        )
    if not 0 < dt <= _MOST or abs(dt / 1e3 - step) * (axis.n - 1) > _SLACK * step:
        unit = f"{1e-3 / factor:g} {axis.unit}".strip()
        cause = f"a step of 1 to {_MOST} times {unit}, and d1={axis.d:.9g} is none"
    elif delay is None:
        cause = f"the first sample's place in 16 bits, too few for {rising.o:.9g}"
    else:
        return SampleWords(axis.n, dt, *delay)
    near = _nearest(replace(rising, o=first, d=step))
    raise InputError(
        f"SEG-Y holds {cause}; export to .nc, or resample with "
        f"sfremap1 n1={near.n} o1={near.o / factor:.9g} d1={near.d / factor:.9g}"
    )


def _delay(first: float, slack: float) -> tuple[int, int] | None:
    """A whole number and the plainest scalar that together give ``first``, if any do."""
    for scalar in _SCALARS:
        size = scalar if scalar > 0 else -1 / scalar
        if abs(whole := round(first / size)) <= _MOST and abs(whole * size - first) <= slack:
            return whole, scalar
    return None


def _nearest(axis: Axis) -> Axis:
    """An axis within this one that SEG-Y can hold, and no coarser if that can be helped."""
    parts = math.ceil(1e3 * axis.d / _MOST)
    step = max(math.floor(1e3 * axis.d / parts + 1e-6), 1) / 1e3
    size = 10.0 ** max(math.ceil(math.log10((abs(axis.o) + 1e-9) / (_MOST - 1))), -4)
    first = size * math.ceil(axis.o / size - 1e-6)
    return Axis(max(math.floor((axis.last - first) / step + 1e-6) + 1, 1), first, step)
