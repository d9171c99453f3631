"""Several files are one list of traces, and each kind of file is told by its structure."""

import os
from pathlib import Path

import numpy as np
import pytest

from slantwave import InputError, SlantwaveWarning, read_traces, rsf
from slantwave.common.inputs import remembered
from slantwave.recordings.headers.files import open_traces, read_headers
from slantwave.recordings.segy.file import SegyFile
from tests.recordings.segy.writing import ramp, samples_of, segy, su

pytestmark = pytest.mark.filterwarnings("error::slantwave.SlantwaveWarning")

DATA = ramp(80)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shots():
    """Forty files of two traces, in various forms."""
    for shot, rows in enumerate(np.arange(80).reshape(-1, 2)):
        write, order = (segy, su)[shot % 2], "<>"[shot % 3 % 2]
        Path(f"shot{shot}").write_bytes(write(DATA[rows], order, sx=100 + rows, gx=2 * rows))


@pytest.mark.usefixtures("shots")
@pytest.mark.parametrize(
    ("given", "numbers"),
    [
        ("shot*", range(40)),
        ("shot3,shot1", [3, 1]),
        ("shot[25],shot3?", [2, 5, *range(30, 40)]),
        ([Path("shot10"), "shot[12]"], [10, 1, 2]),
    ],
)
def test_lists_keep_their_order_and_patterns_count_naturally(given, numbers):
    rows = np.arange(80).reshape(-1, 2)[list(numbers)].ravel()
    np.testing.assert_array_equal(read_traces(given).data, DATA[rows])
    np.testing.assert_array_equal(read_headers(given)["sx"], 100 + rows)
    np.testing.assert_array_equal(SegyFile("segy", given).read(np.r_[0, 3]), DATA[rows[[0, 3]]])


@pytest.mark.usefixtures("shots")
def test_many_files_are_all_inputs_but_hold_few_descriptors(monkeypatch):
    before = len(os.listdir("/dev/fd"))  # noqa: PTH208
    with remembered() as inputs:
        file = SegyFile("segy", "shot*")
    assert {inputs.use_of(each) for each in Path().iterdir()} == {"an input of this run"}
    assert len(os.listdir("/dev/fd")) - before <= 16  # noqa: PTH208
    last = Path("shot39").absolute()
    monkeypatch.chdir("..")
    np.testing.assert_array_equal(samples_of(file), DATA)
    os.utime(last, (0, 0))
    with pytest.raises(InputError, match="shot39 changed while it was read"):
        samples_of(file)


def test_a_name_with_a_comma_or_brackets_is_one_file():
    Path("line[1],a.su").write_bytes(su(DATA))
    np.testing.assert_array_equal(samples_of(open_traces("h2", "line[1],a.su")), DATA)
    with pytest.warns(SlantwaveWarning, match="listed twice"):
        SegyFile("segy", ["line[1],a.su"] * 2)


@pytest.mark.parametrize(
    ("given", "other", "cause"),
    [
        ("a,b", su(DATA[:, :20]), "segy=b has 20 samples but segy=a has 30"),
        ("a,b", su(DATA, dt=2000), "segy=b has 2000 µs between samples but segy=a has 4000"),
        ("a,b", segy(DATA, binary={3255: ("h", 2)}), "segy=b has lengths in ft but segy=a"),
        ("a,c", b"", "segy=c cannot be read"),
        ("a,c*", b"", r"segy=c\* matches no file"),
    ],
    ids=["count", "interval", "unit", "name", "pattern"],
)
def test_the_file_that_is_at_fault_is_named(given, other, cause):
    Path("a").write_bytes(segy(DATA, binary={3255: ("h", 1)}))
    Path("b").write_bytes(other)
    with pytest.raises(InputError, match=cause):
        SegyFile("segy", given)


def test_keys_among_the_bytes_of_traces_do_not_make_them_rsf():
    Path("text").write_bytes(segy(DATA, text=b"C 1 ROTATE in=raw n1=30"))
    Path("samples").write_bytes(su(DATA)[:240] + b" in=" + su(DATA)[244:])
    assert all(isinstance(open_traces("h2", name), SegyFile) for name in ("text", "samples"))
    Path("packed.su").write_bytes(b"n1=30 data_format=native_float in=stdin\n\f\f\4" + bytes(120))
    assert open_traces("h2", "packed.su").size == 30
    with pytest.raises(InputError, match="as segy="):
        rsf.read("text")


@pytest.mark.parametrize("write", [segy, su])
def test_traces_on_standard_input_are_sent_to_segy(sf, write):
    (sf.folder / "line").write_bytes(write(DATA))
    assert "as segy=" in sf.refusal("sfpsccp vp=2000 vs=1000 < line")
