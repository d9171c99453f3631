import numpy as np
import pytest

from tests.projects import PROJECT_SCONS, copy_project, verdicts_of

pytestmark = pytest.mark.long


def test_what_the_book_finds_of_the_papers_formulas(tmp_path):
    # Near φ = 1, eq. 4 gives H − tan γ = δ M (1 + H²). That is largest at H = 1, and δ is 10⁻⁶/2.
    first_order = 1e-6 * np.tan(np.radians(20))
    assert verdicts_of("psadcig/kinematics", tmp_path) == {
        "root-limit": (pytest.approx(first_order, rel=0.01), "holds"),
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
        "ends-single": (pytest.approx(13.4, abs=1), None),
        "ends-converted": (pytest.approx(7.6, abs=1), None),
    }


def flip(angles, event):
    """Where an event changed sign, before ``polarity=y`` reversed the negative angles."""
    is_near = (angles >= -2) & (angles <= 15)
    angles, signed = angles[is_near], (event * np.where(angles < 0, -1, 1))[is_near]
    (before,) = np.flatnonzero(np.diff(np.sign(signed)))
    return np.interp(0, signed[before : before + 2], angles[before : before + 2])


def test_the_events_of_sfkirmod_lie_at_their_depths_and_flip_at_zero_angle(
    tmp_path, madagascar, monkeypatch
):
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    project = copy_project("psadcig/kirmod", tmp_path)
    project.check(PROJECT_SCONS)
    assert not [line for line in project.messages if "warning" in line]
    for name in "midpoint-gathers", "image-gathers":
        assert (project.folder / f"Fig/{name}.vpl").stat().st_size > 5000

    single, converted = project.read("single"), project.read("converted")
    z, angles, x = (axis.values for axis in converted.axes)
    single, converted = single.data[np.abs(x).argmin()], converted.data[np.abs(x).argmin()]
    is_lit = (np.abs(angles) >= 5) & (np.abs(angles) <= 15)
    for depth, dip in (500, 0), (800, 10), (1100, 20), (1400, 30):
        is_near, at = np.abs(z - depth) < 150, np.abs(z - depth).argmin()
        assert z[is_near][converted[is_lit][:, is_near].argmax(1)] == pytest.approx(depth, abs=5)
        assert flip(angles, converted[:, at]) == pytest.approx(0, abs=0.5)
        misplaced = np.degrees(np.arctan(np.tan(np.radians(dip)) / 3))  # H = δM, with δ = 1/3
        assert flip(angles, single[:, at]) == pytest.approx(misplaced, abs=0.5)
