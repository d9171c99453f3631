"""The check that picks, maps and velocities share one unit of length and one projection."""

from collections.abc import Iterable, Mapping

from slantwave.common.axes import Axis
from slantwave.common.cubes import as_cube
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.units import length_unit, symbol_of
from slantwave.inverse_rays.rays.surfaces import Surface


def require_one_frame(given: Mapping[str, object], velocities: Iterable[Field]) -> None:
    """Refuse tables and maps, ``given`` by name, whose headers or axes state different frames."""
    lengths, projections = [], {}
    for name, each in given.items():
        units = [each.x.unit, each.y.unit] if isinstance(each, Surface) else []
        if (cube := as_cube(each)) is not None:
            units = [str(cube.keys.get("unit", "")), *(axis.unit for axis in cube.axes)]
            projections[cube.keys.get("crs", "")] = name
        if "deg" in map(symbol_of, units):
            raise InputError(
                f"the coordinates of {name} are degrees; give lengths, as in UTM, to which "
                "read_picks projects a table"
            )
        lengths += [Axis(1, label=name, unit=unit) for unit in units]
    length_unit(*lengths, *velocities)
    projections.pop("", None)
    if len(projections) > 1:
        (one, here), (other, there) = list(projections.items())[:2]
        raise InputError(f"{here} is in {one} but {there} is in {other}; give one projection")
