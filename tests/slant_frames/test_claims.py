"""The numbers that the book sets beside the papers' claims."""

import pytest

from tests.projects import verdicts_of

pytestmark = pytest.mark.long


def test_table_1_and_the_two_suggestions_come_out_as_the_book_reports_them(tmp_path):
    found = verdicts_of("slantfd/dispersion", tmp_path)
    expected = {
        "parabolic15": (39.6, "holds"),
        "parabolic45": (23.5, "holds"),
        "parabolic75": (7.9, "holds"),
        "hyperbolic15": (48.9, "does not hold"),
        "hyperbolic45": (42.5, "holds"),
        "hyperbolic75": (29.1, "does not hold"),
        "alike_to_30": (72.2, "partly"),
        "six_frames": (0, "holds"),
    }
    findings = {"wider_side": 75.5, "external75": 18.3, "rotated75": 49.6}
    findings |= {"estimated15": 66.4, "estimated45": 52.2, "estimated75": 31.2}
    findings |= {"gain15-5": 36.0, "gain45-5": 22.7, "gain75-5": 7.1, "crossover-5": 45.5}
    findings |= {"gain15-1": 54.0, "gain45-1": 38.8, "gain75-1": 16.3, "crossover-1": 70.0}
    findings |= {"printed15": 4.4, "printed45": 4.8, "printed75": 2.4}
    findings |= {"steeper45": 21.3, "steeper75": 10.5}
    expected |= {key: (value, None) for key, value in findings.items()}
    assert {key: (round(value, 1), verdict) for key, (value, verdict) in found.items()} == expected


def test_the_angle_term_matters_but_is_not_enough_as_printed(tmp_path):
    expected = {
        "printed": (46.5, "does not hold"),
        "fixedp": (98.6, None),
        "term_printed": (5.2, "partly"),
        "term_fixedp": (10.3, None),
        "term_exact": (11.9, None),
        "log-normal": (24.8, None),
        "log-printed": (24.4, None),
        "log-fixedp": (3.6, None),
    }
    assert verdicts_of("slantfd/coupling", tmp_path) == {
        key: (pytest.approx(value, abs=0.1), verdict) for key, (value, verdict) in expected.items()
    }
