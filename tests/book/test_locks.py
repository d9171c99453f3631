"""What counts as a change in the numbers behind a figure."""

import numpy as np
import pytest

from slantwave.book.building.locks import PICTURE, TOLERANCE, changes

WAVE = np.sin(np.arange(200.0)).reshape(10, 20)
TABLE = np.array([[5e5, 0.3, 1e-12], [6e5, 0.4, -1e-12]])


def found(then, now, key="a.rsf"):
    return list(changes({key: then}, {key: now}, TOLERANCE))


def test_rounding_is_no_change():
    noise = 1e-5 * np.random.default_rng(0).standard_normal(WAVE.shape)
    assert found(WAVE, WAVE + noise) == []
    assert found(0 * WAVE, 0 * WAVE) == []
    assert found(np.array([np.nan, 1]), np.array([np.nan, 1])) == []
    assert found(TABLE, TABLE * [1, 1, -3], "the table a.rsf") == []
    plumb_line = np.array([[0, 0, 0], [1e-16, 2e-16, 2]])
    assert found(plumb_line, plumb_line * [-3, 4, 1], "curve 1 of panel 1") == []


@pytest.mark.parametrize(
    ("now", "words"),
    [
        (WAVE + 0.01 * (np.arange(200) == 77).reshape(10, 20), "moves by 0.01 of its size"),
        (-WAVE, "moves by 2 of its size"),
        (WAVE[:9], "has the shape (9, 20), not (10, 20)"),
        (np.where(WAVE > 0.99, np.nan, WAVE), "none where it had"),
    ],
)
def test_one_sample_a_sign_a_shape_or_a_gap_is_a_change(now, words):
    (change,) = found(WAVE, now)
    assert words in change


def test_a_small_column_is_not_hidden_by_a_large_one():
    assert found(TABLE, TABLE * [1, 1.01, 1], "the table a.rsf")


def test_a_curve_may_neither_come_nor_go():
    assert list(changes({"a": WAVE}, {"b": WAVE}, TOLERANCE)) == ["a is gone", "b is new"]


def test_a_picture_may_shift_a_little_but_not_be_blank():
    ink = np.abs(WAVE)
    assert found(ink, 0.95 * ink, PICTURE) == []
    assert found(ink, 0 * ink, PICTURE)
