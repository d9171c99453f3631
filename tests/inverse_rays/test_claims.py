"""The numbers that the book sets beside the claims of Wang and Chang (2005)."""

import pytest

from tests.projects import claims_of

pytestmark = pytest.mark.long


def test_planes_are_exact_from_crossing_and_from_parallel_lines(tmp_path):
    claims = claims_of("invray/geometry", tmp_path)
    assert claims["crossing"].value < 0.01
    assert claims["parallel"].value < 0.01
    assert not claims["parallel"].holds


def test_the_basin_is_imaged_even_where_the_lines_differ_by_300_m(tmp_path):
    claims = claims_of("invray/basin", tmp_path)
    assert claims["imaged"].value == pytest.approx(97, abs=3)
    assert claims["flat"].value == pytest.approx(84, abs=1)
    assert claims["relief"].value == pytest.approx(84, abs=8)


def test_the_masks_remove_most_gross_errors_on_the_overthrust(tmp_path):
    claims = claims_of("invray/overthrust", tmp_path)
    assert claims["all-masks"].value > 60
    assert claims["masks"].value < 20
    assert claims["zone"].value == 100
    assert claims["worst"].value == pytest.approx(0.45, abs=0.15)
    assert claims["aside"].value == pytest.approx(65, abs=1)
    assert claims["denser"].value < 0.3


def test_lines_two_kilometres_apart_image_hills_to_a_metre(tmp_path):
    assert claims_of("invray/accuracy", tmp_path)["sparse"].value < 1
