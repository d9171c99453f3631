"""A cube as an array, as a model, and as xarray's."""

import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, Cube, Earth, InputError, Volume, ricker
from slantwave.angles import AngleTransform

Z, X = Axis(3, 0, 100, "Depth", "m"), Axis(2, 50, 25, "Position", "m")
VALUES = np.array([[1500.0, 2000, 2500], [1600, 2100, 2600]])


@pytest.fixture
def cube():
    return Cube(VALUES.copy(), [Z, X], {"label": "Vp", "unit": "m/s"})


def test_arithmetic_keeps_the_axes_and_all_else_gives_an_array(cube):
    for result, values in (1 / cube, 1 / VALUES), (np.sqrt(cube) - cube, VALUES**0.5 - VALUES):
        assert (result.axes, result.keys) == (cube.axes, cube.keys)
        np.testing.assert_array_equal(result.data, values)
    assert (cube.shape, len(cube), cube.max(), np.mean(cube)) == ((2, 3), 2, 2600, 2050)
    for array in cube[0], cube.T, cube > 2000, cube == 2000, np.asarray(cube), cube @ np.ones(3):
        assert type(array) is np.ndarray
    same = cube
    cube *= 2
    cube[0] = 0
    assert cube is same
    np.testing.assert_array_equal(cube.data, VALUES * [[0], [2]])
    assert repr(cube) == "Cube of Vp on Depth (n=3 o=0 d=100 m) x Position (n=2 o=50 d=25 m)"


def test_a_cube_is_still_a_key_and_can_be_copied(cube):
    for other in copy.deepcopy(cube), pickle.loads(pickle.dumps(cube)):
        np.testing.assert_array_equal(other, cube)
        assert {cube: 1, other: 2}[cube] == [other, cube].index(cube) == 1


def test_cubes_on_other_grids_are_not_combined_or_operated_on(cube):
    deeper = Cube(VALUES, [Axis(3, 100, 100), X])
    square, across = Cube(np.eye(3), [Z, replace(Z, label="X")]), replace(Z, label="X")
    for one, other in [
        (cube, deeper),
        (cube, Cube(VALUES, [replace(Z, unit="km"), X])),
        (square, Cube(np.eye(3), [across, Z])),
    ]:
        with pytest.raises(InputError, match="one grid"):
            one - other
    transform = AngleTransform(Z, Axis(2, 50, 25), Axis(1), Axis(3, -10, 10), 2, dip=0)
    gathers = Cube(VALUES[None], [Z, X, Axis(1)])
    np.testing.assert_array_equal(transform.forward(gathers), transform.forward(VALUES[None]))
    with pytest.raises(InputError, match="and the operator on"):
        transform.forward(Cube(VALUES[None], [*deeper.axes, Axis(1)]))


def test_a_table_is_indexed_by_its_columns():
    table = Cube(VALUES.tolist(), [Axis(3), Axis(2)], {"columns": "x,y,z"})
    table["z"] += 1
    assert table["z"].tolist() == [2501, 2601] == table[:, 2].tolist()
    with pytest.raises(InputError, match="choose from x, y, z"):
        table["depth"]


def test_a_cube_is_a_model_whichever_way_it_lies(cube):
    turned = Cube(VALUES.T, [X, Z])
    for model in cube, turned, Volume.of(turned, "vp"), Volume([VALUES] * 2, Z, X, X):
        np.testing.assert_allclose(1 / Earth(model).slowness("P", [50], [75]), [[1850]])
    with pytest.raises(InputError, match="varies with y"):
        Earth(Volume([VALUES, VALUES + 1], Z, X, X)).velocity("P")
    with pytest.raises(InputError, match="read its file with read_model"):
        Earth("vp.rsf").velocity("P")


axes = st.builds(
    Axis,
    st.integers(1, 4),
    st.floats(-1e6, 1e6),
    st.floats(1e-2, 100) | st.floats(-100, -1e-2),
    st.sampled_from(["", "Depth", "Offset"]),
    st.sampled_from(["", "m"]),
)


@given(st.lists(axes, min_size=1, max_size=3))
def test_a_cube_comes_back_from_xarray_as_it_went(axes):
    pytest.importorskip("xarray")
    values = np.random.default_rng(0).random([axis.n for axis in axes[::-1]])
    back = Cube.from_xarray(Cube(values, axes, {"unit": "m/s", "lmo": "y"}).to_xarray())
    assert (back.axes, back.keys) == (axes, {"unit": "m/s", "lmo": "y"})
    np.testing.assert_array_equal(back, values)


def test_a_labelled_array_is_a_model_if_its_coordinates_are_even():
    xarray = pytest.importorskip("xarray")
    vp = xarray.DataArray(VALUES.T, {"z": [0, 100, 200], "x": [50, 75]}, ("z", "x"))
    np.testing.assert_allclose(1 / Earth(vp).slowness("P", [50], [75]), [[1850]])
    for array, cause in (
        (vp.assign_coords(z=[0, 90, 200]), "uneven"),
        (vp.drop_vars("x"), "no coord"),
    ):
        with pytest.raises(InputError, match=cause):
            Cube.from_xarray(array)


def test_the_ricker_wavelet_peaks_at_its_frequency():
    t = Axis(1000, -2, 0.004)
    spectrum = np.abs(np.fft.rfft(ricker(t, 20)))
    assert (ricker(0, 20), np.fft.rfftfreq(t.n, t.d)[spectrum.argmax()]) == (1, 20)
