"""Curved reflectors, noise, mis-picks and faults."""

from functools import cache

import numpy as np
import pytest

from slantwave import Axis, SlantwaveWarning
from slantwave.inverse_rays import image_picks, shoot_lines
from tests.inverse_rays.cases import (
    NOISE,
    SPREAD,
    VEL,
    Hills,
    Plane,
    errors,
    grid,
    gridded,
    in_plane_error,
    lines,
    noisy,
    shot,
    show,
)

HILLS = Hills()


@cache
def standard():
    rays = shot(HILLS)
    return rays, noisy(rays.picks), image_picks(noisy(rays.picks), VEL)


def p90(image, depth=HILLS):
    return np.quantile(errors(image, depth), 0.9)


def snaking(survey):
    """Streamers that curve by up to 20° and trail 30 m to one side of the source."""
    toward = survey[:, 3:5] - survey[:, 1:3]
    offset = np.hypot(*toward.T)
    aside = 30 + offset**2 / 15000 * np.sin(survey[:, 1] / 3000 + survey[:, 2] / 2000 + 1)
    survey[:, 3:5] += toward[:, ::-1] * [-1, 1] * (aside / offset)[:, None]
    return survey


def scattered(survey):
    survey[:, 3:5] += np.random.default_rng(2).normal(0, 10, (len(survey), 2))
    return survey


OBLIQUE = lines(
    *[(0, y, 6000, y + 1000) for y in range(0, 6000, 1000)],
    *[(x, 0, x + 3500, 6500) for x in range(-2000, 5000, 1150)],
)
SURVEYS = {
    "a grid": shoot_lines(grid(), 250, SPREAD),
    "parallel lines only": shoot_lines(grid(crossing=False), 250, SPREAD),
    "oblique lines": shoot_lines(OBLIQUE, 250, SPREAD),
    "the paper's sparse shots": shoot_lines(grid(), 1250, Axis(48, 210, 100)),
    "split spreads": shoot_lines(grid(), 500, Axis(61, -1500, 50)),
    "short streamers": shoot_lines(grid(), 100, Axis(24, 50, 12.5)),
    "eight receivers": shoot_lines(grid(), 1250, Axis(8, 200, 500)),
    "four receivers": shoot_lines(grid(), 250, Axis(4, 200, 300)),
    "feathered streamers": shoot_lines(grid(), 250, SPREAD, feather=10),
    "curved streamers": snaking(shoot_lines(grid(), 250, SPREAD)),
    "scattered receivers": scattered(shoot_lines(grid(), 250, SPREAD)),
}


def test_the_hills_dip_by_up_to_25_degrees():
    slope = np.hypot(*np.gradient(gridded(HILLS).depth, 50)).max()
    assert np.degrees(np.arctan(slope)) == pytest.approx(25, abs=0.7)


@pytest.mark.parametrize("name", SURVEYS)
def test_relief_is_imaged_ten_times_better_than_in_the_plane_of_each_line(name):
    rays = shot(HILLS, SURVEYS[name])
    image = image_picks(noisy(rays.picks), VEL)
    show(f"{name} (2-D {in_plane_error(rays, HILLS):.0f})", rays.picks, image, HILLS)
    assert len(image.points) >= (0.8 if name == "eight receivers" else 0.9) * len(rays.picks)
    assert p90(image) < in_plane_error(shot(HILLS), HILLS) / 30
    assert p90(image) < in_plane_error(rays, HILLS) / 10


@pytest.mark.parametrize("arrivals", ["first", "all"])
def test_so_is_relief_sharp_enough_for_bow_ties(arrivals):
    hills = Hills(3000)
    rays = shot(hills, arrivals=arrivals)
    image = image_picks(noisy(rays.picks), VEL)
    show(f"bow ties, {arrivals} (2-D {in_plane_error(rays, hills):.0f})", rays.picks, image, hills)
    assert len(image.points) >= 0.9 * len(rays.picks)
    assert p90(image, hills) < in_plane_error(rays, hills) / 30
    if arrivals == "all":
        later = np.flatnonzero(np.diff(rays.traces) == 0) + 1
        assert np.isin(later, image["pick"]).mean() > 0.5


@pytest.mark.parametrize("wild", [0.05, 0.2])
def test_gross_mispicks_do_not_double_the_error(wild):
    rays, clean, image = standard()
    picks = noisy(rays.picks, wild=wild)
    wrong = np.flatnonzero(picks[:, 5] != clean[:, 5])
    spoilt = image_picks(picks, VEL)
    show(f"{wild:.0%} wrong", picks, spoilt, HILLS)
    assert p90(spoilt) < 1.5 * p90(image)
    assert len(spoilt.points) > 0.96 * (len(picks) - len(wrong))
    assert np.isin(wrong, spoilt["pick"]).mean() < 0.002
    assert spoilt.report.noise == pytest.approx(NOISE, rel=0.1)


@pytest.mark.parametrize("length", [12, 48], ids=["cycle skips", "mistimed shots"])
def test_runs_of_mispicks_are_caught_by_the_criteria(length):
    _, clean, image = standard()
    picks, rng = clean.copy(), np.random.default_rng(3)
    firsts = length * rng.choice(len(picks) // length, len(picks) // length // 20, replace=False)
    wrong = (firsts[:, None] + np.arange(length)).ravel()
    picks[wrong, 5] += np.repeat(rng.choice([-0.04, 0.04], len(firsts)), length)
    spoilt = image_picks(picks, VEL)
    assert np.isin(wrong, spoilt["pick"]).mean() < 0.1
    assert len(spoilt.points) > 0.88 * len(picks)
    assert p90(spoilt) < 2 * p90(image)


def test_times_picked_on_whole_samples():
    picks = shot(HILLS, SURVEYS["short streamers"]).picks
    picks[:, 5] = np.round(picks[:, 5] / 0.004) * 0.004
    image = image_picks(picks, VEL)
    assert len(image.points) > 0.98 * len(picks)
    assert p90(image) < 2


def test_a_noisy_line_among_quiet_ones_is_judged_by_its_own_noise():
    rays, picks, _ = standard()
    rough = picks[:, 0] == 3
    image = image_picks(np.where(rough[:, None], noisy(rays.picks, 4e-3), picks), VEL)
    assert (image["line"] == 3).sum() > 0.9 * rough.sum()


def test_lost_navigation_and_repeated_rows_spoil_nothing_else():
    _, picks, image = standard()
    picks = picks + np.array([0, 5e5, 6e6, 5e5, 6e6, 0])
    picks[500::1000, 3:5] = picks[700::1000, 1:3] = 0
    spoilt = image_picks(np.concatenate([picks, picks[:2000]]), VEL)
    assert len(spoilt.points) > 0.96 * (len(picks) + 2000)
    assert p90(spoilt, lambda x, y: HILLS(x - 5e5, y - 6e6)) < 1.2 * p90(image)


def test_a_gather_is_split_at_a_fault():
    survey, (high, low) = SURVEYS["a grid"], (Plane(2000, 8), Plane(2150, 8))
    (near, on_high), (far, on_low) = high.rays(survey), low.rays(survey)
    picks = np.concatenate([near[on_high[:, 0] < 3400], far[on_low[:, 0] > 3400]])
    image = image_picks(noisy(picks), VEL)
    assert len(image.points) > 0.95 * len(picks)
    own = np.where(
        image["pick"] < np.sum(on_high[:, 0] < 3400), errors(image, high), errors(image, low)
    )
    assert np.quantile(own, 0.95) < 1


def test_curvature_does_not_bias_the_shared_velocity():
    _, picks, _ = standard()
    image = image_picks(picks)
    show("velocity fitted", picks, image, HILLS)
    assert image.report.vel == pytest.approx(VEL, rel=5e-4)
    assert p90(image) < 1.5
    with pytest.warns(SlantwaveWarning, match="curved reflector"):
        image_picks(picks, fit="gather")


def test_the_stated_errors_are_about_the_true_ones():
    rays, _, image = standard()
    aside = np.hypot(*(image.points[:, :2] - rays.points[image["pick"].astype(int), :2]).T)
    for true, stated in (errors(image, HILLS), image["zerror"]), (aside, image["xyerror"]):
        assert 0.35 < np.median(true / stated) < 1.3  # 0.67 for a normal error
    assert np.mean(errors(image, HILLS) < 2 * image["zerror"]) > 0.9
    assert np.std(image["misfit"]) == pytest.approx(NOISE, rel=0.1)


def test_each_pick_gives_at_most_one_point_with_a_unit_normal_pointing_down():
    _, picks, image = standard()
    assert (np.diff(image["pick"]) > 0).all()
    assert np.array_equal(image["line"], picks[image["pick"].astype(int), 0])
    assert np.linalg.norm(image.points[:, 3:6], axis=1) == pytest.approx(1)
    assert image["nz"].min() > 0


@pytest.mark.parametrize("name", ["a grid", "split spreads", "curved streamers", "oblique lines"])
@pytest.mark.parametrize(
    ("angle", "origin", "vel"),
    [
        *(pytest.param(angle, 0, VEL, marks=pytest.mark.long) for angle in (37, 180)),
        pytest.param(0, 512345.678 + 6123456.789j, VEL, marks=pytest.mark.long),
        (251, 4e5 + 9e6j, None),
    ],
)
def test_the_image_turns_and_moves_with_the_survey(name, angle, origin, vel):
    picks, turn = noisy(shot(HILLS, SURVEYS[name]).picks, wild=0.03), np.exp(1j * np.radians(angle))

    def moved(pairs, shift):
        return (np.ascontiguousarray(pairs).view(complex) * turn + shift).view(float)

    here = image_picks(picks, vel)
    there = image_picks(np.c_[picks[:, 0], moved(picks[:, 1:5], origin), picks[:, 5]], vel)
    assert np.array_equal(there["pick"], here["pick"])
    assert np.abs(there.points[:, :2] - moved(here.points[:, :2], origin)).max() < 1e-4
    assert np.abs(there.points[:, 3:5] - moved(here.points[:, 3:5], 0)).max() < 1e-7
    assert np.abs(there.points - here.points)[:, [2, 5, 6, 7, 8, 9]].max() < 1e-4
    assert str(there) == str(here)


@pytest.mark.parametrize("step", [1e-12, 0.004], ids=["exact", "on whole samples"])
@pytest.mark.parametrize("name", ["a grid", "split spreads"])
def test_it_turns_with_the_survey_where_symmetry_makes_times_equal(name, step):
    picks = shot(lambda x, y: 2000 + 300 * np.sin(x / 900) + 0 * y, SURVEYS[name]).picks
    picks[:, 5] = np.round(picks[:, 5] / step) * step
    turned, turn = picks.copy(), np.array([[0.6, 0.8], [-0.8, 0.6]])
    turned[:, 1:5] = (picks[:, 1:5].reshape(-1, 2) @ turn + [5e5, 6e6]).reshape(-1, 4)
    here, there = image_picks(picks, VEL), image_picks(turned, VEL)
    assert np.abs(there.points[:, :2] - [5e5, 6e6] - here.points[:, :2] @ turn).max() < 1e-4


def test_the_order_of_the_rows_changes_no_bit():
    _, picks, image = standard()
    order = np.random.default_rng(0).permutation(len(picks))
    shuffled = image_picks(picks[order], VEL)
    back = shuffled.points[np.argsort(order[shuffled["pick"].astype(int)])]
    assert np.array_equal(back[:, :-1], image.points[:, :-1])


def test_nor_does_the_number_of_threads(monkeypatch):
    _, picks, image = standard()
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    assert np.array_equal(image_picks(picks, VEL).points, image.points)


def test_kilometres_and_other_line_numbers_give_the_same_image():
    _, picks, image = standard()
    other = image_picks(picks * [-7, 1e-3, 1e-3, 1e-3, 1e-3, 1], VEL / 1000)
    assert np.abs(1000 * other.points[:, :3] - image.points[:, :3]).max() < 1e-4
