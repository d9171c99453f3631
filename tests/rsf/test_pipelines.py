"""A program that is run in the tests' own process does what it does in a real one."""

import gc
import logging
import os
import re
import signal
import sys
import warnings
from pathlib import Path

import pytest

from slantwave.common.errors import note, warn
from slantwave.common.machine.progress import track
from slantwave.rsf.runner import current, execute
from tests.jobs import JOBS, LINES
from tests.programs import Shell
from tests.rsf import pipelines

POINTS = "sfdacp n1=3 o1=100 d1=100 n2=2 d2=50"
MANY = "sfdacp n1=300 o1=1 n2=300 vpvs=2"
CASES = {
    "a pipe": (f"({MANY} | sfdacp 'vpvs'=\"3\" dip=5) > out.rsf", 0, ""),
    "a warning": ("sfslantdisp mode=curve theta=30 na=5 > out.rsf", 0, "warning"),
    "a misspelling": (f"{POINTS} vpvs=2 dipp=5 > out.rsf", 0, "did you mean dip="),
    "a refusal": (f"{POINTS} vpvs=-2 > out.rsf", 1, "; "),
    "a refusal upstream": (f"{POINTS} vpvs=-2 | sfdacp vpvs=2 > out.rsf", 1, "empty"),
    "a reader that leaves": (f"{MANY} | sfdacp --version", 128 + signal.SIGPIPE, ""),
    "a dry run": (f"{POINTS} vpvs=2 --dryrun=y > out.rsf", 0, ""),
}


def outcome(shell, command):
    """The status, the messages, what is printed, and the files but for their times of writing."""
    process = shell.run(command)
    assert (process.args[0] != "bash") == shell.in_process
    files = {
        file.name: re.sub(rb"\t\d{4}-\d\d-\d\d [\d:.]+\n", b"", file.read_bytes())
        for file in shell.folder.iterdir()
    }
    return process.returncode, shell.messages, process.stdout, files


@pytest.fixture
def shells(tmp_path_factory):
    """One that starts no process, and one that does."""
    return [Shell(tmp_path_factory.mktemp("shell"), in_process) for in_process in (True, False)]


@pytest.mark.parametrize(("command", "status", "words"), CASES.values(), ids=CASES)
def test_a_command_ends_the_same_way_each_time(shells, command, status, words):
    own, real = shells
    expected = outcome(real, command)
    assert expected[0] == status
    assert words in "".join(expected[1])
    assert outcome(own, command) == expected
    assert outcome(own, command) == expected


@pytest.mark.parametrize("program", JOBS)
def test_every_program_gives_the_same_result(shells, program):
    parameters, source = JOBS[program]
    files = {"h2": JOBS["sfpsrotate"][1], "pp": JOBS["sfpstie"][1], "source": source}
    for shell in shells:
        (shell.folder / "lines.csv").write_text(LINES)
        for name, cube in files.items():
            if cube is not None:
                shell.write(name, cube)
    command = f"{program} {parameters} {'' if source is None else '< source.rsf'} > out.rsf"
    own, real = (outcome(shell, command) for shell in shells)
    assert own[0] == 0
    assert own == real


@pytest.mark.parametrize(
    "command",
    [
        *["", "sfspike n1=3", "cat a | sfdacp", "A=1 sfdacp", "ulimit -f 1; sfdacp"],
        *["sfdacp 2> a", "sfdacp >> a", "sfdacp || sfdacp", "sfdacp &", "sfdacp\nsfdacp"],
        *["sfdacp a=$A", 'sfdacp a="$A"', "sfdacp a=*", "sfdacp a=~", "sfdacp a='", "sfdacp #"],
        *["(sfdacp", "sfdacp)", "((sfdacp))", "(sfdacp) a=1", "sfdacp <(sfdacp)", "sfdacp |"],
        "sfdacp csv=/dev/stdout",
    ],
)
def test_anything_more_is_left_to_bash(command):
    assert pipelines.parse(command) is None


def settings():
    """What a run changes in its process."""
    logger = logging.getLogger("slantwave")
    return (
        (logger.level, *logger.handlers, *warnings.filters, warnings.showwarning),
        [signal.getsignal(number) for number in signal.valid_signals()],
        (gc.get_threshold(), current.get(None), sys.stdout, sys.stderr, Path.cwd(), {**os.environ}),
        {file.name for file in Path("/dev/fd").iterdir()},
    )


@pytest.mark.parametrize("program", ["sfslantfd", "sfslantfd approx=none"])
def test_a_run_leaves_the_process_as_it_was(shells, program, capsys):
    parameters, source = JOBS["sfslantfd"]
    command = f"{program} {parameters} verb=y < source.rsf > out.rsf"
    shells[0].run(command, source=source)  # its imports add filters of warnings
    gc.collect()
    before = settings()
    shells[0].run(command)
    assert settings() == before
    list(track(range(3), 3, "panel"))
    assert capsys.readouterr() == ("", "")


def test_each_run_gives_its_own_warnings_once(capsys):
    def main(par):
        for _ in range(2):
            warn("the grid is coarse")
        note("it is done")

    for _ in range(2):
        assert execute(main, ["a=1"]) == 0
        lines = [line.partition(": ")[2] for line in capsys.readouterr().err.splitlines()]
        assert lines == ["warning: the grid is coarse", "it is done"]


def test_an_interrupt_is_passed_on_to_the_caller(capsys):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            execute(lambda par: signal.raise_signal(signal.SIGINT), ["a=1"])
    finally:
        signal.signal(signal.SIGINT, handler)
    assert "interrupted" in capsys.readouterr().err
