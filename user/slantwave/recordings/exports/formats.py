"""The format that a name's ending chooses, and the call that writes it."""

import importlib.util
import os
import re
import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from slantwave.common.axes import labelled
from slantwave.common.cubes import Cube
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field
from slantwave.common.inputs import PathLike
from slantwave.common.machine.ledger import Ledger, kept_ledger
from slantwave.common.machine.staging import StagedFile
from slantwave.common.volumes import Volume
from slantwave.recordings.exports.geotiff import GeoTiff
from slantwave.recordings.exports.netcdf import NetCdf
from slantwave.recordings.exports.segy import Segy
from slantwave.rsf import words
from slantwave.rsf.cubes import open_rsf
from slantwave.rsf.header import Header
from slantwave.rsf.locations import EXPORTS, format_of
from slantwave.rsf.parameters import nearest_to
from slantwave.rsf.reader import Reader

Format: TypeAlias = Segy | GeoTiff | NetCdf

_FORMATS: dict[str, tuple[type[Format], list[str]]] = {
    "SEG-Y": (Segy, ["segyio"]),
    "GeoTIFF": (GeoTiff, ["rasterio"]),
    "netCDF": (NetCdf, ["xarray", "netCDF4"]),
}
"""The writer of each format, and the packages that it needs."""

_KEYS = ("crs", "azimuth", "east", "north", "label", "unit", "title", "empty")
_AXIS_KEY = re.compile(r"(?:o|d|label|unit)[1-9]")


def export(data: Any, path: PathLike, **keys: str | float | None) -> None:
    """Write a result as SEG-Y, GeoTIFF or netCDF, for other software to read.

    Parameters
    ----------
    data
        A `Cube`, a `Field`, a `Volume`, or the path of an RSF file.
    path
        Its ending chooses the format: .sgy or .segy for images, gathers, models and sections,
        .tif or .tiff for maps, and .nc for any cube or table. An earlier file is replaced only by
        a whole one.
    **keys
        Header keys to add or overrule. ``crs`` is the projection, as "EPSG:32631". ``azimuth`` is
        the direction of +x in degrees clockwise from north, and ``east`` and ``north`` place
        x = y = 0. ``label``, ``unit`` and ``title`` describe the values, and ``empty`` is the one
        that marks a gap. ``o1``, ``d1``, ``label1``, ``unit1`` and so on describe the axes.

    Examples
    --------
    >>> import numpy as np, segyio, tempfile
    >>> from slantwave import Axis, Cube, export
    >>> axes = Axis(3, 400, 10, "Depth", "m"), Axis(2, 0, 25, "Position", "m")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export(Cube(np.ones((2, 3)), axes), f"{folder}/image.sgy", crs="EPSG:32631")
    ...     with segyio.open(f"{folder}/image.sgy") as file:
    ...         file.samples
    array([400., 410., 420.])
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError("the export needs a name; give the cube first, and then a path")
    ledger, name = kept_ledger.get() or Ledger(), os.fspath(path)
    with ledger.kept(), closing(open_rsf("", _labelled(data))) as source:
        source.header = _overruled(source.header, keys)
        ledger.claim(Path(path), name)
        file = ExportFile(Path(path), name)
        try:
            file.write(source)
            file.finish()
        except BaseException:
            file.abandon()
            raise


class ExportFile:
    """The file at ``path``, which messages call ``name``, in the format of its ending."""

    is_standard_output = False

    def __init__(self, path: Path, name: str) -> None:
        if not (kind := format_of(path)):
            raise InputError(f"{name} names no format; end it in one of {', '.join(EXPORTS)}")
        self._format, packages = _FORMATS[kind]
        if missing := [each for each in packages if importlib.util.find_spec(each) is None]:
            raise InputError(
                f"{name} needs {' and '.join(missing)}; "
                f"run {shlex.quote(sys.executable)} -m pip install {' '.join(missing)}"
            )
        self._name, self.staged = name, StagedFile.over(path, name)
        if self.staged.is_direct:
            raise InputError(f"{name} is no ordinary file, as {kind} needs; choose another name")

    def plan(self, header: Header) -> Format:
        """The writer of the samples under ``header``, unless the format cannot hold them."""
        with self._naming_errors():
            return self._format(header)

    def write(self, source: Reader) -> None:
        """Write all of ``source``, under a hidden name."""
        writer = self.plan(source.header)
        with self._naming_errors():
            writer.write(source, self.staged.path)

    def finish(self) -> None:
        """Put the file in place."""
        self.staged.finish()

    def abandon(self) -> None:
        """Take back what has been written."""
        self.staged.abandon()

    @contextmanager
    def _naming_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._name}: {error}") from None
        except OSError as error:
            raise InputError(
                f"{self._name} cannot be written ({error.strerror or error}); "
                "free some space, or choose another disk"
            ) from None


def _labelled(data: Any) -> Any:
    """``data``, or if that is a model, a cube whose labels say what its axes are."""
    if not isinstance(data, Field | Volume):
        return data
    axes = [labelled(data.z, "Depth"), labelled(data.x, "X")]
    axes += [labelled(data.y, "Y")] if isinstance(data, Volume) else []
    return Cube(data.values[:], axes, {"unit": data.unit})


def _overruled(header: Header, keys: Mapping[str, object]) -> Header:
    for key in keys:
        if key not in _KEYS and not _AXIS_KEY.fullmatch(key):
            hint = nearest_to(key, _KEYS) or f"give {', '.join(_KEYS)}, or a key of an axis"
            raise InputError(f"{words.shown(key)}= is not a parameter of export; {hint}")
    given = {key: words.text_of(value) for key, value in keys.items() if value not in (None, "")}
    stated, asked = (each.get("crs", "") for each in (header.keys, given))
    if stated and asked and len({crs.upper().removeprefix("EPSG:") for crs in (stated, asked)}) > 1:
        warn(
            f"crs={words.shown(asked)} overrules the header's {words.shown(stated)}, and nothing "
            "is reprojected; leave it out, unless the header is wrong"
        )
    return _Overruled(header.text, given)


@dataclass(frozen=True)
class _Overruled(Header):
    """A header with more keys, which stay out of its text: a CRS may be long, and hold quotes."""

    given: Mapping[str, str]

    @cached_property
    def keys(self) -> dict[str, str]:
        return Header(self.text).keys | dict(self.given)
