"""segyio finds each sample of an exported SEG-Y file at its depth and its place."""

from dataclasses import replace

import numpy as np
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st
from segyio import su

from slantwave import Axis, Cube, Field, InputError, SlantwaveWarning, Volume, export, rsf
from tests.recordings.exports.cubes import PLACE, UTM, X, Y, Z, height, on_map, ones, volume


@pytest.fixture
def written(tmp_path):
    def write(cube, **keys):
        export(cube, tmp_path / "a.sgy", **keys)
        return segyio.open(tmp_path / "a.sgy", strict=False)

    return write


def places(file, east=su.cdpx, north=su.cdpy):
    scalar = file.attributes(su.scalco)[:].astype(float)
    factor = np.where(scalar < 0, -1 / scalar, scalar)
    return factor * (file.attributes(east)[:] + 1j * file.attributes(north)[:])


def axes(label, origins, steps):
    signs = st.sampled_from([1, -1])
    build = lambda n, o, d, sign: Axis(n, o, sign * d, label, "m")  # noqa: E731
    return st.builds(build, st.integers(2, 4), st.sampled_from(origins), steps, signs)


DEPTHS = axes("Depth", [0, -250, 400.5, 12.25, 3000], st.sampled_from([0.5, 2.5, 10, 32]))
STEPS = st.floats(1, 100)


@settings(max_examples=30)
@given(DEPTHS, axes("X", [0, -812.5], STEPS), axes("Y", [0, 33.3], STEPS), st.floats(0, 360))
def test_every_sample_of_any_volume_is_at_its_depth_and_place(written, z, x, y, azimuth):
    place = PLACE | {"azimuth": azimuth}
    with written(volume(z, x, y, place)) as file:
        np.testing.assert_allclose(file.samples, np.sort(z.values), atol=1e-9)
        expected = height(places(file), **place)[:, None] + file.samples
        # Northings leave room for centimetres, and the plane rises by 1 + pi for each.
        np.testing.assert_allclose(file.trace.raw[:], expected, atol=0.005 * (1 + np.pi) + 1e-3)
        assert segyio.tools.cube(file).shape == (y.n, x.n, z.n)


def test_the_bytes_are_where_the_standard_has_them(written, tmp_path):
    written(volume(), crs=UTM).close()
    raw = (tmp_path / "a.sgy").read_bytes()

    def word(byte, size=2):
        return int.from_bytes(raw[byte - 1 : byte - 1 + size], signed=True)

    assert [word(byte) for byte in (3217, 3221, 3225, 3255, 3501)] == [10000, 5, 5, 1, 0x100]
    assert [word(3600 + byte) for byte in (29, 71, 109, 115, 117)] == [25, -100, 400, 5, 10000]
    first = 100 * on_map(X.o, Y.o, **PLACE)
    assert [word(3600 + byte, 4) for byte in (21, 181, 185)] == [
        1,
        round(first.real),
        round(first.imag),
    ]
    text = raw[:3200].decode("cp037")
    for phrase in "Depth: 5 samples from 400 by 10 m", "181-184", UTM, "UTM zone 31N", "azimuth 60":
        assert phrase in text


def test_a_model_needs_no_labels(written, caplog):
    z, x, values = Axis(2, 0, 20), Axis(3, 100, 50), 1500 + np.arange(12).reshape(2, 3, 2)
    for model in Field(values[0], z, x), Volume(values, z, x, Axis(2, 0, 25)):
        with written(model) as file:
            assert (file.trace[2].tolist(), places(file)[2]) == ([1504, 1505], 200)
    assert not caplog.text


def test_a_title_stays_text_and_no_path_is_written(written, tmp_path):
    rsf.write(tmp_path / "a.rsf", volume(), keys={"title": "Süd \u202e{0}%s " * 80}, packed=True)
    with written(tmp_path / "a.rsf") as file:
        text = file.text[0].decode("ascii")
    assert [text[80 * card : 80 * card + 3] for card in range(40)] == [
        f"C{card:2}" for card in range(1, 41)
    ]
    assert "S?d ?{0}%s" in text
    assert tmp_path.name not in text


@pytest.mark.parametrize(
    ("z", "samples", "system"),
    [
        (Axis(3, 40000, 10, "Depth", "ft"), [40000, 40010, 40020], 2),
        (Axis(3, 0.4, 0.0125, "Depth", "km"), [400, 412.5, 425], 1),
        (Axis(3, -0.1, 0.004, "Time", "s"), [-100, -96, -92], 0),
        (Axis(3, 100, 0.25, "TWT", "ms"), [100, 100.25, 100.5], 0),
    ],
)
def test_each_unit_reads_back_in_metres_feet_or_milliseconds(written, z, samples, system):
    with written(ones(z, Axis(2, 1, 0.5, "Position"))) as file:
        np.testing.assert_allclose(file.samples, samples)
        assert file.bin[segyio.BinField.MeasurementSystem] == system
        assert file.header[0][su.trid] == (25 if system else 1)
        np.testing.assert_allclose(
            places(file), np.array([1, 1.5]) * (1000 if z.d == 0.0125 else 1)
        )


@pytest.mark.parametrize(
    "z", [Axis(40, 0, 50), Axis(40, 4000, -100), Axis(40, 0.1, 0.1, unit="km")]
)
def test_a_step_past_sixteen_bits_is_cut_into_equal_parts(z, written):
    model = Cube(z.values + np.zeros((2, 1)), [replace(z, label="Depth"), Axis(2, 0, 1, "x")])
    with written(model) as file:
        depths = np.sort(z.values) * (1000 if z.unit else 1)
        np.testing.assert_allclose(file.samples[:: len(file.samples) // 39], depths)
        np.testing.assert_allclose(file.trace[0] * (1000 if z.unit else 1), file.samples, 1e-6)


@pytest.mark.parametrize("z", [Axis(400, 0, 0.3048), Axis(40, 4000.25, 10), Axis(400, 0, 100 / 3)])
def test_an_axis_past_sixteen_bits_is_refused_with_a_command_that_mends_it(
    z, written, sf, madagascar
):
    model = Cube(z.values + np.zeros((2, 1)), [replace(z, label="Depth"), Axis(2, 0, 1, "x")])
    with pytest.raises(InputError, match="resample with") as refusal:
        written(model)
    assert not list(sf.folder.iterdir())
    with written(sf(str(refusal.value).partition("resample with ")[2], model)) as file:
        np.testing.assert_allclose(
            file.trace[0] * (1000 if z.unit else 1), file.samples, 1e-5, 1e-3
        )
        assert file.trace[0][-1] > z.last - z.d


@pytest.mark.parametrize(
    ("second", "offsets", "remark"),
    [
        (Axis(3, -100, 100, "Offset", "m"), [-100, 0, 100], ""),
        (Axis(3, -10, 5, "Aperture angle", "degrees"), [-10, -5, 0], ""),
        (Axis(3, 0, 2.5, "Angle", "degrees"), [0, 25, 50], "Angle in degrees times 10"),
        (Axis(3, 0.5, 1, "Offset", "m"), [5, 15, 25], "times 10"),
        (Axis(3, 0, 12.4, "Subsurface offset", "m"), [0, 12, 25], "rounded"),
    ],
)
def test_gathers_have_their_offsets_or_angles(written, caplog, second, offsets, remark):
    data = np.arange(12.0).reshape(4, 3, 1) + np.zeros(Z.n)
    with written(Cube(data, [Z, second, X], PLACE)) as file:
        assert file.offsets.tolist() == offsets
        assert segyio.tools.cube(file)[0, 2, 1, 0] == data[2, 1, 0]
        np.testing.assert_allclose(places(file)[::3], on_map(X.values, 0, **PLACE), 0, 0.01)
        assert remark in file.text[0].decode()
    assert remark in caplog.text if remark else not caplog.text


def test_a_line_that_was_cut_from_a_volume_keeps_its_place(written, sf, madagascar):
    for window, x, y in ("n3=1 f3=1", X.values, Y.values[1]), ("n2=1 f2=2", X.values[2], Y.values):
        with written(sf(f"sfwindow {window}", volume())) as file:
            np.testing.assert_allclose(places(file), on_map(x, y, **PLACE), 0, 0.01)


@pytest.mark.parametrize(
    ("second", "third", "sx", "gx"),
    [
        ("Offset", "Shot", [0, 0, 25, 25], [100, 150, 125, 175]),
        ("Half-offset", "Midpoint", [-100, -150, -75, -125], [100, 150, 125, 175]),
    ],
)
def test_a_cube_of_traces_has_its_stations(written, second, third, sx, gx):
    cube = ones(Axis(4, 0, 0.004, "Time"), Axis(2, 100, 50, second), Axis(2, 0, 25, third))
    with written(cube) as file:
        assert places(file, su.sx, su.sy).tolist() == sx
        assert places(file, su.gx, su.gy).tolist() == gx
        assert file.attributes(su.offset)[:].tolist() == np.subtract(gx, sx).tolist()


def test_axes_of_line_numbers_keep_their_numbers(written):
    axes = Axis(3, 300, 1, "Crossline"), Axis(2, 100, 1, "Inline")
    with written(ones(Z, *axes)) as file:
        assert (file.ilines.tolist(), file.xlines.tolist()) == ([100, 101], [300, 301, 302])
        assert file.attributes(su.cdp)[:].tolist() == [1, 2, 3, 4, 5, 6]
        assert not file.attributes(su.cdpx)[:].any()


@pytest.mark.parametrize("counted", [Axis(3, 1, 1, "Trace"), Axis(3)])
def test_traces_that_are_only_counted_get_no_coordinates(written, counted):
    with pytest.warns(SlantwaveWarning, match="no coordinates"):
        file = written(ones(Z, counted))
    with file:
        assert not file.attributes(su.cdpx)[:].any()
    with written(ones(Z, counted), label2="Position") as file:
        assert places(file).tolist() == counted.values.tolist()


@pytest.mark.parametrize(
    ("cube", "keys", "cause"),
    [
        (ones(X, Y), {}, "for a map, end the name in .tif"),
        (ones(X, Z), {}, "sftransp"),
        (ones(Axis(91), Axis(4)), {}, "only counts"),
        (ones(Axis(2), Axis(4), columns="x,y"), {}, "table"),
        (ones(Z, X), {"east": 3e9}, "overflows"),
        (ones(Z, X), {"unit2": "km"}, "is in m but"),
        (ones(Z, X), {"crs": "EPSG:4326"}, "no projection"),
        (ones(Z, X), {"crs": "EPSG:2263"}, "foot"),
        (ones(Z, X), {"crs": "nowhere"}, "not known"),
        (ones(Z, X), {"csr": UTM}, "did you mean crs="),
        (ones(Z, X) * np.nan, {}, "not finite"),
    ],
)
def test_what_seg_y_cannot_hold_is_refused_and_an_earlier_file_stays(cube, keys, cause, tmp_path):
    (path := tmp_path / "a.sgy").write_text("earlier")
    with pytest.raises(InputError, match=cause):
        export(cube, path, **keys)
    assert {file: file.read_text() for file in tmp_path.iterdir()} == {path: "earlier"}
