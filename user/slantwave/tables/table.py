"""A table of rows, which may begin with a line's number."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.units import LENGTHS, symbol_of
from slantwave.tables.layout import Layout
from slantwave.tables.text import shown

PICKS = ("line", "sx", "sy", "rx", "ry", "t")


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of doubles, the names of their lines by number, and the units stated for them.

    ``values`` has the ``columns``, and ``others`` the optional ones that were found, of which a
    horizon is an index into ``horizons``. Those that were ``noted`` go by their headings. ``rows``
    says where in a file of text each row is, counting its lines from 1, and such a file has a
    ``layout``.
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
    layout: Layout | None = None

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

    @property
    def by_name(self) -> dict[str, Floats]:
        """Every column that was read."""
        return dict(zip(self.columns, self.values.T, strict=True)) | dict(self.others)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column that states one."""
        return self.layout.stated if self.layout else {}

    def take(self, kept: Mask) -> "Table":
        """The rows that are ``kept``."""
        rows = np.arange(1, len(kept) + 1) if self.rows is None else self.rows
        others, noted = (
            {k: v[kept] for k, v in each.items()} for each in (self.others, self.noted)
        )
        return replace(self, values=self.values[kept], others=others, rows=rows[kept], noted=noted)

    def place_of(self, row: int) -> str:
        """Where a row is in its file, for a message."""
        return f"row {row + 1 if self.rows is None else self.rows[row]}"

    def line_of(self, row: int) -> str:
        """The name of the line that a row begins with and where that row is, for a message."""
        number = self.values[row, 0]
        name = shown(self.names[number]) if number in self.names else f"{number:g}"
        return f"line {name}, on {self.place_of(row)},"
