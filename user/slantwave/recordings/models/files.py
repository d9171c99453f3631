"""A model's file, what its user states about it, and the words that tell how to state more."""

import os
import re
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from slantwave.common.errors import InputError, warn
from slantwave.common.inputs import named
from slantwave.common.units import LENGTHS, symbol_of
from slantwave.rsf.parameters import as_kind

KINDS = {
    **dict.fromkeys(("n1", "n2", "n3"), "int"),
    **dict.fromkeys(("o1", "d1", "o2", "d2", "o3", "d3", "top", "kb"), "float"),
    **dict.fromkeys(("label1", "label2", "label3", "unit1", "unit"), "string"),
    **dict.fromkeys(("format", "endian", "columns", "curve", "lengths"), "string"),
    "fill": "bool",
}
"""All that can be stated of a file, in a header that names it or as keywords of `read_model`."""


@dataclass(frozen=True)
class ModelFile:
    """The file at ``path``, which the parameter ``key`` gives; `read_model` has no key.

    Attributes
    ----------
    quantity
        The parameter that it is read as, or "" for whichever it holds.
    stated
        What overrules the file, or adds to it.
    header
        The file that states those things, if one does.
    """

    key: str
    path: str
    quantity: str
    stated: Mapping[str, Any] = field(default_factory=dict)
    header: str = ""

    @property
    def name(self) -> str:
        """What messages call it."""
        return named(self.key, self.header or self.path)

    def stating(self, keys: Mapping[str, object]) -> "ModelFile":
        """The file with these ``keys`` stated, under any that are stated already."""
        try:
            known = {key: as_kind(KINDS[key], key, keys[key]) for key in keys.keys() & KINDS}
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        self._warn_of(keys.keys() - KINDS.keys())
        given = {key: value for key, value in known.items() if value is not None}
        return replace(self, stated={**given, **self.stated})

    def takes(self, keys: Collection[str]) -> None:
        """Warn of whatever is stated but these ``keys``, which are all that its format can use."""
        self._warn_of(self.stated.keys() - set(keys))

    def length(self, key: str) -> str:
        """The unit of length that is stated as ``key``, or ""."""
        unit = symbol_of(str(self.stated.get(key, "")))
        if unit and unit not in LENGTHS:
            raise InputError(f"{key}={unit} of {self.name} is no length; give {', '.join(LENGTHS)}")
        return unit

    def remedy(self, *words: str) -> str:
        """How to state these ``key=value`` words about the file."""
        if not self.key:
            return f"give read_model {', '.join(map(_keyword, words))}"
        if self.header:
            return f"run `echo {shlex.join(words)} >> {shlex.quote(self.header)}`"
        return self.header_with(*words)

    def header_with(self, *words: str) -> str:
        """How to write a header that names the file and has these ``words``, and to use it."""
        stem = re.sub(r"\W+", "-", f"{Path(self.path).stem} {self.key or 'model'}").lstrip("-")
        names = (f"{stem}{number or ''}.rsf" for number in count())
        header = next(name for name in names if not os.path.lexists(name))
        path = f'"{self.path}"' if any(map(str.isspace, self.path)) else self.path
        echo = f"echo {shlex.join([f'in={path}', *words])} > {header}"
        return f"run `{echo}` and " + (f"give {self.key}={header}" if self.key else "read that")

    def _warn_of(self, unused: Collection[str]) -> None:
        if unused:
            warn(f"{self.name} has no use for {'=, '.join(sorted(unused))}=; correct or remove it")


def _keyword(word: str) -> str:
    key, _, value = word.partition("=")
    return f"{key}={ {'string': repr(value), 'bool': 'True'}.get(KINDS[key], value) }"
