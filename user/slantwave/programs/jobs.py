"""One run of a program's work: its parameters, its input, and where its outputs go."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from slantwave.common.axes import Axis
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError, note
from slantwave.programs.given import Given, path_of
from slantwave.programs.results import Result
from slantwave.programs.splitting import Split
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.locations import format_of, is_same_file
from slantwave.rsf.memory import CubeWriter, Sink, TableSink, TableWriter
from slantwave.rsf.reader import Reader
from slantwave.rsf.runner import current
from slantwave.rsf.streams import Output
from slantwave.tables.writing import CsvOutput

ROWS = (Axis(1, label="Column"),)
"""What `Job.extra` is told of the axes of a table."""


class Job:
    """A run from Python, whose input is ``data`` and whose outputs stay in memory.

    `commands` derives from it the run of a command, which has standard input and output instead.
    """

    is_at_terminal = False
    """Whether the main output would go to a terminal, where nobody can want it."""

    presumes_linear = False
    """Whether ``linear=y`` was not asked for, but only inferred from ``adj=``."""

    def __init__(self, given: Given, data: Any = None, survey: Any = None) -> None:
        self.given, self._data = given, data
        self._unused = {"data": data, "survey": survey}
        self._kept: dict[str, CubeWriter | TableWriter] = {}

    def take(self, argument: str) -> Any:
        """The caller's "data" or "survey", or None. One that is never taken is refused."""
        return self._unused.pop(argument, None)

    def has(self, argument: str) -> bool:
        """Whether there is such an argument to take, or for "data" an input to open."""
        return self._unused.get(argument) is not None

    @property
    def has_traces(self) -> bool:
        """Whether the data come with a survey, or are by their name a SEG-Y or SU file."""
        is_path = isinstance(self._data, str | os.PathLike)
        return hasattr(self._data, "survey") or (
            is_path and Path(self._data).suffix.lower() in (".sgy", ".segy", ".su")
        )

    @cached_property
    def input(self) -> Reader:
        """The input, whose header the outputs continue."""
        if not self.has("data"):
            raise InputError("there is no input; give a Cube, or the path of an RSF file, first")
        return self.continuing(open_rsf("", self.take("data")))

    @cached_property
    def split(self) -> Split:
        """What the input is a part of. Only a command's can have been split."""
        return Split()

    def leave_input(self, key: str, remedy: str) -> None:
        """Do without the input, for which the parameter ``key`` stands in. Giving both is named."""

    def is_input(self, given: object) -> bool:
        """Whether a file or an array is the very one that the job has as its input."""
        first = self.given.segy if "segy" in self.given else self._data
        return given is not None and (given is first or is_same_file(given, first))

    def continuing(self, source: Reader) -> Reader:
        """``source``, whose header the outputs are to continue."""
        current.get().history = source.header
        return source

    def output(self) -> Sink:
        """The main output. Open it after the inputs, and start it before the heavy work."""
        for argument, value in self._unused.items():
            if value is not None:
                raise InputError(f"these parameters leave no use for the {argument}; leave it out")
        return self._in_memory("")

    def extra(
        self, key: str, axes: Sequence[Axis] = (), keys: Mapping[str, object] | None = None
    ) -> Sink | None:
        """The output of the parameter ``key``, if that asks for one. Its ending is its format.

        For one that starts after the heavy work, give what is known of its ``axes`` and ``keys``,
        so that a format which cannot hold it is refused at once.
        """
        if key not in self.given:
            return None
        self.split.require_joined(key)
        if (path := path_of(key, getattr(self.given, key))) is None:
            return self._in_memory(key)
        if not format_of(path):
            return Output(key, path)
        from slantwave.recordings.exports.outputs import ExportedCube

        run = current.get()
        run.writers.append(cube := ExportedCube(*_claimed(key, path), run.program, run.history))
        if axes:
            cube.require_fit(axes, keys or {})
        return cube

    def table(self, key: str, keys: Mapping[str, object] | None = None) -> TableSink | None:
        """The table of the parameter ``key``, if that asks for one.

        As a file it is CSV, or by its ending netCDF, which holds the header ``keys`` too.
        """
        if key not in self.given:
            return None
        self.split.require_joined(key)
        if (path := path_of(key, getattr(self.given, key))) is None:
            kept = self._kept[key] = TableWriter()
            return kept
        if not format_of(path):
            current.get().writers.append(text := CsvOutput(*_claimed(key, path)))
            return text
        from slantwave.recordings.exports.outputs import ExportedTable

        current.get().writers.append(table := ExportedTable(*_claimed(key, path), keys or {}))
        return table

    @property
    def advises(self) -> bool:
        """Whether to say what looks wrong in an image. A solver's residuals always look wrong."""
        return not self.given.linear or self.presumes_linear

    def explain_linear(self, choice: str, parameter: str) -> None:
        """Say that a run made a ``choice`` to stay linear, unless the user asked for that."""
        if self.presumes_linear:
            note(
                f"adj= is given, as by a solver, so to stay linear this run {choice}; "
                f"leave out adj=, or choose with {parameter}= or linear="
            )

    def result(self) -> Result:
        """All that was kept in memory."""
        cubes: dict[str, Cube] = {key: writer.cube for key, writer in self._kept.items()}
        main = cubes.pop("")
        return Result(main.data, main.axes, main.keys, history=main.history, outputs=cubes)

    def _in_memory(self, key: str) -> CubeWriter:
        run = current.get()
        writer = self._kept[key] = CubeWriter(run.program, run.history)
        return writer


def _claimed(key: str, path: str) -> tuple[Path, str]:
    """The file of the output ``key=path``, which no other may then use, and its name."""
    current.get().ledger.claim(Path(path), name := f"{key}={path}", key)
    return Path(path), name
