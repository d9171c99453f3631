"""Words that plainly mean something else than the standard says, as some programs write them.

Each habit is only a guess at ``words=``, and is not tried on a word that the user has overruled.
"""

from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.recordings.headers.offsets import SLACK, agree
from slantwave.recordings.headers.words import STATION_WORDS, Headers
from slantwave.surveys.maps import fitted_azimuth, heading

_IN_ORDER = 0.5
"""Shots are in order along the line if their places and numbers correlate by more than this."""

_HIGHEST = 1e5
"""A y that is farther than this from zero is a northing."""


class Habit(NamedTuple):
    """The ``rules`` of ``words=`` that mend some headers, and the ``cause`` for assuming them."""

    rules: str
    cause: str
    is_of_depths: bool = True

    @property
    def words(self) -> list[str]:
        """The words that it changes."""
        return [rule.replace("=", ":").partition(":")[0] for rule in self.rules.split(",")]

    @property
    def remark(self) -> str:
        """What the user is told."""
        word = self.words[0]
        other = f"{word}:-{word}" if self.rules == f"{word}:{word}" else f"{word}:{word}"
        return (
            f"{self.cause}, so words={self.rules} is assumed; give that to confirm it, or "
            f"words={other} if not"
        )


def habit_of(headers: Headers, live: Mask, azimuth: float | None, areal: bool) -> Habit | None:
    """The habit that the ``live`` traces show, if any, on a line toward ``azimuth`` or an area."""
    is_section = not areal and azimuth in (None, 90, 270)
    habit = (
        _depths_in_y(headers, live)
        or _depth_twice(headers, live)
        or (_heights_in_y(headers, live) if is_section else None)
        or (_shot_backward(headers, live) if azimuth is None else None)
    )
    return habit if habit and headers.overruled.isdisjoint(habit.words) else None


def _repeats(headers: Headers, live: Mask, word: str, other: str, sign: int = 1) -> bool:
    """Whether a ``word`` is set, and is the ``other`` on every live trace."""
    if not (headers.has(word, among=live) and headers.has(other, among=live)):
        return False
    return bool(np.allclose(headers.value(word)[live], sign * headers.value(other)[live], 0))


def _depths_in_y(headers: Headers, live: Mask) -> Habit | None:
    """DENISE's y points down, and its offset is the slant distance in millimetres."""
    if not _repeats(headers, live, "gelev", "gy") or headers.has("selev", among=live):
        return None
    cause = f"gelev repeats gy in {headers.name}, as if both were depths"
    return Habit("gelev:-gelev,sdepth:sy,sy=0,gy=0,offset=0", cause)


def _depth_twice(headers: Headers, live: Mask) -> Habit | None:
    """Fdelmodc gives selev the source's own elevation, and not that of the surface above it."""
    if not _repeats(headers, live, "selev", "sdepth", -1):
        return None
    return Habit("selev=0", f"{headers.name} states the sources' depth twice, in sdepth and selev")


def _heights_in_y(headers: Headers, live: Mask) -> Habit | None:
    """SPECFEM2D's y points up, and its offset is along x alone."""
    if headers.has("gelev", "selev", "sdepth", "sz", "gz") or not headers.has("offset"):
        return None
    if not (headers.has("sy") and headers.has("gy")):
        return None
    sx, sy, gx, gy = (headers.value(word)[live] for word in STATION_WORDS)
    offset, stations = np.abs(headers["offset"][live]), np.c_[sx, sy, gx, gy].reshape(-1, 2, 2)
    if np.abs(np.abs(gx - sx) - offset).max() > SLACK or np.abs([sy, gy]).min() > _HIGHEST:
        return None
    # A survey's headers, which have codes and scalars, may hold an offset that is merely in-line.
    is_bare = not headers.has("trid", "scalco")
    differs = np.hypot(gx - sx, gy - sy) - offset > SLACK if is_bare else ~agree(stations, offset)
    width = np.sqrt(abs(np.linalg.eigvalsh(np.cov(stations.reshape(-1, 2).T))[0]))
    if not differs.any() or width < SLACK / 2:  # the stations of an oblique line are in one row
        return None
    cause = f"sy and gy in {headers.name} are heights, since offset is the distance in x alone"
    return Habit("selev:sy,gelev:gy,sy=0,gy=0", cause)


def _shot_backward(headers: Headers, live: Mask) -> Habit | None:
    """SEG-Y's offset is positive in the direction of shooting, and SU's toward +x.

    That matters where it alone places the receivers, on a line that was shot toward -x.
    """
    if headers.has("gx", "gy", "cdpx", "cdpy", among=live) or not headers.has("offset", among=live):
        return None
    sources = np.c_[headers.value("sx"), headers.value("sy")][live]
    if not np.ptp(sources, axis=0).any():
        return None
    x, record = sources @ heading(fitted_azimuth(np.cov(sources.T))), headers["fldr"][live]
    if np.corrcoef(x, record if np.ptp(record) else np.arange(x.size))[0, 1] > -_IN_ORDER:
        return None
    cause = f"{headers.name} has no receivers' coordinates and was shot toward -x, and offset "
    if _counts_backward(x, headers["offset"][live]):
        return Habit("offset:-offset", cause + "seems to be positive that way", False)
    return Habit("offset:offset", cause + "seems to be positive toward +x all the same", False)


def _counts_backward(x: Floats, offset: Floats) -> bool:
    """A one-sided spread trails its source; and a fixed one is the shorter under the right sign."""
    if offset.min() >= 0 or offset.max() <= 0:
        return bool(offset.max() <= 0)
    return bool(np.ptp(x - offset) < np.ptp(x + offset) - 2 * SLACK)
