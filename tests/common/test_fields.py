import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.common.checks import require_memory, require_vpvs
from slantwave.common.fields import as_field
from slantwave.common.units import length_unit, require_seconds
from slantwave.earth.dips import slope_field

STEPS = st.floats(0.1, 50) | st.floats(-50, -0.1)
AXES = st.builds(Axis, st.integers(2, 9), st.floats(-1e3, 1e3), STEPS)


@given(AXES, AXES, st.lists(st.floats(0, 1), min_size=1, max_size=5))
def test_a_plane_is_met_by_its_coordinates(z, x, fractions):
    field = Field(3 * z.values - 2 * x.values[:, None], z, x)
    depths, places = (axis.o + np.array(fractions) * (axis.last - axis.o) for axis in (z, x))
    expected = 3 * depths - 2 * places[:, None]
    np.testing.assert_allclose(field.sample(depths, places), expected, atol=0.03)


def test_a_node_does_not_take_in_its_neighbour_by_rounding():
    shear = Field(np.array([0.0, 0.0, 0.0, 0.0, 900.0]), Axis(5, 0, 0.1))
    assert shear.profile([0.1 * 3]).tolist() == [0]


def test_a_field_holds_one_step_past_its_edge_and_no_farther():
    field = Field(np.array([1.0, 2.0]), Axis(2, 0, 10), name="vel")
    assert field.profile([-10, 20]).tolist() == [1, 2]
    assert field.profile([99], extend=True).tolist() == [2]
    with pytest.raises(InputError, match="vel covers z from 0 to 10 but is needed from 0 to 21"):
        field.profile([0, 21])


def test_a_field_that_varies_sideways_has_no_profile():
    with pytest.raises(InputError, match="varies with x"):
        Field(np.eye(2), Axis(2), Axis(2)).profile([0])


@pytest.mark.parametrize("value", [np.nan, np.ones(3)])
def test_a_parameter_is_a_finite_number_or_a_field(value):
    with pytest.raises(InputError, match="vp is not a finite number"):
        as_field(value, "vp")


def test_dip_and_slope_are_one_thing():
    np.testing.assert_allclose(slope_field(-45, None).profile([0]), -1)
    assert slope_field(None, 0.5).profile([0]) == 0.5
    assert slope_field(None, None) is None
    with pytest.raises(InputError, match="both dip and slope"):
        slope_field(10, 0.2)


def test_a_dip_file_that_looks_like_a_slope_draws_a_warning():
    with pytest.warns(SlantwaveWarning, match="give it as slope="):
        slope_field(Field(np.array([0.1, -0.5]), Axis(2)), None)


def test_a_ratio_under_one_gets_its_inverse_as_a_hint():
    with pytest.raises(InputError, match=r"Vs/Vp.* give 2$"):
        require_vpvs("vpvs", 0.5)


def test_stated_units_must_agree():
    depth = Axis(2, label="Depth", unit="Metres")
    assert length_unit(depth, Axis(2, unit="m"), Axis(2), None) == "m"
    with pytest.raises(InputError, match="Depth axis is in m but the velocity in vel is in km"):
        length_unit(depth, Field(np.ones(2), Axis(2), name="vel", unit="km/s"))
    with pytest.raises(InputError, match="is in ms"):
        require_seconds(Axis(2, unit="ms"))


def test_an_absurd_size_is_refused_before_it_is_allocated():
    with pytest.raises(InputError, match=r"the image needs 1e\+06 GB"):
        require_memory("the image", 1e15, "shrink it")
