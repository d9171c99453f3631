"""The paper's equations, against mirror images, searches for the least distance, and the tracer."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq, minimize

from slantwave.inverse_rays import equations
from tests.inverse_rays.cases import VEL, Plane, shot

S_I, S_J = np.array([300.0, -200, 0]), np.array([1500.0, 900, 0])
STARS = np.radians([10, 75])
X_I, X_J = (np.array([np.cos(star), np.sin(star), 0]) for star in STARS)

each_plane = pytest.mark.parametrize(
    "plane", [Plane(), Plane(4000, 12, 200), Plane(3000, 8, -60)], ids=str
)


def least_on(plane, cost):
    """The point of the plane where ``cost`` is least, by a search that knows only its depths."""
    options = {"xatol": 1e-6, "fatol": 1e-12}
    best = minimize(lambda p: cost([*p, plane(*p)]), [9, 9], method="Nelder-Mead", options=options)
    return np.array([*best.x, plane(*best.x)])


def nearest(plane, place):
    return least_on(plane, lambda point: np.linalg.norm(point - place))


def distance(plane, place):
    return np.linalg.norm(nearest(plane, place) - place)


def cosine(plane, place, heading):
    """Minus the rate at which the distance changes along a profile."""
    return (distance(plane, place) - distance(plane, place + 100 * heading)) / 100


@each_plane
def test_the_foot_is_the_nearest_point_of_the_plane(plane):
    found = equations.foot(S_I, distance(plane, S_I), plane.normal)
    assert found == pytest.approx(nearest(plane, S_I), abs=1e-2)


@each_plane
def test_two_sources_over_one_plane_meet_the_first_criterion(plane):
    h_i, h_j = distance(plane, S_I), distance(plane, S_J)
    assert equations.source_distance(S_I, nearest(plane, S_J), plane.normal) == pytest.approx(h_i)
    assert equations.distance_difference(S_J - S_I, plane.normal) == pytest.approx(h_i - h_j)


@each_plane
def test_the_cone_has_its_vertex_where_the_plane_crops_out(plane):
    outcrop = S_I + X_I * brentq(lambda run: plane(*(S_I + run * X_I)[:2]), -1e6, 1e6)
    vertex = equations.cone_vertex(S_I, distance(plane, S_I), cosine(plane, S_I, X_I), X_I)
    assert vertex == pytest.approx(outcrop)


@each_plane
def test_the_second_criterion_holds_only_with_the_first(plane):
    h_i, h_j, cos_alpha = distance(plane, S_I), distance(plane, S_J), cosine(plane, S_I, X_I)

    def sine_with_the_normal(h):
        vectors = equations.reflector_vectors(S_J - S_I, h_i, h, cos_alpha, X_I, plane.normal)
        product = np.cross(*vectors)
        return np.linalg.norm(np.cross(product, plane.normal)) / np.linalg.norm(product)

    assert sine_with_the_normal(h_j) < 1e-8
    assert sine_with_the_normal(h_j + 100) > 0.01


@each_plane
@pytest.mark.parametrize("offset", [-900, 0, 1700])
def test_the_reflection_point_is_on_the_path_of_least_time(plane, offset):
    R = S_I + offset * X_I
    fermat = least_on(plane, lambda point: sum(np.linalg.norm(point - end) for end in (S_I, R)))
    h = distance(plane, S_I)
    H = equations.receiver_distance(h, offset, cosine(plane, S_I, X_I))
    assert pytest.approx(distance(plane, R)) == H
    A = equations.reflection_point(nearest(plane, S_I), nearest(plane, R), h, H)
    assert pytest.approx(fermat, abs=1e-2) == A
    mirrored = plane.picks(np.array([[1, *S_I[:2], *R[:2]]]))[0, 5]
    assert equations.reflection_time(S_I, A, R, VEL) == pytest.approx(mirrored)


@each_plane
def test_a_receiver_off_the_profile_has_the_traced_point(plane):
    traced = shot(plane, np.array([[1, 0, 0, 800, -500]])).points[0, :3]
    point = equations.point_on_plane(distance(plane, np.zeros(3)), plane.normal, 800, -500)
    assert point == pytest.approx(traced, abs=1e-4)


@each_plane
def test_the_normal_leans_the_way_that_the_plane_rises(plane):
    downward = np.cross([1, 0, plane(1, 0) - plane(0, 0)], [0, 1, plane(0, 1) - plane(0, 0)])
    normal = equations.unit_normal(*np.radians([plane.dip, plane.azimuth + 180]))
    assert normal == pytest.approx(downward / np.linalg.norm(downward))
    assert equations.direction_cosine(normal, X_J) == pytest.approx(cosine(plane, S_J, X_J))


def test_azimuths_in_a_profiles_frame_are_less_its_own():
    along, left = equations.in_profile_frame(3, 4, *X_J[:2])
    assert complex(along, left) == pytest.approx(5 * np.exp(1j * (np.arctan2(4, 3) - STARS[1])))
    assert equations.in_survey_frame(along, left, *X_J[:2]) == pytest.approx((3, 4))


@each_plane
def test_two_oblique_profiles_give_the_normal(plane):
    normal = equations.oblique_normal(cosine(plane, S_I, X_I), cosine(plane, S_J, X_J), *STARS)
    assert normal == pytest.approx(plane.normal)


@pytest.mark.parametrize("azimuth", [100, -80])
def test_two_parallel_profiles_along_strike_give_the_normal(azimuth):
    plane, across = Plane(azimuth=azimuth), equations.across_profile(STARS[0])
    assert across == pytest.approx(np.cross(X_I, [0, 0, 1]))
    phi = equations.parallel_dip(distance(plane, S_I), distance(plane, S_J), S_J - S_I, across)
    assert abs(np.degrees(phi)) == pytest.approx(plane.dip)
    assert equations.parallel_normal(phi, across) == pytest.approx(plane.normal)


def test_each_numbered_equation_has_one_function():
    texts = " ".join(item.__doc__ for item in vars(equations).values() if is_equation(item))
    cited = re.findall(r"Wang and Chang \(2005\), eq\. (A?\d)", texts)
    assert sorted(cited) == [*"123456789", *(f"A{number}" for number in range(1, 8))]


def is_equation(item):
    return getattr(item, "__module__", None) == equations.__name__ and item.__doc__
