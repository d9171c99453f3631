"""The names that stock programs give our parameters, and the hints for other names."""

import numpy as np
import pytest

import slantwave
from slantwave import InputError
from slantwave.rsf import Par
from slantwave.rsf.manual import manuals
from tests.jobs import JOBS

MANUALS = {manual.program: manual for manual in manuals()}
BED = JOBS["sfpsmod"][1]
SHOT = "sfpsmod nt=64 nh=3 ns=2"


def test_the_origins_and_the_velocity_have_their_stock_names(sf):
    ours = sf(f"{SHOT} vp=2000 ot=0.02 oh=-20 os=60", BED)
    (sf.folder / "stock.par").write_text("h0=-20 s0=60\n")
    stock = sf(f"{SHOT} vel=2000 t0=0.02 par=stock.par", BED)
    assert not sf.messages
    called = slantwave.psmod(BED, nt=64, nh=3, ns=2, vel=2000, t0=0.02, h0=-20, s0=60)
    for each in stock, called:
        assert [axis.o for axis in each.axes] == [0.02, -20, 60]
        np.testing.assert_array_equal(each.data, ours.data)


def test_sfdacp_takes_its_grid_as_depths_and_offsets(sf):
    points = sf("sfdacp vpvs=2 method=acp nz=2 z0=100 dz=50 nh=3 oh=30 dh=60")
    assert not sf.messages
    assert points.axes[0].values.tolist() == [100, 150]
    np.testing.assert_allclose(points.data[:, 0], [20, 60, 100])


def test_the_grid_in_a_shared_file_gives_way_to_an_input(sf):
    (sf.folder / "shared.par").write_text("vpvs=2 method=acp nz=3 oz=50\n")
    assert sf("sfdacp par=shared.par").data.size == 3
    grid = JOBS["sfdacp"][1]
    assert sf("sfdacp par=shared.par", grid).data.shape == grid.data.shape
    assert sf.messages[0].endswith("give n1=")
    assert sf("sfdacp par=shared.par nh=2", grid).data.shape == (2, grid.axes[0].n)


@pytest.mark.parametrize("program", MANUALS)
def test_a_manual_lists_other_names_that_are_none_of_its_own(program):
    manual = MANUALS[program]
    assert not manual.aliases.keys() & manual.parameters.keys()
    assert {"vp", "vel"} <= {*manual.aliases, *manual.parameters} or program in (
        "sfpsrotate",
        "sfslantdisp",
    )
    text = " ".join(str(manual).split())
    assert all(f"{alias}= for {name}=" in text for alias, name in manual.aliases.items())


@pytest.mark.parametrize("pair", ["oh=-20 h0=40", "h0=40 oh=-20", "oh=-20 vel=3000"])
def test_a_parameters_own_name_overrules_another_with_a_warning(sf, pair):
    expected = sf(f"{SHOT} vp=2000 oh=-20", BED)
    np.testing.assert_array_equal(sf(f"{SHOT} vp=2000 {pair}", BED).data, expected.data)
    assert len(sf.messages) == 1
    assert "is ignored, since" in sf.messages[0]


def test_two_names_with_one_value_draw_nothing(sf):
    sf(f"{SHOT} vp=2000 vel=2e3 oh=-20 h0=-20.0", BED)
    assert not sf.messages
    assert slantwave.psmod(BED, nt=64, vp=2000, vel=2000.0).data.any()


def test_a_call_refuses_two_names_with_two_values():
    with pytest.raises(InputError, match="h0= and oh= are both given"):
        slantwave.psmod(BED, nt=64, vp=2000, oh=0, h0=40)


def test_a_shared_vel_does_not_displace_the_ratio(sf):
    assert sf("sfdacp vpvs=2 vel=2000 method=acp n1=1 o1=9 o2=3").data == pytest.approx(2)
    assert "vel=2000 is ignored, since vpvs=2" in sf.messages[0]


def test_the_starting_model_of_a_solver_is_no_origin():
    for value, origin in ("start.rsf", None), ("40", 40):
        par = Par(["adj=1", f"x0={value}"])
        assert par.take_aliases(MANUALS["sfpsccp"].aliases) == []
        assert par.float("ox", None) == origin


@pytest.mark.parametrize(
    ("program", "key", "hint"),
    [
        ("sfpsadcig", "inv", "adj"),
        ("sfpsadcig", "gamma", "vpvs"),
        ("sfpsmod", "vel2", "vs"),
        ("sfpsmod", "H0", "h0"),
        ("sfpsmod", "tn", "nt"),
        ("sfpsccp", "polar", "polarity"),
        ("sfpsccp", "verbose", "verb"),
        ("sfinvraymod", "s0", None),
        ("sfplanewave", "dip", None),
        ("sfpsrmo", "fmax", None),
        ("sfpsmod", "type", None),
        ("sfpsmod", "nz", None),
        ("sfslantfd", "ns", None),
    ],
)
def test_a_hint_makes_sense_or_is_left_out(program, key, hint):
    [remark] = Par([f"{key}=1"]).misspellings(MANUALS[program].parameters)
    assert remark.endswith(f"did you mean {hint}=?" if hint else "for the manual")
