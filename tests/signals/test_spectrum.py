import numpy as np
import pytest
import scipy.fft
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis
from slantwave.signals.band import Band
from slantwave.signals.spectrum import Spectrum, fast_complex_length, fast_length
from slantwave.signals.wavelets import ricker

T = Axis(100, 0.1, 0.004)


@given(length=st.integers(130, 200), lead=st.integers(0, 20), delay=st.floats(-0.1, 0.1))
def test_a_factor_of_exp_i_omega_t_delays_a_trace(length, lead, delay):
    spectrum = Spectrum(T, Band(), length, 0.01, lead=lead)
    spectra = spectrum.analyse(ricker(T.values - 0.3, 20)[None], False)
    late = spectrum.synthesise(spectra, False, np.exp(1j * spectrum.omega * delay))
    np.testing.assert_allclose(late[0], ricker(T.values - 0.3 - delay, 20), atol=1e-4)


def test_what_comes_back_round_is_as_weak_as_asked():
    spectrum = Spectrum(T, Band(), 125, 0.01)
    spectra = spectrum.analyse(ricker(T.values - 0.3, 20)[None], False)
    late = spectrum.synthesise(spectra, False, np.exp(1j * spectrum.omega * 125 * T.d))
    assert late.max() == pytest.approx(0.01, rel=1e-3)


@given(least=st.integers(1, 6000))
def test_fast_lengths_are_those_of_scipy(least):
    assert fast_length(least) == 2 * scipy.fft.next_fast_len(-(-least // 2), real=True)


@given(st.integers(1, 20_000))
def test_a_fast_length_is_scipy_s(least):
    assert fast_length(least, even=False) == scipy.fft.next_fast_len(least, real=True)


@given(st.integers(1, 6000))
def test_an_odd_length_is_the_first_with_small_factors(least):
    odd = (n for n in range(least | 1, 3 * least + 1, 2) if 1155**9 % n == 0)
    assert fast_complex_length(least, odd=True) == next(odd)
