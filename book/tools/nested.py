"""Running a folder in an SCons of its own, as ``rsf.proj`` and ``rsf.tex`` need."""

import os
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

ADOPTION = "from slantwave.book.building.flows import adopt; adopt()"
"""What SCons reads before an SConstruct, so that the project runs this Python's programs."""


def run_project(folder: Path, arguments: Sequence[str], stand_in: Path) -> int:
    """Run a project with this Python's programs. ``rsf.proj`` is sought in ``stand_in`` last."""
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(stand_in.absolute())]))
    files = ["-f", "-", "-f", "SConstruct"]  # SCons reads standard input first
    return run_scons(folder, [*files, *arguments], {"PYTHONPATH": path}, text=ADOPTION)


def run_scons(
    folder: Path,
    arguments: Sequence[str],
    variables: Mapping[str, str],
    *,
    text: str = "",
    is_quiet: bool = False,
) -> int:
    """Pass on what SCons does in ``folder``, or if ``is_quiet`` only how it ended in failure.

    It has these ``variables`` in its environment, and ``text`` on its standard input.
    """
    command = [sys.executable, "-u", "-m", "SCons", "-Q", *arguments]
    with subprocess.Popen(
        command,
        cwd=folder,
        env={**os.environ, **variables},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    ) as process:
        if process.stdin:
            with process.stdin:
                process.stdin.write(text)
        lines: Iterable[str] = process.stdout or ()
        if is_quiet:
            kept = list(lines)
            errors = [
                k for k, line in enumerate(kept) if line.startswith("! ")
            ]  # as TeX marks them
            lines = (kept[errors[0] :][:12] if errors else kept[-12:]) if process.wait() else ()
        name = "/".join(folder.parts[2:] or folder.parts)
        for line in lines:
            if not line.endswith("is up to date.\n"):
                print(f"[{name}] {line}", end="", flush=True)
    return process.returncode
