"""The ``key=value`` words of headers and parameter files, and the numbers in them."""

import math
import re
from collections.abc import Iterator

import numpy as np

from slantwave.common.errors import InputError

UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")

_WORD = re.compile(r'(?:[^\s"]++|"[^"\n]*+")++', re.ASCII)
_NUMBER = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?", re.ASCII)
_LONGEST_VALUE = 900  # bytes; Madagascar cuts a longer line in two and parses each half


def decode(raw: bytes) -> str:
    """Text that `encode` turns back into the same bytes, whatever their encoding."""
    return raw.decode("utf-8", "surrogateescape")


def decode_saved(raw: bytes) -> str:
    """A whole file as an editor saved it: a byte-order mark is obeyed and dropped."""
    if raw.startswith(UTF16_MARKS):
        return raw.decode("utf-16", "replace")
    return decode(raw).removeprefix("\ufeff")


def encode(text: str) -> bytes:
    """The inverse of `decode`."""
    return text.encode("utf-8", "surrogateescape")


def close_quotes(text: str) -> str:
    """``text`` without any word that opens a quote and leaves it open to the end of its line."""
    lines = text.split("\n")
    for index, line in enumerate(lines):
        if line.count('"') % 2:
            head = line[: line.rindex('"')]
            words = list(_WORD.finditer(head))
            lines[index] = (
                head[: words[-1].start()] if words and words[-1].end() == len(head) else head
            )
    return "\n".join(lines)


def parse(text: str) -> dict[str, str]:
    """The keys among free text, unquoted. The last of a repeated key wins."""
    return dict(parse_in_order(text))


def parse_in_order(text: str) -> Iterator[tuple[str, str]]:
    """Every key among free text, with its unquoted value."""
    for word in _WORD.findall(close_quotes(text)):
        key, equals, value = word.partition("=")
        if equals and key and '"' not in key:
            yield key, unquote(value)


def strip_comment(line: str) -> str:
    """``line`` up to the first word that starts with ``#``."""
    comment = next((word for word in _WORD.finditer(line) if word[0].startswith("#")), None)
    return line[: comment.start()] if comment else line


def unquote(value: str) -> str:
    """``value`` without the double quotes around it."""
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value


def quote(text: str) -> str:
    """``text`` as one quoted word, which cannot end early or start a new line."""
    plain = re.sub(r"[\x00-\x1f\x7f]", " ", text).replace('"', "'")
    return f'"{decode(encode(plain)[:_LONGEST_VALUE])}"'


def shown(text: str) -> str:
    """Enough of a user's ``text`` to recognise in a message."""
    return text if len(text) <= 60 else text[:57] + "..."


def is_number(text: str) -> bool:
    """Whether ``text`` is a plain decimal number."""
    return _NUMBER.fullmatch(text) is not None


def to_float(key: str, text: str) -> float:
    """The finite number in ``key=text``."""
    if not is_number(text) or not math.isfinite(value := float(text)):
        raise InputError(f"{key}={shown(text)} is not a finite number; write it as in {key}=2.5")
    return value


def to_int(key: str, text: str) -> int:
    """The whole number in ``key=text``; ``100.`` and ``1e2`` pass."""
    if not is_number(text) or not (value := float(text)).is_integer() or abs(value) > 2**53:
        raise InputError(
            f"{key}={shown(text)} is not a whole number in range; write it as in {key}=3"
        )
    return int(value)


def text_of(value: object) -> str:
    """A truth or a number as a header or a command line has it, with every digit."""
    if isinstance(value, bool | np.bool_):
        return "y" if value else "n"
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0")
    return str(value)
