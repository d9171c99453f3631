"""A small job for every program. The samples are whole numbers that fit in a byte."""

import numpy as np

from slantwave import Axis
from slantwave.rsf import Cube


def _noise(*axes):
    shape = [axis.n for axis in reversed(axes)]
    return Cube(np.random.default_rng(0).integers(0, 200, shape).astype(np.float32), axes)


def _picks():
    """Three lines each way over a flat reflector, with times in ms."""
    line, shot, offset = np.mgrid[0:3, 0:150:10, 10:110:10].reshape(3, -1)
    across, time = 60 + 60 * line, np.rint(np.hypot(offset, 200))
    east = np.c_[line, shot, across, shot + offset, across, time]
    north = np.c_[line + 3, across, shot, across, shot + offset, time]
    return Cube(np.r_[east, north].astype(np.float32), [Axis(6), Axis(2 * line.size)])


_T, _Z, _X = Axis(64, 0, 0.008), Axis(32, 0, 10), Axis(12, 0, 20)
_SHOTS = _noise(_T, Axis(9, -80, 20), Axis(3, 80, 40))
_PLANE = Cube(np.full((12, 12), 100, np.float32), [_X, _X])
LINES = "line,x,y\nA,20,100\nB,100,20\nA,200,100\nB,100,200\n"

JOBS = {
    "sfdacp": ("vpvs=2 dip=10 fill=0", _noise(_Z, _X)),
    "sfpsmod": ("vp=2000 vs=1000 nt=64 nh=3", Cube(_PLANE.data[0], [_X])),
    "sfpsccp": ("vp=2000 vs=1000 dip=10 nz=32 dz=10", _SHOTS),
    "sfpsrotate": ("h2=h2.rsf orient=30", _SHOTS),
    "sfpssrmig": ("vp=2000 vs=1000 nz=32 dz=10 nlag=5 fmax=20", _SHOTS),
    "sfpsadcig": ("vpvs=2 na=9 oa=-20 da=5", _noise(_Z, Axis(9, -40, 10), _X)),
    "sfpsrmo": ("vp=2000 vs=1000 dip=0", _noise(_Z, Axis(9, -20, 5), _X)),
    "sfpstie": ("pp=pp.rsf vp=2000 vs=1000", _noise(Axis(200, 0, 10), _X)),
    "sfinvray": ("vel=1000 tunit=ms unit=m double=n verb=n", _picks()),
    "sfinvraymod": ("vel=1000 lines=lines.csv ds=20 nh=4 dh=10", _PLANE),
    "sfslantfd": ("vel=2000 nz=8 dz=5 theta=10 fmax=20", _noise(_T, _X)),
    "sfplanewave": ("np=3 dp=1e-4", _SHOTS),
    "sfslantangle": ("vel=2000 dip=5 na=9 oa=-20 da=5", _noise(_Z, _X, Axis(3, -1e-4, 1e-4))),
    "sfslantdisp": ("theta=30", None),
}
