"""The midpoints of processed gathers and of stacks, which may have lost their stations."""

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.offsets import SLACK, agree
from slantwave.recordings.headers.words import Headers, scaled

_BY_MIDPOINT = ("cmp", "cdp", "midpoint")


def midpoints(
    headers: Headers, live: Mask, stations: Floats, scalars: Floats, sort: str | None, stacked: bool
) -> Floats | None:
    """The midpoints by which the ``live`` traces are placed, or None if their ``stations`` are."""
    is_asked = stacked or (sort or "").lower() in _BY_MIDPOINT
    offset, is_set = headers["offset"][live], np.asarray(stations.any(axis=(0, 2)))
    if not is_asked and (not offset.any() or (is_set.all() and not _coincide(stations))):
        return None
    own = stations.mean(axis=1) if is_set.all() else stations[:, int(is_set[1])]
    stated = scaled(np.c_[headers["cdpx"], headers["cdpy"]][live], scalars[:, None])
    # SU keeps its own words in those bytes, which are the same on every trace.
    has_cdp = stated.any() and (np.ptp(stated, axis=0).any() or not np.ptp(own, axis=0).any())
    if not is_asked:
        if is_set.any() and (_coincide(stations) or (has_cdp and np.allclose(own, stated, 0))):
            warn(
                f"{headers.name} has offsets, but its stations are at the midpoints; "
                "give sort=cmp to place them half an offset to either side"
            )
        return None
    if has_cdp and not (is_set.all() and _prevail(stations, stated, offset, headers, stacked)):
        return stated
    if stacked or (_coincide(stations) and is_set.any()):
        return own
    if not is_set.any():
        return _one_gather(headers, live, own)
    if not is_set.all() and offset.any() and not agree(stations, offset).all():
        x, y = ("gx", "gy") if is_set[1] else ("sx", "sy")
        warn(
            f"cdpx and cdpy are not set in {headers.name}, so {x} and {y} are taken as a station; "
            f"if they are the midpoint give words=cdpx:{x},cdpy:{y}, and if not leave out sort="
        )
    return None


def _coincide(stations: Floats) -> bool:
    return bool((stations[:, 0] == stations[:, 1]).all())


def _prevail(
    stations: Floats, stated: Floats, offset: Floats, headers: Headers, stacked: bool
) -> bool:
    """Whether the ``stations`` place the traces, rather than the midpoints that are ``stated``.

    They do where they say what the bins and the offsets do, before those were rounded.
    """
    if "sx" in headers.overruled or not (stacked or offset.any()):
        return True
    own, is_sound = stations.mean(axis=1), not stacked and agree(stations, offset).mean() > 0.5
    extent, miss = np.hypot(*np.ptp(own, axis=0)), np.median(np.hypot(*(own - stated).T))
    if miss < max(np.abs(offset).mean(), extent / 5 * stacked) / 4:
        return bool(is_sound)
    if extent <= SLACK or not (is_sound or stacked) or "cdpx" in headers.overruled:
        return False  # the stations are reckoned from their midpoint, or are no stations
    used, other = ("the stations", "cdpx:cdpx") if is_sound else ("cdpx and cdpy", "sx:sx")
    warn(
        f"cdpx and cdpy in {headers.name} lie {miss:.6g} from the middle of the stations, and "
        f"{used} are used; give words={other} for the others"
    )
    return bool(is_sound)


def _one_gather(headers: Headers, live: Mask, origin: Floats) -> Floats:
    if np.ptp(headers["cdp"][live]):
        raise InputError(
            f"{headers.name} numbers its gathers in cdp, but does not place them; give "
            "words=cdpx:cdp with the size of a bin as scalco=, or the stations in a table, as head="
        )
    return origin
