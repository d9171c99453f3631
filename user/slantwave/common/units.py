"""Checks that the units which headers state agree. Nothing is converted behind a user's back."""

import re
from collections.abc import Iterator

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field

UNITS = {
    spelling: spellings.split()[0]
    for spellings in (
        "m meter meters metre metres mtr mtrs",
        "km kilometer kilometers kilometre kilometres",
        "ft foot feet ftus usft",
        "kft",
        "cm",
        "mm",
        "s sec secs second seconds",
        "ms msec msecs millisecond milliseconds",
        # With the micro sign, and with the letter mu.
        "us µs μs usec usecs microsec µsec μsec microsecond microseconds",
        "ns nsec nanosecond nanoseconds",
        "deg degree degrees ° dd",
        "rad rads radian radians",
    )
    for spelling in spellings.split()
}
"""The symbol of each unit, by its spellings in lower case."""

METRES = {"m": 1.0, "km": 1e3, "ft": 0.3048, "kft": 304.8, "cm": 0.01, "mm": 1e-3}
LENGTHS = tuple(METRES)
PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}

_RUN_TOGETHER = {"fps": "ft/s", "mps": "m/s", "kmps": "km/s", "kfps": "kft/s", "ms-1": "m/s"}
_RUN_TOGETHER |= {"uspf": "us/ft", "usft": "us/ft", "usf": "us/ft", "uspm": "us/m", "usm": "us/m"}
_INVERSE = re.compile(r"(.+?)[ .*·_]*(s|sec|ft|m|km) ?(?:\^|\*\*)?[({]?-1[)}]?")
"""A quotient written with a power, as in "m s-1" and "m.s^-1"."""


def symbol_of(spelling: str) -> str:
    """The usual symbol of a unit, or the ``spelling`` itself if that is not known."""
    return UNITS.get(spelling.strip().lower(), spelling)


def ratio_of(spelling: str) -> tuple[str, str]:
    """The symbols above and below the line of a unit such as "FT/SEC", "fps" or "m s-1".

    Both are "" if it is no quotient.
    """
    text = spelling.strip(" ()[]").lower().translate(str.maketrans("⁻¹−", "-1-"))
    text = _RUN_TOGETHER.get(text, text)
    inverse = _INVERSE.fullmatch(spelling.lower().strip()) or _INVERSE.fullmatch(text)
    parts = inverse.groups() if inverse else re.split(r"/|[ _-]per[ _-]", text)
    if len(parts) != 2:
        return "", ""
    words = parts[0].strip(" ."), parts[1].strip(" .").partition(" ")[0]  # a remark may follow
    above, below = (symbol_of("ft" if word == "f" else word) for word in words)
    return above, below


def length_unit(*stated: Axis | Field | None) -> str:
    """The one length unit that these axes and fields state, or "" if none does."""
    found: dict[str, str] = {}
    for where, spelling in _statements(stated):
        if (unit := symbol_of(spelling)) in LENGTHS:
            found.setdefault(unit, where)
    if len(found) > 1:
        (one, here), (other, there) = list(found.items())[:2]
        raise InputError(
            f"{here} is in {one} but {there} is in {other}; "
            "convert one of them, or correct its unit (in an RSF file, with sfput)"
        )
    return next(iter(found), "")


def warn_unless_speed(velocity: Field) -> None:
    """Warn of a field in memory whose unit is that of a slowness, or is not per second."""
    above, below = ratio_of(velocity.unit)
    if (above in PER_SECOND and below in LENGTHS) or PER_SECOND.get(below, 1) != 1:
        warn(
            f"{velocity.name} is in {velocity.unit}, but is taken as lengths per second; "
            "convert it, or correct its unit"
        )


def require_seconds(time: Axis) -> None:
    """Refuse a time axis whose header says that it is not in seconds."""
    unit = symbol_of(time.unit).strip().lower()
    if unit != "s" and unit in (*PER_SECOND, *LENGTHS, "hz"):
        raise InputError(
            f"the time axis is in {time.unit}; put time in seconds on axis 1 "
            "(sfput o1= d1= unit1=s, or sftransp)"
        )


def _statements(stated: tuple[Axis | Field | None, ...]) -> Iterator[tuple[str, str]]:
    for item in stated:
        if isinstance(item, Axis):
            # A lone sample that is named as a file or a parameter stands for that, and is no axis.
            is_file = item.n == 1 and any(mark in item.label for mark in "=.")
            axis = f"the {item.label} axis" if item.label else "an axis"
            yield item.label if is_file else axis, item.unit
        elif item is not None:
            for symbol, along in (("z", item.z), ("x", item.x)):
                if along.n > 1:
                    yield f"the {symbol} axis of {item.name}", along.unit
            length, time = ratio_of(item.unit)
            if time in PER_SECOND:
                yield f"the velocity in {item.name}", length
