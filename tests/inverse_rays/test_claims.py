"""The numbers that the book sets beside the claims of Wang and Chang (2005)."""

import numpy as np
import pytest

from slantwave.book import Finding
from tests.projects import PROJECT_SCONS, claims_of, copy_project

pytestmark = pytest.mark.long


def test_planes_are_exact_from_crossing_and_from_parallel_lines(tmp_path):
    claims = claims_of("invray/geometry", tmp_path)
    assert claims["crossing"].value < 0.01
    assert claims["parallel"].value < 0.01
    assert not claims["parallel"].holds


def test_pairs_image_the_basin_even_where_the_lines_differ_by_300_m(tmp_path):
    claims = claims_of("invray/basin", tmp_path)
    assert claims["imaged"].value == pytest.approx(83, abs=3)
    assert claims["flat"].value == pytest.approx(84, abs=1)
    assert claims["relief"].value == pytest.approx(72, abs=8)
    assert claims["partners-steep"].value < claims["partners-level"].value / 2


def test_all_pairs_map_the_thrusts_more_fully_but_no_better_and_only_our_mask_works(tmp_path):
    claims = claims_of("invray/overthrust", tmp_path)
    assert isinstance(claims["all-masks"], Finding)  # our mask is no claim of the paper's
    assert claims["all-masks"].value > 60
    assert claims["masks"].value < 20
    assert claims["zone"].verdict == "partly"  # far partners carry errors away from the scarps
    assert isinstance(claims["worst"], Finding)  # it turns on a throw that we chose
    assert claims["worst"].value > 0.7
    assert claims["filled-all"].value > claims["filled-near"].value
    assert claims["filled-near"].value > 2 * claims["filled-nearest"].value
    for key in "near", "all":
        assert claims[f"wrong-points-{key}"].value < claims["wrong-points-nearest"].value
        assert claims[f"wrong-cells-{key}"].value > claims["wrong-cells-nearest"].value
    assert claims["aside"].value == pytest.approx(65, abs=1)
    assert claims["denser"].value == pytest.approx(7, abs=2)


def test_from_lines_two_kilometres_apart_only_kriging_images_hills_to_a_metre(tmp_path):
    claims = claims_of("invray/accuracy", tmp_path)
    assert claims["sparse-kriging"].value < 1
    assert claims["sparse-pairs"].value == pytest.approx(65, abs=10)
    assert claims["sparse-pairs"].verdict == "partly"
    assert claims["gross-all"].value > claims["gross-nearest"].value


def test_the_waveforms_of_sfkirmod3_image_its_seamount(tmp_path, madagascar, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    project = copy_project("invray/seamount", tmp_path)
    project.check(PROJECT_SCONS)

    def height(x, y):
        return 400 * np.exp(-((x - 200) ** 2 + 1.5 * y**2) / 2e6)

    half_sample = 0.002 * 1500 / 2
    x, y, z, nx, ny, nz = project.read("points").data[:, :6].T
    assert len(z) > 0.95 * 1920
    np.testing.assert_allclose(z, 1500 - height(x, y), atol=half_sample)
    slopes = height(x, y) * np.array([x - 200, 1.5 * y]) / 1e6
    np.testing.assert_allclose(-np.array([nx, ny]) / nz, slopes, atol=np.radians(1))

    x, y, z = project.read("pairs").data[:, :3].T
    assert np.median(np.abs(z - 1500 + height(x, y))) < 2 * half_sample
    plots = list(project.folder.glob("Fig/*.vpl"))
    assert len(plots) == 3
    assert min(plot.stat().st_size for plot in plots) > 5000
