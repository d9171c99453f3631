"""What each trace records, by its identification code or by ``components=``, and which count."""

from dataclasses import replace

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers, Mask
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.words import DEAD, NO_SAMPLES, STATION_WORDS, Headers, counted
from slantwave.rsf.words import shown

CODES = {"p": 11, "z": 12, "h2": 13, "h1": 14, "transverse": 16, "radial": 17}
"""The standard's code for each name that ``components=`` takes."""

_ROTATED_VERTICAL = 15
_UPRIGHT = (CODES["p"], CODES["z"], _ROTATED_VERTICAL)

_ROLES = {"z": (12, 15), "h1": (14, 16), "h2": (13, 17)}
"""The codes that a component may have before it is rotated: the standard's, and PH5's."""

AUXILIARY = (*range(4, 11), *range(18, 23))
"""Time breaks, upholes, sweeps, timing, water breaks, gun signatures, and a vibrator's signals."""

_PAIRS = (23, 24)
"""Time-depth and depth-velocity pairs. Before revision 2 these codes were free for any use."""

_SEISMIC = {
    1: "seismic",
    11: "pressure",
    12: "vertical",
    13: "cross-line",
    14: "in-line",
    15: "rotated vertical",
    16: "transverse",
    17: "radial",
}
_OTHERS = {  # those from 109 are SU's
    **dict.fromkeys(_PAIRS, "pairs of numbers"),
    **dict.fromkeys([25, 130], "against depth"),
    **dict.fromkeys(range(26, 39), "gravity or electromagnetic fields"),
    **dict.fromkeys([*range(110, 123), 126, 127], "transformed or complex"),
    **dict.fromkeys([109, 123, 124, 125], "attributes"),
    **dict.fromkeys([201, 202], "packed"),
}
"""What the traces are whose codes say that they are no seismic records against time."""

APART = ("fldr", "gelev", "selev", "sdepth", "sz", "gz")
"""What else parts traces that share their places on the map: a second shot, or a well's depths."""

_GLANCE = 64
"""Whether pairs of stations repeat is judged from this many traces."""

_LARGEST_WEIGHT = 64
"""No recorder's least bit is 2**-64 volts, so a larger ``trwf`` is junk."""


def components(headers: Headers) -> dict[int, int]:
    """The trace identification codes of the seismic traces, with how many have each."""
    codes, counts = np.unique(_trid(headers)[seismic(headers)], return_counts=True)
    found = dict(zip(codes.astype(int).tolist(), counts.tolist(), strict=True))
    return {code: count for code, count in found.items() if code not in _PAIRS} or found


def listing(found: dict[int, int]) -> str:
    """The `components` that were ``found``, for a message."""
    return ", ".join(f"{count} with {name_of(code)}" for code, count in found.items())


def name_of(code: int) -> str:
    """A component's ``code``, with what that means if it is known."""
    names = _SEISMIC | _OTHERS
    return f"trid={code}" + (f" ({names[code]})" if code in names else "")


def seismic(headers: Headers) -> Mask:
    """The traces that are not dead, auxiliary or blank."""
    return ~(np.isin(headers["trid"], (*NO_SAMPLES, *AUXILIARY)) | _blank(headers))


def live_traces(headers: Headers, trid: int | None) -> Mask:
    """The traces of the component ``trid``, or of the only one that there is."""
    found, blank = components(headers), _blank(headers)
    if trid is None and len(found) > 1:
        raise InputError(f"{headers.name} mixes components, {listing(found)}; take one with trid=")
    if trid is None and not found:
        raise InputError(
            f"every trace is dead or auxiliary, by its trid in {headers.name}; correct that word, "
            f"or if they are seismic traces give trid={_trid(headers).max():.0f}"
        )
    code = next(iter(found)) if trid is None else trid or 1
    live: Mask = (_trid(headers) == code) & ~blank
    if not live.any():
        held = listing(found) or "none"
        raise InputError(f"{headers.name} has no trace with trid={trid}; it has {held}")
    if trid is None and code in _OTHERS:
        warn(
            f"trid={code} says that the traces of {headers.name} are {_OTHERS[code]}, and yet they "
            f"are taken as seismic records against time; if they are that, give trid={code}"
        )
    if blank.any() and sum(axis.n > 1 for axis in headers.layout) < 2:  # a grid may have empty bins
        warn(
            f"{counted(blank, blank.size)} have blank headers, and so no position, and are left "
            "out; fill them in, or mark them dead with trid=2"
        )
    return live


def is_radial(headers: Headers, live: Mask) -> bool:
    """Whether the ``live`` traces are radial. PH5 gives 15, 16 and 17 to up, north and east."""
    trid = headers["trid"]
    return bool(trid[live.argmax()] == CODES["radial"] and _ROTATED_VERTICAL not in trid)


def with_components(headers: Headers, given: str) -> Headers:
    """The headers with the standard's codes for what ``components=`` names. The rest are dead."""
    items = [item.strip().lower().partition(":") for item in str(given).split(",")]
    names, codes = [item[0] for item in items], [item[2] for item in items]
    by_code = all(code.removeprefix("-").isdecimal() for code in codes)
    named = [name for name in names if name != "-"]
    is_repeated = len(set(named)) < len(named) or (by_code and len(set(codes)) < len(codes))
    if not (named and {*named} <= CODES.keys() and (by_code or not any(codes))) or is_repeated:
        raise InputError(
            f"components={shown(str(given))} is not understood; name each of {', '.join(CODES)} at "
            "most once, by code as in z:15,h1:16,h2:17, or in a station's order as in z,h1,h2"
        )
    if by_code:
        places = np.full(headers.count, -1)
        for place, code in enumerate(map(int, codes)):
            if not (which := _trid(headers) == (code or 1)).any():
                held = listing(components(headers))
                raise InputError(f"{headers.name} has no trace with trid={code}; it has {held}")
            places[which] = place
    else:
        places = _places_in_order(headers, len(names))
    recoded = np.array([CODES.get(name, DEAD) for name in [*names, "-"]], float)
    return replace(headers.changed(trid=recoded[places]), overruled=headers.overruled | {"trid"})


def ordinals(places: Array) -> tuple[Integers, Integers]:
    """For each row of ``places``: a number that equal rows share, and how many of those precede."""
    group = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(group, kind="stable")
    before = np.empty_like(group)
    before[order] = np.arange(group.size) - np.searchsorted(group[order], group[order])
    return group, before


def stations_of(headers: Headers, rows: Integers, *more: str) -> Floats:
    """The words that tell one pair of stations from another, and any ``more``: trace by word."""
    is_whole = headers.has("sx", "sy") and headers.has("gx", "gy")
    words = *STATION_WORDS, "offset", *(() if is_whole else ("cdpx", "cdpy")), *more
    return np.stack([headers[word][rows] for word in words], axis=1)


def warn_of_repeats(headers: Headers, coordinates: Floats, live: Mask) -> None:
    """Say so if a record has several live traces at nearly every station, as components would."""
    if (
        CODES["z"] <= headers["trid"][live.argmax()] <= CODES["radial"]
        or "trid" in headers.overruled
    ):
        return
    marks = (coordinates @ np.sqrt([1, 2, 3, 5]))[live]  # no two pairs on a grid share one
    if _copies(marks) == 1:
        return
    others = np.stack([headers[word][live] for word in APART], axis=1)
    if (count := _copies(marks + others @ np.sqrt([7, 11, 13, 17, 19, 23]))) > 1:
        order = {2: "h1,h2", 4: "p,z,h1,h2"}.get(count, "z,h1,h2")
        warn(
            f"each pair of stations has {count} traces in {headers.name}, and all are taken as one "
            f"component; if they are several, name them in order, as in components={order} "
            "trid=14, or if they are repeated shots give components=h1"
        )


def gains(headers: Headers, weighted: bool) -> Floats:
    """What multiplies each trace's samples, which is zero for one that is dead.

    Whole numbers are ``weighted`` by ``trwf``. The polarity code 2 reverses pressure and vertical
    motion; the standard says nothing of the horizontals.
    """
    trid, trwf = headers["trid"], headers["trwf"]
    factors = 1.0 - np.isin(trid, NO_SAMPLES)
    if weighted and np.abs(trwf[factors > 0]).max(initial=0) > _LARGEST_WEIGHT:
        warn(
            f"trwf reaches {np.abs(trwf).max():g} in {headers.name}, which is no trace weighting, "
            "and is not applied; confirm that with words=trwf=0"
        )
    elif weighted:
        factors *= 2.0 ** -np.clip(trwf, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)
    return np.where(np.isin(trid, _UPRIGHT) & (headers["polarity"] == 2), -factors, factors)


def vertical_signs(headers: Headers) -> Floats:
    """What the polarity code adds to the `gains` of traces that are known to be vertical."""
    return np.where(~np.isin(headers["trid"], _UPRIGHT) & (headers["polarity"] == 2), -1.0, 1.0)


def warn_of_role(headers: Headers, role: str, code: int | None = None) -> None:
    """Say so if the traces that are given as h1, h2 or z have the ``code`` of another component."""
    found = components(headers)
    code = code or next(iter(found), 1)
    if code in _SEISMIC.keys() - {1, *_ROLES[role]}:
        rule = f"h1:{code}" if len(found) > 1 else "h1"
        warn(
            f"{headers.name} has {name_of(code)}, and yet is taken as {role}; check which "
            f"component is which, and if this is right say so with components={rule}"
        )


def _copies(marks: Floats) -> int:
    """How many times nine in ten of the ``marks`` occur, at least."""
    chosen = np.unique(marks[:: marks.size // _GLANCE + 1])
    nearest = np.minimum(np.searchsorted(chosen, marks), chosen.size - 1)
    return int(np.quantile(np.bincount(nearest[chosen[nearest] == marks]), 0.1, method="lower"))


def _places_in_order(headers: Headers, count: int) -> Integers:
    """Which of ``count`` components each trace is, or -1, by its turn at its pair of stations."""
    is_live, places = seismic(headers), np.full(headers.count, -1)
    if count == 1:
        return np.asarray(places + is_live)
    rows = np.flatnonzero(is_live | (headers["trid"] == DEAD))  # a dead channel keeps its turn
    pair, turn = ordinals(stations_of(headers, rows))
    if turn.max(initial=0) >= count:
        pair, turn = ordinals(stations_of(headers, rows, *APART))
    sizes = np.bincount(pair)[pair]
    places[rows] = np.where((sizes == count) & is_live[rows], turn, -1)
    if (lost := is_live & (places < 0)).sum() > is_live.sum() / 2:
        raise InputError(
            f"components= names {count}, but a pair of stations has {np.median(sizes):.0f} traces "
            f"in {headers.name}; name each of those, with - for one that is not wanted"
        )
    if lost.any():
        warn(
            f"{counted(lost, is_live.sum())} are at stations that do not have {count} traces, and "
            "are left out; mark them dead with trid=2"
        )
    return places


def _trid(headers: Headers) -> Floats:
    """Zero is "unknown", which programs leave on ordinary traces."""
    return np.where(headers["trid"] == 0, 1, headers["trid"])


def _blank(headers: Headers) -> Mask:
    """The rows that are all zero, as sfintbin fills empty bins, but for a trace at the origin."""
    blank = headers["trid"] == 0
    for values in headers.words.values():
        if not blank.any():
            return np.asarray(blank)
        blank &= values == 0
    others_differ = any(headers[word][~blank].all() for word in ("trid", "scalco", "counit"))
    return np.asarray(blank & (not blank.all() and (blank.sum() > 1 or others_differ)))
