"""The book's project of shots from sfkirmod, whose model our programs must find."""

import numpy as np
import pytest

from tests.projects import PROJECT_SCONS, copy_project

pytestmark = pytest.mark.long


def test_stock_shots_give_back_their_reflectors_and_their_angle(tmp_path, madagascar, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    project = copy_project("slantfd/shots", tmp_path)
    project.check(PROJECT_SCONS)
    assert not [line for line in project.messages if "warning" in line]
    assert len(list(project.folder.glob("Fig/*.vpl"))) == 3

    image = project.read("image")
    z, x = (axis.values for axis in image.axes[:2])
    fold = 400 - 120 * np.exp(-(((x - 1000) / 300) ** 2))
    plane = 650 + np.tan(np.radians(10)) * (x - 1000)
    for bed in fold, plane:
        is_nearer = np.abs(z - bed[:, None]) < (plane - fold)[:, None] / 2
        peaks = np.abs(image.data.squeeze() * is_nearer).argmax(axis=1)
        np.testing.assert_allclose(z[peaks], bed, atol=image.axes[0].d)

    gather = project.read("gather")
    angles, amplitudes = gather.axes[1].values, gather.data.squeeze()[:, np.abs(z - 650).argmin()]
    before = np.flatnonzero(np.diff(np.sign(amplitudes)))
    nulls = (angles[before] + angles[before + 1]) / 2
    assert amplitudes[angles == 0] > 0
    assert nulls == pytest.approx([-20, 20], abs=gather.axes[1].d)
