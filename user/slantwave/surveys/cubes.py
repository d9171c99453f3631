"""The survey of a cube, whose axes say where its traces are."""

from dataclasses import dataclass

import numpy as np

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.surveys.survey import MAX_TRACES, Geometry, Survey


@dataclass(frozen=True)
class RegularSurvey(Survey):
    """A cube of gathers, with every station at depth zero.

    Parameters
    ----------
    offsets
        Receiver minus source, within each gather.
    shots
        The position of each gather's source or, with ``cmp``, of its midpoint.

    References
    ----------
    Claerbout, J. F., 1985, Imaging the earth's interior, section 3.0.

    Examples
    --------
    >>> from slantwave import Axis
    >>> from slantwave.surveys import RegularSurvey
    >>> RegularSurvey(Axis(3, -100, 100), Axis(1, 500), cmp=True).geometry().sx
    array([550., 500., 450.])
    """

    offsets: Axis
    shots: Axis
    cmp: bool = False

    def __post_init__(self) -> None:
        if self.count > MAX_TRACES:
            raise InputError(f"the survey has {self.count:,} traces; keep it to {MAX_TRACES:,}")

    @property
    def count(self) -> int:
        """The number of traces."""
        return self.offsets.n * self.shots.n

    def geometry(self, traces: slice = slice(None)) -> Geometry:
        """The geometry of a run of traces, by default all."""
        shot, channel = np.divmod(np.arange(*traces.indices(self.count)), self.offsets.n)
        offset = self.offsets.o + self.offsets.d * channel
        sx = self.shots.o + self.shots.d * shot - (offset / 2 if self.cmp else 0)
        zero = np.broadcast_to(0.0, sx.shape)
        return Geometry(sx, zero, zero, sx + offset, zero, zero, zero, np.ones(sx.size, bool))

    @property
    def _cube_shape(self) -> tuple[int, ...]:
        return self.shots.n, self.offsets.n
