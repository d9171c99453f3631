"""The words of some traces' headers, and the scalars that they are stored under."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.standard import STANDARD, Word

STATION_WORDS = ("sx", "sy", "gx", "gy")
WORDS = (
    *STATION_WORDS,
    *("offset", "cdpx", "cdpy", "scalco", "counit"),
    *("gelev", "selev", "sdepth", "gwdep", "scalel"),
    *("delrt", "sstat", "gstat", "tstat", "laga", "lagb", "tscalar"),
    *("trid", "trwf"),
)
"""The words that bear on a result."""

UNDER = {
    "scalco": (*STATION_WORDS, "cdpx", "cdpy"),
    "scalel": ("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"),
    "tscalar": ("sut", "gut", "sstat", "gstat", "tstat", "laga", "lagb", "delrt", "muts", "mute"),
}
"""The words that each scalar applies to."""

SCALARS = [sign * 10**power for power in range(5) for sign in (1, -1)]
"""The scalars that the standard allows."""

DEAD = 2
NO_SAMPLES = (DEAD, 3)
"""The codes of dead and dummy traces, which may hold anything."""

Store: TypeAlias = Callable[[Sequence[Word], Integers | None], Floats]
"""Reads any words of some rising rows of a file, or of all: word by trace."""

_SCALAR_OF = {word: scalar for scalar, words in UNDER.items() for word in words}
_OF_COORDINATES = (*STATION_WORDS, "scalco", "counit", "offset")


@dataclass(frozen=True)
class Headers:
    """The ``words`` of the traces along the axes ``layout``, as stored. One left out is zero.

    Beside the `WORDS`, a table of text may have the depths ``sz`` and ``gz``, and a SEG-Y file the
    ``polarity`` code of its binary header.

    Attributes
    ----------
    name, unit
        What messages call the headers, and their unit of length if they state one.
    store
        What reads the file's other words, if it has any.
    overruled
        The words that the user, or a habit that was recognised, has settled.
    origin
        How many seconds of each trace's ``delrt`` the time axis counts already, if that is known.
    datum, statics
        The elevation of z = 0, and whether the statics count, if a program has been told.
    """

    name: str
    words: Mapping[str, Floats]
    layout: tuple[Axis, ...]
    unit: str = ""
    store: Store | None = None
    overruled: frozenset[str] = frozenset()
    origin: float | None = None
    datum: float | None = None
    statics: bool | None = None

    def __getitem__(self, word: str) -> Floats:
        return self.loaded([word]).words.get(word, np.broadcast_to(0.0, self.count))

    @property
    def count(self) -> int:
        """The number of traces."""
        return size_of(self.layout)

    def has(self, *words: str, among: Mask | slice = slice(None)) -> bool:
        """Whether any of these words is set on any trace, or on any ``among`` some."""
        return any(word in self.words and self.words[word][among].any() for word in words)

    def value(self, word: str) -> Floats:
        """A word under its scalar: a length in the headers' unit, or a time in milliseconds."""
        return scaled(self[word], self.scalar(word))

    def scalar(self, word: str) -> Floats | float:
        """The scalar of a word. Before revision 1 the bytes of that of times held anything."""
        if not self.has(name := _SCALAR_OF.get(word, "")):
            return 1.0
        scalars = self[name]
        return np.where(np.isin(scalars, SCALARS), scalars, 1) if name == "tscalar" else scalars

    def changed(self, **words: Floats) -> "Headers":
        """The headers with these words, as stored, in place of their own."""
        return replace(self, words={**self.words, **words})

    def loaded(self, words: Sequence[str]) -> "Headers":
        """The headers with any of these further ``words`` that their file has, read at once."""
        missing = [w for w in words if w in STANDARD and w not in WORDS and w not in self.words]
        if not (missing and self.store):
            return self
        found = self.store([STANDARD[word] for word in missing], None)
        return self.changed(**dict(zip(missing, found, strict=True)))

    def amended(self, table: "Headers") -> "Headers":
        """These headers, with the stations and any other words of ``table`` in place of theirs."""
        if table.count != self.count:
            raise InputError(
                f"{self.name} has {self.count} traces but {table.name} lists {table.count}; "
                "give a row for each trace"
            )
        touched = [name for name, words in UNDER.items() if table.words.keys() & {name, *words}]
        own = self.loaded([word for name in touched for word in UNDER[name]])
        kept = dict(own.words)
        for name in touched:  # the file's other words join the table's, under the table's scalar
            held = filter(own.has, UNDER[name])
            kept |= {word: scaled(own.value(word), -table.scalar(word)) for word in held}
            kept[name] = table[name]
        kept = {word: kept[word] for word in kept if word not in _OF_COORDINATES}
        depths = [word for word in UNDER["scalel"] if self.has(word) and word not in table.words]
        if depths and self.unit and table.unit not in ("", self.unit):
            warn(
                f"{table.name} is in {table.unit}, but {', '.join(depths)} of {self.name} in "
                f"{self.unit}; give the depths in the table too"
            )
        words, unit = {**kept, **table.words}, table.unit or self.unit
        overruled = self.overruled | table.overruled | {"sx", "gx"}
        return replace(
            table, words=words, layout=self.layout, unit=unit, store=self.store, overruled=overruled
        )

    def take(self, rows: Integers) -> "Headers":
        """The headers of some of the traces, whose ``rows`` rise, as a list."""
        words, whole = {word: values[rows] for word, values in self.words.items()}, self.store

        def store(wanted: Sequence[Word], some: Integers | None) -> Floats:
            assert whole
            return whole(wanted, rows if some is None else rows[some])

        layout = (Axis(len(rows), label="Trace"),)
        return replace(self, words=words, layout=layout, store=whole and store)


def scaled(stored: Floats, scalar: Floats | float) -> Floats:
    """A value under a SEG-Y scalar: a negative one divides, and zero means one."""
    size = np.where(scalar == 0, 1, np.abs(scalar))
    return np.asarray(np.where(scalar < 0, stored / size, stored * size))


def odd_scalar(scalars: Floats) -> float:
    """One of ``scalars`` that the standard does not allow, or else zero."""
    odd = scalars[~np.isin(scalars, [0, *SCALARS])]
    return float(odd[0]) if odd.size else 0.0


def counted(which: Mask, total: int) -> str:
    """How many traces these are, and the first, for a message."""
    return f"{which.sum()} of {total} traces (the first is trace {which.argmax()}, counting from 0)"


def spanned(values: Floats) -> str:
    """The least and the greatest of ``values``, or their one value, for a message."""
    low, high = values.min() + 0, values.max() + 0
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"
