import numpy as np
import pytest

from slantwave import Axis
from slantwave.angles.transform.paired_slant_stack import MINUS, PLUS, OffsetPairs, PairedSlantStack
from slantwave.angles.transform.slant_stack import SlantStack

Z, STEP = Axis(70, 0, 5), 0.03


@pytest.mark.parametrize("antialias", [False, True])
@pytest.mark.parametrize("h", [Axis(21, -100, 10), Axis(20, -95, 10), Axis(13, -43, 10)], ids=str)
def test_pairs_give_the_stacks_of_horners_rule(h, antialias):
    stack = SlantStack(Z, h, 1.0, rho=True, antialias=antialias, taper=0.5)
    gather = np.random.default_rng(0).standard_normal((h.n, Z.n), np.float32)
    offsets = OffsetPairs(h)
    pairs = offsets.paired(gather)
    found = PairedSlantStack(stack, STEP).forward(pairs, range(3, 30), Z.n)

    spline = np.sinc(np.outer(h.values * STEP, stack.wavenumbers)) ** 4
    spectra = (stack.spectra(gather) * stack.gain / spline).astype(np.complex64)
    for side, slopes in (PLUS, STEP * np.arange(3, 30)), (MINUS, -STEP * np.arange(3, 30)):
        expected = stack.traces(stack.apply(spectra, slopes, 0 * slopes, adjoint=False))[:, : Z.n]
        np.testing.assert_allclose(found[:, side, :27].T, expected, atol=1e-5 * expected.max())
    np.testing.assert_array_equal(offsets.unpaired(pairs), gather)
