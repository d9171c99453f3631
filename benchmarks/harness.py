"""What a benchmark is, and how a command is timed."""

import os
import statistics
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Peer:
    """Another program doing the same job, which is run if the program that it ``needs`` is found.

    ``prepare`` and then ``setup`` convert the input, and are not timed. ``outputs`` reads our
    result and the peer's from the current folder, as like arrays. ``target`` is the speed-up due.
    """

    name: str
    command: str
    setup: str = ""
    target: float | None = None
    needs: str = "sfspike"
    prepare: Callable[[], None] | None = None
    outputs: Callable[[], tuple[np.ndarray, np.ndarray]] | None = None


@dataclass(frozen=True)
class Baseline:
    """Plain NumPy doing ``share`` of the job in the current folder, for want of a peer."""

    name: str
    run: Callable[[], object]
    share: float = 1.0


@dataclass(frozen=True)
class Case:
    """One job.

    ``prepare(scale)`` writes the input into the current folder, and ``command(scale)`` is the
    shell command to time. The scale is 1, or 10 for ten times the size.
    """

    name: str
    size: str
    prepare: Callable[[int], None]
    command: Callable[[int], str]
    peers: tuple[Peer, ...] = ()
    baseline: Baseline | None = None
    grows: bool = True


@dataclass(frozen=True)
class Cost:
    """Each run's wall-clock and CPU time, and the peak resident memory of the largest process."""

    times: tuple[float, ...] = ()
    megabytes: float = 0.0
    cpu_times: tuple[float, ...] = ()

    @property
    def seconds(self) -> float:
        """The median."""
        return statistics.median(self.times)

    def __add__(self, other: "Cost") -> "Cost":
        megabytes = max(self.megabytes, other.megabytes)
        return Cost(self.times + other.times, megabytes, self.cpu_times + other.cpu_times)


_written: dict[tuple[Path, str], set[Path]] = {}


def measure(command: str, folder: Path, one_core: bool = False) -> Cost:
    """Run ``command`` once in ``folder``. On ``one_core``, even a pipeline has only that one."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    variables = {**os.environ, "PATH": path, "DATAPATH": "./", "TMPDATAPATH": "./"}
    for file in _written.pop((folder, command), ()):  # overwriting costs more than writing
        file.unlink(missing_ok=True)
    before = set(folder.iterdir())
    with tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=folder,
            env=variables | ({"OMP_NUM_THREADS": "1"} if one_core else {}),
            preexec_fn=_keep_to_one_core if one_core else None,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=messages,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            messages.seek(0)
            raise SystemExit(f"{command} failed:\n{messages.read().decode(errors='replace')}")
    _written[folder, command] = set(folder.iterdir()) - before
    unit = 1 if os.uname().sysname == "Darwin" else 1024
    return Cost((seconds,), usage.ru_maxrss * unit / 1e6, (usage.ru_utime + usage.ru_stime,))


def in_turn(runs: Sequence[tuple[str, bool]], folder: Path, rounds: int) -> list[Cost]:
    """`measure` each of the ``runs`` once a round, so that a slow spell falls on all alike."""
    costs = [Cost()] * len(runs)
    for _ in range(rounds):
        costs = [
            cost + measure(command, folder, one_core)
            for cost, (command, one_core) in zip(costs, runs, strict=True)
        ]
    return costs


def _keep_to_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
