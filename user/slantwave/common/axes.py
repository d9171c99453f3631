"""A regularly sampled axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import InputError

MAX_SAMPLES = 10**9
"""The longest axis."""

MAX_MAGNITUDE = 1e30
"""The largest origin, step or parameter, and the inverse of the smallest step."""


@dataclass(frozen=True)
class Axis:
    """``n`` samples at ``o``, ``o + d``, ``o + 2 d``, ...; the step may be negative.

    Examples
    --------
    >>> from slantwave import Axis
    >>> Axis(3, 100, -25).ascending().values
    array([ 50.,  75., 100.])
    """

    n: int
    o: float = 0.0
    d: float = 1.0
    label: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        name = f"the {self.label} axis" if self.label else "an axis"
        if not 1 <= self.n <= MAX_SAMPLES or self.n != int(self.n):
            raise InputError(f"{name} has n={self.n}; give from 1 to {MAX_SAMPLES:,} samples")
        if not (abs(self.o) < MAX_MAGNITUDE and 1 / MAX_MAGNITUDE < abs(self.d) < MAX_MAGNITUDE):
            raise InputError(
                f"{name} has o={self.o:g} and d={self.d:g}; "
                "give a finite origin and a finite step that is not zero"
            )
        object.__setattr__(self, "n", int(self.n))
        object.__setattr__(self, "o", float(self.o))
        object.__setattr__(self, "d", float(self.d))

    @property
    def values(self) -> Floats:
        """The coordinate of every sample, in double precision."""
        return self.o + self.d * np.arange(self.n, dtype=np.float64)

    @property
    def last(self) -> float:
        """The coordinate of the last sample."""
        return self.o + self.d * (self.n - 1)

    def ascending(self) -> "Axis":
        """The same samples, in increasing order."""
        return self if self.d > 0 else replace(self, o=self.last, d=-self.d)

    def window(self, first: int, count: int) -> "Axis":
        """``count`` samples, from index ``first`` on."""
        return replace(self, n=count, o=self.o + first * self.d)

    def matches(self, other: "Axis") -> bool:
        """Whether ``other`` has the same samples, but for the rounding of a header."""
        slack = {"rel_tol": 1e-5, "abs_tol": 1e-5 * abs(other.d)}
        same_step = other.n == 1 or math.isclose(self.d, other.d, **slack)
        return self.n == other.n and same_step and math.isclose(self.o, other.o, **slack)


def require_axis(name: str, axis: object) -> None:
    """Refuse anything else, such as an array of coordinates, where an axis is needed."""
    if not isinstance(axis, Axis):
        raise InputError(f"{name} is of type {type(axis).__name__}; give Axis(n, o, d)")


def shape_of(axes: Sequence[Axis]) -> tuple[int, ...]:
    """The NumPy shape of an array on ``axes``, which are listed fastest first."""
    return tuple(axis.n for axis in reversed(axes))


def size_of(axes: Sequence[Axis]) -> int:
    """The number of samples on ``axes``."""
    return math.prod(axis.n for axis in axes)


def described(axes: Sequence[Axis]) -> str:
    """The ``axes`` in a line of text, as in ``Time (n=500 o=0 d=0.004 s) x Offset (...)``."""
    return " x ".join(
        f"{axis.label} (n={axis.n} o={axis.o:g} d={axis.d:g} {axis.unit}".strip() + ")"
        for axis in axes
    )


def labelled(axis: Axis, label: str) -> Axis:
    """``axis``, with this ``label`` if it has none."""
    require_axis(f"the {label} axis", axis)
    return replace(axis, label=axis.label or label)
