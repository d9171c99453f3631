"""From a number, an object or a path to a model, whatever the format of the file."""

import io
import os
import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias, overload

from slantwave.common.checks import require_choice
from slantwave.common.cubes import as_cube
from slantwave.common.errors import InputError, note
from slantwave.common.fields import Field, Model, as_field
from slantwave.common.inputs import PathLike, open_input
from slantwave.common.volumes import Volume
from slantwave.recordings.models.files import KINDS, ModelFile
from slantwave.recordings.models.grids import described_by, field_in, volume_in
from slantwave.recordings.models.quantities import QUANTITIES
from slantwave.recordings.models.sites import Line, MapField, Site
from slantwave.recordings.segy.telling import is_rsf
from slantwave.rsf import words
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.parameters import nearest_to, to_number
from slantwave.rsf.reader import Reader

GivenModel: TypeAlias = Model | PathLike

_ANYWHERE = Site()
_FORMATS = {
    **dict.fromkeys((".sgy", ".segy", ".su"), "segy"),
    **dict.fromkeys((".txt", ".csv", ".tsv", ".xls", ".xlsx", ".gz"), "text"),
    ".las": "las",
    ".npy": "raw",
}
_LAS = re.compile(rb"^\s*~V", re.MULTILINE | re.IGNORECASE)
_BINARY = re.compile(rb"\0{4}|[\x01-\x08\x0e-\x19]")


def read_model(path: PathLike, quantity: str | None = None, **stated: Any) -> Field | Volume:
    """Read a model from an RSF, SEG-Y, SU or LAS file or a table of text, as a program does.

    The axes of an RSF file are depth, x and y, or in another order if their labels say so. A model
    against time is refused.

    Parameters
    ----------
    quantity
        The parameter to read it as, such as "vp", "vs" or "den", which picks the curve or the
        column. By default it is the only one that the file holds, or else "vp".
    stated
        What a file other than RSF leaves out, or has wrong. For SEG-Y and SU: ``o1``, ``d1``,
        ``o2``, ``d2``, ``o3``, ``d3``, ``format`` and ``endian``. For a log or a table: ``curve``,
        ``columns``, ``fill``, ``top``, ``kb`` and ``lengths``. For either, ``unit`` is that of
        the values and ``unit1`` that of the depths. ``azimuth``, ``east`` and ``north`` lay x on
        the map, as they do for traces.

    Returns
    -------
    Field or Volume
        A `Volume` if the file varies along both x and y, and otherwise a `Field`.

    Examples
    --------
    >>> from slantwave import Axis, read_model, rsf
    >>> rsf.write("vp.rsf", [1500.0, 2500.0], [Axis(2, 0, 1000, "Depth", "m")], {"unit": "m/s"})
    >>> read_model("vp.rsf").profile(250)
    array([1750.])
    """
    if quantity is not None:
        require_choice("quantity", quantity, [*QUANTITIES, "vel"])
    for key in stated.keys() - {*KINDS, *Line._fields}:
        hint = nearest_to(key, KINDS) or "help(read_model) lists those that are"
        raise InputError(f"{key}= is not a keyword of read_model; {hint}")
    line = {key: value for key in Line._fields if (value := stated.pop(key, None)) is not None}
    if line and len(line) < len(Line._fields):
        raise InputError("the line is given in part; give all of azimuth, east and north")
    site = Site(line)
    if isinstance(path, str | os.PathLike):
        found = _opened(ModelFile("", os.fspath(path), quantity or "").stating(stated), site)
    else:
        found = open_rsf("", path)
    if isinstance(found, Reader):
        if sum(axis.n > 1 for axis in found.axes[1:]) > 1:
            return volume_in(found, quantity or "", site)
        return field_in(found, quantity or "", site, whole=True)
    if isinstance(found, MapField) and line:
        return found.at_site(site)
    if isinstance(found, MapField) and found.line.is_oblique:
        note(f"x in {found.name} runs from {found.line}; a call moves it to the x of its data")
    return found


@overload
def field(key: str, given: GivenModel, site: Site = ..., *, over_depth: bool = ...) -> Field: ...
@overload
def field(key: str, given: None, site: Site = ..., *, over_depth: bool = ...) -> None: ...
def field(
    key: str, given: GivenModel | None, site: Site = _ANYWHERE, *, over_depth: bool = True
) -> Field | None:
    """The parameter ``key`` over z and x. An RSF file is read only as its columns are needed.

    Unless it is a model ``over_depth``, a file must be RSF, and its labels are not read.
    """
    if given is None:
        return None
    found = _found(key, given, site, over_depth)
    if isinstance(found, Reader):
        return field_in(found, key, site, over_depth=over_depth)
    return as_field(found, key)


def volume(key: str, given: GivenModel | None, site: Site = _ANYWHERE) -> Volume | Field | None:
    """The parameter ``key`` over z, x and y: a volume, unless it is a number or a field."""
    if given is None:
        return None
    found = _found(key, given, site, True)
    if isinstance(found, Reader):
        return volume_in(found, key, site)
    return Volume.of(found, key) if isinstance(found, Volume) else as_field(found, key)


def is_mudrock(given: object) -> bool:
    """Whether Vs is ``given`` as the word for Castagna's line, which no file has for its name."""
    return isinstance(given, str) and given.lower() == "mudrock" and not Path(given).exists()


def _found(key: str, given: GivenModel, site: Site, over_depth: bool) -> Reader | Model:
    """What is ``given`` as an open RSF file, or else as a model on the x of the ``site``."""
    if isinstance(given, str) and words.is_number(given):
        return to_number(key, given)
    found: Reader | Model
    if not isinstance(given, str | os.PathLike):
        found = given if (cube := as_cube(given)) is None else open_rsf(key, cube)
    elif not os.path.exists(path := os.fspath(given)):  # noqa: PTH110 (Path's raises if too long)
        raise InputError(
            f"{key}={words.shown(path)} is neither a number nor a file; give one or the other"
        )
    else:
        found = _opened(ModelFile(key, path, key), site) if over_depth else open_rsf(key, path)
    return found.at_site(site) if isinstance(found, MapField) else found


def _opened(file: ModelFile, site: Site) -> Reader | Field | Volume:
    """An RSF file ready to be read, or the model in a file of another format."""
    stream = open_input(file.path, file.name)
    form = _format_of(file.path, stream)
    if form == "rsf":
        if file.header or (description := described_by(file, stream)) is None:
            file.takes(())
            return Reader(stream, file.name, Path(file.path).parent)
        stream.close()
        path, keys = description
        return _opened(replace(file, path=path, header=file.path).stating(keys), site)
    with stream:
        reader = import_module(f"slantwave.recordings.models.{form}")
        found: Reader | Field | Volume = reader.read(file, stream, site)
        return found


def _format_of(path: str, stream: io.BufferedReader) -> str:
    """The module that reads a file: by its first bytes where they tell, and else by its name."""
    start, by_name = stream.peek(), _FORMATS.get(Path(path).suffix.lower())
    if start.startswith(b"\x93NUMPY"):
        return "raw"
    if by_name == "segy" and bytes(4) in start:
        return by_name
    if _LAS.search(start) and b"\0" not in start:
        return "las"
    if is_rsf(path, stream) or not start:
        return "rsf"
    has_lines = re.search(rb"[ -~]{3}[\r\n]", start.replace(b"\0", b""))  # UTF-16 has zeros
    return by_name or ("text" if has_lines and not _BINARY.search(start) else "raw")
