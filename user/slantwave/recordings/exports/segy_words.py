"""The words of a trace header that say where each trace of a cube is."""

import math
from typing import Any

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis, shape_of
from slantwave.common.errors import InputError
from slantwave.common.labels import is_angle, kind_of
from slantwave.common.units import LENGTHS, symbol_of
from slantwave.recordings.cubes import SORTS, Sort
from slantwave.recordings.exports.places import Places, line_word
from slantwave.rsf.header import Header

_MOST = 2**31 - 1
_MOST_DECIMALS = 4  # the standard's last scalar is -10000

_COUNTERS = ("cdpt", "unass1", "unass2")
"""The words that count from 1 along the axes that are not positions."""


class GridWords:
    """The words of traces on a grid of ``places``. ``factor`` turns its lengths to m or ft.

    Attributes
    ----------
    counted
        The place of the axis that each word counts along.
    numbered
        The place of any axis that has the numbers of ``iline`` or of ``xline`` itself.
    gather
        The place of the axis whose values are in the word ``offset``, or None.
    offset_scale
        What those values are multiplied by, before they are rounded.
    decimals
        How many the coordinates have.
    """

    def __init__(self, places: Places, factor: float) -> None:
        self.places, self._factor, axes = places, factor, places.axes
        others = [each for each in range(1, len(axes)) if axes[each].n > 1]
        self.numbered = {word: at for at, axis in enumerate(axes) if (word := line_word(axis))}
        lines = {"xline": places.x, "iline": places.y}
        others = [each for each in others if each not in (*lines.values(), *self.numbered.values())]
        others.sort(key=lambda each: kind_of(axes[each]) != "offset" and not is_angle(axes[each]))
        if len(others) > len(_COUNTERS):
            raise InputError(
                f"SEG-Y has words for {len(_COUNTERS)} axes besides depth and position, and there "
                f"are {len(others)}; export to .nc"
            )
        self.counted = dict(zip(_COUNTERS, others, strict=False))
        self.counted |= {
            word: at for word, at in lines.items() if at is not None and word not in self.numbered
        }
        self.gather = next(iter(others), None)
        self.offset_scale = 1.0 if self.gather is None else _offset_scale(axes[self.gather], factor)
        x, y = places.values(places.x), places.values(places.y)
        corners, cell = self._mapped(x[[0, -1], None], y[[0, -1]]), self._mapped(x[:2, None], y[:2])
        self.decimals = _decimals(corners, cell)

    def __call__(self, traces: Integers) -> dict[str, Floats | Integers]:
        """The words of these ``traces``, which count from 0 in the order of the file."""
        places = self.places
        indices = [0 * traces, *np.unravel_index(traces, shape_of(places.axes[1:]))[::-1]]
        column, row = indices[places.x or 0], indices[places.y or 0]
        x, y = places.values(places.x), places.values(places.y)
        bins = sorted({*self.numbered.values(), places.y or 0, places.x or 0}, reverse=True)
        shape = [places.axes[at].n if at else 1 for at in bins]
        cdp = np.ravel_multi_index([indices[at] for at in bins], shape)
        words: dict[str, Any] = {"cdp": cdp + 1, "iline": row + 1, "xline": column + 1}
        words |= {word: indices[at] + 1 for word, at in self.counted.items()}
        words |= {word: places.values(at)[indices[at]] for word, at in self.numbered.items()}
        if self.gather is not None:
            words["offset"] = self.offset_scale * places.values(self.gather)[indices[self.gather]]
        if places.x is not None:
            east, north = 10**self.decimals * self._mapped(x[column], y[row])
            # Much software looks for the place of a stacked trace in the words of its stations.
            for name in ("cdp", "s", "g") if self.gather is None else ("cdp",):
                words[f"{name}x"], words[f"{name}y"] = east, north
        return words

    def _mapped(self, x: Floats, y: Floats) -> Floats:
        return self._factor * np.array(self.places.on_map(x, y))


class StationWords:
    """The words of a cube of recorded traces, such as shots, whose axes place their stations."""

    def __init__(self, header: Header, places: Places, factor: float) -> None:
        self._places, self._factor, self._layout = places, factor, header.axes[1:3]
        second, third = self._layout
        sort = Sort.of_cube((second, third), None, None, header.history)
        self._geometry = geometry = sort.survey(second, third).geometry()
        stations = self._mapped(np.r_[geometry.sx, geometry.gx, (geometry.sx + geometry.gx) / 2])
        self.decimals = _decimals(stations, stations)

    def __call__(self, traces: Integers) -> dict[str, Floats | Integers]:
        """The words of these ``traces``, which count from 0 in the order of the file."""
        within = traces % self._geometry.sx.size
        sx, gx = self._geometry.sx[within], self._geometry.gx[within]
        gather, channel = np.divmod(traces, self._layout[0].n)
        words = {"fldr": gather + 1, "tracf": channel + 1, "offset": self._factor * (gx - sx)}
        if kind_of(self._layout[1]) == "midpoint":
            words |= {"cdp": gather + 1, "cdpt": channel + 1, "xline": gather + 1}
            words["iline"] = np.ones_like(gather)
        for name, x in ("s", sx), ("g", gx), ("cdp", (sx + gx) / 2):
            words[f"{name}x"], words[f"{name}y"] = 10**self.decimals * self._mapped(x)
        return words

    def _mapped(self, x: Floats) -> Floats:
        return self._factor * np.array(self._places.on_map(x, 0.0))


def holds_stations(header: Header) -> bool:
    """Whether the file is time by two axes that place a source and a receiver."""
    kinds = {kind_of(axis) for axis in header.axes[1:3]}
    is_placed = len(kinds & {"offset", "shot", "receiver"}) == 2 or kinds == {*SORTS["cmp"]}
    return kind_of(header.axes[0]) == "time" and is_placed


def is_whole(values: Floats) -> bool:
    """Whether rounding would take nothing from ``values`` but the noise of their arithmetic."""
    return bool(np.allclose(values, np.rint(values), 0, 1e-6))


def _decimals(extremes: Floats, typical: Floats) -> int:
    """The fewest decimals that keep ``typical`` coordinates exact, or the most that fit 32 bits."""
    largest = float(np.abs(extremes).max())
    fitting = [count for count in range(_MOST_DECIMALS + 1) if largest * 10**count < _MOST]
    if not fitting:
        raise InputError(
            f"a coordinate of {largest:.6g} overflows SEG-Y's 32 bits; check east=, north= and the "
            "axes, or export to .nc"
        )
    return next((count for count in fitting if is_whole(typical * 10**count)), fitting[-1])


def _offset_scale(axis: Axis, factor: float) -> float:
    """What turns the values of ``axis`` into whole numbers that differ.

    Every reader takes an offset for m or ft, so it is only rounded, if that keeps them apart.
    """
    is_length = kind_of(axis) == "offset" or symbol_of(axis.unit) in LENGTHS
    scale, largest = factor if is_length else 1.0, np.abs(axis.values).max()
    if not (is_length and scale * abs(axis.d) > 1):
        least = max(math.ceil(-math.log10(scale * abs(axis.d)) - 1e-9), 0)
        scales = [scale * 10.0**power for power in range(least, least + _MOST_DECIMALS)]
        scale = next((each for each in scales if is_whole(each * axis.values)), scales[-1])
    if scale * largest >= _MOST:
        raise InputError(f"{axis.label or 'an axis'} overflows SEG-Y's 32 bits; export to .nc")
    return scale
