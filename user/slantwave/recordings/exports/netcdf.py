"""Any cube or table as netCDF, by the CF conventions."""

import errno
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from slantwave.common.labels import kind_of
from slantwave.common.units import LENGTHS, symbol_of
from slantwave.common.xarrays import data_array
from slantwave.recordings.exports.contents import (
    columns_of,
    is_table,
    plain_text,
    samples_with_gaps,
)
from slantwave.recordings.exports.places import (
    Places,
    affine,
    note_no_projection,
    projection_of,
    whole_unit,
)
from slantwave.rsf import words
from slantwave.rsf.header import Header
from slantwave.rsf.reader import Reader
from slantwave.tables.table import Table

_RESERVED = re.compile(
    r"[\W_].*|scale_factor|add_offset|missing_value|valid_\w+|coordinates|grid_mapping|bounds"
    r"|units|long_name|calendar|dtype|CLASS|NAME|\w+_LIST"
)
"""Attributes that a reader would act on. A header key of such a name is given a prefix."""

_OWN_NAMES = ("crs", "easting", "northing")
_MAP_AXES = {"X": "projection_x_coordinate", "Y": "projection_y_coordinate"}
_COLUMNS_IN = {
    "length": ("x", "y", "z", "sx", "sy", "sz", "rx", "ry", "rz", "gx", "gy", "zerror", "xyerror"),
    "s": ("t", "misfit", "shift"),
    "degrees": ("orient", "spread"),
}


class NetCdf:
    """The netCDF file of the samples under a ``header``."""

    def __init__(self, header: Header) -> None:
        self._header, self._unit = header, symbol_of(header.keys.get("unit", ""))
        # With no labels, only a projection shows that the first two axes are a map's.
        is_section = not kind_of(header.axes[0]) and "crs" not in header.keys
        self._places = None if is_table(header) else Places(header, is_section=is_section)
        self._crs = self._places.crs if self._places else projection_of(header, self._unit)

    def write(self, source: Reader, path: Path) -> None:
        """Write the samples of ``source``."""
        dataset = self._table(source) if columns_of(self._header) else self._cube(source)
        if self._crs:
            dataset = dataset.assign_coords(crs=((), np.int32(0), self._grid_mapping()))
            for variable in dataset.data_vars.values():
                variable.attrs["grid_mapping"] = "crs"
        dataset.attrs |= {"Conventions": "CF-1.8", "source": "slantwave"}
        unfilled = {name: {"_FillValue": None} for name in dataset.coords}
        try:
            dataset.to_netcdf(path, engine="netcdf4", encoding=unfilled)
        except RuntimeError as error:  # all that the library makes of a full disk
            raise OSError(errno.ENOSPC, str(error)) from None

    def _grid_mapping(self) -> dict[str, object]:
        """The projection; and for a turned grid, which CF cannot describe, GDAL's transform."""
        about = self._crs.to_cf() | {"spatial_ref": self._crs.to_wkt()}
        if (places := self._places) and places.y is not None and not _is_aligned(places):
            numbers = affine(*places.cells())[:, [2, 0, 1]].ravel()
            about["GeoTransform"] = " ".join(map(words.text_of, numbers))
        return dict(about)

    def _cube(self, source: Reader) -> Any:
        """One variable, or two for complex samples, with a dimension for each axis."""
        import xarray

        places, keys = self._places, self._header.other_keys
        placed = [] if places is None else [at for at in (places.x, places.y) if at is not None]
        axes = self._header.axes[: max(len(source.axes), *(at + 1 for at in [0, *placed]))]
        names = list[str]()
        for number, axis in enumerate(axes, 1):
            names.append(_name(axis.label, f"axis{number}", [*names, *_OWN_NAMES]))
        plain = [replace(a, label=plain_text(a.label), unit=_unit(a.unit)) for a in axes]
        array = data_array(samples_with_gaps(source, axes), plain, _attributes(keys))
        array = array.rename(dict(zip(array.dims, reversed(names), strict=True)))
        for name, axis in zip(names, axes, strict=True):
            if kind_of(axis) == "depth":
                array[name].attrs |= {"axis": "Z", "positive": "down"}
        if places and placed:
            array = _on_map(array, places, [names[at] for at in placed], "azimuth" in keys)
        name = _name(keys.get("label", ""), "data", [*names, *_OWN_NAMES])
        if array.dtype.kind == "c":
            return xarray.Dataset({f"{name}_real": array.real, f"{name}_imag": array.imag})
        return array.to_dataset(name=name)

    def _table(self, source: Reader) -> Any:
        """A variable for each column, along the dimension ``row``."""
        import xarray

        columns, keys = columns_of(self._header), self._header.other_keys
        rows = source.read_raw([source.size // len(columns), len(columns)])
        units = {column: unit for unit, each in _COLUMNS_IN.items() for column in each}
        length = self._unit if self._unit in LENGTHS else ""
        variables = dict[str, Any]()
        for number, (column, values) in enumerate(zip(columns, rows.T, strict=True), 1):
            unit = units.get(column, "").replace("length", length)
            about = {"long_name": plain_text(column)} | ({"units": unit} if unit else {})
            name = _name(column, f"column{number}", [*variables, "row", "crs"])
            variables[name] = "row", values, about
        if "line" in columns and (named := Table.from_rsf(rows, keys).names):
            lines = rows[:, columns.index("line")].tolist()
            texts = [plain_text(named.get(line, f"{line:.15g}")) for line in lines]
            variables.setdefault("line_name", ("row", np.array(texts, object)))
        return xarray.Dataset(variables, attrs=_attributes(keys))


def _on_map(array: Any, places: Places, names: list[str], is_placed: bool) -> Any:
    """``array`` with the east and north of its horizontal dimensions, which have these ``names``.

    A grid along the axes of the map has those as its own coordinates. A line or a turned grid has
    them as auxiliary ones. With a projection, y and x are the last dimensions, as a GIS needs.
    """
    unit, factor = whole_unit(places.unit) if places.crs else (places.unit, 1.0)
    units = {"units": unit} if unit else {}
    x, y = places.values(places.x), places.values(places.y)
    if len(names) == 2:
        note_no_projection(places)
        array = array.transpose(..., *names[::-1]) if places.crs else array
    if len(names) == 2 and _is_aligned(places):
        for name, start, axis in zip(names, places.origin, _MAP_AXES, strict=True):
            own = array[name]
            about = own.attrs | units | {"step": factor * own.attrs["step"]}
            about |= {"axis": axis, "standard_name": _MAP_AXES[axis]}
            array = array.assign_coords({name: (name, factor * (start + own.values), about)})
        return array
    if not (is_placed or places.crs or places.origin.any()):
        return array
    mapped = places.on_map(x, y[:, None] if len(names) == 2 else 0.0)
    for name, values, standard in zip(_OWN_NAMES[1:], mapped, _MAP_AXES.values(), strict=True):
        about = units | {"standard_name": standard}
        array = array.assign_coords({name: (names[::-1], factor * values, about)})
    return array


def _is_aligned(places: Places) -> bool:
    """Whether x and y are east and north, or with a projection can be shifted to be those."""
    return places.azimuth % 360 == 90 and bool(places.crs or not places.origin.any())


def _name(label: str, otherwise: str, taken: Collection[str]) -> str:
    """``label`` in the letters, digits and underscores that CF allows, if no other has it."""
    name = re.sub(r"[^A-Za-z0-9]+", "_", label).strip("_")[:100]
    name = name if name[:1].isalpha() and name not in taken else otherwise
    while name in taken:
        name += "_"
    return name


def _unit(spelling: str) -> str:
    """A spelling that UDUNITS knows, where ours is another."""
    return "degrees" if symbol_of(spelling) == "deg" else plain_text(symbol_of(spelling))


def _attributes(keys: Mapping[str, str]) -> dict[str, object]:
    """The header's ``keys``, with numbers as numbers. Gaps are NaN, so ``empty`` is left out."""
    attributes = dict[str, object]()
    for key, text in keys.items():
        if re.fullmatch(r"[\w.-]{1,100}", key, re.ASCII) and key != "empty":
            is_text = re.fullmatch(r"label|unit|title|crs|line-?\d+", key)
            value = float(text) if words.is_number(text) and not is_text else plain_text(text)
            attributes[f"rsf_{key}" if _RESERVED.fullmatch(key) else key] = value
    return attributes
