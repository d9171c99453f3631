"""A project under slantwave's own Python: its programs, and what it tells the gallery."""

import ast
import functools
import os
import re
import sys
import sysconfig
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from slantwave import rsf
from slantwave.book.building import vplot
from slantwave.book.contents import CONTENTS, Contents, Entry, as_json, load_claims
from slantwave.book.imports import files_behind, mains
from slantwave.common.errors import InputError
from slantwave.installation.flows import LAUNCHER, Flows, Step
from slantwave.installation.texts import python_of
from slantwave.rsf.manual import Manual

_LAUNCHING = ("-P", "-m", "slantwave.book.script")


class OwnFlows(Flows):
    """Runs this Python's programs, whether Madagascar knows them, knows others, or is missing."""

    def __init__(self, project: Any) -> None:
        super().__init__(project)
        self.captions: dict[str, str] = {}
        self.has_madagascar = hasattr(project, "bindir")
        python = python_of(Path(project.bindir, LAUNCHER)) if self.has_madagascar else None
        self.is_registered = Path(python or "").parent == Path(sys.executable).parent
        project["ENV"]["SLANTWAVE_PYTHON"] = sys.executable
        folders = sysconfig.get_path("scripts"), project["ENV"].get("PATH", os.defpath)
        project["ENV"]["PATH"] = os.pathsep.join(folders)
        if self.has_madagascar and not self.is_registered:  # it would take them from its own bin
            for name in mains():
                sys.modules["rsf.doc"].progs.pop(f"sf{name}", None)

    def command(self, flow: Any) -> Any:
        """``flow`` with our programs named in full, once their keys have been checked."""
        words = []
        for stage in map(str.split, re.split(r"(\||&&)", str(flow or ""))):
            if not stage or _name(stage[0]) != LAUNCHER:
                words += _prefixed(stage)
            elif self.is_registered:
                words += stage
            else:
                words += ['"$$SLANTWAVE_PYTHON"', *_LAUNCHING, *stage[1:]]
        return " ".join(words)

    def launcher(self) -> list[str]:
        """The launcher's module, under this Python."""
        return [sys.executable, *_LAUNCHING]

    def imports(self, names: list[str]) -> dict[str, list[str]]:
        """The source files behind each of ``names`` that is a script, or a program of ours."""
        return files_behind(names)

    def end(self, project: Any) -> None:
        """End the project. Without Madagascar, one that runs stock programs builds nothing."""
        programs = _programs(self.steps)
        stock = [name for name in programs if name.removeprefix("sf") not in mains()]
        self.finish([] if self.has_madagascar else stock)

    def finish(self, lacks: list[str]) -> None:
        """End the project with its contents, and nothing else if it ``lacks`` any programs."""
        project = self.project
        if not self.is_registered:  # rsf.proj lists only those that sfdoc knows
            project.coms[:] = _programs(self.steps)
        if lacks:
            print(f"Skipped, since it needs Madagascar's {', '.join(lacks)}")
            project.Default(None)
            self.steps, self.figures = [], {}
        self.close()
        results = [step.targets[0] for step in self.steps if step.targets[0].dir.path == "Fig"]
        figures = [self._entry(node) for node in results if node.suffix in (".pdf", ".vpl")]
        for node in (node for node in results if node.suffix == ".vpl"):
            picture = Path(str(node)).with_suffix(".png")
            self.job([picture], [node], vplot.converter(Path(str(node)), picture))
        recipe = ast.parse(Path("SConstruct").read_bytes())
        title = (ast.get_docstring(recipe) or Path.cwd().name).partition("\n")[0].removesuffix(".")
        claims = self.claims()

        def write() -> None:
            found = [claim for file in claims for claim in load_claims(Path(str(file)))]
            Path(CONTENTS).write_text(as_json(Contents(title, figures, found, lacks)), "utf-8")

        nodes = self.job([CONTENTS], [*claims, project.Value(repr((title, figures, lacks)))], write)
        project.Clean(nodes, "Fig")

    def claims(self) -> list[Any]:
        """The files of claims and findings, whether a script or a rule's function yields them."""
        files = [step.targets[0] for step in self.steps]
        return super().claims() + [f for f in files if re.fullmatch(r"Fig/claims\d+\.json", f.path)]

    def job(
        self, targets: Iterable[object], sources: Any, job: Callable[[], None], text: str = ""
    ) -> Any:
        """Build ``targets`` by calling ``job`` inside SCons, which prints any ``text``."""
        action = self.project.Action(_call_job, text.replace("$", "$$") or None)
        nodes = self.project.Command(list(map(str, targets)), sources, action, job=job)
        self.project.Default(nodes)
        return nodes

    def _entry(self, figure: Any) -> Entry:
        steps = self._recipe(figure)
        recipe = [self._typed(step) for step in steps]
        return Entry(figure.name, recipe, _programs(steps), self.captions.get(figure.name, ""))

    def _recipe(self, file: Any) -> list[Step]:
        """Every step that leads to ``file``, in an order that works."""
        step = next((step for step in self.steps if file in step.targets), None)
        earlier = [each for source in step.sources for each in self._recipe(source)] if step else []
        return list({id(each): each for each in [*earlier, step] if each}.values())

    def _typed(self, step: Step) -> str:
        """The step as one would type it."""
        if step.options.get("is_call"):
            return step.flow
        stages = [" ".join([_name(words[0]), *words[1:]]) for words in _stages(step)]
        reading = "< $SOURCE " if step.sources and step.options.get("stdin", 1) else ""
        writing = " > $TARGET" if step.options.get("stdout", 1) == 1 else ""
        text = reading + " | ".join(stages) + writing
        return str(self.project.subst(text, target=step.targets, source=step.sources))


@functools.cache
def adopt() -> OwnFlows:
    """The flows of this SCons: in ``rsf.proj`` if it can be imported, else in a plain project."""
    with suppress(ModuleNotFoundError):
        import_module("rsf.path").mkdir = _make_folder  # type: ignore[attr-defined]
    try:
        from rsf.proj import project
    except ModuleNotFoundError as error:
        if error.name not in ("rsf", "rsf.proj"):
            raise
        from slantwave.book.building.plain import PlainProject

        project = PlainProject()
    flows = getattr(project, "flows", None)
    return flows if isinstance(flows, OwnFlows) else OwnFlows(project)


def _make_folder(folder: str) -> str:
    """As ``rsf.path.mkdir``, which fails if another project makes their DATAPATH at that moment."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    return folder


def _call_job(target: Any, source: Any, env: Any) -> None:
    env["job"]()


def _stages(step: Step) -> list[list[str]]:
    stages = [] if step.options.get("is_call") else step.flow.split("|")
    return [stage.split() for stage in stages if stage.strip()]


def _unquoted(stage: list[str]) -> Iterator[tuple[int, str]]:
    """The words of a command with their places, less those within quotes, as in a title."""
    for index, word in enumerate(stage):
        if not any(" ".join(stage[:index]).count(mark) % 2 for mark in "\"'"):
            yield index, word


def _name(command: str) -> str:
    """A program's name in full. A word with a capital is one of ``rsf.proj``'s ways to combine."""
    if command.isalnum():
        return "vppen" if command[0].isupper() else f"sf{command.removeprefix('sf')}"
    return command


def _programs(steps: Iterable[Step]) -> list[str]:
    """The program of each stage, and any of ours that it runs, as a solver does."""
    ours = mains()
    names = [
        _name(word)
        for step in steps
        for stage in _stages(step)
        for index, word in _unquoted(stage)
        if word.removeprefix("sf") in ours or (index == 0 and word.isalnum())
    ]
    return [name for name in dict.fromkeys(names) if name != LAUNCHER]


def _prefixed(stage: list[str]) -> list[str]:
    """One command with ``sf`` before our program, which sfdoc may not know; its keys checked."""
    programs = mains()
    for index, word in _unquoted(stage):
        if (name := word.removeprefix("sf")) in programs:
            if index == 0:
                _check_parameters(programs[name], stage[1:])
            return [*stage[:index], f"sf{name}", *stage[index + 1 :]]
    return stage


def _check_parameters(main: Path, arguments: list[str]) -> None:
    manual = Manual.of(main)
    given = rsf.Par(word for word in arguments if re.match(r"(?!par=)[\w-]+=", word))
    if remarks := given.misspellings(manual.parameters):
        raise InputError(f"{manual.program}: {remarks[0]}")
