"""Physical parameters that vary with depth and over a map."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Array, Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, Model, as_field


@dataclass(frozen=True, eq=False)
class Volume:
    """A physical parameter over depth and a map, with ``values`` of shape ``(y.n, x.n, z.n)``.

    Examples
    --------
    >>> from slantwave import Axis, Volume
    >>> dip = Volume([[[10]], [[20]]], z=Axis(1), x=Axis(1), y=Axis(2, 0, 1000))
    >>> dip.sample(z=[500], x=[0], y=[250, 500]).ravel()
    array([12.5, 15. ], dtype=float32)
    """

    values: Array
    z: Axis
    x: Axis
    y: Axis
    name: str = "field"
    unit: str = ""

    def __post_init__(self) -> None:
        values = real_array(self.name, self.values, (self.z, self.x, self.y))
        if values.ndim > 3:
            raise InputError(f"{self.name} has shape {values.shape}; give three dimensions")
        object.__setattr__(self, "values", values)

    @classmethod
    def of(cls, value: Model, name: str) -> "Volume":
        """``value`` as a volume. A `Field` is the same at every y."""
        from slantwave.common.cubes import as_cube, samples_of  # both are built on volumes
        from slantwave.common.models import volume_of

        if cube := as_cube(value):
            unit = str(cube.keys.get("unit", ""))
            return volume_of(samples_of(cube, name), cube.axes, name, unit)
        if isinstance(value, Volume):
            return replace(value, name=name) if value.name == "field" else value
        field = as_field(value, name)
        return cls(field.values[:][None], field.z, field.x, Axis(1), field.name, field.unit)

    def as_field(self, name: str = "field") -> Field:
        """The one section of a volume that does not vary with y."""
        name = name if self.name == "field" else self.name
        if (self.values != self.values[:1]).any():
            raise InputError(f"{name} varies with y; give a number, or a model over z or z and x")
        return Field(self.values[0], self.z, self.x, name, self.unit)

    def as_sections(self) -> Field:
        """Its sections side by side as one field, whose values can be checked as a field's are."""
        values = self.values.reshape(-1, self.z.n)
        x = self.x if self.y.n == 1 else Axis(len(values), unit=self.x.unit)
        return Field(values, self.z, x, self.name, self.unit)

    def mapped(self, function: Callable[[Array], Array]) -> "Volume":
        """The volume of ``function`` of its values."""
        return replace(self, values=function(self.values))

    def sample(self, z: Floats, x: Floats, y: Floats) -> Floats:
        """The values on a grid, by y, x and z, with one y or x if it has one itself."""
        x, y = (wanted if axis.n > 1 else [axis.o] for wanted, axis in ((x, self.x), (y, self.y)))  # type: ignore[assignment]
        index = (np.asarray(y) - self.y.o) / self.y.d
        if index.min() < -1 or index.max() > self.y.n:
            span = self.y.ascending()
            raise InputError(
                f"{self.name} covers y from {span.o:g} to {span.last:g} but is needed from "
                f"{min(y):g} to {max(y):g}; extend it, or check its axes and units"
            )
        grid = np.empty((len(y), len(x), len(z)), np.float32)
        for row, place in zip(grid, np.clip(index, 0, self.y.n - 1), strict=True):
            one, other = self.values[int(place)], self.values[min(int(place) + 1, self.y.n - 1)]
            row[:] = Field(one + place % 1 * (other - one), self.z, self.x, self.name).sample(z, x)
        return grid
