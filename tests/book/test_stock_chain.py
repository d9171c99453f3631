import numpy as np
import pytest
from scipy.signal import hilbert

from slantwave.book.contents import load_claims
from tests.projects import PROJECT_SCONS, copy_project

pytestmark = pytest.mark.long


def test_the_chain_of_stock_programs_finds_its_reflector(tmp_path, madagascar, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    project = copy_project("madagascar/chain", tmp_path)
    project.check(f"{PROJECT_SCONS} CHECKPAR=y")
    for name in ("stack", "fitted"):
        image = project.read(name)
        z, x = (axis.values for axis in image.axes)
        truth = 600 + np.tan(np.radians(15)) * x
        np.testing.assert_allclose(z[image.data.argmax(axis=1)], truth, atol=5)
    angles = project.read("angles")
    z, angle, _ = (axis.values for axis in angles.axes)
    lit = angles.data[20, (np.abs(angle) > 15) & (np.abs(angle) < 40)]
    np.testing.assert_allclose(z[np.abs(hilbert(lit)).argmax(axis=1)], 600, atol=10)
    found = {each.key: each.value for each in load_claims(project.folder / "findings.tex")}
    assert found["gather-rise"] == pytest.approx(angles.axes[0].d)  # one sample, as the paper says
    assert (project.folder / "stack.vpl").stat().st_size > 5000

    project.check(f"{PROJECT_SCONS} -c")
    assert {file.name for file in project.folder.glob("[!.]*")} == {"SConstruct", "panels.py"}
