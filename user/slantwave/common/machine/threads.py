"""Threads for work that releases the interpreter: kernels, FFTs and large NumPy operations."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import TypeVar

from slantwave.common.machine.cores import own_cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_worker = threading.local()


def thread_count() -> int:
    """How many threads to use: one for each of `own_cores`, or 1 inside a worker."""
    return 1 if getattr(_worker, "busy", False) else own_cores()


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
