"""What show says and draws of images, gathers, volumes, models and maps."""

from itertools import pairwise
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest

from slantwave import Axis, Cube, Field, InputError, SlantwaveWarning, export, rsf, show
from slantwave.programs.show import slices
from tests.show.looking import bars, drawn_at, panels

Z, X = Axis(30, 100, 10, "Depth", "m"), Axis(20, 500_000, 25, "X", "m")
Y, TIME = Axis(12, 6_700_000, 50, "Y", "m"), Axis(30, 0, 0.004, "Time", "s")
ANGLE, WAVES = Axis(7, -30, 10, "P angle", "degrees"), Axis(3, -1e-4, 1e-4, "p", "s/m")


def noise(*axes, **keys):
    shape = [axis.n for axis in reversed(axes)]
    return Cube(np.random.default_rng(0).normal(size=shape).astype(np.float32), axes, keys)


def marine():
    values = np.where(Z.values < 150, 0, 400 + Z.values + X.values[:, None] - X.o)
    return Cube(values.astype(np.float32), (Z, X), {"label": "Vs", "unit": "m/s"})


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("cube", "holds"),
    [
        (noise(Z, X), "a depth image"),
        (noise(Z, Axis(1, label="Subsurface offset"), X), "a depth image"),
        (noise(Z, ANGLE, X), "angle gathers"),
        (noise(Z, Axis(5, -20, 10, "Subsurface offset"), X), "offset gathers"),
        (noise(Z, X, Y), "a depth volume"),
        (noise(TIME, X, WAVES), "plane-wave sections"),
        (noise(TIME, X), "a time section"),
        (noise(X, Y), "a map"),
        (noise(ANGLE), "a curve"),
        (noise(Axis(9), Axis(5)), "a cube"),
        (abs(noise(Z, X, label="Fold")), "a depth section"),
        (abs(noise(Z, X)), "a model"),
        (marine(), "a model"),
        (Field([1500, 2500], Z.window(0, 2)), "a model over depth alone"),
    ],
)
def test_the_kind_is_told_from_the_labels(cube, holds):
    assert show(cube).holds == holds


def test_a_guess_is_explained_and_its_remedy_overrules_it():
    positive = abs(noise(Z, X))
    assert "kind=image" in show(positive).facts["because"]
    assert show(positive, kind="image").holds == "a depth image"


@pytest.mark.parametrize("z", [Z, Axis(Z.n, Z.last, -Z.d, "Depth", "m")])
def test_an_image_has_each_sample_at_its_place_with_depth_downward(z):
    shown = show(image := noise(z, X, label="Amplitude"))
    (panel,), (bar,) = panels(shown), bars(shown)
    assert drawn_at(panel, X.values[3], z.values[7]) == image[3, 7]
    assert (panel.get_xlim(), panel.get_ylim()) == ((499_987.5, 500_487.5), (395, 95))
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("X (m)", "Depth (m)")
    assert bar.get_ylabel() == "Amplitude"
    low, high = panel.images[0].get_clim()
    assert (low, np.mean(np.abs(image.data) > high)) == (-high, pytest.approx(0.01, abs=0.002))
    assert panels(show(image, clip=0.5))[0].images[0].get_clim() == (-0.5, 0.5)


def test_a_turned_image_has_depth_downward_and_a_turned_map_has_x_across():
    for turned in noise(X, Z), noise(Y, X):
        (panel,) = panels(show(turned))
        assert panel.get_xlabel() == "X (m)"
    assert drawn_at(panel, X.values[3], Y.values[7]) == turned[3, 7]


def test_gathers_stand_side_by_side_and_one_can_be_chosen():
    gathers = noise(Z, ANGLE, X)
    titles = [panel.get_title("left") for panel in panels(show(gathers))]
    assert titles == [f"X {x} m" for x in range(500_050, 500_500, 100)]
    (panel,) = panels(show(gathers, at="-,-,500110"))
    assert drawn_at(panel, 20, 130) == gathers[4, 5, 3]
    with pytest.raises(InputError, match="give from 500000 to 500475"):
        show(gathers, at="-,-,0")
    with pytest.warns(SlantwaveWarning, match="gather= has no use for angle gathers"):
        show(gathers, gather=3)


@pytest.mark.parametrize("most", [0, slices.MOST_WHOLE])
def test_a_volume_is_cut_alike_whether_it_is_read_whole_or_not(most, monkeypatch):
    monkeypatch.setattr(slices, "MOST_WHOLE", most)
    rsf.write("volume.rsf", volume := noise(Z, X, Y))
    shown = show("volume.rsf", at=[200, 500_100, 6_700_100])
    assert ("in the slices" in shown.facts["values"]) == (not most)
    by_title = {panel.get_title("left"): panel for panel in panels(shown)}
    assert drawn_at(by_title["Y 6700100 m"], X.values[9], 110) == volume[2, 9, 1]
    assert drawn_at(by_title["X 500100 m"], Y.values[9], 110) == volume[9, 4, 1]
    assert drawn_at(by_title["Depth 200 m"], X.values[1], Y.values[9]) == volume[9, 1, 10]


def test_a_model_has_its_water_apart_however_it_is_stored():
    model = marine()
    export(model, "vs.sgy")
    for given in model, Cube(model.T, (X, Z), model.keys), "vs.sgy":
        shown = show(given)
        assert shown.facts["water"].endswith("down to z=140 m")
        (panel,) = panels(shown)
        assert panel.images[0].get_clim() == (550, model.max())
        assert np.isnan(drawn_at(panel, X.o, 140))
        assert drawn_at(panel, X.o, 140, layer=1) == 1
        assert drawn_at(panel, X.o + 25, 150) == 575


def test_an_image_in_segy_is_told_from_traces():
    export(image := noise(Z, X), "image.sgy")
    shown = show("image.sgy")
    assert (shown.holds, "trid" in shown.facts["because"]) == ("a depth image", True)
    assert drawn_at(panels(shown)[0], X.values[3], Z.values[7]) == image[3, 7]


def test_a_model_against_time_is_drawn_with_its_refusal():
    shown = show(Cube(marine().data, (TIME, X), {"label": "Vs"}), kind="model")
    assert "must be in depth" in shown.refusal
    assert panels(shown)[0].get_ylabel() == "Time (s)"


def test_bare_samples_get_the_header_that_shows_them():
    (marine().data + 1).tofile("vs.bin")
    with pytest.raises(InputError, match="n1=30 o1=0 d1=DZ n2=20") as refusal:
        show("vs.bin")
    words = str(refusal.value).split("`")[1].removeprefix("echo ").partition(" > ")[0]
    Path("vs.rsf").write_text(words.replace("DZ", "10").replace("DX", "25"))
    assert drawn_at(panels(show(vp="vs.rsf"))[0], 25, 50) == 576


def test_a_log_has_a_curve_for_each_parameter():
    Path("well.csv").write_text("depth (m),vp (m/s),vs (m/s)\n0,1800,500\n10,1900,600\n20,2100,900")
    vp, vs = panels(show("well.csv"))
    assert np.array_equal(vs.lines[0].get_xydata(), [[500, 0], [600, 10], [900, 20]])
    assert (vp.get_xlabel(), vp.get_ylabel(), vp.yaxis_inverted()) == (
        "Vp (m/s)",
        "Depth (m)",
        True,
    )
    Path("pairs.txt").write_text("0 1800\n10 1900\n20 2100\n")
    shown = show("pairs.txt")
    assert (len(panels(shown)), shown.facts["any model"][:12]) == (1, "1800 to 2100")


def test_a_map_has_equal_axes_blank_holes_and_whole_numbers_that_do_not_collide():
    depths = 1000 + noise(X, Y, label="Depth", unit="m", empty=-1)
    depths[2, 3] = -1
    shown = show(depths)
    (panel,) = panels(shown)
    assert shown.facts["blank"] == "1 empty cell of 240"
    assert np.isnan(drawn_at(panel, X.values[3], Y.values[2]))
    assert drawn_at(panel, X.values[2], Y.values[3]) == depths[3, 2]
    assert (panel.get_aspect(), panel.yaxis_inverted()) == (1, False)
    shown.figure.draw_without_rendering()
    assert "6700200" in [label.get_text() for label in panel.get_yticklabels()]
    boxes = [label.get_window_extent() for label in panel.get_xticklabels()]
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_samples_that_programs_refuse_are_drawn_with_the_cause():
    image = noise(Z, X)
    image[3, 7] = np.nan
    assert "1 sample of NaN" in show(image).refusal
    shown = show(Cube(np.full((20, 30), 3 + 4j, np.complex64), (Z, X)))
    assert "complex" in shown.refusal
    assert drawn_at(panels(shown)[0], X.o, Z.o) == 5


def test_labels_stay_text_whatever_the_settings():
    label = r"$\frac{$ x" + "\x1b[2J"
    with mpl.rc_context({"text.usetex": True}):
        shown = show(noise(Axis(5, 0, 2, label), label=label), png="curve.svg")
    assert "\x1b" not in str(shown)
    assert r"<!-- $\frac{$ x [2J -->" in Path("curve.svg").read_text()
