"""The axes of a stack, from its parameters and from the header of its input."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.surveys import Survey
from slantwave.surveys.survey import extent_of


@dataclass(frozen=True)
class StackGrids:
    """What parameters say of an image's depth and position, and of its offsets if it has any."""

    z: Grid
    offsets: Grid | None
    x: Grid

    def of_image(self, leading: Sequence[Axis]) -> tuple[Axis, ...]:
        """Those of the first three axes of an image that are its own."""
        z, second, third = leading
        if self.offsets is not None:
            return self.z.overruled(z), second, self.x.overruled(third)
        if second.label.lower() == "offset":
            raise InputError("axis 2 of the image is offset; give gathers=y")
        return self.z.overruled(z), self.x.overruled(second)

    def over(
        self, survey: Survey, offsets: Axis | None, model: Axis, keys: Mapping[str, str]
    ) -> tuple[Axis, ...]:
        """The axes of the image of ``survey``, which has these ``offsets`` if it is a cube.

        What neither the parameters nor the header's ``keys`` state follows the depths of the
        ``model``, and covers the stations.
        """
        z = self.z.recalled(keys).axis_or(model if model.n > 1 else None)
        step = abs(offsets.d) if offsets and offsets.n > 1 else None
        x = _covering(self.x.recalled(keys).filled(None, None, step), survey)
        if self.offsets is None:
            return z, x
        return z, offsets or self.offsets.recalled(keys).axis(), x

    def record(self, axes: Sequence[Axis]) -> dict[str, float]:
        """The header keys from which `over` recalls an image's ``axes``."""
        return self.z.record(axes[0]) | self.x.record(axes[-1])


def _covering(grid: Grid, survey: Survey) -> Axis:
    n, o, d = grid.n, grid.o, grid.d
    if not d:
        raise InputError("dx= is missing or zero; give the size of a bin")
    if n is None:
        start, end = extent_of(survey)[:: 1 if d > 0 else -1]
        o = d * math.floor(start / d + 1e-6) if o is None else o
        n = max(math.ceil((end - o) / d - 1e-6), 0) + 1
    return grid.filled(n, o, d).axis()
