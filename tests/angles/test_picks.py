"""Picks that a user can check, and the interval velocities that follow from them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.angles import MoveoutPicks, MoveoutScan
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker

Z, X = Axis(280, 0, 5, "Depth", "m"), Axis(3, 100, 50, "Position", "m")
P = Axis(41, -50, 2.5, "P angle", "degrees")
SCAN = "sfpsrmo vp=2000 vs=1000 dip=0"


def event(depth, *layers):
    """In a gather made with 2000 and 1000 m/s: the base of ``layers`` of (thickness, Vs)."""
    p = np.sin(np.radians(P.values))[:, None] / 2000
    layers = layers or [(depth, 1000)]

    def rate(vs):
        return np.sqrt(2000**-2 - p**2) + np.sqrt(vs**-2 - p**2)

    return ricker(Z.values * rate(1000) - sum(h * rate(vs) for h, vs in layers), 20)


def line(*events):
    return Cube(sum(events) + np.zeros((X.n, 1, 1)), [Z, P, X])


def listed(sf):
    return np.atleast_1d(np.genfromtxt(sf.folder / "picks.csv", delimiter=",", names=True))


TWO = line(event(0, (450, 850)), event(0, (450, 850), (550, 1150)))


def test_vsout_has_each_layers_velocity_at_its_true_depths(sf):
    sf(f"{SCAN} vsout=vs.rsf update=ratio.rsf resolution=thickness.rsf", TWO)
    vs = sf.read("vs")
    assert not sf.messages
    assert (vs.axes, vs.keys["unit"]) == ((Z, X), "m/s")
    assert vs.data[:, :88] == pytest.approx(850, rel=0.01)
    assert vs.data[:, 93:200] == pytest.approx(1150, rel=0.015)
    assert sf.read("ratio").data == pytest.approx(2000 / vs.data)
    assert sf.read("thickness").data[0, [40, 150, 220]] == pytest.approx([450, 550, 0], rel=0.05)
    assert 450 <= float(vs.keys["resolution"]) < 600


def test_the_listed_picks_give_the_same_result_and_edits_count(sf):
    sf(f"{SCAN} csv=picks.csv vsout=first.rsf", TWO)
    assert listed(sf).dtype.names == ("x", "z", "scale", "semblance", "error")
    assert listed(sf)["x"].tolist() == np.repeat(X.values, 2).tolist()
    sf(f"{SCAN} table=picks.csv vsout=again.rsf", TWO)
    np.testing.assert_allclose(sf.read("again").data, sf.read("first").data, rtol=1e-3)
    (sf.folder / "own.txt").write_text("# mine\nscale  Depth (m)  X\n1.1 700 150\n")
    sf(f"{SCAN} table=own.txt vsout=own.rsf", TWO)
    assert sf.read("own").data == pytest.approx(1100, rel=0.005)


def test_a_window_limits_the_picks_of_a_table(sf):
    (sf.folder / "own.csv").write_text("x,z,scale\n150,300,0.8\n150,700,1.1\n150,1100,0.9\n")
    sf(f"{SCAN} table=own.csv zmin=500 zmax=900 vsout=own.rsf", TWO)
    assert sf.read("own").data == pytest.approx(1100, rel=0.005)
    assert "no pick from z=750 to 900" in sf.refusal(f"{SCAN} table=own.csv zmin=750 zmax=900", TWO)


def test_a_window_and_the_direct_wave_limit_the_picks(sf):
    gathers = line(30 * event(10), event(400), event(800), event(1200))
    sf(f"{SCAN} csv=picks.csv", gathers)
    assert listed(sf)["z"][:3] == pytest.approx([400, 800, 1200], abs=1)
    sf(f"{SCAN} csv=picks.csv zmin=500 zmax=1000", gathers)
    assert listed(sf)["z"] == pytest.approx([800] * 3, abs=1)


def test_a_pick_at_an_end_of_the_scales_is_dropped_and_counted(sf):
    sf(f"{SCAN} csv=picks.csv", line(event(400), event(0, (900, 1240))))
    assert listed(sf)["z"] == pytest.approx([400] * 3, abs=1)
    assert "3 of 6" in sf.messages[0]


def test_each_line_of_several_has_its_own_picks(sf):
    lines = Cube(np.array([TWO.data, line(event(700)).data]), [*TWO.axes, Axis(2)])
    sf(f"{SCAN} csv=picks.csv", lines)
    assert listed(sf)["panel"].tolist() == [1] * 6 + [2] * 3
    sf(f"{SCAN} table=picks.csv vsout=vs.rsf", lines)
    assert sf.read("vs").data[:, 0, 40] == pytest.approx([850, 1000], rel=0.01)


@pytest.mark.parametrize(
    ("options", "gathers", "cause"),
    [
        ("", line(np.random.default_rng(0).standard_normal((P.n, Z.n))), "incoherent"),
        ("", line(event(40)), "direct wave"),
        ("", line(event(0, (900, 1240))), "widen"),
        ("nscale=101", line(event(0, (900, 1600))), "P-P energy"),
        ("zmin=2000", TWO, "leave none"),
        ("scan=vp", TWO, "leave out vsout="),
        ("maxangle=90", TWO, "out of range"),
        ("smoothz=0", TWO, "out of range"),
    ],
)
def test_no_velocity_comes_from_picks_that_cannot_be_trusted(sf, options, gathers, cause):
    assert cause in sf.refusal(f"{SCAN} vsout=vs.rsf csv=picks.csv {options}", gathers)
    assert not any(file.stat().st_size for file in sf.folder.glob("[vp]*"))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("x,z,scale\n100,500,95\n", "near 1"),
        ("x,z,scale\n100,5000,1\n", "a depth"),
        ("x,z,scale\n9000,500,1\n", "off the line"),
        ("x (km),z (km),scale\n0.1,0.5,1\n", "km"),
        ("x,z,scale,panel\n100,500,1,2\n", "panel 2"),
    ],
)
def test_a_wrong_table_is_refused(sf, table, cause):
    (sf.folder / "own.csv").write_text(table)
    assert cause in sf.refusal(f"{SCAN} table=own.csv vsout=vs.rsf", TWO)


@pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")
@settings(max_examples=40)
@given(st.lists(st.tuples(st.floats(210, 1390), st.floats(0.3, 3)), min_size=1, max_size=6))
def test_any_picks_give_a_ratio_that_rock_can_have_and_leave_the_water(rows):
    vs = Field(np.where(Z.values < 200, 0, 500 + 0.5 * Z.values), Z)
    scan = MoveoutScan(Z, P, Axis(1), Axis(41, 0.8, 0.01), 2200, vs, rz=200)
    (z, scale), ones = np.transpose(rows), np.ones(len(rows))
    found = scan.invert(MoveoutPicks(0 * ones, z, scale, ones, 0.01 * ones))
    assert np.sqrt(2) <= found.vpvs.min() <= found.vpvs.max() <= 500
    np.testing.assert_array_equal(found.velocity[0] == 0, Z.values < 200)


def test_picks_that_no_rock_explains_draw_a_warning_and_none_is_an_error():
    scan = MoveoutScan(Z, P, Axis(1), Axis(41, 0.8, 0.01), 2000, 1300)
    with pytest.warns(SlantwaveWarning, match="no rock"):
        scan.invert(MoveoutPicks([0], [800], [1.3], [1], [0.01]))
    with pytest.raises(InputError, match="no picks"):
        scan.invert(MoveoutPicks(*np.zeros((5, 0))))
