"""Tang et al.'s equations, against the geometry of their figure 2."""

import numpy as np
import pytest
from scipy.optimize import brentq

from slantwave.conversion import equations


def angles(X1, X, Z, theta):
    """θP and θS: each leg's angle from the vertical, less the lean of the normal."""
    return np.arctan2(X1, Z) - theta, np.arctan2(X - X1, Z) + theta


@pytest.mark.parametrize("theta", [-0.6, 0, 0.3])
def test_incidence_is_measured_from_the_normal_on_both_legs(theta):
    X1 = np.linspace(-2, 3, 11)
    P, S = angles(X1, 1, 0.7, theta)
    assert np.allclose(equations.incidence(X1, 0.7, np.tan(theta)), [np.sin(P), np.cos(P)])
    assert np.allclose(equations.incidence(1 - X1, 0.7, -np.tan(theta)), [np.sin(S), np.cos(S)])


def test_the_tangent_law_puts_the_tangents_in_the_ratio_of_the_velocities():
    S = np.linspace(-1.5, 1.5, 13)
    P = np.arcsin(equations.tangent_law(np.sin(S), np.cos(S), 2.5))
    assert np.tan(P) == pytest.approx(2.5 * np.tan(S))


@pytest.mark.parametrize("theta", [-0.35, 0, 1e-9, 0.5])
@pytest.mark.parametrize("X", [-1, 0.4, 1])
def test_dacp_is_the_root_of_the_tangent_law_between_the_normal_rays(X, theta):
    def excess(X1):
        P, S = angles(X1, X, 1.3, theta)
        return np.tan(P) - 2 * np.tan(S)

    normal = 1.3 * np.tan(theta)
    root = brentq(excess, normal, normal + X)
    assert equations.dacp(X, 1.3, np.tan(theta), 2) == pytest.approx(root, abs=1e-10)


@pytest.mark.parametrize("theta", [-0.35, 0, 0.5])
def test_adacp_is_where_snells_law_puts_a_deep_point(theta):
    def excess(X1):
        P, S = angles(X1, 1, 1e4, theta)
        return np.sin(P) - 3 * np.sin(S)

    normal = 1e4 * np.tan(theta)
    root = brentq(excess, normal, normal + 1)
    assert equations.adacp(1, 1e4, np.tan(theta), 3) == pytest.approx(root, abs=1e-4)


def test_the_error_is_relative_to_the_exact_distance_and_has_no_value_at_the_source():
    errors = equations.percent_error(np.array([1.1, -3, 0, 1]), np.array([1.0, -4, 0, 0]))
    assert errors == pytest.approx([10, 25, 0, np.nan], nan_ok=True)
