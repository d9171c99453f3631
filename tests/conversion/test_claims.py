import pytest

from tests.projects import claims_of

pytestmark = pytest.mark.long


def test_what_the_book_finds_of_the_papers_claims(tmp_path):
    claims = claims_of("dacp/errors", tmp_path)
    assert {key: (claim.value, claim.holds) for key, claim in claims.items()} == {
        "dacp-shallow": (pytest.approx(7.37, abs=0.01), False),
        "dacp-steep": (pytest.approx(0.48, abs=0.01), True),
        "adacp-shallow": (pytest.approx(16.68, abs=0.01), True),
        "adacp-deep": (pytest.approx(1.47, abs=0.01), True),
        "adacp-worse": (pytest.approx(0.026, abs=0.001), True),
        "dacp-80": (pytest.approx(0.03, abs=0.01), True),
        "dip-matters": (pytest.approx(1.52, abs=0.01), True),
    }
