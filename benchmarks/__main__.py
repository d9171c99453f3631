"""Run each benchmark in turn with its peers, or beside a NumPy baseline where none is found."""

import argparse
import contextlib
import importlib
import multiprocessing
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Case, Cost, Peer, in_turn, measure
from slantwave.common.machine.threads import thread_count

SUBJECTS = (
    "startup",
    "recordings",
    "conversion",
    "angles",
    "registration",
    "inverse_rays",
    "slant_frames",
)
CORES = {"all": [False], "one": [True], "both": [False, True]}


def main() -> None:
    """Print the results as they come."""
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("subjects", nargs="*", help=f"any of {', '.join(SUBJECTS)}; default all")
    parser.add_argument("--only", default="", metavar="TEXT", help="cases whose name has TEXT")
    parser.add_argument("--no-peers", action="store_true", help="time slantwave alone")
    parser.add_argument("--no-growth", action="store_true", help="skip ten times the size")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each command; default 5")
    parser.add_argument("--cores", choices=CORES, default="both", help="use all, one, or both")
    options = parser.parse_args()
    if unknown := set(options.subjects) - set(SUBJECTS):
        parser.error(f"{min(unknown)} is not one of {', '.join(SUBJECTS)}")

    if options.rounds < 1:
        parser.error("--rounds must be at least 1")

    print(f"Wall-clock time of the whole process: the median and range of {options.rounds} runs")
    for subject in options.subjects or SUBJECTS:
        for case in importlib.import_module(f"benchmarks.{subject}").CASES:
            if options.only in case.name:
                run(case, options)


def run(case: Case, options: argparse.Namespace) -> None:
    """Time one case, what it is compared with, and its growth."""
    print(f"\n{case.name}: {case.size}", flush=True)
    peers = [peer for peer in case.peers if shutil.which(peer.needs) and not options.no_peers]
    commands, cores = [case.command(1), *(peer.command for peer in peers)], CORES[options.cores]
    with prepared(case, 1) as folder:
        measure(case.command(1), folder)  # compiles the kernels
        for peer in peers:
            apart(folder, peer.prepare or bool)
            measure(f"set +o pipefail; {peer.setup}", folder)  # sfwindow may leave a pipe early
        costs = in_turn([(each, one) for one in cores for each in commands], folder, options.rounds)
        for place, one_core in enumerate(cores):
            ours, *theirs = costs[place * len(commands) : (place + 1) * len(commands)]
            gain = f"all cores are {ours.seconds / costs[0].seconds:.2f} x as fast" if place else ""
            print("  on one core" if one_core else f"  on {thread_count()} threads")
            report("slantwave", ours, gain)
            for peer, cost in zip(peers, theirs, strict=True):
                report(peer.name, cost, verdict(ours, cost, None if one_core else peer.target))
        for peer in peers:
            apart(folder, lambda peer=peer: compare(peer))
        if case.baseline and not peers and not options.no_peers:
            seconds = apart(folder, case.baseline.run) / case.baseline.share
            remark = f"once, scaled up from {case.baseline.share:.1%} of the job"
            report(case.baseline.name, Cost((seconds,)), remark)
    if case.grows and not options.no_growth:
        with prepared(case, 10) as folder:
            runs = [(case.command(10), one) for one in cores]
            large = in_turn(runs, folder, min(options.rounds, 3))
        time_ratio, memory = large[0].seconds / costs[0].seconds, large[0].megabytes
        growth = f"{time_ratio:.1f} x time, {memory / costs[0].megabytes:.2f} x memory"
        print("  at ten times the size")
        report("slantwave", large[0], growth)
        for cost in large[1:]:
            report("on one core", cost, f"all are {cost.seconds / large[0].seconds:.2f} x as fast")


def verdict(ours: Cost, theirs: Cost, target: float | None) -> str:
    """The ratio of the medians, and the range of the ratios round by round."""
    ratio, ratios = theirs.seconds / ours.seconds, np.divide(theirs.times, ours.times)
    due = f"; target {target:g} {'met' if ratio >= target else 'MISSED'}" if target else ""
    return f"speed-up {ratio:.2f} ({ratios.min():.2f} to {ratios.max():.2f}){due}"


def compare(peer: Peer) -> None:
    """Print how alike the two results are, whatever their scales."""
    if peer.outputs:
        ours, theirs = (np.ravel(each).astype(float) for each in peer.outputs())
        likeness = ours @ theirs / np.linalg.norm(ours) / np.linalg.norm(theirs)
        print(f"  the output of {peer.name} correlates with ours at {likeness:.3f}", flush=True)


def report(name: str, cost: Cost, remark: str = "") -> None:
    """Print one row."""
    spread = f"({min(cost.times):.2f} to {max(cost.times):.2f})"
    memory = f"{cost.megabytes:.0f} MB" if cost.megabytes else ""
    cpu = f"{np.median(cost.cpu_times):.2f} s of CPU" if cost.cpu_times else ""
    row = f"    {name:28}{cost.seconds:8.2f} s {spread:20}{cpu:>15}{memory:>9}   {remark}"
    print(row.rstrip(), flush=True)


@contextlib.contextmanager
def prepared(case: Case, scale: int) -> Iterator[Path]:
    """A temporary folder that holds the case's input."""
    with tempfile.TemporaryDirectory(prefix="slantwave-benchmark-") as name:
        apart(Path(name), lambda: case.prepare(scale))
        os.sync()  # or the disk would still be busy with the input while the case is timed
        yield Path(name)


def apart(folder: Path, work: Callable[[], object]) -> float:
    """Seconds that ``work`` takes in a child, whose memory then counts toward no later peak."""

    def there() -> None:
        os.chdir(folder)
        os.environ["DATAPATH"] = "./"
        work()

    child = multiprocessing.get_context("fork").Process(target=there)
    start = time.perf_counter()
    child.start()
    child.join()
    if child.exitcode:
        raise SystemExit(child.exitcode)
    return time.perf_counter() - start


if __name__ == "__main__":
    main()
