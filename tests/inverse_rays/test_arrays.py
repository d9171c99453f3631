"""Any array gives the answer of its values or an InputError, and is left as it was."""

from dataclasses import astuple

import numpy as np
import pytest

from slantwave import Axis, InputError, inverse_rays
from slantwave.inverse_rays import (
    Criteria,
    Image,
    Maps,
    Reflections,
    Report,
    Surface,
    image_picks,
    map_points,
    map_surface,
    model_picks,
    shoot_lines,
)
from tests.inverse_rays.cases import Plane, lines

pytestmark = pytest.mark.long

# Every value is a whole number that single precision holds, so each type has the same answer.
# For that the times are in milliseconds, and the velocity is per millisecond.
LINES = lines((0, 0, 2000, 0), (900, -1000, 900, 1000))
OFFSETS = Axis(12, 100, 100)
SURVEY = shoot_lines(LINES, 250, OFFSETS).round()
PICKS = (Plane().picks(SURVEY) * [1, 1, 1, 1, 1, 1000]).round()
X, Y = Axis(7, -3000, 1000), Axis(5, -3000, 1500)
DEPTH = Plane()(X.values, Y.values[:, None]).round()
POINTS = np.random.default_rng(0).integers(1, 3000, (40, len(Image.columns))).astype(float)
PLACES = POINTS[:5, :3]
IMAGED = np.c_[POINTS[:6, :3], np.tile([0, 0, 1, 0, 1, 9, 2, 1, 0], (6, 1))]
REPORT = Report(*[0] * 9, 2, 1, 2000, Criteria())


def modelled(depth, survey):
    return astuple(model_picks(Surface(depth, X, Y), survey, 2000, arrivals="all"))


CALLS = {
    "image_picks": (PICKS, lambda picks: [image_picks(picks, 2).points]),
    "map_points": (POINTS, lambda points: astuple(map_points(points, X, Y))),
    "map_surface": (IMAGED, lambda points: map_surface(Image(points, REPORT), X, Y)),
    "model_picks": (SURVEY, lambda survey: modelled(DEPTH, survey)),
    "shoot_lines": (LINES, lambda table: [shoot_lines(table, 250, OFFSETS, feather=5)]),
    "Surface": (DEPTH, lambda depth: modelled(depth, SURVEY)),
    "Surface.depth_at": (PLACES, lambda x: [Surface(DEPTH, X, Y).depth_at(x, PLACES[::-1])]),
    "Image": (POINTS, lambda points: [Image(points, None)["zerror"]]),
    "Maps": (DEPTH, lambda spread: [Maps(DEPTH, DEPTH, spread, DEPTH).trusted(maxspread=2500)]),
}


def read_only(array):
    array.flags.writeable = False
    return array


SAME_VALUES = {
    "doubles": lambda array: array,
    "float32": lambda array: array.astype(np.float32),
    "int64": lambda array: array.astype(np.int64),
    "int16": lambda array: array.astype(np.int16),
    "big-endian": lambda array: array.astype(">f8"),
    "Fortran order": np.asfortranarray,
    "strided": lambda array: array.repeat(2, axis=0).repeat(3, axis=1)[::2, ::3],
    "backward strides": lambda array: array[::-1, ::-1].copy()[::-1, ::-1],
    "read-only": read_only,
}
WRONG_SHAPES = {
    "transposed": lambda array: array.T,
    "no columns": lambda array: array[:, :0],
    "empty": lambda array: np.empty(0),
}


@pytest.mark.parametrize("form", SAME_VALUES)
@pytest.mark.parametrize("name", CALLS)
def test_type_and_layout_do_not_change_the_answer(name, form):
    values, call = CALLS[name]
    given = SAME_VALUES[form](values.copy())
    for result, expected in zip(call(given), call(values.copy()), strict=True):
        assert result.size
        np.testing.assert_array_equal(result, expected)
    assert np.array_equal(given, values)


@pytest.mark.parametrize("form", WRONG_SHAPES)
@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_shape_is_refused(name, form):
    values, call = CALLS[name]
    with pytest.raises(InputError, match=r"; give|its axes need"):
        call(WRONG_SHAPES[form](values))


@pytest.mark.parametrize("name", sorted(set(CALLS) - {"Image"}))
def test_a_table_with_no_rows_is_refused(name):
    values, call = CALLS[name]
    with pytest.raises(InputError):
        call(values[:0])


@pytest.mark.parametrize("name", sorted(set(CALLS) - {"Image", "Maps"}))
def test_complex_values_are_refused(name):
    values, call = CALLS[name]
    with pytest.raises(InputError, match="real"):
        call(values + 1j)


def test_no_places_have_no_depths_and_no_points_no_column():
    assert Surface(DEPTH, X, Y).depth_at([], []).shape == (0,)
    assert Image(POINTS[:0], None)["z"].shape == (0,)


@pytest.mark.parametrize("form", [*SAME_VALUES.values(), *WRONG_SHAPES.values()])
def test_reflections_only_hold_their_arrays(form):
    given = form(PICKS.copy())
    assert Reflections(given, given, given).picks is given


@pytest.mark.parametrize("kind", [int, np.int32, np.float32])
def test_parameters_may_be_numbers_of_any_type(kind):
    def image(kind):
        return image_picks(PICKS, kind(2), criteria=Criteria(*map(kind, (9000, 50, 5, 3))))

    assert np.array_equal(image(kind).points, image(float).points)


def test_minus_zero_is_the_same_shot_as_zero():
    picks = PICKS.copy()
    picks[::2] = np.where(picks[::2] == 0, -0.0, picks[::2])
    assert image_picks(picks, 2).report == image_picks(PICKS, 2).report


def test_everything_public_that_takes_an_array_is_tried():
    assert set(inverse_rays.__all__) - set(CALLS) == {"Criteria", "Reflections", "Report"}
