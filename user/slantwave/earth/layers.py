"""The earth cut into steps of depth, and what a plane wave does in each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.earth.slowness import vertical_slowness

ROUNDING = 1e-4
"""Depths closer than this fraction of a step are one depth."""


@dataclass(frozen=True, eq=False)
class Layers:
    """Steps of depth, for one mode of wave.

    ``depths`` holds their tops and the base. ``slowness`` has a row for each step, and a column for
    each position, or one for all. A ray parameter ``p`` broadcasts against the steps.
    """

    depths: Floats
    slowness: Floats

    @classmethod
    def between(cls, depths: Floats, slowness: Floats) -> "Layers":
        """The steps between nodes of this ``slowness``, each with the mean of its ends."""
        return cls(depths, (slowness[:-1] + slowness[1:]) / 2)

    def __len__(self) -> int:
        return len(self.slowness)

    def __getitem__(self, steps: slice) -> "Layers":
        first, stop, _ = steps.indices(len(self))
        return Layers(self.depths[first : stop + 1], self.slowness[first:stop])

    @cached_property
    def thickness(self) -> Floats:
        """The height of each step."""
        return np.diff(self.depths)

    @cached_property
    def reference(self) -> Floats:
        """The slowness of the flat layers that rays follow: the mean over position."""
        return np.asarray(self.slowness.mean(axis=1))

    @property
    def is_flat(self) -> bool:
        """Whether each step has one slowness at every position."""
        return bool(self.slowness.shape[1] == 1)

    def holding(self, z: Floats) -> Integers:
        """The step through which a ray comes down to each depth: on a boundary, the upper."""
        return np.searchsorted(self.depths[1:-1] + ROUNDING * self.thickness[1:], z)

    def cosines(self, p: float | Floats) -> Floats:
        """The cosine of a ray's angle from the vertical in each step."""
        return np.asarray(vertical_slowness(self.reference, p) / self.reference)

    def intercepts(self, p: float | Floats) -> Floats:
        """The intercept time τ, in seconds, that a plane wave takes to descend each step."""
        return np.asarray(self.thickness * vertical_slowness(self.reference, p))

    def reaches(self, p: float | Floats) -> Floats:
        """How far a ray moves along x in each step, with the sign of ``p``."""
        return np.asarray(self.thickness * p / vertical_slowness(self.reference, p))
