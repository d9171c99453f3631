"""The layers over a reflector, from ``vel=`` and the maps of ``above=``."""

import os
from typing import Any

import numpy as np

from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError
from slantwave.inverse_rays.map_units import shared_frame
from slantwave.inverse_rays.rays.surfaces import Surface, as_surface
from slantwave.programs.given import Given
from slantwave.recordings.models import Site, field
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.memory import cube_of
from slantwave.rsf.reader import Reader


class LayerStack:
    """The ``velocities`` of the layers and the ``surfaces`` under them, each from the top down.

    ``reflector`` is the file of one more surface, which lies under the last layer.
    """

    def __init__(self, given: Given, reflector: Reader | None = None) -> None:
        site = Site(columns=given.columns)
        self.velocities = [field("vel", each, site) for each in _listed("vel", given.vel)]
        self._maps: dict[str, Surface | Cube] = {}
        self.surfaces: list[Surface] = []
        maps = _listed("above", given.above) + ([reflector] if reflector else [])
        for number, each in enumerate(maps, 1):
            name = f"interface {number}"
            if not isinstance(each, Surface):
                source = open_rsf("above", each)
                each = cube_of(source.read([source.size], np.float64), source.header)
                name = source.name if source.name not in self._maps else name
            self._maps[name] = each
            self.surfaces.append(as_surface(each, name))

    def crs(self, given: str = "") -> str:
        """The one projection that the maps and ``crs=`` state, or ""."""
        return shared_frame(self._maps, (), crs=given).crs

    def unit(self, of_survey: str) -> str:
        """The one unit of length that the maps, the velocities and the survey state, or ""."""
        return shared_frame(self._maps, self.velocities, unit=of_survey).unit


def _listed(key: str, given: Any) -> list[Any]:
    """The items of a list, or those between a text's commas unless a file has that very name."""
    if not isinstance(given, str):
        is_list = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim)
        return [*given] if is_list else [] if given is None else [given]
    items = [given] if os.path.isfile(given) else given.split(",")  # noqa: PTH113 (as in rsf.field)
    if not all(item.strip() for item in items):
        raise InputError(f"{key}= has an empty item; give a list with one comma between items")
    return [item.strip() for item in items]
