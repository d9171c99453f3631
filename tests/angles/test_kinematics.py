import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from slantwave import InputError
from slantwave._jit.phasors import phasor
from slantwave.angles import aperture_angle, offset_slope, ray_angles
from tests.angles.earth import angles_of, event_slopes

ratios, dips, p_angles = st.floats(1, 6), st.floats(-60, 60), st.floats(-80, 80)
kinds = st.sampled_from(["aperture", "p", "s"])


@pytest.mark.parametrize(
    ("dip", "p", "s", "aperture", "dzdh"),
    [
        (0, 30, 14.4775, 22.2388, 0.356822),
        (20, 30, 14.4775, 22.2388, 0.495846),
        (-30, 45, 20.7048, 32.8524, 0.287958),
    ],
)
def test_worked_ray_pairs(dip, p, s, aperture, dzdh):
    slope = np.tan(np.radians(dip))
    assert ray_angles(aperture, 2) == pytest.approx((p, s), abs=1e-4)
    assert offset_slope(p, 2, slope, "p") == pytest.approx(dzdh, abs=1e-6)
    assert aperture_angle(dzdh, 2, slope) == pytest.approx(aperture, abs=1e-4)


@given(p_angles, ratios, dips, kinds)
def test_the_slope_is_that_of_two_plane_waves(p, vpvs, dip, kind):
    dzdh, dzdx = event_slopes(p, vpvs, dip)
    assert dzdx == pytest.approx(np.tan(np.radians(dip)), abs=1e-9)
    assert offset_slope(angles_of(p, vpvs)[kind], vpvs, dzdx, kind) == pytest.approx(dzdh, abs=1e-8)


@given(p_angles, ratios, dips)
def test_the_physical_root_gives_the_aperture_back(p, vpvs, dip):
    assume(abs(dip - p) < 85)
    dzdh, dzdx = event_slopes(p, vpvs, dip)
    assume(abs(dip + angles_of(p, vpvs)["s"]) < 85)
    assert aperture_angle(dzdh, vpvs, dzdx) == pytest.approx(
        angles_of(p, vpvs)["aperture"], abs=1e-6
    )


@given(p_angles, ratios, kinds)
def test_every_kind_of_angle_names_a_pair_that_obeys_snell(p, vpvs, kind):
    true = angles_of(p, vpvs)
    assert ray_angles(true[kind], vpvs, kind) == pytest.approx((p, true["s"]), abs=1e-7)


@given(p_angles, dips)
def test_a_ratio_of_one_is_the_single_mode_formula_at_any_dip(angle, dip):
    tangent, slope = np.tan(np.radians([angle, dip]))
    assert aperture_angle(tangent, 1, slope) == pytest.approx(angle, abs=1e-9)


def test_no_ray_pair_lies_past_a_grazing_p_wave():
    assert np.isnan([offset_slope(60.1, 2), offset_slope(30.1, 2, angle="s")]).all()
    assert np.isfinite([offset_slope(59.9, 2), offset_slope(29.9, 2, angle="s")]).all()
    assert np.isnan(ray_angles(-61, 2)).all()


def test_the_inverse_ratio_is_refused():
    with pytest.raises(InputError, match="gamma, give 2"):
        ray_angles(10, 0.5)


def test_the_phasor_is_good_to_single_precision():
    turns = np.linspace(-3, 3, 4001, dtype=np.float32)
    cosine, sine = phasor(turns)
    assert np.abs(cosine + 1j * sine - np.exp(2j * np.pi * turns.astype(float))).max() < 1e-6
