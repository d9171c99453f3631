"""Checks that the units which headers state agree. Nothing is converted behind a user's back."""

from collections.abc import Iterator

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.fields import Field

UNITS = {
    spelling: spellings.split()[0]
    for spellings in (
        "m meter meters metre metres",
        "km kilometer kilometers kilometre kilometres",
        "ft foot feet",
        "kft",
        "cm",
        "mm",
        "s sec secs second seconds",
        "ms msec msecs millisecond milliseconds",
        "us µs μs usec µsec μsec microsecond microseconds",  # the micro sign, and the letter mu
        "ns nsec nanosecond nanoseconds",
        "deg degree degrees ° dd",
    )
    for spelling in spellings.split()
}
"""The symbol of each unit, by its spellings in lower case."""

LENGTHS = ("m", "km", "ft", "kft", "cm", "mm")
PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}


def symbol_of(spelling: str) -> str:
    """The usual symbol of a unit, or the ``spelling`` itself if that is not known."""
    return UNITS.get(spelling.strip().lower(), spelling)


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
            "convert one of them, or correct its unit with sfput"
        )
    return next(iter(found), "")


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
            yield f"the {item.label} axis" if item.label else "an axis", item.unit
        elif item is not None:
            for symbol, axis in (("z", item.z), ("x", item.x)):
                if axis.n > 1:
                    yield f"the {symbol} axis of {item.name}", axis.unit
            length, per, _ = item.unit.partition("/s")
            if per:
                yield f"the velocity in {item.name}", length
