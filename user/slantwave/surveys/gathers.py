"""Sorting a survey's traces into gathers that share a source or a receiver."""

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.checks import require_choice, require_memory
from slantwave.surveys.survey import Survey

_SAME_STATION = 1e-4 / np.pi
"""Stations in one cell of this fraction of the longest offset are one. Being irrational, it keeps
the edges of the cells away from the round numbers at which stations stand."""


def station_numbers(x: Floats, other: Floats, offsets: Floats) -> Integers:
    """A number, from zero, for the station of each trace, by its x and one ``other`` coordinate."""
    cells = np.rint(x / _cell(offsets)) + 1j * np.rint(other / _cell(offsets))
    return np.unique(cells, return_inverse=True)[1]


def median_step(x: Floats, gather: Integers, offsets: Floats) -> float | None:
    """The median distance between neighbouring ``x`` of the same ``gather``, if any has two."""
    order = np.lexsort((x, gather))
    gaps = np.diff(x[order])[np.diff(gather[order]) == 0]
    gaps = gaps[gaps > _cell(offsets)]
    return float(np.median(gaps)) if gaps.size else None


def _cell(offsets: Floats) -> float:
    return _SAME_STATION * float(np.abs(offsets).max()) or 1e-9


class Sorting:
    """The live traces of ``survey``, gathered ``by`` "shot" or "receiver": by default the fewer.

    Attributes
    ----------
    geometry
        That of all the traces.
    rows
        The traces of each gather. Both are in stored order.
    """

    def __init__(self, survey: Survey, by: str | None = None) -> None:
        require_memory("sorting the traces", 200.0 * survey.count, "take a part at a time")
        self.geometry = geometry = survey.geometry()
        self._live = np.flatnonzero(geometry.live)
        at = geometry.take(geometry.live)
        self._stations = {
            "shot": station_numbers(at.sx, at.sz, at.offset),
            "receiver": station_numbers(at.gx, at.gz, at.offset),
        }
        self.by = by or min(self._stations, key=lambda kind: self._stations[kind].max())
        require_choice("by", self.by, self._stations)
        station = self._stations[self.by]
        ends = np.cumsum(np.bincount(station))[:-1]
        gathers = np.split(self._live[np.argsort(station, kind="stable")], ends)
        self.rows: list[Integers] = sorted(gathers, key=lambda rows: rows[0])

    def spacing(self, within: str) -> float | None:
        """The median distance between neighbouring traces of a "shot" or a "receiver", if any."""
        at = self.geometry.take(self._live)
        return median_step(at.gx if within == "shot" else at.sx, self._stations[within], at.offset)
