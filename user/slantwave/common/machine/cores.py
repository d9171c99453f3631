"""How many cores are this process's to use, where others share the machine."""

import math
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from slantwave.common.machine.cgroups import cpu_limit

_LOCAL_RANKS = "OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "MV2_COMM_WORLD_LOCAL_SIZE"
"""Where Open MPI, MPICH and Intel MPI, and MVAPICH count the ranks on this machine."""

_ALL_RANKS = "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_NTASKS"
"""Where those, and Slurm, count the ranks on all machines."""

_BLAS_THREADS = "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


def own_cores() -> int:
    """``OMP_NUM_THREADS``, else this process's share of the cores that it is allowed."""
    # sfomp starts a child for each of OMP_NUM_THREADS, and they all inherit the variable.
    if "sfomp" in ancestors():
        return 1
    allowed = math.ceil(min(_visible_cores(), cpu_limit()))
    # rsf.proj sets the variable to all of the machine's cores, whatever the job was given.
    if (asked := _count("OMP_NUM_THREADS")) and asked != os.cpu_count():
        return min(asked, 4 * _visible_cores())
    ranks = max(map(_count, _LOCAL_RANKS)) or (allowed if "sfmpi" in ancestors() else 1)
    return max(allowed // ranks, 1)


def limit_blas() -> None:
    """Hold linear algebra to `own_cores` for the rest of this process, unless the user has set it.

    Each BLAS starts a thread for every core as it is loaded. So this is best done before NumPy is
    imported; afterwards, the threads that are too many can only be left idle.
    """
    unset = [name for name in _BLAS_THREADS if name not in os.environ]
    if unset and (cores := own_cores()) < (_count("OMP_NUM_THREADS") or _visible_cores()):
        os.environ.update(dict.fromkeys(unset, str(cores)))
        if "numpy" in sys.modules and len(unset) == len(_BLAS_THREADS):
            from threadpoolctl import threadpool_limits

            threadpool_limits(cores, "blas")


def is_command() -> bool:
    """Whether this process was started as one of the programs, such as sfdacp or Mdacp.py."""
    name = Path(*sys.argv[:1]).name
    main = f"M{name[2:]}.py" if name.startswith("sf") else name
    return main.startswith("M") and os.access(Path(__file__).parents[2] / main, os.F_OK)


def parts_started(splitter: str) -> int:
    """How many parts "sfomp" or "sfmpi" makes of a long axis, in this process's environment."""
    if splitter == "sfmpi":
        return next(filter(None, map(_count, _ALL_RANKS)), 0) - 1
    return threads if (threads := _count("OMP_NUM_THREADS")) > 1 else _visible_cores()


def arguments_of(program: str) -> list[str]:
    """The command line of the nearest ``program`` that started this one, or none."""
    with suppress(OSError, KeyError):
        return os.fsdecode(Path(f"/proc/{ancestors()[program]}/cmdline").read_bytes()).split("\0")
    return []


def _visible_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _count(variable: str) -> int:
    text = os.environ.get(variable, "").partition(",")[0].strip()
    return int(text) if text.isdecimal() else 0


@cache
def ancestors() -> Mapping[str, int]:
    """By name, the nearest process of each program that started this one, where /proc tells it."""
    found, process = dict[str, int](), os.getppid()
    with suppress(OSError, ValueError, IndexError):
        while process > 0:
            name, _, rest = Path(f"/proc/{process}/stat").read_bytes().rpartition(b")")
            found.setdefault(os.fsdecode(name.partition(b"(")[2]), process)
            process = int(rest.split()[1])
    return found
