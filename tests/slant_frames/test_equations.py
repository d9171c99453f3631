"""Estevez's and Claerbout's equations, against their other printed forms and exact plane waves."""

import numpy as np
import pytest

from slantwave.slant_frames import equations

KX = np.linspace(-0.9, 0.9, 13)
each_frame = pytest.mark.parametrize("theta", np.radians([-40, 0, 15, 75]))


def exact_reflection(p, rho, v):
    """R from the continuity of pressure and of vertical particle velocity."""
    above, below = np.sqrt(1 / np.square(v) - p**2) / rho
    return np.linalg.solve([[-1, 1], [above, below]], [1, above])[0]


@each_frame
def test_the_six_frames_lead_to_the_six_printed_equations(theta):
    sec, tan = 1 / np.cos(theta), np.tan(theta)
    printed = [
        (sec / 2, -tan),
        (sec**3 / 2, -sec * tan),
        (sec / 2, tan),
        (sec**3 / 2, sec * tan),
        (1 / (2 * sec), tan),
        (sec / 2, sec * tan),
    ]
    for frame, factors in zip(equations.six_frames(theta), printed, strict=True):
        on_xx, on_xz, on_zt = equations.one_way_terms(*frame)
        assert (-on_xx / on_zt, -on_xz / on_zt) == pytest.approx(factors)


@each_frame
def test_the_layered_equation_is_that_of_the_frame_that_follows_the_ray(theta):
    on_xx, on_xz, on_zt = equations.one_way_terms(*equations.six_frames(theta)[1])
    A, B = -on_xx / on_zt, on_xz / on_zt
    assert equations.coefficients(np.sin(theta), "hyperbolic") == pytest.approx((A, B))
    assert equations.coefficients(np.sin(theta), "parabolic") == pytest.approx((A, 0))


@each_frame
def test_the_hyperbola_solves_the_equation_in_ordinary_coordinates(theta):
    sec, tan, kz = 1 / np.cos(theta), np.tan(theta), equations.dispersion(KX, theta, "hyperbolic")
    in_space = (1 - tan**2) * KX**2 - 2 * tan * KX * kz
    assert in_space - (1 + sec**2) + 2 * sec * (tan * KX + kz) == pytest.approx(0, abs=1e-10)


@each_frame
def test_the_parabola_solves_its_printed_form(theta):
    sin, cos, kz = np.sin(theta), np.cos(theta), equations.dispersion(KX, theta, "parabolic")
    residual = KX**2 - 2 * sin**3 * KX + 2 * cos**3 * kz + 1 - 3 * cos**2
    assert residual == pytest.approx(0, abs=1e-12)


def test_the_circle_is_the_cosine_until_waves_are_evanescent():
    assert equations.circle(np.sin(KX)) == pytest.approx(np.cos(KX))
    assert equations.circle(1.2) == 0


@pytest.mark.parametrize("p", [0, 1e-4, 3e-4])
def test_impedances_reflect_as_the_boundary_conditions_demand(p):
    rho, v = np.array([2.0, 2.3]), np.array([2000, 2900])
    impedances = equations.impedance(rho, v, np.cos(np.arcsin(p * v)))
    assert equations.reflection(*impedances) == pytest.approx(exact_reflection(p, rho, v))


@each_frame
def test_the_printed_angle_term_holds_the_frames_angle_fixed_in_depth(theta):
    def reflected(k_over_omega):
        v = np.array([1999.5, 2000.5])
        above, below = v / np.cos(np.arcsin(np.sin(theta) + k_over_omega * v))
        return np.log(below / above) / 2

    rate = (reflected(1e-8) - reflected(-1e-8)) / 2e-8
    assert equations.angle_term(1.0, np.sin(theta)) == pytest.approx(rate, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("p", [-2e-4, 1e-4, 3e-4])
def test_the_corrected_angle_term_is_the_slope_of_the_exact_coefficient(p):
    rho, v = np.array([2.0, 2.3]), np.array([2000, 2900])
    before, R, after = (exact_reflection(p + step, rho, v) for step in (-1e-9, 0, 1e-9))
    term = equations.fixed_p_angle_term(R, p, *np.sqrt(1 / v**2 - p**2))
    assert term == pytest.approx((after - before) / 2e-9)
