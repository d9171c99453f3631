"""Each call gives what its program gives: samples, axes, header, further outputs and messages."""

import inspect
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import slantwave
from slantwave import Axis, Cube, InputError, rsf
from slantwave.rsf.manual import PACKAGE, manuals
from tests.jobs import JOBS, LINES

EXTRAS = {
    "sfpsccp": "fold",
    "sfpsrotate": "transverse",
    "sfpsadcig": "slopeout",
    "sfpstie": "shifts match warped",
    "sfinvray": "surface surferror depth density spread zerror",
    "sfinvraymod": "points",
    "sfslantfd": "snaps",
}
OPPOSITES = {
    "sfpsccp": "vp=2000 vs=1000 dip=10 adj=n",
    "sfpssrmig": "vp=2000 vs=1000 fmax=20 adj=n",
    "sfpsadcig": "vpvs=2 adj=y",
    "sfplanewave": "adj=n",
    "sfslantangle": "vel=2000 dip=5 adj=y",
}


@pytest.fixture
def folder(sf, monkeypatch):
    """The files that the jobs name, in the working directory."""
    (sf.folder / "lines.csv").write_text(LINES)
    sf.write("h2", JOBS["sfpsrotate"][1])
    sf.write("pp", JOBS["sfpstie"][1])
    monkeypatch.chdir(sf.folder)


def call_of(program):
    return getattr(slantwave, program.removeprefix("sf"))


def keywords(parameters):
    """A command line as Python has it: numbers and truths, and only the rest as text."""

    def value(text):
        if re.fullmatch(r"-?[\d.]+(e-?\d+)?", text):
            return float(text)
        return {"y": True, "n": False}.get(text, text)

    return {key: value(text) for key, text in (word.split("=") for word in parameters.split())}


def heard(program, caplog, *arguments, **parameters):
    """The result of a call, and its warnings and notes as the program would print them."""
    caplog.clear()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call_of(program)(*arguments, **parameters)
    lines = {f"{program}: warning: {each.message}" for each in caught}
    return result, lines | {f"{program}: {each.message}" for each in caplog.records}


def assert_same(cube, file):
    np.testing.assert_array_equal(cube.data, file.data, strict=True)
    assert (cube.axes, cube.keys) == (file.axes, file.keys)


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("program", JOBS)
def test_a_call_equals_its_program(program, sf, caplog):
    (parameters, source), extras = JOBS[program], EXTRAS.get(program, "").split()
    source = source and Cube(source.data, source.axes, {"title": "Line 7"})  # outputs inherit it
    files = " ".join(f"{name}={name}_out.rsf" for name in extras)
    expected = sf(f"{program} {parameters} {files}", source)
    asked = keywords(parameters) | dict.fromkeys(extras, True)
    result, messages = heard(program, caplog, source, **asked)
    assert expected.data.any()
    assert_same(result, expected)
    assert messages == set(sf.messages)
    assert set(result.outputs) == set(extras)
    for name in extras:
        assert_same(getattr(result, name), sf.read(f"{name}_out"))


@pytest.mark.parametrize("program", OPPOSITES)
def test_a_result_recalls_its_grids_for_the_other_direction(program, sf, caplog):
    parameters, source = JOBS[program]
    expected = sf(f"{program} {parameters} | {program} {OPPOSITES[program]}", source)
    there = heard(program, caplog, source, **keywords(parameters))[0]
    back = heard(program, caplog, there, **keywords(OPPOSITES[program]))[0]
    assert back.shape == source.shape
    assert_same(back, expected)


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("program", [name for name, job in JOBS.items() if job[1] is not None])
def test_a_call_reads_a_path_and_leaves_a_cube_as_it_was(program, sf, caplog):
    parameters, source = JOBS[program]
    sf.write("source", source)
    double = Cube(source.data.astype(float), source.axes)
    of_path = heard(program, caplog, Path("source.rsf"), **keywords(parameters))[0]
    of_cube = heard(program, caplog, double, **keywords(parameters))[0]
    np.testing.assert_array_equal(of_cube.data, of_path.data)
    np.testing.assert_array_equal(double.data, source.data)


@pytest.mark.parametrize(
    ("program", "parameters"),
    [
        ("sfpsccp", "vs=1000"),
        ("sfpsccp", "vp=2000 vs=1000 nz=3.5"),
        ("sfpsccp", "vp=2000 vs=1000 nz=32 dz=10 elev=y"),
        ("sfpssrmig", "vp=1000 vs=2000 nz=32 dz=10"),
        ("sfpssrmig", "vp=none.rsf vs=1000"),
        ("sfpsadcig", "vpvs=0.5"),
        ("sfslantfd", "vel=2000 nz=8 dz=5 theta=10 p=0"),
        ("sfinvray", "vel=1000"),
    ],
)
def test_a_call_refuses_what_its_program_refuses_in_the_same_words(program, parameters, sf):
    source = JOBS[program][1]
    with pytest.raises(InputError) as refusal:
        call_of(program)(source, **keywords(parameters))
    assert f"{program}: {refusal.value}" == sf.refusal(f"{program} {parameters}", source)


@pytest.mark.parametrize("manual", manuals(), ids=lambda manual: manual.program)
def test_a_call_lists_every_parameter_of_its_program_and_uses_it(manual):
    call = call_of(manual.program)
    assert set(inspect.signature(call).parameters) >= set(manual.parameters)
    assert all(entry.help in call.__doc__ for entry in manual.parameters.values())
    files = (PACKAGE / "programs").rglob("*.py")
    source = "".join(file.read_text() for file in files if file.name != "parameters.py")
    for name in manual.parameters:
        ways = f"given.{name}", f'"{name}"', f'grid("{name[1:]}"'
        assert any(way in source for way in ways), name


def test_an_output_goes_to_a_path_only_if_the_call_succeeds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shots, stack = JOBS["sfpsccp"][1], keywords(JOBS["sfpsccp"][0])
    result = slantwave.psccp(shots, **stack, fold=tmp_path / "fold.rsf")
    assert not result.outputs
    assert_same(rsf.read("fold.rsf"), slantwave.psccp(shots, **stack, fold=True).fold)

    holed = Cube(np.where(shots.data == shots.data[-1, -1, -1], np.nan, shots.data), shots.axes)
    with pytest.raises(InputError, match="nan"):
        slantwave.psccp(holed, **stack, fold="lost.rsf")
    assert not Path("lost.rsf").stat().st_size
    assert not [*tmp_path.glob("lost.rsf@"), *tmp_path.glob(".*.partial")]

    rsf.write("vp.rsf", [2000.0, 2000.0], [Axis(2, 0, 1000)])
    with pytest.raises(InputError, match="is an input of this run"):
        slantwave.psccp(shots, **stack | {"vp": "vp.rsf"}, fold="vp.rsf")
    assert rsf.read("vp.rsf").data.tolist() == [2000, 2000]


def test_a_table_is_kept_by_its_columns_as_its_file_has_them(sf):
    parameters, picks = JOBS["sfinvray"]
    sf(f"sfinvray {parameters} csv=points.csv", picks)
    listed = np.genfromtxt(sf.folder / "points.csv", delimiter=",", names=True)
    table = slantwave.invray(picks, **keywords(parameters), csv=True).csv
    assert table.keys["columns"].split(",") == list(listed.dtype.names)
    for name in "x", "y", "z", "pick":
        np.testing.assert_array_equal(table[name], listed[name])
