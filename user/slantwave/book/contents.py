"""What a project tells the gallery and its paper: figures, the papers' claims, and our findings."""

import json
import math
import re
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
    """A figure: the name of its files, its caption, and the steps and programs that make it."""

    name: str
    caption: str
    recipe: list[str]
    programs: list[str]

    @property
    def origin(self) -> str:
        """A sentence on what computed the figure."""
        if not self.programs:
            return "No program runs for this figure."
        return f"Programs: {', '.join(self.programs)}."


@dataclass(frozen=True)
class Contents:
    """One project's part of the gallery and of its chapter's paper."""

    title: str
    figures: list[Entry]
    results: list[Claim | Finding]

    @classmethod
    def load(cls, path: Path) -> "Contents":
        """Read what `save` wrote."""
        stored = json.loads(path.read_text("utf-8"))
        figures = [Entry(**entry) for entry in stored["figures"]]
        return cls(stored["title"], figures, list(map(_result, stored["results"])))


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


def save(path: Path, record: Any) -> None:
    """Write claims and findings, or a project's contents, as JSON."""
    text = json.dumps(record, default=asdict, indent=1, ensure_ascii=False)
    path.write_text(text + "\n", "utf-8")


def load_claims(path: Path) -> list[Claim | Finding]:
    """Read the claims and findings that `save` wrote."""
    return list(map(_result, json.loads(path.read_text("utf-8"))))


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
