"""The axes of a stack, from its parameters and from the header of its input."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.grids import Grid
from slantwave.surveys import Survey
from slantwave.surveys.survey import bounds_of

ImageAxes = dict[str, Axis]
"""An image's axes in order, each under the name that `ConversionStack` has for it."""


@dataclass(frozen=True)
class StackGrids:
    """What parameters say of each axis that an image has."""

    z: Grid
    gathers: Grid | None
    azimuths: Grid | None
    x: Grid
    y: Grid | None

    def of_image(self, leading: Sequence[Axis]) -> ImageAxes:
        """Those of the ``leading`` axes of an image that are its own."""
        if self.gathers is None and leading[1].label.lower() == "offset":
            raise InputError("axis 2 of the image is offset; give gathers=y")
        grids = {name: grid for name, grid in vars(self).items() if grid}
        axes = dict(zip(grids, leading, strict=False))
        if self.azimuths is None and any(axis.label == "Azimuth" for axis in axes.values()):
            raise InputError("the image has an axis of azimuth; give its length as naz=")
        return {
            name: axis if name == "gathers" else grids[name].overruled(axis)
            for name, axis in axes.items()
        }

    def over(
        self,
        survey: Survey,
        offsets: Axis | None,
        channels: Axis | None,
        model: Axis,
        keys: Mapping[str, str],
    ) -> ImageAxes:
        """The axes of the image of ``survey``, which has ``offsets`` and ``channels`` if a cube.

        What neither the parameters nor the header's ``keys`` state follows the depths of the
        ``model``, and covers the stations.
        """
        axes = {"z": self.z.recalled(keys).axis_or(model if model.n > 1 else None)}
        if grid := self.gathers:
            axes["gathers"] = offsets if offsets and not self.y else grid.recalled(keys).axis()
        if grid := self.azimuths:
            axes["azimuths"] = grid.filled(None, 0, 360 / (grid.n or 1)).axis("degrees")
        bounds = bounds_of(survey)
        step = abs(channels.d) if channels and channels.n > 1 else None
        axes["x"] = covering(self.x.recalled(keys).filled(None, None, step), bounds.sx, bounds.gx)
        if grid := self.y:
            square = grid.recalled(keys).filled(None, None, abs(axes["x"].d))
            axes["y"] = covering(square, bounds.sy, bounds.gy)
        return axes

    def record(self, axes: ImageAxes) -> dict[str, object]:
        """The header keys from which `over` recalls an image's ``axes``."""
        grids = {"z": self.z, "x": self.x} | ({"y": self.y} if self.y else {})
        keys = (grid.record(axes[name]).items() for name, grid in grids.items())
        return {key: value for items in keys for key, value in items} | {"areal": bool(self.y)}


def in_unit(axes: ImageAxes, unit: str) -> ImageAxes:
    """The axes, with this ``unit`` on those of length."""
    return {
        name: axis if name == "azimuths" else replace(axis, unit=unit)
        for name, axis in axes.items()
    }


def covering(grid: Grid, *stations: Floats) -> Axis:
    """The axis of ``grid``, which unless it has a count covers these ``stations``."""
    n, o, d = grid.n, grid.o, grid.d
    if not d:
        raise InputError(f"d{grid.name}= is missing or zero; give the size of a bin")
    if n is None:
        start, end = (np.min(stations), np.max(stations))[:: 1 if d > 0 else -1]
        o = d * math.floor(start / d + 1e-6) if o is None else o
        n = max(math.ceil((end - o) / d - 1e-6), 0) + 1
    return grid.filled(n, o, d).axis()
