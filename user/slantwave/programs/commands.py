"""Running a call as a command, between standard input and standard output."""

import os
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from slantwave import rsf
from slantwave.common.axes import Axis
from slantwave.common.errors import warn
from slantwave.programs.calls import Call
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.programs.splitting import Split, needed_whole, parts_in, whole_of
from slantwave.rsf.cuts import parts_of
from slantwave.rsf.locations import is_idle, is_same_file, waiting_at
from slantwave.rsf.runner import current

_OF_TRACES = re.compile(rb"\bdata_format=|\0{4}")


class _Output(rsf.Output):
    """Standard output, which may be joined to that of the other parts of a ``split``."""

    def __init__(self, split: Split) -> None:
        split.require_allowed()
        super().__init__()
        self._split = split

    def start(self, axes: Sequence[Axis], further: Sequence[Axis] = (), **options: Any) -> None:
        self._split.require_join([*axes, *further])
        super().start(axes, further, **options)


class _Command(Job):
    """A job that streams its input and its output."""

    def __init__(self, given: Given) -> None:
        super().__init__(given)
        self._data, self._unread = 0, ""

    @property
    def is_at_terminal(self) -> bool:  # type: ignore[override]
        return os.isatty(1)

    def has(self, argument: str) -> bool:
        return argument == "data" and not is_idle(0)

    @cached_property
    def input(self) -> rsf.Input:
        return rsf.Input()

    @cached_property
    def split(self) -> Split:
        parts = parts_of(self.input.header) if "input" in vars(self) else parts_in(waiting_at(0))
        return Split(current.get().program, parts)

    def leave_input(self, key: str, remedy: str) -> None:
        # A Flow gives its first source as the input, and that may be a file of a parameter.
        named = self.given.take(*self.given.changed).values()
        if not any(isinstance(path, str) and is_same_file(0, path) for path in named):
            self._unread = (
                f"the traces on standard input are not read, since {key}= is given; {remedy}"
            )

    def output(self) -> rsf.Output:
        self.name_unread()
        return _Output(self.split)

    def name_unread(self) -> None:
        """Warn if an input that was left holds RSF or SEG-Y. A pipe may bring it only later."""
        if self._unread and _OF_TRACES.search(waiting_at(0)):
            warn(self._unread)
            self._unread = ""


def run(call: Call, par: rsf.Par, *, stdin: bool = True) -> None:
    """Do the work of ``call``, with the parameters that the main has read.

    ``stdin`` is for the manual, whose synopsis shows an input unless that says otherwise.
    """
    values = dict(par.read)
    # Any solver gives adj=, and Madagascar's pass their own mod= along with it.
    infers_linear = "linear" in values and "linear" not in par and "adj" in par
    values |= {"linear": True} if infers_linear else {}
    job = _Command(Given(call.manual, values))
    if (cut := needed_whole(values)) and job.has("data") and parts_of(job.input.header):
        job.given = Given(call.manual, values | {key: whole_of(key, cut[key]) for key in cut})
    job.presumes_linear = infers_linear and "mod" not in par
    rsf.show_progress(job.given.verb)
    call.work(job)
    job.name_unread()
