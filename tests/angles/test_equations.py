"""Rosales and Biondi's equations, against pairs of rays that obey Snell's law."""

import numpy as np
import pytest

from slantwave.angles import equations

PHI, DELTA = 3.0, 0.5
DIP, P = np.meshgrid(np.radians([-30, 0, 20]), np.radians([-40, 0, 15, 45]))
S = np.arcsin(np.sin(P) / PHI)


def turned(angle):
    """A leg at ``angle`` to the normal, as the complex number cos β + i sin β."""
    return np.exp(1j * DIP) * np.exp(1j * angle)


DOWN, UP = turned(-P), turned(S)
ALPHA, GAMMA = np.angle(DOWN + UP), np.angle(UP / (DOWN + UP))
# The event is the surface on which the two plane waves keep the sum of their times.
H, M = (PHI * UP - DOWN).imag / (PHI * UP + DOWN).real, np.tan(DIP)


def test_the_legs_lie_on_either_side_of_the_normal_and_of_their_bisector():
    betas = equations.propagation_angles(DIP, P, S)
    assert np.allclose(betas, np.angle([DOWN, UP]))
    assert np.allclose(equations.bisector(*betas), [ALPHA, GAMMA])


def test_the_contrast_depends_only_on_the_ratio():
    assert equations.contrast(1 / 700, 1 / 2100) == pytest.approx(DELTA)
    assert equations.contrast(PHI, 1) == DELTA


def test_the_slopes_are_those_of_two_plane_waves():
    assert np.allclose(equations.slopes(np.tan(ALPHA), np.tan(GAMMA), DELTA), [H, M])


def test_changing_the_sign_of_delta_solves_the_slopes_for_the_aperture():
    assert equations.slopes(np.tan(ALPHA), H, -DELTA)[0] == pytest.approx(np.tan(GAMMA))


@pytest.mark.parametrize(("kind", "error"), [(np.float64, 1e-13), (np.float32, 1e-6)])
def test_the_terms_give_the_offset_slope_in_the_precision_of_their_arguments(kind, error):
    for flat, tilt, exists in (
        equations.aperture_terms(np.tan(GAMMA).astype(kind), kind(DELTA)),
        equations.incidence_terms(np.sin(P).astype(kind), kind(PHI)),
    ):
        assert flat.dtype == tilt.dtype == kind
        assert exists.all()
        assert flat + tilt * M == pytest.approx(H, abs=error)


def test_the_terms_end_where_the_p_ray_grazes():
    widest, near = (np.pi / 2 + np.arcsin(1 / PHI)) / 2, np.array([0.999, 1, 1.001])
    assert list(equations.aperture_terms(np.tan(widest * near), DELTA)[2]) == [True, True, False]
    assert list(equations.incidence_terms(near, PHI)[2]) == [True, True, False]


def test_the_physical_root_gives_both_angles_back():
    assert equations.aperture_roots(H, M, DELTA)[0] == pytest.approx(np.tan(GAMMA))
    assert equations.aperture_roots(M, H, DELTA)[0] == pytest.approx(np.tan(ALPHA))


def test_the_other_root_leaves_the_same_slopes():
    tan_gamma = equations.aperture_roots(0.6, 0.1, DELTA)[1]
    tan_alpha = equations.aperture_roots(0.1, 0.6, DELTA)[1]
    assert abs(tan_gamma) > 1
    assert equations.slopes(tan_alpha, tan_gamma, DELTA) == pytest.approx((0.6, 0.1))


def test_a_single_mode_has_one_finite_root():
    physical, other = equations.aperture_roots(0.6, 0.1, 0.0)
    assert physical == pytest.approx(0.6)
    assert np.isinf(other)


def test_the_aperture_splits_by_snells_law():
    assert np.allclose(equations.incidence_and_reflection(GAMMA, PHI), [P, S])


def test_straight_legs_from_the_impulse_response_take_the_samples_time():
    z, h, m = equations.impulse_response(ALPHA, GAMMA, 2.0, 1 / 2100, 1 / 700)
    down, up = z - 1j * (m - h), z - 1j * (m + h)
    assert np.abs(down) / 2100 + np.abs(up) / 700 == pytest.approx(2.0)
    assert np.allclose(np.angle([down, up]), np.angle([DOWN, UP]))


def test_the_impulse_response_touches_the_event_of_its_ray_pair():
    assert np.allclose(equations.impulse_tangents(ALPHA, GAMMA, 2.0, 1 / 2100, 1 / 700), [H, M])
