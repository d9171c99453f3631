"""The survey of a cube, whose axes say where its traces are."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, require_axis
from slantwave.common.errors import InputError
from slantwave.surveys.survey import MAX_TRACES, Geometry, Survey, unlowered

Placing: TypeAlias = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""From the coordinates of traces on axes 2 and 3, the x of their sources and their offsets."""

COORDINATES = {"shot": (1, 0.0), "receiver": (1, 1.0), "midpoint": (1, 0.5), "offset": (0, 1.0)}
"""How much of the source's x, and of the offset, each coordinate is. Any two place a trace."""


def placing(second: str, third: str) -> Placing:
    """What places the traces of a cube whose axes 2 and 3 are these two `COORDINATES`."""
    return partial(_solve, *COORDINATES[second], *COORDINATES[third])


def _solve(a: float, b: float, c: float, d: float, u: Floats, v: Floats) -> tuple[Floats, Floats]:
    return (d * u - b * v) / (a * d - b * c), (a * v - c * u) / (a * d - b * c)


class CubeSurvey(Survey):
    """Traces along the axes ``second`` and ``third``, placed by ``place``, all at depth zero."""

    _axes: tuple[Axis, Axis]
    _place: Placing

    def __init__(self, second: Axis, third: Axis, place: Placing) -> None:
        require_axis("the axis of offsets", second)
        require_axis("the axis of shots", third)
        if (count := second.n * third.n) > MAX_TRACES:
            raise InputError(f"the survey has {count:,} traces; keep it to {MAX_TRACES:,}")
        vars(self).update(_axes=(second, third), _place=place)  # a subclass is frozen

    @property
    def count(self) -> int:
        """The number of traces."""
        return self._axes[0].n * self._axes[1].n

    def geometry(self, traces: slice = slice(None)) -> Geometry:
        """The geometry of a run of traces, by default all."""
        second, third = self._axes
        gather, channel = np.divmod(np.arange(*traces.indices(self.count)), second.n)
        sx, offset = self._place(second.o + second.d * channel, third.o + third.d * gather)
        zero = np.broadcast_to(0.0, sx.shape)
        return Geometry(sx, zero, zero, sx + offset, zero, zero, zero, np.ones(sx.size, bool))

    @property
    def _cube_shape(self) -> tuple[int, ...]:
        return self._axes[1].n, self._axes[0].n


@dataclass(frozen=True)
class RegularSurvey(CubeSurvey):
    """A cube of gathers, with every station at depth zero.

    Parameters
    ----------
    offsets
        Receiver minus source, within each gather.
    shots
        The position of each gather's source or, with ``cmp``, of its midpoint.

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
        place = placing("offset", "midpoint" if self.cmp else "shot")
        super().__init__(self.offsets, self.shots, place)


def layout_of(survey: Survey) -> tuple[Axis, ...]:
    """The axes along which a file holds the traces: offsets and shots, or else one list."""
    if not isinstance(cube := unlowered(survey), RegularSurvey):
        return (Axis(survey.count, label="Trace"),)
    stations = "Midpoint" if cube.cmp else "Shot"
    return replace(cube.offsets, label="Offset"), replace(cube.shots, label=stations)
