"""A header word that would change the image is used or named, and the advice given is right."""

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.conversion.references import peak_depths
from tests.recordings.files import T, listed, plane, table, traces_at

SX, OFFSET = (x.ravel() for x in np.meshgrid(np.r_[-400:401:25.0], np.r_[-290:301:25.0]))
GX, DATA = SX + OFFSET, traces_at(SX, SX + OFFSET)
WORDS = {"sx": SX, "gx": GX, "trid": 1}
Z, X = Axis(50, 0, 10), Axis(5, -50, 25)
MODEL = "vp=2000 vs=1000 nz=50 dz=10 nx=5 ox=-50 dx=25 head=h.rsf"
STACK, MIGRATE = f"sfpsccp {MODEL} dip=10", f"sfpssrmig {MODEL} nlag=1 fmax=20 margin=100"
each_program = pytest.mark.parametrize("command", [STACK, MIGRATE], ids=["stack", "migration"])


def right_image(sf, command, data=DATA, **words):
    """The messages of a run that must put the plane at its depth."""
    image = sf(command, listed(data), h=table(**words)).data.reshape(X.n, Z.n)
    np.testing.assert_allclose(peak_depths(image, Z), plane(X.values), atol=3)
    if command.startswith("sfpsccp"):
        assert image[X.n // 2].max() == pytest.approx(1, abs=0.02)  # there it is on a sample
    return "\n".join(sf.messages)


def messages(sf, command, data=DATA, **words):
    sf(command, listed(data), h=table(**words))
    return "\n".join(sf.messages)


@each_program
def test_each_trace_starts_at_its_own_delay(sf, command):
    delrt = np.where(SX > 0, 100, 0)
    data = traces_at(SX, GX, start=delrt / 1000)
    assert not right_image(sf, command, data, **WORDS, delrt=delrt)


def test_auxiliary_traces_are_dropped_and_components_kept_apart(sf):
    data = np.r_[DATA, 50 * np.ones_like(DATA)]
    words = {"sx": np.tile(SX, 2), "gx": np.tile(GX, 2)}
    assert not right_image(sf, STACK, data, **words, trid=np.repeat([1, 6], SX.size))
    mixed = words | {"trid": np.repeat([14, 12], SX.size)}
    assert "take one with trid=" in sf.refusal(STACK, listed(data), h=table(**mixed))
    assert not right_image(sf, f"{STACK} trid=14", data, **mixed)


def test_a_station_with_no_position_is_left_out_and_does_not_turn_the_line(sf):
    east, north = np.sin(np.pi / 3), np.cos(np.pi / 3)
    words = {"sx": 5e5 + east * SX, "sy": 67e5 + north * SX, "gx": 5e5 + east * GX}
    words = {word: 100 * values for word, values in (words | {"gy": 67e5 + north * GX}).items()}
    words["gx"][7] = words["gy"][7] = 0
    said = right_image(sf, f"{STACK} east=500000 north=6700000", **words, scalco=-100)
    assert f"1 of {SX.size} traces (the first is trace 7" in said
    assert float(sf.read("result").keys["azimuth"]) == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize("station", ["sx", "gx"])
def test_one_station_and_the_offset_are_enough(sf, station):
    assert not right_image(sf, STACK, offset=OFFSET, **{station: WORDS[station]})


def test_a_scalar_of_the_wrong_sign_is_named_and_corrected(sf):
    words = {"sx": 100 * SX, "gx": 100 * GX, "offset": OFFSET, "scalco": 100}
    assert "scalco=-100 is used" in right_image(sf, STACK, **words)
    assert not right_image(sf, f"{STACK} scalco=-100", **words)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ({"offset": OFFSET / 0.3048}, "in feet"),
        ({"sx": 7 * SX, "gx": 7 * GX, "scalco": -7}, "no power of ten"),
        ({"gwdep": 100}, "give rz="),
    ],
)
def test_doubtful_words_are_named(sf, words, cause):
    assert cause in right_image(sf, STACK, **(WORDS | words))


@pytest.mark.parametrize("counit", [0, 3])
def test_degrees_are_refused_whether_or_not_counit_says_so(sf, counit):
    words = {"sx": 1e4 * (3 + SX / 55_600), "gx": 1e4 * (3 + GX / 55_600), "sy": 6e5, "gy": 6e5}
    head = table(**words, scalco=-10_000, counit=counit, offset=OFFSET)
    assert "longitude" in sf.refusal(STACK, listed(DATA), h=head)


def test_a_table_of_another_shape_is_named(sf):
    rows = table(**WORDS).data
    assert "transposed" in sf.refusal(
        STACK, listed(DATA), h=Cube(rows.T, [Axis(SX.size), Axis(91)])
    )
    cube = Cube(DATA.reshape(24, 33, -1), [T, Axis(33), Axis(24)])
    swapped = Cube(rows.reshape(33, 24, 91), [Axis(91), Axis(24), Axis(33)])
    assert "33 x 24 but" in sf.refusal(STACK, cube, h=swapped)


def test_depths_in_the_headers_are_used_or_named(sf):
    data, words = traces_at(SX, GX, 6, 100), WORDS | {"gelev": -1000, "sdepth": 60, "scalel": -10}
    assert "receivers at z=100, by gelev" in messages(sf, STACK, data, **words)
    assert not right_image(sf, f"{STACK} elev=y", data, **words)
    assert not right_image(sf, f"{STACK} sz=6 rz=100", data, **words)
    assert not messages(sf, f"{STACK} elev=n", data, **words)


@each_program
def test_nodes_at_unequal_depths_under_irregular_shots(sf, command):
    rng = np.random.default_rng(1)
    shots, nodes = np.sort(rng.uniform(-700, 700, 120)).round(), np.r_[-400:401:100.0]
    sx, gx = (each.ravel() for each in np.meshgrid(shots, nodes))
    gz = rng.uniform(40, 140, nodes.size).round().repeat(shots.size)
    image = sf(
        f"{command} elev=y", listed(traces_at(sx, gx, 0, gz)), h=table(sx=sx, gx=gx, gelev=-gz)
    )
    depths = peak_depths(image.data.reshape(X.n, Z.n), Z)
    np.testing.assert_allclose(depths, plane(X.values), atol=Z.d / 2)
    assert not sf.messages


@each_program
def test_stations_on_hills_under_a_datum(sf, command):
    selev, gelev = (np.rint(250 + 30 * np.sin(x / 150)) for x in (SX, GX))
    data = traces_at(SX, GX, 300 - selev + 10, 300 - gelev)
    words = WORDS | {"selev": selev, "gelev": gelev, "sdepth": 10}
    assert not right_image(sf, f"{command} elev=y datum=300", data, **words)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{STACK} vp=2 vs=1", "one unit"),
        (f"{MIGRATE} vp=2 vs=1", "one unit"),
        (f"{STACK} vp=2e6 vs=1e6", "one unit"),
        (f"{MIGRATE} vp=2e6 vs=1e6", "one unit"),
        (f"{STACK} nz=10", "the image is empty"),
    ],
)
def test_an_empty_image_says_why(sf, command, cause):
    data = np.where(T.values > 0.45, DATA, 0)
    sf.run(f"{command} < d.rsf > image.rsf", d=listed(data), h=table(**WORDS))
    assert cause in "\n".join(sf.messages)


@each_program
def test_the_wrong_polarity_is_named_and_the_right_one_images(sf, command):
    inline = DATA * np.sign(OFFSET)[:, None]
    assert "give polarity=y" in messages(sf, command, inline, **WORDS)
    assert not right_image(sf, f"{command} polarity=y", inline, **WORDS)
    assert "give polarity=n" in messages(sf, f"{command} polarity=y", **WORDS)
