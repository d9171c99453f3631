"""Every whole file is read, and one that is not whole is refused with its true cause."""

import gzip
import subprocess

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slantwave import InputError, SlantwaveWarning
from slantwave.recordings.headers.standard import Word
from slantwave.recordings.segy.file import SegyFile
from tests.recordings.segy.writing import (
    END_TEXT,
    INTEGERS,
    REVISION_2,
    opened,
    ramp,
    remedy_in,
    samples_of,
    segy,
    su,
)

pytestmark = pytest.mark.filterwarnings("error::slantwave.SlantwaveWarning")

DATA = ramp()
TEXT = "((A COMPANY: Notes))".ljust(3200).encode("cp037")
# With 4 bytes a sample, traces of these lengths divide the records of text or the file's header.
LENGTHS = st.sampled_from([30, 40, 60, 100, 140, 240, 257]) | st.integers(1, 90)


def assert_holds(file, data):
    np.testing.assert_array_equal(samples_of(file), data)
    np.testing.assert_array_equal(file.headers["sx"], 100 + np.arange(len(data)))


@st.composite
def whole_files(draw):
    data = ramp(draw(st.integers(2, 12)), draw(LENGTHS))
    revision, binary, rest, trailer = draw(st.integers(0, 2)), {}, {}, b""
    if revision == 0:
        binary[3261] = "340s", draw(st.sampled_from([b"\x40", b" ", b"\xff", b"\0\3"])) * 340
    else:
        records = draw(st.integers(0, 2))
        count = draw(st.sampled_from([records, -1, 0, 1]))
        binary = {3501: ("B", revision), 3505: ("h", count)}
        rest["records"] = TEXT * records + END_TEXT * (count == -1)
    if revision == 2:
        rest["extensions"] = draw(st.integers(0, 2))
        binary[3507] = draw(st.sampled_from("Hi")), rest["extensions"]
        trailers = draw(st.integers(0, 2))
        binary[3529], trailer = ("i", draw(st.sampled_from([trailers, -1, 0]))), TEXT * trailers
    wrong = draw(st.sampled_from([0, data.shape[1] + 60, 2 * data.shape[1] + 60, 7]))
    if (place := draw(st.sampled_from(["neither", "binary", "traces"]))) == "binary":
        binary[3221] = "H", wrong
    elif place == "traces":
        rest["ns"] = wrong
    order, code = draw(st.sampled_from("<>")), draw(st.sampled_from([1, 5, 6, *INTEGERS]))
    label = draw(st.sampled_from([b"", b"0001SY2.0RECORD".ljust(128)]))
    return data, label + segy(data, order, code, binary, **rest) + trailer


@settings(max_examples=150)
@given(whole_files())
def test_any_whole_file_is_read(tmp_path, drawn):
    assert_holds(opened(tmp_path, drawn[1]), drawn[0])


@given(LENGTHS, st.lists(st.integers(1, 5), min_size=2, max_size=4), st.sampled_from([0, None]))
def test_files_that_were_joined_are_read(tmp_path, samples, counts, ns):
    data = ramp(sum(counts), samples)
    parts = np.split(np.arange(len(data)), np.cumsum(counts)[:-1])
    words = {} if ns is None else {"ns": ns}
    file = opened(tmp_path, b"".join(segy(data[rows], sx=100 + rows, **words) for rows in parts))
    assert_holds(file, data)
    assert f"joined from {len(counts)} files" in file.facts


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("traces", "samples"), [(1, 30), (1, 257), (3, 1028), (2, 40_000)])
@pytest.mark.parametrize("dt", [1000, 10_000])
def test_su_is_read_at_any_length_in_either_order(tmp_path, order, traces, samples, dt):
    file = opened(tmp_path, su(ramp(traces, samples), order, dt=dt))
    assert_holds(file, ramp(traces, samples))
    assert (file.is_su, file.dt, file.text) == (True, dt / 1e6, "")


LONG = ramp(2, 70_000)
WHOLE = {
    "an offset of the first trace": (
        segy(DATA, binary=REVISION_2 | {3521: ("Q", 3700)}, records=bytes(range(100))),
        DATA,
    ),
    "bytes before EndText": (
        segy(DATA, binary={3505: ("h", -1)}, records=bytes(range(200)) * 16 + END_TEXT),
        DATA,
    ),
    "a counted trailer of bytes": (
        segy(DATA, binary=REVISION_2 | {3529: ("i", 1)}) + bytes(range(200)) * 16,
        DATA,
    ),
    "an extended count": (segy(LONG, "<", binary=REVISION_2 | {3269: ("i", 70_000)}), LONG),
    "a count in the extension": (segy(LONG, extensions=1, name=b"SEG00001", ens=70_000), LONG),
    "no ns or dt in the traces": (segy(DATA, ns=0, dt=0), DATA),
    "padded traces": (segy(DATA, ns=30 - np.arange(7)), DATA),
    "zeros to fill a block": (segy(DATA) + bytes(300), DATA),
    "junk that points past a blank header": (
        segy(ramp(20, 100), binary={3505: ("h", 1)}, ns=100 * (np.arange(20) != 2), dt=0),
        ramp(20, 100),
    ),
    "an ns that counts the extension": (
        segy(DATA, binary=REVISION_2 | {3507: ("i", 1)}, extensions=1, ns=90),
        DATA,
    ),
    "no text": (segy(DATA, text=bytes(3200)), DATA),
    "one trace": (segy(DATA[:1]), DATA[:1]),
    "more traces than a block": (segy(ramp(500, 3)), ramp(500, 3)),
}


@pytest.mark.parametrize("case", WHOLE)
def test_rarer_layouts_are_read(tmp_path, case):
    assert_holds(opened(tmp_path, WHOLE[case][0]), WHOLE[case][1])


def test_words_are_read_from_any_rows_of_a_long_file(tmp_path):
    file, rows = opened(tmp_path, su(ramp(900, 3), "<")), np.arange(7, 900, 3)
    np.testing.assert_array_equal(file.words([Word(73, "i4")], rows)[0], 100 + rows)
    (tmp_path / "line").write_bytes(su(ramp(800, 3), "<"))
    for ask in (lambda: file.words([Word(73, "i4")]), lambda: file.read(rows)):
        with pytest.raises(InputError, match="changed while it was read"):
            ask()


def test_the_first_extension_gives_exact_words_under_the_stored_scalars(tmp_path):
    words = {"scalco": -10, "scalel": 10, "esx": [0, 10.125, 0], "egelev": [-25.0, 0, 0]}
    words |= {"gdepth": [1.0, 0, 40], "edt": 62.5, "dt": 62, "name": b"SEG00001"}
    binary = REVISION_2 | {3507: ("i", 1), 3217: ("H", 62), 3255: ("h", 2), 3257: ("h", 2)}
    file = opened(tmp_path, segy(DATA[:3], binary=binary, extensions=1, **words))
    assert {name: values.tolist() for name, values in file.headers.words.items()} == {
        **{"sx": [100, 101.25, 102], "gelev": [-2.5, 0, -4], "scalco": [-10] * 3},
        **{"scalel": [10] * 3, "trid": [1] * 3, "polarity": [2] * 3},
    }
    assert (file.dt, file.headers.unit, file.text) == (62.5e-6, "ft", "C 1 A TEST")
    facts = ["SEG-Y revision 2", "big-endian", "ieee samples", "1 trace header extension"]
    assert file.facts == facts
    wanted = [Word(337, "f8"), Word(73, "i4"), Word(76, "i1"), Word(71, "u2")]
    assert file.words(wanted, np.array([1])).ravel().tolist() == [10.125, 101, 101, 2**16 - 10]
    with pytest.raises(InputError, match="headers of 480 bytes"):
        file.words([Word(478, "i4")])


@pytest.mark.parametrize("write", [segy, su])
@pytest.mark.parametrize("lost", [1, 120, 300, 350])
def test_the_advice_for_a_file_that_is_cut_short_keeps_its_whole_traces(tmp_path, write, lost):
    with pytest.raises(InputError, match="is cut short, with 6 whole traces") as refusal:
        opened(tmp_path, write(DATA)[:-lost])
    subprocess.run(str(refusal.value).rpartition(" with ")[2], shell=True, cwd=tmp_path, check=True)
    assert_holds(SegyFile("segy", tmp_path / "whole-line"), DATA[:6])


def test_the_advice_for_bytes_that_are_swapped_in_pairs_mends_them(tmp_path):
    content = np.frombuffer(segy(DATA, binary=REVISION_2), np.uint16).byteswap().tobytes()
    with pytest.raises(InputError, match="swapped in pairs") as refusal:
        opened(tmp_path, content)
    command = str(refusal.value).rpartition(" with ")[2]
    subprocess.run(f"{command} < line > mended", shell=True, cwd=tmp_path, check=True)
    assert_holds(SegyFile("segy", tmp_path / "mended"), DATA)


def test_a_cut_file_is_not_read_by_a_wrong_count_that_divides_it(tmp_path):
    content = segy(DATA, binary={3221: ("H", 40)})[: 3600 + 6 * 400]
    with pytest.raises(InputError, match="6 whole traces of 30 samples"):
        opened(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "key", "data"),
    [
        (segy(DATA, binary={3221: ("H", 45)}, ns=45), "nt", DATA),
        (su(LONG), "nt", LONG),
        (segy(DATA, code=3, binary={3225: ("h", 1)}), "format", DATA),
        (segy(DATA, code=1, binary={3225: ("h", 0)}), "format", DATA),
        (su(DATA, code=6), "format", DATA),
    ],
    ids=["two wrong counts", "a count that wraps", "a wrong width", "no format", "SU of doubles"],
)
def test_the_overrule_that_a_refusal_advises_reads_the_file(tmp_path, content, key, data):
    with pytest.raises(InputError) as refusal:
        opened(tmp_path, content)
    assert_holds(opened(tmp_path, content, **remedy_in(refusal.value, key)), data)


@pytest.mark.parametrize("content", [su(DATA, ns=0), segy(DATA, binary={3221: ("H", 0)}, ns=0)])
def test_a_count_that_no_header_states_is_given_as_nt(tmp_path, content):
    with pytest.raises(InputError, match="give nt="):
        opened(tmp_path, content)
    assert_holds(opened(tmp_path, content, nt=30), DATA)


def test_nt_overrules_a_count_that_fits_only_by_size(tmp_path):
    content = segy(ramp(8), binary={3221: ("H", 120)}, ns=0, dt=0)
    assert_holds(opened(tmp_path, content, nt=30), ramp(8))


@pytest.mark.parametrize("nt", [29, 45, 120])
def test_an_nt_that_does_not_fit_gives_way_to_the_files_own(tmp_path, nt):
    with pytest.warns(SlantwaveWarning, match="own count of 30"):
        assert_holds(opened(tmp_path, segy(ramp(14)), nt=nt), ramp(14))


def test_fewer_traces_than_the_binary_header_lists_draw_a_warning(tmp_path):
    with pytest.warns(SlantwaveWarning, match="has 7 traces, but its binary header lists 9"):
        opened(tmp_path, segy(DATA, binary=REVISION_2 | {3513: ("Q", 9)}))


UNEQUAL = [DATA[0], DATA[1, :20], np.ones(40)]  # as many bytes as three traces of 30 samples
CAUSES = [
    (segy(UNEQUAL), "unequal length, 30 samples in the first and 20 in trace 1"),
    (su(UNEQUAL, "<"), "unequal length, 30 samples in the first and 20 in trace 1"),
    (su([*DATA, np.ones(50)], "<"), "unequal length, 30 samples in the first and 50 in trace 7"),
    (segy(DATA) + segy(DATA[:, :20]), "the file joined at byte 6120 of .* has 20 samples"),
    (segy(DATA)[:5000] + segy(DATA)[5100:], "loses step with its trace headers, with 3 whole"),
    (segy(DATA)[:3900], "ends within its first trace"),
    (segy(DATA)[:3600], "no traces"),
    (gzip.compress(segy(DATA)), "compressed by gzip"),
    (b'n1=30 in="stdin" data_format=native_float\n\f\f\4' + bytes(120), "is RSF"),
    (b"sx,sy,gx,gy\n" + b"1,2,3,4\n" * 900, "is text"),
    (np.full(9000, 1500.1, "<f4").tobytes(), "neither SEG-Y nor SU"),
    (np.random.default_rng(0).bytes(300_000), "neither SEG-Y nor SU"),
]


@pytest.mark.parametrize(("content", "cause"), CAUSES, ids=range(len(CAUSES)))
def test_a_refusal_gives_the_true_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        opened(tmp_path, content)
