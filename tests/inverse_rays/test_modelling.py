"""Modelled rays against mirror images, and against Fermat's principle applied by brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from slantwave import Axis, InputError
from slantwave.inverse_rays import Surface, model_picks, shoot_lines
from tests.inverse_rays.cases import CROSS, SPREAD, VEL, Hills, Plane, gridded, lines, shot

SPARSE = shoot_lines(CROSS, 1500, Axis(4, -1000, 900))


def path(depth, trace, x, y):
    z = depth(x, y)
    return sum(np.sqrt((x - trace[k]) ** 2 + (y - trace[k + 1]) ** 2 + z**2) for k in (1, 3))


@settings(max_examples=20)
@given(st.floats(0, 12), st.floats(0, 360), st.sampled_from([100, 2000, 16000]))
def test_a_plane_reflects_as_a_mirror_on_any_grid(dip, azimuth, step):
    plane = Plane(4000, dip, azimuth)
    picks, points = plane.rays(SPARSE)
    rays = model_picks(gridded(plane, step), SPARSE, VEL, arrivals="all")
    assert rays.picks == pytest.approx(picks, abs=1e-9)
    assert rays.points[:, :3] == pytest.approx(points, abs=1e-4)
    assert np.abs(rays.points[:, 3:] - plane.normal).max() < 1e-9


def test_the_first_arrival_is_the_shortest_path_over_the_whole_surface():
    hills, nodes = Hills(3000), np.arange(-4000, 10000, 40.0)
    rays = shot(hills, SPARSE)
    for trace, pick, point in zip(SPARSE, rays.picks, rays.points, strict=True):
        lengths = path(hills, trace, nodes[:, None], nodes)
        start = nodes[list(np.unravel_index(lengths.argmin(), lengths.shape))]
        best = minimize(lambda p, trace=trace: path(hills, trace, *p), start, method="Nelder-Mead")
        assert pick[5] == pytest.approx(best.fun / VEL, abs=1e-6)
        assert point[:2] == pytest.approx(best.x, abs=0.1)


def test_a_syncline_gives_a_bow_tie_from_out_of_the_plane():
    def trough(x, y):
        return 2000 + 0 * x + 300 * np.exp(-(((y - 3000) / 700) ** 2))

    trace, y = np.array([[1, 2000, 3050, 2600, 3050]]), np.arange(-3000, 9000, 0.05)
    lengths = path(trough, trace[0], 2300, y)
    stationary = np.flatnonzero(np.diff(np.sign(np.diff(lengths)))) + 1
    stationary = stationary[np.argsort(lengths[stationary])]
    rays = shot(trough, trace, arrivals="all")
    assert len(stationary) == 3
    assert rays.picks[:, 5] == pytest.approx(lengths[stationary] / VEL, abs=1e-6)
    assert rays.points[:, 1] == pytest.approx(y[stationary], abs=0.2)


def test_sources_and_receivers_may_be_exchanged():
    there = shot(Hills(3000), SPARSE, arrivals="all")
    back = shot(Hills(3000), SPARSE[:, [0, 3, 4, 1, 2]], arrivals="all")
    assert len(there.picks) > len(SPARSE)
    assert back.points == pytest.approx(there.points, abs=1e-4)


def test_no_ray_passes_through_a_ridge():
    def ridge(x, y):
        return 2000 + 0 * y - 1500 * np.exp(-(((x - 3000) / 150) ** 2))

    # The mirror point on the floor is at x = 4000, and the ridge cuts its downgoing leg.
    rays = shot(ridge, np.array([[1, 0, 3000, 8000, 3000]]), arrivals="all")
    assert rays.points[:, 2].max() < 1000


def test_a_ray_off_the_grid_gives_no_pick():
    survey = shoot_lines(lines((9000, 0, 15000, 0)), 1000, Axis(1, 200))
    assert shot(Plane(dip=0), survey).traces.tolist() == [0, 1, 2]
    with pytest.raises(InputError, match="no ray reflects"):
        shot(Plane(dip=0), survey[4:])


def test_the_surface_passes_through_its_nodes_and_ends_with_them():
    surface = gridded(Hills(), 200)
    x, y = surface.x.values, surface.y.values[:, None]
    assert surface.depth_at(x, y) == pytest.approx(surface.depth)
    assert surface.depth_at(1234, 567) == pytest.approx(Hills()(1234, 567), abs=0.01)
    assert np.isnan(surface.depth_at([-4001, np.nan], 0)).all()


def test_unequal_steps_in_x_and_y():
    x, y, hills = Axis(401, -4000, 40), Axis(201, -5000, 75), Hills()
    rays = model_picks(Surface(hills(x.values, y.values[:, None]), x, y), SPARSE, VEL)
    assert rays.points == pytest.approx(shot(hills, SPARSE).points, abs=0.05)


def test_receivers_follow_a_bend_and_run_on_past_the_end():
    survey = shoot_lines([(7, 0, 0), (7, 300, 0), (7, 300, 400)], 700, Axis(2, -100, 600))
    expected = [[0, 0, -100, 0], [0, 0, 300, 200], [300, 400, 300, 300], [300, 400, 300, 900]]
    assert survey == pytest.approx(np.c_[[7] * 4, expected])


def test_feather_turns_the_spread_from_x_toward_y():
    survey = shoot_lines(lines((0, 0, 10, 0)), 100, SPREAD, feather=30)
    assert survey[0, 3:] == pytest.approx([50 * np.sqrt(3), 50])
