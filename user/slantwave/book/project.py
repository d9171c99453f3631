"""The rules of one project of the book."""

import ast
import functools
import inspect
import re
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from slantwave import rsf
from slantwave.book.building import engines, goals
from slantwave.book.building.locks import Drawing
from slantwave.book.contents import CONTENTS, Claim, Contents, Entry, Finding, load_claims, save
from slantwave.book.imports import PACKAGE, mains, sources_of
from slantwave.common.errors import InputError
from slantwave.rsf.manual import Manual

Names: TypeAlias = str | Sequence[str] | None
"""Files, as a list or separated by spaces. A name with no dot means name.rsf."""

_STYLE = [PACKAGE / "book" / name for name in ("style.py", "book.mplstyle", "building/locks.py")]
_drawing = threading.Lock()  # Matplotlib's settings are global


@dataclass(frozen=True)
class _Step:
    sources: list[str]
    text: str
    programs: Sequence[str] = ()


@dataclass
class _Project:
    engine: engines.Engine = field(default_factory=engines.choose)
    steps: dict[str, _Step] = field(default_factory=dict)
    captions: dict[str, str] = field(default_factory=dict)
    drawings: list[Drawing] = field(default_factory=list)
    claim_files: list[str] = field(default_factory=list)

    def add_job(
        self, targets: list[str], sources: list[str], job: Callable[[], None], text: str | None
    ) -> Any:
        """Build ``targets`` by calling ``job`` inside SCons, which prints ``text``."""
        env = self.engine.env
        action = env.Action(_call_job, text and text.replace("$", "$$"))
        nodes = env.Command(targets, sources, action, job=job)
        env.Default(nodes)
        return nodes

    def add_call(
        self,
        targets: list[str],
        sources: Names,
        function: Callable[..., Any],
        parameters: dict[str, Any],
        store: Callable[[Callable[[], Any]], None],
    ) -> Any:
        """Build ``targets`` from ``function(*cubes, **parameters)``, which ``store`` calls."""
        files = _files(sources)
        arguments = [*files, *(f"{key}={value!r}" for key, value in parameters.items())]
        call = f"{function.__module__}.{function.__name__}({', '.join(arguments)})"
        text = f"{call} -> {' '.join(name for name in targets if not name.endswith('.npz'))}"
        nodes = self.add_job(
            targets,
            files,
            lambda: store(lambda: function(*map(rsf.read, files), **parameters)),
            text,
        )
        code = sources_of(Path(inspect.getfile(function)).absolute())
        self.engine.env.Depends(nodes, [self.engine.env.Value(text), *map(str, code)])
        self.steps |= dict.fromkeys(targets, _Step(files, text))
        return nodes

    def recipe(self, target: str) -> list[_Step]:
        """Every step that leads to ``target``, in an order that works."""
        if target not in self.steps:
            return []
        step = self.steps[target]
        earlier = [each for source in step.sources for each in self.recipe(source)]
        return list({each.text: each for each in [*earlier, step]}.values())


_project = functools.cache(_Project)


def Flow(target: Names, source: Names, command: str, **options: Any) -> None:
    """Run a pipeline of programs, as ``rsf.proj.Flow`` does and with its options.

    The first source is standard input and the first target standard output. The others are
    ``${SOURCES[1]}``, ``${TARGETS[1]}`` and so on.
    """
    project, targets, sources = _project(), _files(target), _files(source)
    stages = [_prefixed(stage.split()) for stage in command.split("|")]
    command = " | ".join(map(" ".join, stages))
    made = project.engine.flow(targets, sources, command, **options)
    used = [main for name, main in mains().items() if f"sf{name}" in command.split()]
    project.engine.env.Depends(made, [str(file) for main in used for file in sources_of(main)])
    step = _Step(sources, _typed(command, targets, sources, options), _programs(stages))
    project.steps |= dict.fromkeys(targets, step)


def Make(target: Names, source: Names, function: Callable[..., Any], /, **parameters: Any) -> None:
    """Write the cube that ``function(*cubes, **parameters)`` returns, or one for each target."""
    targets = _files(target)

    def store(call: Callable[[], Any]) -> None:
        made = call()
        for name, cube in zip(targets, [made] if isinstance(made, rsf.Cube) else made, strict=True):
            double = cube.keys.get("double") == "y"
            rsf.write(name, cube.data, cube.axes, cube.keys, double=double, packed=True)

    _project().add_call(targets, source, function, parameters, store)


def Figure(
    name: str, source: Names, draw: Callable[..., Any], caption: str, /, **parameters: Any
) -> None:
    """Save the Matplotlib figure of ``draw(*cubes, **parameters)`` as Fig/name.pdf and .png."""
    project, drawing = _project(), Drawing(name, _files(source))

    def store(call: Callable[[], Any]) -> None:
        from slantwave.book import style

        with _drawing:
            drawing.note(style.draw_and_save(call, drawing.targets[:2]))

    nodes = project.add_call(drawing.targets, source, draw, parameters, store)
    project.engine.env.Depends(nodes, list(map(str, _STYLE)))
    project.engine.result(name, goals.add_lock(project.engine, drawing))
    project.drawings.append(drawing)
    project.captions[name] = " ".join(caption.split())


def Claims(
    source: Names, check: Callable[..., Iterable[Claim | Finding]], /, **parameters: Any
) -> None:
    """Record what ``check(*cubes, **parameters)`` yields; ``scons claims`` builds just these."""
    project = _project()
    target = f"Fig/claims{len(project.claim_files) + 1}.json"
    nodes = project.add_call(
        [target], source, check, parameters, lambda call: save(Path(target), list(call()))
    )
    project.engine.env.Alias("claims", nodes)
    project.claim_files.append(target)


def NeedMadagascar() -> None:
    """End the project here, with nothing to build, unless Madagascar is installed."""
    if isinstance(_project().engine, engines.PlainEngine):
        from SCons.Script import Return

        End()
        Return()


def End() -> None:
    """Close the project. The first line of the SConstruct's docstring is its title."""
    project = _project()
    docstring = ast.get_docstring(ast.parse(Path("SConstruct").read_bytes())) or Path.cwd().name
    title = docstring.partition("\n")[0].removesuffix(".")
    figures = []
    for name, caption in project.captions.items():
        steps = project.recipe(f"{name}.pdf")
        figures.append(Entry(name, caption, [step.text for step in steps], _used_by(steps)))

    def job() -> None:
        claims = [claim for name in project.claim_files for claim in load_claims(Path(name))]
        save(Path(CONTENTS), Contents(title, figures, claims))

    env = project.engine.env
    nodes = project.add_job([CONTENTS], project.claim_files, job, None)
    env.Depends(nodes, env.Value(repr((title, figures))))
    env.Clean(nodes, ["Fig", "__pycache__"])
    goals.close(project.engine, project.drawings, _used_by(project.steps.values()))


def _call_job(target: Any, source: Any, env: Any) -> None:
    env["job"]()


def _used_by(steps: Iterable[_Step]) -> list[str]:
    return list(dict.fromkeys(program for step in steps for program in step.programs))


def _programs(stages: list[list[str]]) -> tuple[str, ...]:
    """The command of each stage, and any of ours that it runs, as a solver does."""
    ours = {f"sf{name}" for name in mains()}
    return tuple(
        f"sf{word.removeprefix('sf')}"
        for stage in stages
        for index, word in enumerate(stage)
        if word in ours or (index == 0 and word.isalnum())
    )


def _files(names: Names) -> list[str]:
    listed = names.split() if isinstance(names, str) else names or []
    return [name if "." in name else f"{name}.rsf" for name in listed]


def _prefixed(stage: list[str]) -> list[str]:
    """One command with ``sf`` before our program, which sfdoc may not know; its keys checked."""
    programs = mains()
    for index, word in enumerate(stage):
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


def _typed(command: str, targets: list[str], sources: list[str], options: dict[str, Any]) -> str:
    """The command as one would type it."""
    files = {"SOURCES": sources, "TARGETS": targets}
    stages = [stage if stage.startswith("sf") else f"sf{stage}" for stage in command.split(" | ")]
    text = re.sub(
        r"\$\{(SOURCES|TARGETS)\[(\d+)\]\}|\$(SOURCE|TARGET)\b",
        lambda found: files[found[1] or f"{found[3]}S"][int(found[2] or 0)],
        " | ".join(stages),
    )
    reads = f"< {sources[0]} " if sources and options.get("stdin", 1) else ""
    return reads + text + (f" > {targets[0]}" if options.get("stdout", 1) == 1 else "")
