"""A table written as CSV, all or nothing."""

import io
import os
import re
import stat
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.common.machine.progress import track

_ROWS_AT_ONCE = 20_000
_FORMATS = {
    **dict.fromkeys(["nx", "ny", "nz", "vel"], "%.9g"),
    **dict.fromkeys(["misfit", "zerror", "xyerror", "shift", "error"], "%.4g"),
    **dict.fromkeys(["pick", "leg"], "%d"),
    "line": "%s",
}
"""Any other column is written with every digit that it has."""


class Run(Protocol):
    """A running program, which finishes its ``writers`` if it succeeds and abandons them if not."""

    writers: list[Any]

    def protect_inputs(self, key: str, path: str) -> None:
        """Refuse an output that would overwrite an input."""


class CsvOutput:
    """The file ``key=path``. It is empty until the run has succeeded, and then whole."""

    is_standard_output = False

    def __init__(self, key: str, path: str, run: Run) -> None:
        run.protect_inputs(key, path)
        self._partial: Path | None = None
        try:
            self._target = target = io.FileIO(path, "w")
            if os.path.sameopenfile(target.fileno(), 1) and not (
                target.isatty() or _is_null(target)
            ):
                raise InputError(f"{key}={path} is the standard output; give it another name")
            if any(other.shares_file_with(target) for other in run.writers):
                raise InputError(f"{key} goes to the file of another output; rename it")
            if stat.S_ISREG(mode := os.fstat(target.fileno()).st_mode):
                self._path = Path(path).resolve()
                self._partial = self._path.with_name(f".csv{os.urandom(6).hex()}.partial")
                target = io.FileIO(self._partial, "x")
                with suppress(OSError):
                    self._partial.chmod(stat.S_IMODE(mode))
        except InputError:
            raise
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(
                f"{key}={path} cannot be written ({reason}); choose another name"
            ) from None
        self._stream = io.BufferedWriter(target)
        run.writers.append(self)

    def shares_file_with(self, stream: io.FileIO) -> bool:
        """Whether ``stream`` is open on the ordinary file that this table goes to."""
        return bool(self._partial) and os.path.sameopenfile(stream.fileno(), self._target.fileno())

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
        if self._partial is not None:
            self._partial = self._partial.replace(self._path)

    def abandon(self) -> None:
        """Take back what has been written."""
        with suppress(OSError):
            if self._partial is not None:
                self._partial.unlink()


def _is_null(stream: io.FileIO) -> bool:
    return os.path.samestat(os.fstat(stream.fileno()), Path(os.devnull).stat())


def _as_text(name: str) -> str:
    """A cell that no spreadsheet takes for a formula and no reader for a comment."""
    if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", name):
        return name
    guard = "'" if name.lstrip().startswith(("=", "+", "-", "@")) else ""
    return '"' + guard + name.replace('"', '""') + '"'
