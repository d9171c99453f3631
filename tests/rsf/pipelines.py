"""Plain pipelines of our programs, run in this process, which spares each its start-up.

A program has real files and pipes as its descriptors 0, 1 and 2. The programs of a pipeline take
turns, from left to right, and its status is that which bash gives under ``pipefail``.
"""

import importlib
import inspect
import os
import re
import shlex
import signal
import threading
from collections import deque
from contextlib import ExitStack, chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import CompletedProcess
from unittest import mock

from slantwave.rsf.manual import manuals
from slantwave.rsf.runner import execute

# All are imported before any test runs, since Hypothesis draws on the constants of loaded modules.
MAINS = {
    manual.program: inspect.unwrap(importlib.import_module(f"slantwave.{manual.module}").main)
    for manual in manuals()
}

_OPERATORS = {"(", ")", "|", "<", ">"}
_TOKEN = re.compile(r"""[()|<>]|(?:[\w@%+=:,./-]|'[^']*'|"[^"$`\\]*")+""")
_LOOKS_PLAIN_BUT_IS_NOT = re.compile(r"\(\(|(?<![\w=.])\d+[<>]|/dev/(?!null)|/proc/")
"""Arithmetic, numbered descriptors, and files that depend on which process opens them."""

_PIPE_BYTES = 1 << 16
"""What a pipe of Linux's holds."""


@dataclass
class Stage:
    """A program's ``words``, or a ``group`` of stages in parentheses, with its redirections."""

    words: list[str] = field(default_factory=list)
    group: list["Stage"] = field(default_factory=list)
    redirections: list[tuple[str, str]] = field(default_factory=list)


def parse(command):
    """The stages of ``command``, or None if it needs a real shell."""
    if _TOKEN.sub("", command).strip(" ") or _LOOKS_PLAIN_BUT_IS_NOT.search(command):
        return None
    tokens = deque([*_TOKEN.findall(command), ")"])
    with suppress(ValueError, IndexError):  # the second, where a word or a parenthesis is missing
        stages = _parse_group(tokens)
        return None if tokens else stages
    return None


def _parse_group(tokens):
    """Take the stages, and the parenthesis that closes them, from the left of ``tokens``."""
    stages = [Stage()]
    while (token := tokens.popleft()) != ")":
        stage = stages[-1]
        if token == "|":
            stages.append(Stage())
        elif token == "(" and stage == Stage():
            stage.group = _parse_group(tokens)
        elif token in ("<", ">"):
            stage.redirections.append((token, _word(tokens.popleft())))
        else:
            stage.words.append(_word(token))
    for stage in stages:
        is_ours = not stage.words if stage.group else stage.words[0] in MAINS
        if not is_ours:
            raise ValueError(f"{stage.words} is not one of our programs")
    return stages


def _word(token):
    if token in _OPERATORS:
        raise ValueError(f"{token} is out of place")
    return shlex.split(token)[0]


def run(stages, folder, environment):
    """Run the ``stages`` in ``folder``, and return what `subprocess.run` would."""
    with (
        chdir(folder),
        mock.patch.dict(os.environ, environment, clear=True),
        Path(os.devnull).open("rb") as nothing,
        _pipe() as (output, printed),
        _pipe() as (errors, said),
    ):
        with output, errors:
            status = _run_group(stages, nothing, output, errors)
        return CompletedProcess(stages, status, printed.read(), said.read())


def _run_group(stages, source, sink, errors):
    first, *others = stages
    if not others:
        return _run_stage(first, source, sink, errors)
    with _pipe() as (inlet, outlet):
        with inlet:
            status = _run_stage(first, source, inlet, errors)
        later = _run_group(others, outlet, sink, errors)
        unread = outlet.buffer.read()
    if len(unread) > _PIPE_BYTES:  # a real writer would have found its reader gone
        status = 128 + signal.SIGPIPE
    return later or status


def _run_stage(stage, source, sink, errors):
    with ExitStack() as stack:
        ends = {"<": source, ">": sink}
        for way, name in stage.redirections:
            try:
                ends[way] = stack.enter_context(Path(name).open("rb" if way == "<" else "wb"))
            except OSError as error:
                print(f"bash: {name}: {error.strerror}", file=errors, flush=True)
                return 1
        if stage.group:
            return _run_group(stage.group, *ends.values(), errors)
        program, *arguments = stage.words
        with _as_standard(*ends.values(), errors):
            return execute(MAINS[program], arguments)


@contextmanager
def _as_standard(*files):
    """Make three ``files`` the standard input, output and error, of the system and of Python."""
    with ExitStack() as stack:
        for number, file in enumerate(files):
            stack.callback(os.close, saved := os.dup(number))
            stack.callback(os.dup2, saved, number)
            os.dup2(file.fileno(), number)
        for number, redirect in (1, redirect_stdout), (2, redirect_stderr):
            text = os.fdopen(number, "w", 1, "utf-8", "backslashreplace", closefd=False)
            stack.enter_context(redirect(stack.enter_context(text)))
        yield


@contextmanager
def _pipe():
    """The inlet and outlet of a pipe that holds any amount, and gives it once its inlet closes."""
    (source, inlet), (outlet, sink) = os.pipe(), os.pipe()

    def relay():
        with (
            suppress(BrokenPipeError),
            os.fdopen(source, "rb") as reader,
            os.fdopen(sink, "wb") as writer,
        ):
            writer.write(reader.read())

    (thread := threading.Thread(target=relay)).start()
    try:
        with (
            os.fdopen(inlet, "w") as writer,
            os.fdopen(outlet, encoding="utf-8", errors="replace") as reader,
        ):
            yield writer, reader
    finally:
        thread.join()
