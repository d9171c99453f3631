"""The text that describes an RSF file: reading it, and composing the next one."""

import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from slantwave import __version__
from slantwave.common.axes import Axis, size_of
from slantwave.common.errors import InputError
from slantwave.rsf import words

END = b"\f\f\x04"
"""What separates a header from the binary packed behind it."""

MAX_AXES = 9
MAX_HEADER_BYTES = 16 << 20
MAX_FILE_SAMPLES = 10**13
_SEGY_START = 3600

TYPES = {
    "float": np.float32,
    "double": np.float64,
    "complex": np.complex64,
    "int": np.int32,
    "short": np.int16,
    "long": np.int64,
    "uchar": np.uint8,
    "byte": np.uint8,
    "char": np.int8,
}
KEY = re.compile(r"[\w.-]+")
STRUCTURAL = re.compile(r"(?:n|o|d|label|unit)[1-9]|in|data_format|esize")
"""The keys that describe the axes and the binary."""

_SIGNATURE = re.compile(r"^[^\s=]+\t(?:\S*/)?([^\s=/]+)\t", re.MULTILINE)
"""The start of a line of history: a version, and the name of a program."""

_BYTE_ORDERS: dict[str, Literal["=", ">"]] = {"native": "=", "xdr": ">", "ascii": "="}


@dataclass(frozen=True)
class Encoding:
    """How samples are stored: their type, in its byte order, and whether they are text."""

    dtype: np.dtype[np.generic]
    is_text: bool


class Entry(NamedTuple):
    """A ``program`` in a header's history, the keys that it ``wrote``, and all ``keys`` by then."""

    program: str
    wrote: dict[str, str]
    keys: dict[str, str]


@dataclass(frozen=True)
class Header:
    """A header's text, and what its keys say once any ``amended`` ones overrule them."""

    text: str
    amended: Mapping[str, str] = field(default_factory=dict, compare=False, kw_only=True)

    @cached_property
    def keys(self) -> dict[str, str]:
        """The last value of every key. A key whose last value is empty counts as missing."""
        keys = {**words.parse(self.text), **self.amended}
        return {key: value for key, value in keys.items() if value}

    @property
    def other_keys(self) -> dict[str, str]:
        """The `keys` that are not `STRUCTURAL`."""
        return {key: text for key, text in self.keys.items() if not STRUCTURAL.fullmatch(key)}

    @cached_property
    def history(self) -> list[Entry]:
        """The programs that made the file, in order. Text that none signed has the program ""."""
        pieces, entries, keys = ["", *_SIGNATURE.split(self.text)], [], dict[str, str]()
        for program, text in zip(pieces[::2], pieces[1::2], strict=True):
            wrote = words.parse(text)
            keys = keys | wrote
            entries.append(Entry(program, wrote, keys))
        return entries

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        """All nine axes, fastest first."""
        if "n1" not in self.keys:
            raise InputError("the header has no n1=; give an RSF file, or add its axes with sfput")
        axes = tuple(axis_in(self.keys, number) for number in range(1, MAX_AXES + 1))
        require_storable(axes)
        return axes

    @property
    def held_axes(self) -> tuple[Axis, ...]:
        """The axes, fastest first, to the last that has a length or a place."""
        axes = list(self.axes)
        while len(axes) > 1 and axes[-1].n == 1 and axes[-1].o == 0:
            axes.pop()
        return tuple(axes)

    @cached_property
    def encoding(self) -> Encoding:
        """What ``data_format``, or else ``esize``, says."""
        name = self.keys.get("data_format") or (
            "ascii_float" if self.keys.get("esize") == "0" else ""
        )
        form, _, kind = name.rpartition("_")
        if kind not in TYPES or (form or "native") not in _BYTE_ORDERS:
            cause = f"data_format={words.shown(name)} is not known" if name else "no data_format="
            raise InputError(
                f"{cause} in the header; use native_, xdr_ or ascii_ with one of {', '.join(TYPES)}"
            )
        dtype = np.dtype(TYPES[kind]).newbyteorder(_BYTE_ORDERS[form or "native"])
        return Encoding(dtype, form == "ascii")


def axis_in(keys: Mapping[str, str], number: int) -> Axis:
    """The axis of this ``number``, from 1, that a header's ``keys`` describe."""
    n, o, d = (f"{letter}{number}" for letter in "nod")
    count = words.to_int(n, keys.get(n) or "1")
    origin = words.to_float(o, keys.get(o) or "0")
    step = words.to_float(d, keys.get(d) or "1")
    label, unit = (keys.get(f"{key}{number}", "") for key in ("label", "unit"))
    try:
        # Stock programs leave d=0 on an axis of one sample, where no step is needed.
        return Axis(count, origin, 1.0 if count == 1 and step == 0 else step, label, unit)
    except InputError as error:
        raise InputError(f"on axis {number}, {error}") from None


def require_storable(axes: Sequence[Axis]) -> None:
    """Refuse axes that no RSF file could have."""
    if len(axes) > MAX_AXES:
        raise InputError(f"{len(axes)} axes are more than RSF's {MAX_AXES}; merge some of them")
    if size_of(axes) > MAX_FILE_SAMPLES:
        sizes = " x ".join(str(axis.n) for axis in axes if axis.n > 1)
        raise InputError(
            f"{sizes} samples pass the limit of {MAX_FILE_SAMPLES:.0e} in a file; check the sizes"
        )


def read_header(stream: io.BufferedReader) -> Header:
    """Read a header, leaving ``stream`` at the first byte of any packed binary."""
    text = bytearray()
    while chunk := stream.peek():
        start = len(text)
        text += chunk
        end = text.find(END, max(0, start - len(END)))
        if start < _SEGY_START and _is_traces(text[: end if end >= 0 else _SEGY_START]):
            raise InputError(
                "it is binary, as SEG-Y and SU are, and not an RSF header; give a file of such "
                "traces by its name, as segy="
            )
        if end >= 0:
            stream.read(end + len(END) - start)
            del text[end:]
            break
        stream.read(len(chunk))
        if len(text) > MAX_HEADER_BYTES:
            raise InputError("no header ends in the first 16 MiB; give an RSF header, not a binary")
    if not text.strip():
        raise InputError("it is empty; give an RSF file, or check the program that writes it")
    return Header(words.decode_saved(bytes(text)))


def _is_traces(start: bytearray) -> bool:
    """Whether a file begins as SU does, with zeros among other bytes, or has SEG-Y's format."""
    is_su = bytes(4) in start[:240] and any(start[:240]) and b"n1=" not in start[:240]
    return is_su or (bytes(4) in start[3200:_SEGY_START] and 0 < sum(start[3224:3226]) <= 16)


def compose(
    previous: Header | None, program: str, axes: Sequence[Axis], keys: Mapping[str, object]
) -> bytes:
    """The header that follows ``previous``: its text, a history line, then the new keys."""
    entries: dict[str, object] = {}
    for number, axis in enumerate(axes, 1):
        entries |= _axis_keys(number, axis)
    if previous:
        for number in range(len(axes) + 1, MAX_AXES + 1):
            blank = _axis_keys(number, Axis(1))
            entries |= {key: value for key, value in blank.items() if key in previous.keys}
        # Stock programs stop at the first n that is missing, so leave no gap.
        stated = max(number for number in range(1, MAX_AXES + 1) if f"n{number}" in entries)
        entries |= {f"n{number}": 1 for number in range(len(axes) + 1, stated)}
    entries |= keys
    # The time tells SCons, which compares headers alone, that the binary may have changed.
    lines = [f"slantwave-{__version__}\t{program}\t{datetime.now().isoformat(' ')}", ""]
    lines += [f"\t{_key(key)}={_value(value)}" for key, value in entries.items()]
    history = words.close_quotes(previous.text).rstrip() + "\n\n" if previous else ""
    return words.encode(history + "\n".join(lines) + "\n\n")


def _axis_keys(number: int, axis: Axis) -> dict[str, object]:
    values = {"n": axis.n, "o": axis.o, "d": axis.d, "label": axis.label, "unit": axis.unit}
    return {f"{key}{number}": value for key, value in values.items()}


def _key(key: str) -> str:
    if not KEY.fullmatch(key):
        raise InputError(f"{key!r} cannot be a header key; use letters, digits and underscores")
    return key


def _value(value: object) -> str:
    is_plain = isinstance(value, int | float | np.bool_ | np.integer | np.floating)
    return words.text_of(value) if is_plain else words.quote(str(value))
