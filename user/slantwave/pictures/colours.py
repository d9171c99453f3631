"""The colours of samples, and the bar that explains them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize

from slantwave.common.arrays import Array
from slantwave.pictures.style import Panel

WATER, BLANK = "#CFE8F7", "#F6F0E2"
"""Neither is among the greys of waves, or the colours of other quantities."""

_UNCLIPPED = 0.99
"""This share of the samples lies within the clip, so that a direct wave hides no reflection."""

_LEAST_CLIP = 0.1
"""Of the largest sample. A clip far below it would blacken the faint tails of a lone event."""

_SIGNED = 0.1
"""Samples swing about zero if they reach this share as far on one side as on the other."""


@dataclass(frozen=True)
class Scale:
    """The ``colours`` of the values from ``low`` to ``high``, which may leave some ``clipped``."""

    colours: Colormap
    low: float
    high: float
    clipped: bool = False

    @classmethod
    def of(cls, parts: Sequence[Array], clip: float | None = None, waves: bool = True) -> "Scale":
        """The one scale of all these ``parts``, in which NaN is blank.

        Samples that swing about zero are drawn as `of_waves` says if they may be ``waves``, and
        otherwise in blue and red. Any others are coloured from the least to the greatest.
        """
        values = _finite(parts)
        low, high = float(values.min()), float(values.max())
        peak = max(-low, high)
        if min(-low, high) < _SIGNED * peak:
            top = clip if clip is not None and clip > low else high
            margin = 0.01 * abs(top) * (top == low)
            return cls(_map("viridis"), low - margin, top + margin, top < high)
        if waves:
            return cls.of_waves(parts, clip)
        clip = clip or peak or 1.0
        return cls(_map("RdBu_r"), -clip, clip, clip < peak)

    @classmethod
    def of_waves(cls, parts: Sequence[Array], clip: float | None = None) -> "Scale":
        """Greys about zero, with positive dark, which clip the strongest samples."""
        sizes = np.abs(_finite(parts))
        peak = float(sizes.max())
        clip = clip or (_clip(sizes[sizes > 0], peak) if peak else 1.0)
        return cls(_map("gray_r"), -clip, clip, clip < peak)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords that give this scale to an image or to points."""
        return {"cmap": self.colours, "norm": Normalize(self.low, self.high)}

    def add_bar(self, panels: Panel | Sequence[Panel], label: str, **options: Any) -> None:
        """Put a colour bar beside the ``panels``, which is pointed where samples pass its ends."""
        every = [panels] if isinstance(panels, Panel) else list(panels)
        extend = ("both" if self.low == -self.high else "max") if self.clipped else "neither"
        look: dict[str, Any] = {"pad": 0.02, "aspect": 30, "label": label, "extend": extend}
        every[0].figure.colorbar(ScalarMappable(**self.options), ax=every, **look | options)


def _finite(parts: Sequence[Array]) -> Array:
    """All the finite samples, or else one zero."""
    values = np.concatenate([part[np.isfinite(part)] for part in parts])
    return values if values.size else np.zeros(1)


def _clip(sizes: Array, peak: float) -> float:
    """The size beyond which samples are all black or white."""
    usual = float(np.quantile(sizes, _UNCLIPPED))
    is_noisy = np.median(sizes) > 1e-3 * usual  # then the peak may be a spike, and is no guide
    return usual if is_noisy else max(usual, _LEAST_CLIP * peak)


def _map(name: str) -> Colormap:
    return mpl.colormaps[name].with_extremes(bad=BLANK)
