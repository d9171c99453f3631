"""Shots over a dipping plane, at the least time of each trace."""

import numpy as np

from slantwave import Axis
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from tests.conversion import references as fermat

T, Z = Axis(170, 0, 0.008, "Time", "s"), Axis(111, 0, 5, "Depth", "m")
OFFSETS, SHOTS = Axis(65, -800, 25, "Offset", "m"), Axis(57, -700, 25, "Shot", "m")
P = Axis(5, -1.6e-4, 8e-5, "Ray parameter", "s/m")
SX, GX = (SHOTS.values[:, None] + offsets for offsets in (0 * OFFSETS.values, OFFSETS.values))


def plane(dip):
    return lambda x: 400 + np.tan(np.radians(dip)) * x


def traces(down, up, dip, sx=SX, gx=GX, start=0.0):
    """Unit wavelets. ``down`` and ``up`` give the time of each leg, as `fermat.straight` does."""
    _, time = fermat.least_time(down, up, plane(dip), (-1000.0, 1000.0), sx, gx)
    return ricker(T.values - (time - start)[..., None], 12).astype(np.float32)


def cube(vs=2000, dip=10, sz=0.0, rz=0.0):
    legs = fermat.straight(2000, sz), fermat.straight(vs, rz)
    return Cube(traces(*legs, dip), [T, OFFSETS, SHOTS])


def depth_error(images, dip=10):
    """The largest of any image, in samples, within 100 m of x = 0."""
    z, x = images.axes[:2]
    near = np.abs(x.values) <= 100
    depths = fermat.peak_depths(images.data[..., near, :], z)
    return np.abs(depths - plane(dip)(x.values[near])).max() / z.d
