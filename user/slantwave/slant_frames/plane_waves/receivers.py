"""A survey's traces as common-receiver gathers on a regular grid, ready to be summed.

A trace is shared between the positions beside its receiver, and keeps its own offset. The traces of
one shot that reach a position are averaged, which interpolates the shot's gather there. Each shot
then counts for the length of line that it stands for. So repeated shots, missing shots, dead
traces and uneven spacing leave the sum as it was.

Where the traces of one offset lie closer together than those of one shot, as in midpoint gathers,
they take the shots' place in all this.
"""

import math
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.signals.interpolation import fade
from slantwave.surveys import Geometry, Survey
from slantwave.surveys.gathers import median_step, station_numbers

_CLOSER = 0.99
"""One step is shorter than another if it is under this share of it, and not just by rounding."""

_LEAST_SHARE = 0.01
"""A trace with less of a share in a position is left out of it."""

_WIDEST_GAP = 2
"""A gap of up to this many steps between shots is filled by those beside it."""


class Terms(NamedTuple):
    """The terms of the sums, in order of position: a trace's number, a position's, and a weight."""

    trace: Integers
    position: Integers
    weight: Floats

    def take(self, which: Integers) -> "Terms":
        """Some of the terms."""
        return Terms._make(values[which] for values in self)


class Spread:
    """The live traces of ``survey``, in the gathers along which they are interpolated.

    Attributes
    ----------
    geometry
        The stations of all the traces, live or dead.
    step
        The usual distance between the receivers of such a gather, if any has two.
    """

    def __init__(self, survey: Survey) -> None:
        require_memory("sorting the traces", 400.0 * survey.count, "take a part at a time")
        self.geometry = geometry = survey.geometry()
        self._rows = np.flatnonzero(geometry.live)
        self._live = live = geometry.take(self._rows)
        by_shot, by_offset = (_gathered(key, live) for key in (live.sx, live.offset))
        self._keys, self.step = by_offset if by_offset[1] < _CLOSER * by_shot[1] else by_shot
        if by_shot[0].min() == by_shot[0].max():
            raise InputError("one shot makes no plane wave; give a line of shots")
        if by_offset[0].min() == by_offset[0].max():
            raise InputError(
                "one offset makes no plane wave; give shots with all their offsets, "
                "or migrate a zero-offset section with sfslantfd mode=migrate zo=y"
            )

    def covered_by(self, x: Grid) -> Grid:
        """The grid ``x``, completed so that it spans the stations and runs through a receiver.

        A lone receiver has one position.
        """
        live, first, step = self._live, float(self._live.gx.min()), abs(x.d or self.step)
        if not station_numbers(live.gx, np.zeros(1), live.offset).any():
            return x.filled(1, first, None)
        if step == math.inf:
            raise InputError("no shot has two receivers, so dx= has no default; give it")
        stations = (np.r_[live.sx, live.gx] - first) / step
        ends = math.floor(stations.min() + 1e-3), math.ceil(stations.max() - 1e-3)
        return x.spanning(first + step * ends[0], first + step * ends[1], step)

    def receiver_depths(self, x: Axis) -> Floats:
        """The receivers' depth at each of the positions ``x``, interpolated between them."""
        places, which = np.unique(self._live.gx, return_inverse=True)
        return np.interp(x.values, places, np.bincount(which, self._live.gz) / np.bincount(which))

    def terms(self, x: Axis, taper: float) -> tuple[Terms, Floats]:
        """The terms of the sums at ``x``, and the usual step between the shots of each sum."""
        trace, position, share = self._shares(x)
        order = np.lexsort((self._keys[trace], position))
        trace, position, share = trace[order], position[order], share[order]
        keys = self._keys[trace]
        is_new = np.r_[True, (np.diff(position) != 0) | (np.diff(keys) != 0)]
        group = np.cumsum(is_new) - 1
        lengths, steps = _lengths(keys[is_new], position[is_new], x.n, taper)
        weight = share * (lengths / np.bincount(group, share))[group]
        return Terms(self._rows[trace], position, weight.astype(np.float32)), steps

    def _shares(self, x: Axis) -> tuple[Integers, Integers, Floats]:
        """Each live trace's share in each position within a step of its receiver."""
        gx = self._live.gx
        radius = max(self.step if self.step < math.inf else 0, x.d * (x.n > 1)) or x.d
        reach = min(math.ceil(radius / x.d - 1e-6), x.n) if x.n > 1 else 1
        require_memory("sharing out the traces", 200.0 * reach * gx.size, "give a larger dx=")
        left = np.clip(np.floor((gx - x.o) / x.d), 0, x.n - 1).astype(np.int64)
        near = left[:, None] + np.arange(1 - reach, reach + 1)
        shares = 1 - np.abs(x.o + x.d * near - gx[:, None]) / radius
        kept = (shares > _LEAST_SHARE) & (near >= 0) & (near < x.n)
        if not kept.any():
            raise InputError(
                f"the receivers run from {gx.min():g} to {gx.max():g} and miss the sections, "
                f"{x.o:g} to {x.last:g}; check nx= ox= dx=, or leave them out"
            )
        return np.nonzero(kept)[0], near[kept], shares[kept]


def _gathered(keys: Floats, live: Geometry) -> tuple[Floats, float]:
    """``keys``, made equal where they nearly are, and the step between the receivers of one key."""
    gather = station_numbers(keys, np.zeros(1), live.offset)
    first = np.unique(gather, return_index=True)[1]
    return keys[first][gather], median_step(live.gx, gather, live.offset) or math.inf


def _lengths(places: Floats, position: Integers, count: int, taper: float) -> tuple[Floats, Floats]:
    """The tapered length that each of the shots at ``places`` stands for, and each sum's step."""
    lengths, steps = np.zeros(len(places)), np.zeros(count)
    gaps = np.diff(places)[np.diff(position) == 0]
    if not gaps.size:
        raise InputError("no receiver hears two shots, so none has a plane wave; give a larger dx=")
    ends, usual = np.searchsorted(position, np.arange(count + 1)), _usual_step(gaps)
    for index in np.unique(position):
        run = slice(ends[index], ends[index + 1])
        shots, gaps = places[run], np.diff(places[run])
        steps[index] = step = _usual_step(gaps) if gaps.size else usual
        halves = np.r_[step, np.minimum(gaps, _WIDEST_GAP * step), step] / 2
        lengths[run] = halves[:-1] + halves[1:]
        if taper:
            inside = np.minimum(shots - shots[0], shots[-1] - shots) + step / 2
            lengths[run] *= fade(inside / (taper * (shots[-1] - shots[0] + step)))
    return lengths, steps


def _usual_step(gaps: Floats) -> float:
    """The step that a third of the line's length has or is under.

    Neither a hole in the line nor close pairs of shots move it.
    """
    gaps = np.sort(gaps)
    return float(gaps[np.searchsorted(np.cumsum(gaps), gaps.sum() / 3)])
