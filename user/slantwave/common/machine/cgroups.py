"""The limits that Linux's control groups set, as under Slurm, Docker or Kubernetes.

A group is bound by its own limits and by those of every group above it. Version 1 has a tree of
groups for each controller, version 2 has one for all, and a machine may have both.
"""

import math
import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath

_SELF = Path("/proc/self")


@cache
def memory_limit(process: Path = _SELF) -> float:
    """The bytes that the ``process``, a folder of /proc, may use; infinite if there is no limit."""
    names = "memory.max", "memory.limit_in_bytes"
    limits = (_numbers(group / name) for group in _groups(process, "memory") for name in names)
    return min((found[0] for found in limits if found), default=math.inf)


@cache
def cpu_limit(process: Path = _SELF) -> float:
    """The cores' worth of time that this process may use; infinite if no group limits it."""
    quotas = (
        _numbers(group / "cpu.max")
        or _numbers(group / "cpu.cfs_quota_us") + _numbers(group / "cpu.cfs_period_us")
        for group in _groups(process, "cpu")
    )
    return min((found[0] / found[1] for found in quotas if len(found) == 2), default=math.inf)


def _groups(process: Path, controller: str) -> Iterator[Path]:
    """The folders of the process's groups and of those above them, as far as they are mounted."""
    places = {}
    for line in _text(process / "cgroup").splitlines():
        controllers, _, place = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            places["cgroup" if controllers else "cgroup2"] = PurePosixPath(place)
    mounts = r"^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S* (\S+)$"
    for top, point, kind, options in re.findall(mounts, _text(process / "mountinfo"), re.MULTILINE):
        if kind in places and (kind == "cgroup2" or controller in options.split(",")):
            own, top = places[kind], _unescaped(top)
            if own.is_relative_to(top) and ".." not in (below := own.relative_to(top)).parts:
                yield from (Path(_unescaped(point), each) for each in (below, *below.parents))


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _numbers(file: Path) -> list[int]:
    """The positive numbers in a file. No limit is written as max or as -1."""
    return [int(word) for word in _text(file).split() if word.isdecimal() and int(word) > 0]


def _text(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""
