"""The source files that a program or a plotting function runs, which SCons must watch."""

import ast
import functools
from collections.abc import Iterable, Iterator
from pathlib import Path

import slantwave

PACKAGE = Path(__file__).parents[1]

_BEHIND_SCRIPTS = [
    PACKAGE / "book" / name
    for name in ("script.py", "latex.py", "style.py", "book.mplstyle", "building/locks.py")
]


def mains() -> dict[str, Path]:
    """The main of every program, by its name without ``sf``."""
    return {main.stem[1:]: main for main in sorted(PACKAGE.glob("M*.py"))}


def sources_of(module: Path) -> list[Path]:
    """``module``, with all that it imports from slantwave or from its own folder, to any depth."""
    found, waiting = {module}, [module]
    while waiting:
        new = _imported_files(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


def files_behind(names: Iterable[str]) -> dict[str, list[str]]:
    """What SCons must watch for each of ``names`` that is a script, or a program without ``sf``."""
    programs, found = mains(), {}
    for name in names:
        if name in programs:
            found[name] = sources_of(programs[name])
        elif name.endswith(".py") and (script := Path(name).absolute()).is_file():
            found[name] = [*sources_of(script), *_BEHIND_SCRIPTS]
    return {name: list(map(str, files)) for name, files in found.items()}


def imported_names(module: Path) -> Iterator[str]:
    """Every dotted name that ``module`` imports when it runs, in functions too."""
    try:
        tree = ast.parse(module.read_bytes())
    except SyntaxError:  # Python will say where, when the module runs
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            node.body = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@functools.cache
def _imported_files(module: Path) -> set[Path]:
    files = set()
    for name in imported_names(module):
        parts = name.split(".")
        if parts[0] == "slantwave":
            if len(parts) == 2 and parts[1] in slantwave._HOMES:  # imported at its first use
                parts[1:] = slantwave._HOMES[parts[1]].split(".")
            path = PACKAGE.joinpath(*parts[1:])
        elif PACKAGE in module.parents:
            continue
        else:
            path = module.parent.joinpath(*parts)
        files |= {file for file in (path / "__init__.py", Path(f"{path}.py")) if file.is_file()}
    return files
