"""No output replaces an input or another output, and no refusal costs an earlier result."""

import os
from pathlib import Path

import numpy as np
import pytest

import slantwave
from slantwave import InputError, rsf
from tests.jobs import JOBS
from tests.rsf.forms import ECHO, PLACES

SHOTS = JOBS["sfpsccp"][1]
STACK = f"sfpsccp {JOBS['sfpsccp'][0]} < in.rsf"
ROTATE = "sfpsrotate h2=h2.rsf orient=30 < in.rsf"
KEYWORDS = {"vp": 2000, "vs": 1000, "nz": 32, "dz": 10}


@pytest.fixture(autouse=True)
def _files(sf, monkeypatch):
    monkeypatch.chdir(sf.folder)
    monkeypatch.setenv("DATAPATH", "./")
    for name in "in", "h2", "z", "earlier":
        rsf.write(f"{name}.rsf", SHOTS)
    Path("job.par").write_text("par=inner.par")
    Path("inner.par").write_text("verb=n")
    Path("soft.nc").symlink_to("in.rsf@")
    os.link("in.rsf@", "hard")


def contents():
    return {file: file.read_bytes() for file in Path().iterdir() if file.stat().st_size}


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{STACK} out=in.rsf", "is an input"),
        (f"{STACK} out=in.rsf@", "is an input"),
        (f"{STACK} out=hard", "is an input"),
        (f"{STACK} fold=soft.nc", "is an input"),
        (f"{STACK} par=job.par fold=inner.par", "is an input"),
        (f"{STACK} out=result.rsf", "the standard output"),
        (f"{STACK} fold=./result.rsf@", "another output"),
        (f"{STACK} fold=earlier.rsf out=earlier.rsf", "fold= too"),
        (f"{ROTATE} z=z.rsf transverse=z.rsf", "z= too"),
        (f"{ROTATE} z=z.rsf out=z.rsf@", "z= too"),
        (f"{ROTATE} z=h2.rsf,z.* transverse=z.rsf", "z= too"),
        (f"{ROTATE} transverse=earlier.rsf out=/dev/full", "cannot be written"),
    ],
)
def test_a_refused_run_changes_no_file(command, cause, sf):
    before = contents()
    assert cause in sf.refusal(command)
    assert contents() == before


@pytest.mark.parametrize(
    "command",
    [
        f"{STACK} > in.rsf",
        f"{STACK} par=job.par > job.par",
        f"{ROTATE} > h2.rsf",
        f"{ROTATE} z=z.rsf > z.rsf",
        "sfpsccp segy=line.sgy vp=2000 vs=1000 > line.sgy",
    ],
)
def test_an_input_that_the_shell_emptied_is_named_and_its_binary_stays(command, sf):
    before = contents()
    before.pop(Path(command.split()[-1]), None)
    assert sf.run(command).returncode == 1
    assert "the shell emptied it" in sf.messages[-1]
    assert contents() == before


def test_appending_to_an_input_is_refused(sf):
    before = contents()
    assert sf.run(f"{STACK} >> in.rsf").returncode == 1
    assert "is also the standard output; " in sf.messages[0]
    assert contents() == before


@pytest.mark.parametrize(
    "writer",
    [
        f"{STACK.replace('in.rsf', 'raw.rsf')} > in.rsf",
        f"{STACK.replace('in.rsf', 'raw.rsf')} fold=in.rsf > new.rsf",
        f"{ECHO} < raw.rsf | {STACK.removesuffix('< in.rsf')} > in.rsf",
        lambda: slantwave.psccp("raw.rsf", **KEYWORDS, fold="in.rsf"),
        lambda: slantwave.psccp(rsf.read("raw.rsf"), **KEYWORDS, fold="in.rsf"),
        lambda: rsf.write("in.rsf", 2 * rsf.read("raw.rsf")),
    ],
)
def test_the_old_name_of_an_input_may_be_used_again(writer, sf):
    Path("in.rsf").rename("raw.rsf")
    sf.check(writer) if isinstance(writer, str) else writer()
    np.testing.assert_array_equal(rsf.read("raw.rsf").data, SHOTS.data)
    assert not np.array_equal(rsf.read("in.rsf").data, SHOTS.data)


def test_an_earlier_result_is_replaced_with_its_binary(sf):
    for depths in 32, 8:
        sf.check(f"{STACK} nz={depths} fold=earlier.rsf > z.rsf")
        for name in "earlier.rsf", "z.rsf":
            assert rsf.read(name).axes[0].n == depths
    assert sorted(map(str, Path().glob("*@"))) == ["earlier.rsf@", "h2.rsf@", "in.rsf@", "z.rsf@"]


def test_two_outputs_never_share_a_binary(sf):
    sf.check(f"{STACK} fold=fold.rsf out=./fold.rsf@ > image.rsf")
    expected = slantwave.psccp(SHOTS, **KEYWORDS, dip=10, fold=True)
    np.testing.assert_array_equal(rsf.read("image.rsf").data, expected.data)
    np.testing.assert_array_equal(rsf.read("fold.rsf").data, expected.fold.data)


def test_an_output_may_be_named_after_a_word_of_the_command(sf):
    for _ in range(2):
        sf.check(f"{STACK} sort=shot fold=shot > new.rsf")
    assert rsf.read("shot").keys["label"] == "Fold"


def test_a_cube_goes_back_to_its_own_name_and_a_refusal_leaves_it(sf):
    rsf.write("z.rsf", 2 * rsf.read("z.rsf"))
    before = contents()
    for packed in False, True:
        with pytest.raises(InputError, match="cannot be a header key"):
            rsf.write("z.rsf", PLACES, keys={"a b": 1}, packed=packed)
    with pytest.raises(InputError, match=r"slantwave\.export"):
        rsf.write("z.sgy", PLACES)
    assert contents() == before
    assert len(list(Path().glob("*@"))) == 4
    np.testing.assert_array_equal(rsf.read("z.rsf").data, 2 * SHOTS.data)


def test_a_call_spares_the_files_of_its_arguments():
    before = contents()
    with pytest.raises(InputError, match="z= too"):
        slantwave.psrotate(SHOTS, h2="h2.rsf", z=Path("z.rsf"), orient=30, transverse="z.rsf")
    with pytest.raises(InputError, match="is an input"):
        slantwave.export("in.rsf", "soft.nc")
    with pytest.raises(InputError, match="is an input"):
        slantwave.psccp(slantwave.read_traces("in.rsf"), **KEYWORDS, fold="in.rsf")
    assert contents() == before
