"""The depths of the stations, from the elevations in trace headers."""

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.words import Headers, odd_scalar, scaled

_WORDS = {"sources": ("selev", "sdepth", "sz"), "receivers": ("gelev", "gz")}

_ROUNDING = 0.5
"""Headers keep whole numbers, so a depth agrees with one that is within this of it."""


def station_depths(headers: Headers, live: Mask, datum: float) -> tuple[Floats, Floats]:
    """The z of each source and receiver, which is zero at the elevation ``datum``.

    A source is ``sdepth`` under the surface, whose elevation is ``selev``. A table's own ``sz``
    and ``gz`` are z already.
    """
    gelev, water = (_length(headers, word)[live] for word in ("gelev", "gwdep"))
    is_set = [any(headers[word][live].any() for word in words) for words in _WORDS.values()]
    if not any(is_set):
        raise InputError(
            f"elev=y, but gelev, selev and sdepth are zero throughout {headers.name}; "
            + ("set gelev to minus gwdep, " if water.any() else "")
            + "give a table with the columns sz and gz, or leave out elev=y and give sz= and rz="
        )
    if scalar := odd_scalar(headers["scalel"][live]):
        warn(f"scalel={scalar:g} in {headers.name} is no power of ten; it is used, so check it")
    if water.any() and not is_set[1]:
        warn(
            f"gelev is zero in {headers.name}, so the receivers are at the sea's surface; "
            "if they are on its floor, set gelev to minus gwdep"
        )
    elif water.all() and np.allclose(gelev, water, rtol=0.05):
        warn(
            f"gelev in {headers.name} is as far above zero as gwdep is deep, which lifts the "
            "receivers into the air; if they are on the sea floor, reverse the sign of gelev"
        )
    elif datum == 0 and gelev.min() > 0 and not is_set[0] and "gz" not in headers.words:
        warn(
            f"selev is zero in {headers.name}, so the sources lie under the receivers; "
            "fill it in, or if gelev holds depths, reverse its sign"
        )
    return _depths(headers, datum)


def warn_of_ignored_depths(headers: Headers, live: Mask, sz: float, rz: float) -> None:
    """Say so if the headers put stations elsewhere than at the depths ``sz`` and ``rz``."""
    ends = zip(_WORDS.items(), _depths(headers, 0), {"sz": sz, "rz": rz}.items(), strict=True)
    for (stations, words), depths, (key, taken) in ends:
        stated = [word for word in words if headers[word][live].any()]
        if not stated and key == "rz" and not taken and headers["gwdep"][live].any():
            water = _span(_length(headers, "gwdep")[live])
            warn(
                f"gwdep in {headers.name} has {water} of water at the receivers, which this run "
                "puts at rz=0; give rz= if they are on the sea floor, or elev=n if they are not"
            )
        elif stated and np.abs(depths[live] - taken).max() > _ROUNDING:
            warn(
                f"{headers.name} puts the {stations} at z={_span(depths[live])}, by "
                f"{' and '.join(stated)}, but this run has {key}={taken:g}; "
                "give elev=y to use those depths, or elev=n to ignore them"
            )


def _depths(headers: Headers, datum: float) -> tuple[Floats, Floats]:
    sz = datum - _length(headers, "selev") + _length(headers, "sdepth")
    gz = datum - _length(headers, "gelev")
    return headers.words.get("sz", sz), headers.words.get("gz", gz)


def _length(headers: Headers, word: str) -> Floats:
    """A word under ``scalel``, in the headers' unit of length."""
    return scaled(headers[word], headers["scalel"])


def _span(values: Floats) -> str:
    low, high = values.min() + 0, values.max() + 0
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"
