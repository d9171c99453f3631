"""Images by ray parameter, as gathers by the angle of reflection."""

import math
from collections.abc import Iterator

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.axes import Axis, labelled, size_of
from slantwave.common.checks import require_ascending, require_memory
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, Model
from slantwave.common.operators import Operator, Space
from slantwave.earth.dips import slope_field
from slantwave.earth.slowness import vertical_slowness
from slantwave.signals.slopes import nearest_zero, warn_of_sparse_gathers, with_estimated_slopes
from slantwave.slant_frames.checks import require_medium
from slantwave.slant_frames.medium import (
    Medium,
    image_axes,
    nearest_level,
    slowness_from,
    source_depth,
    steps_between,
)
from slantwave.slant_frames.propagator.frame import LEAST_COSINE
from slantwave.slant_frames.ray_parameters import RAY_PARAMETER, holds_angles, ray_parameters

_RADII = 12, 6
"""The samples of z and of x over which a dip is estimated."""

_TURN = 360
"""Added to the angles of each depth in turn, it makes those of a whole gather rise."""


class ReflectionAngles(Operator):
    """From images of shape ``(p.n, x.n, z.n)`` to gathers of shape ``(x.n, a.n, z.n)``.

    The angle is that of the P wave's incidence: its angle from the vertical, plus the dip. Positive
    offsets give positive angles. Images are interpolated linearly between their ray parameters, and
    an angle that none reaches is zero.

    Parameters
    ----------
    medium
        The P velocity of the migration, and the grid of its images. Where the velocity varies
        sideways, a plane wave's direction is that of its first arrival.
    p
        The images' ray parameters, or their angles at the source if the axis's unit is degrees.
    a
        The gathers' angles, in degrees.
    dip, slope
        In degrees or as dz/dx, positive where the reflector deepens toward +x; by default flat.
    sz
        The depth of the plane waves' source; by default an `Overburden`'s, or else the first depth.

    Examples
    --------
    A plane wave at 30° meets a reflector that dips 10° at 40°:

    >>> import numpy as np
    >>> from slantwave import Axis
    >>> from slantwave.slant_frames import Medium, ReflectionAngles
    >>> p, a = Axis(9, 0, 5e-5), Axis(61, 0, 1)
    >>> images = (np.arange(p.n) == 5)[:, None, None] * np.ones((1, 4))
    >>> gathers = ReflectionAngles(Medium(2000, Axis(4), Axis(1)), p, a, dip=10).forward(images)
    >>> a.values[gathers[0, :, 0].argmax()].item()
    40.0
    """

    def __init__(
        self,
        medium: Medium,
        p: Axis,
        a: Axis,
        *,
        dip: Model | None = None,
        slope: Model | None = None,
        sz: float | None = None,
    ) -> None:
        require_medium(medium)
        require_ascending(p=p, a=a)
        if p.n < 2:
            raise InputError(
                "one image shows no range of angles; give depth x position x p, as sfslantfd "
                "mode=migrate makes it without stack=y"
            )
        if max(abs(a.o), abs(a.last)) > 90.001:
            raise InputError(f"the angles run from {a.o:g} to {a.last:g}; keep them within ±90")
        z, x = medium.z, medium.x
        require_memory("the gathers", 16.0 * size_of((z, x)) * (p.n + a.n), "take fewer angles")
        self._medium, self._p, self._a = medium, p, a
        tilt = slope_field(dip, slope)
        slopes = tilt.sample(z.values, x.values) if tilt else np.zeros((x.n, z.n))
        self._dips = np.degrees(np.arctan(slopes))
        top = min(nearest_level(z, source_depth(medium, sz)), z.n - 1)
        sines = _sines(
            slowness_from(medium, top), z.d, x.d, np.array(ray_parameters(medium, sz, p))
        )
        self._sines = np.pad(sines, ((max(top, 0), 0), (0, 0), (0, 0)), "edge")[-z.n :]

    @property
    def _spaces(self) -> tuple[Space, Space]:
        (z, x), a = image_axes(self._medium), labelled(self._a, "P angle")
        p = labelled(self._p, "Angle" if holds_angles(self._p) else RAY_PARAMETER)
        return Space("the images", (z, x, p)), Space("the gathers", (z, a, x))

    def _forward(self, model: Floats) -> Floats:
        gathers = np.empty(self.data_shape, np.float32)
        for at, samples, weights in self._taps():
            gathers[at] = (model[:, at].ravel()[samples] * weights).sum(axis=0)
        return gathers

    def _adjoint(self, data: Floats) -> Floats:
        images = np.empty(self.model_shape, np.float32)
        for at, samples, weights in self._taps():
            sums = np.bincount(samples.ravel(), (data[at] * weights).ravel(), images[:, at].size)
            images[:, at] = sums.reshape(self._p.n, -1)
        return images

    def _taps(self) -> Iterator[tuple[int, Integers, Floats]]:
        """Each position, with the two samples of its images that each angle and depth reads."""
        count, depths = self._p.n, np.arange(self._medium.z.n)
        for at, dips in enumerate(self._dips):
            sines = self._sines[:, min(at, self._sines.shape[1] - 1)].astype(np.float64)
            angles = np.maximum.accumulate(np.degrees(np.arcsin(sines)), axis=1) + dips[:, None]
            wanted = self._a.values[:, None]
            rising = (angles + _TURN * depths[:, None]).ravel()
            place = np.interp(wanted + _TURN * depths, rising, np.arange(rising.size))
            place = np.clip(place - count * depths, 0, count - 1)
            reached = (wanted >= angles[:, 0] - 1e-4) & (wanted <= angles[:, -1] + 1e-4)
            before = np.minimum(place.astype(np.int64), count - 2)
            samples = np.stack([before, before + 1]) * len(depths) + depths
            yield at, samples, np.stack([1 + before - place, place - before]) * reached


def estimated_slope(images: Floats, z: Axis, x: Axis, p: Axis) -> Field:
    """The dz/dx that the ``images`` of the ray parameters nearest to zero show."""
    warn_of_sparse_gathers(x, z.d)
    pairs = with_estimated_slopes(images.swapaxes(0, 1), z, x, nearest_zero(p, p.n // 2), _RADII)
    return Field(np.array([slope for _, slope in pairs]), z, x, "the estimated slope")


def _sines(slowness: Floats, dz: float, dx: float, p: Floats) -> Floats:
    """The sine of each plane wave's angle from the vertical, by depth, position (or one) and p.

    The time τ obeys ∂τ/∂z = √(s² − (∂τ/∂x)²), and is marched down by upwind differences.
    """
    layers, traces = steps_between(slowness, dz), slowness.shape[1]
    sines = np.clip(p / slowness[..., None], -1, 1).astype(np.float32)
    if layers.is_flat:
        return sines
    pieces = math.ceil(dz / (dx * LEAST_COSINE))  # the flattest ray crosses one trace
    late, horizontal = np.zeros((traces, len(p))), np.tile(p, (traces + 1, 1))
    for step in range(len(layers)):
        local = layers.slowness[step, :, None]
        for _ in range(pieces):
            upwind = np.maximum(np.maximum(horizontal[:-1], -horizontal[1:]), 0)
            vertical = np.maximum(vertical_slowness(local, upwind), LEAST_COSINE * local)
            late += dz / pieces * vertical
            horizontal[1:-1] = p + np.diff(late, axis=0) / dx
        across = (horizontal[:-1] + horizontal[1:]) / 2
        sines[step + 1] = np.clip(across / slowness[step + 1, :, None], -1, 1)
    return sines
