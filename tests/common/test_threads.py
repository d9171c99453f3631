import itertools
import os
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from slantwave.common.machine.threads import shares, thread_count, threaded_map


@pytest.mark.parametrize("threads", [1, 3])
def test_threads_follow_omp_num_threads(threads, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", str(threads))
    monkeypatch.setattr(os, "cpu_count", lambda: 64)  # the machine's own count asks for no more
    together = threading.Barrier(threads, timeout=60)

    def worker(_):
        together.wait()
        return threading.get_ident(), thread_count()

    workers, nested = zip(*threaded_map(worker, range(4 * threads)), strict=True)
    assert (len(set(workers)), set(nested)) == (threads, {1})


def test_a_stream_keeps_its_order_and_is_drawn_only_as_needed(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    stream = itertools.count()
    assert list(itertools.islice(threaded_map(str, stream), 3)) == ["0", "1", "2"]
    assert next(stream) <= 5


@given(st.integers(0, 50), st.integers(1, 9))
def test_shares_cover_the_work_once_and_evenly(count, parts):
    runs = [range(count)[share] for share in shares(count, parts)]
    assert [index for run in runs for index in run] == list(range(count))
    assert max(map(len, runs)) - min(map(len, runs)) <= 1
