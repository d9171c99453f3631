"""Single-channel lines, and the map with no holes."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import griddata

from slantwave import Axis, InputError
from slantwave.inverse_rays import Surface, image_picks, map_surface, model_picks, shoot_lines
from slantwave.inverse_rays.sorting.tracks import split_at_turns
from tests.inverse_rays.cases import VEL, Plane, covered, errors, grid, lines, noisy, soundings
from tests.inverse_rays.fermat import least_times

TRACKS, NODES = grid(4200, 700), Axis(85, 0, 50)
X, Y = np.meshgrid(NODES.values, NODES.values)


def floor(x, y):
    """Not among the reflectors on which the map's constants were chosen."""
    return 1500 + 270 * np.cos(x / 730 + 1) * np.sin(y / 910) + 120 * np.sin((x - 0.6 * y) / 1000)


@cache
def standard():
    picks = soundings(floor, TRACKS, 12.5)
    return picks, image_picks(picks, 1500)


def test_the_floor_dips_by_up_to_20_degrees():
    slope = np.hypot(*np.gradient(floor(X, Y), 50)).max()
    assert np.degrees(np.arctan(slope)) == pytest.approx(20, abs=1)


def test_the_map_is_ten_times_better_than_gridded_times_and_knows_its_error():
    picks, image = standard()
    depth, stated = map_surface(image, NODES, NODES)
    error = np.abs(depth - floor(X, Y))
    gridded = np.abs(750 * griddata(picks[:, 1:3], picks[:, 3], (X, Y)) - floor(X, Y))
    assert np.mean(error < gridded / 10) > 0.9
    assert np.quantile(error, 0.9) < np.quantile(gridded, 0.9) / 10
    assert np.mean(error < 2 * stated) > 0.85
    assert np.median(stated) < 5 * np.median(error)

    back = model_picks(Surface(depth, NODES, NODES), picks[:, [0, 1, 2, 1, 2]], 1500)
    assert len(back.picks) > 0.7 * len(picks)  # the rest reflect outside the map
    assert np.median(np.abs(back.picks[:, 5] - picks[back.traces, 3])) < 5e-4


@pytest.mark.long
def test_the_error_grows_away_from_the_lines_and_the_depth_stays_in_bounds():
    far = Axis(41, 0, 500)
    depth, stated = map_surface(standard()[1], far, far)
    assert (np.diff(stated.diagonal()[[4, 10, 12, 16, 40]]) > 0).all()
    assert 600 < depth.min() < depth.max() < 2600
    assert np.mean(np.abs(depth - floor(far.values, far.values[:, None])) < 2 * stated) > 0.85


@pytest.mark.long
def test_the_map_moves_to_utm_with_its_picks():
    picks, origin = soundings(floor, grid(1400, 700), 25), (512345.678, 6123456.789)
    here = map_surface(image_picks(picks, 1500), *[Axis(15, 0, 100)] * 2)[0]
    moved = image_picks(picks + np.r_[0, origin, 0], 1500)
    assert np.abs(map_surface(moved, *(Axis(15, o, 100) for o in origin))[0] - here).max() < 0.05


@settings(max_examples=10)
@given(st.floats(0, 35), st.floats(0, 360), st.floats(0, 400), st.floats(30, 150))
def test_two_single_channel_lines_give_a_plane_at_any_offset(dip, azimuth, offset, angle):
    end = 1000 * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
    plane, tracks = Plane(2000, dip, azimuth), lines((-1000, 0, 1000, 0), (*-end, *end))
    picks, true = plane.rays(shoot_lines(tracks, 20, Axis(1, -offset)))
    image = image_picks(picks, VEL)
    assert len(image.points) == len(picks)
    assert errors(image, plane).max() < 0.1
    assert np.abs(image.points[:, :3] - true).max() < 10


def test_statics_scatter_and_mispicks_leave_the_errors_honest():
    picks, rng = standard()[0], np.random.default_rng(2)
    places = picks[:, 1:3] + rng.normal(0, 3, (len(picks), 2))
    time = picks[:, 3] + rng.normal(0, 0.002, 15)[picks[:, 0].astype(int)]
    image = image_picks(noisy(np.c_[picks[:, 0], places, places, time], 0, wild=0.05), 1500)
    assert len(image.points) > 0.9 * len(picks)
    assert np.quantile(errors(image, floor), 0.9) < 1.5
    assert covered(image, floor) > 0.85


def test_only_velerror_can_tell_one_channel_of_an_error_in_velocity():
    image = image_picks(standard()[0], 1503, velerror=0.002)
    assert np.median(errors(image, floor) / image["zerror"]) == pytest.approx(1, abs=0.1)


def test_stations_may_follow_a_hillside():
    survey = shoot_lines(grid(2800, 700), 25, Axis(1))
    z = 200 + 0.15 * survey[:, 1] + 40 * np.sin(survey[:, 2] / 700)
    image = image_picks(np.c_[survey, least_times(survey, [floor], [1500], z, z), z, z], 1500)
    assert np.quantile(errors(image, floor), 0.9) < 0.3


@pytest.mark.parametrize("order", ["as sailed", "by easting", "shuffled"])
@pytest.mark.long
def test_tracks_under_one_name_are_found_in_any_order(order):
    picks, rng = standard()[0], np.random.default_rng(3)
    places = picks[:, 1:3] + rng.normal(0, 1, (len(picks), 2))
    keys = {"as sailed": np.arange(len(picks)), "by easting": places[:, 0]}
    rows = np.argsort(keys.get(order, rng.random(len(picks))))
    image = image_picks(np.c_[np.ones(len(picks)), places, picks[:, 3]][rows], 1500)
    assert 14 <= len(image.shifts) < 30
    assert len(image.points) > 0.97 * len(picks)
    assert np.quantile(errors(image, floor), 0.9) < 0.5


@given(st.lists(st.floats(60, 170) | st.floats(-170, -60), max_size=5), st.floats(0, 2))
def test_a_track_has_a_segment_for_each_sharp_turn(turns, scatter):
    steps = np.repeat(10 * np.exp(1j * np.radians(np.cumsum([0, *turns]))), 100)
    noise = np.random.default_rng(0).normal(0, scatter, (len(steps), 2)).view(complex)[:, 0]
    segment = split_at_turns(np.zeros(len(steps)), np.cumsum(steps) + noise)
    assert segment[50::100].tolist() == list(range(len(turns) + 1))


@pytest.mark.parametrize(
    ("vel", "rows", "cause"),
    [
        (None, slice(None), "give vel="),
        (1500, slice(300), "one line"),
        (0.015, slice(None), "unit"),
    ],
)
def test_what_one_channel_cannot_give_is_refused(vel, rows, cause):
    with pytest.raises(InputError, match=cause):
        image_picks(standard()[0][rows], vel)
