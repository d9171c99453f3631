"""Whether a registration can be trusted, and what to say where it cannot.

Warping aligns any two images somewhat. What marks a true match is that it is close, and that no
other comes near it. The thresholds part related from unrelated images of random layered earths.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.errors import InputError, warn
from slantwave.registration.warping import PERIOD
from slantwave.signals.smoothing import blurred

_CHANCE_MATCH, _WORTH = 0.6, 5.0
"""The best match of unrelated images, and what a unit of match is worth in the search's costs."""

_SURE, _DOUBTFUL = 2.0, 0.9
"""A match is sure where its `confidence` is over the first, and in doubt under the second."""

_LEAST_SURE, _MOST_DOUBTFUL = 0.3, 0.2
"""As shares of a pilot's events: what some pilot must be sure of, and what none should doubt."""

_MOST_UNSEEN = 0.25
"""The share of the P-P image that may lie past the end of the P-S one."""

_LIVE = 0.1
"""Under this energy there is no event. Levelled traces have about 1."""

_CAUSES = "check vp=, vs=, rz= and any bounds or window, or give ties="


def confidence(match: Floats, margins: Floats) -> Floats:
    """How sure a match is, by pilot and sample: about 0 for unrelated images, over 2 for most."""
    return blurred(margins + _WORTH * (match - _CHANCE_MATCH), (3, 1), "nearest")


@dataclass(frozen=True, eq=False)
class Verdict:
    """A verdict on pilots at ``middles``, with a ``confidence`` in each of their ``depths``.

    ``energies`` are those of the P-P and of the warped P-S pilots. ``is_asked`` marks the samples
    in the P-P image and its window, and ``is_seen`` those whose event is in the P-S image.
    """

    middles: Floats
    depths: Floats
    confidence: Floats
    energies: Floats
    is_asked: Mask
    is_seen: Mask

    @cached_property
    def is_chance(self) -> bool:
        """Whether the images match nowhere better than unrelated ones would."""
        shared = self._is_live * self.energies.min(axis=0)
        sure = (shared * (self.confidence > _SURE)).sum(axis=1)
        return not (sure > np.maximum(_LEAST_SURE * shared.sum(axis=1), PERIOD)).any()

    def report(self, has_ties: bool) -> None:
        """Refuse a match by chance, unless there are ties to fall back on; and warn of doubts."""
        if self.is_chance and not has_ties:
            raise InputError(f"the images match no better than unrelated ones would; {_CAUSES}")
        if self.is_chance:
            warn(
                "the images match no better than unrelated ones would, so Vs follows the ties alone"
            )
            return
        doubtful = self._is_live & (self.confidence < _DOUBTFUL)
        doubtful &= _shares(doubtful, self._is_live) > _MOST_DOUBTFUL
        if doubtful.any():
            warn(
                f"the images do not match surely {self.extent(doubtful)}, so Vs there is a guess; "
                "see match=, and give ties= there, or leave those depths out with zmin= and zmax="
            )
        unseen = self.is_asked & ~self.is_seen & (self.energies[0] > _LIVE)
        if np.median(_shares(unseen, self.is_asked)) > _MOST_UNSEEN:
            warn(
                f"the P-S image ends above the P-P events {self.extent(unseen)}, so Vs there is a "
                "guess; image again with the result, and tie that"
            )

    def warn_of_bounds(self, is_held: Mask) -> None:
        """Warn if Vp/Vs ``is_held`` at a bound for many events."""
        is_held = is_held & self._is_live
        if np.median(_shares(is_held, self._is_live)) > _MOST_DOUBTFUL / 2:
            warn(
                f"Vp/Vs is held at a bound {self.extent(is_held)}; check vp= and any ties=, or "
                "widen minvpvs= and maxvpvs="
            )

    def extent(self, marked: Mask) -> str:
        """Where the ``marked`` samples are, in words."""
        top, base = np.quantile(self.depths[marked], [0.02, 0.98])
        x = self.middles[marked.any(axis=1)]
        along = f", between x={x[0]:.7g} and {x[-1]:.7g}" if len(x) > 1 else f", near x={x[0]:.7g}"
        return f"from z={top:.4g} to {base:.4g}" + along * (len(x) < len(self.middles))

    @cached_property
    def _is_live(self) -> Mask:
        return np.asarray(self.is_asked & self.is_seen & (self.energies.max(axis=0) > _LIVE))


def _shares(marked: Mask, among: Mask) -> Floats:
    """The share of each pilot's samples ``among`` these that is ``marked``, as a column."""
    return np.asarray(marked.sum(axis=1) / np.maximum(among.sum(axis=1), 1))[:, None]
