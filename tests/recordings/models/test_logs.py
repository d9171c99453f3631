"""A LAS log or a table of text is a model in its depth's unit, with nothing guessed in silence."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import slantwave
from slantwave import Earth, InputError, SlantwaveWarning, read_model
from slantwave.recordings.models import Site, field
from tests.recordings.models.files import followed, las, saved

DEPTHS = np.arange(0, 1001, 2.5)
VP, VS, FOOT = 2000 + DEPTHS, 900 + DEPTHS / 2, 0.3048
SONIC = np.c_[DEPTHS, 1e6 * FOOT / VP]


def assert_is(model, values, z=DEPTHS):
    np.testing.assert_allclose(model.profile(z), values, rtol=2e-5)


@settings(max_examples=8)
@given(st.booleans(), st.booleans(), st.booleans(), st.booleans(), st.sampled_from(["M", "F"]))
def test_a_log_is_the_same_however_it_is_laid_out(upward, wrap, uneven, in_feet, per):
    metres, sonic = FOOT if in_feet else 1, 1e6 * (FOOT if per == "F" else 1)
    rows = np.c_[DEPTHS / metres, 0 * VP + 80, sonic / VS, sonic / VP, 2 + VP / 1e4]
    rows = np.delete(rows, np.s_[1:-1:3] if uneven else [], axis=0)[:: -1 if upward else 1]
    unit = "FT" if in_feet else "M"
    curves = f"DEPT.{unit} GR.API DTSM.US/{per} DTCO.USEC/{per} RHOB.G/C3"
    path = saved("well.LAS", las(curves, rows, start=unit[0], wrap=wrap))
    for key, right in ("vp", VP / metres), ("vs", VS / metres), ("den", 2 + VP / 1e4):
        model = field(key, path)
        assert model.z.unit == unit.lower()
        np.testing.assert_allclose(model.profile(DEPTHS / metres), right, rtol=1e-4)


def test_a_log_is_never_taken_for_an_address(monkeypatch):
    import lasio

    given_to = []
    monkeypatch.setattr(
        lasio, "read", lambda what, _=lasio.read, **k: given_to.append(what) or _(what, **k)
    )
    read_model(saved("well.las", las("DEPT.M DT.US/F", SONIC)))
    assert [type(each).__name__ for each in given_to] == ["StringIO"]


def test_rival_curves_are_named_unless_they_agree():
    assert_is(
        field("vp", saved("a.las", las("DEPT.M DT.US/F VP.KM/S", np.c_[SONIC, VP / 1e3]))), VP
    )
    path = saved("b.las", las("DEPT.M DT.US/F DT.US/F", np.c_[SONIC, SONIC[:, 1] / 2]))
    with pytest.warns(SlantwaveWarning, match="both DT:1 and DT:2") as caught:
        assert_is(field("vp", path), VP)
    assert_is(field("vp", followed(caught[0].message)), 2 * VP)


@pytest.mark.parametrize(
    ("curves", "start", "cause"),
    [
        ("DEPT.M P_SLOW.US/F", "M", "its curves are P_SLOW"),
        ("DEPT.M DT.", "M", "no stated unit"),
        ("DEPT.M DT.API", "M", "no velocity or slowness"),
        ("DEPT. DT.US/F", "", "the depths have no unit"),
        ("DEPT.FATHOM DT.US/F", "", "'FATHOM'"),
    ],
)
def test_what_a_log_leaves_open_is_refused_until_it_is_stated(curves, start, cause):
    with pytest.raises(InputError, match=cause) as refused:
        field("vp", saved("well.las", las(curves, SONIC, start=start)))
    assert_is(field("vp", followed(refused.value, NAME="P_SLOW")), VP)


def test_a_log_in_feet_beside_data_in_metres():
    path = saved("well.las", las("DEPT.F DT.US/F", SONIC / [FOOT, 1], start="F"))
    with pytest.raises(InputError, match="in ft but the data are in m") as refused:
        field("vp", path, Site(unit="m"))
    assert_is(field("vp", followed(refused.value), Site(unit="m")), VP)


def test_a_log_in_feet_beside_data_of_no_unit_draws_a_word(caplog):
    field("vp", saved("well.las", las("DEPT.F DT.US/F", SONIC / [FOOT, 1], start="F")))
    assert_is(field("vp", followed(caplog.text)), VP)


def test_km_per_second_against_bare_depths_that_cannot_be_km():
    with pytest.raises(InputError, match="depths have no unit and reach 1000") as refused:
        field("vp", saved("v.csv", "depth,vp (km/s)\n0,2\n1000,3"))
    assert_is(field("vp", followed(refused.value)), VP)


def test_a_short_gap_is_bridged_with_a_word(caplog):
    rows = SONIC.copy()
    rows[100:102, 1] = np.nan
    assert_is(field("vp", saved("well.las", las("DEPT.M DT.US/F", rows))), VP)
    assert "bridged: 1, the longest 7.5" in caplog.text


@pytest.mark.parametrize("lacking", [np.s_[:80], np.s_[100:200]], ids=["top", "middle"])
def test_what_a_log_lacks_is_refused_where_it_is_needed_until_it_is_filled(lacking):
    rows = SONIC.copy()
    rows[lacking, 1] = np.nan
    path = saved("well.las", las("DEPT.M DT.US/F", rows))
    np.testing.assert_allclose(Earth(field("vp", path)).slowness("P", [700]), 1 / 2700, rtol=1e-5)
    with pytest.raises(InputError) as refused:
        Earth(field("vp", path)).slowness("P", DEPTHS)
    top = VP[80] if lacking.start is None else 0
    assert_is(field("vp", followed(refused.value)), np.maximum(VP, top))
    assert_is(read_model(path, fill=True, top=2000), VP)


def test_depths_under_a_kelly_bushing(caplog):
    path = saved(
        "well.las", las("DEPT.M DT.US/F", np.c_[DEPTHS + 25, SONIC[:, 1]], more="EKB.M 25 :")
    )
    assert field("vp", path).z.o == 25
    assert_is(field("vp", followed(caplog.text, H=25)), VP)


def test_a_deviated_well_is_read_against_its_vertical_depth():
    rows = np.c_[1.3 * DEPTHS, SONIC]
    assert_is(field("vp", saved("well.las", las("MD.M TVD.M DT.US/F", rows))), VP)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("\n5.0000 ", "\n", "row"),
        ("DT.US/F :", "GR.API :\nDT.US/F :", "2 values for 3 curves"),
        ("\n5.0000 ", "\n5.0000 x", "DT has 'x"),
        ("\n5.0000 ", "\n50.0000 ", "turn back"),
        ("DEPT.M", "TIME.MS", "against time"),
        ("STRT.M", "STRT.F", "but STRT in F"),
        ("~", "", "LAS"),
    ],
)
def test_a_damaged_log_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        field("vp", saved("well.las", las("DEPT.M DT.US/F", SONIC).replace(old, new)))


TABLES = {
    "headed": "depth vs vp\n0 900 2000\n300 1050 2300\n1000 1400 3000\n",
    "a petrophysicist's": "DEPTH,DTS,VP,RHO,RHOm\n0,300,2000,,2.6\n1000,,3000,2.1,2.7\n",
    "bare": "0 2000\n1000 3000\n",
    "units": "Depth (m),Vp (km/s),well\n0,2,A\n1000,3,A\n",
    "a row of units": "TVD;VEL\nm;km/s\n1000;3,0\n0;2,0\n",
    "in a comment": "# z vp\n0 2000\n12.3456789 2012.3456789\n1000 3000\n",
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("name", ["v.txt", "v.mod"])
def test_a_table_is_linear_between_its_rows(name, text):
    assert_is(field("vel", saved(name, text)), VP)


def test_a_repeated_depth_is_a_step_that_keeps_the_vertical_time():
    model = read_model(saved("v.txt", "depth vs\n0 0\n130 0\n130 500\n400 500\n400 900\n1000 900"))
    assert_is(model, [0, 500, 500, 900], [129, 130, 399, 400])
    z = np.r_[150:1001:25.0]
    time = np.trapezoid(Earth(2000, model).slowness("S", z).ravel(), z)
    assert time == pytest.approx(250 / 500 + 600 / 900, abs=2e-4)


def test_the_floor_s_vs_holds_up_to_the_last_row_of_the_water():
    model = field("vs", saved("v.txt", "0 0\n100.3 0\n200 400\n1000 800"))
    assert_is(model, [0, 400, 400, 600], [100.3, 100.5, 200, 600])


def test_a_value_with_no_depth_is_named():
    with pytest.warns(SlantwaveWarning, match="values with no depth"):
        assert_is(field("vp", saved("v.csv", "z,vp\n0,2000\n,1\n1000,3000")), VP)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("depth vp\n0 2000\n9 2100\n", "no values of vs, and its curves are vp"),
        ("# depth vp\n0 2000\n9 2100\n", "no values of vs"),
        ("# time vs\n0 2000\n9 2100\n", "against time"),
        ("depth,vs\n0,\n9,950\n", "under two values"),
        ("0 2000 900\n9 2100 950\n", "columns="),
        ("depth vs\n0 900\n9 950\n5 930\n20 990\n", "turn back"),
        ("depth,vs (knots)\n0,900\n9,950\n", "knots"),
    ],
)
def test_a_table_that_may_hold_something_else_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        field("vs", saved("v.txt", text))


def test_columns_names_the_cells_for_a_call_and_for_read_model():
    path = saved("v.txt", "7 0 900 2000\n7 -1000 1400 3000\n")
    columns = "-,-depth,vs,vp"
    vp, vs = (read_model(path, key, columns=columns) for key in ("vp", "vs"))
    assert_is(vp, VP)
    assert_is(vs, VS)
    curve = slantwave.Cube([300.0, 300.0], [slantwave.Axis(2, 0, 500)])
    shot = {"nt": 200, "dt": 0.004, "nh": 2, "dh": 100, "ns": 1}
    by_name = slantwave.psmod(curve, vp=path, vs=path, columns=columns, **shot)
    assert by_name.data.any()
    np.testing.assert_array_equal(by_name.data, slantwave.psmod(curve, vp=vp, vs=vs, **shot).data)
