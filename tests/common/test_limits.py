"""A job's share of a machine: its cgroup's limits, and the other parts of a split."""

import math
import os
import shlex
import shutil
import sys

import pytest

from slantwave import InputError
from slantwave.common import checks
from slantwave.common.machine import cgroups, cores

GB = 10**9
V2 = "30 1 0:26 {top} {at}/unified rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "31 1 0:27 {top} {at}/memory rw - cgroup cgroup rw,memory\n"
    "32 1 0:28 {top} {at}/cpuset rw - cgroup cgroup rw,cpuset\n"
    "33 1 0:29 {top} {at}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
)
IN_V1 = "5:memory:/job/step\n4:cpu,cpuacct:/job/step\n3:cpuset:/other\n0::/\n"
QUOTA, PERIOD = "cpu.cfs_quota_us", "cpu.cfs_period_us"
MACHINES = {
    "v2, limited above the process's own group": (
        (V2, "/", "0::/job/step\n"),
        {
            "unified/job/memory.max": 2 * GB,
            "unified/job/cpu.max": "250000 100000",
            "unified/job/step/memory.max": "max",
            "unified/job/step/cpu.max": "max 100000",
            "unified/other/memory.max": 1,
        },
        (2 * GB, 2.5),
    ),
    "v2, in a container's own namespace": (
        (V2, "/", "0::/\n"),
        {"unified/memory.max": GB, "unified/cpu.max": "50000 100000"},
        (GB, 0.5),
    ),
    "v1 beside v2, the least of two levels": (
        (V1 + V2, "/", IN_V1),
        {
            "memory/memory.limit_in_bytes": 2**63 - 4096,
            "memory/job/memory.limit_in_bytes": 3 * GB,
            "memory/job/step/memory.limit_in_bytes": 4 * GB,
            f"cpu,cpuacct/{QUOTA}": -1,
            f"cpu,cpuacct/{PERIOD}": 100000,
            f"cpu,cpuacct/job/{QUOTA}": 800000,
            f"cpu,cpuacct/job/{PERIOD}": 100000,
            f"cpu,cpuacct/job/step/{QUOTA}": 150000,
            f"cpu,cpuacct/job/step/{PERIOD}": 50000,
        },
        (3 * GB, 3),
    ),
    "v1, with only the container's branch mounted": (
        (V1, "/job", IN_V1),
        {"memory/step/memory.limit_in_bytes": GB, "memory/job/step/memory.limit_in_bytes": 1},
        (GB, math.inf),
    ),
    "a group outside what is mounted": (
        (V2, "/", "0::/../job\n"),
        {"unified/memory.max": 1, "job/memory.max": 1},
        (math.inf, math.inf),
    ),
    "files that make no sense": (
        (V2 + "junk\n", "/", "junk\n0::/\n"),
        {"unified/memory.max": "", "unified/cpu.max": "1 0"},
        (math.inf, math.inf),
    ),
    "no cgroups": (("", "/", ""), {}, (math.inf, math.inf)),
}


@pytest.mark.parametrize("machine", MACHINES)
def test_the_limits_are_the_tightest_from_the_group_up(tmp_path, machine):
    (mounts, top, groups), files, limits = MACHINES[machine]
    at = tmp_path / "sys fs"
    (tmp_path / "mountinfo").write_text(mounts.format(top=top, at=str(at).replace(" ", r"\040")))
    (tmp_path / "cgroup").write_text(groups)
    for name, content in files.items():
        (at / name).parent.mkdir(parents=True, exist_ok=True)
        (at / name).write_text(f"{content}\n")
    assert (cgroups.memory_limit(tmp_path), cgroups.cpu_limit(tmp_path)) == limits


def test_work_that_the_cgroup_would_kill_is_refused(monkeypatch):
    monkeypatch.setattr(checks, "memory_limit", lambda: 0.1 * GB)
    checks.require_memory("the image", 0.09 * GB, "shrink it")
    with pytest.raises(InputError, match=r"0\.2 GB of memory and this job's cgroup allows 0\.1; "):
        checks.require_memory("the image", 0.2 * GB, "shrink it")


@pytest.mark.parametrize(
    ("visible", "quota", "parent", "variables", "expected"),
    [
        (64, math.inf, "", {}, 64),
        (64, 2.5, "", {}, 3),
        (64, 0.2, "", {}, 1),
        (64, 4, "", {"OMP_NUM_THREADS": 64}, 4),  # as rsf.proj sets it
        (8, math.inf, "", {"OMP_NUM_THREADS": 64}, 8),
        (64, 4, "", {"OMP_NUM_THREADS": 6}, 6),
        (64, math.inf, "sfomp", {}, 1),
        (64, math.inf, "sfomp", {"OMP_NUM_THREADS": 16}, 1),
        (64, math.inf, "sfmpi", {}, 1),
        (64, math.inf, "sfmpi", {"OMPI_COMM_WORLD_LOCAL_SIZE": 9, "OMP_NUM_THREADS": 64}, 7),
        (64, 8, "sfmpi", {"MPI_LOCALNRANKS": 4}, 2),
        (1, math.inf, "sfmpi", {"MPI_LOCALNRANKS": 4}, 1),
        (8, math.inf, "sfmpi", {"MPI_LOCALNRANKS": 8, "OMP_NUM_THREADS": 8}, 8),
    ],
)
def test_the_share_of_a_machine_of_64_cores(
    monkeypatch, visible, quota, parent, variables, expected
):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(visible), raising=False)
    monkeypatch.setattr(cores, "cpu_limit", lambda: quota)
    monkeypatch.setattr(cores, "ancestors", lambda: {parent})
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    for name, count in variables.items():
        monkeypatch.setenv(name, str(count))
    assert cores.own_cores() == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_a_grandchild_of_sfomp_has_one_thread_with_those_of_blas(sf):
    (sf.folder / "sfomp").symlink_to(shutil.which("bash"))
    (sf.folder / "sfdacp").write_text(
        "import slantwave.Mdacp, os, scipy.linalg\n"
        "from slantwave.common.machine.threads import thread_count\n"
        "print(thread_count(), len(os.listdir('/proc/self/task')))"
    )
    child = shlex.join(["sh", "-c", f"{shlex.join([sys.executable, 'sfdacp'])}; true"])
    start = "unset OPENBLAS_NUM_THREADS; OMP_NUM_THREADS=2 ./sfomp"
    assert sf.check(f"{start} -c {shlex.quote(f'{child}; true')}").split() == ["1", "1"]


AS_A_RANK = "env -u OPENBLAS_NUM_THREADS -u MKL_NUM_THREADS -u OMP_NUM_THREADS MPI_LOCALNRANKS=9999"
BLAS = "[each['num_threads'] for each in __import__('threadpoolctl').threadpool_info()]"
PARTS = "rsf", "angles", "conversion", "inverse_rays", "registration", "slant_frames", "Mdacp"
EVERYTHING = "import " + ", ".join(f"slantwave.{part}" for part in PARTS)
HOST = f"""
import gc, logging, os, signal, sys, threading, warnings
import numpy, scipy.linalg, threadpoolctl

def state():
    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    ours = dict(os.environ), sys.path[:], gc.get_threshold(), warnings.filters[:], numpy.geterr()
    return ours, handlers, logging.root.handlers[:], threading.active_count(), {BLAS}

before = state()
{EVERYTHING}
assert state() == before
"""


def test_importing_the_library_leaves_its_host_alone(sf):
    first = f"import os; was = dict(os.environ); {EVERYTHING}; assert was == os.environ"
    for code in (first, HOST):
        sf.check(f"{AS_A_RANK} {shlex.join([sys.executable, '-c', code])}")


def test_a_users_own_program_holds_blas_to_its_share(sf):
    (sf.folder / "Mown.py").write_text(
        '"""Counts threads."""\nimport numpy\nfrom slantwave import rsf\n\n@rsf.program\n'
        f"def main(par):\n    import scipy.linalg\n    print(set({BLAS}), flush=True)\n\nmain()"
    )
    assert sf.check(f"{AS_A_RANK} {shlex.quote(sys.executable)} Mown.py verb=n") == "{1}\n"
