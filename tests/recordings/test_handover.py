"""One program tells the next all that it knew, so that any route gives one image."""

import numpy as np
import pytest

from slantwave import Axis, psccp, psrotate, read_traces
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from tests.recordings.files import WORDS, T, advice, listed, segy, table, traces_at

SX, GX = (x.ravel() for x in np.meshgrid(np.r_[-390:400:60.0], np.r_[-200:201:100.0]))
RADIAL = traces_at(SX, GX, gz=100, start=-0.08)
INLINE = RADIAL * np.sign(GX - SX)[:, None]
ROTATE = "sfpsrotate segy=h1.sgy h2=h2.sgy orient=90 tfile=head.rsf"
GRID = {"vp": 2000, "vs": 1000, "nz": 50, "dz": 10, "nx": 5, "ox": -50, "dx": 25}
STACK = "sfpsccp " + " ".join(f"{key}={value}" for key, value in GRID.items())
PLAIN = {"sx": SX, "gx": GX, "gelev": -100, "delrt": -80}


def rotated(sf, more="", **words):
    for name, data in ("h1", INLINE), ("h2", 0 * INLINE):
        (sf.folder / f"{name}.sgy").write_bytes(segy(data, **words))
    return sf(f"{ROTATE} {more}")


def windowed(cube, first):
    """As sfwindow f1= leaves it."""
    t, *rest = cube.axes
    return Cube(cube.data[..., first:], [t.window(first, t.n - first), *rest], cube.keys)


def assert_right(image):
    t = Axis(T.n, -0.08, T.d)
    truth = psccp(listed(RADIAL, t), head=table(sx=SX, gx=GX), rz=100, **GRID)
    np.testing.assert_allclose(image.data, truth.data, atol=1e-4)


def column(sf, word):
    return sf.read("head").data[:, WORDS[word][0]]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("", PLAIN),
        ("", PLAIN | {"delrt": -800, "tscalar": -10}),
        ("statics=n", PLAIN | {"sstat": 30}),
        ("ot=-0.08", PLAIN | {"delrt": 40}),
        ("statics=y", PLAIN | {"delrt": 0, "sstat": -30, "gstat": -20, "laga": 30}),
        ("scalco=-10", PLAIN | {"sx": 10 * SX, "gx": 10 * GX, "offset": 7}),
        ("words=gelev:-gelev,sx:189", PLAIN | {"gelev": 100, "sx": 0, "iline": SX}),
        ("", PLAIN | {"gx": 0, "offset": GX - SX}),
        ("sort=cmp", {"cdpx": (SX + GX) / 2, "offset": GX - SX, "gelev": -100, "delrt": -80}),
        ("elev=y datum=500", PLAIN | {"gelev": 400, "selev": 500}),
        ("words=selev:selev", PLAIN | {"selev": -5, "sdepth": 5}),
    ],
)
def test_the_table_holds_what_was_used_and_survives_windowing(sf, more, words):
    radial, raised = rotated(sf, more, **words), "sz=-10" * ("selev:selev" in more)
    assert sf.read("head").data.dtype == np.int32
    assert_right(sf(f"{STACK} head=head.rsf elev=y {raised}", windowed(radial, 15)))
    assert not sf.messages
    sf(f"{STACK} head=head.rsf elev=n", radial)
    assert not sf.messages


def test_the_files_own_headers_still_fit_the_windowed_output(sf):
    radial = windowed(rotated(sf, **PLAIN), 10)
    assert_right(sf(f"{STACK} head=h1.sgy elev=y", radial))


def test_a_file_that_was_windowed_keeps_its_axis_beside_the_table(sf):
    radial = windowed(rotated(sf, **PLAIN), 20)
    (sf.folder / "w.sgy").write_bytes(segy(radial.data, delrt=1000 * radial.axes[0].o))
    assert_right(sf(f"{STACK} segy=w.sgy head=head.rsf elev=y"))


@pytest.mark.parametrize(
    ("more", "words"),
    [("statics=y", {"delrt": 0, "gstat": -80}), ("", {"delrt": -800, "tscalar": -10})],
)
def test_the_times_survive_sfsegywrite(sf, madagascar, more, words):
    radial = rotated(sf, more, **PLAIN | words)
    sf.check("sfsegywrite < radial.rsf tfile=head.rsf tape=out.sgy", radial=radial)
    written = read_traces(sf.folder / "out.sgy", elev=True, statics=True)
    starts = written.t.o + written.survey.geometry().delay
    np.testing.assert_allclose(starts, -0.08, atol=0.0011)  # it cuts down to whole milliseconds


@pytest.mark.parametrize(("delrt", "first"), [(-80, 10), (0, 5)])
def test_lags_mean_the_same_after_a_window_and_a_rotation(tmp_path, delrt, first):
    head = table(**PLAIN | {"delrt": delrt, "laga": 80})
    h1 = Cube(INLINE, [Axis(T.n, delrt / 1000, T.d), Axis(SX.size)], {"delrtorigin": delrt / 1000})
    h1 = windowed(h1, first)
    radial = psrotate(h1, h2=0 * h1, head=head, orient=90, tfile=True)
    assert_right(psccp(radial, head=radial.tfile, elev=True, statics=True, **GRID))


def test_a_junk_delay_is_overruled_after_sfsegyread_too():
    radial, head = listed(RADIAL, Axis(T.n, 0.1, T.d)), table(**PLAIN | {"delrt": 100})
    assert_right(psccp(radial, head=head, words="delrt=-80", elev=True, **GRID))


def test_a_habit_is_named_before_it_is_handed_on_and_settles_its_own_word_alone(sf):
    radial = rotated(sf, sx=SX, gx=GX, delrt=-80, gwdep=100, sdepth=10, selev=-10)
    assert "twice" in sf.messages[0]
    command = f"{STACK} head=head.rsf elev=y sz=-10"
    sf(command, radial)
    assert_right(sf(f"{command} {advice(sf.messages[0], 'words')}", radial))


@pytest.mark.parametrize("dead", [0, 3])
@pytest.mark.parametrize("word", ["fldr", "gelev"])
def test_a_dead_channel_does_not_pair_h1_with_another_record(sf, word, dead):
    record, trid = np.repeat([1, 2, 3, 4], 2), np.tile([14, 13], 4)
    trid[dead] = 2
    data = record[:, None] * np.ones(T.n)
    (sf.folder / "a.sgy").write_bytes(segy(data, trid=trid, sx=10, gx=500, **{word: record}))
    radial = sf("sfpsrotate segy=a.sgy orient=90 tfile=head.rsf transverse=t.rsf")
    np.testing.assert_allclose(radial.data, sf.read("t").data, atol=1e-6)
    assert np.count_nonzero(radial.data[:, 0]) == 3


def test_components_whose_codes_belie_their_parameters_are_named(sf):
    for name, trid in ("h1", 13), ("h2", 14):
        (sf.folder / f"{name}.sgy").write_bytes(segy(INLINE, trid=trid, **PLAIN))
    sf(ROTATE)
    assert ["cross-line" in message for message in sf.messages] == [True, False]
    sf(f"{ROTATE} {advice(sf.messages[0], 'components')}")
    assert not sf.messages


def test_the_polarity_code_reverses_a_vertical_that_is_given_as_traces(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)[:, None]
    pulse, ray = ricker(T.values - 0.3, 12), turn + np.pi - np.radians(30)
    where = {"sx": 900 + 400 * np.sin(turn[:, 0]), "sy": 900 + 400 * np.cos(turn[:, 0])}
    held = {}
    for name, share in {"data": np.cos(ray), "h2": np.sin(ray), "z": 0 * ray - 1}.items():
        (tmp_path / name).write_bytes(segy(share * pulse, polarity=2, gx=900, gy=900, **where))
        held[name] = read_traces(tmp_path / name, areal=True)
    found = psrotate(held.pop("data"), **held, orient="auto", orientout=True).orientout
    assert np.asarray(found)[0, 2] == pytest.approx(30, abs=0.5)


def test_every_other_word_is_kept_and_the_axis_is_stated(sf):
    rotated(sf, **PLAIN, fldr=SX, year=2024, gstat=-12, cdpx=GX, xline=7)
    wanted = {"fldr": SX, "year": 2024, "gstat": -12, "cdpx": GX, "xline": 7, "trid": 17}
    for word, values in (wanted | {"ns": T.n, "dt": 8000, "delrt": -80}).items():
        np.testing.assert_array_equal(column(sf, word), values, word)


def test_a_text_table_escapes_the_files_scalars_and_is_handed_on(sf):
    rows = [f"{s + 0.25},{g + 0.25},-100,-80" for s, g in zip(SX, GX, strict=True)]
    (sf.folder / "t.csv").write_text("\n".join(["sx,gx,gelev,delrt", *rows]))
    words = {"sx": 1, "gx": 2, "scalco": -10, "scalel": -100, "tscalar": -10, "cdpx": 50}
    radial = rotated(sf, "head=t.csv", **words, gwdep=10_000)
    assert_right(sf(f"{STACK} ox=-49.75 head=head.rsf elev=y", radial))
    for word, value in {"scalco": -100, "cdpx": 500, "gwdep": 100, "offset": GX - SX}.items():
        np.testing.assert_array_equal(column(sf, word), value, word)


def test_feet_are_not_forgotten(sf):
    radial = rotated(sf, unit=2, **PLAIN)
    assert "in ft" in sf.refusal(f"{STACK} head=head.rsf elev=y unit=m", radial)
    (sf.folder / "t.csv").write_text("\n".join(["sx,gx", *map("{},{}".format, SX, GX)]))
    assert "in ft" in sf.refusal(f"{STACK} segy=h1.sgy head=t.csv elev=y unit=m")


def test_a_table_with_no_keys_reads_as_it_always_has(sf):
    radial = listed(RADIAL, Axis(T.n, -0.08, T.d))
    assert_right(sf(f"{STACK} head=h.rsf elev=y", radial, h=table(**PLAIN, trid=17)))


def test_depths_given_to_the_reader_reach_the_next_call(sf):
    rotated(sf, sx=SX, gx=GX, delrt=-80)
    h1 = read_traces(sf.folder / "h1.sgy", rz=100)
    radial = psrotate(h1, h2=sf.folder / "h2.sgy", orient=90, tfile=True)
    assert_right(psccp(radial, head=radial.tfile, elev=True, **GRID))


def test_the_depths_of_modelled_shots_are_not_lost_in_silence(sf):
    flat = Cube(np.array([300.0, 300]), [Axis(2, -1000, 2000)])
    shots = sf("sfpsmod vp=2000 vs=1000 nt=200 nh=5 dh=50 ns=9 os=-200 ds=50 rz=100", flat)
    sf(STACK, shots)
    image = sf(f"{STACK} {advice(sf.messages[0], 'rz')}", shots)
    assert not sf.messages
    assert image.data[2].argmax() == 30


def test_codes_are_named_as_the_refusal_advises(sf):
    words = {word: np.repeat(np.broadcast_to(x, SX.size), 3) for word, x in PLAIN.items()}
    three = np.stack([RADIAL, 0 * INLINE, INLINE], axis=1).reshape(-1, T.n)
    (sf.folder / "a.sgy").write_bytes(segy(three, **words, trid=np.tile([15, 16, 17], SX.size)))
    command = "sfpsrotate segy=a.sgy orient=0 tfile=head.rsf"
    radial = sf(f"{command} {advice(sf.refusal(command), 'components')}")
    assert_right(sf(f"{STACK} head=head.rsf elev=y", radial))


def test_each_component_has_its_own_weight_and_h1_is_not_h2(sf):
    for name, trwf, share in ("h1", 12, 0.6), ("h2", 14, 0.8):
        whole = np.rint(share * INLINE * 2**trwf)
        (sf.folder / f"{name}.sgy").write_bytes(segy(whole, code=3, trwf=trwf, **PLAIN))
    radial = sf(f"{ROTATE} orient={np.degrees(np.arcsin(0.6))}")
    np.testing.assert_allclose(radial.data, RADIAL, atol=2**-12)
    assert not column(sf, "trwf").any()
    sf(f"{ROTATE} h2=h1.sgy")
    assert "h1 itself" in sf.messages[0]
