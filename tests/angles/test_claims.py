import pytest

from tests.projects import claims_of

pytestmark = pytest.mark.long


def found(project, folder):
    return {key: (claim.value, claim.holds) for key, claim in claims_of(project, folder).items()}


def test_what_the_book_finds_of_the_papers_formulas(tmp_path):
    assert found("psadcig/kinematics", tmp_path) == {
        "root-limit": (pytest.approx(2.3e-4, abs=1e-5), True),
        "other-root": (pytest.approx(5502, abs=1), True),
        "single-mode-error": (pytest.approx(16.79, abs=0.01), True),
        "approaches-match": (pytest.approx(0, abs=1e-13), True),
        "tangents-match": (pytest.approx(0, abs=1e-5), True),
    }


def test_what_the_book_finds_of_the_papers_synthetic(tmp_path):
    assert found("psadcig/gathers", tmp_path) == {
        "pp-apex": (pytest.approx(0, abs=2), True),
        "ps-apex": (pytest.approx(-673, abs=10), True),
        "focused": (0, True),
        "longer-range": (pytest.approx(10, abs=1), True),
    }
