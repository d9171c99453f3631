"""A program's work as a public function, whose keywords are the program's parameters."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import Any, Protocol, cast

from slantwave.common.errors import InputError
from slantwave.programs.given import Given, default_of
from slantwave.programs.jobs import Job
from slantwave.programs.results import Result
from slantwave.rsf.manual import PACKAGE, Manual
from slantwave.rsf.runner import called, show_progress
from slantwave.tables.columns import every_list_used


class Call(Protocol):
    """A function that does what a program does."""

    manual: Manual
    work: Callable[[Job], None]

    def __call__(self, data: Any = None, earth: Any = None, **parameters: Any) -> Result:
        """Run on ``data``, which stands for standard input."""


def call(work: Callable[[Job], None]) -> Call:
    """The function that does the ``work`` of the program that it is named after.

    The main's lines are the one home of each parameter's type, default and help.
    """
    manual = Manual.of(PACKAGE / f"M{work.__name__}.py")

    def whole_work(job: Job) -> None:
        with every_list_used(job.given.columns if "columns" in job.given else None):
            work(job)

    @functools.wraps(work, assigned=("__module__", "__name__", "__qualname__"))
    def function(data: Any = None, earth: Any = None, *more: Any, **parameters: Any) -> Result:
        if more:
            raise InputError("only the data and the earth go by position; name the rest, as vs=")
        survey = None if "survey" in manual.parameters else parameters.pop("survey", None)
        job = Job(Given(manual, parameters, earth), data, survey)
        with called(manual.program) as run:
            run.spare(manual, job.given.take(*job.given.changed))
            show_progress(job.given.verb)
            whole_work(job)
            return job.result()

    function.__doc__ = f"{inspect.getdoc(work)}\n\n{_keywords(manual)}"
    vars(function).update(manual=manual, work=whole_work, __signature__=_signature(manual))
    return cast(Call, function)


def _signature(manual: Manual) -> inspect.Signature:
    """One that lists every parameter, so that an editor can complete them."""
    kind = inspect.Parameter
    first = [kind(name, kind.POSITIONAL_OR_KEYWORD, default=None) for name in ("data", "earth")]
    named = [
        kind(name, kind.KEYWORD_ONLY, default=default_of(entry))
        for name, entry in sorted(manual.parameters.items())
    ]
    return inspect.Signature([*first, *named, kind("axes", kind.VAR_KEYWORD)])


def _keywords(manual: Manual) -> str:
    entries = (
        f"{name}\n" + textwrap.indent(f"{entry.choices} {entry.help}".strip(), "    ")
        for name, entry in manual.parameters.items()
    )
    others = (f"{alias}\n    another name for {name}" for alias, name in manual.aliases.items())
    return "\n".join(["Other Parameters", "----------------", *entries, *others])
