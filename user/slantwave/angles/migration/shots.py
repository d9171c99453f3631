"""The migration of a regular cube of shots."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from slantwave.angles.migration.operator import SurveyMigration
from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis, labelled
from slantwave.common.fields import Model
from slantwave.common.operators import Operator, Space
from slantwave.common.units import length_unit
from slantwave.earth.arguments import given_depths, given_earth
from slantwave.earth.model import AnyEarth
from slantwave.surveys import RegularSurvey


@dataclass(frozen=True, eq=False, repr=False)
class ShotMigration(Operator):
    """One-way migration of shots ``(shots.n, offsets.n, t.n)`` to gathers ``(x.n, h.n, z.n)``.

    It is the `SurveyMigration` of a regular cube, taken by shots.

    Parameters
    ----------
    t, offsets, shots
        Time in seconds, receiver minus source, and the position of each source.
    z, h, x
        Depth, subsurface offset (half of receiver minus source) and position of the gathers.
        ``h.o`` and ``x.d`` are multiples of ``h.d``.
    vp, vs
        Velocity of the source's wave and of the receivers'. ``vs`` may be zero above ``rz``. Or
        give a whole earth as ``vp``, with any anisotropy, and leave out ``vs``. With no Vs at all,
        waves come up as P too.
    sz, rz
        Depth of the sources and of the receivers, unless an `Overburden` has them.
    fmin, fmax, nref, margin
        The band in hertz, the most reference velocities in a depth step, and how far past its
        stations a shot is imaged. `SurveyMigration` gives their defaults.

    Examples
    --------
    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.angles import ShotMigration
    >>> t, z, x = Axis(100, 0, 0.008), Axis(30, 200, 10), Axis(61, -300, 10)
    >>> migration = ShotMigration(t, x, Axis(1), z, Axis(1, 0, 10), x, vp=2000, vs=1000)
    >>> shot = migration.model(np.ones(migration.model_shape) * (z.values == 300))
    >>> z.values[migration.image(shot)[30, 0].argmax()].item()
    300.0
    """

    t: Axis
    offsets: Axis
    shots: Axis
    z: Axis
    h: Axis
    x: Axis
    vp: AnyEarth
    vs: Model | None = None
    _: KW_ONLY
    sz: float = 0.0
    rz: float = 0.0
    fmin: float = 0.0
    fmax: float | None = None
    nref: int = 5
    margin: float | None = None

    def __post_init__(self) -> None:
        earth = self._migration._earth
        length_unit(self.offsets, self.shots, self.z, earth.velocity("P"), earth.velocity("S"))

    @property
    def frequencies(self) -> Floats:
        """The frequencies that are migrated, in hertz."""
        return self._migration.frequencies

    def image(self, data: ArrayLike) -> Floats:
        """The subsurface-offset gathers of shot gathers."""
        return self.adjoint(data)

    def model(self, image: ArrayLike) -> Floats:
        """The shot gathers of subsurface-offset gathers: the adjoint of `image`."""
        return self.forward(image)

    def image_stream(self, gathers: Iterable[ArrayLike]) -> Floats:
        """The subsurface-offset gathers of shot ``gathers`` that are drawn one at a time."""
        stream = self._spaces[1].stream(gathers)

        def read(rows: Integers) -> Floats:
            return np.concatenate(list(islice(stream, len(rows) // self.offsets.n)))

        image = self._migration.image_stream(read)
        next(stream, None)  # refuses any that are left over
        return image

    def model_stream(self, image: ArrayLike) -> Iterator[Floats]:
        """The shot gathers that subsurface-offset gathers model, one at a time."""
        for block in self._migration.model_stream(image):
            yield from block.reshape(-1, self.offsets.n, self.t.n)

    @cached_property
    def _migration(self) -> SurveyMigration:
        depths = given_depths(self.vp, self.sz, self.rz)
        return SurveyMigration(
            RegularSurvey(self.offsets, self.shots).lowered(*depths),
            given_earth(self.vp, self.vs),
            *(self.t, self.z, self.h, self.x),
            by="shot",
            fmin=self.fmin,
            fmax=self.fmax,
            nref=self.nref,
            margin=self.margin,
        )

    @property
    def _spaces(self) -> tuple[Space, Space]:
        axes = map(labelled, (self.t, self.offsets, self.shots), ("Time", "Offset", "Shot"))
        return self._migration._spaces[0], Space("the data", tuple(axes))

    def _forward(self, model: Floats) -> Floats:
        return self._migration.forward(model).reshape(self.data_shape)

    def _adjoint(self, data: Floats) -> Floats:
        return self._migration.adjoint(data)
