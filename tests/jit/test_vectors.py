import numpy as np
import pytest

from slantwave._jit.kernels import kernel
from slantwave._jit.vectors import Vectors, add, correlation, store, times_i


@pytest.mark.parametrize("lanes", [4, 16])
def test_every_function_of_values_means_what_its_numpy_version_says(lanes):
    vectors = Vectors(lanes)
    load, joined, fill, uniform = vectors.load, vectors.joined, vectors.fill, vectors.uniform

    def everything(given, found, plain, turn):
        one, other = load(given, 0), joined(given[1], given[2], np.uint32(1))
        store(found, 0, one * other - times_i(one))
        add(found, 0, turn[0] * one + np.float32(3) * other)
        store(found, 1, uniform(correlation(one, other)))
        fill(plain, 1, np.float32(7))

    given = np.random.default_rng(0).standard_normal((3, 2 * lanes), np.float32)
    compiled, plain = np.zeros((2, 3, 2 * lanes), np.float32)
    turn = np.array([0.6 + 0.8j], np.complex64)
    kernel(everything)(given, compiled, compiled[2], turn)
    everything(given, plain, plain[2], turn)
    assert plain[:, lanes:].all()
    np.testing.assert_allclose(compiled, plain, atol=1e-5)
