"""What trace headers say: their codes and statics, and their words as they are stored."""

import numpy as np

from slantwave.common.arrays import Integers
from slantwave.programs.show.facts import Shown, counted, span
from slantwave.recordings.headers.codes import components, listing, seismic
from slantwave.recordings.headers.standard import STANDARD
from slantwave.recordings.headers.times import statics
from slantwave.recordings.headers.words import Headers

_GLANCE = 2000
"""The words are read from at most this many traces, spread through the file."""


def describe_codes(shown: Shown, headers: Headers, trid: int | None) -> None:
    """Count the traces that are dead, and those of each component."""
    dead = headers.count - np.count_nonzero(seismic(headers))
    left_out = f"{dead:,} of them dead, auxiliary or blank" if dead else "none of them dead"
    shown.facts["traces"] = f"{headers.count:,}, {left_out}"
    found = components(headers)
    lines = [listing({code: count}) for code, count in found.items()] if {*found} != {1} else []
    if len(found) > 1 and trid is None:
        lines.append("sfpsrotate takes them together, and other programs take one, by trid=")
    shown.facts["components"] = "\n".join(lines)


def describe_statics(shown: Shown, headers: Headers, live: Integers, used: bool | None) -> None:
    """Give the statics that are due to the ``live`` traces, which may be ``used`` already."""
    if (due := statics(headers)[live]).any():
        use = "are among the delays" if used else "only statics=y would apply"
        shown.facts["statics"] = f"{span(1000 * due, 'ms')}, which {use}"


def stored_words(headers: Headers) -> str:
    """The bytes and the range of each word that is set, where a user finds what to overrule."""
    rows = np.unique(np.linspace(0, headers.count - 1, _GLANCE).round().astype(np.intp))
    if headers.store:
        words = dict(zip(STANDARD, headers.store([*STANDARD.values()], rows), strict=True))
    else:
        words = {name: values[rows] for name, values in headers.words.items() if name in STANDARD}
    among = f", in {len(rows):,} of {counted(headers.count, 'trace')}" * (len(rows) < headers.count)
    lines = [f"those that are not zero, with their bytes, as stored{among}:"]
    for name, values in words.items():
        if values.any():
            first, size = STANDARD[name].byte, np.dtype(STANDARD[name].kind).itemsize
            ends = dict.fromkeys(f"{end:.12g}" for end in (values.min(), values.max()))
            lines.append(f"{name:8}{f'{first}-{first + size - 1}':9}{' to '.join(ends)}")
    return "\n".join(lines) if len(lines) > 1 else f"all are zero{among}"
