"""The outputs of a program or a call whose names ask for another format than RSF or CSV."""

import io
import os
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.machine.staging import writing
from slantwave.recordings.exports.formats import ExportFile
from slantwave.rsf.header import Header
from slantwave.rsf.memory import CubeReader, TableWriter, header_of
from slantwave.rsf.reader import Reader
from slantwave.rsf.writer import Writer


class ExportedCube(Writer):
    """Gathers samples as RSF in a nameless file beside ``path``, and exports them once whole.

    That is before any output of the run is put in place, so a failure spares them all.
    """

    is_standard_output = False

    def __init__(self, path: Path, name: str, program: str, previous: Header | None) -> None:
        self._file = ExportFile(path, name)
        with writing(name), tempfile.TemporaryFile(dir=self._file.staged.path.parent) as spool:
            super().__init__(io.FileIO(os.dup(spool.fileno()), "r+"), None, program, previous)

    def require_fit(self, axes: Sequence[Axis], keys: Mapping[str, object]) -> None:
        """Refuse a format that cannot hold a cube with these ``axes`` and ``keys``."""
        self._file.plan(header_of(self._previous, self._program, axes, keys))

    def start(
        self,
        axes: Sequence[Axis],
        further: Sequence[Axis] = (),
        *,
        dtype: DTypeLike = np.float32,
        keys: Mapping[str, object] | None = None,
        allow_nan: bool = False,
    ) -> None:
        """As `Writer.start`, if the format can hold the cube and the disk has room."""
        self.require_fit([*axes, *further], keys or {})
        super().start(axes, further, dtype=dtype, keys=keys, allow_nan=allow_nan)
        self.require_room()

    def write(self, values: ArrayLike) -> None:
        """As `Writer.write`. The last samples set off the export."""
        super().write(values)
        if not self._missing and not self._stream.closed:
            super().finish()
            self._stream.seek(0)
            with closing(Reader(io.BufferedReader(self._stream), "the result", None)) as source:
                self._file.write(source)

    def finish(self) -> None:
        """Put the file in place."""
        if not self._stream.closed:
            raise RuntimeError("fewer samples were written than the header announced")
        self._file.finish()

    def abandon(self) -> None:
        """Take back what has been written."""
        self._stream.close()
        self._file.abandon()


class ExportedTable(TableWriter):
    """A table that goes to ``path`` with these header ``keys``."""

    is_standard_output = False

    def __init__(self, path: Path, name: str, keys: Mapping[str, object]) -> None:
        self._file, self._keys = ExportFile(path, name), {k: str(v) for k, v in keys.items()}
        try:
            self._file.plan(header_of(None, "python", [Axis(1, label="Column")], keys))
        except BaseException:
            self.abandon()
            raise

    def write(self, columns: Sequence[str], rows: Floats, names: Mapping[float, str]) -> None:
        """Export the ``rows``. With none there is one of NaN, since an axis cannot be empty."""
        super().write(columns, rows if len(rows) else np.full((1, len(columns)), np.nan), names)
        cube = replace(self.cube, keys={**self._keys, **self.cube.keys})
        self._file.write(CubeReader(cube, "the table"))

    def finish(self) -> None:
        """Put the file in place."""
        self._file.finish()

    def abandon(self) -> None:
        """Take back what has been written."""
        self._file.abandon()
