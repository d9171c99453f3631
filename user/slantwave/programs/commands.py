"""Running a call as a command, between standard input and standard output."""

import os
import re
from functools import cached_property

from slantwave import rsf
from slantwave.common.errors import warn
from slantwave.programs.calls import Call
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.rsf.locations import is_idle, is_same_file, waiting_at

_OF_TRACES = re.compile(rb"\bdata_format=|\0{4}")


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

    def leave_input(self, key: str, remedy: str) -> None:
        # A Flow gives its first source as the input, and that may be a file of a parameter.
        named = self.given.take(*self.given.changed).values()
        if not any(isinstance(path, str) and is_same_file(0, path) for path in named):
            self._unread = (
                f"the traces on standard input are not read, since {key}= is given; {remedy}"
            )

    def output(self) -> rsf.Output:
        self.name_unread()
        return rsf.Output()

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
    job = _Command(Given(call.manual, values | ({"linear": True} if infers_linear else {})))
    job.presumes_linear = infers_linear and "mod" not in par
    rsf.show_progress(job.given.verb)
    call.work(job)
    job.name_unread()
