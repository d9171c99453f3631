"""The stations of trace headers, once the words that place them agree with one another."""

import math
from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.midpoints import midpoints
from slantwave.recordings.headers.offsets import agree, lengths_of, ratio_of
from slantwave.recordings.headers.words import STATION_WORDS, Headers, counted, odd_scalar, scaled
from slantwave.surveys.maps import fitted_azimuth, heading

_GEOGRAPHIC = (2, 3, 4)
"""The counit of seconds of arc, of degrees, and of degrees, minutes and seconds."""

_METRES = {"degrees": 111_200.0, "seconds of arc": 111_200 / 3600}
_FOOT = 0.3048

_WIDEST_DEGREES = 0.15
"""No 2-D spread reaches farther than this many degrees, and few in kilometres reach less far."""

_WILD = 20
"""A station this many times farther from the middle than nine in ten are holds a null value."""

_LONGEST_OFFSET = 50_000
"""A longer ``offset``, which agrees with the stations under their scalar, was stored under it."""


@dataclass(frozen=True)
class Placement:
    """The parameters that settle what headers leave open: as `station_coordinates` says."""

    scalco: float | None = None
    azimuth: float | None = None
    sort: str | None = None
    stacked: bool = False


def station_coordinates(headers: Headers, live: Mask, given: Placement) -> Floats:
    """Rows of sx, sy, gx and gy on the map, which are NaN unless a trace is live and placed.

    ``given.scalco`` overrules the headers' scalar. Where one kind of station has no coordinates,
    it lies ``offset`` from the other, toward ``given.azimuth`` or along their line. Where neither
    has, ``given.sort`` says which of them is at the origin. Traces that are sorted by midpoint, or
    ``given.stacked``, lie round their midpoints.
    """
    if np.isin(headers["counit"][live], _GEOGRAPHIC).any():
        raise InputError(
            f"{headers.name} has counit of 2 to 4, which means longitude and latitude; "
            "project the coordinates onto a map, or if they are lengths give words=counit=1"
        )
    stored = np.stack([headers[word][live] for word in STATION_WORDS], axis=1).reshape(-1, 2, 2)
    scalars = (
        headers["scalco"][live] if given.scalco is None else np.full(len(stored), given.scalco)
    )
    stations, offset = scaled(stored, scalars[:, None, None]), headers["offset"][live]
    is_set = np.asarray(stored.any(axis=(0, 2)))
    if (
        middles := midpoints(headers, live, stations, scalars, given.sort, given.stacked)
    ) is not None:
        offset = offset * (not given.stacked)
        unplaced = _unplaced(np.stack([middles, middles], axis=1), np.abs(offset))
        step = _steps(middles, offset, ~unplaced, given.azimuth) / 2
        stations = np.stack([middles - step, middles + step], axis=1)
    elif offset.any() and not is_set.all() and not agree(stations, offset).all():
        _warn_of_odd(odd_scalar(scalars), headers.name)
        known = np.repeat(stations[:, [int(is_set[1])]], 2, axis=1)
        unplaced = _unplaced(known, np.abs(offset))
        stations = _completed(stations, offset, ~unplaced, is_set, headers, given)
    elif is_set.any():
        stations, unplaced = _checked(stored, scalars, headers, live, given.scalco is not None)
    else:
        unplaced = np.zeros(len(offset), bool)
    if unplaced.any():
        far = stations[unplaced][0].ravel()
        where = " ".join(
            f"{word}={value:.10g}" for word, value in zip(STATION_WORDS, far, strict=True)
        )
        warn(
            f"{counted(_among(live, unplaced), live.sum())} have a station with no position, or "
            f"one far from the rest, in {headers.name} ({where}), and are left out; correct it, or "
            "mark them dead with trid=2"
        )
    coordinates = np.full((live.size, 4), np.nan)
    coordinates[live] = np.where(unplaced[:, None], np.nan, stations.reshape(-1, 4))
    return coordinates


def _checked(
    stored: Floats, scalars: Floats, headers: Headers, live: Mask, is_confirmed: bool
) -> tuple[Floats, Mask]:
    """Stations that have coordinates, held against ``offset``; and the traces that have none."""
    stations, offset = scaled(stored, scalars[:, None, None]), headers["offset"][live]
    unplaced, is_set = _unplaced(stations, None), np.asarray(stored.any(axis=(0, 2)))
    if np.abs(offset).max() > _LONGEST_OFFSET and agree(stations, scaled(offset, scalars)).all():
        offset = scaled(offset, scalars)
    _require_lengths(stations[~unplaced], offset[~unplaced], headers, live)
    if not is_confirmed:
        placed = stored[~unplaced], scalars[~unplaced], offset[~unplaced]
        if rescaled := _rescaled(*placed, headers.name):
            warn(rescaled[1])
            stations = scaled(stored, rescaled[0])
        else:
            _warn_of_odd(odd_scalar(scalars), headers.name)
    if offset.any():
        differ = ~agree(stations, offset, ~unplaced) & ~unplaced
        if differ.mean() < 0.5:  # then a station at the origin that offset belies has no place
            unplaced |= differ & _at_origin(stations)
        _warn_of_offsets(stations, offset, differ & ~unplaced, live, headers.name)
    elif not is_set.all():
        _warn_of_one_station(stations, is_set, headers.name)
    return stations, unplaced


def _among(live: Mask, which: Mask) -> Mask:
    every = np.zeros(live.size, bool)
    every[live] = which
    return every


def _at_origin(stations: Floats) -> Mask:
    return np.asarray(np.any(np.all(stations == 0, axis=2), axis=1))


def _unplaced(stations: Floats, offsets: Floats | None) -> Mask:
    """The traces with a station at a zero that is far from the survey, or at a null value."""
    whole = ~_at_origin(stations)
    unplaced = np.zeros(len(stations), bool)
    if whole.any() and not whole.all():
        reach = (lengths_of(stations) if offsets is None else offsets)[whole].max()
        others = stations[stations.any(axis=2)]
        extent = np.hypot(*np.ptp(others, axis=0))
        unplaced = ~whole & (np.hypot(*others.T).min() > max(reach, extent / 2))
    kept = stations[~unplaced][:: len(stations) // 10_000 + 1].reshape(-1, 2)
    middle = np.median(kept, axis=0)
    radius = np.quantile(np.hypot(*(kept - middle).T), 0.9)
    distance = np.hypot(*(stations - middle).T).max(axis=0)
    unplaced = unplaced | ((distance > _WILD * radius) & (radius > 0))
    return np.asarray(unplaced | (offsets is None and _mistyped(stations, unplaced)))


def _mistyped(stations: Floats, unplaced: Mask) -> Mask:
    """The traces, however many, whose stations lie farther apart than all the others reach."""
    lengths = lengths_of(stations)
    usual = lengths[~unplaced][:: len(lengths) // 10_000 + 1]
    far = lengths > _WILD**2 * (np.quantile(usual[usual > 0], 0.25) if usual.any() else np.inf)
    if not far.any():
        return far
    extent = np.hypot(*np.ptp(stations[~far & ~unplaced].reshape(-1, 2), axis=0))
    return np.asarray(far & (lengths[far].min() > _WILD * extent))


def _steps(points: Floats, offset: Floats, placed: Mask, azimuth: float | None) -> Floats:
    """From source to receiver: ``offset`` toward ``azimuth``, or along the ``points``."""
    if azimuth is None:
        azimuth = fitted_azimuth(np.cov(points[placed].T, bias=True))
    return np.asarray(offset[:, None] * heading(azimuth))


def _completed(
    stations: Floats, offset: Floats, placed: Mask, is_set: Mask, headers: Headers, given: Placement
) -> Floats:
    """The stations, of which one kind or both have no coordinates, from ``offset``."""
    if not is_set.any() and given.sort not in ("shot", "receiver"):
        remedy = "sort=shot or sort=receiver if it is one such gather"
        if headers.has("cdpx", "cdpy"):
            remedy = "sort=cmp to place the traces by cdpx and cdpy"
        raise InputError(
            f"{headers.name} has offsets but no coordinates of stations; give {remedy}, or say "
            "where those are with words=, or give them in a table, as head="
        )
    known = int(is_set[1] or (not is_set[0] and given.sort == "receiver"))
    points = stations[:, known]
    if offset.min() >= 0 and not is_set.any():
        warn(
            f"no offset in {headers.name} is negative, so all receivers are taken to lie on one "
            "side; if the spread is split, give the stations in a table, as head="
        )
    others = points + (1 - 2 * known) * _steps(points, offset, placed, given.azimuth)
    return np.stack([others, points] if known else [points, others], axis=1)


def _require_lengths(stations: Floats, offset: Floats, headers: Headers, live: Mask) -> None:
    """Refuse coordinates that are angles, though counit does not say so."""
    east, north = np.abs(stations).reshape(-1, 2).T
    if not (east.any() and north.any()):
        return
    for unit, metres in _METRES.items():
        per_degree = _METRES["degrees"] / metres
        if east.max() > 360 * per_degree or north.max() > 90 * per_degree:
            continue
        if offset.any():
            shrink = math.cos(math.radians(np.median(north) / per_degree))
            mapped = stations * [metres * shrink, metres]
            are_angles = 0.8 < ratio_of(mapped, offset) < 1.25
        else:
            is_stated = headers.unit or headers["counit"][live].all() or unit != "degrees"
            is_remote = min(east.min(), north.min()) > np.hypot(np.ptp(east), np.ptp(north))
            are_angles = (
                not is_stated and is_remote and lengths_of(stations).max() < _WIDEST_DEGREES
            )
        if are_angles:
            raise InputError(
                f"the coordinates in {headers.name} look like longitudes and latitudes in {unit}, "
                "though counit does not say so; project them onto a map, or if they are lengths "
                "give words=counit=1,offset=0"
            )


def _rescaled(stored: Floats, scalars: Floats, offset: Floats, name: str) -> tuple[int, str] | None:
    """The scalar under which coordinates that are too large agree with ``offset``, and a warning.

    Coordinates that are too small are left, since programs often scale ``offset`` with them.
    """
    ratio = ratio_of(scaled(stored, scalars[:, None, None]), offset)
    power = math.log10(ratio_of(stored, offset))
    if np.ptp(scalars) or not (ratio > 1.5 and abs(power - np.rint(power)) < 0.02):
        return None
    scalar = -(10 ** round(power)) if power > 0.5 else 10 ** -round(power)
    return scalar, (
        f"scalco={scalars[0]:g} in {name} puts the stations {ratio:.3g} times as far apart as "
        f"offset does, so scalco={scalar} is used; confirm or overrule that with scalco="
    )


def _warn_of_odd(scalar: float, name: str) -> None:
    if scalar:
        warn(
            f"scalco={scalar:g} in {name} is no power of ten, and is used as it stands; "
            "confirm or overrule it with scalco="
        )


def _warn_of_offsets(stations: Floats, offset: Floats, differ: Mask, live: Mask, name: str) -> None:
    if not differ.any():
        return
    ratio, first = ratio_of(stations, offset), differ.argmax()
    cause = f"{lengths_of(stations)[first]:.6g} apart and its offset is {offset[first]:g}"
    if any(math.isclose(ratio, each, rel_tol=0.03) for each in (_FOOT, 1 / _FOOT)):
        cause += ", as if one were in feet and the other in metres"
    warn(
        f"in {counted(_among(live, differ), live.sum())} the coordinates in {name} contradict "
        f"offset: its stations are {cause}; the coordinates are used, so check them and scalco="
    )


def _warn_of_one_station(stations: Floats, is_set: Mask, name: str) -> None:
    """One station may be at the origin, unless the others are far from it or repeat."""
    others = stations[:, int(is_set[1])]
    is_far = np.hypot(*others.T).min() > np.hypot(*np.ptp(others, axis=0)) > 0
    if is_far or 2 * len(np.unique(others, axis=0)) <= len(others):
        words = "sx, sy" if is_set[1] else "gx, gy"
        warn(
            f"{words} and offset are zero throughout {name}, which puts those stations at the "
            "origin; say where they are with words=, or give the stations in a table, as head="
        )
