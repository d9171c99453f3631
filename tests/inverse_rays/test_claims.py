"""The numbers that the book sets beside the claims of Wang and Chang (2005)."""

import pytest

from slantwave.book import Finding
from tests.projects import claims_of

pytestmark = pytest.mark.long


def test_planes_are_exact_from_crossing_and_from_parallel_lines(tmp_path):
    claims = claims_of("invray/geometry", tmp_path)
    assert claims["crossing"].value < 0.01
    assert claims["parallel"].value < 0.01
    assert not claims["parallel"].holds


def test_pairs_image_the_basin_even_where_the_lines_differ_by_300_m(tmp_path):
    claims = claims_of("invray/basin", tmp_path)
    assert claims["imaged"].value == pytest.approx(87, abs=3)
    assert claims["flat"].value == pytest.approx(84, abs=1)
    assert claims["relief"].value == pytest.approx(72, abs=8)


def test_pairs_err_by_a_kilometre_at_the_thrusts_where_only_our_mask_finds_errors(tmp_path):
    claims = claims_of("invray/overthrust", tmp_path)
    assert isinstance(claims["all-masks"], Finding)  # our mask is no claim of the paper's
    assert claims["all-masks"].value > 60
    assert claims["masks"].value < 20
    assert claims["zone"].value > 90
    assert claims["worst"].value == pytest.approx(0.85, abs=0.15)
    assert claims["aside"].value == pytest.approx(65, abs=1)
    assert claims["denser"].value == pytest.approx(7, abs=2)


def test_from_lines_two_kilometres_apart_only_kriging_images_hills_to_a_metre(tmp_path):
    claims = claims_of("invray/accuracy", tmp_path)
    assert claims["sparse-kriging"].value < 1
    assert claims["sparse-pairs"].value == pytest.approx(65, abs=10)
    assert claims["sparse-pairs"].verdict == "partly"
