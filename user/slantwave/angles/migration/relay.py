"""Jobs on threads that add to one array, piece by piece, in an order that never changes."""

import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from slantwave.common.machine.threads import threaded_each

Piece = TypeVar("Piece")


def relay(jobs: Iterable[Iterable[Piece]], take: Callable[[Piece], object]) -> None:
    """Run ``jobs`` side by side, and ``take`` each one's nth piece after that of the job before.

    So sums are rounded alike on any number of threads, and a thread holds only one piece. The jobs
    must have equally many pieces, and pieces of different number must not overlap.
    """
    stopped = threading.Event()

    def linked() -> Iterator[tuple[Iterable[Piece], threading.Semaphore, threading.Semaphore]]:
        before = threading.Semaphore(sys.maxsize)
        for job in jobs:
            yield job, before, (before := threading.Semaphore(0))

    def run(link: tuple[Iterable[Piece], threading.Semaphore, threading.Semaphore]) -> None:
        job, before, own = link
        try:
            for piece in job:
                before.acquire()
                if stopped.is_set():
                    return
                take(piece)
                own.release()
        except BaseException:
            stopped.set()
            raise
        finally:
            own.release()  # or the next job would wait for ever on one that has stopped

    try:
        threaded_each(run, linked())
    finally:
        stopped.set()
