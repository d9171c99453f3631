"""Pairs of any two gathers, as Wang and Chang (2005) take them."""

import csv
import re
import tracemalloc
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, InputError
from slantwave.common import checks
from slantwave.inverse_rays import Criteria, image_picks, map_points, map_surface, shoot_lines
from slantwave.rsf import Cube
from tests.inverse_rays.cases import (
    CROSS,
    SPREAD,
    VEL,
    Hills,
    Plane,
    covered,
    errors,
    grid,
    noisy,
    shot,
)

SURVEY = shoot_lines(CROSS, 500, SPREAD)
GRID = shoot_lines(grid(), 500, SPREAD)
HILLS, GROSS = Hills(), 50


def paired(picks, radius=None, partners="all"):
    return image_picks(picks, VEL, criteria=Criteria(radius), method="pairs", partners=partners)


def shots_on_the_other_line(survey, radius):
    """For each trace, how many there are within the radius of its own."""
    shots = np.unique(survey[:, :3], axis=0)
    apart = np.linalg.norm(survey[:, None, 1:3] - shots[:, 1:], axis=2)
    return np.sum((apart <= radius) & (survey[:, :1] != shots[:, 0]), axis=1)


@cache
def hills(radius, partners="all"):
    return paired(hill_picks(), radius, partners)


@cache
def hill_picks():
    return noisy(shot(HILLS, GRID).picks)


@settings(max_examples=15)
@given(st.floats(0, 20), st.floats(0, 360), st.floats(2500, 8000), st.integers(0, 99))
def test_a_pick_gives_its_true_point_once_for_each_partner(dip, azimuth, radius, seed):
    survey = np.random.default_rng(seed).permutation(SURVEY)
    picks, true = Plane(4000, dip, azimuth).rays(survey)
    image = paired(picks, radius)
    rows = np.repeat(np.arange(len(picks)), shots_on_the_other_line(survey, radius))
    assert np.array_equal(image["pick"], rows)
    assert np.array_equal(image["line"], survey[rows, 0])
    assert np.abs(image.points[:, :3] - true[rows]).max() < 0.01


def test_the_points_of_the_nearest_partner_come_first():
    picks = noisy(Plane().picks(SURVEY))
    nearest, every = paired(picks, partners="nearest"), paired(picks)
    first = np.searchsorted(every["pick"], nearest["pick"])
    assert np.array_equal(every.points[first, :7], nearest.points[:, :7])
    assert (every["zerror"][first] >= nearest["zerror"]).all()


@pytest.mark.parametrize("radius", [2000, None])
def test_on_noisy_hills_more_cells_are_filled_and_the_errors_allow_for_it(radius):
    nearest, every, cells = hills(radius, "nearest"), hills(radius), Axis(81, -1000, 100)
    filled = [
        np.count_nonzero(map_points(i.points, cells, cells).density) for i in (nearest, every)
    ]
    for image, count in zip((nearest, every), filled, strict=True):
        print(
            f"\nradius={radius} partners={image.report.partners}: {len(image.points)} points in "
            f"{count} cells, {np.mean(errors(image, HILLS) > GROSS):.1%} over {GROSS} m wrong, "
            f"{covered(image, HILLS):.0%} within twice zerror"
        )
    assert filled[1] > 1.5 * filled[0]
    assert covered(every, HILLS) > 0.75  # which Chebyshev's inequality asks of any standard error


def test_the_error_in_place_covers_the_true_reflection_points():
    image, true = hills(2000), shot(HILLS, GRID).points[:, :3]
    off = np.linalg.norm(image.points[:, :3] - true[image["pick"].astype(int)], axis=1)
    assert np.mean(off < 2 * image["xyerror"]) > 0.75


@pytest.mark.long
def test_rival_points_neither_spoil_the_surface_nor_make_it_surer():
    nodes = Axis(25, 0, 250)
    true = HILLS(nodes.values, nodes.values[:, None])
    (usual, stated), (depth, error) = (
        map_surface(hills(None, partners), nodes, nodes) for partners in ("nearest", "all")
    )
    assert np.median(np.abs(depth - true)) < 1.2 * np.median(np.abs(usual - true))
    assert np.median(error) >= np.median(stated)
    assert np.mean(np.abs(depth - true) < 2 * error) > 0.75


def test_the_program_counts_picks_and_points_apart(sf):
    picks = Plane().picks(SURVEY)
    counts = shots_on_the_other_line(SURVEY, 3000)
    points = sf(
        "sfinvray vel=2000 method=pairs partners=all radius=3000 csv=points.csv density=d.rsf",
        Cube(picks, [Axis(6), Axis(len(picks))]),
    )
    imaged = np.count_nonzero(counts)
    assert f"imaged {imaged} of {len(picks)} picks as {counts.sum()} points" in sf.messages[0]
    assert f"{np.sum(counts == 0) // SPREAD.n} unpaired" in sf.messages[1]
    assert points.keys["partners"] == "all"
    with (sf.folder / "points.csv").open() as file:
        listed = [int(row["pick"]) for row in csv.DictReader(file)]
    assert listed == points.data[:, -1].tolist() == np.repeat(range(len(picks)), counts).tolist()
    density = sf.read("d")
    area = density.axes[0].d * density.axes[1].d
    assert density.data.sum() * area == pytest.approx(counts.sum(), rel=1e-5)


def test_many_points_do_not_hide_that_most_picks_are_lost(sf):
    counts, picks = shots_on_the_other_line(SURVEY, 1400), Plane().picks(SURVEY)
    assert np.count_nonzero(counts) < len(picks) / 2 < counts.sum()
    sf("sfinvray method=pairs partners=all radius=1400", Cube(picks, [Axis(6), Axis(len(picks))]))
    assert "under half of the picks are imaged" in sf.messages[0]


def test_an_image_too_large_is_refused_with_a_radius_that_fits(monkeypatch):
    monkeypatch.setattr(checks, "memory_limit", lambda: 3e7)
    picks = Plane().picks(GRID)
    with pytest.raises(InputError, match="GB of memory") as refusal:
        paired(picks)
    image = paired(picks, float(re.findall(r"radius=([\d.e+]+)", str(refusal.value))[-1]))
    assert len(np.unique(image["pick"])) > 0.9 * len(picks)
    assert errors(image, Plane()).max() < 0.01


def test_little_memory_is_needed_beside_the_points():
    picks = Plane().picks(GRID)
    paired(picks, 1000)  # loads what it needs
    tracemalloc.start()
    image = paired(picks)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * image.points.nbytes


@pytest.mark.parametrize(
    ("picks", "radius", "words"),
    [
        (Plane().picks(SURVEY), 10, "too far apart"),
        (
            np.where(SURVEY[:, :1] == 1, *(Plane(z).picks(SURVEY) for z in (2500, 2800))),
            None,
            "htol",
        ),
    ],
)
def test_a_survey_with_no_partners_is_told_why(picks, radius, words):
    with pytest.raises(InputError, match=words):
        paired(picks, radius)


def test_partners_belong_to_pairs():
    with pytest.raises(InputError, match="give method=pairs"):
        image_picks(Plane().picks(SURVEY), VEL, partners="all")
    with pytest.raises(InputError, match="choose from nearest, all"):
        paired(Plane().picks(SURVEY), partners="any")
