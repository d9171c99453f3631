"""Small inputs for running the programs."""

import numpy as np

from slantwave import Axis
from slantwave.common.axes import shape_of
from slantwave.rsf import Cube

_Z, _X = Axis(30, 0, 8, "Depth", "m"), Axis(12, 0, 10, "Position", "m")
SHOTS = (
    Axis(64, 0, 0.008, "Time", "s"),
    Axis(13, -60, 10, "Offset", "m"),
    Axis(4, 0, 35, "Shot", "m"),
)
GATHERS = (_Z, Axis(7, -30, 10, "Subsurface offset", "m"), _X)
ANGLES = (_Z, Axis(9, -40, 10, "Aperture angle", "degrees"), _X)

MIGRATE = "sfpssrmig vp=2000 vs=1000 nz=30 dz=8 nx=12 ox=0 nlag=7"
MODEL = "sfpssrmig vp=2000 vs=1000 nt=64 dt=0.008 nh=13 oh=-60 dh=10 ns=4 ds=35"
PROGRAMS = {
    "fourier": ("sfpsadcig vpvs=2", GATHERS),
    "slant": ("sfpsadcig vpvs=2 method=slant", GATHERS),
    "to offset": ("sfpsadcig vpvs=2 dip=20 adj=y nlag=7 dlag=10", ANGLES),
    "migration": (MIGRATE, SHOTS),
    "modelling": (f"{MODEL} adj=n", GATHERS),
    "scan": ("sfpsrmo vp=2000 vs=1000", ANGLES),
}


def noise(axes):
    return Cube(np.random.default_rng(0).standard_normal(shape_of(axes), np.float32), axes)


def field(low, high):
    """A parameter that rises from ``low`` to ``high`` with both depth and position."""
    z, x = Axis(61, 0, 5, "Depth", "m"), Axis(31, -200, 20, "Position", "m")
    rise = (np.linspace(0, 1, z.n) + np.linspace(0, 1, x.n)[:, None]) / 2
    return Cube(low + (high - low) * rise, [z, x])
