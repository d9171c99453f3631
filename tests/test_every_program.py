"""What docs/conventions.md promises of every program, under a cap on memory and time."""

import numpy as np
import pytest

from slantwave.book.imports import mains
from slantwave.rsf import Cube
from tests.jobs import JOBS, LINES
from tests.rsf.forms import axis_keys, packed, samples, save, saved_forms

CAPPED = "ulimit -v 4000000; OMP_NUM_THREADS=2 OPENBLAS_NUM_THREADS=1 timeout 300"
READERS = [name for name, (_, source) in JOBS.items() if source is not None]
USE_SAMPLES = [name for name in READERS if name != "sfdacp"]


@pytest.fixture
def job(sf, program):
    (sf.folder / "lines.csv").write_text(LINES)
    sf.write("h2", JOBS["sfpsrotate"][1])
    sf.write("pp", JOBS["sfpstie"][1])
    parameters, source = JOBS[program]
    return f"{CAPPED} {program} {parameters}", source


def test_every_program_has_a_job():
    assert set(JOBS) == {f"sf{name}" for name in mains()}


@pytest.mark.long
@pytest.mark.parametrize("program", READERS)
def test_saved_forms_give_one_result(sf, job):
    command, source = job
    expected, forms = sf(command, source).data, saved_forms(source)
    assert expected.any()
    for name, way in (("xdr_double", "<"), ("ascii_short", "|"), ("SEPlib history", "<")):
        save(sf.folder, forms[name])
        line = f"{command} < dir/cube.rsf"
        if way == "|":
            line = f"cat dir/cube.rsf | ({command})"
        np.testing.assert_array_equal(sf(line).data, expected, name)


@pytest.mark.long
@pytest.mark.parametrize("program", READERS)
def test_a_broken_file_is_refused(sf, job):
    command, source = job
    keys, binary = f"{axis_keys(source.axes)} data_format=native_float", samples(source.data)
    for cause, content in {
        "empty": b"",
        "is missing": f"{keys} in=gone".encode(),
        "ends after": packed(keys, binary[:-4]),
        "pass the limit": packed(f"{keys} n2=999999999 n3=999999999", binary),
    }.items():
        (sf.folder / "bad.rsf").write_bytes(content)
        assert cause in sf.refusal(f"cat bad.rsf | ({command}) ")


@pytest.mark.parametrize("program", USE_SAMPLES)
def test_samples_that_are_not_real_numbers_are_refused(sf, job):
    command, source = job
    holed = source.data.copy()
    holed.flat[-1] = np.nan
    assert "nan" in sf.refusal(command, Cube(holed, source.axes))
    assert "complex" in sf.refusal(command, Cube(source.data + 0j, source.axes))


@pytest.mark.parametrize("program", JOBS)
def test_a_dry_run_writes_a_header_and_names_a_misspelling(sf, job):
    command, source = job
    if source is not None:
        sf.write("source", source)
        command += " < source.rsf"
    sf.check(f"{command} --dryrun=y --readwrite=y verbb=n > dry.rsf")
    assert b"n1=" in (sf.folder / "dry.rsf").read_bytes()
    assert any("did you mean verb=" in line for line in sf.messages)
