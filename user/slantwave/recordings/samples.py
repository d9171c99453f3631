"""The traces of an RSF input, in whatever order they are asked for."""

import os
import tempfile
from collections.abc import Callable
from functools import cached_property
from typing import IO

import numpy as np

from slantwave.common.arrays import Floats, Integers
from slantwave.common.fields import Columns
from slantwave.common.machine.threads import thread_count
from slantwave.rsf.reader import Reader
from slantwave.surveys.survey import runs

_SPOOLED_SAMPLES = 1 << 22
_LONG_RUN = 1 << 20


def consecutive(rows: Integers) -> list[slice]:
    """Rising ``rows`` as runs."""
    breaks = np.flatnonzero(np.diff(rows) != 1)
    firsts, lasts = rows[np.r_[0, breaks + 1]].tolist(), rows[np.r_[breaks, -1]].tolist()
    return [slice(first, last + 1) for first, last in zip(firsts, lasts, strict=True)]


class ReadAhead:
    """A file's ``traces``. While a long run of them is worked on, a thread reads the next."""

    def __init__(self, traces: Columns) -> None:
        self._traces, self._stop = traces, 0
        self._ahead: tuple[slice, Callable[[], Floats]] | None = None

    def __getitem__(self, run: slice) -> Floats:
        ahead, self._ahead = self._ahead, None
        values = ahead[1]() if ahead and ahead[0] == run else self._traces[run]
        is_in_order, self._stop = run.start == self._stop, run.stop
        following = slice(run.stop, min(run.stop + len(values), self._traces.shape[0]))
        if is_in_order and values.size >= _LONG_RUN and thread_count() > 1:
            from concurrent.futures import ThreadPoolExecutor

            pool = ThreadPoolExecutor(1)
            self._ahead = following, pool.submit(self._traces.__getitem__, following).result
            pool.shutdown(wait=False)
        return values


class RsfSamples:
    """The traces of ``source``, each of which is asked for once at most unless they are ``kept``.

    What a pipe brings before it is asked for, or must keep, waits in a temporary file.
    """

    def __init__(self, source: Reader, kept: bool = False) -> None:
        self._source, self._samples, self._arrived = source, source.leading(1)[0].n, 0
        self.kept = kept
        self._stored = ReadAhead(source.columns(np.float32)) if source.is_seekable else None

    def read(self, rows: Integers, gains: Floats | None = None) -> Floats:
        """The traces ``rows``, which rise, each times its gain."""
        parts = [self._run(run) for run in consecutive(rows)]
        traces = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return traces if gains is None else traces * gains[:, None].astype(np.float32)

    def finish(self) -> None:
        """Read a pipe to its end, so that its writer succeeds and a short one is refused."""
        if self._stored is None:
            for run in self._runs_until(self._source.size // self._samples):
                self._next(run)

    def _run(self, run: slice) -> Floats:
        if self._stored is not None:
            return self._stored[run]
        if run.start == self._arrived and not self.kept:
            return self._next(run)
        for early in self._runs_until(run.stop):
            self._spool.seek(4 * self._samples * early.start)
            self._spool.write(self._next(early).data)
        self._spool.seek(4 * self._samples * run.start)
        held = self._spool.read(4 * self._samples * (run.stop - run.start))
        return np.frombuffer(held, np.float32).reshape(-1, self._samples)

    def _runs_until(self, stop: int) -> list[slice]:
        return runs(range(self._arrived, stop), _SPOOLED_SAMPLES // self._samples)

    def _next(self, run: slice) -> Floats:
        self._arrived = run.stop
        return self._source.read((run.stop - run.start, self._samples))

    @cached_property
    def _spool(self) -> IO[bytes]:
        folder = os.environ.get("TMPDATAPATH", "")
        return tempfile.TemporaryFile(dir=folder if os.path.isdir(folder) else None)  # noqa: PTH112
