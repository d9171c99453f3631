"""Images by ray parameter as angle gathers, beside the rays that make each."""

import numpy as np
import pytest

from slantwave import Axis, Field
from slantwave.rsf import Cube
from slantwave.slant_frames import Medium, ReflectionAngles
from tests.linear import program_dot_error
from tests.slant_frames import shots

Z, X = Axis(61, 0, 10, "Depth", "m"), Axis(161, -1600, 20, "Position", "m")
P, A = Axis(21, -3e-4, 3e-5, "Ray parameter", "s/m"), Axis(13, -30, 5)


def ray_parameters_read(medium, **options):
    """Images that hold their own ray parameter show which one each angle reads."""
    images = P.values[:, None, None] * np.ones((medium.x.n, medium.z.n))
    return ReflectionAngles(medium, P, A, **options).forward(images)[medium.x.n // 2]


@pytest.mark.parametrize("dip", [0, 8])
def test_in_layers_the_angle_obeys_snell_s_law(dip):
    velocity = 2200 + Z.values
    found = ray_parameters_read(Medium(Field(velocity, Z), Z, Axis(1)), dip=dip)
    snell = np.sin(np.radians(A.values - dip))[:, None] / velocity
    np.testing.assert_allclose(found, snell, atol=5e-7)


def test_an_angle_that_no_plane_wave_reaches_is_zero():
    found = ray_parameters_read(Medium(1000, Z, Axis(1)))
    np.testing.assert_array_equal(found[np.abs(A.values) > 17.5], 0)


@pytest.mark.parametrize("top", [0, 30])
def test_under_a_sideways_gradient_the_angle_is_that_of_the_bent_ray(top):
    """Where v = 2000 + 0.3 x, a ray keeps its vertical slowness and is a circle."""
    medium = Medium(Field(2000 + 0.3 * X.values[:, None], Axis(1), X), Z.window(top, 61 - top), X)
    found = ray_parameters_read(medium, sz=0)[:, -1]
    angles = np.radians(A.values)
    vertical = np.cos(angles) / 2000
    sine = np.sin(angles) + 0.3 * Z.last * vertical
    launched = vertical * sine / np.sqrt(1 - sine**2)
    reached = np.abs(launched) < P.last
    np.testing.assert_allclose(found[reached], launched[reached], atol=4e-6)


@pytest.mark.long
def test_converted_images_give_flat_gathers_about_normal_incidence(sf):
    waves = "sfplanewave np=9 dp=6e-5 | sfslantfd mode=migrate vel=2000 vs=1000 nz=111 dz=5 fmax=35"
    images = sf(waves, shots.cube(1000))
    gathers = sf("sfslantangle vel=2000 na=31 oa=-30 da=2.5", images)
    assert not sf.messages
    z, angles, x = gathers.axes
    assert (z, angles.label, x) == (images.axes[0], "P angle", images.axes[1])
    gather = gathers.data[np.abs(x.values).argmin()]
    lit = angles.values[gather[:, 80] > 0]
    assert (lit[0], lit[-1]) == (-17.5, 37.5)  # ±28.7° from the vertical, and the dip of 10°
    assert (gather[gather[:, 80] > 0].argmax(axis=1) == 80).all()
    sf("sfpsrmo vp=2000 vs=1000 picks=picks.rsf", gathers)
    assert sf.read("picks").data[np.abs(x.values).argmin(), 80] == pytest.approx(1, abs=0.01)


def test_the_dot_test_passes(sf):
    x = X.window(0, 5)
    command = "sfslantangle vel=vel.rsf dip=12 na=13 oa=-30 da=5 np=21 op=-3e-4 dp=3e-5"
    vel = Cube(2000 + Z.values + 0.2 * x.values[:, None], [Z, x])
    assert program_dot_error(sf, command, (Z, x, P), (Z, A, x), vel=vel) < 1e-5


@pytest.mark.parametrize(
    ("parameters", "axes", "words"),
    [
        ("", (Z, X), "without stack=y"),
        ("", (shots.T, X, P), "not depth, position and ray parameter"),
        ("oa=-100", (Z, X, P), "within ±90"),
        ("adj=y np=3 dp=1e-4", (Z, A, X), "give dip= or slope="),
    ],
)
def test_refusals(sf, parameters, axes, words):
    blank = Cube(np.zeros([axis.n for axis in axes][::-1]), axes)
    assert words in sf.refusal(f"sfslantangle vel=2000 {parameters}", blank)
