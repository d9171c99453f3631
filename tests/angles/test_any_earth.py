"""Each way of giving the earth, the survey or the gathers gives the same numbers, or is refused."""

from types import SimpleNamespace

import numpy as np
import pytest

from slantwave import Axis, InputError, SlantwaveWarning
from slantwave.angles import AngleTransform, MoveoutScan, ShotMigration, SurveyMigration
from slantwave.conversion import Overburden
from slantwave.earth import Earth
from slantwave.rsf import Cube
from slantwave.signals.wavelets import ricker
from slantwave.slant_frames import Medium
from slantwave.surveys import MapSurvey, RegularSurvey
from tests.angles.inputs import ANGLES, GATHERS, SHOTS, noise

Z, H, X = GATHERS
A, SCALES = ANGLES[1], Axis(21, 0.9, 0.01)
VP, VS = (Cube(np.where(Z.values < 100, *pair), [Z]) for pair in ((1800, 2300), (800, 1100)))
FIELDS = VP.as_field(), VS.as_field()
DEPTHS = {"sz": 6, "rz": 20}
SHALE = Earth(*FIELDS, eps=0.2, delta=0.1)

each_earth = pytest.mark.parametrize(
    ("model", "depths"),
    [
        ((VP, VS), DEPTHS),
        ((Earth(VP, VS),), DEPTHS),
        ((Overburden(*FIELDS, **DEPTHS),), {}),
        ((Overburden(*FIELDS, rz=20),), DEPTHS),
    ],
    ids=["cubes", "earth", "overburden", "repeated depth"],
)


def migration(*model, **options):
    return ShotMigration(*SHOTS, *GATHERS, *model, **options)


def transform(vpvs, **options):
    return AngleTransform(Z, H, X, A, vpvs, dip=5, **options)


def scan(*model, **options):
    return MoveoutScan(*ANGLES, SCALES, *model, dip=0, **options)


@each_earth
def test_a_cube_of_shots_migrates_alike(model, depths):
    expected = migration(*FIELDS, **DEPTHS).image(noise(SHOTS).data)
    np.testing.assert_array_equal(migration(*model, **depths).image(noise(SHOTS)), expected)


@pytest.mark.parametrize(
    ("earth", "same"),
    [
        (Overburden(*FIELDS, **DEPTHS), migration(*FIELDS, **DEPTHS)),
        (Overburden(*FIELDS, eps=0.2, delta=0.1), migration(SHALE)),
        (Medium(FIELDS[0], Z, X), migration(VP, VP)),
        (VP, migration(VP)),
    ],
    ids=["depths", "anisotropy", "medium", "lone velocity"],
)
def test_a_survey_migrates_alike(earth, same):
    traces = SimpleNamespace(survey=RegularSurvey(*SHOTS[1:]))
    image = SurveyMigration(traces, earth, SHOTS[0], *GATHERS, by="shot").image(noise(SHOTS))
    np.testing.assert_array_equal(image, same.image(noise(SHOTS).data))


def test_a_cube_of_shots_keeps_the_anisotropy_of_a_whole_earth():
    shale, plain = (migration(*model).image(noise(SHOTS))[..., 10:] for model in ([SHALE], FIELDS))
    assert np.abs(shale - plain).max() > 0.1 * plain.max()


@pytest.mark.parametrize("earth", [Earth(VP, VS), Overburden(*FIELDS, **DEPTHS)])
def test_a_whole_earth_gives_the_transform_its_ratio_and_its_vp(earth):
    expected = transform(VP / VS, vp=VP).forward(noise(GATHERS).data)
    np.testing.assert_array_equal(transform(earth).forward(noise(GATHERS)), expected)


@each_earth
def test_gathers_are_scanned_alike(model, depths):
    gathers = Cube(ricker(Z.values - 170, 1 / 40) + np.zeros((X.n, A.n, 1)), ANGLES)
    expected, found = scan(*FIELDS, **DEPTHS), scan(*model, **depths)
    picks = expected.pick(gathers.data)
    np.testing.assert_array_equal(found.pick(gathers), picks)
    np.testing.assert_array_equal(found.invert(picks), expected.invert(picks))
    for printed in map(repr, (found, picks, found.analyse(gathers), found.invert(picks))):
        assert len(printed) < 250


@pytest.mark.parametrize(
    ("call", "model", "options", "cause"),
    [
        (migration, [Earth(2000, 900), 900], {}, "leave out vs"),
        (migration, [Overburden(2000, 900, rz=20)], {"rz": 30}, "the earth has 20"),
        (transform, [SHALE], {}, "is isotropic"),
        (transform, [Earth(2000, 900)], {"vp": 2000}, "leave out vp"),
        (scan, [SHALE], {}, "is isotropic"),
        (scan, [2000], {}, "needs a Vs"),
        (scan, [Earth(2000)], {}, "needs a Vs"),
        (scan, [Medium(2000, Z, X)], {}, "needs a Vs"),
    ],
)
def test_what_cannot_be_honoured_is_refused(call, model, options, cause):
    with pytest.raises(InputError, match=cause):
        call(*model, **options)


def test_an_areal_survey_is_not_taken_for_a_line_in_silence():
    survey = MapSurvey([[0, 0, 60, 50], [0, 0, 60, -50]], areal=True)
    with pytest.warns(SlantwaveWarning, match="stray"):
        SurveyMigration(survey, Earth(2000, 900), SHOTS[0], *GATHERS)


def test_axes_with_no_labels_are_given_them():
    z, h, x, t = Axis(30, 0, 8), Axis(3, -10, 10), Axis(4, 0, 10), Axis(64, 0, 0.008)
    shots = ShotMigration(t, h, x, z, h, x, 2000, 900)
    angles = AngleTransform(z, h, x, Axis(3), 2, angle="p")
    assert [axis.label for axis in (*shots.data_axes, *shots.model_axes, angles.data_axes[1])] == [
        *("Time", "Offset", "Shot", "Depth", "Subsurface offset", "Position", "P angle")
    ]
