"""Running a call as a command, between standard input and standard output."""

import os
from functools import cached_property

from slantwave import rsf
from slantwave.programs.calls import Call
from slantwave.programs.given import Given
from slantwave.programs.jobs import Job
from slantwave.rsf.locations import is_idle


class _Command(Job):
    """A job that streams its input and its output."""

    @property
    def is_at_terminal(self) -> bool:  # type: ignore[override]
        return os.isatty(1)

    def has(self, argument: str) -> bool:
        return argument == "data" and not is_idle(0)

    @cached_property
    def input(self) -> rsf.Input:
        return rsf.Input()

    def output(self) -> rsf.Output:
        return rsf.Output()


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
