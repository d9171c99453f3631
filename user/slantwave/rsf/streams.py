"""The files of a running program, which its command line names."""

import io
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import overload

import numpy as np
from numpy.typing import DTypeLike

from slantwave.common.axes import Axis, shape_of
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.common.models import field_of, volume_of
from slantwave.common.volumes import Volume
from slantwave.rsf import locations, words
from slantwave.rsf.parameters import to_number
from slantwave.rsf.reader import Reader, open_header
from slantwave.rsf.runner import DryRunComplete, current
from slantwave.rsf.writer import Writer, create_header


class Input(Reader):
    """Standard input, whose history the outputs continue, or the file that ``tag=`` names.

    If that has been opened already, to see what it holds, give it as ``stream``. If ``tag=``
    lists several files, give the ``path`` of one.
    """

    def __init__(
        self, tag: str | None = None, stream: io.BufferedReader | None = None, path: str = ""
    ) -> None:
        run = current.get()
        if tag is not None:
            path = path or run.par.string(tag)
            name = f"{tag}={path}"
            super().__init__(stream or open_header(Path(path), name), name, Path(path).parent)
        elif locations.is_idle(0):
            raise InputError("there is no input; give an RSF file as < file.rsf, or a pipe")
        else:
            header = locations.path_of(0)
            stream = open(0, "rb", closefd=False)  # noqa: SIM115 (read until the program ends)
            super().__init__(stream, "the input", header.parent if header else None)
            run.history = self.header
        run.inputs += [os.fstat(stream.fileno()) for stream in self._streams]


class Output(Writer):
    """Standard output, or the file that ``tag=`` names. Open it after the inputs."""

    def __init__(self, tag: str | None = None) -> None:
        run = self._run = current.get()
        if tag is not None:
            path = run.par.string(tag)
            run.protect_inputs(tag, path)
            stream = create_header(Path(path), f"{tag}={path}")
            chosen = None
        elif os.isatty(1):
            raise InputError("the output is binary; send it to a file as > file.rsf, or to a pipe")
        else:
            stream = io.FileIO(1, "w", closefd=False)
            chosen = run.par.string("out", None) or run.par.string("--out", None)
        if not locations.is_regular(stream.fileno()) or chosen == "stdout":
            binary = None
        else:
            prefix = locations.datapath(run.par.string("datapath", None))
            header = locations.path_of(stream.fileno())
            binary = chosen or locations.binary_for(header, prefix, run.program)
        if any(other.shares_file_with(stream) for other in run.writers):
            raise InputError(f"{tag or 'the output'} goes to the file of another output; rename it")
        super().__init__(stream, binary, run.program, run.history)
        run.writers.append(self)

    def start(
        self,
        axes: Sequence[Axis],
        further: Sequence[Axis] = (),
        *,
        dtype: DTypeLike = np.float32,
        keys: Mapping[str, object] | None = None,
        allow_nan: bool = False,
    ) -> None:
        """As `Writer.start`. Under ``--dryrun=y``, starting standard output ends the program."""
        self._run.report_misspellings()
        super().start(axes, further, dtype=dtype, keys=keys, allow_nan=allow_nan)
        if self.is_standard_output and self._run.par.bool("--dryrun", False):
            self.finish_header()
            raise DryRunComplete
        self.require_room()


@overload
def field(key: str, text: str, *, over_depth: bool = True) -> Field: ...
@overload
def field(key: str, text: None, *, over_depth: bool = True) -> None: ...
def field(key: str, text: str | None, *, over_depth: bool = True) -> Field | None:
    """The physical parameter ``key=text``: a number, or the RSF file that it names.

    Unless it is a model ``over_depth``, its labels are not read.
    """
    if text is None:
        return None
    if words.is_number(text):
        return as_field(to_number(key, text), key)
    source = _named(key, text)
    axes = [axis if over_depth else Axis(axis.n, axis.o, axis.d) for axis in source.axes]
    # sfspike labels axis 1 as time, and people build models on it without relabelling them.
    trusted = all(entry.program != "sfspike" for entry in source.header.history)
    return field_of(source.columns(), axes, source.name, source.keys.get("unit", ""), trusted)


def volume(key: str, text: str | None) -> Volume | Field | None:
    """As `field`, for a parameter that may vary over a map too."""
    if text is None or words.is_number(text):
        return field(key, text)
    source = _named(key, text)
    values = source.read(shape_of(source.axes))
    return volume_of(values, source.axes, source.name, source.keys.get("unit", ""))


def _named(key: str, text: str) -> Input:
    if not os.path.exists(text):  # noqa: PTH110 (Path.exists raises on a name too long)
        raise InputError(
            f"{key}={words.shown(text)} is neither a number nor a file; give one or the other"
        )
    return Input(key, path=text)
