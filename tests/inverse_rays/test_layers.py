"""Rays that refract: at interfaces, and in a water column whose velocity varies."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.inverse_rays import Surface, image_picks, map_surface, model_picks, shoot_lines
from tests.inverse_rays.cases import SPREAD, Hills, Plane, errors, grid, gridded, noisy
from tests.inverse_rays.fermat import least_times

SMALL = shoot_lines(grid(2000), 500, Axis(16, 100, 100))
TOP, BASE = Plane(1700, 5, 200), Plane(3000, 10, 100)
SPEEDS = [1500, 2500]


def picked(survey, surfaces, speeds):
    return np.c_[survey, least_times(survey, surfaces, speeds)]


def floor(x, y):
    return 1000 + (Hills(7000)(y, x) - 2000) / 2


def fold(x, y):
    return 2400 + 0.7 * (Hills()(x, y) - 2000)


@settings(max_examples=8)
@given(st.floats(0, 360), st.floats(0, 15), st.floats(0, 360), st.floats(1200, 3500))
def test_a_plane_under_a_dipping_interface_is_within_a_metre(strike, dip, azimuth, speed):
    top, base = Plane(1700, 5, strike), Plane(3200, dip, azimuth)
    picks = picked(SMALL, [top, base], [1500, speed])
    image = image_picks(picks, [1500, speed], above=[gridded(top, 1000)])
    assert len(image.points) == len(picks)
    assert errors(image, base).max() < 1
    assert image.report.vel == pytest.approx(speed)


@pytest.mark.parametrize(
    ("ds", "spread"), [(500, SPREAD), (25, Axis(1))], ids=["gathers", "zero offset"]
)
def test_a_fold_under_our_own_map_of_the_sea_floor_is_within_five_metres(ds, spread):
    survey, nodes = shoot_lines(grid(4000), ds, spread), Axis(91, -1500, 100)
    first = image_picks(noisy(picked(survey, [floor], [1500])), 1500)
    mapped = Surface(map_surface(first, nodes, nodes)[0], nodes, nodes)
    picks = noisy(picked(survey, [floor, fold], SPEEDS), seed=2)
    image = image_picks(picks, SPEEDS, above=[mapped])
    assert len(image.points) > 0.95 * len(picks)
    assert np.quantile(errors(image, fold), 0.99) < 5
    assert np.quantile(errors(image, fold), 0.9) < 1


@pytest.mark.long
def test_modelled_and_imaged_rays_through_three_layers_are_those_of_least_time():
    surfaces, speeds = [Plane(600, 2), floor, fold], [1500, 2400, 1900]
    picks, above = picked(SMALL, surfaces, speeds), [gridded(each) for each in surfaces[:2]]
    rays = model_picks(gridded(fold), SMALL, speeds, above=above)
    assert rays.picks == pytest.approx(picks, abs=1e-6)
    assert np.quantile(errors(image_picks(picks, speeds, above=above), fold), 0.9) < 0.5


def test_a_receiver_on_the_sea_floor_hears_through_the_sediment_alone():
    flat, survey = [Plane(depth, 0) for depth in (1000, 1800)], SMALL[:, [0, 1, 2, 1, 2]]
    rays = model_picks(gridded(flat[1], 1000), survey, SPEEDS, above=[gridded(flat[0])], rz=1000)
    assert rays.picks[:, 5] == pytest.approx(1000 / 1500 + 1600 / 2500)


def test_a_gradient_in_the_water_gives_the_times_of_circular_rays():
    # Twice the time of an arc down to the midpoint, from stations that are both 10 m deep.
    z, gradient, flat = Axis(31, 0, 100), 0.05, Plane(2000, 0)
    water, upper, lower = (1480 + gradient * each for each in (z.values, 10, 2000))
    squared = np.sum((SMALL[:, 3:] - SMALL[:, 1:3]) ** 2, axis=1) / 4 + 1990**2
    time = 2 * np.arccosh(1 + gradient**2 * squared / (2 * upper * lower)) / gradient
    rays = model_picks(gridded(flat, 1000), SMALL, Field(water, z), sz=10, rz=10)
    assert rays.picks[:, 5] == pytest.approx(time, abs=1e-6)
    image = image_picks(np.c_[SMALL, time, np.full((len(time), 2), 10)], Field(water, z))
    assert errors(image, flat).max() < 0.05


def test_so_it_does_along_the_normal_of_a_dipping_plane():
    # In a gradient a wavefront is a sphere, whose centre sinks. The echo is the one that touches.
    z, gradient, top = Axis(41, 0, 100), 0.1, 14800.0  # the velocity would vanish so far overhead
    survey, (nx, ny, nz) = shoot_lines(grid(2000), 25, Axis(1)), BASE.normal
    gap = (BASE.depth + top) * nz - nx * survey[:, 1] - ny * survey[:, 2]
    growth = (gap + np.sqrt(gap**2 + top**2 * (1 - nz**2))) / (top * (1 + nz))
    picks, water = np.c_[survey, 2 * np.log(growth) / gradient], gradient * (top + z.values)
    assert errors(image_picks(picks, Field(water, z)), BASE).max() < 0.05
    rays = model_picks(gridded(BASE, 1000), survey, Field(water, z))
    assert rays.picks == pytest.approx(picks, abs=1e-6)


def test_rays_that_leave_the_map_of_an_interface_are_counted():
    x, y = Axis(19, 0, 100), Axis(61, -2000, 100)
    part = Surface(TOP(x.values, y.values[:, None]), x, y)
    picks = picked(shoot_lines(grid(2000), 25, Axis(1)), [TOP, BASE], SPEEDS)
    with pytest.warns(SlantwaveWarning, match="off its map"):
        assert errors(image_picks(picks, SPEEDS, above=[part]), BASE).max() < 1


@pytest.mark.parametrize(
    ("vel", "above", "cause"),
    [
        (1500, [TOP], "one value more"),
        (None, [TOP], "give vel="),
        ([1500, 2.5], [TOP], "one unit"),
        ([1500, 2000, 2500], [Plane(1500, 0), Plane(500, 0)], "top first"),
        ([1500, 2500], [Plane(6000, 0)], "interface above"),
        ([1500, Field([2000, 3000], Axis(2, 0, 5000))], [TOP], "layer 2 varies"),
        (Field([1500, 1520], Axis(2, 0, 3)), [], "covers z"),
    ],
)
def test_layers_that_do_not_fit_together_are_refused(vel, above, cause):
    with pytest.raises(InputError, match=cause):
        image_picks(BASE.picks(SMALL), vel, above=[gridded(each, 1000) for each in above])
