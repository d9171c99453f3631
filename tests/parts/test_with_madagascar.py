"""Every program under each of Madagascar's own splitters, with and without its conditions."""

import shutil

import pytest

from slantwave import Axis
from tests.parts import cases
from tests.parts.cases import REFUSED, RIGHT, assert_same, lay_out, noise
from tests.programs import environment
from tests.projects import SCONS
from tests.splitting import MPIRUN, WITH_MPI, require_mpi

pytestmark = pytest.mark.long

ON_THE_MAP = noise(*cases.SHOTS.axes[:2], Axis(5, 6_700_004, 40, "Shot"))
USUAL = {name: case for name, case in RIGHT.items() if name.endswith(" 1")} | {
    "pssrmig 1": cases.Case(cases.MIGRATE, ON_THE_MAP, 3, 0),
    "psccp 2": RIGHT["psccp 2"],
}
WRONG = {name: case for name, case in REFUSED.items() if name.endswith(" 1")}


@pytest.fixture(params=["sfomp", "sfmpi"])
def launch(request, madagascar):
    """What makes the command line that runs a case in two parts, into joined.rsf."""
    if request.param == "sfmpi":
        require_mpi()

    def line(case):
        words = [f"_{w}" if w.split("=")[0] in case.also else w for w in case.command.split()]
        job = f"{' '.join(words)} split={case.split} join={case.join}"
        if request.param == "sfomp":
            return f"OMP_NUM_THREADS=2 sfomp {job} < source.rsf > joined.rsf"
        return f"{MPIRUN} -np 3 sfmpi {job} --input=source.rsf --output=joined.rsf"

    return line


def assert_whole(sf, case, name):
    sf.in_process = True
    whole, joined = sf(f"{case.command} < source.rsf"), sf.read(name)
    sf.in_process = False
    assert_same(joined.data, whole.data)
    for one, other in zip(joined.axes, whole.axes, strict=True):
        assert one.values == pytest.approx(other.values, abs=1e-3 * abs(other.d))


@pytest.mark.parametrize("case", USUAL.values(), ids=USUAL)
def test_a_split_run_gives_the_whole_result(sf, launch, case):
    lay_out(sf, case.source)
    sf.check(launch(case))
    assert_whole(sf, case, "joined")


@pytest.mark.parametrize("name", ["psccp 1", "psadcig 1", "slantdisp 1"])
def test_a_split_run_that_would_be_wrong_fails(sf, launch, name):
    lay_out(sf, WRONG[name].source)
    assert sf.run(launch(WRONG[name])).returncode
    assert any(WRONG[name].advice in line for line in sf.messages)


def test_a_stack_that_would_not_be_added_fails(sf, launch):
    lay_out(sf, cases.SHOTS)
    assert sf.run(launch(RIGHT["psccp 1"]._replace(join=3))).returncode
    assert any(line.endswith("give join=0") for line in sf.messages)


def flows(sf, named, count=None):
    """Write an SConstruct with a folder and a split Flow for each case."""
    lines = [WITH_MPI * (count == "mpi") + "from rsf.proj import *"]
    for name, case in named.items():
        folder = sf.folder / name.replace(" ", "")
        folder.mkdir()
        lay_out(type(sf)(folder), case.source)
        program, *words = case.command.split()
        keys = ["source", *case.also]
        for index, word in enumerate(words):
            key, _, value = word.partition("=")
            if value.endswith((".rsf", ".csv")):
                file = f"${{SOURCES[{keys.index(key)}]}}" if key in keys else folder / value
                words[index] = f"{key}={file}"
        command = " ".join([shutil.which(program, path=environment()["PATH"]), *words])
        split = [case.split, count or case.source.axes[case.split - 1].n]
        reduce = f"cat axis={case.join}" if case.join else "add"
        sources = [f"{folder.name}/{key}" for key in keys]
        files = f"'{folder.name}_j', {sources}"
        lines.append(f"Flow({files}, {command!r}, {split=}, {reduce=}, np=3)")
    (sf.folder / "SConstruct").write_text("\n".join([*lines, "End()\n"]))


def assert_flows_whole(sf, named):
    for name, case in named.items():
        lay_out(sf, case.source)
        assert_whole(sf, case, name.replace(" ", "") + "_j")


@pytest.fixture
def scons(madagascar, monkeypatch):
    """SCons as pscons runs it, with two jobs."""
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, madagascar.glob("lib/python*/*-packages"))))
    return f"{SCONS} -j 2 CLUSTER='localhost 2'"


def test_split_flows_give_the_whole_results(sf, scons):
    flows(sf, USUAL)
    assert sf.check(scons).count("icpu=1") >= len(USUAL)
    assert_flows_whole(sf, USUAL)


def test_split_flows_that_would_be_wrong_fail(sf, scons):
    flows(sf, WRONG)
    assert sf.run(
        f"{scons} -k " + " ".join(f"{n.replace(' ', '')}_j__0.rsf" for n in WRONG)
    ).returncode
    for name, case in WRONG.items():
        said = [line for line in sf.messages if line.startswith(f"sf{name.split()[0]}: ")]
        assert any(case.advice in line for line in said), name


@pytest.mark.parametrize("way", ["omp", "mpi"])
def test_a_flow_may_leave_the_split_to_sfomp_or_sfmpi(sf, scons, way):
    if way == "mpi":
        require_mpi()
    named = {"psccp 2": RIGHT["psccp 2"]}
    flows(sf, named, way)
    assert f"sf{way}" in sf.check(f"OMP_NUM_THREADS=2 {scons} MPIRUN='{MPIRUN}'")
    assert_flows_whole(sf, named)


def test_joined_parts_and_a_users_windows_are_whole_files(sf, madagascar):
    lay_out(sf, noise(*cases.LAGS.axes[:2], Axis(9, 6_700_004, 20)))
    for index, (first, count) in enumerate([(0, 5), (5, 4)]):
        window = f"sfwindow n3={count} f3={first} squeeze=n icpu={index} ncpu=2"
        sf.check(f"< source.rsf {window} | sfscale dscale=2 > part{index}.rsf")
    angles = sf(f"sfcat axis=3 part0.rsf part1.rsf | sfwindow f3=1 | {cases.TO_ANGLE}")
    assert not sf.messages
    assert (angles.axes[2].n, angles.axes[2].o) == (8, 6_700_024)
