import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import make_interp_spline

from slantwave.signals.interpolation import read_linearly
from slantwave.signals.stretch import stretched, stretched_rows, unstretched_rows
from tests.linear import dot_error


@given(st.floats(0, 0.3), st.integers(0, 100))
def test_a_sinusoid_is_read_between_its_samples(cycles, seed):
    places = np.random.default_rng(seed).uniform(5, 55, 30)
    found = stretched(np.cos(2 * np.pi * cycles * np.arange(60))[None], places)[0]
    np.testing.assert_allclose(found, np.cos(2 * np.pi * cycles * places), atol=0.01)


def test_places_past_the_ends_read_zero_and_the_adjoint_is_exact():
    places = np.array([[-np.inf, -9, -2.5, 3.3, 18.9, 22.5, 40, np.inf]] * 2)
    assert not stretched(np.ones((2, 20)), places)[:, [0, 1, 6, 7]].any()
    pair = (lambda m: stretched_rows(m, places[0])), (lambda d: unstretched_rows(d, places[0], 20))
    assert dot_error(*pair, (20, 8)) < 1e-6


def test_traces_that_run_down_the_rows_are_stretched_alike():
    traces = np.random.default_rng(0).standard_normal((16, 30), np.float32)
    places = np.linspace(-12, 45, 30)
    found = stretched_rows(traces.T.copy(), places).T
    np.testing.assert_allclose(found, stretched(traces, places), atol=1e-5)


@pytest.mark.parametrize("extend", [False, True])
@pytest.mark.parametrize("shared", ["", "rows", "places", "nodes", "places nodes"])
def test_rows_are_read_as_a_spline_of_the_first_degree_reads_them(shared, extend):
    rng = np.random.default_rng(0)
    given = {"rows": rng.normal(size=(3, 6)), "places": rng.uniform(-3, 9, (3, 20))}
    given["nodes"] = rng.uniform(0.5, 1.5, (3, 6)).cumsum(axis=1)
    for name in shared.split():
        given[name][:] = given[name][0]
    expected = [
        make_interp_spline(nodes, row, 1)(places if extend else places.clip(*nodes[[0, -1]]))
        for row, places, nodes in zip(*given.values(), strict=True)
    ]
    given |= {name: given[name][0] for name in shared.split()}
    np.testing.assert_allclose(read_linearly(**given, extend=extend), expected, atol=1e-12)


def test_a_row_of_one_sample_is_constant():
    assert read_linearly(np.array([[7.0]]), np.array([-1, 0.5]), extend=True).tolist() == [[7, 7]]
