"""Where the traces of a 2-D line were shot and recorded."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.progress import track


class Positions(NamedTuple):
    """For each of some traces: its source's x, its offset (receiver - source), and if it counts."""

    source: Floats
    offset: Floats
    live: Mask


class Survey(ABC):
    """Traces in their stored order. Positions are found a run at a time and never kept."""

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of traces."""

    @abstractmethod
    def positions(self, traces: slice) -> Positions:
        """The positions of a run of traces."""

    def runs(self, most: int) -> Iterator[slice]:
        """All the traces, ``most`` at a time."""
        firsts = range(0, self.count, max(most, 1))
        for first in track(firsts, len(firsts), "block"):
            yield slice(first, min(first + firsts.step, self.count))


@dataclass(frozen=True)
class RegularSurvey(Survey):
    """A cube of gathers.

    Parameters
    ----------
    offsets
        Receiver minus source, within each gather.
    shots
        The position of each gather's source or, with ``cmp``, of its midpoint.
    """

    offsets: Axis
    shots: Axis
    cmp: bool = False

    @property
    def count(self) -> int:
        """The number of traces."""
        return self.offsets.n * self.shots.n

    def positions(self, traces: slice) -> Positions:
        """The positions of a run of traces."""
        shot, channel = np.divmod(np.arange(*traces.indices(self.count)), self.offsets.n)
        offset = self.offsets.o + self.offsets.d * channel
        source = self.shots.o + self.shots.d * shot - (offset / 2 if self.cmp else 0)
        return Positions(source, offset, np.ones(source.size, bool))
