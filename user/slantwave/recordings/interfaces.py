"""Maps of depth, and the velocities of the layers between them, from a program's parameters."""

import os
from typing import Any, NamedTuple

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.common.labels import kind_of
from slantwave.common.units import PER_SECOND, length_unit, symbol_of
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.models import field
from slantwave.rsf.reader import Reader, flip_descending


class DepthMap(NamedTuple):
    """The ``nodes`` of a `Surface`, with their two axes; its file's ``name``; and its ``keys``."""

    nodes: tuple[Floats, Axis, Axis]
    name: str
    keys: dict[str, str]


def read_map(source: Reader) -> DepthMap:
    """The depths in a file of x by y, or of y by x if it is so labelled."""
    x, y = source.leading(2)
    if source.size > x.n * y.n:
        raise InputError(f"{source.name} has more than two axes; give one surface (sfwindow n3=1)")
    if (unit := symbol_of(source.keys.get("unit", ""))) in PER_SECOND:
        raise InputError(f"{source.name} is in {unit}; give a map of depths, as surface= writes")
    if "deg" in (symbol_of(x.unit), symbol_of(y.unit)):
        raise InputError(f"{source.name} is on a grid of degrees; give one of lengths, as in UTM")
    depth = flip_descending(source.read((y.n, x.n), np.float64), (x, y))
    if (kind_of(x), kind_of(y)) == ("northing", "position"):
        depth, x, y = depth.T, y, x
    return DepthMap((depth, x.ascending(), y.ascending()), source.name, source.keys)


def read_maps(key: str, given: object) -> list[DepthMap]:
    """The maps that the parameter ``key`` lists."""
    return [read_map(open_rsf(key, each)) for each in _listed(key, given)]


def read_velocities(key: str, given: object) -> list[Field]:
    """The numbers or the models that the parameter ``key`` lists."""
    return [field(key, each) for each in _listed(key, given)]


def shared_crs(maps: list[DepthMap], crs: str | None) -> str:
    """The one projection that the ``maps`` and ``crs`` state, or "" if none does."""
    stated = {each.keys.get("crs", ""): each.name for each in maps} | {crs or "": "crs="}
    stated.pop("", None)
    if len(stated) > 1:
        (one, here), (other, there) = list(stated.items())[:2]
        raise InputError(f"{here} is in {one} but {there} is in {other}; give one projection")
    return next(iter(stated), "")


def shared_unit(maps: list[DepthMap], layers: list[Field], unit: str) -> str:
    """The one unit of length that the ``maps``, the ``layers`` and a survey's ``unit`` state."""
    axes = [Axis(1, label="survey's", unit=unit)]
    for (_, x, y), name, keys in maps:
        units = {"x": x.unit, "y": y.unit, "depth": keys.get("unit", "")}
        axes += [Axis(1, label=f"{name} {axis}", unit=unit) for axis, unit in units.items()]
    return length_unit(*axes, *layers) or unit


def _listed(key: str, given: object) -> list[Any]:
    """The items of a list, or those between a text's commas unless a file has that very name."""
    if not isinstance(given, str):
        return [] if given is None else [*given] if isinstance(given, list | tuple) else [given]
    items = [given] if os.path.isfile(given) else given.split(",")  # noqa: PTH113 (as in rsf.field)
    if not all(item.strip() for item in items):
        raise InputError(f"{key}= has an empty item; give a list with one comma between items")
    return [item.strip() for item in items]
