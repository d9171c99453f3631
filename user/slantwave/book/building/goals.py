"""A project's ``scons lock`` and ``scons test``, which are the same under both engines."""

import math
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from slantwave.book.building.engines import Engine
from slantwave.book.building.locks import TOLERANCE, Drawing
from slantwave.common.errors import InputError


def add_lock(engine: Engine, drawing: Drawing) -> Any:
    """Declare ``name.lock``, and return its step."""

    def lock(drawing: Drawing) -> None:
        drawing.lock(_figdir(engine))
        print(f"Locked {drawing.name} in {engine.figdir}")

    step = _step(engine, f".lock_{drawing.name}", [drawing], lock)
    engine.env.Alias(f"{drawing.name}.lock", step)
    return step


def close(engine: Engine, drawings: Sequence[Drawing], programs: list[str]) -> None:
    """End the project, and declare ``lock``, ``test`` and each figure's ``name.test``."""

    def test(drawing: Drawing) -> None:
        drawing.test(_figdir(engine), _tolerance())
        print(f"{drawing.name} is as it was locked")

    env = engine.env
    engine.end(programs)
    env.Depends(".rsfproj", env.Value(repr(programs)))
    env.Alias("lock", [*(f"{drawing.name}.lock" for drawing in drawings), ".rsfproj"])
    env.Alias("test", _step(engine, ".tested", drawings, test))
    for drawing in drawings:
        env.Alias(f"{drawing.name}.test", _step(engine, f".tested_{drawing.name}", [drawing], test))


def _step(
    engine: Engine, name: str, drawings: Sequence[Drawing], visit: Callable[[Drawing], None]
) -> Any:
    """A step that always runs. It visits every drawing, and fails if any visit is refused."""

    def run(target: Any, source: Any, env: Any) -> int:
        refusals = []
        for drawing in drawings:
            try:
                visit(drawing)
            except InputError as error:
                refusals.append(str(error))
        for refusal in dict.fromkeys(refusals):
            print(refusal, file=sys.stderr)
        return int(bool(refusals))

    files = [str(file) for drawing in drawings for file in (drawing.pdf, drawing.record)]
    return engine.env.AlwaysBuild(engine.env.Command(name, files, engine.env.Action(run, None)))


def _figdir(engine: Engine) -> Path:
    if engine.figdir is None:
        raise InputError("RSFFIGS is not set; set it to the folder that keeps the locked figures")
    return engine.figdir


def _tolerance() -> float:
    from SCons.Script import ARGUMENTS

    given = ARGUMENTS.get("TOLERANCE", TOLERANCE)
    try:
        tolerance = float(given)
    except ValueError:
        tolerance = math.nan
    if not 0 <= tolerance < 1:
        raise InputError(f"TOLERANCE={given} is no share; give a number from 0 to under 1")
    return tolerance
