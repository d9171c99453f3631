"""Migration from a survey's own positions, by shots and by receivers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import Axis, Field
from slantwave.angles import ShotMigration, SurveyMigration
from slantwave.earth import Earth
from slantwave.signals.wavelets import ricker
from slantwave.surveys import MapSurvey
from tests.conversion import references as fermat
from tests.linear import dot_error

T, Z, H, X = Axis(130, 0, 0.008), Axis(50, 0, 10), Axis(9, -30, 10), Axis(5, -40, 20)
OFFSETS, SHOTS = Axis(41, -400, 20), Axis(7, -180, 60)


def plane(x):
    return 330 + 0.2 * x


def traces_at(sx, gx, rz=0.0):
    legs = fermat.straight(2000), fermat.straight(1000, rz)
    _, time = fermat.least_time(*legs, plane, (-900.0, 900.0), sx, gx)
    return ricker(T.values - time[:, None], 12)


def survey_of(sx, gx, **options):
    return MapSurvey(np.c_[sx, 0 * sx, gx, 0 * gx], **options)


@pytest.mark.parametrize(("by", "tolerance"), [("shot", 1e-5), ("receiver", 5e-3)])
def test_shuffled_traces_give_the_image_of_the_cube(by, tolerance):
    sx = np.repeat(SHOTS.values, OFFSETS.n)
    gx = sx + np.tile(OFFSETS.values, SHOTS.n)
    data, order = traces_at(sx, gx), np.random.default_rng(0).permutation(sx.size)
    cube = ShotMigration(T, OFFSETS, SHOTS, Z, H, X, 2000, 1000, fmax=30)
    expected = cube.image(data.reshape(cube.data_shape))
    survey = survey_of(sx[order], gx[order])
    image = SurveyMigration(survey, Earth(2000, 1000), T, Z, H, X, by=by, fmax=30).image(
        data[order]
    )
    np.testing.assert_allclose(image, expected, atol=tolerance * expected.max())


def test_nodes_under_irregular_shots_with_late_records_image_a_plane():
    rng = np.random.default_rng(1)
    shots = np.arange(-700, 700, 20) + rng.uniform(-5, 5, 70)
    sx, gx = (each.ravel() for each in np.meshgrid(shots, np.arange(-203, 260, 57)))
    near = np.abs(gx - sx) < 450
    sx, gx, late = sx[near], gx[near], rng.integers(0, 12, near.sum())
    data = np.array([np.roll(t, -n) for t, n in zip(traces_at(sx, gx, 104), late, strict=True)])
    survey = survey_of(sx, gx, delay=late * T.d).lowered(0, 104)
    migration = SurveyMigration(survey, Earth(2000, 1000), T, Z, Axis(1, 0, 10), X, fmax=30)
    assert migration.by == "receiver"
    depths = fermat.peak_depths(migration.image(data)[:, 0], Z)
    np.testing.assert_allclose(depths, plane(X.values), atol=2)


@settings(max_examples=12)
@given(by=st.sampled_from(["shot", "receiver"]), seed=st.integers(0, 999), lateral=st.booleans())
def test_modelling_is_the_exact_adjoint(by, seed, lateral):
    rng = np.random.default_rng(seed)
    sx, gx = rng.choice([-3000, -31.5, 8, 77], 14), rng.choice([-60, 2.2, 45], 14)
    sx[0], gx[rng.integers(1, 14)] = 8, np.nan
    gx[sx == -3000] -= 3000
    survey = survey_of(sx, gx, delay=rng.uniform(-0.02, 0.05, 14)).lowered(*rng.uniform(0, 30, 2))
    vp = Field([[2000], [2000 + 900 * lateral]], Axis(1), Axis(2, -3500, 4000))
    z = Z.window(1, 12)
    migration = SurveyMigration(survey, Earth(vp, 900), T.window(0, 40), z, H, X, by=by, margin=50)
    assert dot_error(migration.model, migration.image, migration.model_shape) < 1e-5
