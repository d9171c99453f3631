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
from slantwave.common.fields import Field
from slantwave.earth import Earth
from slantwave.earth.layers import Layers
from slantwave.earth.legs import require_image_below
from slantwave.earth.model import velocity_pair
from slantwave.earth.slowness import vertical_slowness
from slantwave.earth.water import afloat
from slantwave.slant_frames.medium import (
    Medium,
    has_turned,
    nearest_level,
    slowness_from,
    source_depth,
    steps_between,
)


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
        The upcoming wave's velocity, from the highest receiver down.
    entries
        The level of each trace's receiver, counted from the top.
    delays
        The seconds that each trace's time gains because its stations are off their levels.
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
        """The path of a zero-offset section: one way, at half the velocity."""
        z, x, slowness = medium.z, medium.x, 2 * medium.slowness
        up, rising = steps_between(slowness, z.d, extra=1), _medium_of(slowness, z, x)
        return cls(0, None, up, rising, np.zeros(x.n, np.int64), np.zeros(x.n), np.zeros(x.n, bool))

    @classmethod
    def of_plane_wave(
        cls, medium: Medium, earth: Earth, p: float, sz: float | None, rz: ArrayLike | None
    ) -> "Paths":
        """The paths of the ray parameter ``p``, which end where it has turned all along the line.

        ``earth`` is the medium's own, with the Vs of the upcoming wave if that is S.
        """
        z, x = medium.z, medium.x
        source, receivers = z.o if sz is None else sz, _receiver_depths(rz, medium)
        if not (earth.vs is None and sz is None and rz is None):
            for depth in (receivers.min(), receivers.max()):
                require_image_below(earth, source, depth, z, x)
        # A section may run on past its receivers, so some of its positions may well be wet.
        wet = afloat(earth.velocity("S"), receivers, x.values)
        if wet.all():
            earth.station_slowness("S", receivers, x.values)  # refuses them, with the remedy

        shot, entries = nearest_level(z, sz), np.rint((receivers - z.o) / z.d).astype(np.int64)
        highest = int(entries.min())
        first = min(shot, highest)
        depths = z.o + z.d * np.arange(first, z.n)
        down = slowness_from(medium, shot)
        if earth.vs is None:
            up = slowness_from(medium, highest)
        else:
            up = earth.slowness("S", depths[highest - first :], x.values, extend=True)
            shared = depths[max(shot, int(entries.max())) - first :]
            velocity_pair(earth, shared, x.values[: max(down.shape[1], up.shape[1])])
        at_receivers = up[entries - highest, np.arange(x.n) % up.shape[1]]

        down, cover = _until_turned(down, p, source)
        down = np.vstack([np.full((shot - first, down.shape[1]), cover), down])
        up = np.pad(up, ((highest - first, 0), (0, 0)), "edge")[: len(down)]
        above = min(highest - first, len(up) - 1)
        delays = (depths[0] - source) * vertical_slowness(cover, p)
        delays += (depths[entries - first] - receivers) * vertical_slowness(at_receivers, p)
        rising = _medium_of(up[above:], replace(z, o=depths[above]), x)
        legs = steps_between(down, z.d, extra=1), steps_between(up, z.d, extra=1)
        return cls(first, *legs, rising, entries - first, delays, wet)


def turning_remark(medium: Medium, sz: float | None, ray_parameters: Sequence[float]) -> str:
    """What to tell the user if any of these plane waves, which start at ``sz``, turns; else ""."""
    z, steepest = medium.z, max(ray_parameters, key=abs)
    top = nearest_level(z, source_depth(medium, sz))
    least = slowness_from(medium, top).min(axis=1)
    if not (turned := has_turned(least, steepest)).any():
        return ""
    level = int(turned.argmax())
    return (
        f"plane waves past p={least.min():.4g} turn, and are imaged only down to where they do; "
        f"p={steepest:.4g} first turns at z={z.o + z.d * (top + level):g}, "
        f"where v={1 / least[level]:.5g}"
    )


def _until_turned(slowness: Floats, p: float, sz: float) -> tuple[Floats, float]:
    """The levels of ``slowness`` that a plane wave from ``sz`` reaches, and a slowness above them.

    Over a buried source the wave is continued back, through a uniform cover that cannot bend it.
    """
    turned = has_turned(slowness, p)
    if turned[0].all():
        raise InputError(
            f"the ray of p={p:.4g} turns at depth {sz:g}, before it leaves the source; "
            f"keep p under {slowness[0].max():.4g}, or check its unit"
        )
    passed = int(np.logical_and.accumulate(~turned.all(axis=1)).sum())
    return slowness[:passed], max(slowness[0].mean(), slowness[0][~turned[0]].mean())


def _receiver_depths(rz: ArrayLike | None, medium: Medium) -> Floats:
    depths = medium.z.o if rz is None else rz
    axes = [medium.x] if np.ndim(depths) else []
    return np.broadcast_to(real_array("rz", depths, axes, np.float64).ravel(), medium.x.n)


def _medium_of(slowness: Floats, z: Axis, x: Axis) -> Medium:
    z = z.window(0, len(slowness))
    return Medium(Field(1 / slowness.T, z, x.window(0, slowness.shape[1])), z, x)
