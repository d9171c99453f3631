"""What a header's history says of the cuts that stock programs made in its file.

They write origins and steps with six digits, which moves a map-sized coordinate by metres. And
``sfomp``, ``sfmpi`` and a Flow's ``split=`` hand a program one part of a file without a word. But
the history keeps the axes as they were before each cut, so both can be worked out.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.machine.cores import parts_started
from slantwave.rsf.header import MAX_AXES, Entry, Header, axis_in
from slantwave.rsf.words import is_number

SPLITTERS = ("sfomp", "sfmpi")
KEEPING = ("sfwindow", "sftransp", *SPLITTERS)
"""Programs that change the axes, but leave each sample its coordinates."""

_ANY_CUT = re.compile("|".join(KEEPING))
_JOINING = ("sfcat", "sfrcat", "sfmerge")
_SORTING = ("sfshot2cmp", "sfcmp2shot", "sfintbin", "sfput")

_NEGLIGIBLE = 1e-4
"""A sample that moves by this share of a step changes a wave at Nyquist by 0.03%."""


@dataclass(frozen=True)
class Part:
    """What a file is of the larger one that a ``splitter`` cut it from.

    Attributes
    ----------
    number
        The file's axis that was split, from 1. It is 0 if a later program has summed over that.
    whole
        That axis before the split, or None if a later program has changed it.
    first
        The index on the ``whole`` of the part's first sample, or None if rounding hides it.
    before
        The keys of the larger file.
    """

    splitter: str
    number: int
    whole: Axis | None
    first: int | None
    before: Mapping[str, str] = field(repr=False)


def restored(header: Header) -> Header:
    """The ``header``, with the digits that its origins and steps had before any cut."""
    exact, amended = _followed(header)[0], dict[str, str]()
    for number, (true, stated) in enumerate(zip(exact, _axes(header.keys), strict=False), 1):
        moved = abs(true.o - stated.o) + (true.n - 1) * abs(true.d - stated.d)
        if moved > _NEGLIGIBLE * abs(true.d):
            amended |= {f"o{number}": repr(true.o), f"d{number}": repr(true.d)}
    return replace(header, amended=amended) if amended else header


def parts_of(header: Header) -> list[Part]:
    """The splits that made the file a part: none, one, or more if they were nested.

    What a pipeline makes of a part is a part too, until it is written to a file to be joined.
    """
    return _followed(header)[1]


def _followed(header: Header) -> tuple[Sequence[Axis], list[Part]]:
    """The file's exact axes and its splits, by each step of its history in turn."""
    if not _ANY_CUT.search(header.text):
        return (), []
    exact, parts = _axes(header.history[0].keys), list[Part]()
    for last, entry in pairwise(header.history):
        said, stated = _axes(last.keys), _axes(entry.keys)
        if not (said and stated):
            exact, parts = stated, []
            continue
        firsts = _firsts(entry, said, stated)
        before, exact = exact, _exact(entry, said, stated, exact, firsts)
        number = _split_axis(entry, said, stated)
        if not (number or entry.program in SPLITTERS or entry.wrote.get("in") == "stdin"):
            parts = []
        parts = [each for part in parts for each in _carried(part, entry.program, before, exact)]
        if number:
            splitter = entry.program if entry.program in SPLITTERS else "the Flow"
            parts.append(Part(splitter, number, before[number - 1], firsts[number - 1], last.keys))
    return exact, parts


def _axes(keys: Mapping[str, str]) -> Sequence[Axis]:
    """All the axes, or none if the keys are not valid, as an early entry's need not be."""
    try:
        return [axis_in(keys, number) for number in range(1, MAX_AXES + 1)]
    except InputError:
        return ()


def _split_axis(entry: Entry, said: Sequence[Axis], stated: Sequence[Axis]) -> int:
    """The axis that ``entry`` split, or 0. A Flow gives sfwindow ``icpu=``, as no user does."""
    if entry.program in SPLITTERS or (entry.program == "sfwindow" and "icpu" in entry.wrote):
        return next((k for k in range(1, MAX_AXES + 1) if stated[k - 1].n < said[k - 1].n), 0)
    return 0


def _firsts(entry: Entry, said: Sequence[Axis], stated: Sequence[Axis]) -> list[int | None]:
    """The first sample that ``entry`` took of each of the axes that its input ``said`` it had."""
    firsts: list[int | None] = [0] * MAX_AXES
    if entry.program == "sfwindow":
        for index, axis in enumerate(said):
            first, least = (entry.wrote.get(f"{key}{index + 1}", "") for key in ("f", "min"))
            if is_number(first):
                place = float(first)
            else:
                place = 0.5 + (float(least) - axis.o) / axis.d if is_number(least) else 0
            firsts[index] = int(place) % axis.n if math.isfinite(place) else None
    elif number := _split_axis(entry, said, stated):
        firsts[number - 1] = _first_of_part(entry.program, said[number - 1], stated[number - 1])
    return firsts


def _first_of_part(splitter: str, whole: Axis, part: Axis) -> int | None:
    """Where ``part`` starts, which sfomp and sfmpi state by its rounded origin alone."""
    nearest = round(min(max((part.o - whole.o) / whole.d, 0), whole.n - part.n))
    around = range(max(nearest - 1, 0), min(nearest + 1, whole.n - part.n) + 1)
    for firsts in around, _starts(whole.n, parts_started(splitter), part.n):
        found = [first for first in firsts if _rounds_to(whole, first, part.o)]
        if len(found) == 1:
            return found[0]
    return None


def _starts(total: int, count: int, length: int) -> range:
    """Where the parts of this ``length`` start, if ``total`` samples are shared among ``count``."""
    shorter, longer_parts = divmod(total, max(min(count, total), 1))
    end = longer_parts * (shorter + 1)  # the longer parts come first
    if length == shorter:
        return range(end, total, length)
    return range(0, end if length == shorter + 1 else 0, length)


def _rounds_to(axis: Axis, first: int, origin: float) -> bool:
    """Whether sample ``first``, found in single precision, could be written as ``origin``."""
    if float(f"{origin:g}") != origin:  # someone has written it in full
        return False
    single = 2.0**-22 * (abs(axis.o) + abs(first * axis.d))
    last_digit = 10.0 ** (math.floor(math.log10(abs(origin))) - 5) if origin else 0
    return abs(axis.o + first * axis.d - origin) <= last_digit / 2 + single


def _exact(
    entry: Entry,
    said: Sequence[Axis],
    stated: Sequence[Axis],
    before: Sequence[Axis],
    firsts: Sequence[int | None],
) -> list[Axis]:
    """The axes that ``entry`` ``stated``, of an input that ``said`` some and had ``before``."""

    def exact(index: int, axis: Axis) -> Axis:
        if entry.program not in KEEPING:
            kept = (key for key in "od" if f"{key}{index + 1}" not in entry.wrote)
            return replace(axis, **{key: getattr(before[index], key) for key in kept})
        for source in (index, *range(MAX_AXES)):  # the axes may have changed places
            old, true, first = said[source], before[source], firsts[source]
            jump = round(axis.d / old.d)
            is_same = old.label == axis.label and math.isclose(axis.d, jump * old.d, rel_tol=1e-5)
            if first is not None and is_same and _rounds_to(old, first, axis.o):
                return replace(axis, o=true.o + first * true.d, d=jump * true.d)
        return axis

    return [exact(index, axis) for index, axis in enumerate(stated)]


def _carried(part: Part, program: str, before: Sequence[Axis], after: Sequence[Axis]) -> list[Part]:
    """What becomes of a ``part`` in a ``program`` that turns the axes ``before`` into others."""
    if not part.number:
        return [part]
    held, now = before[part.number - 1], after[part.number - 1]
    if now.matches(held) and (now.label == held.label or program == "sfput"):
        return [part]
    for number, (old, new) in enumerate(zip(before, after, strict=True), 1):
        if new != old and new.matches(held) and new.label == held.label:
            return [replace(part, number=number)]
    if program in _JOINING:
        return []
    is_still_there = program in _SORTING or (now.label == held.label and (now.label or now.n > 1))
    return [replace(part, number=part.number if is_still_there else 0, whole=None, first=None)]
