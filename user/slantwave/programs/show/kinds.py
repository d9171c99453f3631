"""Telling what a file holds, from its labels, its headings, or its headers and samples."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.errors import InputError
from slantwave.common.labels import kind_of
from slantwave.programs.show.cubes import is_null
from slantwave.programs.show.tables import FORMS
from slantwave.recordings.headers.standard import COLUMNS
from slantwave.recordings.segy.file import SegyFile
from slantwave.rsf.reader import Reader
from slantwave.slant_frames.ray_parameters import holds_waves
from slantwave.tables.headings import heading
from slantwave.tables.layout import is_remark
from slantwave.tables.numbers import is_number

_HEADINGS = [
    *((kind, FORMS[kind][0]) for kind in ("ties", "scales", "angles")),
    ("picks", ["t"]),
    *(("stations", pair) for pair in (["sx", "rx"], ["sx", "offset"], ["rx", "offset"])),
    ("points", FORMS["points"][0]),
    *(("places", pair) for pair in (["x", "y"], ["lon", "lat"], ["slon", "rlon"])),
    ("model", ["z"]),
]
"""The columns by which each kind of table is known, in the order in which they are tried."""

_OF_MODELS = re.compile(r"\b(v_?[ps]?|vel|velocity|speed|den|density|rho)\b|/s(ec)?\b|g/c|kg/m")
_AGAINST_DEPTH = (25, 130)
"""The standard's code, and SU's, for traces against depth."""

_GLANCE = 16
"""The signs of the samples are judged from this many traces."""


class Told(NamedTuple):
    """A ``kind``, as ``kind=`` names it. Where that is open, the ``reason`` for it."""

    kind: str
    reason: str = ""


def kind_of_text(lines: Sequence[str]) -> Told:
    """What the table holds that begins with these ``lines``."""
    if any(line.lstrip().upper().startswith("~V") for line in lines):
        return Told("model")
    if kind := _by_headings(lines):
        return Told(kind)
    rows = [re.split(r"[\s,;|]+", line.strip()) for line in lines if not is_remark(line)]
    width = next((len(row) for row in reversed(rows) if is_number(row[-1])), 0)
    if width == 2:
        return Told("model", "its rows are pairs of numbers")
    return Told("picks", "no heading says otherwise; for sx, sy, gx and gy give kind=stations")


def kind_of_rsf(source: Reader) -> Told:
    """What an RSF file or a cube holds."""
    if table := _kind_of_rows(source):
        return table
    long = [axis for axis in source.axes if axis.n > 1]
    first, second, third = [*map(kind_of, long), "", "", ""][:3]
    if {first, second} == {"position", "northing"} and third != "depth":
        return Told("map")
    quantity = " ".join(source.keys.get(key, "") for key in ("label", "unit")).lower().strip()
    is_bare = not quantity and (first == "depth" or (first != "time" and len(long) > 1))
    if (is_bare or _OF_MODELS.search(quantity)) and _is_positive(_glance_at(source)):
        return Told("model", "its samples are positive; if it is none, give kind=image" * is_bare)
    if "depth" in (first, second, third):
        return Told("image")
    if len(long) < 2 or any(map(holds_waves, long[1:])):
        return Told("cube")
    if {second, third} & {"shot", "receiver", "offset", "trace"} or third == "midpoint":
        return Told("traces", "axis 1 is taken as time" * (first != "time"))
    if first == "time" and not second:
        return Told("traces", "axis 1 is time; for a section, give kind=cube")
    return Told("cube", "no label says that it is an image or gathers; say what it is with kind=")


def _kind_of_rows(source: Reader) -> Told | None:
    """What the rows of an RSF file hold, if it is a table."""
    first, names = source.axes[0], source.keys.get("columns", "")
    if names.count(",") + 1 == first.n > 1:
        return Told(_by_headings([names]) or "cube")
    if first.label or first.d != 1 or len(source.axes) < 2:
        return None
    if first.n == len(COLUMNS):
        return Told("stations", f"it has n1={first.n}, as the tfile= of sfsegyread has")
    return Told("picks", f"it has n1={first.n} and no label") if first.n in (4, 6, 8) else None


def kind_of_segy(file: SegyFile) -> Told:
    """Whether SEG-Y or SU traces are records against time, a depth image or a model."""
    words = file.headers
    source, receiver = (np.stack([words[f"{end}x"], words[f"{end}y"]]) for end in "sg")
    is_deep = np.isin(words["trid"], _AGAINST_DEPTH).any()
    has_offsets = words["offset"].any() or (
        source.any() and receiver.any() and np.any(source != receiver)
    )
    if has_offsets and not is_deep:
        return Told("traces")
    with suppress(InputError):
        if _is_positive(file.read(_spread(words.count))):
            reason = "no trace has an offset, and the samples are positive"
            return Told("model", f"{reason}; if they are records, give kind=traces")
    if is_deep:
        return Told("image", "trid says that the traces are against depth")
    return Told("traces", "nothing says depth; for a depth image or a model, give kind=image")


def _by_headings(lines: Sequence[str]) -> str:
    """The kind of table whose columns one of the ``lines`` names, or ""."""
    for kind, columns in _HEADINGS:
        try:
            if any(heading(line, columns) for line in lines):
                return kind
        except InputError:  # two headings could be one column, as the table's reader will say
            return kind
    return ""


def _glance_at(source: Reader) -> Array:
    traces = source.columns(None)
    return np.concatenate([traces[row : row + 1] for row in _spread(traces.shape[0])])


def _spread(count: int) -> Array:
    return np.unique(np.linspace(0, count - 1, _GLANCE).astype(np.intp))


def _is_positive(samples: Array) -> bool:
    """Whether only a null is negative and many are positive, as even Vs is under deep water."""
    if samples.dtype.kind == "c":
        return False
    negative = np.unique(samples[samples < 0])
    return bool(len(negative) <= 1 and is_null(negative).all() and np.mean(samples > 0) > 0.25)
