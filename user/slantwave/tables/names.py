"""What a heading means: the column that it names, and the unit that it states."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from slantwave.common.units import PER_SECOND, UNITS

LABELS = ("line", "horizon")
"""The columns that hold names. All others hold numbers."""


_ENDS = {"s": "s src sou source shot sp", "r": "r g rec rcv receiver group geophone"}
_AXES = {
    "x": "x east easting",
    "y": "y north northing",
    "z": "z depth",
    "lon": "lon long longitude",
    "lat": "lat latitude",
}


def _joined(column: str, firsts: str, seconds: str) -> dict[str, str]:
    """The names of a ``column`` that have one word from each list, in either order."""
    pairs = [(first, second) for first in firsts.split() or [""] for second in seconds.split()]
    return {name: column for one, other in pairs for name in (one + other, other + one)}


_NAMES = {
    **_joined("line", "", "line linename lineid lineno linenumber profile"),
    **_joined("t", "", "t tt twt twtt traveltime twowaytime picktime"),
    **{
        name: column
        for end, stations in (_ENDS | {"": ""}).items()
        for axis, words in _AXES.items()
        for name, column in _joined(end + axis, stations, words).items()
    },
    "depths": "z",  # a plural, and not the source's
}

_NODES = "node obn obs"
_LESSER_NAMES = {
    **_joined("line", "", "track trackid trackname transect"),
    **_joined("shot", "", "shotno shotnumber shotid shotpoint sp ffid fldr ep"),
    **_joined("shot", "", "ping pingno pingnumber"),
    **_joined("horizon", "", "horizonname horizonid reflector interface event layer"),
    **_joined("x", "", "cdpx cmpx utmx utme xutm xcoord"),
    **_joined("y", "", "cdpy cmpy utmy utmn yutm ycoord"),
    **_joined("rx", _NODES, _AXES["x"]),
    **_joined("ry", _NODES, _AXES["y"]),
    **_joined("rz", _NODES, _AXES["z"]),
    **_joined("gelev", f"{_ENDS['r']} {_NODES}", "elev elevation"),
    **_joined("selev", _ENDS["s"], "elev elevation"),
    **_joined("gwdep", "", "waterdepth"),
    **_joined("gwdep", f"{_ENDS['r']} {_NODES}", "waterdepth"),
}
"""A table may have several of these for one column. The first serves, if no better name does."""

_TIMED_NAMES = {
    "z": "t",  # as interpretation programs head a horizon in time
    **_joined("delrt", "", "delay delaytime recordingdelay"),
    **_joined("sstat", _ENDS["s"], "static statics"),
    **_joined("gstat", _ENDS["r"], "static statics"),
    "delays": "delrt",
    "statics": "",
}
"""These name a column only if they state a unit of time."""

_BEST, _VAGUE, _LESSER = range(3)

_PROJECTED = re.compile(r"(utm|wgs|epsg|nad|etrs).*")  # in brackets, this is no unit
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_RATE = re.compile(r"(.+)[_ ](\w+/\w+)")  # as in vp_km/s
_TWO_WAY = re.compile(r"(?<![a-z])twtt?(?![a-z])", re.IGNORECASE)
_NO_LAYER = re.compile(
    r"\b(err(or)?|std|sigma|unc(ertainty)?|corr(ection)?|shift|static|delay|diff|residual|offset"
    r"|amp(litude)?|quality|flag|index|idx|sample)s?\b"
)
"""Words that make a heading something other than the times of a horizon."""

_LONGEST_HEADING = 100


class Meaning(NamedTuple):
    """The ``column`` that a heading names, or "", and its ``unit``. A lower ``rank`` is surer."""

    column: str
    unit: str
    rank: int = _BEST

    @property
    def is_lesser(self) -> bool:
        """Whether other headings for the same column may stand beside this one."""
        return self.rank == _LESSER


def meaning(heading: str, columns: Sequence[str]) -> Meaning:
    """Which of the ``columns`` a heading names. Each answers to its own name, and to its others."""
    if len(heading) >= _LONGEST_HEADING:
        return Meaning("", "")
    name, unit = name_and_unit(heading, columns)
    if name in columns:
        return Meaning(name, unit)
    readings = (
        (_NAMES.get(name), _BEST),
        # "Time" may be that of a clock, beside a two-way time.
        ("t" if name == "time" or layer_of(heading) else None, _VAGUE),
        (_TIMED_NAMES.get(name) if unit in PER_SECOND else None, _LESSER),
        (_LESSER_NAMES.get(name), _LESSER),
    )
    for usual, rank in readings:
        for column in columns if usual else ():
            if _NAMES.get(column, column) == usual:
                return Meaning(column, unit, rank)
    return Meaning("", unit)


def name_and_unit(heading: str, columns: Sequence[str] = ()) -> tuple[str, str]:
    """A heading's words, run together, and the symbol of the unit that it states."""

    def is_known(name: str) -> bool:
        groups = columns, _NAMES, _LESSER_NAMES, _TIMED_NAMES, ["time"]
        return any(name in names for names in groups)

    heading, unit = heading.lower(), ""
    if bracketed := _BRACKETED.search(heading):
        heading, unit = _BRACKETED.sub(" ", heading), bracketed[1].strip()
    elif rate := _RATE.fullmatch(heading.strip()):
        heading, unit = rate.groups()
    words = words_of(heading)
    name = "".join(words)
    if not (unit or is_known(name)):
        if len(words) > 2 and words[-2] == "in":
            name = "".join([*words[:-2], words[-1]])
        unit = next((u for u in UNITS if name.endswith(u) and is_known(name[: -len(u)])), "")
        if not unit and _TWO_WAY.search(heading) and UNITS.get(words[-1]) in PER_SECOND:
            unit = words[-1]
        name = name.removesuffix(unit)
    if _PROJECTED.fullmatch(unit) or unit.startswith("decimal"):
        unit = next((word for word in words_of(unit) if word in UNITS), "")
    return name, UNITS.get(unit, unit)


def words_of(heading: str) -> list[str]:
    """The runs of letters and digits in a heading, in lower case."""
    return re.findall(r"[^\W_]+", heading.lower())


def layer_of(heading: str) -> str:
    """The horizon whose times a heading such as ``Layer_1_twtt`` or ``twt_bed`` names, or ""."""
    bare = _BRACKETED.sub(" ", heading)
    if not _TWO_WAY.search(bare) or _NO_LAYER.search(" ".join(words_of(bare))):
        return ""
    bare = re.sub(rf"[_ /]+(in[_ ]+)?({'|'.join(PER_SECOND)})\s*$", "", bare)
    layer = _TWO_WAY.sub("", bare).strip(" _-.:/")
    return "" if layer.lower() in UNITS else layer


def is_of_layer(heading: str, horizon: str) -> bool:
    """Whether ``horizon`` is a layer's name or number in this heading, or the whole heading."""
    words = words_of(layer_of(heading))
    forms = words, [word for word in words if word != "layer"], words_of(heading)
    return bool(words) and words_of(horizon) in forms


def spellings_of(columns: Sequence[str]) -> dict[str, str]:
    """The column that each of the best names of these ``columns`` stands for."""
    usual = {_NAMES.get(column, column): column for column in reversed(columns)}
    others = {name: usual[column] for name, column in _NAMES.items() if column in usual}
    return others | {column: column for column in columns}
