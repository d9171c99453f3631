"""From subsurface-offset gathers to P-S angle gathers, and back by the adjoint."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from slantwave.angles.axes import angle_axes, offset_axes
from slantwave.angles.kinematics import STEEPEST, is_acute, require_angles, slope_terms
from slantwave.angles.transform.contrasts import has_contrast
from slantwave.angles.transform.fourier_method import FourierMethod
from slantwave.angles.transform.slant_method import SlantMethod
from slantwave.angles.transform.slant_stack import SlantStack
from slantwave.common.arrays import Floats
from slantwave.common.averages import averaged
from slantwave.common.axes import Axis
from slantwave.common.checks import (
    require_ascending,
    require_choice,
    require_memory,
    require_positive,
    require_vpvs,
)
from slantwave.common.errors import InputError, warn
from slantwave.common.fields import Field, Model, as_field
from slantwave.common.machine.progress import track
from slantwave.common.machine.threads import thread_count, threaded_map
from slantwave.common.operators import Operator, Space
from slantwave.common.units import length_unit
from slantwave.earth.arguments import require_isotropic
from slantwave.earth.dips import slope_field
from slantwave.earth.intercept_time import MOST_STRETCH
from slantwave.earth.logs import require_measured
from slantwave.earth.model import AnyEarth, as_earth, is_earth
from slantwave.signals.slopes import (
    STEEPEST_DIP,
    by_column,
    nearest_zero,
    warn_of_sparse_gathers,
    with_estimated_slopes,
    with_given_slopes,
)


@dataclass(frozen=True, eq=False, repr=False)
class AngleTransform(Operator):
    """From subsurface-offset gathers ``(x.n, h.n, z.n)`` to angle gathers ``(x.n, a.n, z.n)``.

    Parameters
    ----------
    z, h, x
        Depth, subsurface offset (half of receiver minus source) and position, in one unit.
    a
        The angles, in degrees from the reflector's normal, and positive for positive offsets. An
        angle that no P-S ray pair has comes out as zero.
    vpvs
        Vp/Vs of the migration: a number, a `Field` or a `Cube`. Or its whole earth, which must be
        isotropic, and gives ``vp`` too.
    angle
        "aperture", the mean of the P and the S angle; "p"; or "s".
    method
        "fourier" takes every dip at once, but needs a constant ratio. "slant" takes one dip at
        each point. By default it is "fourier" where the ratio is constant, ``vp`` has no contrast
        and no dip is given.
    dip, slope
        The reflectors' dip in degrees, or their dz/dx, positive where they deepen toward +x. Given
        neither, the slant method estimates it.
    polarity
        Reverse the sign of the negative angles, as a P-S reflection does.
    rho
        Apply the rho filter, |kz|, which gives each angle the wavelet of the zero-offset image.
    antialias
        Leave out the wavenumbers that the offset step cannot carry at each angle.
    taper
        The outer fraction of the offsets that is faded out, from 0 to 1.
    rectz, rectx
        The radii, in samples of z and x, of the window that dip is estimated over.
    vp
        Vp of the migration. With it the slant method follows events through changes of velocity.

    References
    ----------
    Rosales, D. A., and B. Biondi, Converted-mode angle-domain common-image gathers for migration
    velocity analysis.

    Examples
    --------
    An event that slopes by dz/dh = 0.357 over a flat reflector has a P angle of 30°:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.angles import AngleTransform
    >>> z, h, a = Axis(100, 0, 5), Axis(41, -200, 10), Axis(61, 0, 1)
    >>> gather = np.exp(-(((z.values - 250 - 0.357 * h.values[:, None]) / 10) ** 2))
    >>> angles = AngleTransform(z, h, Axis(1), a, vpvs=2, angle="p", dip=0).forward([gather])
    >>> a.values[angles[0, :, 50].argmax()].item()
    30.0
    """

    z: Axis
    h: Axis
    x: Axis
    a: Axis
    vpvs: AnyEarth
    _: KW_ONLY
    angle: str = "aperture"
    method: str | None = None
    dip: Model | None = None
    slope: Model | None = None
    polarity: bool = False
    rho: bool = True
    antialias: bool = True
    taper: float = 0.5
    rectz: int = 12
    rectx: int = 6
    vp: Model | None = None

    def __post_init__(self) -> None:
        require_ascending(z=self.z, h=self.h, a=self.a)
        require_angles(self.a, self.angle)
        if not 0 <= self.taper <= 1:
            raise InputError(f"taper={self.taper:g} is out of range; give a fraction from 0 to 1")
        if min(self.rectz, self.rectx) < 1:
            raise InputError("rectz or rectx is under 1; give at least one sample")
        self._require_models()
        if self.h.n < 2:
            raise InputError(
                "one subsurface offset shows no angle; "
                "give depth x subsurface offset x position, or migrate with a larger nlag="
            )
        if self.h.d > self.z.n * self.z.d:
            raise InputError(
                f"the offset step, {self.h.d:g}, exceeds the whole range of depth; "
                "give depth x subsurface offset x position, all in one unit"
            )
        self._choose_method()
        self._require_memory()

    def forward(self, gathers: ArrayLike) -> Floats:
        """The angle gathers of subsurface-offset gathers."""
        return super().forward(gathers)

    def adjoint(self, gathers: ArrayLike) -> Floats:
        """The subsurface-offset gathers that angle gathers spread to: the adjoint of `forward`.

        The slant method has one only for a given dip.
        """
        return super().adjoint(gathers)

    def estimate_slope(self, gathers: ArrayLike) -> Floats:
        """The reflectors' dz/dx in subsurface-offset gathers, of shape ``(x.n, z.n)``.

        It is positive where they deepen toward +x.
        """
        return np.array([slope for _, slope in self._estimated(self._spaces[0].checked(gathers))])

    def forward_stream(
        self, gathers: Iterable[ArrayLike], record: Callable[[Floats], object] | None = None
    ) -> Iterator[Floats]:
        """The angle gather of each subsurface-offset gather in turn, in bounded memory.

        ``record`` is called with dz/dx at each gather in turn, whether given or estimated.
        """
        line = self._spaces[0].stream(gathers)
        if self._is_fourier and record is None:
            return track(self._fourier.forward(line), self.x.n, "gather")
        if self._slope is None:
            pairs = self._estimated(line)
        else:
            pairs = with_given_slopes(line, self.z, self.x, self._slope)
        if record is not None:
            pairs = _recording(pairs, record)
        if self._is_fourier:
            return track(self._fourier.forward(gather for gather, _ in pairs), self.x.n, "gather")
        return self._slant_stream(pairs, self._slant.forward)

    def adjoint_stream(self, gathers: Iterable[ArrayLike]) -> Iterator[Floats]:
        """The `adjoint` of each angle gather in turn, in bounded memory."""
        line = self._spaces[1].stream(gathers)
        if self._is_fourier:
            return track(self._fourier.adjoint(line), self.x.n, "gather")
        if self._slope is None:
            raise InputError(
                "the slant method is linear, and has an adjoint, only for a given dip; "
                "give dip= or slope=, such as the estimate of a forward run"
            )
        pairs = with_given_slopes(line, self.z, self.x, self._slope)
        return self._slant_stream(pairs, self._slant.adjoint)

    @cached_property
    def _ratio(self) -> Field:
        if is_earth(self.vpvs):
            return as_earth(self.vpvs).vpvs(self.z, self.x)
        return as_field(cast(Model, self.vpvs), "vpvs")

    @cached_property
    def _slope(self) -> Field | None:
        return slope_field(self.dip, self.slope)

    @cached_property
    def _vp(self) -> Field | None:
        if is_earth(self.vpvs):
            return as_earth(self.vpvs).velocity("P")
        return None if self.vp is None else as_field(self.vp, "vp")

    @cached_property
    def _has_contrast(self) -> bool:
        return self._vp is not None and has_contrast(self._vp, self.z, self.h)

    @property
    def _is_fourier(self) -> bool:
        return self.method == "fourier"

    def _require_models(self) -> None:
        """Refuse a ratio, a velocity or a dip that no rock has, or that misses the gathers."""
        if is_earth(self.vpvs):
            require_isotropic(as_earth(self.vpvs), "the angle transform")
            if self.vp is not None:
                raise InputError("both a whole earth and vp are given; leave out vp")
        require_measured(self._ratio, self._ratio.z.values, self._ratio.x.values)
        require_vpvs(self._ratio.name, self._ratio.bounds)
        if self._vp is not None:
            require_positive(self._vp.name, self._vp.bounds)
        for field in filter(None, (self._ratio, self._slope, self._vp)):
            length_unit(self.z, self.h, self.x, field)
            for end in (self.x.o, self.x.last):
                field.sample(self.z.values, end)

    def _require_memory(self) -> None:
        tables = 40.0 * self.a.n * self.z.n * (thread_count() + 1)
        remedy = "take fewer angles or offsets, or check the units of the axes"
        require_memory("the transform", tables, remedy)
        working = self._fourier.memory if self._is_fourier else self._slant.memory * thread_count()
        if self._vp is not None and not self._is_fourier:
            working *= MOST_STRETCH**3  # more times, and steeper slopes that need more padding
        require_memory("the transform", tables + working, remedy)

    def _choose_method(self) -> None:
        if self.method is None:
            is_simple = self._ratio.is_constant and self._slope is None and not self._has_contrast
            object.__setattr__(self, "method", "fourier" if is_simple else "slant")
        require_choice("method", str(self.method), ("fourier", "slant"))
        if self._is_fourier and not self._ratio.is_constant:
            raise InputError(f"{self._ratio.name} varies, which method=fourier cannot; use slant")
        if self._is_fourier and self._slope is not None:
            warn("method=fourier takes every dip at once, so the given one is not used")
        if self._is_fourier and self._has_contrast:
            warn(
                "method=fourier stacks along straight lines through a contrast of velocity, which "
                "bends events; give method=slant, and for the adjoint a dip"
            )
        if (self._slope is None or self._is_fourier) and self._ratio.bounds[1] > 1:
            warn_of_sparse_gathers(self.x, max(self.h.d, self.z.d))

    @property
    def _spaces(self) -> tuple[Space, Space]:
        return (
            Space("the line of gathers", offset_axes(self.z, self.h, self.x)),
            Space("the line of gathers", angle_axes(self.z, self.a, self.x, self.angle)),
        )

    def _forward(self, model: Floats) -> Floats:
        return np.array(list(self.forward_stream(model)))

    def _adjoint(self, data: Floats) -> Floats:
        return np.array(list(self.adjoint_stream(data)))

    @cached_property
    def _radians(self) -> Floats:
        return np.radians(self.a.values)

    @cached_property
    def _signs(self) -> Floats:
        """The polarity flips with the P angle, and every kind of angle has the sign of that."""
        is_reversed = self.polarity & (self.a.values < -1e-6 * self.a.d)
        return np.asarray(np.where(is_reversed, -1, 1) * is_acute(self._radians), np.float32)

    def _stack(self, steepest: float) -> SlantStack:
        return SlantStack(
            self.z, self.h, min(steepest, STEEPEST), self.rho, self.antialias, self.taper
        )

    @cached_property
    def _fourier(self) -> FourierMethod:
        ratio = np.array(self._ratio.bounds[0])
        flat, tilt, exists = slope_terms(self._radians, ratio, self.angle)
        live = exists & (np.abs(flat) <= STEEPEST)
        flat, tilt, weights = flat * live, tilt * live, self._signs * live
        return FourierMethod(self._stack(float(np.abs(flat).max())), self.x, flat, tilt, weights)

    @cached_property
    def _slant(self) -> SlantMethod:
        # The padding follows the fields' bounds, so it is the same for any part of the line.
        ratios = np.geomspace(*self._ratio.bounds, 33)
        flat, tilt, _ = slope_terms(self._radians[:, None], ratios, self.angle)
        dip = STEEPEST_DIP if self._slope is None else max(map(abs, self._slope.bounds))
        stack = self._stack(float((np.abs(flat) + tilt * dip).max()))
        return SlantMethod(stack, self._radians, self.angle, self._signs)

    def _estimated(self, gathers: Iterable[Floats]) -> Iterator[tuple[Floats, Floats]]:
        radii = self.rectz, self.rectx
        return with_estimated_slopes(gathers, self.z, self.x, nearest_zero(self.h), radii)

    def _slant_stream(
        self, pairs: Iterable[tuple[Floats, Floats]], apply: Callable[..., Floats]
    ) -> Iterator[Floats]:
        """The results of ``apply`` on each gather and its dz/dx, with the model's column there."""
        depths = self.z.values
        ratios = by_column(partial(averaged, self._ratio, depths), self.x)
        velocities: Iterable[Floats | None] = [None] * self.x.n
        if self._vp is not None:
            velocities = by_column(partial(averaged, self._vp, depths, harmonic=True), self.x)

        def transform(item: tuple[tuple[Floats, Floats], Floats, Floats | None]) -> Floats:
            (gather, slope), vpvs, vp = item
            return apply(gather, vpvs, slope, vp)

        results = threaded_map(transform, zip(pairs, ratios, velocities, strict=True))
        return track(results, self.x.n, "gather")


def _recording(
    pairs: Iterable[tuple[Floats, Floats]], record: Callable[[Floats], object]
) -> Iterator[tuple[Floats, Floats]]:
    for gather, slope in pairs:
        record(slope)
        yield gather, slope
