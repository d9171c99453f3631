import numpy as np
import pytest

from slantwave import InputError
from slantwave.common.fields import LazyColumns
from slantwave.recordings.samples import _LONG_RUN, ReadAhead


def test_a_run_that_was_read_ahead_is_given_only_if_it_is_asked_for(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    table, reads = np.broadcast_to(np.arange(7)[:, None], (7, _LONG_RUN)), []

    def read(run):
        reads.append((run.start, run.stop))
        if run.stop == 6:
            raise InputError("not finite")
        return table[run]

    traces = ReadAhead(LazyColumns(table.shape, read))
    for start, stop in (0, 2), (2, 4), (4, 5):
        assert traces[slice(start, stop)][:, 0].tolist() == list(range(start, stop))
    with pytest.raises(InputError):
        traces[slice(5, 6)]
    assert reads.count((2, 4)) == reads.count((5, 6)) == 1
