"""From modelled shots to angle gathers and velocities. The shots are a Kirchhoff sum over rays."""

from dataclasses import replace

import numpy as np
import pytest

from slantwave import Axis, Field
from slantwave.angles import AngleTransform, MoveoutScan
from tests.angles.earth import (
    A,
    Line,
    angles_of,
    brightest_angle,
    event_depths,
    likeness,
    ray_through_layers,
)

CENTRE = 20
SCALES = Axis(41, 0.8, 0.01)
MODEL = Axis(191, 0, 10)


def vp_at(z):
    return 1800 + 0.7 * z


def vpvs_at(z):
    return 3.2 - 1.5 * np.minimum(z / 800, 1)


VP, VS = (
    Field(vp_at(MODEL.values), MODEL),
    Field(vp_at(MODEL.values) / vpvs_at(MODEL.values), MODEL),
)


def survey(dip, **options):
    """Shots on both sides of normal incidence at x = 0."""
    first = -900 + round(840 * np.tan(np.radians(dip)))
    return Line(dip=dip, shots=Axis(31, first, 60), **options)


def angle_gathers(line, image, a=A, **options):
    vp, vs = (getattr(velocity, "values", velocity) for velocity in (line.vp, line.vs))
    vpvs = Field(vp / vs, MODEL) if np.ndim(vs) else vp / vs
    return AngleTransform(line.z, line.h, line.x, a, vpvs, **options).forward(image)


@pytest.mark.parametrize("method", ["fourier", "slant"])
@pytest.mark.parametrize("dip", [0, 30, -30])
def test_the_right_velocities_give_flat_gathers(dip, method):
    line, a = survey(dip), Axis(51, -25, 1)
    gather = angle_gathers(line, line.image(), a, angle="p", method=method)[CENTRE]
    assert event_depths(gather, line.z) == pytest.approx(700, abs=0.2 * line.z.d)


def test_the_rho_filter_gives_each_angle_the_wavelet_of_the_image():
    line = survey(0)
    stacked = line.image()[CENTRE, line.h.n // 2]
    with_filter, without = (
        likeness(angle_gathers(line, line.image(), rho=rho)[CENTRE, 80], stacked)
        for rho in (True, False)
    )
    assert with_filter > 0.995 > 0.95 > without


def test_corrected_polarity_lets_both_sides_stack_over_a_dipping_reflector():
    line, a = survey(20, polarity=True), Axis(8, -28, 8)
    plain, corrected = (
        angle_gathers(line, line.image(), a, angle="p", polarity=flip)[CENTRE, :, 70]
        for flip in (False, True)
    )
    np.testing.assert_array_equal(np.sign(plain), np.sign(a.values))
    assert (corrected > 0).all()


@pytest.mark.parametrize("method", ["fourier", "slant"])
@pytest.mark.parametrize(
    ("dip", "shot"), [(0, -500), (0, 300), (15, -200), (30, 300), (-30, -500), (-30, 0)]
)
def test_a_single_shot_lights_up_its_own_p_angle(dip, shot, method):
    line = Line(dip=dip, shots=Axis(1, shot), h=Axis(21, -200, 20))
    gather = angle_gathers(line, line.image(), angle="p", method=method)[CENTRE]
    assert brightest_angle(gather, A) == pytest.approx(line.p_angle(shot), abs=1)


@pytest.mark.parametrize(("dip", "shot"), [(0, -250), (15, -100), (-20, -350)])
def test_angles_are_true_where_the_ratio_falls_from_3_2_to_1_7_and_dip_is_not_given(dip, shot):
    z, h, x = Axis(190, 0, 5), Axis(21, -100, 10), Axis(41, -200, 10)
    line = Line((400, 600, 800), dip, VP, VS, Axis(1, shot), Axis(241, -1200, 10), z=z, h=h, x=x)
    for kind in ("p", "s", "aperture"):
        gather = angle_gathers(line, line.image(), angle=kind)[CENTRE]
        for depth in line.depths:
            p = dip + ray_through_layers(vp_at, depth, -shot)
            near = slice(depth // 5 - 1, depth // 5 + 2)
            true = angles_of(p, vpvs_at(depth))[kind]
            assert brightest_angle(gather, A, near) == pytest.approx(true, abs=1.5)


@pytest.mark.parametrize("error", [0.9, 1.1])
@pytest.mark.parametrize(
    ("dip", "is_layered", "wrong"),
    [(0, False, "vs"), (20, False, "vs"), (20, False, "vp"), (-15, True, "vs"), (-15, True, "vp")],
)
def test_the_scan_recovers_the_ratio_from_a_wrong_velocity(dip, is_layered, wrong, error):
    earth = {"vp": VP, "vs": VS, "t": Axis(330, 0, 0.008)} if is_layered else {}
    line = survey(dip, polarity=True, **earth)
    right = getattr(line, wrong)
    trial = {wrong: Field(error * right.values, MODEL) if is_layered else error * right}
    model = replace(line, **trial)
    gathers = angle_gathers(model, line.image(**trial), polarity=True)[CENTRE - 5 : CENTRE + 6]
    x = line.x.window(CENTRE - 5, 11)
    scan = MoveoutScan(line.z, A, x, SCALES, model.vp, model.vs, scan=wrong)
    found = scan.analyse(gathers).vpvs[5, 70]
    assert found == pytest.approx(vpvs_at(700) if is_layered else 2, rel=0.02)


@pytest.mark.parametrize("trial", [{"vs": 900.0}, {"vs": 1100.0}, {"vp": 1800.0}, {"vp": 2200.0}])
def test_migrated_events_follow_the_derived_moveout(trial):
    line, a = survey(20, polarity=True), Axis(12, -22, 4)
    model, (wrong,) = replace(line, **trial), trial
    image = line.image(**trial)
    measured = event_depths(angle_gathers(model, image, a, polarity=True)[CENTRE], line.z)
    sections = angle_gathers(model, image, Axis(2, -6, 12), polarity=True).sum(axis=1)
    left, middle, right = event_depths(sections[CENTRE - 5 : CENTRE + 6 : 5], line.z)
    scan = MoveoutScan(
        line.z, a, line.x, SCALES, model.vp, model.vs, scan=wrong, slope=(right - left) / 200
    )
    curves = scan.depths(getattr(line, wrong) / trial[wrong], 0)
    derived = [np.interp(middle, line.z.values, curve) for curve in curves]
    assert np.ptp(measured) > 8
    assert measured == pytest.approx(derived, abs=2)


def test_the_right_velocity_is_left_alone():
    line = survey(0)
    gather = angle_gathers(line, line.image())[CENTRE : CENTRE + 1]
    found = MoveoutScan(line.z, A, Axis(1), SCALES, 2000, 1000, dip=0).analyse(gather)
    assert found.scale == pytest.approx(1, abs=0.003)
