"""No table passes over a column, a null, a unit or a repeated row that would change a result."""

from types import SimpleNamespace

import numpy as np
import pytest

from slantwave import Axis, Cube, InputError, SlantwaveWarning, read_picks
from slantwave.programs.panel_tables import read_by_panel
from slantwave.recordings.headers.standard import COLUMNS
from slantwave.recordings.headers.text import text_headers
from slantwave.recordings.orientations import given_orientations
from slantwave.surveys import MapSurvey
from slantwave.tables.columns import every_list_used
from slantwave.tables.guards import nulls

SURVEY = MapSurvey(np.array([[500.0, 0, gx, 0] for gx in (0, 100, 200)]), areal=True)
ANGLES = ["gx,gy,orient", "0,0,229", "100,0,97", "200,0,15"]


def head(path, columns=None):
    words = text_headers(path.open("rb"), "head", columns).words
    return {word: values.tolist() for word, values in words.items()}


def stations(headings, *cells):
    rows = (f"500,0,{gx},0,{cell}" for gx, cell in zip((0, 100, 300), cells, strict=True))
    return [f"sx,sy,gx,gy,{headings}", *rows]


def orient(path, columns=None):
    return given_orientations(path, SURVEY, columns).tolist()


def panel(path, needed, columns=None):
    given = SimpleNamespace(table=path, columns=columns)
    return read_by_panel("table", given, needed.split(","), {}, [Axis(2, 0, 10000, unit="m")], 1)[
        0
    ].T.tolist()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([200, -999.25, 210, np.nan, 1e30, 9999], [1, 3, 4, 5]),
        ([-1010, -999, -990], []),
        ([9900, 9999, 10100], []),
        ([-999.25, -999.25], [0, 1]),
    ],
)
def test_a_marker_is_a_null_unless_it_lies_among_the_values(values, expected):
    assert np.flatnonzero(nulls(np.array(values, float))).tolist() == expected


@pytest.mark.parametrize(
    ("heading", "cell", "word", "value"),
    [
        ("Receiver Elevation", -200, "gelev", -200),
        ("Source elev (m)", 35, "selev", 35),
        ("water_depth", 200, "gwdep", 200),
        ("node_depth", 200, "gz", 200),
        ("Source Depth", 6, "sz", 6),
        ("sdepth", 6, "sdepth", 6),
        ("Delay (ms)", 100, "delrt", 100),
        ("delrt_s", 0.25, "delrt", 250),
        ("Receiver statics (ms)", -8, "gstat", -8),
        ("gz,gelev", "200,-200", "gz", 200),
        ("tide,channel", "0,7", "sx", 500),
    ],
)
def test_a_heading_of_stations_is_heard_in_silence(heading, cell, word, value, saved):
    assert head(saved(*stations(heading, cell, cell, cell)))[word] == 3 * [value]


@pytest.mark.parametrize(
    "heading", ["Elevation", "depth", "Delay", "static_ms", "Source statics", "Tide", "polarity"]
)
def test_a_heading_of_stations_that_has_no_sure_meaning_is_named(heading, saved):
    with pytest.warns(SlantwaveWarning, match=f"nothing is read from '{heading}' in head"):
        assert head(saved(*stations(heading, 1, 2, 3))).keys() == {"sx", "sy", "gx", "gy"}


def test_elevations_that_depths_overrule_are_named(saved):
    with pytest.warns(SlantwaveWarning, match="nothing is read from 'selev'"):
        head(saved(*stations("Source Depth,Source Elevation", *3 * ["10,250"])))


def test_depths_that_are_positive_up_are_reversed_as_advised(saved, advised):
    path = saved(*stations("sz,Receiver Depth (m)", "6,-200", "6,-210", "6,-220"))
    words = head(path, advised(head, path))
    assert (words["sz"], words["gz"]) == ([6, 6, 6], [200, 210, 220])


@pytest.mark.parametrize("null", ["-999.25", "", "NaN", "1e30", "99999"])
def test_a_null_depth_is_the_nearest_stations(null, saved):
    with pytest.warns(SlantwaveWarning, match="gz has .* on row 3.*1 of 3"):
        assert head(saved(*stations("gz", 200, null, 260)))["gz"] == [200, 200, 260]
    dead = stations("gz,trid", "200,1", f"{null},2", "260,1")
    assert head(saved(*dead))["gz"] == [200, 0, 260]


def test_a_null_delay_is_not_applied(saved):
    with pytest.warns(SlantwaveWarning, match="delrt has the null value -9999 on row 3"):
        assert head(saved(*stations("delrt", 8, -9999, 8)))["delrt"] == [8, 0, 8]


def test_a_line_needs_no_y_unless_a_heading_may_be_one(saved, advised):
    assert head(saved("ffid,sx,gx,tracl", "1,5,7,1")) == {"sx": [5], "gx": [7]}
    path = saved("sx,gx,remark", "5,7,1")
    assert head(path, advised(head, path)) == {"sx": [5], "gx": [7]}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (stations("delrt", 8, "", 8), "delrt has no value on row 3"),
        (stations("delrt (samples)", 8, 8, 8), "delrt is in 'samples'"),
        (stations("gz (ft),sz (m)", *3 * ["9,1"]), "ft and m"),
        (["sx,sy,X,Y,offset", "0,0,5,5,7"], "lack gx, gy, and 'X' is not known"),
        (["sx,sy,fldr", "0,0,5"], "lack gx, gy"),
        ([f"{k} 0 {25 * k} {25 * k}" for k in range(9)], "sx counts by ones"),
        (["500000 500100 6700000 6700000"], "offsets are about .*; name the cells in order, or if"),
    ],
)
def test_stations_that_have_no_sure_reading_are_refused(lines, cause, saved):
    with pytest.raises(InputError, match=f"(?=.*; ).*{cause}"):
        head(saved(*lines))


def test_radians_are_heard_or_advised(saved, advised):
    rows = [f"{gx},0,{np.radians(angle)}" for gx, angle in ((0, 229), (100, 97), (200, 15))]
    assert orient(saved("gx,gy,orient (rad)", *rows)) == pytest.approx([229, 97, 15])
    path = saved(ANGLES[0], *rows)
    assert orient(path, advised(orient, path)) == pytest.approx([229, 97, 15])


@pytest.mark.parametrize("heading", ["gx,gy,orient,spread,traces", "gx,gy,orient (deg),a,b"])
def test_small_angles_that_are_known_to_be_degrees_draw_no_warning(heading, saved):
    rows = "0.0,0.0,1.21,3.5,30.0", "100.0,0.0,0.07,3.5,30.0", "200.0,0.0,2.9,3.5,30.0"
    assert orient(saved(heading, *rows)) == [1.21, 0.07, 2.9]


def test_an_angle_under_another_heading_is_read_as_advised(saved, advised):
    path = saved("gx,gy,azimuth", *ANGLES[1:])
    with pytest.raises(InputError, match="'gx,gy,azimuth' lack orient;"):
        orient(path)
    assert orient(path, advised(orient, path)) == [229, 97, 15]


def test_a_receivers_last_angle_counts(saved):
    assert orient(saved(*ANGLES, "0,0,-131")) == [-131, 97, 15]
    with pytest.warns(SlantwaveWarning, match="gx=100 gy=0 has orient=97 on row 3 and 6 on row 5"):
        assert orient(saved(*ANGLES, "100,0,6")) == [229, 6, 15]


@pytest.mark.parametrize("null", ["-999.25", "", "9999"])
def test_a_null_is_no_angle(null, saved):
    assert orient(saved(*ANGLES, f"100,0,{null}")) == [229, 97, 15]
    with pytest.warns(SlantwaveWarning, match="angle at gx=200 gy=0, so 1 of 3 traces"):
        np.testing.assert_equal(orient(saved(*ANGLES[:3], f"200,0,{null}")), [229, 97, np.nan])


def test_a_rotation_takes_two_lists_and_leaves_out_a_receiver_with_no_angle(sf):
    (sf.folder / "h.txt").write_text("1 0 0 100 0\n2 0 0 200 0\n3 0 0 300 0\n")
    (sf.folder / "o.txt").write_text("90 100 0\n-999.25 200 0\n270 300 0\n")
    h1, h2 = (Cube(np.full((3, 4), level), (Axis(4, 0, 0.004), Axis(3))) for level in (1.0, 0.0))
    tables = "head=h.txt orient=o.txt columns=-,sx,sy,gx,gy:orient,gx,gy"
    radial = sf(f"sfpsrotate h2=h2.rsf tfile=t.rsf {tables}", h1, h2=h2)
    assert len(sf.messages) == 1
    np.testing.assert_allclose(radial.data[:, 0], [1, 0, -1])
    assert sf.read("t").data[:, COLUMNS["trid"]].tolist() == [17, 2, 17]


def test_angles_name_a_tilt_and_refuse_an_unknown_unit(saved):
    with pytest.warns(SlantwaveWarning, match="nothing is read from 'Tilt'"):
        orient(saved(ANGLES[0] + ",Tilt", *(row + ",4" for row in ANGLES[1:])))
    with pytest.raises(InputError, match="orient in 'gon'; "):
        orient(saved("gx,gy,orient (gon)", *ANGLES[1:]))


def test_each_of_two_lists_goes_to_its_own_table(saved):
    lists = "station,orient,gx,gy:-,sx,sy,gx,gy"
    with every_list_used(lists):
        assert head(saved("9 500 1 0 2"), lists) == {"sx": [500], "sy": [1], "gx": [0], "gy": [2]}
        assert orient(saved("A 229 0 0", "B 97 100 0", "C 15 200 0"), lists) == [229, 97, 15]


@pytest.mark.parametrize("needed", ["x,zpp,zps", "x,z,scale"])
def test_ties_and_moveout_picks_have_the_same_guards(needed, saved):
    x, z, value = needed.split(",")
    rows, right = ["0,500,1.5", "100,500,1.25"], [[0, 500, 1.5], [100, 500, 1.25]]
    assert panel(saved("A,0,-500,1.5", "B,100,-500,1.25"), needed, f"-,{x},-{z},{value}") == right
    with pytest.warns(SlantwaveWarning, match=f"such as {z}=-999.25, are left out: 2 of 4"):
        assert panel(saved(needed, *rows, "50,-999.25,1", "70,500,"), needed) == right
    assert len(panel(saved(needed, *rows, "9999,500,1"), needed)) == 3
    with pytest.warns(SlantwaveWarning, match=f"{value}=1.5 on row 2 and 1 on row 4"):
        panel(saved(needed, *rows, "0,500,1"), needed)
    with pytest.warns(SlantwaveWarning, match="nothing is read from 'weight'"):
        panel(saved(needed + ",weight", "0,500,1.5,2"), needed)
    for columns, cause in (f"{x},{z}_ft,{value}", "in ft"), (f"{needed}(ms)", "in 'ms'"):
        with pytest.raises(InputError, match=cause):
            panel(saved(*rows), needed, columns)


@pytest.mark.parametrize("twin", ["ew", "EW.", "\uff25\uff37"])
def test_names_that_a_typist_may_have_parted_draw_a_warning(twin, saved):
    with pytest.warns(SlantwaveWarning, match="are taken as two lines"):
        read_picks(saved("line,x,y,t", "EW,1000,0,2", f"{twin},1025,0,2"))
