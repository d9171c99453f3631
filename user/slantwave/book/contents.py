"""What a project tells the gallery: its figures, and the papers' claims that it checks."""

import json
import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

CONTENTS = "Fig/contents.json"


@dataclass(frozen=True)
class Claim:
    """A quantitative statement in a paper, beside what the programs compute.

    Parameters
    ----------
    key
        A short name, for tests.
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
    """

    key: str
    where: str
    statement: str
    measure: str
    value: float
    unit: str
    holds: bool

    def __post_init__(self) -> None:
        if not math.isfinite(self.value):
            raise ValueError(f"the claim {self.key} has the value {self.value}")
        object.__setattr__(self, "value", float(self.value))
        object.__setattr__(self, "holds", bool(self.holds))


@dataclass(frozen=True)
class Entry:
    """A figure: the name of its files, its caption, and the steps that make it."""

    name: str
    caption: str
    recipe: list[str]


@dataclass(frozen=True)
class Contents:
    """One project's part of the gallery."""

    title: str
    figures: list[Entry]
    claims: list[Claim]

    @classmethod
    def load(cls, path: Path) -> "Contents":
        """Read what `save` wrote."""
        stored = json.loads(path.read_text("utf-8"))
        figures = [Entry(**entry) for entry in stored["figures"]]
        return cls(stored["title"], figures, [Claim(**claim) for claim in stored["claims"]])


def save(path: Path, record: Any) -> None:
    """Write claims, or a project's contents, as JSON."""
    text = json.dumps(record, default=asdict, indent=1, ensure_ascii=False)
    path.write_text(text + "\n", "utf-8")


def load_claims(path: Path) -> list[Claim]:
    """Read the claims that `save` wrote."""
    return [Claim(**claim) for claim in json.loads(path.read_text("utf-8"))]
