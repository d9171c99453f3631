"""GDAL and xarray find each sample of an exported map or cube at its place."""

from dataclasses import replace

import numpy as np
import pytest
import rasterio
import xarray
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Cube, InputError, SlantwaveWarning, export
from tests.recordings.exports.cubes import PLACE, UTM, X, Y, Z, height, on_map, ones, plane, volume

SIGNS = st.sampled_from([1, -1])


def centres(file):
    rows, columns = np.indices(file.shape)
    east, north = rasterio.transform.xy(file.transform, rows.ravel(), columns.ravel())
    return (np.array(east) + 1j * np.array(north)).reshape(file.shape)


@pytest.mark.parametrize("ending", [".tif", ".nc"])
@settings(max_examples=15)
@given(st.sampled_from([0, 90, 90, 180, 270]) | st.floats(0, 360), SIGNS, SIGNS, st.booleans())
def test_gdal_places_every_cell_of_any_grid(tmp_path, ending, azimuth, east, north, is_turned):
    place, path = PLACE | {"azimuth": azimuth}, tmp_path / f"{azimuth}{east}{north}{ending}"
    cube = volume(Z, replace(X, d=east * X.d), replace(Y, d=north * Y.d), place)
    if is_turned:
        cube = Cube(cube.data.swapaxes(0, 1), [cube.axes[n] for n in (0, 2, 1)], place)
    export(cube, path, crs=UTM)
    with rasterio.open(path) as file:
        assert file.crs == UTM
        expected = height(centres(file), **place) + Z.values[:, None, None]
        np.testing.assert_allclose(file.read(), expected, atol=1e-6)
        if ending == ".tif":
            assert file.transform.a > 0 > file.transform.e
            assert file.transform.is_rectilinear or azimuth % 90
            assert file.descriptions[1] == "Depth 410 m"


@pytest.mark.parametrize("ending", [".tif", ".nc"])
def test_kilometres_become_the_metres_of_the_projection_and_gaps_are_nodata(ending, tmp_path):
    axes = Axis(3, 500, 0.1, "x", "km"), Axis(2, 6700, 0.1, "y", "km")
    keys = {"empty": -1, "unit": "km", "crs": UTM}
    export(Cube(np.float32([[1, 2, 3], [4, -1, 6]]), axes, keys), path := tmp_path / f"a{ending}")
    with rasterio.open(path) as file:
        assert next(file.sample([(500200, 6700000)])) == 3
        assert file.read(1, masked=True).mask.tolist() == [[False, True, False], [False] * 3]
        assert file.units == ("km",)


def test_a_map_with_no_projection_says_so(tmp_path, caplog):
    export(plane(), tmp_path / "a.tif")
    assert "crs=" in caplog.text
    caplog.clear()
    export(plane(), tmp_path / "a.tif", crs=rasterio.CRS.from_string(UTM).to_wkt())
    assert not caplog.text
    with rasterio.open(tmp_path / "a.tif") as file:
        assert file.crs == UTM


def test_another_projection_than_the_headers_draws_a_warning(tmp_path):
    export(ones(X, Y, crs=UTM), tmp_path / "a.tif", crs=32631)
    with pytest.warns(SlantwaveWarning, match="nothing is reprojected"):
        export(ones(X, Y, crs=UTM), tmp_path / "a.tif", crs=32632)


def test_a_section_is_no_map(tmp_path):
    with pytest.raises(InputError, match="holds maps"):
        export(ones(Z, X), tmp_path / "a.tif")


def test_a_line_and_a_turned_grid_have_eastings_and_northings(tmp_path):
    export(ones(Z, X, **PLACE), tmp_path / "line.nc")
    line = xarray.load_dataarray(tmp_path / "line.nc")
    np.testing.assert_allclose(line.easting + 1j * line.northing, on_map(X.values, 0, **PLACE))
    assert line.Depth.attrs.items() >= {"units": "m", "positive": "down"}.items()

    export(volume(), tmp_path / "grid.nc")
    grid = xarray.load_dataarray(tmp_path / "grid.nc")
    expected = height(grid.easting.values + 1j * grid.northing.values, **PLACE) + 420
    np.testing.assert_allclose(grid.sel(Depth=420), expected, atol=1e-6)


@settings(max_examples=10)
@given(st.lists(st.text(max_size=4) | st.sampled_from(["x", "a/b", "crs"]), min_size=1, max_size=3))
def test_any_labels_and_keys_leave_the_samples_and_axes_of_netcdf_alone(tmp_path, labels):
    axes = [Axis(2 + number, 5, -0.5, label) for number, label in enumerate(labels)]
    keys = {"scale_factor": 3, "_FillValue": 1, "label": labels[0], "title": "12", "nref": 4}
    export(cube := ones(*axes, **keys), tmp_path / "a.nc")
    array = xarray.load_dataarray(tmp_path / "a.nc")
    back = Cube.from_xarray(array)
    np.testing.assert_array_equal(back.data, cube.data)
    assert [(a.n, a.o, a.d) for a in back.axes] == [(a.n, a.o, a.d) for a in axes]
    assert (array.title, array.nref, array.rsf_scale_factor) == ("12", 4, 3)


def test_a_table_has_a_variable_for_each_column(tmp_path):
    keys = {"columns": "line,x,t", "unit": "m", "line7": "EW-12"}
    rows = Cube([[7, 512345.125, 2.5], [8, 512346.0, 2.6]], [Axis(3), Axis(2)], keys)
    export(rows, tmp_path / "a.nc")
    table = xarray.load_dataset(tmp_path / "a.nc")
    assert table.x.values.tolist() == [512345.125, 512346]
    assert (table.x.units, table.t.units) == ("m", "s")
    assert table.line_name.values.tolist() == ["EW-12", "8"]


def test_complex_samples_have_a_variable_for_each_part(tmp_path):
    export(Cube([1 + 2j, 3j], [Axis(2, 0, 5, "Frequency", "Hz")]), tmp_path / "a.nc")
    parts = xarray.load_dataset(tmp_path / "a.nc")
    assert (parts.data_real + 1j * parts.data_imag).values.tolist() == [1 + 2j, 3j]
