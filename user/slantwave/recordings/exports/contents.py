"""What an RSF file holds, as every format needs it: a table or not, its gaps, and its text."""

from collections.abc import Sequence

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.axes import Axis, shape_of
from slantwave.rsf import words
from slantwave.rsf.header import Header
from slantwave.rsf.reader import Reader


def columns_of(header: Header) -> list[str]:
    """The names of the columns on axis 1, if the file is a table of rows that names them."""
    names = header.keys.get("columns", "").split(",")
    return names if all(names) and len(names) == header.axes[0].n else []


def is_table(header: Header) -> bool:
    """Whether axis 1 runs along the columns of a table."""
    return header.axes[0].label == "Column" or bool(columns_of(header))


def samples_with_gaps(source: Reader, axes: Sequence[Axis]) -> Array:
    """All the samples as stored, on these ``axes``, with NaN for what the key ``empty`` marks."""
    samples, empty = source.read_raw(shape_of(axes)), source.keys.get("empty", "")
    if not words.is_number(empty):
        return samples
    samples = samples.astype(np.result_type(samples, np.float32), copy=False)
    with np.errstate(over="ignore"):
        samples[samples == float(empty)] = np.nan
    return samples


def plain_text(text: str) -> str:
    """``text`` of a header, whose bytes may be in any encoding, as printable Unicode."""
    try:
        text = words.encode(text).decode()
    except UnicodeDecodeError:
        text = words.encode(text).decode("latin-1")
    return "".join(c if c.isprintable() else " " for c in text)
