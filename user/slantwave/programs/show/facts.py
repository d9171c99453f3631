"""What is found of a file, and the words for counts, ranges and axes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError

if TYPE_CHECKING:  # a summary alone does not wait for Matplotlib
    from slantwave.pictures.style import Figure

_MARGIN = 12


@dataclass(eq=False, repr=False)
class Shown:
    """What a file was taken to hold. It prints as the summary.

    Attributes
    ----------
    name, holds
        The file, and what it holds in a few words.
    facts
        The lines of the summary, by their first words.
    refusal
        Why the programs would refuse the file, or "" if nothing was found against it.
    draw
        What makes the picture, if enough could be read for one.
    """

    name: str
    holds: str = ""
    facts: dict[str, str] = field(default_factory=dict)
    refusal: str = ""
    draw: Callable[[], "Figure"] | None = None

    @property
    def title(self) -> str:
        """The first line of the summary, and of the picture."""
        return f"{self.name}: {self.holds}"

    @cached_property
    def figure(self) -> "Figure":
        """The picture, as a figure of Matplotlib."""
        if self.draw is None:
            raise InputError(self.refusal)
        return self.draw()

    def __repr__(self) -> str:
        lines = [self.title]
        for name, text in (self.facts | {"refused": self.refusal}).items():
            for number, line in enumerate(text.split("\n") if text else []):
                lines.append(f"  {'' if number else name:{_MARGIN - 1}} {line}")
        return "\n".join(map(printable, lines))


@contextmanager
def noting_refusal(shown: Shown) -> Iterator[None]:
    """Leave the block where a program would refuse the file, and keep the first such cause."""
    try:
        yield
    except InputError as error:
        shown.refusal = shown.refusal or printable(str(error))


def printable(text: str) -> str:
    """A user's ``text``, with an escape for each character that would act on a terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def counted(count: int, noun: str) -> str:
    """So many of a ``noun``, as in "1,100 traces"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span(values: ArrayLike, unit: str = "") -> str:
    """The range of the finite ``values``, to the digits that tell its ends apart, and a few."""
    finite = (array := np.asarray(values, float))[np.isfinite(array)]
    if not finite.size:
        return "no value"
    low, high = finite.min(), finite.max()
    size = max(-low, high)
    if size < 1e-3 or size >= 1e10:
        ends = [f"{end + 0:.4g}" for end in (low, high)]
    else:
        decimals = int(np.clip(3 - np.floor(np.log10(high - low or size / 1000)), 0, 7))
        ends = [f"{round(end, decimals) + 0:.12g}" for end in (low, high)]
    return f"{' to '.join(dict.fromkeys(ends))} {unit}".strip()


def sampling(axis: Axis) -> str:
    """The count, the ends and the step of an ``axis``."""
    unit = f" {axis.unit}" * bool(axis.unit)
    if axis.n == 1:
        return f"1 sample at {axis.o:.9g}{unit}"
    last = 0.0 if abs(axis.last) < 1e-6 * abs(axis.d) else axis.last
    return f"{axis.n:,} samples from {axis.o:.9g} to {last:.9g}{unit}, {abs(axis.d):.6g} apart"
