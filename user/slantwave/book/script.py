"""usage: sfslantpy module.function [files] [key=value ...] [-o files] > output

Calls a function of the script module.py under slantwave's Python. Its arguments are the cubes of
the RSF files, and then the keys. With no file named, a function that needs a cube gets standard
input; among files, - stands for it. A value is a number, a word, a list of these with commas
between, or any Python literal.

    > name.pdf    The function returns a Matplotlib figure, which is drawn in the book's style.
                  It may also be saved as .png or .svg.
    > name.tex    It yields claims and findings, which a paper can input.
    otherwise     It returns a cube, or several; the files after -o take all but the first.
"""  # noqa: D400 (a usage line)

import ast
import inspect
import json
import os
import runpy
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Any, NoReturn

from slantwave import rsf
from slantwave.book import latex, style
from slantwave.book.building import locks
from slantwave.book.contents import Claim, Finding
from slantwave.book.imports import files_behind
from slantwave.common.errors import InputError
from slantwave.common.machine.cores import limit_blas
from slantwave.rsf.locations import is_idle, path_of
from slantwave.rsf.runner import Run, tune_memory

_PICTURES = (".pdf", ".png", ".svg")


def main() -> NoReturn:
    """Run the command, and end the process without the wait for Matplotlib to unload."""
    tune_memory()
    limit_blas()
    try:
        status = _obey(sys.argv[1:])
    except InputError as error:
        Run("sfslantpy").say(error)
        status = 1
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


def write_cubes(made: Any, files: Sequence[str | Path]) -> None:
    """Write a cube to each file, in single precision unless its keys have double=y."""
    cubes = list(made) if isinstance(made, Iterable) and not hasattr(made, "shape") else [made]
    if not all(isinstance(cube, rsf.Cube) for cube in cubes):
        raise InputError(
            f"the function gives {type(made).__name__}, not a cube; return Cube(array, axes), "
            'or send a figure to a .pdf (suffix=".pdf" in a Result) and claims to a .tex'
        )
    if len(cubes) != len(files):
        raise InputError(
            f"the function gives {len(cubes)} cubes for {len(files)} files; name a target for "
            "each, and all but the first after -o"
        )
    for file, cube in zip(files, cubes, strict=True):
        double = cube.keys.get("double") == "y"
        rsf.write(file, cube.data, cube.axes, cube.keys, double=double, packed=True)


def value_of(text: str) -> Any:
    """A Python literal, or else a list of values with commas between, or else the text itself."""
    with suppress(ValueError, SyntaxError):
        return ast.literal_eval(text)
    return tuple(map(value_of, text.split(","))) if "," in text else text


def _obey(words: list[str]) -> int:
    """Words that begin with two dashes are the requests of `slantwave.installation.flows`."""
    match words:
        case [] | ["-h" | "--help"]:
            print(__doc__, end="")
        case ["--imports", *names]:
            print(json.dumps(files_behind(names)))
        case ["--lock" | "--test" as goal, folder, tolerance, figures]:
            drawings = [locks.Drawing(*figure) for figure in json.loads(figures).items()]
            return locks.visit(goal == "--lock", drawings, folder, tolerance)
        case [name, *rest]:
            end = rest.index("-o") if "-o" in rest else len(rest)
            output = path_of(1)
            with redirect_stdout(sys.stderr):  # what a script prints is no part of its output
                _store(_bound(name, rest[:end]), output, rest[end + 1 :])
    return 0


def _function(name: str) -> Callable[..., Any]:
    module, _, attribute = name.rpartition(".")
    script = Path(f"{module}.py")
    if not module or not script.is_file():
        raise InputError(f"{name} names no script here; give module.function, for module.py")
    sys.path.insert(0, str(script.parent.absolute()))
    function: Callable[..., Any] | None = runpy.run_path(str(script)).get(attribute)
    if not callable(function):
        raise InputError(f"{script} has no function {attribute}; give one that it defines")
    return function


def _bound(name: str, words: list[str]) -> Callable[[], Any]:
    """The function ``name``, with the arguments that the ``words`` give it."""
    function = _function(name)
    signature = inspect.signature(function)
    pairs = [word.split("=", 1) for word in words if "=" in word]
    keys = {key: value_of(text) for key, text in pairs}
    files = [word for word in words if "=" not in word and not _is_program(word)]
    first = next(iter(signature.parameters.values()), None)
    if not files and first and first.name not in keys and not is_idle(0):
        is_needed = first.default is first.empty and first.kind <= first.VAR_POSITIONAL
        files = ["-"] if is_needed else []
    try:
        signature.bind(*files, **keys)
    except TypeError as error:
        raise InputError(f"{name}: {error}; give the files and keys of {signature}") from None
    cubes = [rsf.read((path_of(0) or "/dev/stdin") if file == "-" else file) for file in files]
    return lambda: function(*cubes, **keys)


def _is_program(word: str) -> bool:
    """Whether ``word`` is one of the programs that ``rsf.proj`` adds to ``$SOURCES``."""
    path = Path(word)
    return path.is_absolute() and path.parent.name == "bin" and os.access(path, os.X_OK)


def _store(call: Callable[[], Any], output: Path | None, others: list[str]) -> None:
    if output and output.suffix in _PICTURES:
        if output.suffix == ".pdf" and output.parent == Path("Fig").resolve():
            locks.Drawing(output.stem, ()).draw(call, output)
        else:
            style.draw_and_save(call, [str(output)])
    elif output and output.suffix == ".tex":
        made = call()
        results = list(made) if isinstance(made, Iterable) else [made]
        if not all(isinstance(result, Claim | Finding) for result in results):
            raise InputError(f"{output.name} is for claims; yield each as a Claim or a Finding")
        output.write_text(latex.definitions(results), "utf-8")
    else:
        with tempfile.TemporaryDirectory() as folder, open(1, "wb", closefd=False) as stream:
            write_cubes(call(), [draft := Path(folder, "cube.rsf"), *others])
            with draft.open("rb") as written:
                shutil.copyfileobj(written, stream)


if __name__ == "__main__":
    main()
