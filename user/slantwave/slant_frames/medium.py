"""The earth that waves cross, and the frame that follows them through it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Floats
from slantwave.common.axes import Axis
from slantwave.common.checks import (
    require_ascending,
    require_choice,
    require_memory,
    require_positive,
)
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.slant_frames.dispersion import APPROXIMATIONS, require_angle


@dataclass(frozen=True)
class Frame:
    """A slant frame: coordinates that move with a plane wave.

    Parameters
    ----------
    p
        The ray parameter, sin(theta) / v: seconds per unit length, positive toward +x.
    approx
        "hyperbolic" keeps the Q_x'z' term of the frame's wave equation; "parabolic" drops it.
    lmo
        Whether sections have the linear moveout removed, so that their time is t - p x.
    """

    p: float = 0.0
    approx: str = "hyperbolic"
    lmo: bool = False

    def __post_init__(self) -> None:
        require_choice("approx", self.approx, APPROXIMATIONS)
        if not math.isfinite(self.p):
            raise InputError(f"p is {self.p}; give a finite ray parameter")


@dataclass(frozen=True)
class Layers:
    """The depth steps: their ``thickness``, and their ``slowness`` at each x or for all x."""

    thickness: Floats
    slowness: Floats

    @cached_property
    def reference(self) -> Floats:
        """The slowness of the layered medium that frames follow: the mean over x."""
        mean: Floats = self.slowness.mean(axis=1)
        return mean

    @property
    def is_layered(self) -> bool:
        """Whether the reference is all there is."""
        return bool(self.slowness.shape[1] == 1)

    def __len__(self) -> int:
        return len(self.thickness)

    def __getitem__(self, steps: slice) -> "Layers":
        return Layers(self.thickness[steps], self.slowness[steps])

    def cosines(self, p: float) -> Floats:
        """The cosine of a ray's angle in each step of the reference."""
        cosines: Floats = np.sqrt(1 - (p / self.reference) ** 2)
        return cosines

    def times(self, p: float) -> Floats:
        """The time for a plane wave to descend each step: the integrand of Estevez's eq. 3-10c."""
        return self.thickness * self.reference * self.cosines(p)

    def drifts(self, p: float) -> Floats:
        """How far a ray moves sideways in each step: the integrand of Estevez's eq. 3-10a."""
        return self.thickness * p / (self.reference * self.cosines(p))


@dataclass(frozen=True, eq=False)
class Medium:
    """An acoustic earth on the grid of a computation.

    Parameters
    ----------
    vel
        Velocity: a number, v(z) or v(z, x). It is taken to continue unchanged past the sides.
    z
        The depths. The first is the surface.
    x
        The positions of the traces. A single trace stands for an endless plane wave.
    den
        Density, in any unit.
    """

    vel: float | Field
    z: Axis
    x: Axis
    den: float | Field = 1.0

    def __post_init__(self) -> None:
        require_ascending(z=self.z, x=self.x)
        require_memory("the model", 2000.0 * self.z.n, "give fewer depths")
        _ = self.slowness, self.density

    @cached_property
    def slowness(self) -> Floats:
        """1 / v, by depth and position. A layered medium has one position."""
        return 1 / self._sample(as_field(self.vel, "vel"))

    @cached_property
    def density(self) -> Floats:
        """The density, arranged as `slowness` is."""
        return self._sample(as_field(self.den, "den"))

    def ray_parameter(self, theta: float) -> float:
        """The p of a wave at ``theta`` degrees from the vertical at the surface."""
        require_angle(theta)
        return math.sin(math.radians(theta)) * float(self.slowness[0].mean())

    def _sample(self, field: Field) -> Floats:
        if field.is_layered:
            values = field.profile(self.z.values)[:, None]
        else:
            require_memory(field.name, 48.0 * self.z.n * self.x.n, "give a coarser grid")
            values = np.ascontiguousarray(field.sample(self.z.values, self.x.values).T)
        require_positive(field.name, values)
        return values if np.ptp(values, axis=1).any() else values[:, :1]


def require_passage(medium: Medium, p: float) -> None:
    """Refuse a ray that turns before the last depth."""
    least = medium.slowness.min(axis=1)
    turned = np.flatnonzero(abs(p) >= least * (1 - 1e-7))
    if turned.size:
        depth = f"{medium.z.values[turned[0]]:g} {medium.z.unit}".strip()
        largest = least.min() * (1 - 1e-6)
        angle = math.degrees(math.asin(largest / medium.slowness[0].mean()))
        sooner = f", or stop above it with nz={turned[0]}" if turned[0] > 1 else ""
        raise InputError(
            f"the ray of p={p:.4g} turns at depth {depth}, where v={1 / least[turned[0]]:.5g}; "
            f"keep theta within ±{math.floor(10 * angle) / 10:g} degrees "
            f"(p under {largest:.4g}){sooner}"
        )


def between_nodes(medium: Medium, extra: int = 0) -> Layers:
    """Steps from node to node, at the mean slowness of their ends, and ``extra`` below."""
    nodes = np.pad(medium.slowness, ((0, extra), (0, 0)), "edge")
    return Layers(np.full(len(nodes) - 1, medium.z.d), (nodes[:-1] + nodes[1:]) / 2)


def around_nodes(medium: Medium) -> Layers:
    """Steps from the surface to each point midway between two nodes, where waves reflect."""
    thickness = np.full(medium.z.n - 1, medium.z.d)
    thickness[:1] /= 2
    return Layers(thickness, medium.slowness[:-1])
