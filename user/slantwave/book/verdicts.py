"""Limits on a computed number, from which a claim takes both its verdict and its printed rule."""

import math
from dataclasses import dataclass

from slantwave.book.contents import Claim, quantity


@dataclass(frozen=True)
class Limits:
    """The numbers between ``low`` and ``high``."""

    low: float
    high: float

    def __contains__(self, value: float) -> bool:
        return bool(self.low < value < self.high)

    def in_words(self, unit: str) -> str:
        """Such as "under 2%"."""
        if self.low == -math.inf:
            return f"under {quantity(self.high, unit)}"
        if self.high == math.inf:
            return f"over {quantity(self.low, unit)}"
        return f"between {quantity(self.low, unit)} and {quantity(self.high, unit)}"


def under(limit: float) -> Limits:
    """Anything less than ``limit``."""
    return Limits(-math.inf, limit)


def over(limit: float) -> Limits:
    """Anything more than ``limit``."""
    return Limits(limit, math.inf)


def about(centre: float) -> Limits:
    """Within a fifth of a positive number, which is how the book reads a paper's "about"."""
    return Limits(0.8 * centre, 1.2 * centre)


def judge(
    key: str,
    where: str,
    statement: str,
    measure: str,
    value: float,
    unit: str,
    holds: Limits,
    partly: Limits | None = None,
) -> Claim:
    """The claim that holds if ``value`` is in ``holds``, and else partly if it is in ``partly``."""
    rule = f"holds if {holds.in_words(unit)}"
    if partly:
        rule += f", partly if {partly.in_words(unit)}"
    is_near = partly is not None and value in partly
    return Claim(key, where, statement, measure, value, unit, value in holds, is_near, rule)
