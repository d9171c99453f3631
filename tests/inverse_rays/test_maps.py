"""Maps against SciPy's binning."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binned_statistic_2d

from slantwave import Axis
from slantwave.common.grids import Grid
from slantwave.inverse_rays import Image, map_points
from slantwave.inverse_rays.maps.binned import covering_axis


def table(**columns):
    blank = np.zeros(len(columns["x"]))
    return np.column_stack([columns.get(name, blank) for name in Image.columns])


def test_cells_hold_the_statistics_of_their_points():
    px, py, z, error = np.random.default_rng(0).uniform(0, 10, (4, 150))
    x, y = Axis(8, 1, 1), Axis(9, 2, 0.5)
    maps = map_points(table(x=px, y=py, z=1e6 + z, zerror=error), x, y)
    edges = [axis.o + axis.d * (np.arange(axis.n + 1) - 0.5) for axis in (y, x)]

    def binned(values, statistic):
        expected = binned_statistic_2d(py, px, values, statistic, edges).statistic
        return pytest.approx(expected, nan_ok=True, abs=1e-8)

    assert np.isnan(maps.depth).any()
    assert maps.depth - 1e6 == binned(z, "mean")
    assert maps.spread == binned(z, "std")
    assert maps.zerror**2 == binned(error**2, "mean")
    assert maps.density * 0.5 == binned(z, "count")


def test_the_masks_are_the_papers_and_one_more():
    points = table(
        x=np.array([0, 0, 1, 2, 2, 3, 3]) / 10, z=[2, 2.1, 2, 2, 2.5, 2, 2], zerror=[0] * 6 + [1]
    )
    maps = map_points(points, Axis(5, 0, 0.1), Axis(1, 0, 0.1))
    assert maps.trusted().tolist() == [[True, True, True, True, False]]
    assert maps.trusted(200, 0.2).tolist() == [[True, False, False, True, False]]
    assert maps.trusted(maxzerror=0.5).tolist() == [[True, True, True, False, False]]


@given(
    st.floats(-1e7, 1e7),
    st.floats(0, 1e4),
    st.sampled_from([(None, None, None), (30, None, None), (None, None, 7), (None, None, -7)]),
)
def test_a_default_grid_covers_every_point(low, extent, given):
    places = np.array([low, low + round(extent, 3)])
    axis = covering_axis(places, Grid("x", "x", *given), 100).ascending()
    slack = 0.500001 * axis.d
    assert axis.o - slack <= places[0] <= axis.o + slack
    assert places[1] <= axis.last + slack
