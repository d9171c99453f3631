"""The method of Wang and Chang (2005) as published."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, InputError
from slantwave.inverse_rays import Criteria, image_picks, shoot_lines
from tests.inverse_rays.cases import CROSS, SPREAD, VEL, Plane, errors, lines

SURVEY = shoot_lines(CROSS, 500, SPREAD)
PARALLEL = shoot_lines(lines((0, 0, 3000, 0), (0, 900, 3000, 900)), 500, SPREAD)


@settings(max_examples=25)
@given(st.floats(0, 20), st.floats(0, 360))
def test_oblique_lines_give_the_plane_and_each_gather_the_velocity(dip, azimuth):
    plane = Plane(4000, dip, azimuth)
    picks, true = plane.rays(SURVEY)
    image = image_picks(picks, fit="gather", method="pairs")
    assert np.abs(image.points[:, :3] - true).max() < 0.01
    assert image["vel"] == pytest.approx(VEL)


def test_parallel_lines_give_it_only_along_strike():
    strike = Plane(2500, 20, 90)
    assert errors(image_picks(strike.picks(PARALLEL), VEL, method="pairs"), strike).max() < 0.01
    with pytest.raises(InputError, match="only along strike"):
        image_picks(Plane().picks(PARALLEL), VEL, method="pairs")


@pytest.mark.parametrize(
    ("criteria", "cause"),
    [(Criteria(), "reflector's distance"), (Criteria(htol=1000, atol=0.5), "reflector's normal")],
)
def test_lines_over_two_planes_fail_the_first_criterion_or_else_the_second(criteria, cause):
    upper, lower = Plane(2500).picks(SURVEY), Plane(2800).picks(SURVEY)
    with pytest.raises(InputError, match=cause):
        image_picks(
            np.where(SURVEY[:, :1] == 1, upper, lower), VEL, criteria=criteria, method="pairs"
        )


def test_the_third_rejects_the_picks_that_curvature_takes_off_their_plane():
    picks = Plane().picks(SURVEY)
    picks[:, 5] += 0.004 * np.tile(np.linspace(-1, 1, SPREAD.n) ** 2, len(picks) // SPREAD.n)
    loose, tight = (
        image_picks(picks, VEL, criteria=Criteria(ttol=ttol), method="pairs") for ttol in (1, 0.002)
    )
    assert len(loose.points) == len(picks) > len(tight.points)
    assert np.array_equal(tight["pick"], loose["pick"][np.abs(loose["misfit"]) <= 0.002])


def test_what_the_paper_does_not_cover_is_refused():
    with pytest.raises(InputError, match="as the paper does"):
        image_picks(Plane().picks(shoot_lines(CROSS, 25, Axis(1))), VEL, method="pairs")
