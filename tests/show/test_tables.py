"""What show says and draws of picks and of other tables."""

from pathlib import Path

import numpy as np
import pytest

from slantwave import read_picks, show
from tests.show.looking import bars, marked, panels

PICKS = "A,5000,7000,0,1250\nA,5100,7000,1,1300\nB,5050,6900,2,1200\nB,5050,7100,3,1100\n"


@pytest.fixture
def shown_of(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def shown(text, **parameters):
        Path("table.csv").write_text(text)
        return show("table.csv", **parameters)

    return shown


def coloured(shown):
    """The rows of x, y and value that are drawn, in order of x and y."""
    (points,) = panels(shown)[0].collections
    return sorted(np.c_[points.get_offsets(), points.get_array()].tolist())


def test_picks_say_which_column_is_which_and_are_mapped_in_seconds(shown_of):
    shown = shown_of("Line,Easting (m),Northing (m),trace,TWT (ms)\n" + PICKS)
    assert shown.facts["columns"] == (
        "line from Line, x from Easting (m), y from Northing (m), t from TWT (ms)\n"
        "not read: 'trace'"
    )
    assert (shown.facts["picks"], shown.facts["times"]) == ("4 on 2 lines: A, B", "1.1 to 1.3 s")
    rows = [[5000, 7000, 1.25], [5050, 6900, 1.2], [5050, 7100, 1.1], [5100, 7000, 1.3]]
    assert coloured(shown) == coloured(show(read_picks("table.csv"))) == rows
    (panel,) = panels(shown)
    assert (panel.get_aspect(), panel.get_xlabel()) == (1, "x (m)")
    assert [name.get_text() for name in panel.texts] == ["A", "B"]


def test_picks_in_doubt_are_drawn_as_they_stand_with_the_remedy(shown_of):
    shown = shown_of(PICKS, columns="line,x,y,-,t")
    assert "t from column 5" in shown.facts["columns"]
    assert "give tunit=ms" in shown.refusal
    assert coloured(shown)[0] == [5000, 7000, 1250]
    mended = shown_of(PICKS, columns="line,x,y,-,t", tunit="ms")
    assert (mended.refusal, coloured(mended)[0]) == ("", [5000, 7000, 1.25])


def test_points_are_coloured_by_depth(shown_of):
    shown = shown_of("x (ft),y (ft),z (ft),nx\n10,20,900,0\n30,40,950,0\n")
    assert coloured(shown) == [[10, 20, 900], [30, 40, 950]]
    assert (shown.holds, bars(shown)[0].get_ylabel()) == ("reflection points", "Depth (ft)")


def test_angles_are_arrows_clockwise_from_north(shown_of):
    shown = shown_of(f"gx,gy,orient (rad)\n0,0,0\n100,0,{np.pi / 2}\n")
    assert shown.facts["orient"] == "0 to 90 degrees"
    arrows = panels(shown)[0].collections[0]
    assert np.allclose([arrows.U, arrows.V], [[0, 1], [1, 0]])


def test_ties_lie_on_a_section(shown_of):
    shown = shown_of("x,zpp,zps\n0,500,540\n100,800,790\n")
    assert coloured(shown) == [[0, 500, 40], [100, 800, -10]]
    assert panels(shown)[0].yaxis_inverted()


def test_stations_are_mapped_as_head_would_place_them(shown_of):
    shown = shown_of("sx,sy,gx,gy\n0,0,30,40\n0,0,60,80\n")
    assert (shown.holds, shown.facts["offsets"]) == ("trace headers", "50 to 100")
    assert np.allclose(marked(panels(shown)[0], "Receivers"), [[30, 40], [60, 80]])
