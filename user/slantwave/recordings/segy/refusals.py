"""Why a file cannot be read: the true cause, and what mends it."""

import shlex
from dataclasses import replace
from pathlib import Path

from slantwave.common.errors import InputError
from slantwave.recordings.segy.file_header import FILE_HEADER, RECORD, FileHeader, is_text
from slantwave.recordings.segy.formats import FORMATS
from slantwave.recordings.segy.layouts import (
    SAMPLING,
    TRACE_HEADER,
    Layout,
    best_layout,
    possible_layouts,
)
from slantwave.recordings.segy.overrules import Overrules
from slantwave.recordings.segy.paths import Source
from slantwave.recordings.segy.telling import holds_rsf

_PACKERS = {
    b"\x1f\x8b\x08": ("gzip", "gunzip"),
    b"\x1f\x9d": ("compress", "uncompress"),
    b"BZh": ("bzip2", "bunzip2"),
    b"\xfd7zXZ": ("xz", "unxz"),
    b"\x28\xb5\x2f\xfd": ("zstd", "unzstd"),
    b"PK\x03\x04": ("zip", "unzip"),
}
_SEARCHED = 1 << 22
"""The bytes in which a trace header is sought again: three traces of 300,000 samples."""


def unknown(source: Source, overrules: Overrules) -> InputError:
    """The refusal of a file that has no layout. One that comes near is refused as it is met."""
    name, start = source.name, source.read(0, FILE_HEADER)
    for mark, (packer, unpacker) in _PACKERS.items():
        if start.startswith(mark):
            return InputError(f"{name} is compressed by {packer}; unpack it with {unpacker}")
    if not start:
        return InputError(f"{name} is empty; check the program that wrote it")
    if holds_rsf(start):
        return InputError(
            f"{name} is RSF, not SEG-Y or SU; give it as the input, with its headers in head=, "
            "and join several with sfcat"
        )
    if is_text(start) and b"\0" not in start:
        return InputError(
            f"{name} is text, not SEG-Y or SU; give the file of traces, and one table of their "
            "stations as head="
        )
    if overrules.orders and (layout := best_layout(source, 0, replace(overrules, endian=None))):
        return InputError(
            f"{name} has {layout.order}-endian headers; give endian={layout.order}, or if its "
            f"samples differ from them endian={layout.order},{overrules.orders[0]}"
        )
    for layout in possible_layouts(source, 0, overrules):
        require_one_length(layout, 0)
        _require_spacing(layout)
    if is_text(start[:RECORD]) and FileHeader.readings(source, 0):
        if source.size < FILE_HEADER + TRACE_HEADER:
            return InputError(f"{name} has SEG-Y's file header but no traces; copy it again")
        return InputError(
            f"{name} is SEG-Y whose headers state no count of samples that fits it; give nt="
        )
    return InputError(
        f"{name} is neither SEG-Y nor SU, whose trace headers state their count of samples; "
        "check that it was copied whole, and give nt= if only that count is missing"
    )


def require_readable(layout: Layout, overrules: Overrules) -> None:
    """Refuse a layout whose format is unknown, or whose trace headers are seen to lie elsewhere."""
    header, name = layout.file_header, layout.source.name
    if header and header.swaps_pairs:
        raise InputError(f"{name} has its bytes swapped in pairs; mend it with dd conv=swab")
    if layout.support.headers < 1:
        require_one_length(layout, 0)
        _require_spacing(layout)
    if header and header.code not in FORMATS and not overrules.format:
        raise InputError(
            f"{name} has the code {header.code}, which is no known sample format; "
            f"give {_formats_of(layout.format.width)}"
        )


def require_one_length(layout: Layout, row: int) -> None:
    """Refuse traces that, from this row on, fill the file by counts of their own which differ."""
    source, place, counts = layout.source, layout.place(row), [layout.samples] * row
    while not layout.ends_at(place):
        count = int.from_bytes(source.read(place + SAMPLING.start, 2), layout.order)
        place += layout.header_size + count * layout.format.width
        if not count or place > source.size:
            return
        counts.append(count)
    if odd := next((at for at, count in enumerate(counts) if count != counts[0]), 0):
        raise InputError(
            f"{source.name} has traces of unequal length, {counts[0]} samples in the first and "
            f"{counts[odd]} in trace {odd}; pad them to one length, as SU's suvlength does"
        )


def damaged(layout: Layout, sound: int) -> InputError:
    """The refusal of a file in which only so many traces are ``sound``."""
    source, kind = layout.source, "SEG-Y" if layout.file_header else "SU"
    if not sound:
        return InputError(
            f"{source.name} is {kind} that ends within its first trace of {layout.samples} "
            "samples; copy it again, or give nt= if that count is wrong"
        )
    left, copy = source.size - layout.place(sound), f"whole-{Path(source.path).name}"
    fault = "is cut short" if left < layout.stride else "loses step with its trace headers"
    return InputError(
        f"{source.name} is {kind} that {fault}, with {sound} whole traces of {layout.samples} "
        f"samples and then {left} bytes; copy it again, or keep the whole traces with "
        f"head -c {layout.place(sound)} < {shlex.quote(source.path)} > {shlex.quote(copy)}"
    )


def _require_spacing(layout: Layout) -> None:
    """Refuse a layout if the first header's ns and dt recur at a steady spacing of another size."""
    stored = layout.source.read(layout.start, _SEARCHED)
    mark = stored[SAMPLING]
    spacing = stored.find(mark, TRACE_HEADER + SAMPLING.start) - SAMPLING.start
    if not any(mark) or spacing < 0 or spacing % layout.stride == 0:
        return
    places = range(SAMPLING.start, len(stored) - len(mark), spacing)[:4]
    if any(stored[at : at + len(mark)] != mark for at in places):
        return
    if layout.file_header and FileHeader.readings(layout.source, layout.place(1)):
        return  # files of one trace each, joined
    size, remedies = spacing - layout.header_size, []
    if size % layout.samples == 0:
        remedies.append(_formats_of(size // layout.samples))
    if size % layout.format.width == 0:
        remedies.append(f"nt={size // layout.format.width}")
    raise InputError(
        f"{layout.source.name} has {size} bytes of samples in each trace, and not the "
        f"{layout.samples} samples of {layout.format.name} that are stated; "
        f"give {' or '.join(filter(None, remedies)) or 'the true format= and nt='}"
    )


def _formats_of(width: int) -> str:
    names = [each.name for each in FORMATS.values() if each.width == width]
    return " or ".join(f"format={name}" for name in names if not name.startswith("u"))
