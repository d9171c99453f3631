import numpy as np
import pytest

from tests.projects import PROJECT_SCONS, copy_project, verdicts_of

pytestmark = pytest.mark.long


def test_what_the_book_finds_of_the_papers_claims(tmp_path):
    assert verdicts_of("dacp/errors", tmp_path) == {
        "dacp-shallow": (pytest.approx(7.37, abs=0.01), "does not hold"),
        "dacp-steep": (pytest.approx(1.88, abs=0.01), "holds"),
        "dacp-steep-2": (pytest.approx(2.07, abs=0.01), "partly"),
        "adacp-shallow": (pytest.approx(16.68, abs=0.01), "holds"),
        "adacp-shallow-3": (pytest.approx(11.00, abs=0.01), "does not hold"),
        "adacp-deep": (pytest.approx(1.47, abs=0.01), "holds"),
        "adacp-worse": (pytest.approx(0.026, abs=0.001), "holds"),
        "dacp-80": (pytest.approx(0.03, abs=0.01), "holds"),
        "dip-matters": (pytest.approx(1.52, abs=0.01), "holds"),
        "up-dip": (pytest.approx(1.64, abs=0.01), None),
        "down-dip": (pytest.approx(13.61, abs=0.01), None),
    }


def test_the_stock_project_finds_its_model(tmp_path, madagascar, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    project = copy_project("dacp/kirmod", tmp_path)
    project.check(PROJECT_SCONS)
    assert not [line for line in project.messages if "warning" in line or "NaN" in line]
    plots = list(project.folder.glob("Fig/*.vpl"))
    assert len(plots) == 4
    assert min(plot.stat().st_size for plot in plots) > 2000

    points, tilt = project.read("exact"), np.radians(20)
    down = np.arctan2(points.data, points.axes[0].values) - tilt
    up = np.arctan2(0.1 - points.data, points.axes[0].values) + tilt
    np.testing.assert_allclose(np.sin(down), 2 * np.sin(up), atol=1e-4)

    def event(name, depth):
        """The depth error and the peak, at each x, of the reflector that is this deep at x = 1."""
        stack = project.read(name)
        z, x = (axis.values for axis in stack.axes)
        error = z - (depth + np.tan(tilt) * (x[:, None] - 1))
        near = np.where(np.abs(error) < 0.15, stack.data, 0)
        return x, error[np.arange(x.size), near.argmax(axis=1)], near.max(axis=1)

    assert np.abs(event("exact-stack", 0.8)[1]).max() < 0.005  # one sample
    x, error, peak = event("exact-stack", 1.2)
    assert np.abs(error[np.abs(x - 1) > 0.25]).max() < 0.005
    # A diffraction has half the reflection's amplitude at its edge. Allow two bins.
    gap = x[peak < 0.5 * np.median(peak[np.abs(x - 1) > 0.25])]
    assert gap[[0, -1]] == pytest.approx([0.75, 1.25], abs=0.05)

    # With the dip ignored, the normal ray of length Z / cos θ is stood upright at its station.
    x, error, _ = event("acp-stack", 0.8)
    expected = (0.8 + np.tan(tilt) * (x - 1)) * (np.cos(tilt) - 1)
    assert np.median(error - expected) == pytest.approx(0, abs=0.01)
