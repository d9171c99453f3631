"""The numbers that the book sets beside the papers' claims."""

import pytest

from tests.projects import claims_of

pytestmark = pytest.mark.long


def test_table_1_comes_out_as_the_book_reports_it(tmp_path):
    claims = claims_of("slantfd/dispersion", tmp_path)
    expected = {
        "parabolic15": (39.6, True),
        "parabolic45": (23.5, True),
        "parabolic75": (7.9, True),
        "hyperbolic15": (48.9, False),
        "hyperbolic45": (42.5, True),
        "hyperbolic75": (29.1, False),
        "alike_to_30": (72.2, True),
        "six_frames": (0, True),
    }
    assert {key: (round(claim.value, 1), claim.holds) for key, claim in claims.items()} == expected


def test_the_angle_term_matters_but_is_not_enough_as_printed(tmp_path):
    claims = claims_of("slantfd/coupling", tmp_path)
    expected = {"printed": 46.5, "fixedp": 98.6, "term_printed": 5.2, "term_fixedp": 10.3}
    assert {key: claim.value for key, claim in claims.items()} == pytest.approx(expected, abs=0.1)
    assert [key for key, claim in claims.items() if not claim.holds] == ["printed"]
