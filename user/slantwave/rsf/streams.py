"""The files of a running program, which its command line names."""

import io
import os
import shlex
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import listed, named, open_input
from slantwave.rsf import locations
from slantwave.rsf.reader import Reader
from slantwave.rsf.runner import DryRunComplete, Run, current
from slantwave.rsf.writer import Writer, create_header

_FOREIGN = {".su", ".csv", ".xyz", ".grd", ".asc", ".shp", ".npy", ".mat", ".h5", ".png", ".pdf"}
"""Endings that promise a format in which no cube is written."""


class Input(Reader):
    """Standard input, whose history the outputs continue, or the file that ``tag=`` names."""

    def __init__(self, tag: str | None = None) -> None:
        run, self._streams = current.get(), []  # a refused input is closed too
        if tag is not None:
            path = run.par.string(tag)
            name = named(tag, path)
            super().__init__(open_input(path, name), name, Path(path).parent)
        elif locations.is_idle(0):
            raise InputError("there is no input; give an RSF file as < file.rsf, or a pipe")
        else:
            header = locations.path_of(0)
            stream = open(0, "rb", closefd=False)  # noqa: SIM115 (read until the program ends)
            name = "the input"
            super().__init__(listed(stream, name), name, header.parent if header else None)
            run.history = self.header
            if header is None and (upstream := locations.last_binary(self.header)):
                run.ledger.enter_input(upstream, "the binary that the pipe is fed from")


class Output(Writer):
    """Standard output, or the file ``tag=path``. Open it after the inputs."""

    def __init__(self, tag: str | None = None, path: str = "") -> None:
        run = self._run = current.get()
        if tag is not None:
            path = path or run.par.string(tag)
            run.ledger.claim(Path(path), name := f"{tag}={path}", tag)
            stream, chosen = create_header(Path(path), name), None
        elif os.isatty(1):
            raise InputError("the output is binary; send it to a file as > file.rsf, or to a pipe")
        else:
            stream = io.FileIO(1, "w", closefd=False)
            chosen = run.par.string("out", None) or run.par.string("--out", None)
        if header := locations.path_of(stream.fileno()):
            _require_honest_ending(header)
        if not locations.is_regular(stream.fileno()) or chosen == "stdout":
            binary = None
        else:
            binary = chosen or _free_binary(run, header)
            run.ledger.claim(Path(binary), f"out={binary}" if chosen else f"the binary {binary}")
        if chosen and (promised := locations.format_of(chosen)):
            raise InputError(
                f"out={chosen} would hold bare samples, and not {promised}; leave out out=, "
                + _how_to_export(Path(chosen))
            )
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


def _free_binary(run: Run, header: Path | None) -> str:
    """The usual name of the binary of ``header``, or a new one if that holds other data.

    A header that was renamed still has its binary under the old name.
    """
    prefix = locations.datapath(run.par.string("datapath", None))
    usual = locations.binary_for(header, prefix, run.program)
    is_taken = run.ledger.use_of(Path(usual)) or locations.holds_source(usual, run.history, header)
    return locations.binary_for(None, prefix, run.program) if is_taken else usual


def _require_honest_ending(header: Path) -> None:
    """Refuse an RSF header under a name that `slantwave.export` would fill; warn of the like."""
    if promised := locations.format_of(header):
        raise InputError(
            f"{header.name} would hold an RSF header, and not {promised}; " + _how_to_export(header)
        )
    if header.suffix.lower() in _FOREIGN:
        warn(f"{header.name} is written as RSF, whatever its ending; end its name in .rsf")


def _how_to_export(path: Path) -> str:
    """A remedy, by way of a header whose name is free: the shell would empty one in use."""
    target = Path(os.path.relpath(path))
    names = (target.with_name(f"{target.stem}{number or ''}.rsf") for number in count())
    header = shlex.quote(str(next(name for name in names if not os.path.lexists(name))))
    command = f"python -m slantwave export {header} {shlex.quote(str(target))}"
    return f"send the output to {header}, and run {command}"
