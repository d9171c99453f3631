"""Kernels compile once, wherever the cache can go and however many processes start."""

import shlex
import shutil
import sys

import pytest

from slantwave._jit import cache, machine_code, versions
from slantwave.book.imports import PACKAGE

pytestmark = pytest.mark.long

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
UNTESTED = "from slantwave._jit import versions\nversions.TESTED.clear()\n"

takes_short_cuts = pytest.mark.skipif(
    not (machine_code.IS_SUPPORTED and versions.are_tested()),
    reason="only Numba loads kernels here",
)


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


@takes_short_cuts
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


DAMAGE = {
    "emptied": lambda content, at: b"",
    "cut short": lambda content, at: content[:at],
    "zeros": lambda content, at: content[:at] + bytes(len(content[at:][:64])) + content[at + 64 :],
    "a flipped bit": lambda content, at: (
        content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :]
    ),
    "a tail": lambda content, at: content + content[at:],
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_no_damage_to_any_byte_of_any_file_gets_past_the_seals(tmp_path, damage):
    entry = cache.Entry(tmp_path / "user.py", "apply", "1" * 16, "2" * 16)
    index, code = (tmp_path / f"{entry.stem}.{ending}" for ending in ("nbi", "1.nbc"))
    for victim in (index, code, tmp_path / f"{entry.stem}.seals"):
        for at in range(0, 64, 7):
            with cache.checked(tmp_path, entry):
                index.write_bytes(bytes(range(1, 99)))
                code.write_bytes(bytes(range(99, 199)))
            with cache.checked(tmp_path, entry):
                assert index.exists()
            victim.write_bytes(damage(victim.read_bytes(), at))
            with cache.checked(tmp_path, entry):
                # Seals that have only gained a tail still vouch for their files.
                is_harmless = victim.suffix == ".seals" and damage is DAMAGE["a tail"]
                assert index.exists() == code.exists() == is_harmless


@pytest.mark.parametrize("start", ["", UNTESTED], ids=["as installed", "untested versions"])
def test_zeros_in_the_machine_code_are_never_run(shell, start):
    (shell.folder / "user.py").write_text(start + USER)
    shell.check(RUN)
    for file in shell.folder.glob("__pycache__/*.nb[co]"):
        content = file.read_bytes()  # the pickle around the code stays whole
        file.write_bytes(content[:512] + bytes(2048) + content[2560:])
    output = shell.check(RUN)
    assert "compiling" in output
    assert output.endswith("2.0\n")
    assert shell.check(RUN) == "2.0\n"


@takes_short_cuts
@pytest.mark.parametrize("package", ["numba", "llvmlite"])
def test_the_internals_of_an_untested_version_are_left_alone(shell, package):
    shell.check(RUN)
    other = f"import numba, {package}\n{package}.__version__ += '.1'\n"
    traps = "from slantwave._jit import compiler, machine_code as code\n"
    traps += "compiler._load_sooner = code.seal = code._link = lambda *_: exit('trapped')\n"
    (shell.folder / "user.py").write_text(other + traps + USER)
    assert shell.check(RUN).endswith("2.0\n")
    assert shell.check(RUN) == "2.0\n"


PAIR = "import collections\nPair = collections.namedtuple('Pair', {!r})"
TWO = """
import numpy as np
from slantwave._jit.kernels import kernel
from helper import gain
from pair import Pair

@kernel
def first(pair):
    return np.full(1, pair.one)

@kernel
def first_gained(value):
    return gain(value)

print(first(Pair(one=1.0, other=5.0))[0], first_gained(1.0))
"""


def test_an_edit_compiles_only_the_kernels_that_can_see_it(shell):
    def written():
        return {(f.name, f.stat().st_mtime_ns) for f in shell.folder.glob("__pycache__/*.nbc")}

    def compiled(file, text, printed):
        before = written()
        (shell.folder / file).write_text(text)
        assert shell.check(RUN).endswith(printed)
        return {name.split(".")[1] for name, _ in written() - before}

    (shell.folder / "pair.py").write_text(PAIR.format("one other"))
    assert compiled("user.py", TWO, "1.0 2.0\n") == {"first", "first_gained"}
    assert compiled("helper.py", HELPER.format(3), "1.0 3.0\n") == {"first_gained"}
    if versions.are_tested():
        assert compiled("user.py", f'"""A docstring."""\n{TWO}', "1.0 3.0\n") == set()
    assert compiled("pair.py", PAIR.format("other one"), "1.0 3.0\n") == {"first"}


RECORDS = """
import logging
import numpy as np
from slantwave._jit.kernels import kernel

@kernel
def depth(record):
    return record.z

logging.basicConfig(level=logging.INFO)
print(*(depth(np.rec.array([(1.0, 2.0)], names=names)[0]) for names in ("x,z", "z,x")))
"""


def test_records_are_cached_and_told_apart_by_their_fields(shell):
    (shell.folder / "user.py").write_text(RECORDS)
    assert shell.check(RUN).endswith("2.0 1.0\n")
    assert shell.check(RUN) == "2.0 1.0\n"


def test_a_kernel_that_cannot_be_described_runs_and_is_not_cached(shell):
    helper = "import enum\nGain = enum.IntEnum('Gain', 'LOW HIGH')\n" + HELPER.format(
        "Gain.HIGH.value"
    )
    (shell.folder / "helper.py").write_text(helper)
    assert shell.check(RUN).endswith("cannot be cached\n2.0\n")
    assert not list(shell.folder.glob("__pycache__/*.nb?"))


def test_a_change_to_a_constant_anywhere_in_the_package_is_noticed(shell):
    copy = shell.folder / "slantwave"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    source = "from slantwave.column import GAIN\n" + HELPER.format("GAIN")
    (shell.folder / "helper.py").write_text(source)
    for gain in (2, 3):
        (copy / "column.py").write_text(f"GAIN = {gain}\n")
        assert shell.check(RUN).endswith(f"{gain}.0\n")
    assert len(list(shell.folder.glob("__pycache__/*.nbi"))) == 1


def test_code_that_was_replaced_while_it_ran_is_not_taken_for_its_successor(shell):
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
