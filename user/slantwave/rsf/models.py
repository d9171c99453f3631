"""A physical parameter, from a number, an RSF file, or a model that is in memory."""

import os
from typing import TypeAlias, overload

from slantwave.common.axes import Axis, shape_of
from slantwave.common.cubes import as_cube
from slantwave.common.errors import InputError
from slantwave.common.fields import Columns, Field, Model, as_field
from slantwave.common.inputs import PathLike
from slantwave.common.models import field_of, volume_of
from slantwave.common.volumes import Volume
from slantwave.rsf import words
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.parameters import to_number
from slantwave.rsf.reader import Reader

GivenModel: TypeAlias = Model | PathLike


@overload
def field(key: str, given: GivenModel, *, over_depth: bool = True) -> Field: ...
@overload
def field(key: str, given: None, *, over_depth: bool = True) -> None: ...
def field(key: str, given: GivenModel | None, *, over_depth: bool = True) -> Field | None:
    """The parameter ``key`` over z and x. A file is read only as its columns are needed.

    Unless it is a model ``over_depth``, its labels are not read.
    """
    if given is None:
        return None
    if _is_number(given):
        return as_field(to_number(key, str(given)), key)
    if (source := _opened(key, given)) is None:
        return as_field(given, key)  # type: ignore[arg-type]
    return field_in(source, source.columns(), over_depth)


def volume(key: str, given: GivenModel | None) -> Volume | Field | None:
    """The parameter ``key`` over z, x and y: a volume, unless it is a number or a field."""
    if isinstance(given, Volume):
        return Volume.of(given, key)
    source = None if _is_number(given) else _opened(key, given)
    return field(key, given) if source is None else volume_in(source)


def field_in(source: Reader, traces: Columns, over_depth: bool = True) -> Field:
    """The field in the ``traces`` of an open file."""
    axes = [axis if over_depth else Axis(axis.n, axis.o, axis.d) for axis in source.axes]
    # sfspike labels axis 1 as time, and people build models on it without relabelling them.
    trusted = all(entry.program != "sfspike" for entry in source.header.history)
    return field_of(traces, axes, source.name, source.keys.get("unit", ""), trusted)


def volume_in(source: Reader) -> Volume:
    """The volume in an open file."""
    values = source.read(shape_of(source.axes))
    return volume_of(values, source.axes, source.name, source.keys.get("unit", ""))


def _is_number(given: object) -> bool:
    return isinstance(given, str) and words.is_number(given)


def _opened(key: str, given: object) -> Reader | None:
    """The file or the cube that is ``given``, unless that is something else."""
    if not isinstance(given, str | os.PathLike):
        return None if (cube := as_cube(given)) is None else open_rsf(key, cube)
    text = os.fspath(given)
    if not os.path.exists(text):  # noqa: PTH110 (Path.exists raises on a name too long)
        raise InputError(
            f"{key}={words.shown(text)} is neither a number nor a file; give one or the other"
        )
    return open_rsf(key, text)
