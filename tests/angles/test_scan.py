import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from slantwave import Axis, Field, SlantwaveWarning
from slantwave.angles import MoveoutScan
from slantwave.signals.wavelets import ricker

Z, P, SCALES = Axis(240, 0, 5), Axis(41, -50, 2.5), Axis(41, 0.8, 0.01)


def scan_of(vp=2000, vs=1000, z=Z, **options):
    return MoveoutScan(z, P, Axis(1), SCALES, vp, vs, **{"angle": "p", "dip": 0, **options})


def flat_moveout(vpvs, vp_scale, vs_scale):
    """z(θ) / z(0) over a flat reflector, as the book's chapter psadcig gives it."""
    square = np.sin(np.radians(P.values)) ** 2
    earth = np.sqrt(vp_scale**-2 - square) + np.sqrt((vpvs / vs_scale) ** 2 - square)
    ratio = earth / (np.sqrt(1 - square) + np.sqrt(vpvs**2 - square))
    return ratio / ratio[P.n // 2]


@settings(max_examples=25)
@given(st.floats(1.5, 4), st.floats(0.8, 1.2), st.sampled_from(["vp", "vs"]), st.floats(0, 300))
def test_constant_velocities_give_the_closed_form(vpvs, scale, wrong, oz):
    z = Axis(100, oz, 10)
    curves = scan_of(2000, 2000 / vpvs, z, scan=wrong).depths(scale, 0)
    expected = flat_moveout(vpvs, *((scale, 1) if wrong == "vp" else (1, scale)))
    np.testing.assert_allclose(curves[:, 80], z.values[80] * expected, atol=0.02)


def test_under_the_sea_the_moveout_matches_intercept_times_by_quadrature():
    def vp(z):
        return 1500 + 0.8 * z

    def vs(z):
        return 100 + 1.1 * z

    def intercept(p, depth, scale):
        down = quad(lambda z: np.sqrt(vp(z) ** -2 - p**2), 10, depth)[0]
        return down + quad(lambda z: np.sqrt((scale * vs(z)) ** -2 - p**2), 203, depth)[0]

    def migrated(angle):
        def miss(depth):
            p = np.sin(np.radians(angle)) / vp(depth)
            return intercept(p, depth, 1) - intercept(p, true, 1.1)

        return brentq(miss, 800, 1100)

    true = brentq(lambda depth: intercept(0, depth, 1.1) - intercept(0, 1000, 1), 800, 1300)
    z = Axis(260, 0, 5)
    model = Field(vp(z.values), z), Field(vs(z.values) * (z.values > 200), z)
    curves = scan_of(*model, z, sz=10, rz=203).depths(1.1, 0)
    expected = [migrated(angle) for angle in P.values[::5]]
    assert np.ptp(expected) > 15
    assert curves[::5, 200] == pytest.approx(expected, abs=0.5)


def test_each_event_gets_its_own_pick_and_the_update_is_at_its_true_depth():
    events = {500: 1.06, 1000: 0.93}
    gather = sum(
        ricker(Z.values - depth * flat_moveout(2, 1, scale)[:, None], 1 / 30)
        for depth, scale in events.items()
    )
    noise = 0.1 * np.random.default_rng(0).standard_normal(gather.shape)
    semblance, picks, vpvs = (result[0] for result in scan_of().analyse([gather + noise]))
    assert 0 <= semblance.min() < 0.9 < semblance.max() <= 1
    for depth, scale in events.items():
        assert picks[depth // 5] == pytest.approx(scale, abs=0.005)
        true = depth * 3 / (1 + 2 / scale)
        assert np.interp(true, Z.values, vpvs) == pytest.approx(2 / scale, rel=0.005)
    assert picks[150] == pytest.approx(np.mean(list(events.values())), abs=0.005)


def test_picks_that_cannot_be_trusted_draw_a_warning():
    with pytest.warns(SlantwaveWarning, match="no event"):
        assert (scan_of().analyse(np.zeros((1, P.n, Z.n))).vpvs == 2).all()
    beyond = ricker(Z.values - 900 * flat_moveout(2, 1, 1.27)[:, None], 1 / 40)
    with pytest.warns(SlantwaveWarning, match="end of the scales"):
        scan_of().analyse([beyond])
