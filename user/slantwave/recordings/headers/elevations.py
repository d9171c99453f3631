"""The depths of the stations, from the elevations in trace headers."""

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.errors import InputError, warn
from slantwave.recordings.headers.words import Headers, odd_scalar, spanned

_WORDS = {"sources": ("selev", "sdepth", "sz"), "receivers": ("gelev", "gz")}

_ROUNDING = 0.5
"""Headers keep whole numbers, so a depth agrees with one that is within this of it."""


def depths(headers: Headers, datum: float) -> tuple[Floats, Floats]:
    """The z of each source and receiver, which is zero at the elevation ``datum``.

    A source is ``sdepth`` under the surface, whose elevation is ``selev``. A table's own ``sz``
    and ``gz`` are z already.
    """
    sz = datum - headers.value("selev") + headers.value("sdepth")
    gz = datum - headers.value("gelev")
    return headers.words.get("sz", sz), headers.words.get("gz", gz)


def check_depths(headers: Headers, live: Mask, datum: float) -> None:
    """Refuse headers that hold no depths, and warn of depths that look wrong."""
    if not any(headers.has(*words, among=live) for words in _WORDS.values()):
        floor = "give words=gelev:-gwdep for receivers on the sea floor, "
        raise InputError(
            f"elev=y, but gelev, selev and sdepth are zero throughout {headers.name}; "
            + (floor if headers.has("gwdep", among=live) else "")
            + "say where the elevations are with words=, give a table with the columns sz and gz, "
            "or leave out elev=y and give sz= and rz="
        )
    if scalar := odd_scalar(headers["scalel"][live]):
        warn(f"scalel={scalar:g} in {headers.name} is no power of ten; it is used, so check it")
    if "gelev" not in headers.overruled:
        _check_receivers(headers, live, datum)
    is_open = headers.has("sdepth", among=live) and not headers.overruled & {"selev", "sdepth"}
    if is_open and (headers["selev"] == headers["sdepth"])[live].all():
        warn(
            f"selev equals sdepth in {headers.name}, which puts the sources at an elevation of "
            "zero; if both are their depth give words=selev=0, or if not words=selev:selev"
        )


def _check_receivers(headers: Headers, live: Mask, datum: float) -> None:
    gelev, water = (headers.value(word)[live] for word in ("gelev", "gwdep"))
    if water.any() and not headers.has(*_WORDS["receivers"], among=live):
        warn(
            f"gelev is zero in {headers.name}, so the receivers are at the sea's surface; "
            "if they are on its floor, give words=gelev:-gwdep"
        )
    elif water.all() and np.allclose(gelev, water, rtol=0.05):
        warn(
            f"gelev in {headers.name} is as far above zero as gwdep is deep, which lifts the "
            "receivers into the air; if they are on the sea floor, give words=gelev:-gelev"
        )
    elif datum == 0 and _looks_like_depth(headers, live):
        warn(
            f"selev is zero in {headers.name}, so the sources lie under the receivers; "
            "fill it in, or if gelev holds depths, give words=gelev:-gelev"
        )


def warn_of_datum_statics(headers: Headers, live: Mask) -> None:
    """Say so if traces that are put at their stations may have been shifted away from them."""
    if headers.has("tstat", among=live) and "tstat" not in headers.overruled:
        warn(
            f"tstat in {headers.name} shows that statics were applied, and elev=y would count them "
            "twice if they moved the traces to the datum; give elev=n if they did, or statics=n"
        )


def ignored_depths(headers: Headers, live: Mask, sz: float, rz: float) -> list[str]:
    """A warning for each kind of station that the headers do not put at ``sz`` or ``rz``."""
    if not headers.has("gwdep", *_WORDS["sources"], *_WORDS["receivers"]):
        return []
    found, said = [each[live] for each in depths(headers, headers.datum or 0.0)], []
    has_elevations = headers.has("selev", among=live) and headers.has("gelev", among=live)
    if has_elevations and (sz or rz) and np.ptp([found[0] - sz, found[1] - rz]) <= 2 * _ROUNDING:
        return []  # they agree under some datum
    remedy = "give elev=y to use those depths, or elev=n to ignore them"
    if headers.has("tstat", among=live):
        remedy = "give elev=n if the statics in tstat moved the traces to the datum, or else elev=y"
    elif _looks_like_depth(headers, live):
        remedy = "give elev=y, with words=gelev:-gelev if gelev holds depths, or else elev=n"
    elif has_elevations and max(each.max() for each in found) < 0:
        remedy = "give elev=y, with the elevation of z=0 as datum=, or elev=n to ignore them"
    ends = zip(_WORDS.items(), found, {"sz": sz, "rz": rz}.items(), strict=True)
    for (stations, words), z, (key, taken) in ends:
        stated = [word for word in words if headers.has(word, among=live)]
        if not stated and key == "rz" and not taken and headers.has("gwdep", among=live):
            said.append(
                f"gwdep in {headers.name} has {spanned(headers.value('gwdep')[live])} of water at "
                "the receivers, which this run puts at rz=0; give rz= if they are on the sea "
                "floor, or elev=n if they are not"
            )
        elif stated and np.abs(z - taken).max() > _ROUNDING:
            said.append(
                f"{headers.name} puts the {stations} at z={spanned(z)}, by "
                f"{' and '.join(stated)}, but this run has {key}={taken:g}; {remedy}"
            )
    return said


def _looks_like_depth(headers: Headers, live: Mask) -> bool:
    """Whether the receivers are all above zero, while the surface at the sources is not."""
    is_stated = headers.has("selev", "sz", among=live) or "gz" in headers.words
    return bool(headers["gelev"][live].min() > 0) and not is_stated
