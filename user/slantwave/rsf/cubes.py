"""Whole RSF files as arrays, for use from Python."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.axes import Axis, shape_of
from slantwave.common.cubes import Cube, samples_of
from slantwave.common.errors import InputError
from slantwave.rsf.header import TYPES
from slantwave.rsf.locations import binary_for, datapath
from slantwave.rsf.reader import Reader, open_header
from slantwave.rsf.writer import Writer, create_header

_STRUCTURAL = re.compile(r"(?:n|o|d|label|unit)[1-9]|in|data_format|esize")


def read(path: str | os.PathLike[str]) -> Cube:
    """Read an RSF file whole, in its stored type and order."""
    path = Path(path)
    with closing(Reader(open_header(path, str(path)), str(path), path.parent)) as reader:
        axes = reader.axes
        keys = {key: text for key, text in reader.keys.items() if not _STRUCTURAL.fullmatch(key)}
        return Cube(reader.read_raw(shape_of(axes)), axes, keys, history=reader.header.history)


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
    if isinstance(data, Cube):
        axes, keys = axes or data.axes, {**data.keys, **(keys or {})}
        data, double = data.data, True
    array = np.atleast_1d(data)
    axes = axes or [Axis(length) for length in reversed(array.shape)]
    array = samples_of(Cube(array, axes), "an array")
    if clash := next(filter(_STRUCTURAL.fullmatch, keys or {}), None):
        raise InputError(f"{clash}= follows from the array and its axes; leave it out of keys")
    dtype = _stored_type(array.dtype, double)
    path = Path(path)
    with create_header(path, str(path)) as stream:
        writer = Writer(stream, None if packed else _binary_beside(path), "python")
        try:
            writer.start((), axes, dtype=dtype, keys=keys, allow_nan=True)
            writer.write(array)
            writer.finish()
        except BaseException:
            writer.abandon()
            raise


def _binary_beside(path: Path) -> str:
    prefix = datapath()
    if prefix == "./" and not path.parent.samefile(Path()):
        return f"{path.absolute()}@"
    return binary_for(path, prefix, "python")


def _stored_type(dtype: np.dtype[np.generic], double: bool) -> np.dtype[np.generic]:
    native = dtype.newbyteorder("=")
    if native in TYPES.values() and (double or native != np.float64):
        return native
    nearest = {"f": np.float32, "c": np.complex64, "b": np.int32, "u": np.int64}
    if dtype.kind not in nearest or native == np.uint64:
        raise InputError(f"RSF cannot hold samples of type {dtype}; convert them with astype")
    return np.dtype(nearest[dtype.kind])
