"""The header keys in which traces and images record the depths of their stations."""

import math
from collections.abc import Mapping

from slantwave.common.errors import warn
from slantwave.rsf.parameters import to_number
from slantwave.rsf.words import is_number
from slantwave.surveys.survey import Survey, bounds_of

_KEYS = {"sz": "shotdepth", "rz": "receiverdepth"}
_UNEVEN = "uneven"


def depth_keys(survey: Survey) -> dict[str, object]:
    """What a file records of the depths of its stations."""
    bounds = bounds_of(survey)
    ends = zip(_KEYS.values(), (bounds.sz, bounds.gz), strict=True)
    return {key: float(least) if least == most else _UNEVEN for key, (least, most) in ends}


def recorded_depth(name: str, keys: Mapping[str, str]) -> float | None:
    """The depth ``name``, "sz" or "rz", among a header's ``keys``; NaN if it is uneven."""
    text = keys.get(_KEYS[name], "")
    if text == _UNEVEN:
        return math.nan
    return to_number(_KEYS[name], text) if is_number(text) else None


def warn_of_other_depths(keys: Mapping[str, str], sz: float, rz: float) -> None:
    """Say so if a run leaves at zero the stations that its cube's ``keys`` put deeper."""
    depths = {name: recorded_depth(name, keys) for name in _KEYS}
    forgotten = [
        f"{name}={depth:g}"
        for (name, depth), taken in zip(depths.items(), (sz, rz), strict=True)
        if depth and not math.isnan(depth) and not taken
    ]
    if forgotten:
        warn(
            f"the traces were made with {' '.join(forgotten)}, by their header, and this run puts "
            f"those stations at z=0; give {' '.join(forgotten)}, or elev=n to ignore it"
        )
