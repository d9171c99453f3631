"""A table written as CSV, all or nothing."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from slantwave.common.arrays import Floats
from slantwave.common.machine.progress import track
from slantwave.common.machine.staging import StagedFile, writing

_ROWS_AT_ONCE = 20_000
_FORMATS = {
    **dict.fromkeys(["nx", "ny", "nz", "vel"], "%.9g"),
    **dict.fromkeys(["misfit", "zerror", "xyerror", "shift", "error"], "%.4g"),
    **dict.fromkeys(["pick", "leg"], "%d"),
    "line": "%s",
}
"""Any other column is written with every digit that it has."""


class CsvOutput:
    """The file at ``path``, which messages call ``name``. It is replaced only by a whole table."""

    is_standard_output = False

    def __init__(self, path: Path, name: str) -> None:
        self._staged = StagedFile.over(path, name)
        with writing(name):
            self._stream = self._staged.path.open("wb")
            if not path.exists():  # as a header is, a new table is empty until it is whole
                path.touch()

    def write(self, columns: Sequence[str], rows: Floats, names: Mapping[float, str]) -> None:
        """Write the headings and the rows, with the ``names`` of any lines for their numbers."""
        line = columns.index("line") if "line" in columns else None
        codes = set() if line is None else set(rows[:, line].tolist())
        cells = {code: _as_text(names.get(code, f"{code:.15g}")) for code in codes}
        pattern = ",".join(_FORMATS.get(column, "%r") for column in columns) + "\n"
        self._stream.write(",".join(columns).encode() + b"\n")
        firsts = range(0, len(rows), _ROWS_AT_ONCE)
        for first in track(firsts, len(firsts), "block"):
            block = rows[first : first + _ROWS_AT_ONCE].astype(object)
            if line is not None:
                block[:, line] = [cells[code] for code in block[:, line]]
            text = pattern * len(block) % tuple(block.ravel())
            self._stream.write(text.encode("utf-8", "surrogateescape"))
        self._stream.flush()

    def finish(self) -> None:
        """Put the table in place."""
        self._stream.close()
        self._staged.finish()

    def abandon(self) -> None:
        """Take back what has been written."""
        self._staged.abandon()
        with suppress(OSError):
            self._stream.close()


def _as_text(name: str) -> str:
    """A cell that no spreadsheet takes for a formula and no reader for a comment."""
    if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", name):
        return name
    guard = "'" if name.lstrip().startswith(("=", "+", "-", "@")) else ""
    return '"' + guard + name.replace('"', '""') + '"'
