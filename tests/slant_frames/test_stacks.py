"""sfslantfd zo=y reads a stack by its headers, and migrates it as it does the cube."""

import numpy as np
import pytest

from slantwave import Axis, read_traces, slantfd
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from tests.recordings.files import T, listed, segy, table

X = Axis(48, 1000, 12.5)
MIGRATE = "sfslantfd mode=migrate zo=y vel=2000 nz=45 dz=10 fmax=30"


def echoes(x, z=0.0, start=0.0):
    """The diffraction of a point at x = 1300 and z = 300."""
    return np.float32(ricker(T.values - (np.hypot(x - 1300, 300 - z) / 1000 - start)[:, None], 10))


def migrated(sf, data, more="", **words):
    (sf.folder / "stack.sgy").write_bytes(segy(data, **words))
    return sf(f"{MIGRATE} segy=stack.sgy {more}")


def misfit(sf, image):
    expected = sf(MIGRATE, Cube(echoes(X.values), [T, X])).data
    return np.abs(image.data - expected).max() / np.abs(expected).max()


@pytest.mark.parametrize("words", [["cdpx"], ["sx", "gx"], ["gx"]])
def test_a_stack_in_any_order_is_the_cube(sf, words):
    x = np.random.default_rng(0).permutation(X.values)
    image = migrated(sf, echoes(x), **dict.fromkeys(words, 10 * x), scalco=-10)
    assert not sf.messages
    assert image.axes[1] == Axis(X.n, X.o, X.d, "Position", "m")
    assert misfit(sf, image) < 1e-6


def test_rounded_coordinates_on_an_oblique_line_keep_their_place(sf):
    east, north = 5e5 + 0.6 * X.values, 67e5 + 0.8 * X.values
    image = migrated(sf, echoes(X.values), "east=500000 north=6700000", cdpx=east, cdpy=north)
    assert not sf.messages
    np.testing.assert_allclose(image.axes[1].values, X.values, atol=0.5)
    assert float(image.keys["azimuth"]) == pytest.approx(36.87, abs=0.05)
    assert misfit(sf, image) < 0.01


def test_each_trace_starts_at_its_own_delay(sf):
    delrt = np.arange(X.n) % 5 * 13
    data = echoes(X.values, start=delrt / 1000)
    assert misfit(sf, migrated(sf, data, cdpx=10 * X.values, scalco=-10, delrt=delrt)) < 0.01


def test_uneven_traces_are_interpolated_and_missing_ones_are_zero(sf):
    x = X.values + 4 * np.sin(np.linspace(0, 3 * np.pi, X.n))
    image = migrated(sf, echoes(x), cdpx=100 * x, scalco=-100)
    assert "interpolated" in sf.messages[0]
    assert misfit(sf, image) < 0.05  # a line through a 10 Hz wavelet, 9 ms a step, is out by 6%
    kept = np.arange(X.n) // 3 != 4
    image = migrated(sf, echoes(X.values)[kept], cdpx=10 * X.values[kept], scalco=-10)
    expected = sf(MIGRATE, Cube(echoes(X.values) * kept[:, None], [T, X]))
    np.testing.assert_allclose(image.data, expected.data, atol=1e-5)


def test_stations_under_the_top_are_brought_up_to_it(sf):
    flat = np.float32(ricker(T.values - (0.3 - X.values[:, None] % 50 / 1000), 10))
    words = {"cdpx": 10 * X.values, "scalco": -10, "scalel": -10, "gelev": -10 * (X.values % 50)}
    migrated(sf, flat, **words, sdepth=-words["gelev"])
    assert "give elev=y" in sf.messages[0]
    image = migrated(sf, flat, "elev=y", **words, sdepth=-words["gelev"])
    assert (image.data[10:-10].argmax(axis=1) == 30).all()


def test_a_table_and_traces_from_python_do_as_well(sf):
    image = migrated(sf, echoes(X.values), cdpx=10 * X.values, scalco=-10)
    head = table(cdpx=10 * X.values, scalco=-10)
    by_table = sf(f"{MIGRATE} head=h.rsf", listed(echoes(X.values)), h=head)
    np.testing.assert_array_equal(by_table.data, image.data)
    options = {"mode": "migrate", "zo": True, "vel": 2000, "nz": 45, "dz": 10, "fmax": 30}
    for data in sf.folder / "stack.sgy", read_traces(sf.folder / "stack.sgy", sort="cmp"):
        np.testing.assert_array_equal(slantfd(data, **options).data, image.data)


def test_what_is_no_stack_is_named(sf):
    migrated(sf, echoes(X.values), sx=1000, gx=X.values, offset=X.values - 1000)
    assert "as in a shot" in sf.messages[0]
    assert "zo=y" in sf.refusal(f"{MIGRATE} segy=stack.sgy zo=n")
    (sf.folder / "stack.sgy").write_bytes(segy(echoes(X.values), cdpx=X.values // 50))
    assert "share a midpoint" in sf.refusal(f"{MIGRATE} segy=stack.sgy")
