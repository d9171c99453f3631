import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d

from slantwave import Axis, Field, SlantwaveWarning
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import Frame, Medium, Reflection, Scattering
from tests.slant_frames.references import (
    beam,
    born_reflection,
    in_fourier_domain,
    layer_matrices,
    misfit,
    plane_wave,
)


def step(z, upper, lower, node=6):
    return Field(np.where(np.arange(z.n) < node, upper, lower), z)


def coefficient(theta, angle, coupling="fixedp", velocity=2020.0, density=1.0):
    """The signed amplitude with which a wide beam at ``angle`` reflects, in the frame ``theta``."""
    t, x, z = Axis(128, 0, 0.004), Axis(256, -2560, 20), Axis(3, 0, 1)
    medium = Medium(step(z, 2000, velocity, 1), z, x, step(z, 1, density, 1))
    p, slope = medium.ray_parameter(theta), medium.ray_parameter(angle)
    source = beam(t, x, slope - p, 0, 1000, when=0.25)
    reflected = Reflection(medium, t, Frame(p, lmo=True), Scattering(coupling)).forward(source)
    return np.vdot(reflected, source) / np.vdot(source, source)


def exact_coefficient(angle, velocity=2020.0, density=1.0):
    incident = np.radians(angle)
    refracted = np.arcsin(np.sin(incident) * velocity / 2000)
    upper, lower = 2000 / np.cos(incident), density * velocity / np.cos(refracted)
    return (lower - upper) / (lower + upper)


@pytest.mark.parametrize(("velocity", "density"), [(2020, 1), (1980, 0.98), (2000, 1.02)])
@pytest.mark.parametrize("theta", [0, 15, 30, 45, -45])
def test_a_weak_contrast_reflects_as_the_exact_coefficient_says(theta, velocity, density):
    for angle in (theta - 3, theta, theta + 3):
        ours = coefficient(theta, angle, "fixedp", velocity, density)
        assert ours == pytest.approx(exact_coefficient(angle, velocity, density), rel=0.02)


@pytest.mark.parametrize(
    ("theta", "angle", "printed", "fixed"),
    [(30, 30, 1.000, 1.333), (30, 33, 1.030, 1.413), (45, 48, 1.051, 2.204)],
)
def test_each_coupling_has_its_own_dependence_on_angle(theta, angle, printed, fixed):
    normal = coefficient(0, 0, velocity=2001)
    for coupling, expected in (("normal", 1), ("printed", printed), ("fixedp", fixed)):
        relative = coefficient(theta, angle, coupling, velocity=2001) / normal
        assert relative == pytest.approx(expected, rel=0.005)


def synthetic_log(nodes, dz, contrast=170):
    """Thin beds of strong contrast on a gradient."""
    z, rng = Axis(nodes, 0, dz), np.random.default_rng(3)
    beds = [np.tanh(gaussian_filter1d(rng.standard_normal(z.n), 3 / dz) * 8) for _ in range(2)]
    return z, 2300 + 1.2 * z.values + contrast * beds[0], 2.2 + 0.05 * sum(beds)


@pytest.mark.parametrize("surface", [False, True])
@pytest.mark.parametrize("theta", [0, 20])
def test_multiples_through_a_log_converge_on_the_layer_matrices(theta, surface):
    t, (z, velocity, density) = Axis(400, 0, 0.002), synthetic_log(1200, 0.5)
    medium = Medium(Field(velocity, z), z, Axis(1), Field(density, z))
    p, source = medium.ray_parameter(theta), ricker(t.values - 0.06, 30)[None]
    exact = plane_wave(source, t, p, layer_matrices(z, velocity, density, surface))

    def error(**order):
        scattering = Scattering(surface=surface, internal=True, **order)
        return misfit(Reflection(medium, t, Frame(p), scattering).forward(source), exact)

    assert error(order=0) > 0.1
    assert error(order=0) > error(order=2) > error(order=4) > error()
    assert error() < 0.01


def test_multiples_that_have_not_converged_draw_a_warning():
    t, (z, velocity, density) = Axis(400, 0, 0.002), synthetic_log(1200, 0.5, contrast=450)
    medium = Medium(Field(velocity, z), z, Axis(1), Field(density, z))
    operator = Reflection(medium, t, Frame(), Scattering(surface=True, internal=True))
    with pytest.warns(SlantwaveWarning, match=r"the last bounce is \d+% of the output"):
        operator.forward(ricker(t.values - 0.06, 30)[None])


@pytest.mark.parametrize("theta", [0, -20])
def test_a_beam_through_a_log_matches_the_layer_matrices(theta):
    t, x = Axis(150, 0, 0.004), Axis(128, -1600, 25)
    z, velocity, density = synthetic_log(200, 1.5)
    medium = Medium(Field(velocity, z), z, x, Field(density, z))
    p = medium.ray_parameter(theta)
    source = beam(t, x, p, 0, 400, when=0.2, frequency=25)
    response = layer_matrices(z, velocity, density, free_surface=True)
    exact = in_fourier_domain(source, t, x, response, times=2, traces=2)
    scattering = Scattering(surface=True, internal=True)
    assert misfit(Reflection(medium, t, Frame(p), scattering).forward(source), exact) < 0.02


@settings(max_examples=25)
@given(st.floats(-40, 40), st.floats(1500, 2900), st.floats(0.5, 2))
def test_a_free_surface_rings_with_the_powers_of_the_exact_coefficient(theta, velocity, density):
    t, z = Axis(400, 0, 0.004), Axis(43, 0, 10)
    medium = Medium(step(z, 2000, velocity, 41), z, Axis(1), step(z, 1, density, 41))
    frame, source = Frame(medium.ray_parameter(theta)), ricker(t.values - 0.1, 20)[None]
    rung = Reflection(medium, t, frame, Scattering(surface=True, order=2)).forward(source)
    period, r = 0.405 * np.cos(np.radians(theta)), exact_coefficient(theta, velocity, density)
    echoes = [-((-r) ** n) * ricker(t.values - 0.1 - n * period, 20) for n in (1, 2, 3)]
    assert rung[0] == pytest.approx(sum(echoes), abs=1e-3)


@pytest.mark.parametrize(
    ("scattering", "second", "third"),
    [
        (Scattering(), 1, 0),
        (Scattering(transmission=True), 8 / 9, 0),
        (Scattering(internal=True), 8 / 9, 8 / 81),
        (Scattering(internal=True, order=0), 8 / 9, 0),
        (Scattering(internal=True, transmission=False), 1, 1 / 9),
    ],
)
def test_a_dense_bed_gives_the_events_that_are_asked_for(scattering, second, third):
    t, z = Axis(200, 0, 0.004), Axis(60, 0, 8)
    density = np.where((z.values > 200) & (z.values < 408), 2.0, 1.0)
    operator = Reflection(Medium(2000, z, Axis(1), Field(density, z)), t, Frame(), scattering)
    trace = operator.forward(ricker(t.values - 0.1, 20)[None])[0]
    assert 3 * trace[[76, 126, 176]] == pytest.approx([1, -second, -third], abs=1e-3)


@pytest.mark.parametrize("theta", [0, 25])
def test_a_dipping_bed_reflects_as_greens_functions_say(theta):
    t, x, z = Axis(160, 0, 0.006), Axis(200, -1500, 15), Axis(91, 0, 5)
    across, down = np.meshgrid(x.values, z.values, indexing="ij")
    bed = 0.01 * np.exp(-(((down - 350 + 0.08 * across) / 15) ** 2) - (across / 300) ** 2)
    medium = Medium(Field(2000 * (1 + bed), z, x), z, x)
    p, inside = medium.ray_parameter(theta), bed > 2e-5
    source = ricker(t.values - 0.3 - p * x.values[:, None], 15)
    ours = Reflection(medium, t, Frame(p)).forward(source)
    points, strengths = (across[inside], down[inside]), bed[inside] * x.d * z.d
    exact = born_reflection(source[100], t, Axis(20, x.o, 10 * x.d), 2000, p, points, strengths)
    assert misfit(ours[::10], exact) < 0.1
