import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError
from slantwave.conversion import ConversionStack, MapSurvey, Overburden, RegularSurvey
from slantwave.conversion.points.straight_rays import METHODS
from tests.conversion import references as fermat
from tests.linear import dot_error

T, Z, X = Axis(1100, 0, 0.004), Axis(300, 500, 5), Axis(41, -400, 20)
OFFSETS, SHOTS = Axis(41, -1000, 50), Axis(141, -2100, 30)
SURVEY = RegularSurvey(OFFSETS, SHOTS)
UNIFORM = Overburden(2000, 1000)
STRAIGHT = fermat.straight(2000), fermat.straight(1000)


def plane(dip):
    return lambda x: 1200 + np.tan(np.radians(dip)) * x


def shots(legs, reflector, span=(-1300.0, 1300.0)):
    return fermat.least_time_shots(*legs, reflector, span, T, OFFSETS, SHOTS)


def depth_error(image, reflector):
    return np.abs(fermat.peak_depths(image, Z) - reflector(X.values)).max()


@pytest.mark.parametrize("dip", [-40, -25, -10, 0, 10, 25, 40])
def test_a_dipping_reflector_lands_where_it_is_with_its_amplitude(dip):
    image = ConversionStack(SURVEY, UNIFORM, T, Z, X, dip=dip).image(shots(STRAIGHT, plane(dip)))
    assert depth_error(image, plane(dip)) < 0.1 * Z.d
    np.testing.assert_allclose(image.max(axis=1), 1, atol=0.1)


def test_the_quadratic_stacks_like_the_exact_point_and_the_others_worse():
    data = shots(STRAIGHT, plane(25))
    exact, dacp, adacp, acp = [
        ConversionStack(SURVEY, UNIFORM, T, Z, X, dip=25, method=method).image(data).max(1).mean()
        for method in METHODS
    ]
    assert dacp == pytest.approx(exact, rel=1e-3)
    assert exact > adacp > 1.5 * acp


@pytest.mark.parametrize("dip", [0, 20])
def test_rays_bend_through_a_gradient(dip):
    overburden = Overburden(fermat.gradient(1800, 0.6), fermat.gradient(600, 0.5))
    data = shots((fermat.curved(1800, 0.6), fermat.curved(600, 0.5)), plane(dip))
    image = ConversionStack(SURVEY, overburden, T, Z, X, dip=dip).image(data)
    assert depth_error(image, plane(dip)) < 0.1 * Z.d
    assert image.max(axis=1).min() > 0.9


@pytest.mark.parametrize("water", [0, 500], ids=["on land", "under water"])
def test_a_flat_reflector_under_layers_is_flat_at_every_offset(water):
    tops, vp, vs = [0, 500, 900], [1500, 2200, 3000], [0 if water else 400, 700, 1500]
    grid, first = Axis(420, 2.5, 5), int(water > 0)
    overburden = Overburden(fermat.layers(tops, vp, grid), fermat.layers(tops, vs, grid), rz=water)
    legs = fermat.refracted(tops, vp), fermat.refracted(tops[first:], vs[first:])
    shot = fermat.least_time_shots(*legs, plane(0), (-1100.0, 1100.0), T, OFFSETS, Axis(1))
    stack = ConversionStack(SURVEY, overburden, T, Z, X, gathers=OFFSETS)
    gathers = stack.image(np.repeat(shot, SHOTS.n, axis=0))
    np.testing.assert_allclose(fermat.peak_depths(gathers, Z), 1200, atol=0.1 * Z.d)


def test_a_dip_field_follows_an_anticline():
    def anticline(x):
        return 1200 + x**2 / 2000

    wide = Axis(201, -2000, 20)
    slope = Field(wide.values[:, None] / 1000, Axis(1), wide)
    survey = RegularSurvey(OFFSETS, SHOTS)
    image = ConversionStack(survey, UNIFORM, T, Z, X, slope=slope).image(shots(STRAIGHT, anticline))
    assert depth_error(image, anticline) < 0.1 * Z.d
    assert image.max(axis=1).min() > 0.9


@pytest.mark.parametrize("dip", [-30, 0, 30])
def test_polarity_is_undone_at_normal_incidence_wherever_that_is(dip):
    """On the sea floor, normal incidence on a dipping reflector is away from zero offset."""
    legs = fermat.straight(2000), fermat.straight(1000, 500)
    source = SHOTS.values[:, None] + 0 * OFFSETS.values
    x, _ = fermat.least_time(*legs, plane(dip), (-1100.0, 1100.0), source, source + OFFSETS.values)
    incidence = np.arctan2(x - source, plane(dip)(x)) + np.radians(dip)
    data = shots(legs, plane(dip), (-1100.0, 1100.0)) * np.sign(incidence)[..., None]
    fixed, plain = (
        ConversionStack(
            SURVEY, Overburden(2000, 1000, rz=500), T, Z, X, dip=dip, polarity=polarity
        ).image(data)
        for polarity in (True, False)
    )
    assert fixed.max(axis=1).min() > 0.88
    assert np.abs(plain).max() < 0.5


def test_the_fold_counts_traces():
    fold = ConversionStack(SURVEY, UNIFORM, T, Z, X, stretch=9).fold
    assert fold.mean() == pytest.approx(OFFSETS.n * X.d / SHOTS.d, rel=0.01)


def test_the_mute_ends_where_the_wavelet_has_stretched_so_far():
    """For P-P waves the stretch is 1/cos - 1."""
    survey = RegularSurvey(Axis(1, 2000, 1), Axis(201, -2000, 10))
    fold = ConversionStack(survey, Overburden(2000, 2000), T, Z, X, stretch=0.25).fold
    assert Z.values[fold[20] > 0].min() == pytest.approx(1000 / np.sqrt(1.25**2 - 1), abs=Z.d)


def test_midpoint_gathers_give_the_image_of_shots():
    source = SHOTS.values[:, None] - OFFSETS.values / 2
    _, time = fermat.least_time(*STRAIGHT, plane(20), (-1300.0, 1300.0), source,
                                source + OFFSETS.values)  # fmt: skip
    stack = ConversionStack(RegularSurvey(OFFSETS, SHOTS, cmp=True), UNIFORM, T, Z, X, dip=20)
    image = stack.image(fermat.ricker(T.values - time[..., None], 25))
    assert depth_error(image, plane(20)) < 0.1 * Z.d


def test_threads_do_not_change_the_image(monkeypatch):
    data, images = shots(STRAIGHT, plane(10)), []
    for threads in ("1", "3"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        images.append(ConversionStack(SURVEY, UNIFORM, T, Z, X, dip=10).image(data))
    np.testing.assert_array_equal(*images)


@settings(max_examples=30)
@given(
    method=st.sampled_from(METHODS),
    dip=st.sampled_from(["number", "depth", "field"]),
    flags=st.tuples(*[st.booleans()] * 4),
    seed=st.integers(0, 99),
)
def test_modelling_is_the_adjoint_of_stacking(method, dip, flags, seed):
    polarity, gathers, norm, layered = flags
    rng = np.random.default_rng(seed)
    t, z, x = Axis(200, 0.1, 0.008), Axis(40, 100, 20), Axis(30, 0, 25)
    stations = np.zeros((150, 4))
    stations[:, ::2] = rng.uniform(-100, 800, (150, 2))
    dips = {
        "number": 17.0,
        "depth": Field(rng.uniform(-30, 30, z.n), z),
        "field": Field(25 * np.sin(x.values[:, None] / 200 + z.values / 300), z, x),
    }
    overburden = Overburden(fermat.gradient(1800, 0.6), 800, 5, 150) if layered else UNIFORM
    stack = ConversionStack(
        MapSurvey(stations), overburden, t, z, x, dip=dips[dip], method=method,
        polarity=polarity, gathers=Axis(4, -600, 400) if gathers else None, norm=norm,
    )  # fmt: skip
    shape = (x.n, 4, z.n) if gathers else (x.n, z.n)
    assert dot_error(stack.model, stack.image, shape, seed) < 1e-6


def test_data_of_another_survey_are_refused():
    with pytest.raises(InputError, match="have 3 traces but the survey has 5781"):
        ConversionStack(SURVEY, UNIFORM, T, Z, X).image(np.zeros((3, T.n)))
