"""Reflector dip, which users give in degrees (``dip``) or as dz/dx (``slope``)."""

from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats
from slantwave.common.cubes import as_cube
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Columns, Field, LazyColumns, Model, as_field
from slantwave.common.labels import is_in_degrees
from slantwave.common.volumes import Volume

Dip: TypeAlias = Model | None
"""A dip as a caller may give it. In 3-D it may vary with y too."""

_STEEPEST_SLOPE = 1000
"""This is within 0.06° of the vertical, so a steeper slope is a mistake."""

_LIKELY_SLOPE = 2.0
"""A dip field that never passes this is more likely a slope (up to 63°) than degrees."""


@dataclass(frozen=True, eq=False, kw_only=True)
class _SlopeOfDegrees(Field):
    """The slope of a dip field. It is the dip that is linear between the nodes."""

    degrees: Field

    def sample(self, z: ArrayLike, x: ArrayLike, *, extend: bool = False) -> Floats:
        return np.tan(np.radians(self.degrees.sample(z, x, extend=extend)))


def _tangents(degrees: Columns, columns: slice) -> Array:
    return np.tan(np.radians(degrees[columns], dtype=np.float64))


def slope_field(dip: Dip, slope: Dip) -> Field | None:
    """The slope dz/dx from whichever of the two is given, or None from neither.

    Both are positive where the reflector deepens toward +x.
    """
    if dip is None:
        return None if slope is None else _checked_slope(as_field(slope, "slope"))
    if slope is not None:
        raise InputError("both dip and slope are given; give dip in degrees or slope as dz/dx")
    degrees = as_field(dip, "dip")
    steepest = max(map(abs, degrees.bounds))
    if steepest >= 90:
        raise InputError(f"{degrees.name} reaches {steepest:g} degrees; keep it within ±90")
    sampled = degrees.z.n * degrees.x.n > 1
    if sampled and 0 < steepest < _LIKELY_SLOPE and not is_in_degrees(degrees.unit):
        warn(
            f"{degrees.name} never passes {steepest:.3g} degrees, which looks like a slope; "
            "if it holds dz/dx, give it as slope="
        )
    tangents = LazyColumns(degrees.values.shape, partial(_tangents, degrees.values))
    return _SlopeOfDegrees(tangents, degrees.z, degrees.x, degrees.name, degrees=degrees)


def _checked_slope(slope: Field) -> Field:
    if (steepest := max(map(abs, slope.bounds))) > _STEEPEST_SLOPE:
        raise InputError(f"{slope.name} reaches {steepest:g}; keep dz/dx within ±{_STEEPEST_SLOPE}")
    return slope


def varies_with_y(dip: Dip) -> bool:
    """Whether a ``dip`` is given on more than one line of a map."""
    gridded = dip if isinstance(dip, Volume) else as_cube(dip)
    return gridded is not None and Volume.of(gridded, "dip").y.n > 1


def sections_of(dip: Dip) -> Field | None:
    """Any ``dip`` as a field, with its lines side by side, to check its values and units."""
    if dip is None:
        return None
    return Volume.of(dip, "field").as_sections() if varies_with_y(dip) else as_field(dip, "field")


def slope_grid(
    dip: Dip,
    slope: Dip,
    dipaz: Dip,
    azimuth: float,
    z: Floats,
    x: Floats,
    y: Floats,
) -> Floats:
    """dz/dx and dz/dy on a grid, by depth, y, x and component, with one y or x if all are alike.

    Reflectors deepen toward ``dipaz``, in degrees clockwise from north. By default that is
    ``azimuth``, the direction of +x.
    """
    if dipaz is not None and dip is None and slope is None:
        raise InputError("dipaz= is the direction of a dip, but none is given; give dip= or slope=")
    degrees, tangent = (
        None if value is None else Volume.of(value, name)
        for name, value in (("dip", dip), ("slope", slope))
    )
    slope_field(sections_of(degrees), sections_of(tangent))
    steepness = (degrees or tangent or Volume.of(0.0, "dip")).sample(z, x, y)
    steepness = np.tan(np.radians(steepness)) if degrees else steepness
    turn = Volume.of(azimuth if dipaz is None else dipaz, "dipaz")
    turn = turn.mapped(lambda values: np.radians(azimuth - values))
    # Directions are blended as vectors, since 359 degrees is next to 1.
    along, across = (turn.mapped(part).sample(z, x, y) for part in (np.cos, np.sin))
    steepness = steepness / np.maximum(np.hypot(along, across), 1e-3)
    grid = np.stack([steepness * along, steepness * across], axis=-1)
    return np.ascontiguousarray(grid.transpose(2, 0, 1, 3), np.float32)
