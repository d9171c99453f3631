"""The whole book: every project, each chapter's paper where it can be set, and the gallery."""

import sys
from pathlib import Path
from typing import Any

from slantwave.book import gallery, papers
from slantwave.book.building.nested import run_scons
from slantwave.book.contents import CONTENTS
from slantwave.book.imports import sources_of
from slantwave.common.machine.threads import thread_count


def build_book(folder: str) -> None:
    """Declare the top-level targets. ``-c``, ``lock``, ``test`` and ``KEY=value`` go to all."""
    from SCons import Script

    env = Script.DefaultEnvironment(tools=[])
    projects = sorted(recipe.parent for recipe in Path(folder).glob("*/*/*/SConstruct"))
    obstacle = papers.obstacle()
    chapters = [] if obstacle else sorted(t.parent for t in Path(folder).glob("*/*/paper.tex"))
    variables = [f"{key}={value}" for key, value in Script.ARGLIST]
    Script.SetOption("num_jobs", thread_count())
    failed: list[Path] = []

    def visit(place: Path, target: str, action: Any) -> Any:
        step = env.AlwaysBuild(env.Command(str(place / target), [], env.Action(action, None)))
        env.SideEffect(str(place / ".busy"), step)  # one SCons at a time in a folder
        return env.Precious(step)  # the target belongs to that SCons

    def goal(project: Path, *goals: str) -> Any:
        return lambda target, source, env: run_scons(project, [*variables, *goals])

    def test(project: Path) -> Any:
        def run(target: Any, source: Any, env: Any) -> None:
            if run_scons(project, [*variables, "test"]):
                failed.append(project)

        return run

    def sum_up(target: Any, source: Any, env: Any) -> int:
        if failed:
            names = ", ".join(map(str, sorted(failed)))
            print(f"The test fails in {names}; the reasons are above", file=sys.stderr)
        return int(bool(failed))

    def typeset(chapter: Path) -> Any:
        return lambda target, source, env: run_scons(chapter, ["PROJECTS=n"], is_quiet=True)

    contents = {project: visit(project, CONTENTS, goal(project)) for project in projects}
    env.Alias("lock", [visit(project, ".locked", goal(project, "lock")) for project in projects])
    tests = [visit(project, ".tested", test(project)) for project in projects]
    env.AlwaysBuild(env.Alias("test", tests, env.Action(sum_up, None)))

    pdfs = [visit(chapter, "paper.pdf", typeset(chapter)) for chapter in chapters]
    for chapter, pdf in zip(chapters, pdfs, strict=True):
        env.Depends(
            pdf, [built for project, built in contents.items() if project.parent == chapter]
        )

    def publish(target: Any, source: Any, env: Any) -> None:
        gallery.write(Path(str(target[0])), projects, chapters)

    name = f"{folder}/index.html"
    made = f"Wrote {name}" + (f", but no paper: {obstacle}" if obstacle else " and the papers")
    page = env.Command(name, [*contents.values(), *pdfs], env.Action(publish, made))
    env.Depends(page, list(map(str, [gallery.STYLE, *sources_of(Path(gallery.__file__))])))
    env.Default(page)

    if env.GetOption("clean") and not env.GetOption("no_exec"):
        for place in [*chapters, *projects]:
            run_scons(place, [*variables, "-c"])
