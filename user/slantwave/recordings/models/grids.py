"""Models in RSF files and in cubes, whose labels and units may be left over from other data."""

import io
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from slantwave.common.axes import Axis, shape_of
from slantwave.common.errors import InputError, note, warn
from slantwave.common.fields import Field, LazyColumns
from slantwave.common.labels import is_in_degrees, is_numbered, kind_of
from slantwave.common.models import field_of, volume_of
from slantwave.common.units import METRES, length_unit, ratio_of, symbol_of
from slantwave.common.volumes import Volume
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.quantities import SONICS, Conversion, Quantity, conversion
from slantwave.recordings.models.sites import Site
from slantwave.rsf.header import Header, read_header
from slantwave.rsf.locations import find_binary
from slantwave.rsf.reader import Reader

_SEGY_READERS = ("sfsegyread", "sfsuread")
_ARITHMETIC = ("sfmath", "sfadd", "sfmul", "sfdiv", "sfscale", "sfunif2", "sfunif3", "sfnoise")
"""Stock programs that make new values, and pass on the unit of the old."""

_AS_THEY_STAND = Conversion(1.0, "")
_RESTATE = "state the unit of its values with sfput unit="

_SLOWEST = 300.0
"""No model is slower than this many m/s throughout, so what would be is not a slowness."""

_LONGEST_INTERVAL, _WHOLE_UNITS = 0.066, 1e-4
"""The most seconds that sfsegyread makes of a depth step in thousandths, and of one in units."""


def described_by(file: ModelFile, stream: io.BufferedReader) -> tuple[str, dict[str, str]] | None:
    """The file of another format that a header names, and the keys that it states about that.

    Such a header has no ``data_format`` of RSF's. Any other gives None, and is left unread.
    """
    if not stream.seekable():
        return None
    try:
        keys = dict(read_header(stream).keys)
        binary, form = keys.pop("in", "stdin"), keys.pop("data_format", "")
        is_rsf = (form or "esize" in keys) and not binary.endswith((".npy", ".sgy", ".segy"))
        if is_rsf or binary == "stdin":
            return None
        path = find_binary(binary, Path(file.path).parent)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    finally:
        stream.seek(0)
    keys.pop("esize", None)
    return None if path.samefile(file.path) else (os.fspath(path), keys)


def field_in(
    source: Reader, key: str, site: Site, *, over_depth: bool = True, whole: bool = False
) -> Field:
    """The parameter ``key`` in an open file, which is read ``whole`` or as it is needed."""
    traces, unit = source.columns(), source.keys.get("unit", "")
    traces = traces[:] if whole else traces
    if not over_depth:
        axes = [Axis(axis.n, axis.o, axis.d) for axis in source.axes]
        return field_of(traces, axes, source.name, unit, True)
    if (counting := _counting(source, site)) and (traces[:] != traces[:1]).any():
        _refuse_counts(source, counting)
    # sfspike labels axis 1 as time, and people build models on it without relabelling them.
    trusted = all(entry.program != "sfspike" for entry in source.header.history)
    found = field_of(traces, source.axes, source.name, unit, trusted)
    convert, stored = _conversion(source, key, found, site), found.values
    if not convert.changes:
        return found if convert.unit == unit else replace(found, unit=convert.unit)
    values = LazyColumns(stored.shape, lambda columns: convert(stored[columns]))
    return replace(found, values=values[:] if whole else values, unit=convert.unit)


def volume_in(source: Reader, key: str, site: Site) -> Volume:
    """The parameter ``key`` over depth and a map, in an open file."""
    values = source.read(shape_of(source.axes))
    traces = values.reshape(-1, source.axes[0].n)
    if (counting := _counting(source, site)) and (traces != traces[:1]).any():
        _refuse_counts(source, counting)
    found = volume_of(values, source.axes, source.name, source.keys.get("unit", ""))
    convert = _conversion(source, key, found.as_sections(), site)
    return replace(found, values=convert(found.values), unit=convert.unit)


def _counting(source: Reader, site: Site) -> list[int]:
    """The numbers of the axes that count traces, unless the run's own x does so too."""
    if site.x and kind_of(site.x) == "trace":
        return []
    is_from_segy = any(entry.program in _SEGY_READERS for entry in source.header.history)
    return [
        number
        for number, axis in enumerate(source.axes, 1)
        if axis.n > 1 and not length_unit(axis) and not _is_put(source.header, f"d{number}")
        if is_numbered(axis) or (is_from_segy and kind_of(axis) == "trace")
    ]


def _is_put(header: Header, key: str) -> bool:
    return any(entry.program == "sfput" and key in entry.wrote for entry in header.history)


def _refuse_counts(source: Reader, numbers: list[int]) -> None:
    """Refuse axes that count, with all that sfsegyread leaves to be mended in a depth model."""
    z, first = source.axes[0], numbers[0]
    mends = [f"o{n}=X0 d{n}=DX label{n}={'XY'[n > 2]}" for n in numbers]
    cause = f"axis {first} of {source.name} counts traces, and gives no position"
    if first > 1 and abs(z.d) < _LONGEST_INTERVAL and length_unit(z) not in ("km", "kft"):
        cause += f", and axis 1 has d1={z.d:g}, as if in seconds"
        step = z.d * (1e3 if abs(z.d) > _WHOLE_UNITS else 1e6)
        depths = f"o1={1000 * z.o:g} d1={step:g} label1=Depth unit1={length_unit(z) or 'm'}"
        mends.insert(0, depths)
    raise InputError(
        f"{cause}; if it is in depth, give the SEG-Y file itself, or mend it with `sfput "
        f"{' '.join(mends)}`, where X0 is the first trace's position and DX the step"
    )


def _conversion(source: Reader, key: str, found: Field, site: Site) -> Conversion:
    """What the header's unit asks for, if it is still that of the values."""
    name, unit, length = source.name, found.unit, length_unit(found.z) or site.unit
    quantity = Quantity.of(key or ("vp" if conversion(Quantity.of("vp"), unit, "") else "dip"))
    own, maker = conversion(quantity, unit, ""), _maker_since(source.header, "unit")
    if own is None:
        # A length is left over from the depths of a horizon, or is short for that per second.
        if maker or (symbol_of(unit) in METRES and length in ("", symbol_of(unit))):
            return _AS_THEY_STAND
        raise InputError(f"{name} is in {unit!r}, which is no velocity or slowness; {_RESTATE}")
    if own.inverts and not maker and _is_too_slow(found, quantity):
        maker = "some arithmetic"
    if maker and (own.changes or _is_loosely_at_odds(unit, length)):
        warn(
            f"{name} has unit={unit} from before {maker} changed it, so its values are taken as "
            f"they stand; {_RESTATE}"
        )
        return _AS_THEY_STAND
    if not own.changes:
        _warn_of_labels(source, key)
        return own
    if own.inverts and not length:
        raise InputError(
            f"{name} is a slowness in {unit}, and its depths have no unit; state that with "
            "sfput unit1=m, or unit1=ft"
        )
    convert = (own.inverts and conversion(quantity, unit, length)) or own
    note(f"{name} is in {unit}, and is converted to {convert.unit or 'a fraction'}")
    return convert


def _is_loosely_at_odds(unit: str, length: str) -> bool:
    """Whether a velocity is in another ``length``. One that is plainly "km/s" is always refused."""
    own = ratio_of(unit)[0]
    return "/s" not in unit and own in METRES and length not in ("", own)


def _maker_since(header: Header, key: str) -> str:
    """A program that has changed the values since ``key`` was last given a new value, or ""."""
    maker, value = "", None
    for entry in header.history:
        is_restated = entry.program == "sfput" and key in entry.wrote
        if is_restated or entry.keys.get(key) != value:
            maker, value = "", entry.keys.get(key)
        elif entry.program in _ARITHMETIC:
            maker = entry.program
    return maker


def _is_too_slow(found: Field, quantity: Quantity) -> bool:
    convert, (least, most) = conversion(quantity, found.unit, "m"), found.bounds
    assert convert
    return bool(convert(np.array([least if least > 0 else most]))[0] < _SLOWEST)


def _warn_of_labels(source: Reader, key: str) -> None:
    """Warn of values that the header calls something else, where no unit says how to convert."""
    label, unit = source.keys.get("label", ""), source.keys.get("unit", "")
    is_velocity = Quantity.of(key).kind == "velocity"
    if is_velocity and label.lower() in SONICS and not unit:
        if not _maker_since(source.header, "label"):
            warn(
                f"{source.name} is labelled {label}, but is taken as a velocity; if it is a "
                "slowness, state its unit, as with sfput unit=us/ft"
            )
    elif key == "slope" and is_in_degrees(unit) and not _maker_since(source.header, "unit"):
        warn(f"{source.name} is in degrees, but is taken as dz/dx; give it as dip=")
