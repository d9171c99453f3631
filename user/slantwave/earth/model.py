"""The earth's velocities and density, as the waves of each mode meet them."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Array, Floats
from slantwave.common.averages import averaged, depths_read
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory, require_velocity_pair
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, LazyColumns, Model, as_field
from slantwave.common.units import length_unit, warn_unless_speed
from slantwave.earth.anisotropy import ISOTROPIC, moduli, require_stable
from slantwave.earth.layers import Layers
from slantwave.earth.logs import require_measured
from slantwave.earth.water import afloat, from_beneath, solid
from slantwave.surveys.survey import AnySurvey, Survey, as_survey

Mode: TypeAlias = Literal["P", "S"]
MODES: tuple[Mode, Mode] = ("P", "S")


@dataclass(frozen=True, eq=False)
class Earth:
    """The velocities, density and anisotropy that waves cross.

    Each property is a number, or a `Field` or a `Cube` over z, or over z and x. Depth z is positive
    downward, and all lengths share one unit.

    Parameters
    ----------
    vp
        The P velocity, in lengths per second.
    vs
        The S velocity in the same unit, which is zero in water. Without it, waves come up as P too.
    density
        The density, in any unit.
    eps, delta
        Thomsen's ε and δ, about a vertical axis. With them, ``vp`` and ``vs`` are vertical.

    Examples
    --------
    The sea floor lies between 200 and 300 m, and S waves keep its velocity up to a receiver there:

    >>> from slantwave import Axis, Field
    >>> from slantwave.earth import Earth
    >>> earth = Earth(vp=2000, vs=Field([0, 0, 0, 500, 800], Axis(5, 0, 100)))
    >>> 1 / earth.slowness("S", z=[250, 300, 350]).ravel()
    array([500., 500., 650.])
    """

    vp: Model
    vs: Model | None = None
    density: Model = 1.0
    eps: Model = 0.0
    delta: Model = 0.0

    def velocity(self, mode: Mode) -> Field:
        """The velocity of the mode "P" or "S", as it was given."""
        return self._given[mode]

    @property
    def is_layered(self) -> bool:
        """Whether the velocities depend on depth alone."""
        return all(field.is_layered for field in self.fields)

    @property
    def is_isotropic(self) -> bool:
        """Whether ε and δ are zero throughout."""
        return all(field.bounds == (0, 0) for field in self._thomsen)

    @property
    def is_plain(self) -> bool:
        """Whether the earth is isotropic and depends on depth alone."""
        return self.is_isotropic and self.is_layered

    @property
    def fields(self) -> tuple[Field, ...]:
        """The fields that set the speed of waves: Vp, Vs, ε and δ."""
        return *self._given.values(), *self._thomsen

    def columns(self, low: float, high: float) -> Axis:
        """Positions from ``low`` to ``high`` at the model's finest step; one if it is layered."""
        spans = [field.x.ascending() for field in self.fields if not field.is_layered]
        if not spans:
            return Axis(1)
        finest, last = min(spans, key=lambda span: span.d), max(span.last for span in spans)
        first = math.floor(
            (min(max(low, min(span.o for span in spans)), last) - finest.o) / finest.d
        )
        stop = math.ceil((min(high, last) - finest.o) / finest.d) + 1
        return finest.window(first, max(stop - first, 2))

    def moduli(self, mode: Mode, layers: Layers, x: Floats) -> Floats:
        """The stiffnesses that shape a mode's wavefront, over its vertical one, in some ``layers``.

        The shape is ``(steps, len(x), 3)``, with one x for all if the earth is layered. The three
        are c11, the other mode's vertical stiffness, and (c13 + c55)².
        """
        z, x = (layers.depths[:-1] + layers.depths[1:]) / 2, x[:1] if self.is_layered else x
        if self.is_isotropic:
            return np.broadcast_to(ISOTROPIC, (z.size, x.size, 3))
        vp, vs = velocity_pair(self, z, x)
        if mode == "S":  # the floor's own, as for its slowness
            vs = averaged(self._solid["S"], z, x, extend=True, harmonic=True)
        for field in self._thomsen:
            field.sample(layers.depths[[1, -1]], field.x.o)  # refuses one that stops short
        eps, delta = (averaged(field, z, x, extend=True) for field in self._thomsen)
        require_stable(vp, vs, eps, delta, z)
        return moduli(mode, vp, vs, eps, delta).transpose(1, 0, 2)

    def slowness(
        self, mode: Mode, z: ArrayLike, x: ArrayLike = 0.0, *, extend: bool = False
    ) -> Floats:
        """The vertical slowness of the mode "P" or "S", in seconds per unit length.

        It has a row for each of the depths ``z``, which run downward, and a column for each ``x``,
        or one for all. A model that is finer than ``z`` is averaged, so that it keeps its vertical
        time. ``extend`` lets the model's edges hold everywhere beyond them.
        """
        given = self._given[mode]
        require_measured(given, z, x, may_be_wet=mode == "S")
        if self._solid[mode] is not given:  # no S wave crosses water that lies under rock
            depths = depths_read(given, z)
            dry = _nodes(given, depths, x, extend=True) != 0
            _positive(given, dry | ~np.logical_or.accumulate(dry), depths[:, None], x, True)
        values = _nodes(self._solid[mode], z, x, extend, harmonic=True)
        return 1 / _positive(given, values, np.reshape(z, (-1, 1)), x, may_be_wet=mode == "S")

    def station_slowness(self, mode: Mode, z: Floats, x: Floats) -> Floats:
        """Seconds per unit length at each station ``(z, x)``. For "S" none may be in the water."""
        given, values = self._given[mode], self._solid[mode].at(z, x)
        if self._solid[mode] is not given:
            values = np.where(afloat(given, z, x), 0, values)
        return 1 / _positive(given, values, z, x, may_be_wet=mode == "S")

    def densities(self, z: ArrayLike, x: ArrayLike = 0.0) -> Floats:
        """The density: a row for each depth ``z`` and a column for each ``x`` or one for all."""
        density = as_field(self.density, "density")
        require_measured(density, z, x)
        return _positive(density, _nodes(density, z, x, False), np.reshape(z, (-1, 1)), x)

    def vpvs(self, z: Axis, x: Axis) -> Field:
        """Vp/Vs on the grid of an image, computed as it is needed. Water takes the sea floor's."""
        length_unit(z, x, *self._given.values())
        require_memory("the velocity ratio", 64 * z.n, "check the depth axis")
        x = x.window(0, 1) if self.is_layered else x
        return Field(LazyColumns((x.n, z.n), partial(_ratio, self, z, x)), z, x, "vp/vs")

    @cached_property
    def _given(self) -> dict[Mode, Field]:
        vp = as_field(self.vp, "vp")
        vs = vp if self.vs is None else as_field(self.vs, "vs")
        for velocity in dict.fromkeys((vp, vs)):
            warn_unless_speed(velocity)
        return {"P": vp, "S": vs}

    @cached_property
    def _thomsen(self) -> tuple[Field, Field]:
        return as_field(self.eps, "eps"), as_field(self.delta, "delta")

    @cached_property
    def _solid(self) -> dict[Mode, Field]:
        return {**self._given, "S": solid(self._given["S"])}


class Setting(Protocol):
    """An earth with more beside it: an `Overburden` has stations' depths, and a `Medium` a grid."""

    @property
    def earth(self) -> Earth:
        """Its velocities and density."""


AnyEarth: TypeAlias = Earth | Setting | Model
"""An earth as a caller may give it. A lone model is Vp, for waves that come up as P too."""


def is_earth(value: object) -> bool:
    """Whether ``value`` is a whole earth, and not a lone model."""
    return isinstance(value, Earth) or hasattr(value, "earth")


def as_earth(earth: AnyEarth) -> Earth:
    """The `Earth` of whatever a caller gave as one."""
    if isinstance(earth, Earth):
        return earth
    return earth.earth if hasattr(earth, "earth") else Earth(as_field(earth, "vp"))


def station_depths(earth: AnyEarth) -> tuple[float, float]:
    """The depths of the sources and of the receivers that come with an earth, or else zeros."""
    return getattr(earth, "sz", 0.0), getattr(earth, "rz", 0.0)


def placed(survey: AnySurvey, earth: AnyEarth) -> tuple[Survey, Earth]:
    """The survey, lowered to any depths that come with the earth, and the earth alone."""
    survey, depths = as_survey(survey), station_depths(earth)
    return survey.lowered(*depths) if any(depths) else survey, as_earth(earth)


def require_layered(earth: Earth, remedy: str) -> None:
    """Refuse, with this ``remedy``, an earth whose velocities or anisotropy vary sideways."""
    for field in earth.fields:
        if not field.is_layered:
            raise InputError(f"{field.name} varies with x; {remedy}")


def velocity_pair(earth: Earth, z: Floats, x: Floats, extend: bool = True) -> tuple[Floats, Floats]:
    """Vp and Vs by position and depth, once their ratio is known to be one that rock can have.

    Vs is zero in the water, down to the step that holds the sea floor.
    """
    for mode, field in earth._given.items():
        require_measured(field, z, x, may_be_wet=mode == "S")
    vp, vs = (averaged(each, z, x, extend=extend, harmonic=True) for each in earth._solid.values())
    if earth._solid["S"] is not earth._given["S"]:
        vs = np.where(earth._given["S"].sample(z, x, extend=extend) > 0, vs, 0)
    require_velocity_pair(vp, vs, z=z, x=x[:, None])
    return vp, vs


def _ratio(earth: Earth, z: Axis, x: Axis, columns: slice) -> Array:
    """Vp/Vs in a run of the ``columns`` of the grid ``z`` by ``x``."""
    positions = x.o + x.d * np.arange(*columns.indices(x.n))
    vp, vs = velocity_pair(earth, z.values, positions, extend=False)
    if vp.min() <= 0 or vs.min() < 0 or not vs[:, -1].all():
        names = " or ".join(field.name for field in earth._given.values())
        raise InputError(
            f"{names} is not above zero; only Vs may be zero, in water above the last depth"
        )
    return np.maximum(from_beneath(vp / np.where(vs > 0, vs, 1), vs == 0), 1)


def _nodes(
    field: Field, z: ArrayLike, x: ArrayLike, extend: bool, harmonic: bool = False
) -> Floats:
    """``field`` by depth and position, with one column if they are all alike."""
    x = field.x.o if field.is_layered else x
    require_memory(field.name, 48.0 * np.size(z) * np.size(x), "give a coarser grid")
    values = averaged(field, z, x, extend=extend, harmonic=harmonic)
    return np.ascontiguousarray((values if np.ptp(values, axis=0).any() else values[:1]).T)


def _positive(
    field: Field, values: Array, z: ArrayLike, x: ArrayLike, may_be_wet: bool = False
) -> Floats:
    """``values``, which ``field`` has at ``(z, x)``, unless one is not above zero."""
    if values.min() > 0:
        return values
    values, z, x = np.broadcast_arrays(values, z, x)
    value, depth, position = (each[values <= 0][0] for each in (values, z, x))
    cause, remedy = f"{field.name} is {value:g}", "it must be above zero"
    if not field.is_constant:
        sideways = "" if field.is_layered else f", x={position:g}"
        cause += f" at z={depth:g}{sideways}, where rays need it"
    if may_be_wet and value == 0:
        remedy += ": fill the gap or, if that is water, put the receivers under it with rz="
    raise InputError(f"{cause}; {remedy}")
