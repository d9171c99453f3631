"""A table of rows, which may begin with a line's number, and the checks on its units."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import require_choice
from slantwave.common.errors import InputError
from slantwave.common.units import length_unit
from slantwave.tables.headings import SECONDS
from slantwave.tables.text import shown

PICKS = ("line", "sx", "sy", "rx", "ry", "t")

_LONGEST_TIME = 60.0  # seconds: the echo from the Moho takes a third of this
_SLOWEST = 0.03  # of offset over time: degrees per second stay below it, km/s above


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of doubles, the names of their lines by number, and the units stated for them.

    ``others`` holds the optional columns that were found, and ``rows`` where in a file of text each
    row is, counting its lines from 1.
    """

    values: Floats
    names: Mapping[float, str]
    unit: str = ""
    time_unit: str = ""
    others: Mapping[str, Floats] = field(default_factory=dict)
    rows: Integers | None = None

    @classmethod
    def from_rsf(cls, values: Floats, keys: Mapping[str, str]) -> "Table":
        """The table in an RSF file, whose header may name its lines as `keys` does."""
        numbered = (re.fullmatch(r"line(-?[0-9]{1,15})", key) for key in keys)
        names = {float(found[1]): keys[found[0]] for found in numbered if found}
        return cls(values, names, length_unit(Axis(1, unit=keys.get("unit", ""))))

    @property
    def keys(self) -> dict[str, str]:
        """The header keys that name the lines, such as ``line3="EW-12"``."""
        named = sorted(self.names.items())
        return {f"line{code:.0f}": name for code, name in named if name != f"{code:.0f}"}

    def line_of(self, row: int) -> str:
        """The name of the line that a row begins with and where that row is, for a message."""
        number = self.values[row, 0]
        name = shown(self.names[number]) if number in self.names else f"{number:g}"
        return f"line {name}, on row {row + 1 if self.rows is None else self.rows[row]},"


def in_seconds(picks: Table, tunit: str | None, unit: str | None) -> Table:
    """``picks`` with the times in seconds. Refuses units that are in doubt."""
    if tunit is not None:
        require_choice("tunit", tunit, SECONDS)
    for key, given, stated in (("tunit", tunit, picks.time_unit), ("unit", unit, picks.unit)):
        if given and stated and given != stated:
            raise InputError(f"{key}={given}, but the picks say {stated}; correct one of them")
    values, tunit, unit = picks.values, tunit or picks.time_unit, unit or picks.unit
    if not tunit and (typical := np.median(values[:, -1])) > _LONGEST_TIME:
        raise InputError(
            f"the times are about {typical:.4g}, which looks like milliseconds; "
            "give tunit=ms, or tunit=s if they are seconds"
        )
    if tunit == "ms":
        values[:, -1] /= 1000
    if not unit and _look_like_degrees(values):
        raise InputError(
            "the coordinates look like longitudes and latitudes; project them to metres, as UTM "
            "does, or if they are lengths give their unit=, and check that the times are seconds"
        )
    return replace(picks, unit=unit, time_unit="s")


def _look_like_degrees(picks: Floats) -> bool:
    if picks[:, 1:5].max() > 360 or picks[:, 1:5].min() < -360:
        return False
    offset = np.hypot(picks[:, 3] - picks[:, 1], picks[:, 4] - picks[:, 2])
    return bool(offset.any() and (offset < _SLOWEST * picks[:, -1]).mean() > 0.9)
