"""Samples are decoded exactly, and those that belie their label are named."""

import numpy as np
import pytest
import segyio

from slantwave import InputError, SlantwaveWarning
from slantwave.recordings.segy import file as segy_file
from slantwave.signals.wavelets import ricker
from tests.recordings.segy.writing import (
    INTEGERS,
    UNSIGNED,
    opened,
    ramp,
    remedy_in,
    samples_of,
    segy,
    su,
)

pytestmark = pytest.mark.filterwarnings("error::slantwave.SlantwaveWarning")

NOISE = np.random.default_rng(0).standard_normal((8, 300)).astype(np.float32)
TIMES = 0.004 * np.arange(300) - np.linspace(0.3, 0.9, 8)[:, None]
SIGNALS = {
    "noise": NOISE,
    "faint noise": 1e-9 * NOISE,
    "counts": np.rint(3000 * NOISE),
    "wavelets": ricker(TIMES, 20).astype(np.float32),
    "a model": np.linspace(1500, 4500, 300, dtype=np.float32) + 0 * NOISE,
}
PLAIN = {
    "zeros": 0 * NOISE,
    "spikes": 2.0 * (NOISE > 2),
    "signs": np.sign(NOISE),
    "small counts": np.rint(2 * NOISE),
    "a sine": np.sin(77 * TIMES),
    "water": 1500 + 0 * NOISE,
    "uniform noise": np.random.default_rng(1).uniform(-1, 1, NOISE.shape),
}


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", INTEGERS)
def test_integers_are_read_to_the_ends_of_their_range(tmp_path, code, order):
    bits = 8 * INTEGERS[code]
    least = 0 if code in UNSIGNED else -(2 ** (bits - 1))
    data = np.array([[least, least + 1, 100, least + 2**bits - 1]] * 2, object)
    file = opened(tmp_path, segy(data, order, code))
    assert file.holds_integers
    np.testing.assert_array_equal(samples_of(file), data.astype(np.float32))


@pytest.mark.parametrize("code", [1, 2, 3, 5, 8])
def test_segyio_reads_the_same(tmp_path, code):
    file = opened(tmp_path, segy(20 * NOISE, code=code))
    with segyio.open(tmp_path / "line", ignore_geometry=True) as theirs:
        np.testing.assert_array_equal(samples_of(file), theirs.trace.raw[:])
        np.testing.assert_array_equal(file.headers["sx"], theirs.attributes(73)[:])


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("large", [2**24, pytest.param(0, marks=pytest.mark.long)])
def test_any_ibm_float_is_rounded_once(tmp_path, monkeypatch, order, large):
    monkeypatch.setattr(segy_file, "_LARGE", large)
    words = np.random.default_rng(0).integers(0, 2**32, 3000)
    words = [0xC276A000, 0x46000001, 0x40000000, *words[(words >> 24) % 128 <= 96].tolist()]
    exact = [
        (-1) ** (w >> 31) * (w % 2**24) / 2**24 * 16.0 ** ((w >> 24) % 128 - 64) for w in words
    ]
    assert exact[:3] == [-118.625, 1, 0]
    endian = "big" if order == ">" else "little"
    file = opened(tmp_path, segy(np.array([words] * 2), order, 10), format="1", endian=endian)
    np.testing.assert_array_equal(samples_of(file), np.float32([exact] * 2))


def test_gains_scale_traces_and_hide_what_is_not_finite(tmp_path):
    data = np.where(np.arange(7)[:, None] == 3, np.nan, ramp())
    file, rows = opened(tmp_path, segy(data)), np.array([0, 3, 4, 6])
    expected = [2 * data[0], np.zeros(30), -data[4], data[6]]
    np.testing.assert_array_equal(file.read(rows, np.array([2.0, 0, -1, 1])), expected)
    with pytest.raises(InputError, match="not finite in trace 3"):
        file.read(rows)
    with pytest.raises(InputError, match="not finite in trace 6"):
        file.read(rows, np.array([1, 0, 1, 1e38]))


@pytest.mark.parametrize(
    ("signal", "true", "label"),
    [*((name, 5, 1) for name in SIGNALS), ("noise", 1, 5), ("counts", 1, 5), ("counts", 2, 1)],
)
def test_a_wrong_label_is_named_with_the_format_that_mends_it(tmp_path, signal, true, label):
    content = segy(SIGNALS[signal], code=true, binary={3225: ("h", label)})
    with pytest.warns(SlantwaveWarning, match="their bits are those of") as said:
        opened(tmp_path, content)
    file = opened(tmp_path, content, **remedy_in(said[0].message, "format"))
    np.testing.assert_allclose(samples_of(file), SIGNALS[signal], rtol=2**-20)


@pytest.mark.parametrize("code", [1, 5])
@pytest.mark.parametrize("signal", SIGNALS | PLAIN)
def test_a_true_label_draws_no_warning(tmp_path, signal, code):
    data = (SIGNALS | PLAIN)[signal]
    file = opened(tmp_path, segy(data, code=code))
    np.testing.assert_allclose(samples_of(file), data, rtol=2**-20, atol=1e-38)


@pytest.mark.parametrize("exponents", [[70], [68, 69, 70]])
def test_ibm_floats_that_a_recorder_left_unnormalised_draw_no_warning(tmp_path, exponents):
    counts, exponent = np.rint(5e5 * NOISE).astype(int), np.resize(exponents, (8, 1))
    words = (counts < 0) << 31 | exponent << 24 | np.abs(counts)
    file = opened(tmp_path, segy(words, code=10, binary={3225: ("h", 1)}))
    np.testing.assert_array_equal(samples_of(file), counts * 16.0 ** (exponent - 70))


@pytest.mark.parametrize("signal", [*SIGNALS, "water"])
def test_samples_in_another_order_than_their_headers_are_read_and_named(tmp_path, signal):
    data = (SIGNALS | PLAIN)[signal]
    content = su(data, "<", sample_order=">")
    with pytest.warns(SlantwaveWarning, match="big-endian samples behind little-endian") as said:
        np.testing.assert_array_equal(samples_of(opened(tmp_path, content)), data)
    file = opened(tmp_path, content, **remedy_in(said[0].message, "endian"))
    np.testing.assert_array_equal(samples_of(file), data)


@pytest.mark.parametrize("write", [segy, su])
def test_an_order_that_the_headers_belie_is_refused_with_the_right_one(tmp_path, write):
    with pytest.raises(InputError, match="has little-endian headers") as refusal:
        opened(tmp_path, write(NOISE, "<"), endian="big")
    file = opened(tmp_path, write(NOISE, "<"), **remedy_in(refusal.value, "endian"))
    np.testing.assert_array_equal(samples_of(file), NOISE)


@pytest.mark.parametrize(
    "overrule", [{"format": "4"}, {"format": "xdr"}, {"endian": "y"}, {"nt": 0}, {"dt": -1}]
)
def test_an_overrule_that_means_nothing_is_refused(tmp_path, overrule):
    with pytest.raises(InputError, match="^{}={} ".format(*next(iter(overrule.items())))):
        opened(tmp_path, segy(NOISE), **overrule)
