import re

import numpy as np
import pytest

from slantwave import Axis, Mpsadcig
from slantwave.rsf import Cube
from tests.angles.earth import A, Line, X, Z, brightest_angle, likeness, ray_pair_event
from tests.angles.inputs import ANGLES, GATHERS, MIGRATE, MODEL, SHOTS, field, noise
from tests.linear import stock_dot_error
from tests.splitting import ENGINES, assert_splits

pytestmark = [pytest.mark.long, pytest.mark.usefixtures("madagascar")]
FIELDS = {"vpvs": field(1.7, 3), "slope": field(-0.5, 0.5), "vp": field(1800, 2600)}


@pytest.mark.parametrize(("dip", "p"), [(0, 30), (25, -35), (-30, 45)])
def test_the_aperture_angle_is_that_of_sfxlagtoang2d(sf, dip, p):
    h = Axis(101, -250, 5)  # the gain of sfslant grows with slope, which would shift a broad peak
    gathers = Cube(ray_pair_event(p, 2, dip, h=h), [Z, h, X])
    stock = sf(
        "sfwindow n3=1 f3=40 | sfslant adj=y np=401 p0=-2 dp=0.01 | "
        "sfxlagtoang2d vpvs=vpvs.rsf dip=slope.rsf na=121 oa=-60 da=1",
        gathers,
        vpvs=Cube(np.full(Z.n, 2.0), [Z]),
        slope=Cube(np.full(Z.n, np.tan(np.radians(dip))), [Z]),
    )
    for method in ("fourier", "slant"):
        ours = sf(f"sfpsadcig vpvs=2 method={method}", gathers).data[40]
        assert brightest_angle(ours, A) == pytest.approx(brightest_angle(stock.data, A), abs=0.5)


def test_the_manual_s_recipe_takes_the_gathers_of_sfsrmig3(sf):
    line = Line(dip=15, shots=Axis(1, -300), x=Axis(256, -2560, 20), z=Axis(85, 0, 10))
    spectrum = "sfpad n1=512 | sffft1 opt=n | sfwindow f1=4 n1=120"
    frequency_last = "sftransp plane=12 | sftransp plane=23"
    slowness = "sfspike n1=256 o1=-2560 d1=20 n2=1 n3=85 o3=0 d3=10 unit1=m unit3=m"
    sf.check(
        f"""set -e
        sfspike n1=275 d1=0.008 k1=1 | {spectrum} | sfmath output='1/sqrt(I*x1)' > wavelet.rsf
        < shot.rsf {spectrum} | sfput o3=0 n4=1 o4=-300 d4=1 |
            sfsrsyn nx=256 ox=-2560 dx=20 wav=wavelet.rsf swf=s.rsf | {frequency_last} > rwf.rsf
        {slowness} mag=0.0005 > p.rsf
        {slowness} mag=0.001 > sls.rsf
        < s.rsf {frequency_last} > swf.rsf
        sfsrmig3 itype=x nhx=10 hsym=y tmx=30 slo=p.rsf sls=sls.rsf rwf=rwf.rsf cig=cig.rsf \
            < swf.rsf > image.rsf""",
        shot=Cube(line.data, [line.t, line.offsets, line.shots]),
    )
    recipe = re.search(r"sfwindow < cig.rsf.*vpvs=2", Mpsadcig.__doc__)[0]
    angles = sf(f"{recipe} angle=p")
    assert [axis.n for axis in angles.axes] == [85, 121, 256]
    assert brightest_angle(angles.data[128], A) == pytest.approx(line.p_angle(-300), abs=1.5)

    stock = sf(recipe.rpartition("|")[0]).data[108:149]
    ours = line.image(h=Axis(20, -200, 20), x=line.x.window(108, 41))
    # sfsrmig3 takes a step before it images, which puts its events one sample too shallow.
    assert likeness(stock[..., 49:-1], ours[..., 50:]) > 0.99


@pytest.mark.parametrize(
    ("command", "model", "data"),
    [
        ("sfpsadcig vpvs=2 na=9 oa=-40 da=10 nlag=7 dlag=10", GATHERS, ANGLES),
        (
            "sfpsadcig vpvs=vpvs.rsf slope=slope.rsf na=9 oa=-40 da=10 nlag=7 dlag=10",
            GATHERS,
            ANGLES,
        ),
        (f"{MODEL} {MIGRATE.partition(' ')[2]} vp=vp.rsf", GATHERS, SHOTS),
    ],
    ids=["fourier", "slant", "migration"],
)
def test_sfdottest_passes(sf, command, model, data):
    # Its random vectors are unseeded and unrelated, so their product may be small by chance.
    assert stock_dot_error(sf, command, noise(model), noise(data), **FIELDS) < 1e-3


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("command", "axes", "join"),
    [
        ("sfpsadcig vpvs=vpvs.rsf slope=slope.rsf", GATHERS, 3),
        (f"{MIGRATE} vp=vp.rsf", SHOTS, 0),
        (f"{MODEL} vp=vp.rsf adj=n", GATHERS, 0),
        ("sfpsrmo vp=vp.rsf vs=1000 slope=slope.rsf", ANGLES, 3),
    ],
    ids=["slant", "migration", "modelling", "scan"],
)
def test_a_split_run_gives_the_unsplit_answer(sf, engine, command, axes, join):
    assert_splits(sf, engine, command, noise(axes), split=3, join=join, **FIELDS)
