"""Samples whose bits belie their label: IEEE floats for IBM's or the reverse, or swapped bytes.

Both kinds of float begin with a sign and seven bits of exponent. The next four bits are the first
digit of an IBM fraction, which is never 0 once normalised. In an IEEE float they are the last bit
of the exponent and three of the fraction, and so are 0 in about one sample of twelve.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Array
from slantwave.common.errors import warn
from slantwave.recordings.headers.words import NO_SAMPLES
from slantwave.recordings.segy.formats import IBM, IEEE, Format, decoded, other
from slantwave.recordings.segy.overrules import Overrules
from slantwave.recordings.segy.parts import Part

_TRACES, _SAMPLES = 16, 1 << 15
"""The most that are looked at in each file."""

_FEWEST = 32
"""Fewer samples than this that are not zero show nothing."""

_SCATTERED = 20
"""A mean step between neighbours' exponents that no signal has. Random bytes step by 43."""

_LEAST_ZEROS, _MOST_ZEROS, _LEAST_HIGH = 0.01, 0.25, 0.36
"""Shares of first digits that are 0, and that are 8 or more, which mark IEEE floats.

Those have about 0.085 and 0.5. IBM floats have 0 and 0.25, and if they are left unnormalised, as
some recorders leave them, they have more zeros and fewer high digits.
"""

_DISTINCT = 1000
"""Among so many different IEEE floats, some 85 have the first digit 0."""


def checked(parts: Sequence[Part], overrules: Overrules) -> list[Part]:
    """The ``parts``, each in the byte order that its samples evidently have.

    The first of them to raise each kind of doubt draws a warning, unless a parameter settles it.
    """
    doubts, settled = dict[str, str](), []
    for part in parts:
        name, stated = part.layout.source.name, part.layout.format
        words = _some_words(part) if stated in (IBM, IEEE) else np.zeros(0, np.uint32)
        if not overrules.endian and words.size >= _FEWEST and _are_swapped(words):
            doubts.setdefault(
                "endian",
                f"{name} has {other(part.order)}-endian samples behind {part.order}-endian "
                f"headers, and is read so; give endian={part.order},{other(part.order)} to say so",
            )
            part, words = replace(part, order=other(part.order)), words.byteswap()
        if not overrules.format and words.size >= _FEWEST and (seen := _true_format(words, stated)):
            doubts.setdefault(
                "format",
                f"{name} is taken to hold {stated.name} samples, but their bits are those of "
                f"{seen}, so its amplitudes would be wrong; give format={seen}, or "
                f"format={stated.name} if that is right",
            )
        settled.append(part)
    for doubt in doubts.values():
        warn(doubt)
    return settled


def _some_words(part: Part) -> Array:
    """The bits of some samples that are not zero, from traces throughout the part."""
    live = np.flatnonzero(~np.isin(part["trid"], NO_SAMPLES))
    if not live.size:
        return np.zeros(0, np.uint32)
    stored = part.stored(live[:: -(-live.size // _TRACES)])[:, part.layout.header_size :]
    words = decoded(stored, "u4", part.order).astype(np.uint32).ravel()
    return np.asarray(words[(words << 1 != 0) & (words.byteswap() << 1 != 0)][:_SAMPLES])


def _exponents(words: Array) -> Array:
    return np.asarray(words >> 24 & 127).astype(int)


def _are_swapped(words: Array) -> bool:
    """Whether the exponents are scattered, or all but absent, and would not be if read backward."""
    ours, theirs = _exponents(words), _exponents(words.byteswap())
    our_step, their_step = (np.abs(np.diff(each)).mean() for each in (ours, theirs))
    if np.mean(ours == 0) > 0.9:  # round numbers end in a zero byte
        return bool(np.mean(np.abs(theirs - 64) < 16) > 0.9)
    return bool(our_step > _SCATTERED and their_step < our_step / 3 and np.median(theirs) > 0)


def _true_format(words: Array, stated: Format) -> str:
    """The name of the format that these words evidently have, if it is not the ``stated`` one."""
    if min(np.mean(words >> 24 == 0), np.mean(words >> 24 == 255)) > 0.25:
        return "int32"
    words = words[(words << 8 != 0) & (_exponents(words) > 0)]
    digits = np.bincount(words >> 20 & 15, minlength=16) / max(words.size, 1)
    exponents, signs = (
        np.count_nonzero(np.bincount(each)) for each in (_exponents(words), words >> 31)
    )
    if stated == IBM:
        # Integers are stored with one exponent. The values of a model span too little for shares.
        is_even = digits[0] < _MOST_ZEROS and digits[8:].sum() > _LEAST_HIGH
        is_ieee = digits[0] > _LEAST_ZEROS and exponents > 1 and (signs == 1 or is_even)
        return IEEE.name if is_ieee else ""
    is_normalised = not digits[0] and digits[1:].all() and exponents > 1 and signs == 2
    return IBM.name if is_normalised and np.unique(words).size >= _DISTINCT else ""
