import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from slantwave._jit.fft import LANES, add_transform, plans_up_to, to_space
from slantwave._jit.kernels import kernel
from slantwave._jit.vectors import aligned_zeros, from_rows, to_rows


@kernel
def there_and_back(spectrum, field, table, back, plans, plan, band):
    to_space(spectrum, field, plans, plan, band)
    add_transform(back, table, plans, plan, band, np.float32(1))


@given(st.integers(0, 5), st.integers(0, 2), st.integers(0, 2), st.data())
def test_a_band_is_transformed_as_numpy_does_it(twos, threes, fives, data):
    width = 2**twos * 3**threes * 5**fives
    plans = plans_up_to(width)
    plan = data.draw(st.integers(0, len(plans.sizes) - 1))
    size = plans.sizes[plan]
    band = data.draw(st.integers(1, size))
    k = np.arange(-(band // 2), (band + 1) // 2)
    rng = np.random.default_rng(0)
    spectrum, samples = (rng.normal(size=(n, LANES, 2)) @ [1, 1j] for n in (width, size))
    field, table, back = aligned_zeros(3, width, 2 * LANES)
    field[:], table[plans.places[plan, :size]] = np.nan, to_rows(samples)
    there_and_back(to_rows(spectrum), field, table, back, plans, plan, band)

    kept, expected = np.zeros_like(samples), np.zeros_like(spectrum)
    kept[k], expected[k] = spectrum[k], np.fft.fft(samples, axis=0)[k]
    error = 3e-6 * np.sqrt(size)
    np.testing.assert_allclose(
        from_rows(field[:size]), size * np.fft.ifft(kept, axis=0), atol=error
    )
    np.testing.assert_allclose(from_rows(back), expected, atol=error)
