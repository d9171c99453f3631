import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, InputError
from slantwave.slant_frames import (
    Extrapolation,
    Frame,
    Medium,
    radius,
    usable_range,
    vertical_wavenumber,
)
from tests.slant_frames.references import beam, gabor

frames = st.floats(-80, 80).filter(lambda theta: abs(abs(theta) - 45) > 0.1)
sines = st.floats(-0.9, 0.9)
approximations = st.sampled_from(["hyperbolic", "parabolic"])


def six_frames(angle):
    """The (a, b) of x', the (c, d) of z', and the printed factors on Q_x'x' and Q_x'z'; v = 1."""
    sin, cos, tan = np.sin(angle), np.cos(angle), np.tan(angle)
    across, along = (cos, -sin), (1, -tan)
    upright, turned, sheared = (0, 1), (2 * sin * cos, cos**2 - sin**2), (2 * tan, 1 - tan**2)
    return {
        "2-17": (across, upright, 1 / (2 * cos), -tan),
        "2-18": (along, upright, 1 / (2 * cos**3), -tan / cos),
        "2-21": (across, turned, 1 / (2 * cos), tan),
        "2-22": (along, turned, 1 / (2 * cos**3), tan / cos),
        "2-23": (across, sheared, cos / 2, tan),
        "2-24": (along, sheared, 1 / (2 * cos), tan / cos),
    }


@given(frames, sines)
def test_the_six_frames_of_the_paper_share_one_relation(theta, kx):
    angle, kz = np.radians(theta), vertical_wavenumber(kx, theta)
    for equation, (x_row, z_row, on_xx, on_xz) in six_frames(angle).items():
        along_x, along_z = np.linalg.solve(
            np.transpose([x_row, z_row]), [kx - np.sin(angle), kz - np.cos(angle)]
        )
        right = -on_xx * along_x**2 - on_xz * along_x * along_z
        assert along_z == pytest.approx(right, rel=1e-7, abs=1e-9), equation


@given(frames, sines)
def test_the_hyperbola_is_equation_2_25(theta, kx):
    tan, sec = np.tan(np.radians(theta)), 1 / np.cos(np.radians(theta))
    kz = vertical_wavenumber(kx, theta)
    terms = -(1 - tan**2) * kx**2 + 1 + sec**2 + 2 * tan * kx * kz - 2 * sec * (tan * kx + kz)
    assert terms == pytest.approx(0, abs=1e-8)


@given(frames, sines)
def test_the_parabola_is_equations_4_8_and_4_6_as_corrected(theta, kx):
    sin, cos, tan = (f(np.radians(theta)) for f in (np.sin, np.cos, np.tan))
    kz = vertical_wavenumber(kx, theta, "parabolic")
    assert kx**2 - 2 * sin**3 * kx + 2 * cos**3 * kz + 1 - 3 * cos**2 == pytest.approx(0, abs=1e-9)
    terms = -((kx / cos) ** 2) - (tan**2 - 2) + 2 * sin * tan**2 * kx - 2 * cos * kz
    assert terms == pytest.approx(0, abs=1e-8)


@given(frames, st.floats(-8, 8), approximations)
def test_the_radius_reaches_the_curve(theta, apart, approx):
    length, angle = radius(theta + apart, theta, approx), np.radians(theta + apart)
    on_curve = vertical_wavenumber(length * np.sin(angle), theta, approx)
    assert length * np.cos(angle) == pytest.approx(on_curve, abs=1e-7)


@given(frames, st.floats(0.1, 10), approximations)
def test_the_error_passes_the_tolerance_just_outside_the_range(theta, tolerance, approx):
    below, above = usable_range(theta, approx, tolerance)
    errors = 100 * np.abs(radius(np.linspace(theta - below, theta + above, 99), theta, approx) - 1)
    assert errors.max() <= tolerance
    outside = radius([theta - below - 1e-4, theta + above + 1e-4], theta, approx)
    assert (100 * np.abs(outside - 1) > tolerance).all()
    assert usable_range(-theta, approx, tolerance) == pytest.approx((above, below), abs=1e-5)


@pytest.mark.parametrize(("theta", "expected"), [(15, 39.6), (45, 23.5), (75, 7.9)])
def test_the_parabolic_range_agrees_with_a_walk_along_equation_4_8(theta, expected):
    sin, cos = np.sin(np.radians(theta)), np.cos(np.radians(theta))
    kx = np.linspace(-1.1, 1.1, 200_001)
    kz = (3 * cos**2 - 1 + 2 * sin**3 * kx - kx**2) / (2 * cos**3)
    angles = np.degrees(np.arctan2(kx, kz))[(np.abs(np.hypot(kx, kz) - 1) < 0.05) & (kz > 0)]
    walked = min(theta - angles.min(), angles.max() - theta)
    assert min(usable_range(theta, "parabolic")) == pytest.approx(walked, abs=0.01)
    assert walked == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(("theta", "expected"), [(15, 48.9), (45, 42.5), (75, 29.1)])
def test_the_hyperbolic_range_agrees_with_a_walk_along_equation_2_25(theta, expected):
    tan, sec = np.tan(np.radians(theta)), 1 / np.cos(np.radians(theta))
    kx = np.linspace(-1.05, min(1.05, sec / tan - 1e-6), 400_001)
    kz = ((1 - tan**2) * kx**2 - 1 - sec**2 + 2 * sec * tan * kx) / (2 * tan * kx - 2 * sec)
    angles = np.degrees(np.arctan2(kx, kz))[np.abs(np.hypot(kx, kz) - 1) < 0.05]
    walked = min(theta - angles.min(), angles.max() - theta)
    assert min(usable_range(theta)) == pytest.approx(walked, abs=0.02)
    assert walked == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("approx", ["hyperbolic", "parabolic"])
@pytest.mark.parametrize("theta", [0, 15, 45, -45])
def test_the_running_differences_have_that_dispersion(theta, approx):
    t, x, z = Axis(256, 0, 0.004), Axis(1200, 0, 2), Axis(21, 0, 1)
    medium = Medium(2000, z, x)
    frame = Frame(medium.ray_parameter(theta), approx, lmo=True)
    source = beam(t, x, 0, 1200, 30, when=0.45, wavelet=gabor)
    carried = Extrapolation(medium, t, frame).forward(source)
    index = 24
    m = 2 * np.pi * index / (t.n * t.d) / 2000
    before, after = (np.fft.fft(np.fft.rfft(wave)[:, index].conj()) for wave in (source, carried))
    kx = 2 * np.pi * np.fft.fftfreq(x.n, x.d) / m + np.sin(np.radians(theta))
    near = (np.abs(kx) < 0.95) & (np.abs(kx - np.sin(np.radians(theta))) < 0.6)
    measured, expected = after[near] / before[near], vertical_wavenumber(kx[near], theta, approx)
    assert np.angle(measured) / (m * z.last) == pytest.approx(expected, abs=3e-3)
    assert np.abs(measured) == pytest.approx(1, abs=3e-3)
    assert np.abs(expected - np.sqrt(1 - kx[near] ** 2)).max() > 0.015


def test_a_horizontal_frame_and_a_senseless_tolerance_are_refused():
    with pytest.raises(InputError, match="within ±90"):
        vertical_wavenumber(0.5, 90)
    with pytest.raises(InputError, match="tolerance"):
        usable_range(30, tolerance=0)
