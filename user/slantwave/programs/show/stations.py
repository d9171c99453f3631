"""The distinct sources and receivers of a survey, and whether they lie on a line."""

from functools import cached_property

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.surveys.maps import on_map
from slantwave.surveys.survey import Survey

ENDS = {"shot": slice(0, 3), "receiver": slice(3, 6)}
"""Where the x, y and z of each end of a trace are in a `Geometry`."""

_SAME_STATION = 1e-4 / np.pi
"""Stations in one cell of this share of the longest offset are one, as they are to a migration."""

_MIXERS = np.array([0x2545F4914F6CDD1D, 0x1B03738712FAD5C9, 1])
"""These mix a cell's three numbers into one, which sorts far faster than rows do."""

_STRIPS, _GLANCE = 32, 50_000
"""A survey's width is measured in this many strips across its line, from this many traces."""


class LiveTraces:
    """The live traces of a ``survey``: their ``rows`` in the file, and where they are ``at``."""

    def __init__(self, survey: Survey) -> None:
        self.survey, every = survey, survey.geometry()
        self.rows = np.flatnonzero(every.live)
        self.at = every if every.live.all() else every.take(self.rows)
        self.cell = _SAME_STATION * float(self.at.distance.max()) or 1e-6

    @cached_property
    def firsts(self) -> dict[str, Integers]:
        """For each of the `ENDS`, the first live trace of each station, in the file's order."""
        return {end: np.sort(np.unique(self._marks[end], return_index=True)[1]) for end in ENDS}

    def places(self, end: str, traces: Integers) -> Floats:
        """Rows of east, north, x and z, for one ``end`` of some live ``traces``."""
        x, y, z = (values[traces] for values in self.at[ENDS[end]])
        return np.asarray(np.c_[on_map(self.survey, np.c_[x, y]), x, z])

    def gather_at(self, end: str, place: Floats) -> Integers:
        """The live traces whose station at that ``end`` is at one of the `places`."""
        east, north, _, z = self.places(end, self.firsts[end]).T
        misses = np.linalg.norm(np.c_[east, north, z] - place[[0, 1, 3]], axis=1)
        marks = self._marks[end]
        is_here = marks == marks[self.firsts[end][misses.argmin()]]
        return np.flatnonzero(is_here & (misses.min() <= 2 * self.cell))

    def includes(self, end: str, traces: Integers) -> Mask:
        """Whether each station at that ``end`` is one of those of some live ``traces``."""
        marks = self._marks[end]
        return np.isin(marks[self.firsts[end]], marks[traces])

    def covers_area(self) -> bool:
        """Whether traces that stray from the line lie abreast, as those of a crooked one do not."""
        at = self.at.take(np.random.default_rng(0).integers(0, len(self.rows), _GLANCE))
        width, length = np.r_[at.sy, at.gy].std(), np.r_[at.sx, at.gx].std()
        middles = (at.sx + at.gx) / 2, (at.sy + at.gy) / 2
        abreast = max(_abreast(x, y) for x, y in [(at.sx, at.sy), (at.gx, at.gy), middles])
        return bool(abreast > max(width / 2, length / 50))

    @cached_property
    def _marks(self) -> dict[str, Integers]:
        """For each of the `ENDS`, a number for each trace, which those of one station share."""
        return {
            end: _MIXERS @ np.rint(np.array(self.at[columns], float) / self.cell).astype(np.int64)
            for end, columns in ENDS.items()
        }


def _abreast(x: Floats, y: Floats) -> float:
    """The standard deviation of ``y`` among places at about the same ``x``."""
    strip = np.rint((x - x.min()) * _STRIPS / (np.ptp(x) or 1)).astype(np.intp)
    means = np.bincount(strip, y) / np.maximum(np.bincount(strip), 1)
    return float((y - means[strip]).std())
