"""The survey that SEG-Y trace headers describe."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError


class Word(NamedTuple):
    """A header word's first ``byte`` in SEG-Y, and its ``column`` in the table of sfsegyread."""

    byte: int
    column: int


WORDS = {
    "trid": Word(29, 7),
    "scalco": Word(71, 20),
    "sx": Word(73, 21),
    "sy": Word(77, 22),
    "gx": Word(81, 23),
    "gy": Word(85, 24),
    "counit": Word(89, 25),
    "delrt": Word(109, 35),
}

_OF_COORDINATES = ("scalco", "counit", "offset")
_DEAD_OR_DUMMY = (2, 3)
_GEOGRAPHIC = (2, 3, 4)


@dataclass(frozen=True)
class Headers:
    """Some of the `WORDS` of the traces along the axes ``layout``. Any other word is zero.

    Messages call them ``name``, and ``unit`` is their unit of length, if they state one.
    """

    name: str
    words: Mapping[str, Floats]
    layout: tuple[Axis, ...]
    unit: str = ""

    def __getitem__(self, word: str) -> Floats:
        return self.words.get(word, np.broadcast_to(0.0, size_of(self.layout)))

    def amended(self, table: "Headers") -> "Headers":
        """These headers, with the stations and any other words of ``table`` in place of theirs."""
        if size_of(table.layout) != size_of(self.layout):
            raise InputError(
                f"{self.name} has {size_of(self.layout)} traces but {table.name} lists "
                f"{size_of(table.layout)}; give a row for each trace"
            )
        kept = {word: self[word] for word in self.words if word not in _OF_COORDINATES}
        return Headers(table.name, {**kept, **table.words}, self.layout, table.unit)


def scaled(stored: Floats, scalar: Floats) -> Floats:
    """A value under a SEG-Y scalar: a negative one divides, and zero means one."""
    size = np.where(scalar == 0, 1, np.abs(scalar))
    return np.where(scalar < 0, stored / size, stored * size)


def station_coordinates(headers: Headers) -> Floats:
    """Rows of sx, sy, gx and gy on the map, which are NaN for a dead trace."""
    dead = np.isin(headers["trid"], _DEAD_OR_DUMMY)
    if np.isin(headers["counit"][~dead], _GEOGRAPHIC).any():
        raise InputError(
            f"{headers.name} has counit of 2 to 4, which means longitude and latitude; "
            "project the coordinates onto a map and set counit to 1"
        )
    stored = np.stack([headers[word] for word in ("sx", "sy", "gx", "gy")], axis=1)
    return np.where(dead[:, None], np.nan, scaled(stored, headers["scalco"][:, None]))


def delays(headers: Headers, t: Axis) -> Floats:
    """The seconds by which each trace starts later than the time axis says."""
    starts = headers["delrt"] / 1000
    return np.asarray(starts - starts[0])
