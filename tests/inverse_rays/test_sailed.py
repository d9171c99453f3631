"""Gathers as they are sailed: tides, navigation, towed and sunken gear, samples and turns."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, InputError, SlantwaveWarning
from slantwave.inverse_rays import image_picks, shoot_lines
from tests.inverse_rays.cases import (
    DISTURBANCES,
    NOISE,
    SPREAD,
    VEL,
    Hills,
    Plane,
    covered,
    errors,
    grid,
    lines,
    noisy,
    sailed,
    show,
)
from tests.inverse_rays.fermat import least_times

PLANE = Plane(2000, 6, -60)
SURVEY = shoot_lines(grid(4000), 250, SPREAD)
PICKS = noisy(PLANE.picks(SURVEY))
LINE = PICKS[:, 0].astype(int)


def hills(x, y):
    """Other hills than those on which the error budget was drawn up."""
    return Hills(6500)(y + 900, 5000 - x)


def late(picks, delay):
    return np.c_[picks[:, :5], picks[:, 5] + delay]


def p90(image, depth=PLANE):
    return np.quantile(errors(image, depth), 0.9)


def test_with_every_disturbance_at_once_depths_are_good_and_their_errors_honest():
    picks = sailed(hills, DISTURBANCES, seed=11)
    image = image_picks(picks, 1500)
    show("all at once", picks, image, hills)
    assert len(image.points) > 0.95 * len(picks)
    assert p90(image, hills) < 2.5
    assert 0.85 < covered(image, hills) < 0.99
    assert np.median(image["zerror"]) < 3
    assert image.report.scatter == pytest.approx(3, rel=0.25)


@pytest.mark.parametrize("disturbance", DISTURBANCES)
@pytest.mark.long
def test_the_errors_are_honest_under_each_alone(disturbance):
    # The mean of the statics moves all the depths at once, so one survey is one trial of it.
    seeds = range(11, 17) if disturbance == "statics" else [11]
    surveys = [sailed(hills, [disturbance], seed) for seed in seeds]
    images = [image_picks(picks, 1500) for picks in surveys]
    for picks, image in zip(surveys, images, strict=True):
        show(disturbance, picks, image, hills)
    assert 0.85 < np.mean([covered(image, hills) for image in images]) < 0.99


def test_the_shifts_of_the_lines_are_found_but_for_their_mean():
    statics = np.random.default_rng(4).normal(0, 0.003, 11)
    image, clean = image_picks(late(PICKS, statics[LINE]), VEL), image_picks(PICKS, VEL)
    line, _, shift, error = image.shifts.T
    true = statics[line.astype(int)] - statics[1:].mean()
    assert np.abs(shift - true).max() < min(1e-4, 4 * error.max())
    assert np.abs(np.median(image.points[:, 3:6], axis=0) - PLANE.normal).max() < 1e-3
    # The mean of the shifts is unknown, and every depth shares it.
    assert np.median(image["zerror"]) == pytest.approx(VEL / 2 * true.std() / 10**0.5, rel=0.4)
    assert f"line {line[np.argmax(np.abs(true))]:.0f} was" in str(image)
    assert "mis-ties" not in str(clean)
    assert 0.9 < covered(clean, PLANE) < 0.99


def test_a_line_that_is_a_cycle_late_does_not_move_the_others():
    image = image_picks(late(PICKS, 0.04 * (LINE == 3)), VEL)
    assert image.shifts[2, 2] == pytest.approx(0.04, abs=2e-4)
    assert p90(image) < 0.5


@pytest.mark.parametrize("gap", [60, 300])
def test_a_tide_between_parallel_lines_is_not_taken_for_a_sure_dip(gap):
    picks = noisy(PLANE.picks(shoot_lines(lines((0, 0, 6e3, 0), (0, gap, 6e3, gap)), 250, SPREAD)))
    image = image_picks(late(picks, 0.003 * (picks[:, 0] - 1)), VEL)
    assert p90(image) < 5
    assert covered(image, PLANE) > 0.9


def test_a_line_and_its_reshoot_are_one_track_unless_they_are_known_to_tie():
    picks = noisy(PLANE.picks(shoot_lines(lines((0, 0, 6e3, 0), (0, 5, 6e3, 5)), 250, SPREAD)))
    with pytest.raises(InputError, match=r"one track.*mistie=0"):
        image_picks(late(picks, 0.003 * picks[:, 0]), VEL)
    assert p90(image_picks(picks, VEL, mistie=0)) < 1


@settings(max_examples=12)
@given(st.floats(0, 10), st.booleans(), st.booleans(), st.integers(0, 999))
@pytest.mark.long
def test_no_scatter_of_the_navigation_makes_two_lines_of_one_track(scatter, single, back, seed):
    tracks = lines((0, 0, 4000, 0), (4000, 0, 0, 0) if back else (4250, 0, 8000, 0))
    spread = Axis(1) if single else SPREAD
    picks = noisy(PLANE.picks(shoot_lines(tracks, 20 if single else 250, spread)))
    moves = np.random.default_rng(seed).normal(0, scatter, (len(picks) // spread.n, 2))
    picks[:, 1:5] += np.tile(moves, 2).repeat(spread.n, axis=0)
    with pytest.raises(InputError, match="one track"):
        image_picks(picks, VEL)


def test_rounding_is_noise_even_where_a_flat_floor_hides_it():
    flat = Plane(2000, 0)
    picks = flat.picks(SURVEY)
    picks[:, 5] = 0.004 * np.round(picks[:, 5] / 0.004)
    image = image_picks(picks)
    assert image.report.noise == pytest.approx(0.004 / 12**0.5, rel=0.05)
    assert len(image.points) == len(picks)
    assert image.report.vel == pytest.approx(VEL, rel=2 * image.report.vel_error)
    assert image.report.vel_error < 0.003
    assert covered(image, flat) > 0.9
    assert np.median(image_picks(picks, VEL)["zerror"]) < 1


def test_a_velocity_that_the_picks_show_to_be_wrong_widens_the_errors():
    image = image_picks(PICKS, 1.004 * VEL)
    assert np.median(errors(image, PLANE) / image["zerror"]) == pytest.approx(1, abs=0.25)
    assert "the velocity is unsure" in str(image)


def test_far_offsets_in_shallow_water_correct_the_velocity():
    shoal = Plane(20, 0.1)
    picks = noisy(shoal.picks(SURVEY))
    with pytest.warns(SlantwaveWarning, match="wide angles"):
        image = image_picks(picks, 1.003 * VEL)
    near = np.hypot(*(picks[:, 3:5] - picks[:, 1:3]).T)[image["pick"].astype(int)] < 301
    assert len(image.points) > 0.9 * len(picks)
    assert np.median(errors(image, shoal)[near]) < 1.5
    assert covered(image, shoal) > 0.9


@settings(max_examples=8)
@given(st.floats(0, 30), st.floats(0, 1200), st.floats(0, 20), st.floats(0, 360))
@pytest.mark.long
def test_a_plane_is_exact_from_stations_at_any_depths(sz, rz, dip, azimuth):
    plane, survey = Plane(3500, dip, azimuth), shoot_lines(grid(1000), 250, Axis(12, 100, 150))
    time = least_times(survey, [plane], [VEL], sz, rz)
    image = image_picks(np.c_[survey, time, np.full((len(time), 2), (sz, rz))], VEL)
    assert len(image.points) == len(survey)
    assert errors(image, plane).max() < 0.1


def test_receivers_on_a_rough_sea_floor_make_the_gathers():
    rng, rows = np.random.default_rng(5), []
    for (line, *start), (_, *end) in grid(4000).reshape(-1, 2, 3):
        shots = np.linspace(start, end, 81)
        for node in shots[::20] + rng.normal(0, 30, (5, 2)):
            rows += [(line, *shot, *node) for shot in shots if np.hypot(*(shot - node)) < 2000]
    survey = np.array(rows)
    rz = 900 + 150 * np.sin(survey[:, 3] / 700) * np.cos(survey[:, 4] / 500)
    time = least_times(survey, [hills], [VEL], 8.0, rz) + rng.normal(0, NOISE, len(rz))
    image = image_picks(np.c_[survey, time, np.full(len(rz), 8), rz], VEL)
    assert image.report.gathers == 50
    assert len(image.points) > 0.95 * len(survey)
    assert p90(image, hills) < 1


@pytest.mark.parametrize(("jitter", "numbered"), [(0.01, False), (2, False), (2, True)])
def test_sources_that_jitter_within_a_shot_are_one_gather(jitter, numbered):
    picks = PICKS.copy()
    picks[:, 1:3] += np.random.default_rng(1).normal(0, jitter, (len(picks), 2))
    image = image_picks(picks, VEL, shots=np.arange(len(picks)) // 48 if numbered else None)
    assert image.report.gathers == len(picks) // 48
    assert len(image.points) > 0.99 * len(picks)
    assert p90(image) < 0.3


def test_a_grid_under_one_name_is_split_into_its_lines():
    image = image_picks(np.c_[np.ones(len(PICKS)), PICKS[:, 1:]], VEL)
    assert image.shifts[:, 1].tolist() == list(range(1, 11))
    assert p90(image) < 0.3


def test_shot_numbers_give_the_order_of_sailing():
    order = np.random.default_rng(0).permutation(len(PICKS))
    image = image_picks(np.c_[np.ones(len(PICKS)), PICKS[order, 1:]], VEL, shots=order // 48)
    assert len(image.shifts) == 10
    assert p90(image) < 0.3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"mistie": 2}, "in seconds"),
        ({"mistie": -1}, "out of range"),
        ({"velerror": 15}, "share of the velocity"),
        ({"shots": [1, 2]}, "one for each pick"),
        ({"method": "both"}, "kriging, pairs"),
    ],
)
def test_options_that_make_no_sense_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        image_picks(PICKS, VEL, **options)
