import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError
from slantwave.earth import Earth
from slantwave.earth.layers import Layers
from slantwave.earth.legs import ray_legs, wave_legs
from slantwave.earth.slowness import vertical_slowness, vertical_wavenumber

Z = Axis(6, 0, 100)
SEA = Earth(Field([1500, 1500, 1500, 2000, 2400, 2800], Z), Field([0, 0, 0, 500, 800, 1400], Z))


def test_rays_waves_and_the_ratio_meet_one_sea_floor():
    image = Axis(21, 0, 25)
    for _, up in (ray_legs(SEA, 0, 230, 300), wave_legs(SEA, 0, 230, image.window(0, 13), 0)):
        assert up.intercepts(0).sum() == pytest.approx(70 / 500)
    # From 200 to 300 m, Vp rises from 1500 to 2000 over the floor's Vs of 500.
    ratios = SEA.vpvs(image, Axis(1)).profile(image.values[:13])
    assert ratios == pytest.approx([1625 / 500] * 10 + [3.5, 3.75, 4])


@pytest.mark.parametrize("order", [1, -1])
def test_a_sloping_sea_floor_is_found_in_each_column(order):
    vs = np.array([[0, 400, 400], [0, 0, 600]])[:, ::order]
    earth = Earth(2000, Field(vs, Axis(3, 100 - 100 * order, 100 * order), Axis(2, 0, 1000)))
    np.testing.assert_allclose(1 / earth.slowness("S", [0], [0, 500, 1000]), [[400, 500, 600]])
    assert 1 / earth.station_slowness("S", np.array([50.0]), np.array([0.0])) == pytest.approx(400)
    with pytest.raises(InputError, match=r"is 0 at z=50, x=1000.*rz="):
        earth.station_slowness("S", np.array([50.0]), np.array([1000.0]))


def test_water_under_rock_stops_an_s_wave_but_not_one_that_ends_beneath_it():
    earth = Earth(2000, Field([900, 900, 0, 500, 500, 500], Z))
    with pytest.raises(InputError, match="is 0 at z=200"):
        ray_legs(earth, 0, 0, 500)
    assert ray_legs(earth, 0, 250, 500)[1].reference == pytest.approx(1 / 500)


@given(p=st.floats(-3e-4, 3e-4))
def test_reach_is_the_slope_of_the_intercept_time(p):
    layers = Layers.between(Z.values, SEA.slowness("P", Z.values))
    slope = (layers.intercepts(p + 1e-9) - layers.intercepts(p - 1e-9)) / 2e-9
    np.testing.assert_allclose(layers.reaches(p), -slope, atol=1e-4)


@given(k=st.floats(0.01, 2), damping=st.floats(1e-4, 0.1), kx=st.floats(0, 3))
def test_the_vertical_wavenumber_is_the_root_that_decays(k, damping, kx):
    k, damping, kx = np.float32([k, damping, kx])
    exact = np.sqrt(complex(k, damping) ** 2 - float(kx) ** 2)
    assert complex(*vertical_wavenumber(k, damping, kx)) == pytest.approx(exact, rel=1e-5)
    assert vertical_slowness(k, kx) == pytest.approx(exact.real, abs=2 * float(damping) ** 0.5)
