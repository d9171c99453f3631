"""The whole book: every project, each chapter's paper where it can be set, and the gallery."""

import sys
from pathlib import Path
from typing import Any

from book.tools import gallery, papers
from book.tools.nested import run_project
from slantwave.book.contents import CONTENTS
from slantwave.common.machine.threads import thread_count


def build_book(folder: str) -> None:
    """Declare the top-level targets. ``-c``, ``lock``, ``test`` and ``KEY=value`` go to all.

    ``ONLY=chapter`` or ``ONLY=chapter/project`` leaves out the rest, and the gallery.
    """
    from SCons import Script

    env = Script.DefaultEnvironment(tools=[])
    only = Script.ARGUMENTS.get("ONLY", "").strip("/")
    pattern = "/".join([*only.split("/"), "*"][:2]) if only else "*/*"
    projects = sorted(recipe.parent for recipe in Path(folder).glob(f"*/{pattern}/SConstruct"))
    if only and not projects:
        print(f"ONLY={only} names no project; give a chapter, or chapter/project", file=sys.stderr)
        Script.Exit(1)
    obstacle = papers.obstacle()
    texts = sorted(Path(folder).glob(f"*/{only or '*'}/paper.tex"))
    chapters = [] if obstacle else [text.parent for text in texts]
    variables = [f"{key}={value}" for key, value in Script.ARGLIST]
    Script.SetOption("num_jobs", thread_count())
    failed: list[Path] = []

    def run_in(project: Path, *goals: str) -> int:
        return run_project(project, [*variables, *goals], Path(folder, "standin"))

    def visit(place: Path, target: str, action: Any) -> Any:
        step = env.AlwaysBuild(env.Command(str(place / target), [], env.Action(action, None)))
        env.SideEffect(str(place / ".busy"), step)  # one SCons at a time in a folder
        return env.Precious(step)  # the target belongs to that SCons

    def goal(project: Path, *goals: str) -> Any:
        return lambda target, source, env: run_in(project, *goals)

    def test(project: Path) -> Any:
        def run(target: Any, source: Any, env: Any) -> None:
            if run_in(project, "test"):
                failed.append(project)

        return run

    def sum_up(target: Any, source: Any, env: Any) -> int:
        if failed:
            names = ", ".join(map(str, sorted(failed)))
            print(f"The test fails in {names}; the reasons are above", file=sys.stderr)
        return int(bool(failed))

    def typeset(chapter: Path) -> Any:
        return lambda target, source, env: papers.typeset(chapter)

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
    env.Default([*contents.values(), *pdfs] if only else env.AlwaysBuild(page))

    if env.GetOption("clean") and not env.GetOption("no_exec"):
        for chapter in chapters:
            papers.typeset(chapter, ["-c"])
        for project in projects:
            run_in(project, "-c")
