"""The commands of ``python -m slantwave``, each of which is loaded only when it is run."""

import importlib
import os
import re
import sys

from slantwave.common.errors import InputError
from slantwave.rsf.manual import Manual, command_manuals
from slantwave.rsf.runner import Run
from slantwave.rsf.words import shown

_INSTALLING = {
    "register": "Make the programs known to the Madagascar at RSFROOT: to Flow, CHECKPAR=y, sfdoc "
    "and m8r. It adds files of its own, and lists them. Run it again after an upgrade.",
    "unregister": "Remove the files that register added.",
}
"""The commands that take no parameters. Each of the others is a ``programs/<name>/main.py``."""


def main(arguments: list[str]) -> int:
    """Run one of the commands, and return the exit status."""
    manuals = {manual.program: manual for manual in command_manuals()}
    if arguments in ([], ["-h"], ["--help"]):
        print(_usage({name: manual.summary for name, manual in manuals.items()} | _INSTALLING))
        return 0
    name, *words = arguments
    try:
        if name in manuals:
            sys.argv[1:] = _as_parameters(manuals[name], words)
            importlib.import_module(f"slantwave.programs.{name}.main").main()
        elif name in _INSTALLING and words in (["-h"], ["--help"]):
            print(_usage({name: _INSTALLING[name]}))
        elif name in _INSTALLING and not words:
            for line in getattr(importlib.import_module("slantwave.installation.register"), name)():
                print(line, flush=True)
        else:
            raise InputError(
                f"{shown(' '.join(arguments))!r} is not a command; give {' or '.join(manuals)} "
                f"with its files, or {' or '.join(_INSTALLING)} alone"
            )
    except (InputError, OSError) as error:
        Run(name if name in manuals else "slantwave").say(error)
        return 1
    return 0


def _as_parameters(manual: Manual, words: list[str]) -> list[str]:
    """The ``words`` of a command line, with each of its files as the parameter that it fills."""
    if {"-h", "--help"} & {*words}:
        return ["--help"]
    operands, parameters = iter(manual.operands), []
    for word in words:
        if re.match(r"--|[\w-]+=", word) and not os.path.isfile(word):  # noqa: PTH113 (any length)
            parameters.append(word)
        elif operand := next(operands, None):
            parameters.append(f'{operand}="{word}"')
        else:
            raise InputError(
                f"{shown(word)!r} is a file too many, or a parameter with no key; "
                f"write {manual.synopsis}"
            )
    return parameters


def _usage(commands: dict[str, str]) -> str:
    from textwrap import fill

    entries = (
        fill(text, 96, initial_indent=f"{name:13}", subsequent_indent=" " * 13)
        for name, text in commands.items()
    )
    usage = f"usage: python -m slantwave {' | '.join(commands)}"
    return "\n".join([usage, "", *entries, "", "Give --help after a command for its manual."])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
