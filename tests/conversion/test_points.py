import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from slantwave import Axis, Field, InputError
from slantwave.conversion import Overburden, conversion_points
from slantwave.conversion.points.bent_rays import trace_rays
from slantwave.conversion.points.straight_rays import METHODS
from slantwave.earth import Earth
from slantwave.earth.levels import Levels
from tests.conversion import references as fermat

offsets = st.floats(-5000, 5000).filter(lambda offset: abs(offset) > 1e-3)
depths = st.floats(20, 5000)
dips = st.floats(-80, 80)
ratios = st.floats(1, 8)
methods = st.sampled_from(METHODS)


def stations_are_above(point, offset, depth, dip, margin=1e-6):
    slope = np.tan(np.radians(dip))
    return min(depth - slope * point, depth + slope * (offset - point)) > margin * depth


@given(offsets, depths, dips, ratios)
def test_the_exact_point_obeys_snells_law_or_is_unphysical(offset, depth, dip, vpvs):
    found = conversion_points(depth, offset, vpvs, dip=dip)
    root = fermat.snell_point(offset, depth, dip, vpvs)
    if stations_are_above(root, offset, depth, dip):
        assert found == pytest.approx(root, abs=1e-9 * (depth + abs(offset)))
    elif not stations_are_above(root, offset, depth, dip, margin=-1e-6):
        assert np.isnan(found)


@given(offsets, depths, dips, ratios)
def test_the_quadratic_makes_the_tangents_proportional(offset, depth, dip, vpvs):
    point = conversion_points(depth, offset, vpvs, dip=dip, method="dacp")
    assume(np.isfinite(point))
    p_angle = np.arctan2(point, depth) + np.radians(dip)
    s_angle = np.arctan2(offset - point, depth) - np.radians(dip)
    assert p_angle == pytest.approx(np.arctan(vpvs * np.tan(s_angle)), abs=1e-8)


@given(offsets, depths, dips, ratios, methods)
def test_a_mirror_image_has_the_mirrored_point(offset, depth, dip, vpvs, method):
    one = conversion_points(depth, offset, vpvs, dip=dip, method=method)
    other = conversion_points(depth, -offset, vpvs, dip=-dip, method=method)
    np.testing.assert_allclose(one, -other, rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_points_pass_smoothly_through_zero_dip(method):
    points = [conversion_points(1, 1, 2, dip=dip, method=method) for dip in (-1e-9, 0, 1e-9)]
    assert np.ptp(points) < 1e-9


@pytest.mark.parametrize("method", ["exact", "dacp", "adacp"])
def test_zero_offset_converts_at_the_foot_of_the_normal(method):
    assert conversion_points(2, 0, 3, slope=0.5, method=method) == pytest.approx(-1)


def test_equal_velocities_reflect_at_the_midpoint_of_a_flat_layer():
    np.testing.assert_allclose(conversion_points([1, 5], [-4, 6], 1), [[-2, -2], [3, 3]])


def test_the_quadratic_takes_the_right_root_down_dip():
    assert conversion_points(1, 1, 2, dip=20, method="dacp") == pytest.approx(0.224885, abs=1e-6)


@given(offsets, depths, st.floats(-60, 60), ratios, methods)
def test_rays_through_one_layer_are_straight(offset, depth, dip, vpvs, method):
    straight = conversion_points(depth, offset, vpvs, dip=dip, method=method)
    assume(stations_are_above(straight, offset, depth, dip, margin=0.01))
    slopes = np.tan(np.radians([[dip]]))
    grid = np.array([offset]), np.array([depth]), slopes
    bent = trace_rays(method, Earth(vpvs, 1), Levels(0, 0), *grid)
    assert bent["distance"][0, 0, 0] == pytest.approx(straight, abs=1e-5 * (depth + abs(offset)))


GRID = Axis(400, 2.5, 5)
TOPS, VP, VS = [0, 500, 900], [1500, 2200, 3000], [0, 700, 1500]
MEDIA = {
    "gradient": (
        Overburden(fermat.gradient(1800, 0.6), fermat.gradient(600, 0.5)),
        fermat.curved(1800, 0.6),
        fermat.curved(600, 0.5),
    ),
    "buried stations": (
        Overburden(2000, 900, sz=300, rz=40),
        fermat.straight(2000, 300),
        fermat.straight(900, 40),
    ),
    "under water": (
        Overburden(fermat.layers(TOPS, VP, GRID), fermat.layers(TOPS, VS, GRID), sz=10, rz=500),
        fermat.refracted([10, 500, 900], VP),
        fermat.refracted(TOPS[1:], VS[1:]),
    ),
}


@pytest.mark.parametrize("dip", [-25, 0, 15])
@pytest.mark.parametrize("medium", MEDIA)
def test_bent_rays_take_the_least_time(medium, dip):
    overburden, down, up = MEDIA[medium]
    depth, offset = 1500, np.array([-900.0, -100, 0, 400, 1100])
    points = conversion_points(depth, offset, overburden, dip=dip)

    def plane(x):
        return depth + np.tan(np.radians(dip)) * x

    x, _ = fermat.least_time(down, up, plane, (-800.0, 800.0), -points, offset - points)
    np.testing.assert_allclose(x, 0, atol=0.6)  # an eighth of the model's step


@pytest.mark.parametrize("method", ["dacp", "adacp"])
def test_the_approximations_touch_the_exact_curve_under_layers(method):
    overburden = MEDIA["gradient"][0]
    errors = np.abs(
        conversion_points(1500, [50, 100], overburden, method=method)
        - conversion_points(1500, [50, 100], overburden)
    )
    assert errors[0] < 0.05
    assert errors[1] / errors[0] == pytest.approx(8, rel=0.1)


def test_a_dip_may_vary_with_depth():
    dip = Field(np.array([10.0, 30.0]), Axis(2, 1, 2))
    expected = [fermat.snell_point(1, z, 10 * z, 2) for z in (1, 2, 3)]
    np.testing.assert_allclose(conversion_points([1, 2, 3], 1, 2, dip=dip), expected)


def test_a_point_at_or_above_the_stations_is_unphysical():
    points = conversion_points([-5, 0, 100, 101], 10, Overburden(2000, 1000, rz=100))
    assert np.isnan(points).tolist() == [True, True, True, False]


def test_an_inverse_ratio_is_refused_with_a_hint():
    with pytest.raises(InputError, match="gamma, give 2"):
        conversion_points(1, 1, 0.5)
