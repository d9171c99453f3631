"""The files of a running program, which its command line names."""

import io
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.inputs import listed, named, open_input
from slantwave.rsf import locations
from slantwave.rsf.reader import Reader
from slantwave.rsf.runner import DryRunComplete, current
from slantwave.rsf.writer import Writer, create_header


class Input(Reader):
    """Standard input, whose history the outputs continue, or the file that ``tag=`` names."""

    def __init__(self, tag: str | None = None) -> None:
        run = current.get()
        if tag is not None:
            path = run.par.string(tag)
            name = named(tag, path)
            super().__init__(open_input(path, name), name, Path(path).parent)
        elif locations.is_idle(0):
            raise InputError("there is no input; give an RSF file as < file.rsf, or a pipe")
        else:
            header = locations.path_of(0)
            stream = open(0, "rb", closefd=False)  # noqa: SIM115 (read until the program ends)
            super().__init__(listed(stream), "the input", header.parent if header else None)
            run.history = self.header


class Output(Writer):
    """Standard output, or the file ``tag=path``. Open it after the inputs."""

    def __init__(self, tag: str | None = None, path: str = "") -> None:
        run = self._run = current.get()
        if tag is not None:
            path = path or run.par.string(tag)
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
