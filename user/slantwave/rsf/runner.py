"""The life of a program: its manual, its messages, its exit status, and all-or-nothing output."""

import ctypes
import errno
import functools
import gc
import logging
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn, Protocol

from slantwave import __version__
from slantwave.common.errors import InputError, SlantwaveWarning
from slantwave.common.machine import progress
from slantwave.common.machine.cores import limit_blas
from slantwave.common.machine.ledger import Ledger
from slantwave.rsf.header import Header
from slantwave.rsf.locations import files_named, is_idle, is_regular, waiting_at
from slantwave.rsf.manual import Manual
from slantwave.rsf.parameters import MissingParameterError, Par

_STOPPING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_BY_SIGNAL = 128
"""A shell's status for a program that a signal ended is this plus the signal's number."""

_OBJECTS_BETWEEN_SWEEPS = 20_000
"""Loading the compiler makes many objects and no garbage, so Python's own 700 wastes time."""

_MALLOC_OPTIONS = {-3: 32 << 20, -1: 64 << 20, -8: 1}
"""M_MMAP_THRESHOLD and M_TRIM_THRESHOLD in bytes, at the most that the library itself would set;
and M_ARENA_MAX, since a block that one thread frees should serve the next."""

_WORDS = ("unit", "horizon")
"""Parameters of free text, which an output may well be named after."""


class Pending(Protocol):
    """An output, which its run finishes if it succeeds and abandons if not."""

    @property
    def is_standard_output(self) -> bool:
        """Whether it goes to standard output."""

    def finish(self) -> None:
        """Complete the file."""

    def abandon(self) -> None:
        """Take back what can be taken back."""


class DryRunComplete(BaseException):
    """Under ``--dryrun=y``, the header has been written and there is no more to do."""


class _Stopped(BaseException):
    """A signal, whose number is the argument, asked the program to stop."""


@dataclass
class Run:
    """What the files of a running program share."""

    program: str
    par: Par = field(default_factory=lambda: Par(()))
    history: Header | None = None
    ledger: Ledger = field(default_factory=Ledger)
    writers: list[Pending] = field(default_factory=list)
    misspellings: list[str] = field(default_factory=list)

    def say(self, message: object) -> None:
        """Print one line on standard error, whatever the user's text in it holds."""
        line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(message))
        with suppress(OSError, AttributeError):
            sys.stderr.write(f"{self.program}: {line}\n")
            sys.stderr.flush()

    def spare(self, manual: Manual, values: Mapping[str, object]) -> None:
        """Keep the outputs off every file that these parameters name, opened or not."""
        for key, value in values.items():
            if not manual.parameters[key].choices and key not in _WORDS:
                self.ledger.enter_named(key, files_named(value))

    def report_misspellings(self) -> None:
        """Warn of unknown parameters. Until output starts they wait, to join a refusal's line."""
        while self.misspellings:
            self.say(f"warning: {self.misspellings.pop(0)}")


current: ContextVar[Run] = ContextVar("run")


def show_progress(verb: bool | None) -> None:
    """Show progress if ``verb`` says so or, when it is None, for long work at a terminal."""
    is_shown = verb or (verb is None and os.isatty(2))
    progress.enable(current.get().program if is_shown else None, delay=0.0 if verb else 1.0)


def program(main: Callable[[Par], None]) -> Callable[[], NoReturn]:
    """Make ``main`` a command, which has its process to itself and ends it."""

    @functools.wraps(main)
    def command() -> NoReturn:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, signal.SIG_DFL)  # to end by it, with no traceback
        tune_memory()
        limit_blas()
        # Leave at once: a failed run's threads may be deep in a kernel, and unloading the
        # compiler takes a tenth of a second.
        os._exit(execute(main, sys.argv[1:]))

    return command


def execute(main: Callable[[Par], None], arguments: list[str]) -> int:
    """Run ``main`` on descriptors 0, 1 and 2, and return its exit status.

    Its outputs are completed if it returns and withdrawn if not. The process is left as it was
    found, and is then given any signal that stopped the run.
    """
    manual = Manual.of(Path(main.__code__.co_filename))
    if arguments in (["-h"], ["--help"]) or (not arguments and is_idle(0)):
        print(manual, flush=True)
        return 0
    if arguments == ["--version"]:
        print(f"{manual.program} (slantwave) {__version__}", flush=True)
        return 0
    with _as_current(Run(manual.program)) as run:
        with _routing_messages(run), _catching_signals():
            status = _run(run, main, manual, arguments)
        if status > _BY_SIGNAL:
            signal.raise_signal(status - _BY_SIGNAL)
    return status


@contextmanager
def called(program: str) -> Iterator[Run]:
    """The run of a call from Python, whose files are completed or withdrawn as a program's are."""
    with _as_current(Run(program)) as run:
        try:
            yield run
            for writer in run.writers:
                writer.finish()
        except BaseException:
            for writer in run.writers:
                writer.abandon()
            raise


def tune_memory() -> None:
    """Collect garbage seldom, and have the GNU C library reuse what arrays free.

    Fresh pages are slow to come by. Both settings last as long as the process.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
    with suppress(AttributeError, OSError):
        for option, size in _MALLOC_OPTIONS.items():
            ctypes.CDLL(None).mallopt(option, size)


def _run(run: Run, main: Callable[[Par], None], manual: Manual, arguments: list[str]) -> int:
    try:
        run.ledger.enter_standard_output()
        run.par = Par(arguments)
        run.misspellings = run.par.misspellings(manual.parameters)
        has_grid = not is_idle(0) and is_regular(0) and b"n1=" in waiting_at(0)
        run.misspellings += run.par.take_aliases(manual.aliases, has_grid)
        texts = (key for key, entry in manual.parameters.items() if entry.kind == "string")
        run.spare(manual, {key: run.par.string(key, None) for key in texts})
        main(run.par)
        run.ledger.require_spared()
        # Standard output goes last: whoever waits for it may then rely on the other files.
        for writer in sorted(run.writers, key=lambda writer: writer.is_standard_output):
            with suppress(BrokenPipeError):  # the work is done, and its reader had all it wanted
                writer.finish()
    except DryRunComplete:
        _abandon([writer for writer in run.writers if not writer.is_standard_output])
    except BaseException as error:
        _abandon(run.writers)
        return _report(run, manual, error)
    return 0


def _abandon(writers: list[Pending]) -> None:
    for number in _STOPPING_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    for writer in writers:
        writer.abandon()


@contextmanager
def _as_current(run: Run) -> Iterator[Run]:
    token = current.set(run)
    try:
        with run.ledger.kept():
            yield run
    finally:
        current.reset(token)
        run.writers.clear()  # they refer to the run, and that cycle would keep their files open
        progress.enable(None, delay=0.0)


@contextmanager
def _catching_signals() -> Iterator[None]:
    """Turn the signals that would end the process into exceptions, so that it can tidy up."""

    def stop(number: int, _frame: object) -> NoReturn:
        raise _Stopped(number)

    before = {number: signal.getsignal(number) for number in (signal.SIGPIPE, *_STOPPING_SIGNALS)}
    try:
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
        for number in _STOPPING_SIGNALS:
            if before[number] != signal.SIG_IGN:  # as under nohup
                signal.signal(number, stop)
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def _routing_messages(run: Run) -> Iterator[None]:
    """Send the library's warnings and notices to standard error, a line each."""

    class Notices(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            run.say(record.getMessage())

    logger = logging.getLogger("slantwave")
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(notices := Notices())
    try:
        with warnings.catch_warnings():
            if not sys.warnoptions:
                warnings.simplefilter("ignore")
            warnings.simplefilter("once", SlantwaveWarning)
            warnings.showwarning = lambda message, *_, **__: run.say(f"warning: {message}")
            yield
    finally:
        logger.removeHandler(notices)
        logger.setLevel(level)


def _report(run: Run, manual: Manual, error: BaseException) -> int:
    """Say why the run failed, and return its exit status."""
    if isinstance(error, BrokenPipeError):
        return _BY_SIGNAL + signal.SIGPIPE
    if isinstance(error, _Stopped):
        run.say("interrupted; the output was not completed")
        return _BY_SIGNAL + int(error.args[0])
    if os.environ.get("SLANTWAVE_TRACEBACK"):
        sys.excepthook(type(error), error, error.__traceback__)
    run.say(_explain(error, manual) + "".join(f" ({remark})" for remark in run.misspellings))
    return 1


def _explain(error: BaseException, manual: Manual) -> str:
    if isinstance(error, MissingParameterError) and error.key in manual.parameters:
        missing = manual.parameters[error.key]
        return f"{missing.key} is missing; give it: {missing.help}"
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, ModuleNotFoundError) and error.name and "." not in error.name:
        return f"{sys.executable} lacks {error.name}; install that package with its pip"
    if isinstance(error, MemoryError):
        return "out of memory; work on a smaller grid, or on part of the input at a time"
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return f"the output cannot be written ({error.strerror}); free some space, or set datapath="
    if isinstance(error, OSError):
        return f"{error}; check the files and their permissions"
    return (
        f"internal error ({type(error).__name__}: {error}); "
        "please report it, with the output of a run under SLANTWAVE_TRACEBACK=1"
    )
