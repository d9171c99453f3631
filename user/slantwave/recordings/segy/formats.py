"""The formats of samples and of header words, and their decoding."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from slantwave._jit.kernels import kernel
from slantwave.common.arrays import Array, Floats

Order: TypeAlias = Literal["big", "little"]
ORDERS: tuple[Order, Order] = ("big", "little")


class Format(NamedTuple):
    """A format's ``name`` in ``format=``, its ``kind`` as a `Word` has it, and its bytes."""

    name: str
    kind: str
    width: int


FORMATS = {
    1: Format("ibm", "ibm", 4),
    5: Format("ieee", "f4", 4),
    6: Format("double", "f8", 8),
    8: Format("int8", "i1", 1),
    3: Format("int16", "i2", 2),
    7: Format("int24", "i3", 3),
    2: Format("int32", "i4", 4),
    9: Format("int64", "i8", 8),
    16: Format("uint8", "u1", 1),
    11: Format("uint16", "u2", 2),
    15: Format("uint24", "u3", 3),
    10: Format("uint32", "u4", 4),
    12: Format("uint64", "u8", 8),
}
"""By the standard's codes. Its code 4, fixed point with gain, is obsolete."""

IBM, IEEE = FORMATS[1], FORMATS[5]

_IBM_UNITS = np.outer([1, -1], 2.0 ** (4 * np.arange(-64, 64) - 24)).ravel()
"""What the last bit of an IBM float's fraction is worth, by its byte of sign and exponent."""


def other(order: Order) -> Order:
    """The opposite byte order."""
    return "little" if order == "big" else "big"


def width_of(kind: str) -> int:
    """The bytes in a number of this kind."""
    return 4 if kind == "ibm" else int(kind[1:])


def decoded(stored: Array, kind: str, order: Order) -> Array:
    """The numbers in each row of the bytes ``stored``, exactly. It may be a view of them."""
    if kind == "ibm":
        words = decoded(stored, "u4", order)
        return np.asarray((words & 0xFFFFFF) * _IBM_UNITS[words >> 24])
    if kind in ("i3", "u3"):
        triples = stored.reshape(len(stored), stored.shape[1] // 3, 3)
        high, middle, low = np.moveaxis(triples[..., :: 1 if order == "big" else -1], -1, 0)
        signed = high.view(f"{kind[0]}1").astype(np.int32)
        return np.asarray(signed << 16 | middle.astype(np.int32) << 8 | low)
    return stored.view(np.dtype(kind).newbyteorder(">" if order == "big" else "<"))


@kernel
def decode_ibm(words: Array, is_swapped: bool, traces: Floats) -> None:
    """Fill ``traces`` from the IBM floats that end each row of ``words``, as `decoded` would."""
    first = words.shape[1] - traces.shape[1]
    for row in range(len(traces)):
        stored, trace = words[row, first:], traces[row]
        for sample in range(len(trace)):
            word = np.int64(stored[sample])
            if is_swapped:
                word = (word & 255) << 24 | (word & 0xFF00) << 8 | word >> 8 & 0xFF00 | word >> 24
            # The bits of the double ±16^(exponent - 64) / 2^24, whose own exponent's bias is 1023.
            unit = np.int64(word >> 31 << 63 | (4 * (word >> 24 & 127) + 1023 - 280) << 52)
            trace[sample] = np.int32(word & 0xFFFFFF) * unit.view(np.float64)
