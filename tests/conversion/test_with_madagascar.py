import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.conversion import references as fermat
from tests.linear import stock_dot_error
from tests.splitting import ENGINES, assert_splits

pytestmark = [pytest.mark.long, pytest.mark.usefixtures("madagascar")]

X, Z = Axis(301, -1500, 10, "Distance", "m"), Axis(200, 700, 5)
STACK = "sfpsccp vp=2000 vs=1000 nz=200 oz=700 dz=5 nx=21 ox=-200 dx=20"
SMALL = "sfpsmod vp=2000 vs=1000 nt=600 nh=9 oh=-400 dh=100 ns=30 os=-300 ds=30"


def plane(dip):
    return Cube(1200 + np.tan(np.radians(dip)) * X.values, [X])


@pytest.mark.parametrize("dip", [-40, -10, 10, 25, 40])
def test_sfkirmod_data_land_on_their_reflector_once_polarity_is_undone(sf, dip):
    slope = np.tan(np.radians(dip))
    wide = Axis(281, -1400, 10)
    sf.check(
        "sfkirmod < plane.rsf dip=slope.rsf vel=2000 vel2=1000 type=c nt=900 dt=0.004 freq=25 "
        f"nh=21 h0=-500 dh=50 ns=41 s0={1200 * slope - 600} ds=30 > shots.rsf",
        plane=Cube(1200 + slope * wide.values, [wide]),
        slope=Cube(np.full(wide.n, slope), [wide]),
    )
    image, plain = (
        sf(f"{STACK} dip={dip} polarity={flag} < shots.rsf").data for flag in ("y", "n")
    )
    depths = fermat.peak_depths(np.abs(image), Z)
    np.testing.assert_allclose(depths, 1200 + slope * np.arange(-200, 201, 20), atol=Z.d)
    assert np.abs(plain).max() < 0.35 * np.abs(image).max()


def test_a_trip_through_segy_changes_nothing(sf):
    shots = sf(SMALL, plane(15))
    source = np.repeat(shots.axes[2].values, 9)
    receiver = source + np.tile(shots.axes[1].values, 30)
    keys = {
        name: Cube(np.rint(values).astype(np.int32), [Axis(source.size)])
        for name, values in (
            ("sx", 10 * source),
            ("gx", 10 * receiver),
            ("scalco", 0 * source - 10),
        )
    }
    sf.check(
        "sfput < shots.rsf n2=270 n3=1 > traces.rsf && "
        "sfsegyheader < traces.rsf sx=sx.rsf gx=gx.rsf scalco=scalco.rsf > made.rsf && "
        "sfsegywrite < traces.rsf tfile=made.rsf tape=line.sgy && "
        "sfsegyread tape=line.sgy tfile=head.rsf hfile=ascii bfile=binary > read.rsf",
        shots=shots,
        **keys,
    )
    image = sf(f"{STACK} dip=15 head=head.rsf < read.rsf").data
    np.testing.assert_allclose(image, sf(f"{STACK} dip=15", shots).data, atol=1e-4)
    assert image.max() > 0.9


def test_sfdottest(sf):
    shots = sf(SMALL, plane(15))
    image = sf(f"{STACK} dip=15", shots)
    command = f"{STACK} dip=15 nt=600 dt=0.004 nh=9 oh=-400 dh=100 ns=30 os=-300 ds=30"
    assert stock_dot_error(sf, command, image, shots) < 2e-5  # it prints six digits


@pytest.mark.parametrize("engine", ENGINES)
def test_split_runs_give_the_unsplit_answer(sf, engine):
    curves = Cube(np.array([plane(15).data, plane(-10).data - 200]), [X, Axis(2)])
    shots = assert_splits(sf, engine, SMALL, curves, split=2, join=0)
    image = assert_splits(
        sf, engine, f"{STACK} dip=15 part=y ns=30 os=-300 ds=30", shots, split=3, join=0
    )
    assert_splits(sf, engine, "sfpsccp vp=2000 vs=1000 dip=15 adj=n", image, split=2, join=0)
    assert_splits(sf, engine, "sfdacp vpvs=2 dip=15", image, split=2, join=2)
