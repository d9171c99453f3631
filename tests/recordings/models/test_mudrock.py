"""vs=mudrock is Castagna's line, Vp = 1.16 Vs + 1.36 km/s, and zero in the water."""

import numpy as np
import pytest

import slantwave
from slantwave import Axis, Field, InputError, SlantwaveWarning
from slantwave.recordings.models.mudrock import mudrock

Z = Axis(6, 0, 100)


def line(vp):
    return (np.array(vp) - 1360) / 1.16


@pytest.mark.parametrize("metres", [1, 1000, 0.3048])
@pytest.mark.parametrize("water", [[1500] * 3, [1540, 1480, 1482]], ids=["uniform", "layered"])
def test_the_line_holds_under_the_water_in_any_unit(metres, water):
    rock = [1520, 2500, 3500]
    vp = Field(np.r_[water, rock] / metres, Axis(6, 0, 100 / metres))
    np.testing.assert_allclose(mudrock(vp).values[0] * metres, np.r_[0, 0, 0, line(rock)])


def test_a_slow_bed_under_rock_is_no_water_and_keeps_a_ratio_that_mud_can_have():
    vp = np.array([1800, 1500, 1499, 1000, 2000, 2500.0])
    with pytest.warns(SlantwaveWarning, match="falls to 1000"):
        vs = mudrock(Field(vp, Z)).values[0]
    np.testing.assert_allclose(vs[[0, 1, 4, 5]], line(vp[[0, 1, 4, 5]]))
    np.testing.assert_allclose(vp[2:4] / vs[2:4], 1500 / line(1500))


def test_a_speed_that_may_be_in_either_unit_needs_one():
    vp = Field([6000.0], Axis(1))
    with pytest.raises(InputError, match="could be in m/s or ft/s"):
        mudrock(vp)
    assert mudrock(vp, "ft").bounds[0] == pytest.approx(line(6000 * 0.3048) / 0.3048)
    with pytest.raises(InputError, match="water throughout"):
        mudrock(Field([1500.0], Axis(1)))


def test_a_call_takes_the_word():
    grid = {"vp": 2520, "n1": 3, "o1": 100, "d1": 100, "n2": 3, "d2": 200}
    right = slantwave.dacp(vs=1000, **grid).data
    np.testing.assert_allclose(slantwave.dacp(vs="mudrock", **grid).data, right, rtol=1e-6)
