"""The conversion points that do not exist: what stands for them, and what is said of them."""

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.errors import note


class MissingPoints:
    """The ``count`` at each depth of ``z``, among so many ``traces``; some of them ``blocked``.

    They hold ``fill``, or else NaN.
    """

    def __init__(self, z: Axis, traces: int, fill: float | None) -> None:
        self._z, self._total, self._fill = z, z.n * traces, fill
        self.count: Integers = np.zeros(z.n, int)
        self.blocked: Integers = np.zeros(z.n, int)

    def filled(self, points: Floats) -> Floats:
        """The ``points``, as they are to be written."""
        return points if self._fill is None else np.where(np.isnan(points), self._fill, points)

    def report(self, cause: str) -> None:
        """Count those that a faster layer blocks, and the rest, which have this ``cause``."""
        held = "NaN, which breaks sfgrey and sfcontour; to plot them give fill=0, or another value"
        held = held if self._fill is None else f"{self._fill:g}"
        if others := self.count.sum() - self.blocked.sum():
            note(f"{others} of {self._total} points are {cause} and hold {held}")
        if self.blocked.any():
            top = self._z.values[self.blocked > 0].min()
            note(
                f"{self.blocked.sum()} of {self._total} points, from z={top:g} down, have no ray "
                f"(at this dip a faster layer above blocks it) and hold {held}"
            )
