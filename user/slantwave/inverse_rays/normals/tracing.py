"""Feet of normal rays, and points, by inverse rays, where the paper's closed forms do not reach.

That is for stations at depth, under layers that bend rays, and on single-channel lines. Each
reflection point is carried up its normal to a flat *datum*, as though its own layer reached that
high. So pairing and kriging see the paper's problem, with the upper layers stripped.
"""

from typing import NamedTuple

import numpy as np

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.machine.threads import shares, threaded_each
from slantwave.inverse_rays import equations
from slantwave.inverse_rays.equations import in_profile_frame
from slantwave.inverse_rays.rays.shooting import RAY, aim
from slantwave.inverse_rays.rays.velocity_model import PackedModel
from slantwave.inverse_rays.records import Records
from slantwave.inverse_rays.sorting.gathers import Gathers
from slantwave.inverse_rays.sorting.t2x2 import FitSettings, Moveouts, fitted_columns, heading_error

RAYS_AT_ONCE = 16_384
"""A block for one thread, whose arrays stay in the cache."""


class Traced(NamedTuple):
    """Some `RAY`, the ``fitted`` columns and ``slopes`` there, and variances of time and tilt.

    The tilt is that of the normal along the spread. ``per_time`` is how far the reflector moves
    along its normal with the time, and ``scale`` the factor on the model's velocities.
    """

    rays: Records
    fitted: Records
    slopes: Records
    time_variance: Floats
    tilt_variance: Floats
    per_time: Floats
    scale: Floats


class Tracer(NamedTuple):
    """A velocity ``model``, and the depth of the ``datum``.

    A branch whose velocity is not ``vel`` has all the layers scaled in proportion.
    """

    model: PackedModel
    vel: float
    datum: float

    def trace(
        self,
        fits: tuple[Moveouts, FitSettings],
        shots: Records,
        branch: Integers,
        along: Floats,
        roll: Floats,
        heading: tuple[Floats, Floats] | None = None,
        follows: Mask | bool = False,
    ) -> Traced:
        """The rays that arrive ``along`` some branches, which belong to these ``shots``.

        ``roll`` is to the left of the ``heading``, which by default is the spread's own there.
        """
        value, slope = fitted_columns(*fits, branch, along)
        rays, scale = np.recarray(len(branch), RAY), fits[1].vel[branch] / self.vel
        ahead = shots.hx + 1j * shots.hy
        place, move = shots.x + 1j * shots.y, (1 + 1j * slope.across) * ahead
        here, direction = place + (along + 1j * value.across) * ahead, move / np.abs(move)
        # A single channel's offset keeps its fitted size. Where its direction is lost in the
        # scatter, it is taken to be along the track.
        offset, size = value.ox + 1j * value.oy, np.sqrt(np.maximum(value.squared_offset, 0))
        offset = size * np.where(
            2 * np.abs(offset) > size, np.exp(1j * np.angle(offset)), direction
        )
        ends = np.where(shots.single, [here - offset / 2, here + offset / 2], [place, here]).T
        moves = np.array([move * shots.single, move]).T
        rays.ends = np.dstack([ends.real, ends.imag, np.column_stack([value.sz, value.rz])])
        rays.moves = np.dstack([moves.real, moves.imag, np.column_stack([slope.sz, slope.rz])])
        time = np.sqrt(np.where(value.squared_time > 0, value.squared_time, np.nan))
        # Faster layers have the rays that these have at longer times.
        rays.time = scale * time
        rise = slope.squared_time - shots.single * slope.squared_offset / fits[1].vel[branch] ** 2
        rays.slope = scale * rise / (2 * time)
        rays.hx, rays.hy = heading or (direction.real, direction.imag)
        rays.roll, rays.follows = roll, follows
        aim(self.model, rays)
        with np.errstate(divide="ignore", invalid="ignore"):
            per_time = scale * rays.speed / (2 * rays.cosine)
        tilt = slope.variance * (per_time / time / np.where(shots.single, 2, 1)) ** 2
        return Traced(rays, value, slope, value.variance / (2 * time) ** 2, tilt, per_time, scale)

    def place_feet(
        self,
        fits: tuple[Moveouts, FitSettings],
        gathers: Gathers,
        where: tuple[Integers, Integers, Floats],
        roll: Floats,
        feet: Records,
    ) -> None:
        """Fill ``feet``, given the gather, the branch and the place along it of each."""

        def place(part: slice) -> None:
            gather, branch, along = where[0][part], where[1][part], where[2][part]
            shots, own = gathers.shots.take(gather), feet[part]
            traced = self.trace(fits, shots, branch, along, roll[part])
            rays = traced.rays
            (x, y, z), (nx, ny, nz) = rays.point.T, rays.normal.T
            with np.errstate(divide="ignore", invalid="ignore"):
                own.h = np.where(z > self.datum, (z - self.datum) / nz, np.nan)
            own.x, own.y = equations.foot(x, -own.h, nx), equations.foot(y, -own.h, ny)
            own.hx, own.hy, own.segment = rays.hx, rays.hy, shots.segment
            own.cosine = in_profile_frame(nx, ny, rays.hx, rays.hy)[0]
            own.h_error = traced.per_time * np.sqrt(traced.time_variance)
            own.cosine_error = np.sqrt(traced.tilt_variance)
            own.heading_error = heading_error(
                traced.fitted, traced.slopes, gathers.scatter, shots.noise
            )
            own.segment_error, own.off_grid = traced.per_time * shots.shift_error, rays.off_grid

        threaded_each(place, shares(len(roll), 1 + len(roll) // RAYS_AT_ONCE))
