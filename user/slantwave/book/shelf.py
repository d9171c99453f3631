"""The whole book: each project in an SCons of its own, as ``rsf.proj`` needs, then the gallery."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from slantwave.book import gallery
from slantwave.book.contents import CONTENTS
from slantwave.book.imports import sources_of
from slantwave.common.threads import thread_count


def build_book(folder: str) -> None:
    """Declare the top-level targets. ``-c``, ``lock`` and ``KEY=value`` go to every project."""
    from SCons import Script

    env = Script.DefaultEnvironment(tools=[])
    projects = sorted(recipe.parent for recipe in Path(folder).glob("*/*/*/SConstruct"))
    variables = [f"{key}={value}" for key, value in Script.ARGLIST]
    Script.SetOption("num_jobs", thread_count())

    def delegate(target: Any, source: Any, env: Any) -> int:
        return _scons(env["project"], [*variables, *env["goals"]])

    def visit(project: Path, target: str, *goals: str) -> Any:
        action = env.Action(delegate, None)
        return env.AlwaysBuild(env.Command(target, [], action, project=project, goals=goals))

    contents = [visit(project, str(project / CONTENTS)) for project in projects]
    env.Precious(contents)  # each belongs to its project's own SCons
    for project, built in zip(projects, contents, strict=True):
        locked = visit(project, str(project / ".locked"), "lock")
        env.Depends(locked, built)
        env.Alias("lock", locked)

    def publish(target: Any, source: Any, env: Any) -> None:
        gallery.write(Path(str(target[0])), projects)

    name = f"{folder}/index.html"
    page = env.Command(name, contents, env.Action(publish, f"Wrote {name}"))
    env.Depends(page, list(map(str, [gallery.STYLE, *sources_of(Path(gallery.__file__))])))
    env.Default(page)

    if env.GetOption("clean") and not env.GetOption("no_exec"):
        for project in projects:
            _scons(project, [*variables, "-c"])


def _scons(project: Path, arguments: Sequence[str]) -> int:
    """Run SCons in ``project`` and pass on what it does, but not what it finds up to date."""
    command = [sys.executable, "-u", "-m", "SCons", "-Q", *arguments]
    with subprocess.Popen(
        command, cwd=project, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    ) as process:
        for line in process.stdout or ():
            if not line.endswith("is up to date.\n"):
                print(f"[{project.parent.name}/{project.name}] {line}", end="", flush=True)
    return process.returncode
