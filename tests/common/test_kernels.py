"""Kernels compile once, wherever the cache can go and however many processes start."""

import shlex
import shutil
import sys

import pytest

from slantwave._jit.machine_code import IS_SUPPORTED
from slantwave.book.imports import PACKAGE

HELPER = """
from slantwave._jit.kernels import inlined

@inlined
def gain(value):
    return {} * value
"""
USER = """
import logging
from helper import gain
from slantwave._jit.kernels import kernel

@kernel
def apply(value):
    return gain(value)

logging.basicConfig(level=logging.INFO)
print(apply(1.0))
"""
RUN = f"env -u NUMBA_CACHE_DIR {shlex.quote(sys.executable)} -B user.py 2>&1"


@pytest.fixture
def shell(sf):
    (sf.folder / "helper.py").write_text(HELPER.format(2))
    (sf.folder / "user.py").write_text(USER)
    return sf


def test_of_several_processes_one_compiles_and_says_so(shell):
    output = shell.check(f"for i in 1 2 3; do {RUN} | cat > out$i & done; wait; cat out?")
    assert (output.count("compiling"), output.count("2.0")) == (1, 3)


LOOPS = """
import sys
import numpy as np
from slantwave._jit.kernels import kernel

@kernel
def total(values, count):
    spare = np.empty(count)
    spare[:] = values
    return spare.sum()

values = np.arange(6)
print(total(values, 6), total(values[::2], 3), total(values / 2, 6), "numba" in sys.modules)
try:
    total(values, 5)
except ValueError:
    print("refused", total(values.astype(np.dtype(sys.argv[1])), 6))
"""


@pytest.mark.skipif(not IS_SUPPORTED, reason="only Numba loads kernels on this platform")
def test_kept_code_runs_without_numba_and_beside_it(shell):
    (shell.folder / "user.py").write_text(LOOPS)
    assert shell.check(f"{RUN} int8") == "15.0 6.0 7.5 True\nrefused 15.0\n"
    assert shell.check(f"{RUN} int16") == "15.0 6.0 7.5 False\nrefused 15.0\n"
    for file in shell.folder.glob("__pycache__/*.nbo"):
        file.write_bytes(file.read_bytes()[:-9])
    assert shell.check(f"{RUN} int8").startswith("15.0 6.0 7.5 True")
    assert shell.check(f"{RUN} int8").startswith("15.0 6.0 7.5 False")


def test_a_change_to_a_helper_in_another_file_is_noticed(shell):
    shell.check(RUN)
    (shell.folder / "helper.py").write_text(HELPER.format(3))
    assert shell.check(RUN).endswith("3.0\n")


@pytest.mark.parametrize("home", ["$PWD/home", "/dev/null"])
def test_kernels_are_cached_where_the_installation_cannot_be_written(shell, home):
    (shell.folder / "__pycache__").touch()  # a file in the way stops root too
    command = f"HOME={home} XDG_CACHE_HOME={home}/cache TMPDIR=$PWD {RUN}"
    assert "compiling" in shell.check(command)
    assert shell.check(command) == "2.0\n"


def test_a_damaged_cache_is_rebuilt(shell):
    shell.check(RUN)
    for file in shell.folder.glob("__pycache__/*.nb?"):
        file.write_bytes(file.read_bytes()[:40])
    assert shell.check(RUN).endswith("2.0\n")
    assert shell.check(RUN) == "2.0\n"


def test_a_change_to_a_constant_anywhere_in_the_package_is_noticed(shell):
    copy = shell.folder / "slantwave"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    source = "from slantwave.column import GAIN\n" + HELPER.format("GAIN")
    (shell.folder / "helper.py").write_text(source)
    for gain in (2, 3):
        (copy / "column.py").write_text(f"GAIN = {gain}\n")
        assert shell.check(RUN).endswith(f"{gain}.0\n")
    assert len(list(shell.folder.glob("__pycache__/*.nbi"))) == 1


def test_code_that_was_replaced_while_it_ran_is_not_cached(shell):
    upgrade = f"open('helper.py', 'w').write({HELPER.format(3)!r})\nprint("
    (shell.folder / "user.py").write_text(USER.replace("print(", upgrade))
    assert shell.check(RUN).endswith("2.0\n")
    (shell.folder / "user.py").write_text(USER)
    assert shell.check(RUN).endswith("3.0\n")


@pytest.mark.parametrize(
    "obstacle",
    [
        "touch __pycache__ slantwave-kernels-$(id -u); export {HOME,XDG_CACHE_HOME}=/dev/null",
        "trap '' XFSZ; ulimit -f 1",
    ],
    ids=["no folder", "full disk"],
)
def test_kernels_run_where_no_cache_can_be_written(shell, obstacle):
    output = shell.check(f"{obstacle}; TMPDIR=$PWD {RUN}")
    assert "cannot be cached" in output
    assert output.endswith("2.0\n")
