"""Whatever a header says can be overruled, and a message's advice gives the right image."""

import numpy as np
import pytest

from slantwave import Axis, InputError, read_traces
from slantwave.rsf import Cube
from tests.conversion.references import peak_depths
from tests.recordings.files import T, advice, listed, plane, segy, su, table, traces_at

SX, OFFSET = (x.ravel() for x in np.meshgrid(np.r_[600:1401:50.0], np.r_[-290:301:25.0]))
GX, DATA = SX + OFFSET, traces_at(SX - 1000, SX + OFFSET - 1000)
DEEP = traces_at(SX - 1000, GX - 1000, 30, 100)
WHERE = {"sx": SX, "gx": GX}
Z, X = Axis(50, 0, 10), Axis(5, 950, 25)
STACK = "sfpsccp vp=2000 vs=1000 nz=50 dz=10 nx=5 ox=950 dx=25 dip=10 segy=line"


def said(sf, content, more=""):
    """The messages of a stack of this file."""
    (sf.folder / "line").write_bytes(content)
    sf(f"{STACK} {more}")
    return " ".join(sf.messages)


def right(sf, content, more="", peak=1.0):
    """The messages of a stack that must put the plane at its depth."""
    messages, image = said(sf, content, more), sf.read("result").data / peak
    np.testing.assert_allclose(peak_depths(image, Z), plane(X.values - 1000), atol=3)
    assert image[X.n // 2].max() == pytest.approx(1, abs=0.03)  # there it is on a sample
    return messages


def refused(sf, content, more=""):
    (sf.folder / "line").write_bytes(content)
    return sf.refusal(f"{STACK} {more}")


@pytest.mark.parametrize(
    ("words", "rules"),
    [
        ({"iline": 10 * SX, "xline": 10 * GX, "scalco": -10}, "sx:189,gx:193"),
        ({"iline": SX, "xline": -GX}, "sx:iline,gx:-xline"),
        ({"sx": GX, "gx": SX}, "sx:gx,gx:sx"),
        ({"year": SX, "gx": GX}, "sx:157"),
        ({"cdpx": np.float32(SX).view("i4"), "gx": GX}, "sx:181:f4"),
        ({**WHERE, "counit": 3, "delrt": 500}, "counit=1,delrt=0"),
        ({"sx": 100 * SX, "gx": 100 * GX, "scalel": -100}, "scalco:scalel"),
    ],
)
def test_a_word_comes_from_a_byte_another_word_or_a_number(sf, words, rules):
    assert not right(sf, segy(DATA, **words), f"words={rules}")


def test_a_word_keeps_its_value_under_another_scalar(sf):
    words = {"sx": 10 * SX, "gx": 10 * GX, "gy": 1000, "scalco": -10, "scalel": -100}
    assert not right(sf, su(DEEP, **words), "words=gelev:-gy,gy=0,sdepth=3000 elev=y")


def test_a_table_of_sfsegyread_takes_the_same_rules(sf):
    head = table(iline=SX, xline=GX)
    traces = read_traces(listed(DATA), head=head, words="sx:189,gx:xline")
    np.testing.assert_array_equal(traces.survey.geometry().offset, OFFSET)
    with pytest.raises(InputError, match="only the standard's words"):
        read_traces(listed(DATA), head=head, words="sx:189:f4")


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("words=sx", "is not understood"),
        ("words=sx=east", "is not understood"),
        ("words=sourcex:181", "no word of a trace header"),
        ("words=sx:180", "give sx:181"),
        ("words=sx:239", "no word of 4 bytes"),
        ("words=sx:181:f3", "choose from"),
        ("words=dt=4000", "dt= in seconds"),
        ("components=z,z,h1", "at most once"),
        ("components=z:1,h1", "is not understood"),
        ("components=z:15,h1:16", "no trace with trid=15"),
        ("components=z,h1,h2", "has 1 traces"),
    ],
)
def test_a_rule_that_cannot_be_followed_is_refused(sf, more, cause):
    assert cause in refused(sf, segy(DATA, **WHERE), more)


def test_overrules_need_a_file_that_they_describe(sf):
    command = STACK.removesuffix("segy=line")
    cube = Cube(DATA[None, :3], [T, Axis(3, 0, 25, "Offset"), Axis(1)])
    for more in "words=sx:181", "statics=y", "format=ibm":
        assert "give head= or segy=" in sf.refusal(f"{command} {more}", cube)
    refusal = sf.refusal(f"{command} head=h.rsf format=ibm", listed(DATA), h=table(**WHERE))
    assert "describe SEG-Y or SU" in refusal


@pytest.mark.parametrize(
    "words",
    [
        {"sdepth": 30, "selev": -30, "gelev": -100},
        {"sdepth": 30, "sy": 30, "gelev": 100, "gy": 100, "offset": np.hypot(OFFSET, 70)},
        {"sy": 2970, "gy": 2900, "offset": OFFSET},
    ],
    ids=["depth twice", "y down", "y up"],
)
def test_a_modellers_habit_is_named_and_confirmed(sf, words):
    content, datum = su(DEEP, **WHERE, **words), "datum=3000" * ("sdepth" not in words)
    assert not right(sf, content, "sz=30 rz=100")
    assert "give elev=y" in said(sf, content)
    message = right(sf, content, f"elev=y {datum}")
    assert not right(sf, content, f"elev=y {datum} {advice(message, 'words')}")
    assert "is assumed" not in said(sf, content, f"elev=n {advice(message, 'words', 1)}")


def test_lines_on_the_map_are_not_taken_for_heights(sf):
    oblique = {"sy": SX / 2, "gy": GX / 2, "offset": OFFSET}
    aside = {"sy": 1010, "gy": 1000, "offset": OFFSET, "trid": 1}
    for words in oblique, aside:
        assert "heights" not in said(sf, su(DATA, **WHERE, **words))


def test_receivers_whose_depths_are_positive_are_named(sf):
    content = segy(DEEP, **WHERE, sdepth=30, gelev=100)
    for more in "", "elev=y":
        assert not right(sf, content, f"elev=y {advice(said(sf, content, more), 'words')}")


def test_an_offset_under_the_scalar_is_no_contradiction(sf):
    words = {"sx": 1000 * SX, "gx": 1000 * GX, "offset": 1000 * OFFSET, "scalco": -1000}
    assert not right(sf, su(DATA, **words))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_streamer_trails_a_ship_that_sails_toward_minus_x(tmp_path, sign):
    sx, behind = np.r_[900:0:-100].repeat(5), np.tile(np.r_[50:300:50], 9)
    (tmp_path / "a").write_bytes(segy(DATA[:45], sx=sx, offset=sign * behind))
    with pytest.warns(match="shot toward -x") as caught:
        found = read_traces(tmp_path / "a")
    np.testing.assert_array_equal(found.survey.geometry().offset, behind)
    other = advice(str(caught[0].message), "words", 1).removeprefix("words=")
    np.testing.assert_array_equal(
        read_traces(tmp_path / "a", words=other).survey.geometry().offset, -behind
    )


@pytest.mark.parametrize(
    "words",
    [
        {"cdpx": 10 * SX + 5 * OFFSET},
        {"cdpx": 10 * SX + 5 * OFFSET, "sx": 10 * SX + 5 * OFFSET},
        {"sx": 10 * SX + 5 * OFFSET, "gx": 10 * SX + 5 * OFFSET},
    ],
)
def test_gathers_are_placed_by_their_midpoints(sf, words):
    (sf.folder / "line").write_bytes(content := segy(DATA, **words, offset=OFFSET, scalco=-10))
    sf.run(f"{STACK} > image.rsf")
    assert "give sort=cmp" in sf.messages[0]
    assert not right(sf, content, "sort=cmp")


def test_midpoints_yield_only_to_stations_that_agree_with_them(sf):
    binned = 25 * np.rint((SX + GX) / 50)
    (sf.folder / "line").write_bytes(segy(DATA, **WHERE, offset=OFFSET, cdpx=binned))
    np.testing.assert_array_equal(
        read_traces(sf.folder / "line", sort="cmp").survey.geometry().sx, SX
    )
    stale = {"sx": SX + 400, "gx": GX + 400, "offset": OFFSET, "cdpx": (SX + GX) / 2}
    assert not right(sf, segy(DATA, **stale), "sort=cmp")


def test_numbered_gathers_are_placed_as_advised(sf):
    content = segy(DATA, cdp=2 * SX + OFFSET, offset=OFFSET)
    rules = advice(refused(sf, content, "sort=cmp"), "words")
    assert not right(sf, content, f"sort=cmp {rules} scalco=0.5")


@pytest.mark.parametrize(
    "words",
    [
        {"sstat": -16, "gstat": -(GX % 40)},
        {"sstat": -260, "gstat": -10 * (GX % 40), "tstat": -100, "tscalar": -10},
        {"laga": 16 + GX % 40},
    ],
)
def test_statics_are_named_or_applied(sf, words):
    late = traces_at(SX - 1000, GX - 1000, start=-(16 + GX % 40) / 1000)
    content = segy(late, **WHERE, **words)
    assert not right(sf, content, advice(said(sf, content), "statics"))
    assert not said(sf, content, "statics=n")


def test_statics_that_were_applied_are_not_counted_twice(sf):
    applied = {"sstat": -20, "gstat": -40, "tstat": -60}
    assert not right(sf, segy(DATA, **WHERE, **applied), "statics=y")
    assert not right(sf, segy(DATA, **WHERE, **applied))
    content = segy(DATA, **WHERE, **applied, selev=40, gelev=40)
    assert "tstat" in right(sf, content)
    assert not right(sf, content, advice(said(sf, content, "elev=y"), "elev", 1))


def test_the_first_time_is_overruled_for_every_trace_alike(sf):
    delrt = np.where(SX > 1000, 300, 200)
    data = traces_at(SX - 1000, GX - 1000, start=delrt / 1000 - 0.3)
    assert not right(sf, su(data, **WHERE, delrt=delrt), "ot=-0.1")


def test_whole_numbers_are_weighted_and_floats_are_not(sf):
    trwf = 10 + np.arange(SX.size) % 4
    assert not right(sf, segy(np.rint(DATA * 2.0 ** trwf[:, None]), code=3, **WHERE, trwf=trwf))
    assert not right(sf, segy(DATA, **WHERE, trwf=trwf))
    junk = segy(np.rint(1000 * DATA), code=3, **WHERE, trwf=0x4040)
    assert not right(sf, junk, advice(right(sf, junk, peak=1000), "words"), peak=1000)


def test_the_polarity_code_reverses_the_vertical_alone(sf):
    assert not right(sf, segy(-DATA, polarity=2, **WHERE, trid=12))
    assert not right(sf, segy(DATA, polarity=2, **WHERE, trid=14))
    assert not right(sf, segy(DATA, polarity=2, **WHERE, trid=12), "words=polarity=1")


@pytest.mark.parametrize("in_blocks", [False, True])
def test_components_with_one_code_are_named_and_told_apart_by_their_order(sf, in_blocks):
    three = np.stack([-DEEP, DATA, 3 * DEEP], axis=int(not in_blocks)).reshape(-1, T.n)
    words = {word: np.tile(x, 3) if in_blocks else x.repeat(3) for word, x in WHERE.items()}
    message = said(sf, content := segy(three, **words))
    assert "has 3 traces" in message
    assert not right(sf, content, f"{advice(message, 'components')} {advice(message, 'trid')}")
    assert not right(sf, content, "components=-,radial,-")


def test_shots_that_were_fired_twice_draw_no_warning(sf):
    words = {word: np.tile(x, 2) for word, x in WHERE.items()}
    twice = np.r_[DATA, DATA]
    assert not right(sf, segy(twice, **words, fldr=np.r_[SX, SX + 1]))
    assert not right(sf, segy(twice, **words), "components=h1")
    assert not right(sf, segy(twice, **words, gelev=np.repeat([0, -1], SX.size)), "elev=n")


def test_a_code_that_is_not_of_time_is_named_and_pairs_are_dropped(sf):
    content = segy(DATA, **WHERE, trid=25)
    assert not right(sf, content, advice(right(sf, content), "trid", 1))
    assert not right(sf, segy(DATA, **WHERE, trid=np.where(np.arange(SX.size), 1, 23)))


def test_the_code_for_radial_overrules_polarity_unless_it_means_east(sf):
    assert "by trid=17" in right(sf, segy(DATA, **WHERE, trid=17), "polarity=y")
    assert sf.read("result").keys["component"] == "radial"
    east = DATA * np.sign(OFFSET)[:, None]
    assert not right(sf, segy(east, **WHERE, trid=17), "polarity=y components=h1:17")
    words = {word: np.tile(x, 2) for word, x in WHERE.items()}
    both = segy(np.r_[DEEP, east], **words, trid=np.repeat([15, 17], SX.size))
    assert not right(sf, both, "polarity=y trid=17")


def test_a_third_of_the_receivers_with_a_digit_too_many_are_named(sf):
    wild = np.where(np.arange(SX.size) % 3 == 1, 10, 1)
    words = {"sx": 5e5 + SX, "sy": 67e5, "gx": (5e5 + GX) * wild, "gy": 67e5 * wild}
    assert "gy=67000000" in right(sf, segy(DATA, **words), "east=500000 north=6700000")


def test_time_on_another_axis_is_named(sf):
    axes = [Axis(3, 0, 25, "r"), Axis(2), T]
    message = sf.refusal(STACK.removesuffix("segy=line"), Cube(np.ones((T.n, 2, 3)), axes))
    assert "time is on axis 3" in message


@pytest.mark.parametrize("feed", ["{} < d.rsf", "cat d.rsf | {}", "{} < other"])
def test_traces_on_standard_input_beside_segy_are_named(sf, feed):
    sf.in_process = False
    for name in "line", "other":
        (sf.folder / name).write_bytes(segy(DATA, **WHERE))
    sf.run(f"{feed.format(STACK)} > image.rsf", d=listed(DATA[:2]))
    assert ["standard input are not read" in line for line in sf.messages] == [True]


def test_other_input_beside_segy_is_left_unread_in_silence(sf):
    (sf.folder / "line").write_bytes(segy(DATA, **WHERE))
    assert sf.check(f"echo a list | {{ {STACK} > image.rsf; cat; }}") == "a list\n"
    assert not sf.messages
    sf.check(f"{STACK} < line > image.rsf")
    assert not sf.messages
