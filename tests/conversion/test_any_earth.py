"""One model and one survey, in any of their forms, serve to model, to stack and to migrate."""

from types import SimpleNamespace

import numpy as np
import pytest

from slantwave import Axis, Cube, Field, InputError, Volume
from slantwave.angles import SurveyMigration
from slantwave.conversion import (
    ConversionStack,
    MapSurvey,
    Overburden,
    Reflectors,
    RegularSurvey,
    SurveyPoints,
    conversion_points,
    find_dips,
    model_gathers,
)
from slantwave.earth import Earth
from slantwave.slant_frames import Medium
from tests.conversion.references import peak_depths

T, Z, X = Axis(150, 0, 0.008), Axis(60, 0, 10), Axis(5, -50, 25)
OFFSETS, SHOTS = Axis(21, -250, 25), Axis(25, -300, 25)
SURVEY = RegularSurvey(OFFSETS, SHOTS)
AT = SURVEY.geometry()
ROWS = np.c_[AT.sx, AT.sy, AT.gx, AT.gy]
VP, VS = Field(1800 + Z.values, Z), Field(900 + Z.values / 2, Z)
EARTH = Earth(VP, VS)
FLAT = Reflectors([400, 400], Axis(2, -1500, 3000))
SIDEWAYS = Field([[2000], [2100]], Axis(1), Axis(2, -2000, 4000))


def cube(field):
    return Cube(field.values[0], [Z])


def modelled(earth=EARTH, survey=SURVEY, t=T):
    return model_gathers(FLAT, earth, survey, t, freq=15).reshape(-1, t.n)


def results(earth, survey):
    data = modelled(earth, survey)
    yield data
    yield ConversionStack(survey, earth, T, Z, X).image(data)
    yield SurveyPoints(survey, earth, [300, 400], dip=10).points()
    yield find_dips(data.__getitem__, survey, earth, T, Z, X, rectx=2).values


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ((EARTH, SURVEY), (Overburden(VP, VS), SimpleNamespace(survey=SURVEY))),
        ((EARTH, SURVEY), (Earth(cube(VP), cube(VS)), MapSurvey(ROWS))),
        ((EARTH, SURVEY.lowered(10, 50)), (Overburden(VP, VS, 10, 50), SURVEY)),
        ((EARTH, MapSurvey(ROWS, sz=10, gz=50)), (Overburden(VP, VS, 4, 0), SURVEY.lowered(6, 50))),
        ((Overburden(VP, VP), SURVEY), (cube(VP), SURVEY)),
        ((Earth(VP), SURVEY), (Medium(VP, Z, X), SURVEY)),
    ],
    ids=["overburden", "cubes", "lowered", "depths add", "a lone Vp", "medium"],
)
def test_every_form_gives_the_same_numbers(one, other):
    for expected, found in zip(results(*one), results(*other), strict=True):
        np.testing.assert_array_equal(found, expected)


def test_one_earth_is_modelled_stacked_and_migrated():
    data = model_gathers(FLAT, EARTH, SURVEY, T, freq=15)
    assert data.shape == (SHOTS.n, OFFSETS.n, T.n)
    stacked = ConversionStack(SURVEY, EARTH, T, Z, X).image(data)
    migrated = SurveyMigration(SURVEY, EARTH, T, Z, Axis(1, 0, 25), X, fmax=35).image(data)
    for image in (stacked, migrated.reshape(X.n, Z.n)):
        np.testing.assert_allclose(peak_depths(image, Z), 400, atol=Z.d)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (EARTH, Overburden(cube(VP), cube(VS))),
        (Earth(VP, VS, eps=0.1), Overburden(VP, VS, eps=0.1)),
        (Earth(2000, 1000), 2),
        (Cube(np.full(Z.n, 2.0), [Z]), 2),
        (Medium(VP, Z, X), Overburden(VP, VP)),
    ],
)
def test_conversion_points_take_any_earth(one, other):
    points = (conversion_points([200, 500], [-300, 400], each, dip=10) for each in (one, other))
    np.testing.assert_allclose(*points, rtol=1e-12)


def test_dead_traces_are_zero_and_a_delay_moves_the_record():
    rows = ROWS[:3].copy()
    rows[1] = np.nan
    found = modelled(survey=MapSurvey(rows, delay=[0, 0, 0.2]))
    np.testing.assert_array_equal(found[0], modelled()[0])
    assert not found[1].any()
    np.testing.assert_allclose(found[2], modelled(t=Axis(T.n, 0.2, T.d))[2], atol=1e-6)


def test_the_modeller_takes_stations_as_level_when_the_stack_does():
    stray = MapSurvey(ROWS, gz=1e-3 * (np.arange(len(ROWS)) == 0))
    np.testing.assert_array_equal(modelled(survey=stray), modelled())


@pytest.mark.parametrize("gz", [0, np.arange(len(ROWS)) / 100], ids=["table", "paths"])
def test_a_dip_may_be_a_cube(gz):
    values = 10 + X.values[:, None] / 16 + 0 * Z.values
    folds = (
        ConversionStack(MapSurvey(ROWS, gz=gz), EARTH, T, Z, X, dip=dip).fold
        for dip in (Field(values, Z, X), Cube(values, [Z, X]), Volume(values[None], Z, X, Axis(1)))
    )
    expected = next(folds)
    for fold in folds:
        np.testing.assert_array_equal(fold, expected)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: modelled(Earth(VP, VS, eps=0.1)), "leave out eps and delta"),
        (lambda: modelled(Earth(SIDEWAYS, VS)), "vp varies with x"),
        (lambda: modelled(survey=MapSurvey(ROWS, gz=AT.gx / 100 + 9)), "unequal depths"),
        (lambda: modelled(survey=MapSurvey(ROWS[:, [0, 1, 0, 2]], areal=True)), "across x"),
        (lambda: modelled(survey=ROWS), "is not a survey"),
        (lambda: modelled("vp.rsf"), "is text"),
        (lambda: conversion_points(100, 50, Earth(SIDEWAYS, VS)), "vp varies with x"),
        (lambda: conversion_points(100, 50, Field([2, 3], Axis(2, 0, 99))), "a ratio alone"),
        (lambda: SurveyPoints(SURVEY, Earth(SIDEWAYS, VS), 100), "in 3-D give a number"),
        (lambda: find_dips(np.zeros, SURVEY, EARTH, T, Z, X, gathers=OFFSETS), "leave out gathers"),
        (
            lambda: ConversionStack(
                SURVEY, EARTH, T, Z, X, dip=Cube(np.full((X.n, X.n, Z.n), 9.0), [Z, X, X])
            ),
            "are for 3-D",
        ),
    ],
)
def test_what_cannot_be_honoured_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_results_print_a_line():
    points = SurveyPoints(SURVEY, EARTH, [400, 300])
    assert repr(points) == "SurveyPoints of 525 traces at 2 depths from 300 to 400"
    stacked = ConversionStack(SURVEY, EARTH, T, Z, X).stack(modelled().__getitem__)
    assert repr(stacked).startswith("Stacked image of shape (5, 60), with a fold up to")
