"""What the two waves of a migration cross: one from the source, and one up to the receivers.

Both move between the image's own depths, which are continued upward if a station is above them. A
station between two depths takes the nearer, and the time that its plane wave needs for the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from slantwave.common.arrays import Floats, Integers, Mask
from slantwave.common.axes import Axis
from slantwave.common.checks import real_array
from slantwave.common.errors import InputError
from slantwave.common.fields import Field, as_field
from slantwave.earth import Earth
from slantwave.earth.layers import Layers
from slantwave.earth.legs import require_image_below
from slantwave.earth.model import velocity_pair
from slantwave.earth.slowness import vertical_slowness
from slantwave.earth.water import afloat
from slantwave.slant_frames.medium import Medium, has_turned, steps_between


@dataclass(frozen=True, eq=False)
class Paths:
    """A step below each level that is imaged, for each wave.

    Attributes
    ----------
    first
        The top level's index among the image's depths, which may be negative.
    down, up
        The steps of the source's wave, which an exploding reflector lacks, and the upcoming one's.
    medium
        That of the upcoming wave, from the highest receiver down.
    entries
        The level of each trace's receiver, counted from the top.
    delays
        What each trace's time gains because its stations are off their levels.
    wet
        Whether each trace's receiver is in the water, where it can record no S wave.
    """

    first: int
    down: Layers | None
    up: Layers
    medium: Medium
    entries: Integers
    delays: Floats
    wet: Mask

    @classmethod
    def exploding(cls, medium: Medium) -> "Paths":
        """Those of a zero-offset section: one way, at half the velocity."""
        z, x, slowness = medium.z, medium.x, 2 * medium.slowness
        up, rising = steps_between(slowness, z.d, extra=1), _medium_of(slowness, z, x)
        return cls(0, None, up, rising, np.zeros(x.n, np.int64), np.zeros(x.n), np.zeros(x.n, bool))

    @classmethod
    def of_plane_wave(
        cls,
        medium: Medium,
        p: float,
        vs: float | Field | None,
        sz: float | None,
        rz: ArrayLike | None,
    ) -> "Paths":
        """Those of the ray parameter ``p``, which end where it has turned all along the line."""
        z, x = medium.z, medium.x
        earth = Earth(as_field(medium.vel, "vel"), vs)
        source, receivers = z.o if sz is None else sz, _receiver_depths(rz, medium)
        if not (vs is None and sz is None and rz is None):
            for depth in (receivers.min(), receivers.max()):
                require_image_below(earth, source, depth, z, x)
        # A section may run on past its receivers, so some of its positions may well be wet.
        wet = afloat(earth.velocity("S"), receivers, x.values)
        if wet.all():
            earth.station_slowness("S", receivers, x.values)

        shot = round((source - z.o) / z.d)
        entries = np.rint((receivers - z.o) / z.d).astype(np.int64)
        highest = int(entries.min())
        first = min(shot, highest)
        depths = z.o + z.d * np.arange(first, z.n)
        down = p_slowness(medium, shot)
        if vs is None:
            up = p_slowness(medium, highest)
        else:
            up = earth.slowness("S", depths[highest - first :], x.values, extend=True)
            shared = depths[max(shot, int(entries.max())) - first :]
            velocity_pair(earth, shared, x.values[: max(down.shape[1], up.shape[1])])
        at_receivers = up[entries - highest, np.arange(x.n) % up.shape[1]]

        turned = has_turned(down, p)
        if turned[0].all():
            raise InputError(
                f"the ray of p={p:.4g} turns at depth {source:g}, before it leaves the source; "
                f"keep p under {down[0].max():.4g}, or check its unit"
            )
        passed = int(np.logical_and.accumulate(~turned.all(axis=1)).sum())

        # Over a buried source the plane wave is continued back, through what cannot bend it.
        cover = max(down[0].mean(), down[0][~turned[0]].mean())
        down = np.vstack([np.full((shot - first, down.shape[1]), cover), down[:passed]])
        up = np.pad(up, ((highest - first, 0), (0, 0)), "edge")[: len(down)]
        above = min(highest - first, len(up) - 1)
        delays = (depths[0] - source) * vertical_slowness(cover, p)
        delays += (depths[entries - first] - receivers) * vertical_slowness(at_receivers, p)
        rising = _medium_of(up[above:], replace(z, o=depths[above]), x)
        legs = steps_between(down, z.d, extra=1), steps_between(up, z.d, extra=1)
        return cls(first, *legs, rising, entries - first, delays, wet)


def p_slowness(medium: Medium, level: int) -> Floats:
    """As `Medium.slowness`, from the depth number ``level`` down, which may be negative."""
    if level >= 0:
        return medium.slowness[level:]
    return replace(medium, z=medium.z.window(level, medium.z.n - level), den=1.0).slowness


def turning_remark(medium: Medium, sz: float | None, slopes: Sequence[float]) -> str:
    """What to say of the plane waves of ``slopes``, which start at ``sz``, if any turns."""
    z, steepest = medium.z, max(slopes, key=abs)
    top = 0 if sz is None else round((sz - z.o) / z.d)
    least = p_slowness(medium, top).min(axis=1)
    if not (turned := has_turned(least, steepest)).any():
        return ""
    level = int(turned.argmax())
    return (
        f"plane waves past p={least.min():.4g} turn, and are imaged only down to where they do; "
        f"p={steepest:.4g} first turns at z={z.o + z.d * (top + level):g}, "
        f"where v={1 / least[level]:.5g}"
    )


def _receiver_depths(rz: ArrayLike | None, medium: Medium) -> Floats:
    depths = medium.z.o if rz is None else rz
    axes = [medium.x] if np.ndim(depths) else []
    return np.broadcast_to(real_array("rz", depths, axes, np.float64).ravel(), medium.x.n)


def _medium_of(slowness: Floats, z: Axis, x: Axis) -> Medium:
    z = z.window(0, len(slowness))
    return Medium(Field(1 / slowness.T, z, x.window(0, slowness.shape[1])), z, x)
