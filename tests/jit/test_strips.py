import numpy as np

from slantwave._jit.kernels import kernel
from slantwave._jit.strips import (
    WIDTH,
    add,
    clipped,
    every,
    floor,
    fours,
    least,
    load,
    store,
    total,
    where,
)


def everything(given, found):
    one, other = load(given, (0, 3)), load(given, (1, np.uint32(5)))
    store(found, (0, 0), 2 - abs(one) * other + 0.5 * floor(one))
    add(found, (0, 0), where((one < other) & (one >= -1), one, 7))
    store(found, (1, 0), where((one > 0) & (other <= 1), 3, clipped(other, -1, 0.5)))
    near = fours(given, (1, -1), floor(abs(one)) + 1)
    for step in range(4):
        store(found, (2 + step, 0), near[step])
    found[6, 0], found[6, 1], found[6, 2] = least(one), total(other), one[5]
    found[6, 3], found[6, 4] = every(one > 0), every(abs(one) >= 0)


def test_compiled_strips_mean_what_their_numpy_versions_say():
    given = np.random.default_rng(0).uniform(-9, 9, (2, 3 * WIDTH)).astype(np.float32)
    compiled, plain = np.zeros((2, 7, WIDTH), np.float32)
    kernel(everything)(given, compiled)
    everything(given, plain)
    assert plain[:6].all()
    np.testing.assert_allclose(compiled, plain, atol=1e-5)
