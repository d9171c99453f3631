"""Threads for work that releases the interpreter: kernels, FFTs and large NumPy operations."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_worker = threading.local()


def thread_count() -> int:
    """How many threads to use: ``OMP_NUM_THREADS``, else every core; 1 inside a worker."""
    if getattr(_worker, "busy", False):
        return 1
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(int(asked), 4 * cores) if asked.isdecimal() and int(asked) > 0 else cores


def shares(count: int, parts: int | None = None) -> list[slice]:
    """``range(count)`` cut into nearly equal runs, by default one for each thread."""
    parts = max(1, min(parts or thread_count(), count))
    return [slice(*ends) for ends in pairwise(count * part // parts for part in range(parts + 1))]


def threaded_map(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`map` on threads, in order. Items are drawn only as needed, so a stream stays a stream."""
    threads = thread_count()
    if threads == 1:
        yield from map(function, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads, initializer=setattr, initargs=(_worker, "busy", True))
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def threaded_each(function: Callable[[Item], object], items: Iterable[Item]) -> None:
    """Call ``function`` on every item, on threads, for what it writes in place."""
    deque(threaded_map(function, items), maxlen=0)


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep linear algebra to one thread a call. On small matrices its own threads only contend."""
    import scipy.linalg  # noqa: F401 (its BLAS is not NumPy's, and must be loaded to be found)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):
        yield
