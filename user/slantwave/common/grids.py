"""An axis that parameters describe, or that a run in the other direction left in the header."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import require_positive
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.units import symbol_of


@dataclass(frozen=True)
class Grid:
    """What is known of the axis whose parameters are n, o and d followed by ``name``."""

    name: str
    label: str
    n: int | None = None
    o: float | None = None
    d: float | None = None
    unit: str = ""

    @property
    def is_given(self) -> bool:
        """Whether anything is known."""
        return (self.n, self.o, self.d) != (None, None, None)

    def filled(self, n: int | None, o: float | None, d: float | None) -> "Grid":
        """The grid, with these values wherever it has none."""
        return Grid(
            self.name,
            self.label,
            n if self.n is None else self.n,
            o if self.o is None else self.o,
            d if self.d is None else self.d,
            self.unit,
        )

    def recalled(self, keys: Mapping[str, str]) -> "Grid":
        """The grid, with what a header's ``keys`` record wherever it has no value."""
        n, o, d = (keys.get(key + self.name) for key in "nod")
        try:
            return self.filled(
                int(n) if n else None, float(o) if o else None, float(d) if d else None
            )
        except ValueError:
            raise InputError(f"the header's {self._keys} are not numbers; give them") from None

    def centred(self) -> "Grid":
        """The grid, with its middle sample at zero unless it has an origin."""
        axis = self.axis()
        return self.filled(None, -(axis.n // 2) * axis.d, None)

    def spanning(self, low: float, high: float, step: float) -> "Grid":
        """The grid, which runs from ``low`` to ``high`` by ``step`` wherever it does not say."""
        step = step if self.d is None else self.d
        require_positive(f"the size of d{self.name}", abs(step))
        start, end = (low, high) if step > 0 else (high, low)
        start = start if self.o is None else self.o
        return self.filled(max(math.floor((end - start) / step + 1e-3), 0) + 1, start, step)

    def covering(self, *places: Floats) -> "Grid":
        """The grid, which unless it has a count covers ``places`` on multiples of its step."""
        if not self.d:
            raise InputError(f"d{self.name}= is missing or zero; give the size of a bin")
        if self.n is not None:
            return self
        start, end = (np.min(places), np.max(places))[:: 1 if self.d > 0 else -1]
        first = self.d * math.floor(start / self.d + 1e-6) if self.o is None else self.o
        return self.filled(max(math.ceil((end - first) / self.d - 1e-6), 0) + 1, first, None)

    def over_depths_of(self, *models: Field) -> "Grid":
        """The grid, which spans the depths of the first of ``models`` that has any."""
        for z in (model.z.ascending() for model in models if model.z.n > 1):
            return self.spanning(z.o, z.last, z.d)
        return self

    def axis(self, unit: str = "") -> Axis:
        """The axis, which needs a count and, for more than one sample, a step.

        It is in this ``unit``, which the grid's own must not contradict.
        """
        if unit and self.unit and symbol_of(unit) != symbol_of(self.unit):
            raise InputError(f"the axis {self.name}= is in {self.unit}; give it in {unit}")
        if self.n is None or (self.d is None and self.n != 1):
            missing = "n" if self.n is None else "d"
            raise InputError(
                f"{missing}{self.name}= is missing; give the {self.label.lower()} axis as "
                + self._keys
            )
        step = 1.0 if self.d is None else self.d
        return Axis(self.n, self.o or 0.0, step, self.label, unit or self.unit)

    def axis_or(self, fallback: Axis | None) -> Axis:
        """The axis, which is ``fallback`` if the grid has neither a count nor a step."""
        if fallback is None or self.n is not None or self.d is not None:
            return self.axis()
        return self.filled(fallback.n, fallback.o, fallback.d).axis()

    def overruled(self, axis: Axis) -> Axis:
        """The input's own ``axis``, with a warning if the grid describes another."""
        if self.differs_from(axis):
            held = " ".join(f"{key}={value:g}" for key, value in self.record(axis).items())
            warn(f"the input has {held}, which overrules the command line")
        return axis

    def differs_from(self, axis: Axis) -> bool:
        """Whether what is known contradicts ``axis`` by more than a header's rounding."""
        return not self.filled(axis.n, axis.o, axis.d).axis().matches(axis)

    def record(self, axis: Axis) -> dict[str, float]:
        """``axis`` as the header keys that `recalled` reads."""
        return {f"n{self.name}": axis.n, f"o{self.name}": axis.o, f"d{self.name}": axis.d}

    @property
    def _keys(self) -> str:
        return " ".join(f"{key}{self.name}=" for key in "nod")
