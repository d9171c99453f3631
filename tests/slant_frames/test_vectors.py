import numpy as np

from slantwave._jit.kernels import kernel
from slantwave._jit.vectors import correlation, to_rows
from slantwave.slant_frames.propagator.levels import FILTER, apply_filter
from slantwave.slant_frames.propagator.vectors import LANES, ROW, load


@kernel
def filtered(source, target, terms, tilts, other, line):
    apply_filter(source, target, terms, tilts, 2)
    for trace in range(len(line)):
        line[trace] = correlation(load(target, trace), load(other, trace))


def test_compiled_vectors_mean_what_their_numpy_versions_say():
    rng = np.random.default_rng(0)
    source, other = rng.standard_normal((2, 12, ROW), np.float32)
    source[-2:] = 0
    terms = to_rows(0.5 * np.exp(1j * rng.uniform(0, 7, (FILTER, LANES))))
    tilts = np.array([0.9, 1.1], np.float32)
    targets, lines = np.zeros((2, 12, ROW), np.float32), np.zeros((2, 10), np.float32)
    filtered(source, targets[0], terms, tilts, other, lines[0])
    filtered.__wrapped__(source, targets[1], terms, tilts, other, lines[1])
    assert targets[1].any()
    np.testing.assert_allclose(targets[0], targets[1], atol=1e-5)
    np.testing.assert_allclose(lines[0], lines[1], atol=1e-4)
