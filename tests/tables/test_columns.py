"""``columns=`` names the cells of a table, whatever stands above them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Cube, InputError, SlantwaveWarning, read_picks, read_traces, rsf

ROWS = ["7 1000 2000 31 2250", "7 1025 2000 32 2375"]
PICKS = [[7, 1000, 2000, 1000, 2000, 2.25, 0], [7, 1025, 2000, 1025, 2000, 2.375, 1]]


@pytest.mark.parametrize(
    ("titles", "columns"),
    [
        ([], "line,x,y,-,t_ms"),
        ([], "Profile, Easting, Northing, trace, TWT(ms)"),
        ([], ["line", "x", "y", "cdp", "t[ms]"]),
        ([], "line x y amplitude t_ms"),
        (["Cruise 7", "", "t y x line shot"], "line,x,y,-,t_ms"),
        (["a b c d e(ms)"], "line,x,y,-,t"),
        (["a b c d e", "- m m - ms"], "line,x,y,-,t"),
        (["line x y tide t(s)"], "line,x,y,-,t_ms"),
    ],
)
def test_a_list_names_the_cells_in_silence(titles, columns, saved):
    assert read_picks(saved(*titles, *ROWS), columns=columns).data.tolist() == PICKS


def test_the_titles_of_joined_files_are_skipped(saved):
    path = saved("Top", "a b c d e", ROWS[0], "Top", "a b c d e", ROWS[1])
    assert read_picks(path, columns="line,x,y,-,t_ms").data.tolist() == PICKS


@settings(max_examples=40)
@given(
    st.permutations(["line", "x", "y", "t", "sz", "-", "trace"]),
    st.sets(st.sampled_from(["x", "y", "t", "sz"])),
    st.sampled_from([",", ";", "\t", " ", ", "]),
    st.sampled_from(["", "# a remark", "Top of chalk"]),
)
def test_any_order_and_any_signs_give_the_same_picks(saved, order, negated, delimiter, title):
    cells = {"line": 7, "x": 1000.5, "y": -20, "t": 2.25, "sz": 3, "-": "12:30:05", "trace": 9}
    row = delimiter.join(str(-cells[name] if name in negated else cells[name]) for name in order)
    columns = ",".join("-" * (name in negated) + name for name in order)
    picks = read_picks(saved(title, row), columns=columns)
    assert picks.data.tolist() == [[7, 1000.5, -20, 1000.5, -20, 2.25, 3, 3, 0]]


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ("lien,x,y,-,t_ms", "'lien' in columns= .* write line"),
        ("line,x,y,szz,t_ms", "write sz"),
        ("line,x,y,shot_idx,t_ms", "write shot"),
        ("line,x,y,-dip,t_ms", "'-dip' in columns= names no column"),
        ("line,x,y,tide,t_ms", "nothing is read from 'tide'"),
        ("line,x,y,t_ms", "names 4 of the 5 cells"),
        ("line,x,y,-,t_ms:gx,gy,orient", "'gx,gy,orient' is not used"),
    ],
)
def test_what_a_list_leaves_unread_is_named(columns, warning, saved):
    with pytest.warns(SlantwaveWarning, match=warning):
        read_picks(saved(*ROWS), columns=columns)


def test_a_null_keeps_its_sign(saved):
    path = saved("7 1000 2000 -1001", "7 1025 2000 -999", "7 1050 2000 -1", "7 1075 2000 -998")
    with pytest.warns(SlantwaveWarning, match="t=-999, are left out: 1 of 4"):
        assert read_picks(path, columns="line,x,y,-t_ms", null=-1)["t"].tolist() == [1.001, 0.998]


def test_the_last_cell_may_be_empty_in_most_rows(saved):
    path = saved("a,b,c(ms)", "1000,2000,", "1025,2000,", "1050,2000,2250")
    with pytest.warns(SlantwaveWarning, match="2 of 3"):
        assert read_picks(path, columns="x,y,t")["t"].tolist() == [2.25]


def test_a_list_that_suits_no_table_leaves_it_to_its_headings(saved):
    with pytest.warns(SlantwaveWarning, match="is not used, since it lacks t"):
        picks = read_picks(saved("line x y trace t_ms", *ROWS), columns="line,x,y")
    assert picks.data.tolist() == PICKS


@pytest.mark.parametrize(
    ("lines", "columns", "cause"),
    [
        (ROWS, "line,x,y,-,tme", "lacks t"),
        (["7 1000 2000 2.25"], "x,y,line,tme", "no headings, and columns='x,y,line,tme' lacks t"),
        (ROWS, "line,x,y,-,-,t", "names 6 cells, but the rows have 5"),
        (ROWS, "line,x,y,t,t", "both 't' and 't'"),
        (ROWS, "line,x,y,-,t(m)", "the times are in 'm'"),
        (["7 1000 2o00 31 2250", *ROWS], "line,x,y,-,t_ms", "line 1 has '2o00' for y"),
        (["a b c d e"], "line,x,y,-,t", "no rows"),
        (ROWS, 5, "no list of names"),
    ],
)
def test_a_list_that_cannot_be_right_is_refused(lines, columns, cause, saved):
    with pytest.raises(InputError, match=f"{cause}.*; "):
        read_picks(saved(*lines), columns=columns)


def test_traces_with_no_table_name_a_list(tmp_path):
    rsf.write(tmp_path / "a.rsf", np.ones((2, 5)), (Axis(5, 0, 0.004), Axis(2, 100, 50, "Offset")))
    with pytest.warns(SlantwaveWarning, match="no table of text is read"):
        read_traces(tmp_path / "a.rsf", columns="sx,gx")


def test_programs_take_a_list_and_name_one_that_is_not_used(sf):
    along = np.arange(0, 1001, 50)
    rows = [f"{s} 500 EW 1" for s in along] + [f"500 {s} NS 1" for s in along]
    (sf.folder / "p.txt").write_text("\n".join(rows))
    points = sf("sfinvray picks=p.txt columns=x,y,line,t vel=1500 verb=n")
    np.testing.assert_allclose(points["z"], 750, atol=0.01)
    (sf.folder / "l.txt").write_text("0 500 EW\n1000 500 EW\n")
    flat = Cube(np.full((4, 4), 750.0), 2 * (Axis(4, -100, 400),))
    picks = sf("sfinvraymod lines=l.txt columns=x,y,line ds=50 nh=1 vel=1500", flat)
    np.testing.assert_allclose(picks["sx"], along)
    sf("sfinvraymod survey=picks.rsf columns=x,y vel=1500", flat, picks=picks)
    assert "is not used, since no table of text is read" in sf.messages[-1]
