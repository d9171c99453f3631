"""The rays that a stack needs, tabulated over offset, depth and dip.

The tabulated offsets and dips come from fixed series that no survey affects. So a trace is binned
the same way whatever its company: in a regular cube, shuffled, or in one part of a split run.
"""

from dataclasses import dataclass

import numpy as np

from slantwave.common.arrays import Array, Floats, Integers
from slantwave.common.axes import Axis
from slantwave.common.checks import require_memory
from slantwave.common.fields import Field
from slantwave.common.machine.threads import shares, threaded_each
from slantwave.conversion.mutes import Mute
from slantwave.conversion.points.bent_rays import trace_rays
from slantwave.conversion.stack.binning import DIP_STEP, Ray
from slantwave.earth import Earth
from slantwave.earth.levels import Levels

_GROWTH = 1 / 32
"""Far nodes are this fraction of their offset apart, as moveout straightens out."""

_RAYS_AT_ONCE = 1 << 15

_FINEST = 2
"""Near nodes are this many depth steps apart."""


@dataclass(frozen=True)
class OffsetNodes:
    """Offsets close enough that a straight line between them errs by a sliver of ``dz``."""

    dz: float

    def offsets(self, nodes: Integers) -> Floats:
        """The offset of each node."""
        offsets: Floats = _FINEST * self.dz / _GROWTH * np.sinh(_GROWTH * nodes)
        return offsets

    def locate(self, offsets: Floats) -> tuple[Integers, Floats]:
        """The node below each offset, and how far it is toward the next."""
        height = np.arcsinh(offsets * _GROWTH / (_FINEST * self.dz)) / _GROWTH
        nodes = np.floor(height).astype(np.intp)
        below = self.offsets(nodes)
        return nodes, np.clip((offsets - below) / (self.offsets(nodes + 1) - below), 0, 1)


def tabulated_dips(slope: Field, z: Floats, x: Axis) -> tuple[Floats, Floats | None]:
    """The slopes to trace at each depth and, if they vary sideways, each bin's index among them."""
    if slope.is_layered:
        return slope.profile(z)[:, None], None
    slope.sample([z[0], z[-1]], [x.o, x.last])  # refuses a field that stops short of the image
    margined = x.o + x.d * np.arange(-1, x.n + 1)
    steps = np.degrees(np.arctan(slope.sample(z, margined, extend=True).T)) / DIP_STEP
    lowest = np.floor(steps.min(axis=1, keepdims=True))
    index = np.ascontiguousarray(steps - lowest)
    degrees = DIP_STEP * (lowest + np.arange(int(index.max()) + 2))
    return np.tan(np.radians(np.clip(degrees, -89.9, 89.9))), index


def require_table_memory(offsets: int, slopes: Floats) -> None:
    """Refuse a table that cannot be held."""
    what = f"a table of {offsets} offsets, {len(slopes)} depths and {slopes.shape[1]} dips"
    require_memory(what, 80 * offsets * slopes.size, "image fewer depths at a time")


def ray_table(
    method: str,
    earth: Earth,
    levels: Levels,
    offsets: Floats,
    slopes: Floats,
    mute: Mute,
    t: Axis,
    z: Axis,
    x: Axis,
) -> Array:
    """A `Ray` in single precision, by offset, by depth and by each of that depth's ``slopes``."""
    rays = trace_rays(method, earth, levels, offsets, z.values, slopes, z.d)
    table = np.empty(rays.shape, [(name, np.float32) for name in Ray._fields])

    def convert(share: slice) -> None:
        given, part = rays[share], table[share]
        part["distance"] = given["distance"] / x.d
        part["time"] = (given["time"] - t.o) / t.d
        part["time_dip"] = given["time_dip"] * (x.d / t.d)
        part["sine"] = given["sine"]
        part["mute"] = mute.of(given["stretch"], given["cosine"])

    threaded_each(convert, shares(len(rays), 1 + rays.size // _RAYS_AT_ONCE))
    return table
