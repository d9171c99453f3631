"""A model in SEG-Y or SU has each value at its own depth and place, or says what it lacks."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import slantwave
from slantwave import Axis, Cube, InputError, SlantwaveWarning, Volume, read_model
from slantwave.recordings import export
from slantwave.recordings.models import Site, field, volume
from tests.recordings import files as recorded
from tests.recordings.models.files import Z, followed, saved, segy, speed, su

X = 100 + 20.0 * np.arange(9)
VALUES = speed(Z.values, X)


def assert_right(model, x=X, z=Z.values, atol=0.01):
    np.testing.assert_allclose(model.sample(z, x), speed(z, x), atol=atol, rtol=0)


def refusal(path, **blanks):
    """The message that refuses a file, and the model that following it gives."""
    with pytest.raises(InputError) as refused:
        field("vp", path)
    return str(refused.value), field("vp", followed(refused.value, **blanks))


def on_line(azimuth, x, east=500_000.0, north=6_000_000.0):
    turn = np.radians(azimuth)
    return east + x * np.sin(turn), north + x * np.cos(turn)


HABITS = {
    "thousandths": segy(VALUES, cdpx=X),
    "whole metres": segy(VALUES, dt=5, gx=X),
    "sources alone": segy(VALUES, sx=100 * X, scalco=-100),
    "midpoints": segy(VALUES, sx=X - 30, gx=X + 30),
    "descending": segy(VALUES[::-1], cdpx=X[::-1]),
    "a dead trace": segy(VALUES * (X != 140)[:, None], cdpx=X, trid=1 + (X == 140)),
    "uneven": segy(speed(Z.values, X**2 / 100 - 50), cdpx=X**2 / 100 - 50),
    "SU's own axes": su(VALUES, dt=0, trid=130, d1=5, d2=20, f2=100),
    "SU with coordinates": su(VALUES, ">", d1=5, d2=20, gx=1000 * X, scalco=-1000),
    "SU from SEG-Y": su(VALUES, cdpx=X),
}


@pytest.mark.parametrize("content", HABITS.values(), ids=HABITS)
@pytest.mark.parametrize("name", ["v.sgy", "v.dat"])
def test_each_habit_gives_the_model(name, content):
    assert_right(field("vp", saved(name, content)))


@pytest.mark.parametrize(
    "content",
    [
        segy(VALUES, cdpx=X, delrt=-125, tscalar=-10),
        su(VALUES, d1=5, f1=-12.5, d2=20, f2=100),
    ],
    ids=["SEG-Y", "SU"],
)
def test_the_first_depth_is_heard(content):
    assert read_model(saved("v.sgy", content)).z == Axis(Z.n, -12.5, 5, "Depth")


def test_the_unit_of_the_binary_header_is_heard():
    model = read_model(saved("v.sgy", segy(VALUES, unit=2, cdpx=X)))
    assert (model.z.unit, model.x.unit) == ("ft", "ft")


@pytest.mark.parametrize("said", [{"trid": 25}, {"text": "INTERVAL VELOCITY, DEPTH DOMAIN"}])
def test_a_step_of_four_is_taken_if_the_file_says_depth(said):
    assert read_model(saved("v.sgy", segy(VALUES, dt=4000, cdpx=X, **said))).z.d == 4


@pytest.mark.parametrize(
    ("content", "cause", "step"),
    [
        (segy(VALUES, dt=4000, cdpx=X), "may be in time", 4),
        (segy(VALUES, "RMS VELOCITIES, TWT", cdpx=X), "is, by its text header, in time", 5),
        (su(VALUES, d1=0.005, d2=20, f2=100), "may be in time", 0.005),
        (segy(VALUES, dt=250, cdpx=X), "whole units or thousandths", 7),
        (segy(VALUES, dt=0, cdpx=X), "no depth step", 7),
    ],
    ids=range(5),
)
def test_a_doubtful_step_is_refused_until_it_is_stated(content, cause, step):
    message, model = refusal(saved("my model.sgy", content), DZ=7)
    assert cause in message
    assert model.z.d == step
    np.testing.assert_array_equal(model.values, VALUES)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ({}, "no positions"),
        ({"cdpx": X // 100 * 100}, "as gathers do"),
        ({"cdpx": X, "counit": 2}, "longitudes"),
    ],
)
def test_traces_with_no_place_are_refused_until_it_is_stated(words, cause):
    message, model = refusal(saved("v.sgy", segy(VALUES, **words)), X0=100, DX=20)
    assert cause in message
    assert_right(model)
    assert_right(read_model("v.sgy", o2=100, d2=20))


def test_traces_that_are_all_alike_need_no_place():
    model = field("vp", saved("v.sgy", segy(speed(Z.values, 0 * X))))
    np.testing.assert_array_equal(model.profile([50]), [2100])


def test_a_model_has_its_own_format_and_unit():
    wrong = bytearray(segy(VALUES / 1000, cdpx=X, unit=1))
    wrong[3225] = 1
    assert_right(read_model(saved("v.sgy", bytes(wrong)), format="ieee", unit="km/s"))


def test_the_advice_on_a_wrong_format_is_for_the_model():
    values = np.random.default_rng(0).uniform(1500, 4500, (X.size, 400)).astype(np.float32)
    with pytest.warns(SlantwaveWarning, match="for a model") as caught:
        field("vp", saved("v.sgy", segy(values, code=1, cdpx=X)))
    np.testing.assert_array_equal(field("vp", followed(caught[0].message)).values, values)


def test_a_key_that_is_not_used_is_named():
    saved("v.sgy", segy(VALUES, cdpx=X))
    with pytest.warns(SlantwaveWarning, match="no use for dz="):
        field("vp", saved("v.rsf", "in=v.sgy dz=10"))
    with pytest.raises(InputError, match="did you mean endian="):
        read_model("v.sgy", endain="big")


@settings(max_examples=20)
@given(st.floats(0, 360), st.floats(-300, 300), st.booleans(), st.randoms(use_true_random=True))
def test_a_section_lands_on_the_x_of_any_run_along_its_line(azimuth, start, backward, random):
    east, north = on_line(azimuth, X)
    order = random.sample(range(len(X)), len(X))
    words = {"cdpx": 100 * east[order], "cdpy": 100 * north[order], "scalco": -100}
    origin = dict(zip(("east", "north"), on_line(azimuth, start), strict=True))
    site = Site({"azimuth": azimuth + 180 * backward, **origin})
    path, x = saved("v.sgy", segy(VALUES[order], **words)), (X - start) * (-1 if backward else 1)
    for model in (field("vp", path, site), field("vp", read_model(path), site)):
        np.testing.assert_allclose(model.sample(Z.values, x), VALUES, atol=0.02, rtol=0)


def test_an_oblique_model_gives_the_image_of_the_same_model_on_the_traces_x():
    """The model starts 600 before the first source, from which the traces count x."""
    sx, gx = (each.ravel() for each in np.meshgrid([0.0, 100, 200], np.r_[-200:401:50.0]))
    (sx_, sy), (gx_, gy) = on_line(30, sx), on_line(30, gx)
    stations = {"sx": 100 * sx_, "sy": 100 * sy, "gx": 100 * gx_, "gy": 100 * gy, "scalco": -100}
    line = saved("line.sgy", recorded.segy(recorded.traces_at(sx, gx), **stations))
    x, z = Axis(31, -600, 50), Axis(25, 0, 25)
    vs, (east, north) = speed(0 * z.values, x.values) / 2, on_line(30, x.values)
    saved("vs.sgy", segy(vs, dt=25000, cdpx=100 * east, cdpy=100 * north, scalco=-100))
    grid = {"vp": 2000, "z": z, "x": Axis(5, 0, 50)}
    right = slantwave.psccp(line, vs=Cube(vs, [z, x]), **grid).data
    assert right.any()
    np.testing.assert_allclose(slantwave.psccp(line, vs="vs.sgy", **grid).data, right, atol=1e-3)


def test_a_section_that_cannot_be_matched_draws_a_message():
    east, north = on_line(30, X)
    path = saved("v.sgy", segy(VALUES, cdpx=east, cdpy=north))
    with pytest.warns(SlantwaveWarning, match="data have no place on the map") as caught:
        field("vp", path)
    assert_right(field("vp", followed(caught[0].message, DX=20, **{"0 ": "100 "})))
    with pytest.raises(InputError, match="runs toward azimuth 30"):
        field("vp", path, Site({"azimuth": 90, "east": 0, "north": 0}))
    with pytest.warns(SlantwaveWarning, match="to one side"):
        field("vp", path, Site({"azimuth": 30, "east": 0, "north": 0}))
    with pytest.warns(SlantwaveWarning, match="no northings"):
        field(
            "vp",
            saved("v.sgy", HABITS["thousandths"]),
            Site({"azimuth": 80, "east": 5, "north": 5}),
        )
    with pytest.warns(SlantwaveWarning, match="covers x from 100 to 260, and the data from 900"):
        field("vp", "v.sgy", Site(x=Axis(5, 900, 10)))


@pytest.mark.parametrize("azimuth", [90, 60])
def test_a_grid_of_traces_is_a_volume_on_the_map(azimuth):
    along, across = (each.ravel() for each in np.meshgrid(X, 25.0 * np.arange(7), indexing="ij"))
    east, north = np.add(on_line(azimuth, along, 0, 0), on_line(azimuth - 90, across, 0, 0))
    words = {"cdpx": 1000 * east, "cdpy": 1000 * north, "scalco": -1000}
    model = volume("dip", saved("v.sgy", segy(speed(Z.values, east, north), **words)))
    x, y = east.mean() + np.r_[-10:11:10], north.mean() + np.r_[-10:11:10]
    right = speed(Z.values, x, y[:, None])
    np.testing.assert_allclose(model.sample(Z.values, x, y), right, atol=0.01, rtol=0)


def test_lines_that_are_only_numbered_are_a_volume_once_their_steps_are_stated():
    y, x = (each.ravel() for each in np.meshgrid([0.0, 30, 60], X, indexing="ij"))
    path = saved("v.sgy", segy(speed(Z.values, x, y), iline=y / 30 + 1, xline=x / 20))
    with pytest.raises(InputError, match="o2=X0, d2=DX, o3=Y0, d3=DY"):
        read_model(path)
    model = read_model(path, o2=100, d2=20, d3=30)
    assert isinstance(model, Volume)
    np.testing.assert_array_equal(model.values, speed(Z.values, X, np.c_[0:61:30.0]))


@pytest.mark.parametrize("step", [0.05, 0.25, 4, 12.5])
@pytest.mark.parametrize(
    "line", [{}, {"azimuth": 200, "east": 5e5, "north": 6e6}], ids=["x", "map"]
)
def test_an_exported_model_reads_back(step, line):
    z, x = Axis(Z.n, -2.5, step, "Depth", "m"), Axis(X.size, 100, 20, "Position", "m")
    export(Cube(speed(z.values, X), [z, x], {"unit": "m/s", **line}), "v.sgy")
    model = read_model("v.sgy")
    assert (model.z, model.unit) == (z, "m/s")
    assert_right(model, z=z.values)
