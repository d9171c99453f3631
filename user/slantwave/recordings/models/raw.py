"""Bare samples, and NumPy's .npy files. Neither says where its samples are, so a header must."""

import io
import math
import os
from typing import NoReturn

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.axes import size_of
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.volumes import Volume
from slantwave.recordings.models import segy
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.sites import Site
from slantwave.rsf.header import axis_in
from slantwave.rsf.memory import CubeReader
from slantwave.rsf.reader import Reader

_FORMS = {"native_float": "=f4", "xdr_float": ">f4", "native_double": "=f8", "xdr_double": ">f8"}
_OF_AXES = [f"{key}{number}" for key in ("n", "o", "d", "label") for number in (1, 2, 3)]
_STEPS = ("DZ", "DX", "DY")
_TURN = "swap the steps and add label1=X label2=Depth"
_GLANCE = 1 << 23
"""The bytes that are looked at, which hold hundreds of traces of any model."""

_SIZES = 1e-9, 1e6
"""A model's values lie between these, or are zero. Bytes that are misread scatter over 10⁷⁶."""

_SEAM = 3
"""From one trace's foot to the next one's top, a model jumps at least this many mean steps."""


def read(file: ModelFile, stream: io.BufferedReader, site: Site) -> Reader | Field | Volume:
    """The array of a .npy file, on the axes that are stated. Bare samples are refused."""
    if stream.peek().startswith(np.lib.format.MAGIC_PREFIX):
        return _array(file, stream)
    start, size = stream.read(_GLANCE), os.fstat(stream.fileno()).st_size
    readings = {
        form: np.frombuffer(start, code)
        for form, code in _FORMS.items()
        if size and not size % np.dtype(code).itemsize
    }
    forms = [form for form, values in readings.items() if _is_model(values)]
    if not forms:  # SEG-Y and SU go by many names, and their headers make no such numbers
        return segy.read(file, stream, site)
    # Pairs of floats pass for doubles, and round doubles for floats of which every other is zero.
    form = next((form for form in forms if readings[form][::2].any()), forms[-1])
    return _refuse_samples(file, readings[form], form, size // readings[form].itemsize)


def _is_model(values: Array) -> bool:
    sizes = np.abs(values[values != 0])
    return bool(sizes.size and np.mean((sizes > _SIZES[0]) & (sizes < _SIZES[1])) > 0.999)


def _refuse_samples(file: ModelFile, values: Array, form: str, count: int) -> NoReturn:
    depths = _trace_length(values, count)
    lengths = (depths, count // depths) if depths else ("NZ", "NX")
    guess = "n1 is a guess from the values" if depths else f"NZ times NX is {count}"
    axes = [f"n{k}={n} o{k}=0 d{k}={_STEPS[k - 1]}" for k, n in enumerate(lengths, 1)]
    header = file.header_with(*" ".join(axes).split(), f"data_format={form}")
    raise InputError(
        f"{file.name} is {count} bare samples, with no axes; {header}, where DZ and DX are the "
        f"steps in depth and x, and {guess} (if x runs fastest, {_TURN})"
    )


def _trace_length(values: Array, count: int) -> int | None:
    """The least divisor of ``count`` at whose every multiple the ``values`` jump, if one is."""
    jumps = np.abs(np.diff(values.astype(float)))
    small = [n for n in range(2, math.isqrt(count) + 1) if not count % n]
    lengths = sorted(n for n in {*small, *(count // n for n in small)} if 2 * n < len(values))
    seams = [jumps[n - 1 :: n].mean() for n in lengths]
    least = max(_SEAM * jumps.mean(), 0.7 * max(seams)) if seams else 0
    return next((n for n, seam in zip(lengths, seams, strict=True) if seam > least), None)


def _array(file: ModelFile, stream: io.BufferedReader) -> Reader:
    """Axis 1 is the array's last, whichever of C's and Fortran's orders it is stored in."""
    file.takes([*_OF_AXES, "unit1", "unit"])
    try:
        values = np.atleast_1d(np.lib.format.read_array(stream, allow_pickle=False))
    except (ValueError, OSError, EOFError) as error:
        raise InputError(f"{file.name} is no whole array ({error}); save it again") from None
    if values.ndim > len(_STEPS) or not values.size:
        raise InputError(f"{file.name} has shape {values.shape}; give y by x by depth")
    lengths = dict(enumerate(reversed(values.shape), 1))
    if any(n > 1 and f"d{k}" not in file.stated for k, n in lengths.items()):
        words = " ".join(f"n{k}={n} o{k}=0 d{k}={_STEPS[k - 1]}" for k, n in lengths.items())
        raise InputError(
            f"{file.name} is an array of shape {values.shape}, with no axes; "
            f"{file.remedy(*words.split())}, with the steps in place of "
            f"{' and '.join(_STEPS[: values.ndim])}"
            + f" (if depth is the array's first axis, {_TURN})"
            * (values.ndim == 2)
        )
    keys = {f"n{k}": str(n) for k, n in lengths.items()}
    keys |= {key: str(value) for key, value in file.stated.items()}
    axes = [axis_in(keys, k) for k in lengths]
    if [axis.n for axis in axes] != [*lengths.values()] or size_of(axes) != values.size:
        raise InputError(
            f"{file.name} has the array's shape {values.shape} wrong; n1 is its last length"
        )
    values = values.astype(values.dtype.newbyteorder("="), order="C")
    return CubeReader(Cube(values, axes, {"unit": keys.get("unit", "")}), file.name)
