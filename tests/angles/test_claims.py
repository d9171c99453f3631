import pytest

from tests.projects import verdicts_of

pytestmark = pytest.mark.long


def test_what_the_book_finds_of_the_papers_formulas(tmp_path):
    assert verdicts_of("psadcig/kinematics", tmp_path) == {
        "root-limit": (pytest.approx(2.3e-4, abs=1e-5), "holds"),
        "other-root": (100, "holds"),
        "single-mode-error": (pytest.approx(17.06, abs=0.05), "holds"),
        "stacked-angle": (pytest.approx(0, abs=0.1), None),
        "approaches-match": (pytest.approx(0, abs=1e-13), "holds"),
        "tangents-match": (pytest.approx(0, abs=1e-5), "holds"),
    }


def test_what_the_book_finds_of_the_papers_synthetic(tmp_path):
    assert verdicts_of("psadcig/gathers", tmp_path) == {
        "pp-apex": (pytest.approx(0, abs=2), "holds"),
        "ps-apex": (pytest.approx(673, abs=10), "holds"),
        "focused": (0, "holds"),
        "longer-range": (pytest.approx(10, abs=1), "holds"),
    }
