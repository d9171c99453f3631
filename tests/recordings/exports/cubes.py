"""Cubes whose samples say where on the map they are."""

import shlex
import sys

import numpy as np

from slantwave import Axis, Cube

EXPORT = f"{shlex.quote(sys.executable)} -m slantwave export"
UTM = "EPSG:32631"
PLACE = {"azimuth": 60.0, "east": 500000.0, "north": 6700000.0}
Z = Axis(5, 400, 10, "Depth", "m")
X, Y = Axis(4, 800, 25, "X", "m"), Axis(3, -50, 12.5, "Y", "m")


def on_map(x, y, azimuth, east, north):
    """East + i north, by turning x + i y from the east to the azimuth."""
    return east + 1j * north + (x + 1j * y) * np.exp(1j * np.radians(90 - azimuth))


def height(place, east, north, **_):
    """A plane that differs in every cell of a grid."""
    return (place.real - east) + np.pi * (place.imag - north)


def plane(x=X, y=Y, place=PLACE):
    """The `height` at each node."""
    return Cube(height(on_map(x.values, y.values[:, None], **place), **place), [x, y], place)


def volume(z=Z, x=X, y=Y, place=PLACE):
    """The `height` plus the depth."""
    return Cube(plane(x, y, place).data[..., None] + z.values, [z, x, y], place)


def ones(*axes, **keys):
    return Cube(np.ones([axis.n for axis in reversed(axes)], np.float32), axes, keys)
