from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.angles import AngleTransform, offset_slope
from slantwave.signals.wavelets import ricker
from tests.angles.earth import (
    EVENT_DEPTH,
    A,
    H,
    X,
    Z,
    angles_of,
    brightest_angle,
    event_slopes,
    ray_pair_event,
)
from tests.linear import dot_error

CENTRE = X.n // 2
each_method = pytest.mark.parametrize("options", [{}, {"dip": 0}], ids=["fourier", "slant"])


@pytest.mark.parametrize("method", ["fourier", "given dip", "estimated dip"])
@pytest.mark.parametrize("kind", ["aperture", "p", "s"])
def test_one_ray_pair_peaks_at_its_own_angle(method, kind):
    for dip, p, vpvs in [(-30, 45, 2), (-30, -20, 3), (0, 30, 2), (30, -40, 1.5), (30, 50, 2)]:
        true = angles_of(p, vpvs)[kind]
        a = Axis(13, round(true) - 3, 0.5)
        options = {"dip": dip} if method == "given dip" else {}
        name = method if method == "fourier" else "slant"
        transform = AngleTransform(Z, H, X, a, vpvs, angle=kind, method=name, **options)
        gather = transform.forward(ray_pair_event(p, vpvs, dip))[CENTRE]
        assert brightest_angle(gather, a) == pytest.approx(true, abs=0.1)


def test_the_methods_agree_on_a_plane():
    gathers, a = ray_pair_event(25, 2, 20), Axis(41, -10, 1.25)
    fourier, slant = (
        AngleTransform(Z, H, X, a, 2, **options).forward(gathers)[CENTRE]
        for options in ({}, {"dip": 20})
    )
    assert np.linalg.norm(fourier - slant) < 0.005 * np.linalg.norm(slant)


def test_the_slant_method_is_the_sum_along_each_slope():
    ratio = np.linspace(1.7, 3.2, Z.n)
    transform = AngleTransform(
        Z, H, Axis(1), A, Field(ratio, Z), slope=0.3, rho=False, antialias=False, taper=0
    )
    event = EVENT_DEPTH + 0.4 * H.values
    slopes = offset_slope(A.values[:, None], ratio, 0.3)
    summed = ricker(Z.values[:, None] + slopes[..., None] * H.values - event, 1 / 40).sum(axis=-1)
    stacked = transform.forward(ricker(Z.values - event[:, None], 1 / 40)[None])[0]
    np.testing.assert_allclose(stacked, np.nan_to_num(summed), atol=0.005 * H.n)


def test_each_position_takes_its_own_ratio_and_dip():
    x, a = Axis(3, 100, 50), Axis(81, 10, 0.5)
    ratios, dips = [1.6, 2.2, 3.0], [-25, 5, 30]
    gathers = [ray_pair_event(30, *pair, x=Axis(1))[0] for pair in zip(ratios, dips, strict=True)]
    vpvs, dip = (Field(np.array(values)[:, None], Axis(1), x) for values in (ratios, dips))
    for gather in AngleTransform(Z, H, x, a, vpvs, dip=dip, angle="p").forward(gathers):
        assert brightest_angle(gather, a) == pytest.approx(30, abs=0.1)


def test_the_estimate_follows_a_fold_through_noise():
    relief, slope = 30 * np.sin(X.values / 80), 30 / 80 * np.cos(X.values / 80)
    section = np.cos(2 * np.pi * (Z.values - relief[:, None]) / 45)
    noise = 0.1 * np.random.default_rng(1).standard_normal((X.n, H.n, Z.n))
    gathers = section[:, None] * np.exp(-((H.values[:, None] / 30) ** 2)) + noise
    estimate = AngleTransform(Z, H, X, A, 2).estimate_slope(gathers)
    assert np.abs(estimate - slope[:, None])[8:-8].max() < 0.03


@each_method
def test_polarity_flips_at_zero_incidence_not_at_zero_slope(options):
    options = {"dip": 30} if options else {}
    assert event_slopes(-10, 2, 30)[0] > 0
    gathers, a = ray_pair_event(-10, 2, 30), Axis(5, -20, 10)
    plain, corrected = (
        AngleTransform(Z, H, X, a, 2, angle="p", polarity=flip, **options).forward(gathers)
        for flip in (False, True)
    )
    assert plain[CENTRE, 1, EVENT_DEPTH // 5] == plain[CENTRE].max()
    np.testing.assert_allclose(corrected, plain * [[-1], [-1], [1], [1], [1]], atol=1e-6)


@each_method
def test_angles_with_no_ray_pair_are_zero(options):
    gather = AngleTransform(Z, H, X, A, 2, angle="s", **options).forward(ray_pair_event(20, 2, 0))
    assert not gather[:, np.abs(A.values) > 30].any()
    assert np.abs(gather[CENTRE, np.abs(A.values) < 30]).max(axis=1).all()


@each_method
def test_antialiasing_removes_the_false_angle_of_coarse_offsets(options):
    h, a = Axis(21, -200, 20), Axis(2, -40.4, 40.4)
    packet = np.cos(2 * np.pi * Z.values / 14) * np.exp(-(((Z.values - EVENT_DEPTH) / 120) ** 2))
    gathers = np.broadcast_to(packet, (X.n, h.n, Z.n))
    (alias, true), (left, kept) = (
        np.abs(AngleTransform(Z, h, X, a, 2, antialias=on, **options).forward(gathers)[CENTRE]).max(
            1
        )
        for on in (False, True)
    )
    assert alias > 0.3 * true
    assert left < 0.001 * true
    assert kept == pytest.approx(true, rel=1e-3)


@each_method
def test_nothing_wraps_from_the_bottom_to_the_top(options):
    gathers = np.zeros((X.n, H.n, Z.n))
    gathers[:, [0, -1]] = ricker(Z.values - Z.last + 40, 1 / 40)
    angles = np.abs(AngleTransform(Z, H, X, A, 2, taper=0, **options).forward(gathers)[CENTRE])
    assert angles[:, :40].max() < 0.002 * angles.max()


def test_windows_of_a_long_line_leave_no_seams():
    z, h, x, a = Axis(48, 0, 5), Axis(15, -35, 5), Axis(400, 0, 5), Axis(9, -40, 10)
    relief = 120 + 25 * np.sin(x.values / 70)
    gathers = ricker(z.values - relief[:, None, None] - 0.3 * h.values[:, None], 1 / 40)
    whole = AngleTransform(z, h, x, a, 2).forward(gathers)
    for first in (30, 150, 230):  # each is short enough to be one window
        part = AngleTransform(z, h, x.window(first, 120), a, 2).forward(gathers[first:][:120])
        np.testing.assert_allclose(part[40:80], whole[first + 40 :][:40], atol=2e-3 * whole.max())


@pytest.mark.parametrize("options", [{}, {"dip": 10}, {"method": "slant"}])
def test_a_stream_holds_few_gathers_however_long_the_line(options):
    z, h, x = Axis(16, 0, 5), Axis(5, -10, 5), Axis(1000, 0, 5)
    drawn = []

    def gathers():
        for index in range(x.n):
            drawn.append(index)
            yield np.ones((h.n, z.n), np.float32)

    stream = AngleTransform(z, h, x, Axis(3, -10, 10), 2, **options).forward_stream(gathers())
    assert max(len(drawn) - done for done, _ in enumerate(stream)) < 300


@settings(max_examples=25)
@given(
    method=st.sampled_from(["fourier", "slant"]),
    kind=st.sampled_from(["aperture", "p", "s"]),
    sizes=st.tuples(st.integers(5, 90), st.integers(2, 14), st.sampled_from([2, 7, 260])),
    first=st.floats(-1, 0.5),
    switches=st.tuples(st.booleans(), st.booleans(), st.booleans()),
)
def test_the_adjoint_is_exact(method, kind, sizes, first, switches):
    z, h, x = Axis(sizes[0], 30, 4), Axis(sizes[1], first * 60, 6), Axis(sizes[2], 0, 8)
    options = dict(zip(("polarity", "rho", "antialias"), switches, strict=True))
    vpvs = 2.2
    if method == "slant":
        rng = np.random.default_rng(0)
        vpvs = Field(rng.uniform(1, 3, (x.n, z.n)), z, x)
        options["slope"] = Field(rng.uniform(-1, 1, (x.n, z.n)), z, x)
    transform = AngleTransform(z, h, x, Axis(11, -70, 14), vpvs, angle=kind, **options)
    assert dot_error(transform.forward, transform.adjoint, (x.n, h.n, z.n)) < 1e-6


def test_what_cannot_show_dip_draws_a_warning():
    with pytest.warns(SlantwaveWarning, match="one gather"):
        AngleTransform(Z, H, Axis(1), A, 2)
    with pytest.warns(SlantwaveWarning, match="aliases"):
        AngleTransform(Z, H, replace(X, d=200), A, 2, method="slant")


def test_arrays_of_the_wrong_shape_are_refused():
    transform = AngleTransform(Z, H, X, A, 2)
    with pytest.raises(InputError, match="shape"):
        transform.forward(np.zeros((X.n, Z.n, H.n)))
    with pytest.raises(InputError, match="one line at a time"):
        transform.forward(np.zeros((1, X.n, H.n, Z.n)))
