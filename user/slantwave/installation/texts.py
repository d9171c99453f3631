"""The two kinds of file that Madagascar needs: a command for each program, and their manuals."""

from __future__ import annotations

import hashlib
import re
import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from slantwave.rsf.manual import Manual

_PACKAGE = Path(__file__).parents[1]

LAUNCHER = "sfslantpy"
"""The command that runs a project's script under slantwave's Python."""

# rsf.proj gives a Flow its own PATH and Madagascar's PYTHONPATH, so a command names its own Python
# and that Python's paths. The working folder is taken off the path, where -c would put it.
_COMMAND = """\
#!/bin/sh
{signature}
# slantwave {version}, source {checksum}. SCons reruns a Flow when this line changes.
python={python}
if [ ! -x "$python" ]; then
    printf '%s\\n' "{program}: its Python, $python, has been moved or removed; {remedy}" >&2
    exit 1
fi
{variables} exec "$python" -c '
import sys
sys.path[:] = filter(None, sys.path)
del sys.argv[0]
try:
    if sys.version_info < (3, 11):
        raise ImportError("it is older than 3.11")
    from slantwave.{module} import main
except ImportError as error:
    cause = " ".join(str(error).split())[:200]
    sys.exit("{program}: %s cannot run it (%s); {remedy}" % (sys.executable, cause))
from slantwave import __version__
if __version__ != "{version}":
    sys.stderr.write(
        "{program}: warning: Madagascar knows slantwave {version}, but this is %s; {remedy}\\n"
        % __version__
    )
main()
' "$0" "$@"
"""

_MANUALS = """\
import rsf.doc


def _describe(name, source, summary, synopsis, description, parameters):
    program = rsf.doc.rsfprog(name, source, summary)
    program.synopsis(synopsis, description)
    program.version({version!r})
    for key, kind, default, choices, text in parameters:
        program.par(key, rsf.doc.rsfpar(kind, default, choices, text))
    rsf.doc.progs.setdefault(name, program)
    return program


_describe(
    {launcher!r},
    "user/slantwave/book/script.py",
    "Call a function of a Python script on RSF files, to make data, a figure or claims.",
    "{launcher} module.function [files] [key=value ...] [-o files] > output",
    "Run it with no arguments for its rules.",
    [],
).check = lambda word: 0  # its keys are those of the function
"""

_FLOWS = """\
import importlib.util
import os
import sys

if "SCons.Script" in sys.modules and os.path.isfile({path!a}):
    _spec = importlib.util.spec_from_file_location("slantwave_flows", {path!a})
    _flows = sys.modules[_spec.name] = importlib.util.module_from_spec(_spec)
    _spec.loader.exec_module(_flows)
    _flows.install()
"""


class Installer(NamedTuple):
    """A way to install: the line that marks its files, and what mends them. Both are plain text."""

    signature: str
    remedy: str


REGISTER = Installer(
    "# Written by python -m slantwave register, and removed by unregister.",
    "run python -m slantwave register again, with a Python that has slantwave",
)
BUILD = Installer(
    "# Written by the build of Madagascar, from user/slantwave.",
    "run scons install in RSFSRC again, with SLANTWAVE_PYTHON= naming a Python 3.11 or later; "
    "it lists any packages to install",
)


def commands(
    manuals: Iterable[Manual], installer: Installer, python: str, variables: Mapping[str, str]
) -> dict[str, str]:
    """Shell scripts that run the programs and the launcher under ``python`` and ``variables``."""
    source = b"".join(file.read_bytes() for file in sorted(_PACKAGE.rglob("*.py")))
    shared = {
        **installer._asdict(),
        "version": _version(),
        "checksum": hashlib.sha256(source).hexdigest()[:12],
        "python": shlex.quote(python),
        "variables": " ".join(f"{name}={shlex.quote(text)}" for name, text in variables.items()),
    }
    modules = {**{manual.program: manual.module for manual in manuals}, LAUNCHER: "book.script"}
    return {
        program: _COMMAND.format(program=program, module=module, **shared)
        for program, module in modules.items()
    }


def python_of(command: Path) -> str | None:
    """The Python that an installed ``command`` runs under, if it is one of `commands`."""
    try:
        found = re.search(r"^python=(.+)$", command.read_text("utf-8"), re.MULTILINE)
        return shlex.split(found[1])[0] if found else None
    except (OSError, ValueError):
        return None


def self_documentation(manuals: Iterable[Manual], package: Path) -> str:
    """A module that enters the programs in ``rsf.doc.progs``, unless their names are taken.

    That table is how ``Flow``, ``CHECKPAR=y``, ``sfdoc`` and ``m8r`` know a program. Under SCons
    the module also installs the `flows` of the slantwave that is in the folder ``package``.
    """
    text = _MANUALS.format(version=f"slantwave {_version()}", launcher=LAUNCHER)
    for manual in manuals:
        source = f"user/slantwave/{manual.module}.py"
        about = manual.program, source, manual.summary, manual.long_synopsis, manual.description
        text += "_describe(\n" + "".join(f"    {part!a},\n" for part in about) + "    [\n"
        for entry in manual.parameters.values():
            row = entry.name, entry.kind, entry.default or "", entry.choices, entry.explanation
            text += f"        {row!a},\n"
        for alias, name in manual.aliases.items():
            entry = manual.parameters[name]
            row = alias, entry.kind, "", entry.choices, f"another name for {name}=: {entry.help}"
            text += f"        {row!a},\n"
        text += "    ],\n)\n"
    return text + _FLOWS.format(path=str(package / "installation" / "flows.py"))


def _version() -> str:
    source = (_PACKAGE / "__init__.py").read_text("utf-8")
    return str(re.findall(r'^__version__ = "(.+)"', source, re.MULTILINE)[0])
