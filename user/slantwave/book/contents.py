"""What a project tells the gallery: figures, the papers' claims, and our findings."""

import json
import math
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

CONTENTS = "Fig/contents.json"

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Claim:
    """A quantitative statement in a paper, beside what the programs compute.

    Parameters
    ----------
    key
        A short name, for tests and for the chapter's paper.
    where
        The paper and the place in it.
    statement
        What the paper says, with its number.
    measure
        What ``value`` is.
    value, unit
        The computed number.
    holds
        Whether that number bears the statement out.
    partly
        Whether, though it does not, it goes some way to.
    rule
        The limits behind the verdict, in words.
    """

    key: str
    where: str
    statement: str
    measure: str
    value: float
    unit: str
    holds: bool
    partly: bool = False
    rule: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", _finite(self.key, self.value))
        object.__setattr__(self, "holds", bool(self.holds))
        object.__setattr__(self, "partly", bool(self.partly) and not self.holds)

    @property
    def verdict(self) -> str:
        """One of "holds", "partly" and "does not hold"."""
        return "holds" if self.holds else "partly" if self.partly else "does not hold"


@dataclass(frozen=True)
class Finding:
    """A computed number of our own, of which no paper speaks. The fields are those of `Claim`."""

    key: str
    measure: str
    value: float
    unit: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", _finite(self.key, self.value))


@dataclass(frozen=True)
class Entry:
    """A figure: its file in Fig, and the steps and programs that make it.

    It has a ``caption`` only if its project, and not a paper, gives one.
    """

    file: str
    recipe: list[str]
    programs: list[str]
    caption: str = ""

    @property
    def name(self) -> str:
        """What a paper calls it."""
        return Path(self.file).stem

    @property
    def origin(self) -> str:
        """A sentence on what computed the figure."""
        if not self.programs:
            return "No program runs for this figure."
        return f"Programs: {', '.join(self.programs)}."


@dataclass(frozen=True)
class Contents:
    """One project's part of the gallery. One that was skipped names the programs it ``lacks``."""

    title: str
    figures: list[Entry]
    results: list[Claim | Finding]
    lacks: list[str]

    @classmethod
    def load(cls, path: Path) -> "Contents":
        """Read what `save` wrote."""
        stored = json.loads(path.read_text("utf-8"))
        figures = [Entry(**entry) for entry in stored["figures"]]
        results = list(map(_result, stored["results"]))
        return cls(stored["title"], figures, results, stored["lacks"])


class Number(NamedTuple):
    """The place of a figure in the paper that it follows. Numbers sort in the paper's order."""

    kind: str
    appendix: str
    number: int
    part: str

    def __str__(self) -> str:
        return f"{self.kind} {self.appendix}{self.number}{self.part}"


def numbered(name: str) -> Number | None:
    """The number in a name such as fig1a-wavefront, figa2-tangents or table1-range."""
    if found := re.match(r"(fig|table)(a?)(\d+)([a-z]?)-", name):
        kind, appendix, number, part = found.groups()
        return Number(kind.replace("fig", "figure"), appendix.upper(), int(number), part)
    return None


def files(names: str | Sequence[str] | None, suffix: str = ".rsf") -> list[str]:
    """The files of a rule, as a list or with spaces between. One with no dot gains a suffix."""
    listed = names.split() if isinstance(names, str) else names or []
    return [name if "." in name else name + suffix for name in listed]


def as_json(record: Any) -> str:
    """Claims and findings, or a project's contents, as one line of JSON."""
    return json.dumps(record, default=asdict) + "\n"


def load_claims(path: Path) -> list[Claim | Finding]:
    """Read claims and findings from the first line of a file, which in LaTeX is a comment."""
    line = path.read_text("utf-8").partition("\n")[0]
    return list(map(_result, json.loads(line.removeprefix("%"))))


def quantity(value: float, unit: str) -> str:
    """A number to three figures, or to two with a power of ten, and its unit."""
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        number = f"{float(f'{value:.3g}'):g}"
    else:
        digits, power = f"{value:.1e}".split("e")
        number = f"{float(digits):g}×10{str(int(power)).translate(_RAISED)}".removeprefix("1×")
    return number.replace("-", "−") + (unit if unit in ("", "°", "%") else f"\xa0{unit}")


def capitalised(text: str) -> str:
    """``text`` as the start of a sentence. A Greek letter is a symbol, and keeps its case."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def _result(fields: dict[str, Any]) -> Claim | Finding:
    return Claim(**fields) if "statement" in fields else Finding(**fields)


def _finite(key: str, value: float) -> float:
    if not math.isfinite(value):
        raise ValueError(f"the result {key} has the value {value}")
    return float(value)
