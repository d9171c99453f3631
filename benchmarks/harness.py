"""What a benchmark is, and how a command is timed."""

import os
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Peer:
    """Stock programs doing the same job. ``setup`` is not timed; ``target`` is the speed-up due."""

    name: str
    command: str
    setup: str = ""
    target: float | None = None
    is_stock: bool = True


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


@dataclass(frozen=True, order=True)
class Cost:
    """Wall-clock seconds, and the peak resident memory of the largest process."""

    seconds: float
    megabytes: float


def measure(command: str, folder: Path) -> Cost:
    """Run ``command`` once in ``folder``."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    variables = {**os.environ, "PATH": path, "DATAPATH": "./", "TMPDATAPATH": "./"}
    with tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        process = subprocess.Popen(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=folder,
            env=variables,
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
    unit = 1 if os.uname().sysname == "Darwin" else 1024
    return Cost(seconds, usage.ru_maxrss * unit / 1e6)


def best_of(command: str, folder: Path, runs: int = 5, patience: float = 20.0) -> Cost:
    """The quickest of ``runs`` runs, or of as many as start within ``patience`` seconds."""
    costs = [measure(command, folder)]
    while len(costs) < runs and sum(cost.seconds for cost in costs) < patience:
        costs.append(measure(command, folder))
    return min(costs)
