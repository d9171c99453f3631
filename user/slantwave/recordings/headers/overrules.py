"""``words=``, by which any word of the trace headers comes from elsewhere."""

import re
from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError
from slantwave.recordings.headers.standard import STANDARD, Word
from slantwave.recordings.headers.words import UNDER, Headers, scaled
from slantwave.rsf.words import is_number, shown

_RULE = re.compile(r"(\w+)(?:=(.+)|:(-?)(?:([a-z]\w*)|([0-9]{1,5})(?::(\w+))?))", re.ASCII)
_KINDS = ("i1", "i2", "u2", "i4", "u4", "i8", "f4", "f8", "ibm")
_OTHER_WORDS = ("polarity", "sz", "gz")

_LAST_FIXED_BYTE = 180
"""Up to here every revision has the same words."""


def with_words(headers: Headers, rules: str) -> Headers:
    """The headers under ``rules`` such as ``sx:181,sy:185:f4,gelev:-gelev,selev=0``.

    A word comes from a byte, counted from 1, and is then under its own scalar; or it is the value
    of another word; or it is a number, as stored. All are read before any is changed.
    """
    words, values = {}, {}
    for rule in str(rules).lower().replace(" ", "").split(","):
        if not (found := _RULE.fullmatch(rule)) or not is_number(found[2] or "0"):
            raise InputError(
                f"words={shown(rule)} is not understood; give a byte as in sx:181 or sx:181:f4, "
                "another word as in gelev:-gelev, or a number as in selev=0, parted by commas"
            )
        word, number, minus, other, byte, kind = found.groups()
        for name in (word, other or word):
            _require_word(name)
        if word in ("ns", "dt"):
            raise InputError(f"words= does not set {word}; give nt=, or dt= in seconds")
        sign = -1 if minus else 1
        if number:
            words[word] = np.full(headers.count, float(number))
        elif other:
            values[word] = sign * headers.value(other)
        else:
            words[word] = sign * _at_byte(headers, word, int(byte), kind)
    changed = headers.changed(**words)
    if not values.keys().isdisjoint(UNDER):  # the other values are stored under the new scalars
        changed = changed.changed(**{word: values[word] for word in UNDER if word in values})
    stored = {word: scaled(value, -changed.scalar(word)) for word, value in values.items()}
    return replace(changed.changed(**stored), overruled=headers.overruled | {*words, *values})


def _require_word(word: str) -> None:
    if word not in STANDARD and word not in _OTHER_WORDS:
        raise InputError(
            f"words= names {shown(word)}, which is no word of a trace header; use the names of "
            "sfsegyread, such as sx, gelev and delrt"
        )


def _at_byte(headers: Headers, word: str, byte: int, kind: str | None) -> Floats:
    if headers.store is None:
        raise InputError(f"{headers.name} has no bytes; name its columns with columns=")
    if kind is not None and kind not in _KINDS:
        raise InputError(f"words= gives {word} the type {kind}; choose from {', '.join(_KINDS)}")
    if not byte or (kind is None and byte % 2 == 0):
        raise InputError(
            f"words= puts {word} at byte {byte}, where no word starts; count from 1, as the "
            f"standard does, and give {word}:{byte + 1}, or else its type, as in {word}:{byte}:i4"
        )
    fixed = {each.byte: each.kind for each in STANDARD.values() if each.byte <= _LAST_FIXED_BYTE}
    usual = fixed.get(byte, STANDARD[word].kind if word in STANDARD else "i4")
    values = headers.store([Word(byte, kind or usual)], None)[0]
    if not np.isfinite(values).all():
        raise InputError(f"byte {byte} of {headers.name} holds no numbers of type {kind}; check it")
    return np.asarray(values)
