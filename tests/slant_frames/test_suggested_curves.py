"""The curves that Estevez only suggests, against the wave equation in the frames that give them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import pade
from scipy.special import binom

from slantwave.slant_frames import radius, usable_range, vertical_wavenumber

frames, sines = st.floats(-80, 80), st.floats(-1, 1)
SUGGESTED = ["estimated", "external", "rotated"]
WAVE_EQUATION = np.diag([1, 1, -1])  # on x, z and t, at v = 1


def in_frame(x_row, z_row, theta, kx, kz):
    """The factors of the wave equation on x', z' and t', and a wave's numbers along those."""
    jacobian = np.array([x_row, z_row, (-np.sin(theta), -np.cos(theta), 1)])
    return jacobian @ WAVE_EQUATION @ jacobian.T, np.linalg.solve(jacobian.T, [kx, kz, -1])


def without_zz(*frame_and_wave):
    """What a plane wave leaves of the equation from which Q_z'z' is dropped."""
    factors, numbers = in_frame(*frame_and_wave)
    factors[1, 1] = 0
    return numbers @ factors @ numbers


@given(frames, sines)
def test_the_estimate_is_the_square_of_the_hyperbolas_wavenumber_put_back(theta, kx):
    angle = np.radians(theta)
    frame = (1, -np.tan(angle), 0), (0, 1, 0), angle
    wave = *frame, kx, vertical_wavenumber(kx, theta, "estimated")
    dropped = in_frame(*frame, kx, vertical_wavenumber(kx, theta))[1][1]
    assert without_zz(*wave) == pytest.approx(-dropped * in_frame(*wave)[1][1], rel=1e-7, abs=1e-9)


def test_in_a_vertical_frame_the_estimate_is_pades_approximant_of_the_circle():
    kx = np.linspace(-1, 1, 21)
    top, bottom = pade(binom(0.5, range(3)) * [1, -1, 1], 1)
    assert vertical_wavenumber(kx, 0, "estimated") == pytest.approx(top(kx**2) / bottom(kx**2))


@given(frames, sines)
def test_each_parabola_is_its_frames_equation_without_zz(theta, kx):
    angle = np.radians(theta)
    sin, cos = np.sin(angle), np.cos(angle)
    rows = {"external": ((1, 0, 0), (0, 1, 0)), "rotated": ((cos, -sin, 0), (sin, cos, 0))}
    for approx, frame in rows.items():
        kz = vertical_wavenumber(kx, theta, approx)
        assert without_zz(*frame, angle, kx, kz) == pytest.approx(0, abs=1e-9)


@given(frames, sines, st.floats(0, 1))
def test_a_frame_with_time_in_x_gives_the_hyperbola_again(theta, kx, share):
    angle = np.radians(theta)
    x_row = 1, (share - 1) * np.tan(angle), -share * np.sin(angle)  # from eq. 1-4 to eq. 1-5
    left = without_zz(x_row, (0, 1, 0), angle, kx, vertical_wavenumber(kx, theta))
    assert left == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(("approx", "order"), [("external", 2), ("rotated", 4), ("estimated", 6)])
@pytest.mark.parametrize("theta", [-50, 15, 45])
def test_each_curve_meets_the_circle_to_its_order(theta, approx, order):
    angles = np.radians(theta + np.array([1, 2]))
    near, far = vertical_wavenumber(np.sin(angles), theta, approx) - np.cos(angles)
    assert np.log2(far / near) == pytest.approx(order, abs=0.15)


@given(frames)
def test_they_lie_outside_the_circle_which_the_papers_parabola_crosses(theta):
    for approx in SUGGESTED:
        assert radius(np.arange(-180, 180), theta, approx).min() > 1 - 1e-9
    inside, outside = radius([29, 31], 30, "parabolic")
    assert inside < 1 < outside


@pytest.mark.parametrize("approx", SUGGESTED)
@given(frames, st.floats(-90, 90))
def test_the_radius_reaches_the_curve(approx, theta, angle):
    length = radius(angle, theta, approx)
    kx, kz = length * np.sin(np.radians(angle)), length * np.cos(np.radians(angle))
    if length < 1.2:
        assert vertical_wavenumber(kx, theta, approx) == pytest.approx(kz, abs=1e-6)


@pytest.mark.parametrize(("theta", "expected"), [(15, 66.4), (45, 52.2), (75, 31.2)])
def test_the_estimated_range_agrees_with_a_walk_between_the_poles(theta, expected):
    sin, cos = np.sin(np.radians(theta)), np.cos(np.radians(theta))
    kx = np.linspace(-1.05, min(1.05, sin + cos**2 / (sin + 0.5) - 1e-6), 400_001)
    kz = vertical_wavenumber(kx, theta, "estimated")
    angles = np.degrees(np.arctan2(kx, kz))[np.hypot(kx, kz) < 1.05]
    walked = theta - angles.min(), angles.max() - theta
    assert usable_range(theta, "estimated") == pytest.approx(walked, abs=0.05)
    assert min(walked) == pytest.approx(expected, abs=0.1)


@settings(max_examples=10)
@given(frames, st.floats(0.1, 10))
def test_the_hyperbola_and_the_rotated_parabola_have_one_range_on_both_sides(theta, tolerance):
    length = 1 + tolerance / 100
    for approx, cos in ("hyperbolic", np.cos(np.radians(theta))), ("rotated", 1):
        apart = np.degrees(np.arccos((1 - cos * np.sqrt(length**2 - 1)) / length))
        assert usable_range(theta, approx, tolerance) == pytest.approx((apart, apart), abs=1e-5)


def test_the_external_parabola_is_the_wider_in_steep_frames_only(sf):
    outer, inner = (
        sf(f"sfslantdisp mode=range approx={approx} na=3 oa=15 da=30").data[0]
        for approx in ("external", "parabolic")
    )
    theta = np.array([15, 45, 75])
    edges = np.cos(np.radians(theta)) - np.sqrt(1.05**2 - 1)  # the kz at which r is 1.05
    assert outer == pytest.approx(np.degrees(np.arccos(edges / 1.05)) - theta, abs=1e-4)
    assert (outer > inner).tolist() == [False, False, True]


@pytest.mark.parametrize("approx", SUGGESTED)
def test_poles_and_gaps_are_finite_in_the_file(sf, approx):
    for theta in 0, 30, 75:
        curve = sf(f"sfslantdisp approx={approx} theta={theta} nk=13 ok=-3 dk=0.5")
        assert np.isfinite(curve.data).all()
        assert not sf.messages
