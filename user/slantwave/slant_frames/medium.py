"""The earth that waves cross, and the frame that follows them through it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from slantwave.common.arrays import Floats, Mask
from slantwave.common.averages import averaged, is_finer
from slantwave.common.axes import Axis, described, labelled
from slantwave.common.checks import require_ascending, require_choice, require_memory
from slantwave.common.errors import InputError
from slantwave.common.fields import Model, as_field
from slantwave.common.units import length_unit
from slantwave.earth import Earth
from slantwave.earth.arguments import require_isotropic
from slantwave.earth.layers import Layers
from slantwave.earth.model import AnyEarth, as_earth, is_earth, station_depths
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


class _Unstated(float):
    """The default density, which is told by its type from a 1.0 that a caller means."""


@dataclass(frozen=True, eq=False, repr=False)
class Medium:
    """An isotropic earth on the grid of a computation.

    Parameters
    ----------
    vel
        The P velocity, in lengths per second: a number, v(z) or v(z, x), which is taken to continue
        past the sides. Or any isotropic earth, such as an `Earth` or an `Overburden`. If that has
        a Vs, `Migration` images converted waves; the other operators are acoustic, and any whose
        waves come up says so. `Migration` and `ReflectionAngles` take an `Overburden`'s depths as
        the stations', and the other operators refuse any but the surface.
    z
        The depths, from the top down. The first is the surface.
    x
        The positions of the traces. A single trace stands for an endless plane wave.
    den
        The density, in any unit. If it is not given it is the earth's own, or else constant.

    Examples
    --------
    >>> from slantwave import Axis, Field
    >>> from slantwave.slant_frames import Medium
    >>> medium = Medium(Field([2000, 4000], Axis(2, 0, 100)), z=Axis(3, 0, 50), x=Axis(8, 0, 10))
    >>> 1 / medium.slowness.ravel()
    array([2000., 3000., 4000.])
    """

    vel: AnyEarth
    z: Axis
    x: Axis
    den: Model = _Unstated(1)  # noqa: RUF009 (a float is immutable)

    def __post_init__(self) -> None:
        require_ascending(z=self.z, x=self.x)
        require_memory("the model", 2000.0 * self.z.n, "give fewer depths")
        length_unit(self.z, self.x, self.earth.velocity("P"), as_field(self.earth.density, "den"))
        _ = self.slowness, self.density
        # Stations' depths stay with their earth, where `station_depths` looks for them.
        if hasattr(self.vel, "sz"):
            vars(self)["sz"], vars(self)["rz"] = station_depths(self.vel)

    def __repr__(self) -> str:
        speeds = f"{1 / self.slowness.max():g} to {1 / self.slowness.min():g}"
        return f"Medium of Vp {speeds} on {described(image_axes(self))}"

    @cached_property
    def slowness(self) -> Floats:
        """1 / Vp, in seconds per unit length: shape ``(z.n, x.n)``, or ``(z.n, 1)`` in layers."""
        return self.earth.slowness("P", self.z.values, self.x.values)

    @cached_property
    def density(self) -> Floats:
        """The density at the nodes: shape ``(z.n, x.n)``, or ``(z.n, 1)`` in layers."""
        return self.earth.densities(self.z.values, self.x.values)

    def ray_parameter(self, theta: float) -> float:
        """The ray parameter sin(theta) / v, where 1 / v is the mean slowness of the surface.

        ``theta`` is in degrees from the vertical, and positive for a wave that travels toward +x.
        """
        require_angle(theta)
        return math.sin(math.radians(theta)) * float(self.slowness[0].mean())

    @cached_property
    def earth(self) -> Earth:
        """The velocities and the density, without the grid."""
        earth = isotropic_earth(self.vel)
        if isinstance(self.den, _Unstated):
            return replace(earth, density=as_field(earth.density, "density"))
        return replace(earth, density=as_field(self.den, "den"))


def isotropic_earth(vel: AnyEarth) -> Earth:
    """The `Earth` of an argument ``vel``, unless it is anisotropic."""
    is_whole = is_earth(vel)
    earth = as_earth(vel if is_whole else as_field(cast(Model, vel), "vel"))
    require_isotropic(earth, "a slant frame")
    return earth


def source_depth(medium: Medium, sz: float | None) -> float | None:
    """``sz`` if it is given, or else any depth of the source that came with the earth."""
    return getattr(medium, "sz", None) if sz is None else sz


def nearest_level(z: Axis, depth: float | None) -> int:
    """The index on ``z`` that is nearest to ``depth``: negative above it, and 0 for no depth."""
    return 0 if depth is None else round((depth - z.o) / z.d)


def slowness_from(medium: Medium, level: int) -> Floats:
    """1 / Vp by depth and position, from the index ``level`` down, which may be negative."""
    if level >= 0:
        return medium.slowness[level:]
    return replace(medium, z=medium.z.window(level, medium.z.n - level), den=1.0).slowness


def image_axes(medium: Medium) -> tuple[Axis, Axis]:
    """Depth and position."""
    return labelled(medium.z, "Depth"), labelled(medium.x, "Position")


def section_axes(medium: Medium, t: Axis) -> tuple[Axis, Axis]:
    """Time and position."""
    return labelled(t, "Time"), labelled(medium.x, "Position")


def is_averaged(medium: Medium) -> bool:
    """Whether a ``medium`` has beds that are averaged, and no property on a coarser grid."""
    z, x = medium.z.values, medium.x.values[medium.x.n // 2]
    given = medium.earth.velocity("P"), as_field(medium.earth.density, "den")
    fields = [field for field in given if not field.is_constant]
    return all(is_finer(field.z, z) for field in fields) and any(
        (averaged(field, z, x) != field.sample(z, x)).any() for field in fields
    )


def has_turned(slowness: Floats, p: float) -> Mask:
    """Where a ray of parameter ``p`` is horizontal, to single precision, or cannot exist."""
    return abs(p) >= slowness * (1 - 1e-7)


def steps_between(slowness: Floats, step: float, extra: int = 0) -> Layers:
    """Steps from node to node, at the mean ``slowness`` of their ends, and ``extra`` below."""
    nodes = np.pad(slowness, ((0, extra), (0, 0)), "edge")
    return Layers.between(step * np.arange(len(nodes)), nodes)


def between_nodes(medium: Medium) -> Layers:
    """Steps from each depth of ``medium`` to the next, at the mean P slowness of their ends."""
    return steps_between(medium.slowness, medium.z.d)


def around_nodes(medium: Medium) -> Layers:
    """Steps from the surface to each point midway between two nodes, where waves reflect."""
    depths = medium.z.d * np.maximum(np.arange(medium.z.n) - 0.5, 0)
    return Layers(depths, medium.slowness[:-1])
