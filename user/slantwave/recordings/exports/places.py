"""Which axes of a cube are its depth and its position, and where those lie on the map."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, note
from slantwave.common.labels import is_numbered, kind_of
from slantwave.common.units import LENGTHS, length_unit, symbol_of
from slantwave.rsf import words
from slantwave.rsf.header import Header
from slantwave.surveys.maps import heading

_WHOLE_UNITS = {"km": ("m", 1e3), "cm": ("m", 1e-2), "mm": ("m", 1e-3), "kft": ("ft", 1e3)}
"""SEG-Y and the projections count in metres or in feet."""

_VERTICAL = ("depth", "time")


def whole_unit(unit: str) -> tuple[str, float]:
    """Metres or feet, and how many of them make one ``unit``."""
    return _WHOLE_UNITS.get(unit, (unit, 1.0))


def projection_of(header: Header, unit: str) -> Any:
    """The ``pyproj.CRS`` of the key ``crs``, which must suit lengths in ``unit``; or None."""
    if not (text := header.keys.get("crs", "")):
        return None
    import pyproj

    shown = f"crs={words.shown(text)}"
    try:
        crs = pyproj.CRS(text)
    except (pyproj.exceptions.CRSError, UnicodeError):
        raise InputError(f"{shown} is not known; give one such as crs=EPSG:32631") from None
    if not crs.is_projected:
        raise InputError(
            f"{shown} is no projection, but the coordinates are lengths; give the projection that "
            "they are in, such as crs=EPSG:32631"
        )
    own = crs.axis_info[0].unit_name
    is_suited = {"m": own == "metre", "ft": "foot" in own}.get(whole_unit(unit)[0], True)
    if not is_suited:
        raise InputError(
            f"{shown} counts by the {own}, but the coordinates are in {unit}; give the projection "
            "that they are in, or correct their unit"
        )
    return crs


class Places:
    """Where the samples under a ``header`` lie.

    Labels tell which axes are x and y. Axes with none are taken in order, from axis 2 if the file
    ``is_section`` or its labels say so, and otherwise from axis 1.

    Attributes
    ----------
    axes
        All of the header's axes.
    x, y
        The places among those of the two horizontal axes, or None. y is anticlockwise from x.
    unit
        The unit of x and y, or "" if none is stated.
    azimuth, origin
        The direction of +x in degrees from north, and the east and north of x = y = 0.
    crs
        The projection, as a ``pyproj.CRS``, or None.
    """

    def __init__(self, header: Header, *, is_section: bool) -> None:
        self.axes = header.axes
        self.x, self.y = _horizontal(self.axes, is_section or kind_of(self.axes[0]) in _VERTICAL)
        self.unit = length_unit(*(self.axes[each] for each in (self.x, self.y) if each is not None))
        self.azimuth, *origin = (
            words.to_float(key, header.keys.get(key, default))
            for key, default in (("azimuth", "90"), ("east", "0"), ("north", "0"))
        )
        self.origin = np.array(origin)
        self.crs = projection_of(header, self.unit)

    def on_map(self, x: Floats | float, y: Floats | float) -> tuple[Floats, Floats]:
        """The east and the north of these points, in the `unit`."""
        (sine, cosine), (east, north) = heading(self.azimuth), self.origin
        return east + sine * x - cosine * y, north + cosine * x + sine * y

    def cells(self) -> Floats:
        """Rows of east and north: a step along x, a step along y, and the first cell's centre.

        They are in the unit of the projection, if there is one.
        """
        x, y = (Axis(1) if place is None else self.axes[place] for place in (self.x, self.y))
        sine, cosine = heading(self.azimuth)
        rows = [sine * x.d, cosine * x.d], [-cosine * y.d, sine * y.d], self.on_map(x.o, y.o)
        return np.asarray(np.array(rows) * (whole_unit(self.unit)[1] if self.crs else 1.0))

    def values(self, place: int | None) -> Floats:
        """The coordinates along the axis at ``place``. One that the file lacks is at zero."""
        return np.zeros(1) if place is None else self.axes[place].values


def affine(right: Floats, down: Floats, first: Floats) -> Floats:
    """The 2 x 3 transform of a GIS, which counts from the outer corner of the ``first`` cell."""
    return np.asarray(np.c_[right, down, first - (right + down) / 2] + 0.0)  # with no -0


def note_no_projection(places: Places) -> None:
    """Say that a map has no projection, if it has none."""
    if not places.crs:
        note("the map has no CRS, so a GIS cannot place it; give one, such as crs=EPSG:32631")


def _horizontal(axes: Sequence[Axis], is_section: bool) -> tuple[int | None, int | None]:
    """The places of x and y. An axis of one sample counts last, since its label may be stale."""
    places = [place for place in range(is_section, len(axes)) if not _counts(axes[place])]
    places.sort(key=lambda place: axes[place].n == 1)
    along = [each for each in places if kind_of(axes[each]) in ("position", "midpoint")]
    across = [each for each in places if kind_of(axes[each]) == "northing"]
    long = [each for each in along if axes[each].n > 1]
    long += [each for each in places if axes[each].n > 1 and _is_unnamed(axes[each])]
    if is_section:  # as a list of traces is
        long = [each for each in long if axes[each] not in (Axis(axes[each].n, o) for o in (0, 1))]
    x = next(iter(long + along), None)
    others = [each for each in across if axes[each].n > 1] + long[1:] + across
    return x, None if x is None else next(iter(others), None)


def line_word(axis: Axis) -> str:
    """The word of SEG-Y, "iline" or "xline", whose numbers the axis has; or ""."""
    found = re.match(r"(in?)[ -]?line|(?:cross|x)[ -]?line", axis.label.lower())
    if not found or abs(axis.d) != 1 or axis.o % 1 or symbol_of(axis.unit) in LENGTHS:
        return ""
    return "iline" if found[1] else "xline"


def _counts(axis: Axis) -> bool:
    return is_numbered(axis) or bool(line_word(axis))


def _is_unnamed(axis: Axis) -> bool:
    """Whether nothing says that the axis is anything but a length."""
    is_length = symbol_of(axis.unit) in LENGTHS
    return not kind_of(axis) and (is_length or not (axis.label or axis.unit))
