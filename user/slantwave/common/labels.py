"""What the label of an axis says that it measures, in any of the spellings that people use."""

import re
from itertools import pairwise

from slantwave.common.axes import Axis

_SPELLINGS = {  # in the order in which they are tried: "source-receiver offset" is an offset
    "offset": "offset off offs halfoffset fulloffset hoffset h hx",
    "midpoint": "midpoint mid cmp cdp cmpx cdpx xcmp xcdp xm mx xmid depthpoint",
    "shot": "shot source src sou shotpoint sp sx xs s fldr ffid ep record",
    "receiver": "receiver rec recv rcv geophone hydrophone group station node obs obn crg "
    "gx xg rx xr g r",
    "trace": "trace channel chan tracf tracl tracr",
    "time": "time twt twtt owt traveltime tau t",
    "depth": "depth z tvd tvdss",
    "northing": "northing north crossline xline y",
    "position": "position distance lateral horizontal location inline easting east range length x",
}
_KINDS = {word: kind for kind, words in _SPELLINGS.items() for word in words.split()}
_COUNTING = {"number", "no", "num", "nr", "index", "id", "#", "fldr", "ffid", "ep", "record"}
_TIME_UNITS = {"s", "sec", "secs", "second", "seconds", "ms", "msec", "milliseconds"}

_ASIDES = re.compile(r"\\[A-Za-z]-?\d+ ?|\\.|\(.*?\)|\[.*?\]")
"""Vplot's escapes, and a unit in brackets."""

STATIONS = ("shot", "receiver", "midpoint")
SIDEWAYS = (*STATIONS, "offset", "position", "northing", "trace")


def kind_of(axis: Axis) -> str:
    """One of `SIDEWAYS`, "time" or "depth"; or "" if neither the label nor the unit tells."""
    words = _words(axis.label)
    pairs = map("".join, pairwise(words))
    found = {_KINDS.get(word) or _KINDS.get(word.removesuffix("s")) for word in (*words, *pairs)}
    if {"shot", "receiver"} <= found:
        return "offset"
    by_unit = "time" if axis.unit.strip().lower() in _TIME_UNITS else ""
    return next((kind for kind in _SPELLINGS if kind in found), by_unit)


def is_angle(axis: Axis) -> bool:
    """Whether the unit is degrees, or the label is that of an angle."""
    return is_in_degrees(axis.unit) or _words(axis.label)[-1:] == ["angle"]


def is_in_degrees(unit: str) -> bool:
    """Whether ``unit`` is one of the spellings of degrees."""
    return unit.strip().lower().startswith(("deg", "°"))


def is_half(axis: Axis) -> bool:
    """Whether the label is that of half offsets."""
    return bool(re.search(r"half|(offset|off) ?/ ?2|1/2|0\.5|½", axis.label.lower()))


def is_numbered(axis: Axis) -> bool:
    """Whether the axis counts things, such as shots, and does not say where they are."""
    counts = kind_of(axis) == "trace" or not _COUNTING.isdisjoint(_words(axis.label))
    return counts and axis.n > 1 and abs(axis.d) == 1


def _words(label: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _ASIDES.sub("", label))
    words = re.findall(r"[a-z]+|#", spaced.lower())
    # A lone s or t after a name is its unit, or the S of P-S.
    return [word for word in words if word not in ("s", "t", "g", "h", "r")] or words
