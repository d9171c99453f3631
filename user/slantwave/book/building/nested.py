"""Running a folder in an SCons of its own, as ``rsf.proj`` and ``rsf.tex`` need."""

import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path


def run_scons(folder: Path, arguments: Sequence[str], *, is_quiet: bool = False) -> int:
    """Pass on what SCons does in ``folder``, or if ``is_quiet`` only how it ended in failure."""
    command = [sys.executable, "-u", "-m", "SCons", "-Q", *arguments]
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    ) as process:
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
