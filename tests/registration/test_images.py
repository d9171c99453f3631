import warnings
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.conversion import Overburden
from slantwave.earth import Earth
from slantwave.registration import register_images
from slantwave.rsf import Cube
from tests.elastic import Layers
from tests.registration.earths import Images, X, Z

STARTS = {
    "low": 0.8,
    "high": 1.2,
    "by depth": lambda z, x: 1 + 0.2 * np.cos(z / 500),
    "sideways": lambda z, x: 0.8 + 0.2 * x / X.last,
}


def test_vs_is_found_through_noise_unequal_wavelets_and_opposite_signs():
    worst = []
    for seed, (start, beds) in enumerate(product(STARTS.values(), [15, 40, 120] * 3)):
        images = Images(seed, start, beds)
        with warnings.catch_warnings(record=True, action="always") as caught:
            worst.append(images.errors(images.register().vs).max())
        assert worst[-1] < 0.1 or caught
    assert np.quantile(worst, 0.9) < 0.04
    assert np.median(worst) < 0.015


def test_shifts_match_and_warped_image_under_the_sea():
    images = Images(water=200, opposite=0, noise=0.1)
    found, rock = images.register(), slice(70, 360)
    assert not found.vs[:, :40].any()
    assert images.errors(found.vs).max() < 0.02
    np.testing.assert_allclose(found.shifts[:, rock], images.shifts[:, rock], atol=5)
    assert np.median(found.match[:, rock]) > 0.85
    assert np.corrcoef(found.warped[:, rock].ravel(), images.pp[:, rock].ravel())[0, 1] > 0.8


@pytest.mark.parametrize("phase", [180, 90, 270])
def test_a_reversed_or_turned_wavelet_is_found(phase):
    images = Images(phase=phase, opposite=0.1)
    found = images.register()
    assert found.phase == phase
    assert images.errors(found.vs).max() < 0.03


def test_a_given_phase_is_used():
    images = Images(phase=50, opposite=0)
    assert images.errors(images.register(phase=50).vs).max() < 0.02


def test_neither_the_unit_nor_the_scale_nor_the_p_p_grid_matters():
    images = Images()
    z, x = Axis(Z.n, 0, 0.005), Axis(X.n, 0, 0.025)
    pp = Field(1e-20 * images.pp[::-2, 10::2], Axis(195, 0.05, 0.01), Axis(20, x.last, -0.05))
    model = Field(images.vp / 1000, z, x), Field(images.start / 1000, z, x)
    found = register_images(1e20 * images.ps, pp, z, x, *model, angle=0)
    assert images.errors(1000 * found.vs).max() < 0.03


def test_cubes_and_a_whole_earth_give_what_arrays_and_two_velocities_do():
    images = Images()
    vp, vs = (Cube(each[0], [Z]) for each in (images.vp, images.start))
    fields = vp.as_field(), vs.as_field()
    expected = register_images(
        images.ps, Field(images.pp[:, 10:], Z.window(10, 390), X), Z, X, *fields, rz=20
    )
    ps = Cube(images.ps[:, None], [Z, Axis(1, 0, 10, "Subsurface offset"), X])
    pp = Cube(images.pp[:, 10:], [Z.window(10, 390), X])
    for model, rz in ((vp, vs), 20), ([Earth(vp, vs)], 20), ([Overburden(*fields, rz=20)], 0):
        found = register_images(ps, pp, Z, X, *model, rz=rz)
        np.testing.assert_array_equal(found[:4], expected[:4])
    assert len(repr(found)) < 100


def test_a_lone_trace_as_a_cube_keeps_its_position():
    images, x = Images(noise=0.1), X.window(20, 1)
    arrays, model = (images.ps[20:21], images.pp[20:21]), (images.vp[20], images.start[20])
    earth = Earth(*(Field(each, Z) for each in model))
    found = register_images(*(Cube(each, [Z, x]) for each in arrays), Z, x, earth)
    np.testing.assert_array_equal(found.vs, register_images(*arrays, Z, x, earth).vs)


@pytest.mark.parametrize(
    ("z", "earth", "cause"),
    [
        (Z, 2000, "needs a Vs"),
        (Z, Earth(2000), "needs a Vs"),
        (Z, Earth(2000, 900, eps=0.1), "is isotropic"),
        (Z.window(5, Z.n), Earth(2000, 900), "give those axes"),
    ],
)
def test_an_earth_or_a_cube_that_cannot_be_honoured_is_refused(z, earth, cause):
    image = np.sin(Z.values / 10) + np.zeros((X.n, 1))
    with pytest.raises(InputError, match=cause):
        register_images(Cube(image, [z, X]), image, Z, X, earth)


def test_an_image_that_starts_under_the_receivers_counts_the_rock_above():
    images, z = Images(), Z.window(60, 340)
    model = Field(images.vp, Z, X), Field(images.start, Z, X)
    found = register_images(images.ps[:, 60:], images.pp[:, 60:], z, X, *model, angle=0)
    np.testing.assert_allclose(found.shifts[:, 40:280], images.shifts[:, 100:340], atol=8)


@pytest.mark.parametrize("seed", range(1, 7))
def test_unrelated_images_are_never_passed_in_silence(seed):
    images = Images(seed)
    images.ps = Images(seed + 100).ps
    with pytest.raises((InputError, SlantwaveWarning), match=r"match (no better|surely)"):
        images.register()


@pytest.mark.parametrize("noise", [0, 1])
def test_a_stretch_of_line_with_no_p_s_events_is_named_and_bridged(noise):
    images = Images(opposite=0)
    images.ps[:22] = noise * images.ps.std() * np.random.default_rng(0).normal(size=(22, Z.n))
    with pytest.warns(
        SlantwaveWarning, match=r"do not match surely .* between x=\d+ and [1-5]\d\d"
    ):
        found = images.register()
    assert np.median(found.match[:10]) < 0.5 < np.median(found.match[30:])
    assert images.errors(found.vs)[30:].max() < 0.04


def test_a_window_leaves_out_the_depths_that_do_not_match():
    images = Images(opposite=0)
    images.pp[:, 240:] = Images(5).pp[:, 240:]
    with pytest.warns(SlantwaveWarning, match=r"from z=1[1-5]\d\d"):
        images.register()
    assert images.errors(images.register(zmax=1200).vs)[:, :3].max() < 0.03


def test_ties_settle_beds_so_regular_that_any_cycle_matches():
    pp, ps = (np.sin(2 * np.pi * Z.values / (80 * k)) + np.zeros((X.n, 1)) for k in (1, 0.9))
    for zps in (900, 972):
        with warnings.catch_warnings(action="ignore"):
            found = register_images(ps, pp, Z, X, 2000, 800, ties=[(500, 1000, zps)], phase=0)
        assert found.shifts[:, 200] == pytest.approx(zps - 1000, abs=4)


def test_ties_alone_give_vs_where_nothing_matches():
    images = Images(error=STARTS["sideways"])
    images.ps = np.random.default_rng(0).standard_normal(images.ps.shape)
    with pytest.warns(SlantwaveWarning, match="follows the ties alone"):
        found = images.register(ties=images.ties([2, 37], [400, 800, 1200, 1600]))
    assert images.errors(found.vs).max() < 0.02


def test_rough_ties_do_no_harm_and_an_impossible_one_is_named():
    images = Images()
    ties = np.array(images.ties([20], [500, 1300])) + [[0, 0, 4], [0, 0, -4]]  # noqa: RUF005
    assert images.errors(images.register(ties=ties).vs).max() < 0.04
    with pytest.warns(SlantwaveWarning) as caught:
        images.register(ties=[(500, 1000, 200)])
    assert "the tie at x=500, zpp=1000, zps=200" in str(caught[-1].message)


@pytest.mark.filterwarnings("ignore::slantwave.SlantwaveWarning")
@settings(max_examples=40)
@given(
    st.integers(16, 120), st.integers(1, 9), st.floats(1, 6), st.floats(1.5, 3), st.integers(0, 9)
)
def test_any_images_with_a_tie_give_a_ratio_within_its_bounds(depths, traces, vpvs, least, seed):
    z, x = Axis(depths, 0, 10), Axis(traces, 0, 30)
    images = np.random.default_rng(seed).standard_normal((2, traces, depths)).cumsum(axis=2)
    bounds = {"minvpvs": least, "maxvpvs": least + 1}
    found = register_images(*images, z, x, 2000, 2000 / vpvs, ties=[(0, 100, 110)], **bounds)
    assert least - 1e-9 <= 2000 / found.vs.max() <= 2000 / found.vs.min() <= least + 1 + 1e-9
    assert all(np.isfinite(each).all() for each in found)


@pytest.mark.parametrize("error", [0.8, 1.2])
@pytest.mark.parametrize(
    "earth",
    [
        Layers("all", water=300),
        pytest.param(Layers("differences"), marks=pytest.mark.long),
        pytest.param(Layers("differences", water=302.5), marks=pytest.mark.long),
    ],
    ids=["every wave", "land", "sea floor"],
)
def test_elastic_data_image_at_their_true_depths_after_two_passes(earth, error):
    z, pp, vs = earth.z, earth.stack(1, earth.vp), error * earth.vs
    for _ in range(2):
        model = Field(earth.vp, z), Field(vs, z)
        vs = register_images(earth.stack(0, vs), pp, z, Axis(1), *model, rz=earth.rz).vs[0]
    assert earth.depth_errors(earth.stack(0, vs)[0]) == pytest.approx(0, abs=10)
    assert earth.interval_errors(vs) == pytest.approx(0, abs=0.04)
