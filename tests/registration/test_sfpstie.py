from dataclasses import replace

import numpy as np
import pytest

from slantwave import Axis
from slantwave.rsf import Cube
from tests.projects import PROJECT_SCONS, copy_project
from tests.registration.earths import Images, X, Z

TIE = "sfpstie pp=pp.rsf vp=vp.rsf vs=vs.rsf angle=0"
IMAGES = Images()
PS = Cube(IMAGES.ps, [Z, X])


def test_the_program_writes_what_the_library_finds_and_says_nothing(sf):
    vs = sf(f"{TIE} shifts=shifts.rsf match=match.rsf warped=warped.rsf", PS, **IMAGES.files)
    assert not sf.messages
    assert (vs.axes, vs.keys["label"], vs.keys["unit"]) == ((Z, X), "Vs", "m/s")
    found = IMAGES.register()
    np.testing.assert_allclose(vs.data, found.vs, rtol=1e-3)
    for name, tolerance in ("shifts", 0.1), ("match", 0.01), ("warped", 0.05):
        np.testing.assert_allclose(sf.read(name).data, getattr(found, name), atol=tolerance)


def test_a_migrated_image_descending_axes_and_panels_change_nothing(sf):
    expected = sf(TIE, PS, **IMAGES.files).data
    lag, back = Axis(1, 0, 10, "Subsurface offset", "m"), replace(X, o=X.last, d=-X.d)
    both = np.array([IMAGES.ps, -IMAGES.ps])[:, ::-1, None]
    found = sf(TIE, Cube(both, [Z, lag, back, Axis(2)]))
    assert found.axes == (Z, back, Axis(2))
    np.testing.assert_allclose(found.data[:, ::-1], [expected] * 2, rtol=1e-3)


def test_a_table_of_ties_is_read_by_its_headings(sf):
    rows = [f"{zps:.1f};{x};{zpp}" for x, zpp, zps in IMAGES.ties([5, 30], [400, 1000, 1600])]
    (sf.folder / "ties.csv").write_text("\n".join(["Zps (m);X;Zpp (m)", *rows]))
    noise = Cube(np.random.default_rng(0).standard_normal(IMAGES.ps.shape), [Z, X])
    assert IMAGES.errors(sf(f"{TIE} ties=ties.csv", noise, **IMAGES.files).data).max() < 0.02
    assert "ties alone" in sf.messages[0]


def test_a_radial_image_as_the_p_p_one_draws_a_warning(sf):
    sf(TIE, PS, **{**IMAGES.files, "pp": Cube(IMAGES.pp, [Z, X], {"component": "radial"})})
    assert "give the P-S image as the input" in sf.messages[0]


def test_the_depth_of_the_receivers_comes_from_the_image(sf):
    beds = Cube(np.array([[520.0] * 2, [700] * 2, [950] * 2]), [Axis(2, -2000, 4000), Axis(3)])
    shots = "sfpsmod vp=2000 rz=300 freq=15 nt=250 dt=0.008 nh=21 oh=-400 dh=40 ns=21 os=-400 ds=40"
    stack = "sfpsccp vp=2000 rz=300 nz=111 dz=10 nx=3 ox=-40 maxangle=35"
    pp = sf(f"{shots} vs=2000 | {stack} vs=2000", beds)
    ps = sf(f"{shots} vs=900 | {stack} vs=780", beds)
    vs = sf("sfpstie pp=pp.rsf vp=2000 vs=780", ps, pp=pp).data
    assert not sf.messages
    assert vs[:, :29] == pytest.approx(780)
    assert vs[:, 31:95] == pytest.approx(900, rel=0.03)
    sf.run("sfpstie pp=pp.rsf vp=2000 vs=780 rz=100 < source.rsf > other.rsf")
    assert "made with 300" in sf.messages[0]


def relabelled(z=Z, x=X):
    return Cube(IMAGES.ps, [z, x])


@pytest.mark.parametrize(
    ("options", "files", "cause"),
    [
        ("", {"source": Cube(np.random.default_rng(0).random((X.n, Z.n)), [Z, X])}, "no better"),
        ("", {"source": Cube(0 * IMAGES.ps, [Z, X])}, "no event"),
        ("", {"source": relabelled(x=replace(X, label="P angle", unit=""))}, "gathers"),
        ("", {"source": Cube(IMAGES.ps.T, [X, Z])}, "sftransp"),
        ("", {"pp": relabelled(z=Axis(Z.n, 0, 0.004, "Time", "s"))}, "pp=pp.rsf in depth"),
        ("", {"pp": relabelled(z=replace(Z, unit="ft"))}, "is in ft"),
        ("", {"pp": relabelled(x=replace(X, o=5000))}, "covers x"),
        ("", {"pp": Cube(np.array([IMAGES.pp] * 2), [Z, X, Axis(2)])}, "2 images"),
        ("vp=vs.rsf vs=vp.rsf", {}, "swapped"),
        ("minvpvs=3 maxvpvs=2", {}, "raise maxvpvs="),
        ("minvpvs=0.5", {}, "gamma"),
        ("rz=3000", {}, "under the image"),
        ("zmin=900 zmax=100", {}, "leave none"),
        ("width=0", {}, "above zero"),
        ("ties=crossed.txt", {}, "crosses"),
        ("ties=deep.txt", {}, "not between"),
    ],
)
def test_bad_input_is_refused_in_one_line(sf, options, files, cause):
    (sf.folder / "crossed.txt").write_text("100 500 480\n100 600 450\n")
    (sf.folder / "deep.txt").write_text("100 2500 1900\n")
    files = {"source": PS, **IMAGES.files, **files}
    assert cause in sf.refusal(f"{TIE} {options}", files.pop("source"), **files)


@pytest.mark.long
def test_the_books_ocean_bottom_line_ties_within_ten_metres(tmp_path):
    project = copy_project("psadcig/seafloor", tmp_path)
    project.check(f"{PROJECT_SCONS} ps2.rsf")
    assert not project.messages
    image, density = project.read("ps2"), project.read("density")
    z, x = image.axes
    fine = np.fft.irfft(np.fft.rfft(image.data), 10 * z.n)
    depths, cells = np.arange(10 * z.n) * z.d / 10, density.axes[0]
    for trace, column in zip(fine, density.as_field().sample(cells.values, x.values), strict=True):
        rises = np.diff(column) * (cells.values[1:] > 300)
        for top in np.flatnonzero((rises[1:] > 0) & (rises[:-1] <= 0)) + 1:
            true = np.average(cells.values[top:][:3] + cells.d / 2, weights=rises[top:][:3])
            trough = (trace * (np.abs(depths - true) < 50)).argmin()
            assert depths[trough] == pytest.approx(true, abs=10)
