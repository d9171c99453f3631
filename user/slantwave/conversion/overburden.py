"""An earth together with the depths of its stations."""

from dataclasses import dataclass
from functools import cached_property

from slantwave.common.fields import Model
from slantwave.earth import Earth
from slantwave.surveys.survey import require_depths


@dataclass(frozen=True)
class Overburden:
    """An `Earth`, and the depths of the stations within it.

    It serves wherever an earth does. Its depths are added to any that a survey has.

    Parameters
    ----------
    vp
        Velocity of the wave that goes down: a number, a `Field` or a `Cube`.
    vs
        Velocity of the wave that comes up. It may be zero above the receivers, as in water.
        Give ``vp`` again for P-P waves.
    sz, rz
        Depth of the sources and of the receivers, positive downward.
    eps, delta
        Thomsen's ε and δ, about a vertical axis. With them, ``vp`` and ``vs`` are vertical.

    Examples
    --------
    Receivers on a sea floor pull the conversion point toward them:

    >>> from slantwave.conversion import Overburden, conversion_points
    >>> for rz in (0, 500):
    ...     print(conversion_points(1000, 1000, Overburden(2000, 1000, rz=rz)).round())
    701.0
    831.0
    """

    vp: Model
    vs: Model
    sz: float = 0.0
    rz: float = 0.0
    eps: Model = 0.0
    delta: Model = 0.0

    def __post_init__(self) -> None:
        require_depths(self.sz, self.rz)

    @property
    def datum(self) -> float:
        """The depth of the deeper stations; a reflection comes from below it."""
        return max(self.sz, self.rz)

    @cached_property
    def earth(self) -> Earth:
        """The velocities and anisotropy, without the stations."""
        return Earth(self.vp, self.vs, eps=self.eps, delta=self.delta)
