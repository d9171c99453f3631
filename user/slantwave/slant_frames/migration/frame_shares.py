"""How the upcoming wave of a migration is shared out among frames.

Waves that dipping reflectors send up leave far from the specular direction, so several frames each
carry the directions near their own. The shares are made anew at the top of each slab of depth, as
the velocity changes.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.earth.layers import Layers
from slantwave.slant_frames.medium import Frame, has_turned
from slantwave.slant_frames.propagator.grids import propagating, ramp

MAX_FRAMES = 9
WIDE_FRAMES = 5
"""So many frames cover every direction. More lie closer together."""

LONGEST_LATERAL_SLAB = 64
"""The most steps in a slab in v(z, x), where the source's wave is held at each of them."""

_FRAME_SPACING, _STEEPEST_FRAME = math.radians(33), math.radians(72)
"""Five frames then reach ±66 degrees, with some room to lean with the source."""

_SLAB_RATIO, _SHORT_SLAB_RATIO = 1.3, 1.7
"""The range of velocity in a slab, and in one that would else be shorter than `_SHORT_SLAB`."""

_SHORT_SLAB, _LONGEST_SLAB = 32, 1024
"""In steps. Each slab costs transforms over x, and each of its steps a table in every thread."""

_REVERSAL = 0.02
"""The sine of the S angle over which the polarity fades to zero, from either side."""


def slab_depths(legs: Sequence[Layers], entries: Integers) -> Iterator[slice]:
    """Runs of steps within which no leg's reference velocity changes much.

    A new one starts at each of ``entries``, the levels at which receivers lie.
    """
    longest = _LONGEST_SLAB if all(leg.is_flat for leg in legs) else LONGEST_LATERAL_SLAB
    references, top = np.array([leg.reference for leg in legs]), 0
    while top < len(legs[0]):
        ahead = references[:, top : entries[entries > top].min(initial=top + longest)]
        ranges = np.maximum.accumulate(ahead, axis=1) / np.minimum.accumulate(ahead, axis=1)
        ratios = ranges.max(axis=0)
        count = max(
            (ratios <= _SLAB_RATIO).sum(), (ratios[:_SHORT_SLAB] <= _SHORT_SLAB_RATIO).sum()
        )
        yield slice(top, top + int(count))
        top += int(count)


def upcoming_frames(specular: Frame, slab: Layers, count: int) -> list[Frame]:
    """Up to ``count`` frames in order of p: the ``specular``, and those nearest the vertical."""
    p, slowness = specular.p, float(slab.reference.min())
    if has_turned(slab.slowness, p).any():
        p = math.copysign(min(abs(p), slowness * math.sin(_STEEPEST_FRAME)), p)
    middle = math.asin(p / slowness)
    spacing = _FRAME_SPACING * (WIDE_FRAMES - 1) / (max(count, WIDE_FRAMES) - 1)
    angles = [middle + turn * spacing for turn in range(-MAX_FRAMES, MAX_FRAMES + 1) if turn]
    usable = (angle for angle in angles if abs(angle) <= _STEEPEST_FRAME)
    nearest = sorted(usable, key=lambda angle: abs(angle - middle / 2))
    ray_parameters = sorted([p] + [slowness * math.sin(angle) for angle in nearest[: count - 1]])
    # The parabola of a frame beside the specular one would move waves back in time.
    return [
        specular if each == specular.p else Frame(each, "hyperbolic", specular.lmo)
        for each in ray_parameters
    ]


def frame_shares(p: Floats, frames: Sequence[Frame], slab: Layers) -> list[Floats]:
    """Each frame's share of the waves of ray parameters ``p``. They sum to 1 if those propagate."""
    rest = propagating(p, slab.slowness[0])
    shares = []
    for one, other in pairwise(float(frame.p) for frame in frames):
        beyond = rest * ramp(p, one + (other - one) / 5, other - (other - one) / 5)
        shares.append(rest - beyond)
        rest = beyond
    return [*shares, rest]


def reversed_share(p: Floats, source: float, down: Layers, up: Layers) -> Floats:
    """1 for the S waves of ray parameters ``p`` whose angle of incidence was negative.

    At normal incidence the S wave goes back along the P ray, whatever the dip, so the sign is that
    of the sum of the two rays' sines. ``source`` is the P wave's ray parameter.
    """
    sines = p / float(up.reference.mean()) + source / float(down.reference.mean())
    return 1 - ramp(sines, -_REVERSAL, _REVERSAL)
