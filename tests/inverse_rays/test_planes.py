"""Over a plane the method is the paper's, and exact."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, InputError, SlantwaveWarning
from slantwave.inverse_rays import Criteria, image_picks, shoot_lines
from slantwave.inverse_rays.normals.partners import pair_normal
from slantwave.inverse_rays.records import named
from tests.inverse_rays.cases import CROSS, SPREAD, VEL, Plane, errors, grid, lines, noisy

PLANE = Plane()
BENT = [(1, 0, 0), (1, 2000, 500), (1, 4000, 200), (2, 1000, -2000), (2, 1500, 0), (2, 2500, 3000)]
SURVEYS = {
    "two oblique lines": shoot_lines(CROSS, 250, SPREAD),
    "a grid": shoot_lines(grid(3000), 250, SPREAD),
    "parallel lines": shoot_lines(grid(3000, crossing=False), 250, SPREAD),
    "nearly parallel lines": shoot_lines(lines((0, 0, 5e3, 0), (5e3, 900, 0, 901)), 250, SPREAD),
    "lines that stop short": shoot_lines(lines((0, 0, 3e3, 0), (0, 900, 0, 4e3)), 250, SPREAD),
    "split spreads": shoot_lines(CROSS, 250, Axis(41, -1000, 50)),
    "split spreads with a gap": shoot_lines(CROSS, 250, Axis(81, -1000, 25))[
        np.abs(np.resize(np.arange(81) - 40, 81 * 52)) > 10
    ],
    "towed streamers": shoot_lines(CROSS, 250, Axis(48, -100, -50)),
    "feathered streamers": shoot_lines(CROSS, 250, SPREAD, feather=12),
    "crooked lines": shoot_lines(BENT, 250, SPREAD),
    "sparse shots": shoot_lines(CROSS, 2000, Axis(12, 200, 200)),
    "three receivers": shoot_lines(CROSS, 250, Axis(3, 200, 700)),
    "one shot on each line": shoot_lines(CROSS, 1e5, SPREAD),
}


@pytest.mark.parametrize("name", SURVEYS)
def test_exact_picks_give_the_plane_with_no_velocity_given(name):
    picks, points = PLANE.rays(SURVEYS[name])
    image = image_picks(picks)
    assert len(image.points) >= 0.95 * len(picks)
    assert errors(image, PLANE).max() < 0.1
    assert image.report.vel == pytest.approx(VEL, rel=2e-5)
    assert np.abs(image.points[:, 3:6] - PLANE.normal).max() < 5e-3
    assert np.abs(image.points[:, :3] - points[image["pick"].astype(int)]).max() < 15


@settings(max_examples=25)
@given(st.floats(0, 35), st.floats(0, 360), st.floats(15, 165))
def test_any_dip_under_lines_at_any_angle(dip, azimuth, angle):
    plane, (x, y) = Plane(4000, dip, azimuth), 2000 * np.cos(np.radians([angle, angle - 90]))
    picks = plane.picks(shoot_lines(lines((-2000, 0, 2000, 0), (-x, -y, x, y)), 400, SPREAD))
    image = image_picks(picks, VEL)
    assert len(image.points) == len(picks)
    assert errors(image, plane).max() < 0.1


def station(x, y, azimuth, plane=PLANE):
    heading = np.cos(np.radians([azimuth, azimuth - 90]))
    h = plane(x, y) * plane.normal[2]
    row = [x, y, *heading, h, heading @ plane.normal[:2]]
    return named(np.array([row]), ("x", "y", "hx", "hy", "h", "cosine"))[0]


def test_a_pair_on_crossing_lines_has_the_normal_of_eq_a4():
    one, other = station(0, 0, 10), station(300, 800, 75)
    (c1, c2), (s1, s2) = np.cos(np.radians([10, 75])), np.sin(np.radians([10, 75]))
    papers = np.array([[s2, -s1], [-c2, c1]]) @ [one.cosine, other.cosine] / np.sin(np.radians(65))
    assert papers == pytest.approx(PLANE.normal[:2])
    assert pair_normal(one, other)[:2] == pytest.approx(papers, abs=1e-3)


@pytest.mark.parametrize("azimuth", [90, 40], ids=["along strike, as in eq. A6", "at any dip"])
def test_a_pair_on_parallel_lines_has_the_normal_from_its_distances(azimuth):
    plane = Plane(azimuth=azimuth)
    nx, ny, _, _ = pair_normal(station(0, 0, 0, plane), station(200, 1000, 0, plane))
    assert (nx, ny) == pytest.approx(plane.normal[:2], abs=1e-3)


def test_each_gather_may_have_a_velocity_of_its_own():
    picks = PLANE.picks(SURVEYS["a grid"])
    speeds = VEL * (1 + 0.004 * picks[:, 0])
    picks[:, 5] *= VEL / speeds
    image = image_picks(picks, fit="gather")
    assert image["vel"] == pytest.approx(speeds, rel=1e-6)
    assert errors(image, PLANE).max() < 0.1


def test_gathers_of_unequal_size():
    picks = PLANE.picks(SURVEYS["a grid"]).reshape(-1, SPREAD.n, 6)
    rng = np.random.default_rng(0)
    picks = np.concatenate([rng.permutation(gather)[: rng.integers(1, 48)] for gather in picks])
    image = image_picks(picks)
    assert len(image.points) > 0.98 * len(picks)
    assert image.report.unfitted > 0  # those of one or two picks
    assert errors(image, PLANE).max() < 0.1


def test_a_known_velocity_rescues_spreads_too_short_to_fit_one():
    picks = noisy(PLANE.picks(shoot_lines(CROSS, 1000, Axis(12, 20, 5))), 2e-4)
    with pytest.raises(InputError, match="give vel="):
        image_picks(picks)
    assert np.quantile(errors(image_picks(picks, VEL), PLANE), 0.9) < 1


def one_gather_changed(change):
    picks = PLANE.picks(SURVEYS["a grid"])
    gather = (picks[:, 0] == 2) & (picks[:, 1] == 1000)
    picks[gather] = change(picks[gather])
    return picks, np.flatnonzero(gather)


def rejections(report):
    return report.by_distance, report.by_normal, report.by_ray_length


def test_the_first_criterion_rejects_a_gather_at_the_wrong_distance():
    picks, wrong = one_gather_changed(lambda gather: Plane(2550).picks(gather[:, :5]))
    image = image_picks(picks, VEL)
    assert rejections(image.report) == (1, 0, 0)
    assert np.array_equal(np.setdiff1d(np.arange(len(picks)), image["pick"]), wrong)
    assert errors(image, PLANE).max() < 0.1
    assert rejections(image_picks(picks, VEL, criteria=Criteria(htol=200)).report) == (0, 0, 0)


def test_the_second_criterion_rejects_a_gather_at_the_wrong_dip():
    picks, _ = one_gather_changed(lambda gather: Plane(2730, 9, 110).picks(gather[:, :5]))
    assert rejections(image_picks(picks, VEL, criteria=Criteria(htol=500)).report) == (0, 1, 0)
    assert rejections(image_picks(picks, VEL, criteria=Criteria(htol=500, atol=30)).report) == (
        0,
        0,
        0,
    )


def test_the_third_criterion_rejects_picks_that_miss_their_rays():
    picks = noisy(PLANE.picks(SURVEYS["a grid"]))
    with pytest.warns(SlantwaveWarning, match="under half"):
        image = image_picks(picks, VEL, criteria=Criteria(ttol=2e-5))
    assert image.report.by_ray_length > 0
    assert np.abs(image["misfit"]).max() <= 2e-5
    kept = picks[image["pick"].astype(int)]
    legs = (
        np.hypot(np.hypot(*(image.points[:, :2] - kept[:, k : k + 2]).T), image["z"])
        for k in (1, 3)
    )
    assert kept[:, 5] - sum(legs) / VEL == pytest.approx(image["misfit"], abs=1e-9)


def test_lines_over_different_reflectors_are_not_paired():
    survey = SURVEYS["two oblique lines"]
    picks = np.where(survey[:, :1] == 1, PLANE.picks(survey), Plane(3100).picks(survey))
    with pytest.raises(InputError, match="one reflector"):
        image_picks(picks, VEL)


def test_one_line_cannot_be_imaged():
    with pytest.raises(InputError, match=r"on one line.*; add a line"):
        image_picks(PLANE.picks(shoot_lines(CROSS[:2], 250, SPREAD)), VEL)


def test_nor_can_one_track_under_two_names():
    twice = lines((0, 0, 4000, 3000), (4000, 3000, 0, 0))
    with pytest.raises(InputError, match=r"one track.*; add a line"):
        image_picks(noisy(PLANE.picks(shoot_lines(twice, 250, SPREAD))), VEL)


def test_lines_too_far_apart_are_paired_by_the_radius_that_the_message_gives():
    plane = Plane(1000, 2)
    picks = plane.picks(shoot_lines(lines((0, 0, 5e3, 0), (0, 4e4, 5e3, 4e4)), 250, SPREAD))
    with pytest.raises(InputError, match=r"too far apart to pair, about 4e\+04") as refusal:
        image_picks(picks, VEL)
    radius = float(str(refusal.value).rpartition("radius=")[2])
    assert errors(image_picks(picks, VEL, criteria=Criteria(radius)), plane).max() < 0.1


@pytest.mark.parametrize(
    ("vel", "scale", "cause"),
    [(2, 1, "moveout of the picks says about 2e"), (VEL, 1000, "tunit=ms"), (-1, 1, "above zero")],
)
def test_a_velocity_in_other_units_is_refused(vel, scale, cause):
    with pytest.raises(InputError, match=cause):
        image_picks(PLANE.picks(SURVEYS["a grid"]) * [1, 1, 1, 1, 1, scale], vel)


def test_a_velocity_that_the_picks_contradict_draws_a_warning():
    with pytest.warns(SlantwaveWarning, match="agree best at a velocity of 2000"):
        image_picks(noisy(PLANE.picks(SURVEYS["a grid"])), 2150)


@settings(max_examples=150)
@given(st.integers(0, 2**32), st.integers(1, 80), st.sampled_from([None, VEL]), st.booleans())
@pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")
def test_senseless_picks_give_finite_points_or_a_refusal(seed, count, vel, smooth):
    rng = np.random.default_rng(seed)
    picks = rng.integers(0, [2, 2, 2, 6, 2, 3], (count, 6)) * [1, 900, 900, 300, 900, 0.5]
    picks[:, 5] += 1
    if smooth:
        picks = PLANE.picks(picks[:, :5])
    try:
        result = image_picks(picks, vel).points
    except InputError as error:
        result = str(error)
    assert "; " in result if isinstance(result, str) else np.isfinite(result).all()
