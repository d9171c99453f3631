"""A kernel's fingerprint changes with all that it can see, and with nothing else."""

import importlib
import shlex
import sys
from types import ModuleType

import pytest

from slantwave._jit import fingerprint, kernels
from slantwave.book.imports import PACKAGE

SOURCE = '''
from typing import NamedTuple
import numpy as np
from slantwave._jit import strips
from slantwave._jit.kernels import inlined, kernel, subroutine
from slantwave._jit.vectors import Vectors

class Pair(NamedTuple):
    low: float
    high: float = 9.0

GAIN, NESTED, UNSEEN, size = 2, 3, 4, [5]
TAPS = (1.5, np.float32(2.5))
TABLE = np.arange(2000.0)
LIMITS = Pair(0.25)
real, root = np.float32, np.sqrt
load = Vectors(8).load
other.SHIFT, other.UNSEEN = 6, 7

def scaling(factor):
    return inlined(lambda value: factor * value)

scaled = scaling(11)

@inlined
def deep(value, bias=12):
    return value * GAIN + bias

@inlined
def helper(value):
    """A helper."""
    def nested():
        return NESTED
    return deep(value) + nested() + TAPS[1] + TABLE[0] + LIMITS.low

@inlined
def stranger(value):
    return value - UNSEEN

@kernel
def loop(values):
    """A kernel."""
    load(values, 0), strips.load(values, (0, 0))
    return Pair(real(root(helper(values.size))), scaled(other.SHIFT))
'''
SEEN = {
    "an operation in a helper's helper": ("value * GAIN", "value / GAIN"),
    "a literal": ("TABLE[0]", "TABLE[1]"),
    "a number": ("= 2, 3", "= 8, 3"),
    "the type of a number": ("= 2, 3", "= 2.0, 3"),
    "a number that a nested function names": ("2, 3, 4", "2, 8, 4"),
    "the precision of a tuple's member": ("np.float32(2.5)", "np.float64(2.5)"),
    "the middle of a long array": ("2000.0)", "2000.0); TABLE[1000] = 0"),
    "the shape of an array": ("2000.0)", "2000.0).reshape(2, -1)"),
    "a named tuple": ("Pair(0.25)", "Pair(0.5)"),
    "the fields of a class": ("high: float", "top: float"),
    "a default of a class": ("= 9.0", "= 8.0"),
    "a default of a helper": ("bias=12", "bias=13"),
    "a closure": ("scaling(11)", "scaling(10)"),
    "an alias of a type": ("= np.float32,", "= np.float64,"),
    "an alias of a function": ("np.sqrt", "np.cbrt"),
    "an attribute of a module": ("= 6, 7", "= 5, 7"),
    "the lanes of a value": ("Vectors(8)", "Vectors(16)"),
    "how a helper is compiled": ("@inlined\ndef deep", "@subroutine\ndef deep"),
}
UNSEEN = {
    "a kernel's docstring": ("A kernel.", "A loop.\n\n    And more.\n    "),
    "a helper's docstring": ("A helper.", "An aid."),
    "comments and lines": ("import numpy", "\n\n# a comment\nimport numpy"),
    "annotations": ("def loop(values)", "def loop(values: int)"),
    "a function that it does not call": ("value - UNSEEN", "value + UNSEEN"),
    "a number that it does not name": ("3, 4,", "3, 8,"),
    "a global that has the name of an attribute": ("[5]", "object()"),
    "another attribute of a module": ("= 6, 7", "= 6, 8"),
}
UNKNOWN = {
    "an object": ("= 2, 3", "= object(), 3"),
    "an array of objects": ("np.arange(2000.0)", "np.array([None])"),
    "a function that is not marked": ("@inlined\ndef deep", "def deep"),
    "a module that is handed on": ("scaled(other.SHIFT)", "scaled(other)"),
}


def program(old="", new=""):
    assert old in SOURCE
    names = {"__name__": "program", "other": ModuleType("other")}
    exec(SOURCE.replace(old, new), names)
    return names


def print_of(names):
    return fingerprint.Reach(names["loop"].__wrapped__, kernels._marks).fingerprint


@pytest.mark.parametrize("edit", SEEN.values(), ids=SEEN)
def test_an_edit_that_a_kernel_can_see_is_noticed(edit):
    assert print_of(program(*edit)) not in (None, print_of(program()))


@pytest.mark.parametrize("edit", UNSEEN.values(), ids=UNSEEN)
def test_any_other_edit_is_not(edit):
    assert print_of(program(*edit)) == print_of(program()) is not None


@pytest.mark.parametrize("edit", UNKNOWN.values(), ids=UNKNOWN)
def test_what_cannot_be_described_has_no_fingerprint(edit):
    assert print_of(program(*edit)) is None


def test_a_global_among_hundreds_of_names_is_seen():
    crowd = "values." + ".".join(f"name{n}" for n in range(300))
    names = [program("return Pair(", f"{crowd}; return UNSEEN, Pair(") for _ in range(2)]
    names[1]["UNSEEN"] = 8
    assert len({None, *map(print_of, names)}) == 3


def test_a_global_that_changes_in_a_running_program_ends_the_caching():
    names = program()
    assert print_of(names)
    for gain in (3, 2):  # a helper that was compiled in between keeps the 3
        names["GAIN"] = gain
        assert print_of(names) is None


def test_the_source_of_the_vector_types_counts_only_while_it_is_what_runs(monkeypatch, tmp_path):
    def afresh():
        monkeypatch.setattr(fingerprint, "_first_seen", {})
        return print_of(program())

    before = afresh()
    monkeypatch.setattr(fingerprint, "_LOWERING", tmp_path / "lowering.py")
    assert afresh() is None
    fingerprint._LOWERING.write_text("upgraded = True")
    assert afresh() is None
    monkeypatch.setattr(fingerprint, "_IMPORTED", fingerprint._LOWERING.stat().st_ctime)
    assert afresh() not in (None, before)


def test_every_process_finds_the_same(sf):
    (sf.folder / "program.py").write_text(
        f"import os as other{SOURCE}from slantwave._jit.kernels import Reach, _marks\n"
        "print(Reach(loop.__wrapped__, _marks).fingerprint)"
    )
    found = sf.check(f"PYTHONHASHSEED=1 {shlex.quote(sys.executable)} program.py")
    assert found == sf.check(f"PYTHONHASHSEED=2 {shlex.quote(sys.executable)} program.py")
    assert found != "None\n"


def test_every_kernel_of_the_package_can_be_cached():
    for file in PACKAGE.rglob("*.py"):
        if "\n@kernel\n" in file.read_text("utf-8"):
            importlib.import_module(
                ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
            )
    marks = kernels._marks
    ours = [f for f in marks if "nogil" in marks[f].options and "slantwave." in f.__module__]
    assert ours
    assert [f for f in ours if not fingerprint.Reach(f, marks).fingerprint] == []
