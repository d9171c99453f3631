"""What a project in Madagascar's ``rsf.proj`` needs of its SCons, to run slantwave's commands.

``rsf.proj`` hides most of the environment from a Flow, does not know which files a script reads,
and passes any PDF result as unchanged. `install` mends these through an SCons tool, so that no
SConstruct has to. A project that runs no script gains only the variables.
"""

from __future__ import annotations

import json
import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

LAUNCHER = "sfslantpy"

_SCRIPT = re.compile(r"\b(?:sf)?slantpy\s+([\w./-]+)\.\w+")
_PASSED_ON = re.compile(r"NUMBA_\w+|SLANTWAVE_\w+|MPLCONFIGDIR|XDG_CACHE_HOME|TMPDIR")


class Step(NamedTuple):
    """One Flow: its SCons nodes, its text as the SConstruct gives it, and its options."""

    targets: Any
    flow: str
    options: dict[str, Any]

    @property
    def sources(self) -> list[Any]:
        """The files that it reads, less the programs that ``rsf.proj`` counts among them."""
        return [node for node in self.targets[0].sources if "." in node.name]

    @property
    def scripts(self) -> list[str]:
        """The Python files that it runs."""
        return [f"{name}.py" for name in _SCRIPT.findall(self.flow)]

    @property
    def words(self) -> list[str]:
        """Its words, less any ``sf``. The names of its programs are among them."""
        return re.findall(r"(?:^|(?<=[\s|]))(?:sf)?(\w+)(?=[\s|]|$)", self.flow)


class Flows:
    """Takes the calls of a ``project``'s Flow and End, and passes them on."""

    def __init__(self, project: Any) -> None:
        self.project = project
        self.steps: list[Step] = []
        self.figures: dict[str, list[str]] = {}
        """The RSF files behind each figure that a script draws, by its name."""
        project.flows = self
        project.AddMethod(self.flow, "Flow")
        project.AddMethod(self.end, "End")

    def flow(self, project: Any, target: Any, source: Any, flow: Any, *more: Any, **kw: Any) -> Any:
        """Declare a Flow. A figure has two more targets: its PNG, and the record of its curves."""
        _pass_variables(project)
        text = str(flow)
        is_drawn = kw.get("suffix") == ".pdf" and _SCRIPT.search(text.rpartition("|")[2])
        figure = re.fullmatch(r"Fig/(\S+?)(\.pdf)?", str(target)) if is_drawn else None
        if figure:
            target = [f"Fig/{figure[1]}.{kind}" for kind in ("pdf", "png", "npz")]
        nodes = type(project).Flow(project, target, source, self.command(flow), *more, **kw)
        if not nodes:  # it was split, and each part has come through here
            return nodes
        self.steps.append(Step(nodes, text, kw))
        if not figure:
            return nodes
        self.figures[figure[1]] = [str(n) for n in self.steps[-1].sources if n.suffix == ".rsf"]
        return nodes[:1]

    def end(self, project: Any) -> None:
        """End the project. One that runs no script is left to ``rsf.proj``."""
        if any(step.scripts for step in self.steps):
            self.close()
        else:
            type(project).End(project)

    def close(self) -> None:
        """End the project, with what its steps import, and ``claims``, ``lock`` and ``test``."""
        project = self.project
        blind = {f".test_{name}" for name in self.figures}  # these would pass any PDF
        project.test[:] = [test for test in project.test if str(test[0]) not in blind]
        type(project).End(project)
        self._watch_imports()
        project.Clean([step.targets for step in self.steps], "__pycache__")
        project.Alias("claims", self.claims())
        for name in self.figures:
            locking = self._visit("lock", f".lock_{name}", [name])
            project.Requires([f for f in project.lock if Path(f).name == f"{name}.pdf"], locking)
            project.Alias(["lock", f"{name}.lock"], locking)
            project.Alias(f"{name}.test", self._visit("test", f".tested_{name}", [name]))
        project.Alias("lock", [*project.lock, ".rsfproj"])
        project.Alias("test", [self._visit("test", ".tested", list(self.figures)), *project.test])

    def claims(self) -> list[Any]:
        """The files in which scripts record claims and findings."""
        files = [step.targets[0] for step in self.steps if step.scripts]
        return [file for file in files if file.suffix == ".tex"]

    def command(self, flow: Any) -> Any:
        """The text that runs ``flow``."""
        return flow

    def launcher(self) -> list[str]:
        """The command that runs scripts, and that answers for slantwave's Python."""
        return [str(Path(self.project.bindir, LAUNCHER))]

    def imports(self, names: list[str]) -> dict[str, list[str]]:
        """The source files behind each of ``names`` that is a script, or a program of ours."""
        asked = subprocess.run([*self.launcher(), "--imports", *names], stdout=subprocess.PIPE)
        return dict(json.loads(asked.stdout)) if asked.returncode == 0 else {}

    def _watch_imports(self) -> None:
        names = [[*step.scripts, *step.words] for step in self.steps]
        files = self.imports(sorted({name for each in names for name in each}))
        for step, each in zip(self.steps, names):  # noqa: B905 (Python 3.7)
            read = {file for name in each for file in files.get(name, ())}
            self.project.Depends(step.targets, sorted(read))

    def _visit(self, goal: str, target: str, names: list[str]) -> Any:
        """A step that always runs, and that locks or tests the figures of these ``names``."""
        from SCons.Script import ARGUMENTS

        project = self.project
        figures = json.dumps({name: self.figures[name] for name in names})
        arguments = [project.figdir, ARGUMENTS.get("TOLERANCE", ""), figures]

        def run(target: Any, source: Any, env: Any) -> int:
            return subprocess.call([*self.launcher(), f"--{goal}", *arguments])

        files = [f"Fig/{name}.{kind}" for name in names for kind in ("pdf", "npz")]
        return project.AlwaysBuild(project.Command(target, files, project.Action(run, None)))


def _pass_variables(project: Any) -> None:
    """Give them to local steps and to remote ones. A tool is too early: ``rsf.proj`` resets ENV."""
    for name, text in os.environ.items():
        if _PASSED_ON.fullmatch(name) and name not in project["ENV"]:
            project["ENV"][name] = text
            project.environ += f" {name}={shlex.quote(text)}"


def install() -> None:
    """Have SCons give `Flows` to the project that ``rsf.proj`` is about to make."""
    from SCons.Defaults import ConstructionEnvironment

    def tool(env: Any) -> None:
        if type(env).__module__ == "rsf.proj":
            Flows(env)

    ConstructionEnvironment["TOOLS"] = [*ConstructionEnvironment.get("TOOLS", ["default"]), tool]
