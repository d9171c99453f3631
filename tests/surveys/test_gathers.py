import numpy as np
import pytest

from slantwave import Axis
from slantwave.surveys import MapSurvey, RegularSurvey
from slantwave.surveys.gathers import Sorting


def test_traces_are_gathered_by_the_fewer_stations_in_stored_order():
    rows = [[0, 0, 70, 0], [25, 0, 10, 0], [np.nan] * 4, [50, 0, 70, 0], [0, 0, 10, 0]]
    gathers = Sorting(MapSurvey(rows))
    assert (gathers.by, [list(rows) for rows in gathers.rows]) == ("receiver", [[0, 3], [1, 4]])
    assert (gathers.spacing("receiver"), gathers.spacing("shot")) == (37.5, 60)


def test_rounding_does_not_split_the_shots_of_a_midpoint_cube():
    gathers = Sorting(RegularSurvey(Axis(7, 0.1, 0.1), Axis(20, 0.7, 0.05), cmp=True), "shot")
    assert len(gathers.rows) == 26
    assert gathers.spacing("shot") == pytest.approx(0.1)
