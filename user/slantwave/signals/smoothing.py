"""Running sums and means under a triangle."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
import scipy

from slantwave.common.arrays import Floats

Edge: TypeAlias = Literal["constant", "reflect", "nearest"]


def smoothed(values: Floats, radius: int, axis: int) -> Floats:
    """Sums of ``values`` under a triangle of ``radius`` samples. Zeros give exactly zero."""
    half = min(radius, values.shape[axis])
    triangle = radius - np.abs(np.arange(1.0 - half, half))
    return np.asarray(scipy.ndimage.correlate1d(values, triangle, axis, mode="constant"))


def blurred(values: Floats, radii: Sequence[int], mode: Edge = "constant") -> Floats:
    """Means under a triangle, as two boxes, whose cost does not grow with their size.

    They carry the rounding error of the largest value, so a mean of squares may be just under zero.
    """
    box = [radius | 1 for radius in radii]
    once = scipy.ndimage.uniform_filter(values, box, mode=mode)
    return np.asarray(scipy.ndimage.uniform_filter(once, box, mode=mode))
