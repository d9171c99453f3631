"""The command that runs a project's scripts."""

import shlex
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave import Axis, Cube
from slantwave.book.script import value_of

LAUNCHER = f"{shlex.quote(sys.executable)} -P -m slantwave.book.script"
SCRIPT = """
from slantwave import Cube

def scaled(*cubes, by):
    print("no part of the output")
    return [Cube(factor * cube.data, cube.axes) for cube, factor in zip(cubes, by)]
"""
RAMP = Cube(np.arange(3.0), [Axis(3, 1, 2, "Depth")])


@pytest.fixture
def project(sf):
    (sf.folder / "parts.py").write_text(SCRIPT)
    sf.write("ramp", RAMP)
    return sf


@given(st.recursive(st.integers() | st.floats(-1e9, 1e9) | st.text(), st.lists, max_leaves=5))
def test_a_literal_reaches_the_function_as_it_was(value):
    assert value_of(repr(value)) == value


def test_words_and_lists_need_no_quotes():
    assert value_of("kriging") == "kriging"
    assert value_of("1,-2.5") == (1, -2.5)
    assert value_of("θ = 10°,3") == ("θ = 10°", 3)


def test_a_script_reads_a_pipe_and_files_and_writes_a_pipe_and_files(project):
    first = project(f"cat ramp.rsf | {LAUNCHER} parts.scaled - ramp.rsf by=2,3 -o more.rsf | cat")
    assert first.data.tolist() == [0, 2, 4]
    assert first.axes[0] == RAMP.axes[0]
    assert project.read("more").data.tolist() == [0, 3, 6]
    assert project.messages == ["no part of the output"]


@pytest.mark.long
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("part.scaled", "names no script"),
        ("parts.scale", "has no function scale"),
        ("parts.scaled ramp.rsf", "missing a required argument: 'by'"),
        ("parts.scaled gone.rsf by=1,", "gone.rsf"),
        ("parts.scaled ramp.rsf ramp.rsf by=1,2", "2 cubes for 1 files"),
    ],
)
def test_a_wrong_command_gets_one_line(project, words, cause):
    (project.folder / "parts.py").write_text(SCRIPT.replace("print", "str"))
    assert cause in project.refusal(f"{LAUNCHER} {words}")
