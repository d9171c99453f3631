"""The readers that need only a path, and the calls on what they return."""

import copy

import numpy as np
import pytest

from slantwave import (
    Axis,
    Cube,
    Field,
    InputError,
    SlantwaveWarning,
    Traces,
    Volume,
    dacp,
    invray,
    psccp,
    psrotate,
    pssrmig,
    read_model,
    read_picks,
    read_traces,
    rsf,
)
from slantwave.angles import SurveyMigration
from slantwave.earth import Earth
from slantwave.inverse_rays import image_picks
from slantwave.surveys import Rotation
from tests.jobs import JOBS
from tests.recordings.files import T, listed, plane, segy, su, table, traces_at

SX, GX = (each.ravel() for each in np.meshgrid(np.r_[-400:401:40], np.r_[-200:201:50]))
GZ = 60 + GX / 10
WORDS = {"sx": 10 * SX, "gx": 10 * GX, "scalco": -10, "gelev": -GZ, "trid": 1}
Z, X = Axis(40, 200, 10), Axis(5, -50, 25)
IMAGE = {"vp": 2000, "vs": 1000, "z": Z, "x": X}
COMMAND = "vp=2000 vs=1000 nz=40 oz=200 dz=10 nx=5 ox=-50 dx=25 elev=y"


@pytest.fixture(scope="module")
def samples():
    return traces_at(SX, GX, gz=GZ)


@pytest.fixture(autouse=True)
def files(sf, samples, monkeypatch):
    (sf.folder / "line.sgy").write_bytes(segy(samples, **WORDS))
    (sf.folder / "line.dat").write_bytes(su(samples, "<", **WORDS))
    sf.write("line", listed(samples))
    sf.write("head", table(**WORDS))
    monkeypatch.chdir(sf.folder)


@pytest.mark.parametrize(
    ("path", "head"), [("line.sgy", None), ("line.dat", None), ("line.rsf", "head.rsf")]
)
def test_traces_come_with_their_times_and_their_stations(path, head, samples):
    traces = read_traces(path, head=head, elev=True, sz=5)
    at = traces.survey.geometry()
    assert traces.t == T
    np.testing.assert_array_equal(traces.data, samples)
    np.testing.assert_array_equal([at.sx, at.gx, at.sz, at.gz], [SX, GX, 5 + 0 * SX, GZ])
    assert repr(traces) == "189 traces, 189 of them live, on Time (n=150 o=0 d=0.008 s)"


def test_the_reader_warns_and_refuses_as_the_programs_do(sf, samples):
    with pytest.warns(SlantwaveWarning, match="elev=y"):
        read_traces("line.sgy")
    (sf.folder / "mixed.sgy").write_bytes(segy(samples, **WORDS | {"trid": 12 + SX % 80 / 40}))
    with pytest.raises(InputError, match="mixes components"):
        read_traces("mixed.sgy", elev="y")
    live = read_traces("mixed.sgy", trid=13, elev=True).survey.geometry().live
    np.testing.assert_array_equal(live, SX % 80 == 40)
    for path, cause in ("none.sgy", "cannot be read"), ("line.rsf", "give their headers as head="):
        with pytest.raises(InputError, match=cause):
            read_traces(path)


@pytest.mark.parametrize(
    ("call", "more", "words"), [(psccp, {"dip": 10}, "dip=10"), (pssrmig, {"nlag": 1}, "nlag=1")]
)
def test_a_segy_file_gives_the_program_s_image_by_every_route(call, more, words, sf):
    expected = sf(f"sf{call.__name__} segy=line.sgy {COMMAND} {words}")
    depths = Z.values[expected.data.argmax(axis=-1)].ravel()
    assert np.abs(depths - plane(X.values)).max() <= Z.d
    loaded = read_traces("line.sgy", elev=True)
    assert loaded.data.any()
    for image in (
        call(read_traces("line.sgy", elev=True), **IMAGE, **more),
        call(loaded, **IMAGE, **more),
        call("line.sgy", elev=True, **IMAGE, **more),
        call(segy="line.sgy", elev=True, **IMAGE, **more),
        call(read_traces("line.sgy", elev=False), elev=True, **IMAGE, **more),
    ):
        np.testing.assert_array_equal(image, expected)
        assert (image.axes, image.keys) == (expected.axes, expected.keys)


def test_traces_serve_an_operator_as_its_survey_and_its_data():
    traces = read_traces("line.sgy", elev=True)
    migration = SurveyMigration(traces, Earth(2000, 1000), traces.t, Z, Axis(1, 0, 25), X)
    expected = pssrmig(traces, **IMAGE, nlag=1)
    for image in (
        migration.image(traces.data),
        migration.image(traces),
        migration.image_stream(traces),
    ):
        np.testing.assert_array_equal(image, expected)
    assert Rotation(traces, traces.t, 30).model_shape == (2, 189, 150)
    assert repr(traces.survey).startswith("Survey of 189 traces, with x from -400 to 400")
    assert [axis.n for axis in migration.model_axes + migration.data_axes] == [40, 1, 5, 150, 189]
    assert "Trace (n=189" in repr(migration)


def test_a_call_sees_what_was_changed():
    traces = read_traces("line.sgy", elev=True)
    image = psccp(traces, **IMAGE, dip=10).data
    traces.data *= 2
    copy.deepcopy(traces).data[:] = 0
    np.testing.assert_allclose(psccp(traces, **IMAGE, dip=10), 2 * image, atol=1e-30)
    traces.data, traces.t = traces.data[:, 10:], T.window(10, T.n - 10)
    np.testing.assert_allclose(psccp(traces, **IMAGE, dip=10), 2 * image, atol=1e-3)
    traces.survey = traces.survey.lowered(100, 100)
    assert (psccp(traces, **IMAGE, dip=10).argmax(axis=1) > image.argmax(axis=1) + 8).all()
    traces.data = traces.data[1:]
    with pytest.raises(InputError, match="the survey and t need"):
        psccp(traces, **IMAGE)


def test_depths_that_are_given_twice_are_refused():
    with pytest.raises(InputError, match="once to read_traces"):
        psccp(read_traces("line.sgy", elev=True, rz=10), **IMAGE, rz=10)


def test_traces_are_a_pattern_to_model_and_a_survey_of_points(sf):
    traces = read_traces("line.sgy", elev=True)
    stack = f"sfpsccp segy=line.sgy {COMMAND}"
    modelled = psccp(psccp(traces, **IMAGE), vp=2000, vs=1000, adj=False, survey=traces)
    np.testing.assert_array_equal(modelled, sf(f"{stack} | {stack} adj=n"))
    expected = sf("sfdacp head=line.sgy elev=y vpvs=2 n1=2 o1=300 d1=100")
    np.testing.assert_array_equal(dacp(survey=traces, vpvs=2, n1=2, o1=300, d1=100), expected)


def test_rotated_traces_go_on_with_their_headers(sf, samples):
    turn, sign = np.radians(90 - 30), np.where(GX >= SX, 1, -1)[:, None]
    for name, share in ("h1", np.cos(turn)), ("h2", np.sin(turn)):
        (sf.folder / f"{name}.su").write_bytes(su(share * sign * samples, **WORDS))
    rotate = "sfpsrotate segy=h1.su h2=h2.su orient=30 tfile=t.rsf"
    sf.check(f"{rotate} > radial.rsf")
    expected = sf(f"sfpsccp head=t.rsf {COMMAND} dip=10 < radial.rsf")
    assert expected.max() > 0.9
    h1, h2 = (read_traces(f"{name}.su", elev=True) for name in ("h1", "h2"))
    angles = Cube(np.c_[np.unique(GX), [0] * 9, [30] * 9], [Axis(3), Axis(9)])
    for radial in (
        psrotate(h1, h2=h2, orient=30, tfile=True),
        psrotate("h1.su", h2="h2.su", orient=angles, tfile=True),
    ):
        image = psccp(radial, head=radial.tfile, elev=True, **IMAGE, dip=10)
        np.testing.assert_array_equal(image, expected)
        assert image.keys["component"] == "radial"


def test_a_cube_of_text_with_further_axes_and_falling_time_can_be_read_twice(sf):
    values = np.arange(24).reshape(2, 2, 2, 3)
    header = "n1=3 o1=0.2 d1=-0.1 n2=2 d2=50 n3=2 d3=25 n4=2 data_format=ascii_float in=a.rsf"
    (sf.folder / "a.rsf").write_text(" ".join(map(str, values.ravel())) + " " + header)
    traces = read_traces("a.rsf")
    streamed = psccp(traces, vp=2000, vs=1000, nz=9, dz=20)
    np.testing.assert_array_equal(traces.data, values.reshape(2, 4, 3)[..., ::-1])
    np.testing.assert_array_equal(psccp(traces, vp=2000, vs=1000, nz=9, dz=20), streamed)
    assert streamed.any()


def test_traces_of_one_s_own_must_fit_their_survey():
    survey = read_traces("line.sgy", elev=True).survey
    with pytest.raises(InputError, match="trace by time"):
        Traces(np.zeros((T.n, survey.count)), T, survey)


def test_a_model_is_a_field_or_a_volume_as_its_labels_say():
    z, x, y = Axis(3, 0, 10, "Depth", "m"), Axis(2, 0, 50, "X", "m"), Axis(4, 0, 5, "Y", "m")
    values = np.arange(24.0).reshape(4, 2, 3)
    rsf.write("turned.rsf", values[0].T, [x, z], {"unit": "m/s"})
    rsf.write("volume.rsf", values, [z, x, y])
    rsf.write("time.rsf", values[0], [Axis(3, 0, 0.004, "Time", "s"), x])
    field, volume = read_model("turned.rsf"), read_model("volume.rsf")
    assert (type(field), field.z, field.x, field.unit) == (Field, z, x, "m/s")
    np.testing.assert_array_equal(field.values, values[0])
    assert (type(volume), volume.y) == (Volume, y)
    np.testing.assert_array_equal(volume.values, values)
    with pytest.raises(InputError, match="must be in depth"):
        read_model("time.rsf")


def test_a_text_file_of_picks_gives_the_program_s_points_and_map(sf):
    rows = JOBS["sfinvray"][1].data.astype(float)
    rows[7, 5] = -999
    lines = [f"L{line:.0f},{','.join(map(str, rest))}" for line, *rest in rows.tolist()]
    (sf.folder / "p.csv").write_text("\n".join(["line,sx (m),sy,rx,ry,twt (ms)", *lines]))
    expected = sf("sfinvray picks=p.csv null=-999 vel=1000 surface=map.rsf")

    picks = read_picks("p.csv", null=-999)
    np.testing.assert_array_equal(picks["t"], np.delete(rows[:, 5], 7) / 1000)
    for points in (
        invray(picks, 1000, surface=True, verb=False),
        invray("p.csv", null=-999, vel=1000, surface=True, verb=False),
    ):
        np.testing.assert_array_equal(points.data, expected.data, strict=True)
        np.testing.assert_array_equal(points.surface, sf.read("map"))
        assert (points.keys["line3"], points.surface.axes) == (
            expected.keys["line3"],
            sf.read("map").axes,
        )
    np.testing.assert_array_equal(np.float32(image_picks(picks, 1000).points), expected)


def test_a_horizon_and_a_projection_may_be_named_by_numbers(sf):
    (sf.folder / "p.csv").write_text("lon,lat,t,horizon\n3,45,1.5,1\n3,45,2.5,2\n")
    picks = read_picks("p.csv", horizon=2, crs=32631)
    assert (picks["t"].tolist(), picks["row"].tolist()) == ([2.5], [1])
    assert picks["sx"] == pytest.approx(500_000)  # the zone's central meridian
