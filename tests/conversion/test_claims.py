import pytest

from tests.projects import verdicts_of

pytestmark = pytest.mark.long


def test_what_the_book_finds_of_the_papers_claims(tmp_path):
    assert verdicts_of("dacp/errors", tmp_path) == {
        "dacp-shallow": (pytest.approx(7.37, abs=0.01), "does not hold"),
        "dacp-steep": (pytest.approx(2.07, abs=0.01), "partly"),
        "adacp-shallow": (pytest.approx(16.68, abs=0.01), "holds"),
        "adacp-deep": (pytest.approx(1.47, abs=0.01), "holds"),
        "adacp-worse": (pytest.approx(0.026, abs=0.001), "holds"),
        "dacp-80": (pytest.approx(0.03, abs=0.01), "holds"),
        "dip-matters": (pytest.approx(1.52, abs=0.01), "holds"),
        "up-dip": (pytest.approx(1.64, abs=0.01), None),
        "down-dip": (pytest.approx(13.61, abs=0.01), None),
    }
