"""Whether the two sides of a spread agree in sign.

A converted wave changes sign at normal incidence. So the in-line component has opposite signs on
the two sides of a source, and the radial one, which points away from it, has one sign.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.errors import warn

RADIAL = {"component": "radial"}
"""The header key of traces, and of their images, that have one sign on both sides."""

_OPPOSED = 0.25
"""Sides cancel if their sum lacks this share of the energy that they have apart."""

_CHANCE = 8.0
"""Unrelated noise of n samples loses under this over √n, if a wavelet spans about four."""


@dataclass
class Sides:
    """Sums over the two sides of an image, a part of it at a time."""

    product: float = 0.0
    energy: float = 0.0
    samples: int = 0

    def add(self, one: Floats, other: Floats) -> None:
        """Take in a part that both sides have imaged, with equal weight."""
        both = (one != 0) & (other != 0)
        one, other = one[both].astype(float), other[both].astype(float)
        self.product += 2 * float(np.sum(one * other))
        self.energy += float(np.sum(one * one + other * other))
        self.samples += one.size

    @property
    def cancel(self) -> bool:
        """Whether the sides are opposed, by more than chance."""
        least = min(max(_OPPOSED, _CHANCE / math.sqrt(self.samples or 1)), 0.9)
        return self.samples > 16 and self.product < -least * self.energy

    def warn(self, polarity: bool, sides: str = "the two sides of the spread") -> None:
        """Say so if they cancel under this ``polarity``."""
        if self.cancel:
            data, remedy = ("radial data do", "n") if polarity else ("in-line data do", "y")
            warn(
                f"{sides} cancel in a stack, as {data} under polarity={'y' if polarity else 'n'}; "
                f"give polarity={remedy}"
            )


def needs_reversing(polarity: bool, keys: Mapping[str, str], by_code: bool = False) -> bool:
    """``polarity``, unless the data are radial already: by their header's ``keys``, or by code."""
    if polarity and RADIAL.items() <= keys.items():
        warn(
            "the input is radial, by component= in its header, which overrules polarity=y; "
            "leave that out"
        )
    elif polarity and by_code:
        warn(
            "the traces are radial, by trid=17, which overrules polarity=y; leave that out, or if "
            "they lie along the line, give components=h1:17"
        )
    else:
        return polarity
    return False
