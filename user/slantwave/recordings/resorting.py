"""Where the traces of ``sfshot2cmp`` and ``sfcmp2shot`` came from, by the header's history.

Both take axis 2 for half offsets unless told otherwise, interleave offsets without saying so, and
pad with zero traces. But the history keeps the axes that they were given, so each trace can be
followed back to a cube whose axes meant what they said.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.labels import kind_of
from slantwave.rsf.cuts import KEEPING
from slantwave.rsf.header import Entry, axis_in
from slantwave.rsf.words import is_number, to_int

_MAKES = {"sfshot2cmp": "midpoint", "sfcmp2shot": "shot"}
PADDING = (*_MAKES, "sfintbin")
"""Programs that fill their gaps with zero traces."""


def interleaved(u: Floats, v: Floats, offsets: Axis, midpoints: Axis, cdptype: int) -> Floats:
    """The true offsets at ``(u, v)`` of midpoint gathers that take turns, as ``sfnmo`` has it."""
    return np.asarray(u + _index(v, midpoints) % cdptype * offsets.d / cdptype)


@dataclass(frozen=True)
class _Step:
    """A ``program`` that was ``given`` offset and station axes, and ``made`` others."""

    program: str
    given: tuple[Axis, Axis]
    made: tuple[Axis, Axis]

    @property
    def cdptype(self) -> int:
        ratio = self.made[0].d / self.given[0].d
        return max(round(ratio if self.program == "sfshot2cmp" else 1 / ratio), 1)

    @property
    def halves(self) -> bool:
        """Whether it took the offsets to be half."""
        same_step = math.isclose(self.made[1].d, self.given[0].d, rel_tol=1e-3)
        return self.program == "sfcmp2shot" or same_step

    @property
    def sign(self) -> int:
        """-1 if it ran with positive=n, which puts the receivers behind the shots."""
        (offsets, stations), turns = self.given, self.cdptype
        if self.program == "sfshot2cmp":
            last = offsets.o + (offsets.n - 1) // turns * turns * offsets.d
            ahead, behind = np.array([offsets.o, -last]) / (1 if self.halves else 2)
        else:
            ahead, behind = -offsets.last, offsets.o
        moved = self.made[1].o - stations.o
        return -1 if abs(moved - behind) < abs(moved - ahead) - 1e-3 * abs(offsets.d) else 1

    def undone(self, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        """The coordinates that the traces at ``(u, v)`` had before."""
        (offsets, stations), turns, ahead = self.given, self.cdptype, self.sign > 0
        channel, gather = _index(u, self.made[0]), _index(v, self.made[1])
        if self.program == "sfshot2cmp":
            channel = channel * turns + gather % turns
            behind = (gather + channel) // turns - (offsets.n - 1) // turns
            gather = (gather - channel) // turns if ahead else behind
        else:
            channel, turn = np.divmod(channel, turns)
            behind = turns * (gather - channel) - turn
            gather = turn + turns * (gather + channel - offsets.n + 1) if ahead else behind
        return offsets.o + offsets.d * channel, stations.o + stations.d * gather


@dataclass(frozen=True)
class Resorting:
    """The ``steps`` that made a cube, last first, from one of the ``first`` kind of gathers.

    Those are interleaved ``first_cdptype`` at a time, from the start of the axes ``first_axes``.
    ``cdptype`` is that of the cube itself.
    """

    steps: Sequence[_Step]
    first: str
    first_cdptype: int
    first_axes: tuple[Axis, Axis] | None
    cdptype: int

    @classmethod
    def of(cls, history: Sequence[Entry], kinds: Sequence[str]) -> "Resorting":
        """The resorting of a cube whose axes 2 and 3 are these ``kinds``, one of them offset."""
        kind = next(kind for kind in kinds if kind != "offset")
        cdptype = _last_cdptype(history) if kind == "midpoint" else 1
        steps: list[_Step] = []
        for last in reversed(range(len(history))):
            entry, before = history[last], history[last - 1].keys if last else {}
            if _MAKES.get(entry.program) == kind:
                steps.append(_Step(entry.program, _axes(before), _axes(entry.keys)))
                kind = "shot" if kind == "midpoint" else "midpoint"
            elif "CDPtype" in entry.wrote and kind == "midpoint":
                return cls(
                    steps, kind, _last_cdptype(history[: last + 1]), _axes(entry.keys), cdptype
                )
            elif entry.program not in KEEPING and _places(before) != _places(entry.keys):
                break
        earlier = _last_cdptype(history[: last + 1]) if kind == "midpoint" else 1
        return cls(steps, kind, earlier, _axes(entry.keys) if steps else None, cdptype)

    @property
    def is_exact(self) -> bool:
        """Whether the history says more than the cube's present axes do."""
        return bool(self.steps or (self.first_axes and self.first_cdptype > 1))

    @property
    def halving(self) -> str:
        """The first program that took the offsets for half offsets, if any."""
        return next((step.program for step in self.steps[::-1] if step.halves), "")

    def undone(self, u: Floats, v: Floats) -> tuple[Floats, Floats, str]:
        """The signed offset and the station of the traces at ``(u, v)``, and the station's kind."""
        for step in self.steps:
            u, v = step.undone(u, v)
        if self.first_axes and self.first_cdptype > 1:
            u = interleaved(u, v, *self.first_axes, self.first_cdptype)
        return u * min([1, *(step.sign for step in self.steps)]), v, self.first


def stated_cdptype(keys: Mapping[str, str]) -> int:
    """The ``CDPtype`` among a header's ``keys``."""
    return max(to_int("CDPtype", keys.get("CDPtype") or "1"), 1)


def _last_cdptype(history: Sequence[Entry]) -> int:
    """The CDPtype of midpoint gathers with this ``history``."""
    for last in reversed(range(len(history))):
        entry = history[last]
        if "CDPtype" in entry.wrote:
            return stated_cdptype(entry.wrote)
        if entry.program == "sfshot2cmp":
            return _Step(entry.program, _axes(history[last - 1].keys), _axes(entry.keys)).cdptype
    return 1


def _axes(keys: Mapping[str, str]) -> tuple[Axis, Axis]:
    """The offsets and the stations."""
    second, third = axis_in(keys, 2), axis_in(keys, 3)
    return (third, second) if kind_of(third) == "offset" else (second, third)


def _places(keys: Mapping[str, str]) -> list[float | None]:
    """The origins and steps of axes 2 and 3. An early entry's need not be valid."""
    texts = (keys.get(key, "") for key in ("o2", "d2", "o3", "d3"))
    return [float(text) if is_number(text) else None for text in texts]


def _index(values: Floats, axis: Axis) -> Floats:
    return np.rint((values - axis.o) / axis.d)
