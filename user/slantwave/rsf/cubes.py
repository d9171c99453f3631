"""Whole RSF files as arrays, for use from Python."""

import os
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.axes import Axis
from slantwave.common.cubes import Cube, as_cube, samples_of
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.inputs import named, open_input
from slantwave.rsf.header import STRUCTURAL, Header
from slantwave.rsf.locations import binary_for, datapath, format_of, holds_source
from slantwave.rsf.memory import CubeReader, cube_of
from slantwave.rsf.reader import Reader
from slantwave.rsf.writer import Writer, create_header, storable_type


def open_rsf(key: str, given: object) -> Reader:
    """The RSF file, the cube or the field that the parameter ``key`` gives, ready to be read.

    With no ``key`` it is a call's input.
    """
    if isinstance(given, Reader):
        return given
    name = named(key, given)
    if isinstance(given, str | os.PathLike):
        return Reader(open_input(given, name), name, Path(given).parent)
    if isinstance(given, Field):
        given = Cube(given.values[:], (given.z, given.x), {"unit": given.unit})
    if (cube := as_cube(given)) is None:
        raise InputError(
            f"{name} is of type {type(given).__name__}, which has no axes; "
            "give Cube(array, axes), or the path of an RSF file"
        )
    return CubeReader(cube, name)


def read(path: str | os.PathLike[str]) -> Cube:
    """Read an RSF file whole, in its stored type and order."""
    with closing(open_rsf("", path)) as reader:
        return cube_of(reader.read_raw([reader.size]), reader.header)


def write(
    path: str | os.PathLike[str],
    data: ArrayLike | Cube,
    axes: Sequence[Axis] | None = None,
    keys: Mapping[str, str | float] | None = None,
    *,
    double: bool = False,
    packed: bool = False,
) -> None:
    """Write an array, or a `Cube`, as an RSF file.

    Parameters
    ----------
    axes
        Fastest first. By default a cube's own, or else plain sample numbers.
    keys
        Other header keys, such as ``label`` and ``unit``.
    double
        Keep an array of float64 as it is. By default it is rounded to the single precision that
        stock programs need; a cube keeps its type.
    packed
        Put the samples in the header's own file. Otherwise they go under the datapath, or with
        none set, beside the header.
    """
    if promised := format_of(path := Path(path)):
        raise InputError(f"{path} would hold RSF, and not {promised}; write it by slantwave.export")
    source = Header(data.history) if isinstance(data, Cube) else None
    if isinstance(data, Cube):
        axes, keys = axes or data.axes, {**data.keys, **(keys or {})}
        data, double = data.data, True
    array = np.atleast_1d(np.asarray(data))
    axes = axes or [Axis(length) for length in reversed(array.shape)]
    cube = Cube(array, axes)
    array, axes = samples_of(cube, "an array"), cube.axes
    if clash := next(filter(STRUCTURAL.fullmatch, keys or {}), None):
        raise InputError(f"{clash}= follows from the array and its axes; leave it out of keys")
    dtype = storable_type(array.dtype, double)
    with create_header(path, str(path)) as stream:
        writer = Writer(stream, None if packed else _binary_beside(path, source), "python")
        try:
            writer.start((), axes, dtype=dtype, keys=keys, allow_nan=True)
            writer.write(array)
            writer.finish()
        except BaseException:
            writer.abandon()
            raise


def _binary_beside(path: Path, source: Header | None) -> str:
    """A name for the binary of ``path``, which spares that of a renamed file, the ``source``."""
    prefix = datapath()
    if prefix == "./" and not path.parent.samefile(Path()):
        prefix, usual = f"{path.parent.absolute()}/", f"{path.absolute()}@"
    else:
        usual = binary_for(path, prefix, "python")
    return binary_for(None, prefix, "python") if holds_source(usual, source, path) else usual
