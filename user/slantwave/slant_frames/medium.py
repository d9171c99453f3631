"""The earth that waves cross, and the frame that follows them through it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.averages import averaged, is_finer
from slantwave.common.axes import Axis
from slantwave.common.checks import (
    require_ascending,
    require_choice,
    require_memory,
)
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.earth import Earth
from slantwave.earth.layers import Layers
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

    References
    ----------
    Estevez, R., Slant frames in layered media: Stanford Exploration Project.

    Examples
    --------
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import Frame, Medium
    >>> frame = Frame(Medium(2000, Axis(2), Axis(1)).ray_parameter(30))
    >>> round(frame.p, 8), frame.approx
    (0.00025, 'hyperbolic')
    """

    p: float = 0.0
    approx: str = "hyperbolic"
    lmo: bool = False

    def __post_init__(self) -> None:
        require_choice("approx", self.approx, APPROXIMATIONS)
        if not math.isfinite(self.p):
            raise InputError(f"p is {self.p}; give a finite ray parameter")


@dataclass(frozen=True, eq=False)
class Medium:
    """An acoustic `Earth` on the grid of a computation.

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

    References
    ----------
    Estevez, R., Slant frames in layered media: Stanford Exploration Project.

    Examples
    --------
    >>> from slantwave import Axis, Field
    >>> from slantwave.slant_frames import Medium
    >>> medium = Medium(Field([2000, 4000], Axis(2, 0, 100)), z=Axis(3, 0, 50), x=Axis(8, 0, 10))
    >>> 1 / medium.slowness.ravel()
    array([2000., 3000., 4000.])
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
        return self.earth.slowness("P", self.z.values, self.x.values)

    @cached_property
    def density(self) -> Floats:
        """The density, arranged as `slowness` is."""
        return self.earth.densities(self.z.values, self.x.values)

    def ray_parameter(self, theta: float) -> float:
        """The p of a wave at ``theta`` degrees from the vertical at the surface."""
        require_angle(theta)
        return math.sin(math.radians(theta)) * float(self.slowness[0].mean())

    @cached_property
    def earth(self) -> Earth:
        """Its velocity and density, without the grid."""
        return Earth(as_field(self.vel, "vel"), density=as_field(self.den, "den"))


def is_averaged(medium: Medium) -> bool:
    """Whether a ``medium`` has beds that are averaged, and no property on a coarser grid."""
    z, x = medium.z.values, medium.x.values[medium.x.n // 2]
    given = as_field(medium.vel, "vel"), as_field(medium.den, "den")
    fields = [field for field in given if not field.is_constant]
    return all(is_finer(field.z, z) for field in fields) and any(
        (averaged(field, z, x) != field.sample(z, x)).any() for field in fields
    )


def has_turned(slowness: Floats, p: float) -> Mask:
    """Where a ray of parameter ``p`` is horizontal, to single precision, or cannot exist."""
    return abs(p) >= slowness * (1 - 1e-7)


def require_passage(medium: Medium, p: float) -> None:
    """Refuse a ray that turns before the last depth."""
    least = medium.slowness.min(axis=1)
    turned = np.flatnonzero(has_turned(least, p))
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


def steps_between(slowness: Floats, step: float, extra: int = 0) -> Layers:
    """Steps from node to node, at the mean ``slowness`` of their ends, and ``extra`` below."""
    nodes = np.pad(slowness, ((0, extra), (0, 0)), "edge")
    return Layers.between(step * np.arange(len(nodes)), nodes)


def between_nodes(medium: Medium) -> Layers:
    """Those of a ``medium``."""
    return steps_between(medium.slowness, medium.z.d)


def around_nodes(medium: Medium) -> Layers:
    """Steps from the surface to each point midway between two nodes, where waves reflect."""
    depths = medium.z.d * np.maximum(np.arange(medium.z.n) - 0.5, 0)
    return Layers(depths, medium.slowness[:-1])
