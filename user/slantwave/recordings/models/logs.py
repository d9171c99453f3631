"""A well log or a table of layers, as a model: its curve, its units, its gaps and its depths."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import InputError, note, warn
from slantwave.common.fields import Field
from slantwave.common.units import LENGTHS, METRES, PER_SECOND, symbol_of
from slantwave.recordings.models.files import ModelFile
from slantwave.recordings.models.quantities import QUANTITIES, SONICS, Quantity, conversion
from slantwave.recordings.models.sites import Site

TAKEN = ("curve", "unit", "unit1", "fill", "top", "kb", "lengths")
"""What can be stated of any log."""

_NULL = -999.25
_NULLS = (_NULL, -999, -999.99, -9999, -9999.25, -99999, 9999.25, 99999)
_LARGEST = 1e10
"""What logs have where nothing was measured: one of the nulls, or a number as large as this."""

_SHORT_GAP = 0.01
"""A gap under this share of the log's depth shifts no image by more than a few thousandths."""

_DEEPEST = 100
"""A model that reaches past this depth does not have it in km."""

_ALIKE = 0.02
"""Two curves that typically differ by less than this share are one measurement."""

_ON_NODE = 0.01
"""A row within this share of a step from a node is on it, but for the rounding of its depth."""

_FEWEST, _MOST = 4000, 100_000
"""The samples that resampling gives: enough to keep a step sharp, and few enough to trace rays."""


@dataclass(frozen=True)
class Curve:
    """A column's ``name``, its ``unit`` as written, and its ``values``, NaN where missing."""

    name: str
    unit: str
    values: Floats


def plain(name: str) -> str:
    """A curve's name in lower case, with no punctuation, and no number that tells repeats apart."""
    return re.sub(r":\d+$|[\W_]", "", name.lower())


@dataclass(frozen=True, eq=False)
class LogField(Field):
    """The field of a log, with the words that tell how to ask for a ``filling`` of its gaps."""

    filling: str = ""


def model_of(file: ModelFile, depth: Curve, curves: Sequence[Curve], site: Site) -> Field:
    """The model in one of the ``curves`` of a ``file``."""
    z, length = _depths(file, depth, site)
    key = file.quantity or _quantity_in(file, curves)
    quantity = Quantity.of(key)
    curve = _chosen(file, [each for each in curves if _measured(each.values).any()], key, length)
    z, values = _profile(file, z, curve)
    if not length and curve.unit == "km/s" and z[-1] > _DEEPEST:
        raise InputError(
            f"{file.name} is in km/s, but its depths have no unit and reach {z[-1]:g}; if they are "
            f"in m, {file.remedy('unit1=m')}"
        )
    axis = replace(_axis_for(z), label="Depth", unit=length)
    samples = _resampled(*_bridged(file, z, values, quantity), axis, key == "vs")
    name = file.name if file.key else f"{curve.name} of {file.name}"
    filling = (
        f"{file.remedy('fill=y')}, which bridges the gaps and holds the first value up to z=0; add "
        "top= if you know the value there"
    )
    return LogField(samples, axis, Axis(1), name, curve.unit, filling)


def _measured(values: Floats) -> Mask:
    return np.asarray((np.abs(values) < _LARGEST) & ~np.isin(values, _NULLS))


def _depths(file: ModelFile, depth: Curve, site: Site) -> tuple[Floats, str]:
    """The depths under z=0, and their unit, which may be unknown."""
    own = file.length("unit1") or symbol_of(depth.unit)
    own = {"f": "ft"}.get(own.lower(), own)
    if own in PER_SECOND:
        raise InputError(f"{file.name} is against time; convert it to depth")
    length = file.length("lengths") or own
    if own not in LENGTHS and length:
        raise InputError(
            f"the depths of {file.name} are in {repr(own) if own else 'no stated unit'}; if they "
            f"are in m, {file.remedy('unit1=m')}"
        )
    if length and site.unit not in ("", length):
        raise InputError(
            f"{file.name} is in {length} but the data are in {site.unit}; to convert it, "
            + file.remedy(f"lengths={site.unit}")
        )
    if file.key and length == "ft" and not (site.unit or "lengths" in file.stated):
        note(
            f"{file.name} is in ft, and so all lengths are taken to be; if the data are in m, "
            + file.remedy("lengths=m")
        )
    z = np.where(_measured(depth.values), depth.values, np.nan) - file.stated.get("kb", 0.0)
    return z * (METRES[own] / METRES[length] if length else 1), length


def _profile(file: ModelFile, z: Floats, curve: Curve) -> tuple[Floats, Floats]:
    """The depths and values from the first that is measured down to the last, and any at z=0."""
    if lost := (np.isnan(z) & ~np.isnan(curve.values)).sum():
        warn(f"{file.name} has values with no depth, which are left out: {lost}; give them one")
    rows = _downward(file, z)
    held = np.flatnonzero(~np.isnan(curve.values[rows]))
    if len(held) < min(len(rows), 2):
        raise InputError(f"{curve.name} of {file.name} has under two values; take another curve")
    z, values = (each[rows[held[0] : held[-1] + 1]] for each in (z, curve.values))
    if z[0] > 0 and (file.stated.get("fill") or "top" in file.stated):
        return np.r_[0, z], np.r_[file.stated.get("top", values[0]), values]
    return z, values


def _downward(file: ModelFile, z: Floats) -> Integers:
    """The rows that have a depth, from the top down."""
    rows = np.flatnonzero(~np.isnan(z))
    rows = rows[::-1] if rows.size and z[rows[0]] > z[rows[-1]] else rows
    if not rows.size or np.ptp(z[rows]) == 0 < rows.size - 1:
        raise InputError(f"{file.name} has no run of depths; check which column holds them")
    if (back := np.diff(z[rows]) < 0).any():
        one, other = z[rows[back.argmax() :][:2]]
        raise InputError(
            f"the depths of {file.name} turn back, from {one:g} to {other:g}; give one profile, "
            "with its rows in the order of depth"
        )
    return rows


def _quantity_in(file: ModelFile, curves: Sequence[Curve]) -> str:
    """The one parameter that the ``curves`` hold, or else Vp."""
    wanted = plain(file.stated.get("curve", ""))
    names = {wanted} if wanted else {plain(curve.name) for curve in curves}
    held = [key for key, quantity in QUANTITIES.items() if names & {*quantity.curves}]
    if len(held) > 1 and "vp" in held:
        note(f"{file.name} holds {', '.join(held)}, and vp is read; choose with quantity=")
    return held[0] if len(held) == 1 else "vp"


def _chosen(file: ModelFile, curves: Sequence[Curve], key: str, length: str) -> Curve:
    """The curve that is named, or else the likeliest for the parameter ``key``, converted."""
    quantity, wanted = Quantity.of(key), str(file.stated.get("curve", ""))
    if wanted:
        found = [curve for curve in curves if curve.name.lower() == wanted.lower()]
        found = found or [c for c in curves if plain(c.name) == plain(wanted) and ":" not in wanted]
    else:
        found = [c for name in quantity.curves for c in curves if plain(c.name) == name]
    if not found:
        held = ", ".join(curve.name for curve in curves[:30]) or "none"
        raise InputError(
            f"{file.name} has no values of {wanted or key}, and its curves are {held}; "
            f"to take one, {file.remedy('curve=NAME')}"
        )
    first = _converted(file, found[0], quantity, length)
    for other in found[1:]:
        if not _agree(file, first, other, quantity, length):
            warn(
                f"{file.name} has both {first.name} and {other.name}, and {first.name} is used; "
                f"to choose, {file.remedy(f'curve={other.name}')}"
            )
            break
    return first


def _agree(file: ModelFile, first: Curve, other: Curve, quantity: Quantity, length: str) -> bool:
    try:
        misfit = np.abs(_converted(file, other, quantity, length).values - first.values)
    except InputError:
        return False
    both = ~np.isnan(misfit)
    return bool(both.any() and np.mean(misfit[both] <= _ALIKE * np.abs(first.values[both])) > 0.9)


def _converted(file: ModelFile, curve: Curve, quantity: Quantity, length: str) -> Curve:
    """The ``curve`` in the programs' unit, with NaN for each null."""
    unit = str(file.stated.get("unit", curve.unit))
    convert = conversion(quantity, unit, length)
    is_sonic = quantity.kind == "velocity" and plain(curve.name) in SONICS
    if convert is None or (is_sonic and not unit):
        cause = f"{unit!r}, which is no velocity or slowness" if unit else "no stated unit"
        example = "unit=us/ft" if is_sonic else "unit=m/s"
        raise InputError(
            f"{curve.name} of {file.name} is in {cause}; if it has {example}, "
            + file.remedy(example)
        )
    if convert.inverts and not length:
        raise InputError(
            f"{curve.name} of {file.name} is a slowness, and the depths have no unit; if they "
            f"are in m, {file.remedy('unit1=m')}"
        )
    is_measured = _measured(curve.values)
    if quantity.is_positive:
        may_be_wet = quantity is QUANTITIES["vs"] and not convert.inverts
        is_measured &= curve.values >= 0 if may_be_wet else curve.values > 0
    if not is_measured.any():
        raise InputError(f"{curve.name} of {file.name} is nowhere above zero; take another curve")
    return Curve(curve.name, convert.unit, convert(np.where(is_measured, curve.values, np.nan)))


def _bridged(
    file: ModelFile, z: Floats, values: Floats, quantity: Quantity
) -> tuple[Floats, Floats]:
    """The rows without the gaps that may be bridged. One NaN stays in each of the others."""
    fills, held = file.stated.get("fill", False), np.flatnonzero(~np.isnan(values))
    gaps = np.flatnonzero(np.diff(held) > 1)
    tops, widths = z[held[gaps]], np.diff(z[held])[gaps]
    is_long = (widths > _SHORT_GAP * np.abs(z).max()) & (not fills)
    if is_long.any() and not quantity.is_positive:
        raise InputError(
            f"{file.name} has no value under z={tops[is_long][0]:g} for {widths[is_long][0]:g}; "
            f"fill that in or, to draw a straight line across it, {file.remedy('fill=y')}"
        )
    if (short := widths[~is_long]).size and not fills:
        note(f"{file.name} has gaps, which are bridged: {short.size}, the longest {short.max():g}")
    kept = np.union1d(held, held[gaps[is_long]] + 1)
    return z[kept], values[kept]


def _resampled(z: Floats, values: Floats, axis: Axis, may_be_wet: bool) -> Floats:
    """Linear between the rows, with a null in each gap. A node on a step takes the value under it.

    As on any grid, the sea floor's Vs holds all the way up to the last row of the water.
    """
    above = np.searchsorted(z, axis.values + _ON_NODE * axis.d) - 1
    below, past = np.minimum(above + 1, len(z) - 1), axis.values - z[above]
    upper, lower = values[above], values[below]
    between = upper + (lower - upper) * past / np.where(below > above, z[below] - z[above], 1)
    between = np.where(may_be_wet & (upper == 0), lower, between)
    return np.nan_to_num(np.where(past < _ON_NODE * axis.d, upper, between), nan=_NULL)


def _axis_for(z: Floats) -> Axis:
    """Even depths from the first of ``z`` to the last, with a node on each if that takes few."""
    if z[0] == z[-1]:
        return Axis(1, z[0])
    span, steps = z[-1] - z[0], np.diff(z)
    axis = Axis(len(z), z[0], span / len(steps))
    if np.abs(axis.values - z).max() < _ON_NODE * axis.d:
        return axis
    ticks = (z - z[0]) * 1e4  # depths are seldom written with more than four decimals
    count = round(ticks[-1]) // max(np.gcd.reduce(np.rint(ticks).astype(np.int64)), 1)
    if not 0 < count <= _MOST / 5:
        count = int(np.clip(2 * span / np.median(steps[steps > 0]), _FEWEST, _MOST))
    elif not steps.all():
        count *= math.ceil(_FEWEST / count)
    return Axis(count + 1, z[0], span / count)
