"""A table of rows, which may begin with a line's number."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from slantwave.common.arrays import Floats, Integers
from slantwave.common.units import LENGTHS, symbol_of
from slantwave.tables.text import shown

PICKS = ("line", "sx", "sy", "rx", "ry", "t")


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of doubles, the names of their lines by number, and the units stated for them.

    ``values`` has the ``columns``, and ``others`` the optional ones that were found, of which a
    horizon is an index into ``horizons``. Those that were ``noted`` go by their headings. ``rows``
    says where in a file of text each row is, counting its lines from 1.
    """

    values: Floats
    names: Mapping[float, str]
    unit: str = ""
    time_unit: str = ""
    others: Mapping[str, Floats] = field(default_factory=dict)
    rows: Integers | None = None
    columns: tuple[str, ...] = ()
    horizons: Sequence[str] = ()
    noted: Mapping[str, Floats] = field(default_factory=dict)

    @classmethod
    def from_rsf(
        cls, values: Floats, keys: Mapping[str, str], columns: Sequence[str] = ()
    ) -> "Table":
        """The table in an RSF file, whose header may name its lines as `keys` does."""
        numbered = (re.fullmatch(r"line(-?[0-9]{1,15})", key) for key in keys)
        names = {float(found[1]): keys[found[0]] for found in numbered if found}
        unit = symbol_of(keys.get("unit", ""))
        return cls(values, names, unit if unit in (*LENGTHS, "deg") else "", columns=tuple(columns))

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
