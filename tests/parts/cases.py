"""Runs of every program, with the ways that their inputs may and may not be split."""

from typing import NamedTuple

import numpy as np

from slantwave import Axis
from slantwave.rsf import Cube
from tests.jobs import JOBS, LINES
from tests.recordings.files import table


def noise(*axes, seed=0):
    shape = [axis.n for axis in reversed(axes)]
    return Cube(np.random.default_rng(seed).standard_normal(shape).astype(np.float32), axes)


T, Z = Axis(48, 0, 0.008, "Time", "s"), Axis(24, 0, 10, "Depth")
X, P = Axis(9, 0, 20, "Position"), Axis(3, -1e-4, 1e-4)
OFFSETS, STATIONS = Axis(8, -80, 20, "Offset"), Axis(5, 40, 20, "Shot")
SHOTS, IMAGE = noise(T, OFFSETS, STATIONS), noise(Z, X)
LAGS, ANGLES = noise(Z, Axis(9, -40, 10), X), noise(Z, Axis(9, -20, 5), X)
LISTED = Cube(SHOTS.data.reshape(40, -1), [T, Axis(40)])
SX = np.repeat(STATIONS.values, OFFSETS.n)
FILES = {
    "head": table(sx=SX, gx=SX + np.tile(OFFSETS.values, STATIONS.n)),
    "h2": noise(T, OFFSETS, STATIONS, seed=1),
    "pp": JOBS["sfpstie"][1],
}

V = "vp=2000 vs=1000"
STACK, MIGRATE = f"sfpsccp {V} dip=10 nz=24 dz=10", f"sfpssrmig {V} nz=24 dz=10 nlag=3 fmax=20"
WAVES, TO_ANGLE = "sfplanewave np=3 dp=1e-4", "sfpsadcig vpvs=2 na=9 oa=-20 da=5"
MODEL = "adj=n nt=48 dt=0.008 nh=8 oh=-80 dh=20 ns=5 os=40 ds=20"
FRAMES, TURN = "sfslantfd vel=2000 nz=8 dz=5 fmax=20", "sfslantangle vel=2000 na=9 oa=-20 da=5"


class Case(NamedTuple):
    """A ``command`` on a ``source`` whose axis ``split`` is split, and joined on ``join``.

    It is refused with these words of ``advice``, if any. The files ``also`` are split with it.
    """

    command: str
    source: Cube
    split: int
    join: int
    advice: str = ""
    also: tuple[str, ...] = ()


def ways(name, *cases):
    return {f"{name} {number}": Case(*case) for number, case in enumerate(cases, 1)}


_BEDS = Cube(np.float32([[100] * 9, [140] * 9, [170] * 9]), [X, Axis(3)])
_TIED = Cube(np.stack([FILES["pp"].data] * 2), [*FILES["pp"].axes, Axis(2)])

RIGHT = {
    **ways("dacp", *(("sfdacp vpvs=2 dip=10 fill=0", IMAGE, k, k) for k in (2, 1))),
    **ways("psmod", (f"sfpsmod {V} nt=64 nh=3", _BEDS, 2, 0)),
    **ways(
        "psccp",
        (STACK, SHOTS, 3, 0),
        (f"{STACK} dx=20 head=head.rsf", LISTED, 2, 0, "", ("head",)),
        (f"{STACK} dx=20 head=head.rsf", LISTED, 2, 0),
        (f"{STACK} dx=20 head=head.rsf", SHOTS, 3, 0),
        (f"{STACK} dx=20 head=head.rsf part=y", LISTED, 2, 0),
        (f"{STACK} part=y ns=5 os=40 ds=20", SHOTS, 3, 0),
        (f"{STACK} norm=n skipzero=y", SHOTS, 3, 0),
        (f"{STACK} norm=n nx=9", SHOTS, 2, 0),
        (f"{STACK} gathers=y", SHOTS, 3, 0),
        (f"{STACK} gathers=y nx=9", SHOTS, 2, 2),
        (f"{STACK} gathers=y nx=9", noise(T, Axis(9, 0, 20, "Midpoint"), OFFSETS), 3, 2),
        (STACK, noise(T, OFFSETS, STATIONS, Axis(2)), 4, 3),
        (f"sfpsccp {V} dip=10 {MODEL}", IMAGE, 2, 0),
    ),
    **ways(
        "pssrmig",
        (MIGRATE, SHOTS, 3, 0),
        (f"{MIGRATE} head=head.rsf", LISTED, 2, 0),
        (f"sfpssrmig {V} fmax=20 {MODEL}", LAGS, 3, 0),
    ),
    **ways(
        "planewave",
        (WAVES, SHOTS, 3, 0),
        (f"{WAVES} head=head.rsf", LISTED, 2, 0),
        (f"sfplanewave {MODEL}", noise(T, X, P), 2, 0),
    ),
    **ways(
        "psadcig",
        (f"{TO_ANGLE} dip=5", LAGS, 3, 3),
        (f"{TO_ANGLE} vpvs=1", LAGS, 3, 3),
        (TO_ANGLE, noise(*LAGS.axes, Axis(2)), 4, 4),
        ("sfpsadcig vpvs=2 adj=y nlag=9 dlag=10", ANGLES, 2, 0),
    ),
    **ways("psrmo", (f"sfpsrmo {V} dip=0", ANGLES, 3, 3)),
    **ways(
        "psrotate",
        *(("sfpsrotate h2=h2.rsf orient=30", SHOTS, k, k, "", ("h2",)) for k in (3, 2)),
    ),
    **ways("pstie", (f"sfpstie {V} pp=pp.rsf", _TIED, 3, 3)),
    **ways(
        "slantfd",
        (f"{FRAMES} mode=migrate stack=y", noise(T, X, P), 3, 0),
        (FRAMES, noise(T, X, P), 3, 3),
    ),
    **ways(
        "slantangle",
        (f"{TURN} dip=5", noise(Z, X, P), 2, 3),
        ("sfslantangle vel=2000 dip=5 adj=y np=3 op=-1e-4 dp=1e-4", ANGLES, 3, 2),
    ),
}
"""The first of each program's is its usual split."""

REFUSED = {
    **ways(
        "dacp",
        ("sfdacp vpvs=2 o2=5", IMAGE, 2, 2, "set it in the input"),
        ("sfdacp vpvs=2 n1=5 o1=9", IMAGE, 2, 2, "run it unsplit"),
    ),
    **ways("psmod", (f"sfpsmod {V} nt=64", _BEDS, 1, 0, "give split=2 join=0")),
    **ways(
        "psccp",
        (STACK, SHOTS, 2, 0, "give split=3 join=0, or norm=n"),
        (STACK, SHOTS, 1, 0, "give split=3 join=0"),
        (f"{STACK} norm=n", SHOTS, 2, 0, "give nx= ox="),
        (f"{STACK} dip=auto", SHOTS, 3, 0, "give as dip= the dipout="),
        (f"{STACK} skipzero=y", SHOTS, 3, 0, "give skipzero=n"),
        (f"{STACK} dx=20 head=head.rsf", SHOTS, 2, 0, "give split=3 join=0"),
    ),
    **ways("pssrmig", (MIGRATE, SHOTS, 2, 0, "give nx= and ox=")),
    **ways("planewave", (WAVES, SHOTS, 2, 0, "give split=3 join=0")),
    **ways(
        "psadcig",
        (TO_ANGLE, LAGS, 3, 3, "give method=slant and dip="),
        (f"{TO_ANGLE} method=slant", LAGS, 3, 3, "give dip="),
        (f"{TO_ANGLE} dip=5 slopeout=s.rsf", LAGS, 3, 3, "leave out slopeout="),
    ),
    **ways(
        "psrmo",
        (f"sfpsrmo {V}", ANGLES, 3, 3, "give dip="),
        (f"sfpsrmo {V} dip=0 vsout=v.rsf", ANGLES, 3, 3, "leave out vsout="),
    ),
    **ways(
        "psrotate",
        ("sfpsrotate h2=h2.rsf orient=30", SHOTS, 3, 3, "split h2= too"),
        ("sfpsrotate h2=h2.rsf z=z.rsf orient=auto", SHOTS, 3, 3, "as orient=", ("h2", "z")),
    ),
    **ways("pstie", (f"sfpstie {V} pp=pp.rsf", FILES["pp"], 2, 2, "run it unsplit")),
    **ways("slantfd", (FRAMES, noise(T, X, P), 2, 2, "give split=3 join=3")),
    **ways(
        "slantangle",
        (TURN, noise(Z, X, P), 2, 3, "give dip="),
        (f"{TURN} dip=5", noise(Z, X, P), 3, 0, "give split=2 join=3"),
    ),
    **{
        f"{name} 1": Case(f"sf{name} {JOBS['sf' + name][0]}", source, 2, 2, "run it unsplit")
        for name, source in [
            ("invray", JOBS["sfinvray"][1]),
            ("invraymod", JOBS["sfinvraymod"][1]),
            ("slantdisp", IMAGE),
        ]
    },
}


def lay_out(sf, source):
    """Write source.rsf and the other files, each with its binary apart, as sfmpi needs."""
    (sf.folder / "lines.csv").write_text(LINES)
    for name, cube in {"source": source, "z": FILES["h2"], **FILES}.items():
        kind = "int" if cube.data.dtype.kind == "i" else "float"
        cube.data.tofile(sf.folder / f"{name}.bin")
        keys = [
            f'n{k}={axis.n} o{k}={axis.o!r} d{k}={axis.d!r} label{k}="{axis.label}"\n'
            for k, axis in enumerate(cube.axes, 1)
        ]
        keys.append(f'esize=4 data_format="native_{kind}" in="{sf.folder / name}.bin"\n')
        (sf.folder / f"{name}.rsf").write_text("".join(keys))


def assert_same(joined, whole):
    """To the rounding of sums in single precision."""
    assert np.abs(whole).max() > 0
    np.testing.assert_allclose(joined.ravel(), whole.ravel(), 0, 1e-5 * np.abs(whole).max())
