"""Reflectivity against closed forms and conserved energy, and finite differences against it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.signal import hilbert, resample

from slantwave import Axis
from slantwave.book.elastic import ElasticModel
from slantwave.signals.wavelets import ricker
from tests.reflectivity import Bed, on_grid, reflectivity, shot

SOFT, HARD = Bed(0, 1800, 600, 1900), Bed(400, 2200, 900, 2050)
T, OFFSETS = Axis(400, 0, 0.004), Axis(121, -600, 10)


def rocks(top, anisotropy=0.0):
    def bed(vp, vpvs, density, epsilon, share):
        return Bed(top, vp, vp / vpvs, density, epsilon, share * epsilon)

    ranges = (1500, 4000), (1.6, 4), (1800, 2600), (0, anisotropy), (0, 1)
    return st.builds(bed, *(st.floats(*ends) for ends in ranges))


def zoeppritz(upper, lower, p):
    """The P-P and the P-S coefficient of displacement: Aki and Richards (2002), eq. 5.40."""
    i1, j1, i2, j2 = (np.sqrt(v**-2 - p**2 + 0j) for bed in (upper, lower) for v in bed[1:3])
    d = 2 * (lower.density * lower.vs**2 - upper.density * upper.vs**2)
    b, c = lower.density - d * p**2, upper.density + d * p**2
    a = b - upper.density
    E, F, G, H = b * i1 + c * i2, b * j1 + c * j2, a - d * i1 * j2, a - d * i2 * j1
    pp = (b * i1 - c * i2) * F - (a + d * i1 * j2) * H * p**2
    ps = -2 * i1 * (a * b + c * d * i2 * j2) * p * upper.vp / upper.vs
    return np.array([pp, ps]) / (E * F + G * H * p**2)


@given(rocks(0), rocks(100))
def test_one_interface_has_the_exact_coefficients_on_both_sides_of_critical(upper, lower):
    p = np.sin(np.radians(np.arange(0.3, 89, 2))) / upper.vp
    found = reflectivity([upper, lower], p, np.zeros(1))[:, 0]
    found[1] *= upper.vp / upper.vs
    np.testing.assert_allclose(found, zoeppritz(upper, lower, p), atol=1e-7)


@given(rocks(0, 0.25), rocks(70, 0.25), st.floats(5, 40))
def test_all_the_energy_returns_from_a_floor_that_lets_none_through(upper, lower, hertz):
    beds, p = [upper, lower, Bed(150, 20000, 12000, 2600)], np.array([1.5e-4])
    waves = upper.waves(p)
    flux = (waves.even[0] * waves.odd[1] + waves.even[1] * waves.odd[0]).real[:, 0]
    back = np.abs(reflectivity(beds, p, np.array([2 * np.pi * hertz]))[..., 0]) ** 2
    np.testing.assert_allclose(flux @ back, flux, rtol=1e-8)


def test_anisotropic_waves_have_thomsens_velocities():
    bed = SOFT._replace(epsilon=0.2, delta=0.08)
    small = np.array([1e-6])
    q = bed.waves(small).q.real[:, 0]
    moveout = (1 - (q * bed[1:3]) ** 2) / small**2
    sigma = (bed.vp / bed.vs) ** 2 * (bed.epsilon - bed.delta)
    assert moveout == pytest.approx([bed.vp**2 * 1.16, bed.vs**2 * (1 + 2 * sigma)], rel=1e-4)
    assert abs(bed.waves(np.array([1 / bed.vp / np.sqrt(1.4)])).q[0, 0]) < 1e-9


def test_a_shot_has_zero_phase_primaries_at_fermats_times_with_their_coefficients():
    def path(point):
        return np.hypot(400, point) / SOFT.vp + np.hypot(400, 400 - point) / SOFT.vs

    x, z = shot([SOFT, HARD], OFFSETS, T, 20, primaries=True)
    ray = minimize_scalar(path)
    for trace, time in (x[100], ray.fun), (z[60], 800 / SOFT.vp):
        wavelet = -ricker(T.values - time, 20)  # a hard bed sends the ground up, and backward
        assert trace @ wavelet / np.linalg.norm(trace) / np.linalg.norm(wavelet) > 0.99
    np.testing.assert_allclose(x, -x[::-1], atol=1e-5 * np.abs(x).max())

    other = Bed(400, 2000, 1100, 2300)
    p = np.sin(np.arctan(ray.x / 400)) / SOFT.vp
    ratio = zoeppritz(SOFT, other, p)[1].real / zoeppritz(SOFT, HARD, p)[1].real
    changed = shot([SOFT, other], OFFSETS, T, 20, primaries=True)[0]
    assert changed[100] @ x[100] / (x[100] @ x[100]) == pytest.approx(ratio, rel=0.03)


def test_the_sea_floor_transmits_and_reverberates_as_its_impedances_say():
    beds = [Bed(0, 1500, 0, 1000), SOFT._replace(top=300), HARD._replace(top=750)]
    trace = shot(beds, Axis(1, 0, 10), T, 20)[1][0]
    envelope = np.abs(resample(hilbert(trace), 4 * T.n))
    direct, echo = envelope[[200, 700]]
    water, soft, hard = (bed.vp * bed.density for bed in beds)
    spreading = np.sqrt(300 * 1500 / (300 * 1500 + 900 * SOFT.vp))
    expected = (hard - soft) / (hard + soft) * 2 * soft / (soft + water) * spreading
    assert envelope.argmax() == 200
    assert echo / direct == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("water", [0, 102.5])
def test_finite_differences_give_the_exact_shot(water):
    beds = [SOFT._replace(top=water), HARD._replace(top=water + 250)]
    beds = [Bed(0, 1500, 0, 1000), *beds] if water else beds
    z, t = Axis(150, -200, 5), Axis(250, 0, 0.004)
    model = ElasticModel(*on_grid(beds, z)[:, None], z, Axis(1, 0, 5))
    found = model.shots(Axis(1), OFFSETS, t, 10, sz=0, rz=water and water + 2.5)
    reflections = t.values > np.hypot(OFFSETS.values, water)[:, None] / beds[0].vp + 0.15
    exact = np.array(shot(beds, OFFSETS, t, 10)) * reflections
    found = np.array(found)[:, 0] * reflections
    assert np.corrcoef(found.ravel(), exact.ravel())[0, 1] > 0.98
    sizes = np.linalg.norm(found, axis=(1, 2)) / np.linalg.norm(exact, axis=(1, 2))
    assert sizes[0] == pytest.approx(sizes[1], rel=0.15)
