"""The flat layers between the stations and a reflector."""

from dataclasses import dataclass
from functools import cached_property

from slantwave.common.errors import InputError
from slantwave.common.fields import Field
from slantwave.earth import Earth
from slantwave.earth.layers import Layers
from slantwave.earth.legs import ray_legs
from slantwave.surveys.survey import require_depths


@dataclass(frozen=True)
class Overburden:
    """An `Earth` that varies with depth alone, and the depths of the stations within it.

    Parameters
    ----------
    vp
        Velocity of the wave that goes down: a number, or a `Field` of depth alone.
    vs
        Velocity of the wave that comes up. It may be zero above the receivers, as in water.
        Give ``vp`` again for P-P waves.
    sz, rz
        Depth of the sources and of the receivers.
    eps, delta
        Thomsen's ε and δ, as in `Earth`.

    References
    ----------
    Tessmer, G., and A. Behle, 1988, Common reflection point data-stacking technique for converted
    waves: Geophysical Prospecting, 36, 671-688.

    Examples
    --------
    Receivers on a sea floor pull the conversion point toward them:

    >>> from slantwave.conversion import Overburden, conversion_points
    >>> for rz in (0, 500):
    ...     print(conversion_points(1000, 1000, Overburden(2000, 1000, rz=rz)).round())
    701.0
    831.0
    """

    vp: float | Field
    vs: float | Field
    sz: float = 0.0
    rz: float = 0.0
    eps: float | Field = 0.0
    delta: float | Field = 0.0

    def __post_init__(self) -> None:
        require_depths(self.sz, self.rz)

    @property
    def datum(self) -> float:
        """The depth of the deeper stations; a reflection comes from below it."""
        return max(self.sz, self.rz)

    @cached_property
    def earth(self) -> Earth:
        """Its velocities, without the stations."""
        return Earth(self.vp, self.vs, eps=self.eps, delta=self.delta)


def earth_of(medium: Overburden | Earth) -> Earth:
    """The velocities of either."""
    return medium.earth if isinstance(medium, Overburden) else medium


def legs_of(overburden: Overburden, deepest: float, step: float = 0.0) -> tuple[Layers, Layers]:
    """What the P leg and the S leg cross on their way to ``deepest``, below the datum."""
    if not overburden.earth.is_isotropic:
        raise InputError("these rays are isotropic; leave out eps and delta")
    return ray_legs(overburden.earth, overburden.sz, overburden.rz, deepest, step)
