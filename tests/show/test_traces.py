"""What show says and draws of traces. Each sample holds its trace's number and its own."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Cube, InputError, SlantwaveWarning, Traces, read_traces, show
from slantwave.surveys import MapSurvey
from tests.recordings.files import T, segy, su, table
from tests.show.looking import bars, drawn_at, marked, panels

SHOT, NODE = (each.ravel() for each in np.meshgrid(np.arange(9), np.arange(3), indexing="ij"))
ALONG = {"s": 100.0 * SHOT, "g": 250.0 + 150 * NODE}
OFFSET = ALONG["g"] - ALONG["s"]
LINE = {f"{end}x": 500_000 + 0.6 * x for end, x in ALONG.items()}
LINE |= {f"{end}y": 6_000_000 + 0.8 * x for end, x in ALONG.items()}


def numbered(count):
    return np.float32(1000 * np.arange(count)[:, None] + np.arange(T.n) - 0.5)


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Writes the line, with other words, and gives its name."""
    monkeypatch.chdir(tmp_path)

    def write(name="line.sgy", form=segy, **words):
        words = LINE | words
        (tmp_path / name).write_bytes(form(numbered(max(map(np.size, words.values()))), **words))
        return name

    return write


def test_the_summary_has_the_counts_the_ranges_and_the_line(written):
    shown = show(written(trid=np.where(np.arange(27) == 4, 2, 1), gelev=-200 - NODE), elev=True)
    assert str(shown).splitlines()[:10] == [
        "line.sgy: traces",
        "  form        SEG-Y revision 0, big-endian, ieee samples",
        "  traces      27, 1 of them dead, auxiliary or blank",
        "  time        150 samples from 0 to 1.192 s, 0.008 apart",
        "  sources     9, at east 500000 to 500480, north 6000000 to 6000640, z 0",
        "  receivers   3, at east 500150 to 500330, north 6000200 to 6000440, z 200 to 202",
        "  offsets     -550 to 550",
        "  lengths     in m",
        "  line        x is 0 to 800, from east=500000 north=6000000 toward azimuth=36.8699",
        "  gather      receiver 2 of 3, at x = 400",
    ]
    assert not shown.refusal


def test_the_picture_has_the_stations_their_depths_and_the_gather(written):
    plan, section, gather = panels(show(written(gelev=-200 - NODE), elev=True))
    assert np.allclose(marked(plan, "Sources"), np.c_[LINE["sx"], LINE["sy"]][::3], rtol=0)
    assert np.allclose(marked(plan, "The gather"), [[500_240, 6_000_320]], rtol=0)
    east, north = plan.lines[0].get_xydata().T
    assert np.allclose(0.8 * (east - 500_000), 0.6 * (north - 6_000_000), atol=1e-3)
    assert plan.get_aspect() == 1
    assert np.allclose(marked(section, "Receivers"), [[250, 200], [400, 201], [550, 202]])
    assert (gather.get_xlabel(), gather.get_ylabel()) == ("Offset (m)", "Time (s)")
    assert section.yaxis_inverted()
    assert gather.yaxis_inverted()
    for shot in range(9):
        assert drawn_at(gather, 400 - 100 * shot, 0.4) == numbered(27)[3 * shot + 1, 50]


def test_depths_that_are_not_used_are_named_and_drawn_as_such(written):
    with pytest.warns(SlantwaveWarning, match="give elev=y"):
        shown = show(written(gelev=-200 - NODE))
    assert shown.facts["receivers"].endswith("z 0")
    assert shown.facts["with elev=y"] == "sources at z 0, receivers at z 200 to 202"
    assert "only elev=y" in panels(shown)[1].get_title("left")


def test_a_gather_is_drawn_at_its_true_times_with_its_gaps_blank(written):
    name = written(delrt=80 * SHOT, trid=np.where(np.arange(27) == 7, 2, 1))
    shown = show(name, by="receiver", gather=2)
    assert shown.facts["delays"] == "0 to 0.64 s, so the traces start at 0 to 0.64 s"
    gather = panels(shown)[-1]
    assert drawn_at(gather, -100, 0.4 + 0.16) == numbered(27)[16, 20]
    assert np.isnan(drawn_at(gather, -100, 0.3))
    assert np.isnan(drawn_at(gather, 200, 0.6))


def test_statics_are_named_whether_they_are_applied_or_not(written):
    name = written(gelev=4 * NODE)
    moved = {"words": "gstat:gelev,gelev=0"}
    assert "0 to 8 ms, which only statics=y" in show(name, statics=False, **moved).facts["statics"]
    assert show(name, statics=True, **moved).facts["delays"].startswith("0 to 0.008 s")


def test_a_shot_can_be_chosen_and_one_that_is_not_there_is_refused(written):
    shown = show(written(), by="shot", gather=9)
    assert drawn_at(panels(shown)[-1], 250 - 800, 0) == numbered(27)[24, 0]
    with pytest.raises(InputError, match="give 1 to 9"):
        show("line.sgy", by="shot", gather=10)


def test_a_gather_in_a_well_is_drawn_against_depth(written):
    level = np.arange(12)
    name = written(sx=50, sy=0, gx=300 + level, gy=0, gelev=-100 - 20 * level)
    gather = panels(show(name, elev=True))[-1]
    assert (gather.get_xlabel(), drawn_at(gather, 160, 0)) == ("Depth (m)", numbered(12)[3, 0])


def test_components_stand_side_by_side_with_no_parameter(written):
    thrice = {word: np.repeat(values, 3) for word, values in LINE.items()}
    shown = show(written(**thrice, trid=np.tile([14, 13, 12], 27)))
    assert "27 with trid=13 (cross-line)" in shown.facts["components"]
    assert not shown.refusal
    for panel, code in zip(panels(shown)[1:], (12, 13, 14), strict=True):
        assert f"trid={code}" in panel.get_title("left")
        assert drawn_at(panel, 400, 0) == numbered(81)[3 + 14 - code, 0]
    assert len(bars(shown)) == 1
    assert len(panels(show("line.sgy", trid=13))) == 2


def test_a_file_with_no_coordinates_has_its_words_listed_and_they_lead_to_the_stations(written):
    name = written(sx=0, sy=0, gx=0, gy=0, gelev=ALONG["s"], selev=ALONG["g"], offset=OFFSET)
    shown = show(name, elev=False)
    assert "no coordinates" in shown.refusal
    assert str(shown).endswith(shown.refusal)
    assert drawn_at(panels(shown)[0], 5, 0.008) == numbered(27)[5, 1]
    source, receiver = (
        re.search(rf"(\d+)-\d+ +{ends}", shown.facts["words"])[1]
        for ends in ("0 to 800", "250 to 550")
    )
    mended = show(name, elev=False, words=f"sx:{source},gx:{receiver}")
    assert (mended.refusal, mended.facts["offsets"]) == ("", "-550 to 550")


def test_a_file_with_no_interval_is_drawn_by_samples_until_one_is_given(written):
    shown = show(written("line.su", su, dt=0))
    assert (shown.facts["time"], panels(shown)[1].get_ylabel()) == ("150 samples", "Sample")
    assert shown.facts["offsets"] == "-550 to 550"
    assert "give dt=" in shown.refusal
    assert show("line.su", dt=0.002).facts["time"].startswith("150 samples from 0 to 0.298 s")


def test_several_files_are_one_survey(written):
    written("a.su", su)
    written("b.su", su, sx=LINE["sx"] + 540, sy=LINE["sy"] + 720)
    for shown in show("*.su"), show(["a.su", "b.su"]), show(segy="a.su,b.su"):
        assert shown.facts["sources"].startswith("18, at east 500000 to 501020")


def test_an_area_draws_no_warning_and_a_crooked_line_does(written):
    x, y = (50.0 * each.ravel() for each in np.mgrid[:12, :9])
    shown = show(written(sx=200, sy=150, gx=x, gy=y))
    assert "cover an area" in shown.facts["layout"]
    plan, gather = panels(shown)
    assert (len(plan.lines), gather.get_xlabel()) == (0, "Distance (m)")
    x = 25.0 * np.arange(80)
    with pytest.warns(SlantwaveWarning, match="stray"):
        bent = show(written(sx=x, sy=abs(x - 1000) / 3, gx=x + 100, gy=abs(x - 900) / 3))
    assert "line" in bent.facts


def test_a_cube_traces_and_a_table_of_headers_are_shown_too(written):
    axes = T, Axis(3, 100, 50, "Offset", "ft"), Axis(9, 0, 25, "Shot", "ft")
    shown = show(Cube(numbered(27).reshape(9, 3, -1), axes), rz=30)
    assert shown.facts["receivers"] == "13, at x 100 to 400, z 30"
    assert drawn_at(panels(shown)[-1], 200, 0) == numbered(27)[14, 0]
    from_file = show(written())
    for other in show(read_traces("line.sgy")), show(table(**LINE)), show(head="line.sgy"):
        assert other.facts["line"] == from_file.facts["line"]


@settings(max_examples=15)
@given(st.integers(1, 6), st.integers(2, 7), st.floats(0, 179), st.randoms(use_true_random=False))
def test_stations_are_counted_in_any_order_on_any_line(shots, receivers, azimuth, random):
    pairs = [(30.0 * s, 7 + 20.0 * g) for s in range(shots) for g in range(receivers)]
    random.shuffle(pairs)
    step = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
    places = (np.array(pairs)[:, :, None] * step + [4e5, 7e6]).reshape(-1, 4)
    facts = show(Traces(numbered(len(pairs)), T, MapSurvey(places))).facts
    assert [int(facts[name].split(",")[0]) for name in ("sources", "receivers")] == [
        shots,
        receivers,
    ]
