from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from slantwave import InputError, SlantwaveWarning, rsf
from slantwave.rsf.reader import Reader
from tests.rsf.forms import ECHO, PLACES, axis_keys, packed, samples, save, saved_forms

FORMS = saved_forms(PLACES)
STOCK = Path(__file__).with_name("stock")
FLOATS = "data_format=native_float"


def grid(axes):
    return [(axis.n, axis.o, axis.d) for axis in axes]


@pytest.mark.parametrize("form", FORMS)
def test_every_saved_form_holds_the_same_cube(form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, FORMS[form])
    cube = rsf.read("dir/cube.rsf")
    np.testing.assert_array_equal(cube.data, PLACES.data)
    assert grid(cube.axes) == grid(PLACES.axes)


@pytest.mark.parametrize("form", FORMS)
def test_a_program_gives_the_same_result_from_every_saved_form(form, sf):
    save(sf.folder, FORMS[form])
    piped = form.startswith("xdr")
    result = sf(f"cat dir/cube.rsf | {ECHO}" if piped else f"{ECHO} < dir/cube.rsf")
    np.testing.assert_array_equal(result.data, PLACES.data)
    assert (grid(result.axes), sf.messages) == (grid(PLACES.axes), [])


@pytest.mark.parametrize("file", sorted(STOCK.glob("*.rsf")), ids=lambda file: file.stem)
def test_files_that_stock_programs_wrote(file):
    cube = rsf.read(file)
    rounding = 1 if "uchar" in file.stem else 0  # sfbyte bins the values
    np.testing.assert_allclose(cube.data, np.add.outer([0, 10, 20], range(5)), atol=rounding)
    assert (cube.axes[0].label, cube.axes[0].unit) == ("Two-way time", "s")


def test_a_long_text_binary_is_not_cut_within_a_number(tmp_path):
    values = np.arange(400_000, dtype=np.int32) + 1_000_000
    text = packed("n1=400000 data_format=ascii_int", samples(values, "ascii", "int"))
    (tmp_path / "a.rsf").write_bytes(text)
    np.testing.assert_array_equal(rsf.read(tmp_path / "a.rsf").data, values)


def test_the_end_of_a_header_is_found_across_reads(tmp_path):
    for length in [*range(4090, 4098), *range(8186, 8194)]:
        header = f"n1=1 {FLOATS} in=stdin".ljust(length).encode()
        (tmp_path / "a.rsf").write_bytes(header + b"\f\f\x04" + np.float32(7).tobytes())
        assert rsf.read(tmp_path / "a.rsf").data == 7


def test_samples_past_four_gigabytes_are_reached(tmp_path):
    with (tmp_path / "big.bin").open("wb") as sparse:
        sparse.seek(4 * (1000 * 1_200_000 - 1))
        sparse.write(np.float32(3).tobytes())
    (tmp_path / "big.rsf").write_text(f"n1=1000 n2=1200000 {FLOATS} in=big.bin")
    with closing(Reader((tmp_path / "big.rsf").open("rb"), "big", tmp_path)) as reader:
        assert reader.columns()[1_199_999:].tolist() == [[0] * 999 + [3]]


def test_a_binary_beside_its_header_wins_over_a_namesake_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, FORMS["moved with its binary"] | {"cube.rsf@": samples(0 * PLACES.data)})
    with pytest.warns(SlantwaveWarning, match="both here and beside"):
        np.testing.assert_array_equal(rsf.read("dir/cube.rsf").data, PLACES.data)


def test_a_binary_longer_than_its_header_says_draws_a_warning(tmp_path):
    (tmp_path / "a.rsf").write_bytes(packed(f"n1=4 {FLOATS}", samples(PLACES.data)))
    with pytest.warns(SlantwaveWarning, match="holds 24 samples but its header says 4"):
        assert rsf.read(tmp_path / "a.rsf").data.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("form", ["", "data_format=ascii_float"])
def test_a_header_that_echo_made_its_own_binary_is_read_in_silence(sf, form):
    sf.check(f"echo 1 2 3 n1=3 {form} in=own.rsf > own.rsf")
    assert sf.read("own").data.tolist() == [1, 2, 3]
    sf.check(f"echo 1 2 3 4 n1=3 {form} in=own.rsf > own.rsf")
    with pytest.warns(SlantwaveWarning, match="more numbers than its header says"):
        sf.read("own")


WHOLE = f"{axis_keys(PLACES.axes)} {FLOATS}"
WITH_NAN = np.where(PLACES.data == 112, np.nan, PLACES.data)
BAD_FILES = {
    "it is empty": b"",
    "has no in=": b"some,other\nkind,of file\n",
    "no n1=": packed(FLOATS, b""),
    "gone.bin is missing": f"{WHOLE} in=gone.bin".encode(),
    "ends after 23 of 24": packed(WHOLE, samples(PLACES.data)[:-1]),
    "ends after 2 of 3": packed("n1=3 esize=0", b"1 2"),
    "'two'": packed("n1=3 esize=0", b"1 two 3"),
    "'1,5'": packed("n1=1 esize=0", b"1,5"),
    "'300'": packed("n1=1 data_format=ascii_uchar", b"300"),
    "n=0": packed(f"n1=0 {FLOATS}", b""),
    "n=-4": packed(f"n1=4 n2=-4 {FLOATS}", b""),
    "n=4000000000": packed(f"n1=4000000000 {FLOATS}", b""),
    "pass the limit": packed(f"n1=1000000 n2=1000000 n3=1000000 {FLOATS}", b""),
    "n1=2.5 is not a whole": packed(f"n1=2.5 {FLOATS}", b""),
    "d1=nan is not a finite": packed(f"n1=2 d1=nan {FLOATS}", bytes(8)),
    "d=0": packed(f"n1=2 d1=0 {FLOATS}", bytes(8)),
    "native_quad is not known": packed("n1=1 data_format=native_quad", bytes(16)),
    "no data_format=": packed("n1=1 esize=4", bytes(4)),
    "is complex": packed("n1=1 data_format=native_complex", bytes(8)),
    "nan at f1=2 f2=1 f3=1": packed(WHOLE, samples(WITH_NAN)),
    "1e+300 at f1=0": packed("n1=1 data_format=native_double", np.float64(1e300).tobytes()),
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_gets_one_line_that_names_the_cause(cause, sf):
    (sf.folder / "bad.rsf").write_bytes(BAD_FILES[cause])
    assert cause in sf.refusal(f"{ECHO} < bad.rsf")


def test_a_pipe_that_ends_early_is_refused(sf):
    (sf.folder / "bad.rsf").write_bytes(BAD_FILES["ends after 23 of 24"])
    assert "ends after 23 of 24" in sf.refusal(f"cat bad.rsf | {ECHO}")


def test_an_endless_input_that_is_no_header_is_refused(sf):
    assert "not a binary" in sf.refusal(f"{ECHO} < <(cat /dev/zero)")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nothing\.rsf cannot be read"):
        rsf.read(tmp_path / "nothing.rsf")
