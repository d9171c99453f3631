"""Opening whatever is to be shown, and handing it to what describes its kind."""

import io
import os
import stat
from pathlib import Path
from typing import Any

from slantwave.common.errors import InputError
from slantwave.common.inputs import PathLike, named, open_input
from slantwave.common.volumes import Volume
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.programs.recordings import planned, recorded
from slantwave.programs.show import tables
from slantwave.programs.show.cubes import show_cube
from slantwave.programs.show.facts import Shown, noting_refusal
from slantwave.programs.show.kinds import Told, kind_of_rsf, kind_of_segy, kind_of_text
from slantwave.programs.show.models import cube_of_model, show_model
from slantwave.programs.show.traces import show_traces
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.segy.paths import names_files, paths_of
from slantwave.recordings.segy.telling import is_rsf, is_segy
from slantwave.recordings.traces import Traces
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import CubeReader, cube_of
from slantwave.rsf.reader import Reader
from slantwave.tables.exports import as_plain_table
from slantwave.tables.text import blocks_of_lines

_CUBES = ("image", "map", "cube")
_FIRST_LINES = 200
"""A table's headings are looked for in this many lines."""


def look_at(data: Any, given: Given) -> Shown:
    """All that can be found of ``data``, or with none of the file of ``segy=`` or of ``head=``.

    A refusal that leaves nothing to say is raised.
    """
    if data is not None and "segy" in given:
        raise InputError("both a file and segy= are given; leave one out")
    if data is None and "segy" not in given:
        if "head" not in given:
            raise InputError("there is nothing to show; give the name of a file first")
        shown = Shown(_name_of(given.head))
        show_traces(shown, planned(Job(given)), given)
        return shown
    shown = Shown(_name_of(given.segy if data is None else data))
    if isinstance(data, Traces):
        show_traces(shown, recorded(Job(given, data)), given)
    elif data is None or (source := _opened(data)) is None:
        _show_segy(shown, data, given)
    elif isinstance(source, Reader):
        _show_rsf(shown, source, given)
    else:
        told = kind_of_text([str(given.columns)] if isinstance(given.columns, str) else source)
        shown.facts["form"] = "text"
        _show_table(shown, data, _decided(shown, told, given), given)
    return shown


def _name_of(data: Any) -> str:
    if isinstance(data, Reader):
        return data.name
    if isinstance(data, list | tuple) and names_files(data):
        return ",".join(map(os.fspath, data))
    return named("", data)


def _opened(data: Any) -> Reader | list[str] | None:
    """An RSF file or a cube, which can be read again; a text's first lines; or None for SEG-Y."""
    if not names_files(data):
        return _rereadable(open_rsf("", cube_of_model(data) if isinstance(data, Volume) else data))
    if not (isinstance(data, str | os.PathLike) and os.path.lexists(data)):
        if isinstance(data, list | tuple) or paths_of("", data) != [os.fspath(data)]:
            return None
    stream = open_input(data, name := named("", data))
    if is_rsf(data, stream):
        return _rereadable(Reader(stream, name, Path(data).parent))
    with stream:
        return None if is_segy(data, stream) else _first_lines(stream, name)


def _rereadable(source: Reader) -> Reader:
    if source.is_seekable:
        return source
    return CubeReader(cube_of(source.read_raw([source.size]), source.header), source.name)


def _first_lines(stream: io.BufferedReader, name: str) -> list[str]:
    if not stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
        raise InputError(f"{name} is a pipe or a device; save it as a file first")
    try:
        return next(as_plain_table(blocks_of_lines(stream), False))[:_FIRST_LINES]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _decided(shown: Shown, told: Told, given: Given) -> str:
    """The kind that ``kind=`` gives, or else that which was ``told``, with the reason for that."""
    if "kind" in given:
        return str(given.kind)
    shown.facts["taken so as"] = told.reason
    return told.kind


def _show_segy(shown: Shown, path: Any, given: Given) -> None:
    recording = recorded(Job(given, path))
    file = recording.source
    assert isinstance(file, SegyFile)
    shown.facts["form"] = ", ".join(file.facts)
    is_placed = "head" in given or "sort" in given or "words" in given
    kind = _decided(shown, Told("traces") if is_placed else kind_of_segy(file), given)
    if kind == "traces":
        show_traces(shown, recording, given)
    elif kind in ("model", "image"):
        show_model(shown, given.segy if path is None else path, kind, given)
    else:
        raise InputError(f"SEG-Y and SU hold no {kind}; give kind=traces, image or model")
    if given.verb:
        shown.facts["text"] = "\n".join(filter(str.strip, file.text.splitlines()))


def _show_rsf(shown: Shown, source: Reader, given: Given) -> None:
    if not isinstance(source, CubeReader):
        shown.facts["form"] = f"RSF, {source.dtype.name} samples"
    is_placed = "head" in given or "sort" in given
    kind = _decided(shown, Told("traces") if is_placed else kind_of_rsf(source), given)
    if kind == "traces":
        show_traces(shown, recorded(Job(given, source)), given)
    elif kind in _CUBES:
        show_cube(shown, source, kind, given)
    else:
        _show_table(shown, source, kind, given)


def _show_table(shown: Shown, table: PathLike | Reader, kind: str, given: Given) -> None:
    """Show a file of rows, or a model, which may be one."""
    if kind in ("traces", *_CUBES):
        raise InputError(f"{shown.name} is text, and holds no {kind}; leave out kind=")
    if kind == "model":
        show_model(shown, table, kind, given)
    elif kind == "stations":
        show_traces(shown, planned(Job(given), head=table), given)
    else:
        with noting_refusal(shown):
            tables.show_table(shown, table, kind, given)
