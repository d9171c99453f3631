"""The ``key=value`` parameters of a command line."""

import builtins
import re
from collections.abc import Collection, Iterable, Mapping
from enum import Enum
from numbers import Real
from pathlib import Path, PurePath
from typing import TypeVar, overload

from slantwave.common.axes import MAX_MAGNITUDE
from slantwave.common.errors import InputError
from slantwave.common.inputs import open_input
from slantwave.rsf import words
from slantwave.rsf.manual import aliases_among

Default = TypeVar("Default")
Value = TypeVar("Value")

_MAX_FILE_BYTES = 1 << 20
_SPACED_EQUALS = re.compile(r"\w\s++=(?!=)|\w=\s++[^\s=]++(?!=)")
_TRUTH = {"y": True, "yes": True, "1": True, "true": True}
_TRUTH |= {"n": False, "no": False, "0": False, "false": False}

EVERY_PROGRAM = {"out", "--out", "datapath", "tmpdatapath", "--dryrun", "--readwrite"}
"""Parameters of Madagascar's own that any program accepts."""

_SOLVERS = {"mod", "mod0", "dat", "niter", "mwt", "known", "x0"}
"""What sfdottest and sfconjgrad pass along to the operator, always with adj=."""

_RIVALS = {"vp": "vpvs"}
"""What may be given in place of a parameter, and not with it."""

_SYNONYMS = {
    "adj": ("inv", "inverse", "adjoint"),
    "den": ("rho", "dens"),
    "eps": ("epsilon",),
    "freq": ("f0", "fpeak", "frequency"),
    "head": ("tfile", "header", "headers"),
    "verb": ("verbose",),
    "vp": ("v", "v0", "velocity"),
    "vel": ("v", "v0", "velocity"),
    "vpvs": ("gamma", "ratio"),
    "vs": ("vel2",),
}
"""What other programs call things that are like our parameters, though not always the same."""

_LEAST_LIKENESS = 0.75
"""The share of its letters that a name of four keeps in order when two of them change places."""


class _Required(Enum):
    REQUIRED = 0


class Par:
    """Parameters by name and type. The last of a key wins, and ``par=file`` reads more.

    A parameter with no default is required. One with an empty value counts as not given.
    ``read`` holds the value of each that has been asked for, whether it was given or not.
    """

    def __init__(self, arguments: Iterable[str]) -> None:
        self._values: dict[str, str] = {}
        self._filed = set[str]()
        self.read: dict[str, object] = {}
        for argument in arguments:
            key, equals, value = argument.partition("=")
            if not equals or not key:
                raise InputError(
                    f"{words.shown(argument)!r} is not a parameter; write key=value with no "
                    "spaces, and give the input as < file.rsf"
                )
            self._enter(key, words.unquote(value), ())

    def __contains__(self, key: object) -> builtins.bool:
        return builtins.bool(self._values.get(str(key)))

    @overload
    def string(self, key: str) -> str: ...
    @overload
    def string(self, key: str, default: Default) -> str | Default: ...
    def string(self, key: str, default: object = _Required.REQUIRED) -> object:
        """Text."""
        return self._read("string", key, default)

    @overload
    def int(self, key: str) -> builtins.int: ...
    @overload
    def int(self, key: str, default: Default) -> builtins.int | Default: ...
    def int(self, key: str, default: object = _Required.REQUIRED) -> object:
        """A whole number."""
        return self._read("int", key, default)

    @overload
    def float(self, key: str) -> builtins.float: ...
    @overload
    def float(self, key: str, default: Default) -> builtins.float | Default: ...
    def float(self, key: str, default: object = _Required.REQUIRED) -> object:
        """A finite number."""
        return self._read("float", key, default)

    @overload
    def bool(self, key: str) -> builtins.bool: ...
    @overload
    def bool(self, key: str, default: Default) -> builtins.bool | Default: ...
    def bool(self, key: str, default: object = _Required.REQUIRED) -> object:
        """Yes or no: y/n or 1/0."""
        return self._read("bool", key, default)

    def misspellings(self, known: Collection[str]) -> list[str]:
        """A remark on each given parameter that is not ``known``, with the nearest that is."""
        known = [*known, *aliases_among(known)]
        accepted = {*known, *EVERY_PROGRAM, *(_SOLVERS if "adj" in self else ())}
        return [_remark(key, known) for key in self._values if key not in accepted]

    def take_aliases(
        self, aliases: Mapping[str, str], has_grid: builtins.bool = False
    ) -> list[str]:
        """Give parameters the values of their ``aliases``, with a remark on each that is overruled.

        A file of parameters may serve several programs, so a parameter's own name comes first. So
        does an input that ``has_grid``, before such a file's aliases of ``n1=`` and its like.
        """
        given = {key: text for key, text in self._values.items() if text}
        if "adj" in given and not words.is_number(given.get("x0", "0")):
            del given["x0"]  # it is the starting model of sfconjgrad
        idle = [
            key for key in aliases if has_grid and key in self._filed and aliases[key][1:].isdigit()
        ]
        remarks = [
            f"{key}= in par= is ignored, since the input gives the grid; "
            f"to overrule that, give {aliases[key]}="
            for key in idle
            if given.pop(key, None)
        ]
        values, overruled = without_aliases(given, aliases)
        self._values |= values
        return remarks + [
            f"{alias}={words.shown(given[alias])} is ignored, since "
            f"{key}={words.shown(given[key])} is given too; leave one out"
            for alias, key in overruled.items()
        ]

    def _enter(self, key: str, value: str, within: tuple[Path, ...]) -> None:
        if key != "par":
            self._values[key] = value
            (self._filed.add if within else self._filed.discard)(key)
        elif value:
            path, text = _read_parameter_file(value)
            if path in within or len(within) > 16:
                raise InputError(f"par={value} includes itself; remove the par= that loops")
            for entry in words.parse_in_order(text):
                self._enter(*entry, (*within, path))

    def _read(self, kind: str, key: str, default: object) -> object:
        if key not in self and default is _Required.REQUIRED:
            raise MissingParameterError(key)
        self.read[key] = as_kind(kind, key, self._values[key]) if key in self else default
        return self.read[key]


class MissingParameterError(InputError):
    """A required parameter was not given."""

    def __init__(self, key: str) -> None:
        super().__init__(f"{key}= is missing; add it to the command line")
        self.key = key


def as_kind(kind: str, key: str, value: object) -> object:
    """The ``value`` of a parameter, or its text, as a "bool", an "int" or a "float".

    A "string" stays as it is, since from Python it may be the thing that a file would hold.
    """
    if kind == "string" or value is None:
        return value
    return {"bool": _to_truth, "int": words.to_int, "float": to_number}[kind](
        key, words.text_of(value)
    )


def _to_truth(key: str, text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise InputError(f"{key}={words.shown(text)} is not yes or no; give {key}=y or {key}=n")
    return _TRUTH[text.lower()]


def to_number(key: str, text: str) -> float:
    """The number in ``key=text``, within the range that single precision can work in."""
    value = words.to_float(key, text)
    if value and not 1 / MAX_MAGNITUDE < abs(value) < MAX_MAGNITUDE:
        raise InputError(f"{key}={value:g} is out of range; keep it within 1e-30 to 1e30 in size")
    return value


def without_aliases(
    given: Mapping[str, Value], aliases: Mapping[str, str]
) -> tuple[dict[str, Value], dict[str, str]]:
    """The ``given`` values by their own names, and the key that overrules each unused alias."""
    values = {key: value for key, value in given.items() if key not in aliases}
    typed, overruled = {key: key for key in values}, dict[str, str]()
    for alias, name in aliases.items():
        if (value := given.get(alias)) is None:
            continue
        if values.get(name) is not None:
            overruled |= {} if _is_same(value, values[name]) else {alias: typed[name]}
        elif values.get(rival := _RIVALS.get(name, "")) is not None:
            overruled[alias] = rival
        else:
            values[name], typed[name] = value, alias
    return values, overruled


def _is_same(one: object, other: object) -> bool:
    """Whether two values are one object, or the same text or number."""
    if not all(isinstance(each, str | Real | PurePath) for each in (one, other)):
        return one is other
    texts = {str(one), str(other)}
    return len(set(map(float, texts)) if all(map(words.is_number, texts)) else texts) == 1


def nearest_to(key: str, known: Collection[str]) -> str:
    """A question that names the parameter which ``key`` may stand for, or "" if none is likely.

    In a short name every letter has a meaning, so one that differs by a letter is another name.
    """
    from difflib import get_close_matches

    key = key.lower().lstrip("-")[:60]
    meant = [name for name in known if key == name or key in _SYNONYMS.get(name, ())]
    slips = [name for name in known if len(name) < 4 and {*name} == {*key}]
    alike = [name for name in known if min(len(name), len(key)) > 2 and name[0] == key[0]]
    longer = [name for name in alike if len(key) > 3 and name.startswith(key)]
    nearest = meant or slips or get_close_matches(key, alike, 1, _LEAST_LIKENESS) or longer
    return f"did you mean {nearest[0]}=?" if nearest else ""


def _remark(key: str, known: Collection[str]) -> str:
    hint = nearest_to(key, known) or "run with no arguments for the manual"
    return f"{words.shown(key)}= is not a parameter and is ignored; {hint}"


def _read_parameter_file(name: str) -> tuple[Path, str]:
    """The file's text, less its comments, however an editor saved it."""
    with open_input(name, f"par={name}") as stream:
        raw = stream.read(_MAX_FILE_BYTES + 1)
    text = words.decode_saved(raw).replace("\xa0", " ")
    if len(raw) > _MAX_FILE_BYTES or "\0" in text:
        raise InputError(f"par={name} is not a short text file; give a file of key=value words")
    lines = [words.strip_comment(line) for line in text.splitlines()]
    for number, line in enumerate(lines, 1):
        if line.count('"') % 2 or _SPACED_EQUALS.search(re.sub('"[^"]*"', '""', line)):
            raise InputError(
                f"line {number} of par={name} reads {words.shown(line.strip())!r}; "
                "write key=value with no space around =, and close every quote"
            )
    return Path(name).resolve(), "\n".join(lines)
