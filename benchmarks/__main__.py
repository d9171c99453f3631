"""Run each benchmark beside its Madagascar peer, or beside a NumPy baseline without Madagascar."""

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

from benchmarks.harness import Case, Cost, best_of, measure
from slantwave.common.threads import thread_count

SUBJECTS = ("startup", "conversion", "angles", "registration", "inverse_rays", "slant_frames")


def main() -> None:
    """Print the results as they come."""
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("subjects", nargs="*", help=f"any of {', '.join(SUBJECTS)}; default all")
    parser.add_argument("--only", default="", metavar="TEXT", help="cases whose name has TEXT")
    parser.add_argument("--no-peers", action="store_true", help="time slantwave alone")
    parser.add_argument("--no-growth", action="store_true", help="skip ten times the size")
    options = parser.parse_args()
    if unknown := set(options.subjects) - set(SUBJECTS):
        parser.error(f"{min(unknown)} is not one of {', '.join(SUBJECTS)}")

    print(f"{thread_count()} threads; wall-clock time of the whole process, best of up to 5 runs")
    for subject in options.subjects or SUBJECTS:
        for case in importlib.import_module(f"benchmarks.{subject}").CASES:
            if options.only in case.name:
                run(case, peers=not options.no_peers, growth=not options.no_growth)


def run(case: Case, *, peers: bool, growth: bool) -> None:
    """Time one case, what it is compared with, and its growth."""
    print(f"\n{case.name}: {case.size}", flush=True)
    with prepared(case, 1) as folder:
        measure(case.command(1), folder)  # compiles the kernels
        ours = best_of(case.command(1), folder)
        report("slantwave", ours)
        if peers:
            compare(case, ours, folder)
    if growth and case.grows:
        with prepared(case, 10) as folder:
            large = best_of(case.command(10), folder, runs=3)
        time_ratio, memory_ratio = large.seconds / ours.seconds, large.megabytes / ours.megabytes
        report("ten times the size", large, f"{time_ratio:.1f} x time, {memory_ratio:.2f} x memory")


def compare(case: Case, ours: Cost, folder: Path) -> None:
    """Time the peers where Madagascar is on the path, else the baseline."""
    if peers := [peer for peer in case.peers if not peer.is_stock or shutil.which("sfspike")]:
        for peer in peers:
            if peer.setup:
                measure(f"set +o pipefail; {peer.setup}", folder)  # sfwindow may leave a pipe early
            cost = best_of(peer.command, folder)
            ratio = cost.seconds / ours.seconds
            remark = f"slantwave is {ratio:.2f} x as fast"
            if peer.target:
                remark += (
                    f" (target {peer.target:g}: {'met' if ratio >= peer.target else 'MISSED'})"
                )
            report(peer.name, cost, remark)
    elif baseline := case.baseline:
        seconds = apart(folder, baseline.run) / baseline.share
        scaled = f", scaled up from {baseline.share:.1%} of the job" if baseline.share < 1 else ""
        ratio = seconds / ours.seconds
        print(f"  {baseline.name}: {seconds:.2f} s{scaled}; slantwave is {ratio:.1f} x as fast")


def report(name: str, cost: Cost, remark: str = "") -> None:
    """Print one row."""
    print(
        f"  {name:34}{cost.seconds:9.3f} s{cost.megabytes:7.0f} MB   {remark}".rstrip(), flush=True
    )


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
