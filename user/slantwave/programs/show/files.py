"""Opening whatever is to be shown, and handing it to what describes its kind."""

import io
import os
import re
import stat
import warnings
from pathlib import Path
from typing import Any, Literal

from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.inputs import PathLike, named, open_input
from slantwave.common.volumes import Volume
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.programs.recordings import planned, recorded
from slantwave.programs.show.cubes import show_cube
from slantwave.programs.show.facts import Shown, noting_refusal
from slantwave.programs.show.kinds import Told, kind_of_rsf, kind_of_segy, kind_of_text
from slantwave.programs.show.models import cube_of_model, show_log, show_model
from slantwave.programs.show.tables import show_table
from slantwave.programs.show.traces import show_stored, show_traces
from slantwave.recordings.models import volume
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.grids import described_by
from slantwave.recordings.recording import Recording
from slantwave.recordings.segy.file import SegyFile
from slantwave.recordings.segy.paths import names_files
from slantwave.recordings.segy.telling import is_rsf, is_segy
from slantwave.recordings.traces import Traces
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import CubeReader, cube_of
from slantwave.rsf.reader import Reader
from slantwave.tables.exports import as_plain_table
from slantwave.tables.text import blocks_of_lines

NAMING = ("segy", "head", "vp", "vs")
"""The parameters that may name what is shown, of which the first that is given does."""

_CUBES = ("image", "map", "cube")
_OF_TRACES = {"by", "gather", "nt", "dt", "ot"}
_FIRST_LINES = 200
"""A table's headings are looked for in this many lines."""

_BARE = "with no axes"
"""What the reader of models says of bare samples, before it gives the header to write."""


def look_at(data: Any, given: Given) -> Shown:
    """All that can be found of ``data``, or with none, of the file of a parameter of `NAMING`.

    A refusal that leaves nothing to say is raised.
    """
    key = next((key for key in NAMING if key in given), "")
    if data is not None and key == "segy":
        raise InputError("both a file and segy= are given; leave one out")
    if data is not None:
        key = ""
    elif not key:
        raise InputError("there is nothing to show; give the name of a file first")
    shown = Shown(_name_of(getattr(given, key) if key else data))
    if key == "head":
        show_traces(shown, planned(Job(given)), given)
    elif key == "segy":
        _show_segy(shown, recorded(Job(given)), given.segy, given)
    elif key:
        model = getattr(given, key)
        source = _opened(model)
        show_model(shown, source if isinstance(source, Reader) else model, key, given)
    elif isinstance(data, Traces):
        show_traces(shown, recorded(Job(given, data)), given)
    else:
        _show_file(shown, data, given)
    unused = given.changed & ({"at"} if shown.holds == "traces" else _OF_TRACES)
    if unused:
        warn(f"{'=, '.join(sorted(unused))}= has no use for {shown.holds}; leave it out")
    return shown


def _show_file(shown: Shown, data: Any, given: Given) -> None:
    try:
        source = _opened(data)
        recording = recorded(Job(given, data)) if source == "segy" else None
    except InputError:
        _advise_on_bare_samples(data)
        raise
    if recording:
        _show_segy(shown, recording, data, given)
    elif isinstance(source, Reader):
        told = Told("model") if isinstance(data, Field | Volume) else kind_of_rsf(source)
        _show_rsf(shown, source, told, given)
    elif isinstance(source, list):
        listed = given.columns if isinstance(given.columns, str) else ",".join(given.columns or ())
        shown.facts["form"] = "text"
        kind = _decided(shown, kind_of_text([listed] if listed else source), given)
        _show_table(shown, data, kind, given)
        if shown.refusal:
            shown.facts["begins"] = "\n".join(line.expandtabs()[:80] for line in source[:4])
    else:
        show_model(shown, data, "vp", given)


def _advise_on_bare_samples(data: Any) -> None:
    """If a file that cannot be opened is an array with no header, say which header to write."""
    if isinstance(data, str | os.PathLike) and os.path.isfile(data):  # noqa: PTH113 (any length)
        try:
            with warnings.catch_warnings(action="ignore"):
                volume("vp", data)
        except InputError as error:
            if _BARE in str(error):
                raise error from None


def _name_of(data: Any) -> str:
    if isinstance(data, Reader):
        return data.name
    if isinstance(data, list | tuple):
        return ",".join(named("", each) for each in data)
    return named("", data)


def _opened(data: Any) -> Reader | list[str] | Literal["segy", "model"]:
    """A cube or an RSF file, which can be read again; a text's first lines; or what else it is.

    A "model" is a header that names a model's file of another format.
    """
    if not names_files(data):
        is_model = isinstance(data, Field | Volume)
        return _rereadable(open_rsf("", cube_of_model(data) if is_model else data))
    if not isinstance(data, str | os.PathLike):
        return "segy"
    if not os.path.lexists(data) and re.search(r"[,*?[]", os.fspath(data)):
        return "segy"
    stream = open_input(data, name := named("", data))
    is_header = is_rsf(data, stream)
    if is_header and not described_by(ModelFile("", os.fspath(data), ""), stream):
        return _rereadable(Reader(stream, name, Path(data).parent))
    with stream:
        if is_header:
            return "model"
        return "segy" if is_segy(data, stream) else _first_lines(stream, name)


def _rereadable(source: Reader) -> Reader:
    if source.is_seekable:
        return source
    return CubeReader(cube_of(source.read_raw([source.size]), source.header), source.name)


def _first_lines(stream: io.BufferedReader, name: str) -> list[str]:
    if not stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
        raise InputError(f"{name} is a pipe or a device; save it as a file first")
    try:
        lines = next(as_plain_table(blocks_of_lines(stream), ()))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not any(map(str.strip, lines)):
        raise InputError(f"{name} is empty; check that whatever wrote it succeeded")
    return lines[:_FIRST_LINES]


def _decided(shown: Shown, told: Told, given: Given) -> str:
    """The kind that ``kind=`` gives, or else that which was ``told``, with the reason for that."""
    if "kind" in given:
        return str(given.kind)
    shown.facts["because"] = told.reason
    return told.kind


def _show_segy(shown: Shown, recording: Recording, path: Any, given: Given) -> None:
    file = recording.source
    assert isinstance(file, SegyFile)
    shown.facts["form"] = ", ".join(file.facts)
    is_placed = given.changed & {"head", "sort", "words"}
    kind = _decided(shown, Told("traces") if is_placed else kind_of_segy(file), given)
    if kind not in ("traces", "image", "model"):
        raise InputError(f"kind={kind} is not kept in SEG-Y or SU; give traces, image or model")
    if kind == "traces":
        show_traces(shown, recording, given)
    else:
        with noting_refusal(shown):
            show_model(shown, path, "vp", given, kind)
        if not shown.draw:
            show_stored(shown, recording, given)
    if given.verb:
        shown.facts["text"] = "\n".join(filter(str.strip, file.text.splitlines()))


def _show_rsf(shown: Shown, source: Reader, told: Told, given: Given) -> None:
    if not isinstance(source, CubeReader):
        shown.facts["form"] = f"RSF, {source.dtype.name} samples"
    is_placed = given.changed & {"head", "sort"} and told.kind != "image"
    kind = _decided(shown, Told("traces") if is_placed else told, given)
    if kind == "traces":
        show_traces(shown, recorded(Job(given, source)), given)
    elif kind == "model":
        show_model(shown, source, "", given)
    elif kind in _CUBES:
        show_cube(shown, source, kind, given)
    else:
        _show_table(shown, source, kind, given)


def _show_table(shown: Shown, table: PathLike | Reader, kind: str, given: Given) -> None:
    if kind in ("traces", *_CUBES):
        raise InputError(f"kind={kind} is not kept as text, as {shown.name} is; leave out kind=")
    if kind == "stations":
        show_traces(shown, planned(Job(given), head=table), given)
        return
    with noting_refusal(shown):
        if kind == "model":
            show_log(shown, table, given)
        else:
            show_table(shown, table, kind, given)
