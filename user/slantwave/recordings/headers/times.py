"""When each trace starts: its delay, and its statics."""

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.recordings.headers.words import Headers, spanned

_STATICS, _LAGS = ("sstat", "gstat"), ("laga", "lagb")


def starts(headers: Headers) -> Floats:
    """The seconds from each trace's shot to its first sample, as it was recorded."""
    return headers.value("delrt") / 1000


def is_a_start(headers: Headers, origin: float) -> bool:
    """Whether some trace starts at ``origin`` seconds, with the time scalar or without it."""
    return bool(np.isclose([headers["delrt"] / 1000, starts(headers)], origin).any())


def origin_of(headers: Headers, t: Axis, read_with: float | None) -> float:
    """How many seconds of the starts that ``headers`` were stored with the axis ``t`` counts.

    sfsegyread starts the axis at the first trace's ``delrt``. The traces may have been sorted or
    windowed since, so ``read_with`` is that origin, if it is known.
    """
    if headers.origin is not None:
        return headers.origin
    for origin in (read_with, t.o):
        if origin is not None and (origin == 0 or is_a_start(headers, origin)):
            return origin
    if np.ptp(starts(headers)):
        warn(
            f"delrt varies, and the time axis starts at {t.o:g} s, which is none of its values, so "
            "that is taken as the first trace's start; if it is not, correct it with sfput o1="
        )
    return float(starts(headers)[0])


def statics(headers: Headers) -> Floats:
    """The seconds that the headers say are still to be added to each trace's times.

    ``tstat`` is the part of the source's and the receiver's statics that has been applied. The lags
    say how long after the first sample the shot was fired, which ``delrt`` does too if it is set.
    """
    due = np.zeros(headers.count)
    if headers.has(*_STATICS):
        due += headers.value("sstat") + headers.value("gstat") - headers.value("tstat")
    if headers.has(*_LAGS):
        due -= (headers.value("laga") + headers.value("lagb")) * (headers["delrt"] == 0)
    return due / 1000


def warn_of_statics(headers: Headers, live: Mask) -> None:
    """Say so if the headers hold statics that have not been applied."""
    if not headers.has(*_STATICS, *_LAGS, among=live):
        return
    due = 1000 * statics(headers)[live]
    if np.abs(due).max() > 1:  # each word is rounded to a millisecond
        words = [word for word in (*_STATICS, *_LAGS) if headers.has(word, among=live)]
        warn(
            f"by {' and '.join(words)} in {headers.name} the traces are to be shifted by "
            f"{spanned(due)} ms, and they are not; give statics=y to apply that, or statics=n"
        )
